"""Yield, price and duration."""

from fractions import Fraction

from xlbond.calc.bond import Bond
from xlbond.calc.errors import invalid
from xlbond.calc.units import ONE, Day, Rate
from xlbond.calc.yields import flows
from xlbond.functions import declaration as gives
from xlbond.functions.arguments import BOND, DATE, RATES
from xlbond.functions.call import Call
from xlbond.functions.declaration import value, worksheet
from xlbond.reading import kinds

_HORIZONS = kinds.choice(
    {"maturity": "погашение|к погашению", "offer": "put|оферта|к оферте", "call": "колл"}
)
_PRICE = value(
    "price",
    kinds.PRICE,
    "The price per 100 of the nominal outstanding. A register's own if blank.",
    None,
    zero_matters=True,
)._replace(optional=False)
_TO = value(
    "to",
    kinds.DATE.or_word(_HORIZONS),
    "maturity (the default), offer, call or a date.",
    "maturity",
)


def _price(bond: Bond, price: Fraction | None) -> Fraction:
    price = price or bond.terms.price
    if price is None:
        raise invalid("it is blank; give a price per 100, such as 99,37", "price")
    return price


@worksheet(gives.NUMBER._replace(kind="rate"), BOND, DATE, _PRICE, _TO, RATES)
def BOND_YIELD(call: Call, bond: Bond, day: Day, price: Fraction | None, to: str | Day) -> float:
    """The effective annual yield at a price, as Moscow Exchange computes it."""
    return flows(bond, day, to).effective_yield(_price(bond, price), call.work)


@worksheet(
    gives.NUMBER,
    BOND,
    DATE,
    value("yield", kinds.YIELD, "The effective annual yield.", zero_matters=True),
    _TO,
    RATES,
)
def BOND_PRICE(call: Call, bond: Bond, day: Day, effective_yield: Rate, to: str | Day) -> float:
    """The price per 100 of the nominal, without accrued interest, that gives a yield."""
    return flows(bond, day, to).price(effective_yield / ONE, call.work)


@worksheet(gives.NUMBER, BOND, DATE, _PRICE, _TO, RATES)
def BOND_DURATION(call: Call, bond: Bond, day: Day, price: Fraction | None, to: str | Day) -> float:
    """Macaulay's duration at a price, in days."""
    return flows(bond, day, to).duration(_price(bond, price), call.work)
