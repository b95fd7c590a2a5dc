"""What every coupon rule answers: the unrounded interest on the days in (start, end]."""

from collections.abc import Sequence
from copy import copy

from xlbond.calc.errors import BondError
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Exact, Kopecks
from xlbond.calc.working import Working


class Rule:
    """A rule defines `interest` or, if many spans are quicker together, `interests`. Not both."""

    is_announced = False
    needs_nominal = True
    is_even = False  # whether each day of a period earns the same

    @property
    def formula(self) -> "Rule":
        """Returns the rule that sets the coupon: this one, or the one that it shares or defers."""
        return self

    def in_force(self, day: Day) -> "Rule | None":
        """Returns the rule by which interest accrues on a day, or None if it has stopped."""
        return self

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        """Returns the unrounded interest on the days in (start, end], in kopecks, as a ratio.

        `start` is always a period's start. `end` is that period's end, or a day inside it for НКД.
        """
        return self.interests((nominal,), (start, end))[0]

    def interests(self, nominals: Sequence[Kopecks], dates: Sequence[Day]) -> list[Exact]:
        """Returns the interest of each span between neighbouring dates."""
        return list(map(self.interest, nominals, dates, dates[1:]))

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        """Writes the steps behind `interest` into the working."""
        raise NotImplementedError

    def projected(self, start: Day, end: Day) -> bool:
        """Tells whether the interest rests on a forecast."""
        return False

    def doubts(self, start: Day, end: Day) -> list[Doubt]:
        """Returns what else than a forecast keeps the interest from being simply known."""
        return [] if self.formula is self else self.formula.doubts(start, end)


class Unavailable(Rule):
    """Stands for a period whose rate cannot be given, and says why."""

    def __init__(self, error: BondError) -> None:
        self.error = error.with_traceback(None)

    def interest(self, nominal: Kopecks, start: Day, end: Day) -> Exact:
        """Raises the error that says why there is no figure."""
        raise copy(self.error)
