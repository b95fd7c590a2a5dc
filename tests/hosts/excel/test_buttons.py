"""The ribbon's VBA in pyOpenVBA's interpreter, joined to the actions in this process."""

import pytest
from pyopenvba.interpreter._objects import VBAObject, member, method
from pyopenvba.interpreter._values import error

from tests.support import FIXED, serial, vba
from xlbond.hosts.actions.requests import Request
from xlbond.hosts.excel import ribbon, values

AUTOMATIC, MANUAL, BUT_TABLES = -4105, -4135, 2
BUSY = 50290  # what Excel raises while a cell is edited


class Desk:
    """A cell with 30.82 (1000 × 12.5% × 90 / 365), and a volatile twin that has the same."""

    def __init__(self, xlam, monkeypatch):
        monkeypatch.setitem(vba._REWRITTEN, r"Set server = XLPy\(\)", "Set server = Windows_")
        self.excel = excel = vba.Excel(xlam, monkeypatch)
        self.application = application = excel.app.application
        self.chosen, self.filters, self.opened, self.fails = False, [], [], False
        self.typing = 0  # for how many more turns of the message loop
        desk = self

        class Link(VBAObject):
            @method
            def CallUDF(self, module, name, given):
                request = ribbon.step(*vba.from_vba(given))
                desk.verb = request[0]
                return vba.to_vba(request)

        class Application(VBAObject):
            @member
            def Caller(self):
                return ""

            @method
            def GetSaveAsFilename(self, InitialFileName="", FileFilter="", Title=""):
                desk.filters.append(FileFilter)
                return desk.chosen

        class Books(VBAObject):
            @method
            def Open(self, path):
                desk.refuse_while_typing()
                desk.opened.append(path)

        class Cell(VBAObject):
            @method
            def Calculate(self):
                if desk.fails:
                    raise error(1004)
                desk.call(FIXED)
                if application.calculation != MANUAL:
                    desk.call(FIXED.replace("12,5%", "25%").replace("1000", "500"))

        targets = excel.windows, application, *map(application.vba_get, ("Workbooks", "ActiveCell"))
        for target, extra in zip(targets, (Link, Application, Books, Cell), strict=True):
            for name, spec in extra._vba_members.items():
                monkeypatch.setitem(type(target)._vba_members, name, spec)
        write = type(application).vba_set

        def written(target, name, *rest, **named):
            desk.refuse_while_typing()
            return write(target, name, *rest, **named)

        monkeypatch.setattr(type(application), "vba_set", written)
        excel.shown = 30.82
        assert (
            excel.macro('ActiveCell.Formula = "=BOND_NKD(B1,C1)": result = ActiveCell.Value2')
            == 30.82
        )

    def call(self, bond):
        values.call("BOND_NKD", [bond, serial("15.04.2025")], False)

    def refuse_while_typing(self):
        if self.typing:
            raise error(BUSY, "busy")

    def press(self, action):
        """Gives what the dialogs said."""

        class Control(VBAObject):
            @member
            def Tag(self):
                return action

        interpreter = self.excel.app.interpreter
        interpreter.run("XlbondPressed", [Control()])
        return " ".join(prompt for _, prompt, *_ in interpreter.dialogs)


@pytest.fixture
def desk(xlam, monkeypatch):
    return Desk(xlam, monkeypatch)


@pytest.mark.parametrize("mode", [AUTOMATIC, MANUAL, BUT_TABLES])
def test_only_the_active_cell_is_calculated_and_the_mode_is_put_back(desk, mode):
    desk.application.calculation = mode
    assert desk.press("explain") == ""
    working = desk.excel.macro("result = ActiveSheet.UsedRange.Value2")
    assert "12.50% × 90 / 365" in str(working)
    assert desk.application.calculation == mode


def test_the_mode_is_put_back_after_a_failure(desk):
    desk.fails = True
    assert "could not do this" in desk.press("explain")
    assert desk.application.calculation == AUTOMATIC


def test_the_save_dialog_lists_workbooks(desk):
    assert desk.press("prove") == ""
    assert desk.filters == ["Excel (*.xlsx),*.xlsx"]


def test_a_figure_is_checked_through_a_box_for_each_field(desk):
    desk.excel.app.interpreter.answers[:] = [FIXED, "15.04.2025", "3082", "100", 7]
    assert "30.82 × 100 = 3082.00" in desk.press("figure")


def test_a_choice_is_asked_until_one_of_its_numbers_is_typed():
    boxes = ribbon._for_vba(Request("choose", "Which?", ["this", "that"]))
    assert "2 — that" in next(boxes).text
    assert boxes.send("7").verb == "ask"
    with pytest.raises(StopIteration, match="1"):
        boxes.send(" 2")


def test_an_action_outlasts_typing_in_a_cell(desk, tmp_path):
    desk.chosen = str(tmp_path / "proof.xlsx")

    def keep_typing():
        """From the first wait until some time after the command has ended."""
        desk.typing = 3 if desk.verb == "wait" else desk.typing - 1

    desk.excel.windows.meanwhile = keep_typing
    assert desk.press("prove") == ""
    assert (desk.opened, desk.application.status_bar) == ([desk.chosen], False)
