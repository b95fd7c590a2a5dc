"""QuantLib as an independent peer."""

from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import peer
from xlbond.functions import BOND_COUPON, BOND_NKD, BOND_YIELD

START = date(2023, 3, 10)
HALF_A_KOPECK = 0.00500001  # QuantLib does not round


def sheet(periods, length):
    return [["nominal", 1000], ["start", START], ["periods", periods], ["period_days", length]]


@given(
    st.integers(2, 30), st.sampled_from([30, 91, 182]), st.integers(100, 3000), st.floats(0, 0.6)
)
def test_fixed_bonds(periods, length, points, share):
    ends = [START + timedelta(length * n) for n in range(periods + 1)]
    bond = peer.fixed_bond(ends, 1000, points / 10**4)
    terms = [*sheet(periods, length), ["rate", points / 10**4]]
    when = START + timedelta(int(share * periods * length))
    assert BOND_COUPON(terms, 1) == pytest.approx(bond.cashflows()[0].amount(), abs=HALF_A_KOPECK)
    assert BOND_NKD(terms, when) == pytest.approx(
        bond.accruedAmount(peer.day(when)) * 10, abs=HALF_A_KOPECK
    )


@given(st.integers(2, 30), st.integers(1, 30), st.integers(0, 90), st.floats(70, 120))
def test_yields(periods, tenths, elapsed, price):
    # A multiple of 0.365% gives whole kopecks every day, so rounding plays no part.
    rate, when = tenths * 0.00365, START + timedelta(elapsed)
    bond = peer.fixed_bond([START + timedelta(182 * n) for n in range(periods + 1)], 1000, rate)
    found = BOND_YIELD([*sheet(periods, 182), ["rate", rate]], when, price)
    assert found == pytest.approx(peer.bond_yield(bond, when, price), abs=1e-8)


@pytest.mark.parametrize(("length", "spread"), [(30, 0.02), (91, 0.0165), (7, 0)])
def test_daily_floaters(length, spread):
    ends = [START + timedelta(length * n) for n in range(13)]
    theirs = peer.floater_coupons(ends, 1000, spread, peer.key_rate_index())
    terms = [*sheet(12, length), ["index", "key_rate"], ["spread", spread], ["lag", 7]]
    assert BOND_COUPON(terms, list(range(1, 13))) == [pytest.approx(theirs, abs=HALF_A_KOPECK)]
