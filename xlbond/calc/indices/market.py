"""All that a calculation needs to know besides the bond's own terms."""

from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeAlias

from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.indices.currency import Currency
from xlbond.calc.indices.curve import Curves
from xlbond.calc.indices.series import CPI, GCURVE, KEY_RATE, RATE_INDICES, RUONIA, Series
from xlbond.calc.units import ONE, Day, nearest

Dated: TypeAlias = Sequence[tuple[Day, Any]]  # a series' rows, in order of days

_EXCHANGE_SHUT = range(date(2022, 2, 25).toordinal(), date(2022, 3, 22).toordinal())


class Market:
    """It never changes. `others` are the curve, price levels and currencies, by name and day."""

    def __init__(
        self,
        calendar: Calendar,
        rates: Mapping[str, Series],
        others: Mapping[str, Mapping[Day, Any]],
    ) -> None:
        self.calendar, self._rates, self.others = calendar, rates, others
        self.key_rate, self.ruonia = rates[KEY_RATE], rates[RUONIA]
        self.levels: Mapping[Day, Fraction] = others.get(CPI, {})
        self._made: dict[object, Any] = {}

    @cached_property
    def curves(self) -> Curves:
        """Returns the stored zero-coupon curves."""
        return Curves(dict(self.others.get(GCURVE, {}).items()))

    def series(self, index: str, tenor: Fraction | None = None) -> Series:
        """Returns an index's history. With `tenor`, it is the curve's yield at that many years."""
        if tenor is None:
            return self._rates[index]
        if tenor not in self._made:
            self._made[tenor] = self._on_curve(tenor)
        found: Series = self._made[tenor]
        return found

    def _on_curve(self, tenor: Fraction) -> Series:
        curves, days = self.curves, sorted(self.others.get(GCURVE, {}))
        rows = [(day, nearest(curves.yield_at(tenor, day) * ONE)) for day in days]
        # An earlier day's yield stands only for days on which the exchange did not trade.
        gaps = []
        for before, day in pairwise(days):
            between = self.calendar.between(before + 1, day - 1)
            if missed := [d for d in between if self._is_trading_day(d)]:
                gaps.append((missed[0], day - 1))
        return Series(GCURVE, rows, self.calendar, gaps=gaps)

    def curve_day(self, curves: Curves, wanted: Day) -> Day | None:
        """Returns the last trading day up to `wanted`, or None if the table lacks that day."""
        last = max((day for day in curves.days if day and day <= wanted), default=None)
        if last is None or any(map(self._is_trading_day, self.calendar.between(last + 1, wanted))):
            return None
        return last

    def _is_trading_day(self, working_day: Day) -> bool:
        when = date.fromordinal(working_day)
        return working_day not in _EXCHANGE_SHUT and (when.month, when.day) != (12, 31)

    def currency(self, code: str) -> Currency:
        """Returns a currency's stored rates, of which there may be none."""
        if code not in self._made:
            rows = sorted(self.others.get(code, {}).items())
            self._made[code] = Currency(code, rows, self.calendar)
        found: Currency = self._made[code]
        return found

    def with_table(self, name: str, rows: Dated, last_firm: Day) -> "Market":
        """Returns this market with a user's rows, which win over the stored ones."""
        if name in RATE_INDICES:
            series = self._rates[name].with_table(rows, last_firm)
            return Market(self.calendar, {**self._rates, name: series}, self.others)
        joined = {**self.others.get(name, {}), **dict(rows)}
        return Market(self.calendar, self._rates, {**self.others, name: joined})


NO_MARKET = Market(Calendar(), {name: Series(name, (), Calendar()) for name in RATE_INDICES}, {})
