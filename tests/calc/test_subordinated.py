"""Subordinated bonds as they live: recurring resets, cancelled coupons, and capital."""

import csv
import random
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

import pytest

from benchmarks.exchange import load_market, read_cases, sheet_of
from tests.support import (
    DOMRF,
    FIXED,
    NA,
    NUM,
    SBER,
    VALUE,
    day,
    fails,
    kopecks,
    prose,
    read_csv,
    read_jsonl,
    records,
    steps,
)
from xlbond.functions import (
    BOND_CASHFLOWS,
    BOND_COUPON,
    BOND_DATES,
    BOND_EXPLAIN,
    BOND_GCURVE,
    BOND_INCOME,
    BOND_INFO,
    BOND_NKD,
    BOND_RECONCILE,
    BOND_RESET,
    BOND_SCHEDULE,
    BOND_YIELD,
)

GAZPROM = (
    "nominal=5000000; start=31.07.2023; periods=30; period_days=182; maturity=none; rate=12.91%; "
    "reset_period=11; reset_every=10; reset_formula=curve_spread; cap=none; "
    "reset_spread=3%|11|20; reset_spread=3.45%|21"
)
VTB_T1 = (
    "nominal=10000000; start=26.05.2021; periods=11; period_days=182; maturity=none; rate=10%; "
    "cancelled=4|5|06.12.2022"
)
YEARLY = (
    "nominal=1000; start=01.01.2018; periods=8; period_days=365; rate=10%; reset_period=3; "
    "reset_every=2; reset_formula=curve_spread; cap=none"
)


@pytest.fixture
def stored(market):
    load_market(market)
    return market


def test_a_real_reset(stored):
    terms = (
        "nominal=10000000; start=14.10.2020; periods=21; period_days=182; rate=7.6%; "
        "reset_period=12; reset_formula=curve_spread; cap=none; pricing_date=09.10.2020"
    )
    assert BOND_RESET(terms, "latest") == BOND_RESET(terms) == 0.1666


def test_a_stated_spread_steps_up():
    found = BOND_RESET(GAZPROM, 0.12, None, None, [11, 20, 21, 30])
    assert (found, BOND_RESET(GAZPROM, 0.12)) == ([[0.15, 0.15, 0.1545, 0.1545]], 0.15)
    assert BOND_RESET(GAZPROM.replace("cap=none", "cap=15%"), 0.12, None, None, 21) == 0.15
    with fails(NUM, "first reset is from period 11"):
        BOND_RESET(GAZPROM, 0.12, None, None, 10)


def test_the_first_reset_does_not_last_for_ever():
    for first in ("reset_benchmark=12%", "rate=15%|11"):
        terms = f"{GAZPROM}; {first}"
        assert BOND_COUPON(terms, [11, 20]) == [[kopecks(5_000_000 * 15 * 182 / 36_500)] * 2]
        with fails(NA, "the rate from period 21 is not set"):
            BOND_COUPON(terms, 21)
        last = records(BOND_SCHEDULE(f"{terms}; forecast=last"))[20]
        assert (last["rate"], last["status"][:9]) == (0.15, "projected")


def test_each_reset_has_its_own_deadlines_and_takes_its_own_days_curve():
    rows = records(BOND_DATES(YEARLY))
    starts = [row["date"] for row in rows if row["what"] == "reset: new rate starts"]
    assert starts == [day("01.01.2020"), day("31.12.2021"), day("31.12.2023")]
    days = [row["date"] for row in rows if row["what"] == "reset: market data"]
    curve = [["date", "period", "value"], *([when, 5, 6 + n] for n, when in enumerate(days))]
    assert BOND_RESET(YEARLY, curve, 0.08, None, [3, 6, 8]) == [[0.08, 0.09, 0.10]]
    assert BOND_INFO(YEARLY, "next_reset", "01.01.2020") == day("31.12.2021")


def test_coupons_follow_the_stored_curve_of_each_reset(stored):
    terms = f"{YEARLY}; reset_spread=2%; rate=9%|5"
    days = [
        row["date"] for row in records(BOND_DATES(terms)) if row["what"] == "reset: market data"
    ]
    curve = read_csv(stored / "gcurve_daily.csv")
    first, _, last = (round(BOND_GCURVE(curve, 5, when) * 1000, 1) + 20 for when in days)
    expected = [100, first, first, 90, 90, last, last]
    assert BOND_COUPON(terms, list(range(2, 9))) == [pytest.approx(expected)]


def test_before_its_data_date_a_reset_is_assumed_only_on_request(stored):
    with fails(NA, "not set"):
        BOND_RESET(GAZPROM)
    on_last = BOND_GCURVE(read_csv(stored / "gcurve_daily.csv"), 5, "31.03.2026")
    working = BOND_EXPLAIN("RESET", GAZPROM, "latest")
    assert steps(working)["result"] == pytest.approx(round(on_last, 4) + 0.03)
    assert (steps(working)["status"], "31.03.2026" in prose(working)) == ("assumed", True)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        (f"{FIXED}; reset_every=2", "lacks `reset_period`"),
        (GAZPROM.replace("reset_every=10; ", ""), "add `reset_every`"),
        (GAZPROM.replace("3%|11|20", "3%|11"), "two rows cover period 21"),
        (f"{FIXED}; cancelled=4|5", "the bond has 4"),
    ],
)
def test_terms_that_do_not_fit_together(terms, words):
    with fails(VALUE, words):
        BOND_COUPON(terms, 1)


def test_nkd_runs_until_the_refusal_and_is_then_lost():
    days = ["01.12.2022", "06.12.2022", "01.07.2023"]
    assert BOND_NKD(VTB_T1, days) == [[21_917.81, 0, 0]]
    assert BOND_INFO(VTB_T1, "status", days) == [["known", "cancelled", "cancelled"]]
    assert BOND_INCOME(VTB_T1, "05.12.2022", "06.12.2022") == -32_876.71
    assert BOND_NKD(VTB_T1.replace("|06.12.2022", ""), days[0]) == 0


def test_a_cancelled_coupon_is_0_everywhere():
    rows = records(BOND_SCHEDULE(VTB_T1))[2:6]
    assert [(row["coupon"], row["status"]) for row in rows] == [
        *((498_630.14, "known"), (0, "cancelled"), (0, "cancelled"), (498_630.14, "known"))
    ]
    (flow,) = records(BOND_CASHFLOWS(VTB_T1, "01.05.2023", "31.05.2023"))
    assert (flow["total"], flow["status"]) == (0, "cancelled")
    terms = "nominal=1000; start=01.01.2025; periods=2; period_days=365; rate=21%; cancelled=1"
    assert BOND_YIELD(terms, "01.01.2025", 100) == pytest.approx(0.1)
    header, held = ["bond", "date", "quantity", "amount"], [["issue", "holding"], [terms, 1]]
    assert BOND_RECONCILE([header], "01.01.2025", "31.12.2026", held)[1:] == []
    (row,) = records(BOND_RECONCILE([header, [terms, "12.01.2026", 1, 210]]))
    assert (row["status"], "cancelled" in row["detail"]) == ("differs", True)


def test_the_word_cancelled_is_still_a_value_of_frozen_coupon():
    assert BOND_COUPON([["issue", DOMRF], ["frozen_coupon", "cancelled"]], 1) == 648_219.18


def test_a_rate_fixed_while_the_exchange_was_closed_is_assumed(stored):
    terms = (
        "nominal=1000000; start=10.12.2020; first_period_days=275; periods=4; period_days=182; "
        "rate=7.25%|1|1; index=gcurve; tenor=7; fixing=in_advance; lag=4|working; spread=1.75%|2"
    )
    assert steps(BOND_EXPLAIN("COUPON", terms, 2))["result"] == 43_680
    working = BOND_EXPLAIN("COUPON", terms, 3)
    assert (steps(working)["result"], steps(working)["status"]) == (73_747.40, "assumed")
    assert "on 25.02.2022" in prose(working)


def test_a_reset_on_a_stale_curve_is_assumed(stored):
    terms = (
        "nominal=1000; start=25.03.2021; periods=2; period_days=365; rate=7%; reset_period=2; "
        "reset_formula=curve_spread; reset_spread=1%; cap=none"
    )
    assert records(BOND_SCHEDULE(terms))[1]["status"] == "assumed"
    assert "yield on 25.02.2022" in prose(BOND_EXPLAIN("RESET", terms))


def test_coupons_paid_in_another_currency_are_left_unknown(stored):
    cases = {case["id"]: case for case in read_cases(stored)}
    sheet = sheet_of(cases["RU000A102QL3"])
    coupons = [row["coupon"] for row in records(BOND_SCHEDULE(sheet))]
    assert coupons == [*[""] * 8, 471_281.53, 1_305_399.86, 1_191_886.83]
    assert "currency has probably changed" in str(sheet)
    # A substitute bond's short first period, and a structured note's token rate, are no such sign.
    for code, number, amount in (("RU000A1056U0", 1, 24.75), ("RU000A103TN1", 4, 5.19)):
        assert BOND_COUPON(sheet_of(cases[code]), number) == amount


def test_every_published_coupon_of_real_subordinated_floaters(stored):
    cases = read_jsonl(stored / "subordinated.jsonl")
    for case in cases:
        numbers, amounts = zip(*case["coupons"], strict=True)
        assert BOND_COUPON(case["terms"], list(numbers)) == [list(map(float, amounts))], case["id"]
    assert len(cases) == 5


def test_tier_2_capital_runs_off_by_full_quarters():
    days = ["01.01.2028", "26.08.2028", "27.08.2028", "01.07.2031", "27.05.2033"]
    assert BOND_INFO(DOMRF, "capital", days) == [[10**7, 10**7, 9_500_000, 4_000_000, 0]]
    assert BOND_INFO(VTB_T1, "capital", "01.01.2026") == 10**7
    with fails(VALUE, "`tier`"):
        BOND_INFO(FIXED, "capital", "01.01.2026")


def test_the_cost_of_keeping_is_the_coupons_over_the_capital_counted():
    terms = "nominal=1000; start=01.01.2025; periods=2; period_days=365; rate=10%; tier=t2"
    # In 2026 there are 4 full quarters left on the first day, and then 3, 2, 1 and 0.
    years = 1000 * (4 + 3 * 90 + 2 * 91 + 92) / 20 / 365
    assert BOND_INFO(terms, "capital_years", "01.01.2026") == pytest.approx(years)
    assert BOND_INFO(terms, "keep_cost", "01.01.2026") == pytest.approx(100 / years)
    perpetual = f"{terms}; maturity=none"
    assert BOND_INFO(perpetual, "keep_cost", "01.01.2026") == pytest.approx(0.1)


def test_the_disclosures_of_a_publication_and_of_a_calls_results():
    def dates(bond):
        return {
            row["what"]: row["date"]
            for row in records(BOND_DATES(bond, "02.03.2026", "10.04.2026"))
        }

    found, published = dates(DOMRF), "Bank of Russia's publication disclosed"
    assert (found[published], dates(SBER)[published]) == (day("13.04.2026"), day("11.04.2026"))
    assert found["call, period 11"] == day("01.09.2028")
    assert found["call results disclosed, period 11"] == day("04.09.2028")


@pytest.mark.parametrize("seed", range(40))
def test_income_over_a_life_is_the_coupons_paid(seed):
    chance, start = random.Random(seed), day("15.01.2020")
    every, first, refused = chance.randint(1, 5), chance.randint(2, 6), chance.randint(1, 11)

    def some_day(since=1):
        return start + timedelta(chance.randint(since, 12 * 91 - 60))

    terms = [
        "nominal=1000; start=15.01.2020; periods=12; period_days=91; rate=9%; quantity=100",
        f"tier=at1; reset_period={first}; reset_every={every}; reset_formula=curve_spread",
        "cap=14%; reset_spread=2%; reset_benchmark=13%",
        *(f"rate={chance.randint(5, 20)}%|{n}" for n in range(first + every, 13, every)),
        f"cancelled={refused}|{refused + 1}|{chance.choice(['', some_day()])}",
        f"frozen_coupon={chance.choice(['cancelled', 'deferred'])}",
    ]
    for _ in range(chance.randint(0, 2)):
        event = some_day()
        terms.append(f"writedown={event + timedelta(40)}|{chance.randint(1, 40_000)}|{event}")
    bond, end = "; ".join(terms), start + timedelta(12 * 91)
    cuts = [start, *sorted(some_day() for _ in range(8)), end]
    earned = sum(Decimal(str(BOND_INCOME(bond, a, b))) for a, b in pairwise(cuts))
    flows = records(BOND_CASHFLOWS(bond, start, end + timedelta(30)))
    assert earned == sum(Decimal(str(flow["coupon"])) for flow in flows) > 0
    assert [flow["coupon"] for flow in flows if flow["period"] in (refused, refused + 1)] == [0, 0]


@pytest.mark.parametrize("bond", [DOMRF, SBER])
def test_a_bond_with_one_reset_gives_its_released_figures(released_0_2, bond):
    terms = f"issue={bond}; reset_benchmark=11%; pricing_benchmark=9.62%"
    rows = list(csv.reader(released_0_2.run("schedule", terms, "--format", "csv").splitlines()))
    then = [(float(row[7]), float(row[8])) for row in rows[1:]]
    assert [(row["rate"], row["coupon"]) for row in records(BOND_SCHEDULE(terms))] == then
