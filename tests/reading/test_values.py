"""Values as people type them."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from tests.support import FIXED, NUM, SOVCOMBANK, VALUE, codes, fails, steps
from xlbond.functions import BOND_COUPON, BOND_EXPLAIN, BOND_INTEREST, BOND_NKD, BOND_WORKDAY

YEAR = ("01.01.2025", "01.01.2026")


@pytest.mark.parametrize(
    "rate",
    [
        0.13,
        13,
        "13",
        "13%",
        "13,00 %",
        "13% годовых",
        "1300 bp",
        "1300 б.п.",
        "0,13",
        Decimal("0.13"),
        0.1 + 0.03,
    ],
)
def test_rates(rate):
    assert BOND_INTEREST(10**9, rate, *YEAR) == 130_000_000


@pytest.mark.parametrize("rate", [0.5, 0.99, "0,75"])
def test_a_rate_too_close_to_call(rate):
    with fails(VALUE, "could mean"):
        BOND_INTEREST(1000, rate, *YEAR)


@pytest.mark.parametrize(
    ("spread", "read"), [("0.1", "10.00%"), ("1", "1.00%"), ("−0,5%", "-0.50%"), ("0.3", None)]
)
def test_spreads(spread, read):
    found = BOND_EXPLAIN("TERMS", f"issue={SOVCOMBANK}; spread={spread}")
    assert steps(found)["spread"] == read if read else "could mean" in found


@pytest.mark.parametrize(
    "nominal",
    [
        "10 000 000,00",
        "10\u00a0000\u00a0000",
        "10\u202f000\u202f000,0",
        "10,000,000.00",
        "10.000.000,00",
        "10000000 руб.",
        "1e7",
    ],
)
def test_numbers(nominal):
    assert BOND_INTEREST(nominal, "10%", *YEAR) == 1_000_000


@pytest.mark.parametrize(
    "nominal", ["1,000", "1.000", "10 00", "1,00,0", "1000$", True, "", "10.001,5.0"]
)
def test_numbers_that_are_not_clear(nominal):
    with fails(VALUE, "nominal"):
        BOND_INTEREST(nominal, "10%", *YEAR)


@pytest.mark.parametrize(
    "nominal",
    ["1e999999999", float("nan"), float("inf"), 10**400, Decimal("1e999999999"), 10**12 + 1],
    ids=lambda n: str(n)[:12],
)
def test_numbers_past_the_limit(nominal):
    with fails(NUM):
        BOND_INTEREST(nominal, "10%", *YEAR)


def test_other_numbers_settle_a_lone_comma():
    assert BOND_COUPON(FIXED.replace("1000", "1,000").replace("12,5", "12.5"), 1) == 62.33
    assert BOND_COUPON(FIXED.replace("1000", "1,000"), 1) == 0.06


@pytest.mark.parametrize(
    "when",
    [
        date(2024, 10, 25),
        datetime(2024, 10, 25, 23, 59),
        45590,
        45590.75,
        *["45590", "25.10.2024", "25.10.24", "2024-10-25", "2024-10-25T00:00:00+03:00"],
        *["«25» октября 2024 г.", "25 Oct 2024", "25/10/2024", "10/25/2024", "\ufeff25.10.2024 "],
    ],
)
def test_dates(when):
    assert BOND_WORKDAY(when) == date(2024, 10, 25)


@pytest.mark.parametrize("when", ["03/04/2025", "31.02.2025", "10.2024", "скоро", True])
def test_dates_that_are_not_clear(when):
    with fails(VALUE, "date"):
        BOND_WORKDAY(when)


def test_other_dates_settle_the_order():
    assert BOND_WORKDAY(["03/04/2025", "25/04/2025"])[0][0] == date(2025, 4, 3)
    assert BOND_WORKDAY(["03/04/2025", "04/25/2025"])[0][0] == date(2025, 3, 4)
    assert codes(BOND_WORKDAY(["03/04/2025", "04/25/2025", "25/04/2025"]))[0][0] == VALUE


@pytest.mark.parametrize(
    "name", ["банк дом.рф суб-t2-1", "ru000a105xg2", "RU000А105ХG2", "4-01-02312-В-001Р"]
)
def test_names_in_any_case_and_alphabet(name):
    assert BOND_NKD(name, "17.02.2026") == 587671.23


def test_the_nearest_known_word_is_named():
    with fails(VALUE, SOVCOMBANK):
        BOND_NKD("RU000A109VL9", "17.02.2026")
    with fails(VALUE, "amortisation", "`amortization`"):
        BOND_COUPON(f"{FIXED}; amortisation=16.07.2025|1", 1)
