"""The write-down and placement sheets, against the issue documents."""

import pytest

from tests.support import ROOT, books, day
from xlbond.hosts.recalc.engine import recalculate

EVENT, WRITTEN = day("02.03.2026"), day("15.05.2026")


def template(kind):
    return (ROOT / "workbooks" / f"{kind}.xlsx").read_bytes()


def calculated(kind, changes, calculate=lambda data: recalculate(data).workbook, **terms):
    book = books.load(books.edited(template(kind), changes), values=False)
    for label, values in terms.items():
        for cell, value in zip(books.term_row(book, label)[1:], values, strict=False):
            cell.value = value
    return books.load(calculate(books.saved(book)))


def column(sheet, letter, *rows):
    return [sheet[f"{letter}{row}"].value for row in rows]


@pytest.mark.parametrize(
    ("changes", "terms"),
    [
        ({"Write-down!B33": WRITTEN}, {"event": [EVENT]}),
        ({"Write-down!B33": WRITTEN, "Write-down!B8": EVENT}, {}),
        ({"Write-down!B14": 5}, {"writedown": [WRITTEN, 10**9, EVENT]}),
    ],
    ids=["an event in the terms", "event B", "a recorded write-down"],
)
def test_the_notice_counts_the_frozen_coupon(changes, terms):
    sheet = calculated("subordinated-curve", changes, **terms)["Write-down"]
    assert column(sheet, "B", 35, 36, 38, 39) == [10**9, 5_000_000, 448767.13, 448767.12]
    assert "rest on the example" in sheet["A3"].value  # and there is no error


def test_libreoffice_gives_a_recorded_notice_and_a_warning(libreoffice):
    terms = {"writedown": [WRITTEN, 10**9, EVENT], "cap": [0.12]}
    book = calculated("subordinated-curve", {}, libreoffice.recalculate, **terms)
    assert book["Write-down"]["B38"].value == 448767.13
    assert "above the cap" in book["Summary"]["A3"].value


def test_a_cancelled_coupon():
    sheet = calculated("subordinated-ofz", {}, writedown=[WRITTEN, 28e9, EVENT])["Write-down"]
    assert sheet["B38"].value == 470273.97


def test_what_is_owed_as_reported():
    assert books.load(template("subordinated-curve"))["Write-down"]["B28"].value == 2_014_958_904


def test_a_withheld_coupon():
    book = calculated("subordinated-curve", {"AsOf": day("04.03.2026")}, event=[EVENT])
    assert column(book["Summary"], "B", 10, 12, 14) == [6, "?", "unknown, withheld"]
    assert "withheld" in book["Summary"]["A3"].value


@pytest.mark.parametrize(
    ("kind", "changes", "sheet", "words"),
    [
        ("subordinated-curve", {"Write-down!B33": day("02.03.2026")}, "Write-down", "comes after"),
        ("subordinated-curve", {"Write-down!B8": EVENT}, "Write-down", "date of publication"),
        ("subordinated-curve", {"rate": 0.16}, "Summary", "above the cap"),
        ("subordinated-curve", {"called": day("01.10.2026")}, "Deadlines", "inside five years"),
        ("subordinated-ofz", {"Deadlines!B7": day("01.10.2025")}, "Deadlines", "01.01.2026"),
        ("floater-placement", {"Bids!D5": 9_000_001}, "Placement", "than the issue has"),
    ],
)
def test_the_status_line_warns(kind, changes, sheet, words):
    assert words in calculated(kind, changes)[sheet]["A3"].value


def deadlines(book):
    rows = book["Deadlines"].iter_rows(min_row=11, max_col=2, values_only=True)
    return {what: when.date() for what, when in rows if what}


def test_event_b_and_a_full_write_down():
    changes = {
        "Deadlines!B5": day("01.07.2026"),
        "Deadlines!B6": day("03.07.2026"),
        "Deadlines!B8": "b",
    }
    found = deadlines(calculated("subordinated-curve", changes))
    assert (
        found["report to the Bank of Russia"]
        == found["notice to the exchange and the depository"]
        == day("08.07.2026")
    )
    found = deadlines(calculated("subordinated-curve", {}, writedown=[WRITTEN, 2e9]))
    assert list(found) == ["placement starts", "written down"]


def test_the_key_rate_fallback():
    assert (
        calculated("subordinated-curve", {"Reset!B5": "key_rate 10%"})["Reset"]["B8"].value
        == 0.1338
    )
    terms = {"reset_benchmark": ["key_rate"], "pricing_benchmark": [0.0962], "forecast": [0.12]}
    assert calculated("subordinated-curve", {}, **terms)["Schedule"]["I17"].value == 747945.21


def test_nothing_is_bought_after_placement_ends():
    sheet = books.load(template("floater-placement"))["Placement"]
    assert column(sheet, "C", 10, 11, 13, 14) == [0, 0.51, 3.02, None]


def test_each_buyers_cost_and_the_proceeds():
    sheet = calculated("floater-placement", {"Bids!E6": day("05.11.2025")})["Allotment"]
    assert column(sheet, "E", 11, 12) == [9 * 10**9, 6 * 10**6 * 1003.02]
    assert (sheet["B8"].value, sheet["A3"].value) == (35 * 10**9 + 6 * 10**6 * 3.02, "OK")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Bids!B5": 8_999_999_999}, "more than the bid"),
        ({"Bids!C5": 0.0166}, "higher spread"),
        ({"Bids!E5": day("06.11.2025")}, "outside the placement"),
    ],
)
def test_an_allotment_is_checked_against_its_bid(changes, words):
    book = calculated("floater-placement", changes)
    assert words in book["Allotment"]["F11"].value
    assert "does not fit its bid" in book["Placement"]["A3"].value


@pytest.mark.parametrize(
    ("kind", "sheet", "rows"),
    [
        ("subordinated-curve", "Write-down", range(18, 28)),
        ("subordinated-curve", "Ratios", range(1, 999)),
        ("floater-placement", "Bids", range(1, 999)),
    ],
)
def test_no_array_formula_crosses_a_table_of_inputs(kind, sheet, rows):
    cells = books.load(template(kind), values=False)[sheet]
    spans = (cells[cells_of_array] for cells_of_array in cells.array_formulae.values())
    assert not any(row[0].row in rows for span in spans for row in span)
