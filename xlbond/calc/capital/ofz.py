"""Chooses the reference OFZ for a reset from a trading table."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import unknown
from xlbond.calc.units import Day, Rate, show_day, show_number, show_rate, show_span
from xlbond.calc.working import Interpretation, Working
from xlbond.locale import Plain, say, say_count

WINDOW = 20  # trading days
_NOT_CHOSEN = say("not chosen")


class Trade(NamedTuple):
    """One OFZ's turnover in roubles, and its yield, on one day."""

    turnover: Fraction
    effective_yield: Rate | None


class Trading(NamedTuple):
    """An OFZ trading table: trades by day and code, and each code's maturity."""

    days: Mapping[Day, Mapping[str, Trade]]
    maturities: Mapping[str, Day]


class Choice(NamedTuple):
    """How many bonds a formula takes, and with how many years left."""

    bonds: int
    least_years: int
    most_years: int


class Reference(NamedTuple):
    """An OFZ that a reset takes, with the years that it has left."""

    years: Fraction
    effective_yield: Rate


def _window(table: Trading, setting: Day, data: Day, calendar: Calendar) -> list[Day]:
    if data not in table.days:
        raise unknown(
            say("the OFZ table has no rows dated {data}; add that day", data=show_day(data))
        )
    window = sorted(day for day in table.days if day < setting)[-WINDOW:]
    if len(window) < WINDOW:
        raise unknown(
            say_count(
                "the OFZ table has {n} trading day before {day}, and the rule needs {needed}; add "
                "the days from {first}",
                "the OFZ table has {n} trading days before {day}, and the rule needs {needed}; add "
                "the days from {first}",
                len(window),
                day=show_day(setting),
                needed=WINDOW,
                first=show_day(calendar.shift(setting, -WINDOW)),
            )
        )
    for day in calendar.between(window[0], setting - 1):
        if day not in table.days:
            raise unknown(
                say(
                    "the OFZ table skips the working day {day}; add it, or pass the benchmark as "
                    "a rate if the exchange was closed",
                    day=show_day(day),
                )
            )
    return window


def _refuse_a_tie(turnover: Mapping[str, Fraction], last: str, code: str) -> None:
    if turnover[code] == turnover[last]:
        cause = say(
            "{last} and {code} tie on turnover, and the documents give no rule for a tie; pass the "
            "benchmark as a rate",
            last=last,
            code=code,
        )
        raise unknown(cause)


def _yield_of(table: Trading, code: str, data: Day) -> Rate:
    trade = table.days[data].get(code)
    if trade is None or trade.effective_yield is None:
        cause = say(
            "the OFZ table has no yield for {code} on {data}; add it",
            code=code,
            data=show_day(data),
        )
        raise unknown(cause)
    return trade.effective_yield


def references(
    table: Trading, choice: Choice, setting: Day, data: Day, calendar: Calendar, work: Working
) -> list[Reference]:
    """Returns the eligible OFZ with the highest turnover, and their yields on the data date.

    Turnover is that of the 20 trading days before `setting`. A tie for the last place is an error.
    """
    window = _window(table, setting, data, calendar)
    turnover = dict.fromkeys(table.days[data], Fraction(0))
    for day in window:
        for code, trade in table.days[day].items():
            turnover[code] = turnover.get(code, Fraction(0)) + trade.turnover
    work.add(
        say("turnover window"),
        say_count("{n} day", "{n} days", WINDOW),
        show_span(window[0], window[-1]),
    )
    work.rely_on(Interpretation.OFZ_CHOICE)

    chosen: dict[str, Reference] = {}
    for code in sorted(turnover, key=lambda code: (-turnover[code], code)):
        name, traded = Plain(code), show_number(turnover[code], most=2)
        if not code.startswith(("SU25", "SU26")):
            why = say("not a fixed-coupon OFZ; turnover {traded}", traded=traded)
            work.add(name, _NOT_CHOSEN, why)
            continue
        years = Fraction(table.maturities[code] - setting, 365)
        facts = say(
            "{years} years left, turnover {traded}", years=show_number(years, most=3), traded=traded
        )
        if not choice.least_years <= years <= choice.most_years:
            why = say(
                "outside {least_years} to {most_years} years; {facts}",
                least_years=choice.least_years,
                most_years=choice.most_years,
                facts=facts,
            )
            work.add(name, _NOT_CHOSEN, why)
        elif len(chosen) == choice.bonds:
            _refuse_a_tie(turnover, list(chosen)[-1], code)
            work.add(name, _NOT_CHOSEN, say("traded less than those chosen; {facts}", facts=facts))
        else:
            rate = _yield_of(table, code, data)
            chosen[code] = Reference(years, rate)
            why = say("yield {rate}, {facts}", rate=show_rate(rate), facts=facts)
            work.add(name, say("chosen"), why)
    return list(chosen.values())
