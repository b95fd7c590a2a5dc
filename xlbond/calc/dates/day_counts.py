"""Day counts: the share of a year from a period's start to a day in it."""

from bisect import bisect_right
from calendar import isleap
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from itertools import pairwise

from xlbond.calc.dates.calendar import add_months
from xlbond.calc.units import Day, Exact, nearest

_MOVED = 7  # days by which a usual period may be longer or shorter than its neighbours


def year_length(day: Day) -> int:
    """Returns the days in the day's year: 365 or 366."""
    return 365 + isleap(date.fromordinal(day).year)


class DayCount:
    """A convention for the share of a year that a span of days makes."""

    counts_each_day = False  # so that a rate may change daily
    year: int | None = None  # its length, where the share is simply days over it

    def __init__(self, dates: Sequence[Day]) -> None:
        self.dates = dates  # the bond's start and coupon dates

    def share(self, start: Day, end: Day) -> Exact:
        """Returns the share of a year from a period's start to a day in it, as a ratio."""
        assert self.year is not None, "a count with no fixed year defines its own share"
        return end - start, self.year

    def shown(self, start: Day, end: Day) -> str:
        """Returns the share as the working writes it, such as "91 / 365"."""
        return "{} / {}".format(*self.share(start, end))

    def period_days(self, start: Day) -> int:
        """Returns the length in days of the period that starts on this day."""
        return self.dates[bisect_right(self.dates, start)] - start


class Actual365(DayCount):
    """Days over 365, in leap years too."""

    counts_each_day, year = True, 365


class Actual360(DayCount):
    """Days over 360."""

    counts_each_day, year = True, 360


class Thirty360(DayCount):
    """Months of 30 days. A closing 31st is the 30th only after an opening 30th or 31st."""

    def _closing(self, opening: int, day: int) -> int:
        return min(day, 30) if opening == 30 else day

    def share(self, start: Day, end: Day) -> Exact:
        """Returns (30 × the months between + the closing day − the opening day) / 360."""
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
        """Returns the sum, over calendar years, of the days in that year / its length."""
        parts = self._parts(start, end)
        return sum(days * (365 * 366 // year) for days, year in parts), 365 * 366

    def shown(self, start: Day, end: Day) -> str:
        """Returns each year's part, as a sum."""
        return f"({' + '.join(f'{days} / {year}' for days, year in self._parts(start, end))})"


def _usual_period(dates: Sequence[Day]) -> tuple[Day, Day]:
    """Returns the start and end of a period of the usual length. The outer two may be odd."""
    periods = list(pairwise(dates))
    if inner := sorted(periods[1:-1], key=lambda period: period[1] - period[0]):
        return inner[len(inner) // 2]
    for start, end in reversed(periods):
        if any(abs(add_months(start, months) - end) <= _MOVED for months in (1, 3, 6, 12)):
            return start, end
    return periods[-1]


class ActualIcma(DayCount):
    """Days over (the period's days × periods a year).

    A long first period, and a long or short last one, are cut into periods of the usual length.
    A short first period pays in full, as the exchange publishes for substitute bonds.
    """

    def __init__(self, dates: Sequence[Day]) -> None:
        super().__init__(dates)
        start, end = _usual_period(dates)
        self._days = end - start
        years = Fraction(self._days, 365)
        self.a_year = Fraction(nearest(1 / years)) if years <= 1 else Fraction(1, nearest(years))
        months = nearest(12 / self.a_year)
        self._months = months if abs(add_months(start, months) - end) <= 3 else None

    def _moved(self, day: Day, periods: int) -> Day:
        if self._months:
            return add_months(day, self._months * periods)
        return day + self._days * periods

    def usual_periods(self, start: Day) -> list[tuple[Day, Day]]:
        """Returns the periods of the usual length that cover the one which opens on `start`."""
        end = start + self.period_days(start)
        excess = end - start - self._days
        if start == self.dates[0] and excess > _MOVED:
            cuts = [end]
            while cuts[0] > start:
                cuts.insert(0, self._moved(end, -len(cuts)))
        elif start != self.dates[0] and end == self.dates[-1] and abs(excess) > _MOVED:
            cuts = [start]
            while cuts[-1] < end:
                cuts.append(self._moved(start, len(cuts)))
        else:
            cuts = [start, end]
        return list(pairwise(cuts))

    def _parts(self, start: Day, end: Day) -> list[Exact]:
        """Returns the days that fall in each usual period, with that period's length."""
        *earlier, (since, until) = [
            p for p in self.usual_periods(start) if p[0] < max(end, start + 1)
        ]
        parts = [(last - max(start, first), last - first) for first, last in earlier]
        return [*parts, (end - max(start, since), until - since)]

    def share(self, start: Day, end: Day) -> Exact:
        """Returns the sum, over usual periods, of the days in it / (its days × periods a year)."""
        periods = sum((Fraction(*part) for part in self._parts(start, end)), Fraction(0))
        return (periods / self.a_year).as_integer_ratio()

    def shown(self, start: Day, end: Day) -> str:
        """Returns each usual period's part, as a sum."""
        parts = [f"{days} / ({length} × {self.a_year})" for days, length in self._parts(start, end)]
        return parts[0] if len(parts) == 1 else f"({' + '.join(parts)})"


USUAL = "act/365"
DAY_COUNTS: dict[str, type[DayCount]] = {
    USUAL: Actual365,
    "act/360": Actual360,
    "30/360": Thirty360,
    "30E/360": ThirtyE360,
    "act/act": ActualActual,
    "act/act_icma": ActualIcma,
}
