"""How a price answers to its yield, and the simpler kinds of yield."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc import doubts
from xlbond.calc.bond import Bond
from xlbond.calc.errors import unknown
from xlbond.calc.payments import annual_rate, traded_nominal
from xlbond.calc.units import ONE, Day, nearest, show_rate
from xlbond.calc.valuation.horizons import To
from xlbond.calc.valuation.yields import REAL, Flows, flows
from xlbond.calc.working import Working
from xlbond.locale import NOTHING, Message, say


def _modified(held: Flows, price: Fraction) -> float:
    return held.duration(price) / 365 / (1 + held.effective_yield(price))


def _convexity(held: Flows, price: Fraction) -> float:
    growth = 1 + held.effective_yield(price)
    return float(
        sum(t * (t + 1) * flow * growth ** -(t + 2) for t, flow in held.flows) / held.cost(price)
    )


def _simple(held: Flows, price: Fraction) -> float:
    return (sum(flow for _, flow in held.flows) / held.cost(price) - 1) / held.flows[-1][0]


class Measure(NamedTuple):
    """A measure of BOND_RISK, with its formula for the working."""

    of: Callable[[Flows, Fraction], float]
    formula: Message
    is_sensitivity: bool = True


MEASURES = {
    "modified_duration": Measure(_modified, say("Macaulay's duration in years / (1 + yield)")),
    "dv01": Measure(
        lambda held, price: _modified(held, price) * held.money_cost(price) / 100 / 10_000,
        say("modified duration × cost / 10,000"),
    ),
    "convexity": Measure(
        _convexity, say("Σ t × (t + 1) × flow / (1 + yield)^(t + 2) / cost, with t in years")
    ),
    "simple_yield": Measure(_simple, say("(Σ flows / cost − 1) / years to the last flow"), False),
}


def current_yield(bond: Bond, day: Day, price: Fraction, work: Working | None) -> float:
    """Returns the current period's annual rate × 100 / the price, as a fraction."""
    price = bond.terms.per_hundred(price, traded_nominal(bond, day))
    period = bond.period(bond.number_on(day + 1))
    rate = annual_rate(bond, period)
    if rate is None:
        bond.coupon(period.number)  # which says why it is not known
        raise unknown(say("the current period's rate is not known; add a `rate` row for it"))
    if work is not None:
        work.add(
            say("rate"), show_rate(nearest(rate)), say("period {number}", number=period.number)
        )
        work.formula(say("the current rate × 100 / price"))
        work.doubt(*doubts.of_coupon(bond, period))
    return float(rate * 100 / price / ONE)


def _real_current_yield(bond: Bond, day: Day, price: Fraction, work: Working | None) -> float:
    held = flows(bond, day, day + 1)  # the nearest horizon, since no later rate matters
    if work is not None:
        work.add(say("indexation"), NOTHING, REAL)
        work.doubt(*held.doubts_of_price(price))
    return current_yield(bond.on_constant_nominal, day, held.per_hundred(price), work)


def risk(bond: Bond, day: Day, price: Fraction, name: str, to: To, work: Working | None) -> float:
    """Returns the measure called `name` at a price. MEASURES has each one's formula.

    Modified duration is in years, DV01 is in the bond's currency, and yields are fractions.
    """
    if name not in MEASURES:
        current = _real_current_yield if bond.has_real_yield else current_yield
        return current(bond, day, price, work)
    held, measure = flows(bond, day, to), MEASURES[name]
    if work is not None:
        work.add(say("duration, days"), held.duration(price, work))
        work.add(say("cost"), held.cost(price) / 100, say("per bond, with НКД"))
        if name == "dv01" and bond.has_real_yield:
            detail = say("DV01 is money, so it takes this cost")
            work.add(say("cost on the indexed nominal"), held.money_cost(price) / 100, detail)
            work.doubt(*doubts.of_nominal(bond, day))
        work.formula(measure.formula)
        if bond.terms.index and measure.is_sensitivity:
            work.warn(
                say(
                    "The coupons are held still, so for a floater this is the risk of its spread, "
                    "not of rates."
                )
            )
    return measure.of(held, price)
