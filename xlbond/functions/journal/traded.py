"""A journal's rows, gathered by bond and book, and checked against each bond."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, invalid, or_error
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.journal.trades import Trade, Trades, require_traded
from xlbond.calc.status import ASSUMED, Doubt
from xlbond.calc.units import Day, Kopecks, nearest, show_day, show_money
from xlbond.functions.arguments import describe, table_argument
from xlbond.functions.call import Call
from xlbond.functions.journal.naming import Named
from xlbond.locale import Message, Plain, Text, say
from xlbond.market.catalogue import Lookups
from xlbond.reading.journal.deals import Deal
from xlbond.reading.journal.journal import Journal, read_journal
from xlbond.reading.terms.identity import refuse_two_bonds
from xlbond.reading.values.text import fold, row_with

TRADES = table_argument(
    "trades",
    read_journal,
    say("A journal: a table headed bond, settlement date, side, quantity, price, fees and book."),
)
_AGREES = say("НКД agrees")
ACCRUED_DIFFERS = say("НКД differs")


class Traded(NamedTuple):
    """One bond in one book."""

    code: str  # by which a register would name it
    name: Text
    book: str
    bond: Bond | BondError
    trades: Trades | BondError
    remarks: Sequence[tuple[Day, Message]] = ()  # on the НКД that its rows state
    unsettled: Sequence[range] = ()  # days on which a trade may or may not have settled


def bonds_on(bond: Bond | BondError, trades: Trades, day: Day) -> int:
    """Returns the bonds held on a day. Without the terms, a redemption cannot be seen."""
    return trades.outstanding_on(bond, day) if isinstance(bond, Bond) else trades.held_on(day)


def _is_stated_accrued(call: Call, deal: Deal, bond: Bond, day: Day) -> bool:
    """Tells whether the row's НКД is ours: for one bond or for all, in roubles or not."""
    ours, count = Fraction(bond.accrued(day)), abs(deal.quantity)
    if deal.accrued in (ours, ours * count):
        return True
    rate = call.currency_of(bond).on(day)
    per_bond = nearest(ours * rate)
    return deal.accrued in (per_bond, per_bond * count, nearest(ours * count * rate))


def _settlement(call: Call, deal: Deal, bond: Bond | BondError) -> tuple[Day, list[Doubt]]:
    """With only the day of the deal, its НКД may show which day it settled."""
    if deal.settled:
        return deal.settled, []
    assert deal.traded is not None
    next_day = call.market.calendar.shift(deal.traded, 1)
    if deal.accrued and isinstance(bond, Bond):
        for day in (next_day, deal.traded):
            with suppress(BondError):
                if _is_stated_accrued(call, deal, bond, day):
                    return day, []
    why = say(
        "the trade of {traded} is taken to settle on the next working day, {day}; give its "
        "settlement date",
        traded=show_day(deal.traded),
        day=show_day(next_day),
    )
    return next_day, [Doubt(ASSUMED, why)]


def _fees(call: Call, deal: Deal, bond: Bond, day: Day) -> Kopecks | BondError:
    """Returns the fees in the bond's currency. Those in roubles take the day's rate."""
    if isinstance(deal.fees, BondError):
        return deal.fees
    amount, currency = deal.fees
    if currency in (None, bond.terms.currency):
        return nearest(amount)
    if currency != ROUBLE:
        cause = say(
            "its fees are in {code}; give them in roubles or the bond's currency", code=currency
        )
        return invalid(cause, row_with(deal.row.cells))
    return or_error(lambda: nearest(amount / call.currency_of(bond).on(day)))


def trade_of(call: Call, deal: Deal, bond: Bond | BondError) -> Trade:
    """Returns a sound row as a trade. It raises if the bond could not be traded on that day."""
    if deal.undated:
        return Trade(0, deal.undated)
    day, doubts = _settlement(call, deal, bond)
    if isinstance(bond, BondError):
        return Trade(day, deal.quantity, doubts=doubts)
    require_traded(bond, day)
    return Trade(day, deal.quantity, deal.price, _fees(call, deal, bond, day), doubts)


def check_of_accrued(call: Call, deal: Deal, bond: Bond, day: Day) -> Message:
    """Returns whether the НКД that a row states is ours, which is the one used."""
    assert deal.accrued is not None
    try:
        ours = bond.accrued(day) * abs(deal.quantity)
    except BondError as error:
        return say("НКД is not checked: {why}", why=error.message)
    with suppress(BondError):  # no rate of its currency is stored
        if _is_stated_accrued(call, deal, bond, day):
            return _AGREES
    return say(
        "{differs} on {day}: the trade has {stated}, and ours is {ours}",
        differs=ACCRUED_DIFFERS,
        day=show_day(day),
        stated=show_money(deal.accrued),
        ours=show_money(ours),
    )


def _remarks(
    call: Call, own: Sequence[tuple[Deal, Trade]], bond: Bond | BondError
) -> Iterator[tuple[Day, Message]]:
    for deal, trade in own:
        if isinstance(bond, Bond) and deal.accrued is not None:
            said = check_of_accrued(call, deal, bond, trade.day)
            if said is not _AGREES:
                yield trade.day, said


def _of_one_book(call: Call, deals: Sequence[Deal], bond: Bond | BondError) -> Traded:
    first = deals[0]
    typed = next((deal.names[0] for deal in deals if "=" in deal.names[0]), first.names[0])
    code = typed if isinstance(bond, BondError) or "=" in typed else bond.terms.isin or typed
    name = describe(bond) if isinstance(bond, Bond) else Plain(first.names[-1])
    try:
        for deal in deals:
            if deal.fault:
                raise deal.fault.with_traceback(None)
        own = [(deal, trade_of(call, deal, bond)) for deal in deals]
        trades = Trades(trade for _, trade in own)
    except BondError as error:
        return Traded(code, name, first.book, bond, error.with_traceback(None))
    unsettled = [range(deal.traded, t.day) for deal, t in own if deal.traded and t.doubts]
    return Traded(code, name, first.book, bond, trades, list(_remarks(call, own, bond)), unsettled)


def _with_two_bonds_refused(deals: Sequence[Deal]) -> Iterable[Deal]:
    lookups, faults = Lookups(), {}
    for names in {deal.names for deal in deals if deal.names[1:]}:
        try:
            refuse_two_bonds(names, lookups)
        except BondError as error:
            faults[names] = error
    return (d._replace(fault=faults[d.names]) if d.names in faults else d for d in deals)


def traded(call: Call, journal: Journal, named: Named | None = None) -> list[Traded]:
    """Returns each bond of each book, in the journal's order."""
    if call.work is not None:
        call.work += journal.account
    bonds = (named or Named(call)).find(deal.names[0] for deal in journal.deals if deal.names)
    gathered: dict[tuple[Bond | str, str], list[Deal]] = defaultdict(list)
    nameless = []
    for deal in _with_two_bonds_refused(journal.deals):
        if deal.names:
            bond = bonds[deal.names[0]]
            gathered[bond if isinstance(bond, Bond) else deal.names[0], fold(deal.book)].append(
                deal
            )
        elif deal.fault:
            nameless.append(Traded("", row_with(deal.row.cells), deal.book, deal.fault, deal.fault))
    own = (_of_one_book(call, deals, bonds[deals[0].names[0]]) for deals in gathered.values())
    return [*own, *nameless]
