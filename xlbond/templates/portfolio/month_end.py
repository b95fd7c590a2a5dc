"""The portfolio's month-end: a sheet for interest, and one for amortised cost."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_col_to_name

from xlbond.calc.status import UNKNOWN
from xlbond.functions.journal.traded import ACCRUED_DIFFERS
from xlbond.functions.overview.month_end import MOST_UNBOUGHT
from xlbond.locale import say
from xlbond.templates import styles
from xlbond.templates.cautions import counted, is_doubtful
from xlbond.templates.formulas import Check
from xlbond.templates.page import Page
from xlbond.templates.portfolio.journal import JOURNAL_ROWS
from xlbond.templates.portfolio.overview import Overview
from xlbond.templates.workbook import Workbook

_HEAD = 7
_NAMING = (styles.TEXT,) * 3
_NO_JOURNAL = "COUNTA(Journal)<=COLUMNS(Journal)"
_UNKNOWN = say("Some figures are not known, and the totals leave them out: see each status")


def _add_table(
    page: Page, call: Overview, forms: Sequence[str], rows: int, is_holding: str
) -> tuple[Check, list[Check]]:
    """Writes a table whose last column is the status. Returns its check and its cautions.

    `is_holding` tells each row of a holding from those of the totals.
    """
    check = call.write(page, f"A{_HEAD}", forms, rows)
    page.last_checked_column = "B"  # the dates; the table fails as a whole, or not at all
    letter, first, last = xl_col_to_name(len(forms) - 1), _HEAD + 1, _HEAD + rows
    body, statuses, status = (
        f"A{first}:{letter}{last}",
        f"{letter}{first}:{letter}{last}",
        f"${letter}{first}",
    )
    page.shade(body, page.f.starts(f"$A{first}", say("Total")), **styles.TOTAL)
    page.shade(body, page.f.starts(status, UNKNOWN), font_color=styles.RED, **styles.LINE)
    page.shade(body, is_doubtful(page.f, status), **styles.DOUBTFUL)
    page.freeze(_HEAD, 1)
    page.printout.legend = styles.AMBER_MEANS  # the statuses print on other pages
    lacking = page.f.warning(f"SUMPRODUCT(({page.f.starts(statuses, UNKNOWN)})*1)>0", _UNKNOWN)
    what = say("Holdings in the totals that are assumed or in default:")
    return check, [lacking, counted(page.f, what, statuses, among=is_holding)]


def _ask_dates(page: Page) -> None:
    opening = say("Opening date"), say("The last day of the month before. Type over the formula.")
    closing = say("Closing date"), say("The last day of the month. Type over the formula.")
    for row, (caption, hint), months in ((4, opening, -2), (5, closing, -1)):
        page.ask_by_formula(row, caption, f"EOMONTH(OnDay,{months})", styles.DATE, hint)


def _add_interest(workbook: Workbook, rows: int, of_journal: Check) -> Page:
    help = say(
        "Opening НКД + НКД paid − НКД received − coupons + income = closing НКД, in each bond's "
        "currency."
    )
    widths = (22, 15, 8, 9, 9, *[14] * 6, 90)
    page = Page(workbook, say("Month-end"), say("Month-end"), help, widths)
    _ask_dates(page)
    forms = (*_NAMING, styles.WHOLE, styles.WHOLE, *[styles.MONEY] * 6, styles.TEXT)
    call = Overview("movements", "B4", "B5", "Journal", "KnownRates")
    check, cautions = _add_table(page, call, forms, rows, f"ISNUMBER(D{_HEAD + 1}:D{_HEAD + rows})")
    page.leave_lines(_HEAD + 1, rows)
    others = say("A holding that the Journal does not name is taken as unchanged.")
    unchanged = say(
        "The holdings are taken as unchanged between these dates. If you bought or sold, fill in "
        "the Journal."
    )
    said = f"IF({_NO_JOURNAL},{page.f.text(unchanged)},{page.f.text(others)})"
    page.formula("C4:I5", said, "assumption", indent=1, text_wrap=True)
    found = f"ISNUMBER(FIND({page.f.text(ACCRUED_DIFFERS)},L{_HEAD + 1}:L{_HEAD + rows}))"
    differs = say("The НКД of some trades is not ours: see each status")
    cautions += [page.f.warning(f"IF({_NO_JOURNAL},FALSE,SUMPRODUCT({found}*1)>0)", differs)]
    page.status(
        page.across(3), [of_journal, check], [*cautions, page.f.warning(_NO_JOURNAL, unchanged)]
    )
    return page


def _add_cost(workbook: Workbook, rows: int, interest: Page, of_journal: Check) -> None:
    help = say(
        "Opening + purchases + income − coupons − principal − sales + result = closing, with НКД, "
        "in each bond's currency. Sales take the oldest lots."
    )
    widths = (25, 15, 9, *[16.5] * 10, 70)
    page = Page(workbook, say("Amortised cost"), say("Amortised cost"), help, widths)
    page.printout.is_optional = True
    for row in (4, 5):
        page.formula(f"A{row}", interest.ref(f"A{row}"), "plain")
        page.formula(f"B{row}", interest.ref(f"B{row}"), "result", styles.DATE)
    forms = (*_NAMING, *[styles.MONEY] * 10, styles.TEXT)
    is_total = page.f.starts(f"A{_HEAD + 1}:A{_HEAD + rows}", say("Total"))
    call = Overview("book", "B4", "B5", "Journal", "KnownRates")
    check, cautions = _add_table(page, call, forms, rows, f"(1-({is_total}))")
    page.leave_lines(_HEAD + 1, rows, lines=3)
    needed = say("This sheet needs the Journal: each purchase, with its date and price.")
    page.formula("C5", page.f.remark(_NO_JOURNAL, needed), "assumption", indent=1)
    page.status(page.across(3), [of_journal, check], cautions)


def add_month_end(workbook: Workbook, held: int, others: int, of_journal: Check) -> None:
    """`held` are the Register's rows. `others` are for the totals and the Journal's own bonds."""
    rows = held + others
    of_cost = min(held, JOURNAL_ROWS + MOST_UNBOUGHT) + others
    _add_cost(workbook, of_cost, _add_interest(workbook, rows, of_journal), of_journal)
