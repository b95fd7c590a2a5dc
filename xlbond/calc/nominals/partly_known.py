"""A nominal whose later repayments are not set, as a mortgage bond's are not."""

from bisect import bisect_right
from collections.abc import Sequence

from xlbond.calc.capital.loss_events import LossEvents
from xlbond.calc.errors import lacking_row
from xlbond.calc.nominals.schedule import NominalSchedule
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day, Kopecks, show_day
from xlbond.locale import say


class PartlyKnown(NominalSchedule):
    """Every figure from the first coupon date after `repayments_known_to` is unknown."""

    def __init__(self, terms: Terms, dates: Sequence[Day], loss_events: LossEvents) -> None:
        super().__init__(terms, dates, loss_events)
        self._first_unknown: Day | None = None  # a coupon date whose repayment is not set
        later = [day for day in dates[1:] if day > (terms.repayments_known_to or 0)]
        # At redemption all that is left is paid, and with nothing left there is nothing to set.
        if later and (self.redemption_day is None or later[0] < self.redemption_day):
            is_left = self.left[bisect_right(self.days, later[0] - 1) - 1] > 0
            self._first_unknown = later[0] if is_left else None

    def _require_known(self, day: Day) -> None:
        if self._first_unknown and day >= self._first_unknown:
            raise lacking_row(
                say("the repayment of {day} is not known", day=show_day(self._first_unknown)),
                say("add it as `amortization`, and move `repayments_known_to`"),
            )

    def around(self, day: Day) -> tuple[Day, Day, Kopecks]:
        """Returns the nominal as usual, and raises from the first unknown repayment on."""
        self._require_known(day)
        since, until, nominal = super().around(day)
        return since, min(until, self._first_unknown or until), nominal

    def at_ends(self, ends: Sequence[Day]) -> list[Kopecks]:
        """Returns the nominals as usual. The coupon due with an unknown repayment still has one."""
        self._require_known(ends[-1] - 1)
        return super().at_ends(ends)

    def principal(self, end: Day) -> Kopecks:
        """Returns the repayment in kopecks, and raises if it is not known."""
        self._require_known(end)
        return super().principal(end)
