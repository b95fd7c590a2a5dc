"""A one-page workbook that rebuilds a coupon or an НКД in formulas that any spreadsheet has."""

from xlbond.calc import doubts
from xlbond.calc.bond import Bond
from xlbond.calc.capital.cancelled import Cancelled
from xlbond.calc.capital.frozen import Frozen
from xlbond.calc.coupons.no_accrual import NoAccrual
from xlbond.calc.coupons.pro_rata import ProRata
from xlbond.calc.coupons.rule import Rule
from xlbond.calc.errors import invalid
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.status import weakest_first
from xlbond.calc.units import Kopecks, show_day, show_money
from xlbond.functions.arguments import describe, is_day
from xlbond.functions.checking import Comparison
from xlbond.locale import NOTHING, Message, Plain, Text, listed, say
from xlbond.templates import styles
from xlbond.templates.proof.rules import BUILDERS, Span
from xlbond.templates.proof.sheet import Sheet, half_up
from xlbond.templates.workbook import Workbook

_INFERRED = say(
    "The floating rule is inferred from the exchange's data, not read from the issue document."
)


def _interest(sheet: Sheet, rule: Rule, span: Span) -> str:
    if isinstance(rule, Frozen) and rule.rule:
        return _interest(sheet, rule.rule, span)
    if isinstance(rule, Cancelled):
        if accruing := rule.in_force(span.end):
            return _interest(sheet, accruing, span)
        raise invalid(say("the coupon is cancelled, so there is nothing to prove"))
    if isinstance(rule, ProRata):
        due = sheet.given_day(say("End of the period"), rule.period_end)
        whole = _interest(sheet, rule.coupon, span._replace(end=rule.period_end, end_cell=due))
        part = half_up(f"{whole}*({span.days})", f"({due}-{span.start_cell})")
        remark = say("the rounded coupon × days so far / days in the period")
        return sheet.counted(say("Accrued, in kopecks"), part, remark)
    if isinstance(rule, NoAccrual | Frozen):
        raise invalid(
            say("the figure is 0 by `accrual` or `frozen_coupon`, so there is nothing to prove")
        )
    return BUILDERS[type(rule)](sheet, rule, span)


def build(bond: Bond, at: int, language: str, against: Comparison | None = None) -> bytes:
    """Returns the proof of a coupon if `at` is a period's number, or of the НКД if it is a day."""
    if is_day(at):
        figure, title = bond.accrued(at), say("Accrued interest on {day}", day=show_day(at))
        if at in bond.dates:
            cause = say(
                "nothing is accrued on {day}; for its coupon, give the period's number",
                day=show_day(at),
            )
            raise invalid(cause)
        period = bond.period(bond.number_on(at))
        rule, end = period.accrual_rule, at
        found = doubts.of_accrued(bond, at)
    else:
        figure, title = bond.coupon(at), say("Coupon {number}", number=at)
        period = bond.period(at)
        rule, end = period.coupon_rule, period.end
        found = doubts.of_coupon(bond, period)
    if rule.projected(period.start, end):
        raise invalid(say("the figure rests on a forecast, and only a known one can be proved"))
    nominal = 100  # one rouble, for a rule whose figure does not depend on the nominal
    if rule.needs_nominal:
        nominal = bond.nominals.on(at) if is_day(at) else period.nominal
    if not nominal or nominal % 1:
        raise invalid(say("the nominal is 0 or splits a cent, so the figure cannot be proved"))
    terms, workbook = bond.terms, Workbook(title, language)
    names: tuple[Text, ...] = describe(bond), Plain(terms.isin), Plain(terms.registration)
    help = say(
        "{bond}. Yellow cells are terms and rates; all the rest is ordinary formulas.",
        bond=listed(dict.fromkeys(filter(None, names))),
    )
    sheet = Sheet(workbook, title, help)
    if against:
        _add_comparison(sheet, against)
    sheet.section(say("Terms"))
    if terms.index and terms.is_rule_inferred:
        sheet.paragraph(_INFERRED, "TRUE")
    is_indexed = terms.indexation or terms.nominal_on
    remark = say("indexed, as of {day}", day=show_day(end)) if is_indexed else NOTHING
    cell = "1"
    if rule.needs_nominal:
        cell = sheet.given(say("Nominal"), nominal / 100, styles.MONEY, remark)
    start = say("Start of period {number}", number=period.number)
    first = sheet.given_day(start, period.start, say("Interest runs from the next day."))
    last = sheet.given_day(say("Interest through"), end, Plain(terms.day_count))
    span = Span(nominal, period.start, end, cell, first, last)
    cautions = [
        say("The arithmetic is proved, but the status is {status}: {why}", status=status, why=why)
        for status, why in weakest_first(found)
    ]
    if against and against.difference:
        cautions.append(say("The other party's figure, as sent, is not ours"))
    _add_result(sheet, span, _interest(sheet, rule, span), figure, terms.currency, cautions)
    return workbook.calculated()


def _add_comparison(sheet: Sheet, against: Comparison) -> None:
    """Shows the other party's figure beside the result, with the cause of any difference."""
    sheet.section(say("The two figures"))
    ours = "Result"
    if against.holding > 1:
        ours += "*" + sheet.given(say("Bonds"), against.holding, styles.WHOLE)
    ours = sheet.worked(say("Our figure"), ours, styles.MONEY)
    unit = say("RUB") if against.is_in_other_currency else NOTHING
    form = "#,##0.00####"  # theirs may not be rounded
    theirs = sheet.given(say("The other party's figure"), float(against.announced), form, unit)
    if not against.is_in_other_currency:
        sheet.worked(say("Difference"), f"ROUND({theirs}-{ours},6)", form)
    # The verdict is of the figures as sent, so it goes once either of them is changed.
    as_sent = (
        f"AND(ROUND(Result*100,0)={against.ours},"
        f"ROUND({ours}*100,0)={against.ours * against.holding},"
        f"{theirs}={float(against.announced)!r})"
    )
    sheet.paragraph(listed(against.verdict, " "), as_sent)


def _add_result(
    sheet: Sheet, span: Span, kopecks: str, figure: Kopecks, currency: str, cautions: list[Message]
) -> None:
    """Shows the cell `kopecks` as the result, and warns if it is no longer the `figure` sent."""
    page = sheet.page
    unit = say("RUB") if currency == ROUBLE else Plain(currency)
    page.put("A5", say("Per bond, {unit}", unit=unit), bold=True, font_size=12)
    # The table has one row for each day, so other dates would not add days to it.
    is_moved = f"{span.days}<>{span.end - span.start}" if sheet.has_table else "FALSE"
    page.formula("D5:E5", f"IF({is_moved},NA(),{kopecks}/100)", "answer", styles.MONEY)
    page.sheet.set_row(4, 26)
    page.define("Result", "D5")
    moved = say("A date was moved, or a rate has too many decimals; restore it")
    changed = say("Changed: as sent, the result was {sent}", sent=show_money(figure))
    checks = [
        page.f.warning("ISERROR(D5)", moved),
        page.f.warning(f"ROUND(D5*100,0)<>{figure}", changed),
    ]
    amber = [page.f.warning("TRUE", Plain(page.workbook.words(each))) for each in cautions[:1]]
    page.status(f"A3:{sheet.last}3", checks, amber)
    page.print_on_one_page()
    page.freeze(5)
