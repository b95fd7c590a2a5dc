"""The checks of `xlbond doctor` that hold on every system."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from xlbond import __version__
from xlbond.calc.errors import BondError
from xlbond.calc.indices.series import SHORT_NAMES
from xlbond.calc.units import Day, show_day
from xlbond.functions import BOND_NKD
from xlbond.hosts import failures
from xlbond.hosts.recalc import why_no_engine
from xlbond.locale import NOTHING, Numeral, Plain, Text, listed, say, say_count
from xlbond.market.locking import require_writable
from xlbond.market.store import STORE, Damaged, current_market
from xlbond.saving import team_folder

_LAG = 7  # days by which most floaters' rates may trail today and still give today's НКД
_SHOWN = 5  # lines of the log


class Finding(NamedTuple):
    subject: Text
    detail: Text
    cure: Text = NOTHING  # empty when all is well
    is_fault: bool = True  # False for a cure that is only advice
    is_optional: bool = False  # True for advice that most users may ignore


def verdict(findings: Sequence[Finding]) -> Text:
    """Returns one sentence: that all is well, or how much is not and what to do first."""
    troubles = [each for each in findings if each.cure and not each.is_optional]
    if not troubles:
        return say("All is well.")
    first = min(troubles, key=lambda each: not each.is_fault)
    return say_count(
        "{n} thing needs attention ({subject}): {cure}.",
        "{n} things need attention; for the first ({subject}), {cure}.",
        len(troubles),
        subject=first.subject,
        cure=first.cure,
    )


def _check_log() -> Iterator[Finding]:
    if lines := failures.logged():
        heading = say("the latest in {path}", path=failures.log_path())
        detail = listed([heading, *lines[-_SHOWN:]], "\n      ")
        cure = say(
            "if they recur after a reinstall, send that file to the developers; then delete it"
        )
        yield Finding(say("failures"), detail, cure, is_fault=False)


def _check_team_folder() -> Iterator[Finding]:
    if not team_folder():
        return
    folder = Path(team_folder())
    cure: Text = NOTHING
    if folder.is_dir():
        try:
            require_writable(STORE)
        except BondError as error:
            cure = error.why
    else:
        cure = say("it does not exist; if it is the team's, connect the share")
    yield Finding(Plain("XLBOND_HOME"), Plain(str(folder)), cure, is_fault=False)


def check_core(today: Day) -> Iterator[Finding]:
    yield Finding(
        Plain("Python"),
        say(
            "{python} at {path}, xlbond {version}",
            python=sys.version.split()[0],
            path=sys.executable,
            version=__version__,
        ),
    )
    if failure := why_no_engine():
        advice = say("Excel's functions do not need it")
        yield Finding(Plain("recalc"), failure.why, advice, is_fault=False, is_optional=True)
    yield from _check_log()
    try:
        market = current_market()
        sample = BOND_NKD("RU000A109VL8", "25.02.2026")
    except BondError as error:
        yield Finding(
            say("rates"),
            error.message,
            say("press Update rates") if isinstance(error, Damaged) else error.why,
        )
        return
    yield from _check_team_folder()
    detail = say(
        "НКД of RU000A109VL8 on 25.02.2026 is {sample}; 3.90 was published",
        sample=Numeral(f"{sample:.2f}"),
    )
    cure = say("reinstall xlbond, and check any past rates that you have changed")
    yield Finding(say("sample"), detail, NOTHING if sample == 3.90 else cure)
    cure = say("press Update rates or, with no network, Rates from a file")
    for series in (market.key_rate, market.ruonia):
        detail = say("not stored")
        if series.days:
            last_day = show_day(series.known_through)
            detail = say("known through {known_through}", known_through=last_day)
        is_stale = series.known_through < today - _LAG
        subject = SHORT_NAMES[series.index]
        yield Finding(subject, detail, cure if is_stale else NOTHING, is_fault=False)
