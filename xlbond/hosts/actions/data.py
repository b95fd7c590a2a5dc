"""Actions that load data, or look after the installation."""

import re
import sys

from xlbond.calc.indices.series import CPI, GCURVE, RATE_INDICES, series_name
from xlbond.hosts.actions import job, requests
from xlbond.hosts.actions.books import copy_into
from xlbond.hosts.actions.requests import Steps, report
from xlbond.locale import Message, Plain, listed, say
from xlbond.market.stored import USUAL_CURRENCIES
from xlbond.saving import scratch

_SERIES = (*RATE_INDICES, CPI, GCURVE, *USUAL_CURRENCIES)
_WHICH_SERIES = say("If the file does not say what it holds, choose that here.")
_REPAIR = say("The rate store is damaged. Set it aside, and go on from the previous one?")
_FORCE = say("If these rates are right, they can be saved all the same. Save them?")
_NOT_SAVED = say("Those rates were not saved.")
_EACH = say("Several term sheets could be replaced with the exchange's. Decide on each now?")
_REPLACE = say("Replace this sheet with the exchange's terms? The present one is kept as a copy.")
# The lines of a command's answer that call for a flag. In backticks, it is the command `import`'s.
_TO_FORCE = re.compile(r".*--force\).*")
_TO_REPLACE = re.compile(r"(.*`xlbond import (\w+) --force`.*)")


def _asking(said: str, question: Message) -> Message:
    return listed((Plain(requests.without_commands(said)), question), "\n\n")


def _update(title: Message, *options: str) -> Steps[str]:
    """Runs `update`, and asks the user wherever it calls for a flag. Returns what it said."""
    is_done, said = yield from job.run(title, "update", *options)
    if doubts := "\n".join(_TO_FORCE.findall(said)):
        if not (yield requests.confirm(_asking(doubts, _FORCE))):
            return _TO_FORCE.sub(requests.words(_NOT_SAVED), said)
        if said != doubts:  # a second run would not say what has already changed
            yield report(_TO_FORCE.sub("", said).strip())
        _, said = yield from job.run(title, "update", *options, "--force")
    elif "--repair)" in said:
        if (yield requests.confirm(_REPAIR)):
            is_done, said = yield from job.run(title, "update", "--repair")
        if is_done:  # what follows its first line is out of date after the update
            return "\n".join([(yield from _update(title, *options)), said.splitlines()[0]])
    elif len(options) == 1 and not is_done:  # a file, of no series yet
        chosen = yield requests.choose(_asking(said, _WHICH_SERIES), map(series_name, _SERIES))
        if chosen is None:
            return requests.words(_NOT_SAVED)
        return (yield from _update(title, *options, f"--index={_SERIES[chosen]}"))
    return said


def _finish(title: Message, said: str) -> Steps[None]:
    """Shows a command's answer, and then offers to replace each term sheet that it left alone."""
    yield requests.RECALCULATE  # even after a failure, since other data may have come
    yield report(said)
    left = _TO_REPLACE.findall(said)
    if len(left) > 1 and not (yield requests.confirm(_EACH)):
        return
    for line, isin in left:
        if (yield requests.confirm(_asking(line, _REPLACE))):
            _, said = yield from job.run(title, "import", isin, "--force")
            yield from _finish(title, said)


def update() -> Steps[None]:
    title = say("Update rates")
    yield from _finish(title, (yield from _update(title)))


def update_from_file() -> Steps[None]:
    title = say("Rates from a file")
    if path := (yield requests.pick_file(title)):
        yield from _finish(title, (yield from _update(title, f"--from={path}")))


def load_bonds() -> Steps[None]:
    title = say("Load bonds")
    with scratch() as folder:
        copy = yield from copy_into(folder)
        _, said = yield from job.run(title, "import", copy)
    yield from _finish(title, said.replace(str(copy), copy.name))


def repair() -> Steps[None]:
    problem = yield requests.REPAIR
    yield requests.RECALCULATE
    message = say("The BOND_ formulas are joined to the add-in, and recalculated.")
    if problem:
        message = say(
            "Not all formulas were repaired ({problem}). Unprotect the sheet, and try again.",
            problem=problem,
        )
    yield requests.tell(message)


def check() -> Steps[None]:
    host = ["libreoffice"] if "uno" in sys.modules else []  # or, on Windows, Excel is checked
    _, said = yield from job.run(say("Check the installation"), "doctor", *host)
    yield report(said)
