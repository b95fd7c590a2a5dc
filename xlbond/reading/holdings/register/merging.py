"""Stage 6: a report names a bond in several tables, and only its balances count as holdings."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import Message, say
from xlbond.reading.holdings.register.columns import Table
from xlbond.reading.holdings.register.position import side_of
from xlbond.reading.holdings.register.values import RowValues
from xlbond.reading.layout.rows import Row, filled_cells
from xlbond.reading.terms.identity import Catalogue
from xlbond.reading.values.cells import Cell, cell_at

_MOMENT = re.compile(r"(на начало|входящ|opening)|на конец|исходящ|closing", re.IGNORECASE)
_BALANCE = re.compile(r"остат|баланс|позици|balance|position", re.IGNORECASE)
_AS_OF = re.compile(
    r"(?:на |отч[её]тная )?дат[ау]|дата (?:остатка|отч[её]та)|date|as of", re.IGNORECASE
)
_TWICE = invalid(
    say(
        "it stands in tables or on dates that differ, and may be counted twice; keep only the "
        "last balances"
    )
)
_NOT_HELD = invalid(
    say("its table has no quantities, though another has; add them, or keep only the balances")
)
_ONLY_BOUGHT = invalid(
    say("it was bought, and is not among the balances; add it there, or delete the deal")
)


_Tables: TypeAlias = Sequence[tuple[Table, Sequence[RowValues]]]


class Merged(NamedTuple):
    """What merging changes, by the row's number."""

    passed_over: dict[int, Message]
    doubts: dict[int, BondError]  # each takes the place of the row's holding


class _Mention(NamedTuple):
    """A bond in one row."""

    number: int
    bond: str
    table: Table
    cells: Sequence[Cell]
    has_holding: bool


def _under_opening(rows: Sequence[Row]) -> set[int]:
    """Returns the numbers of the rows under a title that names the period's start."""
    numbers, is_opening = set(), False
    for row in rows:
        title, *others = filled_cells(row.cells) or [None]
        moment = _MOMENT.search(title[:200]) if isinstance(title, str) and not others else None
        if moment:
            is_opening = bool(moment[1])
        if is_opening:
            numbers.add(row.number)
    return numbers


def _date_column(table: Table) -> int | None:
    """Returns the column that dates a balance. Beside a plain quantity, a date is a purchase's."""
    if not any(_BALANCE.search(column.heading) for column in table.holding):
        return None
    return next((c.place for c in table.columns if _AS_OF.fullmatch(c.heading)), None)


def _headings(table: Table) -> frozenset[str]:
    return frozenset(column.heading.casefold() for column in table.columns)


def _lists_deals(table: Table) -> bool:
    return all(side_of(table, row.cells) for row in table.rows)


def _mentions(tables: _Tables, catalogue: Catalogue) -> Iterator[_Mention]:
    for table, bonds in tables:
        for row, place, values, _ in bonds:
            if isinstance(values, dict):
                known = catalogue.find(values.get("issue", "")) or values
                bond = str(known.get("isin") or known.get("name") or place)
                yield _Mention(row.number, bond, table, row.cells, "holding" in values)


def _counted_twice(balances: Sequence[_Mention], opening: set[int]) -> dict[int, BondError]:
    """Returns an error for each balance of a bond that stands in unlike tables or on two dates."""
    kinds: dict[str, set[object]] = defaultdict(set)
    for each in balances:
        day = cell_at(each.cells, _date_column(each.table))
        kinds[each.bond].add((_headings(each.table), each.number in opening, str(day)))
    return {each.number: _TWICE for each in balances if len(kinds[each.bond]) > 1}


def _is_sale(mention: _Mention) -> bool:
    side = side_of(mention.table, mention.cells)
    return bool(side and not side["bought"])


def _beside_balances(others: _Tables, held: set[str], catalogue: Catalogue) -> Merged:
    """Decides on the rows of deals, and of tables with no quantities."""
    deals = [row for table, _ in others if _lists_deals(table) for row in table.rows]
    why = say("a deal; the holdings are read from the balances")
    passed_over, doubts = {row.number: why for row in deals}, {}
    mentions = list(_mentions(others, catalogue))
    accounted_for = held | {each.bond for each in filter(_is_sale, mentions)}
    for each in mentions:
        if each.number in passed_over:
            if each.bond not in accounted_for:
                del passed_over[each.number]
                doubts[each.number] = _ONLY_BOUGHT
        elif not each.has_holding and each.bond in held:
            passed_over[each.number] = say("its holding is read from another table")
        elif not each.has_holding:
            doubts[each.number] = _NOT_HELD
    return Merged(passed_over, doubts)


def _split(tables: _Tables) -> tuple[_Tables, _Tables]:
    """Returns the tables of balances, and the rest. Those headed alike are accounts, and add up."""
    accounts = {_headings(t) for t, _ in tables if t.holding and not _lists_deals(t)}
    balances = [pair for pair in tables if _headings(pair[0]) in accounts]
    return balances, [pair for pair in tables if _headings(pair[0]) not in accounts]


def merge(tables: _Tables, rows: Sequence[Row], catalogue: Catalogue) -> Merged:
    """Returns the rows that repeat a balance, and those whose holding is left in doubt."""
    balances, others = _split(tables)
    if not balances:
        return Merged({}, {})
    opening = _under_opening(rows)
    if len(tables) == 1 and not opening and _date_column(tables[0][0]) is None:
        return Merged({}, {})
    held = list(_mentions(balances, catalogue))
    passed_over, doubts = _beside_balances(others, {each.bond for each in held}, catalogue)
    return Merged(passed_over, doubts | _counted_twice(held, opening))
