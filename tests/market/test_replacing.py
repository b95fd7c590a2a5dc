"""A button offers to replace the term sheet that an update cannot add to."""

import re
from datetime import timedelta

import pytest

from benchmarks import exchange as benchmark
from tests.market.test_lists import bonds
from tests.market.test_refresh import served
from tests.support import TODAY, books, english_words
from tests.support.buttons import pressed
from tests.support.server import described, exchange, soap
from xlbond.functions import BOND_COUPON, BOND_NKD
from xlbond.market.importing import filing

FIRST, SECOND = bonds(2)


@pytest.fixture
def press(server, in_this_process, tmp_path):
    def run(*answers, action="update", book=b""):
        seen = pressed(action, book, tmp_path, answers)
        assert not re.search(r"--force|`xlbond", str(seen))
        return seen

    return run


@pytest.fixture
def edit(server, cli, home):
    """Loads two bonds that earn 14.6%, and gives a function that changes one's rate to 36.5%."""
    server.answer = exchange(bonds(2))
    cli("import", FIRST, SECOND)

    def run(isin, old=b"14.60%", new=b"36.50%"):
        path = home / "issues" / f"{isin}.csv"
        path.write_bytes(re.sub(rb"quote;.*\n", b"", path.read_bytes()).replace(old, new))
        return path.read_bytes()

    return run


def copies(home):
    return [path.read_bytes() for path in (home / "issues" / "earlier").glob("*")]


def test_the_question_says_what_would_change_and_only_a_yes_changes_it(press, edit, home):
    own = edit(FIRST)
    _, question = press(False)
    assert question.text.startswith(f"{FIRST}: left as it is, since you may have edited it.")
    assert "differ in rate. Past figures that would change: 10;" in question.text
    assert f"НКД on {TODAY:%d.%m.%Y}, from 10.00 to 4.00" in question.text
    assert (BOND_NKD(FIRST, TODAY), copies(home)) == (10, [])
    *_, told = press(True)
    assert (BOND_NKD(FIRST, TODAY), copies(home)) == (4, [own])
    assert "the earlier sheet is kept as" in told.text
    assert len(press()) == 1


def test_several_sheets_take_one_refusal_or_an_answer_each(press, edit, monkeypatch):
    monkeypatch.setenv("XLBOND_LANG", "ru")
    edit(FIRST), edit(SECOND)
    press(False)
    _, *questions, _ = press(True, False, True)
    assert not english_words(" ".join(each.text for each in questions))
    assert (BOND_NKD(FIRST, TODAY), BOND_NKD(SECOND, TODAY)) == (10, 4)


def test_an_edit_of_no_term_brings_no_question(press, edit):
    edit(FIRST, b"checksum", b"note;mine\r\nchecksum")
    [told] = press()
    assert f"{FIRST}: left as it is, with your edits" in str(told)


def test_a_damaged_sheet_can_be_replaced(press, edit, home):
    own = edit(FIRST, new=b"much")
    assert "cannot be read" in press(True)[1].text
    assert (BOND_NKD(FIRST, TODAY), copies(home)) == (4, [own])


def test_load_bonds_offers_it_too(press, edit, home):
    edit(FIRST)
    (home / "issues" / "names.json").unlink()  # so that the bond's number is new
    press(True, action="load", book=books.make({"A1": "4B02-00-65045-D"}))
    assert BOND_NKD(FIRST, TODAY) == 4


def test_a_reply_that_would_change_the_past_can_be_accepted(press, server, cli):
    server.answer = exchange(market := bonds(1))
    cli("import", FIRST)
    market[FIRST] |= described(BOND_TYPE="Линкер")  # so the nominal is known on few days
    assert "would change past figures" in press(False)[1].text
    assert BOND_NKD(FIRST, TODAY - timedelta(1)) == 3.6
    press(True)
    assert "nominal_on" in filing.path_for(FIRST).read_text("utf-8")


def test_a_sheet_that_cannot_follow_a_new_rule_can_be_replaced(
    press, server, cli, set_today, market
):
    benchmark.load_market(market)
    [case] = (case for case in benchmark.read_cases(market) if case["id"] == "RU000A104US6")
    earlier = served(case) | {"securities": []}
    earlier["coupons"][6] |= {"value": None, "valueprc": None}  # the first after its offer
    set_today("02.06.2025")
    server.answer = exchange({case["id"]: earlier})
    cli("import", case["id"])
    set_today("17.02.2026")
    server.answer = exchange({case["id"]: served(case)})
    assert "does not give the exchange's latest НКД" in press(True)[1].text
    assert BOND_NKD(case["id"], "25.02.2026") == 43.65


def test_a_doubtful_rate_does_not_hide_what_else_has_changed(press, edit, server):
    changed, key_rate = exchange(bonds(2, rate=36.5)), soap("key_rate", [("2026-11-09", "40")])
    server.answer = lambda request: key_rate if "KeyRate" in request.body else changed(request)
    question, first, _ = press(True)
    assert ("not plausible" in question.text, FIRST in question.text) == (True, False)
    assert f"{FIRST}: a past figure has changed" in str(first)
    assert BOND_COUPON(FIRST, 2) == 73
