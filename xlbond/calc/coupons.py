"""Coupon rules. Each gives the unrounded interest on the days in (start, end]."""

from bisect import bisect_right
from calendar import isleap
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby, pairwise, repeat
from math import gcd
from operator import sub

from xlbond.calc import status
from xlbond.calc.calendar import Lag
from xlbond.calc.errors import BondError
from xlbond.calc.series import INDEX_NAMES, Series, has_ruonia
from xlbond.calc.terms import Terms
from xlbond.calc.units import (
    BASIS_POINT,
    ONE,
    YEAR,
    Day,
    Exact,
    Kopecks,
    Rate,
    half_up,
    nearest,
    show_day,
    show_money,
    show_number,
    show_rate,
)
from xlbond.calc.working import Working
from xlbond.locale import NOTHING, Message, Plain, Text, listed, say, say_count


def year_length(day: Day) -> int:
    return 365 + isleap(date.fromordinal(day).year)


class Rule:
    __slots__ = ()

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        raise NotImplementedError

    def coupons(self, nominal: Kopecks, dates: Sequence[Day]) -> list[Kopecks]:
        """As many of the first periods' coupons as are quicker to find together than singly."""
        return []

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        raise NotImplementedError

    def projected(self, start: Day, end: Day) -> bool:
        """Whether the interest rests on the term `forecast`."""
        return False


class Unavailable(Rule):
    """Stands for a period whose rate cannot be given, and says why."""

    def __init__(self, error: BondError) -> None:
        self.reason = error.args

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        raise BondError(*self.reason)


_FIXED = say("fixed")


class Fixed(Rule):
    __slots__ = ("_per", "_share", "is_forecast", "rate", "source")

    def __init__(self, rate: Rate, source: Text = _FIXED, *, is_forecast: bool = False) -> None:
        self.rate = rate
        self.source = source
        self.is_forecast = is_forecast
        common = gcd(rate, YEAR)  # small integers divide several times faster
        self._share, self._per = rate // common, YEAR // common

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        return nominal * self._share * (end - start), self._per

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        work.add(say("rate"), show_rate(self.rate), self.source)
        days = end - start
        work.add(
            say("formula"),
            NOTHING,
            say(
                "nominal × rate × days / 365 = {nominal} × {rate} × {days} / 365",
                nominal=show_money(nominal),
                rate=show_rate(self.rate),
                days=days,
            ),
        )

    def projected(self, start: Day, end: Day) -> bool:
        return self.is_forecast


class Announced(Rule):
    """A whole period's coupon, given as an amount for the nominal it was announced on."""

    def __init__(self, amount: Kopecks, nominal: Kopecks) -> None:
        self.amount = amount
        self.nominal = nominal

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        return self.amount * nominal, self.nominal or 1

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        work.add(say("announced coupon"), self.amount / 100, say("from the term `coupon`"))


class ProRata(Rule):
    """The elapsed share of the rounded coupon, as OFZ accrue."""

    def __init__(self, coupon: Rule, period_end: Day) -> None:
        self.coupon = coupon
        self.period_end = period_end

    def _whole(self, nominal: Kopecks, start: Day) -> Kopecks:
        return half_up(*self.coupon.interest(nominal, start, self.period_end))

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        return self._whole(nominal, start) * (end - start), self.period_end - start

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        self.coupon.explain(nominal, start, self.period_end, work)
        whole = show_money(self._whole(nominal, start))
        elapsed, days = end - start, self.period_end - start
        work.add(
            say("accrual"),
            NOTHING,
            say(
                "rounded coupon × elapsed days / period days = {whole} × {elapsed} / {days}",
                whole=whole,
                elapsed=elapsed,
                days=days,
            ),
        )

    def projected(self, start: Day, end: Day) -> bool:
        return self.coupon.projected(start, self.period_end)


class Floating(Rule):
    """What the rules on an index share."""

    title: Message

    def __init__(self, terms: Terms, series: Series, spread: Rate) -> None:
        self.terms = terms
        self.series = series
        self.spread = spread
        self.lag = terms.lag or Lag(0)
        self.is_bounded = isinstance(terms.floor, int) or isinstance(terms.cap, int)

    def observed(self, day: Day) -> Day:
        return self.lag.before(day, self.series.calendar)

    def _introduce(self, formula: Message, work: Working) -> None:
        work.add(say("formula"), NOTHING, formula)
        work.add(
            say("index"),
            INDEX_NAMES[self.series.index],
            say("with a lag of {length}", length=self.lag.length),
        )
        work.add(say("spread"), show_rate(self.spread))
        for label, bound in ((say("floor"), self.terms.floor), (say("cap"), self.terms.cap)):
            if isinstance(bound, int):
                work.add(label, show_rate(bound), say("bounds index + spread"))


class Daily(Floating):
    """Each day earns the index of an earlier day, plus the spread."""

    title = say("daily fixing")

    def __init__(self, terms: Terms, series: Series, spread: Rate) -> None:
        super().__init__(terms, series, spread)
        common = gcd(spread, BASIS_POINT)  # as in Fixed
        self._point, self._spread, self._per = (
            BASIS_POINT // common,
            spread // common,
            YEAR // common,
        )
        self._lag = self.lag.days
        self.is_plain_sum = (
            self.lag.unit == "calendar"
            and terms.daily_rounding is None
            and terms.basis == "365"
            and not self.is_bounded
        )

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        if self.is_plain_sum:
            self.series.require(start + 1 - self._lag, end - self._lag)
            before, after = self.series.totals((start, end), self._lag)
            earned = (after - before) * self._point + (end - start) * self._spread
            return nominal * earned, self._per
        total = denominator = 0
        for _, days, index, year in self.runs(start, end):
            income, denominator = self._income(nominal, index, year)
            total += income * days
        return total, denominator

    def coupons(self, nominal: Kopecks, dates: Sequence[Day]) -> list[Kopecks]:
        series, lag = self.series, self._lag
        known = dates[: bisect_right(dates, series.confirmed + lag)]
        if not self.is_plain_sum or self.spread < 0 or len(known) < 2:
            return []
        if series.why_unknown(known[0] + 1 - lag, known[-1] - lag):
            return []
        # Each date ends one period and starts the next, so it is looked up once.
        totals = series.totals(known, lag)
        spans = zip(map(sub, totals[1:], totals), map(sub, known[1:], known), strict=True)
        point, spread, per, half = self._point, self._spread, self._per, self._per // 2
        # No income is negative, so this is `half_up`.
        return [(nominal * (total * point + days * spread) + half) // per for total, days in spans]

    def _income(self, nominal: Kopecks, index: Rate, year: int) -> Exact:
        """One day's income, over a denominator that is the same on every day."""
        earned = nominal * self.terms.bounded(index + self.spread)
        if self.terms.daily_rounding is None:
            return earned * (365 * 366 // year), YEAR * 366
        scale = 10**self.terms.daily_rounding
        return half_up(earned * scale, year * ONE * 100) * 100, scale

    def runs(self, start: Day, end: Day) -> Iterator[tuple[Day, int, Rate, int]]:
        """Stretches of like days: the first day, how many, the index and the year's length."""
        actual = self.terms.basis == "actual"
        observed = list(map(self.observed, range(start + 1, end + 1)))
        years = map(year_length, observed) if actual else repeat(365)
        first = start + 1
        for (index, year), run in groupby(zip(self.series.each(observed), years, strict=False)):
            count = len(list(run))
            yield first, count, index, year
            first += count

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        formula = say("sum over days of nominal × (index + spread) / 365")
        if self.terms.basis == "actual":
            formula = say(
                "sum over days of nominal × (index + spread) / days in the observed day's year"
            )
        self._introduce(formula, work)
        if self.terms.daily_rounding is not None:
            work.add(
                say("daily rounding"), self.terms.daily_rounding, say("decimals, before the sum")
            )
        for first, days, index, year in self.runs(start, end):
            last = first + days - 1
            rate = show_rate(self.terms.bounded(index + self.spread))
            income = show_money(Fraction(*self._income(nominal, index, year)) * days)
            earned = say_count(
                "{n} day at {rate} / {year} = {income}; index {index} from {day}",
                "{n} days at {rate} / {year} = {income}; index {index} from {day}",
                days,
                rate=rate,
                year=year,
                income=income,
                index=show_rate(index),
                day=show_day(self.observed(first)),
            )
            if self.projected(start, last):
                earned = listed((earned, status.PROJECTED))
            work.add(Plain(f"{show_day(first)} – {show_day(last)}"), rate, earned)

    def projected(self, start: Day, end: Day) -> bool:
        return self.observed(end) >= self.series.projected_from


class InAdvance(Floating):
    """One rate for the period, observed before it starts."""

    title = say("in-advance fixing")

    def _rate(self, start: Day) -> Rate:
        return self.terms.bounded(self.series.on(self.observed(start)) + self.spread)

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        return Fixed(self._rate(start)).interest(nominal, start, end)

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        self._introduce(say("one rate for the period, fixed in advance"), work)
        day = self.observed(start)
        source = say(
            "index {rate} on {day}, plus the spread",
            rate=show_rate(self.series.on(day)),
            day=show_day(day),
        )
        Fixed(self._rate(start), source).explain(nominal, start, end, work)

    def projected(self, start: Day, end: Day) -> bool:
        return self.observed(start) >= self.series.projected_from


class Compounded(Floating):
    """The growth of the RUONIA index over the lagged period, plus a simple spread."""

    title = say("compounded fixing")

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
        rate = self._rate(start, end)
        if (bound := self.terms.bounded(nearest(rate))) != nearest(rate):
            rate = Fraction(bound)
        return nominal * rate.numerator * (end - start), rate.denominator * YEAR

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        formula = say("nominal × (I(end − lag) / I(start − lag) − 1 + spread × days / 365)")
        self._introduce(formula, work)
        span = Plain(f"I({show_day(self.observed(end))}) / I({show_day(self.observed(start))})")
        work.add(say("index growth"), show_number(self._growth(start, end), most=12), span)
        rate = nearest(self._rate(start, end))
        detail = (
            say("{rate} before the floor and the cap", rate=show_rate(rate))
            if self.is_bounded
            else NOTHING
        )
        work.add(say("rate"), show_rate(self.terms.bounded(rate)), detail)

    def projected(self, start: Day, end: Day) -> bool:
        return self.observed(end) > self.series.projected_from


_UNIT = 10_000 * 365 * 366


def _accrued_index(rate: Rate, first: Day, until: Day) -> int:
    """1 + rate × the years in [first, until), in parts of _UNIT. Fixings are whole basis points."""
    years = sum(365 * 366 // year_length(day) for day in range(first, until))
    return _UNIT + rate * 10_000 // ONE * years


FIXINGS: dict[str, type[Floating]] = {
    "daily": Daily,
    "in_advance": InAdvance,
    "compounded": Compounded,
}
