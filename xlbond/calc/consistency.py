"""Refuses terms that are each readable but do not make a bond together."""

from collections.abc import Sequence

from xlbond.calc.coupons import FIXINGS
from xlbond.calc.dates.grid import MAX_PERIODS
from xlbond.calc.errors import invalid, out_of_range
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import GCURVE
from xlbond.calc.terms import Stepped, Terms, Unaccrued
from xlbond.calc.units import Day, show_day, show_money
from xlbond.locale import Word, in_text, say, term_name


def check(terms: Terms, dates: Sequence[Day]) -> None:
    """Raises the first contradiction among the terms. `dates` are the start and coupon dates."""
    count = len(dates) - 1
    _check_coupons(terms, count)
    if terms.index:
        _check_floater(terms)
    else:
        _refuse_floating_terms(terms)
    _check_fixing(terms)
    _check_nominal(terms, dates)
    _check_reset(terms, count)
    _check_bounds(terms)
    _check_dates(terms, dates)


def _check_coupons(terms: Terms, count: int) -> None:
    if not any((terms.rate, terms.index, terms.coupon, terms.forecast, terms.imported)):
        raise invalid(say("the term sheet lacks `rate` (or `index`, or `coupon`); add it"))
    _check_periods("rate", terms.rate, count, terms.reset_periods(count))
    if terms.forecast and len({since for _, since in terms.forecast}) < len(terms.forecast):
        cause = say("it is given twice, with different values; delete one")
        raise invalid(cause, term_name("forecast"))
    _check_periods("spread", terms.spread, count)
    _check_periods("coupon", terms.coupon, count)
    if isinstance(terms.accrual, Unaccrued):
        _check_periods("accrual", [Stepped(0, terms.accrual.first)], count)
    _check_periods("cancelled", [Stepped(0, *row[:2]) for row in terms.cancelled], count)
    if terms.call_period:
        _check_periods("call_period", [Stepped(0, *terms.call_period)], count)


def _check_dates(terms: Terms, dates: Sequence[Day]) -> None:
    for day, _ in terms.offer:
        _check_in_life("offer", day, dates)
    if len(dict(terms.offer)) < len(terms.offer):
        cause = say("two rows give different prices for one date; delete one")
        raise invalid(cause, term_name("offer"))
    if isinstance(terms.placement_end, int) and terms.placement_end != terms.start:
        _check_in_life("placement_end", terms.placement_end, dates)
    for day in filter(None, (row.day for row in terms.cancelled)):
        _check_in_life("cancelled", day, dates)
    for day in terms.call:
        _check_in_life("call", day, dates)
    for day in {quote.day for quote in terms.quote} - {terms.start}:
        _check_in_life("quote", day, dates)
    if terms.called:
        _check_in_life("called", terms.called, dates)


def _check_in_life(label: str, day: Day, dates: Sequence[Day]) -> None:
    if not dates[0] < day <= dates[-1]:
        raise out_of_range(
            say(
                "{day} is outside the bond's life; use a date after {start} and up to {last}",
                day=show_day(day),
                start=show_day(dates[0]),
                last=show_day(dates[-1]),
            ),
            term_name(label),
        )


def _check_periods(
    label: str, rows: Sequence[Stepped], count: int, resets: Sequence[int] = ()
) -> None:
    if not rows:
        return
    spans = []
    for _, first, last in rows:
        first = first or 1
        last = last or next((reset - 1 for reset in resets if reset > first), count)
        if max(first, last) > count:
            raise invalid(
                say(
                    "it names period {first}, but the bond has {count}; correct it",
                    first=max(first, last),
                    count=count,
                ),
                term_name(label),
            )
        if first > last:
            raise invalid(
                say("periods {first} to {last} run backwards; swap them", first=first, last=last),
                term_name(label),
            )
        spans.append((first, last))
    _refuse_overlaps(label, spans)


def _refuse_overlaps(label: str, spans: list[tuple[int, int]]) -> None:
    covered = 0
    for first, last in sorted(spans):
        if first <= covered:
            raise invalid(
                say(
                    "two rows cover period {first}; give each its own first and last period",
                    first=first,
                ),
                term_name(label),
            )
        covered = last


def _refuse_floating_terms(terms: Terms) -> None:
    if (
        terms.spread
        or terms.lag
        or terms.fixing != "daily"
        or terms.basis != "365"
        or terms.daily_rounding is not None
    ):
        raise invalid(
            say(
                "`spread`, `lag`, `fixing`, `basis` and `daily_rounding` describe a floater; "
                "add `index`, or delete them"
            )
        )


def _check_floater(terms: Terms) -> None:
    if terms.lag is None:
        raise invalid(say("a floater needs `lag`, the days between a rate and its use; add it"))
    if not terms.spread:
        raise invalid(say("a floater needs `spread`; add it, as 0% if there is none"))
    if terms.reset_period:
        raise invalid(say("a bond has either `index` or `reset_period`; delete one"))
    fixing = FIXINGS[terms.fixing]
    if terms.index == GCURVE and terms.tenor and not fixing.is_in_advance:
        raise invalid(say("a rate on the curve is fixed in advance; set `fixing` to in_advance"))
    if fixing.check:
        fixing.check(terms)


def _check_fixing(terms: Terms) -> None:
    if (terms.index == GCURVE) != bool(terms.tenor):
        raise invalid(say("`tenor` and `index` = gcurve go together; give both or neither"))
    own = FIXINGS[terms.fixing].own_terms
    for other in FIXINGS.values():
        for label in other.own_terms:
            if label not in own and terms.is_given(label):
                cause = say(
                    "{term} and `fixing` = {fixing} go together; delete it, or change `fixing`",
                    term=in_text(label),
                    fixing=Word.of(other.word, other.russian.partition("|")[0]),
                )
                raise invalid(cause)


def _check_nominal(terms: Terms, dates: Sequence[Day]) -> None:
    if terms.nominal % 1 and terms.currency == ROUBLE:
        cause = say(
            "{cell} is negative or splits a kopeck; give roubles and kopecks",
            cell=show_money(terms.nominal),
        )
        raise invalid(cause, term_name("nominal"))
    if terms.indexation and terms.currency != ROUBLE:
        raise invalid(say("only a rouble nominal follows Russian prices; check `currency`"))
    if terms.indexation or terms.nominal_on:
        _check_indexation(terms, dates)


def _check_indexation(terms: Terms, dates: Sequence[Day]) -> None:
    own = "indexation" if terms.indexation else "nominal_on"
    others = ["amortization", "amortization_share", "repayments_known_to", "writedown", "event"]
    for label in (*others, *(("nominal_on", "index", "reset_period") if terms.indexation else ())):
        if getattr(terms, label):
            cause = say("it cannot go with {other}; delete one of them", other=in_text(label))
            raise invalid(cause, term_name(own))
    found = {terms.start: terms.nominal}
    for day, nominal in terms.nominal_on:
        if day != terms.start:
            _check_in_life(own, day, dates)
        if found.setdefault(day, nominal) != nominal:
            cause = say("two rows are dated {day}; delete one", day=show_day(day))
            raise invalid(cause, term_name(own))


def _check_reset(terms: Terms, count: int) -> None:
    if terms.reset_period is None:
        of_a_reset = "reset_formula reset_every reset_spread reset_benchmark pricing_benchmark"
        if any(map(terms.is_given, of_a_reset.split())):
            raise invalid(say("the term sheet describes a reset but lacks `reset_period`; add it"))
    elif not 2 <= terms.reset_period <= count:
        raise invalid(
            say("it must be a period from 2 to {count}", count=count), term_name("reset_period")
        )
    elif not terms.reset_formula:
        raise invalid(say("a reset needs `reset_formula`; add curve_spread or ofz_yield"))
    elif not terms.reset_every and terms.reset_spread[1:]:
        raise invalid(say("one reset takes one `reset_spread`; add `reset_every`, or delete a row"))
    # A perpetual's step-up may lie beyond the periods that are given so far.
    _check_periods("reset_spread", terms.reset_spread, MAX_PERIODS if terms.is_perpetual else count)


def _check_bounds(terms: Terms) -> None:
    bounds = [bound for bound in (terms.floor, terms.cap) if isinstance(bound, int)]
    if bounds and not (terms.index or terms.reset_period):
        raise invalid(
            say(
                "`floor` and `cap` bound a floating or reset rate, and this bond has neither; "
                "delete them"
            )
        )
    if bounds and bounds[0] > bounds[-1]:
        raise invalid(say("`floor` is above `cap`; correct one of them"))
