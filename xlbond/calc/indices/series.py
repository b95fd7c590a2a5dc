"""The history of an index, and how far it is known."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from copy import copy
from datetime import date
from functools import cached_property, lru_cache
from itertools import accumulate, chain, groupby, pairwise, repeat
from typing import Literal, NamedTuple, TypeAlias

from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import unknown
from xlbond.calc.units import BASIS_POINT, FIRST_DAY, LAST_DAY, Day, Rate, round_rate, show_day
from xlbond.locale import Message, Plain, Text, say, say_as

KEY_RATE = "key_rate"
RUONIA = "ruonia"
GCURVE = "gcurve"
CPI = "cpi_level"
RATE_INDICES = (KEY_RATE, RUONIA)
INDEX_NAMES = {
    KEY_RATE: say("the key rate"),
    RUONIA: say_as("index", "RUONIA"),
    GCURVE: say("the zero-coupon curve"),
    CPI: say("the price level"),
}
SHORT_NAMES: dict[str, Text] = {KEY_RATE: say("key rate"), RUONIA: Plain("RUONIA")}


def series_name(name: str) -> Message:
    """Returns an index's or a currency's name, as a sentence has it."""
    return INDEX_NAMES.get(name) or say("the {code} rate", code=name)


Fixings: TypeAlias = Sequence[tuple[Day, Rate]]


class Shift(NamedTuple):
    """A forecast that is so much above the last known value, or below it if negative."""

    by: Rate

    def applied_to(self, last: Rate) -> Rate:
        """Returns the last value plus the shift, and no less than 0."""
        return max(last + self.by, 0)


Assumed: TypeAlias = Rate | Shift | Literal["last"]
Forecast: TypeAlias = tuple[tuple[Assumed, Day | None], ...]  # each holds from its day, or at once
LAST: Forecast = (("last", None),)

LONGEST_SILENCE = 5  # working days in a row with no RUONIA fixing
STALE_CURE = say(
    "press Update rates, add newer values to your table of rates (in a template, the Rates "
    "sheet), or set the term `forecast`"
)


class Series:
    """Rates by the day they take effect. Each holds until the next."""

    def __init__(
        self,
        index: str,
        fixings: Fixings,
        calendar: Calendar,
        confirmed: Day | None = None,
        gaps: Sequence[tuple[Day, Day]] = (),
        projected_from: Day = LAST_DAY + 1,
    ) -> None:
        self.index = index
        self.calendar = calendar
        self.days = [day for day, _ in fixings]
        self.rates = [round_rate(rate) for _, rate in fixings]
        self.confirmed = confirmed or (self.days[-1] if fixings else 0)
        self.projected_from = projected_from
        self._given_gaps = gaps
        # The first day on which a user's table states another rate, and the official rate then.
        self.departure: tuple[Day, Rate] | None = None

    @cached_property
    def _totals(self) -> Sequence[int]:
        """For each day from the first fixing to the last, the basis points of all days before."""
        spans = zip(self.rates, pairwise(self.days), strict=False)
        daily = (repeat(rate // BASIS_POINT, until - day) for rate, (day, until) in spans)
        return array("q", accumulate(chain.from_iterable(daily), initial=0))

    @cached_property
    def gaps(self) -> list[tuple[Day, Day]]:
        """Returns the first and last days of each stretch with no known rate."""
        return sorted({*self._given_gaps, *self._silences()})

    def _silences(self) -> Iterator[tuple[Day, Day]]:
        """Yields the stretches that lack RUONIA's daily fixings. An assumed step is not one."""
        if self.index == RUONIA:
            for a, b in pairwise(self.days[: bisect_left(self.days, self.projected_from)]):
                if b - a > LONGEST_SILENCE + 1:
                    silent = self.calendar.between(a + 1, b - 1)
                    if len(silent) > LONGEST_SILENCE:
                        yield silent[0], b - 1

    @cached_property
    def known_through(self) -> Day:
        """Returns the last confirmed day, or the last of the days off that directly follow it."""
        if not self.days or self.confirmed >= LAST_DAY:
            return self.confirmed
        return self.calendar.through_days_off(self.confirmed)

    def fixings(self) -> list[tuple[Day, Rate]]:
        """Returns every rate with the day on which it takes effect."""
        return list(zip(self.days, self.rates, strict=True))

    def why_unknown(self, first: Day, last: Day) -> Message | None:
        """Returns why some rate from `first` to `last` is not known, or None if all are."""
        name = INDEX_NAMES[self.index]
        if not self.days:
            return say(
                "{name} is not stored; press Update rates or Rates from a file, or give your own "
                "table of rates",
                name=name,
            )
        if first < self.days[0]:
            return say(
                "{name} is known only from {days}; press Rates from a file, or add earlier values "
                "to your table of rates",
                name=name,
                days=show_day(self.days[0]),
            )
        if last > self.confirmed and last > self.known_through:
            return say(
                "{name} is known only through {known_through}; {stale_cure}",
                name=name,
                known_through=show_day(self.known_through),
                stale_cure=STALE_CURE,
            )
        for gap_first, gap_last in self.gaps:
            if first <= gap_last and last >= gap_first:
                return say(
                    "{name} is missing from {gap_first} to {gap_last}; press Update rates or Rates "
                    "from a file, or add rows to your table of rates, starting with {gap_first}",
                    name=name,
                    gap_first=show_day(gap_first),
                    gap_last=show_day(gap_last),
                )
        return None

    def require(self, first: Day, last: Day) -> None:
        """Raises unless every rate from `first` to `last` is known."""
        if cause := self.why_unknown(first, last):
            raise unknown(cause)

    def on(self, day: Day) -> Rate:
        """Returns the annual rate in force on a day, rounded to 0.01%."""
        self.require(day, day)
        return self.rates[bisect_right(self.days, day) - 1]

    def fixed_on(self, day: Day) -> Day:
        """Returns the day of the fixing that is in force on a day."""
        return self.steps(day, day)[0][0]

    def each(self, days: Sequence[Day]) -> list[Rate]:
        """Returns the rate on each of some days, which must be in order."""
        if days:
            self.require(days[0], days[-1])
        return [self.rates[bisect_right(self.days, day) - 1] for day in days]

    def totals(self, days: Sequence[Day], lag: int) -> list[int]:
        """Returns the running sum of daily rates, in basis points, to `lag` before each day.

        The difference of two totals is the sum over the days between them.
        """
        self.require(days[0] + 1 - lag, days[-1] - lag)
        totals, first, last = self._totals, self.days[0] + lag - 1, self.days[-1] + lag - 1
        return [
            totals[day - first]
            if day <= last
            else totals[-1] + self.rates[-1] // BASIS_POINT * (day - last)
            for day in days
        ]

    def steps(self, first: Day, last: Day) -> list[tuple[Day, Rate]]:
        """Returns the fixings in force from `first` to `last`. The first of them may be older."""
        self.require(first, last)
        i, j = bisect_right(self.days, first) - 1, bisect_right(self.days, last)
        return list(zip(self.days[i:j], self.rates[i:j], strict=True))

    def with_table(self, table: Fixings, last_firm: Day) -> "Series":
        """Returns this series with a user's table, whose rows after `last_firm` are assumed."""
        series = self._extended(table)
        firm = [row for row in table if row[0] <= last_firm]
        if len(firm) == len(table):
            return series
        since = min(self._extended(firm).known_through + 1, table[len(firm)][0])
        assumed = Series(
            self.index, series.fixings(), self.calendar, series.confirmed, series._given_gaps, since
        )
        assumed.departure = series.departure
        return assumed

    def _extended(self, table: Fixings) -> "Series":
        if not table:
            return self
        series = self.overlaid(table)
        for day, rate in table:
            if self._knows(day) and self.on(day) != round_rate(rate):
                series.departure = day, self.on(day)
                return series
        spanned = (row for row in self.fixings() if table[0][0] < row[0] < table[-1][0])
        if all(series._knows(day) and series.on(day) == rate for day, rate in spanned):
            return series
        return self._filled_in(table)

    def _filled_in(self, table: Fixings) -> "Series":
        """A table whose rows are true but skip changes says nothing of the days between them."""
        series = copy(self)
        for is_known, rows in groupby(table, lambda row: self._knows(row[0])):
            if not is_known:
                series = series.overlaid(list(rows))
        return series

    def _knows(self, day: Day) -> bool:
        return self.why_unknown(day, day) is None

    def overlaid(self, table: Fixings) -> "Series":
        """Returns this series with a table in place of its own rates over the table's span."""
        if self.index == RUONIA:
            table = _daily(table, self.calendar)
        if not self.days:
            return Series(self.index, table, self.calendar)
        first, last = table[0][0], self.calendar.through_days_off(table[-1][0])
        stored = self.fixings()
        after = stored[bisect_right(self.days, last) :]
        if self._knows(last + 1) and last + 1 not in self.days:
            after.insert(0, (last + 1, self.on(last + 1)))
        gaps = [(self.known_through + 1, first - 1), (last + 1, self.days[0] - 1)]
        for a, b in self.gaps:
            gaps += [(a, min(b, first - 1)), (max(a, last + 1), b)]
        fixings = [*stored[: bisect_left(self.days, first)], *table, *after]
        confirmed = max(self.confirmed, table[-1][0])
        return Series(
            self.index, fixings, self.calendar, confirmed, [g for g in gaps if g[0] <= g[1]]
        )


def _daily(table: Fixings, calendar: Calendar) -> Fixings:
    """RUONIA by fixing date. Compounding depends on which days have a fixing of their own."""
    rows = [table[0]]
    changes_only = all(a != b for (_, a), (_, b) in pairwise(table))
    for (before, old), (day, rate) in pairwise(table):
        skipped = calendar.between(before + 1, day - 1) if changes_only else []
        if len(skipped) <= LONGEST_SILENCE:
            rows += [(d, old) for d in skipped if has_ruonia(d, calendar)]
        if rate != old or has_ruonia(day, calendar) or day == table[-1][0]:
            rows.append((day, rate))
    return rows


def has_ruonia(day: Day, calendar: Calendar) -> bool:
    """Tells whether RUONIA is fixed on a day: every working day but the last of a year."""
    if not calendar.is_working(day):
        return False
    return date.fromordinal(calendar.shift(day, 1)).year == date.fromordinal(day).year


def assumed_on(forecast: Forecast, day: Day) -> Assumed | None:
    """Returns the step of a forecast that holds on a day, or None before its first step."""
    begun = {since or 0: assumed for assumed, since in forecast if (since or 0) <= day}
    return begun[max(begun)] if begun else None


def projected(series: Series, forecast: Forecast | None) -> Series:
    """Returns the series with any `forecast` on the days after the last known one."""
    return _projected(series, forecast) if forecast else series


@lru_cache(maxsize=32)
def _projected(series: Series, forecast: Forecast) -> Series:
    first, fixings = max(series.known_through + 1, FIRST_DAY), series.fixings()
    days = sorted({max(since or 0, first) for _, since in forecast})
    for day in days:
        rate = assumed_on(forecast, day)
        if isinstance(rate, int):
            fixings.append((day, rate))
        elif isinstance(rate, Shift) and series.days:
            fixings.append((day, rate.applied_to(series.rates[-1])))
        elif rate == "last" and fixings:
            fixings.append((day, fixings[-1][1]))
        else:  # there is no last value to start from
            return series
    # Nothing is assumed of the days before a path begins.
    gaps = [*series.gaps, (first, days[0] - 1)] if days[0] > first else series.gaps
    since = min(first, series.projected_from)
    return Series(series.index, fixings, series.calendar, LAST_DAY, gaps, since)
