"""Each coupon rule in native formulas. A builder gives the cell of its interest in kopecks."""

from collections.abc import Callable, Sequence
from datetime import date
from itertools import pairwise
from math import lcm
from typing import Any, NamedTuple

from xlbond.calc.coupons.after_reset import AfterReset
from xlbond.calc.coupons.announced import Announced
from xlbond.calc.coupons.averaged import Averaged
from xlbond.calc.coupons.compounded import Compounded
from xlbond.calc.coupons.daily import Daily
from xlbond.calc.coupons.fixed import Fixed
from xlbond.calc.coupons.floating import Floating
from xlbond.calc.coupons.in_advance import InAdvance
from xlbond.calc.dates.day_counts import ActualIcma, DayCount, Thirty360, ThirtyE360
from xlbond.calc.indices.series import INDEX_NAMES
from xlbond.calc.units import ONE, Day, Kopecks, Rate, show_day, show_span
from xlbond.locale import say, say_as
from xlbond.templates import styles
from xlbond.templates.proof.sheet import Sheet, half_up, scale_for, share

_BOTH_YEARS = 365 * 366
_INCOME = "#,##0.000000"
_RATE, _UNROUNDED = say_as("column", "Rate"), say("Interest, unrounded")
_IN_KOPECKS = say("Interest, in kopecks")
_FOR_ROUNDING = say("No sum of money: a step towards exact rounding.")
_WHOLE_NUMBERS = say("Worked in whole numbers, so that half a kopeck always rounds up.")


class Span(NamedTuple):
    """What earns interest: its figures, and the cells that hold them."""

    nominal: Kopecks
    start: Day
    end: Day
    nominal_cell: str
    start_cell: str
    end_cell: str

    @property
    def days(self) -> str:
        return f"{self.end_cell}-{self.start_cell}"

    @property
    def kopecks(self) -> str:
        return f"ROUND({self.nominal_cell}*100,0)"


def _units(rate: str, scale: int) -> str:
    """Returns a formula for a rate in whole parts. One with more decimals gives an error."""
    whole = f"ROUND({rate}*{scale},0)"
    return f"IF(ABS({rate}*{scale}-{whole})>0.0001,NA(),{whole})"


def _year_of(day: str) -> str:
    return f"(DATE(YEAR({day})+1,1,1)-DATE(YEAR({day}),1,1))"


def _icma_days(sheet: Sheet, count: ActualIcma, span: Span) -> tuple[str, str]:
    """Returns formulas whose ratio is the number of usual periods in the span."""
    first, last = span.start_cell, span.end_cell
    periods = count.usual_periods(span.start)
    if len(periods) == 1:
        length = periods[0][1] - periods[0][0]
        return span.days, sheet.given(say("Days in the period"), length, styles.WHOLE)
    common, parts = lcm(*(until - since for since, until in periods)), []
    for since, until in periods:
        opens = sheet.given_day(say("A usual period would start"), since)
        closes = sheet.given_day(say("It would end"), until)
        parts.append(
            f"MAX(MIN({last},{closes})-MAX({first},{opens}),0)*{common}/({closes}-{opens})"
        )
    return "+".join(parts), str(common)


def _share_of_year(sheet: Sheet, count: DayCount, span: Span) -> tuple[str, str]:
    first, last = span.start_cell, span.end_cell
    days, year = span.days, str(count.year)
    if isinstance(count, Thirty360):
        closing = f"MIN(DAY({last}),30)"
        if not isinstance(count, ThirtyE360):
            closing = f"IF(DAY({first})>=30,{closing},DAY({last}))"
        months = f"12*(YEAR({last})-YEAR({first}))+MONTH({last})-MONTH({first})"
        days, year = f"30*({months})+{closing}-MIN(DAY({first}),30)", "360"
    elif isinstance(count, ActualIcma):
        days, length = _icma_days(sheet, count, span)
        times = sheet.given(say("Periods a year"), float(count.a_year), styles.GENERAL)
        year = f"{length}*{times}"
    elif count.year is None:
        years = range(date.fromordinal(span.start).year, date.fromordinal(span.end).year + 1)
        inside = "MAX(MIN({0},DATE({2},12,31))-MAX({1},DATE({2},1,1)-1),0)*{3}"
        weights = {y: _BOTH_YEARS // (date(y + 1, 1, 1) - date(y, 1, 1)).days for y in years}
        days = "+".join(inside.format(last, first, *pair) for pair in weights.items())
        remark = say("A day is 365 parts of 365×366 in a leap year, and 366 parts in any other.")
        weighted = sheet.counted(say("Days, weighted"), days, remark)
        return weighted, sheet.counted(say("Year, weighted"), "365*366")
    days_cell = sheet.counted(say("Days"), days)
    return days_cell, sheet.counted(say("Days in a year"), year)


def _kopecks(sheet: Sheet, span: Span, parts: str, scale: int, year: object) -> str:
    """Shows rate × days in whole parts, and returns a formula for the kopecks that they earn."""
    cell = sheet.counted(say("Rate × days, no decimal point"), parts, _FOR_ROUNDING)
    return share(span.kopecks, span.nominal, cell, scale, year)


def _at_one_rate(sheet: Sheet, span: Span, count: DayCount, rate: Rate, cell: str) -> str:
    days, year = _share_of_year(sheet, count, span)
    scale = scale_for([rate], span.nominal, *count.share(span.start, span.end))
    unrounded = f"{span.nominal_cell}*{cell}*{days}/{year}"
    sheet.worked(_UNROUNDED, unrounded, _INCOME, say("nominal × rate × days / year"))
    kopecks = _kopecks(sheet, span, f"{_units(cell, scale)}*{days}", scale, year)
    return sheet.counted(_IN_KOPECKS, kopecks, _WHOLE_NUMBERS)


def _fixed(sheet: Sheet, rule: Fixed, span: Span) -> str:
    cell = sheet.given_rate(_RATE, rule.rate, rule.source)
    sheet.section(say("Calculation"))
    return _at_one_rate(sheet, span, rule.day_count, rule.rate, cell)


def _announced(sheet: Sheet, rule: Announced, span: Span) -> str:
    amount = sheet.given(say("Announced coupon"), rule.amount / 100, styles.MONEY)
    kopecks = f"ROUND({amount}*100,0)"
    if rule.announced_on and rule.announced_on != span.nominal:
        before = sheet.given(say("Nominal when announced"), rule.announced_on / 100, styles.MONEY)
        kopecks = f"ROUND({kopecks}*{span.nominal_cell}/{before},0)"
    sheet.section(say("Calculation"))
    return sheet.counted(_IN_KOPECKS, kopecks)


def _floating_terms(sheet: Sheet, rule: Floating) -> Callable[[str], str]:
    """Shows the spread and the bounds, and returns the rate's formula for an index."""
    follows = say(
        "{index}, with a lag of {length}",
        index=INDEX_NAMES[rule.series.index],
        length=rule.lag.length,
    )
    form = f"{{}}+{sheet.given_rate(say('Spread'), rule.spread, follows)}"
    for caption, bound, limit in (
        (say("Floor"), rule.terms.floor, "MAX"),
        (say("Cap"), rule.terms.cap, "MIN"),
    ):
        if isinstance(bound, int):
            form = f"{limit}({form},{sheet.given_rate(caption, bound)})"
    return form.format


def _in_advance(sheet: Sheet, rule: InAdvance, span: Span) -> str:
    rate_of, observed = _floating_terms(sheet, rule), rule.observed(span.start)
    index = sheet.given_rate(say("Index"), rule.series.on(observed), show_day(observed))
    sheet.section(say("Calculation"))
    rate = sheet.worked(_RATE, rate_of(index), styles.RATE)
    return _at_one_rate(sheet, span, rule.day_count, rule.rate(span.start), rate)


def _sum(ranges: Sequence[str]) -> str:
    return f"SUM({','.join(ranges)})"


def _averaged(sheet: Sheet, rule: Averaged, span: Span) -> str:
    rate_of, (first, last) = _floating_terms(sheet, rule), rule.observed_days(span.start)
    sheet.section(say("Calculation"))
    days = range(first, last + 1)
    captions = say("Day"), say("Index")
    cells, ranges = sheet.table(say("The index over the window"), 12, captions, len(days))
    for (when, index), day, value in zip(cells, days, rule.series.each(days), strict=True):
        sheet.page.put(when, date.fromordinal(day), "lined", styles.DATE)
        sheet.page.put(index, value / ONE, "input", styles.RATE)
    mean = half_up(f"ROUND({_sum(ranges[1])}*10000,0)", str(len(days)))
    index = sheet.worked(
        say("Mean index, to 0.01%"), f"{mean}/10000", styles.RATE, show_span(first, last)
    )
    rate = sheet.worked(_RATE, rate_of(index), styles.RATE)
    return _at_one_rate(sheet, span, rule.day_count, rule.rate(span.start), rate)


def _daily(sheet: Sheet, rule: Daily, span: Span) -> str:
    rate_of, terms, page = _floating_terms(sheet, rule), rule.terms, sheet.page
    days = range(span.start + 1, span.end + 1)
    observed = list(map(rule.observed, days))
    indices = rule.series.each(observed)
    year = rule.day_count.year if terms.basis == "365" else None
    whole, decimals = year or _BOTH_YEARS, terms.daily_rounding
    rates = [rule.spread, *(terms.bounded(index + rule.spread) for index in indices)]
    if decimals is None:
        scale = scale_for(rates, span.nominal, len(days) * (1 if year else 366), whole)
    else:
        scale = scale_for(rates, span.nominal * 10**decimals, 1, 100 * (year or 367))
    sheet.section(say("Calculation"))
    captions = say("Day"), say("Index of"), say("Index"), _RATE, say("Day's interest")
    cells, ranges = sheet.table(say("Day by day"), 6, captions, len(days))
    for row, (when, seen, index, rate, earned) in enumerate(cells):
        page.formula(when, f"{span.start_cell}+{row + 1}", "lined", styles.DATE)
        page.put(seen, date.fromordinal(observed[row]), "lined", styles.DATE)
        page.put(index, indices[row] / ONE, "input", styles.RATE)
        length = str(year or _year_of(seen if terms.basis == "actual" else when))
        page.formula(rate, f"{_units(f'({rate_of(index)})', scale)}/{scale}", "lined", styles.RATE)
        formula = f"{span.nominal_cell}*{rate}/{length}"
        if decimals is not None:
            amount, units = f"({span.kopecks}*{10**decimals})", f"ROUND({rate}*{scale},0)"
            parts = share(amount, span.nominal * 10**decimals, units, 100 * scale, length)
            formula = f"{parts}/{10**decimals}"
        page.formula(earned, formula, "lined", _INCOME, shrink=True)
    sheet.counted(say("Days"), span.days)
    if decimals is None:
        kopecks = _sum_of_exact_days(sheet, span, ranges, scale, year)
    else:
        kopecks = _sum_of_rounded_days(sheet, ranges[4], decimals)
    return sheet.counted(_IN_KOPECKS, kopecks, _WHOLE_NUMBERS)


def _sum_of_exact_days(
    sheet: Sheet, span: Span, ranges: list[list[str]], scale: int, year: int | None
) -> str:
    """Returns a formula for the kopecks of unrounded days. `year` is None if its length varies."""
    *_, rates, incomes = ranges
    remark, whole = (
        say("The sum over the days of nominal × rate / days in a year."),
        year or _BOTH_YEARS,
    )
    total = sheet.worked(_UNROUNDED, _sum(incomes), _INCOME, remark)
    parts = f"ROUND({_sum(rates)}*{scale},0)"
    if not year:  # the day's interest already holds its year's length
        parts = f"ROUND({total}/{span.nominal_cell}*{scale}*{whole},0)"
    return _kopecks(sheet, span, parts, scale, whole)


def _sum_of_rounded_days(sheet: Sheet, incomes: list[str], decimals: int) -> str:
    """Returns a formula for the kopecks of days that are each rounded to so many decimals."""
    remark = say(
        "Each day is nominal × rate / days in a year, to {decimals} decimals.", decimals=decimals
    )
    sheet.worked(_UNROUNDED, _sum(incomes), _INCOME, remark)
    parts = "+".join(f"SUMPRODUCT(ROUND({cells}*{10**decimals},0))" for cells in incomes)
    parts = sheet.counted(say("The same, no decimal point"), parts, _FOR_ROUNDING)
    if decimals < 3:
        return f"{parts}*{10 ** (2 - decimals)}"
    return half_up(parts, str(10 ** (decimals - 2)))


def _years(first: str, until: str) -> str:
    """Returns a formula for the years in [first, until), which cross at most one New Year."""
    turn = f"MIN({until},DATE(YEAR({first})+1,1,1))"
    return f"(({turn}-{first})/{_year_of(first)}+({until}-{turn})/{_year_of(until)})"


def _compounded(sheet: Sheet, rule: Compounded, span: Span) -> str:
    rate_of, page = _floating_terms(sheet, rule), sheet.page
    first, last = rule.observed(span.start), rule.observed(span.end)
    fixings = rule.series.steps(first, max(last - 1, first))
    opened = sheet.given_day(say("The index is read from"), first)
    sheet.section(say("Calculation"))
    captions = say("Fixing of"), say("Holds until"), say("Index"), say("Growth")
    cells, ranges = sheet.table(say("Fixing by fixing"), 8, captions, len(fixings))
    for (since, until, index, growth), ((day, fixing), (end, _)) in zip(
        cells, pairwise([*fixings, (last, 0)]), strict=True
    ):
        for cell, when in ((since, day), (until, end)):
            page.put(cell, date.fromordinal(when), "lined", styles.DATE)
        page.put(index, fixing / ONE, "input", styles.RATE)
        page.formula(
            growth, f"1+{index}*{_years(since, until)}", "lined", "0.00000000", shrink=True
        )
    before = f"(1+{cells[0][2]}*{_years(cells[0][0], opened)})"
    remark = say("The product of the growths, less what came before the first day.")
    grown = sheet.worked(
        say("Growth"), f"PRODUCT({','.join(ranges[3])})/{before}", "0.000000000000", remark
    )
    days = sheet.counted(say("Days"), span.days)
    rate = sheet.worked(_RATE, rate_of(f"({grown}-1)*365/{days}"), "0.000000%")
    total = sheet.worked(_UNROUNDED, f"{span.nominal_cell}*{rate}*{days}/365", _INCOME)
    # The first rounding removes the noise of the product, which could hide a tie.
    digits = 11 - len(str(span.nominal))
    return sheet.counted(_IN_KOPECKS, f"ROUND(ROUND({total}*100,{digits + 2}),0)")


# By exact class, so that a new rule cannot be proved by its parent's formulas.
BUILDERS: dict[type, Callable[[Sheet, Any, Span], str]] = {
    Fixed: _fixed,
    AfterReset: _fixed,
    Announced: _announced,
    Averaged: _averaged,
    InAdvance: _in_advance,
    Daily: _daily,
    Compounded: _compounded,
}
