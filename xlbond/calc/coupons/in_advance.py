"""A rate that is fixed before each period."""

from xlbond.calc.coupons.fixed import Fixed
from xlbond.calc.coupons.floating import Floating
from xlbond.calc.units import (
    Day,
    Exact,
    Kopecks,
    Rate,
    show_day,
    show_rate,
)
from xlbond.calc.working import Working
from xlbond.locale import say


class InAdvance(Floating):
    """One rate for the period, observed before it starts."""

    title = say("in-advance fixing")

    def _rate(self, start: Day) -> Rate:
        return self.terms.bounded(self.series.on(self.observed(start)) + self.spread)

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        return Fixed(self._rate(start), self.day_count).interest(nominal, start, end)

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        self._introduce(say("one rate for the period, fixed in advance"), work)
        day = self.observed(start)
        source = say(
            "index {rate} on {day}, plus the spread",
            rate=show_rate(self.series.on(day)),
            day=show_day(day),
        )
        Fixed(self._rate(start), self.day_count, source).explain(nominal, start, end, work)

    def projected(self, start: Day, end: Day) -> bool:
        return self.observed(start) >= self.series.projected_from
