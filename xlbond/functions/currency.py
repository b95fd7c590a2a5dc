"""A bond's currency in roubles."""

from fractions import Fraction

from xlbond.calc.bond import Bond
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.units import Day, show_day
from xlbond.functions import results as gives
from xlbond.functions.arguments import BOND, DATE, RATES
from xlbond.functions.call import Call
from xlbond.functions.declaration import worksheet
from xlbond.locale import Plain, say


@worksheet(
    gives.NUMBER,
    BOND,
    DATE,
    RATES._replace(
        help=say(
            "A table of dates and rates, headed by the currency's code. It wins over the stored "
            "ones."
        )
    ),
    russian="КУРС",
)
def BOND_FX(call: Call, bond: Bond, day: Day) -> Fraction:
    """Roubles for one unit of the bond's currency, at the Bank of Russia's rate on a date."""
    code = bond.terms.currency
    since, rate = call.currency_of(bond).row_on(day)
    if call.work is not None:
        call.work.add(say("currency"), Plain(code))
        if code != ROUBLE:
            call.work.add(say("last row on or before it"), show_day(since))
    return rate
