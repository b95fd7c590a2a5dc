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
    return Fraction(nearest(value * 10**5), 10**5)


def show_month(day: Day) -> Plain:
    return Plain(f"{date.fromordinal(day):%m.%Y}")


def levels_behind(levels: Mapping[Day, Fraction], day: Day) -> list[tuple[Day, Fraction]]:
    """The months four and three before a day's, with their levels. The 1st needs only one."""
    into = date.fromordinal(day).day - 1
    months = [add_months(day - into, -back) for back in ((4, 3) if into else (4,))]
    for month in months:
        if month not in levels:
            raise unknown(
                say(
                    "the price level of {month} is not stored; press Rates from a file (or run "
                    "`xlbond update --from FILE "
                    "--index cpi_level`), or pass it in `rates`",
                    month=show_month(month),
                )
            )
    return [(month, levels[month]) for month in months]


def price_index(levels: Mapping[Day, Fraction], day: Day) -> Fraction:
    found, when = levels_behind(levels, day), date.fromordinal(day)
    earlier, later = found[0][1], found[-1][1]
    elapsed = Fraction(when.day - 1, monthrange(when.year, when.month)[1])
    return five_decimals(earlier + (later - earlier) * elapsed)
