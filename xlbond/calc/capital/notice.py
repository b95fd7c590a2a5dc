"""The notice of a write-down: what the schedule and НКД lose by it."""

from fractions import Fraction

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.nominals.loss_events import issue_size
from xlbond.calc.nominals.schedule import Loss, written_down
from xlbond.calc.terms import Writedown
from xlbond.calc.units import Day, Kopecks, nearest, show_day, show_money
from xlbond.calc.working import Interpretation, Working
from xlbond.locale import NOTHING, Text, argument_name, say, say_count

BEFORE_FUNDING = say("the write-down must come before the rescue's funding starts")


def owed(bond: Bond, day: Day) -> Kopecks:
    """Returns the whole issue's nominal plus unpaid interest on a day, in kopecks."""
    quantity = issue_size(bond.terms)
    bond.require_alive(day)
    events = (
        each.event.day for each in bond.loss_events.events if each.event and each.freezes(day)
    )
    since = min(events, default=day)
    earlier = tuple(loss.row for loss in bond.nominals.losses if loss.day < day)
    bond = bond.with_terms(event=(), writedown=earlier)
    return (bond.nominals.on(day) + _unpaid(bond, since, day)) * quantity


def _unpaid(bond: Bond, since: Day, day: Day) -> Kopecks:
    """Interest per bond that is earned by `day`, if nothing has been paid from `since` on."""
    roll = bond.market.calendar.roll
    due = (p for p in bond.periods() if p.end <= day and roll(p.end) >= since)
    return sum(bond.coupon(period.number) for period in due) + bond.accrued(day)


def _recorded(bond: Bond, amount: Fraction | None, day: Day | None) -> Loss | None:
    """The recorded write-down that is asked about: by its date, or else the latest."""
    for loss in reversed(bond.nominals.losses):
        if day is None:
            return loss if amount is None else None
        is_same = not amount or nearest(amount * 100) == nearest(loss.row.amount * 100)
        if is_same and loss.day == bond.loss_events.takes_effect(day):
            return loss
    return None


def _with_event(bond: Bond, loss: Loss, event: Day | None) -> tuple[Bond, Writedown]:
    """Returns the bond and its recorded write-down, which takes `event` if it has none."""
    if not event or loss.event:
        return bond, loss.row
    others = [other for other in bond.terms.writedown if other is not loss.row]
    row = loss.row._replace(event=event)
    return bond.with_terms(writedown=(*others, row)), row


def write_down(
    bond: Bond, amount: Fraction | None, day: Day | None, event: Day | None, work: Working | None
) -> Kopecks:
    """Returns the nominal left per bond after a write-down, in kopecks.

    It is a recorded write-down, or else a further one of `amount` roubles on the whole issue.
    """
    loss = _recorded(bond, amount, day)
    if loss:
        bond, asked = _with_event(bond, loss, event)
        if work is not None:
            work.add(say("source"), say("recorded"), say("the term `writedown`"))
    elif amount is None:
        raise invalid(
            say("it is blank; give an amount, or the date of a recorded write-down"),
            argument_name("amount"),
        )
    elif day is None:
        return _undated(bond, amount, work)
    else:
        pending = bond.loss_events.pending
        asked = Writedown(day, amount, event or (pending.day if pending else None))
        bond = bond.with_terms(writedown=(*bond.terms.writedown, asked))
    loss = next(loss for loss in bond.nominals.losses if loss.row is asked)
    if work is not None:
        _explain_dates(bond, loss, work)
        _explain_nominal(bond, asked.amount, loss.before, loss.after, work)
        _explain_interest(bond, loss, work)
    return loss.after


def _undated(bond: Bond, amount: Fraction, work: Working | None) -> Kopecks:
    losses = bond.nominals.losses
    before = bond.with_terms(event=()).nominals.on(losses[-1].day) if losses else bond.terms.nominal
    after = written_down(bond.terms, before, amount)
    if work is not None:
        work.add(
            say("write-down date"), say("not given"), say("give a date to see the interest ended")
        )
        _explain_nominal(bond, amount, before, after, work)
    return after


def _explain_dates(bond: Bond, loss: Loss, work: Working) -> None:
    if event := loss.event:
        work.add(
            say("event"),
            show_day(event.day),
            say("nothing is paid from this day until the write-down"),
        )
        if event.kind == "b":
            work.warn(BEFORE_FUNDING)
    day = bond.market.calendar.roll(loss.day)
    moved: Text = NOTHING
    if day < loss.row.day:
        moved = say("on redemption, which falls inside the payment freeze")
    elif day > loss.row.day:
        moved = say("moved from {day}, a day off", day=show_day(loss.row.day))
    work.add(say("write-down date"), show_day(day), moved)


def _explain_nominal(
    bond: Bond, amount: Fraction, before: Kopecks, after: Kopecks, work: Working
) -> None:
    quantity = issue_size(bond.terms)
    total = min(nearest(amount * 100), before * quantity)
    whole = say_count(
        "for the whole issue of {n} bond", "for the whole issue of {n} bonds", quantity
    )
    work.add(say("total written down"), total / 100, whole)
    work.add(say("nominal before"), before / 100, say("per bond"))
    work.formula(say("(nominal × quantity − amount) / quantity, and no less than 0"))
    unrounded = show_money(max(before - amount * 100 / quantity, Fraction(0)))
    work.add(say("unrounded"), unrounded, say("rounded half up to a kopeck"))
    work.add(say("nominal ended"), (before - after) / 100, say("per bond"))
    work.add(say("nominal left"), after / 100, say("per bond"))


def _as_of(bond: Bond, losses: tuple[Loss, ...]) -> Bond:
    """The bond as it stood when only these write-downs were known."""
    known = tuple(loss.row._replace(event=loss.event and loss.event.day) for loss in losses)
    return bond.with_terms(event=(), writedown=known)


def _frozen_since(without: Bond, with_it: Bond, loss: Loss) -> Day:
    """Returns the first day of the freeze that a write-down ends. One may run into the next."""
    own = with_it.loss_events.events[-1]
    earlier = without.loss_events.recorded()
    joined = [event.day for event in earlier if with_it.loss_events.freeze_over(event.day) == own]
    return min([loss.event.day if loss.event else loss.day, *joined])


def _explain_interest(bond: Bond, loss: Loss, work: Working) -> None:
    position = next(n for n, each in enumerate(bond.nominals.losses) if each is loss)
    without, with_it = (_as_of(bond, bond.nominals.losses[:n]) for n in (position, position + 1))
    since = _frozen_since(without, with_it, loss)
    try:
        before, after = (_unpaid(each, since, loss.day) for each in (without, with_it))
        if loss.event:
            total = owed(without, loss.event.day)
            work.add(
                say("owed at the event"), total / 100, say("for the whole issue, with interest")
            )
        _explain_frozen(without, with_it, since, loss.day, work)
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


def _explain_frozen(without: Bond, with_it: Bond, since: Day, day: Day, work: Working) -> None:
    for period in with_it.periods_ending(since - 1, day - 1):
        whole, left = (each.coupon(period.number) for each in (without, with_it))
        is_cancelled = with_it.terms.frozen_coupon == "cancelled"
        work.add(
            say("coupon {number}", number=period.number),
            status.CANCELLED if is_cancelled else status.DEFERRED,
            say(
                "due in the freeze: {left} is left of {whole}",
                left=show_money(left),
                whole=show_money(whole),
            ),
        )
        if not is_cancelled:
            work.rely_on(Interpretation.DEFERRED_COUPON)
