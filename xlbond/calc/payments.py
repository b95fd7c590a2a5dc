"""What is paid, when, and how sure the figure is."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc import doubts, status
from xlbond.calc.bond import Bond, Period
from xlbond.calc.coupons.fixed import Fixed
from xlbond.calc.dates.calendar import Calendar, is_provisional
from xlbond.calc.errors import NA, BondError, added, out_of_range
from xlbond.calc.status import Doubt
from xlbond.calc.units import ONE, Day, Kopecks, nearest, show_day, show_money, show_number
from xlbond.calc.working import Working
from xlbond.locale import Message, Plain, Text, listed, say


class Payment(NamedTuple):
    """What one bond pays for one period, in kopecks of its currency."""

    period: Period
    pay_day: Day | None  # None while it is withheld
    coupon: Kopecks | BondError  # the error says why it is not known yet
    principal: Kopecks | BondError
    doubts: list[Doubt]  # of the amounts
    remarks: list[Message]  # on the dates
    word_if_known: Message = status.KNOWN  # or a finer word, such as "announced"

    @property
    def status(self) -> Text:
        """Returns a table's `status`: how sure the payment is, and then the remarks."""
        words = [*(status.words(self.doubts) or [self.word_if_known]), *self.remarks]
        return listed(words) if words[1:] else words[0]

    @property
    def total(self) -> Kopecks | BondError:
        """Returns the coupon plus the principal, or why one of them is not known."""
        return added((self.coupon, self.principal))

    def doubting(self, doubt: Doubt) -> "Payment":
        """Returns the payment with one more doubt."""
        return self._replace(doubts=[*self.doubts, doubt])


def pay_day(bond: Bond, period: Period, calendar: Calendar) -> Day | None:
    """Returns the working day on which a period is paid, or None while it is withheld."""
    day = calendar.roll(period.end)
    freeze = bond.loss_events.freeze_over(period.end) or bond.loss_events.freeze_over(day)
    is_refused = bond.terms.cancelled and bond.terms.refusal_of(period.number)
    if not freeze or period.is_empty or is_refused or _is_cancelled(bond, period):
        return day
    return freeze.day and calendar.roll(freeze.day)


def _is_cancelled(bond: Bond, period: Period) -> bool:
    freeze = bond.loss_events.freeze_over(period.end)
    return bool(freeze and freeze.day) and bond.terms.frozen_coupon == "cancelled"


def _if_known(figure: Callable[[int], Kopecks], at: int) -> Kopecks | BondError:
    try:
        return figure(at)
    except BondError as error:
        if error.code != NA:
            raise
        return error.with_traceback(None)


def payment(bond: Bond, period: Period, calendar: Calendar) -> Payment:
    """Returns a period's payment. An amount that is not known yet is held as its error."""
    day = pay_day(bond, period, calendar)
    coupon = _if_known(bond.coupon, period.number)
    principal = _if_known(bond.nominals.principal, period.end)
    remarks = list(_timing(bond, period, day, calendar))
    if isinstance(coupon, BondError):
        found = [Doubt(status.UNKNOWN, coupon.message)]
    else:
        found = list(doubts.of_coupon(bond, period))
        if isinstance(principal, BondError):
            remarks.insert(0, status.PRINCIPAL_UNKNOWN)
        elif not period.is_empty:
            found += doubts.of_principal(bond, period.end)
    if day is None:
        principal = principal and bond.loss_events.withheld()
    elif _is_cancelled(bond, period):
        return Payment(period, day, coupon, principal, [], remarks, status.CANCELLED)
    return Payment(period, day, coupon, principal, found, remarks, _word_if_known(bond, period))


def _timing(bond: Bond, period: Period, day: Day | None, calendar: Calendar) -> Iterator[Message]:
    """Yields what there is to say of a payment's date."""
    is_late = bond.loss_events.freeze_over(period.end) or day != calendar.roll(period.end)
    if day is None:
        yield status.WITHHELD
    elif is_late and not period.is_empty and not _is_cancelled(bond, period):
        yield status.DEFERRED
    if period.end == bond.terms.called:
        yield status.CALLED
    if day and is_provisional(day):
        yield status.PROVISIONAL_DATES


def payments_between(bond: Bond, first: Day, last: Day, calendar: Calendar) -> list[Payment]:
    """Returns the payments made from `first` to `last`, and any withheld by `last`."""
    found = []
    for period in _periods_near(bond, first, last, calendar):
        day = pay_day(bond, period, calendar)
        is_due = first <= day <= last if day else period.end <= last
        if is_due:
            found.append(payment(bond, period, calendar))
    if bond.is_perpetual and not bond.nominals.written_off:
        later = _not_yet_listed(bond, calendar, last)
        found += [paid for paid in later if first <= (paid.pay_day or 0) <= last]
    return found


def _periods_near(bond: Bond, first: Day, last: Day, calendar: Calendar) -> Iterator[Period]:
    """Yields the periods that may be paid from `first` to `last`, until a full write-down."""
    # Unless a freeze defers it, what is due by the last working day before `first` is paid before.
    is_all = bond.loss_events.events or first <= bond.dates[1]
    earlier = bond.start if is_all else calendar.shift(first, -1)
    for number in range(bisect_right(bond.dates, earlier, lo=1), bond.period_count + 1):
        period = bond.period(number)
        if period.start >= last or (bond.nominals.losses and period.is_empty):
            return
        yield period


def _not_yet_listed(bond: Bond, calendar: Calendar, last: Day) -> Iterator[Payment]:
    """A perpetual goes on paying after its given periods, presumably at the same pace."""
    period = bond.period(bond.period_count)
    error, days = bond.unlisted_period_error(), period.end - period.start
    found = [Doubt(status.UNKNOWN, error.message)]
    for number, end in enumerate(range(period.end + days, last + 1, days), period.number + 1):
        later = period._replace(number=number, start=end - days, end=end)
        yield Payment(later, calendar.roll(end), error, 0, found, [status.PROVISIONAL_DATES])


def _word_if_known(bond: Bond, period: Period) -> Message:
    if period.is_empty:
        return status.WRITTEN_OFF if bond.nominals.losses else status.REPAID
    return status.ANNOUNCED if period.coupon_rule.is_announced else status.KNOWN


def annual_rate(bond: Bond, period: Period) -> Fraction | None:
    """Returns the unrounded coupon / (nominal × share of a year), in parts of ONE.

    For a floater that is the period's average rate. It is None if the coupon is not known.
    """
    rule, span = period.coupon_rule, (period.start, period.end)
    if isinstance(rule, Fixed):  # whose rate is known where an indexed nominal is not
        return None if period.is_empty else Fraction(rule.rate)
    if bond.nominals.stand_in(period.end):  # an amount over another day's nominal is no rate
        return None
    try:
        base = period.nominal * Fraction(*bond.day_count.share(*span))
        return Fraction(*rule.interest(period.nominal, *span)) * ONE / base if base else None
    except BondError:
        return None


def traded_nominal(bond: Bond, day: Day) -> Kopecks:
    """Returns the nominal that a price applies to, in kopecks. It raises if none is left."""
    nominal = bond.nominal(day)
    if not nominal:
        raise out_of_range(
            say("no nominal is left on this date; use an earlier one"), show_day(day)
        )
    return nominal


def settlement(
    bond: Bond, day: Day, price: Fraction, quantity: int, work: Working | None = None
) -> Kopecks:
    """Returns what a buyer pays, in kopecks: quantity × (nominal × price / 100 + НКД)."""
    if day == bond.redemption_day:
        traded_nominal(bond, day)
    nominal, accrued = bond.nominal(day), bond.accrued(day, work)
    price = bond.terms.per_hundred(price, nominal)
    exact = quantity * (nominal * price / 100 + accrued)
    if work is not None:
        work.add(Plain("НКД"), accrued / 100, say("per bond"))
        formula = say(
            "quantity × (nominal × price / 100 + НКД) = {quantity} × ({nominal} × {price} / "
            "100 + {accrued})",
            quantity=quantity,
            nominal=show_money(nominal),
            price=show_number(price),
            accrued=show_money(accrued),
        )
        work.add(say("cost, unrounded"), show_money(exact), formula)
    return nearest(exact)
