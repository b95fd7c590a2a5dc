"""Reads a report's trades or payments into a clean table, and says how they were read."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from xlbond.calc.errors import BondError
from xlbond.calc.units import Day
from xlbond.locale import Message, Plain, listed, say
from xlbond.market.reports import LoadedBonds, left_out_lines
from xlbond.reading import files
from xlbond.reading.holdings.report import on_sheet
from xlbond.reading.holdings.report_tables import Table, tables_of
from xlbond.reading.journal import reports
from xlbond.reading.journal.columns import trade_columns
from xlbond.reading.journal.deals import Deal
from xlbond.reading.journal.payments import Paid
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell

_OF_A_TRADE = ("bond", "date", "quantity", "price", "fees", "currency", "nkd", "book", "trade date")
_OF_A_PAYMENT = ("bond", "date", "quantity", "amount", "tax", "currency")
_ALWAYS = 4  # of those columns; the others stand only where some row fills them
_OPENING = say(
    "A journal also needs what was held before these trades: add each lot as a purchase."
)


class Clean(NamedTuple):
    """A table that any function reads, and the account of how it was made."""

    rows: list[list[Cell]]
    account: list[Message]


class Source(NamedTuple):
    """A file's tables, and those of them that the user wants."""

    tables: list[Table]
    wanted: list[Table]

    @classmethod
    def of(cls, path: Path, sheet: str | None = None, numbers: str | None = None) -> "Source":
        sheets = files.sheets_in(path)
        tables = list(tables_of(sheets))
        wanted = on_sheet(tables, sheets, sheet)
        return cls(tables, [table for table in wanted if not numbers or table.is_among(numbers)])

    @property
    def is_report(self) -> bool:
        """Tells whether it is more than one table under one row, which a formula would read."""
        has_captions = any(c.heading.texts[1:] for table in self.tables for c in table.columns)
        return len(self.tables) > 1 or has_captions


def _day(day: Day | None) -> date | None:
    return date.fromordinal(day) if day else None


def _money(kopecks: Fraction | None) -> float | None:
    return None if kopecks is None else float(kopecks / 100)


def _with_headings(headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
    used = [n for n in range(len(headings)) if n < _ALWAYS or any(row[n] for row in rows)]
    return [[row[n] for n in used] for row in (headings, *rows)]


def _trade_row(deal: Deal) -> list[Cell]:
    if isinstance(deal.fees, BondError):
        raise deal.fees
    price = None if isinstance(deal.price, BondError) else str(value_types.PRICE.show(deal.price))
    fees = _money(deal.fees.amount), deal.fees.currency
    others = _money(deal.accrued), deal.book or None, _day(deal.traded)
    return [deal.names[0], _day(deal.settled), float(deal.quantity), price, *fees, *others]


def _columns_taken(table: Table) -> Message:
    columns = trade_columns(table.section.headings)
    groups = columns.settled[:1] or columns.traded, columns.quantities, columns.prices, columns.fees
    days, quantities, prices, fees = (
        listed(Plain(column.title) for column in group) if group else say("none")
        for group in groups
    )
    return say(
        "Read {table}. Dates: column {days}. Quantities: {quantities}. Prices: {prices}. Fees: "
        "{fees}.",
        table=table.place,
        days=days,
        quantities=quantities,
        prices=prices,
        fees=fees,
    )


def trades_of(source: Source) -> tuple[Clean, list[Deal]]:
    found = reports.trades_in(source.tables, source.wanted, LoadedBonds())
    account = list(map(_columns_taken, found.taken))
    errors = (deal.price for deal in found.rows if isinstance(deal.price, BondError))
    account += (say("No price: {why}.", why=error.message) for error in errors)
    account += [*left_out_lines(found.left_out), _OPENING]
    return Clean(
        _with_headings(_OF_A_TRADE, list(map(_trade_row, found.rows))), account
    ), found.rows


def _payment_row(paid: Paid) -> list[Cell]:
    count = paid.quantity and float(paid.quantity)
    sums = _money(paid.amount.amount), _money(paid.tax) or None
    return [paid.name, _day(paid.day), count, *sums, paid.amount.currency]


def payments_of(source: Source) -> Clean:
    found = reports.payments_in(source.wanted)
    account = [say("Read {table}.", table=table.place) for table in found.taken]
    rows = _with_headings(_OF_A_PAYMENT, list(map(_payment_row, found.rows)))
    return Clean(rows, [*account, *left_out_lines(found.left_out)])
