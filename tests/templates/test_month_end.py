"""A portfolio's month-end, with a journal and without; and an issuer's effective cost."""

from decimal import Decimal

import pytest

from tests.support import FIXED, ROOT, SOPF, SOVCOMBANK, books, day, records
from tests.support.journals import FEBRUARY, HEADINGS, OF_SOVCOMBANK, G
from xlbond.functions import BOND_OVERVIEW, BOND_SCHEDULE
from xlbond.templates import workbook_for

MARCH = day("05.03.2026").toordinal()
IN_BOOKS = [
    [*HEADINGS, "Учётный портфель"],
    *([*row, "А"] for row in OF_SOVCOMBANK[1:]),
    [G, "16.01.2026", "Покупка", 100, 97.555, 50.01, "Б"],
    [G, "18.02.2026", "Продажа", 33, 101.337, 7, "Б"],
]


def rows_of(sheet):
    return [row for row in sheet.iter_rows(min_row=8, values_only=True) if row[0]]


def exact(cells):
    return [Decimal(str(cell)) for cell in cells]


@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_journal_gives_both_tables_by_book_and_each_foots(language):
    book = books.load(workbook_for(IN_BOOKS, MARCH, language))
    interest, cost = (book.worksheets[n] for n in (6, 7))
    for sheet in (interest, cost):
        assert sheet["A3"].value in ("OK", "Всё в порядке")
        assert [row[1] or "" for row in rows_of(sheet)] == ["", "А", "Б", "А", "Б"]
    assert rows_of(interest)[3][3:11] == (5000, 4000, 32_050, 22_680, 4440, 103_530, 74_600, 21_360)
    for row in rows_of(interest):
        opening, paid, received, coupons, income, closing = exact(row[5:11])
        assert opening + paid - received - coupons + income == closing
    for row in rows_of(cost):
        opening, bought, income, coupons, repaid, sold, result, closing = exact(row[3:11])
        assert opening + bought + income - coupons - repaid - sold + result == closing
    whole, *by_book = (exact(row[3:13]) for row in rows_of(cost)[:3])
    assert whole == list(map(sum, zip(*by_book, strict=True)))
    assert books.named(book, "Covered").value == 2


def test_libreoffice_gives_the_same_month(libreoffice):
    data = workbook_for(IN_BOOKS, MARCH, "ru")
    books.assert_same_values(data, libreoffice.recalculate(data))


def test_without_a_journal_the_holdings_are_said_to_be_unchanged():
    book = books.load(workbook_for([["ISIN", "Количество"], [SOVCOMBANK, 100]], MARCH, "en"))
    assert "taken as unchanged" in book["Month-end"]["A3"].value
    assert rows_of(book["Month-end"])[0][9] == 1372
    assert rows_of(book["Amortised cost"]) == []
    assert "needs the Journal" in book["Amortised cost"]["C5"].value


def test_a_purchase_date_in_a_list_reaches_the_month_end():
    rows = [
        ["ISIN", "Количество", "Дата покупки", "Отдел"],
        [SOVCOMBANK, 100, day("15.01.2026"), "1"],
        [SOPF, 120_000, day("16.02.2026"), "2"],
    ]
    sheet = books.load(workbook_for(rows, MARCH, "en"))["Month-end"]
    total, _, refused = rows_of(sheet)
    assert (total[9], total[11]) == (1372, "1 of 2")
    assert "Journal sheet" in refused[11]
    assert sheet["A3"].value != "OK"


def test_the_register_completes_and_checks_the_journal():
    own = f"{FIXED}; name=Свой выпуск"
    register = [["issue", "holding"], [SOVCOMBANK, 7000], [own, 10], [SOPF, 1]]
    journal = [*OF_SOVCOMBANK[:3:2], ["Свой выпуск", "18.02.2026", "Покупка", 10, 100]]
    _, short, by_name, unchanged = records(BOND_OVERVIEW(register, "movements", *FEBRUARY, journal))
    assert short["status"].startswith("assumed: the Register has 7000 bonds, and the Journal 2000")
    assert (by_name["income"], by_name["status"]) == (34.2, "known")  # 15.41 less 11.99
    assert (unchanged["opening_holding"], unchanged["closing_holding"]) == (1, 1)
    total, *_, unbought = records(BOND_OVERVIEW(register, "book", *FEBRUARY, journal))
    assert (total["status"][:6], "no purchase" in unbought["status"]) == ("2 of 3", True)


def test_the_effective_cost_discounts_the_payments_to_the_net_proceeds():
    sheet = books.load((ROOT / "workbooks" / "floater-placement.xlsx").read_bytes())["Placement"]
    shown = {row[0]: row[1] for row in sheet.iter_rows(values_only=True)}
    assert shown["Net proceeds"] == 35e9 - 35e9 * 0.00025
    schedule = records(BOND_SCHEDULE(f"issue={SOPF}; forecast=last"))
    growth, start = 1 + shown["Effective cost, a year"], schedule[0]["start"]
    worth = sum(
        (row["coupon"] + row["principal"]) / growth ** ((row["end"] - start).days / 365)
        for row in schedule
    )
    assert worth == pytest.approx(999.75, abs=1e-6)


def test_many_holdings_with_no_purchase_are_counted_and_not_all_named():
    register = [["issue", "holding"], [SOVCOMBANK, 4000], *[[FIXED, 1]] * 150]
    total, *rows = records(BOND_OVERVIEW(register, "book", *FEBRUARY, OF_SOVCOMBANK))
    assert (total["status"], len(rows), rows[-1]["bond"]) == ("1 of 151", 101, "and 51 more")
