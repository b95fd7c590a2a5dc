"""A write-down from Н1.1 readings to the notice, and a subordinated bond's deadlines."""

from datetime import date

from xlbond.locale import ENGLISH, Plain, say, say_as
from xlbond.reading import kinds
from xlbond.templates import look, rules
from xlbond.templates.formulas import Check, Formulas
from xlbond.templates.issue import PERIODS, Issue
from xlbond.templates.page import DATE_CAPTION, Column, Constant, Page, Workbook
from xlbond.templates.terms import TermsPage

_EXAMPLE_DAY = date(2026, 3, 27).toordinal()
_READINGS = (2.6, 2.4, 2.2, 1.95, 1.9, 2.05, 1.9, 1.85, 1.8, 1.75)  # the sixth low one is last
_READING_ROWS, _INSTRUMENT_ROWS = 64, 8
DATE_FORMS = (look.TEXT, look.DATE, look.TEXT)
SHARE_FORMS = (look.TEXT, look.TEXT, look.MONEY, look.MONEY, look.MONEY)
INSTRUMENTS = (
    Column(
        say_as("column", "Instrument"),
        look.TEXT,
        rules.hinted(say("A subordinated instrument of the bank.")),
    ),
    Column(
        say_as("column", "Tier"),
        look.GENERAL,
        rules.choices(say("Additional Tier 1, or Tier 2."), kinds.TIER.choices[:2]),
    ),
    Column(say_as("column", "Owed"), look.MONEY, rules.numbers(say("What is owed, in roubles."))),
)
READINGS = (
    Column(DATE_CAPTION, look.DATE, rules.dates(say("Every operating day."))),
    Column(
        Plain("Н1.1"), look.RATE, rules.percents(say("The base capital adequacy ratio."), -0.49)
    ),
)


def _readings(issue: Issue) -> list[tuple[date, float]]:
    bond = issue.bond
    if bond is None:
        return []
    calendar = bond.market.calendar
    is_alive = bond.start < _EXAMPLE_DAY < bond.last_day
    last = _EXAMPLE_DAY if is_alive else calendar.roll((bond.start + bond.last_day) // 2)
    days = calendar.between(calendar.shift(last, 1 - len(_READINGS)), last)
    return [(date.fromordinal(d), round(r / 100, 4)) for d, r in zip(days, _READINGS, strict=True)]


def _add_shortfall(page: Page, issue: Issue, owed: float) -> list[Check]:
    page.section(5, say("1. Event A"), last="E")
    threshold = 0.05125 if issue.values.get("tier") == "at1" else 0.02
    page.ask(
        6,
        say("Threshold"),
        threshold,
        look.RATE,
        rules.percents(say("2%; 5.125% for Additional Tier 1.")),
    )
    page.section(5, say("Readings"), first="G")
    cells = page.inputs("G7", READINGS, _readings(issue), _READING_ROWS, "example")
    trigger = f"G6:H{6 + _READING_ROWS},B6"
    page.tell(7, say("The sixth day below it"), f"BOND_TRIGGER({trigger})", look.DATE)
    page.ask(
        8,
        say("Or the date of event B"),
        None,
        look.DATE,
        rules.dates(
            say(
                "The day a rescue plan of the Bank of Russia or the Deposit Insurance Agency was "
                "approved."
            )
        ),
    )
    page.tell(9, say("The event's date"), 'IF(B8="",B7,B8)', look.DATE, "answer")

    page.section(11, say("2. The shortfall"), last="E")
    assets = 500 * owed
    page.ask(
        12,
        say("Risk-weighted assets"),
        assets,
        look.MONEY,
        rules.numbers(say("In roubles.")),
        "example",
    )
    hint = say("In roubles, after profits and reserves have absorbed losses.")
    capital = round(assets * threshold - 1.25 * owed, 2)
    page.ask(
        13,
        say("Base capital"),
        capital,
        look.MONEY,
        rules.numbers(hint, -(10**15)),
        "example",
    )
    page.ask(
        14,
        say("Or event B's amount"),
        None,
        look.MONEY,
        rules.numbers(say("In roubles.")),
    )
    needed = 'IF(B14<>"",B14,IF(COUNT(B12:B13)=2,MAX(0,ROUND(B6*B12-B13,2)),NA()))'
    page.tell(15, say("Needed in all"), needed, look.MONEY, "answer")
    return [
        page.overflow(cells),
        page.f.figure_check("B9", "TRIGGER", trigger),
        page.f.warning(
            "ISERROR(B15)",
            say("Give the assets and the base capital as numbers"),
        ),
    ]


def _or_zero(cell: str) -> str:
    """LibreOffice passes 0 and a blank alike, so zero goes as text."""
    return f'IF({cell}=0,"0",{cell})'


def _add_waterfall(page: Page, terms: TermsPage, issue: Issue, owed: float) -> list[Check]:
    page.section(17, say("3. The waterfall"), last="E")
    others: list[tuple[Constant, ...]] = [
        (say("Example: Tier 1"), kinds.TIER.show("at1"), owed / 2),
        (say("Example: another loan"), kinds.TIER.show("t2"), owed / 2),
    ]
    page.inputs("A19", INSTRUMENTS, [(None,) * 3, *others], _INSTRUMENT_ROWS, "example")
    page.put("A19", say("This issue"), "result", align="left")
    page.formula("B19", f'{terms.lookup("tier")}&""', align="left")
    page.formula("C19", f"BOND_NOMINAL(Terms,B9)*{terms.lookup('quantity')}", form=look.MONEY)
    given = _or_zero("B15"), f"A18:C{18 + _INSTRUMENT_ROWS}"
    page.table("A29", SHARE_FORMS, page.f.call("WATERFALL", *given), _INSTRUMENT_ROWS)
    arguments = ",".join(given)
    return [
        page.f.figure_check("C19", "NOMINAL", "Terms,B9"),
        page.f.table_check("A29", "WATERFALL", arguments),
    ]


def _add_notice(page: Page) -> list[Check]:
    page.section(39, say("4. The notice"), last="E")
    hint = say("If blank, the last day allowed is taken.")
    page.ask(40, say("Published on"), None, look.DATE, rules.dates(hint))
    page.ask(
        41,
        say("Write-down date, if set"),
        None,
        look.DATE,
        rules.dates(hint),
    )
    latest = Formulas(ENGLISH).looked_up(say("write-down"), "BOND_DATES(Terms,B9,B40)")
    page.tell(42, say("Write-down date"), f'IF(B41="",{latest},B41)', look.DATE)
    arguments = f"Terms,{_or_zero('D30')},B42"
    page.tell(43, say("Written off the issue"), "D30", look.MONEY)
    page.tell(
        44,
        say("Nominal left per bond"),
        f"BOND_WRITEDOWN({arguments})",
        look.MONEY,
        "answer",
    )
    figures = (
        (say("Nominal ended"), say("nominal ended")),
        (say("Interest ended"), say("interest ended")),
        (say("Interest left"), say("interest left")),
    )
    for row, (caption, step) in enumerate(figures, 45):
        page.tell(
            row,
            caption,
            f"IF(ISERROR(B44),B44,{page.f.looked_up(step, 'A53:B70', is_in_cells=True)})",
            look.MONEY,
        )
    page.put(
        "A48",
        say("This is a scenario. Record a real write-down in the terms, as a `writedown` row."),
        "note",
    )
    page.working("A52", page.f.explain("WRITEDOWN", arguments), 18)
    for cell in ("D52", "E52"):
        page.put(cell, None, "head")
    return [
        page.f.figure_check("B42", "DATES", "Terms,B9,B40"),
        page.f.figure_check("B44", "WRITEDOWN", arguments),
    ]


def add_writedown(workbook: Workbook, terms: TermsPage, issue: Issue) -> None:
    page = Page(
        workbook,
        say("Write-down"),
        say("A write-down"),
        look.LEGEND,
        (53, 28, 20, 20, 20, 3, 14, 13),
    )
    page.freeze(3)
    owed = issue.values.get("nominal", 10**9) * issue.values.get("quantity", 100) / 100
    checks = _add_shortfall(page, issue, owed) + _add_waterfall(page, terms, issue, owed)
    page.status("A3:H3", checks + _add_notice(page))


def add_deadlines(workbook: Workbook, terms: TermsPage, issue: Issue) -> None:
    help = say("A date is provisional until a decree fixes that year's days off.")
    page = Page(workbook, say("Deadlines"), say("Deadlines"), help, (50, 14, 120))
    page.ask(5, say("Event A"), None, look.DATE, rules.dates(say("If the event has happened.")))
    page.ask(
        6,
        say("Published on"),
        None,
        look.DATE,
        rules.dates(say("The day the event was published.")),
    )
    page.ask(
        7,
        say("Consent to a call"),
        None,
        look.DATE,
        rules.dates(say("Consent lasts 3 months.")),
    )
    periods = max(issue.bond.count if issue.bond else 0, PERIODS // 3)
    page.table("A10", DATE_FORMS, page.f.call("DATES", "Terms", "B5", "B6", "B7"), 2 * periods + 20)
    page.status("A3:C3", [page.f.table_check("A10", "DATES", "Terms,B5,B6,B7")])
    page.freeze(3)
