"""Income, forecast paths, risk and spreads."""

from datetime import date, timedelta
from itertools import pairwise

import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import peer
from tests.support import (
    DOMRF,
    FIXED,
    NA,
    NUM,
    SOVCOMBANK,
    VALUE,
    codes,
    day,
    fails,
    prose,
    read_csv,
    read_jsonl,
    records,
    steps,
)
from xlbond.functions import (
    BOND_ACCRUALS,
    BOND_CASHFLOWS,
    BOND_COUPON,
    BOND_EXPLAIN,
    BOND_INCOME,
    BOND_INFO,
    BOND_MONTHS,
    BOND_NKD,
    BOND_PRICE,
    BOND_RISK,
    BOND_SCHEDULE,
    BOND_SPREAD,
    BOND_YIELD,
)

FLOATER = (
    "nominal=1000; start=10.01.2030; periods=1; period_days=30; index=key_rate; spread=1%; lag=7"
)
BONDS = [
    FIXED,
    f"{FIXED}; called=01.03.2026",
    f"{FIXED}; amortization=16.07.2025|400; accrual=coupon",
    f"issue={SOVCOMBANK}; forecast=last",
    f"{FIXED}; quantity=1000; writedown=02.03.2026|250000",
]


def test_a_month_of_a_floater():
    assert BOND_INCOME(SOVCOMBANK, "31.01.2026", "28.02.2026") == 13.72
    working = steps(BOND_EXPLAIN("INCOME", SOVCOMBANK, "31.01.2026", "28.02.2026"))
    assert (working["opening НКД"], working["coupon 16"], working["closing НКД"]) == (
        6.41,
        14.79,
        5.34,
    )
    with fails(NUM, "swap"):
        BOND_INCOME(SOVCOMBANK, "28.02.2026", "31.01.2026")


@given(st.sampled_from(BONDS), st.lists(st.dates(date(2024, 9, 1), date(2027, 12, 31)), max_size=5))
def test_income_adds_up_over_adjacent_spans_to_the_coupons(bond, cuts):
    days = [date(2024, 1, 1), *sorted(cuts), date(2030, 1, 1)]
    earned = sum(round(BOND_INCOME(bond, *span) * 100) for span in pairwise(days))
    assert earned == sum(round(row["coupon"] * 100) for row in records(BOND_SCHEDULE(bond)))


def test_interest_lost_to_a_write_down_is_negative_income():
    # 47 days on 750 less 46 days on 1,000, at 12.5%.
    assert BOND_INCOME(BONDS[-1], "01.03.2026", "02.03.2026") == round(12.07 - 15.75, 2)


def test_accruals_foot_and_keep_currencies_apart():
    register = [["issue", "holding"], [SOVCOMBANK, 100], [FIXED, 10], [f"{FIXED}; currency=USD", 1]]
    rows = BOND_ACCRUALS(register, "31.01.2026", "28.02.2026")
    assert [row[:2] + row[3:7] for row in rows[1:3]] == [
        ["Total", "RUB", 641 + 58.2, 1372 + 95.9, 1479, 534 + 154.1],
        ["Total", "USD", 5.82, 9.59, 0, 15.41],
    ]
    assert (
        codes(BOND_ACCRUALS([*register, ["RU000A000001", 1]], "31.01.2026", "28.02.2026"))[1][4]
        == VALUE
    )


def test_a_path_holds_each_rate_from_its_date():
    path = f"{FLOATER}; forecast=12%; forecast=10%|20.01.2030"
    assert BOND_COUPON(path, 1) == 9.92
    assert records(BOND_SCHEDULE(path))[0]["status"].startswith("projected")
    with fails(NA, "missing"):
        BOND_COUPON(f"{FLOATER}; forecast=10%|20.01.2030", 1)
    with fails(VALUE, "twice"):
        BOND_COUPON(f"{path}; forecast=11%", 1)


def test_beside_a_forecast_a_date_is_read_and_a_comment_is_not():
    assert (
        BOND_COUPON(f"{FLOATER}; forecast=12%|2030 год; forecast=10%|с 20 января 2030", 1) == 9.92
    )
    with fails(VALUE, "not a day"):
        BOND_COUPON(f"{FLOATER}; forecast=12%|31 февраля 2030", 1)


@pytest.mark.parametrize(
    "when", ["2030/01/20", "2030.01.20", "«20» января 2030 г.", "Jan 20, 2030", "from Jan 20, 2030"]
)
def test_no_spelling_of_a_date_is_taken_for_a_comment(when):
    with fails(NA, "missing"):
        BOND_COUPON(f"{FLOATER}; forecast=10%|{when}", 1)
    assert BOND_COUPON(f"{FLOATER}; forecast=12%; forecast=10%|{when}", 1) == 9.92


def test_a_path_has_no_comment_in_place_of_a_date_and_no_more_than_1200_rows():
    register = [["issue", "holding"], [FLOATER, 100]]
    with fails(VALUE, "forecast", "not a date"):
        BOND_MONTHS(register, "01.01.2030", "28.02.2030", forecast=[["10%", "после января"]])
    path = [["10%", date(2030, 1, 1) + timedelta(n)] for n in range(1201)]
    with fails(NUM, "1,200 rows"):
        BOND_MONTHS(register, "01.01.2030", "28.02.2030", forecast=path)


def test_a_path_never_changes_a_known_rate_and_sets_unset_ones_by_period():
    assert BOND_COUPON(f"issue={SOVCOMBANK}; forecast=5%|01.01.2025", 16) == 14.79
    terms = "nominal=1000; start=15.01.2025; periods=3; period_days=365"
    terms += "; forecast=8%; forecast=6%|01.06.2026"
    assert BOND_COUPON(terms, [1, 2, 3]) == [[80, 80, 60]]


@pytest.mark.parametrize(
    "path",
    [
        "12%; 10%|20.01.2030",
        [["Дата", "Ставка"], [None, 12], ["20.01.2030", 10]],
        [["Сценарий 2"], ["Дата", "Ставка", "Кто"], [None, 12, "я"], ["2030/01/20", 10, "ЦБ"]],
        [["Сценарий 2"], ["С даты", "Мой вариант"], [None, 12], ["20.01.2030", 10]],
        [[0.12, None], [0.1, day("20.01.2030")]],
    ],
)
def test_a_path_for_a_whole_register(path):
    register = [
        ["issue", "holding", "forecast"],
        [FLOATER, 100, "20%"],
        [FIXED.replace("2025", "2029"), 1, None],
    ]
    (row,) = records(BOND_CASHFLOWS(register, "01.02.2030", "28.02.2030", forecast=path))
    assert (row["coupon"], row["status"][:9]) == (992, "projected")
    assert BOND_MONTHS(register, "01.01.2030", "28.02.2030", forecast=path)[1:] == [
        [day("01.01.2030"), 62.33, 0, 0],
        [day("01.02.2030"), 0, 992, 100_000],
    ]


@pytest.mark.parametrize(
    ("bond", "what", "when", "english", "russian"),
    [
        (FIXED, "состояние", "01.01.2020", "not yet placed", "ещё не размещена"),
        (FIXED, "life", "01.12.2025", "outstanding", "в обращении"),
        (FIXED, "life", "01.01.2030", "redeemed", "погашена"),
        (FIXED, "source", None, "own terms", "собственные условия"),
        (DOMRF, "источник", None, "catalogue", "каталог"),
    ],
)
def test_a_fact_in_words_comes_in_either_language(bond, what, when, english, russian):
    assert BOND_INFO(bond, what, when) == english
    assert BOND_INFO(bond, what, when, language="ru") == russian


def test_facts_on_a_date():
    terms = f"{FIXED}; offer=20.01.2026|100; call=15.07.2026"
    names = ["rate", "next_coupon", "next_pay_date", "next_offer", "next_call", "source"]
    assert BOND_INFO(terms, names, "01.12.2025") == [
        [0.125, 62.33, day("14.01.2026"), day("20.01.2026"), day("15.07.2026"), "own terms"]
    ]
    assert (BOND_INFO(terms, "next_offer", "20.01.2026"), BOND_INFO(DOMRF, "source")) == (
        "",
        "catalogue",
    )
    for when, to in (("01.12.2025", "offer"), ("01.02.2026", "call"), ("01.08.2026", "maturity")):
        assert BOND_YIELD(terms, when, 99, "nearest") == BOND_YIELD(terms, when, 99, to)


@given(st.integers(60, 130), st.integers(0, 700))
def test_dv01_and_convexity_agree_with_repricing(price, later):
    when = date(2025, 1, 15) + timedelta(later)
    rate, step = BOND_YIELD(FIXED, when, price), 1e-4
    if -0.4 < rate < 0.49:
        down, up = (
            BOND_PRICE(FIXED, when, f"{(rate + move) * 100:.13f}%") * 10 for move in (-step, step)
        )
        cost = price * 10 + BOND_NKD(FIXED, when)
        assert BOND_RISK(FIXED, when, price, "dv01") == pytest.approx((down - up) / 2, rel=1e-6)
        bend = (down + up - 20 * price) / step**2 / cost
        assert BOND_RISK(FIXED, when, price, "convexity") == pytest.approx(bend, rel=1e-3)


@pytest.mark.parametrize("price", [80, 99.5, 112])
def test_modified_duration_and_convexity_agree_with_quantlib(price):
    # At 14.6% every day earns whole kopecks, so QuantLib's unrounded flows are the same.
    terms, when = (
        "nominal=1000; start=10.03.2023; periods=21; period_days=182; rate=14.6%",
        date(2026, 2, 17),
    )
    bond = peer.fixed_bond([date(2023, 3, 10) + timedelta(182 * n) for n in range(22)], 1000, 0.146)
    rate = ql.InterestRate(
        peer.bond_yield(bond, when, price), ql.Actual365Fixed(), ql.Compounded, ql.Annual
    )
    settled = ql.Date(17, 2, 2026)
    assert BOND_RISK(terms, when, price, ["modified_duration", "convexity"])[0] == pytest.approx(
        [
            ql.BondFunctions.duration(bond, rate, ql.Duration.Modified, settled),
            ql.BondFunctions.convexity(bond, rate, settled),
        ]
    )


def test_current_and_simple_yields():
    assert BOND_RISK(FIXED, "01.12.2025", 80, "текущая доходность") == 0.15625
    discount = "nominal=1000; start=17.02.2026; periods=1; period_days=1651; rate=0%"
    assert round(BOND_RISK(discount, "17.02.2026", 53.01, "simple_yield"), 6) == 0.195972


@given(st.integers(0, 500), st.integers(0, 30), st.sampled_from(["daily", "in_advance"]))
def test_the_margin_at_par_on_a_coupon_date_is_the_spread(points, period, fixing):
    terms = (
        f"issue={SOVCOMBANK}; nominal=100000000; spread={points} bp; fixing={fixing}; forecast=9%"
    )
    when = date(2024, 10, 25) + timedelta(30 * period)
    assert BOND_SPREAD(terms, when, 100, "margin") == pytest.approx(points / 10_000, abs=1e-8)


def test_the_published_spreads(market):
    curve, cases = read_csv(market / "gcurve_daily.csv"), read_jsonl(market / "spreads.jsonl")
    for case in cases:
        # The published flows as coupons, on a nominal that is repaid with the last of them.
        *flows, (last, amount) = case["flows"]
        cost = case["nominal"] * case["price"] / 100 + case["nkd"]
        terms = [
            ["nominal", amount],
            ["start", case["settle"]],
            ["coupon_date", last],
            ["coupon", 0, len(flows) + 1],
        ]
        for number, (when, flow) in enumerate(flows, 1):
            terms += [["coupon_date", when], ["coupon", flow, number]]
        found = BOND_SPREAD(terms, case["settle"], f"{cost:.6f} RUB", ["g", "z"], None, curve)[0]
        published = [case["g_spread_bp"] / 10_000, case["z_spread_bp"] / 10_000]
        assert found == pytest.approx(published, abs=0.00015), case["id"]
    assert len(cases) == 81


def test_what_has_no_spread_says_why():
    with fails(NA, "28.11.2025", "press Update rates"):
        BOND_SPREAD(FIXED, "01.12.2025", 99, "g")
    with fails(VALUE, "only a floater"):
        BOND_SPREAD(FIXED, "01.12.2025", 99, "margin")
    with fails(VALUE, "in USD"):
        BOND_SPREAD(f"{FIXED}; currency=USD", "01.12.2025", 99, "z")
    working = BOND_EXPLAIN("RISK", f"issue={SOVCOMBANK}; forecast=last", "25.02.2026", 100, "dv01")
    assert "risk of its spread" in prose(working)
