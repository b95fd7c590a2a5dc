"""Yield, price and duration as Moscow Exchange publishes them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import exp, expm1, log, log1p
from operator import truediv
from typing import NamedTuple

from xlbond.calc import doubts, status
from xlbond.calc.bond import Bond, Period
from xlbond.calc.errors import RateNotSet, out_of_range
from xlbond.calc.memo import remembered
from xlbond.calc.payments import annual_rate, traded_nominal
from xlbond.calc.terms import BarePrice, PerBond
from xlbond.calc.units import ONE, Day, Rate, nearest, round_rate, show_day, show_number, show_rate
from xlbond.calc.valuation.horizons import To, doubts_of_horizon, horizon_of
from xlbond.calc.working import Working
from xlbond.locale import NOTHING, Message, Numeral, Plain, argument_name, say, say_count

REAL = say(
    "the figures are real, that is over inflation: those of the same bond on a constant nominal, "
    "with coupons and НКД unrounded"
)
_FIRST_GUESS = 0.14
_NO_ANSWER = say("no yield gives this price; check the price, which is per 100 of the nominal")


def show_yield(rate: float) -> Numeral:
    """Returns a fraction of one in per cent, to six decimals."""
    return Numeral(show_number(Fraction(rate) * 100, 2, 6) + "%")


def show_worth(days: int, worth: float) -> Message:
    """Returns how far off a flow is, and what it is worth now."""
    shown = Numeral(f"{worth:.4f}")
    return say_count("in {n} day; worth {worth}", "in {n} days; worth {worth}", days, worth=shown)


class _ClosingAccrued(NamedTuple):
    amount: float = 0  # in kopecks
    last_rate: Rate | None = None  # where it stands in for a rate that is not set


def _accrued_at_horizon(
    bond: Bond, horizon: Day, accrued: Callable[[Bond, Day], float]
) -> _ClosingAccrued:
    """Returns the НКД that the holder gets with the price of an offer, a call or a sale.

    The rate after an offer is seldom set, and then the exchange takes the last one, and leaves
    that estimate unrounded.
    """
    if (
        bond.terms.offer_accrued == "none"
        or horizon == bond.last_period_end
        or horizon in bond.dates
    ):
        return _ClosingAccrued()
    period = bond.period(bond.number_on(horizon))
    try:
        return _ClosingAccrued(accrued(bond, horizon))
    except RateNotSet:
        rate = annual_rate(bond, bond.period(period.number - 1)) if period.number > 1 else None
        if rate is None:
            raise
    share = Fraction(*bond.day_count.share(period.start, horizon))
    amount = float(bond.nominal(horizon) * rate * share / ONE)
    return _ClosingAccrued(amount, last_rate=nearest(rate))


def _scheduled(bond: Bond, periods: list[Period], coupons: Sequence[float]) -> dict[Day, float]:
    """Returns the coupons and repayments of these periods in kopecks, by the day they are due."""
    amounts: dict[Day, float] = defaultdict(int)
    for period, coupon in zip(periods, coupons, strict=True):
        due = bond.loss_events.due_day(period.end)
        amounts[due] += coupon + bond.nominals.principal(period.end)
    return amounts


class Flows:
    """What the holder of one bond receives after a settlement date."""

    _YIELD = say("effective yield")

    def __init__(self, bond: Bond, day: Day, to: To) -> None:
        self.day, self.terms, self._to = day, bond.terms, to
        self.nominal = traded_nominal(bond, day)
        self.accrued = self._accrued(bond, day)
        self.horizon = horizon = horizon_of(bond, day, to)
        if bond.loss_events.pending and bond.loss_events.pending.day <= horizon:
            raise bond.loss_events.withheld()
        periods = bond.periods_ending(day, horizon)
        self._bond, self._periods = bond, periods
        amounts = _scheduled(bond, periods, self._coupons(bond, periods))
        offers = dict(bond.terms.offer) if to != "call" else {}
        price = bond.terms.per_hundred(offers.get(horizon, Fraction(100)), bond.nominal(horizon))
        amounts[horizon] += nearest(bond.nominal(horizon) * price / 100)
        self.closing_accrued = _accrued_at_horizon(bond, horizon, self._accrued)
        amounts[horizon] += self.closing_accrued.amount
        if min(amounts.values()) < 0 or not any(amounts.values()):
            raise out_of_range(
                say("the bond pays nothing more, or a negative coupon: it has no yield")
            )
        self.flows = [
            ((due - day) / 365, amount) for due, amount in sorted(amounts.items()) if amount
        ]
        self._at_first_guess = self._discount(_FIRST_GUESS)
        self._solved = 0.0, 0.0  # the last cost, and its force

    def _accrued(self, bond: Bond, day: Day) -> float:
        return bond.accrued(day)

    def _coupons(self, bond: Bond, periods: list[Period]) -> Sequence[float]:
        return bond.coupons(periods[0].number, periods[-1].number) if periods else []

    def per_hundred(self, price: Fraction) -> Fraction:
        """Returns a price per 100 of the nominal, however it was given."""
        return self.terms.per_hundred(price, self.nominal)

    def money_cost(self, price: Fraction) -> float:
        """Returns the cost in kopecks of the day, which differs only for real flows."""
        return self.cost(price)

    def _discount(self, force: float) -> tuple[float, float, float]:
        """At force = ln(1 + yield): the log of the present value, and its two derivatives.

        They are the mean (the duration, in years) and the variance of the time to the flows.
        """
        # Measuring time from the heaviest end keeps every exponent at or below 0.
        anchor = self.flows[0 if force >= 0 else -1][0]
        value = first = second = 0.0
        for years, amount in self.flows:
            worth = amount * exp(force * (anchor - years))
            value += worth
            first += worth * years
            second += worth * years * years
        duration = first / value
        return log(value) - force * anchor, duration, second / value - duration * duration

    def cost(self, price: Fraction) -> float:
        """Returns nominal × price / 100 + НКД, in kopecks."""
        numerator, denominator = self.per_hundred(price).as_integer_ratio()
        cost = self.nominal * numerator / (100 * denominator) + self.accrued
        if cost <= 0:
            raise out_of_range(_NO_ANSWER)
        return cost

    def _solve(self, price: Fraction) -> float:
        """Returns ln(1 + yield). The yield, the duration and the risk at one price share it."""
        cost = self.cost(price)
        if self._solved[0] != cost:
            self._solved = cost, self._force_at(cost)
        return self._solved[1]

    def _force_at(self, cost: float) -> float:
        """Newton's method, which converges as the log of the value is convex and falling."""
        target, force, span = log(cost), _FIRST_GUESS, self.flows[-1][0]
        value, duration, variance = self._at_first_guess
        for _ in range(100):
            step = (value - target) / duration
            bend = step * variance / (duration + duration)
            force += step / (1 - bend) if -0.25 < bend < 0.25 else step  # Halley's, when near
            # The error left is under step³ × span².
            if abs(step) * span < 1e-4 and abs(bend) < 1e-4:
                if not -36 < force < 700:  # beyond these, a float cannot hold 1 + yield
                    break
                return force
            value, duration, variance = self._discount(force)
        raise out_of_range(_NO_ANSWER)

    def effective_yield(self, price: Fraction, work: Working | None = None) -> float:
        """Returns the y at which Σ flow / (1 + y)^(days / 365) is the cost, as a fraction."""
        force = self._solve(price)
        if work is not None:
            work.doubt(*self.doubts_of_price(price))
            self._explain(force, work)
        return expm1(force)

    def duration(self, price: Fraction, work: Working | None = None) -> float:
        """Returns Macaulay's duration in days: the time to the flows, weighted by their worth."""
        if work is not None:
            self.effective_yield(price, work)
            detail = say("Macaulay's: the days to each flow, weighted by present value")
            work.add(say("duration"), NOTHING, detail)
        return self._discount(self._solve(price))[1] * 365

    def price(self, effective_yield: float, work: Working | None = None) -> float:
        """Returns the price per 100 of the nominal, without НКД, that gives a yield."""
        if effective_yield <= -1:
            raise out_of_range(say("it must be above −100%"), argument_name("yield"))
        force = log1p(effective_yield)
        value = self._discount(force)[0]
        if value > 100 or exp(value) <= self.accrued:
            raise out_of_range(say("no price gives this yield; check it"))
        if work is not None:
            self._explain(force, work)
        return (exp(value) - self.accrued) * 100 / self.nominal

    def later_than(self, day: Day) -> list[tuple[Day, float]]:
        """Returns the flows that are due after a day, in kopecks, each with its own day."""
        dated = ((self.day + round(years * 365), amount) for years, amount in self.flows)
        return [(due, amount) for due, amount in dated if due > day]

    def doubts_of_price(self, price: Fraction) -> Iterator[status.Doubt]:
        """Yields the doubts that a price in roubles adds to those of the flows."""
        yield from ()

    def doubts(self) -> Iterator[status.Doubt]:
        """Yields the doubts of the cost and of every flow. A cancelled coupon is a known 0."""
        return (doubt for doubt in self._doubts() if doubt.status is not status.CANCELLED)

    def _doubts(self) -> Iterator[status.Doubt]:
        bond, (amount, last_rate) = self._bond, self.closing_accrued
        yield from doubts_of_horizon(bond, self.day, self._to)
        yield from doubts.of_accrued(bond, self.day)
        yield from doubts.of_nominal(bond, self.horizon)
        for period in self._periods:
            yield from doubts.of_coupon(bond, period)
        if last_rate is not None:
            why = say(
                "the last period's rate is not set, so its НКД is at the rate before it, {rate}",
                rate=show_rate(round_rate(last_rate)),
            )
            yield status.Doubt(status.ASSUMED, why)
        elif amount:
            yield from doubts.of_accrued(bond, self.horizon)

    def _explain(self, force: float, work: Working) -> None:
        work.formula(say("nominal × price / 100 + НКД = Σ flow / (1 + yield)^(days / 365)"))
        work.add(say("held to"), show_day(self.horizon))
        if amount := self.closing_accrued.amount:
            work.add(say("НКД on that day"), amount / 100, say("it is part of the last payment"))
        work.add(say("nominal"), self.nominal / 100)
        work.add(Plain("НКД"), self.accrued / 100)
        work.add(self._YIELD, show_yield(expm1(force)))
        for years, amount in self.flows:
            days = round(years * 365)
            worth = amount / 100 * exp(-force * years)
            work.add(show_day(self.day + days), amount / 100, show_worth(days, worth))
        work.doubt(*self.doubts())


class RealFlows(Flows):
    """An OFZ-IN's flows on its first nominal, with the coupons and НКД unrounded."""

    _YIELD = say("real yield")

    def __init__(self, bond: Bond, day: Day, to: To) -> None:
        self._indexed = bond
        super().__init__(bond.on_constant_nominal, day, to)

    def _accrued(self, bond: Bond, day: Day) -> float:
        if day in bond.dates:
            return 0
        period = bond.period(bond.number_on(day))
        earned, per = period.accrual_rule.interest(self.nominal, period.start, day)
        return earned / per

    def _coupons(self, bond: Bond, periods: list[Period]) -> Sequence[float]:
        return [
            truediv(*period.coupon_rule.interest(self.nominal, period.start, period.end))
            for period in periods
        ]

    def per_hundred(self, price: Fraction) -> Fraction:
        """Returns a price per 100. One in roubles is of the indexed nominal, and so needs it."""
        if isinstance(price, PerBond | BarePrice):
            return self.terms.per_hundred(price, self._indexed.nominal(self.day))
        return price

    def money_cost(self, price: Fraction) -> float:
        """Returns the cost on the day's indexed nominal, in kopecks."""
        return self.cost(price) * self._indexed.nominal(self.day) / self.nominal

    def doubts_of_price(self, price: Fraction) -> Iterator[status.Doubt]:
        """Yields the doubts of the indexed nominal, if the price is in roubles."""
        if isinstance(price, PerBond):
            yield from doubts.of_nominal(self._indexed, self.day)

    def _explain(self, force: float, work: Working) -> None:
        work.add(say("indexation"), NOTHING, REAL)
        super()._explain(force, work)


@remembered
def flows(bond: Bond, day: Day, to: To) -> Flows:
    """Returns the flows of a bond settled on `day`: real ones for an OFZ-IN."""
    return (RealFlows if bond.has_real_yield else Flows)(bond, day, to)
