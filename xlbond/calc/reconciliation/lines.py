"""The rows of a list of payments, and what is found of each."""

from fractions import Fraction
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError
from xlbond.calc.units import Day
from xlbond.locale import Message, Text, say_as

AGREED = say_as("status", "agreed")
DIFFERS = say_as("status", "differs")
ABSENT = say_as("status", "absent")
REVERSED = say_as("status", "reversed")


class Line(NamedTuple):
    """A row of the user's list of payments. Its sums are in kopecks of its own currency."""

    name: Text
    bond: Bond | BondError
    day: Day
    quantity: int | None  # a cash ledger gives none
    amount: Fraction  # negative for a reversal
    currency: str | None = None  # None for the bond's own
    tax: Fraction = Fraction(0)  # withheld


class Finding(NamedTuple):
    """What was due for a line, and whether the line agrees with it."""

    line: Line  # with the quantity that it was checked on
    due: Fraction | int | None
    status: Message
    detail: Text
    tax: Fraction = Fraction(0)  # counted as paid

    @property
    def difference(self) -> Fraction | None:
        """Returns what was paid, with the tax withheld, less what was due."""
        return None if self.due is None else self.line.amount + self.tax - self.due
