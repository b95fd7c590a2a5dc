"""The reset of a subordinated bond, and the market data behind it."""

from datetime import date

from xlbond.calc.ofz import WINDOW
from xlbond.calc.reset import Reset
from xlbond.templates import page as look
from xlbond.templates.issue import Issue
from xlbond.templates.page import Check, Column, Page, Workbook, figure_check
from xlbond.templates.schedule import axis
from xlbond.templates.terms import TermsPage

_POINTS = 15
_MARKET = "A4:AZ2004"  # as wide as the exchange's own download
# Made-up bonds: code, years left, daily turnover in millions, and yield.
_OFZ = (
    ("SU26901RMFS0", 4.3, 900, 11.9),
    ("SU26902RMFS0", 5.1, 700, 12.0),
    ("SU26903RMFS0", 5.8, 500, 12.1),
    ("SU26904RMFS0", 9.0, 2000, 12.4),
    ("SU29905RMFS0", 5.0, 3000, 13.0),
)


def _add_market(workbook: Workbook, issue: Issue, *, on_curve: bool) -> Check:
    help = (
        "Замените таблицу вместе с заголовками: кривая или итоги торгов ОФЗ. / Replace the "
        "table, with its captions, by the curve or by OFZ trading."
    )
    page = Page(workbook, "Рынок Market", "Рыночные данные / Market data", help, (15,) * 9)
    page.put(
        "A3",
        "Оранжевые строки выдуманы для примера. / The orange rows are made up, as an illustration.",
        "note",
    )
    reset = issue.bond and Reset(issue.bond.terms, issue.bond.dates, issue.bond.market)
    day = Column("Дата\n/ tradedate", look.DATE, rule=look.dates("Торговый день."))
    rate = look.numbers("Доходность в процентах годовых.", 0, 100)
    rows: list[tuple[object, ...]] = []
    if on_curve:
        columns = [
            day,
            Column("Срок\n/ period", look.GENERAL, rule=look.numbers("Срок в годах; нужен 5.")),
            Column("Доходность\n/ value", look.GENERAL, rule=rate),
        ]
        if reset:
            rows = [
                (date.fromordinal(reset.data_day), years, 10.5 + years / 10) for years in (3, 5, 7)
            ]
    else:
        columns = [
            day,
            Column(
                "Код\n/ SECID", look.TEXT, rule=look.hinted("Биржевой код, например SU26238RMFS4.")
            ),
            Column("Оборот\n/ VALUE", look.WHOLE, rule=look.numbers("Оборот за день в рублях.")),
            Column("Доходность\n/ YIELDATWAP", look.GENERAL, rule=rate),
            Column("Погашение\n/ MATDATE", look.DATE, rule=look.dates("Дата погашения ОФЗ.")),
        ]
        if reset:
            calendar, setting = reset.market.calendar, reset.setting_day
            rows = [
                (
                    date.fromordinal(when),
                    code,
                    millions * 10**6,
                    percent,
                    date.fromordinal(setting + round(years * 365)),
                )
                for when in calendar.between(calendar.shift(setting, -WINDOW), setting)
                for code, years, millions, percent in _OFZ
            ]
    page.inputs("A5", columns, rows, len(rows) + 20, "example")
    page.define("Market", _MARKET)
    page.freeze(4)
    return page.overflow(_MARKET)


def add_reset(workbook: Workbook, terms: TermsPage, issue: Issue) -> None:
    on_curve = issue.values.get("reset_formula") != "ofz_yield"
    page = Page(
        workbook, "Пересмотр Reset", "Пересмотр ставки / The reset", look.LEGEND, (45, 22, 94)
    )
    page.freeze(3)
    hint = "Ставка или key_rate. Если пусто, R берётся с листа «Рынок»."
    page.ask(5, "R: при пересмотре / at the reset", None, look.RATE, look.hinted(hint))
    hint = (
        "Если пусто, R0 берётся из условий, а если его нет и там, с листа «Рынок» по pricing_date."
    )
    example = None if "pricing_benchmark" in issue.values else 0.0962 if on_curve else 0.055
    page.ask(
        6,
        "R0: при размещении / at pricing",
        example,
        look.RATE,
        look.percents(hint),
        "example" if example else "input",
    )
    page.put(
        "A7", "Пустое R берётся с листа «Рынок». / A blank R comes from the Market sheet.", "note"
    )
    known = f'IFERROR({terms.lookup("pricing_benchmark")}<>"",FALSE)'
    pricing = f'IF(AND(B6="",NOT({known})),Market,B6)'
    arguments = f'Terms,IF(B5="",Market,B5),{pricing}'
    page.tell(8, "Новая ставка / The new rate", f"BOND_RESET({arguments})", look.RATE, "answer")
    overflow = _add_market(workbook, issue, on_curve=on_curve)
    page.status("A3:C3", [overflow, figure_check("B8", "RESET", arguments)])
    if "forecast" not in issue.values:
        terms.formula(f"B{terms.forecast_row}", f'IFERROR({page.ref("B8")},"")', form=look.RATE)

    first, last = 11, 10 + _POINTS
    page.put("A10", "Если R равно / If R is", "head")
    for step in range(_POINTS):
        page.put(f"A{first + step}", (4 + step) / 100, "plain", look.YIELD, align="center")
    page.array(
        f"B{first}",
        [Column("Ставка / Rate", look.YIELD)],
        f"BOND_RESET(Terms,A{first}:A{last},{pricing})",
        _POINTS,
    )
    # The cap's line needs cells of its own; the chart lies over them.
    cap = terms.lookup("cap")
    for row in range(first, last + 1):
        page.formula(
            f"C{row}", f"IF(ISNUMBER({cap}),{cap},NA())", "note", look.YIELD, align="center"
        )
    chart = workbook.book.add_chart({"type": "line"})
    for name, letter, line in (
        ("Предельная ставка / Cap", "C", {"color": look.RED, "width": 1.25, "dash_type": "dash"}),
        ("Новая ставка / New rate", "B", {"color": look.NAVY, "width": 2.25}),
    ):
        cells = (f"={page.ref(f'{column}{first}:{column}{last}')}" for column in ("A", letter))
        chart.add_series(
            {"name": name, "line": line, **dict(zip(("categories", "values"), cells, strict=True))}
        )
    chart.set_title(
        {
            "name": "Новая ставка в зависимости от R / The new rate against R",
            "name_font": {"size": 11, "color": look.NAVY},
        }
    )
    chart.set_x_axis(axis("0%", "R", major_gridlines={"visible": False}))
    chart.set_y_axis(axis("0%", "% годовых / a year"))
    chart.set_legend({"position": "bottom", "font": {"size": 9}})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_size({"width": 645, "height": 425})
    page.sheet.insert_chart("C5", chart, {"x_offset": 14, "y_offset": 2})

    page.section(27, "Расчёт / The working")
    # Room for a line on every OFZ that trades, twice over.
    page.working("A29", '"RESET"', arguments, 160)
