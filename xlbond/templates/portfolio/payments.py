"""The portfolio's sheet of payments."""

from bisect import bisect_left
from collections.abc import Sequence

from xlbond.calc.dates.grid import coupon_dates
from xlbond.calc.errors import BondError
from xlbond.calc.status import PROJECTED
from xlbond.functions.overview import MONTHS
from xlbond.functions.ranges import MAX_RESULT
from xlbond.locale import say, say_as
from xlbond.market.catalogue import Lookups
from xlbond.reading.terms.entries import Values
from xlbond.reading.terms.term_sheet import make_terms
from xlbond.templates import styles
from xlbond.templates.cautions import is_doubtful
from xlbond.templates.formulas import Check
from xlbond.templates.page import Page
from xlbond.templates.portfolio.overview import Overview
from xlbond.templates.schedule import axis, bars, set_title
from xlbond.templates.workbook import Workbook

MONTH_FORMS = ("mm.yyyy", *[styles.MONEY] * 4, styles.GENERAL, *[styles.MONEY] * 3)
NOT_KNOWN = say("Projected, assumed or defaulted coupons")
_MONTHLY = 13  # payments in a year, every 30 days
FLOW_FORMS = (
    styles.DATE,
    styles.TEXT,
    styles.WHOLE,
    styles.WHOLE,
    *[styles.MONEY] * 3,
    styles.TEXT,
)
_FLOW_WIDTHS = (12, 35, 9, 11, 17, 17, 17, 31)


def payment_rows(holdings: Sequence[Values], spare: int) -> int:
    """Returns the rows for each bond's busiest twelve months, and for spare monthly bonds."""
    lookups, rows = Lookups(), spare * _MONTHLY
    for values in holdings:
        try:
            dates = coupon_dates(make_terms(values, lookups))
        except BondError:
            rows += _MONTHLY
        else:  # days off can bring a payment in from before the window
            rows += max(bisect_left(dates, day + 376) - n for n, day in enumerate(dates))
    return min(rows, MAX_RESULT // len(FLOW_FORMS) - 1)


def add_payments(workbook: Workbook, rows: int) -> tuple[Page, Check]:
    """Returns the sheet, and its caution on payments that are in doubt."""
    help = say("Twelve months from the date, in roubles.")
    widths = [*_FLOW_WIDTHS, 3, 11, *[16] * 4, 13, *[16] * 3]
    page = Page(workbook, say("Payments"), say("Payments"), help, widths)
    page.last_column = len(_FLOW_WIDTHS) - 1  # the months are printed with the summary
    table = Overview("payments").write(page, "A5", FLOW_FORMS, rows)
    page.last_checked_column = "A"  # the table fails as a whole, or not at all
    page.freeze(5)
    page.shade(f"A6:H{5 + rows}", is_doubtful(page.f, "$H6"), **styles.DOUBTFUL)
    page.shade(f"A6:H{5 + rows}", page.f.starts("$H6", PROJECTED), **styles.PROJECTED)
    Overview("months").write(page, "J5", MONTH_FORMS, MONTHS + 1)
    unknown = say("Some payments are not known, and the totals leave them out: see each status")
    # The months' own totals are quicker to look at than thousands of statuses.
    lacking = page.f.warning(
        f"OR(Covered<Positions,COUNT(G6:G{5 + rows})<COUNT(D6:D{5 + rows}))", unknown
    )
    in_doubt = "+".join(page.ref(f"{letter}{6 + MONTHS}") for letter in "PR")
    what = page.f.text(say("Payments that are assumed or in default, in roubles:"))
    # With no separators, since a copy with values would keep English commas.
    caution = Check(f"{in_doubt}>0", f'{what}&" "&FIXED({in_doubt},0,TRUE)')
    page.status("A3:H3", [table], [lacking, caution])
    last = 5 + MONTHS
    series = [
        (say("Known"), f"K6:K{last}", styles.BLUE),
        (NOT_KNOWN, f"L6:L{last}", styles.AMBER),
        (say_as("column", "Principal"), f"M6:M{last}", styles.NAVY),
    ]
    chart = bars(page, f"J6:J{last}", series, gap=50)
    chart.set_x_axis(axis("mm.yy", text_axis=True))
    set_title(workbook, chart, say("Payments by month"))
    chart.set_size({"width": 900, "height": 280})
    page.sheet.insert_chart(f"J{last + 3}", chart)
    return page, caution
