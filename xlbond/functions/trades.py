"""What a bond costs, and what it earns while it is held."""

from fractions import Fraction

from xlbond.calc import payments
from xlbond.calc.bond import Bond
from xlbond.calc.journal.movements import of_one_bond
from xlbond.calc.units import Day, Kopecks
from xlbond.functions import results as gives
from xlbond.functions.arguments import BOND, DATE, INTEREST_FROM, INTEREST_TO, RATES, own
from xlbond.functions.call import Call
from xlbond.functions.declaration import value, worksheet
from xlbond.locale import say
from xlbond.reading.values import value_types


@worksheet(
    gives.MONEY,
    BOND,
    DATE,
    value(
        "price",
        value_types.PRICE,
        say("The price per 100 of the nominal. If left out, a register's own, or else 100."),
        None,
        zero_matters=True,
    ),
    value(
        "quantity", value_types.HOLDING, say("How many bonds; 1 if left out."), 1, zero_matters=True
    ),
    RATES,
    russian="СДЕЛКА|СУММА СДЕЛКИ",
)
def BOND_SETTLEMENT(
    call: Call, bond: Bond, day: Day, price: Fraction | None, quantity: int
) -> Kopecks:
    """The cost of a purchase in the bond's currency, with accrued interest included."""
    price = price or own(bond, "price") or Fraction(100)
    return payments.settlement(bond, day, price, quantity, call.work)


@worksheet(gives.MONEY, BOND, INTEREST_FROM, INTEREST_TO, RATES, russian="ДОХОД")
def BOND_INCOME(call: Call, bond: Bond, first: Day, last: Day) -> Kopecks:
    """Interest earned per bond between two dates, in its currency."""
    return of_one_bond(bond, first, last, call.work).income
