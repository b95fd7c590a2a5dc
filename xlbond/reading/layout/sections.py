"""Cuts a sheet into its tables, each with its titles and one heading for each column."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from xlbond.reading.files.sheet import Sheet, Span
from xlbond.reading.layout.rows import Role, Row, Words, classify, filled_cells, own_roles
from xlbond.reading.values.cells import cell_at, is_blank
from xlbond.reading.values.text import as_shown


class Heading(NamedTuple):
    """A column's heading: its own words first, and then the captions over it."""

    columns: range  # more than one where its cells are merged
    texts: tuple[str, ...]

    @property
    def text(self) -> str:
        return " ".join(reversed(self.texts))


class Section(NamedTuple):
    """The rows under one heading, as far as the next."""

    sheet: Sheet
    first_row: int  # of the heading, as the sheet shows it
    titles: tuple[str, ...]  # the lines over the heading, from the top
    headings: tuple[Heading, ...]
    rows: list[Row]  # data, with the sub-headings, totals and notes among it
    above: tuple[Row, ...] = ()  # the rows of the titles and the heading


def line_of(row: Row) -> str:
    """Returns a row's cells as one line of text."""
    return " ".join(map(as_shown, filled_cells(row.cells)))


def _reach(row: Row, spans: dict[tuple[int, int], Span], width: int) -> dict[int, range]:
    """Returns the columns that each cell of a row of captions stands over.

    A file with no merged cells, such as CSV, has each caption in the first of its columns.
    """
    starts = [column for column, cell in enumerate(row.cells) if not is_blank(cell)]
    merged = {column: spans.get((row.number - 1, column)) for column in starts}
    if any(span and span.last_column > span.first_column for span in merged.values()):
        return {c: range(c, (span.last_column if span else c) + 1) for c, span in merged.items()}
    return {
        start: range(start, stop) for start, stop in zip(starts, [*starts[1:], width], strict=True)
    }


def _captions(rows: Sequence[Row], reaches: Sequence[dict[int, range]], column: int) -> list[str]:
    """Returns what the rows say over a column, the nearest first."""
    return [
        as_shown(row.cells[start])
        for row, reach in reversed(list(zip(rows, reaches, strict=False)))
        for start, columns in reach.items()
        if column in columns
    ]


def _without_dashes(texts: tuple[str, ...]) -> tuple[str, ...]:
    """A row of units has a dash where there is none."""
    return tuple(text for text in texts if text.strip("-–—")) or texts


def headings_of(rows: Sequence[Row], spans: dict[tuple[int, int], Span]) -> Iterator[Heading]:
    """Yields one heading for each column of the rows. `spans` are by their first cells."""
    width = max((len(row.cells) for row in rows), default=0)
    reaches = [_reach(row, spans, width) for row in rows]
    for column in sorted({start for reach in reaches for start in reach}):
        level = max(level for level, reach in enumerate(reaches) if column in reach)
        captions = _captions(rows[:level], reaches, column)
        own, span = rows[level], spans.get((rows[level].number - 1, column))
        columns = range(column, (span.last_column if span else column) + 1)
        yield Heading(columns, _without_dashes((as_shown(own.cells[column]), *captions)))


def _filled_down(rows: list[Row], spans: Iterable[Span]) -> list[Row]:
    """Repeats each text that is merged down several rows in those of them that are data."""
    for top, column, bottom, _ in spans:
        cell = cell_at(rows[top].cells, column) if top < min(bottom, len(rows)) else None
        if not isinstance(cell, str) or not any(map(str.isalpha, cell)):
            continue
        for row in (row for row in rows[top + 1 : bottom + 1] if row.role is Role.DATA):
            cells = [*row.cells, *[None] * (column + 1 - len(row.cells))]
            cells[column] = cell
            rows[row.number - 1] = row._replace(cells=cells)
    return rows


def _split_titles(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """Returns a table's own rows, and the lines after its last figure, which title the next."""
    end = len(rows)
    while end and rows[end - 1].role in (Role.TITLE, Role.NOTE):
        end -= 1
    return rows[:end], rows[end:]


def _starts_a_heading(word: str, sheet: Sheet, words: Words) -> bool:
    marked = own_roles([row[1:] for row in sheet.rows if row[:1] == [word]], words)
    return any(row.role is Role.HEADING for row in marked)


def _marker(sheet: Sheet, words: Words) -> str | None:
    """Returns a word of the program's own that starts rows of all kinds, such as «RowData»."""
    first = Counter(cell for row in sheet.rows for cell in row[:1] if type(cell) is str)
    word, count = max(first.items(), key=itemgetter(1), default=("", 0))
    if count < 3 or words.is_key(word) or words.is_heading(word):
        return None
    return word if len(first) == 1 or _starts_a_heading(word, sheet, words) else None


def sections(sheet: Sheet, words: Words) -> Iterator[Section]:
    """Yields each table of a sheet. Rows over the first heading make one with no headings."""
    if marker := _marker(sheet, words):
        sheet = sheet._replace(
            rows=[[None, *row[1:]] if row[:1] == [marker] else row for row in sheet.rows]
        )
    spans = {(span.first_row, span.first_column): span for span in sheet.spans}
    with_roles = _filled_down(classify(sheet.rows, words), sheet.spans)
    current = Section(sheet, 1, (), (), [])
    for is_heading, group in groupby(with_roles, lambda row: row.role is Role.HEADING):
        rows = list(group)
        if is_heading:
            own, titles = _split_titles(current.rows)
            yield current._replace(rows=own)
            lines, headings = tuple(map(line_of, titles)), tuple(headings_of(rows, spans))
            current = Section(sheet, rows[0].number, lines, headings, [], (*titles, *rows))
        else:
            current.rows.extend(row for row in rows if row.role is not Role.BLANK)
    yield current
