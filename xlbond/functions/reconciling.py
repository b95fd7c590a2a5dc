"""A list of payments, checked against the bonds and the holdings."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import require_in_order
from xlbond.calc.errors import BondError, or_raise
from xlbond.calc.journal.trades import Trades
from xlbond.calc.reconciliation import Held, reconcile
from xlbond.calc.reconciliation.lines import ABSENT, Finding, Line
from xlbond.calc.units import Day
from xlbond.functions import headings as h
from xlbond.functions import results as gives
from xlbond.functions.arguments import (
    LANGUAGE,
    RATES,
    REGISTER,
    describe,
    optional_day,
    own,
    table_argument,
)
from xlbond.functions.cache import ContentCache
from xlbond.functions.call import Call
from xlbond.functions.declaration import Argument, worksheet
from xlbond.functions.journal.naming import Named
from xlbond.functions.journal.traded import Traded, traded
from xlbond.functions.results import BLANK
from xlbond.locale import Plain, say
from xlbond.reading.journal.journal import Journal, journal_in
from xlbond.reading.journal.payments import Paid, Payments, read_payments
from xlbond.reading.values.cells import Cell, Rows, as_rows, filled

_COLUMNS = (h.BOND, h.DATE, h.HOLDING, h.PAID, h.DUE, h.DIFFERENCE, h.STATUS, h.DETAIL)
_JOURNALS = ContentCache(journal_in)


def _take_holdings(cell: Cell, call: Call) -> Journal | list[Bond]:
    if not any(filled(as_rows(cell)[1:] or as_rows(cell))):  # nothing, or only headings
        return []
    journal = _JOURNALS.get(cell, call.context.epoch)
    if journal and journal.is_likely_one:
        return journal.with_undated_holdings()
    return [or_raise(bond) for bond in REGISTER.take(cell, call).bonds]


def _of_register(bonds: Sequence[Bond], named: Named) -> list[Traded]:
    """Returns a register's holdings as unchanged. A row with no holding only gives terms."""
    counts = ((bond, own(bond, "holding")) for bond in bonds)
    return [
        Traded("", describe(bond), "", named.one(bond), Trades.unchanged(count))
        for bond, count in counts
        if count is not None
    ]


def _by_bond(holdings: Sequence[Traded]) -> dict[Bond, Held]:
    books: dict[Bond, list[Traded]] = defaultdict(list)
    for each in holdings:
        if isinstance(each.bond, Bond):
            books[each.bond].append(each)
    found = {}
    for bond, own_books in books.items():
        errors = [each.trades for each in own_books if isinstance(each.trades, BondError)]
        sound = [each.trades for each in own_books if isinstance(each.trades, Trades)]
        found[bond] = Held(own_books[0].name, errors[0] if errors else sound)
    return found


def _lines(payments: Sequence[Paid], named: Named) -> list[Line]:
    bonds = named.find(paid.name for paid in payments)
    for name, bond in bonds.items():
        if isinstance(bond, BondError):
            bonds[name] = named.inside(name) or bond
    return [
        Line(Plain(name), bonds[name], day, quantity, *amount, tax)
        for name, day, quantity, amount, tax in payments
    ]


def _row(found: Finding) -> list[Cell]:
    line = found.line
    amounts = None if found.status is ABSENT else line.amount, found.due, found.difference
    figures = [BLANK if amount is None else float(amount / 100) for amount in amounts]
    count = BLANK if line.quantity is None else float(line.quantity)
    return [line.name, date.fromordinal(line.day), count, *figures, found.status, found.detail]


def _unknown_holdings(holdings: Sequence[Traded]) -> list[list[Cell]]:
    """Returns a row for each bond of a journal whose absent payments could not be sought."""
    faults = ((each.name, fault) for each in holdings for fault in (each.bond, each.trades))
    return [
        [name, *[BLANK] * 5, status.UNKNOWN, fault.message]
        for name, fault in dict.fromkeys(faults)
        if isinstance(fault, BondError)
    ]


@worksheet(
    gives.table(h.PAID, h.DUE, h.DIFFERENCE),
    table_argument(
        "payments",
        read_payments,
        say("A table of payments, headed bond, date, quantity and amount; or a cash ledger."),
    ),
    optional_day(
        "from",
        say("The first day on which a payment may be missing; the list's first if left out."),
    ),
    optional_day("to", say("The last such day; the list's last if left out.")),
    Argument(
        "register",
        say("Your holdings or your journal of trades, against which the payments are checked."),
        _take_holdings,
        optional=True,
    ),
    RATES,
    LANGUAGE,
    russian="СВЕРКА ВЫПЛАТ",
)
def BOND_RECONCILE(
    call: Call, payments: Payments, first: Day | None, last: Day | None, held: Journal | list[Bond]
) -> Rows:
    """Marks each payment in a list as agreed or names its slip, and lists those that are absent."""
    if call.work is not None:
        call.work += payments.account
    days = [paid.day for paid in payments.paid]
    first, last = first or min(days, default=None), last or max(days, default=None)
    if first and last:
        require_in_order(first, last)
    named = Named(call, () if isinstance(held, Journal) else held)
    holdings = traded(call, held, named) if isinstance(held, Journal) else _of_register(held, named)
    lines, span = _lines(payments.paid, named), (first or 1, last or 0)
    by_bond = _by_bond(holdings)
    if isinstance(held, Journal):  # it has every trade, so a bond that it lacks was never held
        unheld = {bond: Held(name, []) for name, bond, *_ in lines if isinstance(bond, Bond)}
        by_bond = unheld | by_bond
    found = reconcile(lines, by_bond, span, call.market.calendar, call.currency_of)
    return call.in_words([list(_COLUMNS), *map(_row, found), *_unknown_holdings(holdings)])
