"""The day on which an issue's new workbook opens."""

from collections.abc import Callable, Sequence
from datetime import date

from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.units import Day, show_day
from xlbond.functions.arguments import RATES
from xlbond.functions.call import Call
from xlbond.locale import Message, say

_BUTTONS = say("Rates from a file"), say("Update rates")


def _failures(bond: Bond, rates: Sequence[tuple[date, float]]) -> Callable[[Day], BondError | None]:
    """Returns a function that tells why a day has no figure, with nothing projected."""
    call, terms = Call(), bond.terms
    if rates:
        table = [["date", terms.needed_index or terms.currency], *map(list, rates)]
        call.rates = RATES.take(table, call)
    firm = checked_bond(terms._replace(forecast=None), call.market_for(terms.needed_index))

    def failure(day: Day) -> BondError | None:
        try:
            firm.accrued(day)
            if rates:
                call.currency_of(firm).row_on(day)
        except BondError as error:
            return error
        return None

    return failure


def opening_day(
    bond: Bond, today: Day, rates: Sequence[tuple[date, float]] = ()
) -> tuple[date, Message | None]:
    """Returns today or else the nearest day that has a figure, with the reason for that.

    `rates` are an example's own. One in a currency opens on a day that has that currency's rate.
    """
    failure = _failures(bond, rates)
    error = failure(today)
    is_outstanding = bond.start <= today and not bond.is_redeemed_by(today)
    if is_outstanding and error is None:
        return date.fromordinal(today), None
    last = min(today, (bond.redemption_day or bond.last_period_end) - 1)
    # On a coupon date НКД is 0 whatever the rates, so such a day would show nothing.
    earlier = (day for day in range(last, bond.start, -1) if day not in bond.dates)
    day = next((day for day in earlier if not failure(day)), bond.start)
    return date.fromordinal(day), _reason(today, error if is_outstanding else None)


def _reason(today: Day, error: BondError | None) -> Message:
    day = show_day(today)
    if error is None:
        return say(
            "By its terms the bond is not outstanding on {day}, so this is the nearest day that "
            "has a figure. Type any other.",
            day=day,
        )
    for button in _BUTTONS:
        if str(button) in error.cause:
            return say(
                "The data for {day} are not loaded, so this is the nearest day that has a figure. "
                "Press {button} on the xlbond tab, then type your date.",
                day=day,
                button=button,
            )
    return say(
        "The accrued interest on {day} is not known, so this is the nearest day that has it. Type "
        "that date to see why.",
        day=day,
    )
