"""Looks over a table's figures together: which rows are not holdings, and which are doubtful."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product
from math import inf
from operator import sub
from typing import NamedTuple

from xlbond.locale import Message, Text, say
from xlbond.reading.holdings import vocabulary
from xlbond.reading.holdings.assets import Asset
from xlbond.reading.holdings.columns import Column, at_moment, having, headed, without
from xlbond.reading.holdings.positions import LeftOut
from xlbond.reading.holdings.report_tables import Table
from xlbond.reading.holdings.securities import is_unknown_line, texts_of
from xlbond.reading.holdings.totals import Basis, Position, Proof, figure
from xlbond.reading.holdings.vocabulary import BALANCE, COMMENT, IN_TRANSIT, Content, Moment, plain
from xlbond.reading.layout.rows import Role, Row, filled_cells, has_figure
from xlbond.reading.values.text import is_total

TOTAL = say("it is the total of the bond's other rows")
_WHOLE_TOTAL = re.compile(r"(итого|всего|total)([\W\d]*$| по (счет|портфел|раздел))")
_Sums = tuple[float, float, float]  # of all the rows, of the bonds alone, and the number of rows
_CHECKS = (
    say("value = quantity × price × nominal"),
    say("НКД = quantity × our НКД"),
    say("opening + turnover = closing"),
)


class Figures(NamedTuple):
    """What was read from one row."""

    position: Position
    written: float  # the quantity, which may be a face amount
    pieces: int
    price: float | None
    basis: Basis | None
    outcomes: tuple[bool | None, bool | None, bool | None]  # of the checks
    is_shifted: bool  # the quantity stands beside its column

    @property
    def number(self) -> int:
        return self.position.security.row.number

    @property
    def bond(self) -> str:
        return self.position.security.own_code

    @property
    def is_unit_proved(self) -> bool:
        return self.basis is not None or bool(self.outcomes[1])


def _tells(column: Column, row: Figures) -> bool:
    """Tells whether a row has a price, a date or words of its own in a column."""
    cell = column.cell(row.position.cells)
    if column.content in (Content.PRICE, Content.DATE):
        return cell is not None
    return type(cell) is str and not (has_figure([cell]) or IN_TRANSIT.match(cell))


def _lacks(row: Figures, others: Iterable[Figures], column: Column) -> bool:
    return not _tells(column, row) and all(_tells(column, each) for each in others)


def _equal_to_the_rest(rows: Sequence[Figures]) -> Iterator[tuple[Figures, list[Figures]]]:
    """Yields each row that equals its bond's others together, with those others."""
    by_bond: dict[str, list[Figures]] = {}
    for row in rows:
        by_bond.setdefault(row.bond, []).append(row)
    for own in by_bond.values():
        total = sum(row.written for row in own)
        for row in own:
            if total and 2 * row.written == total:
                yield row, [each for each in own if each is not row]


def _always_filled(lots: Sequence[Figures], table: Table) -> list[Column]:
    """Returns the columns in which a blank may mark a total. Owners often omit a repeated name."""
    columns = without(table.columns, f"{COMMENT.pattern}|погашен|оферт|купон")
    parting = (column for column in columns if column.content is not Content.NAME)
    return [column for column in parting if all(_tells(column, row) for row in lots)]


def _heads(line: Row, quantity: Column, first: int) -> bool:
    is_wide = len(set(filled_cells(line.cells))) > 1
    return line.number > first and is_wide and quantity.cell(line.cells) is not None


def _is_wrong_total(row: Row, table: Table, count: float, sums: list[_Sums]) -> bool:
    """Only a total of all the rows above it is judged, and not one of a bond or of two tables."""
    section, words = table.section, plain(" ".join(texts_of(row.cells)))
    made = (round(each, 6) for start in reversed(sums) for each in map(sub, sums[-1], start))
    if not _WHOLE_TOTAL.match(words) or sums[-1] == sums[-2] or count in made:
        return False
    earlier = section.sheet.rows[: section.first_row - 1]
    return not any(heading.cells in earlier for heading in section.above[-1:])


def _end_of_list(table: Table) -> float:
    """Returns the number of the row that ends a list. Under an owner's title, it ends a group."""
    totals = (row.number for row in table.section.rows if row.role is Role.TOTAL)
    return inf if table.title and not table.is_named_so else next(totals, inf)


def _has_sale(row: Figures, sales: Column, bought: Sequence[Column]) -> bool:
    """Tells whether a row has a sale that its quantity is not already net of."""
    sold = figure(sales, row.position)
    is_net = sold and any(figure(c, row.position) == row.written + abs(sold) for c in bought)
    return has_figure([sales.cell(row.position.cells)]) and sold != 0 and not is_net


def _is_like_a_share(row: Figures, accrued: Sequence[Column]) -> bool:
    security, facts, _ = row.position
    if row.basis is not Basis.PER_BOND or facts or Asset.BOND in (security.asset, security.group):
        return False
    return not any(figure(column, row.position) for column in accrued)


class Review:
    """Parts a table's rows into holdings and rows left out."""

    def __init__(self, table: Table, quantity: Column, rows: list[Figures]) -> None:
        self._table, self._quantity = table, quantity
        self._is_balance = quantity.moment is Moment.CLOSING or bool(headed([quantity], BALANCE))
        self.has_face_amounts = any(row.pieces != row.written for row in rows)
        self._dropped: dict[int, Text] = dict(self._shares(rows))
        self._doubted: dict[int, Text] = {}
        self._like_totals: dict[int, Message] = {}  # why each is refused, by its number
        self._has_bare_totals = False
        self._find_totals(rows)
        self.rows = [row for row in rows if row.number not in self._dropped]
        self._held = {row.number: row for row in self.rows}
        self.left_out = [
            LeftOut(row.position.security.label, self._dropped[row.number], row.number)
            for row in rows
            if row.number in self._dropped
        ]

    def _find_totals(self, rows: Sequence[Figures]) -> None:
        sums = list(_equal_to_the_rest(rows))
        numbers = {row.number for row, _ in sums}
        filled = _always_filled([row for row in rows if row.number not in numbers], self._table)
        for row, others in sums:
            if self._dropped.keys().isdisjoint(each.number for each in others):
                self._judge_sum(row, others, filled)
        while self._has_bare_totals and self._like_totals:  # the table's other bonds show its way
            self._dropped[self._like_totals.popitem()[0]] = TOTAL

    def _shares(self, rows: Sequence[Figures]) -> Iterator[tuple[int, Text]]:
        """Yields rows of no stated kind that are priced apiece, where bonds are priced per 100."""
        accrued = having(self._table.columns, Content.NKD)
        if not accrued or Basis.PER_HUNDRED not in {row.basis for row in rows}:
            return
        for row in rows:
            if _is_like_a_share(row, accrued):
                yield row.number, say("it is priced apiece and has no НКД, like a share or a fund")

    def _judge_sum(self, row: Figures, others: list[Figures], filled: list[Column]) -> None:
        """Judges a row that equals its bond's others together, and may be their total."""
        accounts = headed(self._table.columns, vocabulary.ACCOUNT)
        has_no_account = any(_lacks(row, others, column) for column in accounts)
        says_total = any(map(is_total, row.position.cells))
        if says_total or (has_no_account and others[1:]):
            self._dropped[row.number] = TOTAL
            self._has_bare_totals |= not says_total
        elif has_no_account or any(_lacks(row, others, column) for column in filled):
            self._like_totals[row.number] = say(
                "row {row} repeats the quantity of its bond's other rows, and may be their total; "
                "in a copy, delete it if so, or else fill it in like them",
                row=str(row.number),
            )
        elif others[1:]:
            self._doubted[row.number] = say(
                "check it: row {row} may be a total, and is counted", row=str(row.number)
            )

    def refusals(self, nameless: set[int], is_column_named: bool) -> dict[int, Message]:
        """Returns why rows can be neither counted nor left out, by number.

        0 is for the table. That stops a report, and not an owner's plain list.
        """
        checks = self._wrong_totals(), self._of_other_tables(), self._sold()
        found = self._like_totals | dict(chain(*checks))
        for number in self._unnamed(nameless):
            if number - 1 in self._held:
                found[number] = say(
                    "row {row} has a quantity and no name; in a copy, give its ISIN, or delete it",
                    row=str(number),
                )
        dated = headed(self._table.columns, vocabulary.ROW_DAY)
        of_dates = dated and self._refusal_of_dates(dated[0], is_column_named)
        return found | {0: of_dates} if of_dates else found

    def _of_other_tables(self) -> Iterator[tuple[int, Message]]:
        """Yields the rows under unknown words that head the quantities, or that repeat a bond.

        Where a bond's earlier rows stand under unknown words too, those are the owner's groups.
        In a plain list they always are, unless a total has ended it.
        """
        first, line, is_heading, ungrouped = min(self._held, default=0), 0, False, set()
        end = _end_of_list(self._table)
        for row in self._table.section.rows:
            if not is_heading and is_unknown_line(row):
                line, is_heading = row.number, _heads(row, self._quantity, first)
            elif row.number not in self._held:
                continue
            elif not line:
                ungrouped.add(self._held[row.number].bond)
            elif is_heading or self._held[row.number].bond in ungrouped:
                cause = say(
                    "row {row} may head another table; in a copy, delete that table, or only the "
                    "row if the balances go on under it",
                    row=str(line),
                )
                yield (row.number if is_heading or line > end else 0), cause

    def _unnamed(self, nameless: set[int]) -> Iterator[int]:
        """Yields those rows that have a quantity, but for bare totals of the rows above them."""
        running_totals = [0.0]
        for row in self._table.data if nameless else ():
            held = figure(self._quantity, row) or 0
            if row.number not in nameless:
                running_totals.append(round(running_totals[-1] + held, 6))
            elif held:
                is_bare = all(has_figure([cell]) for cell in filled_cells(row.cells))
                if not is_bare or round(running_totals[-1] - held, 6) not in running_totals:
                    yield row.number

    def _wrong_totals(self) -> Iterator[tuple[int, Message]]:
        """Yields for a total that is not what the rows make, since the top or since any line."""
        sums: _Sums = (0, 0, 0)
        at_lines = [sums]
        for row in self._table.section.rows:
            held = self._held[row.number].written if row.number in self._held else 0
            count = held or figure(self._quantity, row) or 0
            if held or row.role is Role.DATA:
                sums = sums[0] + count, sums[1] + held, sums[2] + 1
                continue
            at_lines.append(sums)
            if count and _is_wrong_total(row, self._table, count, at_lines):
                cause = say(
                    "the total in row {row} is not the sum of the quantities above it; look for a "
                    "lost or mistyped row, or in a copy delete the total",
                    row=str(row.number),
                )
                yield 0, cause

    def _sold(self) -> Iterator[tuple[int, Message]]:
        """Yields the lots that have a day of sale, or a number sold. A balance is net of sales."""
        columns = () if self._is_balance else self._table.columns
        bought = at_moment(columns, Content.QUANTITY, Moment.INCOMING)
        sales = at_moment(columns, Content.QUANTITY, Moment.OUTGOING)
        for column, row in product(sales + headed(columns, vocabulary.DAY_OF_SALE), self.rows):
            if row.written and _has_sale(row, column, bought):
                cause = say(
                    "row {row} has a sale in column {column}; in a copy, keep only what is still "
                    "held, and delete that column",
                    row=str(row.number),
                    column=column.title,
                )
                yield row.number, cause

    def _refusal_of_dates(self, dated: Column, is_column_named: bool) -> Message | None:
        cells = ((row.bond, dated.cell(row.position.cells)) for row in self.rows)
        by_bond = set(filter(all, cells))
        is_balance = self._is_balance or bool(headed([dated], vocabulary.AS_OF))
        if is_balance and len(by_bond) > len(dict(by_bond)):
            return say("it has a bond's balances on several dates; in a copy, keep only the last")
        days_allowed = int(is_balance or self._table.is_named_so)
        is_vouched = is_column_named or self._quantity.moment is Moment.CLOSING
        if is_vouched or len({day for _, day in by_bond}) <= days_allowed:
            return None
        return say(
            "its rows are dated, and may be deals or old balances; if they are all held, change "
            "the heading {column} to «Дата покупки»",
            column=dated.title,
        )

    def proofs(self) -> list[Proof]:
        found = []
        for index, check in enumerate(_CHECKS):
            outcomes = [row.outcomes[index] for row in self.rows]
            found.append(Proof(check, outcomes.count(True), len(outcomes) - outcomes.count(None)))
        return [proof for proof in found if proof.tried]

    def doubts(self, *, is_unit_given: bool) -> Iterator[Text | None]:
        """Yields for each holding why the user should check its quantity, or None."""
        is_hidden = self._table.section.sheet.is_hidden
        for row in self.rows:
            yield (
                _by_own_totals(row)
                or self._doubted.get(row.number)
                or (None if is_unit_given else _by_size(row, self.has_face_amounts))
                or (say("check it: its sheet is hidden") if is_hidden else None)
            )


def _by_own_totals(row: Figures) -> Text | None:
    if False in row.outcomes:
        check = _CHECKS[row.outcomes.index(False)]
        return say(
            "check it: in row {row}, {check} does not hold", row=str(row.number), check=check
        )
    if row.is_shifted and True not in row.outcomes:
        return say("check it: in row {row}, the quantity is under no heading", row=str(row.number))
    return None


def _by_size(row: Figures, has_face_amounts: bool) -> Text | None:
    """A round quantity that nothing proves is doubted in a eurobond, or beside face amounts."""
    if not row.written or row.written % 1000 or row.is_unit_proved:
        return None
    if has_face_amounts or row.bond.startswith(("XS", "US")):
        return say("check it: the quantity may be a face amount; if so, divide it by the nominal")
    return None
