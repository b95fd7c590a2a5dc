"""Loss absorption: the trigger, the order in which instruments bear it, and the notice."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.calendar import Calendar
from xlbond.calc.errors import BondError, unknown
from xlbond.calc.nominal import Loss, written_down
from xlbond.calc.terms import Writedown
from xlbond.calc.units import Day, Kopecks, Rate, nearest, show_day, show_money, show_rate
from xlbond.calc.working import Reading, Working
from xlbond.locale import NOTHING, arranged, say, say_count

BREACHES, WINDOW = 6, 30  # event A: so many low readings in so many operating days


def _first_event(days: Sequence[Day], low: set[Day]) -> list[Day]:
    """The six low days that first fall within one window, or nothing."""
    places = [place for place, day in enumerate(days) if day in low]
    for first, last in zip(places, places[BREACHES - 1 :], strict=False):
        if last - first < WINDOW:
            return [day for day in days[first : last + 1] if day in low]
    return []


def trigger(
    ratios: Mapping[Day, Rate], threshold: Rate, calendar: Calendar, work: Working | None = None
) -> Day:
    """The date of event A."""
    missing = set(calendar.between(min(ratios), max(ratios))) - ratios.keys()
    days = sorted(missing | ratios.keys())
    low = {day for day, ratio in ratios.items() if ratio < threshold}
    event, at_worst = _first_event(days, low), _first_event(days, low | missing)
    if event[-1:] != at_worst[-1:]:
        needed = min(missing.intersection(at_worst))
        raise unknown(
            say(
                "the answer depends on Н1.1 for {needed}; add that working day",
                needed=show_day(needed),
            )
        )
    if not event:
        raise unknown(
            say(
                "no event A through {days}: Н1.1 is not below {threshold} on {breaches} of any "
                "{window} operating days",
                days=show_day(days[-1]),
                threshold=show_rate(threshold),
                breaches=BREACHES,
                window=WINDOW,
            )
        )
    if work is not None:
        work.add(
            say("rule"),
            show_rate(threshold),
            say(
                "below it on {breaches} of {window} operating days",
                breaches=BREACHES,
                window=WINDOW,
            ),
        )
        for count, day in enumerate(event, 1):
            work.add(
                say("low day {count}", count=count),
                show_day(day),
                arranged("Н1.1 {ratios}", ratios=show_rate(ratios[day])),
            )
        if missing:
            work.rely_on(Reading.OPERATING_DAYS)
    return event[-1]


class Instrument(NamedTuple):
    name: str
    tier: str
    owed: Kopecks


def waterfall(
    amount: Kopecks, instruments: Sequence[Instrument], work: Working | None = None
) -> list[Kopecks]:
    """Each instrument's share of the amount: Tier 1 first, and pro rata within a tier."""
    shares = [0] * len(instruments)
    for tier in ("at1", "t2"):
        owed = {i: each.owed for i, each in enumerate(instruments) if each.tier == tier}
        total = sum(owed.values())
        borne = min(amount, total)
        amount -= borne
        if work is not None:
            work.add(
                say("borne by at1") if tier == "at1" else say("borne by t2"),
                borne / 100,
                say("of {total} owed, pro rata", total=show_money(total)),
            )
        if not borne:
            continue
        for i, debt in owed.items():
            shares[i] = borne * debt // total
        by_remainder = sorted((-(borne * debt % total), i) for i, debt in owed.items())
        for _, i in by_remainder[: borne - sum(shares[i] for i in owed)]:
            shares[i] += 1
    if work is not None:
        work.add(
            say("not covered"), amount / 100, say("odd kopecks went to the largest remainders")
        )
    return shares


def write_down(bond: Bond, amount: Fraction, day: Day | None, work: Working | None) -> Kopecks:
    """The nominal left per bond after `amount` more roubles are written off the issue."""
    if day is None:
        losses = bond.ledger.losses
        before = bond.ledger.on(losses[-1].day) if losses else bond.terms.nominal
        after = written_down(bond.terms, before, amount)
        if work is not None:
            work.add(
                say("write-down date"),
                say("not given"),
                say("give a date to see the interest ended"),
            )
            _explain_nominal(bond, amount, before, after, work)
        return after
    added = Writedown(day, amount)
    bond = bond.but(writedown=(*bond.terms.writedown, added))
    loss = next(loss for loss in bond.ledger.losses if loss.writedown is added)
    if work is not None:
        moved = (
            NOTHING if loss.day == day else say("moved from {day}, a day off", day=show_day(day))
        )
        work.add(say("write-down date"), show_day(loss.day), moved)
        _explain_nominal(bond, amount, loss.before, loss.after, work)
        _explain_interest(bond, loss, work)
    return loss.after


def _explain_nominal(
    bond: Bond, amount: Fraction, before: Kopecks, after: Kopecks, work: Working
) -> None:
    quantity = bond.terms.quantity or 0
    total = min(nearest(amount * 100), before * quantity)
    work.add(
        say("total written down"),
        total / 100,
        say_count("for the whole issue of {n} bond", "for the whole issue of {n} bonds", quantity),
    )
    work.add(say("nominal before"), before / 100, say("per bond"))
    work.add(
        say("formula"), NOTHING, say("(nominal × quantity − amount) / quantity, and no less than 0")
    )
    unrounded = show_money(max(before - amount * 100 / quantity, Fraction(0)))
    work.add(say("unrounded"), unrounded, say("rounded half up to a kopeck"))
    work.add(say("nominal ended"), (before - after) / 100, say("per bond"))
    work.add(say("nominal left"), after / 100, say("per bond"))


def _explain_interest(bond: Bond, loss: Loss, work: Working) -> None:
    before = after = 0
    if loss.day > bond.start:
        period = bond.period(bond.number_on(loss.day))
        rule = period.coupon_rule if loss.day == period.end else period.accrual_rule
        try:
            before, after = (
                bond.interest(period, rule, n, loss.day) for n in (loss.before, loss.after)
            )
        except BondError as error:
            work.add(say("interest ended"), status.UNKNOWN, error.message)
            work.add(say("interest left"), status.UNKNOWN)
            return
    work.add(
        say("interest ended"),
        (before - after) / 100,
        say("per bond, of {before} accrued", before=show_money(before)),
    )
    work.add(
        say("interest left"), after / 100, say("per bond, on the nominal left for all elapsed days")
    )
