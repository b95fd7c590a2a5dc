"""A real subordinated issue's workbook has nothing made up, and helps to decide on a call."""

import pytest

from benchmarks.exchange import load_market
from tests.support import DOMRF, books, day
from xlbond.functions import BOND_RESET
from xlbond.hosts.recalc.engine import recalculate
from xlbond.templates import workbook_for

TODAY = day("25.02.2026").toordinal()
ON_OFZ = "issue=002СУБ-01R; start=03.02.2025; rate=9%"
STEPPED = (
    "nominal=5000000; start=31.07.2023; periods=40; period_days=182; maturity=none; rate=12.91%; "
    "reset_period=11; reset_every=10; reset_formula=curve_spread; cap=none; call_period=10; "
    "reset_spread=3%|11|20; reset_spread=3.45%|21; quantity=100"
)
GIVEN = {"Reset!B5": 0.11, "Reset!B6": 0.0962, "Call or keep!B7": 0.2}


def made(source, changes=None, language="en"):
    data = workbook_for(source, TODAY, language)
    outcome = recalculate(books.edited(data, changes or {}))
    assert outcome.problems == []
    return books.load(outcome.workbook)


@pytest.mark.parametrize("issue", [DOMRF, ON_OFZ])
def test_a_real_issue_asks_for_r_and_holds_no_example(issue):
    book = made(issue)
    assert book["Reset"]["B8"].value == "?"
    assert book["Summary"]["A3"].value.startswith("Take care. The new rate is not known yet")
    inputs = [("Summary", "B17"), ("Reset", "B6"), ("Market", "A5"), ("Ratios", "A5")]
    inputs += [("Write-down", "B12"), ("Write-down", "C20"), ("Write-down", "B36")]
    assert [book[sheet][cell].value for sheet, cell in inputs] == [None] * len(inputs)
    assert "Give the readings" in book["Write-down"]["A3"].value
    assert book["Reset"]["A2"].value == "Yellow cells: input."


def test_a_rate_at_the_cap_says_so():
    sheets = (made(DOMRF, GIVEN | {"Reset!B5": r})["Reset"] for r in (0.11, 0.12))
    assert [(sheet["A8"].value, sheet["B8"].value) for sheet in sheets] == [
        ("The new rate", 0.1438),  # 11% + 13% − 9.62%
        ("The new rate, held at the cap", 0.15),
    ]


def test_call_or_keep_asks_for_r_in_the_words_of_the_reset_sheet():
    assert made(DOMRF)["Call or keep"]["A3"].value.endswith("Type R and R0 on the Reset sheet.")


def test_a_write_down_date_that_was_not_given_is_called_so():
    event = {"Write-down!B8": day("02.03.2026"), "Write-down!B14": 10**9}
    event |= {"Write-down!B32": day("03.03.2026")}
    assert "the last day allowed is taken" in made(DOMRF, event)["Write-down"]["A3"].value
    dated = made(DOMRF, event | {"Write-down!B33": day("20.03.2026")})
    assert dated["Write-down"]["A3"].value == "OK"


def test_before_its_data_date_the_rate_is_assumed_on_the_last_curve(market):
    load_market(market)
    book = made(DOMRF, {"Reset!B6": 0.0962})
    assert book["Reset"]["B8"].value == BOND_RESET(DOMRF, "latest", 0.0962) == 0.15
    for sheet in ("Summary", "Reset"):
        assert "assumed: R is to be taken on 22.08.2028" in book[sheet]["A3"].value


def test_the_first_sheet_shows_the_next_reset_and_call():
    sheet = made(DOMRF)["Summary"]
    assert [sheet[cell].value.date() for cell in ("B25", "B26")] == [day("01.09.2028")] * 2


def test_call_or_keep():
    sheet = made(DOMRF, GIVEN)["Call or keep"]
    assert [sheet[cell].value.date() for cell in ("B5", "B6")] == [
        day("01.09.2028"),
        day("18.08.2028"),
    ]
    # Ten coupons at 14.38% on 200 bonds, for 2 billion that runs off over five years.
    assert sheet["B12"].value == pytest.approx(10 * 717_030.14 * 200, abs=0.01)
    assert sheet["B11"].value == pytest.approx(2e9 * sum(range(20)) / 20 / 4, rel=0.005)
    assert sheet["B13"].value == pytest.approx(0.303, abs=0.002)
    assert (sheet["B18"].value, sheet["B25"].value, sheet["B29"].value) == ("call", 2e9, 6e8)
    assert "projected or assumed" in sheet["A3"].value
    assert made(DOMRF, GIVEN | {"Call or keep!B7": 0.31})["Call or keep"]["B18"].value == "keep"


def test_a_real_write_down_needs_only_its_row_in_the_terms():
    book = made(f"issue={DOMRF}; writedown=15.05.2026|1000000000|02.03.2026")
    assert [book["Write-down"][cell].value for cell in ("B36", "A3")] == [5_000_000, "OK"]


@pytest.mark.parametrize(("issue", "changes"), [(DOMRF, {}), (DOMRF, GIVEN), (STEPPED, GIVEN)])
def test_libreoffice_agrees_on_a_real_issue(libreoffice, issue, changes):
    data = books.edited(workbook_for(issue, TODAY, "en"), changes)
    books.assert_same_values(recalculate(data).workbook, libreoffice.recalculate(data))


@pytest.mark.parametrize("terms", [STEPPED, f"{STEPPED}; reset_benchmark=12%"])
@pytest.mark.parametrize(
    ("call", "cost", "verdict"), [("24.07.2028", 0.15, "keep"), ("18.07.2033", 0.1545, "call")]
)
def test_each_reset_keeps_its_own_spread(terms, call, cost, verdict):
    changes = {"Reset!B5": 0.12, "Reset!B7": 21, "Call or keep!B7": 0.152}
    book = made(terms, changes | {"Call or keep!B5": day(call)})
    assert [book["Schedule"][f"H{5 + n}"].value for n in (11, 21, 31)] == [0.15, 0.1545, 0.1545]
    sheet = book["Call or keep"]
    assert (sheet["B13"].value, sheet["B18"].value) == (pytest.approx(cost), verdict)


def test_a_typed_r_that_the_schedule_does_not_take_is_called_a_trial():
    book = made(f"{STEPPED}; reset_benchmark=12%", {"Reset!B5": 0.1})
    assert (book["Reset"]["B8"].value, book["Schedule"]["H16"].value) == (0.13, 0.15)
    assert "only a trial" in book["Summary"]["A3"].value


def test_a_date_that_is_no_call_has_no_day_to_decide():
    sheet = made(STEPPED, GIVEN | {"Call or keep!B5": day("01.09.2025")})["Call or keep"]
    assert (sheet["B6"].value, "no scheduled call" in sheet["A3"].value) == ("?", True)
