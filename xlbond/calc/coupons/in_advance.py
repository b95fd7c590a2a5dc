"""A rate that is fixed before each period."""

from xlbond.calc.coupons.fixed import Fixed
from xlbond.calc.coupons.floating import Fixing, Floating
from xlbond.calc.indices.curve import doubts_of_age
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Exact, Kopecks, Rate, show_day, show_rate
from xlbond.calc.working import Working
from xlbond.locale import Message, say


class InAdvance(Floating):
    """One rate for the period, observed before it starts."""

    def observed_days(self, start: Day) -> tuple[Day, Day]:
        """Returns the first and last days whose index sets the rate. Here they are one day."""
        return self.observed(start), self.observed(start)

    def _index(self, start: Day) -> Rate:
        return self.series.on(self.observed(start))

    def _source(self, start: Day) -> Message:
        return say(
            "index {rate} on {day}, plus the spread",
            rate=show_rate(self._index(start)),
            day=show_day(self._traded(start)),
        )

    def _traded(self, start: Day) -> Day:
        """Returns the true date of the index: for the curve, the last trading day."""
        wanted = self.observed_days(start)[1]
        is_on_curve = self.terms.tenor and wanted < self.series.projected_from
        return self.series.fixed_on(wanted) if is_on_curve else wanted

    def doubts(self, start: Day, end: Day) -> list[Doubt]:
        """Returns the doubt of a rate that was fixed while the exchange was closed."""
        if not self.terms.tenor:
            return []
        return doubts_of_age(
            self._traded(start), self.observed_days(start)[1], self.series.calendar
        )

    def rate(self, start: Day) -> Rate:
        """Returns the period's annual rate: index + spread, between the floor and the cap."""
        return self.terms.bounded(self._index(start) + self.spread)

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        """Returns the interest as at a fixed rate."""
        return Fixed(self.rate(start), self.day_count).interest(nominal, start, end)

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        """Writes where the rate came from, and then the fixed formula."""
        self._introduce(say("one rate for the period, fixed in advance"), work)
        if self.terms.tenor:
            why = say("years; the curve is that of the last trading day on or before the date")
            work.add(say("tenor"), float(self.terms.tenor), why)
        rule = Fixed(self.rate(start), self.day_count, self._source(start))
        rule.explain(nominal, start, end, work)

    def projected(self, start: Day, end: Day) -> bool:
        """Tells whether any day that sets the rate has an assumed index."""
        return self.observed_days(start)[1] >= self.series.projected_from


IN_ADVANCE = Fixing(
    "in_advance",
    "заранее|до начала периода",
    say("in-advance fixing"),
    InAdvance,
    is_in_advance=True,
)
