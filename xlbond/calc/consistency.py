"""Refuses terms that are each readable but do not make a bond together."""

from collections.abc import Sequence

from xlbond.calc.errors import invalid, out_of_range
from xlbond.calc.series import RUONIA
from xlbond.calc.terms import Stepped, Terms
from xlbond.calc.units import Day, show_day


def check(terms: Terms, dates: Sequence[Day]) -> None:
    count = len(dates) - 1
    if not (terms.rate or terms.index or terms.coupon or terms.forecast is not None):
        raise invalid("the term sheet lacks `rate` (or `index`, or `coupon`); add it")
    if terms.rate:
        _check_periods("rate", terms.rate, count, terms.reset_period)
    if terms.spread:
        _check_periods("spread", terms.spread, count)
    if terms.coupon:
        _check_periods("coupon", terms.coupon, count)
    _check_index(terms)
    _check_reset(terms, count)
    if terms.floor is not None or terms.cap is not None:
        _check_bounds(terms)
    if terms.call_period:
        _check_periods("call_period", [Stepped(0, *terms.call_period)], count)
    if terms.offer:
        _check_offers(terms, dates)
    if terms.called:
        _check_in_life("called", terms.called, dates)


def _check_offers(terms: Terms, dates: Sequence[Day]) -> None:
    for day, _ in terms.offer:
        _check_in_life("offer", day, dates)
    if len({day for day, _ in terms.offer}) < len(terms.offer):
        raise invalid("two rows give different prices for one date; delete one", "offer")


def _check_in_life(label: str, day: Day, dates: Sequence[Day]) -> None:
    if not dates[0] < day <= dates[-1]:
        raise out_of_range(
            f"{show_day(day)} is outside the bond's life; use a date after "
            f"{show_day(dates[0])} and up to {show_day(dates[-1])}",
            label,
        )


def _check_periods(
    label: str, rows: Sequence[Stepped], count: int, reset: int | None = None
) -> None:
    if len(rows) == 1 and rows[0][1:] == (None, None):
        return
    spans = []
    for _, first, last in rows:
        first = first or 1
        last = last or (reset - 1 if reset and first < reset else count)
        if max(first, last) > count:
            raise invalid(
                f"it names period {max(first, last)}, but the bond has {count}; correct it", label
            )
        if first > last:
            raise invalid(f"periods {first} to {last} run backwards; swap them", label)
        spans.append((first, last))
    covered = 0
    for first, last in sorted(spans):
        if first <= covered:
            raise invalid(
                f"two rows cover period {first}; give each its own first and last period", label
            )
        covered = last


def _check_index(terms: Terms) -> None:
    daily_only = terms.daily_rounding is not None or terms.basis != "365"
    if not terms.index:
        if terms.spread or terms.lag or terms.fixing != "daily" or daily_only:
            raise invalid(
                "`spread`, `lag`, `fixing`, `basis` and `daily_rounding` describe a floater; "
                "add `index`, or delete them"
            )
    elif terms.lag is None:
        raise invalid("a floater needs `lag`, the days between a rate and its use; add it")
    elif not terms.spread:
        raise invalid("a floater needs `spread`; add it, as 0% if there is none")
    elif terms.reset_period:
        raise invalid("a bond has either `index` or `reset_period`; delete one")
    elif terms.fixing == "compounded" and terms.index != RUONIA:
        raise invalid("only RUONIA is compounded; change `fixing` or `index`")
    elif daily_only and terms.fixing != "daily":
        raise invalid("`daily_rounding` and `basis` apply only to `fixing` = daily; delete them")


def _check_reset(terms: Terms, count: int) -> None:
    if terms.reset_period is None:
        if terms.reset_formula or terms.reset_benchmark or terms.pricing_benchmark:
            raise invalid("the term sheet describes a reset but lacks `reset_period`; add it")
    elif not 2 <= terms.reset_period <= count:
        raise invalid(f"it must be a period from 2 to {count}", "reset_period")
    elif not terms.reset_formula:
        raise invalid("a reset needs `reset_formula`; add curve_spread or ofz_yield")


def _check_bounds(terms: Terms) -> None:
    bounds = [bound for bound in (terms.floor, terms.cap) if isinstance(bound, int)]
    if bounds and not (terms.index or terms.reset_period):
        raise invalid(
            "`floor` and `cap` bound a floating or reset rate, and this bond has neither; "
            "delete them"
        )
    if bounds and bounds[0] > bounds[-1]:
        raise invalid("`floor` is above `cap`; correct one of them")
