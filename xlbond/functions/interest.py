"""Coupons, НКД and what follows from them."""

from xlbond.calc import doubts, status
from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import Lag, is_provisional, require_in_order
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.market import NO_MARKET
from xlbond.calc.indices.series import INDEX_NAMES
from xlbond.calc.terms import Stepped, Terms
from xlbond.calc.units import Day, Kopecks, PeriodNumber, Rate, show_day
from xlbond.functions import results as gives
from xlbond.functions.arguments import BOND, DATE, INTEREST_FROM, INTEREST_TO, PERIOD_OR_DATE, RATES
from xlbond.functions.call import Call
from xlbond.functions.declaration import value, worksheet
from xlbond.locale import argument_name, say
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, ReadContext
from xlbond.reading.values.numbers import measure_of
from xlbond.reading.values.units import DAYS, WORKING_DAYS


def _read_lag(cell: Cell, context: ReadContext) -> Lag:
    unit = "working" if measure_of(cell) == WORKING_DAYS else "calendar"
    return Lag(value_types.LAG_DAYS.read(cell, context), unit)


@worksheet(
    gives.MONEY,
    BOND,
    value(
        "period",
        PERIOD_OR_DATE,
        say("The period's number, or a date after its start and up to its end."),
    ),
    RATES,
    takes_runs=True,
    russian="КУПОН",
)
def BOND_COUPON(call: Call, bond: Bond, periods: list[PeriodNumber | Day]) -> list[Kopecks]:
    """The coupon per bond, in its currency."""
    numbers = [at if isinstance(at, PeriodNumber) else bond.number_on(at) for at in periods]
    first = min(numbers)
    coupons = bond.coupons(first, max(numbers), call.work)
    return [coupons[number - first] for number in numbers]


@worksheet(gives.MONEY, BOND, DATE, RATES, takes_runs=True, russian="НКД")
def BOND_NKD(call: Call, bond: Bond, days: list[Day]) -> list[Kopecks]:
    """Accrued interest (NKD) per bond, in its currency."""
    return bond.accruals(days, call.work)


@worksheet(gives.MONEY, BOND, DATE, RATES, russian="НОМИНАЛ")
def BOND_NOMINAL(call: Call, bond: Bond, day: Day) -> Kopecks:
    """The nominal outstanding per bond, after that day's repayment or write-down."""
    if call.work is not None:
        for since, nominal in zip(bond.nominals.days, bond.nominals.left, strict=True):
            if since <= day:
                call.work.add(say("from {since}", since=show_day(since)), nominal / 100)
        bond.require_alive(day)
        bond.nominals.explain(day, call.work)
        call.work.doubt(*doubts.of_nominal(bond, day))
        if day == bond.redemption_day:
            call.work.add(say("from {day}", day=show_day(day)), 0.0, say("redeemed"))
    return bond.nominal(day)


@worksheet(
    gives.MONEY,
    value("nominal", value_types.NOMINAL, say("The amount that earns interest, in roubles.")),
    # Read below: whether a bare 0.3 is clear depends on whether it is a rate or a spread.
    value(
        "rate",
        value_types.RATE._replace(read=lambda cell, _: [cell]),
        say("The annual rate or, with an index, the spread."),
        zero_matters=True,
    )._replace(show=None),
    INTEREST_FROM,
    INTEREST_TO,
    value("index", value_types.INDEX, say("key_rate or ruonia, for a daily floating rate."), None),
    value(
        "lag",
        value_types.ValueType(
            value_types.LAG_DAYS.title, _read_lag, lambda lag: value_types.LAG_DAYS.show(lag.days)
        ),
        say(
            "Days by which the index lags: calendar days, unless written as working days. 7 if "
            "left out."
        ),
        None,
        zero_matters=True,
    ),
    RATES,
    russian="ПРОЦЕНТЫ",
)
def BOND_INTEREST(
    call: Call,
    nominal: Kopecks,
    rate: list[Cell],
    start: Day,
    end: Day,
    index: str | None,
    lag: Lag | None,
) -> Kopecks:
    """Interest between two dates, with no term sheet."""
    kind = value_types.SPREAD if index else value_types.RATE
    try:
        rows = (Stepped(kind.read(rate[0], call.context)),)
    except BondError as error:
        raise error.at(argument_name("rate")) from None
    require_in_order(start, end)
    if not index and (lag is not None or call.rates):
        raise invalid(
            say("a lag or a table of rates is for a floating rate; give its index, or leave it out")
        )
    if end == start:
        return 0
    terms = Terms(nominal, start, coupon_date=(end,))
    if not index:
        return Bond(terms._replace(rate=rows), NO_MARKET).coupon(1, call.work)
    terms = terms._replace(index=index, spread=rows, lag=lag or Lag(7))
    return Bond(terms, call.market_for(index)).coupon(1, call.work)


@worksheet(
    gives.DATE,
    DATE,
    value(
        "days",
        value_types.count(-36_600, 36_600, measures=(DAYS, WORKING_DAYS)),
        say("Working days forward, or back if negative. 0 or blank rolls a day off forward."),
        0,
    ),
    russian="РАБДЕНЬ|РАБОЧИЙ ДЕНЬ",
)
def BOND_WORKDAY(call: Call, day: Day, days: int) -> Day:
    """Moves a date by working days of the Russian calendar."""
    calendar = call.market.calendar
    found = calendar.shift(day, days) if days else calendar.roll(day)
    if call.work is not None:
        first, last = sorted((day, found))
        call.work.add(say("days off passed"), last - first + 1 - len(calendar.between(first, last)))
        if is_provisional(last):
            call.work.add(
                say("status"),
                status.PROVISIONAL,
                say("no decree has fixed that year's days off yet"),
            )
    return found


@worksheet(
    gives.RATE,
    value("index", value_types.INDEX, say("key_rate or ruonia.")),
    DATE,
    RATES,
    russian="ИНДЕКС|СТАВКА",
)
def BOND_FIXING(call: Call, index: str, day: Day) -> Rate:
    """An index's value on a date."""
    series = call.market_for(index).series(index)
    if call.work is not None:
        known = say(
            "{index} is known through {known_through}",
            index=INDEX_NAMES[index],
            known_through=show_day(series.known_through),
        )
        call.work.add(say("last row on or before it"), show_day(series.fixed_on(day)), known)
        if day >= series.projected_from:
            call.work.doubt(status.ON_FORECAST)
    return series.on(day)
