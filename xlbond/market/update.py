"""Changes the rate store: wholly, or not at all."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import BondError, invalid, reason
from xlbond.calc.indices.series import INDEX_NAMES, KEY_RATE, RUONIA, Series
from xlbond.calc.units import Day
from xlbond.locale import Place, say
from xlbond.market import merge
from xlbond.market.home import data_path
from xlbond.market.store import BACKUP, STORE, Store, current_market, encode, load
from xlbond.reading import delimited, files
from xlbond.reading.cbr import read_markup
from xlbond.reading.cells import EPOCH_1900
from xlbond.reading.days_off import read_days
from xlbond.reading.rates import read_rates
from xlbond.saving import save

_FIRST_RUONIA = date(2010, 1, 11).toordinal()
_OVERLAP = 30  # days asked for again, so that a revised rate is noticed
LOCK_WAIT = 30.0  # seconds


@contextmanager
def _locked_store() -> Iterator[Path]:
    path = Path(data_path(STORE))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock"), timeout=LOCK_WAIT):
            yield path
    except Timeout:
        raise invalid(say("another `xlbond update` is running; wait for it"), path) from None
    except OSError as error:
        cause = say(
            "the folder cannot be used ({error}); check it, or set XLBOND_HOME", error=reason(error)
        )
        raise invalid(cause, path.parent) from None


def _change(change: Callable[[Store], Store]) -> None:
    with _locked_store() as path:
        old = load(path)
        new = change(old)
        if new != old:
            if path.exists():
                save(path.with_name(BACKUP), encode(old), overwrite=True)
            save(path, encode(new), overwrite=True)


def _deliver(
    deliveries: Sequence[merge.Delivery], source: Place, today: Day, *, force: bool
) -> None:
    def change(store: Store) -> Store:
        for delivery in deliveries:
            try:
                store = merge.with_rates(store, delivery, today, force=force)
            except BondError as error:
                raise error.at(source) from None
        return store

    _change(change)


def _first_needed(series: Series) -> Day:
    if series.index == RUONIA and (not series.days or series.days[0] > _FIRST_RUONIA):
        return _FIRST_RUONIA
    return min([series.confirmed, *(first for first, _ in series.gaps)]) - _OVERLAP


def from_bank(index: str | None, today: Day, *, force: bool) -> None:
    from xlbond.market import cbr

    market = current_market()
    deliveries = [
        merge.Delivery(name, cbr.fetch(name, _first_needed(market.series(name)), today), True)
        for name in ([index] if index else [KEY_RATE, RUONIA])
    ]
    _deliver(deliveries, say("the Bank of Russia's reply"), today, force=force)


def _read(data: bytes, index: str | None) -> Calendar | list[merge.Delivery]:
    text = "" if files.is_workbook(data) else delimited.decode(data)
    if is_markup := text.lstrip().startswith("<"):
        columns = read_markup(text).columns
    else:
        rows = files.parse(data)
        if days := read_days(rows):
            return days
        table = read_rates(rows, EPOCH_1900)
        columns = table.columns if table else ()
    if not columns:
        raise invalid(say("the table has no rates; check that it was saved whole"))
    if index and not any(name in (index, None) for name, _ in columns):
        raise invalid(
            say("the table is not of {index}; leave out --index", index=INDEX_NAMES[index])
        )
    deliveries = []
    for named, fixings in columns:
        name = named or index
        if name is None:
            raise invalid(
                say("it does not say which rate it is; add --index key_rate or --index ruonia")
            )
        if index in (name, None):
            deliveries.append(merge.Delivery(name, fixings, is_markup))
    return deliveries


def from_file(path: Path, index: str | None, today: Day, *, force: bool) -> None:
    data = files.read_bytes(path)
    try:
        found = _read(data, index)
    except BondError as error:
        raise error.at(path) from None
    if isinstance(found, Calendar):
        _change(lambda store: merge.with_days(store, found))
    else:
        _deliver(found, path, today, force=force)


def repair() -> Path | None:
    """Puts the previous store in place of a damaged one, and says where that one is kept."""
    with _locked_store() as path:
        try:
            load(path)
        except BondError as error:
            if "--repair" not in error.cause:
                raise
        else:
            return None
        previous = Store()
        with suppress(BondError):
            previous = load(path.with_name(BACKUP))
        names = (path.with_name(f"rates.damaged-{number}.json") for number in count(1))
        kept = next(name for name in names if not name.exists())
        save(kept, path.read_bytes(), overwrite=False)
        save(path, encode(previous), overwrite=True)
        return kept
