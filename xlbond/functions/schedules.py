"""Tables of payments, and the fitting of a table into a fixed range."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from xlbond.calc import status
from xlbond.calc.bond import Bond, Period
from xlbond.calc.dates.calendar import Calendar, require_in_order
from xlbond.calc.errors import NA, BondError, or_raise, out_of_range
from xlbond.calc.indices.currency import Currency
from xlbond.calc.memo import remembered
from xlbond.calc.payments import Payment, annual_rate, payment, payments_between
from xlbond.calc.status import Doubt
from xlbond.calc.units import ONE, Day, Kopecks, half_up
from xlbond.functions import headings as h
from xlbond.functions import results as gives
from xlbond.functions.arguments import (
    FORECAST,
    LANGUAGE,
    ONE_BOND,
    RATES,
    REGISTER,
    bonds_held,
)
from xlbond.functions.bonds import Holding, Portfolio
from xlbond.functions.call import Call
from xlbond.functions.declaration import Argument, value, worksheet
from xlbond.functions.ranges import MAX_RESULT, require_size
from xlbond.functions.results import BLANK, amount_cell, day_cell, within_a_cell, without_errors
from xlbond.locale import Text, say
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, Rows, as_rows, without_blank_tail

_SCHEDULE = (
    h.PERIOD,
    h.START,
    h.END,
    h.RECORD_DATE,
    h.PAY_DATE,
    h.DAYS,
    h.NOMINAL,
    h.RATE,
    h.COUPON,
    h.PRINCIPAL,
    h.STATUS,
)
_AT_LAST_RATE = Doubt(status.PROJECTED, say("it is converted at the last known rate"))
_CASHFLOWS = (h.PAY_DATE, h.BOND, h.PERIOD, h.HOLDING, h.COUPON, h.PRINCIPAL, h.TOTAL, h.STATUS)


@worksheet(
    gives.table(h.NOMINAL, h.COUPON, h.PRINCIPAL), ONE_BOND, RATES, LANGUAGE, russian="ГРАФИК"
)
def BOND_SCHEDULE(call: Call, bond: Bond) -> Rows:
    """Every period with its dates, nominal, rate, coupon, principal and status."""
    rows = [_period_row(call, bond, period) for period in bond.periods()]
    return call.in_words([_SCHEDULE, *rows])


def _period_row(call: Call, bond: Bond, period: Period) -> list[Cell]:
    calendar = call.market.calendar
    paid, rate = payment(bond, period, calendar), annual_rate(bond, period)
    is_withheld = paid.pay_day is None and isinstance(paid.coupon, BondError)
    if call.work is not None:
        step = say("coupon {number}", number=period.number)
        if isinstance(paid.coupon, BondError):
            call.work.add(step, status.UNKNOWN, paid.coupon.message)
        else:
            call.work.add(step, paid.coupon / 100, paid.status)
    nominal = None if is_withheld else bond.nominals.at_end_if_known(period.end)
    days = period.start, period.end, calendar.shift(period.end, -1), paid.pay_day
    return [
        float(period.number),
        *map(day_cell, days),
        float(period.end - period.start),
        amount_cell(nominal),
        BLANK if rate is None else float(rate / ONE),
        *without_errors(map(amount_cell, (paid.coupon, paid.principal))),
        paid.status,
    ]


def _converted(amount: Kopecks, rate: Fraction) -> int:
    return half_up(amount.numerator * rate.numerator, amount.denominator * rate.denominator)


def _in_roubles(currency: Currency, paid: Payment, held: int) -> Payment:
    """Returns a payment on a whole holding, at its pay date's rate or else the last known one."""
    try:
        rate, is_last = currency.on_or_last(paid.pay_day or paid.period.end)
    except BondError as error:
        if error.code != NA:
            raise
        paid = paid._replace(coupon=paid.coupon and error, principal=paid.principal and error)
        return paid.doubting(Doubt(status.UNKNOWN, error.message))
    if is_last and not isinstance(paid.coupon, BondError):
        paid = paid.doubting(_AT_LAST_RATE)
    coupon, principal = (
        amount if isinstance(amount, BondError) else _converted(amount * held, rate)
        for amount in (paid.coupon, paid.principal)
    )
    return paid._replace(coupon=coupon, principal=principal)


def paid_on_holding(call: Call, bond: Bond, first: Day, last: Day) -> list[Payment]:
    """Returns the payments of these days on a register's whole holding, in roubles."""
    return _paid_on_holding(bond, first, last, call.market.calendar, call.currency_of(bond))


@remembered
def _paid_on_holding(
    bond: Bond, first: Day, last: Day, calendar: Calendar, currency: Currency
) -> list[Payment]:
    held, payments = bonds_held(bond), payments_between(bond, first, last, calendar)
    return [_in_roubles(currency, paid, held) for paid in payments]


class Flow(NamedTuple):
    """A row of BOND_CASHFLOWS: a payment on a holding, or why a holding has none."""

    day: date | BondError
    name: Text
    counts: Sequence[Cell]  # the period's number, and the bonds held
    amounts: Sequence[Kopecks | BondError]  # the coupon, the principal and their total
    status: Text
    doubts: Sequence[Doubt] = ()


def _flows_of(call: Call, holding: Holding, bond: Bond, first: Day, last: Day) -> Iterator[Flow]:
    held, place = float(bonds_held(bond)), holding.place
    for paid in paid_on_holding(call, bond, first, last):
        day = day_cell(paid.pay_day) or bond.loss_events.withheld().at(place)
        amounts = [
            each.at(place) if isinstance(each, BondError) else within_a_cell(each)
            for each in (paid.coupon, paid.principal, paid.total)
        ]
        counts = float(paid.period.number), held
        yield Flow(day, holding.name, counts, amounts, paid.status, paid.doubts)


def cash_flows(call: Call, portfolio: Portfolio, first: Day, last: Day) -> list[Flow]:
    """Returns the holdings that have no payments to show, and then every payment by date."""
    require_in_order(first, last)
    failed: list[Flow] = []
    flows: list[Flow] = []
    for holding in portfolio.holdings:
        bond = holding.bond
        try:
            if isinstance(bond, Bond):
                flows += list(_flows_of(call, holding, bond, first, last))
        except BondError as error:
            bond = error.at(holding.place)
        if isinstance(bond, BondError):
            # The date is an error too, so that no sum by month can leave the row out.
            failed.append(Flow(bond, holding.name, [BLANK] * 2, [bond] * 3, bond.message))
        require_size((len(flows) + len(failed)) * len(_CASHFLOWS))
    flows.sort(key=lambda flow: flow.day if isinstance(flow.day, date) else date.min)
    return failed + flows


@worksheet(
    gives.table(h.COUPON, h.PRINCIPAL, h.TOTAL),
    REGISTER,
    value("from", value_types.DATE, say("The first pay date."), ranges=False),
    value("to", value_types.DATE, say("The last pay date."), ranges=False),
    RATES,
    LANGUAGE,
    FORECAST,
    russian="ВЫПЛАТЫ|ПОТОКИ",
)
def BOND_CASHFLOWS(call: Call, portfolio: Portfolio, first: Day, last: Day) -> Rows:
    """What the holdings will pay in roubles, by date. A bad row or unknown coupon is an error."""
    rows = (
        [day, name, *counts, *map(amount_cell, amounts), said]
        for day, name, counts, amounts, said, _ in cash_flows(call, portfolio, first, last)
    )
    return call.in_words([_CASHFLOWS, *rows])


SIZE = value_types.count(1, MAX_RESULT)


@worksheet(
    gives.table(),
    Argument(
        "table", say("The result of another function."), lambda cell, _: as_rows(or_raise(cell))
    ),
    value("rows", SIZE, say("The rows of the array formula."), ranges=False),
    value("columns", SIZE, say("Its columns; the table's own if left out."), None, ranges=False),
    russian="ВМЕСТИТЬ",
)
def BOND_FIT(call: Call, table: Rows, height: int, width: int | None) -> Rows:
    """Pads a table with blanks to the size of an array formula, and fails if it does not fit."""
    return fitted(table, height, width)


def fitted(table: Rows, height: int, width: int | None = None) -> Rows:
    table = without_blank_tail(table) if len(table) > height else table
    needed = max(map(len, table))
    width = width or needed
    if len(table) > height or needed > width:
        raise out_of_range(
            say(
                "the table has {rows} rows and {columns} columns, and there is room for {height} "
                "and {width}; enlarge the array formula",
                rows=len(table),
                columns=needed,
                height=height,
                width=width,
            )
        )
    require_size(height * width)
    rows = [[BLANK if c is None else c for c in row] if None in row else row for row in table]
    return [[*row, *[BLANK] * (width - len(row))] for row in rows + [()] * (height - len(rows))]
