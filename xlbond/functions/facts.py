"""Single facts about a bond, and a date as xlbond reads it."""

from collections.abc import Callable
from contextlib import suppress

from xlbond.calc import doubts, status
from xlbond.calc.bond import Bond, Period
from xlbond.calc.capital.calls import call_days, decision_on_next_call
from xlbond.calc.capital.counted import capital, cost_of_keeping, keeping
from xlbond.calc.capital.deadlines import placement_end
from xlbond.calc.capital.notice import owed
from xlbond.calc.errors import NA, BondError, invalid
from xlbond.calc.indices.series import projected
from xlbond.calc.nominals.loss_events import LossEvent
from xlbond.calc.payments import annual_rate, pay_day
from xlbond.calc.terms import Terms, value_for
from xlbond.calc.units import ONE, Day, show_day
from xlbond.calc.valuation.position import life
from xlbond.calc.working import Working
from xlbond.functions import results as gives
from xlbond.functions.arguments import BOND, DATE, LANGUAGE, RATES, describe, own
from xlbond.functions.call import Call
from xlbond.functions.declaration import value, worksheet
from xlbond.functions.results import BLANK, day_cell, roubles
from xlbond.locale import Message, Text, argument_name, listed, say, term_name
from xlbond.market.catalogue import shipped, shipped_key
from xlbond.reading.terms.term_sheet import given
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell


def _own(bond: Bond, label: str) -> Cell:
    found = own(bond, label)
    if found is None or found == ():
        raise invalid(say("it is not given; add it"), term_name(label))
    return found


def _latest(bond: Bond) -> LossEvent:
    return (LossEvent(None, None, None), *bond.loss_events.events)[-1]


def _source(bond: Bond) -> Message:
    terms = bond.terms
    if terms.imported and bond.quote_check:
        parts: list[Text] = [
            say("Moscow Exchange"),
            show_day(terms.imported),
            bond.quote_check.word,
        ]
        if day := bond.quote_check.day:
            parts[-1] = say("{standing} on {day}", standing=parts[-1], day=show_day(day))
        return listed([*parts, status.IN_DEFAULT] if bond.is_in_default else parts)
    return say("catalogue") if _is_shipped(terms) else say("own terms")


def _is_shipped(terms: Terms) -> bool:
    values = shipped().get(shipped_key(terms.isin or terms.name) or "")
    if values is None:
        return False
    changed = {label for label, found in given(terms).items() if values.get(label) != found}
    return changed <= {"holding", "price", "book", "forecast"}


def _doubts(bond: Bond, day: Day) -> list[status.Doubt]:
    """Returns the doubts of the day's НКД and nominal, the gravest first."""
    try:
        bond.accrued(day)
        bond.nominal(day)
    except BondError as error:
        if error.code != NA:
            raise
        return [status.Doubt(status.UNKNOWN, error.message)]
    return status.weakest_first([*doubts.of_accrued(bond, day), *doubts.of_nominal(bond, day)])


def _status_cause(bond: Bond, day: Day) -> Cell | Message:
    found = _doubts(bond, day)
    return found[0].why if found else BLANK


def _next_period(bond: Bond, day: Day) -> Period:
    return bond.period(bond.number_on(max(day, bond.start) + 1))


def _rate(bond: Bond, day: Day) -> Cell:
    period = _next_period(bond, day)
    if (rate := annual_rate(bond, period)) is None:
        bond.coupon(period.number)  # which says why it is not known
    return BLANK if rate is None else float(rate / ONE)


def _next_pay_date(bond: Bond, day: Day) -> Cell:
    paid = pay_day(bond, _next_period(bond, day), bond.market.calendar)
    if paid is None:
        raise bond.loss_events.withheld()
    return day_cell(paid)


def _next_reset(bond: Bond, day: Day) -> Cell:
    """Returns the day from which the next new rate runs."""
    starts = (bond.dates[period - 1] for period in bond.terms.reset_periods(bond.period_count))
    return day_cell(bond.first_after(day, starts))


def _index(bond: Bond, day: Day) -> Cell:
    series = bond.market.series(_own(bond, "index"), bond.terms.tenor)
    return projected(series, bond.terms.forecast).on(day) / ONE


_FACTS: dict[str, Callable[[Bond], Cell | Message]] = {
    "name": describe,
    "isin": lambda bond: bond.terms.isin,
    "currency": lambda bond: bond.terms.currency,
    "maturity": lambda bond: day_cell(bond.redemption_day) or say("none"),
    "standing": lambda bond: bond.quote_check.word if bond.quote_check else BLANK,
    "source": _source,
    "holding": lambda bond: float(_own(bond, "holding")),
    "quantity": lambda bond: float(_own(bond, "quantity")),
    "spread": lambda bond: (value_for(_own(bond, "spread"), 1) or 0) / ONE,
    "placement_end": lambda bond: day_cell(placement_end(bond)),
    "event": lambda bond: day_cell((e := _latest(bond).event) and e.day),
    "writedown": lambda bond: day_cell(_latest(bond).day),
}
_ON_A_DATE: dict[str, Callable[[Bond, Day], Cell | Message]] = {
    "life": life,
    "status": lambda bond, day: status.weakest(_doubts(bond, day)),
    "status_cause": _status_cause,
    "age": lambda bond, day: float(day - bond.terms.as_of) if bond.terms.as_of else BLANK,
    "rate": _rate,
    "index": _index,
    "next_coupon": lambda bond, day: roubles(bond.coupon(_next_period(bond, day).number)),
    "next_pay_date": _next_pay_date,
    "next_offer": lambda bond, day: day_cell(bond.first_after(day, dict(bond.terms.offer))),
    "next_call": lambda bond, day: day_cell(bond.first_after(day, call_days(bond))),
    "next_reset": _next_reset,
    "call_decision": lambda bond, day: day_cell(decision_on_next_call(bond, day)),
    "capital_years": lambda bond, day: float(keeping(bond, day).capital_years / 100),
    "owed": lambda bond, day: roubles(owed(bond, day)),
    "price": lambda bond, day: float(
        bond.terms.per_hundred(_own(bond, "price"), bond.nominal(day))
    ),
}
_WITH_WORKING: dict[str, Callable[[Bond, Day, Working | None], Cell]] = {
    "capital": lambda bond, day, work: roubles(capital(bond, day, work)),
    "keep_cost": lambda bond, day, work: float(cost_of_keeping(bond, day, work)),
}
_WHAT = value_types.choice(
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
        "status": "статус",
        "status_cause": "причина статуса",
        "age": "давность",
        "price": "цена",
        "source": "источник",
        "rate": "ставка",
        "index": "индекс",
        "next_coupon": "ближайший купон",
        "next_pay_date": "ближайшая выплата",
        "next_offer": "ближайшая оферта",
        "next_call": "ближайший колл",
        "next_reset": "ближайший пересмотр",
        "call_decision": "решение о колле",
        "capital": "капитал",
        "capital_years": "рубле-годы капитала",
        "keep_cost": "стоимость сохранения",
    }
)


@worksheet(
    gives.TEXT,
    BOND,
    value(
        "what",
        _WHAT,
        say(
            "name, isin, currency, maturity, source, standing, holding, quantity, spread, "
            "placement_end, event, writedown; or, on a date, status, status_cause, age, rate, "
            "index, next_coupon, next_pay_date, next_offer, next_call, life, price, owed, "
            "capital and others."
        ),
    ),
    value("date", value_types.DATE, say("The date, for a fact that changes."), None),
    RATES,
    LANGUAGE,
    russian="СВЕДЕНИЯ",
)
def BOND_INFO(call: Call, bond: Bond, what: str, day: Day | None) -> Cell:
    """One fact about a bond. Its life is not yet placed, outstanding, redeemed or written off."""
    fact = _fact(call, bond, what, day)
    return call.words(fact) if isinstance(fact, Message) else fact


def _fact(call: Call, bond: Bond, what: str, day: Day | None) -> Cell | Message:
    if what in ("placement_end", "owed", "next_pay_date", "call_decision"):
        bond = call.on_calendar(bond)
    if what in _FACTS:
        return _FACTS[what](bond)
    if day is None:
        raise invalid(say("this fact changes with time; give a date"), argument_name("date"))
    if what in _WITH_WORKING:
        return _WITH_WORKING[what](bond, day, call.work)
    if call.work is not None and what in ("rate", "next_coupon"):
        with suppress(BondError):  # an indexed bond's rate is known before its coupon is
            bond.coupon(_next_period(bond, day).number, call.work)
    return _ON_A_DATE[what](bond, day)


@worksheet(gives.DATE, DATE, russian="ДАТА")
def BOND_DAY(call: Call, day: Day) -> Day:
    """A date as a cell's date, however it was typed."""
    return day
