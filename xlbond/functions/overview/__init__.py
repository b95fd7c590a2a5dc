"""The tables of a portfolio's report. None has an error, and each total says what it covers."""

from datetime import date

from xlbond.calc import status
from xlbond.calc.dates.calendar import add_months, require_in_order
from xlbond.calc.errors import invalid
from xlbond.calc.units import Day
from xlbond.functions import results as gives
from xlbond.functions.arguments import FORECAST, LANGUAGE, RATES, REGISTER
from xlbond.functions.bonds import Portfolio
from xlbond.functions.call import Call
from xlbond.functions.declaration import Argument, value, worksheet
from xlbond.functions.journal import tables
from xlbond.functions.journal.traded import TRADES
from xlbond.functions.overview import attention, payments, totals
from xlbond.functions.overview.month_end import month_end
from xlbond.functions.positions import DAY, TO, Horizon, positions
from xlbond.functions.schedules import SIZE, fitted
from xlbond.locale import argument_name, say
from xlbond.reading.journal.journal import Journal
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, Rows, is_blank

MONTHS = 12
_OVER_DAYS = {"payments": payments.payments, "months": payments.months}
_OF_A_MONTH = {"movements": tables.MOVEMENTS, "book": tables.BOOK}
_PARTS = value_types.choice(
    {
        "totals": "итоги",
        "split": "структура",
        "events": "события",
        "exceptions": "исключения",
        "payments": "выплаты",
        "months": "по месяцам",
        "movements": "движение НКД",
        "book": "учёт",
    }
)


def _year_end(day: Day) -> Day:
    """Returns the last day of the twelfth month, counting the day's own."""
    return add_months(date.fromordinal(day).replace(day=1).toordinal(), MONTHS) - 1


def _last_day(part: str, first: Day, horizons: list[Horizon]) -> Day:
    if len(horizons) == 1 and isinstance(horizons[0], int):
        require_in_order(first, horizons[0])
        return horizons[0]
    if horizons != ["nearest"] or part in _OF_A_MONTH:
        raise invalid(say("this part needs its last day; give a date"), argument_name("to"))
    return _year_end(first)


def _table(call: Call, portfolio: Portfolio, part: str, day: Day, horizons: list[Horizon]) -> Rows:
    if part in _OVER_DAYS:
        return _OVER_DAYS[part](call, portfolio, day, _last_day(part, day, horizons))
    found = filter(None, positions(call, portfolio, day, horizons))
    held = [position for position in found if position.life is status.OUTSTANDING]
    if part == "exceptions":
        return attention.exceptions(call, held, day, _year_end(day))
    if part == "events":
        return attention.events(held, day)
    return totals.totals(held) if part == "totals" else totals.split(held)


def _take_journal(cell: Cell, call: Call) -> Journal | None:
    journal: Journal | None = None if is_blank(cell) else TRADES.take(cell, call)
    return journal if journal and journal.deals else None


@worksheet(
    gives.table(),
    REGISTER,
    value(
        "part",
        _PARTS,
        say(
            "totals, split, events or exceptions, on a date; payments, months, movements or book, "
            "from it."
        ),
        ranges=False,
    ),
    DAY,
    TO._replace(
        help=say(
            "The yields' horizon, as in BOND_POSITIONS. For the other parts, the last day: "
            "twelve months on, if left out of payments or months."
        )
    ),
    Argument(
        "trades",
        say("A journal, for movements and book. A holding that it lacks is taken as unchanged."),
        _take_journal,
        optional=True,
    ),
    value("rows", SIZE, say("The rows of the array formula, as in BOND_FIT."), None, ranges=False),
    RATES,
    LANGUAGE,
    FORECAST,
    russian="ОБЗОР",
)
def BOND_OVERVIEW(
    call: Call,
    portfolio: Portfolio,
    part: str,
    day: Day,
    horizons: list[Horizon],
    journal: Journal | None,
    height: int | None,
) -> Rows:
    """One table of a portfolio's report. What is not known is left out, and each total says
    what it covers."""
    if part in _OF_A_MONTH:
        last = _last_day(part, day, horizons)
        table = month_end(call, _OF_A_MONTH[part], portfolio, journal, day, last)
    else:
        table = _table(call, portfolio, part, day, horizons)
    table = call.in_words(table)
    return fitted(table, height) if height else table
