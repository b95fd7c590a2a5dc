"""The findings on the lines that pay one bond on one day."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc import discrepancies, status
from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.indices.currency import ROUBLE, Currency
from xlbond.calc.payments import pay_day
from xlbond.calc.reconciliation.due import caveat, title
from xlbond.calc.reconciliation.lines import AGREED, DIFFERS, Finding
from xlbond.calc.reconciliation.matching import Match
from xlbond.calc.units import Kopecks, nearest, show_day, show_money, show_number
from xlbond.locale import Text, listed, say

_REPEATS = say("It repeats an earlier row.")


class Verdicts(NamedTuple):
    bond: Bond
    calendar: Calendar
    currency: Currency

    def one_by_one(self, matches: Sequence[Match]) -> Iterator[Finding]:
        """Checks each line on its own quantity, since the holding is not known."""
        for index, match in enumerate(matches):
            if match.line.quantity is None or match.bonds is None:
                yield self._unchecked(match)
            elif _is_repeat(match, matches[:index]):
                finding = self._finding(match, match.bonds, match.due_on(match.bonds), _REPEATS)
                yield finding._replace(status=DIFFERS)
            else:
                yield self._finding(match, match.bonds, match.due_on(match.bonds))

    def together(
        self, matches: Sequence[Match], total: Kopecks, held: Mapping[int, int]
    ) -> list[Finding]:
        """Checks the lines' sum against the total due. One line takes what is short or over."""
        wrong = [index for index, match in enumerate(matches) if not match.is_right]
        index = wrong[-1] if wrong else len(matches) - 1
        last, others = matches[index], [*matches[:index], *matches[index + 1 :]]
        whole = held[last.parts[0].number]
        count = last.bonds or (None if others else whole)
        if nearest((total - sum(map(_as_paid, others))) * last.rate) == last.paid:
            found = [self._finding(each, each.bonds, each.paid) for each in others]
            found.insert(index, self._finding(last, count, last.paid))
            return found
        found = [self._finding(each, each.bonds, _own_due(each)) for each in others]
        due = nearest((total - sum(map(_as_due, others))) * last.rate)
        remarks: list[Text] = [_REPEATS] if _is_repeat(last, others) else []
        if due != last.paid:
            remarks.append(_short_or_over(last.paid - due, whole))
        found.insert(index, self._finding(last, count, due, *remarks))
        return found

    def _unchecked(self, match: Match) -> Finding:
        if match.line.amount < 0:
            said = say("It takes back a payment that is not in the list.")
            return Finding(match.line, 0, DIFFERS, said)
        words: list[Text] = [say("The list has no quantity for it; give your holdings.")]
        if match.bonds:
            words += [title(match.parts), say("It is right for {count} bonds.", count=match.bonds)]
        return Finding(match.line, None, status.UNKNOWN, listed(words, " "))

    def _finding(
        self, match: Match, count: int | None, due: Fraction | int, *remarks: Text
    ) -> Finding:
        words: list[Text] = [title(match.parts), *self._how_paid(match)]
        if due != match.paid:
            words += self._slip(match, count) if count else ()
        elif match.line.quantity and not match.is_right:
            words.append(
                say("The total is right, though this row's amount is not for its quantity.")
            )
        words += caveat(self.bond, match.parts)
        line, word = match.line._replace(quantity=count), AGREED if due == match.paid else DIFFERS
        return Finding(line, due, word, listed([*words, *remarks], " "), match.tax)

    def _how_paid(self, match: Match) -> Iterator[Text]:
        if match.tax:
            yield say("It is net of {tax} in tax.", tax=show_money(match.tax))
        if day := match.conversion.day:
            yield say(
                "The bond pays {amount} {code}, converted at {rate}, the rate of {day}.",
                amount=show_money(match.per_bond),
                code=self.currency.code,
                rate=show_number(match.conversion.rate),
                day=show_day(day),
            )
        period = self.bond.period(match.parts[0].number)
        paid_on = pay_day(self.bond, period, self.calendar)
        if paid_on and match.line.day not in (period.end, paid_on):
            yield say("It was due on {day}.", day=show_day(paid_on))

    def _slip(self, match: Match, count: int) -> Iterator[Text]:
        """Yields what accounts for a wrong amount of one coupon."""
        numbers = [part.number for part in match.parts if part.is_coupon]
        if len(numbers) != 1 or match.due_on(count) == match.paid:
            return
        if match.conversion.day:
            if match.paid == match.per_bond * count:
                yield say("The number is that of the currency, and it is marked as roubles.")
            return
        figure, ours = (
            discrepancies.Figure(self.bond, numbers[0], None),
            self.bond.coupon(numbers[0]),
        )
        coupons = match.paid - (match.per_bond - ours) * count
        foreign = self.currency if self.currency.code != ROUBLE else None
        yield discrepancies.of_holding(figure, ours, coupons, count, foreign)


def _is_repeat(match: Match, earlier: Sequence[Match]) -> bool:
    own = match.parts, match.line.quantity, match.line.amount
    return any((each.parts, each.line.quantity, each.line.amount) == own for each in earlier)


def _own_due(match: Match) -> Fraction | int:
    """A line that shows no number of bonds is taken as it is, and counts towards the total."""
    return match.paid if match.bonds is None else match.due_on(match.bonds)


def _as_paid(match: Match) -> Fraction | int:
    """Returns what a line paid in the bond's currency, free of its conversion's rounding."""
    return _as_due(match) if match.is_right else match.paid / match.rate


def _as_due(match: Match) -> Fraction | int:
    return match.paid / match.rate if match.bonds is None else match.per_bond * match.bonds


def _short_or_over(difference: Fraction, held: int) -> Text:
    if difference < 0:
        amount = show_money(-difference)
        return say("It is short by {amount} for the {held} bonds held.", amount=amount, held=held)
    amount = show_money(difference)
    return say("It is over by {amount} for the {held} bonds held.", amount=amount, held=held)
