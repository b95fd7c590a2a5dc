"""A bond's dates, nominals, offers and calls, from the exchange's schedule."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import Any

from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import add_months
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.market import Market
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day, Kopecks, show_day
from xlbond.locale import Message, say, say_count
from xlbond.reading.services import bondization as reply
from xlbond.reading.services.bondization import Schedule

_NEARBY = 7  # days by which the exchange may date a repayment off its coupon


def _ends(schedule: Schedule, notes: list[Message], *, is_saved: bool) -> list[Day]:
    """Every coupon date. A saved first page is continued only if that lands on every repayment."""
    ends, maturity = [c.end for c in schedule.coupons], max(schedule.repayments, default=0)
    if ends[-1] >= maturity - _NEARBY:
        return ends
    cut = say(
        "its coupons stop on {last}, before maturity on {maturity}",
        last=show_day(ends[-1]),
        maturity=show_day(maturity),
    )
    last = schedule.coupons[-1]
    step = last.end - last.start
    later = range(last.end + step, maturity + 1, step)
    if not is_saved or any(day > last.end and day not in later for day in schedule.repayments):
        raise invalid(
            say(
                "the reply is cut short: {cut}; save it with limit=unlimited, or try again later",
                cut=cut,
            )
        )
    length = say_count("{n} day", "{n} days", step)
    notes.append(
        say(
            "The reply is cut short: {cut}. The other {count} periods are assumed to last "
            "{length}, and none of their published coupons is here. Import by ISIN, or save the "
            "reply with limit=unlimited.",
            cut=cut,
            count=len(later),
            length=length,
        )
    )
    return [*ends, *later]


def _grid(start: Day, ends: Sequence[Day]) -> dict[str, Any]:
    """The shortest way to state the dates."""
    first, *others = (b - a for a, b in pairwise([start, *ends]))
    days = others[0] if others else first
    if set(others) <= {days}:
        odd = None if first == days else first
        return {"periods": len(ends), "period_days": days, "first_period_days": odd}
    months = max(round(first / 30.4), 1)
    if all(add_months(start, months * n) == end for n, end in enumerate(ends, 1)):
        return {"periods": len(ends), "period_months": months}
    return {"coupon_date": tuple(ends)}


def _per_hundred_left(bond: Bond, day: Day, amount: Fraction) -> Fraction | None:
    """Returns the price of an offer that the exchange gives per 100 of the first nominal.

    An amount that is the whole nominal, of that day or of any other, means 100.
    """
    if amount in bond.nominals.left:
        return Fraction(100)
    with suppress(BondError, ZeroDivisionError):
        return min(amount * 100 / bond.nominal(day), Fraction(100))
    return None


def _offers(schedule: Schedule, bond: Bond, notes: list[Message]) -> Iterator[tuple[Day, Fraction]]:
    for day, price, amount, is_call in schedule.offers:
        if is_call or (day and not bond.start < day < bond.last_period_end):
            continue  # the service lists maturity among the offers
        if not (day and price):
            offer = say("An offer on {day}", day=show_day(day)) if day else say("An offer")
            notes.append(
                say("{offer} lacks its date or price. Add it as an `offer` row.", offer=offer)
            )
        elif amount and price < 100 and amount * 100 == schedule.nominal * price / 100:
            yield day, _per_hundred_left(bond, day, amount * 100) or price
        else:
            yield day, price


def _nearest_end(day: Day, ends: Sequence[Day]) -> Day:
    end = min(ends, key=lambda end: abs(end - day))
    return end if abs(end - day) <= _NEARBY else day


def _indexed_nominal(
    schedule: Schedule, ends: Sequence[Day], notes: list[Message]
) -> dict[str, Any]:
    if reply.ON_PRICES in schedule.kinds:
        notes.append(
            say(
                "Its nominal follows prices. Where their levels are not stored, it is that of the "
                "exchange's nearest quote."
            )
        )
        return {"indexation": "cpi"}
    notes.append(say("Its nominal is indexed. Add a `nominal_on` row for each day that you need."))
    start = schedule.coupons[0].start
    quoted = [
        (q.day, q.nominal) for q in schedule.quotes if q.nominal and start < q.day <= ends[-1]
    ]
    return {"nominal_on": tuple(quoted or [(start, schedule.nominal)])}


def _repayments(
    schedule: Schedule, ends: Sequence[Day], today: Day
) -> tuple[dict[Day, Kopecks], Day | None]:
    """Returns the partial repayments by coupon date and, if not all are known, how far they are."""
    start = schedule.coupons[0].start
    *partial, (_, last) = schedule.repayments.items() or [(0, None)]
    repaid: dict[Day, Kopecks] = {}
    for day, amount in partial:
        end = _nearest_end(day, ends)
        is_off_coupon = start < end and end not in ends
        if is_off_coupon if amount else day > today:
            return repaid, max([start, *(each for each in ends if each < day)])
        if amount:
            repaid[end] = repaid.get(end, 0) + amount
    left = schedule.nominal - sum(repaid.values())
    if last and abs(left - last) > len(repaid) + 1:  # each is rounded to a kopeck
        return repaid, max(repaid, default=start)
    return repaid, max([today, *repaid]) if reply.MORTGAGE in schedule.kinds else None


def _prepays(schedule: Schedule, repaid: dict[Day, Kopecks], today: Day) -> bool:
    """Tells whether a bond repays as its loans do: by its kind, or by its uneven past amounts."""
    past = {amount for day, amount in repaid.items() if day <= today}
    uneven = [amount for amount in past if amount * 400 % schedule.nominal]  # not a round share
    return bool(schedule.kinds & {reply.MORTGAGE, reply.SECURITISED}) or len(uneven) > 2


def _nominals(
    schedule: Schedule, ends: Sequence[Day], today: Day, notes: list[Message]
) -> dict[str, Any]:
    """Returns the terms that say how the nominal changes."""
    if schedule.kinds & {reply.ON_PRICES, reply.INDEXED}:
        return _indexed_nominal(schedule, ends, notes)
    start, (repaid, known_to) = schedule.coupons[0].start, _repayments(schedule, ends, today)
    if known_to is not None:
        notes.append(
            say(
                "Repayments after {day} are not published, and are left unknown.",
                day=show_day(known_to),
            )
        )
    lists_later = known_to is None or known_to > today
    is_estimated = lists_later and _prepays(schedule, repaid, today)
    return {
        "nominal": schedule.nominal - sum(amount for day, amount in repaid.items() if day <= start),
        "amortization": tuple(row for row in repaid.items() if start < row[0] < ends[-1]),
        "repayments_known_to": known_to,
        "repayments_assumed_after": today if is_estimated else None,
    }


def _until_repaid(schedule: Schedule) -> Schedule:
    """A bond that was repaid early keeps its later rows, with nothing in them."""
    left = schedule.nominal
    for day, amount in schedule.repayments.items() if reply.INDEXED not in schedule.kinds else ():
        left -= amount or 0
        if left <= 0 and any(coupon.end == day for coupon in schedule.coupons):
            return schedule._replace(
                coupons=[coupon for coupon in schedule.coupons if coupon.end <= day],
                repayments={
                    when: paid for when, paid in schedule.repayments.items() if when <= day
                },
            )
    return schedule


def base_terms(
    schedule: Schedule, market: Market, today: Day, notes: list[Message], *, is_saved: bool
) -> tuple[Schedule, Bond]:
    """The bond with no coupons yet, and the schedule as far as that bond lives."""
    schedule = _until_repaid(schedule)
    start, ends = schedule.coupons[0].start, _ends(schedule, notes, is_saved=is_saved)
    if schedule.repayments and (maturity := max(schedule.repayments)) < ends[-1] - _NEARBY:
        raise invalid(
            say(
                "it has coupons after its maturity on {maturity}; type its terms by hand",
                maturity=show_day(maturity),
            )
        )
    values = {"nominal": schedule.nominal, **schedule.identity, **_grid(start, ends)}
    if not schedule.repayments:
        values["maturity"] = "none"
        notes.append(say("It is perpetual. Only the periods published so far are given."))
    if reply.NO_OFFERS in schedule.kinds:
        notes.append(say("The reply lacks the block of offers, so none is listed."))
    values |= _nominals(schedule, ends, today, notes)
    bond = Bond(Terms(start=start, imported=today, **values), market)
    calls = {offer.day for offer in schedule.offers if offer.is_call and offer.day}
    return schedule, bond.with_terms(
        offer=tuple(sorted(dict(_offers(schedule, bond, notes)).items())),
        call=tuple(
            sorted(
                day
                for day in calls
                if start < day <= bond.last_period_end and not bond.is_redeemed_by(day)
            )
        ),
    )
