"""Looks over a table's figures together: which rows are not holdings, and which are doubtful."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from xlbond.locale import Message, Text, say
from xlbond.reading.holdings.assets import Asset
from xlbond.reading.holdings.columns import Column, having
from xlbond.reading.holdings.positions import LeftOut
from xlbond.reading.holdings.report_tables import Table
from xlbond.reading.holdings.securities import Security, texts_of
from xlbond.reading.holdings.totals import Basis, Position, Proof, figure
from xlbond.reading.holdings.vocabulary import (
    BALANCE,
    COMMENT,
    IN_TRANSIT,
    ROW_DAY,
    Content,
    Moment,
    plain,
)
from xlbond.reading.layout.rows import Role, Row, has_figure
from xlbond.reading.values.cells import Cell, cell_at, is_blank
from xlbond.reading.values.text import is_total

_TOTAL = say("it is the total of the bond's other rows")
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
    def is_unit_proved(self) -> bool:
        return self.basis is not None or bool(self.outcomes[1])


def _words(row: Figures, columns: Sequence[Column]) -> set[str]:
    cells = [column.cell(row.position.cells) for column in columns]
    return {text for text in texts_of(cells) if not (has_figure([text]) or IN_TRANSIT.match(text))}


def _heads(words: Row, below: Row) -> bool:
    """Tells whether a row has a word over every cell of the row below, as a heading does."""
    over = [cell_at(words.cells, n) for n, cell in enumerate(below.cells) if not is_blank(cell)]
    is_worded = all(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in over)
    return is_worded and not any(":" in cell for cell in over)


def _is_like_a_share(row: Figures, accrued: Sequence[Column]) -> bool:
    security, facts, _ = row.position
    if row.basis is not Basis.PER_BOND or facts or Asset.BOND in (security.asset, security.group):
        return False
    return not any(figure(column, row.position) for column in accrued)


class Review:
    """Parts a table's rows into holdings and rows left out."""

    def __init__(self, table: Table, quantity: Column, rows: list[Figures]) -> None:
        self._table, self._quantity = table, quantity
        dated = (c for c in table.columns if ROW_DAY.fullmatch(plain(c.heading.text)))
        self._date = next(dated, None)
        self.has_face_amounts = any(row.pieces != row.written for row in rows)
        self._dropped: dict[int, Text] = dict(self._shares(rows))
        self._doubted: dict[int, Text] = {}
        self._like_totals: list[Figures] = []  # each equals its bond's only other row
        self._has_bare_totals = False
        self._find_totals(rows)
        self.rows = [row for row in rows if row.number not in self._dropped]
        dropped = (row for row in rows if row.number in self._dropped)
        self.left_out = [
            LeftOut(r.position.security.label, self._dropped[r.number]) for r in dropped
        ]

    def _find_totals(self, rows: Sequence[Figures]) -> None:
        by_bond: dict[str, list[Figures]] = {}
        for row in rows:
            by_bond.setdefault(row.position.security.own_code, []).append(row)
        for own in by_bond.values():
            total = sum(row.written for row in own)
            for row in own:
                if total and 2 * row.written == total and self._judge_sum(row, own):
                    break
        while self._has_bare_totals and self._like_totals:  # the table's other bonds show its way
            self._dropped[self._like_totals.pop().number] = _TOTAL

    def _shares(self, rows: Sequence[Figures]) -> Iterator[tuple[int, Text]]:
        """Yields rows of no stated kind that are priced apiece, where bonds are priced per 100."""
        accrued = having(self._table.columns, Content.NKD)
        if not accrued or Basis.PER_HUNDRED not in {row.basis for row in rows}:
            return
        for row in rows:
            if _is_like_a_share(row, accrued):
                yield row.number, say("it is priced apiece and has no НКД, like a share or a fund")

    def _says_less(self, row: Figures, rows: Sequence[Figures]) -> bool:
        """Tells whether a row lacks what parts a bond's other rows, such as their depository."""
        parting = [c for c in self._table.columns if not COMMENT.search(plain(c.heading.text))]
        return all(_words(row, parting) < _words(each, parting) for each in rows if each is not row)

    def _judge_sum(self, row: Figures, rows: Sequence[Figures]) -> bool:
        """Judges a row that equals its bond's others together. Tells whether it is their total."""
        says_less, says_total = self._says_less(row, rows), any(map(is_total, row.position.cells))
        if says_total or (says_less and len(rows) > 2):
            self._dropped[row.number] = _TOTAL
            self._has_bare_totals |= not says_total
            return True
        if says_less:
            self._like_totals.append(row)
        elif len(rows) > 2:
            self._doubted[row.number] = say(
                "check it: row {row} may be a total, and is counted", row=str(row.number)
            )
        return False

    def refusal(self, *, is_column_named: bool) -> Message | None:
        """Returns why the rows cannot be added up, if they may not all be closing balances."""
        if self._like_totals:
            return say(
                "row {row} repeats another row's quantity, and may be its total; in a copy, delete "
                "it if so, or else add the two up in one row",
                row=str(self._like_totals[0].number),
            )
        numbers = {row.number for row in self.rows[1:]}
        for words, below in pairwise(self._table.section.rows):
            if words.role is Role.NOTE and below.number in numbers and _heads(words, below):
                return say(
                    "row {row} may head another table; in a copy, delete that table, or only the "
                    "row if the balances go on under it",
                    row=str(words.number),
                )
        return None if is_column_named else self._refusal_of_dates()

    def _refusal_of_dates(self) -> Message | None:
        days = self._days()
        is_balance = BALANCE.search(plain(self._quantity.heading.text))
        if is_balance and len(days) > len({bond for bond, _ in days}):
            return say("it has a bond's balances on several dates; in a copy, keep only the last")
        # An owner's list has the day of purchase after the quantity, and a list of deals before it.
        is_led = self._date and self._date.heading.columns[0] < self._quantity.heading.columns[0]
        is_unmarked = not (is_balance or self._table.is_named_so or self.has_face_amounts)
        if days and is_led and is_unmarked:
            return say(
                "its rows are dated, and may be deals; if they are holdings, change the heading "
                "{column} to «Остаток»",
                column=self._quantity.title,
            )
        return None

    def proofs(self) -> list[Proof]:
        found = []
        for index, check in enumerate(_CHECKS):
            outcomes = [row.outcomes[index] for row in self.rows]
            found.append(Proof(check, outcomes.count(True), len(outcomes) - outcomes.count(None)))
        return [proof for proof in found if proof.tried]

    def _days(self) -> set[tuple[str, Cell]]:
        """Returns each bond with the days of its rows, unless those are closing balances."""
        column = self._date
        if column is None or self._quantity.moment is Moment.CLOSING:
            return set()
        securities = (row.position.security for row in self.rows)
        return {(each.own_code, day) for each in securities if (day := column.cell(each.row.cells))}

    def _by_dates(self) -> Text | None:
        days = {day for _, day in self._days()}
        return say("check it: rows of different dates are counted") if len(days) > 1 else None

    def _by_row_below(self, row: Figures, below: Security | None) -> Text | None:
        held = below and figure(self._quantity, Position(below, None, None))
        if not held or held == row.written:
            return None
        return say(
            "check it: row {row} has a quantity and no name, and is not counted",
            row=str(row.number + 1),
        )

    def doubts(
        self, nameless: Mapping[int, Security], is_unit_given: bool
    ) -> Iterator[Text | None]:
        """Yields for each holding why the user should check its quantity, or None."""
        is_hidden = self._table.section.sheet.is_hidden
        of_all = say("check it: its sheet is hidden") if is_hidden else self._by_dates()
        for row in self.rows:
            yield (
                _by_own_totals(row)
                or self._doubted.get(row.number)
                or (None if is_unit_given else _by_size(row, self.has_face_amounts))
                or self._by_row_below(row, nameless.get(row.number))
                or of_all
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
    if has_face_amounts or row.position.security.own_code.startswith(("XS", "US")):
        return say("check it: the quantity may be a face amount; if so, divide it by the nominal")
    return None
