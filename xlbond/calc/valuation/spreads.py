"""What a bond yields over the curve, or over its own index."""

from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction

from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import invalid, out_of_range, unknown
from xlbond.calc.indices.curve import Curves
from xlbond.calc.payments import annual_rate
from xlbond.calc.terms import Stepped
from xlbond.calc.units import ONE, Day, nearest, show_day, show_rate
from xlbond.calc.valuation.yields import Flows
from xlbond.calc.working import Working
from xlbond.locale import NOTHING, Numeral, say


def _shown(rate: float) -> Numeral:
    return show_rate(nearest(Fraction(round(rate, 8)) * ONE))


def _note_curve(years: float, rate: float, work: Working) -> None:
    term = say("at {years} years", years=Numeral(f"{years:.4f}"))
    work.add(say("curve yield"), _shown(rate), term)


def _root(value: Callable[[float], float], cost: float, least: float) -> float:
    """The spread, above `least`, at which a falling value meets the cost."""
    low, high = least + 1e-9, 1e6
    try:
        if value(high) > cost:
            raise OverflowError
        for _ in range(100):
            middle = (low + high) / 2
            low, high = (middle, high) if value(middle) > cost else (low, middle)
    except (OverflowError, ZeroDivisionError):
        raise out_of_range(say("no spread gives this price; check the price")) from None
    return high


def curve_before(
    curves: Curves, day: Day, calendar: Calendar, work: Working | None
) -> Callable[[float], float]:
    """Returns the curve of the last trading day before settlement, as a yield by years."""
    traded = curves.day_before(day, calendar)
    chosen = None if None in curves.days else traded
    if chosen not in curves.days:
        cause = say(
            "the curve of the trade date, {day}, is not there; press Update rates or Rates from a "
            "file, or give a table of the curve that has that day",
            day=show_day(traded),
        )
        raise unknown(cause)
    if work is not None:
        work.add(say("curve"), show_day(chosen) if chosen else NOTHING, say("of the trade date"))
    return lambda years: float(curves.yield_at(Fraction(years), chosen))


def g_spread(
    held: Flows, price: Fraction, curve: Callable[[float], float], work: Working | None
) -> float:
    """Returns the effective yield less the curve's yield at the duration, as a fraction."""
    years = held.duration(price, work) / 365
    if work is not None:
        _note_curve(years, curve(years), work)
        work.formula(say("the effective yield − the curve at the duration"))
    return held.effective_yield(price) - curve(years)


def z_spread(
    held: Flows, price: Fraction, curve: Callable[[float], float], work: Working | None
) -> float:
    """Returns the z at which Σ flow / (1 + curve + z)^years is the cost, as a fraction."""
    rows = [(years, flow, curve(years)) for years, flow in held.flows]
    if work is not None:
        held.effective_yield(price, work)
        for years, _, rate in rows:
            _note_curve(years, rate, work)
        work.formula(say("cost = Σ flow / (1 + curve + spread)^(days / 365)"))

    def value(spread: float) -> float:
        return float(sum(flow * (1 + rate + spread) ** -years for years, flow, rate in rows))

    return _root(value, held.cost(price), -1 - min(rate for _, _, rate in rows))


def margin(bond: Bond, held: Flows, price: Fraction, work: Working | None) -> float:
    """Returns a floater's discount margin m, as a fraction.

    Discounted period by period by 1 + (index + m) × days / 365, the flows are worth the cost.
    """
    if not bond.terms.index:
        raise invalid(say("only a floater has a discount margin; use g or z"))
    # Each period's index is the rate that the bond would pay with no spread, bounds or rounding.
    bare = bond.with_terms(
        spread=(Stepped(0),), rate=(), coupon=(), floor=None, cap=None, daily_rounding=None
    )
    amounts = dict(held.later_than(held.day))
    ends = sorted({*amounts, *(day for day in bond.dates if held.day < day < max(amounts))})
    steps = []
    for since, end in zip([held.day, *ends], ends, strict=False):
        period = bare.period(bisect_right(bond.dates, since))
        bare.coupon(period.number)  # which fails, with the cause, if the index is not known
        index = float((annual_rate(bare, period) or 0) / ONE)
        steps.append((index, (end - since) / 365, amounts.get(end, 0)))
    if work is not None:
        held.effective_yield(price, work)
        for end, (index, _, _) in zip(ends, steps, strict=True):
            work.add(say("index"), _shown(index), say("to {day}", day=show_day(end)))
        work.formula(say("each period discounts by 1 + (index + margin) × days / 365"))

    def value(spread: float) -> float:
        worth = 0.0
        for index, years, flow in reversed(steps):
            worth = (worth + flow) / (1 + (index + spread) * years)
        return worth

    return _root(value, held.cost(price), max(-1 / years - index for index, years, _ in steps))
