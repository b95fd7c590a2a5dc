"""Single facts about a bond, and a date as xlbond reads it."""

from collections.abc import Callable
from datetime import date

from xlbond.calc.bond import Bond
from xlbond.calc.capital.deadlines import placement_end
from xlbond.calc.capital.notice import owed
from xlbond.calc.capital.story import Episode
from xlbond.calc.errors import invalid
from xlbond.calc.terms import value_for
from xlbond.calc.units import ONE, Day
from xlbond.functions import declaration as gives
from xlbond.functions.arguments import BOND, DATE, describe, own
from xlbond.functions.call import Call
from xlbond.functions.declaration import roubles, value, worksheet
from xlbond.functions.ranges import BLANK
from xlbond.locale import argument_name, say, term_name
from xlbond.reading import kinds
from xlbond.reading.cells import Cell


def _life(bond: Bond, day: Day) -> str:
    if day < bond.start:
        return "not placed"
    ledger = bond.ledger
    if (ledger.losses or ledger.story.pending) and not ledger.on(min(day, bond.last_day)):
        return "written off"
    is_repaid = not ledger.left[-1] and day >= ledger.days[-1]
    return "redeemed" if day >= ledger.redeemed or is_repaid else "outstanding"


def _own(bond: Bond, label: str) -> Cell:
    found = own(bond, label)
    if found is None or found == ():
        raise invalid(say("it is not given; add it"), term_name(label))
    return found


def _day(day: Day | None) -> Cell:
    return date.fromordinal(day) if day else BLANK


def _latest(bond: Bond) -> Episode:
    return (Episode(None, None, None), *bond.ledger.story.episodes)[-1]


_FACTS: dict[str, Callable[[Bond], Cell]] = {
    "name": lambda bond: str(describe(bond)),
    "isin": lambda bond: bond.terms.isin,
    "currency": lambda bond: bond.terms.currency,
    "maturity": lambda bond: "none" if bond.is_perpetual else date.fromordinal(bond.last_day),
    "standing": lambda bond: str(bond.standing.word) if bond.standing else BLANK,
    "holding": lambda bond: float(_own(bond, "holding")),
    "quantity": lambda bond: float(_own(bond, "quantity")),
    "spread": lambda bond: (value_for(_own(bond, "spread"), 1) or 0) / ONE,
    "placement_end": lambda bond: _day(placement_end(bond)),
    "event": lambda bond: _day((e := _latest(bond).event) and e.day),
    "writedown": lambda bond: _day(_latest(bond).day),
}
_ON_A_DATE: dict[str, Callable[[Bond, Day], Cell]] = {
    "life": _life,
    "owed": lambda bond, day: roubles(owed(bond, day)),
    "price": lambda bond, day: float(
        bond.terms.per_hundred(_own(bond, "price"), bond.nominal(day))
    ),
}
_WHAT = kinds.choice(
    {
        "name": "наименование|название",
        "isin": "ISIN",
        "currency": "валюта",
        "maturity": "погашение|дата погашения",
        "standing": "подтверждение",
        "holding": "в портфеле",
        "quantity": "количество облигаций",
        "spread": "спред",
        "placement_end": "окончание размещения",
        "event": "событие",
        "writedown": "списание",
        "owed": "обязательства",
        "life": "состояние",
        "price": "цена",
    }
)


@worksheet(
    gives.TEXT,
    BOND,
    value(
        "what",
        _WHAT,
        say(
            "name, isin, currency, maturity, standing, holding, quantity, spread, placement_end, "
            "or the "
            "latest event "
            "or writedown; or, on a date, life, price or owed."
        ),
    ),
    value("date", kinds.DATE, say("The date, for a fact that changes."), None),
    russian="СВЕДЕНИЯ",
)
def BOND_INFO(call: Call, bond: Bond, what: str, day: Day | None) -> Cell:
    """One fact about a bond. Its life is not placed, outstanding, redeemed or written off."""
    bond = call.on_calendar(bond) if what in ("placement_end", "owed") else bond
    if what in _FACTS:
        return _FACTS[what](bond)
    if day is None:
        raise invalid(say("this fact changes with time; give a date"), argument_name("date"))
    return _ON_A_DATE[what](bond, day)


@worksheet(gives.DATE, DATE, russian="ДАТА")
def BOND_DAY(call: Call, day: Day) -> Day:
    """A date as a cell's date, however it was typed."""
    return day
