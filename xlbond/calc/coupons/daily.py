"""A rate that changes every day."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, repeat
from math import gcd, lcm
from operator import sub

from xlbond.calc import status
from xlbond.calc.coupons.floating import Floating
from xlbond.calc.dates.day_counts import DayCount, year_length
from xlbond.calc.indices.series import Series
from xlbond.calc.terms import Terms
from xlbond.calc.units import (
    BASIS_POINT,
    ONE,
    Day,
    Exact,
    Kopecks,
    Rate,
    half_up,
    show_day,
    show_money,
    show_rate,
)
from xlbond.calc.working import Working
from xlbond.locale import Plain, listed, say, say_count

_YEARS = lcm(360, 365, 366)


class Daily(Floating):
    """Each day earns the index of an earlier day, plus the spread."""

    title = say("daily fixing")

    def __init__(self, terms: Terms, series: Series, spread: Rate, day_count: DayCount) -> None:
        super().__init__(terms, series, spread, day_count)
        common = gcd(spread, BASIS_POINT)  # small integers divide several times faster
        self._point, self._spread, self._per = (
            BASIS_POINT // common,
            spread // common,
            (day_count.year or 0) * ONE // common,
        )
        self.is_plain_sum = (
            self.lag.unit == "calendar"
            and terms.daily_rounding is None
            and terms.basis == "365"
            and day_count.year is not None
            and not self.is_bounded
        )

    def interests(self, nominals: Sequence[Kopecks], dates: Sequence[Day]) -> list[Exact]:
        if not self.is_plain_sum:
            return list(map(self._day_by_day, nominals, dates, dates[1:]))
        # Each date ends one span and starts the next, so it is looked up once.
        earned = self.series.totals(dates, self.lag.days)
        point, spread, per = self._point, self._spread, self._per
        spans = zip(nominals, map(sub, earned[1:], earned), map(sub, dates[1:], dates))  # noqa: B905
        return [(nominal * (index * point + days * spread), per) for nominal, index, days in spans]

    def _day_by_day(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        total = denominator = 0
        for _, days, index, year in self.runs(start, end):
            income, denominator = self._income(nominal, index, year)
            total += income * days
        return total, denominator

    def _income(self, nominal: Kopecks, index: Rate, year: int) -> Exact:
        """One day's income, over a denominator that is the same on every day."""
        earned = nominal * self.terms.bounded(index + self.spread)
        if self.terms.daily_rounding is None:
            return earned * (_YEARS // year), _YEARS * ONE
        scale = 10**self.terms.daily_rounding
        return half_up(earned * scale, year * ONE * 100) * 100, scale

    def runs(self, start: Day, end: Day) -> Iterator[tuple[Day, int, Rate, int]]:
        """Stretches of like days: the first day, how many, the index and the year's length."""
        days = range(start + 1, end + 1)
        observed = list(map(self.observed, days))
        years: Iterator[int] = map(year_length, observed if self.terms.basis == "actual" else days)
        if self.day_count.year and self.terms.basis == "365":
            years = repeat(self.day_count.year)
        first = start + 1
        for (index, year), run in groupby(zip(self.series.each(observed), years, strict=False)):
            count = len(list(run))
            yield first, count, index, year
            first += count

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        formula = say(
            "sum over days of nominal × (index + spread) / {year}",
            year=self.day_count.year or say("days in its year"),
        )
        if self.terms.basis == "actual":
            formula = say(
                "sum over days of nominal × (index + spread) / days in the observed day's year"
            )
        self._introduce(formula, work)
        if self.terms.daily_rounding is not None:
            work.add(
                say("daily rounding"), self.terms.daily_rounding, say("decimals, before the sum")
            )
        for first, days, index, year in self.runs(start, end):
            last = first + days - 1
            rate = show_rate(self.terms.bounded(index + self.spread))
            income = show_money(Fraction(*self._income(nominal, index, year)) * days)
            earned = say_count(
                "{n} day at {rate} / {year} = {income}; index {index} from {day}",
                "{n} days at {rate} / {year} = {income}; index {index} from {day}",
                days,
                rate=rate,
                year=year,
                income=income,
                index=show_rate(index),
                day=show_day(self.observed(first)),
            )
            if self.projected(start, last):
                earned = listed((earned, status.PROJECTED))
            work.add(Plain(f"{show_day(first)} – {show_day(last)}"), rate, earned)

    def projected(self, start: Day, end: Day) -> bool:
        return self.observed(end) >= self.series.projected_from
