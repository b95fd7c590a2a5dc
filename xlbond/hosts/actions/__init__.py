"""The actions of Excel's ribbon and LibreOffice's menu, each declared once."""

from collections.abc import Callable
from typing import Any, NamedTuple

from xlbond.calc.errors import BondError
from xlbond.hosts.actions import books, cell, data, requests
from xlbond.hosts.actions.requests import Request, Steps
from xlbond.hosts.failures import failure
from xlbond.locale import Message, say

DONE = Request("done")


class Action(NamedTuple):
    label: Message
    steps: Callable[[], Steps[None]]
    icon: str  # one of Office's own


GROUPS = {
    say("Data"): {
        "update": Action(say("Update rates"), data.update, "Refresh"),
        "from_file": Action(say("Rates from a file"), data.update_from_file, "FileOpen"),
        "load": Action(say("Load bonds"), data.load_bonds, "GetExternalDataFromWeb"),
    },
    say("Workbooks"): {
        "new": Action(say("New workbook"), books.new, "FileNew"),
        "portfolio": Action(say("Portfolio from this list"), books.portfolio, "TableInsert"),
        "values": Action(say("Save a copy with values"), books.with_values, "FileSaveAs"),
    },
    say("Cell"): {
        "explain": Action(say("Explain this cell"), cell.explain, "FunctionWizard"),
        "prove": Action(say("Prove this cell"), cell.prove, "CalculateNow"),
    },
    say("Add-in"): {
        "repair": Action(say("Repair formulas"), data.repair, "ErrorChecking"),
        "check": Action(say("Check the installation"), data.check, "Help"),
    },
}
ACTIONS = {name: action for group in GROUPS.values() for name, action in group.items()}


def _guarded(name: str) -> Steps[None]:
    try:
        yield from ACTIONS[name].steps()
    except BondError as error:
        yield data.report(requests.words(error.message))
    except Exception as error:  # it must not take the spreadsheet down
        yield requests.tell(failure(name, error).message)


class Dialogue:
    """One action at a time. A button pressed while it waits offers to stop it."""

    def __init__(self) -> None:
        self._steps: Steps[None] | None = None

    def start(self, name: str) -> Request:
        self.stop()
        self._steps = _guarded(name)
        return self.resume(None)

    def resume(self, answer: Any) -> Request:
        try:
            return self._steps.send(answer) if self._steps else DONE
        except StopIteration:
            return DONE

    def stop(self) -> None:
        steps, self._steps = self._steps, None
        if steps:
            steps.close()


STILL_WORKING = say("xlbond is still working. Stop it? What is already loaded stays.")
HOST_FAILED = say(
    "The spreadsheet could not do this. Open a workbook, enable editing, and try again."
)
