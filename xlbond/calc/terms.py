"""A bond's terms, one field for each label of a term sheet."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from xlbond.calc.dates.calendar import Lag
from xlbond.calc.dates.day_counts import USUAL
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import CPI, KEY_RATE, Forecast
from xlbond.calc.units import Day, Kopecks, Rate, show_money, show_number, show_rate
from xlbond.locale import Message, say

Bound: TypeAlias = Rate | Literal["none"] | None


class Stepped(NamedTuple):
    """A value for the periods from `first` to `last`; None leaves that side open."""

    value: int
    first: int | None = None
    last: int | None = None


class PerBond(Fraction):
    """A price in roubles for one bond. Any other price is per 100 of the nominal."""

    __slots__ = ()


class BarePrice(Fraction):
    """A price far above par with no unit. It is per 100, unless it looks like the nominal."""

    __slots__ = ()


class DayNumber(NamedTuple):
    """A maturity given as so many days from the start of placement."""

    days: int


class Writedown(NamedTuple):
    """A row of the term `writedown`."""

    day: Day
    amount: Fraction  # roubles, for the whole issue
    event: Day | None = None


class Event(NamedTuple):
    """A row of the term `event`."""

    day: Day
    kind: str = "a"  # a: Н1.1 fell below its threshold. b: a rescue plan was approved.


class Refusal(NamedTuple):
    """A row of the term `cancelled`: coupons that the issuer will never pay."""

    first: int
    last: int
    day: Day | None = None


class KeyRate(NamedTuple):
    """A reset's fallback: the key rate on the setting date, or one given by hand."""

    by_hand: Rate | None = None


class Window(NamedTuple):
    """How far back an average reaches."""

    months: int = 0
    days: int = 0


class Unaccrued(NamedTuple):
    """The exchange accrues nothing, from this period on."""

    first: int = 1


class Quote(NamedTuple):
    """The exchange's figures for settlement on a day."""

    day: Day
    accrued: Fraction  # in the bond's currency or, as a PerBond, in roubles
    nominal: Kopecks | None = None


class LastPrice(NamedTuple):
    """The exchange's last price, and the day on which it was made."""

    day: Day
    price: Fraction  # clean, per 100 of the nominal


class FloatingRule(NamedTuple):
    """The terms that say how a floater follows its index, apart from the spread and the lag."""

    index: str  # type: ignore[assignment]  # the label hides tuple.index
    fixing: str = "daily"
    basis: str = "365"
    daily_rounding: int | None = None
    window: Window | Literal["period"] | None = None
    tenor: Fraction | None = None


class Rival(NamedTuple):
    """Other rules that fit the exchange's figures as well as a sheet's own: one for each lag."""

    rule: FloatingRule
    spread: Rate
    lags: tuple[Lag, ...]


# What a floater's rule rests on.
FROM_DOCUMENT, FROM_FIGURES, FROM_FEW_FIGURES = "document", "published_figures", "few_figures"
_KEY_RATE = KeyRate()


class Terms(NamedTuple):
    """One field for each label of a term sheet, in groups. `reading/terms/labels` explains each."""

    # The issue
    nominal: Kopecks  # or a Fraction of a cent, which the arithmetic carries through
    start: Day
    name: str = ""
    isin: str = ""
    secid: str = ""
    short_name: str = ""
    registration: str = ""
    currency: str = ROUBLE
    note: tuple[str, ...] = ()
    quantity: int | None = None
    placement_end: Day | Lag | None = None  # a Lag counts from the start
    proceeds_days: int | None = None
    # Periods
    periods: int | None = None
    period_days: int | None = None
    first_period_days: int | None = None
    period_months: int | None = None
    coupon_date: tuple[Day, ...] = ()
    maturity: Day | DayNumber | Literal["none"] | None = None  # "none" for a perpetual
    day_count: str = USUAL
    # Coupons
    rate: tuple[Stepped, ...] = ()
    coupon: tuple[Stepped, ...] = ()
    accrual: str | Unaccrued = "rate"
    # A floating rate
    index: str | None = None  # type: ignore[assignment]  # the label hides tuple.index
    spread: tuple[Stepped, ...] = ()
    fixing: str = "daily"
    lag: Lag | None = None
    window: Window | Literal["period"] | None = None
    tenor: Fraction | None = None  # years
    daily_rounding: int | None = None
    basis: str = "365"
    floor: Bound = None
    cap: Bound = None
    forecast: Forecast | None = None
    # The nominal, and offers
    amortization: tuple[tuple[Day, Kopecks], ...] = ()
    amortization_share: tuple[tuple[Day, Rate], ...] = ()
    repayments_known_to: Day | None = None
    repayments_assumed_after: Day | None = None
    indexation: str | None = None
    nominal_on: tuple[tuple[Day, Kopecks], ...] = ()
    offer: tuple[tuple[Day, Fraction], ...] = ()
    offer_accrued: str = "paid"
    # The reset
    reset_period: int | None = None
    reset_every: int | None = None  # periods
    reset_formula: str | None = None
    reset_spread: tuple[Stepped, ...] = ()
    reset_days: int | None = None
    reset_data_days: int | None = None
    reset_disclosure_days: int | None = None
    reset_benchmark: Rate | KeyRate | None = None
    pricing_benchmark: Rate | None = None
    pricing_date: Day | None = None
    rate_decimals: int | Literal["none"] = 2
    # Calls
    call: tuple[Day, ...] = ()
    call_period: tuple[int, int | None] | None = None
    call_notice: Lag = Lag(14)
    regulatory_call_notice: Lag = Lag(14)
    consent_months: int | None = None
    call_bar: str = "scheduled"
    capital_date: Day | None = None
    called: Day | None = None
    # Loss absorption
    tier: str | None = None
    cancelled: tuple[Refusal, ...] = ()
    event: tuple[Event, ...] = ()
    event_notice: Lag | None = None
    disclosure_notice: Lag | None = None
    writedown: tuple[Writedown, ...] = ()
    writedown_timing: str = "by"
    writedown_notice_days: int | None = None
    frozen_coupon: str | None = None
    default_days: int | None = None
    # Where the terms came from
    defaulted: str | None = None
    imported: Day | None = None
    quote: tuple[Quote, ...] = ()
    last_price: LastPrice | None = None
    published_coupon: tuple[Stepped, ...] = ()
    rule_source: str | None = None
    rival_rule: tuple[Rival, ...] = ()
    rival_day_count: tuple[str, ...] = ()
    checksum: str = ""
    copied_from: tuple[str, Day] | None = None
    # What is held. An error says why the cell is of no use, and is raised only when it is needed.
    holding: int | BondError | None = None
    price: Fraction | BondError | None = None
    book: str = ""  # the accounting portfolio

    @property
    def is_perpetual(self) -> bool:
        """Tells whether the bond has no day of redemption: no maturity, and no call yet."""
        return self.maturity == "none" and not self.called

    @property
    def is_capital(self) -> bool:
        """Tells whether its tier makes the bond a bank's capital."""
        return self.tier in ("at1", "t2")

    @property
    def uses_market(self) -> bool:
        """Tells whether coupons and НКД depend on stored rates or the calendar."""
        on_curve = self.reset_formula == "curve_spread"
        is_converted = self.quote and self.currency != ROUBLE
        return bool(self.needed_index or self.writedown or self.event or on_curve or is_converted)

    @property
    def needed_index(self) -> str | None:
        """Returns the name of the series that the coupons need, or None."""
        if self.indexation:
            return CPI
        return KEY_RATE if self.reset_benchmark == _KEY_RATE else self.index

    @property
    def is_rule_inferred(self) -> bool:
        """Tells whether import chose the rules, and nobody has confirmed them from the document."""
        if self.rule_source:
            return self.rule_source != FROM_DOCUMENT
        # Version 0.1 said so only in a note, and 0.2 by the day of the import.
        is_noted = any(note.startswith("Inferred, not read") for note in self.note)
        return bool(self.index and (self.imported or is_noted))

    @property
    def is_floater(self) -> bool:
        """Tells whether the rate floats, even by a rule that import could not find."""
        return bool(self.index) or self.is_rule_inferred

    @property
    def is_indexed(self) -> bool:
        """Tells whether the nominal follows prices or some other measure."""
        return bool(self.indexation or self.nominal_on)

    @property
    def as_of(self) -> Day | None:
        """Returns the day of the exchange's data: that of the import, or of an older quote."""
        if self.imported is None:
            return None
        return min(self.imported, max((quote.day for quote in self.quote), default=self.imported))

    def is_given(self, label: str) -> bool:
        """Tells whether a term differs from its default."""
        return bool(getattr(self, label) != self._field_defaults.get(label))

    def per_hundred(self, price: Fraction, nominal: Kopecks) -> Fraction:
        """Returns a price per 100 of the nominal. One in roubles is divided by the nominal."""
        if isinstance(price, BarePrice) and nominal / 2 <= price * 100 <= nominal * 3 / 2:
            raise invalid(
                say(
                    "the price {price} is close to the nominal of {nominal}, so it could be per "
                    "bond or per 100; write it as text with its unit, such as '99,5% or '995 руб.",
                    price=show_number(price),
                    nominal=show_money(nominal),
                )
            )
        if not isinstance(price, PerBond) or not nominal:
            return price
        if self.currency != ROUBLE:
            raise invalid(
                say(
                    "the price is in roubles, and the bond is in {currency}; give it per 100 of "
                    "the nominal",
                    currency=self.currency,
                )
            )
        return price * 10_000 / nominal

    def reset_periods(self, count: int) -> range:
        """Returns the first period of each reset, among so many periods."""
        first = self.reset_period or count + 1
        return range(first, count + 1, self.reset_every or count + 1)

    def reset_covering(self, period: int) -> int | None:
        """Returns the first period of the reset that sets a period's rate, or None."""
        return max(self.reset_periods(period)[-1:], default=None)

    def fixed_rate(self, period: int) -> Rate | None:
        """Returns a period's `rate`, or None. A row with no last period stops at the next reset."""
        rows, reset = self.rate, self.reset_period and self.reset_covering(period)
        if reset:
            rows = tuple(row for row in rows if row.last or (row.first or 1) >= reset)
        return value_for(rows, period)

    def refusal_of(self, period: int) -> Refusal | None:
        """Returns the row of `cancelled` that covers a period, or None."""
        return next((row for row in self.cancelled if row.first <= period <= row.last), None)

    def over_the_cap(self, rate: Rate) -> Message | None:
        """Returns a warning if a given rate is above the cap, and otherwise None."""
        if not isinstance(self.cap, int) or rate <= self.cap:
            return None
        return say(
            "the rate of {rate} is above the cap of {cap}; it stands as given",
            rate=show_rate(rate),
            cap=show_rate(self.cap),
        )

    def bounded(self, rate: Rate) -> Rate:
        """Returns a floating or reset rate held between the floor and the cap."""
        if isinstance(self.floor, int) and rate < self.floor:
            return self.floor
        if isinstance(self.cap, int) and rate > self.cap:
            return self.cap
        return rate


def value_for(rows: Sequence[Stepped], period: int) -> int | None:
    """Returns the value of the row that covers a period, or None."""
    for value, first, last in rows:
        if (first is None or first <= period) and (last is None or period <= last):
            return value
    return None
