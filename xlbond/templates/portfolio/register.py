"""The portfolio's register: the holdings as given, with the user's own columns beside them."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from xlbond.calc.errors import BondError
from xlbond.functions.valuation import HORIZONS
from xlbond.locale import Message, Plain, in_words, say
from xlbond.reading.holdings.mentions import AS_READ
from xlbond.reading.holdings.register.trade_dates import kind_of_date
from xlbond.reading.terms.entries import Values
from xlbond.reading.terms.labels import BY_LABEL, TERMS, Term
from xlbond.reading.terms.term_sheet import term_rows
from xlbond.reading.values.cells import Cell
from xlbond.templates import rules, styles
from xlbond.templates.formulas import Check
from xlbond.templates.issue import HORIZON
from xlbond.templates.page import Column, Constant, Page
from xlbond.templates.terms import cell_of, input_form, rule_of
from xlbond.templates.workbook import Workbook

_OFFERED = (
    "issue",
    "holding",
    "price",
    "name",
    "nominal",
    "start",
    "periods",
    "period_days",
    "rate",
    "index",
    "spread",
    "lag",
    "rule_source",
    "book",
)
_WIDTHS = {"issue": 24, "name": 20, "price": 11, "rate": 10, "periods": 11, "period_days": 11}
_TOP = 5


class Line(NamedTuple):
    """A row of the register."""

    values: Values
    own: Mapping[str, Cell] = {}  # the cells of the user's own columns, by their headings


def _cell(label: str, values: Values, language: str) -> Constant:
    """Returns a term's cell in a register: one value as itself, and several as text."""
    if label not in values:
        return None
    term = BY_LABEL[label]
    rows = term_rows(term, values.get(label))
    if len(rows) == 1 and all(value in (None, "calendar") for value in rows[0][1:]):
        return cell_of(term.value_types[0], rows[0][0])
    texts = (
        "|".join(in_words(each, language) for each in term.shown(row)).rstrip("|") for row in rows
    )
    return Plain("; ".join(texts))


def _own_cell(cell: Cell) -> Constant:
    if cell is None or (isinstance(cell, date | float | int) and not isinstance(cell, bool)):
        return cell
    return Plain(cell.code if isinstance(cell, BondError) else str(cell))


def own_columns(lines: Sequence[Line], *, are_trade_dates: bool = False) -> list[Column]:
    """Returns the user's own columns, in the order in which they first come.

    The dates of trades stand apart from the others, inside the range that month-end reads.
    """
    forms: dict[str, str] = {}
    for line in lines:
        for heading, cell in line.own.items():
            forms.setdefault(heading, styles.DATE if isinstance(cell, date) else styles.GENERAL)
    return [
        Column(Plain(heading), form)
        for heading, form in forms.items()
        if bool(kind_of_date(heading)) == are_trade_dates
    ]


def _term_column(term: Term) -> Column:
    value_type = term.value_types[0]
    rule = rule_of(value_type, term)
    if term.build:
        rule = rules.hinted(say("{help} Put | between values, and ; between rows.", help=term.help))
    return Column(term.name, input_form(value_type), rule)


def _row(
    line: Line, labels: Sequence[str], dates: Sequence[Column], own: Sequence[Column], language: str
) -> list[Constant]:
    return [
        *(_cell(label, line.values, language) for label in labels),
        *(_own_cell(line.own.get(str(column.caption))) for column in dates),
        _cell("forecast", line.values, language),
        HORIZONS.show("nearest"),  # since the coupons after an offer are seldom set
        *(_own_cell(line.own.get(str(column.caption))) for column in own),
    ]


def add_register(
    workbook: Workbook, lines: Sequence[Line], rows: int, *, is_example: bool
) -> Check:
    """Defines `Register`, `Projection` (the same with the forecast), `Horizons` and `OwnColumns`.

    Returns the check that no row has been typed under the table.
    """
    used = {label for line in lines for label in line.values} - {*_OFFERED, "forecast"}
    labels = [*_OFFERED, *(term.label for term in TERMS if term.label in used)]
    own, dates = own_columns(lines), own_columns(lines, are_trade_dates=True)
    widths = [_WIDTHS.get(label, 14) for label in labels] + [14] * (len(dates) + 1)
    help = say("Give a catalogue ISIN, or fill in the terms. The forecast never affects НКД.")
    page = Page(workbook, say("Register"), say("Register"), help, [*widths, 19, *[18] * len(own)])
    page.put("A3", workbook.legend, "note")
    columns = [_term_column(BY_LABEL[label]) for label in labels]
    columns += [*dates, _term_column(BY_LABEL["forecast"])]
    columns += [Column(say("The yield runs to"), styles.DATE, HORIZON), *own]
    given = [_row(line, labels, dates, own, workbook.language) for line in lines]
    page.inputs(f"A{_TOP}", columns, given, rows, "example" if is_example else "input")
    last, to = _TOP + rows - 1, len(labels) + len(dates) + 1
    page.define("Register", f"A4:{xl_col_to_name(to - 2)}{last}")
    page.define("Projection", f"A4:{xl_col_to_name(to - 1)}{last}")
    page.define("Horizons", f"{xl_col_to_name(to)}{_TOP}:{xl_col_to_name(to)}{last}")
    if own:
        page.define(
            "OwnColumns", f"{xl_col_to_name(to + 1)}4:{xl_col_to_name(to + len(own))}{last}"
        )
    page.freeze(4, 1)
    return page.overflow(f"A{_TOP}:N{last}")


def add_account(workbook: Workbook, account: Sequence[Message]) -> None:
    help = say("Compare this with the report. The holdings themselves are in the Register.")
    title = say("What was read from the report, and what was left out")
    page = Page(workbook, AS_READ, title, help, [78])
    for row, line in enumerate(account, 4):
        page.put(f"A{row}", line, text_wrap=True)
