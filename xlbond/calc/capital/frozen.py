"""A coupon that falls due between an event and its write-down."""

from xlbond.calc import status
from xlbond.calc.coupons.rule import Rule, Unavailable
from xlbond.calc.errors import invalid
from xlbond.calc.nominals.loss_events import LossEvents
from xlbond.calc.units import Day, Exact, Kopecks, show_day
from xlbond.calc.working import Interpretation, Step, Working
from xlbond.locale import say


class Frozen(Rule):
    """The coupon's own rule, or nothing if it is cancelled, with the reason in the working."""

    def __init__(
        self, rule: Rule | None, step: Step | None, interpretation: Interpretation | None
    ) -> None:
        self.rule, self.step, self.interpretation = rule, step, interpretation

    @property
    def is_announced(self) -> bool:  # type: ignore[override]
        """Tells whether the coupon that was frozen is an announced one."""
        return bool(self.rule and self.rule.is_announced)

    @property
    def formula(self) -> Rule:
        """Returns the rule of the coupon that is deferred."""
        return self.rule.formula if self.rule else self

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        """Returns the coupon's own interest if it is deferred, and 0 if it is cancelled."""
        return self.rule.interest(nominal, start, end) if self.rule else (0, 1)

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        """Writes why the coupon is frozen, and then its own working."""
        if self.step:
            work.append(self.step)
        if self.interpretation:
            work.rely_on(self.interpretation)
        if self.rule:
            self.rule.explain(nominal, start, end, work)

    def projected(self, start: Day, end: Day) -> bool:
        """Tells whether the coupon that was frozen rests on a forecast."""
        return bool(self.rule and self.rule.projected(start, end))


def under_freeze(rule: Rule, loss_events: LossEvents, number: int, end: Day) -> Rule:
    """Returns the rule for a coupon due on `end`, which a freeze may cancel or defer.

    Outside a freeze it is `rule` itself. Until the write-down is set, there is no figure.
    """
    freeze = loss_events.freeze_over(end)
    if freeze is None:
        is_cut_short = end == loss_events.last_period_end and any(
            e.event and e.writedown and e.day == end < e.writedown.day for e in loss_events.events
        )
        return Frozen(rule, None, Interpretation.LAST_COUPON) if is_cut_short else rule
    if freeze.day is None:
        return Unavailable(loss_events.withheld())
    if not loss_events.terms.frozen_coupon:
        cause = say(
            "coupon {number} falls due between the event and the write-down; add `frozen_coupon`: "
            "cancelled or deferred",
            number=number,
        )
        return Unavailable(invalid(cause))
    why = say("it falls due in the freeze before the write-down of {day}", day=show_day(freeze.day))
    if loss_events.terms.frozen_coupon == "cancelled":
        return Frozen(None, Step(say("frozen coupon"), status.CANCELLED, why), None)
    return Frozen(
        rule, Step(say("frozen coupon"), status.DEFERRED, why), Interpretation.DEFERRED_COUPON
    )
