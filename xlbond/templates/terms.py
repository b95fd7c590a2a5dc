"""The term sheet of an issue template."""

from collections.abc import Iterator, Mapping
from datetime import date
from fractions import Fraction
from typing import Any

from xlbond.calc.terms import KeyRate, Window
from xlbond.calc.units import ONE
from xlbond.locale import Plain, declared, in_words, say, say_as
from xlbond.reading.terms.entries import Values
from xlbond.reading.terms.labels import BY_LABEL, TERMS, Term
from xlbond.reading.terms.term_sheet import term_rows
from xlbond.reading.values import value_types
from xlbond.reading.values.per_cents import RateReader
from xlbond.reading.values.value_types import ValueType
from xlbond.templates import evidence, rules, styles
from xlbond.templates.page import Constant, Page, Workbook

_SPARE_ROWS, _PATH_ROWS = 4, 3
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


def rule_of(value_type: ValueType, term: Term) -> rules.Rule:
    form, hint = input_form(value_type), term.help
    if value_type.choices:
        return rules.choices(hint, value_type.choices)
    if " or " in value_type.name or form == styles.TEXT or value_type is value_types.CURRENCY:
        return rules.hinted(hint)
    if form == styles.DATE:
        return rules.dates(hint)
    if form == styles.RATE:
        # Only a warning: a rate may also be typed as text, such as 165 б.п.
        return rules.numbers(
            hint, -0.1 if value_type is value_types.SPREAD else 0, 1, error_type="warning"
        )
    is_decimal = form in (styles.MONEY, styles.PRICE) or value_type is value_types.TENOR
    return rules.numbers(hint, kind="decimal" if is_decimal else "integer")


def _in_order() -> list[Term]:
    """Returns the terms with a rule's source beside the rule, and then notes and evidence."""
    terms = [term for term in TERMS if term.label != "rule_source"]
    terms.insert(terms.index(BY_LABEL["lag"]) + 1, BY_LABEL["rule_source"])
    return sorted(terms, key=lambda term: (term.label in evidence.LABELS, term.label == "note"))


def _rows(values: Values, offered: Mapping[str, int]) -> Iterator[tuple[Term, list[Any]]]:
    """Yields the given terms, and blank rows for those that this kind of bond may need."""
    for term in _in_order():
        given = term_rows(term, values.get(term.label))
        blanks = offered.get(term.label, 0) - (0 if term.repeats else len(given))
        if term.label != "forecast":
            yield from ((term, row) for row in given)
            yield from [(term, [None] * len(term.value_types))] * blanks


class TermsPage(Page):
    """`Terms` leaves out the forecast, so that НКД is never projected. `Projection` has it."""

    def __init__(self, workbook: Workbook, values: Values, offered: Mapping[str, int]) -> None:
        help = say(
            "Type the terms from the issue document, and clear what does not apply. A blank row "
            "counts as absent."
        )
        super().__init__(
            workbook, say_as("sheet", "Terms"), say("Terms"), help, (46, 22, 18, 12, 86)
        )
        self.captions(
            "A4", (say("Term"), say_as("column", "Value"), Plain("2"), Plain("3"), say("Hint"))
        )
        self.freeze(4, 1)
        self.print_on_one_page()
        self._hinted: set[str] = set()
        row, rivals = 5, []
        for term, cells in _rows(values, offered):
            self._write(row, term, cells)
            if term.label == "rival_rule":
                rivals.append(row)
            row += 1
        self._fold(rivals)
        for spare in range(row, row + _SPARE_ROWS):
            for letter in "ABCD":
                self.put(f"{letter}{spare}", None, "input")
        self.validate(
            f"A{row}:A{spare}", rules.hinted(say("The label of any other term, such as `offer`."))
        )
        self.put(f"E{row}", say("Rows for other terms. You may insert rows above."), "hint")
        self.define("Terms", f"A5:D{spare}")
        path = [list(step) for step in values.get("forecast", [(None, None)])]
        if "index" in values:
            path += [[None, None]] * _PATH_ROWS
        elif "reset_period" in values and "forecast" not in values:
            path *= RESET_ROWS
        self.forecast_row, self.last_row = spare + 1, spare + len(path)
        self.define("Projection", f"A5:D{self.last_row}")
        for row, step in enumerate(path, self.forecast_row):
            self._write(row, BY_LABEL["forecast"], step)
        hint = say(
            "A rate or last, perhaps from a date. It affects the schedule and the yield, never НКД."
        )
        self.put(f"E{self.forecast_row}", hint, "hint")

    def _fold(self, rivals: list[int]) -> None:
        """Hides all but the first rival rules. Hidden rows are still read."""
        folded = rivals[_RIVALS_SHOWN:]
        for row in folded:
            self.sheet.set_row(row - 1, None, None, {"hidden": True, "level": 1})
        if folded:
            more = say("More such rules, folded below: {count}", count=len(folded))
            self.put(f"E{folded[0] - 1}", more, "hint")

    def _write(self, row: int, term: Term, cells: list[Any]) -> None:
        is_evidence = term.label in evidence.LABELS
        self.put(f"A{row}", term.name, "evidence" if is_evidence else "plain")
        style = "evidence" if is_evidence else "input"
        if term.label == "note":
            note = Plain(in_words(declared(cells[0]), self.workbook.language))
            self.put(f"B{row}:E{row}", note, "input", styles.TEXT, text_wrap=True, align="left")
            self.sheet.set_row(row - 1, 14 * (len(note) // 120 + 1) + 2)
            return
        for letter, value_type, value in zip("BCD", term.value_types, cells, strict=False):
            is_text = term.value_types == (value_types.TEXT,)
            cell, align = (f"B{row}:D{row}", "left") if is_text else (f"{letter}{row}", "right")
            self.put(cell, cell_of(value_type, value), style, input_form(value_type), align=align)
            if not is_evidence:
                self.validate(f"{letter}{row}", rule_of(value_type, term))
        if term.label not in self._hinted:
            self._hinted.add(term.label)
            self.put(f"E{row}", term.help, "hint")
            lines = len(self.workbook.words(term.help)) // 100 + 1
            self.sheet.set_row(row - 1, 4 + 12.5 * lines)

    def lookup(self, label: str) -> str:
        """Returns a formula for a term's first value, which survives moved and deleted rows."""
        return f"VLOOKUP({self.f.text(BY_LABEL[label].name)},Terms,2,FALSE)"
