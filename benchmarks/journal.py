"""How the time of a month-end grows with its journal."""

import time
from collections.abc import Callable
from datetime import date
from random import Random
from statistics import median
from typing import Any

from benchmarks.speed import serial
from xlbond.functions import BOND_BOOK, BOND_MOVEMENTS

SIZE, BONDS, ROUNDS = 5000, 40, 3
_FIRST, _SPAN = serial(date(2025, 3, 1)), ("31.01.2026", "28.02.2026")


def journal(size: int, seed: int) -> list[list[Any]]:
    """A year of trades in 40 bonds, of which a quarter are floaters. A third of them are sales."""
    pick, rows, held = Random(seed), list[list[Any]](), [0] * BONDS
    for number in range(size):
        bond = pick.randrange(BONDS)
        coupon = f"rate={12 + bond / 4}%" if bond % 4 else "index=key_rate; spread=2%; lag=7"
        life = f"start=15.01.2025; periods={12 + bond}; period_days=91"
        terms = f"nominal={1000 + seed}; {life}; {coupon}"
        count = pick.randint(1, 900)
        count = -min(count, held[bond]) if held[bond] and pick.random() < 1 / 3 else count
        held[bond] += count
        price, day = pick.randrange(9500, 10300) / 100, _FIRST + number * 365 // size
        rows.append([terms, float(day), float(count), price, pick.randrange(5000) / 100])
    return [["bond", "date", "quantity", "price", "fees"], *rows]


def _seconds(function: Callable[..., Any], size: int, seed: int) -> float:
    rows, started = journal(size, seed), time.process_time()
    total = function(rows, *_SPAN)[1]
    assert total[-1] == "known", total
    return time.process_time() - started


def main() -> None:
    print(f"| Function | {SIZE:,} trades | {10 * SIZE:,} | Ratio |\n|---|---|---|---|")
    for index, function in enumerate((BOND_MOVEMENTS, BOND_BOOK)):
        seeds = range(index * 2 * ROUNDS, (index + 1) * 2 * ROUNDS, 2)  # so that nothing is cached
        rounds = [
            (_seconds(function, SIZE, n), _seconds(function, 10 * SIZE, n + 1)) for n in seeds
        ]
        small, large = map(median, zip(*rounds, strict=True))
        ratio = median(b / a for a, b in rounds)
        print(f"| `{function.name}` | {small:.1f} s | {large:.1f} s | {ratio:.1f}× |")


if __name__ == "__main__":
    main()
