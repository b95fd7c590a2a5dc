"""The amortised cost of one bond, bought on one day at one price."""

from fractions import Fraction

from xlbond.calc import doubts, status
from xlbond.calc.bond import Bond
from xlbond.calc.errors import NA, BondError, out_of_range
from xlbond.calc.memo import remembered
from xlbond.calc.payments import traded_nominal
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks, nearest, show_day, show_money, show_number
from xlbond.calc.valuation.horizons import To, doubts_of_horizon, horizon_of
from xlbond.calc.valuation.yields import Flows, show_worth, show_yield
from xlbond.calc.working import Working
from xlbond.locale import Message, Plain, argument_name, say


def _as_bought(bond: Bond, day: Day) -> Bond:
    """Returns the bond without the losses that came later, which its price did not foresee."""
    terms = bond.terms
    earlier = {
        "writedown": tuple(row for row in terms.writedown if row.day <= day),
        "event": tuple(event for event in terms.event if event.day <= day),
        "cancelled": tuple(row for row in terms.cancelled if (row.day or 0) <= day),
    }
    is_same = all(getattr(terms, label) == rows for label, rows in earlier.items())
    return bond if is_same else bond.with_terms(**earlier)


class _Method:
    """How the premium or discount of a day's purchases runs off, whatever their price."""

    def __init__(self, bond: Bond, bought: Day, to: To) -> None:
        self.expected = expected = _as_bought(bond, bought)
        self.horizon = horizon_of(expected, bought, to)
        self.flows: Flows | None = None  # None for a straight line
        self.doubts = [*doubts_of_horizon(expected, bought, to), *doubts.of_nominal(bond, bought)]
        self.why_straight: Message = say("the flows up to the horizon are not known")
        if bond.terms.is_floater:
            self.why_straight = say("the bond is a floater")
        elif not bond.terms.is_indexed:
            self._take_flows(bought, to)

    def _take_flows(self, bought: Day, to: To) -> None:
        try:
            flows = Flows(self.expected, bought, to)
        except BondError as error:
            if error.code != NA:
                raise
            return
        found = status.weakest_first(flows.doubts())
        if all(doubt.status is not status.PROJECTED for doubt in found):
            self.flows, self.doubts = flows, found


@remembered
def _method(bond: Bond, bought: Day, to: To) -> _Method:
    return _Method(bond, bought, to)


class AmortisedCost:
    """Amounts are in kopecks of the bond's currency, and include НКД. So are `fees`, per bond."""

    def __init__(self, bond: Bond, bought: Day, price: Fraction, fees: Fraction, to: To) -> None:
        self._bond, self._bought, self._fees = bond, bought, fees
        nominal = traded_nominal(bond, bought)
        self._price = bond.terms.per_hundred(price, nominal)
        with_fees = self._price + fees * 100 / nominal
        self._premium = with_fees / 100 - 1  # as a share of the nominal
        self.cost = nominal * with_fees / 100 + bond.accrued(bought)
        self._method = method = _method(bond, bought, to)
        self.effective_rate = method.flows.effective_yield(with_fees) if method.flows else None

    def on(self, day: Day, work: Working | None = None) -> Kopecks:
        """Returns the carrying amount after a day's payments. It is 0 on redemption."""
        if day < self._bought:
            cause = say(
                "it is before the purchase, {day}; use a later one", day=show_day(self._bought)
            )
            raise out_of_range(cause, argument_name("date"))
        exact = self._exact(day)
        if work is not None:
            self._explain(day, exact, work)
        return nearest(exact)

    def _exact(self, day: Day) -> Fraction:
        bond, method = self._bond, self._method
        if day == self._bought:
            return self.cost
        if method.flows and method.expected is bond and day < method.horizon:
            return self._discounted(day)
        nominal = bond.nominal(day)
        if not nominal:
            return Fraction(0)
        return self.without_accrued(nominal, day) + bond.accrued(day)

    def without_accrued(self, nominal: Kopecks, day: Day) -> Fraction:
        """Returns so much of the nominal with its part of the premium or discount on a day."""
        method = self._method
        if day >= method.horizon:
            return Fraction(nominal)
        if method.flows is None:
            left = Fraction(method.horizon - day, method.horizon - self._bought)
            return nominal * (1 + self._premium * left)
        clean = self._discounted(day) - method.expected.accrued(day)
        return nominal * clean / method.expected.nominal(day)

    def _later_flows(self, day: Day) -> list[tuple[Day, float, float]]:
        """Returns each flow after a day: its own day, its amount, and its worth on that day."""
        assert self._method.flows is not None
        assert self.effective_rate is not None
        growth, later = 1 + self.effective_rate, self._method.flows.later_than(day)
        return [(due, amount, amount * growth ** ((day - due) / 365)) for due, amount in later]

    def _discounted(self, day: Day) -> Fraction:
        return Fraction(sum(worth for _, _, worth in self._later_flows(day)))

    def doubts(self, day: Day) -> list[Doubt]:
        """Returns the doubts of the carrying amount on a day."""
        bond, method = self._bond, self._method
        if bond.is_redeemed_by(day):
            return []
        found = [*doubts.of_accrued(bond, day), *doubts.of_nominal(bond, day)]
        return found if day >= method.horizon else [*method.doubts, *found]

    def _explain(self, day: Day, exact: Fraction, work: Working) -> None:
        bond, method = self._bond, self._method
        parts = say(
            "nominal × price / 100 + НКД + fees = {nominal} × {price} / 100 + {accrued} + {fees}",
            nominal=show_money(bond.nominal(self._bought)),
            price=show_number(self._price),
            accrued=show_money(bond.accrued(self._bought)),
            fees=show_money(self._fees),
        )
        work.add(say("cost"), float(self.cost / 100), parts)
        work.add(say("held to"), show_day(method.horizon))
        if day >= method.horizon:
            why = say("no premium or discount is left from the horizon on")
            work.add(say("method"), say("nominal and НКД"), why)
        elif self.effective_rate is None:
            self._explain_straight_line(day, work)
        else:
            self._explain_effective_rate(self.effective_rate, day, work)
        is_discounted = method.flows and method.expected is bond and day < method.horizon
        if not is_discounted and not bond.is_redeemed_by(day):
            work.add(say("nominal"), bond.nominal(day) / 100)
            work.add(Plain("НКД"), bond.accrued(day) / 100)
        work.add(say("unrounded"), show_money(exact), say("rounded once, half up, to a kopeck"))
        work.doubt(*self.doubts(day))

    def _explain_straight_line(self, day: Day, work: Working) -> None:
        horizon, nominal = self._method.horizon, self._bond.nominal(day)
        work.add(say("method"), say("straight line"), self._method.why_straight)
        days = say(
            "{left} of {all} days are left; it also moves with the nominal",
            left=horizon - day,
            all=horizon - self._bought,
        )
        premium = self.without_accrued(nominal, day) - nominal
        work.add(say("premium left"), float(premium / 100), days)

    def _explain_effective_rate(self, rate: float, day: Day, work: Working) -> None:
        formula = say("Σ later flow / (1 + effective rate)^(days / 365)")
        work.add(say("method"), say("effective interest"), formula)
        work.add(say("effective rate"), show_yield(rate), say("the yield at that cost"))
        for due, amount, worth in self._later_flows(day):
            work.add(show_day(due), amount / 100, show_worth(due - day, worth / 100))
        if self._method.expected is not self._bond:
            why = say(
                "the flows are those expected at the purchase; their premium or discount is "
                "carried on the nominal and НКД that are left"
            )
            work.add(say("later losses"), say("left out"), why)
