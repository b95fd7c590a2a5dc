"""Stage 3: cuts the rows into sections, each under its own header."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from xlbond.reading.holdings.register.headings import labels_in
from xlbond.reading.holdings.register.kind import are_words
from xlbond.reading.layout.rows import Role, Row, filled_cells
from xlbond.reading.terms.identity import code_in
from xlbond.reading.values.cells import Cell, cell_at, is_blank
from xlbond.reading.values.units import unit_of


class Section(NamedTuple):
    header: Sequence[Row]  # no, one or two rows
    top: int  # the number of the header's last row
    body: tuple[Row, ...]  # the rows that are read as bonds
    asides: tuple[Row, ...]  # titles, sub-headings and totals


def _is_lower_header(row: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Tells whether the words below a header divide its captions, each into several columns."""
    places = [place for place, cell in enumerate(below) if not is_blank(cell)]
    is_under_gap = any(is_blank(cell_at(row, place)) for place in places)
    return len(places) > 1 and is_under_gap and places[0] > 0


def _header(rows: Sequence[Row], number: int) -> Sequence[Row]:
    """Returns a header's row, with a row of captions over it, or of units or parts under it."""
    row = rows[number - 1]
    below = rows[number].cells if number < len(rows) else ()
    if are_words(filled_cells(below)) and not any(map(code_in, below)):
        units = [cell if unit_of(str(cell)) else None for cell in below]
        if any(units):
            return [row, rows[number]._replace(cells=units)]
        if _is_lower_header(row.cells, below):
            return [row, rows[number]]
    above = rows[number - 2].cells if number > 1 else ()
    return [rows[number - 2], row] if _is_upper_header(row.cells, above) else [row]


def _is_upper_header(row: Sequence[Cell], above: Sequence[Cell]) -> bool:
    """Tells whether the words above a header are needed to tell its equal headings apart."""
    labels, captions = labels_in(row), filled_cells(above)
    return len(set(labels)) < len(labels) and len(captions) > 1 and are_words(captions)


def _section(
    header: Sequence[Row], top: int, rows: Sequence[Row], titles: Sequence[Row]
) -> Section:
    # Mere words are a note only among bonds that have codes. Elsewhere they may be a bond's name.
    is_coded = any(any(map(code_in, row.cells)) and filled_cells(row.cells)[1:] for row in rows)
    read = (Role.DATA,) if is_coded else (Role.DATA, Role.NOTE)
    body = tuple(row for row in rows if row.role in read)
    asides = tuple(row for row in (*titles, *rows) if row.role not in (Role.BLANK, *read))
    return Section(header, top, body, asides)


def find_sections(rows: Sequence[Row]) -> list[Section]:
    """Returns the sections. The first one's asides begin with the titles above it."""
    headers: dict[int, Sequence[Row]] = {}  # by the number of the row that was known as one
    top = 0
    for row in rows:
        if row.role is Role.HEADING and row.number > top:
            headers[row.number] = _header(rows, row.number)
            top = headers[row.number][-1].number
    if not headers:
        return [_section((), 0, rows, ())]
    sections: list[Section] = []
    for start, following in pairwise([*headers, len(rows) + 1]):
        header, top = headers[start], headers[start][-1].number
        titles = () if sections else rows[: header[0].number - 1]
        sections.append(_section(header, top, rows[top : following - 1], titles))
    return sections
