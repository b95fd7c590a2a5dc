"""Tables of payments, and the fitting of a table into a fixed range."""

from datetime import date
from fractions import Fraction

from xlbond.calc import status
from xlbond.calc.bond import Bond, Period
from xlbond.calc.dates.calendar import Calendar, require_in_order
from xlbond.calc.errors import NA, BondError, out_of_range
from xlbond.calc.indices.currency import Currency
from xlbond.calc.memo import remembered
from xlbond.calc.payments import Payment, annual_rate, payment, payments_between
from xlbond.calc.status import Doubt
from xlbond.calc.units import ONE, Day, Kopecks, half_up
from xlbond.functions import headings as h
from xlbond.functions import results as gives
from xlbond.functions.arguments import FORECAST, LANGUAGE, ONE_BOND, RATES, bonds_held, describe
from xlbond.functions.bonds import Holding, Portfolio, read_bonds
from xlbond.functions.call import Call
from xlbond.functions.declaration import Argument, value, worksheet
from xlbond.functions.ranges import BLANK, MAX_RESULT, require_size
from xlbond.functions.results import roubles
from xlbond.locale import argument_name, say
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
    return [list(map(call.words, _SCHEDULE)), *rows]


def _if_known(amount: Kopecks | BondError | None) -> Cell:
    return BLANK if amount is None or isinstance(amount, BondError) else roubles(amount)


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
    return [
        float(period.number),
        *map(date.fromordinal, (period.start, period.end, calendar.shift(period.end, -1))),
        date.fromordinal(paid.pay_day) if paid.pay_day else BLANK,
        float(period.end - period.start),
        BLANK if is_withheld else _if_known(bond.nominals.at_end_if_known(period.end)),
        BLANK if rate is None else float(rate / ONE),
        _if_known(paid.coupon),
        _if_known(paid.principal),
        call.words(paid.status),
    ]


def _take_portfolio(cell: Cell, call: Call) -> Portfolio:
    bonds = read_bonds(cell, call)
    if isinstance(bonds, Portfolio):
        return bonds
    holding = Holding(
        argument_name("bond"), describe(bonds), bonds, bonds.terms.isin, bonds.terms.book
    )
    return Portfolio([holding], 1)


REGISTER = Argument(
    "register",
    say("A table of bonds, headed by term labels, with a `holding` column."),
    _take_portfolio,
)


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


def _flow(call: Call, bond: Bond, paid: Payment, holding: Holding, held: int) -> list[Cell]:
    day = date.fromordinal(paid.pay_day) if paid.pay_day else bond.loss_events.withheld()
    when, *sums = (
        cell.at(holding.place) if isinstance(cell, BondError) else cell
        for cell in (day, paid.coupon, paid.principal, paid.total)
    )
    figures = [roubles(cell) if isinstance(cell, int | Fraction) else cell for cell in sums]
    name, number = call.words(holding.name), float(paid.period.number)
    return [when, name, number, float(held), *figures, call.words(paid.status)]


def _flows(call: Call, holding: Holding, first: Day, last: Day) -> list[list[Cell]]:
    bond = holding.bond
    if not isinstance(bond, Bond):
        return []
    held, payments = bonds_held(bond), paid_on_holding(call, bond, first, last)
    return [_flow(call, bond, paid, holding, held) for paid in payments]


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
    require_in_order(first, last)
    failed: list[list[Cell]] = []
    rows: list[list[Cell]] = []
    for holding in portfolio.holdings:
        error = holding.bond if isinstance(holding.bond, BondError) else None
        try:
            rows += _flows(call, holding, first, last)
        except BondError as raised:
            error = raised.at(holding.place)
        if error:
            # The date is an error too, so that no sum by month can leave the row out.
            name, cause = call.words(holding.name), call.words(error.message)
            failed.append([error, name, BLANK, BLANK, error, error, error, cause])
        require_size((len(rows) + len(failed)) * len(_CASHFLOWS))
    return [list(map(call.words, _CASHFLOWS)), *failed, *sorted(rows, key=_by_date)]


def _by_date(row: list[Cell]) -> date:
    return row[0] if isinstance(row[0], date) else date.min


def _take_table(cell: Cell, call: Call) -> Rows:
    if isinstance(cell, BondError):
        raise cell
    return as_rows(cell)


SIZE = value_types.count(1, MAX_RESULT)


@worksheet(
    gives.table(),
    Argument("table", say("The result of another function."), _take_table),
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
