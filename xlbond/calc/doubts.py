"""What keeps a figure from being known. Every status comes from here."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from xlbond.calc.coupons.floating import Floating
from xlbond.calc.coupons.pro_rata import ProRata
from xlbond.calc.coupons.rule import Rule
from xlbond.calc.errors import BondError
from xlbond.calc.status import ASSUMED, IN_DEFAULT, ON_FORECAST, Doubt
from xlbond.calc.terms import (
    FROM_DOCUMENT,
    FROM_FEW_FIGURES,
    FROM_FIGURES,
    Stepped,
    Unaccrued,
    value_for,
)
from xlbond.calc.units import Day, Kopecks, show_day, show_money
from xlbond.locale import Message, say, say_count

if TYPE_CHECKING:
    from xlbond.calc.bond import Bond, Period

FRESH_DAYS = 31  # for which imported terms need no warning of their age
DEFAULTS = {
    "yes": say("The exchange records a default on this bond. Payments shown are those promised."),
    "technical": say("The exchange records a technical default on this bond: a payment came late."),
}


def of_nominal(bond: "Bond", day: Day) -> Iterator[Doubt]:
    """Yields the doubts of the nominal that is left after a day's payments."""
    yield from _of_repayments(bond, day)
    if day != bond.redemption_day:
        yield from _of_indexation(bond, day)


def of_principal(bond: "Bond", end: Day) -> Iterator[Doubt]:
    """Yields the doubts of what is repaid at a period's end."""
    yield from _of_repayments(bond, end)
    if end == bond.redemption_day:
        yield from _of_indexation(bond, end)


def _of_indexation(bond: "Bond", day: Day) -> Iterator[Doubt]:
    if other_day := bond.nominals.stand_in(day):
        why = say(
            "the price levels for this date are not stored, so the nominal is taken as it was on "
            "{day}, {nominal}; Update rates brings the exchange's latest",
            day=show_day(other_day),
            nominal=show_money(bond.nominals.on(other_day)),
        )
        yield Doubt(ASSUMED, why)


def _of_repayments(bond: "Bond", day: Day) -> Iterator[Doubt]:
    if bond.is_in_default:
        yield Doubt(IN_DEFAULT, DEFAULTS["yes"])
    yield from bond.nominals.doubts(day)
    since = bond.terms.repayments_assumed_after
    if since and (bond.first_after(since, bond.dates) or day + 1) <= day:
        why = say(
            "this bond repays as its loans are repaid, so its repayments after {day} may differ "
            "from those listed",
            day=show_day(since),
        )
        yield Doubt(ASSUMED, why)


def of_coupon(bond: "Bond", period: "Period") -> Iterator[Doubt]:
    """Yields the doubts of a coupon that has a figure. A published one has none of its own."""
    rule = period.coupon_rule
    if period.is_empty:
        return
    yield from _of_repayments(bond, period.start)
    if not rule.is_announced:
        yield from _of_indexation(bond, period.end)
    yield from rule.doubts(period.start, period.end)
    if rule.projected(period.start, period.end):
        yield ON_FORECAST
    elif _follows_an_index(rule) and bond.terms.is_rule_inferred:
        published = value_for(bond.terms.published_coupon, period.number)
        if bond.coupon(period.number) != published:
            yield from _of_inferred_rule(
                bond, period.start, lambda each: each.coupon(period.number)
            )


def of_accrued(bond: "Bond", day: Day) -> Iterator[Doubt]:
    """Yields the doubts of НКД that has a figure. That of a coupon date is 0 under any rule."""
    if day in bond.dates:
        return
    period = bond.period(bond.number_on(day))
    yield from of_nominal(bond, day)
    yield from period.accrual_rule.doubts(period.start, day)
    rule = period.accrual_rule.in_force(day)
    if rule is None:
        return
    if rule.projected(period.start, day):
        yield ON_FORECAST
    elif _is_quoted(bond, day) or bond.terms.rule_source == FROM_DOCUMENT:
        return
    elif bond.terms.is_rule_inferred:
        yield from _of_inferred_accrual(bond, rule, day)
    elif bond.terms.rival_day_count:
        yield from _of_inferred_rule(bond, day, lambda each: each.accrued(day))


def _of_inferred_accrual(bond: "Bond", rule: Rule, day: Day) -> Iterator[Doubt]:
    if _follows_an_index(rule):
        yield from _of_inferred_rule(bond, day, lambda each: each.accrued(day))
    elif isinstance(bond.terms.accrual, Unaccrued):
        return
    elif isinstance(rule, ProRata) or not bond.terms.index:
        why = say(
            "no rule was found for this floater's period, so its coupon is taken to accrue evenly"
        )
        yield Doubt(ASSUMED, why)


def _follows_an_index(rule: Rule) -> bool:
    return isinstance(rule.formula, Floating)


def _is_quoted(bond: "Bond", day: Day) -> bool:
    return bond.quote_check is not None and day in bond.quote_check.confirmed_days


def rival_bonds(bond: "Bond") -> Iterator["Bond"]:
    """Yields the bond under each rival rule. A rival's spread replaces only the latest one."""
    terms = bond.terms
    if terms.floor or terms.cap:  # the coupons cannot show that it lasts
        yield bond.with_terms(floor=None, cap=None)
    for day_count in terms.rival_day_count:
        yield bond.with_terms(day_count=day_count)
    for rule, spread, lags in terms.rival_rule if terms.spread else ():
        *earlier, latest = terms.spread
        spreads = (*earlier, Stepped(spread, latest.first, latest.last))
        for lag in lags:
            with suppress(BondError):  # the user's other terms rule this one out
                yield bond.with_terms(**rule._asdict(), spread=spreads, lag=lag)


def _of_inferred_rule(
    bond: "Bond", day: Day, figure_of: Callable[["Bond"], Kopecks]
) -> Iterator[Doubt]:
    """A figure is known if every rule that fits gives it, and there is enough evidence."""
    figures, unknown = [figure_of(bond)], 0
    # A rival that agrees only on a forecast confirms nothing. A projected nominal is common to all.
    for rival in (bond if bond.nominals.doubts(day) else bond.without_forecast).rivals:
        try:
            figures.append(figure_of(rival))
        except BondError:  # it needs a rate that is not known yet
            unknown += 1
    is_evidence_enough = bond.terms.rule_source == FROM_FIGURES or not bond.terms.index
    if is_evidence_enough and not unknown and len(set(figures)) == 1:
        return
    why = say(
        "{cause} If you have checked the rule in the issue document, set `rule_source` to document",
        cause=_disagreement(bond, figures, unknown),
    )
    yield Doubt(ASSUMED, why)


def _disagreement(bond: "Bond", figures: list[Kopecks], unknown: int) -> Message:
    if len(set(figures)) > 1:
        return say_count(
            "the rule is inferred, and the {n} rule that fits gives from {least} to {most}.",
            "the rule is inferred, and the {n} rules that fit give from {least} to {most}.",
            len(figures),
            least=show_money(min(figures)),
            most=show_money(max(figures)),
        )
    if bond.terms.rule_source == FROM_FEW_FIGURES:
        return say("the rule is inferred from too few published figures to be sure of.")
    if unknown:
        return say("the rule is inferred, and another that fits needs rates that are not known.")
    return say("the rule is inferred, and the sheet does not say which others fit as well.")


def age_of_sheet(bond: "Bond", day: Day) -> Message | None:
    """Returns a warning if imported terms are over a month older than the day of a figure."""
    imported = bond.terms.as_of
    if not imported or day - imported <= FRESH_DAYS:
        return None
    return say_count(
        "The terms are the exchange's of {day}, {n} day before this figure's date. A default or a "
        "prepayment may have come since: press Update rates.",
        "The terms are the exchange's of {day}, {n} days before this figure's date. A default or a "
        "prepayment may have come since: press Update rates.",
        day - imported,
        day=show_day(imported),
    )
