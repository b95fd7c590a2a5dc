"""A coupon that the issuer has refused to pay."""

from xlbond.calc.coupons.rule import Rule
from xlbond.calc.status import CANCELLED, Doubt
from xlbond.calc.units import Day, Exact, Kopecks, show_day
from xlbond.calc.working import Working
from xlbond.locale import say


class Cancelled(Rule):
    """Nothing is earned. As a rule for НКД, it follows `until_refused` before the refusal's day."""

    def __init__(self, refused: Day | None, until_refused: Rule | None = None) -> None:
        self._refused, self._until_refused = refused, until_refused
        self.needs_nominal = bool(refused and until_refused and until_refused.needs_nominal)
        self._why = say("the issuer has refused this coupon, and will not pay it later")
        if refused:
            self._why = say("{why}; the refusal is of {day}", why=self._why, day=show_day(refused))

    def in_force(self, day: Day) -> Rule | None:
        """Returns the rule by which interest still accrued on a day, or None."""
        return self._until_refused if self._refused and day < self._refused else None

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        """Returns the usual interest before the refusal, and 0 from it."""
        rule = self.in_force(end)
        return rule.interest(nominal, start, end) if rule else (0, 1)

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        """Writes the usual working before the refusal, and from then on why there is none."""
        if rule := self.in_force(end):
            rule.explain(nominal, start, end, work)
            work.warn(self._why)
        else:
            work.add(say("coupon"), CANCELLED, self._why)

    def projected(self, start: Day, end: Day) -> bool:
        """Tells whether what accrued before the refusal rests on a forecast."""
        rule = self.in_force(end)
        return bool(rule and rule.projected(start, end))

    def doubts(self, start: Day, end: Day) -> list[Doubt]:
        """Returns the status `cancelled`, from the refusal on."""
        rule = self.in_force(end)
        return rule.doubts(start, end) if rule else [Doubt(CANCELLED, self._why)]
