"""Chooses each period's rules from the terms.

Those of subordinated bonds are imported late, since most first calls need none of them.
"""

from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from xlbond.calc.coupons import FIXINGS
from xlbond.calc.coupons.announced import Announced
from xlbond.calc.coupons.fixed import Fixed
from xlbond.calc.coupons.no_accrual import NoAccrual
from xlbond.calc.coupons.pro_rata import ProRata
from xlbond.calc.coupons.rule import Rule, Unavailable
from xlbond.calc.dates.day_counts import DayCount
from xlbond.calc.errors import BondError, RateNotSet, lacking_row
from xlbond.calc.indices.market import Market
from xlbond.calc.indices.series import Shift, assumed_on, projected
from xlbond.calc.nominals.schedule import NominalSchedule
from xlbond.calc.terms import Terms, Unaccrued, value_for
from xlbond.calc.units import Day, Kopecks, Rate, half_up
from xlbond.calc.working import Interpretation
from xlbond.locale import say

if TYPE_CHECKING:
    from xlbond.calc.quote_check import QuoteCheck


class PeriodRules(NamedTuple):
    """The rules for a period's coupon and for its НКД."""

    coupon: Rule
    accrual: Rule


class Rules:
    """Periods under the same rules make a stretch. Most bonds are one stretch."""

    def __init__(
        self,
        terms: Terms,
        dates: Sequence[Day],
        day_count: DayCount,
        nominals: NominalSchedule,
        market: Market,
        quote_check: "QuoteCheck | None",
    ) -> None:
        self.terms, self.dates, self.day_count = terms, dates, day_count
        self.nominals, self.market, self.quote_check = nominals, market, quote_check
        self._firsts = self._stretch_starts()
        self._chosen: dict[int, PeriodRules] = {}

    def _may_change_each_period(self) -> bool:
        terms = self.terms
        is_path = any(since for _, since in terms.forecast or ())
        is_blocked = self.quote_check and self.quote_check.blocked_periods
        has_events = self.nominals.loss_events.events
        has_own_rows = terms.coupon or terms.cancelled or terms.accrual != "rate"
        return any((is_path, is_blocked, has_events, has_own_rows, terms.called))

    def _stretch_starts(self) -> Sequence[int]:
        """Returns the periods at which a stretch starts, and the number after the last period."""
        after = len(self.dates)
        if self._may_change_each_period():
            return range(1, after + 1)
        firsts = {1, after, *self.terms.reset_periods(after - 1)}
        for _, first, last in self.terms.rate + self.terms.spread:
            firsts |= {first or 1, last + 1 if last else 1}
        return sorted(firsts)

    def next_change(self, number: int) -> int:
        """Returns the first later period that may have other rules."""
        return self._firsts[bisect_right(self._firsts, number)]

    def of(self, number: int) -> PeriodRules:
        """Returns the rules for a period's coupon and for its НКД."""
        stretch = self.next_change(number)
        if stretch in self._chosen:
            return self._chosen[stretch]
        found = self._unless_blocked(number, self._choose(number))
        if not isinstance(found.coupon, Unavailable):  # whose error names its own period
            self._chosen[stretch] = found
        return found

    def _unless_blocked(self, number: int, rules: PeriodRules) -> PeriodRules:
        """A period that the exchange's quote contradicts has no figures."""
        check = self.quote_check
        if check is None or number not in check.blocked_periods:
            return rules
        blocked = Unavailable(check.error(number))
        if check.wrong_nominal_from and number >= check.wrong_nominal_from:
            # НКД that is never accrued is 0 on any nominal.
            stays_zero = isinstance(rules.accrual, NoAccrual)
            return PeriodRules(blocked, rules.accrual if stays_zero else blocked)
        # A coupon that the exchange has published stands, however it accrued.
        return PeriodRules(rules.coupon if rules.coupon.is_announced else blocked, blocked)

    def _choose(self, number: int) -> PeriodRules:
        terms, loss_events = self.terms, self.nominals.loss_events
        start, due = self.dates[number - 1], self.dates[number]
        end = min(due, loss_events.last_period_end)
        coupon = accrual = self._formula(number)
        amount = value_for(terms.coupon, number)
        if amount is not None:
            coupon = self._announced(amount, number, end, coupon)
            is_assumed = not terms.index and accrual.projected(start, end)
            if isinstance(accrual, Unavailable) or is_assumed:
                accrual = ProRata(coupon, due, Interpretation.ANNOUNCED_NKD)
        if terms.accrual == "coupon":
            accrual = ProRata(coupon, due)
        coupon = coupon if end == due else accrual
        if isinstance(terms.accrual, Unaccrued) and number >= terms.accrual.first:
            accrual = NoAccrual()
        return self._unless_unpaid(number, end, coupon, accrual)

    def _unless_unpaid(self, number: int, end: Day, coupon: Rule, accrual: Rule) -> PeriodRules:
        """The issuer may refuse a coupon, and a loss event freezes it."""
        if refusal := self.terms.refusal_of(number):
            from xlbond.calc.capital.cancelled import Cancelled

            return PeriodRules(Cancelled(refusal.day), Cancelled(refusal.day, accrual))
        if self.nominals.loss_events.events:
            from xlbond.calc.capital.frozen import under_freeze

            coupon = under_freeze(coupon, self.nominals.loss_events, number, end)
        return PeriodRules(coupon, accrual)

    def _announced(self, amount: Kopecks, number: int, end: Day, formula: Rule) -> Announced:
        """Returns a coupon given as an amount, which write-downs since its announcement shrink."""
        nominal = self.nominals.at_end_if_known(end)
        if nominal is None or not self.nominals.losses:
            return Announced(amount, nominal)
        with suppress(BondError):
            if half_up(*formula.interest(nominal, self.dates[number - 1], end)) == amount:
                return Announced(amount, nominal)  # the bond's rate shows it to be reduced already
        since = self.dates[self._first_with_same_coupon(number) - 1]
        return Announced(amount, nominal, self.nominals.written_down_between(since, end))

    def _first_with_same_coupon(self, number: int) -> int:
        """Returns the first period of the run that announces one amount, or one rate a day."""
        amount = value_for(self.terms.coupon, number) or 0
        days = self.dates[number] - self.dates[number - 1]
        for earlier in range(number - 1, 0, -1):
            other = value_for(self.terms.coupon, earlier)
            other_days = self.dates[earlier] - self.dates[earlier - 1]
            if other is None:
                return earlier + 1
            # Each amount is within half a kopeck of its exact value.
            is_same_rate = 2 * abs(other * days - amount * other_days) <= days + other_days
            if other != amount and not is_same_rate:
                return earlier + 1
        return 1

    def _formula(self, number: int) -> Rule:
        terms = self.terms
        rate = terms.fixed_rate(number)
        if rate is not None:
            return Fixed(rate, self.day_count)
        if terms.index:
            return self._floating(terms.index, number)
        if rule := self._after_reset(number):
            return rule
        rate = self._forecast_rate(number)
        if rate is None:
            cure = say("add a `rate` or `coupon` row, or a rate as `forecast`")
            place = say("period {number}", number=number)
            return Unavailable(lacking_row(say("its rate is not set"), cure, place, RateNotSet))
        return Fixed(
            terms.bounded(rate), self.day_count, say("from the term `forecast`"), is_forecast=True
        )

    def _after_reset(self, number: int) -> Rule | None:
        if not self.terms.reset_covering(number):
            return None
        from xlbond.calc.capital.reset import Reset
        from xlbond.calc.coupons.after_reset import after_reset

        return after_reset(Reset(self.terms, self.dates, self.market, number), self.day_count)

    def _forecast_rate(self, number: int) -> Rate | None:
        """Returns what `forecast` assumes for a fixed rate that is not set."""
        assumed = assumed_on(self.terms.forecast or (), self.dates[number - 1])
        if assumed is None or isinstance(assumed, int):
            return assumed
        last = self._last_rate(number)
        if isinstance(assumed, Shift) and last is not None:
            return assumed.applied_to(last)
        return last

    def _last_rate(self, number: int) -> Rate | None:
        """The latest rate set before a period, unless an announced coupon has come since."""
        for earlier in range(number - 1, 0, -1):
            rate = self.terms.fixed_rate(earlier)
            if rate is not None or value_for(self.terms.coupon, earlier) is not None:
                return rate
            is_reset = earlier == self.terms.reset_covering(earlier)
            if is_reset and isinstance(rule := self._after_reset(earlier), Fixed):
                return rule.rate
        return None

    def _floating(self, index: str, number: int) -> Rule:
        spread = value_for(self.terms.spread, number)
        if spread is None:
            missing, cure = say("its spread is not set"), say("add a `spread` row for it")
            place = say("period {number}", number=number)
            return Unavailable(lacking_row(missing, cure, place, RateNotSet))
        series = projected(self.market.series(index, self.terms.tenor), self.terms.forecast)
        return FIXINGS[self.terms.fixing].rule(self.terms, series, spread, self.day_count)
