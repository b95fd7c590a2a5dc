"""Moscow Exchange's zero-coupon yield curve."""

from collections.abc import Mapping
from fractions import Fraction
from math import exp, expm1
from typing import NamedTuple

from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import invalid, out_of_range, unknown
from xlbond.calc.status import ASSUMED, Doubt
from xlbond.calc.units import Day, show_day, show_number
from xlbond.locale import say

_FRESH_DAYS = 5  # working days


def doubts_of_age(traded: Day, wanted: Day, calendar: Calendar) -> list[Doubt]:
    """Returns the doubt of a curve that stands for a much later day."""
    if traded >= wanted or len(calendar.between(traded + 1, wanted)) <= _FRESH_DAYS:
        return []
    why = say(
        "the last curve before {wanted} is of {traded}, and the issuer may have used another "
        "figure; if the rate is announced, add it as a `rate` row",
        wanted=show_day(wanted),
        traded=show_day(traded),
    )
    return [Doubt(ASSUMED, why)]


class Parameters(NamedTuple):
    """The exchange's parameters of one day's curve."""

    b1: float
    b2: float
    b3: float
    t1: float
    bumps: tuple[float, ...]  # G1 to G9

    def yield_at(self, years: float) -> float:
        """Returns the effective annual yield at a term, as a fraction: e^(G(t) / 10000) − 1."""
        x = years / self.t1
        points = self.b1 - (self.b2 + self.b3) * expm1(-x) / x - self.b3 * exp(-x)
        centre, width = 0.0, 0.6
        for height in self.bumps:
            points += height * exp(-(((years - centre) / width) ** 2))
            centre, width = centre + width, width * 1.6
        if abs(points) > 20_000:
            raise out_of_range(
                say("the curve's parameters give no plausible yield; check the table")
            )
        return expm1(points / 10_000)


class Curves(NamedTuple):
    """The curve by trading day, as parameters or as published yields by term.

    A table with no date column is kept under the key None.
    """

    days: Mapping[Day | None, Parameters | Mapping[Fraction, Fraction]]

    def day_before(self, day: Day, calendar: Calendar) -> Day:
        """Returns the last trading day before a day. The exchange sometimes trades on a day off."""
        return max([calendar.shift(day, -1), *(d for d in self.days if d and d < day)])

    def yield_at(self, years: Fraction, day: Day | None) -> Fraction:
        """Returns a day's effective annual yield at a term, as a fraction.

        `day` may be None if the table holds one curve. Published yields are never interpolated.
        """
        if not self.days:
            raise unknown(say("the curve table has no yields or parameters; add them"))
        if day is None:
            if len(self.days) > 1:
                raise invalid(say("the curve table holds several days; give the date"))
            (curve,) = self.days.values()
        elif day in self.days:
            curve = self.days[day]
        else:
            raise unknown(
                say("the curve table has no row dated {day}; add that day", day=show_day(day))
            )
        if isinstance(curve, Parameters):
            return Fraction(curve.yield_at(float(years)))
        if years not in curve:
            raise unknown(
                say(
                    "the table has no published yield for {years} years; add it, or pass the "
                    "curve's parameters",
                    years=show_number(years),
                )
            )
        return curve[years]
