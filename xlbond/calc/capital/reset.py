"""The coupon rate of a subordinated bond after its reset."""

from collections.abc import Sequence
from fractions import Fraction

from xlbond.calc.capital.benchmarks import Benchmark, Benchmarks, semiannual, show_share
from xlbond.calc.dates.calendar import marked_if_provisional
from xlbond.calc.errors import NA, RateNotSet, invalid, out_of_range
from xlbond.calc.indices.market import Market
from xlbond.calc.status import ASSUMED, Doubt
from xlbond.calc.terms import Terms, value_for
from xlbond.calc.units import ONE, Day, Rate, nearest, show_day, show_rate
from xlbond.calc.working import Interpretation, Working
from xlbond.locale import Message, Plain, Text, argument_name, say, say_count

LATEST = "latest"  # as if no R were given, but before the data date it is the last stored curve's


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
        self.on_curve = terms.reset_formula == "curve_spread"
        days, data_days = terms.reset_days, terms.reset_data_days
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
        """Returns the new annual rate, with the reset's dates and then its steps in the working."""
        if work is None:
            return self.calculate(benchmark, pricing, Working())
        self._explain_dates(work)
        return self.calculate(benchmark, pricing, work)

    def calculate(
        self, benchmark: Benchmark | str | None, pricing: Benchmark | None, work: Working
    ) -> Rate:
        """Returns the new annual rate, rounded and held between the floor and the cap.

        On the curve it is R + t, and on OFZ yields 2 × (√(1 + R + t) − 1). Benchmarks given here
        win over those in the terms.
        """
        given = None if isinstance(benchmark, str) else benchmark
        announced = self.terms.fixed_rate(self.period)
        if announced is not None and given is None and pricing is None:
            work.add(say("announced rate"), show_rate(announced), say("from the term `rate`"))
            return announced
        curve_day = None
        if given is None:
            given, curve_day = self._own_benchmark(work, or_latest=benchmark == LATEST)
        return self._settle(self._unrounded(given, curve_day, pricing, work), work)

    def _own_benchmark(self, work: Working, *, or_latest: bool) -> tuple[Benchmark, Day | None]:
        """Returns R from the terms, which serve the first reset, or else from the stored curve.

        The day is that of the last curve, if it stands in for one that is yet to come.
        """
        terms, curves = self.terms, self.market.curves
        if terms.reset_benchmark is not None and self.period == terms.reset_period:
            return terms.reset_benchmark, None
        if self.on_curve and self.market.curve_day(curves, self.data_day):
            return curves, None
        last = max(filter(None, curves.days), default=self.data_day)
        if self.on_curve and or_latest and last < self.data_day:
            why = say(
                "R is to be taken on {wanted}; this is the rate on the last stored curve, of {day}",
                wanted=show_day(self.data_day),
                day=show_day(last),
            )
            work.doubt(Doubt(ASSUMED, why))
            return curves, last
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

    def _spread(self, pricing: Benchmark | None, find: Benchmarks) -> tuple[Fraction, Text]:
        """Returns t and its source: the terms, or else the first rate's excess over R0."""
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
            return Fraction(stated, ONE), say("t, from the term `reset_spread`")
        assert pricing is not None
        return self._over_first_rate(pricing, find)

    def _over_first_rate(self, pricing: Benchmark, find: Benchmarks) -> tuple[Fraction, Text]:
        first = self.terms.fixed_rate(1)
        if first is None:
            raise invalid(
                say("the reset needs the first coupon's rate; add a `rate` row for period 1")
            )
        find.work.add(Plain("C1"), show_rate(first), say("the first coupon's rate"))
        c1, r0 = Fraction(first, ONE), find.at_pricing(pricing)
        if self.on_curve:
            return c1 - r0, Plain("t = C1 − R0")
        return (1 + c1 / 2) ** 2 - 1 - r0, Plain("t = ((1 + C1/2)² − 1) − R0")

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

    def _unrounded(
        self, benchmark: Benchmark, curve_day: Day | None, pricing: Benchmark | None, work: Working
    ) -> Fraction:
        find = Benchmarks(self.terms, self.market, work)
        spread, source = self._spread(pricing, find)
        found = find.at_reset(benchmark, self.setting_day, curve_day or self.data_day)
        r = find.key_rate(benchmark, self.setting_day) if found is None else found
        work.add(say("spread"), show_share(spread), source)
        if self.on_curve or found is None:
            formula = Plain("R + t") if self.on_curve else say("key rate + t")
            work.formula(formula)
            return r + spread
        work.formula(Plain("2 × (√(1 + R + t) − 1)"))
        work.rely_on(Interpretation.M_IS_T)
        return semiannual(r + spread)

    def _settle(self, exact: Fraction, work: Working) -> Rate:
        terms = self.terms
        work.add(say("unrounded"), show_share(exact))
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
