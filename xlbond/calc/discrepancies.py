"""Finds the single mistake that would explain somebody else's figure."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from xlbond.calc.bond import Bond, Period
from xlbond.calc.coupons import FIXINGS
from xlbond.calc.coupons.fixed import Fixed
from xlbond.calc.coupons.rule import Rule
from xlbond.calc.dates.calendar import Lag
from xlbond.calc.dates.day_counts import DAY_COUNTS, USUAL, year_length
from xlbond.calc.errors import BondError
from xlbond.calc.indices.currency import Currency
from xlbond.calc.terms import Stepped, value_for
from xlbond.calc.units import (
    ONE,
    PERCENT,
    YEAR,
    Day,
    Kopecks,
    nearest,
    round_rate,
    show_day,
    show_money,
    show_number,
    show_rate,
)
from xlbond.calc.working import Working
from xlbond.locale import Message, Numeral, listed, say, say_count

_LAGS = [*map(Lag, (*range(11), 14, 15, 30)), *(Lag(n, "working") for n in (1, 2, 3, 5, 7, 10))]

# Any difference can be blamed on some spread, so only round misses are tried.
_SPREAD_MISSES = [quarters * PERCENT // 4 for quarters in (-4, -2, -1, 1, 2, 4)]


def _daily_rounding(decimals: int) -> Message:
    return say("daily rounding to {decimals} decimals", decimals=decimals)


def _lag(lag: Lag) -> Message:
    if lag.unit == "working":
        return say_count("a {n}-working-day lag", "a {n}-working-day lag", lag.days)
    if lag.days == 8:
        return say("an 8-day lag")
    return say_count("a {n}-day lag", "a {n}-day lag", lag.days)


class Figure:
    """A coupon (`day` is None) or the НКД on a day, and the ways to get it wrong."""

    def __init__(self, bond: Bond, number: int, day: Day | None) -> None:
        self.bond = bond
        self.is_coupon = day is None
        self.period = bond.period(number)
        self.day = day or self.period.end
        self.nominal = 0  # unless it is known: an announced coupon stands without it
        with suppress(BondError):
            is_inside = day and self.period.start < day < bond.last_period_end
            self.nominal = bond.nominals.on(self.day) if is_inside else self.period.nominal

    @property
    def earning_base(self) -> Fraction:
        """Returns the nominal × the share of a year, in kopecks: the interest at a rate of 100%."""
        if self.day == self.period.start:
            return Fraction(0)
        return self.nominal * Fraction(*self.bond.day_count.share(self.period.start, self.day))

    def _rule(self, period: Period) -> Rule:
        return period.coupon_rule if self.is_coupon else period.accrual_rule

    def exact(self, nominal: Kopecks | None = None, shift: int = 0) -> Fraction:
        """Returns the figure in unrounded kopecks, perhaps on another nominal or day."""
        start, end = self.period.start, self.day + shift
        if end <= start:
            return Fraction(0)
        return Fraction(*self._rule(self.period).interest(nominal or self.nominal, start, end))

    def _with(self, changes: dict[str, object]) -> Fraction:
        other = self.bond.with_terms(**changes)
        return Figure(other, self.period.number, None if self.is_coupon else self.day).exact()

    def _wrong_terms(self) -> Iterator[tuple[Message, dict[str, object]]]:
        terms = self.bond.terms
        for decimals in (2, 3, 4):
            yield _daily_rounding(decimals), {"daily_rounding": decimals}
        yield say("no daily rounding"), {"daily_rounding": None}
        yield say("a 365-day year"), {"basis": "365"}
        yield say("НКД as a share of the rounded coupon"), {"accrual": "coupon"}
        yield say("НКД from the rate, not from the rounded coupon"), {"accrual": "rate"}
        yield say("the floor and the cap left out"), {"floor": None, "cap": "none"}
        for name in DAY_COUNTS:
            # From act/365, these two are the slips of the year's length.
            if terms.day_count != USUAL or name not in ("act/360", "act/act"):
                yield say("the {name} day count", name=name), {"day_count": name}

    def _wrong_floating_terms(self) -> Iterator[tuple[Message, dict[str, object]]]:
        terms = self.bond.terms
        spread = value_for(terms.spread, self.period.number)
        if spread is None:
            return
        for lag in _LAGS:
            yield _lag(lag), {"lag": lag}
        unset = {label: terms._field_defaults[label] for label in FIXINGS[terms.fixing].own_terms}
        for word, fixing in FIXINGS.items():
            if word != terms.fixing:
                yield fixing.title, {**unset, **fixing.own_terms, "fixing": word}
        others = {0, *(row.value for row in terms.spread), *(spread + m for m in _SPREAD_MISSES)}
        for other in sorted(others):
            yield say("a spread of {rate}", rate=show_rate(other)), {"spread": (Stepped(other),)}

    def _wrong_arithmetic(self) -> Iterator[tuple[Message, Fraction]]:
        bond, period, exact = self.bond, self.period, self.exact()
        days = self.day - period.start
        yield say("cutting off the fraction of a kopeck instead of rounding"), Fraction(int(exact))
        if days and self.nominal and bond.terms.day_count == USUAL:
            yield say("a 366-day year"), exact * 365 / 366
            yield say("a 360-day year"), exact * 365 / 360
            lengths = [year_length(day) for day in range(period.start + 1, self.day + 1)]
            if len(set(lengths)) > 1:
                yield (
                    say("each year's actual length"),
                    exact * sum(Fraction(365, n) for n in lengths) / days,
                )
            if bond.terms.index:
                average = round_rate(nearest(exact * YEAR / (self.nominal * days)))
                yield (
                    say("the average rate rounded to 0.01%"),
                    Fraction(self.nominal * average * days, YEAR),
                )
            else:
                yield _daily_rounding(2), Fraction(nearest(exact / days) * days)

    def _stale_inputs(self) -> Iterator[tuple[Message, Fraction]]:
        """Yields the figure at the rate or the nominal of another time."""
        bond, period = self.bond, self.period
        old = bond.period(period.number - 1).coupon_rule if period.number > 1 else None
        if isinstance(old, Fixed):
            interest = old.interest(self.nominal, period.start, self.day)
            yield (
                say("the previous period's rate of {rate}", rate=show_rate(old.rate)),
                Fraction(*interest),
            )
        for nominal in sorted(
            bond.nominals.mistaken(period.start, self.day) - {0, self.nominal}, reverse=True
        ):
            name = say("the old nominal of {nominal}", nominal=show_money(nominal))
            if nominal < self.nominal and not (bond.terms.indexation or bond.terms.nominal_on):
                name = say("the later nominal of {nominal}", nominal=show_money(nominal))
            yield name, self.exact(nominal)

    def in_roubles(self, ours: Kopecks, currency: Currency) -> Iterator[tuple[Message, Kopecks]]:
        """Yields the figure in roubles at each rate that may have been used, with its name.

        The exchange converts at the trade date's rate, a working day before settlement.
        """
        calendar, seen = currency.calendar, set[Kopecks]()
        for day in (self.day, calendar.shift(self.day, -1), calendar.roll(self.day)):
            with suppress(BondError):
                rate = currency.on(day)
                name = say(
                    "roubles instead of {code}, at {rate} of {day}",
                    code=currency.code,
                    rate=show_number(rate),
                    day=show_day(day),
                )
                for amount in {nearest(ours * rate), nearest(self.exact() * rate)} - seen:
                    seen.add(amount)
                    yield name, amount

    def discrepancies(self) -> Iterator[tuple[Message, Kopecks]]:
        """Yields each mistake that applies to this bond, with the figure that it gives."""
        for name, changes in (*self._wrong_terms(), *self._wrong_floating_terms()):
            with suppress(BondError):  # the slip makes no sense here, or needs an unknown rate
                yield name, nearest(self._with(changes))
        for name, shift in ((say("one day too many"), 1), (say("one day too few"), -1)):
            with suppress(BondError):
                yield name, nearest(self.exact(shift=shift))
        with suppress(BondError):
            if self.is_coupon and (repaid := self.bond.nominals.principal(self.day)):
                name = say("adding the repayment of {amount}", amount=show_money(repaid))
                yield name, self.bond.coupon(self.period.number) + repaid
        for name, exact in (*self._wrong_arithmetic(), *self._stale_inputs()):
            yield name, nearest(exact)


def _reproduced(found: Message, causes: list[Message]) -> Message:
    return say("{found} Reproduced by: {slips}.", found=found, slips=listed(causes, say("; or ")))


def _with_no_rate(found: Message, currency: Currency) -> Message:
    return say(
        "{found} The {code} rate is not stored, so roubles were not tried.",
        found=found,
        code=currency.code,
    )


def _giving(amount: Fraction | Kopecks, tried: list[tuple[Message, Kopecks]]) -> list[Message]:
    return [name for name, each in tried if each == amount]


def verdict_in_roubles(
    figure: Figure, ours: Kopecks, announced: Fraction, currency: Currency
) -> Message:
    """Returns the verdict on a figure that is marked as roubles, for a bond in a currency."""
    found = say(
        "Differs: it is in roubles, and the bond's figure is {ours} {code}.",
        ours=show_money(ours),
        code=currency.code,
    )
    converted = list(figure.in_roubles(ours, currency))
    if causes := _giving(nearest(announced), converted):
        return _reproduced(found, causes)
    if not converted:
        return _with_no_rate(found, currency)
    name, amount = converted[0]
    return say(
        "{found} It would be {amount} with {slip}.",
        found=found,
        amount=show_money(amount),
        slip=name,
    )


def differs(announced: Fraction, ours: Kopecks) -> Message:
    signed = Numeral("+" * (announced > ours) + show_money(announced - ours))
    return say("Differs by {difference} from {ours}.", difference=signed, ours=show_money(ours))


def of_holding(
    figure: Figure, ours: Kopecks, total: Fraction, count: int, currency: Currency | None
) -> Message:
    """Returns what accounts for a wrong total, in kopecks, on so many bonds."""
    if nearest(figure.exact() * count) == total:
        if figure.is_coupon:
            return say("The coupon was rounded after multiplying by the quantity, not before.")
        return say("The НКД was rounded after multiplying by the quantity, not before.")
    causes, is_multiple = [], bool(total and ours and total % ours == 0)
    if is_multiple and figure.is_coupon:
        causes.append(say("It is the coupon on {count} bonds.", count=int(total / ours)))
    elif is_multiple:
        causes.append(say("It is the НКД on {count} bonds.", count=int(total / ours)))
    # A round figure divides many totals by chance, so a slip in each bond's is still looked for.
    if not is_multiple or total % count == 0:
        each = verdict(figure, ours, total / count, currency, None)
        causes.append(say("Per bond: {verdict}", verdict=each))
    return listed(causes, " ")


def verdict(
    figure: Figure,
    ours: Kopecks,
    announced: Fraction,
    currency: Currency | None,
    work: Working | None,
) -> Message:
    """Returns the difference and its possible causes. `announced` is in kopecks, and not ours."""
    found = differs(announced, ours)
    tried = [(name, amount) for name, amount in figure.discrepancies() if amount != ours]
    converted = list(figure.in_roubles(ours, currency)) if currency and ours else []
    if work is not None:
        for name, amount in tried + converted:
            step = say("slip fits") if amount == announced else say("slip tried")
            work.add(step, amount / 100, name)
    causes = _giving(announced, tried) + _giving(nearest(announced), converted)
    if not causes and currency and ours and not converted:
        found = _with_no_rate(found, currency)
    if figure.earning_base and nearest(announced) == ours:
        causes.append(say("not rounding to a kopeck"))
    if not causes and announced > ours > 0 and announced % ours == 0:
        causes.append(say("giving the total for {count} bonds", count=int(announced / ours)))
    return _reproduced(found, causes) if causes else _unexplained(found, figure, ours, announced)


def _unexplained(found: Message, figure: Figure, ours: Kopecks, announced: Fraction) -> Message:
    base = figure.earning_base
    if not ours:
        return say(
            "{found} No single slip gives it, and nothing accrues on this date.", found=found
        )
    # Our rate is taken from the unrounded figure, or 16% would show as 15.9992%.
    rates = [nearest(amount * ONE / base) for amount in (announced, figure.exact()) if base]
    for decimals in (2, 4) if rates else ():
        implied, own = (show_rate(round_rate(rate, decimals)) for rate in rates)
        if implied != own:
            return say(
                "{found} No single slip gives it. The implied rate is {implied}, against {own}.",
                found=found,
                implied=implied,
                own=own,
            )
    return say("{found} No single slip gives it.", found=found)
