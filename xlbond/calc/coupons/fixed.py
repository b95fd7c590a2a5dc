"""A rate that is known in advance."""

from xlbond.calc.coupons.rule import Rule
from xlbond.calc.dates.day_counts import DayCount
from xlbond.calc.units import ONE, Day, Exact, Kopecks, Rate, show_money, show_rate
from xlbond.calc.working import Working
from xlbond.locale import Text, say

_FIXED = say("fixed")


class Fixed(Rule):
    """One rate for the whole period. `source` says where it came from."""

    def __init__(
        self, rate: Rate, day_count: DayCount, source: Text = _FIXED, *, is_forecast: bool = False
    ) -> None:
        self.rate = rate
        self.day_count = day_count
        self.source = source
        self.is_forecast = is_forecast
        self.is_even = day_count.year is not None

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        """Returns nominal × rate × the day count's share of a year."""
        days, year = self.day_count.share(start, end)
        return nominal * self.rate * days, ONE * year

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        """Writes the rate, and the formula with its figures."""
        work.add(say("rate"), show_rate(self.rate), self.source)
        formula = say(
            "nominal × rate × days / year = {nominal} × {rate} × {share}",
            nominal=show_money(nominal),
            rate=show_rate(self.rate),
            share=self.day_count.shown(start, end),
        )
        work.formula(formula)

    def projected(self, start: Day, end: Day) -> bool:
        """Tells whether the rate came from a forecast."""
        return self.is_forecast
