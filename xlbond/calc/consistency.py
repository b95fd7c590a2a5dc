"""Refuses terms that are each readable but do not make a bond together."""

from collections.abc import Sequence

from xlbond.calc.dates.day_counts import DAY_COUNTS, USUAL
from xlbond.calc.errors import invalid, out_of_range
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import GCURVE, RUONIA
from xlbond.calc.terms import Stepped, Terms, Unaccrued
from xlbond.calc.units import FIRST_DAY, Day, show_day, show_money
from xlbond.locale import in_text, say, term_name


def check(terms: Terms, dates: Sequence[Day]) -> None:
    count = len(dates) - 1
    if not (
        terms.rate or terms.index or terms.coupon or terms.forecast is not None or terms.imported
    ):
        raise invalid(say("the term sheet lacks `rate` (or `index`, or `coupon`); add it"))
    if terms.nominal % 1 and terms.currency == ROUBLE:
        cause = say(
            "{cell} is negative or splits a kopeck; give roubles and kopecks",
            cell=show_money(terms.nominal),
        )
        raise invalid(cause, term_name("nominal"))
    if terms.rate:
        _check_periods("rate", terms.rate, count, terms.reset_period)
    if terms.forecast and len({since for _, since in terms.forecast}) < len(terms.forecast):
        raise invalid(
            say("it is given twice, with different values; delete one"), term_name("forecast")
        )
    if terms.spread:
        _check_periods("spread", terms.spread, count)
    if terms.coupon:
        _check_periods("coupon", terms.coupon, count)
    _check_index(terms)
    if terms.window or terms.tenor or terms.index:
        _check_fixing(terms)
    if terms.indexation or terms.nominal_on:
        _check_indexation(terms, dates)
    if isinstance(terms.accrual, Unaccrued):
        _check_periods("accrual", [Stepped(0, terms.accrual.first)], count)
    _check_reset(terms, count)
    if terms.floor is not None or terms.cap is not None:
        _check_bounds(terms)
    if terms.call_period:
        _check_periods("call_period", [Stepped(0, *terms.call_period)], count)
    if terms.offer:
        _check_offers(terms, dates)
    if (
        terms.placement_end
        and terms.placement_end >= FIRST_DAY
        and terms.placement_end != terms.start
    ):
        _check_in_life("placement_end", terms.placement_end, dates)
    for day in terms.call:
        _check_in_life("call", day, dates)
    if terms.quote and terms.quote.day != terms.start:
        _check_in_life("quote", terms.quote.day, dates)
    if terms.called:
        _check_in_life("called", terms.called, dates)


def _check_offers(terms: Terms, dates: Sequence[Day]) -> None:
    for day, _ in terms.offer:
        _check_in_life("offer", day, dates)
    if len({day for day, _ in terms.offer}) < len(terms.offer):
        raise invalid(
            say("two rows give different prices for one date; delete one"), term_name("offer")
        )


def _check_in_life(label: str, day: Day, dates: Sequence[Day]) -> None:
    if not dates[0] < day <= dates[-1]:
        raise out_of_range(
            say(
                "{day} is outside the bond's life; use a date after {start} and up to {last}",
                day=show_day(day),
                start=show_day(dates[0]),
                last=show_day(dates[-1]),
            ),
            term_name(label),
        )


def _check_periods(
    label: str, rows: Sequence[Stepped], count: int, reset: int | None = None
) -> None:
    if len(rows) == 1 and rows[0].first is None and rows[0].last is None:
        return
    spans = []
    for _, first, last in rows:
        first = first or 1
        last = last or (reset - 1 if reset and first < reset else count)
        if max(first, last) > count:
            raise invalid(
                say(
                    "it names period {first}, but the bond has {count}; correct it",
                    first=max(first, last),
                    count=count,
                ),
                term_name(label),
            )
        if first > last:
            raise invalid(
                say("periods {first} to {last} run backwards; swap them", first=first, last=last),
                term_name(label),
            )
        spans.append((first, last))
    covered = 0
    for first, last in sorted(spans):
        if first <= covered:
            raise invalid(
                say(
                    "two rows cover period {first}; give each its own first and last period",
                    first=first,
                ),
                term_name(label),
            )
        covered = last


def _check_index(terms: Terms) -> None:
    daily_only = terms.daily_rounding is not None or terms.basis != "365"
    if not terms.index:
        if terms.spread or terms.lag or terms.fixing != "daily" or daily_only:
            raise invalid(
                say(
                    "`spread`, `lag`, `fixing`, `basis` and `daily_rounding` describe a floater; "
                    "add `index`, or delete them"
                )
            )
    elif terms.lag is None:
        raise invalid(say("a floater needs `lag`, the days between a rate and its use; add it"))
    elif not terms.spread:
        raise invalid(say("a floater needs `spread`; add it, as 0% if there is none"))
    elif terms.reset_period:
        raise invalid(say("a bond has either `index` or `reset_period`; delete one"))
    elif terms.fixing == "compounded" and terms.index != RUONIA:
        raise invalid(say("only RUONIA is compounded; change `fixing` or `index`"))
    elif daily_only and terms.fixing != "daily":
        raise invalid(
            say("`daily_rounding` and `basis` apply only to `fixing` = daily; delete them")
        )


def _check_fixing(terms: Terms) -> None:
    if (terms.fixing == "average_in_advance") != bool(terms.window):
        raise invalid(
            say("`window` and `fixing` = average_in_advance go together; give both or neither")
        )
    if (terms.index == GCURVE) != bool(terms.tenor):
        raise invalid(say("`tenor` and `index` = gcurve go together; give both or neither"))
    if terms.index == GCURVE and not terms.fixing.endswith("in_advance"):
        raise invalid(say("a rate on the curve is fixed in advance; set `fixing` to in_advance"))
    is_usual_only = terms.fixing == "compounded" or terms.basis != "365"
    is_daily = terms.fixing == "daily" and not DAY_COUNTS[terms.day_count].counts_each_day
    if is_daily or (is_usual_only and terms.day_count != USUAL):
        raise invalid(
            say(
                "{day_count} does not fit this floater's `fixing` or `basis`; change one of them",
                day_count=terms.day_count,
            ),
            term_name("day_count"),
        )


def _check_indexation(terms: Terms, dates: Sequence[Day]) -> None:
    own = "indexation" if terms.indexation else "nominal_on"
    others = ["amortization", "amortization_share", "repayments_known_to", "writedown", "event"]
    for label in (*others, *(("nominal_on", "index", "reset_period") if terms.indexation else ())):
        if getattr(terms, label):
            cause = say("it cannot go with {other}; delete one of them", other=in_text(label))
            raise invalid(cause, term_name(own))
    if terms.indexation and terms.currency != ROUBLE:
        raise invalid(say("only a rouble nominal follows Russian prices; check `currency`"))
    found = {terms.start: terms.nominal}
    for day, nominal in terms.nominal_on:
        if day != terms.start:
            _check_in_life(own, day, dates)
        if found.setdefault(day, nominal) != nominal:
            cause = say("two rows are dated {day}; delete one", day=show_day(day))
            raise invalid(cause, term_name(own))


def _check_reset(terms: Terms, count: int) -> None:
    if terms.reset_period is None:
        if terms.reset_formula or terms.reset_benchmark or terms.pricing_benchmark:
            raise invalid(say("the term sheet describes a reset but lacks `reset_period`; add it"))
    elif not 2 <= terms.reset_period <= count:
        raise invalid(
            say("it must be a period from 2 to {count}", count=count), term_name("reset_period")
        )
    elif not terms.reset_formula:
        raise invalid(say("a reset needs `reset_formula`; add curve_spread or ofz_yield"))


def _check_bounds(terms: Terms) -> None:
    bounds = [bound for bound in (terms.floor, terms.cap) if isinstance(bound, int)]
    if bounds and not (terms.index or terms.reset_period):
        raise invalid(
            say(
                "`floor` and `cap` bound a floating or reset rate, and this bond has neither; "
                "delete them"
            )
        )
    if bounds and bounds[0] > bounds[-1]:
        raise invalid(say("`floor` is above `cap`; correct one of them"))
