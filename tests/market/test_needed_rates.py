"""No way of importing infers a rule without the series that it needed."""

import json
import random

import pytest

from benchmarks import exchange as benchmark
from tests.market.test_refresh import served
from tests.support import read_csv
from tests.support.server import exchange, soap
from xlbond.functions import BOND_NKD
from xlbond.market.importing import filing
from xlbond.reading.files import read_rows

# The RUONIA floaters that once got a key-rate rule; the second has paid no coupon yet.
ON_RUONIA = ["RU000A107605", "RU000A10DWV2", "SU29024RMFS5"]
ON_KEY_RATE = ["RU000A10C5K9"]


@pytest.fixture
def floaters(market, server, set_today):
    """Real floaters, with both services ready to answer."""
    cases = {case["id"]: case for case in benchmark.read_cases(market)}
    ofz = [code for code, case in cases.items() if case["kind"] == "ofz_pk"]
    chosen = {
        code: cases[code] for code in (*ON_RUONIA, *ON_KEY_RATE, random.Random(30).choice(ofz))
    }
    bonds = exchange({code: served(case) for code, case in chosen.items()})
    ruonia = soap(
        "ruonia", [row for row in read_csv(market / "ruonia.csv") if row[0] < "2026-02-25"]
    )
    server.answer = lambda request: ruonia if "RuoniaXML" in request.body else bonds(request)
    set_today("25.02.2026")
    return chosen


def indices(home):
    return sorted(filing.read_filed(path).index or "" for path in (home / "issues").glob("*.csv"))


def assert_as_published(floaters):
    assert {code: BOND_NKD(code, "25.02.2026") for code in floaters} == {
        code: float(case["nkd"][1]) for code, case in floaters.items()
    }


@pytest.mark.parametrize("is_stale", [False, True])
def test_an_import_first_fetches_the_rates_once(floaters, server, cli, market, tmp_path, is_stale):
    if is_stale:
        old = [row for row in read_csv(market / "ruonia.csv") if row[0] < "2023-09"]
        (tmp_path / "old.xml").write_text(soap("ruonia", old))
        assert cli("update", "--from", tmp_path / "old.xml")[0] == 0
    assert "could not be tried" not in cli("import", *floaters)[1]
    assert_as_published(floaters)
    assert sum("RuoniaXML" in request.body for request in server.requests) == 1


def test_so_does_an_import_into_a_file(floaters, cli, tmp_path):
    assert cli("import", ON_RUONIA[0], "--out", tmp_path / "sheet.csv")[0] == 0
    assert ["index", "ruonia"] in [row[:2] for row in read_rows(tmp_path / "sheet.csv")]


def test_saved_replies_say_what_was_not_tried_and_an_update_finds_the_rules(
    floaters, server, cli, home, tmp_path
):
    for case in floaters.values():
        reply = case["bondization"] | case["description"] | case["quotes"]
        (tmp_path / "reply.json").write_text(json.dumps(reply))
        status, said, _ = cli("import", tmp_path / "reply.json")
        assert (status, "Rules on RUONIA could not be tried" in said) == (0, True)
    assert (server.requests, indices(home)) == ([], ["", "", "", "", "key_rate"])
    cli("update")
    assert_as_published(floaters)


def test_a_button_says_so_when_the_bank_is_down(floaters, server, cli, home, monkeypatch):
    answer = server.answer
    server.answer = lambda request: (404, "") if request.body else answer(request)
    monkeypatch.setenv("XLBOND_PROGRESS", "")
    assert f"{ON_RUONIA[0]}. Rules on RUONIA could not be tried" in cli("import", ON_RUONIA[0])[1]
    assert indices(home) == [""]


def test_one_update_mends_the_key_rate_rule_that_0_2_gave(
    floaters, released_0_2, cli, home, tmp_path
):
    case = floaters[ON_RUONIA[0]]
    reply = case["bondization"] | case["description"] | case["quotes"]
    (tmp_path / "reply.json").write_text(json.dumps(reply))
    released_0_2.run("import", tmp_path / "reply.json")
    assert indices(home) == ["key_rate"]
    assert "a past figure has changed" in cli("update")[1]
    assert indices(home) == ["ruonia"]
    assert_as_published({ON_RUONIA[0]: case})
