"""The schedule of an issue template, and the chart drawn from it."""

from typing import Any

from xlbond.calc import status
from xlbond.locale import Message, Plain, Text, say, say_as
from xlbond.templates import styles
from xlbond.templates.cautions import DOUBTFUL, counted, is_doubtful
from xlbond.templates.formulas import Check
from xlbond.templates.page import Column, Page, Workbook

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
_WIDTHS = (8, 11, 12, 14, 14, 6, 14, 8, 12, 14, 36)
_POINTS = 120
_ROUBLES = say("RUB")


class SchedulePage(Page):
    def __init__(self, workbook: Workbook, rates: str, periods: int) -> None:
        help = say(
            "Per bond, in its currency. Provisional dates wait for that year's decree on days off."
        )
        super().__init__(workbook, say_as("sheet", "Schedule"), say("Schedule"), help, _WIDTHS)
        self.last_row = 5 + periods
        given = f"Projection{rates}".split(",")
        table = self.function_table("A5", SCHEDULE_FORMS, "SCHEDULE", given, periods)
        self.status("A3:K3", [table], [doubtful_payments(self, self.column("K"))])
        self.freeze(5, 1)
        body = f"A6:K{self.last_row}"
        self.shade(body, is_doubtful(self.f, "$K6"), **styles.DOUBTFUL)
        self.shade(body, self.f.starts("$K6", status.PROJECTED), **styles.PROJECTED)
        is_unknown = self.f.starts("$K6", status.UNKNOWN)
        self.shade(body, is_unknown, italic=True, font_color=styles.GREY, **styles.LINE)
        self.shade(body, "AND(ISNUMBER($B6),$B6<=OnDay,OnDay<$C6)", bold=True, **styles.LINE)

    def column(self, letter: str) -> str:
        return self.ref(f"{letter}6:{letter}{self.last_row}")


def doubtful_payments(page: Page, statuses: str) -> Check:
    return counted(page.f, say("Payments that are assumed or in default:"), statuses)


def bars(
    page: Page, days: str, series: list[tuple[Message, str, str]], gap: int, unit: Text = _ROUBLES
) -> Any:
    """Returns a chart of stacked columns. Each series is its name, its cells and its colour."""
    workbook = page.workbook
    chart = workbook.book.add_chart({"type": "column", "subtype": "stacked"})
    for name, cells, colour in series:
        page.add_series(chart, workbook.words(name), days, cells, fill={"color": colour}, gap=gap)
    chart.set_legend({"position": "bottom", "font": {"size": 9}})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_y_axis(axis("#,##0" if unit is _ROUBLES else "General", workbook.words(unit), min=0))
    return chart


def set_title(workbook: Workbook, chart: Any, title: Message) -> None:
    chart.set_title(
        {"name": workbook.words(title), "name_font": {"size": 11, "color": styles.NAVY}}
    )


def axis(form: str, name: str = "", **options: Any) -> dict[str, Any]:
    return {
        "name": name,
        "name_font": {"size": 9, "bold": False},
        "num_format": form,
        "num_font": {"size": 9},
        "line": {"color": "#BFBFBF"},
        "major_gridlines": {"visible": bool(name), "line": {"color": "#EDEDED"}},
        **options,
    }


def coupon_chart(
    schedule: SchedulePage, currency: str | None, *, has_index: bool, has_line: bool
) -> Any:
    """Returns the chart, drawn from evenly spaced days so that any number of periods fills it."""
    workbook, help = schedule.workbook, say("A helper sheet: there is nothing to type.")
    page = Page(workbook, say("Chart"), say("Chart data"), help, (14,) * 7)
    page.freeze(4)
    page.sheet.hide()
    starts, first, last = schedule.column("B"), 5, 4 + _POINTS
    captions = (say("Date"), say("Period"), say("Known"), say("Projected"), say("Nominal"))
    if has_index:
        captions = (*captions[:4], say("Index"))
        fixings = f'IFERROR(BOND_INFO(Projection,"index",A{first}:A{last},Rates),"")'
        page.array("F5", Column(say("Index"), styles.YIELD), fixings, _POINTS)
    page.captions("A4", captions)
    page.captions("G4", [DOUBTFUL])
    for row in range(first, last + 1):
        life = f"(MAX({schedule.column('C')})-MIN({starts}))"
        day = f"MIN({starts})+INT({life}*{row - first}/{_POINTS})"
        coupon = f"N(INDEX({schedule.column('I')},B{row}))"
        said = f"INDEX({schedule.column('K')},B{row})"
        is_projected = page.f.starts(said, status.PROJECTED)
        doubtful = f"IF({is_projected},0,IF({is_doubtful(page.f, said)},{coupon},0))"
        nominal = f"INDEX({schedule.column('G')},B{row})"
        line, form = f"N({nominal})", styles.MONEY
        if has_index:
            line, form = f"IF(ISNUMBER(F{row}),F{row},NA())", styles.YIELD
        page.formula(f"A{row}", day, "plain", styles.DATE)
        page.formula(f"B{row}", f'COUNTIF({starts},"<="&A{row})', "plain")
        page.formula(f"C{row}", f"{coupon}-D{row}-G{row}", "plain", styles.MONEY)
        page.formula(f"D{row}", f"IF({is_projected},{coupon},0)", "plain", styles.MONEY)
        page.formula(f"E{row}", line, "plain", form)
        page.formula(f"G{row}", doubtful, "plain", styles.MONEY)

    days = f"A{first}:A{last}"
    series = [
        (say("Known"), f"C{first}:C{last}", styles.BLUE),
        (DOUBTFUL, f"G{first}:G{last}", styles.RUST),
        (say("Projected"), f"D{first}:D{last}", styles.AMBER),
    ]
    chart = bars(page, days, series, gap=0, unit=Plain(currency) if currency else _ROUBLES)
    chart.set_x_axis(axis('"  "mm.yyyy"  "', text_axis=True, interval_unit=20, interval_tick=20))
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
