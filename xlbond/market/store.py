"""The rates and calendar days that a user has added, joined with the shipped key rate."""

import json
from collections.abc import Mapping
from datetime import date
from functools import cache, lru_cache
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

import xlbond
from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import VALUE, BondError, invalid, reason
from xlbond.calc.indices.market import Dated, Market
from xlbond.calc.indices.series import KEY_RATE, RATE_INDICES, Fixings, Series
from xlbond.calc.units import FIRST_DAY, LAST_DAY, Day
from xlbond.locale import say
from xlbond.market.home import Stamp, data_path, remember_folder, require_reachable, stamp
from xlbond.market.stored import STORED
from xlbond.saving import retried

FORMAT = 2
STORE = "rates.json"
BACKUP = "rates.previous.json"
_READ_PAUSES = (0.01, 0.04)  # seconds; short, since every cell of a workbook may wait so long


class Damaged(BondError):
    """The store is of no use as it is, and the previous one may take its place."""


class Store(NamedTuple):
    """Each index is known through its last row, so the key rate keeps one unchanged last row."""

    series: Mapping[str, Dated] = MappingProxyType(dict.fromkeys(RATE_INDICES, ()))
    calendar: Calendar = Calendar()

    def with_rows(self, name: str, rows: Dated) -> "Store":
        return self._replace(series={**self.series, name: tuple(rows)})


def _day(text: str) -> Day:
    day = date.fromisoformat(text).toordinal()
    if not FIRST_DAY <= day < LAST_DAY:
        raise ValueError(text)
    return day


def _rows(name: str, written: dict[str, Any]) -> Dated:
    parse = STORED[name].parse
    return tuple((_day(day), parse(written[day])) for day in sorted(written))


def _decode(document: dict[str, Any]) -> Store:
    """Returns the store in a document. Format 1 is format 2 with only the two rates."""
    days = (frozenset(map(_day, document[name])) for name in Calendar._fields)
    names = (name for name in STORED if name in document or name in RATE_INDICES)
    return Store({name: _rows(name, document[name]) for name in names}, Calendar(*days))


def encode(store: Store) -> bytes:
    # The lowest format that holds it, so that an older copy of xlbond reads it while it can.
    document: dict[str, Any] = {"format": max(STORED[name].since_format for name in store.series)}
    for name, days in store.calendar._asdict().items():
        document[name] = [date.fromordinal(day).isoformat() for day in sorted(days)]
    for name, rows in store.series.items():
        write = STORED[name].write
        document[name] = {date.fromordinal(day).isoformat(): write(value) for day, value in rows}
    return json.dumps(document, indent=1).encode()


def load(path: Path) -> Store:
    try:
        # Windows denies reading a file at the moment when another desk replaces it.
        document = json.loads(retried(path.read_bytes, _READ_PAUSES).decode("utf-8-sig"))
        if document["format"] > FORMAT:
            raise invalid(say("the rate store is from a newer xlbond; upgrade xlbond"), path)
        return _decode(document)
    except FileNotFoundError:
        require_reachable()
        return Store()
    except OSError as error:
        raise invalid(
            say("the rate store cannot be read ({error}); check it", error=reason(error)), path
        ) from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise Damaged(VALUE, say("the rate store is damaged; press Update rates"), path) from None


@cache
def shipped_key_rate() -> Fixings:
    """Returns the key rate by effective date. The last row is the day last confirmed."""
    shipped = Path(xlbond.__file__).parent / "market/data/key_rate.json"
    return _rows(KEY_RATE, json.loads(shipped.read_bytes()))


def market_of(store: Store) -> Market:
    # The stored key rate is a whole history, so the shipped one only adds what is newer.
    stored = store.series[KEY_RATE]
    last = stored[-1][0] if stored else 0
    rows = {**store.series, KEY_RATE: [*stored, *(r for r in shipped_key_rate() if r[0] > last)]}
    rates = {name: Series(name, rows.pop(name), store.calendar) for name in RATE_INDICES}
    return Market(store.calendar, rates, {name: dict(dated) for name, dated in rows.items()})


@lru_cache(maxsize=4)
def _market(path: str, version: Stamp) -> Market:
    if version:
        remember_folder()
    return market_of(load(Path(path)))


def current_market() -> Market:
    """Returns the market as stored now. It is the same object until the store changes."""
    path = data_path(STORE)
    return _market(path, stamp(path))
