"""Chooses the reference OFZ for a reset from a trading table."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc.calendar import Calendar
from xlbond.calc.errors import unknown
from xlbond.calc.units import Day, Rate, show_day, show_number, show_rate
from xlbond.calc.working import Reading, Working

WINDOW = 20  # trading days


class Trade(NamedTuple):
    turnover: Fraction
    effective_yield: Rate | None


class Trading(NamedTuple):
    days: Mapping[Day, Mapping[str, Trade]]
    maturities: Mapping[str, Day]


class Choice(NamedTuple):
    """How many bonds a formula takes, and with how many years left."""

    bonds: int
    least_years: int
    most_years: int


class Reference(NamedTuple):
    years: Fraction
    effective_yield: Rate


def _window(table: Trading, setting: Day, data: Day, calendar: Calendar) -> list[Day]:
    if data not in table.days:
        raise unknown(f"the OFZ table has no rows dated {show_day(data)}; add that day")
    window = sorted(day for day in table.days if day < setting)[-WINDOW:]
    if len(window) < WINDOW:
        raise unknown(
            f"the OFZ table has {len(window)} trading days before {show_day(setting)}, and the "
            f"rule needs {WINDOW}; add the days from {show_day(calendar.shift(setting, -WINDOW))}"
        )
    for day in calendar.between(window[0], setting - 1):
        if day not in table.days:
            raise unknown(
                f"the OFZ table skips the working day {show_day(day)}; add it, or pass the "
                "benchmark as a rate if the exchange was closed"
            )
    return window


def references(
    table: Trading, choice: Choice, setting: Day, data: Day, calendar: Calendar, work: Working
) -> list[Reference]:
    """The busiest eligible OFZ, with their yields on the data date."""
    window = _window(table, setting, data, calendar)
    turnover = dict.fromkeys(table.days[data], Fraction(0))
    for day in window:
        for code, trade in table.days[day].items():
            turnover[code] = turnover.get(code, Fraction(0)) + trade.turnover
    work.add(
        "turnover window", f"{WINDOW} days", f"{show_day(window[0])} to {show_day(window[-1])}"
    )
    work.rely_on(Reading.OFZ_CHOICE)

    chosen: dict[str, Reference] = {}
    for code in sorted(turnover, key=lambda code: (-turnover[code], code)):
        facts = f"turnover {show_number(turnover[code], most=2)}"
        if not code.startswith(("SU25", "SU26")):
            work.add(code, "not chosen", f"not a fixed-coupon OFZ; {facts}")
            continue
        years = Fraction(table.maturities[code] - setting, 365)
        facts = f"{show_number(years, most=3)} years left, {facts}"
        if not choice.least_years <= years <= choice.most_years:
            band = f"{choice.least_years} to {choice.most_years} years"
            work.add(code, "not chosen", f"outside {band}; {facts}")
        elif len(chosen) == choice.bonds:
            if turnover[code] == turnover[last := list(chosen)[-1]]:
                raise unknown(
                    f"{last} and {code} tie on turnover, and the documents give no rule for a "
                    "tie; pass the benchmark as a rate"
                )
            work.add(code, "not chosen", f"traded less than those chosen; {facts}")
        else:
            rate = table.days[data].get(code, Trade(Fraction(0), None)).effective_yield
            if rate is None:
                raise unknown(f"the OFZ table has no yield for {code} on {show_day(data)}; add it")
            chosen[code] = Reference(years, rate)
            work.add(code, "chosen", f"yield {show_rate(rate)}, {facts}")
    return list(chosen.values())
