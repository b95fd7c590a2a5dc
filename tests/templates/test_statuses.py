"""The templates pass on what the calculation assumes."""

from datetime import date

import pytest

from tests.support import FIXED, books, english_words
from xlbond.hosts.recalc.engine import recalculate
from xlbond.templates import workbook_for
from xlbond.xlsx.book import Book

DAY = date(2025, 12, 15).toordinal()
# The terms of СОПФ ДОМ.РФ, whose first coupon was 13.47 and whose НКД on 17.02.2026 was 40.57.
FLOATER = (
    "nominal=1000; start=30.10.2025; periods=10; period_days=91; first_period_days=27; "
    "index=key_rate; spread=1.65%; lag=7"
)
OF_0_2 = f"{FLOATER}; imported=01.12.2025"
RIVALS = f"{OF_0_2}; rule_source=published_figures; rival_rule=key_rate / daily|1.9%|[7 5]"
DEFAULTED = f"{FIXED}; price=100; defaulted=yes"
PREPAYING = f"{FIXED}; price=100; repayments_assumed_after="


def book_of(source, language="en"):
    return books.load(workbook_for(source, DAY, language))


def captions(book):
    return [row[0].value for row in books.named(book, "Terms") if row[0].value]


@pytest.mark.parametrize(
    ("terms", "figure", "cause"),
    [
        (OF_0_2, "Accrued — assumed", "set `rule_source` to document"),
        (RIVALS, "Accrued — assumed", "3 rules that fit"),
        (DEFAULTED, "Accrued — in default", "records a default"),
        (f"{PREPAYING}01.12.2025", "Next payment — assumed", "from those listed"),
        (f"{PREPAYING}01.03.2026", "Yield — assumed", "from those listed"),
    ],
)
def test_the_status_line_names_the_assumption(terms, figure, cause):
    line = book_of(terms).active["A3"].value
    assert line.startswith(f"Take care. {figure}: ")
    assert cause in line


def test_a_missing_yield_does_not_hide_a_default():
    line = book_of(DEFAULTED.replace("12,5%", "12,5%|1|2")).active["A3"].value
    assert line.startswith("Take care. Accrued — in default")
    assert "Cannot be calculated" in line


@pytest.mark.parametrize("terms", [OF_0_2, RIVALS])
def test_stating_the_rule_makes_the_figures_known(terms):
    data = workbook_for(terms, DAY, "ru")
    before = books.load(data).active
    assert before["A6"].value.endswith("допущение")
    assert not english_words(before["A3"].value)
    after = books.load(recalculate(books.edited(data, {"rule_source": "документ"})).workbook).active
    assert after["A3"].value == "Всё в порядке"
    assert after["A6"].value.endswith("— известен")
    assert after["B6"].value == before["B6"].value


@pytest.mark.parametrize(("day", "is_old"), [("14.11.2025", False), ("13.11.2025", True)])
def test_an_old_sheet_says_its_age(day, is_old):
    summary = book_of(f"{FIXED}; imported={day}").active
    assert ("in days: 32." in (summary["A23"].value or "")) == is_old
    assert summary["A3"].value == "OK"


def test_the_chart_shows_no_defaulted_coupon_as_known():
    book = book_of(DEFAULTED)
    rows = list(book["Chart"].iter_rows(min_row=5, values_only=True))
    bars = {(row[2], row[3], row[6]) for row in rows} - {(0, 0, 0)}
    assert bars == {(0, 0, 62.33)}  # 125 × 182 / 365
    assert book["Schedule"]["A3"].value.endswith("in default: 4")


def test_only_the_latest_and_the_contradicted_quotes_are_kept():
    # A day earns 125 / 365, so the first quote is right and the second is not.
    quotes = "quote=25.01.2025|3.42; quote=26.07.2025|9.99; quote=24.01.2026|3.42"
    book = book_of(f"{FIXED}; imported=24.01.2026; {quotes}; note=mine")
    rows = [row for row in books.named(book, "Terms") if row[0].value == "quote"]
    assert [row[1].value.date() for row in rows] == [date(2025, 7, 26), date(2026, 1, 24)]
    assert captions(book)[-4:] == ["imported", "Term", "quote", "quote"]
    assert rows[0][1].fill.fill_type is None


def test_a_published_coupon_is_kept_if_a_status_rests_on_it():
    published = "published_coupon=13.47|1|1; published_coupon=44.40|2|2"
    for source, kept in (("few_figures", 2), ("published_figures", 1)):
        book = book_of(f"{OF_0_2}; rule_source={source}; {published}")
        assert captions(book).count("published_coupon") == kept
        assert book["Schedule"]["K6"].value == "known"


def test_a_portfolio_counts_what_is_assumed_and_takes_the_cure():
    rows = [["issue", "holding", "price"], [f"{OF_0_2}; forecast=last", 10, 100], [FIXED, 10, 100]]
    data = workbook_for(rows, DAY, "en")
    book = books.load(data)
    assert ["assumed" in book["Holdings"][cell].value for cell in ("M8", "M9")] == [True, False]
    for sheet in ("Summary", "Month-end"):
        assert "totals that are assumed or in default: 1" in book[sheet]["A3"].value
    for sheet in ("Payments", "Scenarios"):
        assert book[sheet]["A3"].value.startswith("Take care. Payments")
    assert book["Register"]["M4"].value == "rule_source"
    cured = books.load(recalculate(books.edited(data, {"Register!M5": "document"})).workbook)
    assert {cured[sheet]["A3"].value for sheet in ("Summary", "Payments")} == {"OK"}
    assert "taken as unchanged" in cured["Month-end"]["A3"].value  # the only caution left


@pytest.mark.parametrize(("terms", "status"), [(RIVALS, "assumed"), (DEFAULTED, "in default")])
def test_a_proof_says_what_it_cannot_prove(cli, tmp_path, terms, status):
    assert cli("prove", terms, "15.12.2025", "--out", tmp_path / "proof.xlsx")[0] == 0
    line = books.load((tmp_path / "proof.xlsx").read_bytes()).active["A3"].value
    assert line.startswith(f"Take care. The arithmetic is proved, but the status is {status}: ")


def test_a_copy_with_values_keeps_the_words(cli, tmp_path):
    (tmp_path / "a.xlsx").write_bytes(workbook_for(DEFAULTED, DAY, "en"))
    assert cli("values", tmp_path / "a.xlsx", "--out", tmp_path / "b.xlsx")[0] == 0
    summary = books.load(recalculate((tmp_path / "b.xlsx").read_bytes()).workbook).active
    assert summary["A3"].value.startswith("Take care. Accrued — in default")
    assert summary["A6"].value == "Accrued per bond — in default"


@pytest.mark.parametrize("terms", [RIVALS, f"{PREPAYING}01.03.2026"])
def test_libreoffice_names_the_assumption_too(libreoffice, terms):
    data = workbook_for(terms, DAY, "ru")
    line = books.load(libreoffice.recalculate(Book(data).without_values())).active["A3"].value
    assert line.startswith("Внимание. ")
    assert line == books.load(data).active["A3"].value


def test_folded_rival_rules_still_count():
    rivals = "; ".join(f"rival_rule=key_rate / daily|1.{n}%|[7]" for n in range(1, 6))
    book = book_of(f"{OF_0_2}; rule_source=published_figures; {rivals}")
    rows = [row[0].row for row in books.named(book, "Terms") if row[0].value == "rival_rule"]
    assert [book["Terms"].row_dimensions[row].hidden for row in rows] == [False] * 3 + [True] * 2
    assert "6 rules that fit" in book.active["A3"].value
