"""The portfolio's sheet of scenarios for the floaters' index."""

from xlbond.calc.indices.series import Shift
from xlbond.calc.units import PERCENT
from xlbond.functions.overview import MONTHS
from xlbond.locale import Message, say, say_as
from xlbond.reading.values import value_types
from xlbond.templates import rules, styles
from xlbond.templates.formulas import Check
from xlbond.templates.page import Column, Page
from xlbond.templates.portfolio.overview import Overview
from xlbond.templates.portfolio.payments import MONTH_FORMS, NOT_KNOWN
from xlbond.templates.schedule import axis, set_title
from xlbond.templates.workbook import Workbook

_PATH_ROWS = 6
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


def _add_path(page: Page, index: int, name: Message) -> str:
    """Writes a path's two columns, and returns their cells. It starts from the last known rate."""
    day, rate = "BDF"[index], "CEG"[index]
    page.put(f"{day}4:{rate}4", name, "head")
    show = value_types.FORECAST.show
    quarters = range(1, 4) if index else ()
    moves = [show(Shift(_STEP * quarter * (-1) ** index)) for quarter in quarters]
    given = [(None, rate) for rate in (show("last"), *moves)]
    cells = page.inputs(f"{day}6", _PATH_COLUMNS, given, _PATH_ROWS)
    for quarter, move in zip(quarters, moves, strict=True):
        start = f"EOMONTH(OnDay,{3 * quarter - 2})+1"
        page.formula(f"{day}{6 + quarter}", start, "example", styles.DATE, align="center")
        page.put(f"{rate}{6 + quarter}", move, "example", styles.TEXT, indent=1)
    page.watch_example(f"{rate}7", moves[:1])
    return cells


def _add_months_of_path(page: Page, top: int, index: int, path: str) -> Check:
    """Writes a path's own table of months under its name, and returns the table's check."""
    page.formula(f"A{top - 1}", f"{'BDF'[index]}4", "section")
    return Overview("months", forecast=path).write(page, f"A{top}", MONTH_FORMS, MONTHS + 1)


def add_scenarios(workbook: Workbook, caution: Check) -> None:
    help = say(
        "Each path replaces every floater's forecast. It applies only where the index is not yet "
        "known."
    )
    page = Page(workbook, say("Scenarios"), say("Scenarios"), help, (12, *[15] * 8))
    examples = say("The orange paths are examples. They move each index from its last known value.")
    page.last_column = 6  # the paths' own tables, which are wider, are not printed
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
    known = workbook.pages[0].ref("C4")  # how far each index is known
    said = page.f.remark(f"IFERROR(OR({','.join(page.examples)}),FALSE)", examples)
    page.formula("A12:G12", f'TRIM({said}&" "&{known})', "note", text_wrap=True)
    page.leave_lines(12, 1, lines=3)
    for letter, source in zip("ABCG", "ABDF", strict=True):
        form = MONTH_FORMS["ABCDEF".index(source)]
        for n in range(1, MONTHS + 2):
            page.formula(
                f"{letter}{top + n}", f"{source}{tables[0] + n}", "lined", form, align="right"
            )
    page.shade(f"A{total}:G{total}", "TRUE", **styles.TOTAL)
    page.status("A3:G3", checks, [caution])
    chart.set_legend({"position": "bottom", "font": {"size": styles.TYPE_SIZE}})
    chart.set_x_axis(axis("mm.yy", text_axis=True))
    chart.set_y_axis(axis("#,##0", workbook.words(say("RUB")), min=0))
    set_title(workbook, chart, NOT_KNOWN)
    chart.set_size({"width": 745, "height": 300})
    page.sheet.insert_chart(f"A{total + 2}", chart)
    page.printout.rows = total + 17
    page.print_on_one_page()
    page.freeze(3)
