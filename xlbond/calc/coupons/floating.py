"""What the rules on an index share."""

from xlbond.calc.coupons.rule import Rule
from xlbond.calc.dates.calendar import Lag
from xlbond.calc.dates.day_counts import DayCount
from xlbond.calc.indices.series import INDEX_NAMES, Series
from xlbond.calc.terms import Terms
from xlbond.calc.units import (
    Day,
    Rate,
    show_rate,
)
from xlbond.calc.working import Working
from xlbond.locale import NOTHING, Message, say


class Floating(Rule):
    title: Message

    def __init__(self, terms: Terms, series: Series, spread: Rate, day_count: DayCount) -> None:
        self.day_count = day_count
        self.terms = terms
        self.series = series
        self.spread = spread
        self.lag = terms.lag or Lag(0)
        self.is_bounded = isinstance(terms.floor, int) or isinstance(terms.cap, int)

    def observed(self, day: Day) -> Day:
        return self.lag.before(day, self.series.calendar)

    def _introduce(self, formula: Message, work: Working) -> None:
        work.add(say("formula"), NOTHING, formula)
        work.add(
            say("index"),
            INDEX_NAMES[self.series.index],
            say("with a lag of {length}", length=self.lag.length),
        )
        work.add(say("spread"), show_rate(self.spread))
        for label, bound in ((say("floor"), self.terms.floor), (say("cap"), self.terms.cap)):
            if isinstance(bound, int):
                work.add(label, show_rate(bound), say("bounds index + spread"))
