"""The consumer price index that OFZ-IN follow."""

from calendar import monthrange
from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from xlbond.calc.dates.calendar import add_months
from xlbond.calc.errors import unknown
from xlbond.calc.units import Day, nearest
from xlbond.locale import Plain, say


def five_decimals(value: Fraction) -> Fraction:
    """Returns the value rounded half up to five decimals."""
    return Fraction(nearest(value * 10**5), 10**5)


def show_month(day: Day) -> Plain:
    """Returns a day's month as 11.2025."""
    return Plain(f"{date.fromordinal(day):%m.%Y}")


def levels_behind(levels: Mapping[Day, Fraction], day: Day) -> list[tuple[Day, Fraction]]:
    """Returns the price levels of four and three months before a day, with their months.

    The first day of a month needs only the earlier one.
    """
    into = date.fromordinal(day).day - 1
    months = [add_months(day - into, -back) for back in ((4, 3) if into else (4,))]
    for month in months:
        if month not in levels:
            cause = say(
                "the price level (CPI) of {month} is not stored; press Rates from a file, or add "
                "it to your table of rates (in a template, the Rates sheet)",
                month=show_month(month),
            )
            raise unknown(cause)
    return [(month, levels[month]) for month in months]


def price_index(levels: Mapping[Day, Fraction], day: Day) -> Fraction:
    """Returns L(M−4) + (L(M−3) − L(M−4)) × (day − 1) / days in M, to five decimals.

    L is a month's price level, and M is the day's month.
    """
    found, when = levels_behind(levels, day), date.fromordinal(day)
    earlier, later = found[0][1], found[-1][1]
    elapsed = Fraction(when.day - 1, monthrange(when.year, when.month)[1])
    return five_decimals(earlier + (later - earlier) * elapsed)
