"""The term sheet of an issue template."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from fractions import Fraction
from typing import Any

from xlbond.calc.terms import KeyRate, Window
from xlbond.calc.units import ONE
from xlbond.locale import NOTHING, Message, Plain, Text, declared, in_words, say, say_as
from xlbond.reading.terms.entries import Values
from xlbond.reading.terms.labels import BY_LABEL, TERMS, Term
from xlbond.reading.terms.term_sheet import term_rows
from xlbond.reading.values import value_types
from xlbond.reading.values.per_cents import RateReader
from xlbond.reading.values.value_types import ValueType
from xlbond.templates import evidence, rules, styles
from xlbond.templates.faults import Faults
from xlbond.templates.page import Constant, Page
from xlbond.templates.workbook import Workbook

_SPARE_ROWS, _PATH_ROWS = 3, 2
RESET_ROWS = 8  # of `forecast`, which the Reset sheet fills
_RIVALS_SHOWN = 3  # a young floater may have over a hundred
_FORMS = {
    "text": styles.TEXT,
    "date": styles.DATE,
    "rate": styles.RATE,
    "share": styles.RATE,
    "roubles": styles.MONEY,
    "price": styles.PRICE,
    "number": styles.WHOLE,
}
_FROM_PERIOD, _TO_PERIOD, _AMOUNT = say("from period"), say("to period"), say_as("cell", "amount")
_DATE, _RATE = value_types.DATE.title, value_types.RATE.title
_LAG = value_types.LAG_DAYS.title, say("which days")
# What a term's cells hold, where the names of their types would not tell.
_CAPTIONS: dict[str, Sequence[Text]] = {
    "accrual": (say_as("cell", "method"), _FROM_PERIOD),
    "amortization": (BY_LABEL["amortization"].value_types[0].title, say("amount or %")),
    "call_period": (_FROM_PERIOD, _TO_PERIOD),
    "cancelled": (_FROM_PERIOD, _TO_PERIOD, say("date of refusal")),
    "copied_from": (Plain("ISIN"), say_as("cell", "start")),
    "event": (_DATE, say_as("cell", "event")),
    "forecast": (_RATE, say("from date")),
    "nominal_on": (_DATE, _AMOUNT),
    "quote": (_DATE, say_as("cell", "accrued"), say("nominal")),
    "reset_benchmark": (Plain("R"), say_as("cell", "key rate")),
    "writedown": (_DATE, _AMOUNT, say("date of the event")),
}

# Typed into any other format, 99,5% would become 0.995 and lose its unit, and +1% its sign.
_WITH_UNIT = (value_types.PRICE, value_types.REPAYMENT, value_types.QUOTED, value_types.FORECAST)


def input_form(value_type: ValueType) -> str:
    return styles.TEXT if value_type in _WITH_UNIT else form_of(value_type)


def form_of(value_type: ValueType) -> str:
    return _FORMS.get(value_type.name.partition(" or ")[0], styles.GENERAL)


def cell_of(value_type: ValueType, value: Any) -> Constant:
    """Returns a term's value as a user would have typed it."""
    form = form_of(value_type)
    if value is None or isinstance(value, str | tuple | KeyRate | Window):
        return value_type.show(value) if value else None
    if form == styles.DATE:
        return date.fromordinal(value) if isinstance(value, int) else value_type.show(value)
    if value_type in _WITH_UNIT and not value_type.show(value)[-1].isdigit():
        return value_type.show(value)
    return _number_cell(value_type, form, value)


def _number_cell(value_type: ValueType, form: str, value: Any) -> Constant:
    """Returns a number in the cell's unit. A rate that could be misread keeps its % as text."""
    if form == styles.RATE:
        size = abs(value / ONE)
        is_doubtful = isinstance(value_type.read, RateReader) and value_type.read.doubtful(size)
        return value_type.show(value) if is_doubtful or size >= 0.5 else float(value / ONE)
    if isinstance(value, Fraction) and value_type is not value_types.FACE:
        return float(value)
    return float(value / 100) if form == styles.MONEY else int(value)


def _lenient_rule(value_type: ValueType, term: Term) -> rules.Rule:
    choices = value_type.choices
    return rules.choices(term.help, choices) if choices else rules.hinted(term.help)


def rule_of(value_type: ValueType, term: Term) -> rules.Rule:
    form, hint = input_form(value_type), term.help
    is_text = form == styles.TEXT or value_type is value_types.CURRENCY
    if is_text or value_type.choices or " or " in value_type.name:
        return _lenient_rule(value_type, term)
    if form == styles.DATE:
        return rules.dates(hint)
    if form == styles.RATE:
        # Only a warning: a rate may also be typed as text, such as 165 б.п.
        return rules.numbers(
            hint, -0.1 if value_type is value_types.SPREAD else 0, 1, error_type="warning"
        )
    is_decimal = form in (styles.MONEY, styles.PRICE) or value_type is value_types.TENOR
    return rules.numbers(hint, kind="decimal" if is_decimal else "integer")


def _captions(term: Term) -> Sequence[Text]:
    """Returns the names of a term's cells, or none if it has only one."""
    first, *others = term.value_types
    if term.label in _CAPTIONS or not others:
        return _CAPTIONS.get(term.label, ())
    if others[-1] is value_types.PERIOD:
        return _AMOUNT if first is value_types.MONEY else _RATE, _FROM_PERIOD, _TO_PERIOD
    return _LAG if first is value_types.LAG_DAYS else [each.title for each in term.value_types]


def _rows(term: Term, values: Values, offered: int) -> list[list[Any]]:
    """Returns a term's given rows, and blank ones up to the number offered."""
    given = term_rows(term, values.get(term.label))
    return given + [[None] * len(term.value_types)] * max(offered - len(given), offered > 1)


class TermsPage(Page):
    """`Terms` leaves out the forecast, so that НКД is never projected. `Projection` has it.

    The hints and errors stand in column E, which is not printed.
    """

    def __init__(
        self,
        workbook: Workbook,
        values: Values,
        offered: Mapping[str, int],
        required: Sequence[Sequence[str]],
    ) -> None:
        """Each entry of `required` is a label, and those that may stand in for it."""
        help = say("Type the terms from the issue document. A blank row counts as absent.")
        super().__init__(workbook, say_as("sheet", "Terms"), say("Terms"), help, (38, 20, 16, 14))
        self.sheet.set_column("E:E", 220)  # on one line, since no row grows for a formula
        self.freeze(3)
        self._row, self._faults = 3, Faults(self, self.lookup, required)
        self._hinted: set[str] = set()
        first = [labels[0] for labels in required]
        seen = [BY_LABEL[label] for label in evidence.LABELS]
        others = [t for t in TERMS if t not in seen and t.label not in (*first, "forecast")]
        offered = {**dict.fromkeys(first, 1), **offered}
        self._add_group(say("Required terms"), map(BY_LABEL.__getitem__, first), values, offered)
        self._add_group(say("Optional terms"), others, values, offered)
        self._add_spare_rows()
        self._add_group(say("As the exchange gave it: not for typing"), seen, values, offered)
        self.define("Terms", f"A5:D{self._row}")
        self._add_forecast(values, is_recurring="reset_every" in {*offered, *values})
        self.checks = self._faults.finish(self.last_row)

    def _add_heading(self, title: Message) -> None:
        """The reader passes over a row that has text in its first cell alone."""
        self._row += 1
        self.put(f"A{self._row}", title, "head", align="left")
        self.captions(f"B{self._row}", [NOTHING] * 3)

    def _add_captions(self, term: Term) -> None:
        """The reader takes a row for captions by its first cell, which is not shown."""
        self._row += 1
        self.put(f"A{self._row}", say("Term"), "note", ";;;")
        for letter, caption in zip("BCD", _captions(term), strict=False):
            self.put(f"{letter}{self._row}", caption, "note", align="right", valign="bottom")

    def _add_group(
        self, title: Message, terms: Iterable[Term], values: Values, offered: Mapping[str, int]
    ) -> None:
        """Terms of one cell come first, so that none stands under another's captions."""
        ordered = sorted(terms, key=lambda term: (term.label == "note", bool(_captions(term))))
        found = [(term, _rows(term, values, offered.get(term.label, 0))) for term in ordered]
        found = [(term, rows) for term, rows in found if rows]
        if found:
            self._add_heading(title)
        above: Sequence[Text] = ()
        for term, rows in found:
            if _captions(term) not in ((), above):
                self._add_captions(term)
                above = _captions(term)
            for cells in rows:
                self._add_row(term, cells)
            if term.label == "rival_rule":
                self._fold_rivals(len(rows) - _RIVALS_SHOWN)

    def _add_spare_rows(self) -> None:
        self._add_heading(say("Other terms"))
        hint = say("Type the name of any other term, and its values. Insert rows as you need.")
        for row in range(self._row + 1, self._row + 1 + _SPARE_ROWS):
            for letter in "ABCD":
                self.put(f"{letter}{row}", None, "spare")
            self.validate(f"A{row}", rules.hinted(hint))
            self._faults.watch_spare(row, NOTHING if row > self._row + 1 else hint)
        self.spare_rows(f"A{self._row + 1}:D{self._row + _SPARE_ROWS}")
        self._row += _SPARE_ROWS

    def _add_forecast(self, values: Values, *, is_recurring: bool) -> None:
        path = [list(step) for step in values.get("forecast", [(None, None)])]
        is_from_reset = "reset_period" in values and "forecast" not in values
        if "index" in values:
            path += [[None, None]] * _PATH_ROWS
        elif is_from_reset:
            path *= RESET_ROWS
        self._add_heading(say("For the schedule and the yield only"))
        self._add_captions(BY_LABEL["forecast"])
        self.forecast_row, self.last_row = self._row + 1, self._row + len(path)
        for step in path:
            self._add_row(BY_LABEL["forecast"], step)
        if is_from_reset and not is_recurring:
            self._fold(RESET_ROWS - 1)
        self.define("Projection", f"A5:D{self.last_row}")

    def _fold(self, count: int) -> None:
        """Hides the last rows written. Hidden rows are still read."""
        for index in range(self._row - count, self._row):
            self.sheet.set_row(index, None, None, {"hidden": True, "level": 1})

    def _fold_rivals(self, count: int) -> None:
        if count > 0:
            self._fold(count)
            more = say("More such rules, folded below: {count}", count=count)
            self.put(f"E{self._row - count}", more, "note", indent=1)

    def _add_row(self, term: Term, cells: list[Any]) -> None:
        self._row = row = self._row + 1
        is_evidence = term.label in evidence.LABELS
        self.put(f"A{row}", term.name, "evidence" if is_evidence else "plain", text_wrap=True)
        hint = NOTHING if term.label in self._hinted else term.help
        self._hinted.add(term.label)
        if term.value_types == (value_types.TEXT,):
            self._put_text(term, cells[0] or "", hint)
            return
        for letter, value_type, value in zip("BCD", term.value_types, cells, strict=False):
            self._put_value(f"{letter}{row}", term, value_type, cell_of(value_type, value))
        if is_evidence:
            self.put(f"E{row}", hint, "note", indent=1)
        else:
            self._faults.watch(row, term, hint)

    def _put_value(self, cell: str, term: Term, value_type: ValueType, value: Constant) -> None:
        """The cell refuses no entry, since a mistake is explained beside it."""
        form = input_form(value_type)
        # A date's format would show a period's number, or a day's, as a date of 1900.
        if " or " in value_type.name and form == styles.DATE and not isinstance(value, date):
            form = styles.GENERAL
        style = "evidence" if term.label in evidence.LABELS else "input"
        self.put(cell, value, style, form, align="right", text_wrap=True)
        if style == "input":
            self.validate(cell, _lenient_rule(value_type, term))

    def _put_text(self, term: Term, text: str, hint: Text) -> None:
        row = self._row
        if term.label == "note":
            text = in_words(declared(text), self.workbook.language)
        self.put(f"B{row}:D{row}", Plain(text), "input", styles.TEXT, text_wrap=True, align="left")
        self.put(f"E{row}", hint, "note", indent=1)

    def lookup(self, label: str) -> str:
        """Returns a formula for a term's first value, which survives moved and deleted rows."""
        return f"VLOOKUP({self.f.text(BY_LABEL[label].name)},Terms,2,FALSE)"
