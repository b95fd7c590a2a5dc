"""RUONIA, compounded."""

from fractions import Fraction
from itertools import pairwise

from xlbond.calc.coupons.floating import Fixing, Floating, wrong_day_count
from xlbond.calc.dates.day_counts import USUAL, year_length
from xlbond.calc.errors import invalid
from xlbond.calc.indices.series import RUONIA, has_ruonia
from xlbond.calc.terms import Terms
from xlbond.calc.units import (
    ONE,
    YEAR,
    Day,
    Exact,
    Kopecks,
    Rate,
    nearest,
    show_day,
    show_number,
    show_rate,
)
from xlbond.calc.working import Working
from xlbond.locale import NOTHING, Plain, say

_UNIT = 10_000 * 365 * 366


def _accrued_index(rate: Rate, first: Day, until: Day) -> int:
    """1 + rate × the years in [first, until), in parts of _UNIT. Fixings are whole basis points."""
    years = sum(365 * 366 // year_length(day) for day in range(first, until))
    return _UNIT + rate * 10_000 // ONE * years


class Compounded(Floating):
    """The growth of the RUONIA index over the lagged period, plus a simple spread."""

    def _growth(self, start: Day, end: Day) -> Fraction:
        first, last = self.observed(start), self.observed(end)
        if first == last:
            return Fraction(1)
        series = self.series
        fixings = series.steps(first, last - 1)
        if last > series.projected_from:
            ahead = range(max(series.projected_from, first - 30), last)
            forecast = [(d, series.on(d)) for d in ahead if has_ruonia(d, series.calendar)]
            fixings = sorted({*fixings, *forecast})
            fixings = fixings[sum(day <= first for day, _ in fixings) - 1 :]
        # The period may open between two fixings: the growth up to its first day is left out.
        numerator, denominator = _UNIT, _accrued_index(fixings[0][1], fixings[0][0], first)
        for (day, rate), (until, _) in pairwise([*fixings, (last, 0)]):
            numerator *= _accrued_index(rate, day, until)
            denominator *= _UNIT
        return Fraction(numerator, denominator)

    def _rate(self, start: Day, end: Day) -> Fraction:
        return (self._growth(start, end) - 1) * YEAR / (end - start) + self.spread

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        """Returns nominal × (I(end − lag) / I(start − lag) − 1 + spread × days / 365).

        I is the RUONIA index. The floor and the cap bound the rate of the whole span.
        """
        rate = self._rate(start, end)
        if (bound := self.terms.bounded(nearest(rate))) != nearest(rate):
            rate = Fraction(bound)
        return nominal * rate.numerator * (end - start), rate.denominator * YEAR

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        """Writes the index's growth, and the rate that it gives."""
        formula = say("nominal × (I(end − lag) / I(start − lag) − 1 + spread × days / 365)")
        self._introduce(formula, work)
        span = Plain(f"I({show_day(self.observed(end))}) / I({show_day(self.observed(start))})")
        work.add(say("index growth"), show_number(self._growth(start, end), most=12), span)
        rate = nearest(self._rate(start, end))
        unbounded = say("{rate} before the floor and the cap", rate=show_rate(rate))
        detail = unbounded if self.is_bounded else NOTHING
        work.add(say("rate"), show_rate(self.terms.bounded(rate)), detail)

    def projected(self, start: Day, end: Day) -> bool:
        """Tells whether the index compounds any fixing that is assumed."""
        return self.observed(end) > self.series.projected_from


def _check(terms: Terms) -> None:
    if terms.index != RUONIA:
        raise invalid(say("only RUONIA is compounded; change `fixing` or `index`"))
    if terms.day_count != USUAL:
        raise wrong_day_count(terms)


COMPOUNDED = Fixing(
    "compounded",
    "с капитализацией|капитализация",
    say("compounded fixing"),
    Compounded,
    is_in_advance=False,
    check=_check,
)
