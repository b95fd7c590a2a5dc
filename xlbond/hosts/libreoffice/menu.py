"""The xlbond menu: it serves an action's requests. It runs in LibreOffice's own Python."""

import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import uno

from xlbond.hosts.actions import DONE, HOST_FAILED, STILL_WORKING, Dialogue
from xlbond.hosts.actions.requests import ActiveCell, words
from xlbond.hosts.libreoffice.binding import bind, enter, untracked_changes, whole_formula
from xlbond.hosts.libreoffice.dialog import Dialog
from xlbond.hosts.libreoffice.names import METHODS, programmatic

_OK, _YES = 1, 2  # results of a dialog
_BUTTON_OK, _BUTTONS_YES_NO = 1, 3
_OPEN, _SAVE = 0, 1  # kinds of file dialog
_NUMBER = 1  # a FormulaResult


def _options(**values: Any) -> tuple[Any, ...]:
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, value, 0)
        for name, value in values.items()
    )


def _formula(cell: Any) -> str:
    """Returns a cell's formula, with display names for Calc's programmatic ones."""
    names = {programmatic(name): name for name in METHODS}
    return re.sub(r"[\w.]+", lambda word: names.get(word[0].upper(), word[0]), cell.Formula)


def _value(cell: Any) -> float | str | None:
    if cell.getError():
        return None
    return float(cell.Value) if cell.FormulaResultType2 == _NUMBER else str(cell.String)


class Calc:
    """A method for each verb, taking the request's text and detail."""

    def __init__(self, context: Any) -> None:
        self.context = context
        self.desktop = self._make("frame.Desktop")
        self.document = self.desktop.CurrentComponent
        self.frame = self.desktop.CurrentFrame
        self.toolkit = self._make("awt.Toolkit")
        self._progress: Any = None
        self.held = ExitStack()  # closing it lets the other cells calculate again

    def _make(self, service: str, *arguments: Any) -> Any:
        return self.context.ServiceManager.createInstanceWithArgumentsAndContext(
            f"com.sun.star.{service}", arguments, self.context
        )

    def _box(self, kind: str, buttons: int, text: str) -> Any:
        shape = uno.Enum("com.sun.star.awt.MessageBoxType", kind)
        return self.toolkit.createMessageBox(
            self.frame.ContainerWindow, shape, buttons, "xlbond", text
        ).execute()

    def end_progress(self) -> None:
        if self._progress:
            self._progress.end()
            self._progress = None

    def wait(self, text: str, _: Any) -> None:
        if not self._progress:
            self._progress = self.frame.createStatusIndicator()
            self._progress.start(text, 1)
        self._progress.setText(text)
        self.toolkit.processEventsToIdle()

    def tell(self, text: str, _: Any = None) -> None:
        self._box("INFOBOX", _BUTTON_OK, text)

    def confirm(self, text: str, _: Any = None) -> bool:
        return bool(self._box("QUERYBOX", _BUTTONS_YES_NO, text) == _YES)

    def form(self, heading: str, fields: list[tuple[str, str]]) -> list[str] | None:
        dialog = Dialog(self._make, self.frame.ContainerWindow, heading)
        boxes = [dialog.field(*each) for each in fields]
        return [box.Text for box in boxes] if dialog.is_accepted() else None

    def choose(self, question: str, choices: list[str]) -> int | None:
        dialog = Dialog(self._make, self.frame.ContainerWindow, "xlbond")
        dialog.labelled("FixedText", question)
        buttons = [dialog.labelled("RadioButton", each, Tabstop=True) for each in choices]
        if not dialog.is_accepted():
            return None
        return next((index for index, button in enumerate(buttons) if button.State), None)

    def name(self, title: str, suggested: str) -> str:
        picker = self._make("ui.dialogs.FilePicker", _SAVE if suggested else _OPEN)
        picker.setTitle(title)
        if suggested:
            pattern = f"*{Path(suggested).suffix}"
            picker.appendFilter(pattern, pattern)
            picker.setDefaultName(suggested)
        return (
            str(uno.fileUrlToSystemPath(picker.SelectedFiles[0])) if picker.execute() == _OK else ""
        )

    pick = name  # with no name to suggest, it asks for a file that exists

    def path(self, *_: Any) -> str:
        return f"{Path(self.document.Title).stem}.xlsx"  # every copy is saved as that

    def copy(self, path: str, _: Any) -> None:
        self.document.storeToURL(Path(path).as_uri(), _options(FilterName="Calc MS Excel 2007 XML"))

    def open(self, path: str, _: Any) -> None:
        self.desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, ())

    def recalculate(self, *_: Any) -> None:
        for document in self.desktop.Components:
            if hasattr(document, "calculateAll"):
                document.calculateAll()

    def repair(self, *_: Any) -> str:
        return bind(self.document)

    def _active_cell(self) -> Any:
        """The cursor may stand anywhere in a selection, and only the view's data says where."""
        view = self.document.CurrentController
        _zoom, number, _tabs, *sheets = view.ViewData.split(";")
        column, row, *_ = re.split(r"[/+]", sheets[int(number)])
        return view.ActiveSheet.getCellByPosition(int(column), int(row))

    def _hold_other_cells(self) -> None:
        """Calc calculates a cell when its value is wanted, and a locked view wants none."""
        document = self.document
        self.held.enter_context(untracked_changes(document))
        document.addActionLock()
        self.held.callback(document.removeActionLock)
        self.held.callback(
            document.enableAutomaticCalculation, document.isAutomaticCalculationEnabled()
        )
        document.enableAutomaticCalculation(True)  # or not even this cell would be calculated

    def touch(self, *_: Any) -> ActiveCell:
        cell = self._active_cell()
        whole = whole_formula(cell)
        corner = whole.getCellByPosition(0, 0)
        formula = ""
        if tokens := corner.getTokens():
            formula = _formula(corner)
            self._hold_other_cells()
            enter(corner, tokens)
            corner.getValue()  # which makes it calculate
        own, area = cell.CellAddress, whole.RangeAddress
        return ActiveCell(
            own.Row - area.StartRow, own.Column - area.StartColumn, formula, _value(cell)
        )

    def show(self, _: str, rows: list[list[str]]) -> None:
        document = self.desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
        area = document.Sheets[0].getCellRangeByPosition(0, 0, len(rows[0]) - 1, len(rows) - 1)
        area.setDataArray(tuple(map(tuple, rows)))  # text stays text, whatever it starts with
        area.Columns.OptimalWidth = True
        document.setModified(False)


class Menu:
    """Calc calls `trigger` with the name of the action that was chosen."""

    running: Dialogue | None = None

    def __init__(self, context: Any) -> None:
        self.context = context

    def trigger(self, name: str) -> None:
        calc = Calc(self.context)
        if running := Menu.running:
            if calc.confirm(words(STILL_WORKING)):
                running.stop()
            return
        dialogue = Menu.running = Dialogue()
        try:
            request = dialogue.start(name)
            while request != DONE:
                if request.verb != "wait":
                    calc.end_progress()
                with calc.held:
                    answer = getattr(calc, request.verb)(request.text, request.detail)
                    request = dialogue.resume(answer)
        except Exception as error:  # Calc's own, which would otherwise vanish
            calc.tell(f"{words(HOST_FAILED)}\n\n{error}")
        finally:
            Menu.running = None
            dialogue.stop()
            calc.end_progress()
