"""Tables of currencies, price levels and the curve."""

import re
from datetime import date
from fractions import Fraction
from functools import partial
from typing import Any

from xlbond.calc.errors import invalid
from xlbond.calc.indices.market import Dated
from xlbond.calc.indices.series import CPI, GCURVE
from xlbond.calc.units import Day
from xlbond.locale import say
from xlbond.reading.layout.tables import DATE_HEADINGS, Table, dated_pairs, find_table, headers
from xlbond.reading.series.benchmarks import find_curves
from xlbond.reading.values.cells import Cell, ReadContext, Rows, cell_at, filled
from xlbond.reading.values.dates import read_date
from xlbond.reading.values.numbers import looks_like_rate, measure_of, read_number
from xlbond.reading.values.text import quote, words
from xlbond.reading.values.units import Measured, bare
from xlbond.reading.values.value_types import CURRENCIES, currency_named

_HEADINGS = words(
    {
        "date": f"{DATE_HEADINGS}|data|month|месяц",
        CPI: "level|price level|уровень цен|уровень|индекс цен|ИПЦ|CPI|индекс потребительских цен",
        "value": "rate|curs|vcurs|курс|значение|ставка",
        "units": "nominal|vnom|номинал|единиц|количество|кол-во|количество единиц|quantity",
        "currency": "cdx|code|валюта",
        **{code: f"курс {code}|{code} rate|{code}RUB" for code in CURRENCIES},
        "USD": "курс USD|USD rate|USDRUB|доллар|доллар США|курс доллара",
        "EUR": "курс EUR|EUR rate|EURRUB|евро|курс евро",
        "CNY": "курс CNY|CNY rate|CNYRUB|юань|китайский юань|курс юаня",
    }
)
_MULTIPLES = {"тыс": 10**3, "thousand": 10**3, "млн": 10**6, "миллион": 10**6, "million": 10**6}
_PER = re.compile(  # «Юань, за 10 единиц», «Риал, за 1 000 000 единиц», «за 1 млн»
    rf"\b(?:за|per)\s*(10*(?:[\s,.']000)*)\b(?:\s*({'|'.join(_MULTIPLES)})\w*\.?)?", re.IGNORECASE
)
_PER_IN_TITLE = re.compile(  # where «за 10 дней» is a span of time
    _PER.pattern + r"\s*(?:ед|unit|юан|yuan|долл|евро|(?-i:[A-Z]{3}\b))", re.IGNORECASE
)
_CPI_WORD = re.compile(r"ипц|cpi(?!.level)|потребит", re.IGNORECASE)
_LEAST_LEVEL = 130  # monthly inflation is printed as about 100.5, and prices had doubled by 2005
_MOST_UNITS = 10**9  # the Bank of Russia already quotes the rial by the million
_LOWEST_RATE = Fraction(1, 10**12)  # roubles for one unit
_MONTH = re.compile(r"(\d{4})[-./](\d\d?)|(\d\d?)[-./](\d{4})")


def _read_month(cell: Cell, context: ReadContext) -> Day:
    """Returns a month's first day, from 2025-11, 11.2025 or any date in it."""
    if isinstance(cell, str) and (match := _MONTH.fullmatch(cell.strip())):
        cell = f"01.{match[2] or match[3]}.{match[1] or match[4]}"
    day = read_date(cell, context)
    return day - date.fromordinal(day).day + 1


def _read_positive(cell: Cell, context: ReadContext, below: int = 10**5) -> Fraction:
    number = read_number(bare(cell), None) * (cell.unit.size if isinstance(cell, Measured) else 1)
    if not 0 < number < below:
        raise invalid(say("{cell} is not plausible; correct it", cell=quote(cell)))
    return number


def _levels(table: Table, column: str) -> Dated:
    found = table.keyed(
        table.read("date", _read_month), table.read_optional(column, _read_positive)
    )
    if any(
        level < _LEAST_LEVEL and date.fromordinal(day).year > 2004 for day, level in found.items()
    ):
        raise invalid(
            say("these are monthly changes of prices; give the CPI with the year 2000 as 100")
        )
    return sorted(found.items())


def _is_inflation(table: Table) -> bool:
    """Tells whether «ИПЦ» heads changes of prices, as it may beside the key rate."""
    if not _CPI_WORD.search(str(table.header[table.columns[CPI]])):
        return False
    cells = [cell for cell in table.cells(CPI) if looks_like_rate(cell)]
    return any(measure_of(cell) or read_number(cell, None) < _LEAST_LEVEL for cell in cells[-1:])


def _units_in_heading(table: Table, column: str) -> int:
    heading = str(cell_at(table.header, table.columns[column]))
    first, *per = (side.strip() for side in heading[:200].split("/"))
    if per and (code := _HEADINGS.get(per[0])) in CURRENCIES and _HEADINGS.get(first) != code:
        cause = say("this is a price in {currency}; give roubles for one unit", currency=code)
        raise invalid(cause, quote(heading))
    stated = _PER.search(heading) or _PER_IN_TITLE.search("; ".join(table.titles))
    if stated is None:
        return 1
    return int(re.sub(r"\D", "", stated[1])) * _MULTIPLES.get((stated[2] or "").lower(), 1)


def _currency(table: Table, column: str) -> Dated:
    rates = table.read_optional(column, _read_positive)
    sizes = table.read_optional("units", partial(_read_positive, below=_MOST_UNITS + 1))
    usual = _units_in_heading(table, column)
    each = [rate and rate / (size or usual) for rate, size in zip(rates, sizes, strict=True)]
    for position, rate in enumerate(each):
        if rate and rate < _LOWEST_RATE:
            cause = say("{cell} is not plausible; correct it", cell=quote(f"{float(rate):g}"))
            raise invalid(cause, table.row_name(position))
    return sorted(table.keyed(table.dates(), each).items())


def _by_currency_column(table: Table) -> dict[str, Dated]:
    """Returns each currency's rates from a table that names the currency on every row."""
    lines: dict[str, list[Any]] = {}
    for line in table.body:
        name = str(cell_at(line[1], table.columns["currency"]) or "")
        code = _HEADINGS.get(name) or currency_named(name) or ""
        if code not in CURRENCIES:
            cause = say(
                "{cell} is not a currency; give its code, such as RUB, USD or CNY", cell=quote(name)
            )
            raise invalid(cause)
        lines.setdefault(code, []).append(line)  # however each row spells it
    found = {}
    for code, own in lines.items():
        table.body = own
        found[code] = _currency(table, "value")
    return found


def _by_headings(table: Table, named: list[str]) -> dict[str, Dated]:
    wanted = (name for name in named if name != CPI or not _is_inflation(table))
    return {name: (_levels if name == CPI else _currency)(table, name) for name in wanted}


def named_series(rows: Rows, epoch: int) -> dict[str, Dated]:
    """Returns the currencies and price levels that the headings name, even those with no rows."""
    for _, columns in headers(rows, _HEADINGS):
        named = [name for name in columns if name == CPI or name in CURRENCIES]
        if named and (table := find_table(rows, epoch, _HEADINGS, "date", *named)):
            return _by_headings(table, named)
    if table := find_table(rows, epoch, _HEADINGS, "date", "value", "currency"):
        return _by_currency_column(table)
    return {}


def curve_rows(rows: Rows, epoch: int) -> dict[str, Dated]:
    curves = find_curves(rows, epoch)
    if curves is None or None in curves.days:
        return {}
    return {GCURVE: sorted((day or 0, curve) for day, curve in curves.days.items())}


def unnamed_series(rows: Rows, epoch: int, *, of_prices: bool = False) -> Dated:
    """Returns the rows of a (date, value) table whose series the user has named elsewhere."""
    if not any(filled(rows)):
        return ()
    table = find_table(rows, epoch, _HEADINGS, "date", "value")
    if table is None and of_prices:
        table = Table(rows, epoch, 0, {"date": 0, "value": 1})
    table = table or dated_pairs(rows, epoch, "value")
    return (_levels if of_prices else _currency)(table, "value")
