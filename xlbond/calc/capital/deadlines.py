"""The dates that an issue document sets, in order."""

from collections.abc import Iterator

from xlbond.calc.bond import Bond
from xlbond.calc.capital.after_event import after_default, after_event, event_row
from xlbond.calc.capital.calls import call_deadlines, has_call
from xlbond.calc.capital.deadline import Deadline, counted, warning
from xlbond.calc.capital.reset import Reset
from xlbond.calc.dates.calendar import Lag, working_days
from xlbond.calc.units import Day
from xlbond.locale import Message, say, say_count


def deadlines(
    bond: Bond, event: Day | None, kind: str | None, published: Day | None, consent: Day | None
) -> list[Deadline]:
    """Returns all of a bond's deadlines, in order of days.

    `kind` is a, b or default. With no `event`, it takes the one that awaits a write-down.
    """
    terms, calendar = bond.terms, bond.market.calendar
    found = [*_placement(bond), *_rates(bond), *call_deadlines(bond, consent)]
    offers = (day for day, _ in terms.offer if day <= bond.last_period_end)
    found += [Deadline(say("offer"), day, say("holders may put the bond")) for day in offers]
    if written_off := bond.nominals.written_off:  # nothing follows a full write-down
        found = [row for row in found if row.day <= written_off]
    else:
        found += _redemption(bond, kind)
    if kind == "default":
        found += after_default(bond, event or bond.last_period_end)
        event = kind = None
    found += _loss_events(bond, event, kind, published)
    found += [
        Deadline(say("written down"), calendar.roll(loss.day), say("the term `writedown`"))
        for loss in bond.nominals.losses
    ]
    return sorted(found, key=lambda deadline: deadline.day)


def _loss_events(
    bond: Bond, day: Day | None, kind: str | None, published: Day | None
) -> list[Deadline]:
    """Returns all the deadlines of the event that is asked about, and a row for each other one."""
    recorded, pending = bond.loss_events.recorded(), bond.loss_events.pending
    if not day and pending:
        day = pending.day
    elif not day and published and recorded:
        day = recorded[-1].day
    others = [event_row(event) for event in dict.fromkeys(recorded) if event.day != day]
    if not (day or published):
        return others
    own_kind = next((event.kind for event in recorded if event.day == day), "a")
    return [*after_event(bond, day, kind or own_kind, published), *others]


def placement_end(bond: Bond) -> Day | None:
    """Returns the last day of placement, if the terms give one."""
    end = bond.terms.placement_end
    return end.after(bond.start, bond.market.calendar) if isinstance(end, Lag) else end


def _placement(bond: Bond) -> Iterator[Deadline]:
    yield Deadline(say("placement starts"), bond.start, say("the term `start`"))
    if end := placement_end(bond):
        yield Deadline(
            say("placement ends"), end, say("or when the last bond is placed, if that is sooner")
        )
    if (days := bond.terms.proceeds_days) is not None:
        rule = say(
            "at most {time} after the underwriter receives them; these are the last day's",
            time=working_days(days),
        )
        yield counted(
            say("proceeds transferred"), bond.market.calendar.shift(end or bond.start, days), rule
        )


def _rates(bond: Bond) -> Iterator[Deadline]:
    terms = bond.terms
    for rate, first, _ in terms.rate:
        if text := terms.over_the_cap(rate):
            yield warning(bond.dates[(first or 1) - 1], text)
    for period in terms.reset_periods(bond.period_count):
        yield from _around_reset(Reset(terms, bond.dates, bond.market, period))


def _around_reset(reset: Reset) -> Iterator[Deadline]:
    def before(count: int) -> Message:
        return say(
            "{time} before period {period} ends", time=working_days(count), period=reset.period - 1
        )

    yield counted(say("reset: market data"), reset.data_day, before(reset.data_days))
    yield counted(say("reset: rate set"), reset.setting_day, before(reset.days))
    if (days := reset.terms.reset_disclosure_days) is not None:
        day = reset.market.calendar.shift(reset.setting_day, days)
        rule = say_count(
            "within {n} working day of setting", "within {n} working days of setting", days
        )
        rule = rule if days else say("on the day that it is set")
        yield counted(say("reset: rate disclosed"), day, rule)
    yield Deadline(
        say("reset: new rate starts"),
        reset.first_day,
        say("period {period} starts", period=reset.period),
    )


def _redemption(bond: Bond, kind: str | None) -> Iterator[Deadline]:
    if bond.is_perpetual:
        return
    if not bond.terms.called:
        yield Deadline(say("maturity"), bond.last_period_end, say("the end of the last period"))
    else:
        on_demand = say("the term `called`: on the holders' demand")
        rule = say("the term `called`") if has_call(bond.terms) else on_demand
        yield Deadline(say("called"), bond.last_period_end, rule)
    paid = bond.market.calendar.roll(bond.last_period_end)
    yield counted(say("nominal paid"), paid, say("that day, or the next working day"))
    if bond.terms.default_days is not None and kind != "default":
        yield from after_default(bond, bond.last_period_end)
