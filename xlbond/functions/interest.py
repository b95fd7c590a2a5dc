"""Coupons, НКД and what follows from them."""

from collections.abc import Iterable
from fractions import Fraction

from xlbond.calc import payments, slips, status
from xlbond.calc.bond import Bond
from xlbond.calc.calendar import Lag, is_provisional
from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.series import INDEX_NAMES, NO_MARKET
from xlbond.calc.terms import Stepped, Terms
from xlbond.calc.units import Day, Kopecks, Rate, show_day
from xlbond.functions import declaration as gives
from xlbond.functions.arguments import BOND, DATE, LANGUAGE, PERIOD_OR_DATE, RATES, is_day
from xlbond.functions.call import Call
from xlbond.functions.declaration import value, worksheet
from xlbond.locale import argument_name, say
from xlbond.reading import kinds
from xlbond.reading.cells import Cell


def _coupons(call: Call, bond: Bond, periods: Iterable[int]) -> list[float] | None:
    known = bond.coupons_at_once()
    try:
        return gives.each_in_roubles([known[period] for period in periods])
    except (KeyError, BondError):
        return None


@worksheet(
    gives.MONEY,
    BOND,
    value(
        "period",
        PERIOD_OR_DATE,
        say("The period's number, or a date after its start and up to its end."),
    ),
    RATES,
    at_once=_coupons,
    russian="КУПОН",
)
def BOND_COUPON(call: Call, bond: Bond, period: int) -> Kopecks:
    """The coupon per bond, in roubles."""
    return bond.coupon(bond.number_on(period) if is_day(period) else period, call.work)


@worksheet(gives.MONEY, BOND, DATE, RATES, russian="НКД")
def BOND_NKD(call: Call, bond: Bond, day: Day) -> Kopecks:
    """Accrued interest (NKD) per bond, in roubles."""
    return bond.accrued(day, call.work)


@worksheet(gives.MONEY, BOND, DATE, russian="НОМИНАЛ")
def BOND_NOMINAL(call: Call, bond: Bond, day: Day) -> Kopecks:
    """The nominal outstanding per bond, after that day's repayment or write-down."""
    if call.work is not None:
        for since, nominal in zip(bond.ledger.days, bond.ledger.left, strict=True):
            if since <= day:
                call.work.add(say("from {since}", since=show_day(since)), nominal / 100)
        if day == bond.last_day:
            call.work.add(say("from {day}", day=show_day(day)), 0.0, say("redeemed"))
    return bond.nominal(day)


@worksheet(
    gives.MONEY,
    BOND,
    DATE,
    value(
        "price",
        kinds.PRICE,
        say("The price per 100 of the nominal; 100 if left out."),
        Fraction(100),
        zero_matters=True,
    ),
    value(
        "quantity",
        kinds.count(0, 10**12),
        say("How many bonds; 1 if left out."),
        1,
        zero_matters=True,
    ),
    RATES,
    russian="СДЕЛКА|СУММА СДЕЛКИ",
)
def BOND_SETTLEMENT(call: Call, bond: Bond, day: Day, price: Fraction, quantity: int) -> Kopecks:
    """The cost of a purchase in roubles, with accrued interest included."""
    return payments.settlement(bond, day, price, quantity, call.work)


@worksheet(
    gives.MONEY,
    value("nominal", kinds.NOMINAL, say("The amount that earns interest, in roubles.")),
    # Read below: whether a bare 0.3 is clear depends on whether it is a rate or a spread.
    value(
        "rate",
        kinds.RATE._replace(read=lambda cell, _: [cell]),
        say("The annual rate or, with an index, the spread."),
        zero_matters=True,
    )._replace(show=None),
    value("from", kinds.DATE, say("Interest starts on the day after this one.")),
    value("to", kinds.DATE, say("The last day that earns interest.")),
    value("index", kinds.INDEX, say("key_rate or ruonia, for a daily floating rate."), None),
    value(
        "lag",
        kinds.LAG_DAYS,
        say("Calendar days by which the index lags; 7 if left out."),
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
    lag: int | None,
) -> Kopecks:
    """Interest between two dates, with no term sheet."""
    try:
        rows = (Stepped((kinds.SPREAD if index else kinds.RATE).read(rate[0], call.style)),)
    except BondError as error:
        raise error.at(argument_name("rate")) from None
    if end < start:
        raise out_of_range(
            say("it is before `from`, {start}; swap the dates", start=show_day(start)),
            argument_name("to"),
        )
    if not index and (lag is not None or call.rates):
        raise invalid(
            say("`lag` and `rates` describe a floating rate; give `index` too, or leave them out")
        )
    if end == start:
        return 0
    terms = Terms(nominal, start, coupon_date=(end,))
    if not index:
        return Bond(terms._replace(rate=rows), NO_MARKET).coupon(1, call.work)
    terms = terms._replace(index=index, spread=rows, lag=Lag(7 if lag is None else lag))
    return Bond(terms, call.market_for(index)).coupon(1, call.work)


@worksheet(
    gives.DATE,
    DATE,
    value(
        "days",
        kinds.count(-36_600, 36_600),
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
    value("index", kinds.INDEX, say("key_rate or ruonia.")),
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
        call.work.add(
            say("last row on or before it"), show_day(series.steps(day, day)[0][0]), known
        )
    return series.on(day)


@worksheet(
    gives.TEXT,
    BOND,
    value(
        "at",
        PERIOD_OR_DATE,
        say("A period's number to check a coupon, or a date to check accrued interest."),
    ),
    value(
        "announced",
        kinds.AMOUNT,
        say("The other party's figure per bond, in roubles."),
        zero_matters=True,
    ),
    RATES,
    LANGUAGE,
    russian="СВЕРКА|ПРОВЕРКА",
)
def BOND_CHECK(call: Call, bond: Bond, at: int, announced: Fraction) -> str:
    """Checks another party's figure, and names any one mistake that would account for it."""
    if is_day(at):
        ours, number = bond.accrued(at, call.work), bond.number_on(min(at + 1, bond.last_day))
    else:
        ours, number = bond.coupon(at, call.work), at
    figure = slips.Figure(bond, number, at if is_day(at) else None)
    return call.words(slips.verdict(figure, ours, announced * 100, call.work))
