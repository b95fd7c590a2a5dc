"""Terms from Moscow Exchange's schedule. Their notes say what was assumed or inferred."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from xlbond.calc.bond import Bond, Period
from xlbond.calc.coupons.fixed import Fixed
from xlbond.calc.dates.calendar import add_months
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.market import Market
from xlbond.calc.terms import Stepped, Terms
from xlbond.calc.units import Day, Kopecks, half_up, show_day
from xlbond.locale import Message, Plain, in_words, say, say_count, system_language
from xlbond.market import moex
from xlbond.market.inference import COUPONS_PER_PARAMETER, Fit, infer, rate_levels
from xlbond.market.store import current_market
from xlbond.reading.bondization import Schedule, read_schedule
from xlbond.reading.delimited import decode
from xlbond.reading.files import read_bytes
from xlbond.reading.iss import read_blocks

_OTHERS_SHOWN = 6


def _ends(schedule: Schedule, notes: list[Message], *, is_saved: bool) -> list[Day]:
    """Every coupon date. A saved first page is continued only if that lands on every repayment."""
    ends, maturity = [coupon.end for coupon in schedule.coupons], max(schedule.repayments)
    if ends[-1] >= maturity:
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


def _offers(schedule: Schedule, bond: Bond, notes: list[Message]) -> Iterator[tuple[Day, Fraction]]:
    for day, price, amount in schedule.offers:
        if day and not bond.start < day < bond.last_day:
            continue  # the service lists maturity among the offers
        if not (day and price):
            notes.append(
                say(
                    "An offer on {day} lacks its date or price. Add it as an `offer` row.",
                    day=show_day(day),
                )
                if day
                else say("An offer lacks its date or price. Add it as an `offer` row.")
            )
        elif amount and price < 100 and amount * 100 == schedule.nominal * price / 100:
            yield day, amount * 10_000 / bond.nominal(day)  # it was per 100 of the first nominal
        else:
            yield day, price


def _rows(values: Mapping[int, int]) -> tuple[Stepped, ...]:
    """One row for each run of periods with one value."""
    runs = groupby(enumerate(sorted(values)), lambda pair: (pair[1] - pair[0], values[pair[1]]))
    spans = ((value, [number for _, number in run]) for (_, value), run in runs)
    return tuple(Stepped(value, numbers[0], numbers[-1]) for value, numbers in spans)


class _Coupons:
    """The published coupons, and the terms that give them."""

    def __init__(self, schedule: Schedule, bond: Bond, today: Day, notes: list[Message]) -> None:
        self.schedule, self.bond, self.today, self.notes = schedule, bond, today, notes
        self.rows = dict(zip(bond.periods(), schedule.coupons, strict=False))
        self.published = {p: row.amount for p, row in self.rows.items() if row.amount and p.nominal}
        # The service may repeat a floater's current rate in rows that are not set yet.
        periods = list(self.published)
        self.repeats: list[Period] = []
        while periods[1:] and rate_levels(self._only(periods[-2:] + self.repeats)) == 1:
            self.repeats.append(periods.pop())
        self.certain = self._only(periods)
        self.has_placeholders = any(period.start > today for period in self.repeats)

    def _only(self, periods: Sequence[Period]) -> dict[Period, Kopecks]:
        return {period: self.published[period] for period in periods}

    def terms(self, market: Market) -> Terms:
        floats, levels = self.schedule.description.floats, rate_levels(self.published)
        # A rate that changes in a period yet to start was set in advance: that is no floater.
        is_preset = any(p.start > self.today + 30 for p in self.certain if p.number > 1)
        if floats is False or (not floats and (levels < 2 or is_preset)):
            return self._fixed()
        if fits := self._fits(market):
            return self._floating(fits)
        if not floats and levels <= max(len(self.certain) // 2, 2):
            return self._fixed()
        return self._announced(market)

    def _fits(self, market: Market) -> list[Fit]:
        floats, benchmark, index, spread = self.schedule.description
        if benchmark and not index:
            return []
        for evidence in (self.published, self.certain)[: 1 + bool(self.repeats)]:
            fits = infer(self.bond, evidence, market, index, spread)
            is_plain = fits and fits[0].parameters == 1 and not fits[0].missed
            # Placeholders would pass for a floor or a new spread.
            if is_plain or (fits and not (self.has_placeholders and evidence is self.published)):
                shown = self._only([p for p in evidence if p.number in fits[0].reproduced])
                is_whole = len(shown) == len(self.published)
                is_shown = floats or rate_levels(shown) >= (2 if is_whole else 3)
                is_stated = fits[0].terms.spread[-1].value == spread
                if is_stated or (is_shown and len(shown) >= COUPONS_PER_PARAMETER):
                    return fits
        return []

    def _floating(self, fits: Sequence[Fit]) -> Terms:
        best, *others = fits
        bond = Bond(best.terms, self.bond.market)
        right = best.reproduced | {
            p.number for p in self.repeats if _gives(bond, p, self.published[p])
        }
        kept = {p.number: amount for p, amount in self.certain.items() if p.number not in right}
        total = len(self.published)
        self.notes.append(
            say(
                "Inferred, not read from the issue document: {rule}. It reproduces {count} of "
                "{total} published coupons. Confirm it against the document.",
                rule=best.rule,
                count=len(right),
                total=total,
            )
        )
        if kept:
            self.notes.append(
                say("Coupons that it misses, or that need unknown rates, are kept as published.")
            )
        if any(period.number not in right for period in self.repeats):
            self.notes.append(
                say("Later rows that only repeat the last rate are left to the rule.")
            )
        self.notes += [
            say("Fits as well: {rule}.", rule=fit.rule) for fit in others[:_OTHERS_SHOWN]
        ]
        if others[_OTHERS_SHOWN:]:
            self.notes.append(
                say_count(
                    "{n} more rule fits as well.",
                    "{n} more rules fit as well.",
                    len(others) - _OTHERS_SHOWN,
                )
            )
        if not others:
            self.notes.append(say("No other rule fits as well."))
        return best.terms._replace(spread=self._until_offer(best, max(right)), coupon=_rows(kept))

    def _until_offer(self, fit: Fit, last_shown: int) -> tuple[Stepped, ...]:
        """An issuer may set a new spread at an offer, so the old one stops there."""
        *earlier, last = fit.terms.spread
        dates = self.bond.dates
        for day, _ in fit.terms.offer:
            number = min(range(len(dates)), key=lambda n: abs(dates[n] - day))
            if last_shown <= number < self.bond.count:
                self.notes.append(
                    say("The spread after the offer of {day} is left unknown.", day=show_day(day))
                )
                return (*earlier, Stepped(last.value, last.first or 1, number))
        return fit.terms.spread

    def _announced(self, market: Market) -> Terms:
        amounts = self.certain if self.has_placeholders else self.published
        self.notes.append(
            say(
                "No floating rule fits the published coupons. They are given as announced, later "
                "ones are left unknown, and НКД is a share of the coupon, which for a daily "
                "floater is not exact. Add the rule from the issue document."
            )
        )
        if not market.ruonia.days:
            self.notes.append(
                say("RUONIA is not stored, so no rule on it was tried. Run `xlbond update`.")
            )
        rows = _rows({period.number: amount for period, amount in amounts.items()})
        return self.bond.terms._replace(coupon=rows, forecast=None)

    def _fixed(self) -> Terms:
        rates, amounts = {}, {}
        for period, row in self.rows.items():
            exact = Fixed(row.rate or 0, self.bond.day_count).interest(
                period.nominal, period.start, period.end
            )
            if row.rate and row.amount in (None, half_up(*exact)):
                rates[period.number] = row.rate
            elif row.amount:
                amounts[period.number] = row.amount
        if (unset := self.bond.count - len(rates) - len(amounts)) > 0:
            self.notes.append(
                say_count(
                    "{n} coupon is not published, and is left unknown.",
                    "{n} coupons are not published, and are left unknown.",
                    unset,
                )
            )
        if self.schedule.description.floats is None:
            self.notes.append(
                say("Taken as a fixed-rate bond, since nothing in the reply shows a floater.")
            )
        accrual = "coupon" if self.schedule.is_ofz else "rate"
        return self.bond.terms._replace(
            rate=_rows(rates), coupon=_rows(amounts), accrual=accrual, forecast=None
        )


def _gives(bond: Bond, period: Period, amount: Kopecks) -> bool:
    try:
        return bond.coupon(period.number) == amount
    except BondError:
        return False


def terms_of(schedule: Schedule, market: Market, today: Day, *, is_saved: bool) -> Terms:
    notes = [say("From Moscow Exchange's schedule, imported on {day}.", day=show_day(today))]
    start, ends = schedule.coupons[0].start, _ends(schedule, notes, is_saved=is_saved)
    *partial, (maturity, _) = schedule.repayments.items()
    if maturity != ends[-1]:
        raise invalid(
            say(
                "it has coupons after its maturity on {maturity}; type its terms by hand",
                maturity=show_day(maturity),
            )
        )
    frame = Terms(
        schedule.nominal - sum(amount for day, amount in partial if day <= start),
        start,
        name=schedule.name,
        isin=schedule.isin,
        registration=schedule.registration,
        quantity=schedule.quantity,
        amortization=tuple((day, amount) for day, amount in partial if day > start),
        forecast=0,  # stands in for the coupons while the dates and nominals are resolved
        **_grid(start, ends),
    )
    bond = Bond(frame, market)
    bond = bond.but(offer=tuple(sorted(dict(_offers(schedule, bond, notes)).items())))
    terms = _Coupons(schedule, bond, today, notes).terms(market)
    if not (terms.rate or terms.coupon or terms.index):
        raise invalid(
            say("none of its coupons is published yet; type its terms into `xlbond new floater`")
        )
    # A note becomes the user's own text, so it is put into words now.
    written = tuple(in_words(note, system_language()) for note in notes)
    return Bond(terms._replace(note=written), market).terms


def imported_terms(source: str, description: Path | None, today: Day) -> Terms:
    """The terms of a bond named by its code, or by the path of a saved reply."""
    is_saved = Path(source).suffix != "" or Path(source).is_file()
    reply = {} if is_saved else moex.fetch(source)
    for path in filter(None, (description, Path(source) if is_saved else None)):
        data = read_bytes(path)
        try:
            reply |= read_blocks(decode(data))
        except BondError as error:
            raise error.at(path) from None
    try:
        return terms_of(read_schedule(reply), current_market(), today, is_saved=is_saved)
    except BondError as error:
        raise error.at(Plain(source)) from None
