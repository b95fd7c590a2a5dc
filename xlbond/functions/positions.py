"""A row for each holding, in which one figure's trouble spoils no other."""

from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, RateNotSet, or_raise, unknown
from xlbond.calc.indices.currency import Currency
from xlbond.calc.memo import remembered
from xlbond.calc.payments import settlement
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks, nearest, show_day
from xlbond.calc.valuation import position as valued
from xlbond.functions import headings as h
from xlbond.functions import results as gives
from xlbond.functions.arguments import LANGUAGE, RATES, REGISTER, bonds_held, own
from xlbond.functions.bonds import Holding, Portfolio
from xlbond.functions.call import Call
from xlbond.functions.declaration import Argument, ZeroOrBlank, value, worksheet
from xlbond.functions.results import BLANK, amount_cell
from xlbond.functions.valuation import HORIZON
from xlbond.locale import Message, Text, argument_name, listed, say
from xlbond.reading.holdings.register.position import Blank
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, Rows, as_rows, is_blank

Horizon = str | Day | BondError

_HEADINGS = (
    *(h.NAME, h.ISIN, h.BOOK, h.HOLDING, h.NOMINAL, h.PRICE, h.NKD, h.WORTH),
    *(h.YIELD, h.DURATION, h.DV01, h.NEXT_DATE, h.STATUS, h.NOTE),
)
NO_YIELD = say("No yield")
_LATER_UNSET = say(
    "a coupon is not announced yet; press Update rates once it is. For a yield and payments "
    "meanwhile, type the rate that you expect under `forecast` in the register"
)
_CURRENT_UNSET = say(
    "the current coupon is not known; press Update rates, since the exchange may have it by now"
)
_ERRATIC = say(
    "Not in the mean yield and duration: no call of this perpetual is known, and its assumed end "
    "is near. If you know the call, type its date in the Register, under The yield runs to"
)
_ABSURD = say(
    "Not in the mean yield and duration: its yield is over 1,000%. Check the price, or correct it "
    "in the Register"
)
_NO_PRICE = say(
    "it has no price; type one in the register, per 100, or press Update rates for the exchange's"
)


@dataclass
class Position:
    """A holding on a day. Sums are in kopecks of the rouble, and None is a figure not had."""

    holding: Holding
    life: Message = status.OUTSTANDING  # which a bond that cannot be read is taken to be
    held: int | None = None
    nominal: Kopecks | None = None  # of one bond, in its currency
    rate: Fraction | None = None  # roubles for a unit of that currency
    price: Fraction | None = None  # per 100
    accrued: Kopecks | None = None
    value: Kopecks | None = None
    at_price: valued.Yield | None = None
    dv01: Kopecks | None = None
    accrued_doubts: list[Doubt] = field(default_factory=list)
    price_doubts: list[Doubt] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    lack: Message | None = None  # which figures are missing, why, and what to do

    @property
    def bond(self) -> Bond | None:
        return self.holding.bond if isinstance(self.holding.bond, Bond) else None

    @property
    def nominal_held(self) -> Kopecks | None:
        if self.nominal is None or self.held is None or self.rate is None:
            return None
        return nearest(self.nominal * self.held * self.rate)

    @property
    def value_doubts(self) -> list[Doubt]:
        return [*self.accrued_doubts, *self.price_doubts]

    @cached_property
    def doubts(self) -> list[Doubt]:
        """Returns the doubts of all its figures, the gravest first."""
        of_yield = self.at_price.doubts if self.at_price else []
        return status.weakest_first([*self.value_doubts, *of_yield])


def for_register(error: BondError, bond: object) -> BondError:
    """Replaces a cure that asks for a row of an imported bond's terms, which a register lacks."""
    if not (isinstance(bond, Bond) and bond.terms.imported and error.missing):
        return error
    cure = say("{fact}; press Update rates once the exchange has newer data", fact=error.missing)
    return unknown(cure, error.where)


def cause_of(error: BondError, holding: Holding) -> Text:
    """Returns an error's words without the holding's name, which stands beside them."""
    bond = holding.bond
    if isinstance(error, RateNotSet) and isinstance(bond, Bond) and not bond.terms.index:
        return _LATER_UNSET  # a floater's spread has its own cure, and no forecast stands in for it
    error = for_register(error, bond)
    return error.why if error.where == holding.place else error.message


def _price(position: Position, bond: Bond, day: Day) -> Fraction:
    """Returns the register's price, or else the exchange's last one."""
    if bond.terms.price is not None and not isinstance(bond.terms.price, Blank):
        given: Fraction = own(bond, "price")
        return given
    last = bond.terms.last_price
    if last is None:
        raise unknown(_NO_PRICE)
    position.price_doubts = valued.doubts_of_price(last.day, day)
    if not position.price_doubts:
        position.remarks.append(say("the exchange's price of {day}", day=show_day(last.day)))
    return last.price


def _fill(position: Position, bond: Bond, currency: Currency, day: Day, to: Horizon) -> None:
    """Adds the figures in turn. Each needs those before it, so the first to fail raises."""
    position.life = valued.life(bond, day)
    position.held = held = bonds_held(bond)
    if position.life is not status.OUTSTANDING:
        return
    position.nominal = nominal = valued.firm_nominal(bond, day)
    position.rate = rate = currency.on(day)
    accrued, position.accrued_doubts = valued.firm_accrued(bond, day)
    position.accrued = nearest(accrued * held * rate)
    position.price = price = bond.terms.per_hundred(_price(position, bond, day), nominal)
    position.value = nearest(settlement(bond, day, price, held) * rate)
    found = valued.yield_at(bond, day, price, or_raise(to))
    position.at_price, position.dv01 = found, round(found.dv01 * held * rate * 100)
    if found.is_erratic:
        position.lack = _ERRATIC
    elif found.is_absurd:
        position.lack = _ABSURD
    if bond.has_real_yield:
        position.remarks.append(say("the yield is real, over inflation"))


def _lack(position: Position, error: BondError) -> Message:
    lacking = NO_YIELD
    if position.accrued is None:
        lacking = say("No НКД or value")
    elif position.value is None:
        lacking = say("No value or yield")
    is_unset = isinstance(error, RateNotSet) and position.accrued is None
    return listed(
        (lacking, _CURRENT_UNSET if is_unset else cause_of(error, position.holding)), ": "
    )


@remembered
def _valued(bond: Bond, holding: Holding, currency: Currency, day: Day, to: Horizon) -> Position:
    position = Position(holding)
    try:
        _fill(position, bond, currency, day, to)
    except BondError as error:
        position.lack = _lack(position, error)
    return position


def _position(call: Call, holding: Holding, day: Day, to: Horizon) -> Position:
    bond, position = holding.bond, Position(holding)
    if isinstance(bond, Bond):
        try:
            return _valued(bond, holding, call.currency_of(bond), day, to)
        except BondError as error:  # `rates` is of no use for its currency
            position.lack = _lack(position, error)
    elif bond:
        position.lack = _lack(position, bond)
    return position


def positions(
    call: Call, portfolio: Portfolio, day: Day, horizons: list[Horizon]
) -> list[Position | None]:
    """Returns a position for each row of a register, and None for a row that is no bond."""
    count = len(portfolio.holdings)
    each = horizons * count if len(horizons) == 1 else [*horizons, *["nearest"] * count]
    return [
        _position(call, holding, day, to) if holding.bond else None
        for holding, to in zip(portfolio.holdings, each, strict=False)
    ]


def _horizon(cell: Cell, call: Call) -> Horizon:
    if cell is ZeroOrBlank or is_blank(cell):
        return "nearest"
    try:
        horizon: Horizon = HORIZON.read(cell, call.context)
    except BondError as error:
        return error.at(argument_name("to"))
    return horizon


def _take_horizons(cell: Cell, call: Call) -> list[Horizon]:
    horizons = [_horizon(each, call) for row in as_rows(cell) for each in row] or ["nearest"]
    if len(horizons) == 1 and isinstance(horizons[0], BondError):
        raise BondError(horizons[0].code, horizons[0].why)
    return horizons


DAY = value("date", value_types.DATE, say("The date of the figures."), ranges=False)
TO = Argument(
    "to",
    say("nearest (the default), maturity, offer, call or a date; or a column, one for each row."),
    _take_horizons,
    optional=True,
)


def _status(position: Position) -> Text:
    if position.life is not status.OUTSTANDING:
        return position.life
    if position.accrued is None:
        return status.UNKNOWN
    return listed(status.words(position.doubts) or [status.KNOWN])


def _note(position: Position) -> Text:
    """Returns what is missing, what is remarkable, and the first cause of each status."""
    causes = {doubt.status: doubt.why for doubt in reversed(position.doubts)}
    if status.ON_FORECAST in position.doubts:
        causes[status.PROJECTED] = say("the yield rests on the forecast")
    of_price = [doubt.why for doubt in position.price_doubts]
    parts = [position.lack, *position.remarks, *of_price, *reversed(causes.values())]
    return listed(dict.fromkeys(filter(None, parts)), "; ")


def _row(position: Position, day: Day) -> list[Cell]:
    bond, found = position.bond, position.at_price
    is_outstanding = position.life is status.OUTSTANDING
    events = valued.next_events(bond, day) if bond and is_outstanding else []
    return [
        position.holding.name,
        position.holding.isin,
        position.holding.book,
        BLANK if position.held is None else float(position.held),
        amount_cell(position.nominal),
        BLANK if position.price is None else float(position.price),
        amount_cell(position.accrued),
        amount_cell(position.value),
        *((found.rate, found.duration) if found else (BLANK, BLANK)),
        amount_cell(position.dv01),
        date.fromordinal(events[0][0]) if events else BLANK,
        _status(position),
        _note(position),
    ]


@worksheet(
    gives.table(h.NOMINAL, h.NKD, h.WORTH, h.DV01),
    REGISTER,
    DAY,
    TO,
    RATES,
    LANGUAGE,
    russian="ПОЗИЦИИ",
)
def BOND_POSITIONS(call: Call, portfolio: Portfolio, day: Day, horizons: list[Horizon]) -> Rows:
    """A row for each holding, with its NKD, value and DV01 in roubles. A figure that cannot be
    had is blank, and the note says why and what to do."""
    rows = [
        _row(position, day) if position else [BLANK] * len(_HEADINGS)
        for position in positions(call, portfolio, day, horizons)
    ]
    return call.in_words([_HEADINGS, *rows])
