"""Terms that give each period the rate or the coupon that was published for it."""

from collections.abc import Callable, Mapping
from itertools import groupby

from xlbond.calc.bond import Bond, Period
from xlbond.calc.coupons.fixed import Fixed
from xlbond.calc.dates.day_counts import DAY_COUNTS, USUAL
from xlbond.calc.errors import BondError
from xlbond.calc.terms import Stepped, Terms
from xlbond.calc.units import Kopecks, half_up
from xlbond.reading.services.bondization import Coupon


def if_known(figure: Callable[[int], Kopecks], at: int) -> Kopecks | None:
    """Returns a bond's figure for a day or a period, or None if it has none."""
    try:
        return figure(at)
    except BondError:
        return None


def as_rows(values: Mapping[int, int]) -> tuple[Stepped, ...]:
    """One row for each run of periods with one value."""
    runs = groupby(enumerate(sorted(values)), lambda pair: (pair[1] - pair[0], values[pair[1]]))
    spans = ((value, [number for _, number in run]) for (_, value), run in runs)
    return tuple(Stepped(value, numbers[0], numbers[-1]) for value, numbers in spans)


def _gives(bond: Bond, period: Period, row: Coupon) -> bool:
    """Whether a row's rate gives its amount."""
    nominal = bond.nominals.at_end_if_known(period.end)
    exact = Fixed(row.rate or 0, bond.day_count).interest(nominal or 0, period.start, period.end)
    return bool(nominal) and half_up(*exact) == row.amount


def day_counts(bond: Bond, rows: Mapping[Period, Coupon]) -> list[str]:
    """All of them, from the one under which most published rates give their coupons."""

    def misses(name: str) -> int:
        other = bond.with_terms(day_count=name)
        return sum(
            not _gives(other, *pair) for pair in rows.items() if pair[1].rate and pair[1].amount
        )

    return sorted(DAY_COUNTS, key=misses) if misses(USUAL) else list(DAY_COUNTS)


def as_published(bond: Bond, rows: Mapping[Period, Coupon]) -> Terms:
    """Rates are kept, and with them the amounts that they do not give."""
    rates = {period.number: row.rate for period, row in rows.items() if row.rate}
    amounts = {
        period.number: row.amount
        for period, row in rows.items()
        if row.amount and not (row.rate and (row.is_odd or _gives(bond, period, row)))
    }
    return bond.terms._replace(rate=as_rows(rates), coupon=as_rows(amounts))
