"""What one bond pays on or near a day."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from xlbond.calc import status
from xlbond.calc.bond import Bond, Period
from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.doubts import of_coupon, of_principal
from xlbond.calc.errors import BondError
from xlbond.calc.payments import pay_day, payment
from xlbond.calc.units import Day, Kopecks
from xlbond.locale import Message, listed, say

_LATE = 14  # days after its pay date within which a payment is still taken for that one


class Part(NamedTuple):
    """A period's coupon, or its principal."""

    number: int
    is_coupon: bool


def coupon_due_on(bond: Bond, day: Day, calendar: Calendar) -> int | None:
    """Returns the number of the period that ends on a day or is paid on it, or None."""
    number = min(bisect_right(bond.dates, day) - (day < bond.last_period_end), bond.period_count)
    for period in map(bond.period, range(number, 0, -1)):
        if day in (period.end, pay_day(bond, period, calendar)):
            return period.number
        if not bond.loss_events.events:  # only a freeze puts a payment past the next period
            break
    return None


def _period_near(bond: Bond, day: Day, calendar: Calendar) -> Period | None:
    if number := coupon_due_on(bond, day, calendar):
        return bond.period(number)
    period = min(bond.periods(), key=lambda period: abs(period.end - day))
    return period if period.end - 3 <= day <= calendar.roll(period.end) + _LATE else None


def periods_near(bond: Bond, day: Day, calendar: Calendar) -> list[Period]:
    """Returns the periods that a payment on a day may be for. A freeze pays several at once."""
    period = _period_near(bond, day, calendar)
    if period is None:
        return []
    paid_on = pay_day(bond, period, calendar)
    if not (paid_on and bond.loss_events.events):
        return [period]
    return [each for each in bond.periods() if pay_day(bond, each, calendar) == paid_on]


def parts_of(bond: Bond, number: int, calendar: Calendar) -> dict[Part, Kopecks | BondError]:
    """Returns what a period pays on one bond. Nothing is checked against a forecast."""
    firm = bond.without_forecast
    paid = payment(firm, firm.period(number), calendar)
    amounts = {Part(number, True): paid.coupon, Part(number, False): paid.principal}
    return {part: amount for part, amount in amounts.items() if amount}


def caveat(bond: Bond, parts: Sequence[Part]) -> list[Message]:
    """Returns a sentence if what is due for these parts is not simply known."""
    found: list[status.Doubt] = []
    for number, is_coupon in parts:
        period = bond.period(number)
        found += of_coupon(bond, period) if is_coupon else of_principal(bond, period.end)
    return status.caveat(found)


def title(parts: Sequence[Part]) -> Message:
    """Returns a sentence that names some parts."""
    coupons = [part.number for part in parts if part.is_coupon]
    if not coupons:
        return say("Principal of period {number}.", number=parts[0].number)
    number = listed(map(str, coupons)) if coupons[1:] else coupons[0]
    if len(coupons) < len(parts):
        return say("Coupon {number} and principal.", number=number)
    return say("Coupon {number}.", number=number)
