"""Checks a term sheet against the НКД and nominal that the exchange quoted."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.errors import NA, BondError, lacking_row
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.market import Market
from xlbond.calc.terms import PerBond, Quote, Terms
from xlbond.calc.units import Day, Kopecks, nearest, show_day, show_money, show_number
from xlbond.locale import Message, Text, listed, say, say_as

CONFIRMED = say_as("standing", "confirmed")
UNCONFIRMED = say_as("standing", "unconfirmed")
CONTRADICTED = say_as("standing", "contradicted")

_TELLING = 20  # cents: a smaller НКД divides a quote by chance too often


class QuoteCheck(NamedTuple):
    """The finding on a sheet's quotes. The word, the detail and the day are the latest one's."""

    word: Message
    detail: Text
    day: Day | None = None
    blocked_periods: Mapping[int, Text] = {}  # those with no figures, each with the reason
    wrong_nominal_from: int | None = None  # the first period whose nominal is contradicted
    confirmed_days: frozenset[Day] = frozenset()

    def error(self, period: int) -> BondError:
        """Returns the error that a figure of a contradicted period gives."""
        cure = say("correct the terms from the issue document, or delete `quote`")
        return lacking_row(self.blocked_periods[period], cure)


NO_QUOTE = QuoteCheck(
    UNCONFIRMED, say("no quote of the exchange was there to check the terms against")
)


def _agrees(bond: Bond, quote: Quote, ours: Kopecks) -> bool | None:
    """None if there is no telling."""
    theirs, code = quote.accrued * 100, bond.terms.currency
    if code == ROUBLE or not isinstance(quote.accrued, PerBond) or not theirs:
        return nearest(theirs) == ours
    try:
        trade_day = bond.market.calendar.shift(quote.day, -1)
        return nearest(theirs / bond.market.currency(code).on(trade_day)) == ours
    except BondError:
        # The quote is cents × a rate of four decimals, so the right cents divide it exactly.
        if ours < _TELLING or theirs.denominator == 1:
            return None if ours else False
        return (theirs * 10_000 / ours).denominator == 1


def _check_nominal(bond: Bond, quote: Quote) -> QuoteCheck | None:
    """Returns the finding if the nominals differ. That puts every later period in doubt."""
    try:
        nominal = bond.nominal(quote.day)
    except BondError:
        return None
    if not quote.nominal or abs(nominal - quote.nominal) < 1:
        return None
    why = say(
        "the exchange gives a nominal of {theirs} on {day}, and these terms give {ours}",
        theirs=show_money(quote.nominal),
        day=show_day(quote.day),
        ours=show_money(nominal),
    )
    later = range(bisect_right(bond.dates, quote.day), bond.period_count + 1)
    return QuoteCheck(
        CONTRADICTED, why, quote.day, dict.fromkeys(later, why), later.start if later else None
    )


def check_quote(bond: Bond, quote: Quote) -> QuoteCheck:
    """Returns whether the quote confirms or contradicts a bond that has no forecast."""
    day, number = show_day(quote.day), bisect_right(bond.dates, quote.day)
    try:
        ours = bond.accrued(quote.day)
    except BondError as error:
        if error.code != NA:
            raise
        why = say("the quote of {day} cannot be checked yet: {why}", day=day, why=error.why)
        return QuoteCheck(UNCONFIRMED, why, quote.day)
    if contradiction := _check_nominal(bond, quote):
        return contradiction
    theirs: Text = show_number(Fraction(quote.accrued), 2)
    if isinstance(quote.accrued, PerBond):
        theirs = listed((theirs, say("RUB")), " ")
    both = say(
        "the exchange gives НКД of {theirs} on {day}, and these terms give {ours}",
        theirs=theirs,
        day=day,
        ours=show_money(ours),
    )
    if quote.day in bond.dates:
        both = say("{both}; that proves nothing, since any terms give 0 on that day", both=both)
        return QuoteCheck(UNCONFIRMED, both, quote.day)
    agrees = _agrees(bond, quote, ours)
    if agrees is None:
        return QuoteCheck(UNCONFIRMED, both, quote.day)
    if agrees:
        return QuoteCheck(CONFIRMED, both, quote.day, confirmed_days=frozenset([quote.day]))
    return QuoteCheck(CONTRADICTED, both, quote.day, {number: both})


def _together(checks: Sequence[QuoteCheck]) -> QuoteCheck:
    """Returns the latest finding that says anything, with all that the others block or confirm."""
    telling = [check for check in checks if check.word is not UNCONFIRMED]
    wrong_nominals = (check.wrong_nominal_from for check in checks)
    return (telling or checks)[-1]._replace(
        blocked_periods={n: why for check in checks for n, why in check.blocked_periods.items()},
        wrong_nominal_from=min(filter(None, wrong_nominals), default=None),
        confirmed_days=frozenset().union(*(check.confirmed_days for check in checks)),
    )


def checked_bond(terms: Terms, market: Market) -> Bond:
    """Returns the bond of some terms, with no figures for periods that a quote contradicts."""
    bond = Bond(terms, market, NO_QUOTE if terms.imported else None)
    quotes = [quote for quote in terms.quote if quote.day <= bond.last_period_end]
    if not quotes:
        return bond
    firm = bond.without_forecast
    checks = [check_quote(firm, quote) for quote in sorted(quotes, key=attrgetter("day"))]
    return Bond(terms, market, _together(checks))
