"""Each button of the installed ribbon: its macro, the real link, and the command that it starts."""

import zipfile
from datetime import date, timedelta
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest
from pyopenvba.interpreter._objects import VBAObject, member, method

from tests.support import FIXED, SOVCOMBANK, books
from tests.support.server import bondization, exchange, soap, weekdays
from xlbond.hosts.actions import ACTIONS
from xlbond.hosts.excel import ribbon

ISIN, START = "RU000A000001", date(2026, 11, 10)
MANUAL = -4135
LIST = books.of_rows([["ISIN", "Qty", "Price"], [ISIN, 10, 100, f'=BOND_COUPON("{SOVCOMBANK}",1)']])


class Desk:
    """What the interpreter lacks of Excel: file dialogs, files, and a cell that calls the VBA."""

    def __init__(self, excel, buttons, folder, monkeypatch):
        self.excel, self.buttons, self.chosen = excel, buttons, folder / "книга.xlsx"
        self.opened, self.recalculated, self.formula, self.is_in_cell = [], 0, None, False
        desk = self

        class Application(VBAObject):
            @member
            def Caller(self):
                return self.vba_get("ActiveCell") if desk.is_in_cell else ""

            @method
            def GetOpenFilename(self, Title=""):
                return str(desk.chosen)

            @method
            def GetSaveAsFilename(self, InitialFileName="", FileFilter="", Title=""):
                return str(desk.chosen)

            @method
            def CalculateFull(self):
                desk.recalculated += 1

        class Book(VBAObject):
            @method
            def SaveCopyAs(self, path):
                Path(path).write_bytes(LIST)

        class Books(VBAObject):
            @method
            def Open(self, path):
                desk.opened.append(books.load(Path(path).read_bytes()))

        class Cell(VBAObject):
            @method
            def Calculate(self):
                if desk.formula:
                    excel.run(*desk.formula)
                if application.calculation != MANUAL:  # a volatile neighbour
                    excel.run("BOND_COUPON", FIXED, 1.0)

        application = excel.app.application
        targets = (
            application,
            excel.book,
            application.vba_get("Workbooks"),
            application.vba_get("ActiveCell"),
        )
        for target, extra in zip(targets, (Application, Book, Books, Cell), strict=True):
            for name, spec in extra._vba_members.items():
                monkeypatch.setitem(type(target)._vba_members, name, spec)

    def enter(self, shown, name, *arguments):
        """The active cell's call, and the value that it shows; with None, an error."""
        self.formula = name, *arguments
        self.excel.shown = shown
        self.excel.macro(f'ActiveCell.Formula = "={name}(B1,C1)": result = ActiveCell.Value2')

    def press(self, action, *answers):
        """Gives what was shown, in dialogs or in a new workbook."""
        button, interpreter = self.buttons[action], self.excel.app.interpreter

        class Control(VBAObject):
            @member
            def Tag(self):
                return button.get("tag")

        interpreter.dialogs.clear()
        interpreter.answers[:] = answers
        interpreter.run(button.get("onAction"), [Control()])
        shown = [prompt for _, prompt, *_ in interpreter.dialogs]
        if self.excel.macro("result = Workbooks.Count") > 2:
            rows = self.excel.macro("result = ActiveSheet.UsedRange.Value2: ActiveWorkbook.Close")
            shown += [cell for row in rows for cell in row if cell]
        return " ".join(shown)


def services(request):
    if "Curs" in request.body:
        return 404, ""
    if "DailyInfo" not in request.path:
        return exchange({ISIN: bondization(START, [START + timedelta(3650)], {}, rates={1: 14.6})})(
            request
        )
    index = "key_rate" if "KeyRate" in request.body else "ruonia"
    return soap(index, [(day, "14.00") for day in weekdays(date(2026, 11, 2), date(2026, 11, 20))])


@pytest.fixture
def desk(excel, installed, server, tmp_path, monkeypatch):
    server.answer = services
    own = {
        "XLBOND_CBR_URL": server.url,
        "XLBOND_MOEX_URL": server.url,
        "XLBOND_HOME": str(tmp_path),
        "XLBOND_LANG": "en",
    }
    link = excel.run("XLPy")
    excel.windows.commands.pop()
    link.vba_get("Eval", [f"__import__('os').environ.update({own!r})"])
    tab = fromstring(zipfile.ZipFile(installed[0].addin).read(ribbon.PART))
    buttons = {button.get("tag"): button for button in tab.iterfind(".//{*}button")}
    assert list(buttons) == list(ACTIONS)
    yield Desk(excel, buttons, tmp_path, monkeypatch)
    link.vba_get("Eval", [f"__import__('os').environ.update(XLBOND_HOME={installed[1]!r})"])


def test_update_load_and_a_portfolio(desk):
    assert "through 22.11.2026" in desk.press("update")
    assert ISIN in desk.press("load")
    assert desk.recalculated == 2
    assert desk.excel.run("BOND_NKD", SOVCOMBANK, "20.11.2026") == 2.63
    assert desk.press("portfolio") == ""
    assert desk.opened[0]["Holdings"]["D8"].value == 10


def test_rates_from_a_file_that_does_not_name_them(desk):
    desk.chosen = desk.chosen.with_suffix(".csv")
    desk.chosen.write_text("09.11.2026;14\n")
    assert "through 09.11.2026" in desk.press("from_file", "1")


def test_a_new_workbook_and_a_copy_overwrite_nothing_unasked(desk):
    assert "no kind of template" in desk.press("new", "no such kind")
    desk.press("new-fixed-coupon")
    made = desk.chosen.read_bytes()
    assert "Replace it?" in desk.press("values", 7)
    assert (desk.chosen.read_bytes(), len(desk.opened)) == (made, 1)
    desk.press("values", 6)
    assert desk.opened[1].active["D2"].value == 18.41


def test_explain_and_prove(desk):
    assert "calls no BOND_ function" in desk.press("explain")
    desk.enter(None, "BOND_COUPON", SOVCOMBANK, 99.0)
    cause = desk.press("explain")
    assert "periods 1 to 36" in cause
    assert "The cell shows" not in cause
    desk.enter(18.41, "BOND_COUPON", SOVCOMBANK, 1.0)
    assert desk.press("prove") == ""
    assert books.named(desk.opened[0], "Result").value == 18.41
    assert "Совкомбанк БО-П05 as read" in desk.press("explain")


def test_a_figure_is_checked_and_proved(desk):
    assert "a 5-day lag" in desk.press("figure", SOVCOMBANK, "1", "18,52", "1", 6)
    assert books.named(desk.opened[0], "Result").value == 18.41


def test_repair_and_check(desk):
    desk.excel.macro(
        'ActiveWorkbook.Names.Add "BOND_NKD", "=1": ActiveWorkbook.Names.Add "Own", "=2"'
    )
    assert "joined to the add-in" in desk.press("repair")
    assert desk.excel.macro("result = ActiveWorkbook.Names.Count") == 2  # both are the user's
    assert "3.90" in desk.press("check")


def test_a_formula_cannot_start_an_action(desk, server):
    desk.is_in_cell = True
    desk.press("update")
    assert not server.requests


def test_a_second_press_stops_long_work(desk, server):
    server.answer = server.stall
    desk.excel.windows.meanwhile = lambda: server.requests and desk.press("check", 6)
    assert "still working" in desk.press("update")
    assert (desk.recalculated, len(server.requests)) == (0, 1)
