"""Says what each row of a sheet is: a title, a heading, data, a total or a note."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from enum import Enum
from typing import NamedTuple

from xlbond.reading.values.cells import Cell, Rows, is_blank
from xlbond.reading.values.numbers import looks_numeric
from xlbond.reading.values.text import is_total


class Role(Enum):
    BLANK = "blank"
    TITLE = "title"
    HEADING = "heading"
    DATA = "data"
    TOTAL = "total"
    NOTE = "note"


class Row(NamedTuple):
    number: int  # counted from 1, as the sheet shows it
    cells: Sequence[Cell]
    role: Role


class Words(NamedTuple):
    """What one reader knows of its own kind of table."""

    is_heading: Callable[[str], bool]  # the text is a heading that it knows
    is_key: Callable[[str], bool]  # the text alone makes a row data, as a bond's code does


_DAY = re.compile(r"\d\d\.\d\d\.\d{4}")


def filled_cells(row: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in row if not is_blank(cell)]


def has_figure(cells: Sequence[Cell]) -> bool:
    """Tells whether any cell is a number or a date, and not words."""
    return any(isinstance(cell, date) or looks_numeric(cell) for cell in cells)


def _numbers_columns(cells: Sequence[Cell]) -> bool:
    if len(cells) < 3 or cells[0] not in (1, "1", "1.0", "[1]", "(1)"):
        return False
    return [str(cell).strip().strip("[]()").removesuffix(".0") for cell in cells] == [
        str(number) for number in range(1, len(cells) + 1)
    ]


def _is_total(texts: list[str], words: Words) -> bool:
    return any(map(is_total, texts[:2])) and sum(map(words.is_heading, texts)) < 3


def _by_itself(cells: list[Cell], words: Words) -> Role:
    """Returns a row's role as far as its own cells show it."""
    if not cells:
        return Role.BLANK
    texts = [cell for cell in cells if type(cell) is str]
    if _is_total(texts, words):
        return Role.TOTAL
    if any(map(words.is_key, texts)):
        return Role.DATA
    if _numbers_columns(cells):
        return Role.NOTE
    if len(cells) == 1:
        return Role.TITLE
    if any(map(looks_numeric, cells)):
        return Role.DATA
    return Role.HEADING if _are_headings(texts, words) else Role.NOTE


def _are_headings(texts: list[str], words: Words) -> bool:
    known = sum(map(words.is_heading, texts))
    return known >= 2 and 3 * known >= len(texts)


def own_roles(rows: Rows, words: Words) -> list[Row]:
    """Returns every row with the role that its own cells show, whatever stands around it."""
    return [Row(n, row, _by_itself(filled_cells(row), words)) for n, row in enumerate(rows, 1)]


def _is_words(row: Row) -> bool:
    return row.role is Role.NOTE and not _numbers_columns(filled_cells(row.cells))


def _is_day(cell: Cell) -> bool:
    return isinstance(cell, date) or (type(cell) is str and bool(_DAY.fullmatch(cell.strip())))


def _joins_heading(row: Row, heading: Row, words: Words) -> bool:
    """Tells whether a row next to a heading is a further row of that heading."""
    cells = filled_cells(row.cells)
    if row.role is Role.TITLE:  # a title starts at the margin, and a caption over its columns
        margin = heading.cells.index(filled_cells(heading.cells)[0])
        return words.is_heading(str(cells[0])) and row.cells.index(cells[0]) > margin
    if row.role is Role.DATA:
        return all(map(_is_day, cells))
    return _is_words(row) and not str(cells[0]).rstrip().endswith(":")


def _heads_with_days(row: Row, words: Words) -> bool:
    """Tells whether a row's only figures are dates that head its last columns."""
    cells = filled_cells(row.cells)
    others = [cell for cell in cells if not _is_day(cell)]
    if _is_day(cells[0]) or len(others) == len(cells) or has_figure(others):
        return False
    texts = list(map(str, others))
    is_labelled = any(text.rstrip().endswith(":") or words.is_key(text) for text in texts)
    return not is_labelled and len(cells) > 2 and _are_headings(texts, words)


def _heads_figures(rows: Sequence[Row], index: int) -> bool:
    """Tells whether a row of unknown words opens a table: it is as wide as the data under it."""
    row, above = rows[index], rows[index - 1].role if index else Role.BLANK
    if not _is_words(row) or above in (Role.DATA, Role.HEADING):
        return False
    below = next((each for each in rows[index + 1 : index + 4] if each.role is Role.DATA), None)
    if below is None or rows[index + 1].role is Role.HEADING:
        return False
    return len(filled_cells(row.cells)) >= len(filled_cells(below.cells))


def _extend_heading(rows: list[Row], index: int, words: Words) -> None:
    """Gives a heading the rows of captions over it, and of units under it."""
    for further in (range(index - 1, max(index - 3, -1), -1), range(index + 1, index + 2)):
        for near in further:
            if near == len(rows) or not _joins_heading(rows[near], rows[index], words):
                break
            rows[near] = rows[near]._replace(role=Role.HEADING)


def classify(rows: Rows, words: Words) -> list[Row]:
    """Returns every row with its role. A heading may take several rows."""
    found, above = own_roles(rows, words), Role.BLANK
    for index, row in enumerate(found):
        opens_data = row.role is Role.DATA and above is not Role.DATA
        if _heads_figures(found, index) or (opens_data and _heads_with_days(row, words)):
            found[index] = row._replace(role=Role.HEADING)
        above = row.role
    for index in [index for index, row in enumerate(found) if row.role is Role.HEADING]:
        _extend_heading(found, index, words)
    return found
