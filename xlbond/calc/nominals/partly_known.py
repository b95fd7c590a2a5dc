"""A nominal whose later repayments are not set, as a mortgage bond's are not.

Under a forecast they go on at their recent pace.
"""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction

from xlbond.calc.errors import lacking_row
from xlbond.calc.nominals.loss_events import LossEvents
from xlbond.calc.nominals.schedule import NominalSchedule
from xlbond.calc.status import PROJECTED, Doubt
from xlbond.calc.terms import Terms
from xlbond.calc.units import ONE, Day, Kopecks, nearest, round_rate, show_day, show_rate
from xlbond.locale import say

_RECENT_DAYS = 365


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


class Projected(NominalSchedule):
    """Each coupon date after `repayments_known_to` repays the same share of the nominal left."""

    def __init__(
        self, terms: Terms, dates: Sequence[Day], loss_events: LossEvents, pace: Fraction
    ) -> None:
        self.pace = pace
        unknown = _unknown_dates(terms, dates)
        self.first_projected = unknown[0]
        left, rows = NominalSchedule(terms, dates, loss_events).left[-1], []
        for day in unknown:
            amount = nearest(left * pace)
            rows.append((day, amount))
            left -= amount
        amortization = (*terms.amortization, *rows)
        super().__init__(terms._replace(amortization=amortization), dates, loss_events)

    def doubts(self, day: Day) -> list[Doubt]:
        """Returns the doubt of the repayments that the forecast has added."""
        if day < self.first_projected:
            return []
        why = say(
            "the repayments from {day} are not set, so `forecast` continues them at the last "
            "year's pace: {share} of the nominal left on each coupon date",
            day=show_day(self.first_projected),
            share=show_rate(round_rate(nearest(self.pace * ONE))),
        )
        return [Doubt(PROJECTED, why)]


def _unknown_dates(terms: Terms, dates: Sequence[Day]) -> list[Day]:
    """Returns the coupon dates before redemption whose repayments are not set."""
    known_to, end = terms.repayments_known_to or 0, terms.called or dates[-1]
    return [day for day in dates[1:] if known_to < day < end]


def recent_pace(terms: Terms, dates: Sequence[Day], known: NominalSchedule) -> Fraction | None:
    """Returns the last known year's repayments over the nominals that they were paid from.

    It is None if nothing was repaid, or if the exchange's data came after a repayment that the
    terms lack: a forecast is no cure for a gap in the past.
    """
    unknown = _unknown_dates(terms, dates)
    if not unknown or unknown[0] <= max(terms.as_of or 0, known.days[-1]) or not known.left[-1]:
        return None
    past = [day for day in dates[1:] if day < unknown[0]]
    recent = [day for day in past if day > past[-1] - _RECENT_DAYS]
    repaid = sum(map(known.principal, recent))
    return Fraction(repaid, sum(known.at_ends(recent))) if repaid else None
