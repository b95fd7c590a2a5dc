"""A rate that is known in advance."""

from math import gcd

from xlbond.calc.coupons.rule import Rule
from xlbond.calc.dates.day_counts import DayCount
from xlbond.calc.units import (
    ONE,
    Day,
    Exact,
    Kopecks,
    Rate,
    show_money,
    show_rate,
)
from xlbond.calc.working import Working
from xlbond.locale import NOTHING, Text, say

_FIXED = say("fixed")


class Fixed(Rule):
    __slots__ = ("_per", "_share", "day_count", "is_even", "is_forecast", "rate", "source")

    def __init__(
        self, rate: Rate, day_count: DayCount, source: Text = _FIXED, *, is_forecast: bool = False
    ) -> None:
        self.rate = rate
        self.day_count = day_count
        self.source = source
        self.is_forecast = is_forecast
        self.is_even = day_count.year is not None
        common = gcd(rate, ONE)  # small integers divide several times faster
        self._share, self._per = rate // common, ONE // common

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        count = self.day_count
        days, year = (end - start, count.year) if count.year else count.share(start, end)
        return nominal * self._share * days, self._per * year

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        work.add(say("rate"), show_rate(self.rate), self.source)
        formula = say(
            "nominal × rate × days / year = {nominal} × {rate} × {share}",
            nominal=show_money(nominal),
            rate=show_rate(self.rate),
            share=self.day_count.shown(start, end),
        )
        work.add(say("formula"), NOTHING, formula)

    def projected(self, start: Day, end: Day) -> bool:
        return self.is_forecast
