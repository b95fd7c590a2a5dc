"""Term sheets, registers and rate tables in the layouts that spreadsheets have."""

from datetime import date

import pytest

from tests.support import DOMRF, FIXED, NA, NUM, SOVCOMBANK, VALUE, codes, fails
from xlbond import BondError
from xlbond.functions import BOND_COUPON, BOND_FIXING, BOND_NKD

SHEET = [
    ["Номинал", "1 000,00 руб."],
    ["Дата начала размещения", "«15» января 2025 г."],
    ["  число ПЕРИОДОВ ", 4.0],
    ["period_days", 182],
    ["Ставка купона, % годовых", 12.5],
]


@pytest.mark.parametrize(
    "rows",
    [
        SHEET,
        [["Условия выпуска"], [], ["Параметр", "Значение"], *SHEET, [None, None]],
        [[None, *row, None, None, "комментарий"] for row in SHEET],
        [*SHEET, ["spread", None], ["rate", None, 1, 2], ["nominal", 1000]],
        [*SHEET, *[[None, None]] * 1_048_571],
    ],
    ids=["plain", "titled", "margins", "blank values", "whole columns"],
)
def test_term_sheets(rows):
    assert BOND_COUPON(rows, 1) == 62.33


def test_a_value_cut_at_its_comma_is_noticed():
    with fails(VALUE, "nominal", "a value too many"):
        BOND_COUPON([["nominal", "912", "50"], *SHEET[1:]], 1)


def test_an_error_cell_comes_out_as_that_error():
    with fails("#DIV/0!", "nominal"):
        BOND_COUPON([["nominal", BondError("#DIV/0!", "x")], *SHEET[1:]], 1)
    with fails(NA, "10.11.2026"):
        BOND_FIXING("key_rate", "09.11.2026", [["09.11.2026", 14], ["10.11.2026", "#Н/Д"]])


def test_a_register_of_catalogue_issues_and_full_terms():
    register = [
        ["Портфель на конец дня"],
        ["ISIN", "Номинал", "start", "periods", "period_days", "Ставка", "Менеджер"],
        [DOMRF, None, None, None, None, None, "x"],
        [None] * 7,
        [None, 1000, "15.01.2025", 4, 182, 12.5, "y"],
        [None, 1000, "15.01.2025", 4, 182, 0.75, "z"],
        ["RU000A000000", None, None, None, None, None, None],
    ]
    assert codes(BOND_COUPON(register, 1)) == [[648219.18], [""], [62.33], [3.74], [VALUE]]


def test_a_blank_nominal_is_named_and_not_taken_for_a_catalogue_issue():
    register = [
        ["name", "nominal", "start", "periods", "period_days", "rate"],
        ["Альфа", None, "15.01.2025", 4, 182, "12,5%"],
    ]
    assert "lacks `nominal`" in str(BOND_COUPON(register, 1)[0][0])


def test_a_misspelt_column_is_not_passed_over():
    ((error,),) = BOND_COUPON([["issue", "price", "holdng"], [DOMRF, 100, 1]], 1)
    assert '"holdng" is not read, but looks like `holding`' in str(error)


RATES = [["09.11.2026", "13,50"], ["10.11.2026", "13,25"]]


@pytest.mark.parametrize(
    "rows",
    [
        RATES,
        RATES[::-1],
        [["Ключевая ставка"], [], ["Дата", "Ставка, % годовых"], *RATES, ["Источник: Банк России"]],
        [["n", "rate", "date"], *([n, rate, when] for n, (when, rate) in enumerate(RATES))],
        [list(column) for column in zip(*RATES, strict=True)],
        [[date(2026, 11, 9), 0.135], [46336.0, 0.1325]],
        [[when, f"{rate}% годовых"] for when, rate in RATES],
    ],
)
def test_rate_tables(rows):
    assert BOND_FIXING("key_rate", ["09.11.2026", "10.11.2026"], rows) == [[0.135, 0.1325]]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([*RATES, ["10.11.2026", 14]], 'contradicts the row "10.11.2026; 13,25"'),
        ([*RATES, ["11.11.2026", 0.13]], "looks like a fraction"),
        ([*RATES, ["11.11.2026", None], ["12.11.2026", 13]], "11.11.2026 has no rate"),
        ([*RATES, ["11.11.2026", 0]], "0%"),
        ([*RATES, ["31.11.2026", 13]], "31.11.2026; 13"),
        ([["09.11.2026", "13", "50"]], "several numbers"),
    ],
)
def test_rate_tables_that_are_not_clear(rows, cause):
    with fails(VALUE, "rates", cause):
        BOND_NKD(SOVCOMBANK, "16.11.2026", rows)


def test_limits_on_tables():
    with fails(NUM, "20,000"):
        BOND_COUPON([["issue", "holding"], *[[DOMRF, 1]] * 20_001], 1)
    with fails(NUM, "2,000,000"):
        BOND_NKD([["issue"], *[[FIXED]] * 2001], [46000.0] * 1000)
    with fails(NUM, "200,000"):
        BOND_FIXING("key_rate", "09.11.2026", RATES * 100_001)
