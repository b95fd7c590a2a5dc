"""A unit is honoured or refused, wherever it stands. It is never dropped."""

import pytest

from tests.support import DOMRF, SOPF, SOVCOMBANK, VALUE, books, fails, records, steps
from xlbond.functions import (
    BOND_CASHFLOWS,
    BOND_CHECK,
    BOND_COUPON,
    BOND_EXPLAIN,
    BOND_FX,
    BOND_INTEREST,
    BOND_NKD,
    BOND_TRIGGER,
    BOND_WATERFALL,
    BOND_WRITEDOWN,
)

BASE = {"nominal": 1000, "start": "15.01.2025", "periods": 4, "period_days": 182, "rate": "12%"}


def sheet(*rows, without=()):
    return [*([k, v] for k, v in BASE.items() if k not in without), *map(list, rows)]


# 1,000 at 12% over 182 days is 59.84, and over the 181 days of six months 59.51.
@pytest.mark.parametrize(
    ("instead_of", "row", "coupon"),
    [
        ("rate", ("Купон, %", "12,5"), 62.33),
        ("rate", ("Купон", "12,5%"), 62.33),
        ("rate", ("Купон", 12.5, "% годовых"), 62.33),
        ("rate", ("Купон, %", 0.125), 62.33),
        ("rate", ("Купон, руб.", "12,5"), 12.50),
        ("rate", ("Купон", "18 руб. 41 коп."), 18.41),
        ("rate", ("Купон", "18 рублей 5 копеек"), 18.05),
        ("rate", ("Ставка, %", "0,1"), 0.50),
        ("rate", ("Ставка", 0.1, "%"), 0.50),
        ("rate", ("Ставка, %", 0.1), 49.86),
        ("rate", ("Ставка (б.п.)", 1200.0), 59.84),
        ("rate", ("Ставка в процентах годовых", "0,75"), 3.74),
        ("nominal", ("Номинал, тыс. руб.", 1), 59.84),
        ("nominal", ("Номинал", 10, "млн руб."), 598356.16),
        ("nominal", ("Номинал", "1 тыс."), 59.84),
        ("nominal", ("Номинал", 10, "миллионов рублей"), 598356.16),
        ("period_days", ("Купонный период", 6, "месяцев"), 59.51),
        ("period_days", ("Купонный период", 6, None, "мес. (с даты размещения)"), 59.51),
        ("period_days", ("Купонный период, мес.", 6), 59.51),
        ("period_days", ("Купонный период", "2 квартала"), 59.51),
        ("period_days", ("Купонный период", "1 год"), 120),
        ("period_days", ("Купонный период", "26 недель"), 59.84),
        ("period_days", ("Купонный период, дней", "182 календарных дня"), 59.84),
        ("periods", ("Срок погашения", "728 дней"), 59.84),
    ],
)
def test_a_unit_is_honoured(instead_of, row, coupon):
    assert BOND_COUPON(sheet(row, without=[instead_of]), 1) == coupon


@pytest.mark.parametrize(
    ("instead_of", "row"),
    [
        ("rate", ("Ставка, руб.", 12)),
        ("rate", ("Ставка", 1.5, "% в месяц")),
        ("rate", ("Купон", 6, "% за полугодие, по решению эмитента")),
        ("rate", ("Купон, %", "12 руб.")),
        ("nominal", ("Номинал, %", 100)),
        ("nominal", ("Номинал", "1000 дней")),
        ("period_days", ("Купонный период", 2, "раза в год")),
        ("period_days", ("Купонный период", "182 рабочих дня")),
        ("periods", ("Срок погашения", 2, "года")),
        ("periods", ("Число периодов", 4, "года")),
        ("", ("Дней в первом периоде", "3 месяца")),
    ],
)
def test_or_refused(instead_of, row):
    with fails(VALUE, "unit"):
        BOND_COUPON(sheet(row, without=[instead_of]), 1)


@pytest.mark.parametrize(
    "row",
    [
        ("Амортизация, %", "16.07.2025", 25),
        ("Амортизация, %", "16.07.2025", 0.25),
        ("Амортизация", "16.07.2025", "25%"),
        ("Амортизация", "16.07.2025", 25, "% от номинала"),
        ("Доля амортизации", "16.07.2025", "250 руб."),
    ],
)
def test_an_amortization_as_a_share(row):
    assert BOND_COUPON(sheet(row), 2) == 44.88


def test_amortizations_all_under_1_need_a_unit():
    with fails(VALUE, "amortization", "'25%"):
        BOND_COUPON(sheet(("amortization", "16.07.2025", 0.25)), 2)
    rows = sheet(("amortization", "16.07.2025", "0,25 руб."))
    assert BOND_COUPON(rows, 2) == 59.82
    assert "0.25 RUB" in BOND_EXPLAIN("TERMS", rows)[-1]


@pytest.mark.parametrize("formula", ["КС+2%", "ключевая ставка + 200 б.п.", "key_rate +2 п.п."])
@pytest.mark.parametrize("label", ["Ставка", "Купон", "Индекс"])
def test_an_index_with_its_spread(label, formula):
    terms = f"nominal=1000; start=25.10.2024; periods=36; period_days=30; lag=7; {label}={formula}"
    assert BOND_COUPON(terms, 1) == 18.41


def test_ruonia_with_a_spread_and_a_lag_in_working_days():
    rows = sheet(("Ставка", "RUONIA − 1,3%"), ("Лаг", "5 рабочих дней"), without=["rate"])
    found = {row[0]: row[1:] for row in BOND_EXPLAIN("TERMS", rows)}
    assert (found["index"][0], found["spread"][0]) == ("ruonia", "-1.30%")
    assert found["lag"] == ["5", "working"]
    for row in (["Лаг, рабочих дней", 7], ["Лаг", 7, "рабочих дней"]):
        assert BOND_EXPLAIN("TERMS", [["issue", SOPF], row]) == BOND_EXPLAIN(
            "TERMS", f"issue={SOPF}; lag=7|working"
        )
    span = "25.10.2024", "24.11.2024"
    assert BOND_INTEREST(1000, "2%", *span, "КС", "5 рабочих дней") == 18.52


def test_units_in_arguments_and_in_a_tables_headings():
    assert BOND_CHECK(SOVCOMBANK, 1, "18 руб. 41 коп.") == "OK"
    assert BOND_WRITEDOWN(DOMRF, "1 млрд руб.") == 5_000_000
    owed = [["Инструмент", "Уровень", "Долг, млн руб."], ["А", "t2", 2]]
    assert records(BOND_WATERFALL(1000, owed))[0]["left"] == 1_999_000


def test_a_workbook_shows_whether_a_small_number_is_per_cent(cli, tmp_path):
    (path := tmp_path / "terms.xlsx").write_bytes(
        books.of_rows(sheet(("Ставка, %", 0.1), without=["rate"]))
    )
    assert cli("coupon", path, 1)[1] == "0.50\n"
    book = books.load(path.read_bytes())
    book.active["B5"].number_format = "0%"
    path.write_bytes(books.saved(book))
    assert cli("coupon", path, 1)[1] == "49.86\n"


def test_a_new_isin_over_old_terms_is_refused():
    rows = [row[:2] for row in BOND_EXPLAIN("TERMS", SOVCOMBANK)[1:] if row[1]]
    assert BOND_NKD(rows, "25.02.2026") == 3.90
    for changed in ([r for r in rows if r[0] != "isin"], [["issue", SOVCOMBANK]]):
        with fails(VALUE, f"still those of {SOVCOMBANK}"):
            BOND_NKD([["isin", SOPF], *changed][::-1], "25.02.2026")
    twin = f"issue={SOVCOMBANK}; isin=RU000A000000; copied_from=RU000A000000|25.10.2024"
    assert steps(BOND_EXPLAIN("NKD", twin, "25.02.2026"))["result"] == 3.90


@pytest.mark.parametrize(
    "rows",
    [
        [["в млн руб."], ["name", "tier", "owed"], ["A", "t2", 1], ["B", "t2", 3]],
        [["A", "t2", 1, "млн руб."], ["B", "t2", 3000, "тыс. руб."]],
        [["A", "t2", 1e6, "руб."], ["B", "t2", 3e6], ["Итого", "t2", 4e6]],
    ],
)
def test_instruments_take_a_unit_from_a_title_or_the_next_cell(rows):
    assert [row[2:4] for row in BOND_WATERFALL(2e6, rows)[1:]] == [[1e6, 0.5e6], [3e6, 1.5e6]]


@pytest.mark.parametrize(
    "rows",
    [
        [["Итого банк", "t2", 100], ["Итого дочерние", "t2", 300]],
        [["A", "t2", 100], ["Всего прочие", "t2", 300]],
        [["A", "t2", 100], ["B", "t2", 300], ["Итого", None, 400]],
    ],
)
def test_a_row_is_a_total_only_if_it_sums_up_the_others(rows):
    assert [row[3] for row in BOND_WATERFALL(200, rows)[1:]] == [50, 150]


def test_a_total_that_equals_one_instrument_is_unclear():
    with fails(VALUE, "Всего прочие", "a total or an instrument"):
        BOND_WATERFALL(200, [["A", "t2", 300], ["Всего прочие", "t2", 300]])


def test_a_total_alone_is_no_list_of_instruments():
    with fails(VALUE, "no instrument is listed"):
        BOND_WATERFALL(200, [["Итого", None, 400]])


def test_an_instrument_in_another_currency_is_refused():
    with fails(VALUE, "USD", "in roubles"):
        BOND_WATERFALL(100, [["A", "t2", 100, "USD"], ["B", "t2", 300, "RUB"]])


@pytest.mark.parametrize("header", [[["Дата", "Н1.0"]], [["Норматив Н1.2"], ["Дата", "Значение"]]])
def test_another_ratio_does_not_make_event_a(header):
    with fails(VALUE, "another ratio"):
        BOND_TRIGGER([*header, *([f"{day}.03.2026", "1,5%"] for day in (2, 3, 4, 5, 6, 10))])


YUAN = sheet(("currency", "CNY"))


@pytest.mark.parametrize(
    "rows",
    [
        [["Дата", "Кол-во", "CNY"], ["25.02.2026", 10, 112]],
        [["Рублей за 10 юаней"], ["Дата", "CNY"], ["25.02.2026", 112]],
        [["Курс за 10 дней"], ["Дата", "CNY"], ["25.02.2026", 11.2]],
        [["Дата", "CNY/RUB"], ["25.02.2026", 11.2]],
        [["Дата", "Юань / CNY"], ["25.02.2026", 11.2]],
    ],
)
def test_a_currency_is_priced_in_roubles_for_one_unit(rows):
    assert BOND_FX(YUAN, "25.02.2026", rows) == 11.2


@pytest.mark.parametrize("heading", ["CNY/USD", "RUB/CNY"])
def test_a_cross_rate_is_refused(heading):
    with fails(VALUE, "roubles for one unit"):
        BOND_FX(YUAN, "25.02.2026", [["Дата", heading], ["25.02.2026", 0.14]])


def april(heading, rate):
    path = [["Дата", heading], ["01.01.2027", rate]]
    flows = BOND_CASHFLOWS([["ISIN"], [SOVCOMBANK]], "01.04.2027", "30.04.2027", forecast=path)
    return records(flows)[0]["coupon"]


def test_a_forecast_is_in_the_unit_of_its_heading():
    # 30 days on 1,000, with the spread of 2%.
    assert april("Ставка, б.п.", 1200.0) == 11.51
    assert april("Ставка, %", "0,3") == april("Базовый, %", "0,3") == 1.89


@pytest.mark.parametrize("heading", ["Снижение, п.п.", "Инфляция"])
def test_a_forecast_is_no_change_of_the_rate(heading):
    with fails(VALUE, heading, "the rate itself"):
        april(heading, 2.0)
