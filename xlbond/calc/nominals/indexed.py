"""A nominal that changes daily: with consumer prices, or as the issuer publishes it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction

from xlbond.calc.errors import BondError, lacking_row
from xlbond.calc.indices.prices import five_decimals, levels_behind, price_index, show_month
from xlbond.calc.nominals.loss_events import LossEvents
from xlbond.calc.nominals.schedule import NominalSchedule
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day, Kopecks, nearest, show_day, show_money, show_number
from xlbond.calc.working import Working
from xlbond.locale import NOTHING, Plain, say


class Indexed(NominalSchedule):
    """A nominal that may differ on every day."""

    def _indexed(self, day: Day) -> Kopecks:
        raise NotImplementedError

    def around(self, day: Day) -> tuple[Day, Day, Kopecks]:
        """Returns the one day, and its indexed nominal in kopecks."""
        return day, day + 1, self._indexed(day)

    def at_ends(self, ends: Sequence[Day]) -> list[Kopecks]:
        """Returns each day's own indexed nominal, in kopecks."""
        return list(map(self._indexed, ends))

    def mistaken(self, start: Day, day: Day) -> set[Kopecks]:
        """Returns the first nominal, that of the period's start, and those of the last week."""
        found = set(self.left)
        for earlier in (start, *range(max(day - 7, start), day)):
            with suppress(BondError):
                found.add(self._indexed(earlier))
        return found


class Published(Indexed):
    """A nominal that is known only on the days of its `nominal_on` rows."""

    def __init__(self, terms: Terms, dates: Sequence[Day], loss_events: LossEvents) -> None:
        super().__init__(terms, dates, loss_events)
        self.published = {terms.start: terms.nominal, **dict(terms.nominal_on)}

    def _indexed(self, day: Day) -> Kopecks:
        if day not in self.published:
            missing = say("the nominal on {day} is not known", day=show_day(day))
            raise lacking_row(missing, say("add a `nominal_on` row"))
        return self.published[day]

    def mistaken(self, start: Day, day: Day) -> set[Kopecks]:
        """Returns every published nominal."""
        return set(self.published.values())

    def explain(self, day: Day, work: Working) -> None:
        """Writes where the nominal came from."""
        work.add(say("indexation"), NOTHING, say("from the term `nominal_on`"))


class OnPrices(Indexed):
    """OFZ-IN. Redemption pays no less than the first nominal.

    A day with no price levels takes the nominal of the exchange's nearest quote, if there is one.
    """

    def __init__(
        self,
        terms: Terms,
        dates: Sequence[Day],
        loss_events: LossEvents,
        levels: Mapping[Day, Fraction],
    ) -> None:
        super().__init__(terms, dates, loss_events)
        self.start, self.first, self.levels = terms.start, terms.nominal, levels
        self.quoted = {quote.day: quote.nominal for quote in terms.quote if quote.nominal}
        if self.quoted:
            self.quoted[self.start] = self.first

    def _quote_day(self, day: Day) -> Day | None:
        """Returns the day of the quote that gives a day's nominal, or None if the levels must."""
        if not self.quoted:
            return None
        try:
            self._ratio(day)
        except BondError:
            return min(self.quoted, key=lambda quoted: (abs(quoted - day), quoted))
        return None

    def stand_in(self, day: Day) -> Day | None:
        """Returns the day of the nearest quote, where a day has no levels and no quote."""
        return None if day in self.quoted else self._quote_day(day)

    def _ratio(self, day: Day) -> Fraction:
        return five_decimals(price_index(self.levels, day) / price_index(self.levels, self.start))

    def _indexed(self, day: Day) -> Kopecks:
        if quote_day := self._quote_day(day):
            return self.quoted[quote_day]
        return self.first if day == self.start else nearest(self.first * self._ratio(day))

    def principal(self, end: Day) -> Kopecks:
        """Returns the indexed nominal on redemption, but no less than the first; else 0."""
        return max(self._indexed(end), self.first) if end == self.redemption_day else 0

    def explain(self, day: Day, work: Working) -> None:
        """Writes the price levels, the two indices and their ratio, or else the quote."""
        if day == self.start:
            return
        if quote_day := self._quote_day(day):
            source = say("the exchange's nominal of {day}", day=show_day(quote_day))
            work.add(say("indexation"), self.quoted[quote_day] / 100, source)
            return
        for step, when in ((say("index at placement"), self.start), (say("price index"), day)):
            for month, level in levels_behind(self.levels, when):
                work.add(say("price level"), float(level), show_month(month))
            formula = Plain(f"L(M−4) + (L(M−3) − L(M−4)) × (d − 1) / D; {show_day(when)}")
            work.add(step, float(price_index(self.levels, when)), formula)
        work.add(
            say("indexation"),
            float(self._ratio(day)),
            say(
                "the ratio of the two, to 5 decimals; the nominal is {nominal} × {ratio}",
                nominal=show_money(self.first),
                ratio=show_number(self._ratio(day)),
            ),
        )
