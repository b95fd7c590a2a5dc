"""Stage 5: a row's holding and price. What is unclear is an error only where it is needed."""

import re
from collections.abc import Container, Sequence
from contextlib import suppress
from typing import Any

from xlbond.calc.errors import VALUE, BondError, invalid
from xlbond.locale import in_text, listed, say, term_name
from xlbond.reading.holdings.register.columns import Table, is_money, unit_beside
from xlbond.reading.holdings.register.headings import Column
from xlbond.reading.holdings.vocabulary import mark_in, side_in
from xlbond.reading.terms.entries import read_values
from xlbond.reading.terms.labels import BY_LABEL
from xlbond.reading.values.cells import Cell, ReadContext, is_blank
from xlbond.reading.values.numbers import looks_numeric, measure_of
from xlbond.reading.values.text import quote
from xlbond.reading.values.units import MONEY, Measured
from xlbond.reading.values.value_types import HOLDING

_ROW_NUMBER = re.compile(r"\W*(?:№|#|n|no|nr|номер)?\W*(?:п\W?п|строки)?\W*", re.IGNORECASE)
_PRICE_LIKE = re.compile(r"\bцена|котировк|\bpri[cs]e", re.IGNORECASE)
_NOT_OWNED = re.compile(r"репо|шорт|repo|short")


class Blank(BondError):
    """The list has the column, and this row's cell in it is empty."""


def side_of(table: Table, row: Sequence[Cell]) -> tuple[int, str]:
    """Returns 1 for a purchase, −1 for any other deal, or 0, with the word that says so."""
    for column in table.sides:
        cell = row[column.place]
        if type(cell) is str:
            side = -1 if _NOT_OWNED.fullmatch(mark_in(cell)) else side_in(cell, column.heading)
            if side:
                return side, cell
    return 0, ""


def _value(
    table: Table, label: str, column: Column, row: Sequence[Cell], context: ReadContext
) -> Any:
    cell = row[column.place]
    if is_blank(cell) and label == "holding":
        return Blank(VALUE, say("`holding` is blank; give the number of bonds held, or 0"))
    if is_blank(cell):
        cause = say("it is blank; give a price per 100, such as 99,37")
        return Blank(VALUE, cause, term_name(label))
    unit, _ = unit_beside(table, column, row)
    if unit:
        cell = Measured(cell, unit, is_in_label=False)
    if label == "holding" and (is_money(column) or measure_of(cell) == MONEY):
        cause = say(
            "it is in roubles, which could be the nominal or the value; give the number of bonds"
        )
        return invalid(cause, column.title)
    return read_values([(BY_LABEL[label], [cell], column.unit)], context)[label]


def _could_be(label: str, heading: str, cell: Cell, context: ReadContext) -> bool:
    if is_blank(cell) or (heading and _ROW_NUMBER.fullmatch(heading)):
        return False
    if label == "price":
        return bool(_PRICE_LIKE.search(heading) and (looks_numeric(cell) or measure_of(cell)))
    if isinstance(cell, BondError):
        return True
    with suppress(BondError):
        return HOLDING.read(cell, context) is not None
    # 5,000 may be unclear, and is no less a reason to ask.
    return isinstance(cell, str) and bool(re.fullmatch(r"\s*\d{1,3}[.,]\d{3}\s*", cell))


def _question(
    table: Table, label: str, row: Sequence[Cell], context: ReadContext
) -> BondError | None:
    for column in table.unread:
        if _could_be(label, column.heading, row[column.place], context):
            cause = say(
                "no column is headed {term}; if it is {column}, head it so",
                term=in_text(label),
                column=column.title,
            )
            return invalid(cause)
    return None


def read_position(table: Table, label: str, row: Sequence[Cell], context: ReadContext) -> Any:
    """Returns the holding or the price, a BondError, or None if the list does not deal in it."""
    columns = table.holding if label == "holding" else table.price
    if not columns:
        return _question(table, label, row, context)
    side, word = side_of(table, row)
    if side < 0 and label == "holding":
        cause = say(
            "{side} marks a deal, and not a holding; give the balance after all deals",
            side=quote(word),
        )
        return invalid(cause)
    first, *others = (_value(table, label, column, row, context) for column in columns)
    if others.count(first) == len(others) or isinstance(first, BondError):
        return first
    cause = say(
        "{columns} could each be {term}; head only the right one so",
        columns=listed((column.title for column in columns), say(" and ")),
        term=in_text(label),
    )
    return invalid(cause)


def refusal_of_money(table: Table, row: Sequence[Cell], taken: Container[str]) -> BondError | None:
    """Returns an error if a row with no quantity has a sum of money that its terms did not take."""
    for column in table.sums:
        cell = row[column.place]
        if column.label not in taken and (looks_numeric(cell) or measure_of(cell)):
            cause = say(
                "{column} is a sum of money, and no column gives the number of bonds; add one "
                "headed `holding`",
                column=column.title,
            )
            return invalid(cause)
    return None
