"""The dates that an issue document sets."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.calendar import Calendar, add_months, is_provisional
from xlbond.calc.errors import invalid
from xlbond.calc.reset import Reset
from xlbond.calc.series import Market
from xlbond.calc.units import Day, show_day


class Deadline(NamedTuple):
    what: str
    day: Day
    rule: str


def _counted(what: str, day: Day, rule: str) -> Deadline:
    """A date found by counting working days, which a later decree may move."""
    return Deadline(what, day, rule + ("; provisional" if is_provisional(day) else ""))


def earliest_call(bond: Bond) -> Day:
    """Five years after the issue was included in capital."""
    terms = bond.terms
    if terms.capital_date or terms.tier in ("at1", "t2"):
        return add_months(terms.capital_date or terms.start, 60)
    return terms.start


def call_periods(bond: Bond) -> list[int]:
    """The periods at whose ends the issuer may call. The last one is maturity, not a call."""
    if not bond.terms.call_period:
        return []
    first, last = bond.terms.call_period
    numbers = range(first, min(last or bond.count, len(bond.dates) - 2) + 1)
    earliest = earliest_call(bond)
    return [number for number in numbers if earliest <= bond.dates[number] <= bond.last_day]


def deadlines(
    bond: Bond, market: Market, event: Day | None, published: Day | None, consent: Day | None
) -> list[Deadline]:
    calendar = market.calendar
    found = [Deadline("placement starts", bond.start, "the term `start`")]
    if event or published:
        found += _after_event(bond, calendar, event, published)
    if bond.terms.reset_period and bond.terms.reset_period <= bond.count:
        found += _around_reset(Reset(bond.terms, bond.dates, market))
    found += _calls(bond, calendar)
    if consent:
        found += _after_consent(bond, calendar, consent)
    found += [Deadline("offer", day, "holders may put the bond") for day, _ in bond.terms.offer]
    found += [
        Deadline("written down", loss.day, "the term `writedown`") for loss in bond.ledger.losses
    ]
    if bond.terms.called:
        found.append(Deadline("called", bond.last_day, "the term `called`"))
    else:
        found.append(Deadline("maturity", bond.last_day, "the end of the last period"))
    paid = calendar.roll(bond.last_day)
    found.append(_counted("nominal paid", paid, "that day, or the next working day"))
    return sorted(found, key=lambda deadline: deadline.day)


def _after_event(
    bond: Bond, calendar: Calendar, event: Day | None, published: Day | None
) -> Iterator[Deadline]:
    terms = bond.terms
    if terms.tier == "senior":
        raise invalid("a senior bond has no write-down event; leave the event's dates blank")
    bond.require_alive(event or published or bond.start)
    if event and published and published < event:
        raise invalid(f"it is before the event on {show_day(event)}; correct it", "published")
    basis = "publication"
    if event:
        yield Deadline("event A", event, "nothing is paid from this day until the write-down")
        report = calendar.shift(event, 3)
        yield _counted(
            "report to the Bank of Russia", report, "by the 3rd working day after the event"
        )
        next_month = add_months(date.fromordinal(event).replace(day=1).toordinal(), 1)
        latest = calendar.shift(next_month - 1, 14)
        yield _counted(
            "Bank of Russia publishes", latest, "by the 14th working day of the next month"
        )
        if not published:
            published, basis = latest, "publication, if that comes on its last day"
    if published:
        day = calendar.shift(published, 30)
        rule = f"{terms.writedown_timing} the 30th working day after {basis}"
        if day > bond.last_day:
            day, rule = bond.last_day, "on redemption, which falls inside the payment freeze"
        if (notice := terms.writedown_notice_days) is not None:
            rule_of_notice = f"at least {notice} working day(s) before the write-down"
            yield _counted("write-down amount fixed", calendar.shift(day, -notice), rule_of_notice)
        yield _counted("write-down", day, rule)


def _around_reset(reset: Reset) -> Iterator[Deadline]:
    before = f"working days before period {reset.period - 1} ends"
    yield _counted("reset: market data", reset.data_day, f"{reset.data_days} {before}")
    yield _counted("reset: rate set", reset.setting_day, f"{reset.days} {before}")
    if (days := reset.terms.reset_disclosure_days) is not None:
        day = reset.market.calendar.shift(reset.setting_day, days)
        yield _counted("reset: rate disclosed", day, f"within {days} working day(s) of setting")
    yield Deadline("reset: new rate starts", reset.first_day, f"period {reset.period} starts")


def _calls(bond: Bond, calendar: Calendar) -> Iterator[Deadline]:
    terms = bond.terms
    if terms.call_period and (earliest := earliest_call(bond)) > bond.start:
        rule = "5 years after inclusion in capital"
        if not terms.capital_date:
            rule += ", counted from `start` until `capital_date` is given"
        yield Deadline("no scheduled call before", earliest, rule)
    for number in call_periods(bond):
        day = bond.dates[number]
        yield _notice(bond, f"call decision, period {number}", day, calendar, scheduled=True)
        yield Deadline(
            f"call, period {number}", day, "at 100% of the nominal left, plus the coupon"
        )
    if terms.called and terms.called not in (bond.dates[n] for n in call_periods(bond)):
        yield _notice(
            bond, "regulatory or tax call decision", terms.called, calendar, scheduled=False
        )


def _notice(bond: Bond, what: str, day: Day, calendar: Calendar, *, scheduled: bool) -> Deadline:
    notice = bond.terms.call_notice if scheduled else bond.terms.regulatory_call_notice
    make = _counted if notice.unit == "working" else Deadline
    return make(what, notice.before(day, calendar), f"at least {notice} before {show_day(day)}")


def _after_consent(bond: Bond, calendar: Calendar, consent: Day) -> Iterator[Deadline]:
    bond.require_alive(consent)
    expiry = add_months(consent, 3)
    yield _notice(bond, "last call decision under the consent", expiry, calendar, scheduled=False)
    yield Deadline("consent to a call expires", expiry, "3 calendar months after it was received")
