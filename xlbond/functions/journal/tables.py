"""The two tables of a month with trades: a row for each bond and book, and their totals."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, added, or_raise
from xlbond.calc.journal.book_value import BookValue, total
from xlbond.calc.journal.movements import movements
from xlbond.calc.journal.trades import Trades
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks
from xlbond.functions import headings as h
from xlbond.functions.call import Call
from xlbond.functions.journal.traded import Traded, bonds_on
from xlbond.functions.results import BLANK, amount_cell
from xlbond.locale import Message, Text, listed, say
from xlbond.reading.values.cells import Cell
from xlbond.reading.values.text import fold

Figure = Kopecks | BondError
_MOST_REMARKS = 3


class Figures(NamedTuple):
    amounts: Sequence[Figure]
    doubts: Sequence[Doubt] = ()
    counts: Sequence[int] = ()  # of bonds, where the table has such columns


class Row(NamedTuple):
    name: Text
    book: str
    currency: str  # blank if the bond is not known
    figures: Figures
    remarks: Sequence[Text] = ()

    @property
    def error(self) -> BondError | None:
        """Returns why some figure is missing, or None."""
        return next((each for each in self.figures.amounts if isinstance(each, BondError)), None)

    @property
    def word(self) -> Message:
        """Returns the status alone."""
        return status.UNKNOWN if self.error else status.weakest(self.figures.doubts)

    @property
    def status(self) -> Text:
        """Returns the status, and then its cause and any remarks."""
        if self.error:
            return listed((status.UNKNOWN, self.error.message), ": ")
        doubts = status.weakest_first(self.figures.doubts)
        word = listed(doubts[0], ": ") if doubts else status.KNOWN
        return listed((word, *self.remarks), "; ") if self.remarks else word


class Layout(NamedTuple):
    """A table's columns between `currency` and `status`, and what fills them."""

    counts: Sequence[Message]
    amounts: Sequence[Message]
    compute: Callable[[Call, Bond, Trades, Day, Day], Figures]

    @property
    def headings(self) -> list[Cell]:
        return [h.BOND, h.BOOK, h.CURRENCY, *self.counts, *self.amounts, h.STATUS]

    def row(self, call: Call, traded: Traded, first: Day, last: Day) -> Row:
        _, name, book, bond, trades, remarks, _ = traded
        currency = bond.terms.currency if isinstance(bond, Bond) else BLANK
        said = [remark for day, remark in remarks if first < day <= last]
        if said[_MOST_REMARKS:]:
            said[_MOST_REMARKS:] = [say("and {count} more", count=len(said) - _MOST_REMARKS)]
        try:
            bond, trades = or_raise(bond), or_raise(trades)
            return Row(name, book, currency, self.compute(call, bond, trades, first, last), said)
        except BondError as error:
            return Row(name, book, currency, Figures([error] * len(self.amounts)))

    def cells(self, row: Row, said: Text) -> list[Cell]:
        counts: list[Cell] = [*map(float, row.figures.counts)] or [BLANK] * len(self.counts)
        amounts = map(amount_cell, row.figures.amounts)
        return [row.name, row.book, row.currency, *counts, *amounts, said]


def _movements(call: Call, bond: Bond, trades: Trades, first: Day, last: Day) -> Figures:
    found = movements(bond, trades, first, last)
    amounts = found.opening, found.paid, found.received, found.coupons, found.income, found.closing
    return Figures(amounts, found.doubts, [trades.outstanding_on(bond, d) for d in (first, last)])


def _book_value(call: Call, bond: Bond, trades: Trades, first: Day, last: Day) -> Figures:
    book = BookValue(bond, trades, first, last)
    in_roubles: Sequence[Figure]
    try:
        in_roubles = book.in_roubles(call.currency_of(bond))
    except BondError as error:  # the figures in the bond's own currency stand
        in_roubles = [error.with_traceback(None)] * 2
    paid_out = map(total, (book.coupons, book.principal, book.sales, book.results))
    own = book.opening.amount, total(book.purchases), book.income, *paid_out, book.closing.amount
    return Figures([*own, *in_roubles], book.doubts)


MOVEMENTS = Layout(
    (h.OPENING_HOLDING, h.CLOSING_HOLDING),
    (h.OPENING_NKD, h.NKD_PAID, h.NKD_RECEIVED, h.COUPONS, h.INCOME, h.CLOSING_NKD),
    _movements,
)
BOOK = Layout(
    (),
    (
        *(h.OPENING_COST, h.PURCHASES, h.INCOME, h.COUPONS, h.PRINCIPAL, h.SALES, h.RESULT),
        *(h.CLOSING_COST, h.CLOSING_RUB, h.REVALUATION),
    ),
    _book_value,
)


def is_in_span(traded: Traded, first: Day, last: Day) -> bool:
    """Tells whether any bond was held or traded in the span. A row with an error may have been."""
    trades = traded.trades
    if isinstance(trades, BondError):
        return True
    return bool(bonds_on(traded.bond, trades, first) or trades.between(first, last))


def groups(rows: Sequence[Row]) -> dict[tuple[str, str], list[Row]]:
    """Returns the rows of each book and currency. An unknown bond may be in any of its book's."""
    found = {}
    books = {fold(row.book): row.book for row in reversed(rows)}
    for key, book in sorted(books.items()):
        own = [row for row in rows if fold(row.book) == key]
        for code in sorted({row.currency for row in own if row.currency}) or [BLANK]:
            found[book, code] = [row for row in own if row.currency in (code, BLANK)]
    return found


def added_up(rows: Sequence[Row], width: int) -> Figures:
    """Returns the sum of each column. One error spoils it."""
    sums = [added([row.figures.amounts[column] for row in rows]) for column in range(width)]
    return Figures(sums, [doubt for row in rows for doubt in row.figures.doubts])


def totals(rows: Sequence[Row], width: int) -> list[Row]:
    """Returns the total of each book and currency. A table with no rows has one, of zeros."""
    found = groups(rows) or {(BLANK, BLANK): []}
    return [Row(say("Total"), *key, added_up(own, width)) for key, own in found.items()]
