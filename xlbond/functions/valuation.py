"""Yield, price, duration, risk and spreads."""

from fractions import Fraction

from xlbond.calc.bond import Bond
from xlbond.calc.errors import invalid
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.curve import Curves
from xlbond.calc.journal.amortised_cost import AmortisedCost
from xlbond.calc.terms import PerBond
from xlbond.calc.units import ONE, Day, Kopecks, Rate
from xlbond.calc.valuation import spreads
from xlbond.calc.valuation.horizons import To
from xlbond.calc.valuation.risk import risk
from xlbond.calc.valuation.yields import flows
from xlbond.functions import results as gives
from xlbond.functions.arguments import BOND, DATE, RATES, own, table_argument
from xlbond.functions.call import Call
from xlbond.functions.declaration import value, worksheet
from xlbond.locale import argument_name, say
from xlbond.reading.series.benchmarks import read_curves
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import filled

HORIZONS = value_types.choice(
    {
        "maturity": "погашение|к погашению|до погашения",
        "offer": "оферта|к оферте|до оферты|put",
        "call": "колл|к коллу|до колла|колл-опцион",
        "nearest": "оферта/погашение|ближайшая|ближайшая дата|к ближайшей дате",
    }
)
HORIZON = value_types.DATE.or_word(HORIZONS)
_PRICE = value(
    "price",
    value_types.PRICE,
    say("The price per 100 of the nominal outstanding. A register's own if blank."),
    None,
    zero_matters=True,
)._replace(optional=False)
_TO = value(
    "to",
    HORIZON,
    say("maturity, offer, call, nearest or a date. If blank, maturity, or a perpetual's call."),
    None,
)


def _price(bond: Bond, price: Fraction | None) -> Fraction:
    price = price or own(bond, "price")
    if price is None:
        raise invalid(
            say("it is blank; give a price per 100, such as 99,37"), argument_name("price")
        )
    return price


@worksheet(gives.YIELD, BOND, DATE, _PRICE, _TO, RATES, russian="ДОХОДНОСТЬ")
def BOND_YIELD(call: Call, bond: Bond, day: Day, price: Fraction | None, to: To) -> float:
    """The effective annual yield at a price, as Moscow Exchange computes it. Real for OFZ-IN."""
    return flows(bond, day, to).effective_yield(_price(bond, price), call.work)


@worksheet(
    gives.NUMBER,
    BOND,
    DATE,
    value("yield", value_types.YIELD, say("The effective annual yield."), zero_matters=True),
    _TO,
    RATES,
    russian="ЦЕНА",
)
def BOND_PRICE(call: Call, bond: Bond, day: Day, effective_yield: Rate, to: To) -> float:
    """The price per 100 of the nominal, without accrued interest, that gives a yield."""
    return flows(bond, day, to).price(effective_yield / ONE, call.work)


@worksheet(gives.NUMBER, BOND, DATE, _PRICE, _TO, RATES, russian="ДЮРАЦИЯ")
def BOND_DURATION(call: Call, bond: Bond, day: Day, price: Fraction | None, to: To) -> float:
    """Macaulay's duration at a price, in days."""
    return flows(bond, day, to).duration(_price(bond, price), call.work)


MEASURES = value_types.choice(
    {
        "modified_duration": "модифицированная дюрация",
        "dv01": "DV01|pvbp",
        "convexity": "выпуклость",
        "current_yield": "текущая доходность",
        "simple_yield": "простая доходность",
    }
)
SPREADS = value_types.choice(
    {
        "g": "G-спред|g_spread",
        "z": "Z-спред|z_spread",
        "margin": "маржа|дисконтная маржа|discount margin",
    }
)


@worksheet(
    gives.NUMBER,
    BOND,
    DATE,
    _PRICE,
    value(
        "measure",
        MEASURES,
        say(
            "modified_duration (in years), dv01 (per bond), convexity, current_yield or "
            "simple_yield."
        ),
    ),
    _TO,
    RATES,
    russian="РИСК",
)
def BOND_RISK(
    call: Call, bond: Bond, day: Day, price: Fraction | None, measure: str, to: To
) -> float:
    """A measure of risk, or a simpler kind of yield, at a price."""
    return risk(bond, day, _price(bond, price), measure, to, call.work)


@worksheet(
    gives.YIELD,
    BOND,
    DATE,
    _PRICE,
    value(
        "kind",
        SPREADS,
        say("g or z, over the zero-coupon curve; or margin, over a floater's index."),
    ),
    _TO,
    table_argument(
        "curve",
        lambda rows, epoch: read_curves(rows, epoch) if any(filled(rows)) else None,
        say("A table of the curve's parameters. The stored curve if left out."),
        optional=True,
    ),
    RATES,
    russian="СПРЕД",
)
def BOND_SPREAD(
    call: Call,
    bond: Bond,
    day: Day,
    price: Fraction | None,
    kind: str,
    to: To,
    curves: Curves | None,
) -> float:
    """The G-spread, the Z-spread or the discount margin at a price."""
    if bond.has_real_yield:
        cause = say(
            "an OFZ-IN's yield is real and the curve's is not, so it has no spread; use its yield"
        )
        raise invalid(cause)
    held, price = flows(bond, day, to), _price(bond, price)
    if kind == "margin":
        return spreads.margin(bond, held, price, call.work)
    if bond.terms.currency != ROUBLE:
        raise invalid(
            say(
                "the curve is of roubles, and the bond is in {currency}; it has no such spread",
                currency=bond.terms.currency,
            )
        )
    curve = spreads.curve_before(curves or call.market.curves, day, call.market.calendar, call.work)
    return (spreads.g_spread if kind == "g" else spreads.z_spread)(held, price, curve, call.work)


@worksheet(
    gives.MONEY,
    BOND,
    DATE,
    value("bought", value_types.DATE, say("The day on which the purchase settled.")),
    _PRICE._replace(help=say("The purchase price per 100. A register's own if blank.")),
    value("fees", value_types.AMOUNT, say("The fees per bond, in its currency."), Fraction(0)),
    _TO._replace(help=say("nearest (the default), maturity, offer, call or a date.")),
    RATES,
    russian="АМОРТИЗИРОВАННАЯ СТОИМОСТЬ",
)
def BOND_CARRYING(
    call: Call, bond: Bond, day: Day, bought: Day, price: Fraction | None, fees: Fraction, to: To
) -> Kopecks:
    """The amortised cost of one bond, with its accrued interest, by the effective rate or, for a
    floater, in a straight line."""
    if isinstance(fees, PerBond):  # marked as roubles
        fees /= call.currency_of(bond).on(bought)
    cost = AmortisedCost(bond, bought, _price(bond, price), fees * 100, to or "nearest")
    return cost.on(day, call.work)
