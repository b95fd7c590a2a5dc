"""What needs a manager's attention: the coming offers and maturities, and the exceptions."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from math import inf

from xlbond.calc.units import Day, show_money
from xlbond.calc.valuation.position import next_events
from xlbond.functions import headings as h
from xlbond.functions.call import Call
from xlbond.functions.overview.payments import paid_by
from xlbond.functions.positions import NO_YIELD, Position, cause_of
from xlbond.functions.results import BLANK, amount_cell, wrapped
from xlbond.locale import Text, listed, say, say_count
from xlbond.reading.values.cells import Cell, Rows

EVENT_DAYS = 90
_WIDTH = 160  # letters; longer text continues on the next row, so that a page never cuts it


def events(positions: Sequence[Position], day: Day) -> Rows:
    """Returns the offers, calls and maturities of the next 90 days, with today's nominal held."""
    rows: list[list[Cell]] = [
        [date.fromordinal(when), event, amount_cell(position.nominal_held), position.holding.name]
        for position in positions
        if position.bond and position.held != 0
        for when, event in next_events(position.bond, day)
        if when <= day + EVENT_DAYS
    ]
    return [[h.DATE, h.EVENT, h.NOMINAL_HELD, h.BOND], *sorted(rows, key=lambda row: row[0])]


def _lack(call: Call, position: Position, first: Day, last: Day) -> Text | None:
    """Returns what a holding lacks. One with no НКД lacks its payments for the same cause."""
    if position.accrued is None:
        return position.lack
    gap = next(iter(paid_by(call, position.holding, first, last).gaps), None)
    if gap is None:
        return position.lack
    cause = cause_of(gap.error, position.holding)
    if position.lack == listed((NO_YIELD, cause), ": "):
        return listed((say("No yield, and not every payment"), cause), ": ")
    of_payments = listed((say("Not every payment"), cause), ": ")
    return listed(filter(None, (position.lack, of_payments)), ". ")


def _size(positions: Sequence[Position]) -> float:
    """Returns the nominal held, in kopecks. One that is not known may be the largest."""
    return sum(inf if each.nominal_held is None else each.nominal_held for each in positions)


def _name(call: Call, position: Position) -> str:
    names = position.holding.isin, call.words(position.holding.name)
    return " ".join(dict.fromkeys(filter(None, names)))


def _rows(call: Call, cause: str, positions: Sequence[Position]) -> Rows:
    size, names = _size(positions), [_name(call, position) for position in positions]
    if size < inf:
        held = say("Nominal held: {amount} roubles", amount=show_money(int(size)))
        cause = f"{cause}. {call.words(held)}"
    lines, name = wrapped(cause, _WIDTH), names[0]
    if names[1:]:
        lines += wrapped("; ".join(names), _WIDTH)
        name = call.words(say_count("{n} holding", "{n} holdings", len(names)))
    return [[name, lines[0]], *([BLANK, line] for line in lines[1:])]


def exceptions(call: Call, positions: Sequence[Position], first: Day, last: Day) -> Rows:
    """Returns the holdings that some total leaves out, by cause, and the largest first."""
    by_cause: dict[str, list[Position]] = defaultdict(list)
    for position in positions:
        if lack := _lack(call, position, first, last):
            by_cause[call.words(lack)].append(position)
    causes = sorted(by_cause, key=lambda cause: -_size(by_cause[cause]))
    rows = (row for cause in causes for row in _rows(call, cause, by_cause[cause]))
    return [[h.BOND, h.NOTE], *rows]
