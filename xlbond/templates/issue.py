"""What every issue template has: the summary, the terms, the schedule and the chart."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from itertools import chain
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.doubts import FRESH_DAYS
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import CPI, RATE_INDICES, RUONIA
from xlbond.calc.status import ASSUMED, PROJECTED
from xlbond.functions.valuation import HORIZONS
from xlbond.locale import Message, Plain, say, say_as
from xlbond.reading.terms.entries import Values
from xlbond.templates import cautions, evidence, rules, styles
from xlbond.templates.faults import request_for_terms
from xlbond.templates.formulas import CAUTION, Check, is_blank
from xlbond.templates.page import Constant, Page
from xlbond.templates.rates import OFFERED_CURRENCIES, add_rates
from xlbond.templates.risk import add_risk
from xlbond.templates.schedule import ROUBLES, SchedulePage, coupon_chart
from xlbond.templates.terms import TermsPage
from xlbond.templates.workbook import Workbook

PERIODS = 120
# A required term, with those that may stand in for it.
_STAND_INS = {
    "periods": ("maturity", "coupon_date"),
    "period_days": ("period_months", "coupon_date"),
    "rate": ("coupon", "index"),
}
# What the exchange's bond has settled: its dates, and the arithmetic of its coupons.
_DATES = ("periods", "period_days", "first_period_days", "period_months", "maturity")
_SETTLED = (*_DATES, "accrual", "daily_rounding", "basis", "floor", "cap")
HORIZON = rules.choices(
    say("To maturity, an offer, a call or the nearest of them. A date works too."), HORIZONS.choices
)


class Issue(NamedTuple):
    """What a template is filled with."""

    values: Values
    bond: Bond | None  # None while some terms are missing
    as_of: date
    price: Constant = None
    rates: Sequence[Sequence[Constant]] = ()
    is_example: bool = False  # nothing is made up for any other
    why_that_day: Message | None = None  # if `as_of` is not today
    is_price_made_up: bool = False

    @property
    def rate_index(self) -> str | None:
        """Returns the floater's index, if it is one that the Rates sheet takes."""
        return self.values["index"] if self.values.get("index") in RATE_INDICES else None

    @property
    def series(self) -> list[str]:
        """Returns the series that the Rates sheet takes. A blank currency may be any usual one."""
        names = [self.rate_index]
        if self.is_foreign:
            names += [self.values["currency"]] if self.bond else OFFERED_CURRENCIES
        return list(filter(None, (*names, CPI if self.is_real else None)))

    @property
    def is_foreign(self) -> bool:
        return bool(self.values.get("currency", ROUBLE) != ROUBLE)

    @property
    def is_real(self) -> bool:
        """Tells whether the bond is an OFZ-IN, whose yield is real."""
        return "indexation" in self.values

    @property
    def knows_nominals(self) -> bool:
        return not self.values.keys() & {"indexation", "nominal_on", "repayments_known_to"}

    @property
    def has_yield(self) -> bool:
        return self.is_real or self.knows_nominals

    @property
    def period_count(self) -> int:
        return self.bond.period_count if self.bond else 0


class ForSummary(NamedTuple):
    """What a further sheet has to say on the first one's status line."""

    warnings: Sequence[Check] = ()
    cautions: Sequence[Check] = ()
    examples: Sequence[str] = ()  # those of its examples that reach the schedule


class Layout(NamedTuple):
    own_required: str  # the labels that this kind cannot do without, and others can
    offered: Mapping[str, int]  # the rows of the term sheet, by label
    given: str = ""  # the terms that make a bond one of this kind
    sheets: Sequence[Callable[[TermsPage, Issue], ForSummary]] = ()  # each adds one

    @property
    def required(self) -> list[str]:
        return f"nominal start periods period_days {self.own_required}".split()


def build(title: Message, layout: Layout, issue: Issue, language: str) -> bytes:
    workbook = Workbook(title, language, is_example=issue.is_example)
    rates, known = (",Rates", ",KnownRates") if issue.series else ("", "")
    summary, terms = _add_first_sheets(workbook, title, layout, issue)
    schedule = SchedulePage(workbook, rates, max(PERIODS, issue.period_count))
    further = [add_sheet(terms, issue) for add_sheet in layout.sheets]
    schedule.examples += chain.from_iterable(sheet.examples for sheet in further)
    caution = _add_caution(summary, schedule, rates, known)
    valuation = _add_valuation(summary, issue, rates, known)
    if issue.has_yield:
        on_curve = not (issue.is_foreign or issue.is_real)  # the curve is of rouble yields
        add_risk(summary, rates, caution, is_floater="index" in issue.values, on_curve=on_curve)
    if issue.series:
        add_rates(workbook, issue.series, issue.rates)
    _add_chart(summary, schedule, issue)
    checks = [*terms.checks, *_add_accrued(summary, issue, known)]
    checks += _add_next_payment(summary, schedule)
    checks += [_with_no_yield(summary, caution, valuation), valuation]
    checks += chain.from_iterable(sheet.warnings for sheet in further)
    summary.status("A3:C3", checks, [caution, *(c for sheet in further for c in sheet.cautions)])
    _add_age(summary)
    _add_working(summary, _add_dates(summary, issue), issue, known)
    return workbook.calculated()


def _add_first_sheets(
    workbook: Workbook, title: Message, layout: Layout, issue: Issue
) -> tuple[Page, TermsPage]:
    """Adds the summary and the terms. While some are missing, every other sheet waits for them."""
    request = None if issue.bond else request_for_terms(workbook)
    workbook.request_for_terms = request
    summary = Page(workbook, say("Summary"), title, workbook.legend, (41, 25, 86))
    summary.freeze(3)
    workbook.request_for_terms = None
    values = evidence.thinned(issue.values, issue.bond)
    terms = TermsPage(workbook, values, _offered(layout, issue), _required(layout, issue))
    workbook.request_for_terms = request
    if request:
        terms.sheet.activate()
        terms.sheet.set_selection("B5")
    name, isin = (f'IFERROR({terms.lookup(label)}&"","")' for label in ("name", "isin"))
    summary.formula("A1", f'IF({name}="",{summary.f.text(title)},{name})', "title")
    summary.formula("A4", f'IF({isin}="","","ISIN "&{isin})', "plain", bold=True)
    return summary, terms


def _required(layout: Layout, issue: Issue) -> list[list[str]]:
    """Returns each required term with its stand-ins. One that the bond has comes first."""
    groups: dict[str, list[str]] = {}
    for label in layout.required:
        labels = [label, *_STAND_INS.get(label, ())]
        if issue.values.get("maturity") == "none":
            labels = [each for each in labels if each != "maturity"]
        if issue.bond:
            labels.sort(key=lambda each: each not in issue.values)
        if labels[0] in issue.values or not issue.bond:
            groups[labels[0]] = labels
    return list(groups.values())


def _offered(layout: Layout, issue: Issue) -> Mapping[str, int]:
    """Returns the rows to offer. The exchange's bond gets few, for what may be announced later."""
    offered = dict(layout.offered)
    if "imported" in issue.values:
        offered = {label: min(rows, 2) for label, rows in offered.items() if label not in _SETTLED}
    if issue.bond and issue.bond.terms.is_rule_inferred:
        offered["rule_source"] = 1  # which a sheet of an earlier version lacks
    return offered


def _add_chart(page: Page, schedule: SchedulePage, issue: Issue) -> None:
    unit = Plain(issue.values["currency"] or "") if issue.is_foreign else ROUBLES
    has_index = bool(issue.rate_index)
    chart = coupon_chart(schedule, unit, has_index=has_index, has_line=issue.knows_nominals)
    chart.set_size({"width": 585, "height": 335})
    page.sheet.insert_chart("C6", chart, {"x_offset": 14, "y_offset": 6})


def _add_dates(page: Page, issue: Issue) -> int:
    """Returns the row at which the next section may start."""
    page.section(24, say("The issue's dates"), columns=2)
    facts = [(say("The next new rate runs from"), "next_reset"), (say("Next call"), "next_call")]
    facts *= bool(issue.values.keys() & {"reset_period", "call_period", "call"})
    facts += [(say("Next offer"), "next_offer")] * ("reset_period" not in issue.values)
    for row, (caption, fact) in enumerate(facts, 25):
        page.tell(row, caption, f'BOND_INFO(Terms,"{fact}",AsOf)', f'{styles.DATE};;;"—"')
    maturity = page.f.call("INFO", "Terms", '"maturity"')
    page.tell(25 + len(facts), say_as("column", "Maturity"), maturity, styles.DATE)
    return 27 + len(facts)


def _add_working(page: Page, top: int, issue: Issue, known: str) -> None:
    page.section(top, say("The working behind the accrued interest"))
    is_long = issue.rate_index == RUONIA and issue.values.get("fixing", "daily") == "daily"
    page.working(f"A{top + 1}", page.f.explain("NKD", f"Terms,AsOf{known}"), 280 if is_long else 50)


def _add_caution(page: Page, schedule: SchedulePage, rates: str, known: str) -> Check:
    """Returns the caution on the first headline figure that is assumed or in default.

    Its steps stand in a hidden column. A default shows in the status of the НКД, so the other
    figures are asked only for their assumptions.
    """
    f, assumed = page.f, page.f.text(ASSUMED)

    def on_day(fact: str, day: str) -> str:
        given = "Terms", f'"{fact}"', day, *known.split(",")[1:]
        return f'IFERROR({f.call("INFO", *given)},"")'

    coupon = f.explain("COUPON", f"Projection,B10{rates}")
    of_yield = f.explain("YIELD", f"Projection,AsOf,B17,B18{rates}")
    page.formula("E6", on_day("status", "AsOf"), "plain")
    page.formula("E12", cautions.row_of_assumption(f, coupon), "plain")
    page.formula("E19", f"IF(ISNUMBER(B19),{cautions.row_of_assumption(f, of_yield)},0)", "plain")
    principal = on_day("status_cause", f"INDEX({schedule.column('C')},B10)")
    figures = [
        (cautions.is_doubtful(f, "E6"), say("Accrued"), "E6", on_day("status_cause", "AsOf")),
        ("E12>0", say("Next payment"), assumed, cautions.cause_in(coupon, "E12")),
        (cautions.is_doubtful(f, "B14"), say("Next payment"), assumed, principal),
        ("E19>0", say("Yield"), assumed, cautions.cause_in(of_yield, "E19")),
    ]
    said = [Check(when, cautions.with_cause(f, name, *why)) for when, name, *why in figures]
    page.shade("A6:B6", cautions.is_doubtful(f, "$E$6"), **styles.CAUTION)
    page.shade("B12:B14", cautions.is_doubtful(f, "$B$14"), **styles.CAUTION)
    page.shade("B19:B20", "$E$19>0", **styles.CAUTION)
    return cautions.add_first(page, said)


def _with_no_yield(page: Page, caution: Check, of_yield: Check) -> Check:
    """Returns both messages in one, so that a yield that is not known yet hides no default."""
    gap = f'IF(RIGHT({caution.message},1)="."," ",". ")'
    both = f"{page.f.text(CAUTION)}&{caution.message}&{gap}&{of_yield.message}"
    return Check(f"AND({caution.condition},ISNA(B19))", both)


def _add_age(page: Page) -> None:
    page.formula("E5", 'IFERROR(BOND_INFO(Terms,"age",AsOf)+0,0)', "plain")
    before = page.f.text(say("Age of the exchange's terms on this date, in days: "))
    after = page.f.text(
        say(
            ". A default or a prepayment may have come since: press Update rates, and make this "
            "workbook anew."
        )
    )
    text = f'IF(E5>{FRESH_DAYS},{before}&E5&{after},"")'
    page.formula("A23:C23", text, "assumption")


def ask_as_of(page: Page, day: date | None, *known: str) -> None:
    """Defines `AsOf` as typed, and `OnDay` as a number. `known` are the bonds and rates."""
    hint = say("The date for which accrued interest is wanted.")
    page.ask(5, say("As of"), day, styles.DATE, rules.hinted(hint))
    page.define("AsOf", "B5")
    page.formula("B4", "BOND_DAY(AsOf)", "plain", ";;;")
    page.define("OnDay", "B4")
    page.formula("C4", f'IFERROR({page.f.call("KNOWN", *known)},"")', "note", indent=1)


def _add_accrued(page: Page, issue: Issue, rates: str) -> list[Check]:
    ask_as_of(page, issue.as_of, *f"Terms{rates}".split(","))
    page.tell(6, say("Accrued per bond"), f"BOND_NKD(Terms,AsOf{rates})", styles.MONEY, "answer")
    caption = page.f.text(say("Accrued per bond"))
    page.formula("A6", f'{caption}&IF(LEN(E6)=0,""," — "&E6)', "plain", bold=True)
    page.tell(7, say("Nominal outstanding"), f"BOND_NOMINAL(Terms,AsOf{rates})", styles.MONEY)
    page.define("Accrued", "B6")
    if issue.why_that_day:
        is_unchanged = "AsOf=DATE({},{},{})".format(*issue.as_of.timetuple())
        note = page.f.remark(is_unchanged, issue.why_that_day)
        page.formula("C5", note, "assumption", indent=1, text_wrap=True)
        page.sheet.set_row(4, 28)
    of_accrued = page.f.accrued_check("Accrued", f"Terms,AsOf{rates}")
    return [of_accrued, _add_roubles(page, rates)] if issue.is_foreign else [of_accrued]


def _add_roubles(page: Page, rates: str) -> Check:
    rate = f"BOND_FX(Terms,AsOf{rates})"
    caption = page.f.text(say("Accrued in roubles, at the day's rate of "))
    page.formula("A8", f'{caption}&IFERROR({rate},"?")', "plain")
    page.formula("B8", f"ROUND(Accrued*{rate},2)", form=styles.MONEY)
    return page.f.figure_check("B8", "FX", f"Terms,AsOf{rates}")


def _add_next_payment(page: Page, schedule: SchedulePage) -> list[Check]:
    day, coupon, principal, status = (f"INDEX({schedule.column(x)},B10)" for x in "EIJK")
    page.section(9, say("Next payment"), columns=2)
    earlier = f'COUNTIF({schedule.column("E")},"<"&OnDay)'
    period = f"IF(ISNUMBER(OnDay),INDEX({schedule.column('A')},{earlier}+1),NA())"
    page.tell(10, say("Period"), period, styles.WHOLE)
    page.tell(11, say("Pay date"), day, styles.DATE, "answer")
    page.tell(12, say("Coupon"), f'IF({is_blank(coupon)},"?",{coupon})', styles.MONEY, "answer")
    page.tell(13, say("Principal"), f'IF({is_blank(principal)},"?",{principal})', styles.MONEY)
    page.put("A14", say("The coupon is"))
    page.formula("B14", status, text_wrap=True)
    page.shade("B12:B14", page.f.starts("$B$14", PROJECTED), **styles.ASSUMED)
    return [Check(f"ISERROR({schedule.ref('A5')})", schedule.ref("A3"))]


def _add_valuation(page: Page, issue: Issue, rates: str, known: str) -> Check:
    page.section(16, say("Price and yield"), columns=2)
    price = rules.hinted(
        say("The clean price: 99.37 or 99.37% per 100 of the nominal, or 993.70 RUB per bond.")
    )
    style = "example" if issue.is_price_made_up else "input"
    page.ask(17, say("Price per 100"), issue.price, styles.TEXT, price, style)
    page.ask(18, say("The yield runs to"), _horizon(issue), styles.DATE, HORIZON)
    arguments = f"Projection,AsOf,B17,B18{rates}"
    name = say("Real yield, over inflation") if issue.is_real else say("Effective yield")
    cost = f"BOND_SETTLEMENT(Terms,AsOf,B17,1{known})"
    rows = (
        (name, f"BOND_YIELD({arguments})", styles.YIELD),
        (say("Duration, days"), f"BOND_DURATION({arguments})", styles.WHOLE),
    )
    for row, (caption, call, form) in enumerate(rows, 19):
        page.tell(row, caption, f'IF(B17="","",{call})' if issue.has_yield else '""', form)
    page.tell(21, say("Cost per bond"), f'IF(B17="","",{cost})', styles.MONEY)
    if not issue.has_yield:
        page.put("A22", say("No yield: later nominals are not known"), "note")
        return page.f.figure_check("B21", "SETTLEMENT", f"Terms,AsOf,B17,1{rates}")
    is_projected = f'ISNUMBER(MATCH("projected",INDEX(BOND_EXPLAIN("YIELD",{arguments}),0,2),0))'
    remark = say("The yield rests on the forecast")
    if "reset_period" in issue.values:
        remark = say("The yield rests on the Reset sheet's rate")
    page.formula("A22", page.f.remark(is_projected, remark), "assumption")
    return page.f.figure_check("B19", "YIELD", arguments)


def _horizon(issue: Issue) -> Constant:
    """Returns the horizon of the yield: an offer ahead, since later coupons are seldom set."""
    if not issue.bond:
        return HORIZONS.show("nearest")
    if issue.bond.is_perpetual:
        is_callable = issue.values.keys() & {"call_period", "call"}
        return HORIZONS.show("call" if is_callable else "nearest")
    if "reset_period" in issue.values and not issue.is_example:  # its later rates are not set
        return HORIZONS.show("nearest")
    is_ahead = any(day > issue.as_of.toordinal() for day, _ in issue.values.get("offer", ()))
    return HORIZONS.show("offer" if is_ahead else "maturity")
