"""All that can be said of one bond on a day. A figure that cannot be had spoils no other."""

from fractions import Fraction
from typing import NamedTuple

from xlbond.calc import doubts, status
from xlbond.calc.bond import Bond
from xlbond.calc.capital.calls import call_days
from xlbond.calc.errors import unknown
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks, show_day
from xlbond.calc.valuation.horizons import doubts_of_horizon
from xlbond.calc.valuation.risk import risk
from xlbond.calc.valuation.yields import flows
from xlbond.locale import Message, say, say_as

FRESH_PRICE_DAYS = 5  # a weekend with a holiday
OFFER = say_as("event", "offer")
CALL = say_as("event", "call")
MATURITY = say_as("event", "maturity")


class Yield(NamedTuple):
    rate: float  # effective, as a fraction
    duration: float  # in days
    dv01: float  # per bond, in its currency
    doubts: list[Doubt]
    is_erratic: bool  # it runs to an assumed end within a year, so it may be any number

    @property
    def is_absurd(self) -> bool:
        """Tells whether it is over 1,000%, as with a doubtful price days before redemption."""
        return self.rate > 10


def life(bond: Bond, day: Day) -> Message:
    """Returns whether a bond is not yet placed, outstanding, redeemed or written off on a day."""
    if day < bond.start:
        return status.NOT_PLACED
    schedule = bond.nominals
    may_be_lost = schedule.losses or schedule.loss_events.pending
    if may_be_lost and not schedule.on(min(day, bond.last_period_end)):
        return status.BOND_WRITTEN_OFF
    return status.REDEEMED if bond.is_gone_by(day) else status.OUTSTANDING


def kind_of(bond: Bond) -> Message:
    """Returns the one group in which a report counts the bond."""
    terms = bond.terms
    if terms.is_indexed:
        return say_as("group", "indexed nominal")
    if bond.is_perpetual:
        return say_as("group", "perpetual")
    if terms.reset_period or terms.is_capital:
        return say_as("group", "subordinated")
    if terms.is_floater:
        return say_as("group", "floater")
    return say_as("group", "fixed coupon")


def next_events(bond: Bond, day: Day) -> list[tuple[Day, Message]]:
    """Returns the first offer and the first call after a day, and the maturity, by date."""
    days = {
        OFFER: bond.first_after(day, dict(bond.terms.offer)),
        CALL: bond.first_after(day, call_days(bond)),
        MATURITY: None if bond.is_perpetual else bond.last_period_end,
    }
    return sorted(((when, event) for event, when in days.items() if when), key=lambda e: e[0])


def firm_nominal(bond: Bond, day: Day) -> Kopecks:
    """Returns the nominal in kopecks. It raises where a forecast stands in for a repayment."""
    return (bond.without_forecast if bond.nominals.doubts(day) else bond).nominal(day)


def firm_accrued(bond: Bond, day: Day) -> tuple[Kopecks, list[Doubt]]:
    """Returns НКД per bond in kopecks, and its doubts. It raises where НКД needs a forecast."""
    accrued = bond.accrued(day)
    found = [*doubts.of_accrued(bond, day), *doubts.of_nominal(bond, day)]
    if status.ON_FORECAST in found:
        bond.without_forecast.accrued(day)  # which says how far the index is known
        raise unknown(say("the rates of these days are only assumed; use an earlier date"))
    return accrued, found


def doubts_of_price(priced_on: Day, day: Day) -> list[Doubt]:
    """Returns the doubt of the exchange's last price, if it is not of about that day."""
    if abs(day - priced_on) <= FRESH_PRICE_DAYS:
        return []
    why = say(
        "the price is of {day}; type a price in the register, or press Update rates",
        day=show_day(priced_on),
    )
    return [Doubt(status.ASSUMED, why)]


def yield_at(bond: Bond, day: Day, price: Fraction, to: str | Day) -> Yield:
    """Returns the yield, the duration and DV01 at a price."""
    held = flows(bond, day, to)
    rate, duration = held.effective_yield(price), held.duration(price)
    dv01 = risk(bond, day, price, "dv01", to, None)
    is_erratic = duration < 365 and any(doubts_of_horizon(bond, day, to))
    return Yield(rate, duration, dv01, status.weakest_first(held.doubts()), is_erratic)
