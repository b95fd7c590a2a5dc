"""Decides whether new rates may join the stored ones."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from xlbond.calc.dates.calendar import Calendar
from xlbond.calc.errors import invalid
from xlbond.calc.indices.market import Dated
from xlbond.calc.indices.series import (
    INDEX_NAMES,
    KEY_RATE,
    LONGEST_SILENCE,
    RATE_INDICES,
    RUONIA,
    Series,
    has_ruonia,
    series_name,
)
from xlbond.calc.units import PERCENT, Day, show_day, show_rate
from xlbond.locale import Message, say
from xlbond.market.store import Store, market_of
from xlbond.market.stored import STORED

_HIGHEST = 100 * PERCENT
_LARGEST_STEP = 12 * PERCENT  # the key rate's record is 10.5 points, on 28.02.2022
_WIDEST_GAP = 6 * PERCENT  # between RUONIA and the key rate, on most days of a table


class Delivery(NamedTuple):
    name: str  # of the index
    fixings: Dated
    is_daily: bool  # the Bank of Russia's own table, which skips no working day


def with_days(store: Store, days: Calendar) -> Store:
    """Returns the store with more days off and working days. The later word on a day wins."""
    old = store.calendar
    days_off = old.days_off - days.working_days | days.days_off
    working = old.working_days - days.days_off | days.working_days
    return store._replace(calendar=Calendar(days_off, working))


def with_rates(store: Store, delivery: Delivery, today: Day, *, force: bool) -> Store:
    """Returns the store with a delivery added. `force` accepts what is doubtful but possible."""
    last = max(day for day, _ in delivery.fixings)
    # A decision is announced a working day before it takes effect, and Moscow may be a day ahead.
    if last > store.calendar.shift(today + 1, 1):
        raise invalid(say("{day} is in the future; delete such rows", day=show_day(last)))
    join = _joined_rates if delivery.name in RATE_INDICES else _joined_rows
    return store.with_rows(delivery.name, join(store, delivery, force=force))


def _refuse_first(doubts: Iterable[Message]) -> None:
    for doubt in doubts:
        raise invalid(say("{doubt}; check the table (if it is right, add --force)", doubt=doubt))


def _joined_rows(store: Store, delivery: Delivery, *, force: bool) -> Dated:
    """Returns the rows of a series whose missing days stay unknown."""
    old, new = dict(store.series.get(delivery.name, ())), dict(delivery.fixings)
    if not force:
        _refuse_first(_doubts_of_rows(delivery.name, old, new))
        # A curve's yields say no more than what is stored.
        new |= {day: old[day] for day in old.keys() & new.keys() if isinstance(new[day], Mapping)}
    return sorted((old | new).items())


def _doubts_of_rows(index: str, old: dict[Day, Any], new: dict[Day, Any]) -> Iterator[Message]:
    stored, name = STORED[index], series_name(index)
    for day in sorted(old.keys() & new.keys()):
        if abs(stored.size(old[day]) - stored.size(new[day])) > stored.tolerance:
            yield say("it changes {name} on {day}", name=name, day=show_day(day))
    most = stored.largest_step
    for (before, was), (day, value) in pairwise(sorted((old | new).items())):
        is_new = not (before in old and day in old) and day - before <= 31
        if is_new and most and abs(stored.size(value) / stored.size(was) - 1) > most:
            yield say("{name} jumps on {day}", name=name, day=show_day(day))


def _joined_rates(store: Store, delivery: Delivery, *, force: bool) -> Dated:
    """Returns every fixing of RUONIA, or the key rate's changes and its last known day."""
    market = market_of(store)
    known = market.series(delivery.name)
    new = Series(known.index, (), known.calendar).overlaid(delivery.fixings)
    _refuse_impossible(known, new)
    if known.days:
        _refuse_gaps(known, new, force=force)
    if delivery.is_daily and known.index == KEY_RATE:
        _refuse_undated_changes(known, new)
    if not force:
        _refuse_first(_changes(known, new))
        _refuse_first(_unlikely_steps(known, new))
        _refuse_first(_far_from(market.key_rate, new) if known.index == RUONIA else ())
    if known.index == RUONIA:
        return sorted(dict(known.fixings() + new.fixings()).items())
    rows = known.overlaid(new.fixings()).fixings()
    changes = [row for before, row in pairwise(rows[:-1]) if row[1] != before[1]]
    return rows[0], *changes, rows[-1]


def _refuse_impossible(known: Series, new: Series) -> None:
    if known.index == KEY_RATE and new.days[0] < known.days[0]:
        first = show_day(new.days[0])
        raise invalid(say("there was no key rate on {days}; check the file's index", days=first))
    for day, rate in new.fixings():
        if not 0 < rate < _HIGHEST:
            cause = say(
                "{rate} on {day} is not plausible; correct it",
                rate=show_rate(rate),
                day=show_day(day),
            )
            raise invalid(cause)


def _missing(series: Series, after: Day, before: Day) -> list[Day]:
    """Returns the days between two rows on which a rate was published."""
    days = series.calendar.between(after + 1, before - 1)
    return [day for day in days if series.index == KEY_RATE or has_ruonia(day, series.calendar)]


def _refuse_gaps(known: Series, new: Series, *, force: bool) -> None:
    after = _missing(known, known.confirmed, new.days[0])
    before = _missing(known, new.days[-1], known.days[0])
    gap = after or before
    # A long hole in RUONIA stays #N/A. Any other would be filled with an old rate.
    is_visible = known.index == RUONIA and len(gap) > LONGEST_SILENCE
    if gap and not (is_visible and (before or force)):
        cause = say(
            "it would leave {name} unknown from {first} to {last}; use a table that covers "
            "those days too",
            name=INDEX_NAMES[known.index],
            first=show_day(gap[0]),
            last=show_day(gap[-1]),
        )
        raise invalid(cause)


def _refuse_undated_changes(known: Series, new: Series) -> None:
    """Refuses a daily table of the key rate that skips days across a change."""
    for (first, old), (day, rate) in pairwise(new.fixings()):
        if rate != old and day > known.confirmed and _missing(known, first, day):
            cause = say(
                "{name} changes between {first} and {day}, and the days between are "
                "missing; download it again",
                name=INDEX_NAMES[known.index],
                first=show_day(first),
                day=show_day(day),
            )
            raise invalid(cause)


def _changes(known: Series, new: Series) -> Iterator[Message]:
    days = set(new.days)
    if known.index == KEY_RATE:  # a table of changes also says that there were no others
        days.update(day for day in known.days if new.days[0] < day < new.days[-1])
    for day in sorted(days):
        is_known = day <= known.confirmed and not known.why_unknown(day, day)
        if is_known and known.on(day) != new.on(day):
            yield say(
                "it changes {index} on {day} from {old} to {rate}",
                index=INDEX_NAMES[known.index],
                day=show_day(day),
                old=show_rate(known.on(day)),
                rate=show_rate(new.on(day)),
            )


def _unlikely_steps(known: Series, new: Series) -> Iterator[Message]:
    rows = known.fixings()[-1:] + [row for row in new.fixings() if row[0] > known.confirmed]
    for (before, old), (day, rate) in pairwise(rows):
        if abs(rate - old) > _LARGEST_STEP and (known.index == KEY_RATE or day - before < 30):
            yield say(
                "a step from {old} to {rate} on {day} is not plausible",
                old=show_rate(old),
                rate=show_rate(rate),
                day=show_day(day),
            )
    if known.index == KEY_RATE:
        yield from _daily_changes(rows)


def _daily_changes(rows: Dated) -> Iterator[Message]:
    changes = [day for (_, old), (day, rate) in pairwise(rows) if rate != old]
    for first, third in zip(changes, changes[2:], strict=False):
        if third - first < 7:
            yield say(
                "the rate changes three times in the week of {first}, as RUONIA does and the key "
                "rate does not",
                first=show_day(first),
            )


def _far_from(key_rate: Series, ruonia: Series) -> Iterator[Message]:
    """Doubts RUONIA that is far from the key rate, as its index is if rounded and unheaded."""
    known = [row for row in ruonia.fixings() if row[0] >= key_rate.days[0]]
    far = [
        (day, rate)
        for day, rate in known
        if day < key_rate.confirmed + 60
        and abs(rate - key_rate.on(min(day, key_rate.confirmed))) > _WIDEST_GAP
    ]
    if 2 * len(far) > len(known):
        day, rate = far[0]
        yield say(
            "{rate} on {day} is far from the key rate, as the level of the RUONIA index would be",
            rate=show_rate(rate),
            day=show_day(day),
        )
