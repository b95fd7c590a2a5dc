"""The checks of `xlbond doctor` that hold on every system."""

import sys
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from xlbond import __version__
from xlbond.calc.errors import BondError
from xlbond.calc.units import show_day
from xlbond.functions import BOND_NKD
from xlbond.hosts import failures
from xlbond.hosts.recalc import why_no_engine
from xlbond.market.store import current_market

_LAG = 7  # days by which most floaters' rates may trail today and still give today's НКД
_SHOWN = 5  # lines of the log


class Finding(NamedTuple):
    subject: str
    detail: str
    cure: str = ""  # empty when all is well
    is_fault: bool = True  # False for a cure that is only advice


def _check_engine() -> Iterator[Finding]:
    if error := why_no_engine():
        yield Finding("recalc", error.cause, "Excel's functions do not need it", is_fault=False)


def _check_log() -> Iterator[Finding]:
    if lines := failures.logged():
        detail = "\n      ".join([f"the latest in {failures.log_path()}", *lines[-_SHOWN:]])
        cure = "if they recur after a reinstall, send that file to the developers; then delete it"
        yield Finding("failures", detail, cure, is_fault=False)


def check_core(today: date) -> Iterator[Finding]:
    yield Finding("Python", f"{sys.version.split()[0]} at {sys.executable}, xlbond {__version__}")
    yield from _check_engine()
    yield from _check_log()
    try:
        market = current_market()
        sample = BOND_NKD("RU000A109VL8", "25.02.2026")
    except BondError as error:
        yield Finding("rates", str(error), "follow that message, then run `xlbond doctor` again")
        return
    cure = "" if sample == 3.90 else "reinstall xlbond, and check any rates loaded with --force"
    yield Finding(
        "sample", f"НКД of RU000A109VL8 on 25.02.2026 is {sample:.2f}; 3.90 was published", cure
    )
    for subject, series in (("key rate", market.key_rate), ("RUONIA", market.ruonia)):
        detail = f"known through {show_day(series.known_through)}" if series.days else "not stored"
        is_stale = series.known_through < today.toordinal() - _LAG
        cure = "run `xlbond update`, or `xlbond update --from FILE` offline" if is_stale else ""
        yield Finding(subject, detail, cure, is_fault=False)
