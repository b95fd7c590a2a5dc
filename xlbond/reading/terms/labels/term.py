"""How a term is declared."""

from collections.abc import Callable
from typing import Any, NamedTuple

from xlbond.calc.dates.calendar import Lag
from xlbond.calc.terms import Stepped
from xlbond.locale import NOTHING, Message, Word
from xlbond.reading.values.value_types import DATE, DAY_UNIT, LAG_DAYS, PERIOD, Shown, ValueType


class Term(NamedTuple):
    label: str
    russian: str  # names as the documents spell them, separated by |
    value_types: tuple[ValueType, ...]
    help: Message
    repeats: bool = False
    required: int = 1  # how many of the values must be given
    build: Callable[..., Any] | None = None  # joins several values into one
    split: Callable[[Any], list[Any]] = list  # and parts them again

    @property
    def name(self) -> Word:
        return Word.of(self.label, self.russian.split("|")[0])

    def shown(self, row: list[Any]) -> list[Shown]:
        """Returns the values of one row as text that reads back the same."""
        typed = zip(self.value_types, row, strict=True)
        return [NOTHING if value is None else value_type.show(value) for value_type, value in typed]


def one(label: str, russian: str, value_type: ValueType, help: Message) -> Term:
    return Term(label, russian, (value_type,), help)


def stepped(
    label: str,
    russian: str,
    value_type: ValueType,
    help: Message,
    build: Callable[..., Stepped] = Stepped,
) -> Term:
    return Term(label, russian, (value_type, PERIOD, PERIOD), help, repeats=True, build=build)


def dated(
    label: str, russian: str, value_type: ValueType, help: Message, day: ValueType = DATE
) -> Term:
    return Term(label, russian, (day, value_type), help, repeats=True, required=2, build=pair)


def lag(label: str, russian: str, help: Message) -> Term:
    def build(days: int, unit: str | None) -> Lag:
        return Lag(days, unit or "calendar")

    return Term(label, russian, (LAG_DAYS, DAY_UNIT), help, build=build)


def pair(first: Any, second: Any) -> tuple[Any, Any]:
    return first, second
