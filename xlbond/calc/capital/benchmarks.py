"""Finds the benchmarks of a reset: R on its data date, and R0 at pricing."""

from fractions import Fraction
from math import isqrt
from typing import TypeAlias

from xlbond.calc.capital.ofz import Choice, Trading, references
from xlbond.calc.errors import invalid, out_of_range, unknown
from xlbond.calc.indices.curve import Curves, doubts_of_age
from xlbond.calc.indices.market import Market
from xlbond.calc.indices.series import projected
from xlbond.calc.status import ON_FORECAST
from xlbond.calc.terms import KeyRate, Terms
from xlbond.calc.units import ONE, Day, Rate, nearest, round_rate, show_day, show_rate
from xlbond.calc.working import Interpretation, Working
from xlbond.locale import Message, Numeral, Plain, say, term_name

Benchmark: TypeAlias = Rate | KeyRate | Curves | Trading

_R, _R0 = Plain("R"), Plain("R0")
_TERM = Fraction(5)  # years
_INTERPOLATED = Choice(bonds=2, least_years=3, most_years=7)
_AVERAGED = Choice(bonds=3, least_years=4, most_years=6)


def semiannual(effective: Fraction) -> Fraction:
    """Returns 2 × (√(1 + y) − 1), with the root taken to 40 decimals."""
    if effective <= -1:
        raise out_of_range(say("the yield is −100% or less; check the benchmarks"))
    return 2 * (Fraction(isqrt(int((1 + effective) * 10**80)), 10**40) - 1)


def show_share(rate: Fraction) -> Numeral:
    """Returns a fraction of one in per cent."""
    return show_rate(nearest(rate * ONE))


class Benchmarks:
    """Each benchmark is a fraction of one. Its source and its doubts go into the working."""

    def __init__(self, terms: Terms, market: Market, work: Working) -> None:
        self.terms, self.market, self.work = terms, market, work
        self.on_curve = terms.reset_formula == "curve_spread"

    def at_reset(self, benchmark: Benchmark, setting: Day, data: Day) -> Fraction | None:
        """Returns R, or None where the key rate takes its place."""
        if isinstance(benchmark, KeyRate):
            return None
        if isinstance(benchmark, int):
            return self._noted(_R, benchmark, say("as given"))
        if isinstance(benchmark, Curves):
            return self._from_curve(_R, benchmark, data)
        rate = self._from_ofz(_R, benchmark, setting, data)
        if rate is None:
            why = say("the table holds no eligible OFZ")
            self.work.add(say("source"), say("the key rate"), why)
        return rate

    def key_rate(self, benchmark: Benchmark, day: Day) -> Fraction:
        """Returns the key rate that stands for R on the setting date."""
        if isinstance(benchmark, KeyRate) and benchmark.by_hand is not None:
            return self._noted(_R, benchmark.by_hand, say("the key rate, as given"))
        series = projected(self.market.key_rate, self.terms.forecast)
        if day >= series.projected_from:
            self.work.doubt(ON_FORECAST)
        source = say("the key rate on {setting_day}", setting_day=show_day(day))
        return self._noted(_R, series.on(day), source)

    def at_pricing(self, benchmark: Benchmark) -> Fraction:
        """Returns R0."""
        if isinstance(benchmark, int):
            return self._noted(_R0, benchmark, say("as given"))
        if isinstance(benchmark, KeyRate):
            cause = say("R0 cannot be key_rate; give a rate or a table")
            raise invalid(cause, term_name("pricing_benchmark"))
        day = self.terms.pricing_date
        if day is None:
            cause = say("to find R0 in a table, add `pricing_date`, the day the first rate was set")
            raise invalid(cause)
        if isinstance(benchmark, Curves):
            return self._from_curve(_R0, benchmark, benchmark.day_before(day, self.market.calendar))
        if self.on_curve:
            cause = say("R0 of curve_spread comes from the curve; pass a curve table or a rate")
            raise invalid(cause)
        rate = self._from_ofz(_R0, benchmark, day, day)
        if rate is None:
            cause = say(
                "the table holds no eligible OFZ on {day}; give R0 as a rate", day=show_day(day)
            )
            raise unknown(cause)
        return rate

    def _noted(self, name: Plain, rate: Rate, source: Message) -> Fraction:
        self.work.add(name, show_rate(rate), source)
        return Fraction(rate, ONE)

    def _from_curve(self, name: Plain, curves: Curves, wanted: Day) -> Fraction:
        if not self.on_curve:
            cause = say("ofz_yield does not use the curve; pass an OFZ trading table or a rate")
            raise invalid(cause)
        day = self.market.curve_day(curves, wanted) or wanted
        self.work.doubt(*doubts_of_age(day, wanted, self.market.calendar))
        source = say("the 5-year zero-coupon yield on {day}", day=show_day(day))
        return self._noted(name, round_rate(nearest(curves.yield_at(_TERM, day) * ONE)), source)

    def _from_ofz(self, name: Plain, table: Trading, setting: Day, data: Day) -> Fraction | None:
        choice = _INTERPOLATED if self.on_curve else _AVERAGED
        bonds = references(table, choice, setting, data, self.market.calendar, self.work)
        if not bonds:
            return None
        yields = [Fraction(bond.effective_yield, ONE) for bond in bonds]
        method = say("the mean yield of the chosen OFZ on {data}", data=show_day(data))
        if self.on_curve:
            yields = [semiannual(rate) for rate in yields]
            method = say(
                "the nominal yield at 5 years of the chosen OFZ on {data}", data=show_day(data)
            )
            self.work.rely_on(Interpretation.NOMINAL_YIELD)
        rate = sum(yields, Fraction(0)) / len(yields)
        if self.on_curve and (span := bonds[-1].years - bonds[0].years):
            rate = yields[0] + (yields[1] - yields[0]) * (_TERM - bonds[0].years) / span
        self.work.add(name, show_share(rate), method)
        return rate
