"""What each column of a report holds, going by its heading and the captions over it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from xlbond.calc.errors import BondError
from xlbond.calc.units import Day
from xlbond.reading.holdings.vocabulary import (
    CONTENTS,
    MOMENTS,
    UNIT_HEADING,
    WHOLE,
    Content,
    Moment,
    meaning,
    plain,
)
from xlbond.reading.layout.rows import Row
from xlbond.reading.layout.sections import Heading
from xlbond.reading.values import units
from xlbond.reading.values.cells import DASHES, Cell, ReadContext, as_text, cell_at, is_blank
from xlbond.reading.values.dates import read_date
from xlbond.reading.values.units import Measured, Unit, unit_in, unit_of

_DAY = re.compile(r"\d\d?\.\d\d\.\d{2,4}|\d{4}-\d\d-\d\d")
_OF_A_COUNT = (units.PIECES, units.OTHER)
_FIGURES = (Content.QUANTITY, Content.VALUE, Content.PRICE, Content.NKD)


class Column(NamedTuple):
    heading: Heading
    content: Content | None
    moment: Moment | None
    unit: Unit | None
    unit_places: tuple[int, ...] = ()  # of the cells that may give each row's unit
    addends: tuple["Column", ...] = ()  # further columns that are added to it

    @property
    def letter(self) -> str:
        """Returns the column's name on the sheet, such as AB."""
        number, letters = self.heading.columns.start + 1, ""
        while number:
            number, rest = divmod(number - 1, 26)
            letters = chr(ord("A") + rest) + letters
        return "+".join([letters, *(column.letter for column in self.addends)])

    @property
    def title(self) -> str:
        headings = " + ".join(f"«{column.heading.text}»" for column in (self, *self.addends))
        return f"{self.letter} {headings}"

    def cell(self, row: Sequence[Cell]) -> Cell:
        """Returns the row's cell, from any column of a merged heading. A dash is a blank."""
        columns = self.heading.columns
        for cell in row[columns.start : columns.stop]:
            if not is_blank(cell) and cell not in DASHES:
                return cell
        return None

    def measured(self, row: Sequence[Cell]) -> Cell:
        """Returns the row's cell with the unit that stands beside it, if there is one."""
        cell = self.cell(row)
        for place in self.unit_places if cell is not None else ():
            unit = unit_of(as_text(cell_at(row, place)))
            # Further off, roubles or per cent are the unit of some other column.
            if unit and (place == self.heading.columns.stop or unit.measure in _OF_A_COUNT):
                return Measured(cell, unit, is_in_label=False)
        return cell


def days_in(text: str) -> list[Day]:
    found = []
    for written in _DAY.findall(text[:300]):
        with suppress(BondError):
            found.append(read_date(written, ReadContext()))
    return found


@lru_cache(maxsize=4096)
def is_heading(text: str) -> bool:
    """Tells whether a text could head a column, or stand over several."""
    if len(text) > 150:
        return False
    is_known = meaning(text, CONTENTS) or meaning(text, MOMENTS)
    return bool(is_known or WHOLE.fullmatch(plain(text)) or re.match(r"на \d", plain(text)))


def _moment(heading: Heading) -> Moment | None:
    """The nearest words decide, but a planned or blocked figure is so under any caption."""
    # «Цена закрытия» may stand under «На начало», so it counts only if no other words do.
    texts = (plain(text).replace("цена закрытия", "цена") for text in heading.texts)
    moments = [meaning(text, MOMENTS) for text in (*texts, heading.text)]
    qualified = [moment for moment in moments if moment in (Moment.PLANNED, Moment.PART)]
    return next(filter(None, qualified + moments), None)


def _is_qualifier(text: str) -> bool:
    """Tells whether words such as «На конец», «Всего» or «шт.» need a caption to be understood."""
    words = plain(text)
    return bool(meaning(text, MOMENTS) or unit_of(words) or days_in(text) or WHOLE.match(words))


def _by_words(heading: Heading, moment: Moment | None) -> Content | None:
    own, *captions = (meaning(text, CONTENTS) for text in heading.texts)
    figure = next((each for each in captions if each in _FIGURES), None)
    if own in (None, Content.NAME) and _is_qualifier(heading.texts[0]):
        return figure or (Content.QUANTITY if moment else own)
    if heading.texts[0].lower() in ("цб", "бумаг", "ценных бумаг", "позиции"):
        return figure or own  # the end of a heading that is wrapped over two rows
    return own


def _column(heading: Heading, moment: Moment | None) -> Column:
    texts = list(map(plain, heading.texts))
    unit = unit_of(texts[0]) or next(filter(None, map(unit_in, texts)), None)
    content = _by_words(heading, moment)
    if content is Content.QUANTITY and unit and unit.measure not in (units.PIECES, units.MULTIPLE):
        content = Content.OTHER if unit.measure == units.OTHER else Content.VALUE
    return Column(heading, content, moment, unit)


def _moments(headings: Sequence[Heading]) -> Iterator[Moment | None]:
    """Of headings under different dates, the latest date's are the closing."""
    days = [max(days_in(heading.text), default=None) for heading in headings]
    latest = max(filter(None, days), default=None)
    for heading, day in zip(headings, days, strict=True):
        by_day = Moment.CLOSING if day == latest else Moment.OPENING
        yield _moment(heading) or (by_day if day else None)


def _is_counted(column: Column, quantities: Sequence[Column]) -> bool:
    """Tells whether a column with no word for a quantity has one, going by the table's others."""
    if column.content is not None:
        return False
    if not quantities:  # «НРД» under «Остаток»
        return meaning(column.heading.text, CONTENTS) is Content.QUANTITY
    closing = at_close(quantities, Content.QUANTITY)
    has_parts = len(closing) > 1 or (
        not closing and any(c.moment is Moment.PART for c in quantities)
    )
    return has_parts and bool(WHOLE.fullmatch(plain(column.heading.text)))


def _unit_places(quantity: Column, columns: Sequence[Column]) -> tuple[int, ...]:
    """Returns where a quantity's units stand: under «Ед. изм.», or after it under no heading."""
    named = (c for c in columns if UNIT_HEADING.fullmatch(plain(c.heading.texts[0])))
    places, after = tuple(c.heading.columns.start for c in named), quantity.heading.columns.stop
    return places if any(after in c.heading.columns for c in columns) else (after, *places)


def columns_of(headings: Sequence[Heading], titles: Sequence[Cell] = ()) -> list[Column]:
    """Returns the columns. A title such as «Остатки, тыс. шт.» gives the quantities their unit."""
    columns = list(map(_column, headings, _moments(headings)))
    quantities = having(columns, Content.QUANTITY)
    for index, column in enumerate(columns):
        if column in quantities or _is_counted(column, quantities):
            columns[index] = column._replace(
                content=Content.QUANTITY,
                unit=column.unit or units.unit_over(titles, units.PIECES),
                unit_places=_unit_places(column, columns),
            )
    return columns


def having(columns: Sequence[Column], *contents: Content | None) -> list[Column]:
    return [column for column in columns if column.content in contents]


def headed(columns: Sequence[Column], pattern: str | re.Pattern[str]) -> list[Column]:
    return [column for column in columns if re.search(pattern, plain(column.heading.text))]


def without(columns: Sequence[Column], pattern: str | re.Pattern[str]) -> list[Column]:
    return [column for column in columns if not headed([column], pattern)]


def texts_under(columns: Sequence[Column], row: Row) -> list[str]:
    """Returns a row's cells in these columns as text, less the blanks and the dashes."""
    cells = (column.cell(row.cells) for column in columns)
    return [as_text(cell).strip() for cell in cells if cell is not None]


def at_moment(columns: Sequence[Column], content: Content, moment: Moment | None) -> list[Column]:
    return [column for column in having(columns, content) if column.moment is moment]


def at_close(columns: Sequence[Column], content: Content) -> list[Column]:
    """Returns the columns of a content that are marked as closing, or else the unmarked ones."""
    return at_moment(columns, content, Moment.CLOSING) or at_moment(columns, content, None)
