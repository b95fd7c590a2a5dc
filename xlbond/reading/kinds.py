"""The kinds of value that terms and arguments take: how each is read and shown."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any, NamedTuple

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.grid import MAX_LIFE, MAX_PERIODS
from xlbond.calc.series import KEY_RATE, RUONIA
from xlbond.calc.units import FIRST_DAY, Rate, show_day, show_money, show_number, show_rate
from xlbond.reading import numbers
from xlbond.reading.cells import ERROR_TEXTS, Cell, Style, is_blank, is_range, tidy, unreadable
from xlbond.reading.dates import is_count, read_date
from xlbond.reading.text import quote, words


class Kind(NamedTuple):
    name: str
    read: Callable[[Cell, Style], Any]
    show: Callable[[Any], str] = str
    choices: tuple[str, ...] = ()

    def or_word(self, other: "Kind") -> "Kind":
        """This kind, or one of a choice of words."""

        def read(cell: Cell, style: Style) -> Any:
            if isinstance(cell, str) and not any(map(str.isdigit, cell[:100])):
                return other.read(cell, style)
            return self.read(cell, style)

        def show(value: Any) -> str:
            return value if isinstance(value, str) else self.show(value)

        return Kind(f"{self.name} or {other.name}", read, show)


def choice(names: Mapping[str, str]) -> Kind:
    """One of a few words, each with other names that `|` separates."""
    vocabulary = words(names)

    def read(cell: Cell, style: Style) -> str:
        if type(cell) is str and cell in names:
            return cell
        text = "" if is_blank(cell) else read_text(cell, style)
        word = vocabulary.get(text)
        if word is None:
            found = f"{quote(cell)} is not known here" if text else "it is blank"
            raise invalid(f"{found}; the choices are {', '.join(names)}")
        return word

    return Kind(" or ".join(f"`{name}`" for name in names), read, choices=tuple(names))


def count(least: int, most: int, name: str = "number") -> Kind:
    return Kind(name, numbers.integer(least, most))


def read_text(cell: Cell, style: Style) -> str:
    if isinstance(cell, str) and cell.strip() not in ERROR_TEXTS:
        return tidy(cell)
    if isinstance(cell, str | BondError) or is_range(cell) or cell is None:
        raise unreadable(cell, "text", "БО-П05")
    return show_day(cell.toordinal()) if isinstance(cell, date) else quote(cell).strip('"')


def _read_maturity(cell: Cell, style: Style) -> Any:
    return DAYS.read(cell, style) if is_count(cell, MAX_LIFE + 1) else read_date(cell, style)


def _read_benchmark(cell: Cell, style: Style) -> Rate:
    rate = numbers.read_rate(cell, style)
    if not rate:
        raise invalid("it is 0%, which is how a link to a blank cell reads; give the benchmark")
    return rate


TEXT = Kind("text", read_text)
DATE = Kind("date", read_date, show_day)
RATE = Kind("rate", numbers.read_rate, show_rate)
YIELD = Kind("rate", numbers.read_yield, show_rate)
SPREAD = Kind("rate", numbers.read_spread, show_rate)
SHARE = Kind("share", numbers.read_share, show_rate)
BENCHMARK = Kind("rate", _read_benchmark, show_rate)
NOMINAL = Kind("roubles", numbers.read_nominal, show_money)
MONEY = Kind("roubles", numbers.read_money, show_money)
AMOUNT = Kind("roubles", numbers.read_amount, lambda amount: show_number(amount, 2))
PRICE = Kind("price", numbers.read_price, show_number)
DAYS = count(1, MAX_LIFE)
PERIOD = count(1, MAX_PERIODS, "period")
QUANTITY = count(1, 10**12)
LAG_DAYS = count(0, 366, "days")
MATURITY = Kind(
    "date or day number", _read_maturity, lambda n: show_day(n) if n >= FIRST_DAY else str(n)
)

NONE = choice({"none": "no|нет|без ограничения"})
_KEY_RATE_NAMES = "КС|ключевая|ключевая ставка|ключевая ставка Банка России|ключевая ставка ЦБ"
ON_KEY_RATE = choice({KEY_RATE: _KEY_RATE_NAMES})
INDEX = choice({KEY_RATE: _KEY_RATE_NAMES, RUONIA: "РУОНИА|РУОНИЯ"})
DAY_UNIT = choice({"calendar": "календарные|календарных", "working": "business|рабочие|рабочих"})
TIER = choice(
    {
        "at1": "t1|1|tier 1|additional tier 1|добавочный|добавочный капитал",
        "t2": "2|tier 2|дополнительный|дополнительный капитал",
        "senior": "старший|старшая|несубординированная",
    }
)
