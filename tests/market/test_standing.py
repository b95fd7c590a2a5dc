"""Import against the exchange's quote, for every kind of bond and every form of reply."""

from collections import Counter
from datetime import date, timedelta

import pytest

from benchmarks import exchange as benchmark
from tests.support import FIXED, NA, TODAY, codes, day, fails, prose, records
from tests.support.server import bondization, described, iss
from xlbond.functions import (
    BOND_COUPON,
    BOND_EXPLAIN,
    BOND_INFO,
    BOND_NKD,
    BOND_NOMINAL,
    BOND_SCHEDULE,
    BOND_YIELD,
)

START = date(2026, 1, 15)
ENDS = [date(2026, 7, 15), date(2027, 1, 15), date(2027, 7, 15)]


def bond(amounts=(), rates=(12, 12, 12), **facts):
    return bondization(
        START, ENDS, dict(enumerate(amounts, 1)), rates=dict(enumerate(rates, 1)), **facts
    )


def quoted(accrued, when="2026-02-17", **columns):
    row = {"SECID": "RU000A000001", "BOARDID": "TQCB", "SETTLEDATE": when, "ACCRUEDINT": accrued}
    return {"securities": [row | {"CURRENCYID": "SUR", "FACEVALUE": 1000} | columns]}


@pytest.mark.parametrize(
    ("accrued", "later"),
    [(10.85, 13.48), (10.67, 13.33), (11.0, 13.67), (0, 0)],
    ids=["act/365", "30/360", "act/360", "no accrual"],
)
def test_the_quote_chooses_the_day_count_and_the_accrual(imported, accrued, later):
    rows, said = imported(bond() | quoted(accrued))
    assert BOND_NKD(rows, "25.02.2026") == later
    assert BOND_INFO(rows, "standing") == "confirmed"
    assert BOND_INFO(rows, "source").endswith(", confirmed on 17.02.2026")
    assert BOND_INFO(rows, "source", language="ru").startswith("Московская биржа, ")
    assert "confirmed" in said
    assert "on 17.02.2026" in prose(BOND_EXPLAIN("NKD", rows, "25.02.2026"))


def test_quotes_may_come_from_a_file_and_without_them_a_sheet_is_unconfirmed(imported, tmp_path):
    assert BOND_INFO(imported(bond())[0], "standing") == "unconfirmed"
    (file := tmp_path / "quotes.json").write_text(iss(**quoted(10.67)))
    assert BOND_NKD(imported(bond(), "--quotes", file)[0], "25.02.2026") == 13.33
    file.write_text(iss(**bond()))
    assert "ACCRUEDINT" in imported(bond(), "--quotes", file)[1]


def test_a_contradicted_period_gives_both_figures_and_no_number(imported):
    rows, _ = imported(bond() | quoted(99.99))
    for function, at in ((BOND_NKD, "25.02.2026"), (BOND_COUPON, 1)):
        with fails(NA, "99.99", "10.85"):
            function(rows, at)
    assert BOND_COUPON(rows, 2) == 60.49
    assert BOND_INFO(rows, "standing") == "contradicted"


def test_another_nominal_puts_all_later_periods_in_doubt(imported):
    rows, _ = imported(bond() | quoted(10.85, FACEVALUE=750))
    for function, at in ((BOND_NOMINAL, "25.02.2026"), (BOND_COUPON, 3)):
        with fails(NA, "750.00", "1000.00"):
            function(rows, at)


def test_changed_terms_are_not_held_to_the_quote(cli, tmp_path):
    (file := tmp_path / "reply.json").write_text(iss(**bond(), **quoted(10.85)))
    assert cli("import", file)[0] == 0
    assert BOND_NKD("issue=RU000A000001; rate=36.5%", "25.02.2026") == 41
    assert BOND_INFO("issue=RU000A000001; holding=5", "standing") == "confirmed"


def test_a_dollar_bond_is_checked_against_a_rouble_quote_with_no_stored_rate(imported):
    rows, _ = imported(bond(faceunit="USD") | quoted(round(10.67 * 76.7519, 6)))
    assert (BOND_INFO(rows, "standing"), BOND_NKD(rows, "25.02.2026")) == ("confirmed", 13.33)


def test_a_young_floaters_spread_comes_from_the_quote(imported):
    # 33 days at 16% + 2.25%; by 25.02.2026, 38 such days and three at 15.5% + 2.25%.
    rows, said = imported(bond(rates=()) | described(COUPON_BENCHMARK="RREFKEYR") | quoted(16.5))
    assert "key_rate + 2.25%" in said
    assert "rests on the exchange's quote" in said
    assert BOND_NKD(rows, "25.02.2026") == 20.46


def test_placeholders_are_not_announced_coupons(imported):
    start = TODAY - timedelta(100)
    ends = [start + timedelta(30 * n) for n in range(1, 9)]
    amounts = dict(enumerate([12.31, 17.9, 9.44, *[15.02] * 5], 1))
    rows, _ = imported(bondization(start, ends, amounts) | described(BOND_TYPE="Фикс"))
    assert codes(BOND_COUPON(rows, [4, 5])) == [[15.02, NA]]


def test_perpetual_mortgage_and_indexed_bonds(imported, set_today):
    set_today("01.12.2026")  # before the repayment that is not set
    rows, _ = imported(bond(repaid={}) | described(MATDATE="0000-00-00"))
    assert (BOND_INFO(rows, "maturity"), BOND_NOMINAL(rows, ENDS[-1])) == ("none", 1000)
    rows, _ = imported(bond(repaid={ENDS[0]: 100, ENDS[1]: None, ENDS[2]: 900}))
    assert [row["principal"] for row in records(BOND_SCHEDULE(rows))] == [100, "", ""]
    rows, _ = imported(bond(facevalue=1100) | quoted(11.93, FACEVALUE=1100))
    assert codes(BOND_NKD(rows, ["17.02.2026", "18.02.2026"])) == [[11.93, NA]]


def test_a_reply_in_csv(imported, tmp_path):
    (file := tmp_path / "reply.csv").write_bytes(
        "amortizations\n\nisin;name;amortdate;initialfacevalue;value\n"
        "RU000A000001;Тест;15.07.2026;1000;1000\n\ncoupons\n\n"
        "isin;name;startdate;coupondate;initialfacevalue;value;valueprc\n"
        "RU000A000001;Тест;15.01.2026;15.07.2026;1000;60,13;12,125\n\noffers\n\nisin;offerdate\n".encode(
            "cp1251"
        )
    )
    rows, _ = imported(file)
    assert (BOND_INFO(rows, "name"), BOND_NKD(rows, "25.02.2026")) == ("Тест", 13.62)


@pytest.fixture
def given(imported, market):
    def run(name):
        reply = market.parent / "inputs" / "replies" / name
        description = reply.with_suffix(".description.json")
        return imported(reply, *(["--description", description] if description.exists() else []))

    return run


def test_the_replies_that_used_to_fail(given, cli, market):
    assert "block amortizations" in given("coupons-only.json")[1]
    assert "after ISSUEDATE" in given("first-rows-cut.json")[1]
    assert BOND_NKD(given("equal-coupons.json")[0], "15.10.2026") == 558.75
    rows, said = given("defaulted.json")
    assert "records a default" in said
    assert "records a default" in prose(BOND_EXPLAIN("COUPON", rows, 1))
    assert (
        given("extended.json")[0] == given("reply.xml")[0] == given("compact.json")[0] is not None
    )
    assert round(BOND_YIELD(given("discount.json")[0], "20.02.2026", 62), 5) == 0.14317
    assert BOND_NOMINAL(given("repaid-early.json")[0], "01.05.2026") == 600
    rows, said = given("part-paid-coupon.json")
    assert (BOND_COUPON(rows, [1, 2, 3, 4]), "coupon 2" in said) == ([[59.84] * 4], True)
    assert round(BOND_YIELD(given("call.json")[0], day("16.10.2026"), 99.96, "call"), 4) == 0.1618
    assert cli("import", market.parent / "inputs" / "replies" / "ofz.json")[0] == 0
    assert BOND_NKD("SU26299RMFS0", "02.03.2026") == 15.45


def test_a_sample_of_the_whole_exchange(market):
    benchmark.load_market(market)
    outcomes = Counter(map(benchmark.outcome, benchmark.read_cases(market)[::15]))
    assert outcomes[benchmark.RIGHT] >= 0.96 * outcomes.total() > 100
    assert outcomes[benchmark.WRONG] <= 0.02 * outcomes.total()


def test_an_old_reply_says_nothing_of_repayments_since_its_quote(imported):
    mortgage = described(SECSUBTYPE="Облигации с ипотечным покрытием")
    rows, _ = imported(bond() | mortgage | quoted(10.85))
    assert codes(BOND_NOMINAL(rows, ["14.07.2026", "15.07.2026"])) == [[1000, NA]]


def test_a_quote_on_a_coupon_date_says_why_it_confirms_nothing():
    working = BOND_EXPLAIN("NKD", f"{FIXED}; quote=16.07.2025|0", "25.07.2025")
    assert "any terms give 0 on that day" in prose(working)
