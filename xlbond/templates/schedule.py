"""The schedule of an issue template, and the chart drawn from it."""

from typing import Any

from xlbond.templates import page as look
from xlbond.templates.page import Column, Page, Workbook, table_check

COLUMNS = (
    Column("Период", look.WHOLE, 8),
    Column("Начало", look.DATE, 11),
    Column("Окончание", look.DATE, 12),
    Column("Фиксация", look.DATE, 11),
    Column("Выплата", look.DATE, 11),
    Column("Дней", look.WHOLE, 6),
    Column("Номинал", look.MONEY, 14),
    Column("Ставка", look.YIELD, 8),
    Column("Купон", look.MONEY, 12),
    Column("Погашение", look.MONEY, 14),
    Column("Статус", look.TEXT, 27),
)
_POINTS = 120


class SchedulePage(Page):
    def __init__(self, workbook: Workbook, rates: str, periods: int) -> None:
        help = (
            "На одну облигацию, в рублях. known: известен; projected: прогноз; unknown: не "
            "известен; "
            "provisional: календарь года не утверждён."
        )
        widths = [column.width for column in COLUMNS]
        super().__init__(workbook, "График Schedule", "График выплат / Schedule", help, widths)
        self.last_row = 5 + periods
        self.table("A5", COLUMNS, f"BOND_SCHEDULE(Projection{rates})", periods)
        self.status("A3:K3", [table_check("A5", "SCHEDULE", f"Projection{rates}")])
        self.freeze(5, 1)
        body = f"A6:K{self.last_row}"
        self.shade(body, 'LEFT($K6,9)="projected"', **look.PROJECTED)
        self.shade(body, 'LEFT($K6,7)="unknown"', italic=True, font_color=look.GREY, **look.LINE)
        self.shade(body, "AND(ISNUMBER($B6),$B6<=AsOf,AsOf<$C6)", bold=True, **look.LINE)

    def column(self, letter: str) -> str:
        return self.ref(f"{letter}6:{letter}{self.last_row}")


def bars(
    workbook: Workbook, page: Page, days: str, series: list[tuple[str, str, str]], **options: Any
) -> Any:
    """Stacked columns. Each series is its name, its cells and its colour."""
    chart = workbook.book.add_chart({"type": "column", "subtype": "stacked"})
    for name, cells, colour in series:
        places = {"categories": f"={page.ref(days)}", "values": f"={page.ref(cells)}"}
        chart.add_series({"name": name, "fill": {"color": colour}, **places, **options})
    chart.set_legend({"position": "bottom", "font": {"size": 9}})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_y_axis(axis("#,##0", "руб. / RUB", min=0))
    return chart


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
    workbook: Workbook, schedule: SchedulePage, index: str | None, forecast: str
) -> Any:
    """Drawn from evenly spaced days, so that it is full for any number of periods."""
    help = "Служебный лист: вводить ничего не нужно. / A helper sheet: there is nothing to type."
    page = Page(workbook, "Диаграмма Chart", "Данные диаграммы / Chart data", help, (14,) * 6)
    page.freeze(4)
    starts, first, last = schedule.column("B"), 5, 4 + _POINTS
    captions = (
        "Дата\nDate",
        "Период\nPeriod",
        "Известен\nKnown",
        "Прогноз\nProjected",
        "Номинал\nNominal",
    )
    if index:
        captions = (*captions[:4], "Индекс\nIndex")
        fixings = f'IFERROR(BOND_FIXING({index},A{first}:A{last},Rates),"")'
        page.array("F5", [Column("Опубликован\nPublished", look.YIELD)], fixings, _POINTS)
    for letter, caption in zip("ABCDE", captions, strict=False):
        page.put(f"{letter}4", caption, "head")
    page.sheet.set_row(3, 32)
    for row in range(first, last + 1):
        life = f"(MAX({schedule.column('C')})-MIN({starts}))"
        day = f"MIN({starts})+INT({life}*{row - first}/{_POINTS})"
        coupon = f"N(INDEX({schedule.column('I')},B{row}))"
        is_projected = f'LEFT(INDEX({schedule.column("K")},B{row}),9)="projected"'
        line, form = f"INDEX({schedule.column('G')},B{row})", look.MONEY
        if index:
            held = f"IF(ISNUMBER({forecast}),{forecast},E{row - 1})"
            ahead = f'IF(OR({forecast}="",NOT(ISNUMBER(E{row - 1}))),NA(),{held})'
            line, form = f"IF(ISNUMBER(F{row}),F{row},{ahead})", look.YIELD
        page.formula(f"A{row}", day, "plain", look.DATE)
        page.formula(f"B{row}", f'COUNTIF({starts},"<="&A{row})', "plain")
        page.formula(f"C{row}", f"IF({is_projected},0,{coupon})", "plain", look.MONEY)
        page.formula(f"D{row}", f"IF({is_projected},{coupon},0)", "plain", look.MONEY)
        page.formula(f"E{row}", line, "plain", form)

    days = f"A{first}:A{last}"
    series = [
        ("Купон известен / Known", f"C{first}:C{last}", look.BLUE),
        ("Прогноз / Projected", f"D{first}:D{last}", look.AMBER),
    ]
    chart = bars(workbook, page, days, series, gap=0)
    chart.set_x_axis(axis('"  "mm.yyyy"  "', text_axis=True, interval_unit=20, interval_tick=20))
    line_chart = workbook.book.add_chart({"type": "line"})
    line_chart.add_series(
        {
            "name": "Индекс / Index" if index else "Номинал / Nominal",
            "categories": f"={page.ref(days)}",
            "values": f"={page.ref(f'E{first}:E{last}')}",
            "line": {"color": look.NAVY, "width": 2},
            "y2_axis": True,
        }
    )
    line_chart.set_y2_axis(axis("0%" if index else "#,##0", min=0))
    chart.combine(line_chart)
    title = (
        "Купоны и индекс / Coupons and the index"
        if index
        else "Купоны и номинал / Coupons and the nominal"
    )
    chart.set_title({"name": title, "name_font": {"size": 11, "color": look.NAVY}})
    return chart
