"""A bank's portfolio: `xlbond new` and `recalc` beside `xlbond cashflows`, as processes."""

import os
import subprocess
import sys
import time
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

SIZE, ROUNDS = 2000, 3
_TIMES, _MEGABYTES, _GROWTH = 6, 250, 12
_HEADER = "name,holding,price,nominal,start,periods,period_days,rate,index,spread,lag,forecast"


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def register(size: int) -> str:
    """A quarter are monthly key-rate floaters. The rest pay each month, quarter or half-year."""
    pick, today, lines = Random(size), date.today(), [_HEADER]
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
    command = [sys.executable, "-m", "xlbond", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    megabytes = 0.0
    if sys.platform == "linux":  # which alone tells a child's peak in known units
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode, megabytes = os.waitstatus_to_exitcode(status), usage.ru_maxrss / 1024
    if process.wait():
        raise SystemExit(f"xlbond {arguments[0]} failed")
    return Cost(time.perf_counter() - started, megabytes)


def _round(folder: Path, size: int) -> dict[str, Cost]:
    holdings, book, rates = folder / "register.csv", folder / "book.xlsx", folder / "rates.csv"
    holdings.write_text(register(size))
    today = date.today()
    rates.write_text(f"date,key_rate\n{today},14%")
    return {
        "cashflows": _cost("cashflows", holdings, today, today + timedelta(365)),
        "new": _cost("new", holdings, book, "--force"),
        "recalc": _cost("recalc", book),
    }
