"""Stage 6: a report names a bond in several tables, and only its balances count as holdings."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import Message, say
from xlbond.reading.holdings.register.columns import Table
from xlbond.reading.holdings.register.position import side_of
from xlbond.reading.holdings.register.values import RowValues
from xlbond.reading.holdings.vocabulary import AS_OF, PERIOD, Subject, plain, subject_of
from xlbond.reading.layout.rows import Row, filled_cells
from xlbond.reading.terms.identity import Catalogue, code_in
from xlbond.reading.values.cells import Cell, cell_at

_BALANCE = re.compile(r"остат|баланс|позици|balance|position", re.IGNORECASE)
_NOT_CLOSING = (Subject.OPENING, Subject.PLANNED, Subject.NOT_HELD)
_TWICE = invalid(
    say(
        "it stands in tables or on dates that differ, and may be counted twice; keep only the "
        "last balances"
    )
)
_NOT_HELD = invalid(
    say("its table has no quantities, though another has; add them, or keep only the balances")
)
_SOLD = invalid(say("it is listed as sold or ordered; delete the row, or keep it out of the range"))
_READ_ELSEWHERE = say("its holding is read from another table")
_ONLY_BOUGHT = invalid(
    say("it was bought, and is not among the balances; add it there, or delete the deal")
)


_Tables: TypeAlias = Sequence[tuple[Table, Sequence[RowValues]]]
# By a row's number: why it is passed over, or the error that takes the place of its holding.
Merged: TypeAlias = dict[int, Message | BondError]


class _Mention(NamedTuple):
    """A bond in one row."""

    number: int
    bond: str
    table: Table
    cells: Sequence[Cell]
    has_holding: bool


def _not_closing(rows: Sequence[Row]) -> dict[int, Subject]:
    """Returns the rows under a title of opening or planned balances, or of orders or sold lots."""
    found, subject = {}, None
    for row in rows:
        title, *others = set(filled_cells(row.cells)) or [None]
        if isinstance(title, str) and not others and not code_in(title):
            goes_on = subject is not Subject.NOT_HELD or PERIOD.match(plain(title))
            subject = subject_of(title) or (subject if goes_on else None)
        if subject in _NOT_CLOSING:
            found[row.number] = subject
    return found


def _date_column(table: Table) -> int | None:
    """Returns the column that dates a balance. Beside a plain quantity, a date is a purchase's."""
    is_balance = any(_BALANCE.search(column.heading) for column in table.holding)
    for column in table.columns:
        words = plain(column.heading)
        if AS_OF.fullmatch(words) or (is_balance and words in ("дата", "date", "месяц")):
            return column.place
    return None


def _headings(table: Table) -> frozenset[str]:
    return frozenset(column.heading.casefold() for column in table.columns)


def _lists_deals(table: Table) -> bool:
    return all(side_of(table, row.cells)[0] for row in table.rows)


def _mentions(tables: _Tables, catalogue: Catalogue) -> Iterator[_Mention]:
    for table, bonds in tables:
        for row, place, values, _ in bonds:
            if isinstance(values, dict):
                known = catalogue.find(values.get("issue", "")) or values
                bond = str(known.get("isin") or known.get("name") or place)
                yield _Mention(row.number, bond, table, row.cells, "holding" in values)


def _counted_twice(balances: Sequence[_Mention], opening: Container[int]) -> Merged:
    """Returns an error for each balance of a bond that stands in unlike tables or on two dates."""
    kinds: dict[str, set[object]] = defaultdict(set)
    for each in balances:
        day = cell_at(each.cells, _date_column(each.table))
        kinds[each.bond].add((_headings(each.table), each.number in opening, str(day)))
    return {each.number: _TWICE for each in balances if len(kinds[each.bond]) > 1}


def _beside_balances(others: _Tables, held: set[str], catalogue: Catalogue) -> Merged:
    """Decides on the rows of deals, and of tables with no quantities."""
    deals = [row for table, _ in others if _lists_deals(table) for row in table.rows]
    why = say("a deal; the holdings are read from the balances")
    found: Merged = {row.number: why for row in deals}
    mentions = list(_mentions(others, catalogue))
    accounted_for = held | {m.bond for m in mentions if side_of(m.table, m.cells)[0] < 0}
    for each in mentions:
        if each.number in found:
            found[each.number] = why if each.bond in accounted_for else _ONLY_BOUGHT
        elif not each.has_holding:
            found[each.number] = _READ_ELSEWHERE if each.bond in held else _NOT_HELD
    return found


def _split(tables: _Tables) -> tuple[_Tables, _Tables]:
    """Returns the tables of balances, and the rest. Those headed alike are accounts, and add up."""
    accounts = {_headings(t) for t, _ in tables if t.holding and not _lists_deals(t)}
    balances = [pair for pair in tables if _headings(pair[0]) in accounts]
    return balances, [pair for pair in tables if _headings(pair[0]) not in accounts]


def merge(tables: _Tables, rows: Sequence[Row], catalogue: Catalogue) -> Merged:
    """Returns the rows that repeat a balance, and those whose holding is left in doubt."""
    balances, others = _split(tables)
    opening = _not_closing(rows)
    if not balances or (len(tables) == 1 and not opening and _date_column(tables[0][0]) is None):
        return {}
    held = list(_mentions(balances, catalogue))
    beside = _beside_balances(others, {each.bond for each in held}, catalogue)
    sold = {each.number: _SOLD for each in held if opening.get(each.number) is Subject.NOT_HELD}
    is_all = len(sold) == len(held)  # then the title says what the whole list is for
    return beside | _counted_twice(held, opening) | ({} if is_all else sold)
