"""Finds the floating rules that reproduce a bond's published coupons.

A coupon rises in step with the spread, so under a given rule each published coupon allows one
short range of spreads. A rule fits if the ranges overlap.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import product
from typing import Any, NamedTuple

from xlbond.calc.bond import Bond, Period
from xlbond.calc.coupons import FIXINGS
from xlbond.calc.dates.calendar import Lag
from xlbond.calc.errors import BondError
from xlbond.calc.indices.series import GCURVE, KEY_RATE, RUONIA
from xlbond.calc.terms import FloatingRule, Stepped, Terms, Window
from xlbond.calc.units import BASIS_POINT, PERCENT, YEAR, Kopecks, Rate, half_up, show_rate
from xlbond.locale import Message, Text, arranged, listed, say
from xlbond.market.importing.fixed import if_known
from xlbond.reading.services.bondization import Description
from xlbond.reading.terms.labels import BY_LABEL

COUPONS_PER_PARAMETER = 3  # with fewer, nearly any list of coupons could be "explained"
_COUPONS_PER_MISS = 6
_MOST_PARAMETERS = 3
SPREADS = range(-1000, 2001)  # basis points

# Each list runs from the commonest, which breaks ties.
_DAILY_LAGS = [
    *map(Lag, (7, 5, 3, 14, 10, 1, 2, 4, 6, 8, 0)),
    *(Lag(n, "working") for n in (5, 7, 3, 1)),
]
_ADVANCE_LAGS = [
    *(Lag(n, "working") for n in (5, 3, 10, 15, 7, 1, 2, 4, 6, 8, 20)),
    *map(Lag, (7, 5, 10, 14, 1, 0, 30)),
]


_WINDOWS = (("period", Lag(6)), (Window(months=6), Lag(2, "working")), ("period", Lag(7)))
_TENORS = (7, 5, 1, 10, 3, 2)


def _rules(index: str) -> Iterator[dict[str, Any]]:
    if index == GCURVE:
        for tenor, lag in product(_TENORS, _ADVANCE_LAGS[:6]):
            yield {"index": index, "lag": lag, "fixing": "in_advance", "tenor": Fraction(tenor)}
        return
    for lag in _DAILY_LAGS:
        yield {"index": index, "lag": lag}
        if lag in (Lag(7), Lag(5)):
            yield {"index": index, "lag": lag, "basis": "actual"}
            yield {"index": index, "lag": lag, "daily_rounding": 2}
            if index == RUONIA:
                yield {"index": index, "lag": lag, "fixing": "compounded"}
    for lag in _ADVANCE_LAGS:
        yield {"index": index, "lag": lag, "fixing": "in_advance"}
    for window, lag in _WINDOWS if index == RUONIA else ():
        yield {"index": index, "lag": lag, "fixing": "average_in_advance", "window": window}


class Fit(NamedTuple):
    terms: Terms
    parameters: int  # spreads, bounds and an opening fixed rate
    reproduced: frozenset[int]
    missed: frozenset[int] = frozenset()

    @property
    def rule(self) -> Message:
        terms = self.terms
        spreads = listed((show_rate(row.value) for row in terms.spread), say(" then "))
        index, fixing = (
            BY_LABEL[k].value_types[0].show(getattr(terms, k)) for k in ("index", "fixing")
        )
        parts: list[Text] = [arranged("{index} + {spreads}", index=index, spreads=spreads), fixing]
        parts += [say("lag {time}", time=terms.lag.length)] if terms.lag else []
        for label in ("window", "tenor"):
            if value := getattr(terms, label):
                parts.append(
                    listed((BY_LABEL[label].name, BY_LABEL[label].value_types[0].show(value)), " ")
                )
        parts += [say("basis actual")] * (terms.basis == "actual")
        parts += [say("each day rounded")] * (terms.daily_rounding is not None)
        parts += [say("first {rate} fixed", rate=show_rate(row.value)) for row in terms.rate]
        for name, bound in ((say("floor"), terms.floor), (say("cap"), terms.cap)):
            parts += [listed((name, show_rate(bound)), " ")] if isinstance(bound, int) else []
        return listed(parts)


def _overlap(a: range, b: range) -> range:
    return range(max(a.start, b.start), min(a.stop, b.stop))


def _roughness(points: int) -> int:
    return sum(points % step != 0 for step in (5, 25))


def _roundest(points: range) -> Rate:
    middle = (points.start + points.stop - 1) / 2
    return min(points, key=lambda point: (_roughness(point), abs(point - middle))) * BASIS_POINT


def _allowed(amount: Kopecks, base: Fraction, slope: Fraction, slack: int = 0) -> range:
    """The basis points at which base + slope × points rounds to the amount."""
    # In integers, several times quicker: each end is ceil((amount ± margin - base) / slope).
    (base_over, base_under), (over, under) = base.as_integer_ratio(), slope.as_integer_ratio()
    middle, margin = 2 * (amount * base_under - base_over), (1 + slack) * base_under
    ends = (middle - margin, middle + margin)
    return range(*(-(-end * under // (2 * base_under * over)) for end in ends))


def _slope(period: Period) -> Fraction:
    return Fraction(period.nominal * (period.end - period.start) * BASIS_POINT, YEAR)


def fixed_rates(period: Period, amount: Kopecks) -> range:
    """The fixed rates, in basis points, that give a coupon."""
    return _allowed(amount, Fraction(0), _slope(period))


def rate_levels(published: Mapping[Period, Kopecks]) -> int:
    """How many stretches of one rate the coupons make."""
    return len(_stretches([fixed_rates(*pair) for pair in published.items()]))


def _stretches(ranges: Sequence[range]) -> list[tuple[int, range]]:
    """The fewest runs of overlapping ranges: each one's length and overlap."""
    runs: list[tuple[int, range]] = []
    for points in ranges:
        if runs and (shared := _overlap(runs[-1][1], points)):
            runs[-1] = runs[-1][0] + 1, shared
        else:
            runs.append((1, points))
    return runs


class Trial:
    """One rule, tried on the coupons for which its index is known."""

    def __init__(self, terms: Terms, bond: Bond, published: Mapping[Period, Kopecks]) -> None:
        assert terms.index is not None
        self.terms = terms
        self.series = bond.market.series(terms.index, terms.tenor)
        self.published, self.day_count = published, bond.day_count

    def _exact(self, period: Period, spread: Rate, **changes: Any) -> Fraction:
        terms = self.terms._replace(**changes) if changes else self.terms
        rule = FIXINGS[terms.fixing].rule(terms, self.series, spread, self.day_count)
        return Fraction(*rule.interest(period.nominal, period.start, period.end))

    def _coupon(self, period: Period, spread: Rate, **bounds: Rate) -> Kopecks:
        return half_up(*self._exact(period, spread, **bounds).as_integer_ratio())

    def _spreads(self, period: Period) -> range:
        amount, slope = self.published[period], _slope(period)
        if self.terms.daily_rounding is not None:
            base = self._exact(period, 0, daily_rounding=None)
            near = _overlap(_allowed(amount, base, slope, period.end - period.start), SPREADS)
            return _solve(near, lambda points: self._coupon(period, points * BASIS_POINT), amount)
        base = self._exact(period, 0)
        if self.terms.basis == "actual":
            slope = self._exact(period, BASIS_POINT) - base
        return _overlap(_allowed(amount, base, slope), SPREADS)

    def spreads(self, period: Period) -> range:
        try:
            return self._spreads(period)
        except BondError:  # the index is not known for this period
            return range(0)

    def gives(self, period: Period, spread: Rate) -> bool:
        """Tells whether the rule, with a spread, gives a published figure."""
        return if_known(partial(self._coupon, period), spread) == self.published[period]

    def latest_run(self, shared: range = SPREADS) -> tuple[list[Period], range]:
        """Returns the last figures that one of these spreads gives, and the spreads that do.

        The latest figure comes first.
        """
        run = []
        for period in reversed(list(self.published)):
            points = _overlap(shared, self.spreads(period))
            if not points:
                break
            shared = points
            run.append(period)
        return run, shared

    def _each(self) -> Iterator[tuple[Period, range]]:
        for period in self.published:
            try:
                yield period, self._spreads(period)
            except BondError:  # the index is not known for this period
                continue

    @cached_property
    def allowed(self) -> dict[Period, range]:
        return dict(self._each())

    def _fit(self, parameters: int, missed: Sequence[Period] = (), **terms: Any) -> Fit:
        wrong = frozenset(period.number for period in missed)
        right = frozenset(period.number for period in self.allowed) - wrong
        return Fit(self.terms._replace(**terms), parameters, right, wrong)

    def plain(self, stated: Rate | None) -> Iterator[Fit]:
        shared, seen = SPREADS, {}
        for period, points in self._each():
            seen[period], shared = points, _overlap(shared, points)
            if not shared:
                return
        self.allowed = seen
        if seen:
            yield self._fit(1, spread=(Stepped(likeliest(shared, stated)),))

    def stepped(self) -> Iterator[Fit]:
        """Spreads that change now and then, perhaps after some periods at a fixed rate."""
        periods = list(self.allowed)
        opening, rates = _stretches([fixed_rates(p, self.published[p]) for p in periods])[0]
        # A rate that one coupon alone shows is a free parameter, unless it is round.
        is_fixed = rates and (opening > 1 or not _roundest(rates) % (5 * BASIS_POINT))
        for fixed in {0, *((1, opening) if is_fixed and periods[0].number == 1 else ())}:
            runs = _stretches([self.allowed[period] for period in periods[fixed:]])
            if runs and all(points and length > 1 for length, points in runs):
                rows, place = [], fixed
                for length, points in runs:
                    first = periods[place].number if place else None
                    place += length
                    last = periods[place].number - 1 if place < len(periods) else None
                    rows.append(Stepped(_roundest(points), first or 1, last))
                rate = (Stepped(_roundest(rates), 1, periods[fixed - 1].number),) if fixed else ()
                yield self._fit(len(rows) + len(rate), spread=tuple(rows), rate=rate)

    def around_one_spread(self) -> Iterator[Fit]:
        """The spread of most coupons, with a floor or a cap for the others, or as it is."""
        votes = Counter(point for points in self.allowed.values() for point in points)
        if not votes or (most := max(votes.values())) < COUPONS_PER_PARAMETER:
            return
        point = min((p for p in votes if votes[p] == most), key=_roughness)
        spread, periods = point * BASIS_POINT, list(self.allowed)
        missed = [period for period in periods if point not in self.allowed[period]]
        if len(missed) <= len(periods) // _COUPONS_PER_MISS and periods[-1] not in missed:
            yield self._fit(1, missed, spread=(Stepped(spread),))
        bounds: dict[str, Any] = {}
        for name, sign in (("floor", 1), ("cap", -1)):
            held = [p for p in missed if sign * (self.published[p] - self._coupon(p, spread)) > 0]
            if held:
                points = self._bound(name, held, spread)
                # A bound that one coupon alone shows is a free parameter, unless it is round.
                if not points or (len(held) == 1 and _roundest(points) % (PERCENT // 4)):
                    return
                bounds[name] = _roundest(points)
        if all(self._coupon(p, spread, **bounds) == self.published[p] for p in periods):
            yield self._fit(1 + len(bounds), spread=(Stepped(spread),), **bounds)

    def _bound(self, name: str, held: Sequence[Period], spread: Rate) -> range:
        points = range(1, 5000)
        for period in held:
            points = _solve(
                points,
                lambda n, p=period: self._coupon(p, spread, **{name: n * BASIS_POINT}),
                self.published[period],
            )
        return points


def _solve(points: range, coupon: Callable[..., Kopecks], amount: Kopecks) -> range:
    """The points at which a rising coupon equals the amount."""
    coupon = cache(coupon)  # both searches take the same first steps
    return points[
        bisect_left(points, amount, key=coupon) : bisect_right(points, amount, key=coupon)
    ]


def possible_indices(told: Description) -> list[str]:
    """Returns the stated index or else the usual ones. A benchmark of another kind gives none."""
    if told.on_index:
        return [told.on_index]
    return [] if told.benchmark else [KEY_RATE, RUONIA, GCURVE]


def trials(bond: Bond, published: Mapping[Period, Kopecks], told: Description) -> list[Trial]:
    """Returns each usual rule on every possible index that is stored."""
    unset = {
        label: Terms._field_defaults[label] for label in (*FloatingRule._fields, "floor", "cap")
    }
    bare, market = bond.terms._replace(rate=(), coupon=(), forecast=None, **unset), bond.market
    return [
        Trial(bare._replace(**rule), bond, published)
        for name in possible_indices(told)
        if (GCURVE in market.others if name == GCURVE else market.series(name).days)
        for rule in _rules(name)
    ]


def likeliest(points: range, stated: Rate | None) -> Rate:
    """Returns the stated spread if it is among these basis points, or else the roundest."""
    if stated is not None and Fraction(stated, BASIS_POINT) in points:
        return stated
    return _roundest(points)


def from_the_latest(
    bond: Bond, published: Mapping[Period, Kopecks], told: Description
) -> list[Fit]:
    """Returns the rules whose one spread gives the last figure, and the most running before it."""
    found: list[tuple[tuple[bool, int, int], Fit]] = []
    for trial in trials(bond, published, told):
        run, shared = trial.latest_run()
        numbers = frozenset(period.number for period in run)
        if len(numbers) >= (3 if FIXINGS[trial.terms.fixing].is_in_advance else 1):
            spread = likeliest(shared, told.spread)
            rows = (Stepped(spread, min(numbers) if len(run) < len(published) else None),)
            merit = spread != told.spread, -len(run), _roughness(spread // BASIS_POINT) > 1
            found.append((merit, Fit(trial.terms._replace(spread=rows), 1, numbers)))
    best = min((merit for merit, _ in found), default=None)
    return [fit for merit, fit in found if merit == best]


def infer(bond: Bond, published: Mapping[Period, Kopecks], told: Description) -> list[Fit]:
    """Returns the rules that fit equally well, the likeliest first."""
    tried = trials(bond, published, told)
    fits = [fit for trial in tried for fit in trial.plain(told.spread)]
    if not fits:
        for trial in tried:
            if len(trial.allowed) >= 2 * COUPONS_PER_PARAMETER:
                found = (*trial.stepped(), *trial.around_one_spread())
                fits += [fit for fit in found if _is_supported(fit, published)]

    def merit(fit: Fit) -> tuple[int, int, bool]:
        is_stated = fit.terms.spread[-1].value == told.spread
        return fit.parameters + len(fit.missed), len(fit.missed), not is_stated

    best = min(map(merit, fits), default=None)
    equals = [fit for fit in fits if merit(fit) == best]
    return sorted(equals, key=lambda fit: fit.terms.spread[-1].value % (5 * BASIS_POINT) != 0)


def _is_supported(fit: Fit, published: Mapping[Period, Kopecks]) -> bool:
    """Whether the index, and not the parameters, accounts for how the coupons move."""
    shown = {
        period: amount for period, amount in published.items() if period.number in fit.reproduced
    }
    most = min(len(shown) // COUPONS_PER_PARAMETER, _MOST_PARAMETERS, rate_levels(shown) - 2)
    return fit.parameters <= most
