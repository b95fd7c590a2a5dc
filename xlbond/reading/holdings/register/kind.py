"""Stage 1: tells a register from a term sheet, and finds where its first header is."""

import re
from collections.abc import Sequence

from xlbond.reading.holdings.register.headings import IDENTITY, labels_in, misspelt
from xlbond.reading.layout.rows import filled_cells
from xlbond.reading.terms.identity import Catalogue, code_in, kind_of_code
from xlbond.reading.terms.labels import find_term, labelled
from xlbond.reading.values.cells import Cell, Rows, cell_at, filled
from xlbond.reading.values.numbers import looks_numeric

TITLE_ROWS = 60


def are_words(cells: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and not looks_numeric(cell) for cell in cells)


def names_a_bond(cell: Cell, catalogue: Catalogue) -> bool:
    return isinstance(cell, str) and bool("=" in cell or code_in(cell) or catalogue.find(cell))


def _is_one_term(cells: list[Cell], labels: list[str]) -> bool:
    """Tells whether a row with two labels is a term whose value or comment is a label too."""
    if not find_term(cells[0]):
        return False
    if labels[0] in ("accrual", "note"):
        return not {"issue", "isin"} & set(labels)
    if labels[:2] == ["frozen_coupon", "cancelled"]:
        return True
    if labels[1:] == ["note"] and not find_term(cells[1]):
        return True
    return labels[0] == "name" and len(cells) == 2 and labels[1] in ("coupon", "name", "rate")


def is_header(cells: list[Cell]) -> bool:
    """Tells whether the cells name two terms. An owner's list may have any other columns."""
    labels = labels_in(cells)
    return len(labels) > 1 and not any(map(code_in, cells)) and not _is_one_term(cells, labels)


def _is_listed_bond(cells: list[Cell]) -> bool:
    has_code = any(code_in(cell) and (cells[1:] or kind_of_code(cell)) for cell in cells)
    return has_code and not find_term(cells[0])


def _has_terms_down_the_side(top: dict[int, list[Cell]]) -> bool:
    terms = [find_term(cells[0]) for cells in top.values() if cells[1:] and not is_header(cells)]
    return len({term.label for term in terms if term} - {*IDENTITY, "note"}) > 1


def _heads_names(cells: list[Cell], catalogue: Catalogue) -> bool:
    """Tells whether a row's first label heads a column of names, and has no bond as its value."""
    labels = labels_in(cells)
    is_valued = find_term(cells[0]) and names_a_bond(cell_at(cells, 1), catalogue)
    return bool(labels) and labels[0] in IDENTITY and not is_valued


def _words_above(rows: Rows, number: int) -> int:
    """Returns the number of the row of words over the first bond, or 0."""
    column = next(place for place, cell in enumerate(rows[number - 1]) if code_in(cell))
    least = min(2, len(filled_cells(rows[number - 1])))
    for above, row in reversed(list(filled(rows[: number - 1]))):
        cells = filled_cells(row)
        has_digit = re.search(r"\d", str(cell_at(row, column)))
        if len(cells) >= least and are_words(cells) and not has_digit:
            return above
    return 0


def _header_of_names(rows: Rows, top: dict[int, list[Cell]], lone: int | None) -> int | None:
    """Decides on a range with no codes, where at most the row `lone` heads a column of names."""
    if lone is None:
        is_column = len(rows) > 1 and all(len(row) <= 1 for row in rows)
        return 0 if is_column else None
    below = next((cells for number, cells in top.items() if number > lone), None)
    if below is None or (below[1:] and isinstance(below[0], str) and misspelt(below[0])):
        return None
    return lone


def _first_header(
    rows: Rows, top: dict[int, list[Cell]], first_bond: int, catalogue: Catalogue
) -> int | None:
    lone = None  # a row whose only known heading is that of the names
    for number, cells in top.items():
        if number == first_bond:
            return lone or _words_above(rows, number)
        if is_header(cells):
            return number
        if lone is None and _heads_names(cells, catalogue):
            is_title = len(cells) > 1 and first_bond > number + 2
            lone = None if is_title else number
        elif not first_bond and any(map(find_term, cells)):
            return None
    return _header_of_names(rows, top, lone)


def find_header(rows: Rows, catalogue: Catalogue) -> int | None:
    """Returns the number of the row of headings: 0 if there is none, None for a term sheet."""
    if type(cell_at(rows[0], 1)) is float and labelled(rows[0][0]):
        return None  # the usual term sheet
    top = {number: filled_cells(row) for number, row in filled(rows[:TITLE_ROWS])}
    bonds = [number for number, cells in top.items() if _is_listed_bond(cells)]
    if len(bonds) < 2 and _has_terms_down_the_side(top):
        return None
    return _first_header(rows, top, min(bonds, default=0), catalogue)
