"""The same bonds in QuantLib."""

from datetime import date, timedelta
from functools import cache
from itertools import pairwise

import QuantLib as ql

from xlbond.functions import BOND_FIXING

VERSION = ql.__version__
DAY_COUNT = ql.Actual365Fixed()
LAST_FIXING = date(2026, 11, 6)


def day(when: date) -> ql.Date:
    return ql.Date(when.day, when.month, when.year)


def fixed_bond(dates: list[date], nominal: float, rate: float) -> ql.FixedRateBond:
    schedule = ql.Schedule([day(when) for when in dates], ql.NullCalendar(), ql.Unadjusted)
    return ql.FixedRateBond(0, nominal, schedule, [rate], DAY_COUNT, ql.Unadjusted)


def accrued(bond: ql.FixedRateBond, nominal: float, when: date) -> float:
    per_hundred: float = bond.accruedAmount(day(when))
    return round(per_hundred * nominal / 100, 2)


def bond_yield(bond: ql.FixedRateBond, when: date, price: float) -> float:
    clean = ql.BondPrice(price, ql.BondPrice.Clean)
    found: float = bond.bondYield(clean, DAY_COUNT, ql.Compounded, ql.Annual, day(when))
    return found


@cache
def key_rate_index() -> ql.OvernightIndex:
    """The key rate, with a fixing on every calendar day."""
    ql.Settings.instance().evaluationDate = day(LAST_FIXING)
    index = ql.OvernightIndex("key rate", 0, ql.RUBCurrency(), ql.NullCalendar(), DAY_COUNT)
    days = [LAST_FIXING - timedelta(back) for back in range(2000)]
    index.addFixings([day(when) for when in days], BOND_FIXING("key_rate", days)[0])
    return index


def floater_coupons(
    dates: list[date], nominal: float, spread: float, index: ql.OvernightIndex
) -> list[float]:
    """QuantLib counts the days in [start, end), so a lag of 7 is 6 there."""
    ends = [day(when) for when in dates]
    amounts = []
    for start, end in pairwise(ends):
        coupon = ql.OvernightIndexedCoupon(
            end, nominal, start - 6, end - 6, index, 1.0, spread,
            ql.Date(), ql.Date(), DAY_COUNT, False, ql.RateAveraging.Simple,
        )  # fmt: skip
        amounts.append(coupon.amount())
    return amounts
