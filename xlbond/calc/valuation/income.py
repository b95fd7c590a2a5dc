"""Interest earned between two dates."""

from typing import NamedTuple

from xlbond.calc import doubts
from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import require_in_order
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks, show_day
from xlbond.calc.working import Working
from xlbond.locale import say


class Income(NamedTuple):
    """The parts of one bond's interest income over a span, in kopecks."""

    opening: Kopecks  # НКД
    coupons: Kopecks  # of the periods that end in the span
    closing: Kopecks
    doubts: list[Doubt]

    @property
    def earned(self) -> Kopecks:
        """Returns closing НКД − opening НКД + coupons, in kopecks."""
        return self.closing - self.opening + self.coupons


def carried_interest(bond: Bond, day: Day, found: list[Doubt]) -> Kopecks:
    """Returns НКД, or 0 outside the bond's life, and adds its doubts to `found`.

    On the day of a call, it has all become the coupon.
    """
    if day <= bond.start or bond.is_redeemed_by(day) or day in bond.dates:
        return 0
    accrued = bond.accrued(day)
    found += doubts.of_accrued(bond, day)
    return accrued


def income(bond: Bond, first: Day, last: Day, work: Working | None = None) -> Income:
    """Returns one bond's income over the days in (first, last]. Outside its life that is 0."""
    require_in_order(first, last)
    found: list[Doubt] = []
    opening, closing = carried_interest(bond, first, found), carried_interest(bond, last, found)
    periods = bond.periods_ending(first, last)
    coupons = [bond.coupon(period.number) for period in periods]
    found += (doubt for period in periods for doubt in doubts.of_coupon(bond, period))
    if work is not None:
        work.formula(say("closing НКД − opening НКД + coupons of periods that end between"))
        work.add(say("opening НКД"), opening / 100, show_day(first))
        for period, coupon in zip(periods, coupons, strict=True):
            work.add(
                say("coupon {number}", number=period.number), coupon / 100, show_day(period.end)
            )
        work.add(say("closing НКД"), closing / 100, show_day(last))
        work.doubt(*found)
    return Income(opening, sum(coupons), closing, found)
