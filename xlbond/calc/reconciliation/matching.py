"""Which coupon or principal a line pays, on how many bonds, and at which rate of a currency."""

from collections.abc import Container, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc.errors import BondError, unknown
from xlbond.calc.indices.currency import ROUBLE, Currency
from xlbond.calc.reconciliation.due import Part
from xlbond.calc.reconciliation.lines import Line
from xlbond.calc.units import Day, Kopecks, nearest
from xlbond.locale import say


class Conversion(NamedTuple):
    """How an amount in the bond's currency became one in the payment's."""

    rate: Fraction = Fraction(1)
    day: Day | None = None  # None if the currency is the bond's own
    is_per_bond: bool = False  # it was rounded to a kopeck before it was multiplied

    def on(self, per_bond: Kopecks) -> Fraction:
        """Returns the rate that this comes to, for an amount per bond."""
        if self.is_per_bond and per_bond:
            return Fraction(nearest(per_bond * self.rate)) / per_bond
        return self.rate


class Match(NamedTuple):
    """One reading of a line."""

    line: Line
    parts: tuple[Part, ...]
    per_bond: Kopecks  # in the bond's currency
    conversion: Conversion
    tax: Fraction  # counted as paid
    bonds: int | None  # the line's own quantity, or the one that its amount shows

    @property
    def rate(self) -> Fraction:
        return self.conversion.on(self.per_bond)

    @property
    def paid(self) -> Fraction:
        """Returns the amount before tax."""
        return self.line.amount + self.tax

    def due_on(self, count: int) -> Kopecks:
        """Returns what is due on so many bonds, in the payment's currency."""
        return nearest(self.per_bond * count * self.rate)

    @property
    def is_right(self) -> bool:
        """Tells whether the amount is what its own number of bonds should get."""
        return self.bonds is not None and self.due_on(self.bonds) == self.paid


def conversions(line: Line, currency: Currency, days: Sequence[Day]) -> list[Conversion]:
    """Returns the ways into the line's currency, at the rate of any of these days."""
    if line.currency in (None, currency.code):
        return [Conversion()]
    if line.currency != ROUBLE:
        cause = say(
            "it is paid in {paid}, and the bond is in {own}; give it in that or in roubles",
            paid=line.currency,
            own=currency.code,
        )
        raise unknown(cause)
    found, errors = [], []
    for day in dict.fromkeys(days):
        try:
            found += [Conversion(currency.on(day), day, each) for each in (False, True)]
        except BondError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return found


def _ways(parts: Sequence[Part]) -> list[tuple[Part, ...]]:
    """Returns what one line may pay: one part, one period, all the coupons, or everything."""
    periods = [tuple(part for part in parts if part.number == each.number) for each in parts]
    coupons = tuple(part for part in parts if part.is_coupon)
    ways = [*((part,) for part in parts), *periods, coupons, tuple(parts)]
    return list(filter(None, dict.fromkeys(ways)))


def _with_count(match: Match, held: int | None) -> Match:
    """A line with no quantity may be one account's part of the holding."""
    if match.bonds is not None:
        return match
    count = round(match.paid / (match.per_bond * match.rate))
    is_whole = count > 0 and match.due_on(count) == match.paid
    return match._replace(bonds=count) if is_whole and count <= (held or count) else match


def _readings(
    line: Line, due: Mapping[Part, Kopecks], into: Sequence[Conversion], held: Mapping[int, int]
) -> Iterator[Match]:
    quantity = line.quantity if line.amount >= 0 else None
    for parts in _ways(list(due)):
        per_bond = sum(due[part] for part in parts)
        for conversion in into:
            for tax in dict.fromkeys((line.tax, Fraction(0))):
                reading = Match(line, parts, per_bond, conversion, tax, quantity)
                yield _with_count(reading, held.get(parts[0].number))


def best_match(
    line: Line,
    due: Mapping[Part, Kopecks],
    into: Sequence[Conversion],
    held: Mapping[int, int],
    covered: Container[Part],
) -> Match:
    """Returns the reading that leaves the least unexplained. `held` is by period, if known."""

    def rank(match: Match) -> tuple[Fraction, bool, bool]:
        whole = held.get(match.parts[0].number)
        count = match.bonds or whole or 1
        is_taken = any(part in covered for part in match.parts)
        return abs(match.due_on(count) - match.paid), count != whole, is_taken

    return min(_readings(line, due, into, held), key=rank)
