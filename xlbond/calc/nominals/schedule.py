"""How the nominal falls through amortizations and write-downs."""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.nominals.loss_events import LossEvent, LossEvents, issue_size, require_subordinated
from xlbond.calc.status import Doubt
from xlbond.calc.terms import Event, PerBond, Terms, Writedown
from xlbond.calc.units import LAST_DAY, ONE, Day, Kopecks, half_up, nearest, show_day, show_money
from xlbond.calc.working import Interpretation, Working
from xlbond.locale import say, term_name


class Loss(NamedTuple):
    """A write-down as it took effect."""

    row: Writedown
    event: Event | None
    day: Day
    before: Kopecks
    after: Kopecks


class NominalSchedule:
    """The nominal of one bond, from placement until just before it is redeemed."""

    def __init__(self, terms: Terms, dates: Sequence[Day], loss_events: LossEvents) -> None:
        self.loss_events = loss_events
        self.redemption_day = None if terms.is_perpetual else loss_events.last_period_end
        self.days: tuple[Day, ...] = (terms.start,)
        self.left: tuple[Kopecks, ...] = (terms.nominal,)
        self.losses: tuple[Loss, ...] = ()
        self.repaid: dict[Day, Kopecks] = {}
        if terms.amortization or terms.amortization_share or terms.writedown:
            self._post(terms, dates, loss_events)

    def on(self, day: Day) -> Kopecks:
        """Returns the nominal in kopecks after the day's amortization and write-down."""
        return self.around(day)[2]

    def around(self, day: Day) -> tuple[Day, Day, Kopecks]:
        """Returns (since, until, nominal): the days in [since, until) share `day`'s nominal."""
        position = bisect_right(self.days, day)
        if self.loss_events.pending:
            self.loss_events.require_settled(day)
            return day, day + 1, self.left[position - 1]
        until = self.days[position] if position < len(self.days) else LAST_DAY + 1
        return self.days[position - 1], until, self.left[position - 1]

    def at_ends(self, ends: Sequence[Day]) -> list[Kopecks]:
        """Returns the nominal on which each coupon due on these days is paid, in kopecks.

        That is before the day's amortization, and after any write-down that it waits for.
        """
        if len(self.days) == 1:
            return [self.left[0]] * len(ends)
        paid = map(self.loss_events.due_day, ends)
        return [
            self.left[bisect_right(self.days, day) - 1] + self.repaid.get(day, 0) for day in paid
        ]

    def at_end_if_known(self, end: Day) -> Kopecks | None:
        """Returns the nominal of a coupon due on `end`, or None if it is not known."""
        try:
            return None if self.stand_in(end) else self.at_ends((end,))[0]
        except BondError:
            return None

    def stand_in(self, day: Day) -> Day | None:
        """Returns the other day whose nominal is taken for this one's, if that is not known."""
        return None

    def doubts(self, day: Day) -> list[Doubt]:
        """Returns the doubts of the repayments up to a day."""
        return []

    def written_down_between(self, since: Day, end: Day) -> Kopecks:
        """Returns the nominal lost after `since`, until the coupon due on `end` is paid."""
        paid = self.loss_events.due_day(end)
        return sum(loss.before - loss.after for loss in self.losses if since < loss.day <= paid)

    def mistaken(self, start: Day, day: Day) -> set[Kopecks]:
        """Returns other nominals that somebody may have used for a day of a period."""
        return set(self.left)

    def principal(self, end: Day) -> Kopecks:
        """Returns what is repaid at a period's end, in kopecks: on redemption, all that is left."""
        return self.at_ends((end,))[0] if end == self.redemption_day else self.repaid.get(end, 0)

    def explain(self, day: Day, work: Working) -> None:
        """Writes what the nominal on a day rests on, if there is anything to say."""
        if self.loss_events.pending and self.loss_events.pending.day <= day:
            work.rely_on(Interpretation.PENDING)

    @property
    def written_off(self) -> Day | None:
        """Returns the day of a full write-down, or None."""
        return next((loss.day for loss in self.losses if not loss.after), None)

    def _post(self, terms: Terms, dates: Sequence[Day], loss_events: LossEvents) -> None:
        changes: list[tuple[Day, LossEvent | Kopecks]] = [
            (e.day, e) for e in loss_events.events if e.day
        ]
        redemption = self.redemption_day or LAST_DAY + 1
        changes += [row for row in _amortizations(terms, dates).items() if row[0] < redemption]
        days, nominals, losses = [terms.start], [terms.nominal], []
        # The sort is stable, so a write-down comes before an amortization of the same day.
        for day, change in sorted(changes, key=lambda pair: pair[0]):
            left = nominals[-1]
            if isinstance(change, LossEvent):
                assert change.writedown is not None
                after = written_down(terms, left, change.writedown.amount)
                losses.append(Loss(change.writedown, change.event, day, left, after))
            else:
                after = max(left - change, 0)
                self.repaid[day] = left - after
            days.append(day)
            nominals.append(after)
        self.days, self.left, self.losses = tuple(days), tuple(nominals), tuple(losses)
        self._refuse_frozen_repayments()

    def _refuse_frozen_repayments(self) -> None:
        for day in self.repaid:
            if self.loss_events.due_day(day) != day:
                raise invalid(
                    say(
                        "the one on {day} falls in a payment freeze; move it to the coupon date "
                        "on which it was paid",
                        day=show_day(day),
                    ),
                    term_name("amortization"),
                )


def written_down(terms: Terms, nominal: Kopecks, amount: Fraction) -> Kopecks:
    """Returns the nominal left per bond after `amount` roubles fall on the whole issue.

    It is nominal − amount / quantity, half up to a kopeck, and no less than 0.
    """
    require_subordinated(terms)
    quantity = issue_size(terms)
    if isinstance(amount, PerBond) and terms.currency != ROUBLE:
        cause = say(
            "an amount is marked as roubles, and the bond is in {currency}; correct one of them",
            currency=terms.currency,
        )
        raise invalid(cause)
    return max(nearest(nominal - amount * 100 / quantity), 0)


def _amortizations(terms: Terms, dates: Sequence[Day]) -> dict[Day, Kopecks]:
    shares = [(day, half_up(terms.nominal * share, ONE)) for day, share in terms.amortization_share]
    ends = set(dates[1:])
    amounts: dict[Day, Kopecks] = {}
    for day, amount in (*terms.amortization, *shares):
        if day not in ends:
            closest = min(ends, key=lambda end: abs(end - day))
            raise invalid(
                say(
                    "{day} is not a coupon date; the nearest is {closest}",
                    day=show_day(day),
                    closest=show_day(closest),
                ),
                term_name("amortization"),
            )
        if day in amounts:
            raise invalid(
                say("two rows are dated {day}; delete one", day=show_day(day)),
                term_name("amortization"),
            )
        amounts[day] = amount
    # Shares are rounded one by one, so together they may pass the nominal by a few kopecks.
    # So are all the amounts of a nominal that splits a cent.
    rounded = amounts if terms.nominal % 1 else shares
    if sum(amounts.values()) > terms.nominal + len(rounded) // 2:
        raise invalid(
            say(
                "the rows add up to {total}, more than the nominal of {nominal}; correct them",
                total=show_money(sum(amounts.values())),
                nominal=show_money(terms.nominal),
            ),
            term_name("amortization"),
        )
    return amounts
