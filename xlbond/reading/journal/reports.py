"""Finds the trades or the payments in a whole report, and says what it left out."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import repeat
from operator import attrgetter
from typing import Generic, NamedTuple, TypeVar

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import Text, listed, say
from xlbond.reading.holdings import codes
from xlbond.reading.holdings.columns import headed, texts_under
from xlbond.reading.holdings.directory import Directory
from xlbond.reading.holdings.positions import LeftOut, seen_in, why_no_bond
from xlbond.reading.holdings.report_tables import Table, names_bonds
from xlbond.reading.holdings.securities import Security, securities_of
from xlbond.reading.holdings.totals import Catalogue
from xlbond.reading.holdings.vocabulary import Subject, plain
from xlbond.reading.journal.columns import TradeColumns, trade_columns
from xlbond.reading.journal.deals import Deal, DealReader, NoTrade
from xlbond.reading.journal.journal import require_few
from xlbond.reading.journal.payments import Paid, payments_of, table_of_payments
from xlbond.reading.layout.rows import Role, Row
from xlbond.reading.values.cells import EPOCH_1900, ReadContext
from xlbond.reading.values.text import row_with
from xlbond.reading.values.value_types import currency_named

T = TypeVar("T")

_NEVER = (Subject.LOANS, Subject.DERIVATIVES, Subject.MARGIN, Subject.DIRECTORY)
_REPEATED = say("another table has it too")
_Account = frozenset[str]  # the numbers and names that tell it; none if it may be any
_ACCOUNT = re.compile(r"(?:(?<!ра)сч[её]т|договор|account|иис)[ау]?(?: депо)?\W*([\w/-]*\d[\w/-]*)")
_OF_AN_ACCOUNT = r"^((номер|код) )?((суб)?счета?|договора?|клиента|брокер|account|broker)$"
_STAGE = re.compile(r"заключ|соверш|(не ?)?(исполн|заверш|рассчит)|сводн|(un)?settled")


class Found(NamedTuple, Generic[T]):
    rows: list[T]
    taken: list[Table]
    left_out: list[LeftOut]


def _accounts(tables: Sequence[Table]) -> dict[int, _Account]:
    """Returns each table's account, by its number: the last one that its sheet has named."""
    found, by_sheet = {}, dict[str, list[str]]()
    for table in tables:
        sheet = table.section.sheet.name
        named = _ACCOUNT.findall(" / ".join(table.section.titles).lower())
        named = named or by_sheet.get(sheet) or _ACCOUNT.findall(sheet.lower())
        found[table.number] = frozenset(named)
        if table.subject is not Subject.PAYMENTS:  # a ledger's account is one of money
            by_sheet[sheet] = named
    return found


def _once(
    tables: Sequence[Sequence[tuple[T, _Account]]], key: Callable[[T], Hashable]
) -> tuple[list[T], list[T]]:
    """Returns the new rows, and those that earlier tables have as often, for no other account."""
    new, repeated = list[T](), list[T]()
    seen: dict[Hashable, Counter[_Account]] = defaultdict(Counter)
    for rows in tables:
        own: Counter[tuple[Hashable, _Account]] = Counter()
        for row, whose in rows:
            own[key(row), whose] += 1
            earlier = (n for other, n in seen[key(row)].items() if other <= whose or whose <= other)
            (new if own[key(row), whose] > sum(earlier) else repeated).append(row)
        for (same, whose), count in own.items():
            seen[same][whose] = max(seen[same][whose], count)
    return new, repeated


def _nothing_found(what: Text, left_out: Sequence[LeftOut]) -> BondError:
    return invalid(listed((what, seen_in(left_out)), ""))


def _why_no_trades(table: Table, columns: TradeColumns, *, is_alone: bool) -> Text | None:
    if columns.in_lots and table.subject in (Subject.DEALS, Subject.DIRECTORY, Subject.PAYMENTS):
        return columns.in_lots  # with no quantity, its columns may have passed for those others
    is_priced = columns.prices and table.subject in (Subject.DEALS, Subject.MOVEMENTS)
    is_typed = is_alone and table.subject not in _NEVER
    if not (is_priced or is_typed or table.subject is Subject.DEALS):
        return say("it lists {subject}", subject=table.subject.value)
    if not (columns.is_dated and columns.quantities):
        return say("it has no column of dates, or none of quantities")
    return None


def _line_above(table: Table) -> list[Row]:
    """A table of one bond's trades may name it only in the line over its headings."""
    section = table.section
    first = min((row.number for row in section.above), default=section.first_row)
    return [Row(first - 1, section.sheet.rows[first - 2], Role.NOTE)] if first > 1 else []


class _Trades:
    def __init__(self, tables: Sequence[Table], catalogue: Catalogue) -> None:
        self._directory, self._catalogue = Directory(tables), catalogue
        self._accounts = _accounts(tables)
        self.left_out: list[LeftOut] = []

    def of(self, table: Table, columns: TradeColumns) -> list[tuple[Deal, _Account]]:
        section = table.section
        columns.require_one_reading()
        context = ReadContext([row.cells for row in section.rows])
        reader = DealReader(columns, context)
        above = [row for row in section.above if row.role is not Role.HEADING][-1:]
        securities = {security.row.number: security for security in securities_of(table)}
        deals = reader.deals(
            [*([] if columns.naming else _line_above(table)), *above, *section.rows]
        )
        own = filter(None, (self._of_a_bond(deal, securities) for deal in deals))
        whose, titled = (
            columns.book + headed(columns.all, _OF_AN_ACCOUNT),
            self._accounts[table.number],
        )
        return [(deal, titled.union(map(str.lower, texts_under(whose, deal.row)))) for deal in own]

    def _why_no_bond(self, security: Security) -> Text | None:
        facts = self._catalogue(security.own_code, None)
        asset = facts.asset if facts else security.asset or security.group
        return None if "=" in security.own_code else why_no_bond(security, asset)

    def _of_a_bond(self, deal: Deal, securities: dict[int, Security]) -> Deal | None:
        """Returns the deal under its bond's code. A bond's deal that cannot be read raises."""
        blank = Security(deal.row, None, (), None)
        own = securities.get(deal.row.number, blank)
        security = self._directory.completed(
            own._replace(code=codes.best_code(deal.names), names=deal.names)
        )
        why = deal.fault.reason if isinstance(deal.fault, NoTrade) else None
        if why_not := why or (deal.names and self._why_no_bond(security)):
            self.left_out.append(LeftOut(security.label, why_not, deal.row.number))
            return None
        if deal.fault:
            raise deal.fault
        return deal._replace(names=(security.own_code,))


def _same_deal(deal: Deal) -> Hashable:
    """A report lists a deal as made, and again as settled."""
    price = None if isinstance(deal.price, BondError) else deal.price
    return deal.names, deal.quantity, price, deal.number or deal.settled or deal.traded


def _left_as_repeated(deal: Deal, tables: Sequence[Table]) -> LeftOut:
    """Equal deals with no number are one only if their tables list different stages of a deal."""
    titles = (plain(f"{table.section.sheet.name} {table.title}") for table in tables)
    stages = {found[0] if found else "" for found in map(_STAGE.search, titles)}
    if not deal.number and len(stages) == 1:
        cause = say(
            "two tables have this deal, with no number; in a copy, delete one if it is the same "
            "deal, or else give each table a column «Счёт» with its account"
        )
        raise invalid(cause, row_with(deal.row.cells))
    return LeftOut(row_with(deal.row.cells), _REPEATED)


def trades_in(
    tables: Sequence[Table], wanted: Sequence[Table], catalogue: Catalogue
) -> Found[Deal]:
    """Returns the trades in bonds of the `wanted` tables. The others may give their codes."""
    reader, taken, read = _Trades(tables, catalogue), [], []
    for table in (each for each in wanted if each.columns):
        columns = trade_columns(table.section.headings, table.section.titles)
        if why := _why_no_trades(table, columns, is_alone=len(wanted) == 1):
            if names_bonds(table) or table.subject is Subject.DEALS:
                reader.left_out.append(LeftOut(table.place, why))
            continue
        try:
            read.append(reader.of(table, columns))
        except BondError as error:
            raise error.at(table.place) from None
        taken.append(table)
    # Of two tables with the same deal, the one that knows its settlement comes first.
    read.sort(key=lambda own: not all(deal.settled for deal, _ in own))
    deals, repeated = _once(read, _same_deal)
    reader.left_out += (_left_as_repeated(deal, taken) for deal in repeated)
    if not deals:
        raise _nothing_found(say("no trades in bonds were found in it"), reader.left_out)
    require_few(len(deals))
    return Found(deals, taken, reader.left_out)


def _currency_in_title(table: Table) -> str | None:
    """Returns the one currency that the nearest title names, as «Валюта: RUB» does."""
    title = table.section.titles[-1] if table.section.titles else ""
    named = {currency_named(word) for word in re.findall(r"[^\W\d]{3,}", title)} - {None}
    return named.pop() if len(named) == 1 else None


def _payments_once(
    layouts: list[list[list[tuple[Paid, _Account]]]],
) -> tuple[list[Paid], list[Paid]]:
    """Returns the new payments and the repeated ones.

    Accounts are compared only between tables of one layout, since a cash ledger and a depository
    number theirs differently.
    """
    same = attrgetter("name", "day", "amount.amount")
    own = [_once(tables, same) for tables in layouts]
    # A table of coupons says more than the ledger's line for the same money.
    own.sort(key=lambda found: not any(paid.quantity for paid in found[0]))
    new, repeated = _once([list(zip(rows, repeat(_Account()))) for rows, _ in own], same)
    return new, repeated + [paid for _, rows in own for paid in rows]


def payments_in(wanted: Sequence[Table]) -> Found[Paid]:
    """Returns the coupons and repayments of a report's cash ledgers and tables of payments."""
    taken, left_out, accounts = [], list[LeftOut](), _accounts(wanted)
    read = defaultdict(list)  # by the tables' layout
    for table in wanted:
        if table.subject in (*_NEVER, Subject.DEALS):
            continue
        rows = [[column.cell(row.cells) for column in table.columns] for row in table.section.rows]
        header = [column.heading.texts[0] for column in table.columns]
        try:
            found = table_of_payments([header, *rows], EPOCH_1900)
            own = found and payments_of(found, _currency_in_title(table))
        except BondError as error:
            raise error.at(table.place) from None
        if own:
            taken.append(table)
            read[table.layout].append(list(zip(own.paid, repeat(accounts[table.number]))))
            left_out += (LeftOut(step.what, step.detail) for step in own.account)
    payments, repeated = _payments_once(list(read.values()))
    left_out += (LeftOut(paid.name, _REPEATED) for paid in repeated)
    if not payments:
        raise _nothing_found(say("no coupons or repayments were found in it"), left_out)
    return Found(payments, taken, left_out)
