"""What a function gives, and how that becomes a cell value."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from textwrap import wrap
from typing import Any, NamedTuple

from xlbond.calc.errors import BondError, out_of_range
from xlbond.calc.units import ONE, Day, Kopecks
from xlbond.locale import Message, say
from xlbond.reading.values.cells import Cell

BLANK = ""  # a host would show None as 0


def within_a_cell(amount: Kopecks) -> Kopecks:
    """Returns the amount, unless it is too large for a cell to hold its kopecks."""
    if not -(10**15) < amount < 10**15:
        cause = say("a cell cannot hold 10¹³ roubles to the kopeck; ask for a smaller part")
        raise out_of_range(cause)
    return amount


def roubles(amount: Kopecks) -> float:
    return within_a_cell(amount) / 100.0


def each_in_roubles(amounts: Sequence[Kopecks]) -> list[float]:
    within_a_cell(min(amounts))
    within_a_cell(max(amounts))
    return [amount / 100 for amount in amounts]


def amount_cell(amount: Kopecks | BondError | None) -> Cell:
    """Returns an amount in roubles. An error stays one, and None is a blank."""
    if amount is None:
        return BLANK
    return amount if isinstance(amount, BondError) else roubles(amount)


def day_cell(day: Day | None) -> Cell:
    return date.fromordinal(day) if day else BLANK


def without_errors(row: Iterable[Cell]) -> list[Cell]:
    return [BLANK if isinstance(cell, BondError) else cell for cell in row]


class Result(NamedTuple):
    kind: str
    show: Callable[[Any], Any] = lambda result: result
    money_columns: tuple[Message, ...] = ()


MONEY = Result("money", roubles)
RATE = Result("rate", lambda rate: float(rate / ONE))
NUMBER = Result("number", float)
YIELD = Result("rate", float)  # a rate that is computed as a fraction of one
DATE = Result("date", date.fromordinal)
TEXT = Result("text")


def table(*money_columns: Message) -> Result:
    return Result("table", money_columns=money_columns)


def wrapped(text: str, width: int) -> list[str]:
    """Returns a text's lines. A number is never broken at the space between its thousands."""
    whole = re.sub(r"(?<=\d) (?=\d{3})", "\0", text)
    return [line.replace("\0", " ") for line in wrap(whole, width)] or [""]
