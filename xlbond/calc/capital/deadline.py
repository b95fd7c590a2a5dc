"""A date that an issue document sets, or a warning that a date or a rate breaks it."""

from typing import NamedTuple

from xlbond.calc import status
from xlbond.calc.dates.calendar import marked_if_provisional
from xlbond.calc.units import Day
from xlbond.locale import Message


class Deadline(NamedTuple):
    what: Message
    day: Day
    rule: Message


def counted(what: Message, day: Day, rule: Message) -> Deadline:
    """A date found by counting working days, which a later decree may move."""
    return Deadline(what, day, marked_if_provisional(rule, day))


def warning(day: Day, text: Message) -> Deadline:
    return Deadline(status.WARNING, day, text)
