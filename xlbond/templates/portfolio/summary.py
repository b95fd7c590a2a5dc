"""The portfolio's first sheet: one landscape page for a manager."""

from collections.abc import Sequence
from datetime import date

from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from xlbond.functions.overview import MONTHS
from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import say
from xlbond.templates import styles
from xlbond.templates.formulas import Check
from xlbond.templates.issue import ask_as_of
from xlbond.templates.page import Page, Workbook
from xlbond.templates.portfolio.overview import on_the_day
from xlbond.templates.portfolio.payments import EVENT_FORMS, MONTH_FORMS

TITLE = KINDS["portfolio"].title
_WIDTHS = (38, 18, 12, 15, 18, 14, 2, 11, 16, 17, 17, 17, 12)
_SHARE = "0.0%"
_SUM = (styles.TEXT, styles.MONEY, styles.GENERAL, *[styles.MONEY] * 3)
_YIELD = (styles.TEXT, styles.YIELD, styles.GENERAL, *[_SHARE] * 3)
_DURATION = (styles.TEXT, styles.WHOLE, *_YIELD[2:])
_SPLIT = (styles.TEXT, styles.MONEY, styles.GENERAL, _SHARE, styles.MONEY, styles.MONEY)
_SPLIT_TOP, _EVENTS_TOP = 15, 22
_GROUPS = 14  # rows for currencies, kinds and a few more books
_LINES = 2  # of an exception, on average, if every holding were one


def start_summary(workbook: Workbook, as_of: date) -> Page:
    """Makes the sheet, so that it comes first. It is filled once the others are there."""
    help = say("Each total covers the holdings that have its figure. The exceptions name the rest.")
    page = Page(workbook, say("Summary"), TITLE, help, _WIDTHS)
    ask_as_of(page, as_of, "Projection", "KnownRates")
    page.freeze(3)
    page.sheet.set_zoom(85)
    page.sheet.set_landscape()
    return page


def _copy(
    page: Page, corner: str, source: Page, top_left: str, forms: Sequence[str], rows: int
) -> None:
    """Shows the top of another sheet's table, under its own header."""
    top, left = xl_cell_to_rowcol(top_left)
    end = xl_rowcol_to_cell(top + rows, left + len(forms) - 1)
    cells = source.ref(f"{top_left}:{end}")
    page.fixed_table(corner, forms, f'IF(LEN({cells})=0,"",{cells})', rows)


def _add_totals(page: Page) -> Check:
    forms = [_SUM, _SUM, _SUM, _YIELD, _YIELD, _DURATION]
    check = on_the_day("totals").write(page, "A6", _SUM, len(forms), by_row=forms)
    page.shade("B7:B12", "TRUE", bold=True, **styles.LINE)
    page.shade("D7:F12", "N(D7)<>0", **styles.DOUBTFUL)
    note = say("* Means by value, across currencies. The shares are of the value that they cover.")
    page.put("A13", note, "note")
    return check


def _add_months(page: Page, payments: Page) -> None:
    page.put("H5:M5", say("Payments by month, roubles"), "section")
    _copy(page, "H6", payments, "J5", MONTH_FORMS[:6], MONTHS + 1)
    total = 7 + MONTHS
    page.shade(f"H{total}:M{total}", "TRUE", bold=True, **styles.LINE)
    page.shade(f"J7:J{total}", "N(J7)<>0", **styles.PROJECTED)
    words = say("Of the total: assumed"), say("projected"), say("in default")
    parts = (
        f'{page.f.text(word)}&" "&FIXED({payments.ref(f"{letter}{6 + MONTHS}")},0)'
        for word, letter in zip(words, "PQR", strict=True)
    )
    page.formula(f"H{total + 1}", '&"; "&'.join(parts), "note")


def _add_events(page: Page, events: Page, rows: int) -> None:
    page.put(
        f"H{_EVENTS_TOP - 1}:M{_EVENTS_TOP - 1}",
        say("Offers, calls and maturities in 90 days"),
        "section",
    )
    _copy(page, f"H{_EVENTS_TOP}", events, "A5", EVENT_FORMS, rows)
    for letter in "LM":
        page.put(f"{letter}{_EVENTS_TOP}", None, "head")
    count = f"COUNT({events.ref(f'A6:A{events.sheet.dim_rowmax + 1}')})"
    more = page.f.text(say("More are on the Offers sheet: "))
    said = (
        f'IF({count}=0,{page.f.text(say("None."))},IF({count}>{rows},{more}&({count}-{rows}),""))'
    )
    page.formula(f"H{_EVENTS_TOP + rows + 1}", said, "assumption")


def _add_exceptions(page: Page, top: int, rows: int) -> tuple[Check, Check]:
    """Returns the check of the list, and the caution that names the first exception."""
    page.put(
        f"A{top}:M{top}", say("Exceptions: what the totals leave out, and what to do"), "section"
    )
    check = on_the_day("exceptions").write(page, f"A{top + 1}", [styles.TEXT] * 2, rows)
    page.sheet.set_row(top, None, None, {"hidden": True})  # its header says nothing more
    first = top + 2
    said = page.f.text(say("Some holdings are left out of the totals: see the exceptions."))
    return check, Check(f"LEN(A{first})>0", f'{said}&" "&A{first}&": "&B{first}')


def fill_summary(
    page: Page, payments: Page, events: Page, *, books: int, rows: int
) -> tuple[list[Check], Check]:
    """Returns the checks of the page's own tables, and its caution on the exceptions."""
    checks = [_add_totals(page)]
    groups = _GROUPS + books
    page.put(f"A{_SPLIT_TOP - 1}:F{_SPLIT_TOP - 1}", say("By book, currency and kind"), "section")
    checks.append(on_the_day("split").write(page, f"A{_SPLIT_TOP}", _SPLIT, groups))
    bottom = _SPLIT_TOP + groups
    page.shade(f"E{_SPLIT_TOP + 1}:F{bottom}", f"N(E{_SPLIT_TOP + 1})<>0", **styles.DOUBTFUL)
    _add_months(page, payments)
    _add_events(page, events, bottom - _EVENTS_TOP)
    page.sheet.set_row(5, 32)
    of_list, exceptions = _add_exceptions(page, bottom + 2, _LINES * rows)
    return [*checks, of_list], exceptions
