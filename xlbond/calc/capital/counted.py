"""How much of a subordinated bond counts as capital, and what it costs to keep past a call."""

from bisect import bisect_left
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.capital.calls import call_days
from xlbond.calc.dates.calendar import add_months
from xlbond.calc.errors import invalid, out_of_range
from xlbond.calc.journal.movements import of_one_bond
from xlbond.calc.units import Day, Kopecks, nearest, show_day, show_money, show_span
from xlbond.calc.working import Interpretation, Working
from xlbond.locale import say

_QUARTERS = 20  # over which Tier 2 capital runs off


def _quarter_starts(bond: Bond) -> list[Day] | None:
    """Returns the last day with so many full quarters left, from 20 down. None if all counts."""
    terms = bond.terms
    if terms.tier is None and not (terms.reset_period or terms.maturity == "none"):
        raise invalid(say("only a subordinated bond is capital; add its `tier`"))
    if terms.tier == "at1" or terms.maturity == "none":
        return None
    return [add_months(bond.dates[-1], -3 * left) for left in range(_QUARTERS, 0, -1)]


def _quarters_left(starts: list[Day] | None, day: Day) -> int:
    return _QUARTERS - bisect_left(starts or [], day)


def _counted(bond: Bond, starts: list[Day] | None, day: Day) -> Fraction:
    is_included = bond.terms.tier != "senior" and day >= (bond.terms.capital_date or 0)
    return Fraction(bond.nominal(day) * _quarters_left(starts, day), _QUARTERS) * is_included


def capital(bond: Bond, day: Day, work: Working | None = None) -> Kopecks:
    """Returns what one bond counts for: all its nominal, but less in Tier 2's last five years."""
    starts = _quarter_starts(bond)
    if work is not None:
        work.add(say("nominal"), bond.nominal(day) / 100)
        if starts:
            work.add(say("full quarters left"), _quarters_left(starts, day), say("of the last 20"))
            work.rely_on(Interpretation.CAPITAL)
    return nearest(_counted(bond, starts, day))


class Keeping(NamedTuple):
    """One bond from a call that is not made, to maturity or to a perpetual's next call."""

    until: Day
    capital_years: Fraction  # the capital counted on each day, in kopecks, over 365


def keeping(bond: Bond, call: Day) -> Keeping:
    bond.require_alive(call)
    until = (bond.is_perpetual and bond.first_after(call, call_days(bond))) or bond.last_period_end
    starts = _quarter_starts(bond)
    years = sum((_counted(bond, starts, day) for day in range(call, until)), Fraction(0)) / 365
    if not years:
        cause = say("no capital is counted after this date; use an earlier one")
        raise out_of_range(cause, show_day(call))
    return Keeping(until, years)


def cost_of_keeping(bond: Bond, call: Day, work: Working | None = None) -> Fraction:
    """Returns the interest for each rouble-year of capital: the break-even rate."""
    until, years = keeping(bond, call)
    interest = of_one_bond(bond, call, until)
    if work is not None:
        work.add(say("coupons"), interest.income / 100, show_span(call, until))
        work.add(say("rouble-years of capital"), show_money(years))
        work.doubt(*interest.doubts)
    return interest.income / years
