"""Which security each row of a table is of, and what kind of asset the table calls it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from xlbond.calc.units import Day
from xlbond.reading.holdings import codes, vocabulary
from xlbond.reading.holdings.assets import Asset
from xlbond.reading.holdings.columns import days_in, having, texts_under
from xlbond.reading.holdings.report_tables import Table
from xlbond.reading.holdings.vocabulary import Content, Subject, plain
from xlbond.reading.layout.rows import Role, Row, filled_cells, has_figure
from xlbond.reading.layout.sections import line_of
from xlbond.reading.values.cells import Cell
from xlbond.reading.values.numbers import looks_numeric

_AS_OF = re.compile(r"((остат|портф|позиц|по сост).* )?(на )?[\d.-]{8,10}( ?г\.?)?:?")


class Security(NamedTuple):
    """A row of a table, with what the file says of its security."""

    row: Row
    code: str | None
    names: tuple[str, ...]
    asset: Asset | None  # as its own row or the directory says
    group: Asset | None = None  # as a sub-heading or a title over it says
    under: Subject | None = None  # what a sub-heading over it lists, if that is not balances

    @property
    def label(self) -> str:
        return self.names[0] if self.names else self.code or line_of(self.row)[:60]

    @property
    def own_code(self) -> str:
        """Returns the ISIN, or else whatever the file knows the security by."""
        if self.code:
            return self.code
        return next(filter(None, map(codes.registration_in, self.names)), self.label)


@lru_cache(maxsize=256)
def _asset_in(text: str) -> Asset | None:
    """Returns the one kind of asset that a text names. «Акции и облигации» names two."""
    words = plain(text)
    found = [asset for asset, pattern in vocabulary.ASSETS if pattern.search(words)]
    if found == [Asset.BOND, Asset.FUND] and " и " not in words and "," not in words:
        return Asset.FUND  # a fund of bonds
    is_mixed = Asset.BOND in found and len(found) > 1
    return found[0] if found and not is_mixed else None


def _day_of(text: str) -> Day:
    """Returns the day of a sub-heading such as «Остатки на 31.01.2026», or 0."""
    return max(days_in(text), default=0) if _AS_OF.fullmatch(plain(text)) else 0


def is_unknown_line(row: Row) -> bool:
    """Tells whether a row is words that name no page, day, account, asset or subject."""
    text = line_of(row) if row.role in (Role.TITLE, Role.NOTE) else ""
    if not text or ":" in text or vocabulary.is_page_mark(text) or has_figure(row.cells):
        return False
    is_account = vocabulary.ACCOUNT.search(plain(text)) or vocabulary.IN_TRANSIT.match(text)
    return not (is_account or _day_of(text) or _asset_in(text) or vocabulary.subject_of(text))


def texts_of(cells: Sequence[Cell]) -> list[str]:
    return [cell for cell in cells if type(cell) is str]


class _Reader:
    """Walks down a table, remembering the sub-heading or the group's word that is in force."""

    def __init__(self, table: Table) -> None:
        columns = table.columns
        self._naming = having(columns, Content.CODE, Content.NAME) or having(
            columns, Content.ISSUER
        )
        self._types = having(columns, Content.TYPE)
        # A comment may name a bond that its row is not of, and a FIGI looks like an ISIN.
        ignored = having(columns, Content.FIGI, Content.OTHER if self._naming else Content.FIGI)
        self._ignored = {index for column in ignored for index in column.heading.columns}
        notes = (row for row in table.section.rows if row.role in (Role.TITLE, Role.NOTE))
        self._last_day = max(filter(None, (_day_of(line_of(row)) for row in notes)), default=0)
        self._first = table.columns[0]
        last_title = table.title.rpartition(" / ")[2]
        self._group = None if vocabulary.subject_of(last_title) else _asset_in(last_title)
        self._marked: Asset | None = None
        self._under: Subject | None = None

    def pass_over(self, row: Row) -> None:
        text = line_of(row)
        if row.role is Role.TOTAL or vocabulary.is_page_mark(text) or has_figure(row.cells):
            return
        if self._under is Subject.NOT_HELD and vocabulary.PERIOD.match(plain(text)):
            return  # a month under «Проданные» leaves them sold
        self._group = _asset_in(text)
        self._under = None if self._group else self._other_subject(text)

    def _other_subject(self, text: str) -> Subject | None:
        """Returns what a sub-heading lists, unless that is held at the end, even as a pledge."""
        if 0 < _day_of(text) < self._last_day:
            return Subject.OPENING
        subject = vocabulary.subject_of(text)
        is_section = subject is Subject.PAYMENTS and vocabulary.ACCOUNT.search(plain(text))
        return None if is_section or subject in (Subject.BALANCES, Subject.MARGIN) else subject

    def _group_word(self, row: Row) -> str | None:
        """Returns a first cell such as «Облигации», which holds for the blank cells under it."""
        cell = self._first.cell(row.cells)
        if cell is None:
            return None
        is_word = type(cell) is str and vocabulary.GROUP.fullmatch(cell.strip())
        self._marked = _asset_in(cell) if is_word else None
        return cell if is_word else None

    def _code(self, row: Row, names: Sequence[str]) -> str | None:
        others = (
            cell
            for column, cell in enumerate(row.cells)
            if type(cell) is str and column not in self._ignored
        )
        return codes.best_code(names) or codes.best_code(others)

    def security(self, row: Row) -> Security:
        names = texts_under(self._naming, row)
        asset = next(filter(None, map(_asset_in, texts_under(self._types, row))), None)
        if word := self._group_word(row):
            names = [name for name in names if name != word] or names
        group = self._marked or self._group
        return Security(row, self._code(row, names), tuple(names), asset, group, self._under)


def _rows(table: Table) -> list[Security]:
    """Returns the rows of data. A total with a code of its own is a bond, such as Total's."""
    reader, found, totals = _Reader(table), [], []
    for row in table.section.rows:
        if row.role is Role.DATA:
            found.append(reader.security(row))
        elif row.role is Role.TOTAL:
            totals.append(reader.security(row))
        else:
            reader.pass_over(row)
    known = {None, *(security.code for security in found)}
    found += [security for security in totals if security.code not in known]
    return sorted(found, key=lambda security: security.row.number)


def _has_number(security: Security) -> bool:
    return any(map(looks_numeric, security.row.cells))


def _under_their_codes(rows: Sequence[Security]) -> Iterator[Security]:
    """Yields rows of figures with the code that heads them, as in a depository's statement."""
    head = rows[0]
    for security in rows:
        if security.code:
            head = security
        elif security.group is head.group and not asset_by_name(security.names):
            names = (*head.names, *security.names)
            yield security._replace(code=head.code, names=names, asset=security.asset or head.asset)
        else:
            yield security


def _goes_with(security: Security, above: Security, are_codes_apart: bool) -> bool:
    """Tells whether a row only gives the code of the row above it."""
    if above.code or not security.code or _has_number(security):
        return False
    is_cash = Asset.CASH in (above.asset, above.group, asset_by_name(above.names))
    return not is_cash and (are_codes_apart or len(filled_cells(security.row.cells)) == 1)


def _is_in_transit(security: Security) -> bool:
    return bool(security.names and vocabulary.IN_TRANSIT.fullmatch(security.names[0].strip()))


def securities_of(table: Table) -> list[Security]:
    """Returns the table's rows. A code may stand on a row of its own, under or over its figures."""
    rows = _rows(table)
    are_codes_apart = not any(security.code and _has_number(security) for security in rows)
    is_led = are_codes_apart and rows and rows[0].code and table.subject is Subject.BALANCES
    if is_led and any(map(_has_number, rows)):
        return list(_under_their_codes(rows))
    return _with_codes_below(rows, are_codes_apart)


def _with_codes_below(rows: list[Security], are_codes_apart: bool) -> list[Security]:
    found = rows[:1]
    for security in rows[1:]:
        above = found[-1]
        if _goes_with(security, above, are_codes_apart):
            found[-1] = above._replace(code=security.code, asset=above.asset or security.asset)
        elif not security.code and _is_in_transit(security):
            found.append(above._replace(row=security.row))
        else:
            found.append(security)
    return found


def asset_by_name(names: Sequence[str]) -> Asset | None:
    """Returns the kind of asset that a security's name or registration number shows."""
    for name in names:
        if codes.registration_in(name):
            return Asset.BOND
        if len(name) == 12 and name.isascii() and name.isalnum():  # a code says nothing
            continue
        text = name[:300].strip()
        if asset := vocabulary.first_fit(text.lower(), vocabulary.NAMED_ASSETS):
            return asset
        if vocabulary.SHARE_SUFFIX.search(text) or codes.registers_share(text):
            return Asset.SHARE
    return None
