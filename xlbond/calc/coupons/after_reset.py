"""The fixed rate that a reset sets."""

from xlbond.calc.capital.reset import Reset
from xlbond.calc.coupons.fixed import Fixed
from xlbond.calc.coupons.rule import Rule, Unavailable
from xlbond.calc.dates.day_counts import DayCount
from xlbond.calc.errors import NA, BondError
from xlbond.calc.status import ON_FORECAST, Doubt
from xlbond.calc.units import Day, Kopecks
from xlbond.calc.working import Working
from xlbond.locale import say


class AfterReset(Fixed):
    """A fixed rate whose working includes the reset's."""

    def __init__(self, reset: Reset, day_count: DayCount) -> None:
        work = Working()
        rate = reset.calculate(None, None, work)
        is_forecast = ON_FORECAST in work.doubts
        super().__init__(rate, day_count, say("set by the reset"), is_forecast=is_forecast)
        self.reset = reset
        self._doubts = [doubt for doubt in work.doubts if doubt != ON_FORECAST]

    def explain(self, nominal: Kopecks, start: Day, end: Day, work: Working) -> None:
        """Writes the reset's working, and then the coupon's."""
        self.reset.rate(work=work)
        super().explain(nominal, start, end, work)

    def doubts(self, start: Day, end: Day) -> list[Doubt]:
        """Returns the doubts of the curves that the reset took."""
        return self._doubts


def after_reset(reset: Reset, day_count: DayCount) -> Rule | None:
    """Returns the rule until the next reset, or None where `forecast` stands in for it."""
    terms = reset.terms
    try:
        return AfterReset(reset, day_count)
    except BondError as error:
        is_open = terms.reset_benchmark is None or (error.code == NA and not terms.needed_index)
        return None if is_open and terms.forecast is not None else Unavailable(error)
