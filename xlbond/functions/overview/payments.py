"""A portfolio's payments, with totals of all that is known."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError
from xlbond.calc.memo import remembered
from xlbond.calc.payments import Payment
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day
from xlbond.functions import headings as h
from xlbond.functions.bonds import Holding, Portfolio
from xlbond.functions.call import Call
from xlbond.functions.months import months_from
from xlbond.functions.overview.coverage import DOUBTFUL, covers, in_doubt
from xlbond.functions.results import roubles, without_errors
from xlbond.functions.schedules import BOND_CASHFLOWS, paid_on_holding
from xlbond.locale import Message, say
from xlbond.reading.values.cells import Cell, Rows


class Gap(NamedTuple):
    """A payment that has no figure."""

    day: Day | None  # None if it may fall on any day
    error: BondError


class Paid(NamedTuple):
    """What one holding pays over some days."""

    payments: list[Payment]  # those with a date
    gaps: list[Gap]


def paid_by(call: Call, holding: Holding, first: Day, last: Day) -> Paid:
    bond = holding.bond
    if not isinstance(bond, Bond):
        return Paid([], [Gap(None, bond)] if bond else [])
    try:
        return _with_gaps(bond, paid_on_holding(call, bond, first, last))
    except BondError as error:
        return Paid([], [Gap(None, error.with_traceback(None))])


@remembered  # each scenario asks again, and changes only the floaters
def _with_gaps(bond: Bond, payments: list[Payment]) -> Paid:
    gaps = []
    for paid in payments:
        total = paid.total if paid.pay_day else bond.loss_events.withheld()
        if isinstance(total, BondError):
            gaps.append(Gap(paid.pay_day, total))
    return Paid([paid for paid in payments if paid.pay_day], gaps)


def payments(call: Call, portfolio: Portfolio, first: Day, last: Day) -> Rows:
    """Returns BOND_CASHFLOWS' table, with a blank in place of each error."""
    return list(map(without_errors, BOND_CASHFLOWS.compute(call, portfolio, first, last)))


@lru_cache(maxsize=1024)
def _month_of(day: Day | None) -> date | None:
    return date.fromordinal(day).replace(day=1) if day else None


def _kopecks(amount: object) -> int:
    return amount if isinstance(amount, int) else 0


def _sums(due: Sequence[Payment]) -> list[int]:
    """Returns known coupons, other coupons, principal and their total; then what is in doubt."""
    known = sum(_kopecks(paid.coupon) for paid in due if not paid.doubts)
    coupons = [(_kopecks(paid.coupon), paid.doubts) for paid in due if paid.doubts]
    principal = [(_kopecks(p.principal), _of_principal(p.doubts)) for p in due if p.principal]
    other, repaid = (sum(amount for amount, _ in each) for each in (coupons, principal))
    return [known, other, repaid, known + other + repaid, *in_doubt(coupons + principal)]


def _month_row(name: Cell, sums: Sequence[int], coverage: Message) -> list[Cell]:
    return [name, *map(roubles, sums[:4]), coverage, *map(roubles, sums[4:])]


def _of_principal(doubts: list[Doubt]) -> list[Doubt]:
    """A forecast of the index bears on a coupon alone."""
    return [doubt for doubt in doubts if doubt != status.ON_FORECAST]


def months(call: Call, portfolio: Portfolio, first: Day, last: Day) -> Rows:
    """Returns the payments of each month and of all. A month covers the holdings with no gap."""
    due: dict[date | None, list[Payment]] = {month: [] for month in months_from(first, last)}
    gaps: list[set[date | None]] = []
    for holding in portfolio.holdings:
        if holding.bond:
            paid = paid_by(call, holding, first, last)
            gaps.append({_month_of(gap.day) for gap in paid.gaps})
            for payment in paid.payments:
                due[_month_of(payment.pay_day)].append(payment)
    headings = h.MONTH, h.KNOWN_COUPONS, h.OTHER_COUPONS, h.PRINCIPAL, h.TOTAL, h.COVERS
    rows: list[list[Cell]] = [[*headings, *DOUBTFUL.values()]]
    sums = {month: _sums(payments) for month, payments in due.items()}
    for month in due:
        covered = sum(month not in each and None not in each for each in gaps)
        rows.append(_month_row(month, sums[month], covers(covered, len(gaps))))
    whole = list(map(sum, zip(*sums.values(), strict=True)))
    return [*rows, _month_row(say("Total"), whole, covers(gaps.count(set()), len(gaps)))]
