"""The dates of a purchase or a sale that a list has beside a holding."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from xlbond.calc.errors import BondError
from xlbond.calc.units import Day
from xlbond.locale import Text
from xlbond.reading.holdings.columns import days_in
from xlbond.reading.holdings.register.columns import Table
from xlbond.reading.holdings.register.position import side_of
from xlbond.reading.holdings.vocabulary import DAY_OF_SALE, plain
from xlbond.reading.values.cells import Cell, ReadContext, is_blank
from xlbond.reading.values.dates import read_date

BOUGHT_ON, TRADED_ON, SOLD_ON = "bought", "traded", "sold"  # a deal settles after it is traded
DATED = "dated"  # which may be a day of valuation
_HEADINGS = {
    SOLD_ON: rf"{DAY_OF_SALE.pattern}|^(продано|продан[аы]?|sold( on)?)$",
    TRADED_ON: r"^(?!.*(последн|расчет)).*((дата|день).*(сделк|заключ)|trade date)",
    BOUGHT_ON: r"(дата|день).*(покупк|приобрет|расчетов|поставк|зачислен|открыти)|"
    r"^(куплено|куплен[аы]?|bought( on)?|purchased|acquired)$|date (bought|of purchase)|"
    r"(purchase|buy|acquisition|settlement) date",
    DATED: r"^(дата|date)( операции)?$",
}


class TradeDate(NamedTuple):
    kind: str
    day: Day | None  # None if the cell could not be read
    column: Text


@lru_cache(maxsize=256)
def kind_of_date(heading: str) -> str | None:
    """Returns which date of a trade a column holds, going by its heading, or None."""
    words = plain(heading)
    return next((kind for kind, form in _HEADINGS.items() if re.search(form, words)), None)


def _days(cell: Cell, context: ReadContext) -> list[Day]:
    with suppress(BondError):
        return [read_date(cell, context)]
    return days_in(cell) if isinstance(cell, str) else []


def trade_dates(table: Table, row: Sequence[Cell], context: ReadContext) -> Iterator[TradeDate]:
    """Yields a row's dates. Beside «Покупка», a plain date is that of the purchase."""
    for column in table.columns:
        kind, cell = None if column.term else kind_of_date(column.heading), row[column.place]
        if kind is None or is_blank(cell):
            continue
        if kind == DATED and side_of(table, row)[0]:
            kind = BOUGHT_ON
        days = _days(cell, context)
        yield from (TradeDate(kind, day, column.title) for day in days)
        if not days and kind != DATED and re.search("дат|день|date", plain(column.heading)):
            yield TradeDate(kind, None, column.title)
