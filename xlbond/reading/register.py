"""Reads a register, where each column is a term and each row a bond."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.locale import say
from xlbond.reading.cells import Cell, Rows, Style, cell_at, filled, is_blank, without_blank_tail
from xlbond.reading.kinds import TEXT
from xlbond.reading.labels import BY_LABEL, LABELS, Term, find_term
from xlbond.reading.numbers import RateKind, read_rate, settle_column
from xlbond.reading.term_sheet import Entry, Values, cell_values, read_values, unknown_label

MAX_BONDS = 20_000
_TITLE_ROWS = 30


class Register(NamedTuple):
    rows: list[tuple[int, Values | BondError | None]]  # by row number; None for a blank row
    labels: frozenset[str]
    height: int  # rows under the header, with the blank ones at the end


def _is_one_term(cells: list[Cell], labels: list[str]) -> bool:
    """Whether a row with two labels is a term whose value or comment happens to be a label."""
    if labels[0] in ("accrual", "note") or (labels[1:] == ["note"] and not find_term(cells[1])):
        return True
    return labels[0] == "name" and len(cells) == 2 and labels[1] not in ("issue", "isin", "holding")


def _header(rows: Rows) -> int | None:
    """The number of the row that holds the labels; 0 for a bare column of bonds."""
    if len(rows[0]) > 1 and type(rows[0][1]) is float and find_term(rows[0][0]):
        return None  # the usual term sheet
    lone = None
    for number, row in filled(rows[:_TITLE_ROWS]):
        cells = [cell for cell in row if not is_blank(cell)]
        terms = [term for term in map(find_term, cells) if term]
        if len(terms) >= 2:
            return None if _is_one_term(cells, [term.label for term in terms]) else number
        if terms and lone is None and terms[0].label in ("issue", "isin", "name"):
            lone = number
        elif terms:
            return None
    if lone is not None and any(filled(rows[lone:])):
        return lone
    return 0 if lone is None and len(rows) > 1 and all(len(row) <= 1 for row in rows) else None


def _columns(header: Sequence[Cell], number: int) -> dict[int, Term]:
    columns = {}
    for place, cell in enumerate(header):
        if term := find_term(cell):
            columns[place] = term
        elif isinstance(cell, BondError) or (isinstance(cell, str) and _is_near_miss(cell)):
            raise unknown_label(
                cell, say("row {number}, column {column}", number=number, column=place + 1)
            )
    return columns


def _is_near_miss(heading: str) -> bool:
    """Other columns are the user's own, but a misspelt term must not be passed over."""
    return bool(LABELS.nearest(heading, 0.84) or find_term(re.split(r"[,(]", heading)[0]))


def _entries(term: Term, cell: Cell) -> Iterator[Entry]:
    """A cell holds several values as text does: `|` between values, `;` between rows."""
    if isinstance(cell, str) and term.kinds[0] is not TEXT:
        for part in cell.split(";"):
            yield term, part.split("|"), None
    else:
        yield term, [cell], None


def _bond(cells: list[tuple[Term, Cell]], style: Style) -> Values:
    values = read_values((e for term, cell in cells for e in _entries(term, cell)), style)
    known_as = values.get("isin") or values.get("name")
    is_written_out = "start" in values and values.keys() & {"period_days", "period_months"}
    if "issue" in values:
        values = {**cell_values(values.pop("issue"), style.epoch), **values}
    elif not values:
        raise invalid(say("the row names no bond; give its `issue`, or its terms"))
    elif known_as and "nominal" not in values and not is_written_out:
        values["issue"] = known_as
    return values


def read_register(rows: Rows, epoch: int) -> Register | None:
    """The register's bonds, or None if the range is a term sheet."""
    number = _header(rows)
    if number is None:
        return None
    columns = _columns(rows[number - 1], number) if number else {0: BY_LABEL["issue"]}
    body = without_blank_tail(rows)[number:]
    if sum(1 for _ in filled(body)) > MAX_BONDS:
        raise out_of_range(say("a register may hold up to 20,000 bonds; split it"))
    if not body:
        raise invalid(say("the register has labels but no bonds; add a row under them"))
    table = []
    for place, term in columns.items():
        cells, kind = [cell_at(row, place) for row in body], term.kinds[0]
        if kind.name.startswith("rate"):
            cells = settle_column(
                cells, kind.read if isinstance(kind.read, RateKind) else read_rate
            )
        table.append(cells)
    style = Style(rows, epoch)
    found: list[tuple[int, Values | BondError | None]] = []
    for place, row in enumerate(zip(*table, strict=True), number + 1):
        given = [pair for pair in zip(columns.values(), row, strict=True) if not is_blank(pair[1])]
        try:
            blank = all(map(is_blank, rows[place - 1]))
            found.append((place, None if blank else _bond(given, style)))
        except BondError as error:
            found.append((place, error.with_traceback(None)))
    return Register(found, frozenset(term.label for term in columns.values()), len(rows) - number)
