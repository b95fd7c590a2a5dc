"""Proves the reading of a table by the file's own totals."""

import re
from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple, TypeAlias

from xlbond.calc.errors import BondError
from xlbond.calc.units import Day
from xlbond.locale import Message, say, say_count
from xlbond.reading.holdings.assets import Asset
from xlbond.reading.holdings.columns import Column, at_close, at_moment
from xlbond.reading.holdings.securities import Security
from xlbond.reading.holdings.vocabulary import Content, Moment
from xlbond.reading.layout.rows import Row
from xlbond.reading.values.cells import DASHES, Cell, ReadContext
from xlbond.reading.values.numbers import measure_of, with_its_unit
from xlbond.reading.values.units import MONEY, MULTIPLE, PIECES, SHARE, bare

# A footnote mark, or the number again in words.
_AFTER_NUMBER = re.compile(r"[¹²³⁴⁵⁶⁷⁸⁹⁰*]+$|(?<=\d)\s?\([а-яёА-Я\s]{3,200}\)$")
# Most numbers are written so, and can be read in only one way. Three decimals could be thousands.
_CLEAR = re.compile(r"-?(?:[0-9]{1,15}|[0-9]{1,3}(?:[ \xa0][0-9]{3}){1,4})(?:[.,][0-9]{1,2})?")
_USUAL_NOMINAL = 1000


class Facts(NamedTuple):
    """What the catalogue knows of a bond at the report's close, in the bond's currency."""

    isin: str
    nominal: float | None
    accrued: tuple[float, ...]  # on each day to which a broker may have accrued
    asset: Asset = Asset.BOND  # or what else the exchange has called it


Catalogue: TypeAlias = Callable[[str, Day | None], Facts | None]  # None for a bond not loaded


class Basis(Enum):
    """How a row's quantity and price make its value."""

    PER_HUNDRED = "pieces × nominal × price / 100"
    PER_BOND = "pieces × price"
    FACE_AMOUNT = "quantity × price / 100"
    FACE_PER_BOND = "quantity / nominal × price"


class Position(NamedTuple):
    """A row that is, or may be, of a bond."""

    security: Security
    facts: Facts | None
    nominal: float | None  # as the file or the catalogue gives it

    @property
    def cells(self) -> Sequence[Cell]:
        return self.security.row.cells


class Proof(NamedTuple):
    check: Message
    held: int
    tried: int

    @property
    def text(self) -> Message:
        return say_count(
            "{check}: true of {held} of {n} row",
            "{check}: true of {held} of {n} rows",
            self.tried,
            check=self.check,
            held=self.held,
        )


def _number(cell: Cell, context: ReadContext | None) -> float | None:
    """Returns a cell's number, or None if it is blank or a dash. Other text raises."""
    if cell is None:
        return None
    if isinstance(cell, float | int) and type(cell) is not bool and abs(cell) < 1e18:
        return float(cell)
    if isinstance(cell, str):
        if _CLEAR.fullmatch(cell):
            return float(cell.replace(",", ".").replace(" ", "").replace("\xa0", ""))
        cell = _AFTER_NUMBER.sub("", cell[:300].strip())
    if bare(cell) in DASHES:
        return None
    ratio, unit = with_its_unit(cell, context, (PIECES, MULTIPLE, MONEY, SHARE))
    if ratio is None:
        raise BondError("#VALUE!", say("it is not a number"))
    return ratio[0] / ratio[1] * float(unit.size if unit else 1)


def number_under(
    column: Column, cells: Sequence[Cell], context: ReadContext | None
) -> float | None:
    """Returns a row's number in a column, or in several that are added up."""
    cell = column.measured(cells)
    found = _number(cell, context)
    if found and column.unit and column.unit.size != 1 and not measure_of(cell):
        found *= float(column.unit.size)
    for addend in column.addends:
        found = (found or 0) + (number_under(addend, cells, context) or 0)
    return found


def figure(
    column: Column | None, row: Position | Row, context: ReadContext | None = None
) -> float | None:
    """Returns a figure that only serves a proof, or None if there is none that can be read."""
    if column is None:
        return None
    try:
        return number_under(column, row.cells, context)
    except BondError:
        return None


def _is_near(ours: float, theirs: float) -> bool:
    """A price is printed to two decimals, so a value may differ by that rounding."""
    return abs(ours - theirs) <= 0.011 + abs(theirs) * 0.0002


def _is_accrued(theirs: float, per_bond: Sequence[float], quantities: Sequence[float]) -> bool:
    return any(abs(each * count - theirs) < 0.011 for each in per_bond for count in quantities)


class Totals:
    """The columns of a table by which a quantity and a price can be checked."""

    def __init__(self, columns: Sequence[Column], context: ReadContext) -> None:
        self._context = context
        self._values = at_close(columns, Content.VALUE)
        self._accrued = next(iter(at_close(columns, Content.NKD)), None)
        # Some brokers value the planned balance alone, which still shows the units.
        self._planned = at_moment(columns, Content.QUANTITY, Moment.PLANNED)
        self._planned_values = at_moment(columns, Content.VALUE, Moment.PLANNED)
        self._opening = at_moment(columns, Content.QUANTITY, Moment.OPENING)
        self._added = at_moment(columns, Content.QUANTITY, Moment.INCOMING)
        self._taken = at_moment(columns, Content.QUANTITY, Moment.OUTGOING)
        if not (self._added and self._taken):
            self._added, self._taken = at_moment(columns, Content.QUANTITY, Moment.CHANGE)[:1], []

    def _figures(self, columns: Sequence[Column], position: Position) -> list[float]:
        return [found for c in columns if (found := figure(c, position, self._context))]

    def _clean(self, values: list[float], position: Position, quantity: float) -> Iterator[float]:
        """Yields each value as it is, and less the НКД, of the position or per bond."""
        yield from values
        theirs = figure(self._accrued, position, self._context) or 0
        per_bond = (theirs, *(position.facts.accrued if position.facts else ()))
        for value in values:
            yield value - theirs
            for each in per_bond:
                yield value - each * quantity
                yield value - each * quantity / (position.nominal or _USUAL_NOMINAL)

    def _basis(
        self, values: list[float], position: Position, quantity: float, price: float
    ) -> Basis | None:
        product, nominal = quantity * price, position.nominal or _USUAL_NOMINAL
        ways = (product * nominal / 100, product, product / 100, product / nominal)
        for value in self._clean(values, position, quantity):
            for basis, ours in zip(Basis, ways, strict=True):
                if _is_near(ours, value):
                    return basis
        return None

    def gives_value(
        self, position: Position, quantity: float, price: float | None
    ) -> tuple[Basis | None, bool | None]:
        """Returns how a quantity and a price give the row's value, and whether they do."""
        values = self._figures(self._values, position)
        if not price or not quantity:
            return None, None
        if not values:
            return self._planned_basis(position, price), None
        if basis := self._basis(values, position, quantity, price):
            return basis, True
        # With the nominal unknown, a value that implies a round one neither proves nor disproves.
        implied = (
            100 * each / quantity / price for each in self._clean(values, position, quantity)
        )
        is_open = not position.nominal and any(_is_near(round(n, -1), n) for n in implied if n > 5)
        return None, None if is_open else False

    def _planned_basis(self, position: Position, price: float) -> Basis | None:
        values = self._figures(self._planned_values, position)
        planned = self._figures(self._planned, position)
        return next(filter(None, (self._basis(values, position, n, price) for n in planned)), None)

    def gives_accrued(self, position: Position, pieces: float) -> bool | None:
        """Tells whether the file's НКД is ours × the bonds. None if that can prove nothing."""
        ours = position.facts.accrued if position.facts else ()
        theirs = figure(self._accrued, position, self._context) if ours else None
        if not theirs or (pieces != 1 and round(theirs, 2) in ours):
            return None
        if _is_accrued(theirs, ours, [pieces]):
            return True
        planned = self._figures(self._planned, position) if self._planned_values else []
        return None if _is_accrued(theirs, ours, planned) else False

    def foots(self, position: Position, closing: float) -> bool | None:
        """Tells whether opening + turnover is the closing quantity. None if there is none."""
        if len(self._opening) != 1 or not self._added:
            return None
        added = sum(self._figures([*self._opening, *self._added], position))
        return abs(added - sum(map(abs, self._figures(self._taken, position))) - closing) < 1e-6
