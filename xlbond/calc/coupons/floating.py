"""What the rules on an index share."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from xlbond.calc.coupons.rule import Rule
from xlbond.calc.dates.calendar import Lag
from xlbond.calc.dates.day_counts import DayCount
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.series import INDEX_NAMES, Series
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day, Rate, show_rate
from xlbond.calc.working import Working
from xlbond.locale import Message, say, term_name


class Floating(Rule):
    """A rule that follows an index. `series` has the index, with any forecast laid over it."""

    def __init__(self, terms: Terms, series: Series, spread: Rate, day_count: DayCount) -> None:
        self.day_count = day_count
        self.terms = terms
        self.series = series
        self.spread = spread
        self.lag = terms.lag or Lag(0)
        self.is_bounded = isinstance(terms.floor, int) or isinstance(terms.cap, int)

    def observed(self, day: Day) -> Day:
        """Returns the day whose index a day takes: `lag` before it."""
        return self.lag.before(day, self.series.calendar)

    def _introduce(self, formula: Message, work: Working) -> None:
        work.formula(formula)
        work.add(
            say("index"),
            INDEX_NAMES[self.series.index],
            say("with a lag of {length}", length=self.lag.length),
        )
        work.add(say("spread"), show_rate(self.spread))
        for label, bound in ((say("floor"), self.terms.floor), (say("cap"), self.terms.cap)):
            if isinstance(bound, int):
                work.add(label, show_rate(bound), say("bounds index + spread"))


class Fixing(NamedTuple):
    """All the facts of one way to follow an index. Each is declared beside its rule."""

    word: str  # as a term sheet gives it under `fixing`
    russian: str  # its Russian names, separated by |
    title: Message  # as BOND_CHECK names it among the causes of a difference
    rule: type[Floating]
    is_in_advance: bool  # a period's rate is known before the period starts
    # The terms that only this fixing takes, each with its usual value.
    own_terms: Mapping[str, object] = {}
    check: Callable[[Terms], None] | None = None  # raises if the other terms do not suit it


def wrong_day_count(terms: Terms) -> BondError:
    """Returns the error for a day count that a fixing cannot work with."""
    cause = say(
        "{day_count} does not fit this floater's `fixing` or `basis`; change one of them",
        day_count=terms.day_count,
    )
    return invalid(cause, term_name("day_count"))
