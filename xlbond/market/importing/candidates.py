"""Tries the likely terms in turn, and takes the first that the exchange's quote bears out."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from xlbond.calc.bond import Bond, Period
from xlbond.calc.coupons import FIXINGS
from xlbond.calc.dates.day_counts import DAY_COUNTS, USUAL
from xlbond.calc.doubts import DEFAULTS
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.market import Market
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.terms import FROM_FEW_FIGURES, Stepped, Terms, Unaccrued, value_for
from xlbond.calc.units import Day, show_day
from xlbond.locale import Message, in_words, listed, say, say_count, system_language
from xlbond.market.importing.base_terms import base_terms
from xlbond.market.importing.fixed import as_published, day_counts
from xlbond.market.importing.floating import Evidence, note_on_untried, notes_on_rivals
from xlbond.market.importing.inference import Fit
from xlbond.market.importing.redenomination import without_other_currency
from xlbond.market.importing.rivals import with_rivals
from xlbond.reading.services import bondization as reply
from xlbond.reading.services.bondization import Coupon, Schedule


class Candidate(NamedTuple):
    terms: Terms
    notes: list[Message]
    is_whole: bool = False  # one set of rules accounts for all the published coupons


def is_stopgap(terms: Terms) -> bool:
    """Tells whether a floater has no rule, or a guessed one that misses its published coupons."""
    return terms.rule_source == FROM_FEW_FIGURES and bool(terms.coupon or not terms.index)


def _with_accruals(found: Candidate, *, is_by_coupon: bool) -> Iterator[Candidate]:
    """Yields a candidate with each way to accrue, the likelier first."""
    for accrual in ("coupon", "rate") if is_by_coupon else ("rate", "coupon"):
        yield found._replace(terms=found.terms._replace(accrual=accrual))


def _rows(schedule: Schedule, bond: Bond) -> dict[Period, Coupon]:
    """Each period's row. The quote has the latest word on the current coupon."""
    periods = bond.periods()  # once: a period with no rate gets a new rule each time
    rows = dict(zip(periods, schedule.coupons, strict=False))
    now = schedule.quoted.coupon if schedule.quoted else None
    for period in periods:
        row = rows.get(period, Coupon(period.start, period.end, None, None))
        if now and period.end == now.end and now.amount:
            is_same = row.amount in (None, now.amount)
            rate = row.rate or now.rate if is_same else now.rate
            rows[period] = row._replace(amount=now.amount, rate=rate, is_odd=False)
    if schedule.kinds & {reply.INDEXED, reply.ON_PRICES}:  # later amounts are on today's nominal
        since = bond.terms.imported or 0
        rows = {p: row._replace(amount=None) if p.end > since else row for p, row in rows.items()}
    return dict(sorted(rows.items(), key=lambda pair: pair[0].number))


def _from_period(terms: Terms, first: int) -> Terms:
    """Returns a floater's terms with no rate or spread before a period."""

    def later(rows: Sequence[Stepped]) -> tuple[Stepped, ...]:
        kept = (row for row in rows if (row.last or first) >= first)
        return tuple(row._replace(first=max(row.first or 1, first)) for row in kept)

    return (
        terms._replace(rate=later(terms.rate), spread=later(terms.spread)) if first > 1 else terms
    )


class Choice:
    """Chooses a bond's coupon rules by its published coupons and its quotes."""

    def __init__(
        self, schedule: Schedule, market: Market, today: Day, as_of: Day, *, is_saved: bool
    ) -> None:
        self.today = today
        self.notes = [
            say("From Moscow Exchange's schedule, imported on {day}.", day=show_day(today))
        ]
        schedule, bond = base_terms(schedule, market, as_of, self.notes, is_saved=is_saved)
        schedule = without_other_currency(schedule, bond, as_of, self.notes)
        self.schedule, self.bond, self.rows = schedule, bond, _rows(schedule, bond)
        self.evidence = Evidence(bond, self.rows, schedule.description, as_of)
        self.quotes = tuple(
            q for q in schedule.quotes if bond.start <= q.day < bond.last_period_end
        )
        self.telling = [quote for quote in self.quotes if quote.day not in bond.dates]
        self.may_float = self.evidence.may_float() and not bond.terms.indexation

    def _misses(self, terms: Terms) -> int:
        """Returns how many telling quotes some terms do not give."""
        try:
            check = checked_bond(terms._replace(quote=self.quotes), self.bond.market).quote_check
        except BondError:  # these terms make no sense together
            return len(self.telling) + 1
        return len(self.telling) - len(check.confirmed_days if check else ())

    def is_sound(self, terms: Terms) -> bool:
        """Tells whether some terms make sense together."""
        return self._misses(terms) <= len(self.telling)

    def gives_quotes(self, terms: Terms) -> bool:
        return not self._misses(terms)

    def _by_rule(self, fit: Fit) -> Candidate:
        terms, notes = self.evidence.terms(fit)
        return Candidate(_from_period(terms, self.schedule.in_other_currency + 1), notes)

    def _floating(
        self, fits: Sequence[Fit], *remarks: Message, is_whole: bool = False
    ) -> Iterator[Candidate]:
        if self.telling:
            fits = [fit for fit in fits if not self._misses(fit.terms)] or fits
        for fit in fits[:1]:
            terms, notes, _ = self._by_rule(fit)
            notes += [*remarks, *notes_on_rivals(fits[1:])]
            is_ofz = reply.OFZ in self.schedule.kinds and FIXINGS[terms.fixing].is_in_advance
            yield from _with_accruals(Candidate(terms, notes, is_whole), is_by_coupon=is_ofz)

    def _published_notes(
        self, terms: Terms, rows: Mapping[Period, Coupon], *, floats: bool
    ) -> Iterator[Message]:
        if floats:
            yield say(
                "No floating rule fits the published coupons. They are given as announced, later "
                "ones are left unknown, and НКД is a share of the coupon, which for a daily "
                "floater is not exact. Add the rule from the issue document."
            )
        elif self.schedule.description.floats is None:
            yield say("Taken as a fixed-rate bond, since nothing in the reply shows a floater.")
        if unset := self.bond.period_count - sum(
            bool(row.rate or row.amount) for row in rows.values()
        ):
            yield say_count(
                "{n} coupon is not published, and is left unknown.",
                "{n} coupons are not published, and are left unknown.",
                unset,
            )
        if odd := [period.number for period, row in rows.items() if row.is_odd and row.rate]:
            yield say(
                "The published amount of coupon {numbers} splits a kopeck, as one part-paid or "
                "converted does. Its rate is used.",
                numbers=listed(map(str, odd)),
            )

    def _as_published(self, day_count: str, *, floats: bool) -> Candidate:
        rows = self._set_rows(floats=floats)
        terms = as_published(self.bond.with_terms(day_count=day_count), rows)
        notes = list(self._published_notes(terms, rows, floats=floats))
        return Candidate(terms._replace(rule_source=FROM_FEW_FIGURES if floats else None), notes)

    def _set_rows(self, *, floats: bool) -> dict[Period, Coupon]:
        skipped = self.evidence.placeholders if floats else []
        return {period: row for period, row in self.rows.items() if period not in skipped}

    def _published(self, *, floats: bool) -> Iterator[Candidate]:
        terms = self.bond.terms
        is_ofz = reply.OFZ in self.schedule.kinds and not terms.indexation
        by_coupon = is_ofz and terms.currency == ROUBLE
        for name in day_counts(self.bond, self._set_rows(floats=floats)):
            found = self._as_published(name, floats=floats)._replace(is_whole=not floats)
            yield from _with_accruals(found, is_by_coupon=by_coupon)

    def _candidates(self) -> Iterator[Candidate]:
        """Yields the likely terms, from the likeliest."""
        evidence = self.evidence
        if self._is_discount():
            note = say("Taken as a discount bond, since it lists no coupons.")
            yield Candidate(self.bond.terms._replace(rate=(Stepped(0),)), [note])
            return
        floats = bool(evidence.told.floats) or evidence.levels > max(len(evidence.certain) // 2, 2)
        if self.may_float:
            yield from self._floating(evidence.fits(), is_whole=True)
        if not self.may_float or self._is_rate_set():
            yield from self._published(floats=self.may_float and floats)
        if self.telling and (self.may_float or not self._is_rate_set()):
            remark = say("Its spread rests on the exchange's quote and the latest coupons only.")
            yield from self._floating(evidence.fits_with(self.telling), remark)
        if self.may_float:
            yield from self._published(floats=floats)

    def _like_present(self, present: Terms) -> Candidate:
        """Returns a sheet's present rules, with what has been published since."""
        if present.index:
            found = self._by_rule(self.evidence.as_it_is(present))
        elif self._is_discount():
            return next(self._candidates())
        else:
            found = self._as_published(present.day_count, floats=present.is_rule_inferred)
        return found._replace(terms=found.terms._replace(accrual=present.accrual))

    def _others(self, present: Terms) -> Iterator[Candidate]:
        """Yields what may replace a sheet's rules. A new spread comes after a whole new rule."""
        if present.index:
            yield from self._floating(self.evidence.fits(), is_whole=True)
            as_it_is = self.evidence.as_it_is(present)
            yield from self._floating(list(self.evidence.with_latest_spread(as_it_is, self.quotes)))
        yield from self._candidates()

    def _is_discount(self) -> bool:
        kinds, floats = self.schedule.kinds, self.schedule.description.floats
        return reply.NO_COUPONS in kinds and reply.STRUCTURED not in kinds and not floats

    def _is_rate_set(self) -> bool:
        day = self.evidence.today
        return any(
            row.rate and row.amount and row.start <= day < row.end for row in self.rows.values()
        )

    def _unaccrued(self, best: Candidate, present: Terms | None) -> Candidate:
        """Returns the terms with no НКД: from the start, or from the period in which it stopped."""
        quoted = self.schedule.quoted
        accruing = max((quote.day for quote in self.telling if quote.accrued), default=0)
        stopped = next(quote.day for quote in self.telling if quote.day > accruing)
        has_accrued = accruing or present or (quoted and quoted.is_defaulted)
        accrual = Unaccrued(self.bond.number_on(stopped) if has_accrued else 1)
        if present and isinstance(present.accrual, Unaccrued):
            accrual = present.accrual
        note = say("The exchange accrues nothing on it, so НКД is 0.")
        return Candidate(best.terms._replace(accrual=accrual), [*best.notes, note])

    def _is_unaccrued(self) -> bool:
        # A token coupon may round to 0 too, but the exchange accrues nothing on most of those.
        return bool(self.telling) and not self.telling[-1].accrued and not self._is_discount()

    def _best_of(self, candidates: Iterable[Candidate], cost: Callable[[Terms], int]) -> Candidate:
        """Returns the first candidate that costs nothing, or else the first of the cheapest."""
        tried = []
        for candidate in candidates:
            tried.append((cost(candidate.terms), candidate))
            if not tried[-1][0]:
                break
        return min(tried, key=lambda pair: pair[0])[1]

    def best(self) -> Candidate:
        """Returns the likeliest terms that give the quotes."""
        if self._is_unaccrued():
            return self._unaccrued(next(self._candidates()), None)
        return self._best_of(self._candidates(), self._misses)

    def best_after(self, present: Terms, is_allowed: Callable[[Candidate], bool]) -> Candidate:
        """Returns a sheet's present rules if they fit, or else the likeliest allowed ones."""
        if self._is_unaccrued():
            return self._unaccrued(self._like_present(present), present)
        # A coupon that a rule misses is kept as announced, but it still counts against the rule.
        known = {period.number for period in self.rows if value_for(present.coupon, period.number)}

        def cost(terms: Terms) -> int:
            missed = {n for row in terms.coupon for n in range(row.first or 1, (row.last or 0) + 1)}
            return self._misses(terms) + (len(missed - known) if present.index else 0)

        first = [self._like_present(present)]
        if self.may_float and is_stopgap(present):
            first[:0] = filter(is_allowed, self._floating(self.evidence.fits(), is_whole=True))
        return self._best_of(chain(first, filter(is_allowed, self._others(present))), cost)

    def finished(self, chosen: Candidate) -> Terms:
        """Returns the chosen terms with their quotes, their rivals and the notes for the user."""
        terms, market = chosen.terms, self.bond.market
        is_structured = reply.STRUCTURED in self.schedule.kinds
        is_empty = not any(
            (terms.rate, terms.coupon, terms.index, self._is_unaccrued(), is_structured)
        )
        untried = self.evidence.untried if self.may_float or is_empty else []
        if is_empty and not untried:  # with the rates stored, an update may yet find its rule
            cause = say(
                "none of its coupons is published yet; press New workbook, and type its terms"
            )
            raise invalid(cause)
        terms = self._with_rivals(terms)._replace(imported=self.today, quote=self.quotes)
        check = checked_bond(terms, market).quote_check
        assert check is not None
        standing = say("Standing: {word}; {detail}.", word=check.word, detail=check.detail)
        notes = [*self.notes, standing, *chosen.notes, *map(note_on_untried, untried)]
        if is_structured:
            notes.append(
                say("It is a structured bond. Income that depends on other assets is not here.")
            )
        if terms.defaulted:
            notes.append(DEFAULTS[terms.defaulted])
        # A note becomes the user's own text, so it is put into words now. A repeated one would be
        # read back once, and the sheet would then pass for edited.
        texts = dict.fromkeys(in_words(note, system_language()) for note in notes)
        return terms._replace(note=tuple(texts))

    def _with_rivals(self, terms: Terms) -> Terms:
        if terms.index:
            figures = self.evidence.figures(self.quotes)
            return with_rivals(Bond(terms, self.bond.market), figures, self.schedule.description)
        if terms.day_count == USUAL:  # nearly every bond that fits it has it
            return terms
        others = (terms._replace(day_count=name) for name in DAY_COUNTS if name != terms.day_count)
        fitting = (
            other.day_count
            for other in others
            if self._as_published(other.day_count, floats=terms.is_rule_inferred).terms.coupon
            == terms.coupon
            and self._misses(other) <= self._misses(terms)
        )
        return terms._replace(rival_day_count=tuple(fitting))


def day_of(schedule: Schedule, today: Day) -> Day:
    """Returns the day of a reply, which knows nothing of what was set after its own quote."""
    return min(today, schedule.quoted.quote.day) if schedule.quoted else today


def terms_of(schedule: Schedule, market: Market, today: Day, *, is_saved: bool) -> Terms:
    """Returns the terms of a bond that is imported for the first time."""
    choice = Choice(schedule, market, today, day_of(schedule, today), is_saved=is_saved)
    return choice.finished(choice.best())
