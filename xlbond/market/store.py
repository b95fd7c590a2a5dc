"""The rates and calendar days that a user has added, joined with the shipped key rate."""

import json
from datetime import date
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import invalid, reason
from xlbond.calc.indices.series import KEY_RATE, RUONIA, Fixings, Market, Series
from xlbond.calc.units import FIRST_DAY, LAST_DAY, PERCENT, Day, Rate, show_number
from xlbond.locale import say
from xlbond.market.home import Stamp, data_path, stamp

FORMAT = 1
STORE = "rates.json"
BACKUP = "rates.previous.json"


class Store(NamedTuple):
    """Each index is known through its last row, so the key rate keeps one unchanged last row."""

    key_rate: Fixings = ()
    ruonia: Fixings = ()
    calendar: Calendar = Calendar()


def _day(text: str) -> Day:
    day = date.fromisoformat(text).toordinal()
    if not FIRST_DAY <= day < LAST_DAY:
        raise ValueError(text)
    return day


def _rate(text: str) -> Rate:
    whole, places = text.split(".")
    if not (
        whole.isdigit()
        and places.isdigit()
        and len(places) == 2
        and 0 < int(whole + places) < 20_000
    ):
        raise ValueError(text)
    return int(whole + places) * PERCENT // 100


def _fixings(rows: dict[str, str]) -> Fixings:
    return tuple(sorted((_day(day), _rate(rate)) for day, rate in rows.items()))


def _decode(document: dict[str, Any]) -> Store:
    days = (frozenset(map(_day, document[name])) for name in Calendar._fields)
    return Store(_fixings(document[KEY_RATE]), _fixings(document[RUONIA]), Calendar(*days))


def encode(store: Store) -> bytes:
    document: dict[str, Any] = {"format": FORMAT}
    for name, days in store.calendar._asdict().items():
        document[name] = [date.fromordinal(day).isoformat() for day in sorted(days)]
    for index, fixings in ((KEY_RATE, store.key_rate), (RUONIA, store.ruonia)):
        document[index] = {
            date.fromordinal(day).isoformat(): show_number(Fraction(rate, PERCENT), 2, 2)
            for day, rate in fixings
        }
    return json.dumps(document, indent=1).encode()


def load(path: Path) -> Store:
    try:
        document = json.loads(path.read_bytes().decode("utf-8-sig"))
        if document["format"] > FORMAT:
            raise invalid(say("the rate store is from a newer xlbond; upgrade xlbond"), path)
        return _decode(document)
    except FileNotFoundError:
        return Store()
    except OSError as error:
        raise invalid(
            say("the rate store cannot be read ({error}); check it", error=reason(error)), path
        ) from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        cause = say("the rate store is damaged; run `xlbond update --repair`")
        raise invalid(cause, path) from None


@cache
def shipped_key_rate() -> Fixings:
    """The Bank of Russia's decisions by effective date. The last row is the day last confirmed."""
    return _fixings(json.loads((Path(__file__).parent / "data" / "key_rate.json").read_bytes()))


def market_of(store: Store) -> Market:
    # The stored key rate is a whole history, so the shipped one only adds what is newer.
    last = store.key_rate[-1][0] if store.key_rate else 0
    key_rate = [*store.key_rate, *(row for row in shipped_key_rate() if row[0] > last)]
    calendar = store.calendar
    return Market(
        calendar, Series(KEY_RATE, key_rate, calendar), Series(RUONIA, store.ruonia, calendar)
    )


@lru_cache(maxsize=4)
def _market(path: str, version: Stamp) -> Market:
    return market_of(load(Path(path)))


def current_market() -> Market:
    """The market as stored now. It is the same object until the store changes."""
    path = data_path(STORE)
    return _market(path, stamp(path))
