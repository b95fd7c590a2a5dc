"""Day counts, currencies, perpetuals, averaged fixings and indexed nominals."""

import random
from datetime import date, timedelta
from fractions import Fraction

import pytest
import QuantLib as ql

from tests.support import (
    NA,
    VALUE,
    codes,
    day,
    fails,
    kopecks,
    prose,
    read_csv,
    read_jsonl,
    records,
    serial,
    steps,
)
from xlbond.calc.dates.day_counts import DAY_COUNTS
from xlbond.functions import (
    BOND_CASHFLOWS,
    BOND_CHECK,
    BOND_COUPON,
    BOND_DATES,
    BOND_EXPLAIN,
    BOND_FX,
    BOND_INFO,
    BOND_NKD,
    BOND_NOMINAL,
    BOND_SCHEDULE,
    BOND_SETTLEMENT,
    BOND_YIELD,
)

DOLLAR = "nominal=100; currency=USD; start=05.06.2025; periods=12; period_days=30; rate=8%"
USD = [["date", "USD"], ["24.02.2026", 76.7519], ["25.02.2026", 76.6342]]
RZD = "nominal=100000; start=18.09.2025; periods=4; period_months=6; rate=7.45%; day_count=30/360"
PERPETUAL = "nominal=1000; start=15.01.2025; maturity=none; periods=2; period_days=365; rate=10%"
OFZ_IN = (
    "nominal=1000; start=21.03.2018; first_period_days=147; period_days=182; periods=20; "
    "rate=2.5%; indexation=cpi"
)
LEVELS = [
    ["month", "level"],
    ["2017-11", 549.0],
    ["2017-12", 551.3],
    ["10.2025", 929.6],
    ["11.2025", 933.5],
]
PLAIN = "nominal=1000; start=15.01.2025; periods=4; period_days=73; rate=10%"
FLOATER = (
    "nominal=1000; start=15.01.2025; periods=4; period_days=30; index=key_rate; spread=1%; lag=7"
)
TABLES = {"ruonia": "ruonia.csv", "gcurve": "gcurve_daily.csv", "cpi": "cpi_level.csv"}


@pytest.mark.parametrize("is_stored", [False, True])
def test_every_published_figure_of_other_conventions_matches(market, cli, is_stored):
    tables = {name: read_csv(market / file) for name, file in TABLES.items()}
    for name, file in TABLES.items() if is_stored else ():
        assert cli("update", "--from", market / file, "--index", name)[0] == 0
    counts = dict.fromkeys(("coupons", "nkd", "nominals"), 0)
    for case in read_jsonl(market / "conventions.jsonl"):
        needed = next((row[1] for row in case["terms"] if row[0] in ("index", "indexation")), None)
        rates = None if is_stored else tables.get(needed)
        for key, function in zip(counts, (BOND_COUPON, BOND_NKD, BOND_NOMINAL), strict=True):
            if rows := case.get(key):
                found = function(case["terms"], [[at] for at, _ in rows], rates)
                assert found == [[float(amount)] for _, amount in rows], (case["id"], key)
                counts[key] += len(rows)
    assert (counts["coupons"], counts["nkd"]) == (2888, 1393)
    assert counts["nominals"] > 20


def _peer(when):
    return ql.Date(when.day, when.month, when.year)


@pytest.mark.parametrize(
    ("name", "peer", "shift"),
    [
        ("act/365", ql.Actual365Fixed(), 0),
        ("act/360", ql.Actual360(), 0),
        ("30/360", ql.Thirty360(ql.Thirty360.BondBasis), 0),
        ("30E/360", ql.Thirty360(ql.Thirty360.European), 0),
        # ISDA counts [start, end), and Russian documents (start, end].
        ("act/act", ql.ActualActual(ql.ActualActual.ISDA), 1),
    ],
)
def test_day_counts_agree_with_quantlib(name, peer, shift):
    chance = random.Random(15)
    firsts = [date(year, month, 1) for year in (2023, 2024, 2025) for month in range(1, 13)]
    days = [first + timedelta(n) for first in firsts for n in (-3, -2, -1, 0, chance.randrange(28))]
    assert date(2024, 2, 29) in days
    for start in days:
        for end in (end for end in days if end > start):
            ours = Fraction(*DAY_COUNTS[name](()).share(start.toordinal(), end.toordinal()))
            theirs = peer.yearFraction(_peer(start) + shift, _peer(end) + shift)
            assert ours == pytest.approx(theirs, abs=1e-12), (start, end)


@pytest.mark.parametrize("months", [1, 3, 6, 12])
@pytest.mark.parametrize("start", ["31.08.2023", "29.02.2024", "15.01.2024"])
def test_icma_agrees_with_quantlib(months, start):
    terms = f"nominal=1000000; start={start}; periods=5; period_months={months}; rate=7%"
    terms += "; day_count=act/act_icma"
    peer = ql.ActualActual(ql.ActualActual.ISMA)
    for row in records(BOND_SCHEDULE(terms)):
        first, last, when = _peer(row["start"]), _peer(row["end"]), row["start"] + timedelta(17)
        assert row["coupon"] == kopecks(Fraction(70_000 * months, 12))
        share = peer.yearFraction(first, _peer(when), first, last)
        assert BOND_NKD(terms, when) == pytest.approx(70_000 * share, abs=0.00501)


def test_a_day_count_shows_in_the_working_and_the_schedule():
    assert BOND_NKD(RZD, "25.02.2026") == 3249.03
    assert "157 / 360" in prose(BOND_EXPLAIN("NKD", RZD, "25.02.2026"))
    assert {row["rate"] for row in records(BOND_SCHEDULE(RZD))} == {0.0745}


@pytest.mark.parametrize("extra", ["", "; cap=99%"])
def test_a_daily_floater_takes_a_360_day_year(extra):
    assert BOND_COUPON(f"{FLOATER}; day_count=act/360{extra}", 1) == kopecks(
        Fraction(220 * 30, 360)
    )


def test_a_daily_floater_on_actual_years_splits_at_the_new_year():
    terms = FLOATER.replace("15.01.2025", "21.12.2024") + "; day_count=act/act"
    assert BOND_COUPON(terms, 1) == kopecks(220 * (Fraction(10, 366) + Fraction(20, 365)))


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        (f"{FLOATER}; day_count=30/360", "does not fit"),
        (f"{FLOATER}; window=6|months", "go together"),
        (f"{FLOATER}; fixing=average_in_advance", "go together"),
        (f"{FLOATER}; fixing=average_in_advance; window=6", "its unit"),
        (f"{PLAIN}; tenor=5", "go together"),
        (FLOATER.replace("key_rate", "gcurve") + "; tenor=5", "in_advance"),
        (f"{OFZ_IN}; currency=USD", "rouble nominal"),
        (f"{OFZ_IN}; amortization=15.08.2018|100", "cannot go with"),
        (f"{OFZ_IN}; nominal_on=15.08.2018|1001", "cannot go with"),
        (f"{PLAIN}; nominal_on=01.02.2025|1001; nominal_on=01.02.2025|1002", "two rows"),
        (f"{PLAIN}; accrual=coupon|2", "only with none"),
        (f"{PLAIN}; accrual=none|5", "has 4"),
        (f"{PLAIN}; currency=XYZ", "not a currency"),
        (PLAIN.replace("1000", "1000 руб.") + "; currency=USD", "marked as roubles"),
        (PLAIN.replace("1000", "1000 USD") + "; currency=EUR", "twice"),
        (PERPETUAL.replace("periods=2; ", ""), "needs `periods`"),
    ],
)
def test_a_senseless_combination_is_refused(terms, words):
    with fails(VALUE, words):
        BOND_COUPON(terms, 1)


def test_only_a_foreign_nominal_may_split_a_cent():
    terms = PLAIN.replace("1000", "0.055")
    assert BOND_SETTLEMENT(f"{terms}; currency=USD", "15.01.2025", 100, 1000) == 55
    assert steps(BOND_EXPLAIN("COUPON", f"{terms}; currency=USD", 1))["nominal"] == 0.055
    with fails(VALUE, "splits a kopeck"):
        BOND_COUPON(terms, 1)


def test_a_nominal_names_its_currency():
    assert BOND_INFO(PLAIN.replace("1000", "1 000 юаней"), "currency") == "CNY"
    assert BOND_INFO(PLAIN, "currency") == "RUB"


def test_a_rate_holds_over_days_off_and_no_further():
    friday = [["Дата", "Доллар США"], ["21.02.2026", "76,7519"]]
    days = [["20.02.2026", "21.02.2026", "24.02.2026", "25.02.2026"]]
    assert codes(BOND_FX(DOLLAR, days, friday)) == [[NA, 76.7519, 76.7519, NA]]
    assert BOND_FX(PLAIN, "25.02.2026") == 1
    with fails(NA, "the USD rate", "press Update rates"):
        BOND_FX(DOLLAR, "25.02.2026")


@pytest.mark.parametrize(
    ("heading", "cell"), [("USD, руб.", 76.5), ("USD (за 10 единиц)", 765), ("USD, коп.", 7650)]
)
def test_a_unit_in_a_currencys_heading_is_honoured(heading, cell):
    assert BOND_FX(DOLLAR, "25.02.2026", [["Дата", heading], ["25.02.2026", cell]]) == 76.5


def test_a_table_of_one_series_cannot_pass_for_another():
    with fails(VALUE, "USD", "key rate"):
        BOND_NKD(FLOATER, "01.02.2025", USD)
    with fails(VALUE, "USD", "EUR"):
        BOND_FX(DOLLAR.replace("USD", "EUR"), "25.02.2026", USD)
    with fails(VALUE, "head the column USD"):
        BOND_FX(DOLLAR, "25.02.2026", [["25.02.2026", 76.6342]])


def test_cash_flows_are_in_roubles_at_the_pay_dates_rate_or_the_last():
    rates = [["date", "USD"], ["31.01.2026", 75.0], *USD[1:]]
    register = [
        ["nominal", "currency", "start", "periods", "period_days", "rate", "holding"],
        [100, "USD", "05.06.2025", 12, 30, "8%", 1000],
    ]
    rows = records(BOND_CASHFLOWS(register, "01.12.2025", "31.03.2026", rates))
    assert [row["status"] for row in rows] == ["unknown", "unknown", "known", "projected"]
    assert [row["total"] for row in rows[2:]] == [660 * 75, kopecks(660 * Fraction("76.6342"))]
    assert rows[0]["coupon"].code == NA


def test_a_price_in_roubles_is_refused_for_a_dollar_bond():
    assert BOND_SETTLEMENT(DOLLAR, "25.02.2026", 99, 10) == 995.5
    with fails(VALUE, "in USD"):
        BOND_SETTLEMENT(DOLLAR, "25.02.2026", "7600 руб.")


def test_a_perpetual_repays_nothing_and_is_unknown_beyond_its_periods():
    assert [row["principal"] for row in records(BOND_SCHEDULE(PERPETUAL))] == [0, 0]
    assert BOND_NOMINAL(PERPETUAL, "15.01.2027") == 1000
    assert BOND_INFO(PERPETUAL, "life", "01.01.2040") == "outstanding"
    assert "maturity" not in prose(BOND_DATES(PERPETUAL))
    for function, at in ((BOND_NKD, "16.01.2027"), (BOND_COUPON, 3), (BOND_NOMINAL, "16.01.2027")):
        with fails(NA, "add later ones"):
            function(PERPETUAL, at)
    (row,) = records(BOND_CASHFLOWS(PERPETUAL, "01.01.2028", "31.12.2028"))
    assert (row["period"], row["total"].code) == (3, NA)


def test_a_perpetual_has_a_yield_to_a_call_or_a_date_but_not_to_maturity():
    with fails(NA, "call"):
        BOND_YIELD(PERPETUAL, "15.01.2025", 100, "maturity")
    assert BOND_YIELD(PERPETUAL, "15.01.2025", 100, "15.01.2027") == pytest.approx(0.1)
    assert BOND_YIELD(f"{PERPETUAL}; call_period=2", "15.01.2025", 100, "call") == pytest.approx(
        0.1
    )


def test_ofz_in_shows_its_indices_and_knows_no_more_than_its_levels():
    working = steps(BOND_EXPLAIN("NKD", OFZ_IN, "25.02.2026", LEVELS))
    wanted = {
        "index at placement": 550.48387,
        "price index": 932.94286,
        "nominal": 1694.77,
        "result": 2.44,
    }
    assert wanted.items() <= working.items()
    with fails(NA, "12.2025", "CPI", "press Rates from a file"):
        BOND_NKD(OFZ_IN, "02.03.2026", LEVELS)
    last = records(BOND_SCHEDULE(OFZ_IN, LEVELS))[-1]
    assert (last["nominal"], last["rate"], last["principal"], last["status"][:7]) == (
        "",
        0.025,
        "",
        "unknown",
    )


def test_ofz_in_repays_no_less_than_its_first_nominal():
    terms = "nominal=1000; start=01.01.2024; periods=1; period_days=366; rate=10%; indexation=cpi"
    (row,) = records(BOND_SCHEDULE(terms, [["month", "level"], ["2023-09", 800], ["2024-09", 760]]))
    assert (row["nominal"], row["coupon"], row["principal"]) == (950, 95.26, 1000)


def test_monthly_inflation_is_not_taken_for_levels():
    with fails(VALUE, "monthly changes"):
        BOND_NKD(OFZ_IN, "25.02.2026", [["month", "level"], ["2025-10", 100.5]])


def test_a_published_nominal_is_known_only_on_its_day_but_an_announced_coupon_stands():
    terms = f"{PLAIN}; nominal_on=25.01.2025|1095; coupon=22,5|1"
    assert (BOND_NKD(terms, "25.01.2025"), BOND_COUPON(terms, 1)) == (3, 22.5)
    assert BOND_CHECK(terms, 1, 22.5) == "OK"
    assert BOND_CHECK(terms, 1, 22).startswith("Differs by -0.50")
    with fails(NA, "nominal_on"):
        BOND_NKD(terms, "26.01.2025")


def test_a_mortgage_bond_is_known_to_its_next_coupon():
    terms = f"{PLAIN}; amortization=29.03.2025|100; repayments_known_to=01.04.2025"
    rows = records(BOND_SCHEDULE(terms))
    assert [(row["coupon"], row["principal"]) for row in rows] == [
        (20, 100),
        (18, ""),
        ("", ""),
        ("", ""),
    ]
    assert rows[1]["status"] == "known, principal unknown"
    assert codes(BOND_NKD(terms, [["09.06.2025", "11.06.2025"]])) == [[17.75, NA]]
    with fails(NA, "10.06.2025"):
        BOND_YIELD(terms, "01.04.2025", 100)


def test_nothing_accrues_from_the_period_named_but_coupons_stand():
    terms = f"{PLAIN}; accrual=none|2"
    assert BOND_NKD(terms, [["28.03.2025", "09.06.2025"]]) == [[19.73, 0]]
    assert BOND_COUPON(terms, 2) == 20
    assert (
        BOND_NKD(
            [*(row.split("=") for row in PLAIN.split("; ")), ["accrual", "rate", "как в решении"]],
            "28.03.2025",
        )
        == 19.73
    )


def test_an_average_is_over_the_calendar_days_before_the_lag():
    # The key rate was 19% for the first 10 of these 30 days, and then 21%.
    terms = (
        FLOATER.replace("15.01.2025", "24.11.2024") + "; fixing=average_in_advance; window=period"
    )
    assert BOND_COUPON(terms, 1) == kopecks(Fraction("213.3") * 30 / 365)
    assert "18.10.2024 to 16.11.2024" in prose(BOND_EXPLAIN("COUPON", terms, 1))


def test_a_missing_trading_day_of_the_curve_is_not_filled_with_an_older_one():
    terms = (
        FLOATER.replace("key_rate", "gcurve").replace("lag=7", "lag=1")
        + "; tenor=7; fixing=in_advance"
    )
    curve = [["date", "period", "value"], ["13.01.2025", 7, 15.0], ["15.01.2025", 7, 16.0]]
    with fails(NA, "14.01.2025"):
        BOND_COUPON(terms, 1, curve)
    assert BOND_COUPON(terms, 1, [*curve, ["14.01.2025", 7, 13.6]]) == 12


@pytest.mark.parametrize(
    ("terms", "figure", "rates", "slip"),
    [
        (RZD, 3265.75, None, "the act/365 day count"),
        (RZD.replace("30/360", "act/365"), 3249.03, None, "the 30/360 day count"),
        (DOLLAR, 42.213545, USD, "roubles instead of USD, at 76.7519 of 24.02.2026"),
        (OFZ_IN, 1.44, LEVELS, "the old nominal of 1000.00"),
    ],
)
def test_check_names_the_new_slips(terms, figure, rates, slip):
    assert slip in BOND_CHECK(terms, day("25.02.2026"), figure, rates)


def test_a_nominal_that_splits_a_cent_accrues_on_all_of_it():
    terms = "nominal=0.995; currency=USD; start=01.01.2025; periods=1; period_days=365; rate=100%"
    found = BOND_NKD(terms, [[serial("01.01.2025") + days for days in range(365)]])
    assert found == [[kopecks(Fraction(995 * days, 365_000)) for days in range(365)]]
