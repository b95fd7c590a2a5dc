"""Reads one table of balances: its closing quantities and its prices, proved where they can be."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid, unknown
from xlbond.locale import NOTHING, Message, Text, say
from xlbond.reading.holdings.column_choice import ColumnChoice
from xlbond.reading.holdings.columns import Column, having, headed, texts_under
from xlbond.reading.holdings.positions import Context, LeftOut, Positions, sample, sample_of
from xlbond.reading.holdings.questions import Choice, Question
from xlbond.reading.holdings.report_tables import Table
from xlbond.reading.holdings.review import Figures, Review
from xlbond.reading.holdings.totals import Basis, Position, Proof, Totals, figure, number_under
from xlbond.reading.holdings.vocabulary import Content
from xlbond.reading.values import units
from xlbond.reading.values.cells import ReadContext, as_text
from xlbond.reading.values.numbers import measure_of
from xlbond.reading.values.text import quote

_FACE = (Basis.FACE_AMOUNT, Basis.FACE_PER_BOND)
_NO_COUNT = (units.MONEY, units.SHARE)
_PER_BOND = (Basis.PER_BOND, Basis.FACE_PER_BOND)


class Holding(NamedTuple):
    bond: str  # the ISIN, or else the file's own code
    name: str
    holding: int
    price: str  # per 100, or with its unit; blank if it is not given or not clear
    book: str
    is_loaded: bool
    note: Text = NOTHING


class Balances(NamedTuple):
    table: Table
    quantity: Column
    price: Column | None
    holdings: list[Holding]
    left_out: list[LeftOut]
    proofs: list[Proof]
    is_as_written: bool  # each quantity is a number of bonds, and no face amount
    refusals: Mapping[int, Message] = {}  # by the row's number; 0 stands for the whole table


class _Reader:
    def __init__(
        self, table: Table, context: Context, positions: Positions, numbers: ReadContext
    ) -> None:
        self._table, self._positions, self._numbers = table, positions, numbers
        self._totals = Totals(table.columns, numbers)
        choice = ColumnChoice(table, positions.taken, self._totals, numbers, context.answers)
        self._quantity = choice.quantity()
        self._price, self._price_note = choice.price(self._quantity)
        self._is_column_named = bool(context.answers.to("holding", table.headings))
        self._unit = context.answers.to("unit", table.headings)
        self._books = having(table.columns, Content.BOOK)[:1]
        self._beside = _beside(self._quantity, table.columns)

    def _written(self, position: Position) -> tuple[float, bool]:
        """Returns a row's quantity, and whether it stands beside its column, under no heading."""
        try:
            found = number_under(self._quantity, position.cells, self._numbers)
        except BondError:
            raise self._not_a_quantity(position) from None
        beside = figure(self._beside, position, self._numbers) if found is None else None
        return round(found or beside or 0, 6), bool(beside)

    def _not_a_quantity(self, position: Position) -> BondError:
        row = position.security.row
        cause = say(
            "{cell} is not a clear number of bonds; correct it in a copy of the file",
            cell=quote(self._quantity.cell(row.cells)),
        )
        cell = f"{self._quantity.letter}{row.number}"
        return invalid(cause, say("{table}, cell {cell}", table=self._table.place, cell=cell))

    def _is_face_amount(self, position: Position, written: float, basis: Basis | None) -> bool:
        """What a row's own totals prove outranks the answer, which is given for a whole table."""
        if basis:
            return basis in _FACE
        if self._totals.gives_accrued(position, written):
            return False
        as_pieces = written / (position.nominal or 1)
        return self._unit == "face" or bool(self._totals.gives_accrued(position, as_pieces))

    def _pieces(self, position: Position, written: float, basis: Basis | None) -> int:
        """Returns the number of bonds, which a face amount gives over the nominal."""
        pieces = written
        if written and self._is_face_amount(position, written, basis):
            if not position.nominal:
                cause = say(
                    "the quantity of {bond} is a face amount, and its nominal is not known; press "
                    "Load bonds first",
                    bond=position.security.own_code,
                )
                raise unknown(cause, self._table.place)
            pieces = round(written / position.nominal, 6)
        elif written and measure_of(self._quantity.measured(position.cells)) in _NO_COUNT:
            raise self._not_a_quantity(position)
        if pieces % 1:
            raise self._not_a_quantity(position)
        return int(pieces)

    def _figures(self, position: Position) -> Figures:
        written, is_shifted = self._written(position)
        price = figure(self._price, position)
        basis, is_valued = self._totals.gives_value(position, written, price)
        pieces = self._pieces(position, written, basis)
        accrued = self._totals.gives_accrued(position, pieces)
        outcomes = (is_valued, accrued, self._totals.foots(position, written))
        return Figures(position, written, pieces, price, basis, outcomes, is_shifted)

    def _check_unit(self, rows: Sequence[Figures]) -> None:
        """Asks whether quantities are face amounts, if their heading hints so and nothing shows."""
        if self._unit or not headed([self._quantity], "номинал|face|nominal"):
            return
        unproved = [row for row in rows if row.written and not row.is_unit_proved]
        if unproved:
            raise self._which_unit(unproved)

    def _which_unit(self, rows: Sequence[Figures]) -> BondError:
        positions = [row.position for row in rows]
        as_face = [
            (p.security.own_code, row.written / p.nominal if p.nominal else "?")
            for p, row in zip(positions, rows, strict=True)
        ]
        about = say(
            "It is not clear what column {column} of {table} counts.",
            column=self._quantity.title,
            table=self._table.place,
        )
        choices = [
            Choice("pieces", say("numbers of bonds"), sample_of(self._quantity, positions)),
            Choice("face", say("face amounts"), sample(as_face)),
        ]
        return Question(about, "unit", choices, self._table.headings)

    def _price_of(self, row: Figures) -> tuple[str, Text]:
        """Returns a price as a list would give it, or a blank and a note if it is not clear."""
        if self._price is None:
            return "", self._price_note
        cell = self._price.cell(row.position.cells)
        if row.price is None and cell is not None and any(map(str.isalnum, as_text(cell))):
            return "", say("no price: {cell} is not a clear number", cell=quote(cell))
        if row.price is None or row.price <= 0:
            return "", NOTHING
        measure = measure_of(cell) or (self._price.unit and self._price.unit.measure)
        return _price(row.price, row.basis, row.position.nominal, is_money=measure == units.MONEY)

    def _holding(self, row: Figures, doubt: Text | None) -> Holding:
        security, facts, _ = row.position
        price, note = self._price_of(row)
        bond = (facts and facts.isin) or security.own_code
        book = "".join(texts_under(self._books, security.row))
        return Holding(bond, security.label, row.pieces, price, book, bool(facts), doubt or note)

    def read(self) -> Balances:
        rows = list(map(self._figures, self._positions.taken))
        self._check_unit(rows)
        review = Review(self._table, self._quantity, rows)
        doubts = review.doubts(is_unit_given=bool(self._unit))
        return Balances(
            self._table,
            self._quantity,
            self._price,
            holdings=list(map(self._holding, review.rows, doubts)),
            left_out=self._positions.left_out + review.left_out,
            proofs=review.proofs(),
            is_as_written=not review.has_face_amounts,
            refusals=review.refusals(self._positions.nameless, self._is_column_named),
        )


def _beside(column: Column, columns: Sequence[Column]) -> Column:
    """Returns the cells between a column and the next heading, where a printed form may put it."""
    start = column.heading.columns.stop
    later = [c.heading.columns.start for c in columns if c.heading.columns.start >= start]
    heading = column.heading._replace(columns=range(start, min(later, default=start + 1)))
    return Column(heading, None, None, column.unit)


def _price(
    price: float, basis: Basis | None, nominal: float | None, *, is_money: bool
) -> tuple[str, Text]:
    """Returns a price with its unit, as its row's value proves it, or else its heading or size."""
    if basis in _PER_BOND:
        if not nominal:
            return "", say("no price: it is given per bond, and the nominal is not known")
        price = price * 100 / nominal
    is_proved = basis and nominal
    if is_money and not is_proved:
        return f"{price:.10g} RUB", NOTHING
    if 2 <= price <= 150:
        return f"{price:.10g}", NOTHING
    if is_proved:  # an unusual price needs its unit, or a formula would doubt it
        return f"{price:.10g}%", NOTHING
    return "", say(
        "no price: {price} could be per 100 of the nominal, or per bond", price=quote(price)
    )


def read_balances(table: Table, context: Context) -> Balances | None:
    """Returns a table's bonds, or None if it has none and leaves nothing out."""
    numbers = ReadContext([row.cells for row in table.data])
    positions = Positions(table, context, numbers)
    if positions.taken:
        return _Reader(table, context, positions, numbers).read()
    if not positions.left_out:
        return None
    return Balances(table, table.columns[0], None, [], positions.left_out, [], False)
