"""Terms resolved into periods, and the coupon, НКД and nominal that follow."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc import consistency, status
from xlbond.calc.coupons import FIXINGS, Announced, Fixed, ProRata, Rule, Unavailable
from xlbond.calc.errors import NA, BondError, invalid, out_of_range, unknown
from xlbond.calc.grid import coupon_dates
from xlbond.calc.nominal import Ledger
from xlbond.calc.reset import AfterReset, Reset, over_the_cap
from xlbond.calc.series import Market, projected
from xlbond.calc.story import Episode, Story
from xlbond.calc.terms import Terms, value_for
from xlbond.calc.units import Day, Kopecks, half_up, show_day, show_money, show_span
from xlbond.calc.working import Reading, Working
from xlbond.locale import NOTHING, say


class Period(NamedTuple):
    number: int
    start: Day
    end: Day  # a call cuts the last period short
    nominal: Kopecks  # what the coupon is paid on
    coupon_rule: Rule
    accrual_rule: Rule


class Bond:
    def __init__(self, terms: Terms, market: Market) -> None:
        self.terms = terms
        self.market = market
        self.dates = coupon_dates(terms)
        consistency.check(terms, self.dates)
        self.start = terms.start
        self.last_day = terms.called or self.dates[-1]
        self.count = bisect_left(self.dates, self.last_day)
        self.story = Story(terms, self.last_day, market.calendar)
        self.ledger = Ledger(terms, self.dates, self.story)
        # Resolved on first use: one НКД figure needs one period.
        self._periods: dict[int, Period] = {}
        self._floating: dict[int, Rule] = {}
        self._coupons: dict[int, Kopecks] = {}
        self._first_nominal = terms.nominal
        self._only_rule = self._rule_for_life()

    def _rule_for_life(self) -> Rule | None:
        """Most bonds have one rule and one nominal throughout, and need no period resolved."""
        terms = self.terms
        rows = terms.rate + terms.spread
        if len(rows) != 1 or len(self.ledger.days) > 1 or terms.accrual != "rate":
            return None
        if terms.coupon or terms.called or terms.reset_period or terms.event:
            return None
        _, first, last = rows[0]
        return self._formula(1) if first in (None, 1) and last in (None, self.count) else None

    def but(self, **changes: object) -> "Bond":
        """The same bond with some terms changed."""
        return Bond(self.terms._replace(**changes), self.market)  # type: ignore[arg-type]

    def period(self, number: int) -> Period:
        period = self._periods.get(number)
        if period is None:
            if not 1 <= number <= self.count:
                cause = say("the bond has periods 1 to {count}; use one of them", count=self.count)
                raise out_of_range(cause, say("period {number}", number=number))
            period = self._periods[number] = self._resolve(number)
        return period

    def periods(self) -> list[Period]:
        return [self.period(number) for number in range(1, self.count + 1)]

    def number_on(self, day: Day) -> int:
        """The period whose days, (start, end], include `day`."""
        if not self.start < day <= self.last_day:
            raise self._outside(day, self.start + 1)
        return bisect_left(self.dates, day)

    def require_alive(self, day: Day) -> None:
        if not self.start <= day <= self.last_day:
            raise self._outside(day, self.start)

    def _outside(self, day: Day, first: Day) -> BondError:
        return out_of_range(
            say(
                "the date is outside the bond's life; use one from {first} to {last_day}",
                first=show_day(first),
                last_day=show_day(self.last_day),
            ),
            show_day(day),
        )

    def nominal(self, day: Day) -> Kopecks:
        """The nominal outstanding once the day's payments are made."""
        self.require_alive(day)
        self.story.require_settled(day)
        return 0 if day == self.last_day else self.ledger.on(day)

    def principal(self, period: Period) -> Kopecks:
        if period.end == self.last_day:
            return period.nominal
        return self.ledger.repaid.get(period.end, 0)

    def accrued(self, day: Day, work: Working | None = None) -> Kopecks:
        if not self.start <= day <= self.last_day:
            raise self._outside(day, self.start)
        number = bisect_right(self.dates, day)
        start = self.dates[number - 1]
        if day == start:
            if work is not None:
                work.add(
                    say("days"), 0, say("nothing is accrued on the placement date or a coupon date")
                )
            return 0
        if self._only_rule and work is None:
            numerator, denominator = self._only_rule.interest(self._first_nominal, start, day)
            return half_up(numerator, denominator)
        self.story.require_settled(day)
        if work is not None and self.story.pending and self.story.pending.day <= day:
            work.rely_on(Reading.PENDING)
        period = self._periods.get(number) or self.period(number)
        nominal = self.ledger.on(day) if self.ledger.losses else period.nominal
        return self.interest(period, period.accrual_rule, nominal, day, work)

    def coupon(self, number: int, work: Working | None = None) -> Kopecks:
        if work is not None or number not in self._coupons:
            self._coupons[number] = self._coupon(self.period(number), work)
        return self._coupons[number]

    def coupons_at_once(self) -> Mapping[int, Kopecks]:
        """By period, those coupons that take no work one by one."""
        if self._only_rule and not self._coupons:
            first = self._only_rule.coupons(self._first_nominal, self.dates)
            self._coupons = dict(enumerate(first, 1))
        return self._coupons

    def _coupon(self, period: Period, work: Working | None) -> Kopecks:
        if period.nominal and (freeze := self.freeze_on(period)):
            assert freeze.day is not None
            cancelled = self.terms.frozen_coupon == "cancelled"
            if work is not None:
                why = say(
                    "it falls due in the freeze before the write-down of {day}",
                    day=show_day(freeze.day),
                )
                work.add(
                    say("frozen coupon"), status.CANCELLED if cancelled else status.DEFERRED, why
                )
                if not cancelled:
                    work.rely_on(Reading.DEFERRED_COUPON)
            if cancelled:
                return 0
        elif work is not None and any(
            e.event and e.writedown and e.day == period.end == self.last_day < e.writedown.day
            for e in self.story.episodes
        ):
            work.rely_on(Reading.LAST_COUPON)
        return self.interest(period, period.coupon_rule, period.nominal, period.end, work)

    def freeze_on(self, period: Period) -> Episode | None:
        """The write-down in whose payment freeze a period ends, if any."""
        freeze = self.story.freeze_over(period.end)
        if freeze and not freeze.day:
            raise self.story.withheld()
        if freeze and not self.terms.frozen_coupon:
            raise invalid(
                say(
                    "coupon {number} falls due between the event and the write-down; add "
                    "`frozen_coupon`: cancelled or deferred",
                    number=period.number,
                )
            )
        return freeze

    def interest(
        self, period: Period, rule: Rule, nominal: Kopecks, day: Day, work: Working | None = None
    ) -> Kopecks:
        """Rounded interest from the start of a period through `day`."""
        # With no nominal left the answer is 0, even where the rate is not known.
        numerator, denominator = rule.interest(nominal, period.start, day) if nominal else (0, 1)
        if work is not None:
            work.add(say("period"), period.number, show_span(period.start, period.end))
            work.add(say("days"), day - period.start, show_span(period.start + 1, day))
            work.add(
                say("nominal"),
                nominal / 100,
                NOTHING if nominal else say("nothing is left to earn interest"),
            )
            if nominal:
                self._explain_rule(period, rule, nominal, day, work)
            unrounded = show_money(Fraction(numerator, denominator))
            work.add(say("unrounded"), unrounded, say("rounded once, half up, to a kopeck"))
        return half_up(numerator, denominator)

    def _explain_rule(
        self, period: Period, rule: Rule, nominal: Kopecks, day: Day, work: Working
    ) -> None:
        rule.explain(nominal, period.start, day, work)
        if isinstance(rule, ProRata) and self.terms.accrual == "rate":
            work.rely_on(Reading.ANNOUNCED_NKD)
        if isinstance(rule, Fixed) and (warning := over_the_cap(self.terms, rule.rate)):
            work.warn(warning)
        if rule.projected(period.start, day):
            work.rely_on_forecast()

    def _resolve(self, number: int) -> Period:
        terms, ledger = self.terms, self.ledger
        start, due = self.dates[number - 1], self.dates[number]
        end = min(due, self.last_day)
        freeze = self.story.freeze_over(end)
        paid = (freeze and freeze.day) or end
        nominal = ledger.on(paid) + ledger.repaid.get(paid, 0)
        coupon = accrual = self._formula(number)
        amount = value_for(terms.coupon, number) if terms.coupon else None
        if amount is not None:
            coupon = Announced(amount, nominal)
            if not terms.index and (
                isinstance(accrual, Unavailable) or accrual.projected(start, end)
            ):
                accrual = ProRata(coupon, due)
        if terms.accrual == "coupon":
            accrual = ProRata(coupon, due)
        return Period(number, start, end, nominal, coupon if end == due else accrual, accrual)

    def _formula(self, number: int) -> Rule:
        terms = self.terms
        after_reset = bool(terms.reset_period and number >= terms.reset_period)
        rate = terms.fixed_rate(number)
        if rate is not None:
            return Fixed(rate)
        if terms.index:
            return self._floating_rule(terms.index, number)
        if after_reset and (terms.reset_benchmark is not None or terms.forecast is None):
            try:
                return AfterReset(Reset(terms, self.dates, self.market))
            except BondError as error:
                if error.code != NA or terms.forecast is None or terms.needed_index:
                    return Unavailable(error)
        rate = self._last_rate(number) if terms.forecast == "last" else terms.forecast
        if rate is None:
            cause = say(
                "its rate is not set; add a `rate` or `coupon` row, or a rate as `forecast`"
            )
            return Unavailable(unknown(cause, say("period {number}", number=number)))
        return Fixed(terms.bounded(rate), say("from the term `forecast`"), is_forecast=True)

    def _last_rate(self, number: int) -> int | None:
        """The latest rate set before a period, unless an announced coupon has come since."""
        for earlier in range(number - 1, 0, -1):
            rate = self.terms.fixed_rate(earlier)
            if rate is not None or value_for(self.terms.coupon, earlier) is not None:
                return rate
        return None

    def _floating_rule(self, index: str, number: int) -> Rule:
        spread = value_for(self.terms.spread, number)
        if spread is None:
            cause = say("its spread is not set; add a `spread` row for it")
            return Unavailable(unknown(cause, say("period {number}", number=number)))
        if spread not in self._floating:
            series = self.market.series(index)
            if self.terms.forecast is not None:
                series = projected(series, self.terms.forecast)
            self._floating[spread] = FIXINGS[self.terms.fixing](self.terms, series, spread)
        return self._floating[spread]
