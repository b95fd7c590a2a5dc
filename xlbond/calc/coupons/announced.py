"""A coupon that is given as an amount."""

from xlbond.calc.coupons.rule import Rule
from xlbond.calc.units import Day, Exact, Kopecks
from xlbond.calc.working import Interpretation, Working
from xlbond.locale import say


class Announced(Rule):
    """A whole period's coupon, given as an amount for the nominal it was announced on."""

    is_announced = True

    def __init__(self, amount: Kopecks, nominal: Kopecks | None, written_down: Kopecks = 0) -> None:
        """`nominal` is what the coupon is paid on, after `written_down` since its announcement."""
        self.amount = amount
        self.announced_on = None if nominal is None else nominal + written_down
        self.needs_nominal = nominal is not None  # the amount stands where that is not known

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        """Returns the amount × the nominal / the nominal on which it was announced."""
        if self.announced_on is None:
            return self.amount, 1
        return self.amount * nominal, self.announced_on or 1

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        """Writes the amount, and the earlier nominal if a write-down has shrunk it."""
        work.add(say("announced coupon"), self.amount / 100, say("from the term `coupon`"))
        if self.announced_on and self.announced_on != nominal:
            formula = say("the coupon × the nominal left / this nominal")
            work.add(say("nominal when announced"), self.announced_on / 100, formula)
            work.rely_on(Interpretation.ANNOUNCED_NOMINAL)
