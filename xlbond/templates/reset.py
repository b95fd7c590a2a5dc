"""The reset of a subordinated bond, and the market data behind it."""

from collections.abc import Iterator
from datetime import date

from xlbond.calc.capital.ofz import WINDOW
from xlbond.calc.capital.reset import LATEST, Reset
from xlbond.calc.indices.series import KEY_RATE
from xlbond.calc.status import ASSUMED
from xlbond.locale import Plain, say, say_as
from xlbond.reading.values import value_types
from xlbond.templates import cautions, rules, styles
from xlbond.templates.formulas import Check
from xlbond.templates.issue import ForSummary, Issue
from xlbond.templates.page import DATE_CAPTION, Column, Constant, Page, working_page
from xlbond.templates.reset_path import add_reset_path
from xlbond.templates.schedule import axis, set_title
from xlbond.templates.terms import TermsPage
from xlbond.templates.workbook import Workbook

NO_NEW_RATE = say("The new rate is not known yet. Type R and R0 on the Reset sheet.")
_NEW_RATE = say("The new rate")
_ON_CURVE = (
    say("R: the zero-coupon yield curve at 5 years, for the new rate"),
    say("R0: the same on the day before the first coupon's rate was set"),
)
_ON_OFZ = (
    say("R: the yield of the main OFZ on the day that the new rate is set"),
    say("R0: the same on the day that the first coupon's rate was set"),
)
_ONLY_A_TRIAL = say(
    "The Reset sheet's rate is only a trial: the other sheets take the one that the terms or the "
    "stored curve give."
)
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
_DAY = Column(DATE_CAPTION, styles.DATE, rules.dates(say("A trading day.")))
_YIELD = Column(
    say_as("column", "Yield"),
    styles.GENERAL,
    rules.numbers(say("The yield, in per cent a year."), 0, 100),
)
_TERM = Column(
    say_as("column", "Term"), styles.GENERAL, rules.numbers(say("Years; the reset needs 5."))
)
_SECID = Column(
    say_as("column", "SECID"),
    styles.TEXT,
    rules.hinted(say("The exchange's code, such as SU26238RMFS4.")),
)
_TURNOVER = Column(
    say_as("column", "Turnover"), styles.WHOLE, rules.numbers(say("The day's turnover in roubles."))
)
_MATURITY = Column(
    say_as("column", "Maturity"), styles.DATE, rules.dates(say("The OFZ's maturity date."))
)


def _example_rows(reset: Reset, *, on_curve: bool) -> Iterator[tuple[Constant, ...]]:
    """Yields made-up market data for the days that the reset reads."""
    if on_curve:
        for tenor in (3, 5, 7):
            yield date.fromordinal(reset.data_day), tenor, 10.5 + tenor / 10
        return
    calendar, setting = reset.market.calendar, reset.setting_day
    for day in calendar.between(calendar.shift(setting, -WINDOW), setting):
        for code, years, millions, percent in _OFZ:
            maturity = date.fromordinal(setting + round(years * 365))
            yield date.fromordinal(day), Plain(code), millions * 10**6, percent, maturity


def _next_period(issue: Issue) -> int | None:
    """Returns the first period of the next reset, or of the last if none is ahead."""
    if not issue.bond:
        return None
    periods, day = issue.bond.terms.reset_periods(issue.period_count), issue.as_of.toordinal()
    ahead = (period for period in periods if issue.bond.dates[period - 1] > day)
    return next(ahead, max(periods, default=None))


def _add_market(workbook: Workbook, issue: Issue, *, on_curve: bool) -> Page:
    help = say("Replace the table, with its captions, by the curve or by OFZ trading.")
    page = Page(workbook, say("Market"), say("Market data"), help, (14,) * 6)
    rows: list[tuple[Constant, ...]] = []
    if issue.is_example and issue.bond:
        page.put("A3", say("The orange rows are made up, as an illustration."), "note")
        bond = issue.bond
        for period in bond.terms.reset_periods(bond.period_count):
            reset = Reset(bond.terms, bond.dates, bond.market, period)
            rows += _example_rows(reset, on_curve=on_curve)
    columns = [_DAY, _TERM, _YIELD] if on_curve else [_DAY, _SECID, _TURNOVER, _YIELD, _MATURITY]
    page.inputs("A5", columns, rows, len(rows) + 20, "example")
    page.define("Market", _MARKET)
    page.freeze(4)
    return page


def _ask_benchmarks(page: Page, issue: Issue, *, on_curve: bool) -> None:
    """The captions use the words of the issue documents."""
    at_reset, at_pricing = _ON_CURVE if on_curve else _ON_OFZ
    hint = say(
        "A rate, or the words “{key_rate}”, perhaps with its value. If blank, R comes from the "
        "terms, the Market sheet or the stored curve.",
        key_rate=value_types.INDEX.show(KEY_RATE),
    )
    page.ask(5, at_reset, None, styles.RATE, rules.hinted(hint))
    hint = say(
        "If blank, R0 comes from the terms or, failing that, from the market on the day that the "
        "first rate was set. It is not needed if the terms give the spread of the reset."
    )
    example, style = None, "input"
    if issue.is_example and not issue.values.keys() & {"pricing_benchmark", "reset_spread"}:
        example, style = (0.0962 if on_curve else 0.055), "example"
    page.ask(6, at_pricing, example, styles.RATE, rules.percents(hint), style)
    hint = say("Any period whose rate the reset sets. If blank, the first reset is shown.")
    period = _next_period(issue) if "reset_every" in issue.values else None
    page.ask(
        7, say("The reset for period"), period, styles.WHOLE, rules.numbers(hint, 2, kind="integer")
    )


def _add_status(
    page: Page, market: Page, working: str, arguments: str, of_path: list[Check]
) -> list[Check]:
    """Returns the cautions. A rate that is not known is an error only once something is given."""
    f, has_none = page.f, f"NOT(ISNUMBER({page.ref('B8')}))"
    page.formula("E5", f'IF({has_none},{f.cause("RESET", arguments)},"")', "plain")
    page.formula("E4", cautions.row_of_assumption(f, working, is_in_cells=True), "plain")
    assumed = cautions.with_cause(f, _NEW_RATE, f.text(ASSUMED), cautions.cause_in(working, "E4"))
    page.formula("E6", "IFERROR(ABS(BOND_RESET(Terms,,,,B7)-B8)>0.000000001,FALSE)", "plain")
    said = [
        f.warning(has_none, NO_NEW_RATE),
        f.warning("E6", _ONLY_A_TRIAL),
        Check("E4>0", assumed),
    ]
    in_doubt = [cautions.add_first(page, said), *of_path]
    is_given = 'OR(A4=1,B5<>"")'
    page.examples += market.examples
    checks = [market.overflow(_MARKET), Check(f"AND({has_none},{is_given})", "E5")]
    page.status("A3:C3", checks, in_doubt)
    page.shade("B8", "LEN($E$3)>0", **styles.CAUTION)
    return in_doubt


def add_reset(terms: TermsPage, issue: Issue) -> ForSummary:
    workbook = terms.workbook
    on_curve = issue.values.get("reset_formula") != "ofz_yield"
    page = Page(workbook, say("Reset"), say("The reset"), workbook.legend, styles.WORKING_WIDTHS)
    page.freeze(3)
    _ask_benchmarks(page, issue, on_curve=on_curve)
    # Two unseen cells keep the array formulas short: whether R and R0 come from the Market sheet.
    has_market = "COUNTA(Market)>COUNTA(INDEX(Market,1,0))"
    for cell, own, label in (("A4", "B5", "reset_benchmark"), ("B4", "B6", "pricing_benchmark")):
        in_terms = f'IFERROR({terms.lookup(label)}<>"",FALSE)'
        page.formula(cell, f'IF(AND({own}="",NOT({in_terms}),{has_market}),1,0)', "plain", ";;;")
    typed, typed_r0, for_r, for_r0 = map(page.ref, ("B5", "B6", "A4", "B4"))
    benchmark = f'IF({for_r}=1,Market,IF({typed}="","{LATEST}",{typed}))'
    pricing = f"IF({for_r0}=1,Market,{typed_r0})"
    arguments = f"Terms,{benchmark},{pricing},,{page.ref('B7')}"
    page.tell(8, _NEW_RATE, f'IFERROR(BOND_RESET({arguments}),"?")', styles.RATE, "answer")
    is_capped = f"IFERROR(ABS(B8-{terms.lookup('cap')})<0.000000001,FALSE)"
    captions = map(page.f.text, (say("The new rate, held at the cap"), _NEW_RATE))
    page.formula("A8", f"IF({is_capped},{','.join(captions)})", "plain", bold=True)
    market = _add_market(workbook, issue, on_curve=on_curve)
    has_own_path = "forecast" in issue.values
    of_path = [] if has_own_path else [add_reset_path(terms, issue, benchmark, pricing)]
    help = say("How the new rate on the Reset sheet was reached.")
    working = working_page(workbook, say("Reset working"), help)
    working.waits_while = f"NOT(ISNUMBER({page.ref('B8')}))"
    # Room for a line on every OFZ that trades, twice over.
    working.working("A4", page.f.explain("RESET", arguments), 160)
    in_doubt = _add_status(page, market, working.ref("A4:C164"), arguments, of_path)
    _add_chart(page, terms, pricing, has_cap=isinstance(issue.values.get("cap"), int))
    return ForSummary(cautions=in_doubt, examples=page.examples)


def _add_chart(page: Page, terms: TermsPage, pricing: str, *, has_cap: bool) -> None:
    workbook = page.workbook
    first, last = 11, 10 + _POINTS
    page.put("A10", say("If R is"), "head")
    for step in range(_POINTS):
        page.put(f"A{first + step}", (4 + step) / 100, "plain", styles.YIELD, align="center")
    new_rates = f'IFERROR(BOND_RESET(Terms,A{first}:A{last},{pricing},,B7),"")'
    page.array(f"B{first}", Column(say("Rate"), styles.YIELD), new_rates, _POINTS)
    # The cap's line needs cells of its own; the chart lies over them.
    cap = terms.lookup("cap")
    for row in range(first, last + 1):
        page.formula(
            f"C{row}", f'IF(ISNUMBER({cap}),{cap},"")', "note", styles.YIELD, align="center"
        )
    chart = workbook.book.add_chart({"type": "line"})
    lines = (
        (say("Cap"), "C", {"color": styles.RED, "width": 1.25, "dash_type": "dash"}),
        (say("New rate"), "B", {"color": styles.NAVY, "width": 2.25}),
    )
    for name, letter, line in lines if has_cap else lines[1:]:
        cells = f"{letter}{first}:{letter}{last}"
        page.add_series(chart, workbook.words(name), f"A{first}:A{last}", cells, line=line)
    set_title(workbook, chart, say("The new rate against R"))
    chart.set_x_axis(axis("0%", "R", interval_unit=2, major_gridlines={"visible": False}))
    chart.set_y_axis(axis("0%", workbook.words(say("% a year"))))
    chart.set_legend({"position": "bottom", "font": {"size": styles.TYPE_SIZE}})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    chart.set_size({"width": 645, "height": 400})
    page.sheet.insert_chart("C7", chart, {"x_offset": 14, "y_offset": 2})
