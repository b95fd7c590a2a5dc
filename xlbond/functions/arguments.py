"""Arguments that several functions share, and those that are tables."""

from collections.abc import Callable
from typing import Any

from xlbond.calc.bond import Bond
from xlbond.calc.doubts import DEFAULTS
from xlbond.calc.errors import BondError, invalid, or_raise
from xlbond.calc.units import Day, PeriodNumber, show_day, show_money
from xlbond.functions.bonds import Holding, Portfolio, read_bonds
from xlbond.functions.cache import ContentCache
from xlbond.functions.call import Call
from xlbond.functions.declaration import Argument, value
from xlbond.functions.ranges import Grid
from xlbond.locale import ENGLISH, RUSSIAN, Message, Plain, Text, argument_name, say, say_as
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, ReadContext, Rows
from xlbond.reading.values.dates import is_count, read_date
from xlbond.reading.values.numbers import read_integer
from xlbond.reading.values.value_types import ValueType


def describe(bond: Bond) -> Text:
    terms = bond.terms
    return Plain(terms.name or terms.isin) or say(
        "{nominal} from {start}", nominal=show_money(terms.nominal), start=show_day(terms.start)
    )


def _take_bonds(cell: Cell, call: Call) -> Bond | Grid:
    bonds = read_bonds(cell, call)
    if not isinstance(bonds, Bond):
        return Grid.of(bonds)
    if call.work is not None:
        for rate, _, _ in bonds.terms.rate:
            if warning := bonds.terms.over_the_cap(rate):
                call.work.warn(warning)
        if bonds.quote_check:
            call.work.add(say("standing"), bonds.quote_check.word, bonds.quote_check.detail)
        if bonds.terms.defaulted == "technical":
            call.work.warn(DEFAULTS["technical"])
    return bonds


def _take_portfolio(cell: Cell, call: Call) -> Portfolio:
    """Returns a register. One bond is a register of one row."""
    found = read_bonds(cell, call)
    if isinstance(found, Portfolio):
        return found
    terms = found.terms
    return Portfolio(
        [Holding(argument_name("bond"), describe(found), found, terms.isin, terms.book)], 1
    )


def _take_one_bond(cell: Cell, call: Call) -> Bond:
    found = _take_portfolio(cell, call).bonds
    if len(found) != 1:
        raise invalid(
            say("this function takes one bond; pass a term sheet, or a register of one row")
        )
    return or_raise(found[0])


def table_argument(
    name: str, read: Callable[[Rows, int], Any], help: Message, *, optional: bool = False
) -> Argument:
    cache = ContentCache(read)
    return Argument(name, help, lambda cell, call: cache.get(cell, call.context.epoch), optional)


def optional_day(name: str, help: Message) -> Argument:
    """Returns an argument of a table's function: one date, which may be left out."""
    return value(name, value_types.DATE, help, None, ranges=False)


# Most calls pass no table, and the first would wait for the readers of tables to be imported.
def _read_rates(rows: Rows, epoch: int) -> Any:
    from xlbond.reading.series.rates import read_rates

    return read_rates(rows, epoch)


def _read_forecast(rows: Rows, epoch: int) -> Any:
    from xlbond.reading.series.forecast import read_forecast

    return read_forecast(rows, epoch)


def _read_period_or_date(cell: Cell, context: ReadContext) -> PeriodNumber | Day:
    if is_count(cell, 30_000):  # a date's serial is larger
        return PeriodNumber(read_integer(cell, context))
    return read_date(cell, context)


def is_day(at: PeriodNumber | Day) -> bool:
    return not isinstance(at, PeriodNumber)


PERIOD_OR_DATE = ValueType(
    say_as("kind", "period or date"),
    _read_period_or_date,
    lambda n: show_day(n) if is_day(n) else Plain(str(n)),
)

BOND = Argument(
    "bond",
    say("A term sheet (a range or text), a catalogue issue such as RU000A109VL8, or a register."),
    _take_bonds,
    show=describe,
)
ONE_BOND = BOND._replace(
    help=say("A term sheet (a range or text), or a catalogue issue."), take=_take_one_bond
)
REGISTER = Argument(
    "register",
    say("A table of bonds, headed by term labels, with a `holding` column."),
    _take_portfolio,
)
DATE = value("date", value_types.DATE, say("The date, or a range of dates."))
_OPENING_DAY = value(
    "from",
    value_types.DATE,
    say("The day of the opening НКД, such as the last of the month before."),
    ranges=False,
)
_CLOSING_DAY = value("to", value_types.DATE, say("The day of the closing НКД."), ranges=False)
INTEREST_FROM = value("from", value_types.DATE, say("Interest starts on the day after this one."))
INTEREST_TO = value("to", value_types.DATE, say("The last day that earns interest."))
RATES = table_argument(
    "rates",
    _read_rates,
    say("A (date, rate) table of the index. It wins over the stored rates and extends them."),
    optional=True,
)._replace(is_setting=True)
FORECAST = table_argument(
    "forecast",
    _read_forecast,
    say("A rate, or a (date, rate) path, to assume for every floater's index in place of its own."),
    optional=True,
)._replace(is_setting=True)
LANGUAGE = value(
    "language",
    value_types.choice({ENGLISH: "en|english|английский|англ", RUSSIAN: "ru|russian|русский|рус"}),
    say("The language of its words: en (the default) or ru."),
    None,
    ranges=False,
)._replace(is_setting=True)
OVER_A_SPAN = _OPENING_DAY, _CLOSING_DAY, RATES, LANGUAGE


def own(bond: Bond, label: str) -> Any:
    """A register's holding or price, or None. One that could not be read fails only now."""
    found = getattr(bond.terms, label)
    if isinstance(found, BondError):
        raise BondError(*found.args)
    return found


def bonds_held(bond: Bond) -> int:
    """Returns a register's holding. A bond given with none counts as one."""
    held: int | None = own(bond, "holding")
    return 1 if held is None else held
