"""Chooses a table's columns of closing quantities and of prices, by headings and by totals."""

from collections.abc import Sequence
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import NOTHING, Plain, Text, say
from xlbond.reading.holdings.columns import Column, at_close
from xlbond.reading.holdings.positions import sample_of
from xlbond.reading.holdings.questions import Answers, Choice, Question
from xlbond.reading.holdings.report_tables import Table
from xlbond.reading.holdings.totals import Position, Totals, figure
from xlbond.reading.holdings.vocabulary import WHOLE, Content, Moment, plain
from xlbond.reading.values import units
from xlbond.reading.values.cells import ReadContext
from xlbond.reading.values.text import fold, quote

_ROWS_TRIED = 200


def _added(columns: Sequence[Column]) -> Column:
    return columns[0]._replace(addends=tuple(columns[1:]))


def _with_their_sum(columns: list[Column]) -> list[Column]:
    """Columns such as «Свободно» and «Заблокировано» may be the parts of one holding."""
    are_parts = len({column.moment for column in columns}) == 1 and len(columns) > 1
    return [*columns, _added(columns)] if are_parts else columns


def _best_proved(columns: Sequence[Column], counts: Sequence[int]) -> list[Column]:
    return [c for c, count in zip(columns, counts, strict=True) if count == max(counts)]


class ColumnChoice(NamedTuple):
    table: Table
    positions: Sequence[Position]
    totals: Totals
    numbers: ReadContext
    answers: Answers

    def _named(self, option: str) -> Column | None:
        """Returns the column that the user has named, by its letter or its heading."""
        answer = self.answers.to(option, self.table.headings)
        if answer is None:
            return None
        columns = self.table.columns
        by_name = {fold(column.heading.text): column for column in reversed(columns)}
        by_name |= {fold(column.letter): column for column in columns}
        for parts in (answer.split("+"), [answer]):  # a heading may have a plus of its own
            if all(fold(part) in by_name for part in parts):
                return _added([by_name[fold(part)] for part in parts])
        cause = say(
            "{table} has no column {answer}; give its letter, or its whole heading",
            table=self.table.place,
            answer=quote(answer),
        )
        raise invalid(cause, Plain(f"--{option}"))

    def _proved_rows(self, quantity: Column, prices: Sequence[Column]) -> int:
        """Returns in how many rows a column of quantities gives the value or the НКД."""
        count = 0
        for position in self.positions[:_ROWS_TRIED]:
            if held := figure(quantity, position, self.numbers):
                is_valued = any(
                    self.totals.gives_value(position, held, figure(price, position))[1]
                    for price in prices
                )
                count += bool(is_valued or self.totals.gives_accrued(position, held))
        return count

    def _differ(self, columns: Sequence[Column]) -> bool:
        return len(columns) > 1 and any(
            len({figure(column, position, self.numbers) or 0 for column in columns}) > 1
            for position in self.positions
        )

    def _foots(self, quantity: Column) -> bool:
        return all(
            self.totals.foots(position, figure(quantity, position, self.numbers) or 0)
            for position in self.positions[:_ROWS_TRIED]
        )

    def _rivals(self, best: Column, prices: Sequence[Column]) -> list[Column]:
        """Returns the other quantities that the totals fit better, the planned one apart."""
        if self._foots(best):
            return []
        least = self._proved_rows(best, prices)
        others = (c for c in self.table.columns if c.content is Content.QUANTITY and c != best)
        return [
            column
            for column in others
            if column.moment is not Moment.PLANNED and self._proved_rows(column, prices) > least
        ]

    def _whole(self, columns: list[Column]) -> list[Column]:
        """Returns a column such as «Всего» if it is the sum of the others."""
        wholes = [c for c in columns if WHOLE.fullmatch(plain(c.heading.texts[0]))]
        parts = [column for column in columns if column not in wholes]
        is_sum = len(wholes) == 1 and parts and not self._differ([*wholes, _added(parts)])
        return wholes if is_sum else []

    def quantity(self) -> Column:
        """Returns the closing quantity. Where the totals fit another column better, it asks."""
        if named := self._named("holding"):
            return named
        likely = at_close(self.table.columns, Content.QUANTITY)
        prices = at_close(self.table.columns, Content.PRICE)
        if not likely:
            raise self._which_quantity(self._with_figures())
        likely = self._whole(likely) or likely
        best = _best_proved(likely, [self._proved_rows(c, prices) for c in likely])
        best += self._rivals(best[0], prices)
        if self._differ(best):
            raise self._which_quantity(best)
        return best[0]

    def _with_figures(self) -> list[Column]:
        columns, some = self.table.columns, self.positions[:_ROWS_TRIED]
        filled = [c for c in columns if any(figure(c, p, self.numbers) for p in some)]
        return [c for c in filled if c.content in (Content.QUANTITY, None)] or filled or columns

    def _which_quantity(self, columns: list[Column]) -> BondError:
        about = say(
            "It is not clear which column of {table} has the bonds held at the end.",
            table=self.table.place,
        )
        choices = [
            Choice(column.letter, Plain(column.title), sample_of(column, self.positions))
            for column in _with_their_sum(columns)
        ]
        return Question(about, "holding", choices, self.table.headings)

    def price(self, quantity: Column) -> tuple[Column | None, Text]:
        """Returns the column of prices, or else None and a note if several could be it."""
        if named := self._named("price"):
            return named, NOTHING
        likely = at_close(self.table.columns, Content.PRICE)
        if len(likely) > 1:
            likely = _best_proved(likely, [self._proved_rows(quantity, [c]) for c in likely])
            likely = [c for c in likely if c.unit and c.unit.measure == units.SHARE] or likely
        if self._differ(likely):
            titles = ", ".join(column.title for column in likely)
            note = say("no price: it could be {columns}; keep one, or type it in", columns=titles)
            return None, note
        return next(iter(likely), None), NOTHING
