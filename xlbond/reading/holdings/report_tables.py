"""Finds a report's tables, and tells its balances from its deals, loans, payments and directory."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlbond.locale import Message, Text, say
from xlbond.reading.files.sheet import Sheet
from xlbond.reading.holdings import codes, vocabulary
from xlbond.reading.holdings.columns import Column, columns_of, having, headed, is_heading, without
from xlbond.reading.holdings.vocabulary import Content, Moment, Subject, plain
from xlbond.reading.layout.rows import Role, Row, Words, has_figure
from xlbond.reading.layout.sections import Section, sections
from xlbond.reading.values.text import quote

_WORDS = Words(is_heading, codes.is_key)
_NEVER_BALANCES = (Subject.DEALS, Subject.LOANS, Subject.DERIVATIVES, Subject.MARGIN)


class Table(NamedTuple):
    number: int  # counted from 1 through the whole file
    section: Section
    columns: list[Column]
    subject: Subject
    is_named_so: bool  # its title says what it lists

    @property
    def title(self) -> str:
        return " / ".join(_titles(self.section)[-2:])

    @property
    def place(self) -> Message:
        where: Text = say("row {row}", row=str(self.section.first_row))
        if self.section.sheet.name:
            where = say("sheet {sheet}, {row}", sheet=quote(self.section.sheet.name), row=where)
        if self.title:
            where = say("{title}, {where}", title=quote(self.title), where=where)
        return say("table {number} ({where})", number=self.number, where=where)

    @property
    def headings(self) -> tuple[str, ...]:
        return tuple(plain(heading.text) for heading in self.section.headings)

    @property
    def layout(self) -> tuple[tuple[str, Moment | None], ...]:
        """Returns what tables of one kind share, whatever their captions say of an account."""
        return tuple((plain(column.heading.texts[0]), column.moment) for column in self.columns)

    @property
    def data(self) -> list[Row]:
        return [row for row in self.section.rows if row.role is Role.DATA]

    def is_among(self, numbers: str) -> bool:
        return str(self.number) in re.findall(r"\d+", numbers)


def names_bonds(table: Table) -> bool:
    return any(map(has_key, table.data))


def has_key(row: Row) -> bool:
    return any(codes.is_key(cell) for cell in row.cells if type(cell) is str)


def _titles(section: Section) -> list[str]:
    """Returns the lines over a heading, less page marks and the footnotes of the table above."""
    return [title for title in section.titles if not vocabulary.is_page_mark(title)]


def _is_repeated(section: Section, before: Section) -> bool:
    """Tells whether a heading only repeats the one above, perhaps less its captions."""
    if _titles(section) or len(section.headings) != len(before.headings):
        return False
    return all(
        own.columns == above.columns and own.texts == above.texts[: len(own.texts)]
        for own, above in zip(section.headings, before.headings, strict=True)
    )


def _fits(rows: Sequence[Row], section: Section) -> bool:
    """Tells whether every figure of the rows stands under one of a section's headings."""
    headed = {column for heading in section.headings for column in heading.columns}
    return all(
        column in headed or not has_figure([cell])
        for row in rows
        for column, cell in enumerate(row.cells)
        if cell is not None
    )


def _goes_on_from(section: Section, before: Section) -> bool:
    """Tells whether rows of securities need the headings above, as their own are too few.

    What looked like their heading is then a sub-heading, such as «Облигации | Валюта: RUB».
    """
    if 2 * len(section.headings) > len(before.headings) + 2:
        return False
    rows = [row for row in section.rows[:5] if row.role is Role.DATA]
    is_coded = any(map(has_key, rows)) and any(map(has_key, before.rows[-50:]))
    is_titled = any(map(vocabulary.subject_of, _titles(section)))
    return is_coded and not is_titled and not _fits(rows, section) and _fits(rows, before)


def _joined(sheet: Sheet) -> list[Section]:
    found: list[Section] = []
    for section in sections(sheet, _WORDS):
        if not found:
            found.append(section)
        elif _is_repeated(section, found[-1]):
            found[-1].rows.extend(section.rows)
        elif _goes_on_from(section, found[-1]):
            found[-1].rows.extend(row._replace(role=Role.NOTE) for row in section.above)
            found[-1].rows.extend(section.rows)
        elif not found[-1].rows and not section.titles:
            found.append(section._replace(titles=found[-1].titles))
        else:
            found.append(section)
    return [section for section in found if section.rows]


def _by_title(section: Section) -> Subject | None:
    """The nearest title that says anything decides, and then the sheet's name."""
    texts = (*section.headings[0].texts[1:], *reversed(_titles(section)[-3:]), section.sheet.name)
    # The title of a whole report often lists all that is in it.
    short = (text for text in texts if not re.match(r"отчет.*( и |,)", plain(text)))
    return next(filter(None, map(vocabulary.subject_of, short)), None)


def _lists_events(columns: Sequence[Column], moments: set[Moment | None]) -> Subject | None:
    """Returns what a table lists if its rows are deals or movements, and not positions."""
    contents = {column.content for column in columns}
    dates = without(having(columns, Content.DATE), "последн|цены|котировк")  # those date a price
    if Content.SIDE in contents or headed(dates, "сделк|заключ|расчет|trade|settle"):
        return Subject.DEALS if Content.PRICE in contents else Subject.MOVEMENTS
    is_dated = headed(dates, vocabulary.ROW_DAY)
    has_balance = moments & {None, Moment.CLOSING}
    if moments & {Moment.INCOMING, Moment.OUTGOING} and (is_dated or not has_balance):
        return Subject.MOVEMENTS
    return None


def _by_columns(columns: Sequence[Column], moments: set[Moment | None]) -> Subject:
    if not moments:
        is_cash = {Content.DATE, Content.VALUE} <= {column.content for column in columns}
        return Subject.PAYMENTS if is_cash else Subject.DIRECTORY
    balances = Subject.OPENING if moments == {Moment.OPENING} else Subject.BALANCES
    return _lists_events(columns, moments) or balances


def _has_marks_of_deals(section: Section, columns: Sequence[Column]) -> bool:
    """Tells whether a table numbers its deals, or marks a sale under a heading of its own."""
    if headed(having(columns, Content.QUANTITY), vocabulary.BALANCE):
        return False
    others = without(having(columns, Content.TYPE, None), vocabulary.REMARK)
    cells = ((c.cell(row.cells), c.heading.text) for c in others for row in section.rows)
    texts = {(cell, heading) for cell, heading in cells if type(cell) is str}
    has_sales = any(vocabulary.side_in(*each) < 0 for each in texts)
    has_balances = any("остат" in plain(text) for text, _ in texts)  # each beside its turnover
    return not has_balances and (has_sales or bool(headed(columns, r"(номер|№) сделки")))


def _subject(section: Section, columns: Sequence[Column]) -> tuple[Subject, bool]:
    """Returns what a table lists, and whether its title says so."""
    moments = {column.moment for column in columns if column.content is Content.QUANTITY}
    titled, found = _by_title(section), _by_columns(columns, moments)
    if titled and titled in _NEVER_BALANCES:
        return titled, True
    if found is not Subject.BALANCES:
        return found, titled is found
    if Moment.CLOSING in moments:  # even «Движение ценных бумаг» then has the balances
        return found, titled in (Subject.BALANCES, Subject.MOVEMENTS)
    if titled is None and _has_marks_of_deals(section, columns):
        return Subject.DEALS, False
    return titled or found, titled is not None


def _table(number: int, section: Section, before: Table | None) -> Table:
    """Returns a table. One that has the layout of the table above and no subject shares that."""
    if not section.headings:
        return Table(number, section, [], Subject.UNCLEAR, False)
    columns = columns_of(section.headings, section.titles)
    table = Table(number, section, columns, *_subject(section, columns))
    is_unnamed = not any(map(vocabulary.subject_of, _titles(section))) and not table.is_named_so
    is_below = before is not None and before.section.sheet is section.sheet
    if before and is_below and is_unnamed and before.layout == table.layout:
        return table._replace(subject=before.subject, is_named_so=before.is_named_so)
    return table


def _has_holdings(section: Section) -> bool:
    return any(has_key(row) and has_figure(row.cells) for row in section.rows[:50])


def tables_of(sheets: Sequence[Sheet]) -> Iterator[Table]:
    """Yields every table of every sheet.

    The lines over a sheet's first heading count only if they list bonds, after another table.
    """
    table = None
    for section in (section for sheet in sheets for section in _joined(sheet)):
        number = table.number + 1 if table else 1
        if section.headings:
            table = _table(number, section, table)
            yield table
        elif table and _has_holdings(section):
            if _goes_on_from(section, table.section):  # a page on a sheet of its own
                borrowed = section._replace(headings=table.section.headings)
                table = table._replace(number=number, section=borrowed)
            else:
                table = _table(number, section, table)
            yield table
