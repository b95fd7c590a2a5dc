"""Finds the periods that a bond paid in another currency.

The exchange restates every row on today's nominal, and leaves the old amounts as they were paid.
"""

from xlbond.calc.bond import Bond, Period
from xlbond.calc.units import PERCENT, YEAR, Day
from xlbond.locale import Message, say
from xlbond.reading.services.bondization import Coupon, Schedule

# A structured note's coupon is a token, beside which it pays whatever its assets earn.
_TOKEN_RATE, _TOKEN_AMOUNT = PERCENT // 10, 100


def _is_evidence(bond: Bond, period: Period, row: Coupon) -> bool:
    is_real = (row.rate or 0) > _TOKEN_RATE and (row.amount or 0) >= _TOKEN_AMOUNT
    return is_real and bool(bond.nominals.at_end_if_known(period.end))


def _disagrees(bond: Bond, period: Period, row: Coupon) -> bool:
    """Tells whether a row's amount is over twice, or under half, what its rate gives."""
    lengths = [period.end - period.start]
    if period.number == 1 < bond.period_count:  # a substitute bond's short first one pays in full
        lengths.append(bond.dates[2] - bond.dates[1])
    shares = (
        (row.amount or 0) * YEAR / (period.nominal * (row.rate or 0) * days) for days in lengths
    )
    return not any(0.5 <= share <= 2 for share in shares)


def without_other_currency(
    schedule: Schedule, bond: Bond, today: Day, notes: list[Message]
) -> Schedule:
    """Returns the schedule with no figures through the last past period that disagrees.

    If the first agrees, the currency has not changed: a later coupon was paid in part.
    """
    rows = zip(bond.periods(), schedule.coupons, strict=False)
    past = [(p, row) for p, row in rows if p.end <= today and _is_evidence(bond, p, row)]
    if not (past and _disagrees(bond, *past[0])):
        return schedule
    last = max(period.number for period, row in past if _disagrees(bond, period, row))
    notes.append(
        say(
            "The published amount of coupon {number} is far from what its rate gives, so the "
            "bond's currency has probably changed, or the exchange's rows are wrong. That coupon "
            "and the earlier ones are left unknown.",
            number=last,
        )
    )
    blank = [Coupon(row.start, row.end, None, None) for row in schedule.coupons[:last]]
    return schedule._replace(coupons=[*blank, *schedule.coupons[last:]], in_other_currency=last)
