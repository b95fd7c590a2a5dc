"""Which rows of a table of balances are, or may be, of bonds. Any other is left out, by name."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.units import Day
from xlbond.locale import NOTHING, Text, listed, say
from xlbond.reading.holdings import codes, vocabulary
from xlbond.reading.holdings.assets import Asset
from xlbond.reading.holdings.columns import Column, at_close, having, texts_under, without
from xlbond.reading.holdings.directory import Directory
from xlbond.reading.holdings.questions import Answers, Choice, Question
from xlbond.reading.holdings.report_tables import Table
from xlbond.reading.holdings.securities import Security, securities_of
from xlbond.reading.holdings.totals import Catalogue, Facts, Position, figure
from xlbond.reading.holdings.vocabulary import Content, Subject
from xlbond.reading.terms.identity import two_bonds
from xlbond.reading.values.cells import ReadContext, as_text
from xlbond.reading.values.text import quote

PART = say("it is a part of another row")
_SAMPLE_ROWS = 3
_LABELS = (Content.CODE, Content.NAME, Content.TYPE, Content.DATE, None)  # may say what a row is


class LeftOut(NamedTuple):
    what: Text | str
    why: Text
    row: int = 0  # its number on the sheet, for a security


class Context(NamedTuple):
    """What the whole file, the catalogue and the user tell of any of its tables."""

    directory: Directory
    catalogue: Catalogue
    day: Day | None  # the report's closing date
    answers: Answers


def sample(holdings: Sequence[tuple[str, object]]) -> str:
    """Returns the first bonds with their quantities, to show what a reading gives."""
    shown = ", ".join(f"{bond}: {as_text(held or 0)}" for bond, held in holdings[:_SAMPLE_ROWS])
    return shown + ("…" if holdings[_SAMPLE_ROWS:] else "")


def sample_of(column: Column | None, positions: Sequence[Position]) -> str:
    some = positions[: _SAMPLE_ROWS + 1]
    return sample([(p.security.own_code, figure(column, p)) for p in some])


def under(subject: Subject) -> Text:
    return say("it stands under a sub-heading of {subject}", subject=subject.value)


def why_no_bond(security: Security, asset: Asset | None) -> Text | None:
    """Returns why a row is left out, given the kind of asset that is known for it, or None."""
    if asset and asset is not Asset.BOND:
        kind: Text = asset.value
        return kind
    if security.code or codes.is_key(security.own_code) or (asset and security.names):
        return None
    return say("it has no ISIN, and nothing shows that it is a bond")


def seen_in(left_out: Sequence[LeftOut]) -> Text:
    """Returns the first things that were left out, in brackets, for an error that found none."""
    seen = [say("{what}: {why}", what=what, why=why) for what, why, _ in left_out[:6]]
    return say(" ({seen})", seen=listed(seen, "; ")) if seen else NOTHING


def _refuse_two_lists(table: Table) -> None:
    """Two bonds on one row, under the same heading twice, are two lists side by side."""
    naming = having(table.columns, Content.CODE, Content.NAME)
    for one, other in combinations(naming[:20], 2):
        if one.heading.texts[0] != other.heading.texts[0]:
            continue
        for row in table.data:
            found = {codes.best_code(texts_under([c], row)) for c in (one, other)}
            if len(found - {None}) > 1:
                cause = say("it has two lists side by side; put one under the other, in a copy")
                raise invalid(cause, table.place)


class Positions:
    """A table's rows, parted into those to read and those left out."""

    def __init__(self, table: Table, context: Context, numbers: ReadContext) -> None:
        self._table, self._context, self._numbers = table, context, numbers
        self._nominal = next(iter(at_close(table.columns, Content.NOMINAL)), None)
        self._accrued = having(table.columns, Content.NKD)
        self._labels = without(having(table.columns, *_LABELS), vocabulary.ADVICE)
        self.left_out: list[LeftOut] = []
        self.nameless: set[int] = set()  # the numbers of the rows
        self.taken: list[Position] = []
        _refuse_two_lists(table)
        for security in securities_of(table):
            self._add(context.directory.completed(security))
        self._settle_hidden_rows()

    def _facts(self, security: Security) -> Facts | None:
        catalogue, day = self._context.catalogue, self._context.day
        if security.code:
            return catalogue(security.code, day)
        if (security.asset or security.group) not in (None, Asset.BOND):
            return None
        names = (security.own_code, *security.names)
        return next(filter(None, (catalogue(name, day) for name in names)), None)

    def _asset(self, security: Security) -> Asset | None:
        """A sub-heading may be meant for the rows above, so what a row itself shows outranks it."""
        if security.asset or security.group in (None, Asset.BOND):
            return security.asset or security.group
        if any(figure(c, security.row, self._numbers) for c in self._accrued):
            return Asset.BOND
        return None if security.code and security.group is Asset.CASH else security.group

    def _is_part(self, security: Security) -> bool:
        """Tells whether a row is a part of the one above, such as «в т.ч. в залоге»."""
        found = vocabulary.OF_WHICH.search(" ".join(security.names))
        if not found or not self.taken:
            return False
        return found.start() < 3 or security.code in (None, self.taken[-1].security.code)

    def _why_not_a_balance(self, security: Security) -> Text | None:
        if security.under:
            return under(security.under)
        if self._is_part(security):
            return PART
        for text in filter(vocabulary.ROW_KINDS.match, texts_under(self._labels, security.row)):
            return say("its row is marked {word}, which is not a closing balance", word=quote(text))
        return None

    def _add(self, security: Security) -> None:
        facts = self._facts(security)
        asset = facts.asset if facts else self._asset(security)
        if why := self._why_not_a_balance(security) or why_no_bond(security, asset):
            self.left_out.append(LeftOut(security.label, why, security.row.number))
            if not security.names and not security.code:
                self.nameless.add(security.row.number)
        else:
            self._refuse_anothers_name(security, facts)
            self.taken.append(Position(security, facts, self._nominal_of(security, facts)))

    def _refuse_anothers_name(self, security: Security, facts: Facts | None) -> None:
        """Raises if a row has one loaded bond's name beside another's ISIN.

        A mistyped ISIN has its own error, and a series such as «БО-П05» may be any issuer's.
        """
        code = facts.isin if facts else security.code
        if not code or not codes.has_right_check_digit(code):
            return
        for name in security.names:
            named = (
                name != code and not name.startswith("БО") and self._context.catalogue(name, None)
            )
            if named and named.isin not in ("", code):
                row = say("row {row}", row=str(security.row.number))
                raise two_bonds(name, code).at(row).at(self._table.place)

    def _nominal_of(self, security: Security, facts: Facts | None) -> float | None:
        if facts and facts.nominal:
            return facts.nominal
        own = figure(self._nominal, security.row, self._numbers)
        return own or self._context.directory.nominals.get(security.code or "")

    def _settle_hidden_rows(self) -> None:
        hidden = self._table.section.sheet.hidden_rows
        unseen = [p for p in self.taken if p.security.row.number - 1 in hidden]
        answer = self._context.answers.to("hidden", self._table.headings) if unseen else "count"
        if answer == "count":
            return
        shown = [p for p in self.taken if p.security.row.number - 1 not in hidden]
        if answer != "skip":
            raise self._whether_to_count(unseen, shown)
        why = say("its row is hidden or filtered out")
        self.left_out += (LeftOut(position.security.label, why) for position in unseen)
        self.taken = shown

    def _whether_to_count(self, unseen: list[Position], shown: list[Position]) -> BondError:
        about = say(
            "Some rows of {table} are hidden or filtered out: {bonds}.",
            table=self._table.place,
            bonds=", ".join(position.security.own_code for position in unseen[:_SAMPLE_ROWS]),
        )
        column = next(iter(at_close(self._table.columns, Content.QUANTITY)), None)
        choices = [
            Choice("count", say("all the rows"), sample_of(column, unseen + shown)),
            Choice("skip", say("only the rows that show"), sample_of(column, shown)),
        ]
        return Question(about, "hidden", choices, self._table.headings)
