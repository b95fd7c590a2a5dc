"""A nominal whose later repayments are not set, as a mortgage bond's are not."""

from bisect import bisect_right
from collections.abc import Sequence

from xlbond.calc.capital.story import Story
from xlbond.calc.errors import unknown
from xlbond.calc.nominals.ledger import Ledger
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day, Kopecks, show_day
from xlbond.locale import say


class PartlyKnown(Ledger):
    def __init__(self, terms: Terms, dates: Sequence[Day], story: Story) -> None:
        super().__init__(terms, dates, story)
        place = bisect_right(dates, terms.repayments_known_to or 0, lo=1)
        # The first coupon date whose repayment is not set. At redemption all that is left is paid.
        self.open_day = dates[place] if place < len(dates) else self.redeemed
        if (
            self.open_day >= self.redeemed
            or not self.left[bisect_right(self.days, self.open_day - 1) - 1]
        ):
            self.open_day = self.redeemed + 1

    def _require_known(self, day: Day) -> None:
        if day >= self.open_day:
            raise unknown(
                say(
                    "the repayment of {day} is not known; add it as `amortization`, and move "
                    "`repayments_known_to`",
                    day=show_day(self.open_day),
                )
            )

    def around(self, day: Day) -> tuple[Day, Day, Kopecks]:
        self._require_known(day)
        since, until, nominal = super().around(day)
        return since, min(until, self.open_day), nominal

    def at_ends(self, ends: Sequence[Day]) -> list[Kopecks]:
        self._require_known(ends[-1] - 1)
        return super().at_ends(ends)

    def principal(self, end: Day) -> Kopecks:
        self._require_known(end)
        return super().principal(end)
