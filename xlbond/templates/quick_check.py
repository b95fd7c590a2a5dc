"""Small, ready examples of the functions."""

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
from xlbond.templates.formulas import Check, first_of
from xlbond.templates.page import Column, Page, working_page
from xlbond.templates.portfolio.payments import FLOW_FORMS
from xlbond.templates.workbook import Workbook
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
    page.put(cell, value, style, form, align="right", text_wrap=True)
    if style == "example":
        page.watch_example(cell, [value])
    rule = rules.dates if form == styles.DATE else rules.hinted
    page.validate(cell, rule(argument.help))


def _add_examples(page: Page) -> None:
    captions = (say("Question"), say("Answer"), say("Arguments"))
    for cells, caption in zip(("A5", "B5", "C5:G5"), captions, strict=True):
        page.put(cells, caption, "head")
    page.captions("H5", (say("Function"), say("In BOND_EXPLAIN")))
    for row, (question, name, form, values) in enumerate(_EXAMPLES, 6):
        function = FUNCTIONS[f"BOND_{name}"]
        page.put(f"A{row}", question, text_wrap=True)
        for letter, argument, typed in zip(_INPUTS, function.arguments, values, strict=False):
            _add_argument(page, f"{letter}{row}", argument, typed)
        given = [f"{letter}{row}" for letter in _INPUTS[: len(values)]]
        call = page.f.call(name, *given) if name == "CHECK" else f"BOND_{name}({','.join(given)})"
        page.formula(f"B{row}", call, form=form, bold=name != "CHECK", text_wrap=True)
        page.put(f"H{row}", Plain(function.name), "note", indent=1)
        page.put(f"I{row}", Plain(page.f.name(name)), "note", indent=1)


def _add_working(examples: Page) -> Check:
    """Adds the sheet of the working, and returns the check of the examples."""
    help = say("The working of the first failed example, or of the first")
    page, rows = working_page(examples.workbook, say("The working"), help), len(_EXAMPLES)
    failed = [Check(f"ISERROR({examples.ref(f'B{6 + n}')})", str(n + 1)) for n in range(rows)]
    page.tell(3, say("Example number"), first_of(failed, "1"), styles.WHOLE)
    examples.define("Examples", f"A6:I{5 + rows}")
    arguments = ",".join(f"INDEX(Examples,$B$3,{column})" for column in (9, 3, 4, 5, 6, 7))
    page.working("A4", f"BOND_EXPLAIN({arguments})", 30)
    number, absent = page.ref("B3"), page.f.text(say("the add-in is not loaded; install xlbond"))
    cause = f'{page.f.text(say("Example"))}&" "&{number}&": "&IFERROR({page.ref("A4")},{absent})'
    return Check(f"ISERROR(INDEX(Examples,{number},2))", cause)


def _add_capital(page: Page) -> list[Check]:
    page.section(5, say("Event A and the curve: BOND_TRIGGER, BOND_GCURVE"))
    readings = [(date(2026, 3, number), 0.019) for number in (20, 23, 24, 25, 26, 27)]
    page.inputs("C7", READINGS, readings, 6, "example")
    page.tell(7, say("The date of event A"), "BOND_TRIGGER(C6:D12)", styles.DATE)
    curve = [
        Column(say_as("column", "Term"), styles.GENERAL, rules.numbers(say("In years."))),
        Column(
            say_as("column", "Yield"), styles.RATE, rules.percents(say("The zero-coupon yield."))
        ),
    ]
    # Moscow Exchange's yields of 20.10.2026.
    page.inputs("F7", curve, [(1, 0.138977), (3, 0.157985), (5, 0.16348), (10, 0.164766)], 6)
    hint = rules.numbers(say("A term from the table on the right."))
    page.ask(9, say("Years"), 5, styles.GENERAL, hint)
    page.tell(10, say("Curve yield"), "BOND_GCURVE(F6:G12,B9)", styles.RATE)

    page.section(14, say("The waterfall: BOND_WATERFALL"))
    page.ask(
        15, say("Needed"), 1000, styles.MONEY, rules.numbers(say("In roubles."), 0.01), "example"
    )
    debts = [("A", "at1", 400), ("B", "t2", 500), ("C", "t2", 1500)]
    rows = [(Plain(name), value_types.TIER.show(tier), owed) for name, tier, owed in debts]
    page.inputs("A18", INSTRUMENTS, rows, 3, "example")
    page.table("D17", SHARE_FORMS, page.f.call("WATERFALL", "B15", "A17:C20"), 3)
    return [
        page.f.figure_check("B7", "TRIGGER", "C6:D12"),
        page.f.figure_check("B10", "GCURVE", "F6:G12,B9"),
        page.f.figure_check("D17", "WATERFALL", "B15,A17:C20"),
    ]


def _add_tables(page: Page) -> list[Check]:
    page.section(22, say("Tables: BOND_DATES, BOND_CASHFLOWS, BOND_SCHEDULE, BOND_FIT"))
    page.put("A23", say("A bond, as text"))
    terms = (listed((BY_LABEL[label].name, text), "=") for label, text in _SHORT.items())
    page.put("B23:H23", listed(terms, "; "), "example", styles.TEXT)
    page.validate(
        "B23", rules.hinted(say("A catalogue ISIN, or terms as label=value; label=value"))
    )
    dates = page.function_table("A25", (*DATE_FORMS[:2], styles.RUN_ON), "DATES", ["B23"], 4)
    given = "B23", "DATE(2025,1,1)", "DATE(2026,12,31)"
    cashflows = page.function_table("A31", FLOW_FORMS, "CASHFLOWS", given, 4)
    hint = rules.numbers(say("A period's number."), 1, 1200, "integer")
    page.ask(37, say("Period"), 2, styles.WHOLE, hint)
    for row, (caption, column) in enumerate(((say("Record date"), 4), (say("Pay date"), 5)), 38):
        page.tell(row, caption, f"INDEX(BOND_SCHEDULE(B23),B37+1,{column})", styles.DATE)
    return [dates, cashflows]


def build(language: str) -> bytes:
    workbook = Workbook(TITLE, language)
    help = say(
        "Each row is an example of a function: change its arguments. To check a figure that a "
        "broker or an issuer gave you, press Check a figure on the xlbond tab."
    )
    page = Page(workbook, say("Check"), TITLE, help, (24, 28, 16, 16, 12, 19, 14, 20, 24))
    page.last_column = 7  # the last column only serves the working
    page.paragraph(4, styles.LEGEND)
    _add_examples(page)
    page.status("A3:H3", [_add_working(page)])
    more = Page(workbook, say("More"), TITLE, styles.LEGEND, (26, 33, 14, 15, 16, 16, 15, 14))
    more.status("A3:H3", _add_capital(more) + _add_tables(more))
    page.freeze(3)
    more.freeze(3)
    return workbook.calculated()
