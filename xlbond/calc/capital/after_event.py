"""The deadlines that follow event A or B, or a missed payment."""

from collections.abc import Iterator

from xlbond.calc.bond import Bond
from xlbond.calc.capital.deadline import Deadline, counted, disclosure, warning
from xlbond.calc.capital.notice import BEFORE_FUNDING
from xlbond.calc.dates.calendar import working_days
from xlbond.calc.errors import invalid
from xlbond.calc.nominals.loss_events import WRITEDOWN_DAYS, last_publication
from xlbond.calc.terms import Event
from xlbond.calc.units import Day, show_day
from xlbond.locale import Message, argument_name, listed, say

_REPORT_DAYS = 3  # working days
_REPORT = say("report to the Bank of Russia")


def event_row(event: Event) -> Deadline:
    """Returns the row that records an event itself."""
    what = say("event A") if event.kind == "a" else say("event B")
    return Deadline(what, event.day, say("nothing is paid from this day until the write-down"))


def after_event(
    bond: Bond, day: Day | None, kind: str, published: Day | None
) -> Iterator[Deadline]:
    """Yields the deadlines that follow event A or B, of which `kind` says which.

    With no date of publication, event A's are counted from the last day allowed for it.
    """
    calendar = bond.market.calendar
    if bond.terms.tier == "senior":
        raise invalid(say("a senior bond has no write-down event; leave the event's dates blank"))
    bond.require_alive(day or published or bond.start)
    if day and published and published < day:
        raise invalid(
            say("it is before the event on {event}; correct it", event=show_day(day)),
            argument_name("published"),
        )
    if day:
        yield event_row(Event(day, kind))
        if bond.terms.event_notice:
            yield counted(
                say("event disclosed"), calendar.shift(day, 1), say("by the next working day")
            )
    yield from _after_a(bond, day, published) if kind == "a" else _after_b(bond, day, published)


def _after_a(bond: Bond, day: Day | None, published: Day | None) -> Iterator[Deadline]:
    calendar, latest = bond.market.calendar, None
    if day:
        latest = last_publication(day, calendar)
        rule = say("by the 3rd working day after the event")
        yield counted(_REPORT, calendar.shift(day, _REPORT_DAYS), rule)
        rule = say("by the 14th working day of the next month")
        yield counted(say("Bank of Russia publishes"), latest, rule)
        if published and published > latest:
            late = say("the publication comes after its deadline of {day}", day=show_day(latest))
            yield warning(published, late)
    if counted_from := published or latest:
        yield from _after_publication(bond, day, "a", counted_from, is_assumed=not published)


def _after_b(bond: Bond, day: Day | None, published: Day | None) -> Iterator[Deadline]:
    if published:
        rule = say("by the 3rd working day after publication")
        yield counted(_REPORT, bond.market.calendar.shift(published, _REPORT_DAYS), rule)
        yield from _after_publication(bond, day, "b", published, is_assumed=False)
    elif day:
        cure = say(
            "event B has no deadline for publication, so nothing can be counted; give the "
            "date of publication"
        )
        yield warning(day, cure)


def _after_publication(
    bond: Bond, event: Day | None, kind: str, published: Day, *, is_assumed: bool
) -> Iterator[Deadline]:
    terms, calendar = bond.terms, bond.market.calendar

    def assumed(rule: Message) -> Message:
        return say("{rule}, if that comes on its last day", rule=rule) if is_assumed else rule

    if kind == "a":  # event B is disclosed from its own date
        rows = disclosure(bond, say("Bank of Russia's publication disclosed"), published)
        yield from (row._replace(rule=assumed(row.rule)) for row in rows)
    if notice := terms.event_notice:
        rule = say("at most {time} after publication", time=notice.length)
        yield counted(
            say("notice to the exchange and the depository"),
            notice.after(published, calendar),
            assumed(rule),
        )
    due = calendar.shift(published, WRITEDOWN_DAYS)
    rule = say("by the 30th working day after publication")
    if terms.writedown_timing == "on":
        rule = say("on the 30th working day after publication")
    day, rule = calendar.roll(bond.loss_events.takes_effect(due)), assumed(rule)
    if day < due:
        rule = say("on redemption, which falls inside the payment freeze")
    if kind == "b":
        rule = listed((rule, BEFORE_FUNDING), "; ")
    if (days := terms.writedown_notice_days) is not None:
        yield counted(say("write-down amount fixed"), calendar.shift(day, -days), _ahead(days))
    if notice:
        yield counted(say("amount notified"), calendar.shift(day, -1), _ahead(1))
    yield counted(say("write-down"), day, rule)
    if notice:
        yield counted(
            say("exchange and depository told of the write-down"), day + 1, say("by the next day")
        )
    yield from _if_late(bond, event, day)


def _if_late(bond: Bond, event: Day | None, day: Day) -> Iterator[Deadline]:
    for loss in bond.nominals.losses:
        if loss.event and loss.event.day == event and loss.day > day:
            late = say("the write-down comes after its deadline of {day}", day=show_day(day))
            yield warning(loss.day, late)


def _ahead(days: int) -> Message:
    return say("at least {time} before the write-down", time=working_days(days))


def after_default(bond: Bond, due: Day) -> Iterator[Deadline]:
    """Yields the days by which the issuer must disclose a payment missed on `due`."""
    days = bond.terms.default_days
    if days is None:
        raise invalid(say("the terms give no deadline for a default; add `default_days`"))
    paid = bond.market.calendar.roll(due)
    yield counted(
        say("missed payment disclosed"),
        paid + 1,
        say("by the next day, if the payment of {day} is missed", day=show_day(paid)),
    )
    rule = say("by the next day after it has been missed for {time}", time=working_days(days))
    yield counted(say("default disclosed"), bond.market.calendar.shift(paid, days) + 1, rule)
