"""How time and memory grow, and how long each template takes to recalculate."""

import gc
import tracemalloc
from collections.abc import Callable
from datetime import date
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.speed import YEAR, register, serial, sheet, timed
from xlbond.functions import BOND_NKD
from xlbond.hosts.recalc.engine import recalculate

_ROUNDS = 7
_SALT = count(1)  # so that no input is in a cache
_DATES = [list(map(serial, YEAR))]


def _bonds(size: int) -> tuple[Any, ...]:
    return register(size, next(_SALT)), _DATES


def _dates(size: int) -> tuple[Any, ...]:
    return sheet(1000.0 + next(_SALT), 21, 182, ("rate", 0.13)), [
        [45000.0 + n % 3000] for n in range(size)
    ]


def _rates(size: int) -> tuple[Any, ...]:
    first, shift = serial(date(2020, 1, 1)), next(_SALT) / 100
    return "RU000A109VL8", first + 1800, [[first + n, 10 + n % 7 + shift] for n in range(size)]


def _nkd(arguments: tuple[Any, ...]) -> Any:
    return BOND_NKD(*arguments)


def _peak(arguments: tuple[Any, ...]) -> int:
    gc.collect()
    tracemalloc.start()
    _nkd(arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _round(make: Callable[[int], tuple[Any, ...]], size: int) -> tuple[float, float]:
    """Ten small calls, then one large: both take as long, so the machine's drift cancels."""
    return timed(_nkd, [make(size) for _ in range(10)]), timed(_nkd, [make(10 * size)])


def main() -> None:
    print("| Ten times the | Time | Memory | At the larger size |\n|---|---|---|---|")
    for name, make, size in (
        ("bonds (× 365 dates)", _bonds, 500),
        ("dates", _dates, 10_000),
        ("rate rows", _rates, 5000),
    ):
        rounds = [_round(make, size) for _ in range(_ROUNDS)]
        growth, seconds = median(b / a for a, b in rounds), median(b for _, b in rounds)
        memory, much = _peak(make(size)), _peak(make(10 * size))
        larger = f"{10 * size:,}: {seconds:.2f} s, {much / 2**20:.0f} MB"
        print(f"| {name} | {growth:.1f}× | {much / memory:.1f}× | {larger} |")
    print("\n| Template | `xlbond recalc` |\n|---|---|")
    for path in sorted((Path(__file__).parents[1] / "workbooks").glob("*.xlsx")):
        seconds = min(timed(recalculate, [path.read_bytes()]) for _ in range(3))
        print(f"| {path.stem} | {seconds:.2f} s |")
