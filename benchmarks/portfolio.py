"""A bank's portfolio: `xlbond new` and `recalc` beside `xlbond cashflows`, as processes."""

import re
import subprocess
import sys
import time
from datetime import date, timedelta
from math import nan
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from xlbond import clock
from xlbond.calc.units import show_rate
from xlbond.market.store import shipped_key_rate

SIZE, ROUNDS = 2000, 5
_HEADER = "name,holding,price,nominal,start,periods,period_days,rate,index,spread,lag,forecast"

# Only Linux tells the peak. Its `ru_maxrss` would count the parent's memory too.
_WITH_PEAK = """
import sys
from xlbond.cli import main
try:
    main()
finally:
    if sys.platform == "linux":
        print(open("/proc/self/status").read(), file=sys.stderr)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def register(size: int) -> str:
    """A quarter are monthly key-rate floaters. The rest pay each month, quarter or half-year."""
    pick, today, lines = Random(size), date.fromordinal(clock.today()), [_HEADER]
    for number in range(size):
        days = (30, 30, 91, 182)[number % 4]
        start = today - timedelta(pick.randrange(60, 700))
        periods = pick.randrange(760, 2200) // days + 1
        share = pick.randrange(100, 400) / 100
        coupon = f"{12 + share:.2f}%,,,," if number % 4 else f",key_rate,{share}%,7,last"
        position = f"{pick.randrange(1, 9000)},{pick.randrange(9000, 10500) / 100}"
        lines.append(f"Bond {number},{position},1000,{start},{periods},{days},{coupon}")
    return "\n".join(lines)


def _cost(*arguments: object) -> Cost:
    started = time.perf_counter()
    command = [sys.executable, "-c", _WITH_PEAK, *map(str, arguments)]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if done.returncode:
        raise SystemExit(f"xlbond {arguments[0]} failed: {done.stderr}")
    peak = re.search(r"VmHWM:\s*(\d+) kB", done.stderr)
    return Cost(time.perf_counter() - started, int(peak[1]) / 1024 if peak else nan)


def _round(folder: Path, size: int) -> dict[str, Cost]:
    holdings, book, today = (
        folder / "register.csv",
        folder / "book.xlsx",
        date.fromordinal(clock.today()),
    )
    holdings.write_text(register(size))
    return {
        "cashflows": _cost("cashflows", holdings, today, today + timedelta(365)),
        "new": _cost("new", holdings, book, "--force"),
        "recalc": _cost("recalc", book),
    }


def _store_key_rate(folder: Path) -> None:
    """The last shipped rate, held through today."""
    day, rate = shipped_key_rate()[-1]
    rows = (
        f"{when},{show_rate(rate)}"
        for when in (date.fromordinal(day), date.fromordinal(clock.today()))
    )
    (folder / "rates.csv").write_text("\n".join(["date,key_rate", *rows]))
    _cost("update", "--from", folder / "rates.csv")


def main() -> None:
    with TemporaryDirectory() as name:
        _store_key_rate(folder := Path(name))
        rounds = [_round(folder, SIZE) for _ in range(ROUNDS)]
        large = _round(folder, 10 * SIZE)
    seconds = {name: median(each[name].seconds for each in rounds) for name in large}
    print("| Command | Bonds | Time | Memory | Ratio |\n|---|---|---|---|---|")
    for name in large:
        megabytes, beside = max(each[name].megabytes for each in rounds), ""
        if name != "cashflows":
            ratio = median(each[name].seconds / each["cashflows"].seconds for each in rounds)
            beside = f"{ratio:.1f}× `cashflows`"
        print(f"| `{name}` | {SIZE:,} | {seconds[name]:.1f} s | {megabytes:.0f} MB | {beside} |")
    for name, cost in large.items():
        ratio = cost.seconds / seconds[name]
        print(
            f"| `{name}` | {10 * SIZE:,} | {cost.seconds:.1f} s | {cost.megabytes:.0f} MB "
            f"| {ratio:.1f}× that of {SIZE:,} |"
        )
