"""The Bank of Russia's rates of currencies."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction

from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import unknown
from xlbond.calc.units import Day, show_day
from xlbond.locale import say

ROUBLE = "RUB"


class Currency:
    """Roubles for one unit, by the day each rate takes effect."""

    def __init__(self, code: str, rows: Sequence[tuple[Day, Fraction]], calendar: Calendar) -> None:
        self.code, self.calendar = code, calendar
        self.days = [day for day, _ in rows]
        self.rates = [rate for _, rate in rows]

    def _holds_through(self, place: int) -> Day:
        """A rate is set on every working day, and takes effect the day after."""
        return self.calendar.roll(self.days[place])

    def row_on(self, day: Day) -> tuple[Day, Fraction]:
        if self.code == ROUBLE:
            return day, Fraction(1)
        place = bisect_right(self.days, day) - 1
        if place < 0 or day > self._holds_through(place):
            raise unknown(
                say(
                    "the {code} rate on {day} is not stored; press Update rates (or run `xlbond "
                    "update --index {code}`), "
                    "or pass it in `rates`",
                    code=self.code,
                    day=show_day(day),
                )
            )
        return self.days[place], self.rates[place]

    def on(self, day: Day) -> Fraction:
        return self.row_on(day)[1]

    def on_or_last(self, day: Day) -> tuple[Fraction, bool]:
        """The day's rate or, after all that are known, the last; and whether it is that one."""
        if self.days and day > self._holds_through(-1):
            return self.rates[-1], True
        return self.on(day), False
