"""Reads a register: a list of bonds, as a broker, a screener or its owner laid it out.

The stages run one way, and each returns plain data: `kind`, `roles`, `sections`, `columns`,
`values` with `position`, and `merging`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.working import PASSED_OVER, Step
from xlbond.locale import NOTHING, Message, Plain, Text, listed, say
from xlbond.reading.holdings.register.columns import Table, column_roles, unit_places
from xlbond.reading.holdings.register.kind import find_header
from xlbond.reading.holdings.register.merging import Merged, merge
from xlbond.reading.holdings.register.roles import row_roles
from xlbond.reading.holdings.register.sections import Section, find_sections
from xlbond.reading.holdings.register.trade_dates import TradeDate, kind_of_date, trade_dates
from xlbond.reading.holdings.register.values import RowValues, read_row
from xlbond.reading.layout.rows import filled_cells
from xlbond.reading.terms.entries import Values
from xlbond.reading.terms.identity import Catalogue
from xlbond.reading.terms.labels import BY_LABEL
from xlbond.reading.values.cells import (
    Cell,
    ReadContext,
    Rows,
    filled,
    is_blank,
    without_blank_tail,
)
from xlbond.reading.values.text import row_with
from xlbond.reading.values.units import PIECES, unit_over

MAX_BONDS = 20_000


class Line(NamedTuple):
    place: Text
    values: Values | BondError | None  # None for a row that is no bond


class Register(NamedTuple):
    lines: list[Line]  # a line for each row under the header, through the last bond
    height: int  # rows under the header, with the blank ones at the end
    account: list[Step]  # how each column was taken, and which rows were passed over
    read: Sequence[tuple[Table, Sequence[RowValues]]] = ()
    top: int = 0  # the number of the last row above the first line

    def trade_dates(self, epoch: int) -> dict[int, list[TradeDate]]:
        """Returns the dates of purchases and sales, for each line that has any by its index."""
        context = ReadContext((), epoch)
        return {
            bond.row.number - self.top - 1: list(trade_dates(table, bond.row.cells, context))
            for table, bonds in self.read
            if any(kind_of_date(column.heading) for column in table.columns)
            for bond in bonds
        }

    def own_cells(self) -> dict[int, dict[str, Cell]]:
        """Returns the cells that gave no term, by their headings, for each line by its index."""
        found = {}
        for table, bonds in self.read:
            labels, units = _uses(table, bonds)
            unused = [c for c in table.columns if c.heading and not labels[c.place]]
            own = [c for c in unused if c.place not in units and c not in table.coded]
            for bond in bonds:
                cells = ((column.heading, bond.row.cells[column.place]) for column in own)
                filled_in = {heading: cell for heading, cell in cells if not is_blank(cell)}
                found[bond.row.number - self.top - 1] = filled_in
        return found


def _uses(table: Table, bonds: Sequence[RowValues]) -> tuple[dict[int, set[str]], set[int]]:
    """Returns the labels that each column gave, and the columns that gave units, by place."""
    labels: dict[int, set[str]] = defaultdict(set)
    units: set[int] = set()
    is_any_read = any(bond.taken for bond in bonds)
    by_heading = [(column, column.label) for column in table.columns if column.term]
    for bond in bonds:
        taken = bond.taken if is_any_read else by_heading
        for column, label in taken:
            labels[column.place].add(label)
        if table.units:
            units |= unit_places(table, bond.row.cells, [column for column, _ in taken])
    return labels, units


def _columns_taken(table: Table, bonds: Sequence[RowValues]) -> Iterator[Step]:
    labels, units = _uses(table, bonds)
    for column in table.columns:
        title = Plain(column.heading) or column.title
        if labels[column.place]:
            names = listed(BY_LABEL[label].name for label in sorted(labels[column.place]))
            unit = say("in {unit}", unit=column.unit.text) if column.unit else NOTHING
            yield Step(title, names, unit)
        elif column.place in units:
            yield Step(title, say("units"), NOTHING)
        elif column.term or column in table.coded:
            yield Step(title, PASSED_OVER, say("it describes the bond, and changes nothing"))
        elif column.heading or filled_cells([row.cells[column.place] for row in table.rows]):
            yield Step(title, PASSED_OVER, say("no term has this heading"))


def _rows_passed_over(rows: Rows, sections: Sequence[Section], merged: Merged) -> Iterator[Step]:
    for section in sections:
        for row in section.asides:
            yield Step(row_with(row.cells), PASSED_OVER, say("a title, a sub-heading or a total"))
    for number, why in merged.items():
        if isinstance(why, Message):
            yield Step(row_with(rows[number - 1]), PASSED_OVER, why)


def _lines(bonds: Sequence[RowValues], merged: Merged, top: int) -> list[Line]:
    lines: list[Line] = []
    for row, place, values, _ in bonds:
        verdict = merged.get(row.number)
        if isinstance(verdict, Message):
            continue
        if verdict and isinstance(values, dict):
            values = values | {"holding": verdict}
        lines += [Line(NOTHING, None)] * (row.number - top - 1 - len(lines))
        lines.append(Line(place, values))
    if not lines:
        raise invalid(say("the register has labels but no bonds; add a row under them"))
    return lines


def require_few(bonds: int) -> None:
    if bonds > MAX_BONDS:
        raise out_of_range(say("a register may hold up to 20,000 bonds; split it"))


def _refuse_unreadable(rows: Rows, header: int) -> None:
    if len(rows) > MAX_BONDS:  # some of them may be blank
        require_few(sum(1 for _ in filled(rows[header:])))
    for cell in rows[header - 1] if header else ():
        if isinstance(cell, BondError):
            raise cell.at(say("the headings"))


def read_register(rows: Rows, epoch: int, catalogue: Catalogue) -> Register | None:
    """Returns the register's bonds, or None if the range is a term sheet."""
    header = find_header(rows, catalogue)
    if header is None:
        return None
    height, rows, context = len(rows), without_blank_tail(rows), ReadContext(rows, epoch)
    _refuse_unreadable(rows, header)
    with_roles = row_roles(rows, header, catalogue)
    sections = find_sections(with_roles)
    width = max(1, *map(len, rows))
    pieces = unit_over(chain(*rows[: max(header - 1, 0)]), PIECES)
    tables = [column_roles(section, width, pieces) for section in sections]
    read = [(t, [read_row(t, row, catalogue, context) for row in t.rows]) for t in tables]
    merged = merge([(table, bonds) for table, bonds in read if bonds], with_roles, catalogue)
    lines = _lines([bond for _, bonds in read for bond in bonds], merged, sections[0].top)
    account: list[Step] = []
    for table, bonds in read:
        account += [step for step in _columns_taken(table, bonds) if step not in account]
    account += _rows_passed_over(rows, sections, merged)
    return Register(lines, height - sections[0].top, account, read, sections[0].top)
