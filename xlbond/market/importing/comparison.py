"""Compares a bond's past figures with those of its refreshed terms, and with the exchange's."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from xlbond.calc.bond import Bond, Period
from xlbond.calc.quote_check import check_quote
from xlbond.calc.terms import value_for
from xlbond.calc.units import Day, Kopecks
from xlbond.locale import Plain, Text, say
from xlbond.market.importing.candidates import Choice
from xlbond.market.importing.fixed import if_known
from xlbond.market.importing.floating import OF_THE_RULE
from xlbond.reading.services.bondization import Coupon

NKD, COUPON, NOMINAL = Plain("НКД"), say("the coupon"), say("the nominal")
_OF_EVERY_PERIOD = (*OF_THE_RULE, "accrual", "indexation", "nominal_on")


class Change(NamedTuple):
    """A figure that a bond had, and that its new terms do not give."""

    period: int
    day: Day
    what: Text
    old: Kopecks
    new: Kopecks | None  # None if there is no figure now


def _inputs(bond: Bond, number: int) -> object:
    """Returns all that a period's figures rest on, so that most periods need no comparing."""
    if number > bond.period_count:
        return None
    terms, period = bond.terms, bond.period(number)
    return (
        period[:3],
        [if_known(bond.nominal, day) for day in (period.start, period.end)],
        [value_for(rows, number) for rows in (terms.rate, terms.coupon, terms.spread)],
        [getattr(terms, label) for label in _OF_EVERY_PERIOD],
        bond.quote_check and number in bond.quote_check.blocked_periods,
    )


def _coupon_ending(bond: Bond) -> Callable[[Day], Kopecks]:
    return lambda day: bond.coupon(bond.number_on(day))


def _changes_in(period: Period, old: Bond, new: Bond, today: Day) -> Iterator[Change]:
    ends = [period.end] if period.end <= today else []
    figures = (
        (NKD, old.accrued, new.accrued, range(period.start + 1, min(period.end, today + 1))),
        (COUPON, _coupon_ending(old), _coupon_ending(new), ends),
        (NOMINAL, old.nominal, new.nominal, [period.start]),
    )
    for what, before, after, days in figures:
        for day in days:
            # A figure on another day's nominal is meant to give way to a nearer quote.
            had = None if old.nominals.stand_in(day) else if_known(before, day)
            if had is not None and had != if_known(after, day):
                yield Change(period.number, day, what, had, if_known(after, day))


def past_changes(old: Bond, new: Bond, today: Day) -> Iterator[Change]:
    """Yields each figure through today that changes or is lost. One that is gained is no change."""
    for period in old.periods():
        if period.start <= today and _inputs(old, period.number) != _inputs(new, period.number):
            yield from _changes_in(period, old, new, today)


def _is_contradicted(old: Bond, period: Period, row: Coupon) -> bool:
    rate, ours = old.terms.fixed_rate(period.number), if_known(old.coupon, period.number)
    if row.rate and rate is not None and not old.terms.index and row.rate != rate:
        return True
    return ours is not None and not row.is_odd and row.amount not in (None, ours)


def _first_other_period(old: Bond, new: Bond) -> int | None:
    """Returns the first period that has other dates or another nominal on the exchange."""
    for period in old.periods():
        if period.number > new.period_count or new.period(period.number)[:3] != period[:3]:
            return period.number
        ours, theirs = (if_known(each.nominal, period.start) for each in (old, new))
        if None not in (ours, theirs) and ours != theirs:
            return period.number
    return None


def contradicted_periods(old: Bond, choice: Choice) -> set[int]:
    """Returns the periods in which the exchange's own numbers differ from the bond's figures."""
    unblocked = old.with_terms()
    first = _first_other_period(unblocked, choice.bond) or old.period_count + 1
    found = {*range(first, old.period_count + 1), *range(1, choice.schedule.in_other_currency + 1)}
    # A floater's later rows may be placeholders or estimates.
    through = choice.evidence.today if old.terms.is_rule_inferred else old.last_period_end
    rows = {period.number: row for period, row in choice.rows.items() if period.start <= through}
    for period in unblocked.periods():
        if period.number in rows and _is_contradicted(unblocked, period, rows[period.number]):
            found.add(period.number)
    for quote in choice.quotes:
        if old.start <= quote.day <= old.last_period_end:
            check = check_quote(unblocked, quote)
            found.update(check.blocked_periods)
    return found
