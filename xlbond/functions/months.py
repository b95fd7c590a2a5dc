"""A portfolio's month: its income, and its payments added up."""

from collections import defaultdict
from datetime import date

from xlbond.calc import status
from xlbond.calc.bond import Bond
from xlbond.calc.dates.calendar import Calendar, add_months, require_in_order
from xlbond.calc.errors import BondError, added, invalid, or_raise
from xlbond.calc.journal.movements import movements
from xlbond.calc.journal.trades import Trades
from xlbond.calc.status import Doubt
from xlbond.calc.units import Day, Kopecks, show_day
from xlbond.functions import headings as h
from xlbond.functions import results as gives
from xlbond.functions.arguments import OVER_A_SPAN, REGISTER, bonds_held
from xlbond.functions.bonds import Holding, Portfolio
from xlbond.functions.call import Call
from xlbond.functions.declaration import worksheet
from xlbond.functions.journal.tables import Figures, Row, totals
from xlbond.functions.results import BLANK, amount_cell, within_a_cell
from xlbond.functions.schedules import BOND_CASHFLOWS, cash_flows
from xlbond.locale import Text, say
from xlbond.reading.holdings.register.trade_dates import BOUGHT_ON, DATED, SOLD_ON, TRADED_ON
from xlbond.reading.values.cells import Cell, Rows

_NOT_KNOWN = (status.PROJECTED, status.ASSUMED, status.IN_DEFAULT)
FIGURES = (h.OPENING, h.INCOME, h.COUPONS, h.CLOSING)


def _may_be_in_span(kind: str, day: Day, first: Day, last: Day) -> bool:
    """A deal of the last working day before the span settles inside it."""
    if kind == TRADED_ON:
        return day <= first < Calendar().shift(day, 1)
    return kind == DATED and first < day < last


def require_unchanged(holding: Holding, first: Day, last: Day) -> list[Doubt]:
    """Raises if a list's own dates show that the holding was not the same from `first` to `last`.

    Returns the doubts of dates that may show it.
    """
    found = []
    for kind, day, column in holding.trade_dates:
        if day is None or _may_be_in_span(kind, day, first, last):
            why = say("the holding is taken as unchanged, whatever {column} means", column=column)
            found.append(Doubt(status.ASSUMED, why))
        elif (kind in (BOUGHT_ON, TRADED_ON) and day > first) or (kind == SOLD_ON and day <= last):
            cause = say(
                "{column} is {day}, so these bonds were not held all the time; enter the trades "
                "in a journal, on the portfolio's Journal sheet or for BOND_MOVEMENTS",
                column=column,
                day=show_day(day),
            )
            raise invalid(cause)
    return found


def _accruals_of(holding: Holding, first: Day, last: Day) -> tuple[Row, Text]:
    """Returns a holding's row and its status. An error's cause stands in place of "unknown"."""
    bond = holding.bond
    assert bond is not None
    currency = bond.terms.currency if isinstance(bond, Bond) else BLANK
    try:
        bond = or_raise(bond)
        count = bonds_held(bond)
        found = movements(bond, Trades.unchanged(count), first, last)
        doubts = found.doubts + require_unchanged(holding, first, last)
        amounts = found.opening, found.income, found.coupons, found.closing
        figures = Figures(list(map(within_a_cell, amounts)), doubts, [count])
    except BondError as error:
        placed = error if error is bond else error.at(holding.place)
        return Row(holding.name, BLANK, currency, Figures([placed] * len(FIGURES))), error.message
    return Row(holding.name, BLANK, currency, figures), status.weakest(doubts)


@worksheet(gives.table(*FIGURES), REGISTER, *OVER_A_SPAN, russian="НАЧИСЛЕНИЯ")
def BOND_ACCRUALS(call: Call, portfolio: Portfolio, first: Day, last: Day) -> Rows:
    """Each holding's opening NKD, income, coupons and closing NKD, under totals by currency."""
    require_in_order(first, last)
    own = [_accruals_of(each, first, last) for each in portfolio.holdings if each.bond]
    sums = [(row, row.word) for row in totals([row for row, _ in own], len(FIGURES))]
    table: list[list[Cell]] = [[h.BOND, h.CURRENCY, h.HOLDING, *FIGURES, h.STATUS]]
    for (name, _, currency, (amounts, _, counts), _), said in (*sums, *own):
        count = float(counts[0]) if counts else BLANK
        table.append([name, currency, count, *map(amount_cell, amounts), said])
    return call.in_words(table)


def months_from(first: Day, last: Day) -> list[date]:
    """Returns the first day of each month that these days touch."""
    months = [date.fromordinal(first).replace(day=1)]
    while (later := add_months(months[-1].toordinal(), 1)) <= last:
        months.append(date.fromordinal(later))
    return months


@worksheet(
    gives.table(h.KNOWN, h.PROJECTED, h.PRINCIPAL), *BOND_CASHFLOWS.arguments, russian="ПО МЕСЯЦАМ"
)
def BOND_MONTHS(call: Call, portfolio: Portfolio, first: Day, last: Day) -> Rows:
    """Known coupons, other coupons (projected, assumed or in default) and principal by month
    of payment, in roubles."""
    flows, months = cash_flows(call, portfolio, first, last), months_from(first, last)
    sums: dict[tuple[date, int], list[Kopecks | BondError]] = defaultdict(list)
    for day, _, _, (coupon, principal, _), _, doubts in flows:
        is_doubtful = status.weakest(doubts) in _NOT_KNOWN
        # A payment with no date may fall in any month.
        for month in [day.replace(day=1)] if isinstance(day, date) else months:
            sums[month, is_doubtful].append(coupon)
            if call.forecast and isinstance(coupon, BondError):
                sums[month, 1].append(coupon)  # or a path that gives no figure would show 0
            sums[month, 2].append(principal)
    rows = [[month, *(amount_cell(added(sums[month, n])) for n in range(3))] for month in months]
    return call.in_words([[h.MONTH, h.KNOWN, h.PROJECTED, h.PRINCIPAL], *rows])
