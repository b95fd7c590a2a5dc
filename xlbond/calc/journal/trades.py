"""The trades in one bond, and how many bonds they leave held on each day."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from xlbond.calc.bond import Bond, Period
from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks, show_day
from xlbond.locale import say

_DAYS_TO_SETTLE = 14  # the most, with the New Year's holidays


class Trade(NamedTuple):
    """A purchase or a sale. An error is raised only by a figure that needs that value."""

    day: Day  # of settlement
    quantity: int  # negative for a sale
    price: Fraction | BondError = Fraction(100)
    fees: Kopecks | BondError = 0  # of the whole trade, in the bond's currency
    doubts: Sequence[Doubt] = ()


class Trades:
    """One bond's trades in one book. Of those that settle on one day, purchases come first."""

    def __init__(self, trades: Iterable[Trade]) -> None:
        self.in_order = sorted(trades, key=lambda trade: (trade.day, trade.quantity < 0))
        self._days = [trade.day for trade in self.in_order]
        self._held = [0, *accumulate(trade.quantity for trade in self.in_order)]
        for trade, before in zip(self.in_order, self._held, strict=False):
            if before + trade.quantity < 0:
                cause = say(
                    "{sold} bonds are sold on {day}, and {held} are held in that book; add the "
                    "missing purchase, or the opening balance as one",
                    sold=-trade.quantity,
                    day=show_day(trade.day),
                    held=before,
                )
                raise invalid(cause)

    @classmethod
    def unchanged(cls, held: int) -> "Trades":
        """Returns a holding that is taken to have been the same on every day."""
        return cls([Trade(0, held)])

    def held_on(self, day: Day) -> int:
        """Returns the bonds held once that day's trades have settled."""
        return self._held[bisect_right(self._days, day)]

    def entitled_to(self, period: Period) -> int:
        """Returns the bonds that get a period's coupon and principal: those of the day before."""
        return self.held_on(period.end - 1)

    def between(self, first: Day, last: Day) -> list[Trade]:
        """Returns the trades that settle in (first, last]."""
        return self.in_order[bisect_right(self._days, first) : bisect_right(self._days, last)]

    def doubts_of(self, first: Day, last: Day) -> list[Doubt]:
        """Returns the doubts of the trades of a span, and of those that may belong to it."""
        near = self.between(first - _DAYS_TO_SETTLE, last + _DAYS_TO_SETTLE)
        return [doubt for trade in near for doubt in trade.doubts]

    def periods_paid(self, bond: Bond, first: Day, last: Day) -> list[tuple[Period, int]]:
        """Returns the periods that end in (first, last] and pay these bonds, with how many."""
        periods = bond.periods_ending(first, last)
        return [(period, held) for period in periods if (held := self.entitled_to(period))]

    def outstanding_on(self, bond: Bond, day: Day) -> int:
        """Returns the bonds held on a day. None is, once the bond is redeemed or written off."""
        return 0 if bond.is_gone_by(day) or day < bond.start else self.held_on(day)


def require_traded(bond: Bond, day: Day) -> None:
    """Raises unless a trade in the bond could settle on that day."""
    if day < bond.start or bond.is_redeemed_by(day):
        cause = say(
            "a trade settles on {day}, outside the bond's life; correct its date. A redemption "
            "needs no row",
            day=show_day(day),
        )
        raise out_of_range(cause)
