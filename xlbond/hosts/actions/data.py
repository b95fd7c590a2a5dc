"""Actions that load data, or look after the installation."""

import re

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
_TO_FORCE = re.compile(r"--force\)")  # in backticks, it is another command's
# A cure that only a command's user can follow stands in brackets.
_ABOUT_A_FLAG = re.compile(r" *\([^()]*--\w[^()]*\)")


def _update(title: Message, *options: str) -> Steps[str]:
    """Runs `update`, and asks the user wherever it calls for a flag. Returns what it said."""
    is_done, said = yield from job.run(title, "update", *options)
    cause = Plain(_ABOUT_A_FLAG.sub("", said))
    if is_done:
        return cause
    if "--repair" in said:
        if (yield requests.confirm(_REPAIR)):
            is_done, said = yield from job.run(title, "update", "--repair")
        if is_done:  # what follows its first line is out of date after the update
            return "\n".join([(yield from _update(title, *options)), said.splitlines()[0]])
    elif _TO_FORCE.search(said) and "--force" not in options:
        if (yield requests.confirm(listed((cause, _FORCE), "\n\n"))):
            return (yield from _update(title, *options, "--force"))
        return requests.words(_NOT_SAVED)
    elif len(options) == 1 and "--force" not in options:  # a file, of no series yet
        question = listed((cause, _WHICH_SERIES), "\n\n")
        chosen = yield requests.choose(question, map(series_name, _SERIES))
        if chosen is None:
            return requests.words(_NOT_SAVED)
        return (yield from _update(title, *options, f"--index={_SERIES[chosen]}"))
    return cause


def update() -> Steps[None]:
    said = yield from _update(say("Update rates"))
    yield requests.RECALCULATE  # even after a failure, since other series may have come
    yield report(said)


def update_from_file() -> Steps[None]:
    title = say("Rates from a file")
    if path := (yield requests.pick_file(title)):
        said = yield from _update(title, f"--from={path}")
        yield requests.RECALCULATE
        yield report(said)


def load_bonds() -> Steps[None]:
    with scratch() as folder:
        copy = yield from copy_into(folder)
        _, said = yield from job.run(say("Load bonds"), "import", copy)
    yield requests.RECALCULATE
    yield report(said.replace(str(copy), copy.name))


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
    _, said = yield from job.run(say("Check the installation"), "doctor")
    yield report(said)
