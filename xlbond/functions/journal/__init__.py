"""Holdings, interest and amortised cost from a journal of trades."""

from xlbond.calc.dates.calendar import require_in_order
from xlbond.calc.errors import BondError, unknown
from xlbond.calc.units import Day, show_day
from xlbond.functions import headings as h
from xlbond.functions import results as gives
from xlbond.functions.arguments import OVER_A_SPAN
from xlbond.functions.call import Call
from xlbond.functions.declaration import value, worksheet
from xlbond.functions.journal import tables
from xlbond.functions.journal.traded import TRADES, Traded, bonds_on, traded
from xlbond.locale import say
from xlbond.reading.journal.journal import Journal
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, Rows


def held_on(each: Traded, day: Day) -> int | BondError:
    """Returns a journal's holding. That of a bond whose terms are not known needs none."""
    if isinstance(each.trades, BondError):
        return each.trades
    if any(day in days for days in each.unsettled):
        cause = say(
            "a trade may not have settled by {day}; give its settlement date", day=show_day(day)
        )
        return unknown(cause)
    return bonds_on(each.bond, each.trades, day)


@worksheet(
    gives.table(),
    TRADES,
    value("date", value_types.DATE, say("The day, after its trades have settled."), ranges=False),
    russian="ОСТАТКИ",
)
def BOND_HOLDINGS(call: Call, journal: Journal, day: Day) -> Rows:
    """What a journal of trades leaves held on a day, as a register for other functions."""
    rows: list[list[Cell]] = [[h.BOND, h.BOOK, h.HOLDING]]
    for each in traded(call, journal):
        held = held_on(each, day)
        if held:
            count = held.at(each.name) if isinstance(held, BondError) else float(held)
            rows.append([each.code or each.name, each.book, count])
    return call.in_words(rows)


def _table(call: Call, layout: tables.Layout, journal: Journal, first: Day, last: Day) -> Rows:
    require_in_order(first, last)
    in_span = (each for each in traded(call, journal) if tables.is_in_span(each, first, last))
    rows = [layout.row(call, each, first, last) for each in in_span]
    table = [layout.headings]
    table += (layout.cells(row, row.word) for row in tables.totals(rows, len(layout.amounts)))
    table += (layout.cells(row, row.status) for row in rows)
    return call.in_words(table)


@worksheet(gives.table(*tables.MOVEMENTS.amounts), TRADES, *OVER_A_SPAN, russian="ДВИЖЕНИЕ НКД")
def BOND_MOVEMENTS(call: Call, journal: Journal, first: Day, last: Day) -> Rows:
    """NKD paid and received, coupons and income of a journal's bonds, under totals by book and
    currency."""
    return _table(call, tables.MOVEMENTS, journal, first, last)


@worksheet(gives.table(*tables.BOOK.amounts), TRADES, *OVER_A_SPAN, russian="УЧЁТ")
def BOND_BOOK(call: Call, journal: Journal, first: Day, last: Day) -> Rows:
    """A journal's bonds at amortised cost, with income, the result of sales (oldest lots first)
    and the revaluation in roubles."""
    return _table(call, tables.BOOK, journal, first, last)
