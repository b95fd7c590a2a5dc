"""Other people's figures, checked."""

from contextlib import suppress
from fractions import Fraction

from xlbond.calc import discrepancies, doubts, status
from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import RATE_INDICES
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.reconciliation.due import coupon_due_on
from xlbond.calc.terms import PerBond
from xlbond.calc.units import Day, Kopecks, PeriodNumber, show_day
from xlbond.calc.working import Working
from xlbond.functions import results as gives
from xlbond.functions.arguments import (
    BOND,
    LANGUAGE,
    PERIOD_OR_DATE,
    RATES,
    is_day,
)
from xlbond.functions.call import Call, departure
from xlbond.functions.declaration import value, worksheet
from xlbond.locale import Message, Text, listed, say
from xlbond.reading.values import value_types


def _figure(bond: Bond, at: PeriodNumber | Day, work: Working | None = None) -> Kopecks:
    return bond.accrued(at, work) if is_day(at) else bond.coupon(at, work)


def _remark_on_rates(call: Call, bond: Bond, at: PeriodNumber | Day) -> Message | None:
    """Says so if the user's own table of rates changed the figure."""
    if bond.terms.index not in RATE_INDICES:
        return None
    remark = departure(bond.market.series(bond.terms.index))
    with suppress(BondError):
        if remark and _figure(checked_bond(bond.terms, call.market), at) == _figure(bond, at):
            return None
    return remark


def _verdict(call: Call, bond: Bond, at: PeriodNumber | Day, announced: Fraction) -> Text:
    ours = _figure(bond, at, call.work)
    if is_day(at):
        figure = discrepancies.Figure(bond, bond.number_on(min(at + 1, bond.last_period_end)), at)
    else:
        figure = discrepancies.Figure(bond, at, None)
    currency = call.currency_of(bond) if bond.terms.currency != ROUBLE else None
    if currency and isinstance(announced, PerBond) and (ours or announced):
        return discrepancies.verdict_in_roubles(figure, ours, announced * 100, currency)
    verdict = discrepancies.verdict(figure, ours, announced * 100, currency, call.work)
    found = doubts.of_accrued(bond, at) if is_day(at) else doubts.of_coupon(bond, figure.period)
    remarks = [*filter(None, [_remark_on_rates(call, bond, at)]), *status.caveat(found)]
    if not remarks:
        return verdict
    return listed((verdict, listed(remarks, " ")), ". " if verdict == "OK" else " ")


def _coupon_meant(call: Call, bond: Bond, day: Day, announced: Fraction) -> PeriodNumber | None:
    """The coupon due that day, if the figure is nearer to it than to the day's НКД."""
    number = coupon_due_on(bond, day, call.market.calendar)
    if number is None or not announced:
        return None
    try:
        accrued = bond.accrued(day)
    except BondError:  # the bond is redeemed, or its next rate is not known
        return PeriodNumber(number)
    if not accrued:
        return PeriodNumber(number)
    with suppress(BondError):
        if abs(announced * 100 - bond.coupon(number)) < abs(announced * 100 - accrued):
            return PeriodNumber(number)
    return None


@worksheet(
    gives.TEXT,
    BOND,
    value(
        "at",
        PERIOD_OR_DATE,
        say("A coupon's number, end date or pay date; or a date, to check accrued interest."),
    ),
    value(
        "announced",
        value_types.AMOUNT,
        say("The other party's figure per bond, in the bond's currency."),
        zero_matters=True,
    ),
    RATES,
    LANGUAGE,
    russian="СВЕРКА|ПРОВЕРКА",
)
def BOND_CHECK(call: Call, bond: Bond, at: PeriodNumber | Day, announced: Fraction) -> str:
    """Checks another party's figure, and names any one mistake that would account for it."""
    number = _coupon_meant(call, bond, at, announced) if is_day(at) else None
    verdict = _verdict(call, bond, number or at, announced)
    if number:
        which = say(
            "This is coupon {number}, of the period that ends on {end}.",
            number=number,
            end=show_day(bond.period(number).end),
        )
        verdict = listed((verdict, which), ". " if verdict == "OK" else " ")
    return call.words(verdict)
