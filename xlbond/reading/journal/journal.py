"""A journal of trades as a worksheet function gets it: one table under one row of headings."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.working import PASSED_OVER, Step
from xlbond.locale import Plain, say
from xlbond.reading.holdings.securities import texts_of
from xlbond.reading.journal.columns import TradeColumns, trade_columns
from xlbond.reading.journal.deals import Deal, DealReader, side_of
from xlbond.reading.layout.rows import Role, Row
from xlbond.reading.layout.sections import headings_of, line_of
from xlbond.reading.values.cells import ReadContext, Rows, filled
from xlbond.reading.values.text import row_with

MAX_TRADES = 100_000
_TITLE_ROWS = 50


class Journal(NamedTuple):
    deals: list[Deal]
    columns: TradeColumns
    account: list[Step]  # what was passed over

    @property
    def is_surely_one(self) -> bool:
        """Tells whether it cannot be a list of holdings with a date beside them."""
        has_sales = any(deal.quantity < 0 for deal in self.deals)
        is_dated = any(deal.settled or deal.traded for deal in self.deals)
        return is_dated and (has_sales or self.columns.is_of_trades)

    @property
    def is_likely_one(self) -> bool:
        """Tells whether it is surely a journal, or at least purchases, each at its price.

        A list's day of valuation is the same in every row, and such a list has no fees.
        """
        columns, days = self.columns, {deal.settled or deal.traded for deal in self.deals}
        is_priced = bool(columns.prices) and not columns.has_balances and None not in days
        return self.is_surely_one or (is_priced and (len(days) > 1 or bool(columns.fees)))

    def with_undated_holdings(self) -> "Journal":
        """Returns the journal in which a row with no side and no date was held all along."""
        deals = [deal._replace(fault=None) if deal.undated else deal for deal in self.deals]
        return self._replace(deals=deals)


def find_header(rows: Rows) -> tuple[int, TradeColumns] | None:
    """Returns the number of the row that heads a bond, a date and a quantity, with its columns."""
    for number, row in filled(rows[:_TITLE_ROWS]):
        headings = list(headings_of([Row(number, row, Role.HEADING)], {}))
        titles = [text for above in rows[: number - 1] for text in texts_of(above)]
        columns = trade_columns(headings, titles)
        if columns.naming and columns.is_dated and (columns.quantities or columns.in_lots):
            return number, columns
    return None


def require_few(count: int) -> None:
    if count > MAX_TRADES:
        cause = say("a journal may hold up to 100,000 trades; split it by books or by bonds")
        raise out_of_range(cause)


def _account(columns: TradeColumns, passed_over: list[Row]) -> Iterator[Step]:
    used = {column for group in columns[1:] if group is not columns.words for column in group}
    for column in columns.all:
        if column not in used:
            yield Step(Plain(column.heading.text), PASSED_OVER, say("no figure needs this column"))
    for row in passed_over:
        yield Step(row_with(row.cells), PASSED_OVER, say("a title, a sub-heading or a total"))


def _refuse_second_heading(unread: Iterable[Row]) -> None:
    for row in unread:
        if find_header([row.cells]):
            cause = say("it heads another table; keep all the trades under one row of headings")
            raise invalid(cause, row_with(row.cells))


def read_journal(rows: Rows, epoch: int) -> Journal:
    found = find_header(rows)
    if found is None:
        cause = say(
            "this is not a journal of trades; head its columns bond, settlement date, side, "
            "quantity and price"
        )
        raise invalid(cause)
    header, columns = found
    columns.require_one_reading()
    body = [
        Row(header + number, row, Role.DATA)
        for number, row in filled(rows[header:])
        if row != rows[header - 1]
    ]
    require_few(len(body))
    reader = DealReader(columns, ReadContext(rows, epoch))
    last_title = [Row(n, row, Role.TITLE) for n, row in filled(rows[: header - 1])][-1:]
    of_sales = [row for row in last_title if side_of(line_of(row)) < 0]
    deals = list(reader.deals(of_sales + body))
    _refuse_second_heading(deal.row for deal in deals if deal.fault)
    return Journal(deals, columns, list(_account(columns, reader.passed_over)))


def journal_in(rows: Rows, epoch: int) -> Journal | None:
    """Returns the rows as a journal, or None if they are headed as something else."""
    found = find_header(rows)
    if found is None or found[1].has_terms:
        return None
    try:
        found[1].require_one_reading()
    except BondError:
        return None
    return read_journal(rows, epoch)
