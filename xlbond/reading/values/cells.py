"""Cells and ranges as the hosts hand them over."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any, TypeAlias

from xlbond.calc.errors import NA, NUM, VALUE, BondError, invalid, out_of_range
from xlbond.locale import Message, say

Cell: TypeAlias = Any  # a number, text, a date, None, or a BondError for an error cell
Rows: TypeAlias = Sequence[Sequence[Cell]]

MAX_ROWS = 200_000
MAX_CELLS = 12_000_000  # the longest table, as wide as MOEX's trading history

# The ordinal of serial 0 in each of Excel's date systems.
EPOCH_1900 = date(1899, 12, 30).toordinal()
EPOCH_1904 = date(1904, 1, 1).toordinal()

# How English and Russian Excel write an error cell into a file.
ERROR_TEXTS = {
    **{code: code for code in (NA, VALUE, NUM, "#DIV/0!", "#REF!", "#NAME?", "#NULL!")},
    "#Н/Д": NA,
    "#ЗНАЧ!": VALUE,
    "#ЧИСЛО!": NUM,
    "#ДЕЛ/0!": "#DIV/0!",
    "#ССЫЛКА!": "#REF!",
    "#ИМЯ?": "#NAME?",
    "#ПУСТО!": "#NULL!",
}

DASHES = ("-", "–", "—")  # in a table, one alone stands for a blank
_RANGES = (list, tuple)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff\u00ad\u2060"))
_SPACES = re.compile(r"\s+")
_DECIMAL_MARKS = {
    mark: re.compile(
        rf"[-−+]?(?:\d+\{mark}(?:\d{{1,2}}|\d{{4,}})|(?:0|\d{{4,}})\{mark}\d+"
        rf"|\d{{1,3}}(?:\{other}\d{{3}})+\{mark}\d+|\d{{1,3}}(?:\{other}\d{{3}}){{2,}})%?"
    )
    for mark, other in ((",", "."), (".", ","))
}
SLASHED_DATE = re.compile(r"(\d{1,2})[/-](\d{1,2})[/-](\d{4}|\d{2})(?!\d)")


class FileNumber(float):
    """A number from a file that shows it with no per cent format. A live cell does not tell."""


def error_cell(code: str) -> BondError:
    """Returns what a host passes for a cell that holds a spreadsheet error."""
    return BondError(code, say("the cell holds {code}; correct that cell first", code=code))


def is_blank(cell: Cell) -> bool:
    if isinstance(cell, str):  # its first sign mostly settles that, and quickly
        return not (cell[:1].isalnum() or tidy(cell))
    return cell is None


def tidy(text: str) -> str:
    """Returns the text without invisible characters, or spaces at its ends."""
    return text.strip() if text.isascii() else text.translate(_INVISIBLE).strip()


def as_text(cell: Cell) -> str:
    """Returns a cell as text. A spreadsheet keeps 15 digits; the rest of a float is noise."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def squeeze(text: str) -> str:
    """Returns the text with no spaces of any kind."""
    return _SPACES.sub("", tidy(text))


def unreadable(cell: Cell, if_blank: Message, otherwise: Message) -> BondError:
    """Returns the error for a cell that is not what was expected. An error cell gives its own."""
    if isinstance(cell, BondError):
        return BondError(*cell.args)
    if isinstance(cell, str) and cell.strip() in ERROR_TEXTS:
        return error_cell(ERROR_TEXTS[cell.strip()])
    return invalid(if_blank if is_blank(cell) else otherwise)


def is_range(value: object) -> bool:
    return isinstance(value, _RANGES)


def as_rows(value: Cell) -> Rows:
    """Returns a cell, a flat list (one row) or a list of rows, as rows."""
    if not isinstance(value, _RANGES):
        return [[value]]
    if not value or not isinstance(value[0], _RANGES):
        return [value]
    if len(value) > MAX_ROWS:  # a whole-column reference
        value = without_blank_tail(value)
        if len(value) > MAX_ROWS:
            raise out_of_range(say("a table may have up to 200,000 rows; select a smaller range"))
    rows: Rows = value
    for row in rows:
        if not isinstance(row, _RANGES):
            raise invalid(say("the range mixes rows and single values; pass a list of rows"))
    return rows


def without_blank_tail(rows: Rows) -> Rows:
    count = len(rows)
    while count > 1 and is_range(rows[count - 1]) and all(map(is_blank, rows[count - 1])):
        count -= 1
    return rows[:count]


def filled(rows: Rows) -> Iterator[tuple[int, Sequence[Cell]]]:
    """Yields the rows that hold something, each with its number in the range, from 1."""
    return ((n, row) for n, row in enumerate(rows, 1) if not all(map(is_blank, row)))


def cell_at(row: Sequence[Cell], column: int | None) -> Cell:
    return row[column] if column is not None and column < len(row) else None


def first_column(row: Sequence[Cell], test: Callable[[Cell], object]) -> int | None:
    """Returns the index of a row's first cell that passes the test, or None."""
    return next((column for column, cell in enumerate(row) if test(cell)), None)


class ReadContext:
    """How a table writes its values. Consulted only when one value alone is ambiguous."""

    def __init__(self, rows: Rows = (), epoch: int = EPOCH_1900) -> None:
        self.rows = rows
        self.epoch = epoch

    def _texts(self) -> Iterator[str]:
        return (cell for row in self.rows for cell in row if isinstance(cell, str))

    @cached_property
    def decimal_mark(self) -> str | None:
        numbers = set(map(squeeze, self._texts()))
        marks = [m for m, proof in _DECIMAL_MARKS.items() if any(map(proof.fullmatch, numbers))]
        return marks[0] if len(marks) == 1 else None

    @cached_property
    def day_first(self) -> bool | None:
        matches = filter(None, (SLASHED_DATE.match(tidy(text)) for text in self._texts()))
        orders = {int(m[1]) > 12 for m in matches if (int(m[1]) > 12) != (int(m[2]) > 12)}
        return orders.pop() if len(orders) == 1 else None
