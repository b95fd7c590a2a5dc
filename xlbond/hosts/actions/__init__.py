"""The actions of Excel's ribbon and LibreOffice's menu, each declared once."""

from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from typing import Any, NamedTuple

from xlbond.calc.errors import BondError
from xlbond.hosts.actions import books, cell, certificate, checking, data, report, requests
from xlbond.hosts.actions.requests import Request, Steps
from xlbond.hosts.failures import failure
from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import Message, say

DONE = Request("done")


class Action(NamedTuple):
    label: Message
    steps: Callable[[], Steps[None]]
    icon: str = ""  # one of Office's own


class Submenu(NamedTuple):
    label: Message
    actions: dict[str, Action]
    icon: str


_NEW = {"new": Action(say("For an ISIN…"), books.for_isin)} | {
    f"new-{name}": Action(kind.title, partial(books.of_kind, name)) for name, kind in KINDS.items()
}
_FROM_REPORT = {
    "trades": Action(say("Trades"), partial(report.take, "trades")),
    "payments": Action(say("Payments"), partial(report.take, "payments")),
}
GROUPS: dict[Message, dict[str, Action | Submenu]] = {
    say("Figures"): {
        "figure": Action(say("Check a figure"), checking.check_figure, "AcceptInvitation"),
        "explain": Action(say("Explain this cell"), cell.explain, "FunctionWizard"),
        "prove": Action(say("Prove this cell"), cell.prove, "CalculateNow"),
    },
    say("Workbooks"): {
        "kinds": Submenu(say("New workbook"), _NEW, "FileNew"),
        "portfolio": Action(say("Portfolio from this list"), books.portfolio, "TableInsert"),
        "report": Submenu(say("Take from this report"), _FROM_REPORT, "ImportExcel"),
        "values": Action(say("Save a copy with values"), books.with_values, "FileSaveAs"),
    },
    say("Data"): {
        "update": Action(say("Update rates"), data.update, "Refresh"),
        "from_file": Action(say("Rates from a file"), data.update_from_file, "FileOpen"),
        "load": Action(say("Load bonds"), data.load_bonds, "GetExternalDataFromWeb"),
    },
    say("Add-in"): {
        "repair": Action(say("Repair formulas"), data.repair, "ErrorChecking"),
        "trust": Action(say("Trust a certificate"), certificate.trust, "FileDocumentEncrypt"),
        "check": Action(say("Check the installation"), data.check, "Help"),
    },
}
ACTIONS: dict[str, Action] = {}
for _group in GROUPS.values():
    for _name, _entry in _group.items():
        ACTIONS |= _entry.actions if isinstance(_entry, Submenu) else {_name: _entry}


def _guarded(name: str) -> Steps[None]:
    try:
        yield from ACTIONS[name].steps()
    except BondError as error:
        yield requests.report(requests.words(error.message))
    except Exception as error:  # it must not take the spreadsheet down
        yield requests.tell(failure(name, error).message)


def _unchanged(request: Request) -> Steps[Any]:
    return (yield request)


class Dialogue:
    """One action at a time. A button pressed while it waits offers to stop it.

    `adapted` turns a request into those that the host can serve, and returns the answer.
    """

    def __init__(self, adapted: Callable[[Request], Steps[Any]] = _unchanged) -> None:
        self._adapted = adapted
        self._steps: Steps[None] | None = None

    def _relayed(self, name: str) -> Steps[None]:
        with closing(_guarded(name)) as steps, suppress(StopIteration):
            answer = None
            while True:
                answer = yield from self._adapted(steps.send(answer))

    def start(self, name: str) -> Request:
        self.stop()
        self._steps = self._relayed(name)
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
