"""The interest on a holding, from the opening НКД to the closing."""

from typing import NamedTuple

from xlbond.calc import doubts
from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import require_in_order
from xlbond.calc.journal.trades import Trades
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks, show_day
from xlbond.calc.working import Working
from xlbond.locale import say

_ONE_BOND = Trades.unchanged(1)


class Movements(NamedTuple):
    """A whole holding's interest over a span, in kopecks of the bond's currency."""

    opening: Kopecks
    paid: Kopecks  # НКД, on purchases
    received: Kopecks  # НКД, on sales
    coupons: Kopecks
    closing: Kopecks
    doubts: list[Doubt]

    @property
    def income(self) -> Kopecks:
        """Returns closing НКД − opening НКД + coupons + НКД received − НКД paid."""
        return self.closing - self.opening + self.coupons + self.received - self.paid


def movements(bond: Bond, trades: Trades, first: Day, last: Day) -> Movements:
    """Returns the movements of (first, last]. No figure is needed of a day when none is held."""
    found: list[Doubt] = []

    def accrued(day: Day, count: int) -> Kopecks:
        """It is 0 outside the bond's life. On the day of a call, it has all become the coupon."""
        if not count or day <= bond.start or bond.is_redeemed_by(day) or day in bond.dates:
            return 0
        per_bond = bond.accrued(day)
        found.extend(doubts.of_accrued(bond, day))
        return count * per_bond

    opening = accrued(first, trades.held_on(first))
    settled = trades.between(first, last)
    paid = sum(accrued(trade.day, trade.quantity) for trade in settled if trade.quantity > 0)
    received = sum(accrued(trade.day, -trade.quantity) for trade in settled if trade.quantity < 0)
    coupons = 0
    for period, held in trades.periods_paid(bond, first, last):
        coupons += held * bond.coupon(period.number)
        found += doubts.of_coupon(bond, period)
    closing = accrued(last, trades.held_on(last))
    found += trades.doubts_of(first, last)
    return Movements(opening, paid, received, coupons, closing, list(dict.fromkeys(found)))


def of_one_bond(bond: Bond, first: Day, last: Day, work: Working | None = None) -> Movements:
    """Returns the movements of one bond that is held over the days in (first, last]."""
    require_in_order(first, last)
    found = movements(bond, _ONE_BOND, first, last)
    if work is not None:
        work.formula(say("closing НКД − opening НКД + coupons of periods that end between"))
        work.add(say("opening НКД"), found.opening / 100, show_day(first))
        for period in bond.periods_ending(first, last):
            step = say("coupon {number}", number=period.number)
            work.add(step, bond.coupon(period.number) / 100, show_day(period.end))
        work.add(say("closing НКД"), found.closing / 100, show_day(last))
        work.doubt(*found.doubts)
    return found
