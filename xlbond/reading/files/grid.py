"""What the readers of all formats share: the size limits, and what a stored value means."""

import re
from collections.abc import Collection, Iterable
from datetime import time

from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.locale import say
from xlbond.reading.files.sheet import Sheet, Span
from xlbond.reading.values.cells import MAX_CELLS, MAX_ROWS, Cell, FileNumber, filled, is_blank

MAX_ROWS_IN_ALL = 1_000_000
MAX_COLUMNS = 16_384
_DAY = re.compile(r"\d\d\.\d\d\.\d{4}|\d{4}-\d\d-\d\d")


def too_large() -> BondError:
    return out_of_range(say("a table may have up to 200,000 rows and 12,000,000 cells; split it"))


def damaged() -> BondError:
    return invalid(say("the workbook is damaged; download it again, or save it as xlsx"))


def has_password() -> BondError:
    return invalid(say("the workbook has a password; open it and save a copy without one"))


class Allowance:
    """Counts a file's rows and cells over all its sheets, before memory is taken for them."""

    def __init__(self) -> None:
        self._rows = self._cells = self._merged = 0

    def take(self, rows: int, cells: int) -> None:
        self._rows += rows
        self._cells += cells
        if self._rows > MAX_ROWS_IN_ALL or self._cells > MAX_CELLS:
            raise too_large()

    def take_span(self, span: Span) -> Span:
        height = span.last_row - span.first_row + 1
        width = span.last_column - span.first_column + 1
        if min(height, width) < 1:
            raise damaged()
        self._merged += height * width
        if self._merged > MAX_CELLS:
            raise out_of_range(
                say("merged cells may cover up to 12,000,000 cells; save only the table needed")
            )
        return span

    def put_row(self, rows: list[list[Cell]], index: int, cells: dict[int, Cell]) -> None:
        """Adds a row's filled cells, which are given by column, to the rows of a sheet."""
        if not cells:
            return
        if index >= MAX_ROWS:
            raise too_large()
        if min(index, *cells) < 0:
            raise damaged()
        width, new_rows = max(cells) + 1, max(index + 1 - len(rows), 0)
        self.take(new_rows, width)
        rows.extend([] for _ in range(new_rows))
        row = rows[index]
        row.extend([None] * (width - len(row)))
        for column, cell in cells.items():
            row[column] = cell


def is_per_cent_format(code: str) -> bool:
    """Returns whether a number format shows 0.5 as 50%. A quoted sign does not scale."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", code)


def cell_of(value: Cell, is_per_cent: bool = False) -> Cell:
    """Returns a stored value as a cell. Here, unlike in a formula, a number's format is known."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if is_per_cent:
            return f"{value * 100:.15g}%"
        return FileNumber(value) if 0 < abs(value) <= 1 else value
    return value.isoformat() if isinstance(value, time) else value


def uncalculated(row: int, column: int) -> BondError:
    """Returns the error for a formula that was never calculated, which would read as a blank."""
    from openpyxl.utils.cell import get_column_letter

    cause = say("its formula has no saved value; open the workbook and save it again")
    coordinate = f"{get_column_letter(column + 1)}{row + 1}"
    return invalid(cause, say("cell {coordinate}", coordinate=coordinate))


def _is_prose(cell: Cell) -> bool:
    words = _DAY.sub("", cell[:300]) if isinstance(cell, str) else ""
    return any(map(str.isalpha, words)) and not any(map(str.isdigit, words))


def first_table(sheets: Iterable[list[list[Cell]]]) -> list[list[Cell]]:
    """Returns the first sheet that is more than a cover: lines of words, perhaps with dates."""
    cover: list[list[Cell]] = []
    for rows in sheets:
        lines = ([cell for cell in row if not is_blank(cell)] for _, row in filled(rows))
        if any(line[1:] or not _is_prose(line[0]) for line in lines):
            return rows
        if not cover and any(filled(rows)):
            cover = rows
    return cover


def make_sheet(
    name: str,
    rows: list[list[Cell]],
    spans: Collection[Span],
    hidden_rows: Iterable[int],
    is_hidden: bool = False,
) -> Sheet:
    """Returns a sheet whose spans and hidden rows end where its filled cells do."""
    height, width = len(rows), max(map(len, rows), default=0)
    inside = (
        Span(top, left, min(bottom, height - 1), min(right, width - 1))
        for top, left, bottom, right in spans
        if top < height and left < width
    )
    hidden = frozenset(row for row in hidden_rows if row < height)
    return Sheet(name, rows, tuple(sorted(inside)), hidden, is_hidden)
