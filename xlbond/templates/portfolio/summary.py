"""The portfolio's first sheet, which is one page for a manager, and its sheet of exceptions."""

from datetime import date

from xlbond.functions.overview import MONTHS
from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import NOTHING, say
from xlbond.templates import styles
from xlbond.templates.formulas import Check
from xlbond.templates.issue import ask_as_of
from xlbond.templates.page import Page
from xlbond.templates.portfolio.overview import on_the_day
from xlbond.templates.portfolio.payments import MONTH_FORMS
from xlbond.templates.workbook import Workbook

TITLE = KINDS["portfolio"].title
_WIDTHS = (22, 19, 14, 17, 17, 14)
_SHARE = "0.0%"
_SUM = (styles.TEXT, styles.MONEY, styles.TEXT, *[styles.MONEY] * 3)
_YIELD = (styles.TEXT, styles.YIELD, styles.TEXT, *[_SHARE] * 3)
_DURATION = (styles.TEXT, styles.WHOLE, *_YIELD[2:])
_SPLIT = (styles.TEXT, styles.MONEY, styles.GENERAL, _SHARE, styles.MONEY, styles.MONEY)
_EVENTS = (styles.DATE, styles.TEXT, styles.MONEY, styles.RUN_ON)
_MONTHS_TOP, _SPLIT_TOP = 16, 33
_GROUPS = 14  # rows for currencies, kinds and a few more books
_LINES = 2  # of an exception, on average, if every holding were one


def start_summary(workbook: Workbook, as_of: date) -> Page:
    """Makes the sheet, so that it comes first. It is filled once the others are there."""
    help = say("Each total covers the holdings that have its figure. The exceptions name the rest.")
    page = Page(workbook, say("Summary"), TITLE, help, _WIDTHS)
    ask_as_of(page, as_of, "Projection", "KnownRates")
    known = page.f.call("KNOWN", "Projection", "KnownRates")  # it is too long for one line here
    page.formula("C4:F4", f'IFERROR({known},"")', "hint")
    page.freeze(3)
    page.print_on_one_page()
    return page


def _add_totals(page: Page) -> Check:
    forms = [_SUM, _SUM, _SUM, _YIELD, _YIELD, _DURATION]
    check = on_the_day("totals").write(page, "A6", _SUM, len(forms), by_row=forms)
    page.leave_lines(10, 3)
    page.shade("B7:B12", "TRUE", bold=True, **styles.LINE)
    page.shade("D7:F12", "N(D7)<>0", **styles.DOUBTFUL)
    note = say(
        "* Means by value, across currencies. The shares in doubt are of the value that they cover."
    )
    page.paragraph(13, note)
    return check


def _add_months(page: Page, payments: Page) -> None:
    page.section(_MONTHS_TOP - 1, say("Payments by month, roubles"))
    cells, total = payments.ref(f"J5:O{6 + MONTHS}"), _MONTHS_TOP + 1 + MONTHS
    copy = f'IF(LEN({cells})=0,"",{cells})'
    page.fixed_table(f"A{_MONTHS_TOP}", MONTH_FORMS[:6], copy, MONTHS + 1)
    page.shade(f"A{total}:F{total}", "TRUE", **styles.TOTAL)
    page.shade(f"C{_MONTHS_TOP + 1}:C{total}", f"N(C{_MONTHS_TOP + 1})<>0", **styles.PROJECTED)
    words = say("Of the total: assumed"), say("projected"), say("in default")
    for word, left, right, letter in zip(words, "ACE", "BDF", "PQR", strict=True):
        page.put(f"{left}{total + 1}", word, "note", align="right")
        amount = payments.ref(f"{letter}{6 + MONTHS}")
        page.formula(f"{right}{total + 1}", amount, "note", styles.MONEY, shrink=True)


def _add_split(page: Page, rows: int) -> Check:
    page.section(_SPLIT_TOP - 1, say("By book, currency and kind"))
    first = _SPLIT_TOP + 1
    page.shade(f"E{first}:F{_SPLIT_TOP + rows}", f"N(E{first})<>0", **styles.DOUBTFUL)
    return on_the_day("split").write(page, f"A{_SPLIT_TOP}", _SPLIT, rows)


def _add_events(page: Page, top: int, rows: int) -> Check:
    page.section(top - 1, say("Offers, calls and maturities in 90 days"))
    page.captions(f"E{top}", (NOTHING, NOTHING))
    none = f'IF(ISNUMBER(A{top + 1}),"",{page.f.text(say("None."))})'
    page.formula(f"F{top - 1}", none, "section", align="right")
    return on_the_day("events").write(page, f"A{top}", _EVENTS, rows)


def fill_summary(page: Page, payments: Page, *, books: int, rows: int) -> list[Check]:
    """Returns the checks of the page's own tables."""
    _add_months(page, payments)
    groups = _GROUPS + books
    events = _add_events(page, _SPLIT_TOP + groups + 2, rows)
    return [_add_totals(page), _add_split(page, groups), events]


def add_exceptions(workbook: Workbook, rows: int) -> tuple[Check, Check]:
    """Returns the check of the list, and the caution that names the first exception."""
    help = say(
        "If a broker or a depository gives another figure for a holding, press Check a figure on "
        "the xlbond tab."
    )
    title = say("Exceptions: what the totals leave out, and what to do")
    page = Page(workbook, say("Exceptions"), title, help, (30, 123))
    check = on_the_day("exceptions").write(page, "A4", [styles.TEXT] * 2, _LINES * rows)
    page.freeze(4)
    page.printout.is_optional = True
    name, cause = page.ref("A5"), page.ref("B5")
    goes_on = f'IF(AND(LEN({page.ref("A6")})=0,LEN({page.ref("B6")})>0),"…","")'
    said = page.f.text(say("Some holdings are left out of the totals: see the Exceptions sheet."))
    return check, Check(f"LEN({name})>0", f'{said}&" "&{name}&": "&{cause}&{goes_on}')
