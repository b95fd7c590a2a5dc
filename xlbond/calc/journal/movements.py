"""The interest on a holding that changes, from the opening НКД to the closing."""

from typing import NamedTuple

from xlbond.calc import doubts
from xlbond.calc.bond import Bond
from xlbond.calc.journal.trades import Trades
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks
from xlbond.calc.valuation.income import carried_interest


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
        return count and count * carried_interest(bond, day, found)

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
