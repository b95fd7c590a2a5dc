"""Finds a table's columns and rows among titles, blank rows and extra columns."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import TypeAlias, TypeVar

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.units import Day, show_day
from xlbond.locale import Message, Text, arranged, say
from xlbond.reading.values.cells import (
    DASHES,
    ERROR_TEXTS,
    Cell,
    ReadContext,
    Rows,
    cell_at,
    filled,
    is_blank,
)
from xlbond.reading.values.dates import is_date, read_date
from xlbond.reading.values.numbers import looks_like_rate
from xlbond.reading.values.per_cents import RateReader, settle_column
from xlbond.reading.values.text import Vocabulary, quote, row_with
from xlbond.reading.values.units import Measured, Unit, unit_in, unit_of, unit_over, with_unit

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")
Reader: TypeAlias = Callable[[Cell, ReadContext], T]

_TITLE_ROWS = 50
DATE_HEADINGS = (
    "дата|dt|d0|day|tradedate|trade date|effective date|rate date|дата ставки|дата "
    "торгов|действует с"
)
_ASIDE = re.compile(r"\s*[,(%].*", re.DOTALL)  # "Ставка, % годовых"


def heading(cell: Cell, vocabulary: Vocabulary[str]) -> str | None:
    """Returns a column's name, or None. A heading in two languages is known by either."""
    if not isinstance(cell, str):
        return None
    for text in (cell, *cell[:200].split("/")):
        found = with_unit(text, vocabulary.get)
        if name := found[0] if found else vocabulary.get(_ASIDE.sub("", text[:200])):
            return name
    return None


class Table:
    """The rows under a header, with its columns by name."""

    def __init__(self, rows: Rows, epoch: int, header: int, columns: Mapping[str, int]) -> None:
        self.context = ReadContext(rows, epoch)
        self.columns = columns
        self.header_row = header
        self.header = rows[header - 1] if header else ()
        self.titles = [c for row in rows[: max(header - 1, 0)] for c in row if isinstance(c, str)]
        # A row with any value is read or refused, so that a mistyped rate never passes for a note.
        below = enumerate(rows[header:], header + 1)
        self.body = [
            (n, row) for n, row in below if any(map(_is_value, row)) and row != self.header
        ]

    def cells(self, name: str) -> list[Cell]:
        column = self.columns.get(name)
        return [cell_at(row, column) for _, row in self.body]

    def unit_after(self, name: str, row: Sequence[Cell]) -> Unit | None:
        beside = cell_at(row, self.columns[name] + 1) if name in self.columns else None
        return unit_of(beside) if isinstance(beside, str) else None

    def read_amounts(self, name: str, reader: Reader[T], measure: str) -> list[T]:
        """Returns a column of quantities, in the unit of the next cell, its heading or a title."""
        cells = self.cells(name)
        for position, (_, row) in enumerate(self.body):
            unit = self.unit_after(name, row)
            if unit and unit.size != 1:
                cells[position] = Measured(cells[position], unit, is_in_label=False)
        in_title = unit_over(self.titles, measure)
        return self.read(name, reader, self._measured(name, cells, in_title))

    def _measured(self, name: str, cells: list[Cell], titled: Unit | None = None) -> list[Cell]:
        unit = unit_in(cell_at(self.header, self.columns.get(name))) or titled
        return [Measured(c, unit) if unit and not _is_absent(c) else c for c in cells]

    def read_optional(self, name: str, reader: Reader[T]) -> list[T | None]:
        """Returns a column, with None where it is blank or holds a dash."""
        cells = self.cells(name)
        if isinstance(reader, RateReader):
            cells = settle_column(cells, reader)
        return self.read(name, or_blank(reader), self._measured(name, cells))

    def dates(self) -> list[Day]:
        return self.read("date", read_date)

    def read(self, name: str, reader: Reader[T], cells: list[Cell] | None = None) -> list[T]:
        """Returns a column's values, read from `cells` if they stand in for its own."""
        values: list[T] = []
        try:
            for cell in cells or self.cells(name):
                values.append(reader(cell, self.context))
        except BondError as error:
            row, column = self.row_name(len(values)), self._heading(name)
            raise error.at(arranged("{row} ({column})", row=row, column=column)) from None
        return values

    def _heading(self, name: str) -> Text:
        """Names a column as the user headed it."""
        column = self.columns.get(name, 0)
        cell = cell_at(self.header, column)
        is_headed = isinstance(cell, str) and not is_blank(cell)
        return quote(cell) if is_headed else say("column {number}", number=column + 1)

    def row_name(self, position: int) -> Message:
        """Names a row of the body by its first cells, with its date shown as a date."""
        row, column = list(self.body[position][1]), self.columns.get("date")
        cell = cell_at(row, column)
        if column is not None and type(cell) is float and is_date(cell, self.context):
            row[column] = show_day(read_date(cell, self.context))
        return row_with(row)

    def keyed(self, keys: Sequence[K], values: Sequence[T | None]) -> dict[K, T]:
        """Returns the values by key. A row may be repeated, but not contradicted."""
        found: dict[K, T] = {}
        for position, (key, value) in enumerate(zip(keys, values, strict=True)):
            if value is not None and found.setdefault(key, value) != value:
                cause = say(
                    "it contradicts {key}, which has the same date; delete one of them",
                    key=self.row_name(keys.index(key)),
                )
                raise invalid(cause, self.row_name(position))
        return found


def _is_absent(cell: Cell) -> bool:
    return is_blank(cell) or cell in DASHES


def or_blank(reader: Reader[T]) -> Reader[T | None]:
    """Returns a reader that gives None for a blank cell or a dash."""
    return lambda cell, context: None if _is_absent(cell) else reader(cell, context)


def _is_value(cell: Cell) -> bool:
    """Tells whether a cell holds more than the prose of a footnote or a subtitle."""
    if not isinstance(cell, str) or cell.strip() in ERROR_TEXTS:
        return cell is not None
    return bool(re.search(r"\d", cell)) and len(re.findall(r"[^\W\d]{3,}", cell[:300])) < 2


def headers(rows: Rows, vocabulary: Vocabulary[str]) -> Iterator[tuple[int, dict[str, int]]]:
    """Yields each row near the top that names columns: its number, and the columns by name."""
    for number, row in filled(rows[:_TITLE_ROWS]):
        names = [heading(cell, vocabulary) for cell in row]
        columns = {name: column for column, name in reversed(list(enumerate(names))) if name}
        if columns:
            yield number, columns


def two_columns(one: Text | str, other: Text | str) -> BondError:
    cause = say(
        "two columns could be the same thing, {first} and {second}; keep one",
        first=one,
        second=other,
    )
    return invalid(cause)


def find_table(rows: Rows, epoch: int, vocabulary: Vocabulary[str], *needed: str) -> Table | None:
    """Returns the table whose header names all the needed columns, or None."""
    for number, columns in headers(rows, vocabulary):
        if all(name in columns for name in needed):
            for name in needed:
                twins = [quote(c) for c in rows[number - 1] if heading(c, vocabulary) == name]
                if twins[1:]:
                    raise two_columns(twins[0], twins[1])
            return Table(rows, epoch, number, columns)
    return None


def _upright(rows: Rows, context: ReadContext) -> Rows:
    """Returns the rows, turned into columns if they are a row of dates over a row of values."""
    lines = [row for _, row in filled(rows[:_TITLE_ROWS])]
    if len(lines) == 2 and sum(is_date(cell, context) for cell in lines[0][:3]) > 1:
        return [[cell, cell_at(lines[1], column)] for column, cell in enumerate(lines[0])]
    return rows


def _first_pair(rows: Rows, context: ReadContext) -> tuple[int, int, int]:
    """Returns the number of the first row with a date and a value, and the columns of both."""
    for number, row in filled(rows[:_TITLE_ROWS]):
        dates = [column for column, cell in enumerate(row) if is_date(cell, context)]
        values = [n for n, cell in enumerate(row) if n not in dates and looks_like_rate(cell)]
        if dates and values:
            if len(values) > 1:
                cause = say("it has several numbers; head the columns date and value")
                raise invalid(cause, row_with(row))
            return number, dates[0], values[0]
    _raise_error_cell(rows)
    raise invalid(
        say("no row has a date and a value; give two columns, such as 28.10.2024 and 21%")
    )


def dated_pairs(rows: Rows, epoch: int, value: str) -> Table:
    """Returns a (date, value) table that has no known header, down the sheet or across it."""
    context = ReadContext(rows, epoch)
    rows = _upright(rows, context)
    number, dates, values = _first_pair(rows, context)
    # Rows above are titles only if they hold no figures.
    above = [n for n, row in filled(rows[: number - 1]) if _has_figure(row, dates, values)]
    table = Table(rows, epoch, min(above, default=number) - 1, {"date": dates, value: values})
    for position, (_, row) in enumerate(table.body):
        if looks_like_rate(cell_at(row, values + 1)) and dates != values + 1:
            cause = say("it has two numbers; head the column that holds the value")
            raise invalid(cause, table.row_name(position))
    return table


def _has_figure(row: Sequence[Cell], date_column: int, value_column: int) -> bool:
    first, value = cell_at(row, date_column), cell_at(row, value_column)
    return _is_value(first) or looks_like_rate(value) or isinstance(value, BondError)


def _raise_error_cell(rows: Rows) -> None:
    for _, row in filled(rows):
        for cell in row:
            if isinstance(cell, BondError):
                raise cell.at(row_with(row))
