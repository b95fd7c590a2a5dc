"""A list of payments, set against what was due on what was held."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc import status
from xlbond.calc.bond import Bond, Period
from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import BondError, or_raise
from xlbond.calc.indices.currency import ROUBLE, Currency
from xlbond.calc.journal.trades import Trades
from xlbond.calc.payments import pay_day, payment
from xlbond.calc.reconciliation.due import Part, caveat, parts_of, periods_near, title
from xlbond.calc.reconciliation.lines import ABSENT, AGREED, DIFFERS, REVERSED, Finding, Line
from xlbond.calc.reconciliation.matching import Match, best_match, conversions
from xlbond.calc.reconciliation.verdicts import Verdicts
from xlbond.calc.units import Day, Kopecks, show_day
from xlbond.locale import Text, listed, say


class Held(NamedTuple):
    """A bond's holding in every book, or why it is not known."""

    name: Text
    books: Sequence[Trades] | BondError

    def entitled_to(self, period: Period) -> int:
        return sum(trades.entitled_to(period) for trades in or_raise(self.books))


def _reversals(lines: Sequence[Line]) -> dict[int, int]:
    """Pairs each negative line with the latest equal payment before it. Both are keys."""
    payments: dict[tuple[object, Fraction], list[int]] = defaultdict(list)
    in_order = sorted(range(len(lines)), key=lambda index: lines[index].day)
    for index in in_order:
        payments[lines[index].bond, lines[index].amount].append(index)
    pairs: dict[int, int] = {}
    for index in (each for each in in_order if lines[each].amount < 0):
        line = lines[index]
        equal = [n for n in payments[line.bond, -line.amount] if n not in pairs]
        before = [n for n in equal if (lines[n].day, n) < (line.day, index)]
        # A list with the latest first has a day's reversal above its payment.
        for other in before[-1:] or [n for n in equal if lines[n].day == line.day][:1]:
            pairs |= {index: other, other: index}
    return pairs


class _Reconciler:
    """Checks the lines of one bond. A line is known by its index in the whole list."""

    def __init__(
        self,
        bond: Bond,
        held: Held | None,
        calendar: Calendar,
        currency: Callable[[Bond], Currency],
    ) -> None:
        self.bond, self.held, self.calendar, self.currency_of = bond, held, calendar, currency
        self.covered: set[Part] = set()

    def check(self, lines: Mapping[int, Line], reversed_on: Sequence[Day]) -> dict[int, Finding]:
        found: dict[int, Finding] = {}
        by_periods: dict[tuple[int, ...], dict[int, Line]] = defaultdict(dict)
        for index, line in lines.items():
            # A payment that was taken back may be made again weeks later.
            days = line.day, *(day for day in reversed(reversed_on) if day <= line.day)
            near = (periods_near(self.bond, day, self.calendar) for day in days)
            if periods := next(filter(None, near), None):
                by_periods[tuple(period.number for period in periods)][index] = line
            else:
                said = say("No payment of this bond falls due near this date.")
                found[index] = Finding(line, 0, DIFFERS, said)
        for numbers, own in by_periods.items():
            try:
                found |= self._of_one_day(numbers, own)
            except BondError as error:
                found |= {n: Finding(own[n], None, status.UNKNOWN, error.message) for n in own}
        return found

    def _of_one_day(self, numbers: Sequence[int], lines: Mapping[int, Line]) -> dict[int, Finding]:
        due: dict[Part, Kopecks | BondError] = {}
        for number in numbers:
            due |= parts_of(self.bond, number, self.calendar)
        if not due:
            return {index: self._not_due(line, numbers[0]) for index, line in lines.items()}
        found: dict[int, Finding] = {}
        matches: dict[int, Match] = {}
        for index, line in lines.items():
            try:
                matches[index] = self._match(line, due)
            except BondError as error:
                self.covered |= due.keys()
                found[index] = Finding(line, None, status.UNKNOWN, error.message)
        if matches:
            verdicts = self._verdicts(list(matches.values()), due, is_whole=not found)
            found |= dict(zip(matches, verdicts, strict=True))
        return found

    def _not_due(self, line: Line, number: int) -> Finding:
        paid = payment(self.bond, self.bond.period(number), self.calendar)
        said = say(
            "Nothing is due for period {number}: {status}.", number=number, status=paid.status
        )
        return Finding(line, 0, DIFFERS if line.amount else AGREED, said)

    def _entitled(self, due: Mapping[Part, object]) -> dict[int, int]:
        """Returns the bonds held for each period, or nothing if no holdings are given."""
        held, numbers = self.held, {part.number for part in due}
        return {n: held.entitled_to(self.bond.period(n)) for n in numbers} if held else {}

    def _match(self, line: Line, due: Mapping[Part, Kopecks | BondError]) -> Match:
        """A line is checked beside an unknown amount only if it is right without that."""
        known = {part: each for part, each in due.items() if not isinstance(each, BondError)}
        errors = [each for each in due.values() if isinstance(each, BondError)]
        if not known:
            raise errors[0].with_traceback(None)
        period = self.bond.period(next(iter(known)).number)
        days = line.day, pay_day(self.bond, period, self.calendar) or period.end, period.end
        into = conversions(line, self.currency_of(self.bond), days)
        match = best_match(line, known, into, self._entitled(due), self.covered)
        if errors and not match.is_right:
            raise errors[0].with_traceback(None)
        self.covered.update(match.parts)
        return match

    def _verdicts(
        self, matches: list[Match], due: Mapping[Part, Kopecks | BondError], *, is_whole: bool
    ) -> list[Finding]:
        verdicts = Verdicts(self.bond, self.calendar, self.currency_of(self.bond))
        held = self._entitled(due)
        if not (held and is_whole):
            return list(verdicts.one_by_one(matches))
        paid = {part for match in matches for part in match.parts}
        total = sum(
            amount * held[part.number]
            for part, amount in due.items()
            if part in paid and not isinstance(amount, BondError)
        )
        return verdicts.together(matches, total, held)

    def absent(self, held: Held, first: Day, last: Day) -> Iterator[Finding]:
        for period in self.bond.periods():
            day = pay_day(self.bond, period, self.calendar) if period.end <= last else None
            if day and first <= day <= last:
                yield from self._absent_of(period, day, held)

    def _absent_of(self, period: Period, day: Day, held: Held) -> Iterator[Finding]:
        count = held.entitled_to(period)
        due = parts_of(self.bond, period.number, self.calendar) if count else {}
        for part, amount in due.items():
            if part not in self.covered:
                total = None if isinstance(amount, BondError) else amount * count
                line = Line(held.name, self.bond, day, count, Fraction(0))
                words: list[Text] = [title([part])]
                if isinstance(amount, BondError):
                    words.append(say("Its amount is not known."))
                else:
                    words += caveat(self.bond, [part])
                if total and self.bond.terms.currency != ROUBLE:
                    words.append(say("The amount is in {code}.", code=self.bond.terms.currency))
                yield Finding(line, total, ABSENT, listed(words, " "))


def _reversed(line: Line, other: Line) -> Finding:
    day = show_day(other.day)
    if line.amount < 0:
        said = say("It takes back the payment of {day}.", day=day)
    else:
        said = say("It is taken back on {day}.", day=day)
    return Finding(line, line.amount, REVERSED, said)


def _last_paid_on(lines: Sequence[Line]) -> Held | None:
    """With no holdings given, a bond is taken to be held as on its latest line."""
    counted = [line for line in lines if line.quantity]
    if not counted:
        return None
    latest = max(reversed(counted), key=lambda line: line.day)
    return Held(latest.name, [Trades.unchanged(latest.quantity or 0)])


def reconcile(
    lines: Sequence[Line],
    holdings: Mapping[Bond, Held],
    span: tuple[Day, Day],
    calendar: Calendar,
    currency_of: Callable[[Bond], Currency],
) -> list[Finding]:
    """Returns a finding for each line, and then one for each payment missing within `span`."""
    pairs = _reversals(lines)
    found = {index: _reversed(lines[index], lines[other]) for index, other in pairs.items()}
    by_bond: dict[Bond, dict[int, Line]] = defaultdict(dict)
    for index, line in enumerate(lines):
        if isinstance(line.bond, BondError):
            found[index] = Finding(line, None, status.UNKNOWN, line.bond.message)
        else:
            by_bond[line.bond][index] = line
    absent: list[Finding] = []
    for bond in dict.fromkeys([*by_bond, *holdings]):
        own = by_bond[bond]
        reconciler = _Reconciler(bond, holdings.get(bond), calendar, currency_of)
        standing = {index: line for index, line in own.items() if index not in pairs}
        taken_back = sorted(line.day for n, line in own.items() if n in pairs and line.amount > 0)
        found |= reconciler.check(standing, taken_back)
        held = holdings.get(bond) or _last_paid_on(list(own.values()))
        if held and not isinstance(held.books, BondError):
            absent += reconciler.absent(held, *span)
    return [*map(found.__getitem__, range(len(lines))), *sorted(absent, key=lambda f: f.line.day)]
