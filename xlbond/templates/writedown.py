"""A write-down from Н1.1 readings to the notice."""

from datetime import date

from xlbond.locale import ENGLISH, Plain, say, say_as
from xlbond.reading.terms.labels import BY_LABEL
from xlbond.reading.values import value_types
from xlbond.templates import rules, styles
from xlbond.templates.formulas import Check, Formulas
from xlbond.templates.issue import ForSummary, Issue
from xlbond.templates.page import DATE_CAPTION, Column, Constant, Page, working_page
from xlbond.templates.terms import TermsPage

_EXAMPLE_DAY = date(2026, 3, 27).toordinal()
_READINGS = (2.6, 2.4, 2.2, 1.95, 1.9, 2.05, 1.9, 1.85, 1.8, 1.75)  # the sixth low one is last
_READING_ROWS, _INSTRUMENT_ROWS, _SHARE_ROWS, _WORKING_ROWS = 64, 8, 40, 32
SHARE_FORMS = (styles.TEXT, styles.TEXT, styles.MONEY, styles.MONEY, styles.MONEY)
INSTRUMENTS = (
    Column(
        say_as("column", "Instrument"),
        styles.TEXT,
        rules.hinted(say("A subordinated instrument of the bank.")),
    ),
    Column(
        say_as("column", "Tier"),
        styles.GENERAL,
        rules.choices(say("Additional Tier 1, or Tier 2."), value_types.TIER.choices[:2]),
    ),
    Column(say_as("column", "Owed"), styles.MONEY, rules.numbers(say("What is owed, in roubles."))),
)
READINGS = (
    Column(DATE_CAPTION, styles.DATE, rules.dates(say("Every operating day."))),
    Column(
        Plain("Н1.1"), styles.RATE, rules.percents(say("The base capital adequacy ratio."), -0.49)
    ),
)

_LAST_DAY_TAKEN = say(
    "The write-down date is not set, so the last day allowed is taken. The interest depends on it."
)

# While these hold, the figures that they guard are blank and no error.
_NO_EVENT = 'AND(COUNT(Readings,$A$4:$B$4)=0,COUNTA(Readings)<=2,$B$8="")'
_NO_AMOUNT = f"OR({_NO_EVENT},COUNTA($B$12:$B$14)=0)"
_NO_NOTICE = f"AND({_NO_AMOUNT},NOT(ISNUMBER($B$4)))"


def _readings(issue: Issue) -> list[tuple[date, float]]:
    bond = issue.bond
    if bond is None or not issue.is_example:
        return []
    calendar = bond.market.calendar
    is_alive = bond.start < _EXAMPLE_DAY < bond.last_period_end
    last = _EXAMPLE_DAY if is_alive else calendar.roll((bond.start + bond.last_period_end) // 2)
    days = calendar.between(calendar.shift(last, 1 - len(_READINGS)), last)
    ratios = (round(percent / 100 + _threshold(issue) - 0.02, 5) for percent in _READINGS)
    return list(zip(map(date.fromordinal, days), ratios, strict=True))


def _add_readings(main: Page, issue: Issue) -> Check:
    """Adds the sheet that defines `Readings`. It has no formulas, so that rows can be inserted."""
    help = say("A row for each operating day. The Write-down sheet finds the event in them.")
    page = Page(main.workbook, say_as("sheet", "Ratios"), say("Readings"), help, (16, 16, 40))
    cells = page.inputs("A5", READINGS, _readings(issue), _READING_ROWS, "example")
    page.define("Readings", f"A4:B{4 + _READING_ROWS}")
    page.freeze(4)
    main.examples += page.examples
    return page.overflow(cells)


def _threshold(issue: Issue) -> float:
    return 0.05125 if issue.values.get("tier") == "at1" else 0.02


def _add_event(page: Page, issue: Issue) -> list[Check]:
    page.section(5, say("1. The event"))
    hint = rules.percents(say("2%; 5.125% for Additional Tier 1."))
    page.ask(6, say("Threshold"), _threshold(issue), styles.RATE, hint)
    sixth = 'IF(COUNTA(Readings)<=2,"",BOND_TRIGGER(Readings,B6))'
    page.tell(7, say("The sixth day below it"), sixth, styles.DATE)
    approved = say(
        "The day a rescue plan of the Bank of Russia or the Deposit Insurance Agency was approved."
    )
    page.ask_date(8, say("Or the date of event B"), approved)
    # What the terms record comes before the readings, which may still be the illustration.
    page.formula("A4", 'IFERROR(BOND_INFO(Terms,"event"),"")', "plain", ";;;")
    page.formula("B4", 'IF(B8&B33="",IFERROR(BOND_INFO(Terms,"writedown"),""),"")', "plain", ";;;")
    recorded = "IF(ISNUMBER(A4),A4,IF(ISNUMBER(B4),B4,B7))"
    page.tell(
        9, say("The event's date"), f'IF(B8="",{recorded},BOND_DAY(B8))', styles.DATE, "answer"
    )
    remark = page.f.remark('AND(B8="",COUNT(A4:B4)>0)', say("as the terms record it"))
    page.formula("C9", remark, "note", indent=1)
    return [page.f.figure_check("B9", "TRIGGER", "Readings,B6")]


def _add_shortfall(page: Page, issue: Issue, owed: float) -> list[Check]:
    page.section(11, say("2. The shortfall"))
    assets, roubles = 500 * owed, rules.numbers(say("In roubles."))
    style = "example" if issue.is_example else "input"
    page.ask(12, say("Risk-weighted assets"), assets or None, styles.MONEY, roubles, style)
    hint = rules.numbers(
        say("In roubles, after profits and reserves have absorbed losses."), -(10**15)
    )
    capital = round(assets * _threshold(issue) - 1.25 * owed, 2)
    page.ask(13, say("Base capital"), capital or None, styles.MONEY, hint, style)
    page.ask(14, say("Or event B's amount"), None, styles.MONEY, roubles)
    needed = 'IF(B14<>"",B14,IF(COUNT(B12:B13)=2,MAX(0,ROUND(B6*B12-B13,2)),NA()))'
    page.tell(15, say("Needed in all"), needed, styles.MONEY, "answer")
    return [page.f.warning("ISERROR(B15)", say("Give the assets and the base capital as numbers"))]


def _or_zero(cell: str) -> str:
    """Returns a formula that passes zero as text, since LibreOffice passes 0 and a blank alike."""
    return f'IF({cell}=0,"0",{cell})'


def _add_waterfall(page: Page, terms: TermsPage, owed: float) -> list[Check]:
    """The shares stand at the foot of the sheet, so no array lies beside the instruments."""
    page.section(17, say("3. The waterfall"))
    others: list[tuple[Constant, ...]] = [
        (say("Example: Tier 1"), value_types.TIER.show("at1"), owed / 2),
        (say("Example: another loan"), value_types.TIER.show("t2"), owed / 2),
    ]
    page.inputs(
        "A19", INSTRUMENTS, [(None,) * 3, *(others if owed else [])], _INSTRUMENT_ROWS, "example"
    )
    page.put("A19", say("This issue"), "result", align="left")
    page.formula("B19", f'{terms.lookup("tier")}&""', align="center")
    nominal = 'BOND_NOMINAL(Terms,B9)*BOND_INFO(Terms,"quantity")'
    page.formula("C19", f'IF({_NO_EVENT},"",{nominal})', form=styles.MONEY)
    page.tell(
        28, say("This issue with interest, as reported"), 'BOND_INFO(Terms,"owed",B9)', styles.MONEY
    )
    page.tell(29, say("This issue's share"), "D44", styles.MONEY)
    page.section(42, say("Each instrument's share"))
    given = _or_zero("B15"), f"A18:C{18 + _INSTRUMENT_ROWS}"
    return [
        page.f.figure_check("B28", "INFO", 'Terms,"owed",B9'),
        page.f.figure_check("C19", "NOMINAL", "Terms,B9"),
        page.function_table("A43", SHARE_FORMS, "WATERFALL", given, _SHARE_ROWS),
    ]


def _add_working(main: Page, arguments: str) -> Page:
    help = say("How the figures of the notice on the Write-down sheet were reached.")
    page = working_page(main.workbook, say("Write-down working"), help)
    main.formula("C4", f"IF({_NO_NOTICE},1,0)", "plain", ";;;")
    page.waits_while = f"{main.ref('C4')}=1"
    page.working("A4", page.f.explain("WRITEDOWN", arguments), _WORKING_ROWS)
    return page


def _add_notice(page: Page) -> list[Check]:
    page.section(31, say("4. The notice"))
    hint = say("If blank, the last day allowed is taken.")
    page.ask_date(32, say("Published on"), hint)
    page.ask_date(33, say("Write-down date, if set"), hint)
    dates = 'Terms,B9,B32,,IF(B8="","","b")'
    latest = Formulas(ENGLISH).looked_up(say("write-down"), f"BOND_DATES({dates})")
    chosen = f'IF(ISNUMBER(B4),B4,IF(B33="",{latest},BOND_DAY(B33)))'
    page.tell(34, say("Write-down date"), chosen, styles.DATE)
    recorded_day, share, day, event = map(page.ref, ("B4", "B29", "B34", "B9"))
    arguments = f'Terms,IF(ISNUMBER({recorded_day}),"",{_or_zero(share)}),{day},{event}'
    page.tell(
        36, say("Nominal left per bond"), f"BOND_WRITEDOWN({arguments})", styles.MONEY, "answer"
    )
    working = _add_working(page, arguments)
    figures = {
        35: (say("Written off the issue"), say("total written down")),
        37: (say("Nominal ended, per bond"), say("nominal ended")),
        38: (say("Interest ended, per bond"), say("interest ended")),
        39: (say("Interest left, per bond"), say("interest left")),
    }
    for row, (caption, step) in figures.items():
        found = page.f.looked_up(step, working.ref(f"A5:B{4 + _WORKING_ROWS}"), is_in_cells=True)
        page.tell(row, caption, f"IF(ISERROR(B36),B36,{found})", styles.MONEY)
    scenario = say(
        "This is a scenario. Record a real write-down in the row “{row}” of the Terms sheet.",
        row=BY_LABEL["writedown"].name,
    )
    recorded = say(
        "This is the write-down that the terms record. For a scenario, give another date."
    )
    said = f"IF(ISNUMBER(B4),{page.f.text(recorded)},{page.f.text(scenario)})"
    page.formula("A40", said, "note")
    return [
        page.f.warning(
            'AND(ISNA(B34),B32&B33="",NOT(ISERROR(B28)))',
            say("After event B, give the date of publication or of the write-down"),
        ),
        page.f.figure_check("B34", "DATES", dates),
        page.f.figure_check("B36", "WRITEDOWN", arguments),
        page.f.table_check(working.ref("A4"), "WRITEDOWN", arguments),
        page.f.warning(
            f"AND(COUNT(B38:B39)<2,NOT({_NO_NOTICE}))",
            say("The interest is not known; the sheet “{sheet}” says why", sheet=working.name),
        ),
    ]


def add_writedown(terms: TermsPage, issue: Issue) -> ForSummary:
    widths = (27, 26, 17, 17, 17)
    page = Page(
        terms.workbook, say("Write-down"), say("A write-down"), terms.workbook.legend, widths
    )
    page.freeze(3)
    owed = issue.values["nominal"] * issue.values["quantity"] / 100 if issue.is_example else 0
    page.waits_while = _NO_EVENT
    checks = [_add_readings(page, issue), *_add_event(page, issue)]
    page.waits_while = _NO_AMOUNT
    checks += _add_shortfall(page, issue, owed) + _add_waterfall(page, terms, owed)
    page.waits_while = _NO_NOTICE
    checks += _add_notice(page)
    asks = (
        (_NO_EVENT, say("Give the readings of Н1.1 on the Ratios sheet, or the date of event B.")),
        (_NO_NOTICE, say("Give the assets and the base capital, or event B's amount.")),
        ('AND(B33="",NOT(ISNUMBER(B4)))', _LAST_DAY_TAKEN),
    )
    page.status("A3:E3", checks, [page.f.warning(*each) for each in asks])
    return ForSummary()
