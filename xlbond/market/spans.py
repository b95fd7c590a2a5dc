"""How far each stored series is known, in words."""

from collections.abc import Iterator

from xlbond.calc.indices.market import Market
from xlbond.calc.indices.prices import show_month
from xlbond.calc.indices.series import CPI, SHORT_NAMES, series_name
from xlbond.calc.units import show_day, show_span
from xlbond.locale import Text, listed, say


def known_spans(market: Market) -> Iterator[Text]:
    for series in (market.key_rate, market.ruonia):
        states = [say("not stored")]
        if series.days:
            first, last = show_day(series.days[0]), show_day(series.known_through)
            states = [say("known from {first} through {last}", first=first, last=last)]
        states += [say("except {span}", span=show_span(*gap)) for gap in series.gaps]
        yield listed((SHORT_NAMES[series.index], listed(states)), ": ")
    for name, rows in market.others.items():
        first, last = map(show_month if name == CPI else show_day, (min(rows), max(rows)))
        span = say(
            "stored from {first} to {last}; rows: {count}", first=first, last=last, count=len(rows)
        )
        yield listed((series_name(name), span), ": ")
    if any(market.calendar):
        off, working = map(len, market.calendar)
        yield say("your calendar: {off} days off, {working} working days", off=off, working=working)
