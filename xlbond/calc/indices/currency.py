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

    def _holds_through(self, position: int) -> Day:
        """A rate is set on every working day, and takes effect the day after."""
        return self.calendar.roll(self.days[position])

    def row_on(self, day: Day) -> tuple[Day, Fraction]:
        """Returns the rate in force on a day, with the day it took effect. A stale one raises."""
        if self.code == ROUBLE:
            return day, Fraction(1)
        position = bisect_right(self.days, day) - 1
        if position < 0 or day > self._holds_through(position):
            cause = say(
                "the {code} rate on {day} is not stored; press Update rates, or add it to your "
                "table of rates (in a template, the Rates sheet)",
                code=self.code,
                day=show_day(day),
            )
            raise unknown(cause)
        return self.days[position], self.rates[position]

    def on(self, day: Day) -> Fraction:
        """Returns roubles for one unit on a day."""
        return self.row_on(day)[1]

    def on_or_last(self, day: Day) -> tuple[Fraction, bool]:
        """Returns the day's rate and False or, past all known days, the last rate and True."""
        if self.days and day > self._holds_through(-1):
            return self.rates[-1], True
        return self.on(day), False
