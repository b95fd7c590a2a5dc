"""Small, ready examples of the functions."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from xlbond.calc.indices.series import KEY_RATE
from xlbond.functions.declaration import FUNCTIONS, Argument
from xlbond.functions.valuation import HORIZONS, MEASURES
from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import Message, Plain, Word, listed, say, say_as
from xlbond.reading.terms.labels import BY_LABEL
from xlbond.reading.values import value_types
from xlbond.templates import rules, styles
from xlbond.templates.deadlines import DATE_FORMS
from xlbond.templates.formulas import Check
from xlbond.templates.page import Column, Page, Workbook
from xlbond.templates.portfolio.payments import FLOW_FORMS
from xlbond.templates.writedown import INSTRUMENTS, READINGS, SHARE_FORMS

TITLE = KINDS["quick-check"].title
_DOMRF, _SOVCOMBANK = "RU000A105XG2", "RU000A109VL8"
_DAY = date(2026, 2, 25)
_INPUTS = "CDEFG"
_SHORT = {
    "nominal": "1000",
    "start": "15.01.2025",
    "periods": "3",
    "period_days": "182",
    "rate": "12,5%",
}
_KEY_RATE, _CALL = value_types.INDEX.show(KEY_RATE), HORIZONS.show("call")


class _MadeUp(NamedTuple):
    """An argument that only illustrates, and is coloured so."""

    value: float | date


# The question, the function, the result's format and the arguments.
_EXAMPLES: tuple[tuple[Message, str, str, tuple[Any, ...]], ...] = (
    (say("Accrued interest"), "NKD", styles.MONEY, (_SOVCOMBANK, _DAY)),
    (say("A coupon"), "COUPON", styles.MONEY, (_DOMRF, 1)),
    (say("The reset rate"), "RESET", styles.RATE, (_DOMRF, _MadeUp(0.11), _MadeUp(0.0962))),
    (
        say("After a write-down"),
        "WRITEDOWN",
        styles.MONEY,
        (_DOMRF, _MadeUp(733_333_333.33), _MadeUp(date(2026, 6, 15))),
    ),
    (say("Why do they differ?"), "CHECK", styles.GENERAL, (_SOVCOMBANK, 1, _MadeUp(18.52))),
    (
        say("Interest between dates"),
        "INTEREST",
        styles.MONEY,
        (1000, 0.02, date(2024, 10, 25), date(2024, 11, 24), _KEY_RATE),
    ),
    (say("Nominal outstanding"), "NOMINAL", styles.MONEY, (_DOMRF, _DAY)),
    (
        say("What a buyer pays"),
        "SETTLEMENT",
        styles.MONEY,
        (_SOVCOMBANK, _DAY, _MadeUp(100.15), _MadeUp(500)),
    ),
    (say("Yield at a price"), "YIELD", styles.YIELD, (_DOMRF, _DAY, _MadeUp(95.5), _CALL)),
    (say("Price at a yield"), "PRICE", styles.PRICE, (_DOMRF, _DAY, _MadeUp(0.16), _CALL)),
    (say("Duration, days"), "DURATION", styles.WHOLE, (_DOMRF, _DAY, _MadeUp(95.5), _CALL)),
    (say("Working days on"), "WORKDAY", styles.DATE, (date(2025, 12, 30), 1)),
    (say("One fact about a bond"), "INFO", styles.DATE, (_DOMRF, Word.of("maturity", "погашение"))),
    (say("The rate in force"), "FIXING", styles.RATE, (_KEY_RATE, _DAY)),
)
_MORE: tuple[tuple[Message, str, str, tuple[Any, ...]], ...] = (
    (
        say("A month's income"),
        "INCOME",
        styles.MONEY,
        (_SOVCOMBANK, date(2026, 1, 31), date(2026, 2, 28)),
    ),
    (
        say("Modified duration, years"),
        "RISK",
        styles.PRICE,
        (_DOMRF, _DAY, _MadeUp(95.5), MEASURES.show("modified_duration"), _CALL),
    ),
    (say("Roubles per unit"), "FX", styles.GENERAL, (_SOVCOMBANK, _DAY)),
)
_RATE_ARGUMENTS = {"rate", "yield", "benchmark", "pricing_benchmark"}


def _add_argument(page: Page, cell: str, argument: Argument, typed: Any) -> None:
    style, value = ("example", typed.value) if isinstance(typed, _MadeUp) else ("input", typed)
    form = {date: styles.DATE, float: styles.MONEY}.get(type(value), styles.GENERAL)
    if argument.name in _RATE_ARGUMENTS:
        form = styles.RATE
    page.put(cell, value, style, form, align="right")
    rule = rules.dates if form == styles.DATE else rules.hinted
    page.validate(cell, rule(argument.help))


def _add_examples(
    page: Page, examples: Sequence[tuple[Message, str, str, tuple[Any, ...]]], working: int
) -> list[Check]:
    captions = (say("Question"), say("Answer"), say("Arguments"))
    for cells, caption in zip(("A5", "B5", "C5:G5"), captions, strict=True):
        page.put(cells, caption, "head")
    page.captions("H5", (say("Function"), say("In BOND_EXPLAIN")))
    for row, (question, name, form, values) in enumerate(examples, 6):
        function = FUNCTIONS[f"BOND_{name}"]
        page.put(f"A{row}", question)
        for letter, argument, typed in zip(_INPUTS, function.arguments, values, strict=False):
            _add_argument(page, f"{letter}{row}", argument, typed)
        given = [f"{letter}{row}" for letter in _INPUTS[: len(values)]]
        call = page.f.call(name, *given) if name == "CHECK" else f"BOND_{name}({','.join(given)})"
        page.formula(f"B{row}", call, form=form, bold=name != "CHECK", text_wrap=True)
        page.put(f"H{row}", Plain(function.name), "note", indent=1)
        page.put(f"I{row}", Plain(page.f.name(name)), "note", indent=1)
        if name == "CHECK":
            page.sheet.set_row(row - 1, 62)

    failed = (
        "".join(f"IF(ISERROR(B{r}),{r - 5}," for r in range(6, row + 1)) + "1" + ")" * (row - 5)
    )
    page.section(working, say("The working of the first failed example, or of the first"))
    page.tell(working + 1, say("Example number"), failed, styles.WHOLE)
    number, top = f"B{working + 1}", working + 3
    # Relative references would pass FormulaArray's 255 characters, which it counts in R1C1 form.
    arguments = ",".join(f"INDEX(${x}$6:${x}${row},$B${working + 1})" for x in f"I{_INPUTS}")
    page.working(f"A{top}", f"BOND_EXPLAIN({arguments})", 30)
    for letter in "DEFGHI":
        page.put(f"{letter}{top}", None, "head")
    answer = f"INDEX(B6:B{row},{number})"
    example = page.f.text(say("Example"))
    absent = page.f.text(say("the add-in is not loaded; install xlbond"))
    cause = f'{example}&" "&{number}&": "&IFERROR(A{top},{absent})'
    return [Check(f"ISERROR({answer})", cause)]


def _add_capital(page: Page) -> list[Check]:
    page.section(20, say("Event A and the curve: BOND_TRIGGER, BOND_GCURVE"))
    readings = [(date(2026, 3, number), 0.019) for number in (20, 23, 24, 25, 26, 27)]
    page.inputs("C22", READINGS, readings, 6, "example")
    page.tell(22, say("The date of event A"), "BOND_TRIGGER(C21:D27)", styles.DATE)
    curve = [
        Column(say_as("column", "Term"), styles.GENERAL, rules.numbers(say("In years."))),
        Column(
            say_as("column", "Yield"), styles.RATE, rules.percents(say("The zero-coupon yield."))
        ),
    ]
    # Moscow Exchange's yields of 20.10.2026.
    page.inputs("F22", curve, [(1, 0.138977), (3, 0.157985), (5, 0.16348), (10, 0.164766)], 6)
    hint = rules.numbers(say("A term from the table on the right."))
    page.ask(24, say("Years"), 5, styles.GENERAL, hint)
    page.tell(25, say("Curve yield"), "BOND_GCURVE(F21:G27,B24)", styles.RATE)

    page.section(29, say("The waterfall: BOND_WATERFALL"))
    page.ask(
        30, say("Needed"), 1000, styles.MONEY, rules.numbers(say("In roubles."), 0.01), "example"
    )
    debts = [("A", "at1", 400), ("B", "t2", 500), ("C", "t2", 1500)]
    rows = [(Plain(name), value_types.TIER.show(tier), owed) for name, tier, owed in debts]
    page.inputs("A33", INSTRUMENTS, rows, 3, "example")
    page.table("D32", SHARE_FORMS, page.f.call("WATERFALL", "B30", "A32:C35"), 3)
    return [
        page.f.figure_check("B22", "TRIGGER", "C21:D27"),
        page.f.figure_check("B25", "GCURVE", "F21:G27,B24"),
        page.f.figure_check("D32", "WATERFALL", "B30,A32:C35"),
    ]


def _add_tables(page: Page) -> list[Check]:
    page.section(37, say("Tables: BOND_DATES, BOND_CASHFLOWS, BOND_SCHEDULE, BOND_FIT"))
    page.put("A38", say("A bond, as text"))
    page.put(
        "B38:I38",
        listed((listed((BY_LABEL[label].name, text), "=") for label, text in _SHORT.items()), "; "),
        "example",
        styles.TEXT,
    )
    page.validate(
        "B38", rules.hinted(say("A catalogue ISIN, or terms as label=value; label=value"))
    )
    dates = page.function_table("A41", DATE_FORMS, "DATES", ["B38"], 4)
    given = "B38", "DATE(2025,1,1)", "DATE(2026,12,31)"
    cashflows = page.function_table("A48", FLOW_FORMS, "CASHFLOWS", given, 4)
    hint = rules.numbers(say("A period's number."), 1, 1200, "integer")
    page.ask(55, say("Period"), 2, styles.WHOLE, hint)
    for row, (caption, column) in enumerate(((say("Record date"), 4), (say("Pay date"), 5)), 56):
        page.tell(row, caption, f"INDEX(BOND_SCHEDULE(B38),B55+1,{column})", styles.DATE)
    return [dates, cashflows]


def build(language: str) -> bytes:
    workbook = Workbook(TITLE, language)
    page = Page(workbook, say("Check"), TITLE, styles.LEGEND, (44, 28, 17, 15, 15, 15, 17, 19, 21))
    page.status(
        "A3:I3", _add_examples(page, _EXAMPLES, 61) + _add_capital(page) + _add_tables(page)
    )
    page.freeze(3)
    more = Page(workbook, say("More"), TITLE, styles.LEGEND, (44, 28, 17, 15, 15, 28, 17, 19, 21))
    more.status("A3:I3", _add_examples(more, _MORE, 11))
    more.freeze(3)
    return workbook.calculated()
