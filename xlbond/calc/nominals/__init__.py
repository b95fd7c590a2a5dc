"""The paths that a nominal can take."""

from collections.abc import Sequence

from xlbond.calc.indices.market import Market
from xlbond.calc.nominals.loss_events import LossEvents
from xlbond.calc.nominals.schedule import NominalSchedule
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day


def nominal_schedule(terms: Terms, dates: Sequence[Day], market: Market) -> NominalSchedule:
    """Returns the kind of nominal that the terms describe. The rare kinds are imported late."""
    loss_events = LossEvents(terms, terms.called or dates[-1], market.calendar)
    if terms.is_indexed:
        from xlbond.calc.nominals.indexed import OnPrices, Published

        if terms.indexation:
            return OnPrices(terms, dates, loss_events, market.levels)
        return Published(terms, dates, loss_events)
    if not terms.repayments_known_to:
        return NominalSchedule(terms, dates, loss_events)
    from xlbond.calc.nominals.partly_known import PartlyKnown, Projected, recent_pace

    known = PartlyKnown(terms, dates, loss_events)
    pace = recent_pace(terms, dates, known) if terms.forecast else None
    return Projected(terms, dates, loss_events, pace) if pace else known
