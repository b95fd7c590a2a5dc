"""A portfolio's month by book, from its journal and its register, with totals of what is known."""

from collections import Counter
from collections.abc import Iterator, Sequence

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, unknown
from xlbond.calc.journal.trades import Trades
from xlbond.calc.status import Doubt
from xlbond.calc.units import LAST_DAY, Day, show_money
from xlbond.functions import headings as h
from xlbond.functions.arguments import bonds_held
from xlbond.functions.bonds import Holding, Portfolio
from xlbond.functions.call import Call
from xlbond.functions.journal import tables
from xlbond.functions.journal.naming import Named
from xlbond.functions.journal.tables import Layout, Row
from xlbond.functions.journal.traded import Traded, traded
from xlbond.functions.months import require_unchanged
from xlbond.functions.overview.coverage import DOUBTFUL, covers, in_doubt
from xlbond.functions.positions import for_register
from xlbond.functions.results import BLANK, without_errors
from xlbond.locale import Text, listed, say
from xlbond.reading.journal.journal import Journal
from xlbond.reading.values.cells import Cell, Rows

MOST_UNBOUGHT = 100  # holdings with no purchase that the table names, each in its own row
_NO_PURCHASE = unknown(
    say("the Journal has no purchase of it; add one, with its date and price, for each lot")
)


def _firm_row(
    call: Call, layout: Layout, each: Traded, first: Day, last: Day, doubts: Sequence[Doubt]
) -> Row:
    """Returns a row with these doubts and no forecast, since accounts are never projected."""
    row = layout.row(call, each, first, last)
    is_projected = any(doubt.status is status.PROJECTED for doubt in row.figures.doubts)
    if isinstance(each.bond, Bond) and is_projected:
        row = layout.row(call, each._replace(bond=each.bond.without_forecast), first, last)
    figures = row.figures._replace(doubts=[*doubts, *row.figures.doubts])
    if error := row.error:
        amounts = [for_register(error, each.bond) if a is error else a for a in figures.amounts]
        figures = figures._replace(amounts=amounts)
    return row._replace(figures=figures)


def _unchanged(call: Call, layout: Layout, holding: Holding, first: Day, last: Day) -> Row:
    """Returns the row of a holding that the journal does not name."""
    bond, doubts = holding.bond, []
    assert bond is not None
    trades: Trades | BondError = _NO_PURCHASE
    if isinstance(bond, Bond) and layout is tables.MOVEMENTS:
        try:
            trades = Trades.unchanged(bonds_held(bond))
            doubts = require_unchanged(holding, first, last)
        except BondError as error:
            trades = error
    each = Traded("", holding.name, holding.book, bond, trades)
    return _firm_row(call, layout, each, first, last, doubts)


def _in_register(holdings: Sequence[Holding], named: Named) -> Counter[Bond]:
    counts: Counter[Bond] = Counter()
    for holding in holdings:
        if isinstance(holding.bond, Bond) and isinstance(holding.bond.terms.holding, int):
            counts[named.one(holding.bond)] += holding.bond.terms.holding
    return counts


def _doubts_of_register(
    in_journal: Sequence[Traded], registered: Counter[Bond], last: Day
) -> dict[Bond | BondError, list[Doubt]]:
    """A journal that never comes to the register's holding has probably lost its opening one."""
    books: dict[Bond, list[Trades]] = {}
    for each in in_journal:
        if isinstance(each.bond, Bond) and isinstance(each.trades, Trades):
            books.setdefault(each.bond, []).append(each.trades)
    found: dict[Bond | BondError, list[Doubt]] = {}
    for bond, own in books.items():
        days = [last, *(trade.day for trades in own for trade in trades.between(last, LAST_DAY))]
        held = (sum(trades.held_on(day) for trades in own) for day in days)
        if registered[bond] not in held and not bond.is_redeemed_by(last):
            why = say(
                "the Register has {registered} bonds, and the Journal {held} at the close; add "
                "the opening balance or a missing trade, or correct the Register",
                registered=registered[bond],
                held=sum(trades.held_on(last) for trades in own),
            )
            found[bond] = [Doubt(status.ASSUMED, why)]
    return found


def _rows(
    call: Call, layout: Layout, portfolio: Portfolio, journal: Journal | None, first: Day, last: Day
) -> Iterator[Row]:
    """Yields the journal's bonds, and then the register's others."""
    holdings = [holding for holding in portfolio.holdings if holding.bond]
    in_journal: list[Traded] = []
    if journal:
        named = Named(call, (each.bond for each in holdings if isinstance(each.bond, Bond)))
        in_journal = traded(call, journal, named)
        doubts = _doubts_of_register(in_journal, _in_register(holdings, named), last)
        for each in in_journal:
            own = doubts.get(each.bond, [])
            if own or tables.is_in_span(each, first, last):
                yield _firm_row(call, layout, each, first, last, own)
        known = {key for each in in_journal for key in (each.bond, each.code) if key}
        holdings = [each for each in holdings if _key(each, named) not in known]
    yield from (_unchanged(call, layout, holding, first, last) for holding in holdings)


def _key(holding: Holding, named: Named) -> Bond | str:
    return named.one(holding.bond) if isinstance(holding.bond, Bond) else holding.isin


def _total(layout: Layout, name: Text, book: str, currency: str, rows: list[Row]) -> list[Cell]:
    """Returns the total of the rows that have every figure, with what it covers."""
    had, income = [row for row in rows if not row.error], layout.amounts.index(h.INCOME)
    figures = tables.added_up(had, len(layout.amounts))
    incomes = ((row.figures.amounts[income], list(row.figures.doubts)) for row in had)
    parts = in_doubt((amount, doubts) for amount, doubts in incomes if isinstance(amount, int))
    said: list[Text] = [covers(len(had), len(rows))]
    said += (
        say("income {word}: {amount}", word=word, amount=show_money(amount))
        for word, amount in zip(DOUBTFUL, parts, strict=True)
        if amount
    )
    cells = layout.cells(Row(name, book, currency, figures), listed(said, "; "))
    return cells if had else [BLANK if isinstance(cell, float) else cell for cell in cells]


def _totals(layout: Layout, rows: list[Row]) -> Iterator[list[Cell]]:
    by_book = tables.groups(rows)
    if len({book for book, _ in by_book}) > 1:
        whole = tables.groups([row._replace(book=BLANK) for row in rows])
        for (_, currency), own in whole.items():
            yield _total(layout, say("Total of all books"), BLANK, currency, own)
    for (book, currency), own in by_book.items():
        yield _total(layout, say("Total"), book, currency, own)


def _with_few_unbought(rows: list[Row]) -> list[Row]:
    unbought = [row for row in rows if row.error is _NO_PURCHASE]
    if len(unbought) <= MOST_UNBOUGHT:
        return rows
    others = [row for row in rows if row.error is not _NO_PURCHASE]
    more = say("and {count} more", count=len(unbought) - MOST_UNBOUGHT + 1)
    return [*others, *unbought[: MOST_UNBOUGHT - 1], Row(more, BLANK, BLANK, unbought[0].figures)]


def month_end(
    call: Call, layout: Layout, portfolio: Portfolio, journal: Journal | None, first: Day, last: Day
) -> Rows:
    """Returns BOND_MOVEMENTS' or BOND_BOOK's table, with a blank in place of each error."""
    if layout is tables.BOOK and not journal:
        return [layout.headings]
    rows = list(_rows(call, layout, portfolio, journal, first, last))
    cells = (layout.cells(row, row.status) for row in _with_few_unbought(rows))
    return [layout.headings, *_totals(layout, rows), *map(without_errors, cells)]
