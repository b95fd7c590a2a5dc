"""Russian working days."""

from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

from xlbond.calc import status
from xlbond.calc.errors import out_of_range
from xlbond.calc.units import FIRST_DAY, LAST_DAY, Day, show_day
from xlbond.locale import Message, argument_name, listed, say, say_count

LAST_DECREED_YEAR = 2027
_LAST_DECREED_DAY = date(LAST_DECREED_YEAR, 12, 31).toordinal()

# Days off that the holidays package lacks: the transfer of 8 March 2014, and the two of the 2020
# presidential non-working days on which no payments were made.
_ALSO_OFF = (date(2014, 3, 10), date(2020, 6, 24), date(2020, 7, 1))

# Labour Code, article 112: on a weekend, each of these frees the next working day.
_HOLIDAYS = ((2, 23), (3, 8), (5, 1), (5, 9), (6, 12), (11, 4))


def _days_of(year: int) -> list[date]:
    first, last = date(year, 1, 1).toordinal(), date(year, 12, 31).toordinal()
    return [date.fromordinal(day) for day in range(first, last + 1)]


def _decreed(year: int) -> set[Day]:
    import holidays  # slow to import, and most figures need no calendar

    russia = holidays.country_holidays("RU", years=year)
    days = _days_of(year)
    return {day.toordinal() for day in days if russia.is_working_day(day) and day not in _ALSO_OFF}


def _labour_code(year: int) -> set[Day]:
    working = {day.toordinal() for day in _days_of(year)[8:] if day.weekday() < 5}
    for month, number in _HOLIDAYS:
        holiday = date(year, month, number).toordinal()
        working.remove(min(day for day in working if day >= holiday))
    return working


@cache
def _working_days(year: int) -> frozenset[Day]:
    return frozenset(_decreed(year) if year <= LAST_DECREED_YEAR else _labour_code(year))


def is_provisional(day: Day) -> bool:
    """Tells whether the government has yet to fix the days off around this day."""
    return day > _LAST_DECREED_DAY


def marked_if_provisional(rule: Message, day: Day) -> Message:
    """Returns a deadline's rule, with "provisional" added if its day is so."""
    return listed((rule, status.PROVISIONAL), "; ") if is_provisional(day) else rule


def require_in_order(first: Day, last: Day) -> None:
    """Raises if a span ends before it starts."""
    if last < first:
        cause = say("it is before the first date, {first}; swap the dates", first=show_day(first))
        raise out_of_range(cause, argument_name("to"))


def add_months(day: Day, months: int) -> Day:
    """Returns the same day of a later month, or that month's last day if it is shorter."""
    from dateutil.relativedelta import relativedelta

    return (date.fromordinal(day) + relativedelta(months=months)).toordinal()


class Calendar(NamedTuple):
    """The production calendar, with a user's own days off and working days on top."""

    days_off: frozenset[Day] = frozenset()
    working_days: frozenset[Day] = frozenset()

    def is_working(self, day: Day) -> bool:
        """Tells whether a day is a working day. It raises outside the years 1991 to 2199."""
        if not FIRST_DAY <= day <= LAST_DAY:
            raise out_of_range(
                say("the calendar covers the years 1991 to 2199; use a date in them")
            )
        if day in self.working_days:
            return True
        return day not in self.days_off and day in _working_days(date.fromordinal(day).year)

    def roll(self, day: Day) -> Day:
        """Returns the day itself if it is a working day, or else the next one."""
        return _shifted(self, day - 1, 1)

    def shift(self, day: Day, working_days: int) -> Day:
        """Returns the day so many working days later, or earlier if the count is negative."""
        step = 1 if working_days > 0 else -1
        for _ in range(abs(working_days)):
            day += step
            while not self.is_working(day):
                day += step
        return day

    def between(self, first: Day, last: Day) -> list[Day]:
        """Returns the working days from `first` to `last`, both included."""
        return [day for day in range(first, last + 1) if self.is_working(day)]

    def through_days_off(self, day: Day) -> Day:
        """Returns the last of the days off that directly follow a day, or the day itself."""
        return self.shift(day, 1) - 1


# A daily floater asks this for every day of every period, and a portfolio for every payment.
_shifted = lru_cache(maxsize=2**15)(Calendar.shift)


class Lag(NamedTuple):
    """So many calendar or working days before something."""

    days: int
    unit: str = "calendar"

    def before(self, day: Day, calendar: Calendar) -> Day:
        """Returns the day that is this long before `day`."""
        return _shifted(calendar, day, -self.days) if self.unit == "working" else day - self.days

    def after(self, day: Day, calendar: Calendar) -> Day:
        """Returns the day that is this long after `day`."""
        return self._replace(days=-self.days).before(day, calendar)

    @property
    def length(self) -> Message:
        """Returns the length in words, such as "7 calendar days"."""
        if self.unit == "working":
            return working_days(self.days)
        return say_count("{n} calendar day", "{n} calendar days", self.days)


def working_days(count: int) -> Message:
    """Returns a count of working days in words."""
    return say_count("{n} working day", "{n} working days", count)
