"""Stage 4: says what each column of a section is for, by its heading and its cells."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from xlbond.reading.holdings.register.headings import IDENTITY, LIKELY, OPENING, Column, columns_of
from xlbond.reading.holdings.register.sections import Section
from xlbond.reading.holdings.vocabulary import ADVICE, UNIT_HEADING, plain
from xlbond.reading.layout.rows import Row
from xlbond.reading.terms.identity import code_in
from xlbond.reading.terms.labels import BY_LABEL
from xlbond.reading.values.cells import DASHES, Cell, cell_at, is_blank
from xlbond.reading.values.per_cents import RateReader, read_rate, settle_column
from xlbond.reading.values.units import MONEY, OTHER, PIECES, Unit, unit_of

_SUM = re.compile(r"номинал|стоимост|сумм|объ[её]м|оценк|nominal|face|value|amount", re.IGNORECASE)


class Table(NamedTuple):
    """A section's columns by role, and its cells made ready to read."""

    columns: Sequence[Column]
    rows: Sequence[Row]
    terms: Sequence[Column]  # those that give the bond's terms
    naming: Sequence[Column]  # those that name the bond
    coded: Sequence[Column]  # those that hold codes, whatever their heading
    holding: Sequence[Column]  # the best sources of it, which must agree
    price: Sequence[Column]
    unread: Sequence[Column]  # any of them could be the holding or the price
    sums: Sequence[Column]  # sums of money
    sides: Sequence[Column]  # those that could say «Покупка» or «Продажа»
    units: Sequence[Column]  # those that could hold another column's unit


def is_money(column: Column) -> bool:
    return bool(column.unit and column.unit.measure == MONEY)


def _best(columns: Sequence[Column], *labels: str) -> list[Column]:
    """Of «Остаток, руб.» and «Остаток, шт.», or «Цена, руб.» and «Цена, %», returns the second."""
    current = [column for column in columns if column.label in labels and column.rank != OPENING]
    best = min(((is_money(column), column.rank) for column in current), default=None)
    return [column for column in current if (is_money(column), column.rank) == best]


def _is_quantity(column: Column) -> bool:
    return bool(column.term and any(each.is_quantity for each in column.term.value_types))


def _unit(cell: Cell, source: Column) -> Unit | None:
    """Returns a cell's unit. Under «Ед. изм.», unknown words are a unit that no term takes."""
    if not isinstance(cell, str) or not cell.strip(" -–—"):
        return None
    unknown = Unit(OTHER, Fraction(1), cell.strip()[:60]) if source.heading else None
    return unit_of(cell) or unknown


def unit_beside(table: Table, column: Column, row: Sequence[Cell]) -> tuple[Unit | None, int]:
    """Returns the unit that another column gives to this one, and that column's place.

    A unit is that of the quantity before it. «Ед. изм.» may also precede a holding.
    """
    for source in table.units:
        unit = _unit(cell_at(row, source.place), source)
        if not unit:
            continue
        before = table.columns[source.place - 1 : source.place]
        follows_quantity = any(map(_is_quantity, before))
        if source.heading and (unit.measure == PIECES or not follows_quantity):
            is_own = column.is_count
        else:
            is_own = follows_quantity and column in before
        if is_own:
            return unit, source.place
    return None, column.place


def unit_places(table: Table, row: Sequence[Cell], columns: Sequence[Column]) -> set[int]:
    """Returns the places of the columns that give these columns their units."""
    found = (unit_beside(table, column, row) for column in columns)
    return {place for unit, place in found if unit}


def _cells(column: Column, rows: Sequence[Row]) -> list[Cell]:
    return [cell_at(row.cells, column.place) for row in rows]


def _settled(table: Table, column: Column) -> list[Cell]:
    """Returns a column's cells, with dashes as blanks and rates read by the column as a whole."""
    cells = [None if cell in DASHES else cell for cell in _cells(column, table.rows)]
    if not column.term or column.unit or not column.term.value_types[0].name.startswith("rate"):
        return cells
    if any(unit_beside(table, column, row.cells)[0] for row in table.rows):
        return cells
    reader = column.term.value_types[0].read
    return settle_column(cells, reader if isinstance(reader, RateReader) else read_rate)


def _terms(columns: Sequence[Column]) -> list[Column]:
    spare_books = sorted((c for c in columns if c.label == "book"), key=lambda c: c.rank)[1:]
    current = [c for c in columns if c.term and c.rank != OPENING and c not in spare_books]
    return [column for column in current if column.label not in ("holding", "price")]


def _is_unread(column: Column) -> bool:
    could_be_holding = column.label == "book" and column.rank == LIKELY  # «Портфель»: 200
    return not column.term or column.rank == OPENING or could_be_holding


def _could_be_side(column: Column) -> bool:
    is_advice = ADVICE.search(plain(column.heading))
    return _is_unread(column) and column.label in ("", "book") and not is_advice


def _could_be_unit(column: Column) -> bool:
    words = plain(column.heading)
    return not column.term and (not words or bool(UNIT_HEADING.fullmatch(words)))


def _is_sum(column: Column) -> bool:
    return column.label == "nominal" if column.term else bool(_SUM.search(column.heading))


def _has_codes(column: Column, rows: Sequence[Row]) -> bool:
    is_prose = column.label in ("note", "copied_from", "book")
    return not is_prose and any(map(code_in, _cells(column, rows)))


def _by_role(columns: Sequence[Column], rows: Sequence[Row]) -> Table:
    coded = [column for column in columns if _has_codes(column, rows)]
    return Table(
        columns,
        rows,
        terms=_terms(columns),
        naming=[column for column in columns if column.label in IDENTITY or column in coded],
        coded=coded,
        holding=_best(columns, "holding", "quantity"),
        price=_best(columns, "price"),
        unread=list(filter(_is_unread, columns)),
        sums=list(filter(_is_sum, columns)),
        sides=list(filter(_could_be_side, columns)),
        units=list(filter(_could_be_unit, columns)),
    )


def column_roles(section: Section, width: int, pieces: Unit | None) -> Table:
    """Returns a section as a table. `pieces` is the unit of quantities that a title gives."""
    table = _by_role(columns_of(section.header, width, pieces), section.body)
    settled = zip(*(_settled(table, column) for column in table.columns), strict=True)
    rows = [
        Row(row.number, cells, row.role)
        for row, cells in zip(section.body, settled, strict=True)
        if not all(map(is_blank, cells))
    ]
    if table.naming or any(column.term for column in table.columns):
        return table._replace(rows=rows)
    names = [table.columns[0]._replace(term=BY_LABEL["issue"])]  # a bare list of names
    return table._replace(rows=rows, columns=names, terms=names, naming=names)
