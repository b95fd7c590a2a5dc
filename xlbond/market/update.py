"""Changes the rate store: each series wholly, or not at all."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count, takewhile
from pathlib import Path
from typing import NamedTuple

from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import CPI, GCURVE, RATE_INDICES, series_name
from xlbond.calc.units import Day
from xlbond.locale import say
from xlbond.market import catalogue, merge, sources
from xlbond.market.importing.filing import readable
from xlbond.market.locking import locked, require_writable
from xlbond.market.merge import Delivery
from xlbond.market.places import about, read_with
from xlbond.market.store import BACKUP, STORE, Damaged, Store, current_market, encode, load
from xlbond.reading import files
from xlbond.reading.files import delimited
from xlbond.reading.series.days_off import read_days
from xlbond.reading.series.rates import RateTable, read_rates
from xlbond.reading.services.cbr import read_markup
from xlbond.reading.services.iss import as_table, read_blocks
from xlbond.reading.values.cells import EPOCH_1900, Cell, Rows
from xlbond.reading.values.numbers import looks_like_rate
from xlbond.saving import save

_PRICES = re.compile(r"\b(?:ипц|cpi)\b|потребительских цен|consumer price", re.IGNORECASE)
_SYNONYMS = {"период": "date", "period": "date"}


class Outcome(NamedTuple):
    saved: list[str]  # the series that came, and are now in the store
    failed: dict[str, BondError]  # the series that stay as they were


def _change(change: Callable[[Store], Store]) -> None:
    with locked(STORE) as path:
        old = load(path)
        new = change(old)
        if new != old:
            if path.exists():
                save(path.with_name(BACKUP), encode(old), overwrite=True)
            save(path, encode(new), overwrite=True)


def _currencies_of_bonds() -> list[str]:
    """Returns the foreign currencies of the imported bonds, so that one button gets them all."""
    sheets = filter(None, map(readable, catalogue.imported()))  # a refresh names a damaged one
    return sorted({terms.currency for terms in sheets} - {ROUBLE})


def from_services(asked: Sequence[str], today: Day, *, force: bool = False) -> Outcome:
    """Stores each series that can be had: those asked for, or else all that are in use."""
    require_writable(STORE)  # before the services are troubled for nothing
    market = current_market()
    kept = (name for name in market.others if name != CPI)
    names = asked or [*sources.USUAL, *kept, *_currencies_of_bonds()]
    fetched, failed = sources.Fetcher(market, today, is_asked=bool(asked)).fetch_each(names)

    def change(store: Store) -> Store:
        for name, rows in fetched.items():
            try:
                store = merge.with_rates(store, Delivery(name, rows, True), today, force=force)
            except BondError as error:
                failed[name] = error.at(sources.service_of(name).name)
        return store

    if fetched:
        _change(change)
    return Outcome([name for name in fetched if name not in failed], failed)


def _names_prices(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_PRICES.search(cell[:300]))


def _as_price_levels(rows: Rows) -> Rows | None:
    """Returns the rows with plain headings, if a heading or a title names consumer prices."""
    above = list(takewhile(lambda row: not any(map(looks_like_rate, row)), rows[:10]))
    if not any(_names_prices(cell) for row in above for cell in row):
        return None
    headings = [
        [CPI if _names_prices(cell) else _SYNONYMS.get(str(cell).lower(), cell) for cell in row]
        for row in above
    ]
    return [*headings, *rows[len(above) :]]


def _read(data: bytes, index: str | None) -> Calendar | list[Delivery]:
    """Returns the days off or the series that a file holds."""
    text = "" if files.is_workbook(data) else delimited.decode(data).lstrip()
    if text.startswith("<"):
        return _deliveries(read_markup(text, index), index, is_markup=True)
    is_reply = text.startswith("{")
    rows = as_table(read_blocks(text).get("params", [])) if is_reply else files.parse(data)
    if index in (None, CPI) and (levels := _as_price_levels(rows)):
        with suppress(BondError):  # a column that names another series wins
            return _deliveries(read_rates(rows, EPOCH_1900), index)
        return _deliveries(read_rates(levels, EPOCH_1900, CPI), CPI)
    unnamed = "rate" if index in (None, GCURVE, *RATE_INDICES) else str(index)
    return read_days(rows) or _deliveries(read_rates(rows, EPOCH_1900, unnamed), index)


def _deliveries(
    table: RateTable | None, index: str | None, *, is_markup: bool = False
) -> list[Delivery]:
    """Returns a table's series or, if `index` is given, that one alone."""
    if table is None or not table.columns:
        raise invalid(say("the table has no rates; check that it was saved whole"))
    # A bare column may be any series but the curve; on a page, only a rate.
    fits = index != GCURVE and (index in RATE_INDICES or not is_markup)
    if index and not any(name == index or (name is None and fits) for name, _ in table.columns):
        cause = say("the table is not of {index}; check its headings", index=series_name(index))
        raise invalid(cause)
    deliveries = []
    for headed, fixings in table.columns:
        name = headed or index
        if name is None:
            cause = say(
                "it does not say which series it is; head its column Key rate, RUONIA, CPI or a "
                "currency's code (or add --index)"
            )
            raise invalid(cause)
        if index in (name, None):
            deliveries.append(Delivery(name, fixings, is_markup))
    return deliveries


def from_file(path: Path, index: str | None, today: Day, *, force: bool) -> list[str]:
    """Stores all that a file holds, or nothing. Returns its series; days off are none."""
    found = read_with(path, lambda data: _read(data, index))

    def change(store: Store) -> Store:
        if isinstance(found, Calendar):
            return merge.with_days(store, found)
        with about(path):
            for delivery in found:
                store = merge.with_rates(store, delivery, today, force=force)
        return store

    _change(change)
    return [] if isinstance(found, Calendar) else [delivery.name for delivery in found]


def repair() -> Path | None:
    """Puts the previous store in place of a damaged one, and says where that one is kept."""
    with locked(STORE) as path:
        try:
            load(path)
            return None
        except Damaged:
            previous = Store()
        with suppress(BondError):
            previous = load(path.with_name(BACKUP))
        names = (path.with_name(f"rates.damaged-{number}.json") for number in count(1))
        kept = next(name for name in names if not name.exists())
        save(kept, path.read_bytes(), overwrite=False)
        save(path, encode(previous), overwrite=True)
        return kept
