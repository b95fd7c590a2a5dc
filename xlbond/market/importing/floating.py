"""Terms with the floating rule that the published coupons and the quote point to."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from xlbond.calc.bond import Bond, Period
from xlbond.calc.coupons import FIXINGS
from xlbond.calc.indices.market import Market
from xlbond.calc.indices.series import GCURVE, RATE_INDICES, series_name
from xlbond.calc.terms import FloatingRule, PerBond, Quote, Stepped, Terms, value_for
from xlbond.calc.units import Day, Kopecks, nearest, show_day
from xlbond.locale import Message, say, say_count
from xlbond.market.importing.fixed import as_rows, if_known
from xlbond.market.importing.inference import (
    COUPONS_PER_PARAMETER,
    Fit,
    Trial,
    from_the_latest,
    infer,
    likeliest,
    possible_indices,
    rate_levels,
)
from xlbond.reading.services.bondization import Coupon, Description

_OTHERS_SHOWN = 6
_USUAL_LAG = 7  # days
OF_THE_RULE = (*FloatingRule._fields, "lag", "floor", "cap", "day_count")  # in every period


def lacking_indices(told: Description, market: Market, day: Day) -> list[str]:
    """Returns the indices that a floater may follow, and that are not stored up to a day."""
    if told.on_index == GCURVE:
        return [] if GCURVE in market.others else [GCURVE]
    rates = (name for name in possible_indices(told) if name in RATE_INDICES)
    return [name for name in rates if market.series(name).known_through < day]


def note_on_untried(index: str) -> Message:
    return say(
        "Rules on {index} could not be tried, as it is not stored for these dates. Press Update "
        "rates.",
        index=series_name(index),
    )


class Evidence:
    """The published coupons, told apart from placeholders."""

    def __init__(
        self, bond: Bond, rows: Mapping[Period, Coupon], told: Description, today: Day
    ) -> None:
        self.bond, self.rows, self.told, self.today = bond, rows, told, today
        self.untried = lacking_indices(told, bond.market, today - _USUAL_LAG)
        self.published = {
            period: row.amount
            for period, row in rows.items()
            if row.amount and not row.is_odd and bond.nominals.at_end_if_known(period.end)
        }
        # The service may repeat a floater's current rate in rows that are not set yet.
        periods = list(self.published)
        self.repeats: list[Period] = []
        while periods[1:] and self._are_alike(periods[-2:] + self.repeats):
            self.repeats.append(periods.pop())
        self.certain = self._only(periods)
        self.placeholders = [period for period in self.repeats if period.start > today]
        self.levels = self._levels()

    def _levels(self) -> int:
        """Returns how many runs of one rate there are, by the published rates if most have one.

        Amounts alone mislead, since one rate on 30/360 gives equal coupons over unequal periods.
        """
        rates = [rate for period in self.published if (rate := self.rows[period].rate)]
        if 2 * len(rates) > len(self.published):
            return len(list(groupby(rates)))
        return rate_levels(self.published)

    def _only(self, periods: Sequence[Period]) -> dict[Period, Kopecks]:
        return {period: self.published[period] for period in periods}

    def _are_alike(self, periods: Sequence[Period]) -> bool:
        amounts = self._only(periods)
        is_ahead = periods[1].start > self.today
        return rate_levels(amounts) == 1 or (is_ahead and len(set(amounts.values())) == 1)

    def may_float(self) -> bool:
        """Labels are unreliable, but a fixed bond has a rate for each of its few steps."""
        if self.told.floats:
            return True
        # A rate that changes in a period yet to start was set in advance: that is no floater.
        if any(p.start > self.today + 30 for p in self.certain if p.number > 1):
            return False
        return self.levels >= (2 if self.told.floats is None else 3)

    def fits(self) -> list[Fit]:
        told = self.told
        for evidence in (self.published, self.certain)[: 1 + bool(self.repeats)]:
            fits = infer(self.bond, evidence, told)
            is_plain = fits and fits[0].parameters == 1 and not fits[0].missed
            # Placeholders would pass for a floor or a new spread.
            if is_plain or (fits and not (self.placeholders and evidence is self.published)):
                shown = self._only([p for p in evidence if p.number in fits[0].reproduced])
                is_whole = len(shown) == len(self.published)
                is_shown = told.floats or rate_levels(shown) >= (2 if is_whole else 3)
                is_stated = fits[0].terms.spread[-1].value == told.spread
                if is_stated or (is_shown and len(shown) >= COUPONS_PER_PARAMETER):
                    return fits
        return []

    def figures(self, quotes: Sequence[Quote]) -> dict[Period, Kopecks]:
        """Returns the coupons that are surely set, and each quote as a short coupon, by date."""
        found = {p: amount for p, amount in self.published.items() if p.end <= self.today}
        for quote in quotes:
            is_usable = quote.accrued and not isinstance(quote.accrued, PerBond)
            if (
                is_usable
                and quote.day not in self.bond.dates
                and self.bond.nominals.at_end_if_known(quote.day)
            ):
                current = self.bond.period(self.bond.number_on(quote.day))
                found[current._replace(end=quote.day)] = nearest(quote.accrued * 100)
        return dict(sorted(found.items(), key=lambda pair: pair[0].end))

    def fits_with(self, quotes: Sequence[Quote]) -> list[Fit]:
        """Returns the rules that fit the quotes and the latest coupons, where no rule fits all.

        Any index gives one quote with some spread, so none is chosen while another is untried.
        """
        figures = self.figures(quotes)
        if self.untried or not any(period.end == quotes[-1].day for period in figures):
            return []
        return from_the_latest(self.bond, figures, self.told)

    def as_it_is(self, present: Terms) -> Fit:
        """Returns a sheet's present rule, on these dates and nominals."""
        rule = {label: getattr(present, label) for label in (*OF_THE_RULE, "spread", "rate")}
        return Fit(self.bond.terms._replace(**rule), 1, frozenset())

    def with_latest_spread(self, present: Fit, quotes: Sequence[Quote]) -> Iterator[Fit]:
        """Yields the present rule with its latest figures' spread, from where they start."""
        terms = present.terms
        run, shared = Trial(terms, self.bond, self.figures(quotes)).latest_run()
        if run:
            spread, first = likeliest(shared, terms.spread[-1].value), run[-1].number
            earlier = {n: value_for(terms.spread, n) for n in range(1, first)}
            known = {number: value for number, value in earlier.items() if value is not None}
            *rows, last = as_rows(known | {first: spread})
            yield present._replace(terms=terms._replace(spread=(*rows, last._replace(last=None))))

    def terms(self, fit: Fit) -> tuple[Terms, list[Message]]:
        """Returns the fit with each published coupon that it does not give, and its notes."""
        bond = Bond(fit.terms, self.bond.market)
        shown = {
            period.number: amount
            for period, amount in self.published.items()
            if if_known(bond.coupon, period.number) == amount
        }
        kept = {
            period.number: row.amount
            for period, row in self.rows.items()
            if row.amount and period.number not in shown and not self._is_placeholder(period, bond)
        }
        inferred = say(
            "Inferred, not read from the issue document: {rule}. It reproduces {count} of "
            "{total} published coupons. Confirm it against the document.",
            rule=fit.rule,
            count=len(shown),
            total=len(self.published),
        )
        notes = [inferred]
        if kept:
            notes.append(
                say("Coupons that it misses, or that need unknown rates, are kept as published.")
            )
        if any(p.number not in shown and p.number not in kept for p in self.repeats):
            notes.append(say("Later rows that only repeat the last rate are left to the rule."))
        spread = self._until_offer(fit, max(shown.keys() | fit.reproduced, default=0), notes)
        terms = fit.terms._replace(spread=spread, coupon=as_rows(kept))
        return terms._replace(published_coupon=as_rows(shown)), notes

    def _is_placeholder(self, period: Period, bond: Bond) -> bool:
        """A daily floater's coupon cannot be known until near its end."""
        is_early = not FIXINGS[bond.terms.fixing].is_in_advance and period.end > self.today + 14
        return is_early or (period in self.repeats and period.end > self.today)

    def _until_offer(self, fit: Fit, last_shown: int, notes: list[Message]) -> tuple[Stepped, ...]:
        """An issuer may set a new spread at an offer, so the old one stops there."""
        *earlier, last = fit.terms.spread
        last_shown = max(last_shown, last.first or 1)
        dates = self.bond.dates
        for day, _ in fit.terms.offer:
            number = min(range(len(dates)), key=lambda n: abs(dates[n] - day))
            if last_shown <= number < (last.last or self.bond.period_count):
                notes.append(
                    say("The spread after the offer of {day} is left unknown.", day=show_day(day))
                )
                return (*earlier, Stepped(last.value, last.first or 1, number))
        return fit.terms.spread


def notes_on_rivals(others: Sequence[Fit]) -> Iterator[Message]:
    for fit in others[:_OTHERS_SHOWN]:
        yield say("Fits as well: {rule}.", rule=fit.rule)
    if more := len(others[_OTHERS_SHOWN:]):
        yield say_count("{n} more rule fits as well.", "{n} more rules fit as well.", more)
    if not others:
        yield say("No other rule fits as well.")
