"""How sure a payment or a date is, and where a bond is in its life.

Released formulas look these words up in English.
"""

from collections.abc import Iterable
from typing import NamedTuple

from xlbond.locale import Message, Text, say, say_as

KNOWN = say_as("status", "known")
ANNOUNCED = say_as("status", "announced")
ASSUMED = say_as("status", "assumed")
IN_DEFAULT = say_as("status", "in default")
PROJECTED = say_as("status", "projected")
UNKNOWN = say_as("status", "unknown")
CANCELLED = say_as("status", "cancelled")
DEFERRED = say_as("status", "deferred")
CALLED = say_as("status", "called")
REPAID = say_as("status", "repaid")
WRITTEN_OFF = say_as("status", "written off")
PROVISIONAL = say_as("status", "provisional")
PROVISIONAL_DATES = say_as("status", "provisional dates")
WITHHELD = say_as("status", "withheld")
WARNING = say_as("status", "warning")
PRINCIPAL_UNKNOWN = say_as("status", "principal unknown")

NOT_PLACED = say_as("bond", "not yet placed")
OUTSTANDING = say_as("bond", "outstanding")
REDEEMED = say_as("bond", "redeemed")
BOND_WRITTEN_OFF = say_as("bond", "written off")

_WEAKEST_FIRST = (UNKNOWN, WITHHELD, CANCELLED, IN_DEFAULT, PROJECTED, ASSUMED, KNOWN)


class Doubt(NamedTuple):
    """One reason why a figure is not simply known, with the status that it gives."""

    status: Message
    why: Text


ON_FORECAST = Doubt(
    PROJECTED, say("the figure rests on the term `forecast`, or on a row of rates dated ahead")
)


def weakest_first(doubts: Iterable[Doubt]) -> list[Doubt]:
    """Returns the doubts without repeats, the gravest first."""
    return sorted(dict.fromkeys(doubts), key=lambda doubt: _WEAKEST_FIRST.index(doubt.status))


def words(doubts: Iterable[Doubt]) -> list[Message]:
    """Returns each status that these doubts give, the gravest first."""
    return sorted({doubt.status for doubt in doubts}, key=_WEAKEST_FIRST.index)


def weakest(doubts: Iterable[Doubt]) -> Message:
    """Returns the status of a figure, or of a sum of figures, that has these doubts."""
    return min((doubt.status for doubt in doubts), key=_WEAKEST_FIRST.index, default=KNOWN)


def caveat(doubts: Iterable[Doubt]) -> list[Message]:
    """Returns a sentence for a verdict on somebody's figure, if ours is not simply known."""
    return [
        say("Our figure's status is {status}: {why}.", status=doubt.status, why=doubt.why)
        for doubt in weakest_first(doubt for doubt in doubts if doubt.status is not IN_DEFAULT)[:1]
    ]
