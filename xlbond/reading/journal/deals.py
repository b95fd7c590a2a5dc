"""Reads the rows of a table of trades. One row's trouble stays in that row."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import starmap
from typing import NamedTuple, TypeVar

from xlbond.calc.errors import VALUE, BondError, invalid, or_error
from xlbond.calc.units import Day
from xlbond.locale import Message, Word, say
from xlbond.reading.holdings import codes, vocabulary
from xlbond.reading.holdings.columns import Column, headed, texts_under, without
from xlbond.reading.holdings.securities import texts_of
from xlbond.reading.holdings.vocabulary import Moment, plain
from xlbond.reading.journal.columns import NO_SUM, TradeColumns
from xlbond.reading.layout.rows import Row, filled_cells
from xlbond.reading.terms.identity import code_in
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, ReadContext
from xlbond.reading.values.dates import is_date, read_date
from xlbond.reading.values.numbers import Sum, looks_numeric, read_integer, read_price, read_sum
from xlbond.reading.values.text import is_total, quote, row_with
from xlbond.reading.values.units import Measured

T = TypeVar("T")
BUY, SELL = Word.of("buy", "Покупка"), Word.of("sell", "Продажа")  # as xlbond writes them

_OPENING = r"(входящий |начальный )?остаток(?! на конец| исход)|opening"
_BOUGHT = re.compile(
    rf"({vocabulary.BOUGHT}|покупки|купленные|приобретение|{_OPENING})\b(?!.*продаж)"
)
_SOLD = re.compile(rf"({vocabulary.SOLD}|продажи|проданные|реализация)\b(?!.*покупк)")
# «Продажа в марте» is a plan for what was bought.
_TELLS_OF_SALE = re.compile(
    r"(?<!купля.)(?<!покупка.)(?<!for )\b(прода[нл]\w*|реализ(ация|ован\w*)|sold|sale|sell|"
    r"продажа(?! (в (янв|фев|ма|апр|ию|авг|сен|окт|ноя|дек|20)|до |после|через|планир|возмож)))\b"
)
_NONE = re.compile(r"[0.,% ]*|нет|н/д|no|n/a|false|ложь")
_NO_TRADE = (
    (re.compile(r"\b(репо|repo|своп)\b|^за[йе]м"), say("it is a repo or a loan, not a trade")),
    (
        re.compile(r"\b(отмен|аннулир|отклон|снята|не ?исполн|сторно|планиру|cancel|reject)"),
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
    undated: int = 0  # the bonds of a row that has no side and no date, as a holding has none


class NoTrade(BondError):
    """The row is understood, and is no purchase or sale. A journal refuses it."""

    def __init__(self, reason: Message, row: Row) -> None:
        super().__init__(VALUE, say("{reason}; delete the row", reason=reason), row_with(row.cells))
        self.reason = reason  # for a report, which leaves it out


def side_of(text: str, heading: str = "") -> int:
    """Returns 1 for a purchase, −1 for a sale, or 0. In a journal, other words may follow it."""
    words = re.sub(r"^[\d. ]*(сделки )?", "", plain(text))
    if _BOUGHT.match(words):
        return 1
    return -1 if _SOLD.match(words) else vocabulary.side_in(text, heading)


def _why_no_trade(said: Sequence[str]) -> Message | None:
    return next((why for pattern, why in _NO_TRADE if any(map(pattern.search, said))), None)


def _has_sides(column: Column, rows: Sequence[Row]) -> bool:
    texts = {text for row in rows for text in texts_under([column], row)}
    return any(side_of(text, column.heading.text) for text in texts)


def _filled(columns: Sequence[Column], row: Row) -> list[Column]:
    return [column for column in columns if column.cell(row.cells) is not None]


class DealReader:
    """Walks down a table. A line over some rows may name their bond, or say what they are."""

    def __init__(self, columns: TradeColumns, context: ReadContext) -> None:
        self._columns, self._context = columns, context
        self._bond_above: tuple[str, ...] = ()
        self._words_above = ""
        self._sides = columns.sides
        self._remarks = without(columns.words, vocabulary.ADVICE)
        self._traded: set[tuple[str, ...]] = set()  # the bonds and books of the trades so far
        self.passed_over: list[Row] = []

    def deals(self, rows: Sequence[Row]) -> Iterator[Deal]:
        # Whatever its heading, a column that says «Продажа» in one row gives every row's side.
        words = without(self._columns.words, vocabulary.REMARK)
        unheaded = (c for c in words if _has_sides(c, rows))
        self._sides = [*self._columns.sides, *unheaded]
        for row in rows:
            if self._is_deal(row):
                yield self._deal(row)
            elif filled_cells(row.cells):
                self._pass_over(row)

    def _is_deal(self, row: Row) -> bool:
        """A total has a quantity and no date. A line that names a bond has no figures."""
        columns = self._columns
        dates = [column.cell(row.cells) for column in columns.settled + columns.traded]
        if any(cell is not None and is_date(cell, self._context) for cell in dates):
            return True
        if any(map(is_total, texts_of(row.cells)[:2])):
            return False
        if any(
            looks_numeric(column.cell(row.cells)) for column in columns.quantities + columns.prices
        ):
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
            words = plain(texts[0])
            # A month or a market under «Продажи» leaves them sales.
            if side_of(words) or _why_no_trade([words]) or vocabulary.subject_of(words):
                self._words_above = words

    def _read(self, column: Column, row: Row, read: Callable[[Cell, ReadContext], T]) -> T:
        cell, unit = column.measured(row.cells), column.unit
        try:
            return read(Measured(cell, unit) if unit and cell is not None else cell, self._context)
        except BondError as error:
            raise error.at(quote(column.heading.text)).at(row_with(row.cells)) from None

    def _deal(self, row: Row) -> Deal:
        columns = self._columns
        texts = texts_under(columns.naming, row)
        names = sorted((code_in(text) or text for text in texts), key=lambda n: not code_in(n))
        deal = Deal(
            row,
            tuple(names) or (() if columns.naming else self._bond_above),
            next(iter(texts_under(columns.book, row)), ""),
            number=next(iter(texts_under(columns.number, row)), ""),
        )
        try:
            quantity, (settled, traded) = self._quantity(row), self._days(row)
            self._refuse_late_balance(deal)
            if not deal.names:
                raise invalid(say("it names no bond; give its ISIN"), row_with(row.cells))
        except BondError as error:
            return deal._replace(fault=error.with_traceback(None))
        if not (settled or traded):
            fault = invalid(say("it has no date; give the day of settlement"), row_with(row.cells))
            return deal._replace(fault=fault, undated=0 if self._sides else max(quantity, 0))
        return deal._replace(
            settled=settled,
            traded=traded,
            quantity=quantity,
            price=or_error(self._price, row),
            fees=or_error(self._fees, row),
            accrued=self._accrued(row),
        )

    def _refuse_late_balance(self, deal: Deal) -> None:
        if "остаток" not in map(plain, texts_under(self._sides, deal.row)):
            self._traded.add((*deal.names, deal.book))
        elif (*deal.names, deal.book) in self._traded:
            cause = say("it is a balance after trades; delete it, or mark it «Входящий остаток»")
            raise invalid(cause, row_with(deal.row.cells))

    def _days(self, row: Row) -> tuple[Day | None, Day | None]:
        if settled := _filled(self._columns.settled, row):
            return self._read(settled[0], row, read_date), None
        traded = _filled(self._columns.traded, row)
        return None, self._read(traded[0], row, read_date) if traded else None

    def _side(self, row: Row) -> int:
        """Returns the side that the row's words give, or 0. It raises for what is no trade."""
        marked = [(text, c.heading.text) for c in self._sides for text in texts_under([c], row)]
        others = [text for text in texts_under(self._columns.words, row) if len(text) < 30]
        said = [*(text for text, _ in marked), *others, self._words_above]
        if not all(_NONE.fullmatch(plain(text)) for text in texts_under(self._columns.repo, row)):
            said.append("репо")
        if reason := _why_no_trade(list(map(plain, said))):
            raise NoTrade(reason, row)
        return next(filter(None, starmap(side_of, marked)), side_of(self._words_above))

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
        if not side and count > 0:
            self._require_purchase(row)
        return side * abs(count) or count

    def _require_purchase(self, row: Row) -> None:
        """A row with no side is a purchase, unless others have one or its comment says not."""
        if self._sides:
            cause = say("it is not marked as a purchase or a sale; write buy or sell")
            raise invalid(cause, row_with(row.cells))
        for text in filter(_TELLS_OF_SALE.search, map(plain, texts_under(self._remarks, row))):
            cause = say(
                "only its comment {text} tells of a sale; give the quantity a minus, or add a "
                "column «Операция» with buy or sell",
                text=quote(text),
            )
            raise invalid(cause, row_with(row.cells))

    def _price(self, row: Row) -> Fraction:
        given = [c for c in _filled(self._columns.prices, row) if c.cell(row.cells) != 0]
        prices = {self._read(column, row, read_price): None for column in given}
        if len(prices) != 1:
            cause = say("it needs one price; give it per 100 of the nominal, such as 99,37")
            raise invalid(cause, row_with(row.cells))
        return next(iter(prices))

    def _fees(self, row: Row) -> Sum:
        sums = {column: self._fee(column, row) for column in _filled(self._columns.fees, row)}
        currencies = {each.currency for each in sums.values() if each.amount}
        if len(currencies) > 1:
            raise invalid(say("its fees are in two currencies; give one sum"), row_with(row.cells))
        amount = sum((each.amount for each in sums.values()), Fraction(0))
        whole = [sums[c].amount for c in headed(list(sums), r"^(сумма )?комисси[яи](,.*)?$")]
        is_beside_parts = len(sums) > 2 and whole == [amount / 2]
        return Sum(amount / 2 if is_beside_parts else amount, next(iter(currencies), None))

    def _fee(self, fee: Column, row: Row) -> Sum:
        """Returns a fee, which may have a minus, in the currency of the first column after it."""
        if fee.cell(row.cells) and headed([fee], NO_SUM):
            cause = say("give the fee as a sum for the whole trade, headed «Комиссия»")
            raise invalid(cause, quote(fee.heading.text)).at(row_with(row.cells))
        amount, currency = self._read(fee, row, read_sum)
        start = fee.heading.columns.start
        columns = sorted(self._columns.currency, key=lambda c: c.heading.columns.start < start)
        named = map(value_types.currency_named, texts_under(columns, row))
        return Sum(abs(amount), currency or next(named, None))

    def _accrued(self, row: Row) -> Fraction | None:
        """No figure rests on it, so one that cannot be read is only left unchecked."""
        stated = _filled(self._columns.accrued, row)
        found = or_error(self._read, stated[0], row, read_sum) if stated else None
        return abs(found.amount) if isinstance(found, Sum) else None
