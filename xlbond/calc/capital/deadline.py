"""A date that an issue document sets, or a warning that a date or a rate breaks it."""

from collections.abc import Iterator
from typing import NamedTuple

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import Lag, marked_if_provisional
from xlbond.calc.units import Day, show_day
from xlbond.locale import Message, say


class Deadline(NamedTuple):
    """A row of BOND_DATES: what is due, on which day, and by which rule."""

    what: Message
    day: Day
    rule: Message


def counted(what: Message, day: Day, rule: Message) -> Deadline:
    """Returns a deadline counted in working days, marked if a later decree may move it."""
    return Deadline(what, day, marked_if_provisional(rule, day))


def warning(day: Day, text: Message) -> Deadline:
    """Returns a row which says that a date or a rate breaks a rule."""
    return Deadline(status.WARNING, day, text)


def by_notice(notice: Lag, what: Message, day: Day, rule: Message) -> Deadline:
    """Returns a deadline that a notice sets. Only one in working days can move with a decree."""
    return counted(what, day, rule) if notice.unit == "working" else Deadline(what, day, rule)


def disclosure(bond: Bond, what: Message, day: Day) -> Iterator[Deadline]:
    """Yields the deadline for disclosing a fact of that day, if the terms set one."""
    if notice := bond.terms.disclosure_notice:
        rule = say("at most {time} after {day}", time=notice.length, day=show_day(day))
        yield by_notice(notice, what, notice.after(day, bond.market.calendar), rule)
