"""The dates that an issue document sets."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.calendar import Calendar, add_months, marked_if_provisional, working_days
from xlbond.calc.errors import invalid
from xlbond.calc.reset import Reset
from xlbond.calc.series import Market
from xlbond.calc.units import Day, show_day
from xlbond.locale import Message, argument_name, say, say_count


class Deadline(NamedTuple):
    what: Message
    day: Day
    rule: Message


def _counted(what: Message, day: Day, rule: Message) -> Deadline:
    """A date found by counting working days, which a later decree may move."""
    return Deadline(what, day, marked_if_provisional(rule, day))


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
    found = [Deadline(say("placement starts"), bond.start, say("the term `start`"))]
    if event or published:
        found += _after_event(bond, calendar, event, published)
    if bond.terms.reset_period and bond.terms.reset_period <= bond.count:
        found += _around_reset(Reset(bond.terms, bond.dates, market))
    found += _calls(bond, calendar)
    if consent:
        found += _after_consent(bond, calendar, consent)
    found += [
        Deadline(say("offer"), day, say("holders may put the bond")) for day, _ in bond.terms.offer
    ]
    found += [
        Deadline(say("written down"), loss.day, say("the term `writedown`"))
        for loss in bond.ledger.losses
    ]
    if bond.terms.called:
        found.append(Deadline(say("called"), bond.last_day, say("the term `called`")))
    else:
        found.append(Deadline(say("maturity"), bond.last_day, say("the end of the last period")))
    paid = calendar.roll(bond.last_day)
    found.append(_counted(say("nominal paid"), paid, say("that day, or the next working day")))
    return sorted(found, key=lambda deadline: deadline.day)


def _after_event(
    bond: Bond, calendar: Calendar, event: Day | None, published: Day | None
) -> Iterator[Deadline]:
    terms = bond.terms
    if terms.tier == "senior":
        raise invalid(say("a senior bond has no write-down event; leave the event's dates blank"))
    bond.require_alive(event or published or bond.start)
    if event and published and published < event:
        raise invalid(
            say("it is before the event on {event}; correct it", event=show_day(event)),
            argument_name("published"),
        )
    is_assumed = not published
    if event:
        yield Deadline(
            say("event A"), event, say("nothing is paid from this day until the write-down")
        )
        report = calendar.shift(event, 3)
        yield _counted(
            say("report to the Bank of Russia"),
            report,
            say("by the 3rd working day after the event"),
        )
        next_month = add_months(date.fromordinal(event).replace(day=1).toordinal(), 1)
        latest = calendar.shift(next_month - 1, 14)
        yield _counted(
            say("Bank of Russia publishes"),
            latest,
            say("by the 14th working day of the next month"),
        )
        published = published or latest
    if published:
        day = calendar.shift(published, 30)
        rule = (
            say("on the 30th working day after publication")
            if terms.writedown_timing == "on"
            else say("by the 30th working day after publication")
        )
        if is_assumed:
            rule = say("{rule}, if that comes on its last day", rule=rule)
        if day > bond.last_day:
            day, rule = bond.last_day, say("on redemption, which falls inside the payment freeze")
        if (notice := terms.writedown_notice_days) is not None:
            rule_of_notice = say("at least {time} before the write-down", time=working_days(notice))
            yield _counted(
                say("write-down amount fixed"), calendar.shift(day, -notice), rule_of_notice
            )
        yield _counted(say("write-down"), day, rule)


def _around_reset(reset: Reset) -> Iterator[Deadline]:
    def before(count: int) -> Message:
        return say(
            "{time} before period {period} ends", time=working_days(count), period=reset.period - 1
        )

    yield _counted(say("reset: market data"), reset.data_day, before(reset.data_days))
    yield _counted(say("reset: rate set"), reset.setting_day, before(reset.days))
    if (days := reset.terms.reset_disclosure_days) is not None:
        day = reset.market.calendar.shift(reset.setting_day, days)
        yield _counted(
            say("reset: rate disclosed"),
            day,
            say_count(
                "within {n} working day of setting", "within {n} working days of setting", days
            ),
        )
    yield Deadline(
        say("reset: new rate starts"),
        reset.first_day,
        say("period {period} starts", period=reset.period),
    )


def _calls(bond: Bond, calendar: Calendar) -> Iterator[Deadline]:
    terms = bond.terms
    if terms.call_period and (earliest := earliest_call(bond)) > bond.start:
        rule = say("5 years after inclusion in capital")
        if not terms.capital_date:
            rule = say("{rule}, counted from `start` until `capital_date` is given", rule=rule)
        yield Deadline(say("no scheduled call before"), earliest, rule)
    for number in call_periods(bond):
        day = bond.dates[number]
        yield _notice(
            bond,
            say("call decision, period {number}", number=number),
            day,
            calendar,
            scheduled=True,
        )
        yield Deadline(
            say("call, period {number}", number=number),
            day,
            say("at 100% of the nominal left, plus the coupon"),
        )
    if terms.called and terms.called not in (bond.dates[n] for n in call_periods(bond)):
        yield _notice(
            bond, say("regulatory or tax call decision"), terms.called, calendar, scheduled=False
        )


def _notice(
    bond: Bond, what: Message, day: Day, calendar: Calendar, *, scheduled: bool
) -> Deadline:
    notice = bond.terms.call_notice if scheduled else bond.terms.regulatory_call_notice
    make = _counted if notice.unit == "working" else Deadline
    return make(
        what,
        notice.before(day, calendar),
        say("at least {time} before {day}", time=notice.length, day=show_day(day)),
    )


def _after_consent(bond: Bond, calendar: Calendar, consent: Day) -> Iterator[Deadline]:
    bond.require_alive(consent)
    expiry = add_months(consent, 3)
    yield _notice(
        bond, say("last call decision under the consent"), expiry, calendar, scheduled=False
    )
    yield Deadline(
        say("consent to a call expires"), expiry, say("3 calendar months after it was received")
    )
