"""A subordinated bond's loss events, each with its freeze of payments and its write-down.

The schedule, the notice and the deadlines all read them from here, so they cannot disagree.
"""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from xlbond.calc.dates.calendar import Calendar, add_months
from xlbond.calc.errors import BondError, invalid, lacking_row, out_of_range
from xlbond.calc.terms import Event, Terms, Writedown
from xlbond.calc.units import Day, show_day
from xlbond.locale import say, term_name

WRITEDOWN_DAYS = 30  # working days from publication
_PUBLICATION_DAYS = 14  # working days of the month after event A


class LossEvent(NamedTuple):
    """An event and its write-down. Either may be absent."""

    event: Event | None  # None if a write-down was recorded with no event
    writedown: Writedown | None  # None while it is not set
    day: Day | None  # when the nominal falls: a working day, or the day of redemption

    def freezes(self, day: Day) -> bool:
        """Tells whether a day is from the event until the day before its write-down."""
        return bool(self.event and self.event.day <= day and (not self.day or day < self.day))


def last_publication(event: Day, calendar: Calendar) -> Day:
    """Returns the 14th working day of the month after an event A."""
    next_month = add_months(date.fromordinal(event).replace(day=1).toordinal(), 1)
    return calendar.shift(next_month - 1, _PUBLICATION_DAYS)


def require_subordinated(terms: Terms) -> None:
    """Raises for a senior bond, which cannot be written down."""
    if terms.tier == "senior":
        raise invalid(say("a senior bond cannot be written down; check the bond and its `tier`"))


def issue_size(terms: Terms) -> int:
    """Returns the number of bonds over which a write-down is spread."""
    if not terms.quantity:
        cause = say("a write-down needs `quantity`, the number of bonds in the issue; add it")
        raise invalid(cause)
    return terms.quantity


class LossEvents:
    """A bond's events and write-downs, each write-down paired with its event."""

    def __init__(self, terms: Terms, last_period_end: Day, calendar: Calendar) -> None:
        self.terms, self.last_period_end, self.calendar = terms, last_period_end, calendar
        self.events: Sequence[LossEvent] = ()  # write-downs in order, then events that await one
        self.pending: Event | None = None
        if terms.writedown or terms.event:
            require_subordinated(terms)
            self._pair_up()

    def _pair_up(self) -> None:
        events = sorted(self.terms.event)
        for event in events:
            self._require_in_life(event.day, self.last_period_end, "event")
        named = {row.event for row in self.terms.writedown}
        waiting = [event for event in events if event.day not in named]
        recorded = {event.day: event for event in reversed(events)}
        written_down = []
        for row in sorted(self.terms.writedown, key=lambda row: row.day):
            cause = None
            if row.event:
                cause = recorded.get(row.event, Event(row.event))
            elif waiting and waiting[0].day <= row.day:
                cause = waiting.pop(0)
            written_down.append(LossEvent(cause, row, self._effective_day(row, cause)))
        self.events = (*written_down, *(LossEvent(event, None, None) for event in waiting))
        self.pending = waiting[0] if waiting else None

    def _require_in_life(self, day: Day, last: Day, label: str) -> None:
        if not self.terms.start <= day <= last:
            raise out_of_range(
                say(
                    "{first} is outside the bond's life; use a date from {start} to {last_day}",
                    first=show_day(day),
                    start=show_day(self.terms.start),
                    last_day=show_day(self.last_period_end),
                ),
                term_name(label),
            )

    def _effective_day(self, row: Writedown, event: Event | None) -> Day:
        if event and event.day > row.day:
            raise invalid(
                say(
                    "the event on {event} comes after the write-down on {day}; swap the dates",
                    event=show_day(event.day),
                    day=show_day(row.day),
                ),
                term_name("writedown"),
            )
        if event:
            self._require_in_life(event.day, self.last_period_end, "writedown")
        else:
            self._require_in_life(row.day, self.calendar.roll(self.last_period_end), "writedown")
        return self.takes_effect(row.day)

    def recorded(self) -> list[Event]:
        """Returns the events that the terms name, in the order of their write-downs."""
        return [loss_event.event for loss_event in self.events if loss_event.event]

    def takes_effect(self, day: Day) -> Day:
        """Returns the working day of a write-down, or the day of redemption if that is sooner."""
        return min(self.calendar.roll(day), self.last_period_end)

    def freeze_over(self, day: Day) -> LossEvent | None:
        """Returns the event that holds up a payment due on `day`, or None.

        Where one freeze runs into the next, it is the later event.
        """
        found = None
        for loss_event in self.events:
            if loss_event.freezes(day) or (found and found.day and loss_event.freezes(found.day)):
                found = loss_event
        return found

    def due_day(self, day: Day) -> Day:
        """Returns the day itself or, in a freeze that has ended, the day of the write-down."""
        freeze = self.freeze_over(day)
        return freeze.day if freeze and freeze.day else day

    def withheld(self) -> BondError:
        """Returns the error for a figure that waits for a write-down to be set."""
        assert self.pending is not None
        missing = say(
            "payments are withheld since the event of {day}, and its write-down is not set",
            day=show_day(self.pending.day),
        )
        return lacking_row(missing, say("add a `writedown` row once it is"))

    def require_settled(self, day: Day) -> None:
        """Raises on and after the last day on which an awaited write-down could come."""
        if self.pending and day > self.pending.day:
            published = last_publication(self.pending.day, self.calendar)
            if day >= self.takes_effect(self.calendar.shift(published, WRITEDOWN_DAYS)):
                raise self.withheld()
