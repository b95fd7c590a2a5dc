"""The term sheet of an issue template."""

from collections.abc import Iterator, Mapping
from datetime import date
from fractions import Fraction
from typing import Any

from xlbond.calc.units import FIRST_DAY, ONE
from xlbond.reading import kinds
from xlbond.reading.kinds import Kind
from xlbond.reading.labels import BY_LABEL, TERMS, Term
from xlbond.reading.numbers import RateKind
from xlbond.reading.term_sheet import Values, term_rows
from xlbond.templates import page as look
from xlbond.templates.page import Page, Workbook

_SPARE_ROWS = 4
_FORMS = {
    "text": look.TEXT,
    "date": look.DATE,
    "rate": look.RATE,
    "share": look.RATE,
    "roubles": look.MONEY,
    "price": look.PRICE,
    "number": look.WHOLE,
}


def form_of(kind: Kind) -> str:
    return _FORMS.get(kind.name.partition(" or ")[0], look.GENERAL)


def cell_of(kind: Kind, value: Any) -> object:
    """A term's value as a user would have typed it."""
    form = form_of(kind)
    if value is None or isinstance(value, str):
        return value
    if form == look.DATE:
        return date.fromordinal(value) if value >= FIRST_DAY else str(value)
    if form == look.RATE:
        size = abs(value / ONE)
        is_doubtful = isinstance(kind.read, RateKind) and kind.read.doubtful(size)
        return kind.show(value) if is_doubtful or size >= 0.5 else value / ONE
    if isinstance(value, Fraction):
        return float(value)
    return value / 100 if form == look.MONEY else value


def rule_of(kind: Kind, term: Term) -> dict[str, Any]:
    form, hint = form_of(kind), term.hint
    if kind.choices:
        return look.choices(hint, kind.choices)
    if " or " in kind.name or form == look.TEXT:
        return look.hinted(hint)
    if form == look.DATE:
        return look.dates(hint)
    if form == look.RATE:
        # Only a warning: a rate may also be typed as text, such as 165 б.п.
        return look.numbers(hint, -0.1 if kind is kinds.SPREAD else 0, 1) | {
            "error_type": "warning"
        }
    return look.numbers(hint, kind="decimal" if form in (look.MONEY, look.PRICE) else "integer")


def _rows(values: Values, offered: Mapping[str, int]) -> Iterator[tuple[Term, list[Any]]]:
    """The given terms, and blank rows for those that this kind of bond may need."""
    for term in sorted(TERMS, key=lambda term: term.label == "note"):
        given = term_rows(term, values.get(term.label))
        blanks = offered.get(term.label, 0) - (0 if term.repeats else len(given))
        if term.label != "forecast":
            yield from ((term, row) for row in given)
            yield from [(term, [None] * len(term.kinds))] * blanks


class TermsPage(Page):
    """`Terms` leaves out the forecast, so that НКД is never projected. `Projection` has it."""

    def __init__(self, workbook: Workbook, values: Values, offered: Mapping[str, int]) -> None:
        help = (
            "Перенесите условия из решения о выпуске и сотрите то, что к нему не относится. Пустая "
            "строка не учитывается. / Type the terms from the issue document, and clear what does "
            "not apply. A blank row counts as absent."
        )
        super().__init__(
            workbook, "Условия Terms", "Условия выпуска / Terms", help, (56, 18, 18, 12, 78)
        )
        captions = ("Условие / Term", "Значение / Value", "2", "3", "Подсказка / Hint")
        for letter, caption in zip("ABCDE", captions, strict=True):
            self.put(f"{letter}4", caption, "head")
        self.freeze(4, 1)
        self.print_on_one_page()
        self._hinted: set[str] = set()
        row = 5
        for term, cells in _rows(values, offered):
            self._write(row, term, cells)
            row += 1
        for spare in range(row, row + _SPARE_ROWS):
            for letter in "ABCD":
                self.put(f"{letter}{spare}", None, "input")
        self.validate(
            f"A{row}:A{spare}", look.hinted("Название любого другого условия, например offer.")
        )
        self.put(
            f"E{row}",
            "Строки для других условий. Можно вставлять строки выше.\nRows for other terms. You "
            "may insert rows above.",
            "hint",
        )
        self.sheet.set_row(row - 1, 26)
        self.define("Terms", f"A5:D{spare}")
        self.define("Projection", f"A5:D{spare + 1}")
        self.forecast_row = spare + 1
        self._write(self.forecast_row, BY_LABEL["forecast"], [values.get("forecast")])
        hint = (
            "Прогноз ставки или last. Влияет на график и доходность, но не на НКД.\nA "
            "forecast rate, or last. It affects the schedule and the yield, never НКД."
        )
        self.put(f"E{self.forecast_row}", hint, "hint")

    def _write(self, row: int, term: Term, cells: list[Any]) -> None:
        self.put(f"A{row}", term.caption)
        if term.label == "note":
            self.put(f"B{row}:E{row}", cells[0], "input", look.TEXT, text_wrap=True, align="left")
            self.sheet.set_row(row - 1, 14 * (len(cells[0]) // 120 + 1) + 2)
            return
        for letter, kind, value in zip("BCD", term.kinds, cells, strict=False):
            is_text = kind is kinds.TEXT
            place = f"B{row}:D{row}" if is_text else f"{letter}{row}"
            self.put(
                place,
                cell_of(kind, value),
                "input",
                form_of(kind),
                align="left" if is_text else "right",
            )
            self.validate(f"{letter}{row}", rule_of(kind, term))
        if term.label not in self._hinted:
            self._hinted.add(term.label)
            help = term.help.replace("`", "")
            self.put(f"E{row}", f"{term.hint}\n{help}", "hint")
            self.sheet.set_row(row - 1, 26 + 12 * (len(help) > 100))

    def lookup(self, label: str) -> str:
        """A formula for a term's first value, which survives moved and deleted rows."""
        return f'VLOOKUP("{BY_LABEL[label].caption}",Terms,2,FALSE)'
