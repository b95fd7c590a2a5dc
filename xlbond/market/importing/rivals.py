"""The other rules that fit the published figures which a floater's own rule reproduces."""

from collections import defaultdict
from collections.abc import Mapping

from xlbond.calc.bond import Bond, Period
from xlbond.calc.dates.calendar import Lag
from xlbond.calc.terms import FROM_FEW_FIGURES, FROM_FIGURES, FloatingRule, Rival, Terms
from xlbond.calc.units import BASIS_POINT, Kopecks, Rate
from xlbond.market.importing.inference import COUPONS_PER_PARAMETER, SPREADS, Trial, trials
from xlbond.reading.services.bondization import Description

_MOST_ROWS = 12  # where more rules fit, the sheet keeps the commonest, and nothing is known


def _rule_of(terms: Terms) -> FloatingRule:
    return FloatingRule._make(getattr(terms, label) for label in FloatingRule._fields)


def _reproduced(bond: Bond, figures: Mapping[Period, Kopecks]) -> dict[Period, Kopecks]:
    """Returns the figures that the bond's index and latest spread give, with no floor or cap."""
    terms, latest = bond.terms, bond.terms.spread[-1]
    own = Trial(terms._replace(floor=None, cap=None), bond, figures)
    return {
        period: amount
        for period, amount in figures.items()
        if period.number >= (latest.first or 1)
        and terms.fixed_rate(period.number) is None
        and own.gives(period, latest.value)
    }


def with_rivals(bond: Bond, figures: Mapping[Period, Kopecks], told: Description) -> Terms:
    """Returns the bond's terms with `rule_source`, and a `rival_rule` for all that fit as well.

    `figures` are coupons and quotes. Of a range of spreads, only the two ends are kept: every
    figure of the others lies between theirs.
    """
    terms, evidence = bond.terms, _reproduced(bond, figures)
    own = _rule_of(terms), terms.spread[-1].value, terms.lag
    allowed = SPREADS
    if own[1] == told.spread:  # the exchange states it
        allowed = range(own[1] // BASIS_POINT, own[1] // BASIS_POINT + 1)
    lags: dict[tuple[FloatingRule, Rate], list[Lag]] = defaultdict(list)
    for trial in trials(bond, evidence, told) if evidence else ():
        run, points = trial.latest_run(allowed)
        rule, lag = _rule_of(trial.terms), trial.terms.lag or Lag(0)
        for point in sorted({*points[:1], *points[-1:]}) if len(run) == len(evidence) else ():
            if (rule, point * BASIS_POINT, lag) != own:
                lags[rule, point * BASIS_POINT].append(lag)
    rivals = [Rival(*key, tuple(found)) for key, found in lags.items()]
    is_enough = len(evidence) >= COUPONS_PER_PARAMETER and len(rivals) <= _MOST_ROWS
    return terms._replace(
        rule_source=FROM_FIGURES if is_enough else FROM_FEW_FIGURES,
        rival_rule=tuple(rivals[:_MOST_ROWS]),
    )
