"""A refresh only adds evidence."""

import copy
import json
import random
from datetime import date, timedelta

import pytest

from benchmarks import exchange as benchmark
from tests.support import NA, SOVCOMBANK, codes, day, fails
from tests.support.server import bondization, described, exchange
from xlbond.functions import BOND_COUPON, BOND_INFO, BOND_NKD, BOND_NOMINAL, BOND_SCHEDULE
from xlbond.reading.files import read_rows
from xlbond.reading.services.iss import read_blocks

ISIN, START = "RU000A000001", day("25.10.2024")
ENDS = [START + timedelta(30 * n) for n in range(1, 37)]


@pytest.fixture
def desk(server, cli, set_today):
    """Runs a command on a day, against an exchange that has these bonds."""

    def run(today, bonds, *command):
        set_today(today)
        server.answer = exchange(bonds)
        _, output, errors = cli(*command or ["update"])
        return output + errors

    return run


def floater(terms, today, *, quote=True):
    """What the exchange shows on a day of Совкомбанк's bond with some terms changed."""
    bond, when = f"issue={SOVCOMBANK}; {terms}", day(today)
    paid = {n: BOND_COUPON(bond, n) for n, end in enumerate(ENDS, 1) if end <= when}
    reply = bondization(START, ENDS, paid) | described(
        COUPON_BENCHMARK="RREFKEYR", SHORTNAME="Тест"
    )
    row = {"SECID": ISIN, "SETTLEDATE": when, "ACCRUEDINT": BOND_NKD(bond, when)}
    return {ISIN: reply | {"securities": [row] if quote else []}}


def sheet(home):
    return home / "issues" / f"{ISIN}.csv"


def values(home, label):
    return [row[1] for row in read_rows(sheet(home)) if row[0] == label]


def test_every_quote_is_kept_and_the_rivals_only_narrow(desk, home):
    desk("20.03.2025", floater("", "20.03.2025"), "import", ISIN)
    assert BOND_INFO(ISIN, "status", "20.06.2025") == "known"  # 28.10.2024 has shown the lag
    said = desk("20.06.2025", floater("", "20.06.2025"))
    assert values(home, "quote") == ["20.03.2025", "20.06.2025"]
    assert "past figure" not in said
    assert not (home / "issues" / "earlier").exists()


def test_a_young_floater_becomes_known_as_its_evidence_grows(desk):
    desk("01.11.2024", floater("", "01.11.2024"), "import", ISIN)
    assert BOND_INFO(ISIN, "status", "20.06.2025") == "assumed"
    desk("20.03.2025", floater("", "20.03.2025"))
    assert (BOND_INFO(ISIN, "status", "25.02.2026"), BOND_NKD(ISIN, "25.02.2026")) == (
        "known",
        3.90,
    )


def test_a_refuted_lag_is_replaced_and_the_old_figures_are_named_and_kept(desk, home):
    desk("28.10.2024", floater("lag=5", "28.10.2024"), "import", ISIN)
    before = sheet(home).read_bytes()
    # Nine days at 21% and two at 23%, or seven and four: the key rate rose on 28.10.2024.
    assert BOND_NKD(ISIN, "05.11.2024") == 6.44
    said = desk("20.03.2025", floater("lag=5", "20.03.2025"))
    assert BOND_NKD(ISIN, "05.11.2024") == 6.55
    assert f"{ISIN}: a past figure has changed: НКД on 02.11.2024 was 4.60 and is now 4.66" in said
    assert "the coupon on 24.11.2024 was 18.41 and is now 18.52" in said
    [kept] = (home / "issues" / "earlier").iterdir()
    assert (kept.read_bytes(), kept.name in said) == (before, True)


def test_a_new_spread_leaves_the_periods_before_it_alone(desk):
    stepped = "spread=2%|1|12; spread=3.5%|13"
    desk("10.10.2025", floater(stepped, "10.10.2025"), "import", ISIN)
    earlier = [START + timedelta(n) for n in range(1, 360)]
    before = BOND_NKD(ISIN, earlier)
    desk("10.11.2025", floater(stepped, "10.11.2025"))
    assert BOND_NKD(ISIN, earlier) == before
    assert BOND_COUPON(ISIN, 14) == BOND_COUPON(f"issue={SOVCOMBANK}; {stepped}", 14)


def test_a_quote_that_nothing_gives_blocks_its_period_alone(desk):
    rates = dict.fromkeys(range(1, 37), 14.6)

    def fixed(when, accrued):
        row = {"SECID": ISIN, "SETTLEDATE": day(when), "ACCRUEDINT": accrued}
        return {ISIN: bondization(START, ENDS, {}, rates=rates) | {"securities": [row]}}

    desk("04.11.2024", fixed("04.11.2024", 4), "import", ISIN)
    said = desk("04.12.2024", fixed("04.12.2024", 9.99))
    assert "НКД on 25.11.2024 was 0.40 and is now not known" in said
    desk("03.01.2025", fixed("03.01.2025", 4))
    assert codes(BOND_NKD(ISIN, ["05.11.2024", "05.12.2024", "04.01.2025"])) == [[4.4, NA, 4.4]]


def test_a_default_stops_accrual_from_its_own_period(desk):
    desk("20.03.2025", floater("", "20.03.2025"), "import", ISIN)
    before = BOND_NKD(ISIN, "28.02.2025")
    later = floater("", "20.06.2025")
    later[ISIN]["securities"][0] |= {"ACCRUEDINT": 0, "BOARDID": "TQRD"}
    desk("20.06.2025", later)
    assert BOND_NKD(ISIN, ["28.02.2025", "19.06.2025"]) == [[before, 0]]
    assert BOND_INFO(ISIN, "status", "19.06.2025") == "in default"


@pytest.mark.parametrize("command", [["update"], ["import", ISIN]])
def test_a_reply_that_says_nothing_new_leaves_the_file_as_it_is(desk, home, command):
    desk("20.03.2025", floater("", "20.03.2025"), "import", ISIN)
    before = sheet(home).read_bytes()
    idle = floater("", "20.03.2025")
    idle[ISIN]["securities"][0] |= {"SETTLEDATE": ENDS[4], "ACCRUEDINT": 0}
    for reply in (floater("", "20.03.2025", quote=False), idle):
        desk("24.03.2025", reply, *command)
        assert sheet(home).read_bytes() == before


def test_a_forced_import_keeps_the_sheet_that_it_replaces(desk, home):
    desk("20.03.2025", floater("", "20.03.2025"), "import", ISIN)
    sheet(home).write_bytes(own := sheet(home).read_bytes() + b"tier;senior\r\n")
    desk("20.03.2025", floater("", "20.03.2025"), "import", ISIN, "--force")
    assert [path.read_bytes() for path in (home / "issues" / "earlier").iterdir()] == [own]


def test_a_repayment_that_comes_later_is_no_change_of_the_past(desk):
    def mortgage(when, repaid, accrued):
        reply = bondization(
            START, ENDS[:4], {}, repaid=repaid, rates=dict.fromkeys(range(1, 5), 14.6)
        )
        row = {"SECID": ISIN, "SETTLEDATE": day(when), "ACCRUEDINT": accrued}
        return {ISIN: reply | described(SECSUBTYPE="ипотечные") | {"securities": [row]}}

    desk("04.11.2024", mortgage("04.11.2024", {ENDS[3]: 1000}, 4), "import", ISIN)
    with fails(NA):
        BOND_NKD(ISIN, "04.12.2024")
    said = desk("04.12.2024", mortgage("04.12.2024", {ENDS[0]: 250, ENDS[3]: 750}, 3))
    assert (BOND_NKD(ISIN, "05.12.2024"), "past figure" in said) == (3.3, False)


def test_coupons_paid_since_the_last_quote_are_taken_when_the_new_one_is_idle(desk):
    desk("28.10.2024", floater("lag=5", "28.10.2024"), "import", ISIN)
    desk("24.03.2025", floater("lag=5", "24.03.2025"))  # the day of the fifth coupon
    # Seven days at 21% and 23 at 23%. The guessed lag of seven days gave 18.41.
    assert (BOND_COUPON(ISIN, 1), BOND_INFO(ISIN, "status", "05.11.2024")) == (18.52, "known")


def test_an_announced_coupon_outlives_its_conversion_into_roubles(desk):
    def dollars(first):
        rates = dict.fromkeys(range(1, 37), 7.3)  # which gives 6.00
        return {ISIN: bondization(START, ENDS, {1: first}, rates=rates, faceunit="USD")}

    desk("04.11.2024", dollars(5.98), "import", ISIN)
    said = desk("04.12.2024", dollars(5.978123))
    assert (BOND_COUPON(ISIN, 1), "left as it is" in said) == (5.98, False)


def test_a_copy_beside_an_edited_sheet_is_not_refreshed_over_it(desk, home):
    desk("20.03.2025", floater("", "20.03.2025"), "import", ISIN)
    sheet(home).with_stem(f"{ISIN} - копия").write_bytes(sheet(home).read_bytes())
    sheet(home).write_bytes(own := sheet(home).read_bytes() + b"tier;senior\r\n")
    desk("20.06.2025", floater("", "20.06.2025"))
    assert sheet(home).read_bytes() == own
    assert ISIN in desk("20.06.2025", {}, "issues")


def _no_quote(reply):
    reply["securities"] = []


def _quote_on_a_coupon_date(reply):
    for row in reply["securities"]:
        starts = [
            each["startdate"] for each in reply["coupons"] if each["startdate"] <= "2026-02-17"
        ]
        row |= {"settledate": max(starts, default=row["settledate"]), "accruedint": 0}


def _no_amounts(reply):
    for row in reply["coupons"]:
        row |= {"value": None, "valueprc": None}


def _emptied(*blocks):
    return lambda reply: reply.update({block: [] for block in blocks})


POORER = [
    _no_quote,
    _quote_on_a_coupon_date,
    _no_amounts,
    _emptied("amortizations"),
    _emptied("offers"),
    _emptied("description"),
    _emptied("coupons"),
    _emptied("amortizations", "description", "securities"),
]


def served(case):
    reply = read_blocks(json.dumps(case["bondization"] | case["description"] | case["quotes"]))
    columns = ("secid", "boardid", "isin", "settledate", "accruedint", "currencyid", "facevalue")
    columns += ("nextcoupon", "couponvalue", "couponpercent", "calloptiondate")
    reply["securities"] = [{name: row.get(name) for name in columns} for row in reply["securities"]]
    return reply


def past_figures(code):
    days = [date(2026, 2, 25) - timedelta(n) for n in (0, 8, 25, 56, 87, 200, 400)]
    found = [codes(function(code, days)) for function in (BOND_NKD, BOND_COUPON, BOND_NOMINAL)]
    return found, BOND_SCHEDULE(code)[-1][:3], codes(BOND_INFO(code, "next_offer", days))


def test_no_poorer_reply_changes_a_figure_of_250_real_bonds(desk, market, home):
    benchmark.load_market(market)
    cases = random.Random(24).sample(benchmark.read_cases(market), 250)
    bonds = {case["id"]: served(case) for case in cases}
    desk("17.02.2026", bonds, "import", *bonds)
    filed = [path.stem for path in (home / "issues").glob("*.csv")]
    assert len(filed) > 240
    before = list(map(past_figures, filed))
    for turn in range(len(POORER)):
        poorer = copy.deepcopy(bonds)
        for number, reply in enumerate(poorer.values()):
            POORER[(number + turn) % len(POORER)](reply)
        said = desk("25.02.2026", poorer)
        assert [line for line in said.splitlines() if "past figure" in line] == []
        assert [
            code for code, old in zip(filed, before, strict=True) if past_figures(code) != old
        ] == []


def test_rules_that_read_alike_do_not_make_a_sheet_pass_for_edited(desk, market):
    [case] = (case for case in benchmark.read_cases(market) if case["id"] == "RU000A109KV0")
    bonds = {case["id"]: served(case)}
    desk("17.02.2026", bonds, "import", *bonds)
    assert "The imported bonds have not changed" in desk("17.02.2026", bonds)


def ofz_in(today, nominal):
    """What the exchange shows of a 7.3% bond that follows prices, and earns 0.02% a day."""
    when = day(today)
    paid = {n: 6.06 for n, end in enumerate(ENDS, 1) if end <= when}
    reply = bondization(START, ENDS, paid, rates=dict.fromkeys(range(1, 37), 7.3))
    for row in reply["coupons"]:
        row["name"] = "ОФЗ-ИН Тест"
    accrued = round(nominal * 0.0002 * ((when - START).days % 30), 2)
    row = {"SECID": ISIN, "SETTLEDATE": when, "ACCRUEDINT": accrued, "FACEVALUE": nominal}
    return {ISIN: reply | described(SHORTNAME="Тест") | {"securities": [row]}}


@pytest.mark.parametrize("later", ["14.11.2024", "24.11.2024", "20.03.2025"])  # one a coupon date
def test_an_update_keeps_an_indexed_nominal_current(desk, later):
    desk("04.11.2024", ofz_in("04.11.2024", 1005), "import", ISIN)
    assert (BOND_NOMINAL(ISIN, later), BOND_INFO(ISIN, "status", later)) == (1005, "assumed")
    said = desk(later, ofz_in(later, 1010))
    assert (BOND_NOMINAL(ISIN, later), BOND_INFO(ISIN, "status", later)) == (1010, "known")
    assert BOND_NKD(ISIN, "04.11.2024") == 2.01
    assert "past figure" not in said
