"""The schedule of an issue template, and the chart drawn from it."""

from typing import Any

from xlbond.calc import status
from xlbond.locale import Message, Text, say, say_as
from xlbond.templates import styles
from xlbond.templates.cautions import DOUBTFUL, counted, is_doubtful
from xlbond.templates.page import Column, Page
from xlbond.templates.workbook import Workbook

SCHEDULE_FORMS = (
    styles.WHOLE,
    *[styles.DATE] * 4,
    styles.WHOLE,
    styles.MONEY,
    styles.YIELD,
    styles.MONEY,
    styles.MONEY,
    styles.TEXT,
)
_WIDTHS = (8, 12, 12, 12, 12, 6, 14, 8, 13, 14, 35)
ROUBLES = say("RUB")


class SchedulePage(Page):
    def __init__(self, workbook: Workbook, rates: str, periods: int) -> None:
        help = say(
            "Per bond, in its currency. Provisional dates wait for that year's decree on days off."
        )
        super().__init__(workbook, say_as("sheet", "Schedule"), say("Schedule"), help, _WIDTHS)
        self.periods, self.last_row = periods, 5 + periods
        given = f"Projection{rates}".split(",")
        table = self.function_table("A5", SCHEDULE_FORMS, "SCHEDULE", given, periods)
        in_doubt = say("Payments that are assumed or in default:")
        self.status("A3:K3", [table], [counted(self.f, in_doubt, self.column("K"))])
        self.freeze(5, 1)
        self.sheet.set_row(4, 30)
        body = f"A6:K{self.last_row}"
        self.shade(body, is_doubtful(self.f, "$K6"), **styles.DOUBTFUL)
        self.shade(body, self.f.starts("$K6", status.PROJECTED), **styles.PROJECTED)
        is_unknown = self.f.starts("$K6", status.UNKNOWN)
        self.shade(body, is_unknown, italic=True, font_color=styles.GREY, **styles.LINE)
        self.shade(body, "AND(ISNUMBER($B6),$B6<=OnDay,OnDay<$C6)", bold=True, **styles.LINE)

    def column(self, letter: str) -> str:
        return self.ref(f"{letter}6:{letter}{self.last_row}")


def bars(
    page: Page, days: str, series: list[tuple[Message, str, str]], gap: int, unit: Text = ROUBLES
) -> Any:
    """Returns a chart of stacked columns. Each series is its name, its cells and its colour."""
    workbook = page.workbook
    chart = workbook.book.add_chart({"type": "column", "subtype": "stacked"})
    for name, cells, colour in series:
        page.add_series(chart, workbook.words(name), days, cells, fill={"color": colour}, gap=gap)
    chart.set_legend({"position": "bottom", "font": {"size": 10}})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_y_axis(axis("#,##0" if unit is ROUBLES else "General", workbook.words(unit), min=0))
    return chart


def set_title(workbook: Workbook, chart: Any, title: Message) -> None:
    chart.set_title(
        {"name": workbook.words(title), "name_font": {"size": 11, "color": styles.NAVY}}
    )


def axis(form: str, name: str = "", **options: Any) -> dict[str, Any]:
    return {
        "name": name,
        "name_font": {"size": 10, "bold": False},
        "num_format": form,
        "num_font": {"size": 10},
        "line": {"color": "#BFBFBF"},
        "major_gridlines": {"visible": bool(name), "line": {"color": "#EDEDED"}},
        **options,
    }


def coupon_chart(schedule: SchedulePage, unit: Text, *, has_index: bool, has_line: bool) -> Any:
    """Returns the chart. Any number of periods fills it, since they share a fixed row of points.

    A period's first points make its bar, and the rest the gap after it.
    """
    workbook, help = schedule.workbook, say("A helper sheet: there is nothing to type.")
    page = Page(workbook, say("Chart"), say("Chart data"), help, (14,) * 7)
    page.freeze(4)
    page.sheet.hide()
    points = 2 * schedule.periods
    first, last = 5, 4 + points
    captions = (say("Date"), say("Period"), say("Known"), say("Projected"), say("Nominal"))
    if has_index:
        captions = (*captions[:4], say("Index"))
        fixings = f'IFERROR(BOND_INFO(Projection,"index",A{first}:A{last},Rates),"")'
        page.array("F5", Column(say("Index"), styles.YIELD), fixings, points)
    page.captions("A4", captions)
    page.captions("G4", [DOUBTFUL])
    page.formula("H4", f"COUNT({schedule.column('A')})", "plain")
    for row in range(first, last + 1):
        of_period = (f"INDEX({schedule.column(letter)},B{row})" for letter in "BFGIK")
        start, length, nominal, paid, said = of_period
        into = f"MOD({row - first}*$H$4,{points})"  # how far into its period, times the points
        day = f"{start}+INT({length}*{into}/{points})"
        is_bar = f"{into}<MAX(1,INT(0.7*{points}/$H$4))*$H$4"
        coupon = f"IF({is_bar},N({paid}),0)"
        is_projected = page.f.starts(said, status.PROJECTED)
        doubtful = f"IF({is_projected},0,IF({is_doubtful(page.f, said)},H{row},0))"
        line, form = f"N({nominal})", styles.MONEY
        if has_index:
            line, form = f"IF(ISNUMBER(F{row}),F{row},NA())", styles.YIELD
        page.formula(f"A{row}", day, "plain", styles.DATE)
        page.formula(f"B{row}", f"INT({row - first}*$H$4/{points})+1", "plain")
        page.formula(f"H{row}", coupon, "plain", styles.MONEY)
        page.formula(f"C{row}", f"H{row}-D{row}-G{row}", "plain", styles.MONEY)
        page.formula(f"D{row}", f"IF({is_projected},H{row},0)", "plain", styles.MONEY)
        page.formula(f"E{row}", line, "plain", form)
        page.formula(f"G{row}", doubtful, "plain", styles.MONEY)

    days = f"A{first}:A{last}"
    series = [
        (say("Known"), f"C{first}:C{last}", styles.BLUE),
        (DOUBTFUL, f"G{first}:G{last}", styles.RUST),
        (say("Projected"), f"D{first}:D{last}", styles.AMBER),
    ]
    chart = bars(page, days, series, gap=0, unit=unit)
    step = points // 6
    chart.set_x_axis(
        axis('"  "mm.yyyy"  "', text_axis=True, interval_unit=step, interval_tick=step)
    )
    if not has_line:
        set_title(workbook, chart, say("Coupons known"))
        return chart
    line_chart = workbook.book.add_chart({"type": "line"})
    line_name, stroke = workbook.words(captions[4]), {"color": styles.NAVY, "width": 2}
    page.add_series(line_chart, line_name, days, f"E{first}:E{last}", line=stroke, y2_axis=True)
    line_chart.set_y2_axis(axis("0%" if has_index else "#,##0", min=0))
    chart.combine(line_chart)
    title = say("Coupons and the index") if has_index else say("Coupons and the nominal")
    set_title(workbook, chart, title)
    return chart
