"""Published figures, and each rule against a plain day-by-day sum."""

import calendar
import decimal
from datetime import date, timedelta
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import DOMRF, FIXED, NA, SBER, SOPF, SOVCOMBANK, codes, day, days, fails, kopecks
from xlbond.functions import BOND_COUPON, BOND_INTEREST, BOND_NKD, BOND_NOMINAL, BOND_WORKDAY


@pytest.mark.parametrize(
    ("nominal", "rate", "length", "expected"),
    [(730, 0.1275, 91, 23.21), (750, 0.0915, 73, 13.73), (912.50, 0.093, 182, 42.32)],
)
def test_half_a_kopeck_goes_up_whatever_the_decimal_context(nominal, rate, length, expected):
    start = date(2025, 1, 1)
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_DOWN):
        assert BOND_INTEREST(nominal, rate, start, start + timedelta(length)) == expected


@pytest.mark.parametrize(
    ("bond", "period", "published"),
    [
        *((DOMRF, period, 648219.18) for period in range(1, 12)),
        *((SBER, *pair) for pair in {1: 464109.59, 2: 349041.10, 11: 747945.21}.items()),
        *((SOVCOMBANK, *pair) for pair in {1: 18.41, 2: 18.90, 8: 18.71, 16: 14.79}.items()),
        (SOPF, 1, 13.47),
        (SOPF, 2, 44.40),
        (SOVCOMBANK, "24.11.2024", 18.41),
        (SOVCOMBANK, "25.11.2024", 18.90),
    ],
)
def test_coupons(bond, period, published):
    assert BOND_COUPON(bond, period) == published


@pytest.mark.parametrize(
    ("bond", "when", "expected"),
    [
        (DOMRF, "17.02.2026", 587671.23),
        (DOMRF, "16.02.2024", 573424.66),
        (DOMRF, "26.08.2033", 0),
        (SBER, "17.02.2026", 295342.47),
        (SOVCOMBANK, "25.02.2026", 3.90),
        (SOVCOMBANK, "15.11.2026", 0.44),
        (SOPF, "17.02.2026", 40.57),
        (SOPF, "30.10.2025", 0),
        (SOPF, "31.10.2025", 0.51),
        (SOPF, "05.11.2025", 3.02),
    ],
)
def test_nkd(bond, when, expected):
    assert BOND_NKD(bond, when) == expected


@pytest.mark.parametrize(("accrual", "expected"), [("rate", 4.68), ("coupon", 4.69)])
def test_ofz_accrual(accrual, expected):
    bond = f"nominal=1000; start=01.01.2025; periods=2; period_days=182; rate=3%; accrual={accrual}"
    assert BOND_NKD(bond, date(2025, 1, 1) + timedelta(57)) == expected


@pytest.mark.parametrize(
    ("term", "expected"),
    [("lag=8", 18.36), ("lag=5", 18.52), ("daily_rounding=2", 18.45), ("fixing=in_advance", 17.26)],
)
def test_the_first_coupon_under_other_rules(term, expected):
    assert BOND_COUPON(f"issue={SOVCOMBANK}; {term}", 1) == expected


def test_an_unknown_rate_is_never_guessed():
    with fails(NA, "08.11.2026", "press Update rates", "forecast"):
        BOND_NKD(SOVCOMBANK, "16.11.2026")
    assert BOND_NKD(f"issue={SOVCOMBANK}; forecast=last", "16.11.2026") == kopecks(
        Fraction(320, 365)
    )
    assert BOND_NKD(f"issue={SOVCOMBANK}; forecast=10%", "16.11.2026") == kopecks(
        Fraction(280, 365)
    )
    assert BOND_NKD(SOVCOMBANK, "16.11.2026", [["09.11.2026", 10]]) == kopecks(Fraction(280, 365))


def test_an_announced_coupon_wins_and_a_rate_wins_over_the_index():
    bond = f"issue={SOVCOMBANK}; coupon=20|1; rate=36.5%|2|2"
    assert BOND_COUPON(bond, [1, 2, 8]) == [[20, 30, 18.71]]


def test_an_amortization_lowers_the_next_period():
    for term in ("amortization=16.07.2025|400", "amortization_share=16.07.2025|40%"):
        assert BOND_COUPON(f"{FIXED}; {term}", [1, 2]) == [[62.33, 37.40]]
        assert BOND_NOMINAL(f"{FIXED}; {term}", ["15.07.2025", "16.07.2025"]) == [[1000, 600]]


def test_stepped_spreads():
    bond = f"issue={SOVCOMBANK}; spread=2%|1|1; spread=-50 bp|2|2"
    assert BOND_COUPON(bond, 2) == kopecks(Fraction(205 * 30, 365))
    with fails(NA, "period 3", "spread"):
        BOND_COUPON(bond, 3)


START = date(2023, 12, 1)
POINTS = st.integers(100, 3000)


def table_of(changes):
    """A rate for each of 200 days, in basis points, and the same as a table."""
    daily, rate = {}, 1500
    for number, when in enumerate(days(START - timedelta(40), 200)):
        daily[when] = rate = changes.get(number, rate)
    return daily, [[when, f"{points} bp"] for when, points in daily.items()]


@given(
    changes=st.dictionaries(st.integers(0, 199), POINTS, max_size=8),
    nominal=st.integers(1, 10**9),
    spread=st.integers(-90, 600),
    lag=st.integers(0, 10),
    unit=st.sampled_from(["calendar", "working"]),
    basis=st.sampled_from(["365", "actual"]),
    decimals=st.sampled_from(["", 2, 4]),
    bounds=st.sampled_from([(0, 9000), (1200, 1800)]),
    elapsed=st.integers(1, 90),
)
def test_a_daily_floater_is_the_sum_of_its_days(
    changes, nominal, spread, lag, unit, basis, decimals, bounds, elapsed
):
    daily, table = table_of(changes)
    total = 0
    for when in days(START + timedelta(1), elapsed):
        seen = BOND_WORKDAY(when, -lag) if unit == "working" and lag else when - timedelta(lag)
        year = 365 + (basis == "actual" and calendar.isleap(seen.year))
        points = min(max(daily[seen] + spread, bounds[0]), bounds[1])
        income = Fraction(nominal * points, 100 * 10_000 * year)
        total += (
            Fraction(int(income * 10**decimals + Fraction(1, 2)), 10**decimals)
            if decimals
            else income
        )
    bond = (
        f"nominal={nominal / 100:.2f}; start={START}; periods=1; period_days=91; index=key_rate; "
        f"spread={spread} bp; lag={lag}|{unit}; basis={basis}; daily_rounding={decimals}"
    )
    bond += f"; floor={bounds[0]} bp; cap={bounds[1]} bp" if bounds[0] else ""
    assert BOND_NKD(bond, START + timedelta(elapsed), table) == kopecks(total)


@given(
    changes=st.dictionaries(st.integers(0, 199), POINTS, max_size=8),
    nominal=st.integers(1, 10**9),
    spread=st.integers(-2000, 600),
    lag=st.integers(0, 10),
    length=st.integers(1, 26),
)
def test_all_coupons_at_once_are_the_sums_of_their_days(changes, nominal, spread, lag, length):
    daily, table = table_of(changes)
    expected = []
    for number in range(6):
        seen = days(START + timedelta(number * length + 1 - lag), length)
        total = Fraction(nominal * sum(daily[when] + spread for when in seen), 100 * 10_000 * 365)
        expected.append(kopecks(total) if total >= 0 else -kopecks(-total))
    bond = (
        f"nominal={nominal / 100:.2f}; start={START}; periods=6; period_days={length}; "
        f"index=key_rate; spread={spread} bp; lag={lag}"
    )
    assert BOND_COUPON(bond, [1, 2, 3, 4, 5, 6], table) == [expected]


@pytest.mark.parametrize(("lag", "known"), [(7, 3), (8, 4)])
def test_a_range_of_coupons_stops_where_the_rate_does(lag, known):
    """Period 4 ends on 16.11.2026, and the shipped rate is known through Sunday 08.11.2026."""
    bond = f"nominal=1000; start=19.07.2026; periods=5; period_days=30; index=key_rate; lag={lag}"
    (found,) = codes(BOND_COUPON(f"{bond}; spread=0", [1, 2, 3, 4, 5]))
    assert [cell == NA for cell in found] == [number > known for number in range(1, 6)]


@given(points=POINTS, length=st.integers(1, 40), nominal=st.integers(1, 10**7))
def test_a_flat_floater_is_a_fixed_bond_whose_nkd_rises_from_zero(points, length, nominal):
    frame = f"nominal={nominal}; start={START}; periods=3; period_days={length}"
    floater = f"{frame}; index=key_rate; spread=1%; lag=7"
    life = days(START, 3 * length + 1)
    (fixed,) = BOND_NKD(f"{frame}; rate={points + 100} bp", life)
    assert BOND_NKD(floater, life, table_of({0: points})[1]) == [fixed]
    daily = Fraction(nominal * (points + 100), 10_000 * 365)
    assert fixed == [kopecks(daily * (n % length)) for n in range(len(life))]
    assert not any(fixed[::length])
    assert fixed[:length] == sorted(fixed[:length])


RUONIA = "nominal=1000000; start=09.01.2024; periods=1; period_days=7; index=ruonia; lag=0"
FIXINGS = [
    [day(f"{n}.01.2024"), rate]
    for n, rate in ((9, 15), (10, 16), (11, 17), (12, 18), (15, 19), (16, 20))
]


def test_compounding_is_simple_over_a_weekend():
    growth = Fraction(1)
    for rate, length in ((15, 1), (16, 1), (17, 1), (18, 3), (19, 1)):
        growth *= 1 + Fraction(rate * length, 100 * 366)
    bond = f"{RUONIA}; fixing=compounded; spread=1%"
    assert BOND_COUPON(bond, 1, FIXINGS) == kopecks(10**6 * (growth - 1 + Fraction(7, 36500)))
    assert BOND_COUPON(f"{bond}; cap=10%", 1, FIXINGS) == kopecks(Fraction(700_000, 365))


def test_a_floor_bounds_a_rate_fixed_in_advance():
    bond = f"{RUONIA}; fixing=in_advance; spread=0; floor=36.5%"
    assert BOND_COUPON(bond, 1, FIXINGS) == 7000
