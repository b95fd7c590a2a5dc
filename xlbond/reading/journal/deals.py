"""Reads the rows of a table of trades. One row's trouble stays in that row."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from xlbond.calc.errors import VALUE, BondError, invalid
from xlbond.calc.units import Day
from xlbond.locale import Message, Word, say
from xlbond.reading.holdings import codes, vocabulary
from xlbond.reading.holdings.columns import Column
from xlbond.reading.holdings.securities import texts_of
from xlbond.reading.holdings.vocabulary import Moment, plain
from xlbond.reading.journal.columns import TradeColumns
from xlbond.reading.layout.rows import Row, filled_cells
from xlbond.reading.terms.identity import code_in
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import DASHES, Cell, ReadContext, as_text
from xlbond.reading.values.dates import is_date, read_date
from xlbond.reading.values.numbers import Sum, looks_numeric, read_integer, read_price, read_sum
from xlbond.reading.values.text import is_total, quote, row_with
from xlbond.reading.values.units import Measured, Unit

T = TypeVar("T")
BUY, SELL = Word.of("buy", "Покупка"), Word.of("sell", "Продажа")  # as xlbond writes them

_OPENING = r"(входящий |начальный )?остаток(?! на конец| исход)|opening"
_BOUGHT = re.compile(rf"({vocabulary.BOUGHT}|покупки|приобретение|{_OPENING})\b(?!.*продаж)")
_SOLD = re.compile(rf"({vocabulary.SOLD}|продажи|реализация)\b(?!.*покупк)")
_SHORT = {
    **dict.fromkeys(("b", "bot", "к", "пок", "куп"), 1),
    **dict.fromkeys(("s", "sld", "п", "пр", "прод"), -1),
}
_NO_TRADE = (
    (re.compile(r"\b(репо|repo|своп)\b|^за[йе]м"), say("it is a repo or a loan, not a trade")),
    (
        re.compile(r"\b(отмен|аннулир|отклон|снята|не ?исполн|cancel|reject)"),
        say("it was cancelled or not executed"),
    ),
    (
        re.compile(r"^(частичное |выплата )?(погашение|купона?|амортизация|redemption|coupon)\D*$"),
        say("coupons and repayments come from the bond's terms"),
    ),
)


class Deal(NamedTuple):
    """A row of a journal. Its price and fees may be errors, since few figures need them."""

    row: Row
    names: tuple[str, ...]  # of its bond, with any code first
    book: str
    fault: BondError | None = None  # it then has none of what follows
    settled: Day | None = None
    traded: Day | None = None  # given only where the day of settlement is not
    quantity: int = 0  # negative for a sale
    price: Fraction | BondError = Fraction(100)
    fees: Sum | BondError = Sum(Fraction(0), None)
    accrued: Fraction | None = None  # as the row states it, for one bond or for all
    number: str = ""


class NoTrade(BondError):
    """The row is understood, and is no purchase or sale. A journal refuses it."""

    reason: Message  # for a report, which leaves it out


def _no_trade(reason: Message, row: Row) -> NoTrade:
    error = NoTrade(VALUE, say("{reason}; delete the row", reason=reason), row_with(row.cells))
    error.reason = reason
    return error


def _side_of(words: str) -> int:
    """Returns 1 for a purchase, −1 for a sale, and 0 for any other words."""
    if _BOUGHT.match(words):
        return 1
    return -1 if _SOLD.match(words) else _SHORT.get(words.rstrip("."), 0)


def _cell(column: Column, row: Row) -> Cell:
    cell = column.cell(row.cells)
    return None if cell in DASHES else cell


def _filled(columns: Sequence[Column], row: Row) -> list[Column]:
    return [column for column in columns if _cell(column, row) is not None]


class DealReader:
    """Walks down a table. A line over some rows may name their bond, or say what they are."""

    def __init__(
        self, columns: TradeColumns, context: ReadContext, pieces: Unit | None = None
    ) -> None:
        self._columns, self._context, self._pieces = columns, context, pieces
        self._bond_above: tuple[str, ...] = ()
        self._words_above = ""
        self._sides = columns.sides
        self.passed_over: list[Row] = []

    def deals(self, rows: Sequence[Row]) -> Iterator[Deal]:
        # Whatever its heading, a column that says «Продажа» in one row gives every row's side.
        unheaded = (c for c in self._columns.may_give_sides if self._has_sides(c, rows))
        self._sides = [*self._columns.sides, *unheaded]
        for row in rows:
            if self._is_deal(row):
                yield self._deal(row)
            elif filled_cells(row.cells):
                self._pass_over(row)

    def _has_sides(self, column: Column, rows: Sequence[Row]) -> bool:
        texts = {text for row in rows if type(text := _cell(column, row)) is str}
        return any(_side_of(plain(text)) for text in texts)

    def _is_deal(self, row: Row) -> bool:
        """A total has a quantity and no date. A line that names a bond has no figures."""
        columns = self._columns
        dates = [_cell(column, row) for column in columns.settled + columns.traded]
        if any(cell is not None and is_date(cell, self._context) for cell in dates):
            return True
        if any(map(is_total, texts_of(row.cells)[:2])):
            return False
        if any(looks_numeric(_cell(column, row)) for column in columns.quantities + columns.prices):
            return True
        return bool(
            _filled(columns.naming, row) and _filled(columns.quantities + columns.sides, row)
        )

    def _pass_over(self, row: Row) -> None:
        self.passed_over.append(row)
        texts = texts_of(filled_cells(row.cells))
        if any(map(is_total, texts[:2])):
            return
        if code := codes.best_code(texts):
            self._bond_above = (code,)
        elif len(texts) == 1:
            self._words_above = plain(texts[0])

    def _read(self, column: Column, row: Row, read: Callable[[Cell, ReadContext], T]) -> T:
        cell, unit = _cell(column, row), column.unit
        if column in self._columns.quantities:
            unit = unit or self._pieces
        try:
            return read(Measured(cell, unit) if unit and cell is not None else cell, self._context)
        except BondError as error:
            raise error.at(quote(column.heading.text)).at(row_with(row.cells)) from None

    def _texts(self, columns: Sequence[Column], row: Row) -> list[str]:
        cells = (_cell(column, row) for column in columns)
        return [as_text(cell).strip() for cell in cells if cell is not None]

    def _deal(self, row: Row) -> Deal:
        columns = self._columns
        texts = self._texts(columns.naming, row)
        names = sorted((code_in(text) or text for text in texts), key=lambda n: not code_in(n))
        deal = Deal(
            row,
            tuple(names) or (() if columns.naming else self._bond_above),
            next(iter(self._texts(columns.book, row)), ""),
            number=next(iter(self._texts(columns.number, row)), ""),
        )
        try:
            quantity, (settled, traded) = self._quantity(row), self._days(row)
            if not deal.names:
                raise invalid(say("it names no bond; give its ISIN"), row_with(row.cells))
        except BondError as error:
            return deal._replace(fault=error.with_traceback(None))
        return deal._replace(
            settled=settled,
            traded=traded,
            quantity=quantity,
            price=_or_error(self._price, row),
            fees=_or_error(self._fees, row),
            accrued=self._accrued(row),
        )

    def _days(self, row: Row) -> tuple[Day | None, Day | None]:
        if settled := _filled(self._columns.settled, row):
            return self._read(settled[0], row, read_date), None
        if traded := _filled(self._columns.traded, row):
            return None, self._read(traded[0], row, read_date)
        raise invalid(say("it has no date; give the day of settlement"), row_with(row.cells))

    def _side(self, row: Row) -> int:
        """Returns the side that the row's words give, or 0. It raises for what is no trade."""
        headed = [plain(text) for text in self._texts(self._sides, row)]
        others = [plain(text) for text in self._texts(self._columns.words, row) if len(text) < 30]
        said = [*headed, *others, self._words_above]
        for pattern, reason in _NO_TRADE:
            if any(map(pattern.search, said)):
                raise _no_trade(reason, row)
        return next(filter(None, map(_side_of, [*headed, self._words_above])), 0)

    def _quantity(self, row: Row) -> int:
        side, place = self._side(row), row_with(row.cells)
        columns = _filled(self._columns.quantities, row) or self._columns.quantities[:1]
        counts = [(column, self._read(column, row, read_integer)) for column in columns]
        counts = [(column, count) for column, count in counts if count]
        if len(counts) != 1:
            raise invalid(say("give the number of bonds either bought or sold"), place)
        column, count = counts[0]
        side = {Moment.INCOMING: 1, Moment.OUTGOING: -1, None: side}[column.moment]
        if side > 0 > count:
            raise invalid(say("it is a purchase with a minus; correct one of them"), place)
        if not side and count > 0 and self._sides:
            cause = say("it is not marked as a purchase or a sale; write buy or sell")
            raise invalid(cause, place)
        return side * abs(count) or count

    def _price(self, row: Row) -> Fraction:
        given = [c for c in _filled(self._columns.prices, row) if _cell(c, row) != 0]
        prices = {self._read(column, row, read_price): None for column in given}
        if len(prices) != 1:
            cause = say("it needs one price; give it per 100 of the nominal, such as 99,37")
            raise invalid(cause, row_with(row.cells))
        return next(iter(prices))

    def _fees(self, row: Row) -> Sum:
        """Some reports give fees with a minus, as money paid."""
        sums = [self._read(column, row, read_sum) for column in _filled(self._columns.fees, row)]
        named = map(value_types.currency_named, self._texts(self._columns.currency, row))
        in_column = next(named, None)
        currencies = {each.currency or in_column for each in sums if each.amount}
        if len(currencies) > 1:
            raise invalid(say("its fees are in two currencies; give one sum"), row_with(row.cells))
        amount = sum((abs(each.amount) for each in sums), Fraction(0))
        return Sum(amount, next(iter(currencies), None))

    def _accrued(self, row: Row) -> Fraction | None:
        """No figure rests on it, so one that cannot be read is only left unchecked."""
        stated = _filled(self._columns.accrued, row)
        found = _or_error(lambda _: self._read(stated[0], row, read_sum), row) if stated else None
        return abs(found.amount) if isinstance(found, Sum) else None


def _or_error(read: Callable[[Row], T], row: Row) -> T | BondError:
    try:
        return read(row)
    except BondError as error:
        return error.with_traceback(None)
