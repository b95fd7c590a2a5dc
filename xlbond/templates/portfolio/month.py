"""The portfolio's sheets for month-end and for scenarios."""

from xlbond.calc.indices.series import Shift
from xlbond.calc.status import UNKNOWN
from xlbond.calc.units import PERCENT
from xlbond.functions.overview import MONTHS
from xlbond.locale import Message, say, say_as
from xlbond.reading.values import value_types
from xlbond.templates import rules, styles
from xlbond.templates.cautions import counted, is_doubtful
from xlbond.templates.formulas import Check
from xlbond.templates.page import Column, Constant, Page, Workbook
from xlbond.templates.portfolio.payments import MONTH_FORMS, NOT_KNOWN, overview
from xlbond.templates.schedule import axis, set_title

_CURRENCIES, _PATH_ROWS = 5, 6
_NAMES = (say("Rate holds"), say("Rate falls"), say("Rate rises"))
_COLOURS = styles.NAVY, styles.BLUE, styles.AMBER
_STEP = PERCENT  # by which the example paths move each quarter
_FROM_HINT = say("The day from which the rate holds; blank for at once.")
_RATE_HINT = say("The index of every floater; a shift from its last value, such as +1%; or last.")
_PATH_COLUMNS = (
    Column(say("From"), styles.DATE, rules.hinted(_FROM_HINT)),
    # In any other format, a typed +1% would lose its sign.
    Column(say_as("column", "Rate"), styles.TEXT, rules.hinted(_RATE_HINT)),
)


def add_month_end(workbook: Workbook, rows: int) -> None:
    help = say("Opening НКД + income − coupons falling due = closing НКД, in each bond's currency.")
    page = Page(
        workbook, say("Month-end"), say("Month-end"), help, (34, 14, 12, 18, 18, 18, 18, 60)
    )
    opening = say("Opening date"), say("The last day of the month before. Type over the formula.")
    closing = say("Closing date"), say("The last day of the month. Type over the formula.")
    for row, (caption, hint), months in ((4, opening, -2), (5, closing, -1)):
        page.put(f"A{row}", caption)
        page.formula(f"B{row}", f"EOMONTH(OnDay,{months})", "input", styles.DATE, align="right")
        page.validate(f"B{row}", rules.hinted(hint))
    given, rows = overview("accruals", "B4", "B5", "KnownRates"), rows + _CURRENCIES
    forms = (styles.TEXT, styles.TEXT, styles.WHOLE, *[styles.MONEY] * 4, styles.TEXT)
    table = page.function_table("A7", forms, "OVERVIEW", given, rows)
    page.last_checked_column = "B"  # the dates; the table fails as a whole, or not at all
    page.shade(f"A8:H{7 + rows}", page.f.starts("$A8", say("Total")), bold=True, **styles.LINE)
    unknown = say("Some figures are not known, and the totals leave them out: see each status")
    lacking = f"SUMPRODUCT(({page.f.starts(f'H8:H{7 + rows}', UNKNOWN)})*1)>0"
    what = say("Holdings in the totals that are assumed or in default:")
    caution = counted(page.f, what, f"H8:H{7 + rows}", among=f"ISNUMBER(C8:C{7 + rows})")
    page.status("A3:H3", [table], [page.f.warning(lacking, unknown), caution])
    page.shade(f"A8:H{7 + rows}", is_doubtful(page.f, "$H8"), **styles.DOUBTFUL)
    page.freeze(7)
    page.sheet.set_landscape()


def _add_path(page: Page, index: int, name: Message) -> str:
    """Writes a path's two columns, and returns their cells. It starts from the last known rate."""
    day, rate = "BDF"[index], "CEG"[index]
    page.put(f"{day}4:{rate}4", name, "head")
    show = value_types.FORECAST.show
    given: list[list[Constant]] = [[None, show("last")]]
    cells = page.inputs(f"{day}6", _PATH_COLUMNS, given, _PATH_ROWS)
    for quarter in range(1, 4) if index else ():
        row, move = 6 + quarter, _STEP * quarter * (-1) ** index
        start = f"EOMONTH(OnDay,{3 * quarter - 2})+1"
        page.formula(f"{day}{row}", start, "example", styles.DATE, align="center")
        page.put(f"{rate}{row}", show(Shift(move)), "example", styles.TEXT)
    return cells


def _add_months_of_path(page: Page, top: int, index: int, path: str) -> Check:
    """Writes a path's own table of months under its name, and returns the table's check."""
    given = (*overview("months"), "", path)
    page.formula(f"A{top - 1}", f"{'BDF'[index]}4", "section")
    page.fixed_table(f"A{top}", MONTH_FORMS, page.f.call("OVERVIEW", *given), MONTHS + 1)
    return page.f.figure_check(f"A{top}", "OVERVIEW", ",".join(given))


def add_scenarios(workbook: Workbook, caution: Check) -> None:
    help = say(
        "Each path replaces every floater's forecast. It applies only where the index is not yet "
        "known."
    )
    page = Page(workbook, say("Scenarios"), say("Scenarios"), help, (26, *[17] * 8))
    examples = say("The orange paths are examples. They move each index from its last known value.")
    page.put("A6:A9", examples, "note", text_wrap=True)
    top, total = 14, 15 + MONTHS
    tables = [total + 20 + index * (MONTHS + 4) for index in range(len(_NAMES))]
    page.captions(f"A{top}", [say("Month"), say("Known coupons"), say_as("column", "Principal")])
    page.put(f"D{top - 1}:F{top - 1}", NOT_KNOWN, "head")
    page.put(f"G{top}", say("Covers"), "head")
    chart = workbook.book.add_chart({"type": "column"})
    checks = []
    for index, (name, colour) in enumerate(zip(_NAMES, _COLOURS, strict=True)):
        checks.append(_add_months_of_path(page, tables[index], index, _add_path(page, index, name)))
        letter = "DEF"[index]
        page.formula(f"{letter}{top}", f"{'BDF'[index]}4", "head")
        for n in range(1, MONTHS + 2):
            own = f"C{tables[index] + n}"
            page.formula(f"{letter}{top + n}", own, "plain", styles.MONEY, **styles.PROJECTED)
        labels, values = f"A{top + 1}:A{total - 1}", f"{letter}{top + 1}:{letter}{total - 1}"
        heading = f"={page.ref(f'{letter}{top}')}"
        page.add_series(chart, heading, labels, values, fill={"color": colour}, gap=60)
    for letter, source in zip("ABCG", "ABDF", strict=True):
        form = MONTH_FORMS["ABCDEF".index(source)]
        for n in range(1, MONTHS + 2):
            page.formula(
                f"{letter}{top + n}", f"{source}{tables[0] + n}", "lined", form, align="right"
            )
    page.shade(f"A{total}:G{total}", "TRUE", bold=True)
    page.status("A3:G3", checks, [caution])
    chart.set_legend({"position": "bottom", "font": {"size": 9}})
    chart.set_x_axis(axis("mm.yy", text_axis=True))
    chart.set_y_axis(axis("#,##0", workbook.words(say("RUB")), min=0))
    set_title(workbook, chart, NOT_KNOWN)
    chart.set_size({"width": 920, "height": 300})
    page.sheet.insert_chart(f"A{total + 2}", chart)
    page.sheet.print_area(f"A1:G{total + 17}")
    page.print_on_one_page()
    page.freeze(3)
