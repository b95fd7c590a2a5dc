"""Yield, price and duration."""

from fractions import Fraction

from xlbond.calc.bond import Bond
from xlbond.calc.errors import invalid
from xlbond.calc.units import ONE, Day, Rate
from xlbond.calc.valuation.yields import flows
from xlbond.functions import declaration as gives
from xlbond.functions.arguments import BOND, DATE, RATES, own
from xlbond.functions.call import Call
from xlbond.functions.declaration import value, worksheet
from xlbond.locale import argument_name, say
from xlbond.reading import kinds

HORIZONS = kinds.choice(
    {
        "maturity": "погашение|к погашению|до погашения",
        "offer": "оферта|к оферте|до оферты|put",
        "call": "колл|к коллу|до колла|колл-опцион",
    }
)
_PRICE = value(
    "price",
    kinds.PRICE,
    say("The price per 100 of the nominal outstanding. A register's own if blank."),
    None,
    zero_matters=True,
)._replace(optional=False)
_TO = value(
    "to",
    kinds.DATE.or_word(HORIZONS),
    say("maturity (the default), offer, call or a date."),
    "maturity",
)


def _price(bond: Bond, price: Fraction | None) -> Fraction:
    price = price or own(bond, "price")
    if price is None:
        raise invalid(
            say("it is blank; give a price per 100, such as 99,37"), argument_name("price")
        )
    return price


@worksheet(gives.NUMBER._replace(kind="rate"), BOND, DATE, _PRICE, _TO, RATES, russian="ДОХОДНОСТЬ")
def BOND_YIELD(call: Call, bond: Bond, day: Day, price: Fraction | None, to: str | Day) -> float:
    """The effective annual yield at a price, as Moscow Exchange computes it."""
    return flows(bond, day, to).effective_yield(_price(bond, price), call.work)


@worksheet(
    gives.NUMBER,
    BOND,
    DATE,
    value("yield", kinds.YIELD, say("The effective annual yield."), zero_matters=True),
    _TO,
    RATES,
    russian="ЦЕНА",
)
def BOND_PRICE(call: Call, bond: Bond, day: Day, effective_yield: Rate, to: str | Day) -> float:
    """The price per 100 of the nominal, without accrued interest, that gives a yield."""
    return flows(bond, day, to).price(effective_yield / ONE, call.work)


@worksheet(gives.NUMBER, BOND, DATE, _PRICE, _TO, RATES, russian="ДЮРАЦИЯ")
def BOND_DURATION(call: Call, bond: Bond, day: Day, price: Fraction | None, to: str | Day) -> float:
    """Macaulay's duration at a price, in days."""
    return flows(bond, day, to).duration(_price(bond, price), call.work)
