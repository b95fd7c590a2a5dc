"""When the issuer may call a bond, and what must come before a call."""

from collections.abc import Iterator

from xlbond.calc.bond import Bond
from xlbond.calc.capital.deadline import Deadline, by_notice, disclosure, warning
from xlbond.calc.dates.calendar import Lag, add_months
from xlbond.calc.terms import Terms
from xlbond.calc.units import LAST_DAY, Day, show_day
from xlbond.locale import Message, say, say_count

_CONSENT_MONTHS = 3


def has_call(terms: Terms) -> bool:
    """Tells whether the issuer can call. Capital can always be called on a change of law."""
    return bool(terms.call_period or terms.call) or terms.is_capital


def earliest_call(bond: Bond) -> Day:
    """Returns the day five years after inclusion in capital, or the start for other bonds."""
    terms = bond.terms
    if terms.capital_date or terms.is_capital:
        return add_months(terms.capital_date or terms.start, 60)
    return terms.start


def _scheduled(bond: Bond) -> range:
    """The periods at whose ends the terms give a call. The last one is maturity, not a call."""
    first, last = bond.terms.call_period or (1, -1)
    return range(first, min(last or bond.period_count, len(bond.dates) - 2 + bond.is_perpetual) + 1)


def call_days(bond: Bond) -> list[Day]:
    """Returns the days on which the issuer may call, in order."""
    earliest, end = earliest_call(bond), bond.nominals.written_off or LAST_DAY + 1
    ends = (bond.dates[number] for number in _scheduled(bond) if bond.dates[number] >= earliest)
    days = {*ends, *bond.terms.call}
    return sorted(day for day in days if day < end and day <= bond.last_period_end)


def call_deadlines(bond: Bond, consent: Day | None) -> Iterator[Deadline]:
    """Yields each call with the decision and consent before it. `consent` is its date."""
    terms = bond.terms
    if not has_call(terms):
        if consent:
            cure = say(
                "the issuer cannot redeem this bond early; clear the date of consent, or add "
                "`call_period`"
            )
            yield warning(consent, cure)
        return
    days = call_days(bond)
    yield from _scheduled_calls(bond)
    if terms.called and terms.called not in days:
        yield from _unscheduled_call(bond, terms.called)
    if consent:
        next_call = next((day for day in days if day > consent), None)
        yield from _after_consent(bond, consent, terms.called or next_call)


def _scheduled_calls(bond: Bond) -> Iterator[Deadline]:
    terms, earliest = bond.terms, earliest_call(bond)
    if terms.call_period and earliest > bond.start:
        rule = say("5 years after inclusion in capital")
        if not terms.capital_date:
            rule = say("{rule}, counted from `start` until `capital_date` is given", rule=rule)
        yield Deadline(say("no scheduled call before"), earliest, rule)
        if terms.call_bar == "all":
            yield Deadline(
                say("no regulatory or tax call before"),
                earliest,
                say("{rule}; unless inclusion in capital is refused", rule=rule),
            )
    for day in call_days(bond):
        number = bond.number_on(day)
        what = say("call decision, period {number}", number=number)
        petition = say("petition for consent, period {number}", number=number)
        yield from _with_petition(terms, petition, _decision(bond, what, day, terms.call_notice))
        what = say("call, period {number}", number=number)
        at_par = say("at 100% of the nominal left, plus the coupon")
        yield Deadline(what, day, say("the term `call`") if day in terms.call else at_par)
        what = say("call results disclosed, period {number}", number=number)
        yield from disclosure(bond, what, day)


def _unscheduled_call(bond: Bond, day: Day) -> Iterator[Deadline]:
    what = say("regulatory or tax call decision")
    decision = _decision(bond, what, day, bond.terms.regulatory_call_notice)
    yield from _with_petition(bond.terms, say("petition for consent"), decision)
    yield from disclosure(bond, say("call results disclosed"), day)
    is_barred = bond.terms.call_bar == "all" or day in (bond.dates[n] for n in _scheduled(bond))
    if is_barred and day < earliest_call(bond):
        too_early = say(
            "the call comes inside five years of inclusion in capital, before {day}",
            day=show_day(earliest_call(bond)),
        )
        yield warning(day, too_early)


def _with_petition(terms: Terms, what: Message, decision: Deadline) -> Iterator[Deadline]:
    if months := terms.consent_months:
        rule = say_count(
            "the Bank of Russia may take {n} month to consent, and the decision comes after that",
            "the Bank of Russia may take {n} months to consent, and the decision comes after that",
            months,
        )
        yield Deadline(what, add_months(decision.day, -months), rule)
    yield decision


def decision_on_next_call(bond: Bond, day: Day) -> Day | None:
    """Returns the last day to decide on the first call after a day, or None if there is none."""
    call = bond.first_after(day, call_days(bond))
    return call and bond.terms.call_notice.before(call, bond.market.calendar)


def _decision(bond: Bond, what: Message, call: Day, notice: Lag) -> Deadline:
    rule = say("at least {time} before {day}", time=notice.length, day=show_day(call))
    return by_notice(notice, what, notice.before(call, bond.market.calendar), rule)


def _after_consent(bond: Bond, consent: Day, call: Day | None) -> Iterator[Deadline]:
    bond.require_alive(consent)
    expiry = add_months(consent, _CONSENT_MONTHS)
    what = say("last call decision under the consent")
    yield _decision(bond, what, expiry, bond.terms.regulatory_call_notice)
    yield Deadline(
        say("consent to a call expires"), expiry, say("3 calendar months after it was received")
    )
    if call and call > expiry:
        yield warning(
            call,
            say(
                "the consent lapses on {expiry}, before the call of {call}; a new one is needed",
                expiry=show_day(expiry),
                call=show_day(call),
            ),
        )
