"""A template that checks a list of payments."""

from datetime import date

from xlbond.calc.indices.series import RATE_INDICES
from xlbond.calc.reconciliation.lines import ABSENT, AGREED, DIFFERS
from xlbond.calc.status import UNKNOWN
from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import Plain, say, say_as
from xlbond.reading.terms.labels import BY_LABEL
from xlbond.templates import rules, styles
from xlbond.templates.page import DATE_CAPTION, Column, Constant, Page
from xlbond.templates.rates import add_rates
from xlbond.templates.workbook import Workbook

TITLE = KINDS["reconciliation"].title
_ROWS = 300
_ON_KEY_RATE = '"RU000A109VL8"'  # any such floater shows how far that rate is known
# The coupons are published, and the quantities made up. The second row was rounded too late.
_EXAMPLE: list[list[Constant]] = [
    [Plain("RU000A109VL8"), date(2025, 12, 19), 5000, 76_050],
    [Plain("RU000A109VL8"), date(2026, 2, 17), 5000, 73_972.60],
    [Plain("RU000A10DBE2"), date(2026, 2, 25), 300, 13_320],
]


def _add_inputs(workbook: Workbook) -> Page:
    help = say(
        "Paste the payments under the captions. A bond is its ISIN, or a name in the catalogue."
    )
    page = Page(
        workbook, say("Payments"), say("Payments"), help, (22, 13, 14, 18, 14, 10, 3, 22, 14, 14)
    )
    bond = rules.hinted(say("A catalogue ISIN, or terms as label=value; label=value"))
    count = rules.hinted(say("How many bonds. It may be blank if the holdings are given."))
    columns = (
        Column(say("Bond"), styles.TEXT, bond),
        Column(
            DATE_CAPTION, styles.DATE, rules.hinted(say("The pay date, or the end of the period."))
        ),
        Column(say_as("payments", "Quantity"), styles.WHOLE, count),
        Column(
            say_as("payments", "Amount"),
            styles.MONEY,
            rules.hinted(say("For all the bonds, as received. A reversal has a minus.")),
        ),
        Column(say("Tax"), styles.MONEY, rules.hinted(say("Any tax that was withheld."))),
        Column(
            say("Currency"),
            styles.TEXT,
            rules.hinted(say("RUB, if it was paid in roubles for a bond in a currency.")),
        ),
    )
    page.inputs("A5", columns, [[*row, None, None] for row in _EXAMPLE], _ROWS, "example")
    page.define("Paid", f"A4:F{4 + _ROWS}")
    optional = say("Your holdings or, with dates, your trades")
    page.put("H3:J3", optional, "note", text_wrap=True)
    held = [
        Column(BY_LABEL["issue"].name, styles.TEXT, bond),
        Column(
            BY_LABEL["holding"].name,
            styles.WHOLE,
            rules.hinted(say("How many bonds. A sale has a minus.")),
        ),
        Column(
            say("Settlement date"),
            styles.DATE,
            rules.dates(
                say("Give a trade's date. Leave it blank for what was held before the period.")
            ),
        ),
    ]
    page.inputs("H5", held, [], _ROWS)
    page.define("Register", f"H4:J{4 + _ROWS}")
    page.freeze(4)
    return page


def build(language: str) -> bytes:
    workbook = Workbook(TITLE, language, is_example=True)
    page = Page(workbook, say("Summary"), TITLE, styles.LEGEND, (19, 12, 11, 16, 16, 15, 16, 44))
    inputs = _add_inputs(workbook)
    hint = rules.hinted(
        say("Absent payments are sought between these dates; if blank, those of the list.")
    )
    for row, caption in enumerate((say("From"), say("To")), 4):
        page.ask(row, caption, None, styles.DATE, hint)
    page.formula("A6", f'IFERROR({page.f.call("KNOWN", _ON_KEY_RATE, "KnownRates")},"")', "note")
    given, top, last = ("Paid", "B4", "B5", "Register", "KnownRates"), 9, 8 + 2 * _ROWS
    forms = (styles.TEXT, styles.DATE, styles.WHOLE, *[styles.MONEY] * 3, styles.TEXT, styles.TEXT)
    table = page.function_table(f"A{top - 1}", forms, "RECONCILE", given, 2 * _ROWS)
    for letter, word in zip("DEFG", (AGREED, DIFFERS, ABSENT, UNKNOWN), strict=True):
        page.put(f"{letter}4", word, "head")
        count = f"SUMPRODUCT(({page.f.starts(f'G{top}:G{last}', word)})*1)"
        page.formula(f"{letter}5", count, "answer", styles.WHOLE)
        if word is not AGREED:
            has_status = page.f.starts(f"$G{top}", word)
            page.shade(f"A{top}:H{last}", has_status, font_color=styles.RED, **styles.LINE)
    open_items = page.f.warning(
        "SUM(E5:G5)>0", say("Some payments need your attention: they are in red")
    )
    page.status("A3:H3", [inputs.overflow(f"A5:J{4 + _ROWS}"), table, open_items])
    page.freeze(top - 1)
    page.leave_lines(top, 2 * _ROWS, lines=3)
    add_rates(workbook, RATE_INDICES)
    return workbook.calculated()
