"""Tables of payments, and the fitting of a table into a fixed range."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import NA, BondError, out_of_range
from xlbond.calc.payments import Payment, annual_rate, pay_day, payment
from xlbond.calc.units import ONE, Day, Kopecks, half_up
from xlbond.calc.valuation.income import require_in_order
from xlbond.functions import declaration as gives
from xlbond.functions import headings as h
from xlbond.functions.arguments import FORECAST, LANGUAGE, ONE_BOND, RATES, describe, own
from xlbond.functions.bonds import Holding, Portfolio, read_bonds
from xlbond.functions.call import Call
from xlbond.functions.declaration import Argument, roubles, value, worksheet
from xlbond.functions.ranges import BLANK, MAX_RESULT, require_size
from xlbond.locale import argument_name, say
from xlbond.reading import kinds
from xlbond.reading.cells import Cell, Rows, as_rows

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
_CASHFLOWS = (h.PAY_DATE, h.BOND, h.PERIOD, h.HOLDING, h.COUPON, h.PRINCIPAL, h.TOTAL, h.STATUS)


@worksheet(
    gives.table(h.NOMINAL, h.COUPON, h.PRINCIPAL), ONE_BOND, RATES, LANGUAGE, russian="ГРАФИК"
)
def BOND_SCHEDULE(call: Call, bond: Bond) -> Rows:
    """Every period with its dates, nominal, rate, coupon, principal and status."""
    calendar = call.market.calendar
    rows: list[list[Cell]] = [list(map(call.words, _SCHEDULE))]
    for period in bond.periods():
        paid, rate = payment(bond, period, calendar), annual_rate(bond, period)
        days = (period.start, period.end, calendar.shift(period.end, -1))
        is_withheld = paid.pay_day is None and isinstance(paid.coupon, BondError)
        nominal = bond.ledger.at_end_if_known(period.end)
        if call.work is not None:
            if isinstance(paid.coupon, BondError):
                call.work.add(
                    say("coupon {number}", number=period.number),
                    status.UNKNOWN,
                    paid.coupon.message,
                )
            else:
                call.work.add(
                    say("coupon {number}", number=period.number), paid.coupon / 100, paid.status
                )
        rows.append(
            [
                float(period.number),
                *map(date.fromordinal, days),
                date.fromordinal(paid.pay_day) if paid.pay_day else BLANK,
                float(period.end - period.start),
                BLANK if is_withheld or nominal is None else roubles(nominal),
                BLANK if rate is None else float(rate / ONE),
                BLANK if isinstance(paid.coupon, BondError) else roubles(paid.coupon),
                BLANK if isinstance(paid.principal, BondError) else roubles(paid.principal),
                call.words(paid.status),
            ]
        )
    return rows


def _take_portfolio(cell: Cell, call: Call) -> Portfolio:
    bonds = read_bonds(cell, call)
    if isinstance(bonds, Portfolio):
        return bonds
    return Portfolio([Holding(argument_name("bond"), describe(bonds), bonds)], 1)


REGISTER = Argument(
    "register",
    say("A table of bonds, headed by term labels, with a `holding` column."),
    _take_portfolio,
)


def _flow(call: Call, bond: Bond, paid: Payment, holding: Holding, held: int) -> list[Cell]:
    amounts, marks = [paid.coupon, paid.principal], paid.marks
    try:
        rate, is_assumed = call.currency_of(bond).on_or_last(paid.pay_day or paid.period.end)
    except BondError as error:
        if error.code != NA:
            raise
        rate, is_assumed, marks = Fraction(0), False, [status.UNKNOWN, *marks[1:]]
        amounts = [amount and error for amount in amounts]
    if is_assumed and not isinstance(paid.coupon, BondError):
        marks = [status.PROJECTED, *marks[1:]]

    def total(*amounts: Kopecks | BondError) -> Cell:
        for amount in amounts:
            if isinstance(amount, BondError):
                return amount.at(holding.place)
        each = (a * held for a in amounts if isinstance(a, int))
        return roubles(sum(half_up(a * rate.numerator, rate.denominator) for a in each))

    return [
        date.fromordinal(paid.pay_day) if paid.pay_day else total(bond.ledger.story.withheld()),
        call.words(holding.name),
        float(paid.period.number),
        float(held),
        total(amounts[0]),
        total(amounts[1]),
        total(*amounts),
        call.words(paid._replace(marks=marks).status),
    ]


def _not_yet_listed(bond: Bond, calendar: Calendar, last: Day) -> Iterator[Payment]:
    """A perpetual goes on paying after its given periods, presumably at the same pace."""
    period = bond.period(bond.count)
    marks, days = [status.UNKNOWN, status.PROVISIONAL_DATES], period.end - period.start
    for number, end in enumerate(range(period.end + days, last + 1, days), period.number + 1):
        later = period._replace(number=number, start=end - days, end=end)
        yield Payment(later, calendar.roll(end), bond.beyond(), 0, marks)


def _flows(call: Call, holding: Holding, first: Day, last: Day) -> Iterator[list[Cell]]:
    bond, calendar = holding.bond, call.market.calendar
    if isinstance(bond, Bond):
        held = own(bond, "holding")
        for number in range(1, bond.count + 1):
            if bond.dates[number - 1] >= last:
                break
            period = bond.period(number)
            if period.is_empty and bond.ledger.losses:
                break
            day = pay_day(bond, period, calendar)
            # A withheld payment may come on any day after it was due.
            if first <= day <= last if day else period.end <= last:
                paid = payment(bond, period, calendar)
                yield _flow(call, bond, paid, holding, 1 if held is None else held)
        if bond.is_perpetual and not bond.ledger.written_off:
            for paid in _not_yet_listed(bond, calendar, last):
                if first <= (paid.pay_day or 0) <= last:
                    yield _flow(call, bond, paid, holding, 1 if held is None else held)


@worksheet(
    gives.table(h.COUPON, h.PRINCIPAL, h.TOTAL),
    REGISTER,
    value("from", kinds.DATE, say("The first pay date."), ranges=False),
    value("to", kinds.DATE, say("The last pay date."), ranges=False),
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
            rows += list(_flows(call, holding, first, last))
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


_SIZE = kinds.count(1, MAX_RESULT)


@worksheet(
    gives.table(),
    Argument("table", say("The result of another function."), _take_table),
    value("rows", _SIZE, say("The rows of the array formula."), ranges=False),
    value("columns", _SIZE, say("Its columns; the table's own if left out."), None, ranges=False),
    russian="ВМЕСТИТЬ",
)
def BOND_FIT(call: Call, table: Rows, height: int, width: int | None) -> Rows:
    """Pads a table with blanks to the size of an array formula, and fails if it does not fit."""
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
    rows = [*table, *[()] * (height - len(table))]
    return [
        [*(BLANK if c is None else c for c in row), *[BLANK] * (width - len(row))] for row in rows
    ]
