"""What the exchange says of securities beside their terms: last prices, and which are no bonds.

Neither is kept in a term sheet, so shipped and edited sheets have a price too, and a new price
changes no sheet.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from xlbond.calc.terms import LastPrice
from xlbond.market.home import Stamp, read_entries
from xlbond.saving import save

PRICES = "issues/prices.json"  # by ISIN: an ISO date and a price per 100
OTHERS = "issues/others.json"  # by folded code: "share" or "fund"


@lru_cache(maxsize=4)
def read_listing(path: str, version: Stamp) -> dict[str, Any]:
    """Returns a file's entries. A damaged one has none, and the next command writes it afresh."""
    return read_entries(Path(path)) if version else {}


def price_in(entries: Mapping[str, Any], isin: str) -> LastPrice | None:
    match entries.get(isin):
        case [str(day), str(price)]:
            from xlbond.reading.services.prices import read_last_price  # many bonds have none

            return read_last_price(day, price)
    return None


@contextmanager
def _changing(name: str) -> Iterator[dict[str, Any]]:
    """Yields a file's entries under its lock, and saves them if they have changed."""
    from xlbond.market.locking import locked  # a worksheet call must not import it

    with locked(name) as path:
        old = read_entries(path)
        yield (new := dict(old))
        if new != old:
            save(path, json.dumps(new).encode(), overwrite=True)


def store_prices(prices: Mapping[str, LastPrice]) -> dict[str, LastPrice]:
    """Stores the prices that are not older than the stored ones, and returns them."""
    if not prices:
        return {}
    with _changing(PRICES) as entries:
        newer = {
            isin: price
            for isin, price in prices.items()
            if price.day >= (price_in(entries, isin) or price).day
        }
        for isin, (day, price) in newer.items():
            entries[isin] = [str(date.fromordinal(day)), str(float(price))]
    return newer


def store_other(code: str, kind: str) -> None:
    with _changing(OTHERS) as entries:
        entries[code] = kind
