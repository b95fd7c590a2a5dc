"""A holding at amortised cost, lot by lot, from its opening amount to its closing."""

from collections import deque
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from xlbond.calc import doubts
from xlbond.calc.bond import Bond
from xlbond.calc.errors import or_raise
from xlbond.calc.indices.currency import Currency
from xlbond.calc.journal.amortised_cost import AmortisedCost
from xlbond.calc.journal.trades import Trade, Trades
from xlbond.calc.nominals.schedule import Loss
from xlbond.calc.payments import settlement
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks, nearest


class Dated(NamedTuple):
    """An amount in the bond's currency, with the day whose rate turns it into roubles."""

    day: Day
    amount: Kopecks


def total(amounts: Iterable[Dated]) -> Kopecks:
    return sum(each.amount for each in amounts)


class _Lot:
    """What is left of one purchase. One that was sold before the span is never valued."""

    def __init__(self, bond: Bond, purchase: Trade) -> None:
        self._bond, self.purchase, self.left = bond, purchase, purchase.quantity

    @cached_property
    def cost(self) -> AmortisedCost:
        price, fees = or_raise(self.purchase.price), or_raise(self.purchase.fees)
        per_bond = Fraction(fees, self.purchase.quantity)
        return AmortisedCost(self._bond, self.purchase.day, price, per_bond, "nearest")


class BookValue:
    """The movements of (first, last], in kopecks of the bond's currency.

    closing = opening + purchases + income − coupons − principal − sales + result
    """

    def __init__(self, bond: Bond, trades: Trades, first: Day, last: Day) -> None:
        self._bond, self._lots = bond, deque[_Lot]()
        self.doubts: list[Doubt] = trades.doubts_of(first, last)
        self.purchases: list[Dated] = []
        self.sales: list[Dated] = []  # net of fees, with НКД
        self.results: list[Dated] = []  # of sales and write-downs
        self.coupons: list[Dated] = []
        self.principal: list[Dated] = []
        for trade in trades.between(0, first):
            self._post(trade)
        self.opening = self._carrying(first)
        losses = [loss for loss in bond.nominals.losses if first < loss.day <= last]
        # The sort is stable, so a day's write-down comes before its trades.
        events: list[Loss | Trade] = [*losses, *trades.between(first, last)]
        for event in sorted(events, key=lambda event: event.day):
            if isinstance(event, Loss):
                self._write_down(event)
            else:
                self._settle(event)
        for period, held in trades.periods_paid(bond, first, last):
            self.coupons.append(Dated(period.end, held * bond.coupon(period.number)))
            repaid = held * bond.nominals.principal(period.end)
            self.principal.append(Dated(period.end, nearest(Fraction(repaid))))
            self.doubts += [*doubts.of_coupon(bond, period), *doubts.of_principal(bond, period.end)]
        self.closing = self._carrying(last)

    def _post(self, trade: Trade) -> list[tuple[_Lot, int]]:
        """Adds a lot, or takes a sale from the oldest ones. Returns what it took from each."""
        if trade.quantity > 0:
            self._lots.append(_Lot(self._bond, trade))
        taken, wanted = [], -trade.quantity
        while wanted > 0:
            lot = self._lots[0]
            count = min(lot.left, wanted)
            taken.append((lot, count))
            lot.left, wanted = lot.left - count, wanted - count
            if not lot.left:
                self._lots.popleft()
        return taken

    def _valued(self, lots: Iterable[tuple[_Lot, int]], day: Day) -> Kopecks:
        amount = 0
        for lot, count in lots:
            amount += count * lot.cost.on(day)
            self.doubts += [*lot.cost.doubts(day), *lot.purchase.doubts]
        return amount

    def _carrying(self, day: Day) -> Dated:
        held = () if self._bond.is_redeemed_by(day) else self._lots
        return Dated(day, self._valued(((lot, lot.left) for lot in held), day))

    def _settle(self, trade: Trade) -> None:
        price, fees = or_raise(trade.price), or_raise(trade.fees)
        amount = settlement(self._bond, trade.day, price, abs(trade.quantity))
        self.doubts += doubts.of_accrued(self._bond, trade.day)
        sold = self._post(trade)
        if not sold:
            self.purchases.append(Dated(trade.day, amount + fees))
            return
        self.sales.append(Dated(trade.day, amount - fees))
        self.results.append(Dated(trade.day, amount - fees - self._valued(sold, trade.day)))

    def _write_down(self, loss: Loss) -> None:
        """The nominal that is lost is a result. The НКД that ends with it is negative income."""
        lost = sum(
            lot.left * nearest(lot.cost.without_accrued(loss.before - loss.after, loss.day))
            for lot in self._lots
        )
        self.results.append(Dated(loss.day, -lost))

    def _before_income(self, value: Callable[[Dated], Kopecks]) -> Kopecks:
        added = [self.opening, *self.purchases, *self.results]
        taken = [*self.coupons, *self.principal, *self.sales]
        return sum(map(value, added)) - sum(map(value, taken))

    @property
    def income(self) -> Kopecks:
        """Returns the interest at the effective rate: what the other movements leave."""
        return self.closing.amount - self._before_income(lambda each: each.amount)

    def in_roubles(self, currency: Currency) -> tuple[Kopecks, Kopecks]:
        """Returns the closing amount in roubles, and the revaluation.

        Each movement takes its own day's rate, and income the closing one.
        """

        def converted(each: Dated) -> Kopecks:
            return each.amount and nearest(each.amount * currency.on(each.day))

        closing, income = converted(self.closing), converted(Dated(self.closing.day, self.income))
        return closing, closing - income - self._before_income(converted)
