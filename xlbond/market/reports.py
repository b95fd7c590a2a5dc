"""Reads a report with the catalogue's help, and says how it was read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.units import Day, show_day
from xlbond.locale import Message, Plain, Text, listed, say, say_as
from xlbond.market.answers import remember, remembered
from xlbond.market.catalogue import NAMES, Lookups, imported, read_names, shipped_key
from xlbond.market.home import data_path, stamp
from xlbond.market.store import current_market
from xlbond.market.typos import has_wrong_check_digit
from xlbond.reading import files
from xlbond.reading.files.sheet import Sheet
from xlbond.reading.holdings.assets import Asset
from xlbond.reading.holdings.balances import Holding
from xlbond.reading.holdings.columns import having
from xlbond.reading.holdings.positions import PART, LeftOut, under
from xlbond.reading.holdings.questions import Answers, Question
from xlbond.reading.holdings.register.headings import labels_in
from xlbond.reading.holdings.report import NoHoldings, Report, read_report
from xlbond.reading.holdings.report_tables import Table, has_key, names_bonds, tables_of
from xlbond.reading.holdings.review import TOTAL
from xlbond.reading.holdings.totals import Facts
from xlbond.reading.holdings.vocabulary import Content, Moment, Subject
from xlbond.reading.journal.columns import trade_columns
from xlbond.reading.terms.labels import find_term
from xlbond.reading.terms.term_sheet import make_terms
from xlbond.reading.values.cells import Cell
from xlbond.reading.values.text import fold

LOADED, NOT_LOADED = say_as("report", "loaded"), say_as("report", "not loaded")
# An owner's own group may sound like loans or payments, but not like these.
_NOT_HELD = (Subject.OPENING, Subject.PLANNED, Subject.NOT_HELD, Subject.DEALS)
_NO_HOLDINGS = {TOTAL, PART, *map(under, _NOT_HELD), *(asset.value for asset in Asset)}
_NO_BALANCE = (Moment.PLANNED, Moment.PART, Moment.INCOMING, Moment.OUTGOING)
_NAMED = 50  # bonds, in one line of text
_MISTYPED = say("mistyped: its check digit is wrong")
# A list with one of these is a register of the user's own, and no broker's report.
_OWN_TERMS = {"start", "forecast", "amortization", "rule_source", "offer_accrued"}


class LoadedBonds:
    """What the catalogue knows of the securities that a report names."""

    def __init__(self) -> None:
        self._lookups = Lookups()
        # Most names in a report are of no loaded bond, and each look at the folder is slow.
        names = data_path(NAMES)
        self._loaded = {fold(path.stem) for path in imported()} | {*read_names(names, stamp(names))}

    def __call__(self, name: str, day: Day | None) -> Facts | None:
        if fold(name) not in self._loaded and not shipped_key(name):
            asset = self._lookups.other_security(name)
            return Facts("", None, (), asset) if asset else None
        try:
            values = self._lookups.find(name)
            if values is None:
                return None
            bond = checked_bond(make_terms(values, self._lookups), current_market())
        except BondError:  # its sheet is damaged or incomplete, which a formula will say
            return Facts("", None, ())
        nominal, accrued = None, []
        with suppress(BondError):
            is_constant = len(bond.nominals.left) == 1 and not bond.terms.is_indexed
            nominal = bond.terms.nominal if is_constant else day and bond.nominal(day)
        for each in _accrual_days(day):
            with suppress(BondError):
                accrued.append(bond.accrued(each) / 100)
        return Facts(bond.terms.isin, float(nominal / 100) if nominal else None, tuple(accrued))


def _accrual_days(day: Day | None) -> list[Day]:
    """Returns the period's end and its last weekday, to which most brokers accrue."""
    if day is None:
        return []
    return list(dict.fromkeys([day, day - max(date.fromordinal(day).weekday() - 4, 0)]))


def _read(
    sheets: Sequence[Sheet], given: Mapping[str, str], tables: list[Table] | None = None
) -> Report:
    answers = Answers(given, remembered())
    try:
        report = read_report(sheets, LoadedBonds(), answers, tables)
    except Question:  # the answers so far were good, and another is needed
        remember(answers.used)
        raise
    with suppress(BondError):  # a desk that may only read the team's folder still gets its list
        remember(answers.used)
    return report


def report_in(path: Path, given: Mapping[str, str] = {}) -> Report:
    """Returns the holdings in a file. `given` are answers, by the options of `xlbond read`."""
    return _read(files.sheets_in(path), given).accepted()


def _is_own_register(table: Table) -> bool:
    """Tells whether a table is labelled as xlbond's registers are, and may state terms."""
    terms = (find_term(heading.texts[0]) for heading in table.section.headings)
    return "issue" in table.headings or any(term.label in _OWN_TERMS for term in terms if term)


def _has_one_quantity(table: Table) -> bool:
    """Tells whether a formula would take the same column, beside any parts or turnover."""
    quantities = having(table.columns, Content.QUANTITY)
    own = [column for column in quantities if column.moment not in _NO_BALANCE]
    if own and labels_in(own[0].heading.texts):
        quantities = own
    is_qualified = any(column.moment or column.heading.texts[1:] for column in quantities)
    return len(quantities) <= 1 and not is_qualified


def _is_aside(table: Table, first: Table) -> bool:
    """Tells whether a table on a further sheet leaves the first table's list as it stands."""
    if table.section.sheet.name == first.section.sheet.name:
        return False
    if first.subject is Subject.BALANCES:
        return table.subject not in (Subject.BALANCES, Subject.UNCLEAR)
    return table.subject in (Subject.DIRECTORY, Subject.PAYMENTS)


def _one_list(coded: list[Table], sheets: Sequence[Sheet]) -> list[Table]:
    """Returns the tables if they are one list on the first sheet, where a formula would look.

    Other sheets may describe its bonds, unless it needs them for a row's code.
    """
    first = next(sheet for sheet in sheets if any(map(any, sheet.rows)))
    if all(map(has_key, coded[0].data)):
        coded = [table for table in coded if not _is_aside(table, coded[0])]
    kinds = {(table.section.sheet.name, table.subject, table.headings) for table in coded}
    is_one = kinds == {(first.name, coded[0].subject, coded[0].headings)}
    return coded if is_one and not (first.is_hidden or first.hidden_rows) else []


class Listed(NamedTuple):
    """A file's holdings as a register, and the reading that gave them."""

    rows: list[list[Cell]]
    report: Report


def _row_by_row(sheet: Sheet, report: Report) -> Listed | None:
    """Returns a plain list less what is surely no holding of a bond, or None if it has no such row.

    Its own columns stay, and so does a row that may be a mistyped bond. A row that the report
    refuses has that error for its quantity.
    """
    left_out = [each for each in report.left_out if each.why in _NO_HOLDINGS]
    numbers = {each.row for each in left_out}
    rows = [[] if number in numbers else row for number, row in enumerate(sheet.rows, 1)]
    for balances in report.taken:
        place = balances.quantity.heading.columns.start
        for number in filter(None, balances.refusals):
            row, error = rows[number - 1], invalid(balances.refusals[number])
            rows[number - 1] = [*row[:place], error, *row[place + 1 :]]
    return None if rows == sheet.rows else Listed(rows, report._replace(left_out=left_out))


def _of_plain_list(
    sheets: Sequence[Sheet], tables: list[Table], coded: list[Table]
) -> Listed | None:
    is_simple = _has_one_quantity(coded[0])
    try:
        report = _read(sheets, {}, tables)
    except BondError as error:
        # A formula keeps an error in its row, and has its own rules for a repeated table.
        is_asked = isinstance(error, Question) and len(coded) == 1
        if isinstance(error, NoHoldings) or (is_simple and not is_asked):
            return None
        raise
    if is_simple and all(balances.is_as_written for balances in report.taken):
        return _row_by_row(coded[0].section.sheet, report)
    return Listed(clean_list(report.accepted()), report)


def report_unless_plain(path: Path) -> Listed | None:
    """Returns the holdings of a report, or None for a file that a formula can read as it stands.

    That is a term sheet, a register or one plain list, whose rows a result then follows.
    """
    try:
        sheets = files.sheets_in(path)
    except BondError:  # it may still be a range, and whoever reads that says what is wrong
        return None
    tables = list(tables_of(sheets))
    coded = [table for table in tables if names_bonds(table)]
    has_quantities = any(table.subject is not Subject.DIRECTORY for table in coded)
    if not has_quantities or any(map(_is_own_register, coded)) or files.has_terms(path):
        return None
    if len(coded) == 1 and trade_columns(coded[0].section.headings).is_of_trades:
        return None
    if own := _one_list(coded, sheets):
        return _of_plain_list(sheets, tables, own)
    report = _read(sheets, {}, tables)
    return Listed(clean_list(report.accepted()), report)


def _is_mistyped(holding: Holding) -> bool:
    return not holding.is_loaded and has_wrong_check_digit(holding.bond)


def status_of(holding: Holding) -> Text:
    """Returns whether a holding's bond is in the catalogue, with any note on it."""
    word = LOADED if holding.is_loaded else NOT_LOADED
    if _is_mistyped(holding):
        word = _MISTYPED
    return listed((word, holding.note), "; ") if holding.note else word


def clean_list(report: Report) -> list[list[Cell]]:
    """Returns the holdings as a register that any function reads."""
    has_books = any(holding.book for holding in report.holdings)
    rows: list[list[Cell]] = [["issue", "holding", "price", "book"]]
    rows += ([h.bond, float(h.holding), h.price or None, h.book or None] for h in report.holdings)
    return rows if has_books else [row[:-1] for row in rows]


def account_of(report: Report) -> Iterator[Message]:
    """Yields which tables and columns were taken, what proved them, and what was left out."""
    if report.day:
        yield say("The report closes on {day}.", day=show_day(report.day))
    for balances in report.taken:
        price = Plain(balances.price.title) if balances.price else say("none")
        yield say(
            "Read {table}. Holdings: column {holding}. Prices: {price}.",
            table=balances.table.place,
            holding=balances.quantity.title,
            price=price,
        )
        for each in balances.proofs:
            if each.held == each.tried:
                yield say("Proved: {proof}.", proof=each.text)
            else:
                yield say("Not proved, so check it: {proof}.", proof=each.text)
        if not balances.proofs:
            yield say("The table has no totals that could prove this reading.")
    held = [f"{holding.bond} ({holding.holding})" for holding in report.holdings]
    shown = ", ".join(held[:_NAMED]) + ("…" if held[_NAMED:] else "")
    if not any(any(balances.refusals) for balances in report.taken):
        yield say("Held: {bonds}.", bonds=shown or say("no bonds"))
    for holding in report.holdings:
        if holding.note or _is_mistyped(holding):
            yield say("{bond}: {status}.", bond=holding.bond, status=status_of(holding))
    yield from left_out_lines(report.left_out)


def left_out_lines(left_out: Iterable[LeftOut]) -> Iterator[Message]:
    """Yields a line for each thing that was left out, once however many rows it has."""
    for what, why in dict.fromkeys((each.what, each.why) for each in left_out):
        yield say("Left out: {what}: {why}.", what=what, why=why)
