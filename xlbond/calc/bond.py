"""A bond: its periods, a day count, the coupon rules and the nominal's path, put together."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import starmap
from typing import TYPE_CHECKING, Any, NamedTuple

from xlbond.calc import consistency, doubts
from xlbond.calc.coupons.rule import Rule
from xlbond.calc.coupons.rule_selection import Rules
from xlbond.calc.dates.day_counts import DAY_COUNTS, USUAL
from xlbond.calc.dates.grid import coupon_dates
from xlbond.calc.errors import BondError, lacking_row, out_of_range
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.market import Market
from xlbond.calc.nominals import nominal_schedule
from xlbond.calc.nominals.schedule import NominalSchedule
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day, Exact, Kopecks, half_up, show_day, show_money, show_span
from xlbond.calc.working import Working
from xlbond.locale import NOTHING, Plain, say

if TYPE_CHECKING:
    from xlbond.calc.quote_check import QuoteCheck


class _EvenRun(NamedTuple):
    """Days of one period whose НКД is the same daily income × the days since its start."""

    since: Day
    until: Day  # the first day after the run
    start: Day
    daily: int  # in kopecks, over `per`
    per: int


class Period(NamedTuple):
    """A coupon period. It earns interest on the days in (start, end]."""

    number: int
    start: Day
    end: Day  # a call cuts the last period short
    coupon_rule: Rule
    accrual_rule: Rule
    nominals: NominalSchedule

    @property
    def nominal(self) -> Kopecks:
        """Returns the nominal on which the coupon is paid, in kopecks."""
        return self.nominals.at_ends((self.end,))[0]

    @property
    def is_empty(self) -> bool:
        """Tells whether the nominal is all repaid or written off. An unknown one is not."""
        return self.nominals.at_end_if_known(self.end) == 0


class Bond:
    """A bond's figures on one market. Terms that may hold a quote go through `checked_bond`."""

    def __init__(
        self, terms: Terms, market: Market, quote_check: "QuoteCheck | None" = None
    ) -> None:
        self.terms = terms
        self.market = market
        self.quote_check = quote_check
        self.memo: dict[object, tuple[object, Any]] = {}
        self.dates = coupon_dates(terms)
        consistency.check(terms, self.dates)
        self.start = terms.start
        self.last_period_end = terms.called or self.dates[-1]  # a perpetual has later periods too
        self.period_count = bisect_left(self.dates, self.last_period_end)
        self.day_count = DAY_COUNTS[terms.day_count](self.dates)
        self.nominals = nominal_schedule(terms, self.dates, market)
        self.loss_events = self.nominals.loss_events
        self.redemption_day = self.nominals.redemption_day
        self.is_perpetual = terms.is_perpetual
        self.rules = Rules(terms, self.dates, self.day_count, self.nominals, market, quote_check)
        self._even_run = _EvenRun(0, 0, 0, 0, 1)

    def is_redeemed_by(self, day: Day) -> bool:
        """Tells whether the bond has been redeemed on or before a day. A perpetual has not."""
        return self.redemption_day is not None and day >= self.redemption_day

    def is_gone_by(self, day: Day) -> bool:
        """Tells whether the bond is redeemed by a day, or all repaid or written off before that."""
        nominals = self.nominals
        return self.is_redeemed_by(day) or (not nominals.left[-1] and day >= nominals.days[-1])

    @property
    def is_in_default(self) -> bool:
        """Tells whether payments are in doubt. After a technical default they are not."""
        return self.terms.defaulted == "yes"

    @property
    def has_real_yield(self) -> bool:
        """Tells whether the yield is over inflation, and so not comparable with nominal ones."""
        return bool(self.terms.indexation)

    @cached_property
    def on_constant_nominal(self) -> "Bond":
        """Returns an OFZ-IN without its indexation, and without the amounts that include it."""
        accrual = "rate" if self.terms.accrual == "coupon" else self.terms.accrual
        terms = self.terms._replace(indexation=None, coupon=(), accrual=accrual)
        if not (terms.rate or terms.forecast):
            raise lacking_row(say("a real yield needs the coupon's rate"), say("add `rate`"))
        return Bond(terms, self.market, self.quote_check)

    @cached_property
    def without_forecast(self) -> "Bond":
        """Returns the bond for accounts and checks, which are never projected."""
        if self.terms.forecast is None:
            return self
        return Bond(self.terms._replace(forecast=None), self.market, self.quote_check)

    @cached_property
    def rivals(self) -> list["Bond"]:
        """Returns the bond under each other rule that fits the exchange's figures."""
        return list(doubts.rival_bonds(self))

    def unlisted_period_error(self) -> BondError:
        """Returns the error for a day after the last period that a perpetual's terms give."""
        missing = say(
            "the perpetual's periods are given only through {last_day}",
            last_day=show_day(self.last_period_end),
        )
        return lacking_row(missing, say("add later ones, with their rates"))

    def with_terms(self, **changes: object) -> "Bond":
        """Returns the same bond with some terms changed. Its quotes no longer check it."""
        quotes = self.terms.quote if self.terms.indexation else ()  # which still give its nominal
        return Bond(self.terms._replace(**{"quote": quotes, **changes}), self.market)  # type: ignore[arg-type]

    def period(self, number: int) -> Period:
        """Returns a period by its number, which counts from 1."""
        self._require_period(number)
        start, due = self.dates[number - 1 : number + 1]
        return Period(
            number, start, min(due, self.last_period_end), *self.rules.of(number), self.nominals
        )

    def periods(self) -> list[Period]:
        """Returns every period, through maturity or the call."""
        return [self.period(number) for number in range(1, self.period_count + 1)]

    def periods_ending(self, first: Day, last: Day) -> list[Period]:
        """Returns the periods that end in (first, last]."""
        return list(map(self.period, range(self._ended_by(first) + 1, self._ended_by(last) + 1)))

    def _ended_by(self, day: Day) -> int:
        if day >= self.last_period_end:
            return self.period_count
        return bisect_right(self.dates, day, lo=1) - 1

    def _require_period(self, number: int) -> None:
        if not 1 <= number <= self.period_count:
            if number > 0 and self.is_perpetual:
                raise self.unlisted_period_error()
            cause = say(
                "the bond has periods 1 to {count}; use one of them", count=self.period_count
            )
            raise out_of_range(cause, say("period {number}", number=number))

    def number_on(self, day: Day) -> int:
        """Returns the number of the period whose days, (start, end], include `day`."""
        if not self.start < day <= self.last_period_end:
            raise self._outside(day, self.start + 1)
        return bisect_left(self.dates, day)

    def first_after(self, day: Day, days: Iterable[Day]) -> Day | None:
        """Returns the earliest of some days that comes after `day` and within the bond's life."""
        return min((each for each in days if day < each <= self.last_period_end), default=None)

    def require_alive(self, day: Day) -> None:
        """Raises unless the day is from the start of placement to the last period's end."""
        if not self.start <= day <= self.last_period_end:
            raise self._outside(day, self.start)

    def _outside(self, day: Day, first: Day) -> BondError:
        if day > self.last_period_end and self.is_perpetual:
            return self.unlisted_period_error()
        return out_of_range(
            say(
                "the date is outside the bond's life; use one from {first} to {last_day}",
                first=show_day(first),
                last_day=show_day(self.last_period_end),
            ),
            show_day(day),
        )

    def nominal(self, day: Day) -> Kopecks:
        """Returns the nominal in kopecks after the day's payments. It is 0 on redemption."""
        self.require_alive(day)
        check = self.quote_check
        if check and check.wrong_nominal_from and day >= self.dates[check.wrong_nominal_from - 1]:
            raise check.error(check.wrong_nominal_from)
        return 0 if day == self.redemption_day else self.nominals.on(day)

    def accrued(self, day: Day, work: Working | None = None) -> Kopecks:
        """Returns НКД in kopecks: the interest on (the period's start, day], rounded half up.

        It is 0 on the placement date and on every coupon date.
        """
        return self.accruals((day,), work)[0]

    def accruals(self, days: Iterable[Day], work: Working | None = None) -> list[Kopecks]:
        """Returns НКД on each day, in kopecks. Days that earn alike share one daily income."""
        found = []
        since, until, start, daily, per = self._even_run
        for day in days:
            if not since <= day < until or work is not None:
                since, until, start, daily, per = self._even_run = self._run_around(day, work)
            earned = daily * (day - start)
            # This is half_up, written out: a call for each day makes a register a third slower.
            found.append((earned + per // 2) // per if earned >= 0 else half_up(earned, per))
        return found

    def _run_around(self, day: Day, work: Working | None) -> _EvenRun:
        self.require_alive(day)
        number = bisect_right(self.dates, day)
        start, run = self.dates[number - 1], (day, day + 1)
        if day == start:
            if work is not None:
                why = say("nothing is accrued on the placement date or a coupon date")
                work.add(say("days"), 0, why)
            return _EvenRun(*run, start, 0, 1)
        rule = self.rules.of(number).accrual
        since, until, nominal = self.nominals.around(day) if rule.needs_nominal else (0, day + 1, 1)
        # With no nominal left the answer is 0, even where the rate is not known.
        earned, per = exact = rule.interest(nominal, start, day) if nominal else (0, 1)
        if work is not None:
            self._explain(number, rule, nominal, day, exact, work)
            work.doubt(*doubts.of_accrued(self, day))
        if rule.is_even:
            run = (max(since, start + 1), min(until, self.dates[number], self.last_period_end + 1))
        return _EvenRun(*run, start, *Fraction(earned, per * (day - start)).as_integer_ratio())

    def coupon(self, number: int, work: Working | None = None) -> Kopecks:
        """Returns a period's coupon per bond, in kopecks, rounded once and half up."""
        return self.coupons(number, number, work)[0]

    def coupons(self, first: int, last: int, work: Working | None = None) -> list[Kopecks]:
        """Returns the coupons of periods `first` to `last`, in kopecks."""
        self._require_period(first)
        self._require_period(last)
        found: list[Kopecks] = []
        while first <= last:
            rule = self.rules.of(first).coupon
            after = min(self.rules.next_change(first), last + 1)
            dates = [
                *self.dates[first - 1 : after - 1],
                min(self.dates[after - 1], self.last_period_end),
            ]
            nominals = (
                self.nominals.at_ends(dates[1:]) if rule.needs_nominal else [1] * (after - first)
            )
            earning = len(nominals) - nominals.count(0)  # a nominal never comes back from 0
            exact = rule.interests(nominals[:earning], dates[: earning + 1]) if earning else []
            exact += [(0, 1)] * (len(nominals) - earning)
            if work is not None:
                self._explain(first, rule, nominals[0], dates[1], exact[0], work)
                work.doubt(*doubts.of_coupon(self, self.period(first)))
            found += starmap(half_up, exact)
            first = after
        return found

    def _explain(
        self, number: int, rule: Rule, nominal: Kopecks, day: Day, exact: Exact, work: Working
    ) -> None:
        period = self.period(number)
        work.add(say("period"), number, show_span(period.start, period.end))
        work.add(say("days"), day - period.start, show_span(period.start + 1, day))
        if self.terms.day_count != USUAL:
            work.add(say("day count"), Plain(self.terms.day_count))
        if self.terms.currency != ROUBLE:
            work.add(say("currency"), Plain(self.terms.currency), say("every amount is in it"))
        if rule.needs_nominal:
            self.nominals.explain(day, work)
            remark = NOTHING if nominal else say("nothing is left to earn interest")
            work.add(say("nominal"), nominal / 100, remark)
        if nominal:
            rule.explain(nominal, period.start, day, work)
        if warning := doubts.age_of_sheet(self, day):
            work.warn(warning)
        unrounded = show_money(Fraction(*exact))
        work.add(say("unrounded"), unrounded, say("rounded once, half up, to a kopeck"))
