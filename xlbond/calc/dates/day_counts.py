"""Day counts: the share of a year from a period's start to a day in it."""

from bisect import bisect_right
from calendar import isleap
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from itertools import pairwise

from xlbond.calc.units import Day, Exact, nearest


def year_length(day: Day) -> int:
    return 365 + isleap(date.fromordinal(day).year)


class DayCount:
    __slots__ = ("dates",)
    counts_each_day = False  # so that a rate may change daily
    year: int | None = None  # its length, where the share is simply days over it

    def __init__(self, dates: Sequence[Day]) -> None:
        self.dates = dates  # the bond's start and coupon dates

    def share(self, start: Day, end: Day) -> Exact:
        raise NotImplementedError

    def shown(self, start: Day, end: Day) -> str:
        return "{} / {}".format(*self.share(start, end))

    def period_days(self, start: Day) -> int:
        """The whole length of the period that starts on this day."""
        return self.dates[bisect_right(self.dates, start)] - start


class Actual365(DayCount):
    """Days over 365, in leap years too."""

    __slots__ = ()
    counts_each_day, year = True, 365

    def share(self, start: Day, end: Day) -> Exact:
        return end - start, 365


class Actual360(DayCount):
    counts_each_day, year = True, 360

    def share(self, start: Day, end: Day) -> Exact:
        return end - start, 360


class Thirty360(DayCount):
    """Months of 30 days. A closing 31st is the 30th only after an opening 30th or 31st."""

    def _closing(self, opening: int, day: int) -> int:
        return min(day, 30) if opening == 30 else day

    def share(self, start: Day, end: Day) -> Exact:
        first, last = date.fromordinal(start), date.fromordinal(end)
        opening = min(first.day, 30)
        months = 12 * (last.year - first.year) + last.month - first.month
        return 30 * months + self._closing(opening, last.day) - opening, 360


class ThirtyE360(Thirty360):
    """Every 31st is the 30th."""

    def _closing(self, opening: int, day: int) -> int:
        return min(day, 30)


class ActualActual(DayCount):
    """Each day of (start, end] over the length of its own year."""

    counts_each_day = True

    def _parts(self, start: Day, end: Day) -> list[Exact]:
        years = range(date.fromordinal(start + 1).year, date.fromordinal(end).year)
        cuts = [start, *(date(year, 12, 31).toordinal() for year in years), end]
        return [(last - first, year_length(last)) for first, last in pairwise(cuts)]

    def share(self, start: Day, end: Day) -> Exact:
        parts = self._parts(start, end)
        return sum(days * (365 * 366 // year) for days, year in parts), 365 * 366

    def shown(self, start: Day, end: Day) -> str:
        return f"({' + '.join(f'{days} / {year}' for days, year in self._parts(start, end))})"


class ActualIcma(DayCount):
    """Days over (the period's days × periods a year). The usual period sets the latter."""

    def __init__(self, dates: Sequence[Day]) -> None:
        super().__init__(dates)
        lengths = sorted(last - first for first, last in pairwise(dates))
        years = Fraction(lengths[len(lengths) // 2], 365)
        self.a_year = Fraction(nearest(1 / years)) if years <= 1 else Fraction(1, nearest(years))

    def share(self, start: Day, end: Day) -> Exact:
        times, years = self.a_year.as_integer_ratio()
        return (end - start) * years, self.period_days(start) * times

    def shown(self, start: Day, end: Day) -> str:
        return f"{end - start} / ({self.period_days(start)} × {self.a_year})"


USUAL = "act/365"
DAY_COUNTS: dict[str, type[DayCount]] = {
    USUAL: Actual365,
    "act/360": Actual360,
    "30/360": Thirty360,
    "30E/360": ThirtyE360,
    "act/act": ActualActual,
    "act/act_icma": ActualIcma,
}
