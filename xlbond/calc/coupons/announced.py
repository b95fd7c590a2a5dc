"""A coupon that is given as an amount."""

from xlbond.calc.coupons.rule import Rule
from xlbond.calc.units import (
    Day,
    Exact,
    Kopecks,
)
from xlbond.calc.working import Working
from xlbond.locale import say


class Announced(Rule):
    """A whole period's coupon, given as an amount for the nominal it was announced on."""

    is_announced = True

    def __init__(self, amount: Kopecks, nominal: Kopecks | None) -> None:
        self.amount = amount
        self.nominal = nominal
        self.needs_nominal = nominal is not None  # the amount stands where that is not known

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        if self.nominal is None:
            return self.amount, 1
        return self.amount * nominal, self.nominal or 1

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        work.add(say("announced coupon"), self.amount / 100, say("from the term `coupon`"))
