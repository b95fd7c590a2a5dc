"""Other people's figures, checked."""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc import discrepancies, doubts, status
from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import RATE_INDICES
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.reconciliation.due import coupon_due_on
from xlbond.calc.terms import PerBond
from xlbond.calc.units import (
    Day,
    Kopecks,
    PeriodNumber,
    show_day,
    show_money,
    show_number,
    show_span,
)
from xlbond.calc.working import Working
from xlbond.functions import results as gives
from xlbond.functions.arguments import (
    BOND,
    LANGUAGE,
    PERIOD_OR_DATE,
    RATES,
    describe,
    is_day,
)
from xlbond.functions.call import Call, departure
from xlbond.functions.declaration import value, worksheet
from xlbond.locale import NOTHING, Message, Plain, Text, arranged, listed, say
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


class Comparison(NamedTuple):
    """Our figure beside another party's."""

    bond: Bond
    at: PeriodNumber | Day
    holding: int
    ours: Kopecks  # per bond
    announced: Fraction  # for the holding, in roubles or the bond's currency
    difference: Message | None  # with its causes; None if the figures agree
    remarks: list[Message]

    @property
    def is_in_other_currency(self) -> bool:
        return isinstance(self.announced, PerBond) and self.bond.terms.currency != ROUBLE

    @property
    def verdict(self) -> list[Message]:
        """Returns the finding, and then what our own figure rests on."""
        return [self.difference or say("The figures agree."), *self.remarks]

    def _subject(self) -> Message:
        if is_day(self.at):
            return say("Accrued interest on {day}", day=show_day(self.at))
        period = self.bond.period(self.at)
        span = show_span(period.start, period.end)
        return listed((say("Coupon {number}", number=self.at), span))

    def lines(self) -> list[Text]:
        """Returns what was checked, both figures and the verdict."""
        currency = self.bond.terms.currency
        unit = say("RUB") if currency == ROUBLE else Plain(currency)
        ours: Text = show_money(self.ours)
        if self.holding > 1:
            total = show_money(self.ours * self.holding)
            ours = arranged("{each} × {n} = {total}", each=ours, n=self.holding, total=total)
        return [
            describe(self.bond),
            self._subject(),
            NOTHING,
            say("Our figure: {amount} {unit}", amount=ours, unit=unit),
            say(
                "The other party's: {amount} {unit}",
                amount=show_number(self.announced, 2),
                unit=say("RUB") if self.is_in_other_currency else unit,
            ),
            NOTHING,
            listed(self.verdict, "\n\n"),
        ]


def compare(
    call: Call, bond: Bond, at: PeriodNumber | Day, announced: Fraction, holding: int = 1
) -> Comparison:
    """Checks a figure for so many bonds. On a coupon's date, it may be that coupon."""
    if is_day(at):
        at = _coupon_meant(call, bond, at, announced / holding) or at
    ours = _figure(bond, at, call.work)
    if is_day(at):
        figure = discrepancies.Figure(bond, bond.number_on(min(at + 1, bond.last_period_end)), at)
    else:
        figure = discrepancies.Figure(bond, at, None)
    currency = call.currency_of(bond) if bond.terms.currency != ROUBLE else None
    total = announced * 100  # in kopecks
    difference: Message | None = None
    if currency and isinstance(announced, PerBond) and (ours or announced):
        difference = discrepancies.verdict_in_roubles(figure, ours, total / holding, currency)
    elif holding == 1 and total != ours:
        difference = discrepancies.verdict(figure, ours, total, currency, call.work)
    elif total != ours * holding:
        cause = discrepancies.of_holding(figure, ours, total, holding, currency)
        difference = listed((discrepancies.differs(total, ours * holding), cause), " ")
    found = doubts.of_accrued(bond, at) if is_day(at) else doubts.of_coupon(bond, figure.period)
    remarks = [*filter(None, [_remark_on_rates(call, bond, at)]), *status.caveat(found)]
    return Comparison(bond, at, holding, ours, announced, difference, remarks)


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
    found = compare(call, bond, at, announced)
    remarks = list(found.remarks)
    if is_day(at) and not is_day(found.at):
        end = show_day(bond.period(found.at).end)
        which = say(
            "This is coupon {number}, of the period that ends on {end}.", number=found.at, end=end
        )
        remarks.append(which)
    return call.words(listed((found.difference or ("OK." if remarks else "OK"), *remarks), " "))
