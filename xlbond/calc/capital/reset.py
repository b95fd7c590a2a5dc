"""The coupon rate of a subordinated bond after its reset."""

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt
from typing import NamedTuple, TypeAlias

from xlbond.calc.capital.ofz import Choice, Trading, references
from xlbond.calc.dates.calendar import marked_if_provisional
from xlbond.calc.errors import NA, RateNotSet, invalid, out_of_range, unknown
from xlbond.calc.indices.curve import Curves, doubts_of_age
from xlbond.calc.indices.market import Market
from xlbond.calc.indices.series import projected
from xlbond.calc.status import ASSUMED, ON_FORECAST, Doubt
from xlbond.calc.terms import KeyRate, Terms, value_for
from xlbond.calc.units import ONE, Day, Rate, nearest, round_rate, show_day, show_rate
from xlbond.calc.working import Interpretation, Working
from xlbond.locale import (
    NOTHING,
    Message,
    Numeral,
    Plain,
    Text,
    argument_name,
    say,
    say_count,
    term_name,
)

LATEST = "latest"  # as if no R were given, but before the data date it is the last stored curve's
Benchmark: TypeAlias = Rate | KeyRate | Curves | Trading

_R, _R0 = Plain("R"), Plain("R0")
_TERM = Fraction(5)  # years
_INTERPOLATED = Choice(bonds=2, least_years=3, most_years=7)
_AVERAGED = Choice(bonds=3, least_years=4, most_years=6)


class _Latest(NamedTuple):
    """The last stored curve, in place of one that is yet to come."""

    day: Day


class _Spread(NamedTuple):
    value: Fraction
    source: Text


def _semiannual(effective: Fraction) -> Fraction:
    """2 × (√(1 + y) − 1), with the root taken to 40 decimals."""
    if effective <= -1:
        raise out_of_range(say("the yield is −100% or less; check the benchmarks"))
    return 2 * (Fraction(isqrt(int((1 + effective) * 10**80)), 10**40) - 1)


def _show(rate: Fraction) -> Numeral:
    return show_rate(nearest(rate * ONE))


def over_the_cap(terms: Terms, rate: Rate) -> Message | None:
    """Returns a warning if a given rate is above the cap, and otherwise None."""
    if not isinstance(terms.cap, int) or rate <= terms.cap:
        return None
    return say(
        "the rate of {rate} is above the cap of {cap}; it stands as given",
        rate=show_rate(rate),
        cap=show_rate(terms.cap),
    )


class Reset:
    """The reset that sets a period's rate, or else the bond's first: its dates and its new rate."""

    def __init__(
        self, terms: Terms, dates: Sequence[Day], market: Market, period: int | None = None
    ) -> None:
        if terms.reset_period is None:
            raise invalid(say("this bond has no reset; add `reset_period` and `reset_formula`"))
        self.terms = terms
        self.market = market
        first = terms.reset_covering(period or terms.reset_period)
        if first is None:
            cause = say(
                "the first reset is from period {first}; use that or a later one",
                first=terms.reset_period,
            )
            raise out_of_range(cause, argument_name("period"))
        self.period, self.first_day = first, dates[first - 1]
        self.doubts: list[Doubt] = []  # of the last rate found
        self.on_curve = terms.reset_formula == "curve_spread"
        days, data_days = terms.reset_days, terms.reset_data_days
        self.is_projected = False  # whether the last rate found rests on an assumed key rate
        self.days = (7 if self.on_curve else 5) if days is None else days
        self.data_days = self.days + self.on_curve if data_days is None else data_days

    @property
    def setting_day(self) -> Day:
        """Returns the day on which the new rate is set."""
        return self.market.calendar.shift(self.first_day, -self.days)

    @property
    def data_day(self) -> Day:
        """Returns the day whose market data the new rate takes."""
        return self.market.calendar.shift(self.first_day, -self.data_days)

    def rate(
        self,
        benchmark: Benchmark | str | None = None,
        pricing: Benchmark | None = None,
        work: Working | None = None,
    ) -> Rate:
        """Returns the new annual rate, rounded and held between the floor and the cap.

        On the curve it is R + t, and on OFZ yields 2 × (√(1 + R + t) − 1). Benchmarks given here
        win over those in the terms.
        """
        if work is None:
            work = Working()
        else:
            self._explain_dates(work)
        given = None if isinstance(benchmark, str) else benchmark
        announced = self.terms.fixed_rate(self.period)
        if announced is not None and given is None and pricing is None:
            work.add(say("announced rate"), show_rate(announced), say("from the term `rate`"))
            return announced
        self.doubts = []
        at_reset = self._own_benchmark(or_latest=benchmark == LATEST) if given is None else given
        spread = self._spread(pricing, work)
        rate = self._settle(self._apply(spread, at_reset, work), work)
        work.doubt(*self.doubts)
        return rate

    def _own_benchmark(self, *, or_latest: bool) -> Benchmark | _Latest:
        """Returns R from the terms, which serve the first reset, or else from the stored curve."""
        terms, curves = self.terms, self.market.curves
        if terms.reset_benchmark is not None and self.period == terms.reset_period:
            return terms.reset_benchmark
        if self.on_curve and self.market.curve_day(curves, self.data_day):
            return curves
        last = max(filter(None, curves.days), default=self.data_day)
        if self.on_curve and or_latest and last < self.data_day:
            why = say(
                "R is to be taken on {wanted}; this is the rate on the last stored curve, of {day}",
                wanted=show_day(self.data_day),
                day=show_day(last),
            )
            self.doubts.append(Doubt(ASSUMED, why))
            return _Latest(last)
        raise RateNotSet(NA, self._why_not_set())

    def _why_not_set(self) -> Message:
        if self.period == self.terms.reset_period and not self.terms.reset_spread:
            return say(
                "the rate from period {period} is not set; give the benchmark R "
                "(`reset_benchmark`) and R0 (`pricing_benchmark`), or the announced `rate`",
                period=self.period,
            )
        return say(
            "the rate from period {period} is not set; it needs the benchmark R of {day}, or the "
            "announced `rate`",
            period=self.period,
            day=show_day(self.data_day),
        )

    def _spread(self, pricing: Benchmark | None, work: Working) -> _Spread:
        """Returns t: as the terms state it, or else the first rate's excess over R0."""
        terms = self.terms
        stated = value_for(terms.reset_spread, self.period)
        pricing = terms.pricing_benchmark if pricing is None else pricing
        if pricing is None and self.on_curve and terms.pricing_date and self.market.curves.days:
            pricing = self.market.curves
        if pricing is None and stated is None:
            raise invalid(
                say("the reset needs R0, the benchmark at pricing; give `pricing_benchmark`")
            )
        if terms.cap is None:
            raise invalid(
                say("the reset needs `cap`, the highest rate allowed; give a rate or none")
            )
        if stated is not None:
            return _Spread(Fraction(stated, ONE), say("t, from the term `reset_spread`"))
        assert pricing is not None
        return self._over_first_rate(pricing, work)

    def _over_first_rate(self, pricing: Benchmark, work: Working) -> _Spread:
        first = self.terms.fixed_rate(1)
        if first is None:
            raise invalid(
                say("the reset needs the first coupon's rate; add a `rate` row for period 1")
            )
        work.add(Plain("C1"), show_rate(first), say("the first coupon's rate"))
        c1, r0 = Fraction(first, ONE), self._at_pricing(pricing, work)
        if self.on_curve:
            return _Spread(c1 - r0, Plain("t = C1 − R0"))
        return _Spread((1 + c1 / 2) ** 2 - 1 - r0, Plain("t = ((1 + C1/2)² − 1) − R0"))

    def _explain_dates(self, work: Working) -> None:
        work.add(
            say("new rate from"),
            show_day(self.first_day),
            say("period {period}", period=self.period),
        )
        for what, day, count in (
            (say("setting date"), self.setting_day, self.days),
            (say("data date"), self.data_day, self.data_days),
        ):
            before = say_count("{n} working day before", "{n} working days before", count)
            work.add(what, show_day(day), marked_if_provisional(before, self.first_day))

    def _apply(self, found: _Spread, benchmark: Benchmark | _Latest, work: Working) -> Fraction:
        r, (spread, source) = self._at_reset(benchmark, work), found
        on_key_rate = r is None
        if r is None:
            r = Fraction(self._key_rate(benchmark, work), ONE)
        work.add(say("spread"), _show(spread), source)
        if self.on_curve:
            work.add(say("formula"), NOTHING, Plain("R + t"))
            return r + spread
        if on_key_rate:
            work.add(say("formula"), NOTHING, say("key rate + t"))
            return r + spread
        work.add(say("formula"), NOTHING, Plain("2 × (√(1 + R + t) − 1)"))
        work.rely_on(Interpretation.M_IS_T)
        return _semiannual(r + spread)

    def _key_rate(self, benchmark: Benchmark | _Latest, work: Working) -> Rate:
        if isinstance(benchmark, KeyRate) and benchmark.by_hand is not None:
            work.add(_R, show_rate(benchmark.by_hand), say("the key rate, as given"))
            return benchmark.by_hand
        series, day = self.market.key_rate, self.setting_day
        if self.terms.forecast is not None:
            series = projected(series, self.terms.forecast)
        rate, self.is_projected = series.on(day), day >= series.projected_from
        work.add(
            _R, show_rate(rate), say("the key rate on {setting_day}", setting_day=show_day(day))
        )
        if self.is_projected:
            work.doubt(ON_FORECAST)
        return rate

    def _settle(self, exact: Fraction, work: Working) -> Rate:
        terms = self.terms
        work.add(say("unrounded"), _show(exact))
        if terms.rate_decimals == "none":
            rate = nearest(exact * ONE)
        else:
            step = ONE // 10 ** (terms.rate_decimals + 2)
            rate = nearest(exact * ONE / step) * step
            work.rely_on(Interpretation.RESET_ROUNDING)
        work.add(say("before the cap"), show_rate(rate))
        work.add(say("cap"), show_rate(terms.cap) if isinstance(terms.cap, int) else say("none"))
        if isinstance(terms.floor, int):
            work.add(say("floor"), show_rate(terms.floor))
        rate = terms.bounded(rate)
        if rate < 0:
            raise out_of_range(
                say("the new rate would be {rate}; check R and R0", rate=show_rate(rate))
            )
        work.add(say("after the cap"), show_rate(rate))
        return rate

    def _at_reset(self, benchmark: Benchmark | _Latest, work: Working) -> Fraction | None:
        """R, or None where the key rate takes its place."""
        if isinstance(benchmark, KeyRate):
            return None
        if isinstance(benchmark, int):
            work.add(_R, show_rate(benchmark), say("as given"))
            return Fraction(benchmark, ONE)
        if isinstance(benchmark, _Latest):
            return self._from_curve(_R, self.market.curves, benchmark.day, work)
        if isinstance(benchmark, Curves):
            return self._from_curve(_R, benchmark, self.data_day, work)
        rate = self._from_ofz(_R, benchmark, self.setting_day, self.data_day, work)
        if rate is None:
            work.add(say("source"), say("the key rate"), say("the table holds no eligible OFZ"))
        return rate

    def _at_pricing(self, benchmark: Benchmark, work: Working) -> Fraction:
        if isinstance(benchmark, int):
            work.add(_R0, show_rate(benchmark), say("as given"))
            return Fraction(benchmark, ONE)
        if isinstance(benchmark, KeyRate):
            raise invalid(
                say("R0 cannot be key_rate; give a rate or a table"), term_name("pricing_benchmark")
            )
        day = self.terms.pricing_date
        if day is None:
            raise invalid(
                say("to find R0 in a table, add `pricing_date`, the day the first rate was set")
            )
        if isinstance(benchmark, Curves):
            # The exchange sometimes trades on a day off, which then is the last trading day.
            traded = [d for d in benchmark.days if d is not None and d < day]
            last = max([self.market.calendar.shift(day, -1), *traded])
            return self._from_curve(_R0, benchmark, last, work)
        if self.on_curve:
            raise invalid(
                say("R0 of curve_spread comes from the curve; pass a curve table or a rate")
            )
        rate = self._from_ofz(_R0, benchmark, day, day, work)
        if rate is None:
            raise unknown(
                say(
                    "the table holds no eligible OFZ on {day}; give R0 as a rate", day=show_day(day)
                )
            )
        return rate

    def _from_curve(self, name: Plain, curves: Curves, day: Day, work: Working) -> Fraction:
        if not self.on_curve:
            raise invalid(
                say("ofz_yield does not use the curve; pass an OFZ trading table or a rate")
            )
        wanted, day = day, self.market.curve_day(curves, day) or day
        self.doubts += doubts_of_age(day, wanted, self.market.calendar)
        rate = round_rate(nearest(curves.yield_at(_TERM, day) * ONE))
        work.add(
            name, show_rate(rate), say("the 5-year zero-coupon yield on {day}", day=show_day(day))
        )
        return Fraction(rate, ONE)

    def _from_ofz(
        self, name: Plain, table: Trading, setting: Day, data: Day, work: Working
    ) -> Fraction | None:
        choice = _INTERPOLATED if self.on_curve else _AVERAGED
        bonds = references(table, choice, setting, data, self.market.calendar, work)
        if not bonds:
            return None
        yields = [Fraction(bond.effective_yield, ONE) for bond in bonds]
        method = say("the mean yield of the chosen OFZ on {data}", data=show_day(data))
        if self.on_curve:
            yields = [_semiannual(rate) for rate in yields]
            method = say(
                "the nominal yield at 5 years of the chosen OFZ on {data}", data=show_day(data)
            )
            work.rely_on(Interpretation.NOMINAL_YIELD)
        rate = sum(yields, Fraction(0)) / len(yields)
        if self.on_curve and (span := bonds[-1].years - bonds[0].years):
            rate = yields[0] + (yields[1] - yields[0]) * (_TERM - bonds[0].years) / span
        work.add(name, _show(rate), method)
        return rate
