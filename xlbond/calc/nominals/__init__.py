"""The paths that a nominal can take."""

from collections.abc import Sequence

from xlbond.calc.capital.story import Story
from xlbond.calc.indices.series import Market
from xlbond.calc.nominals.ledger import Ledger
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day


def nominal_path(terms: Terms, dates: Sequence[Day], market: Market) -> Ledger:
    return Ledger(terms, dates, Story(terms, terms.called or dates[-1], market.calendar))
