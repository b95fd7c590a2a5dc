"""The repair of a workbook's formulas, in the interpreter's model of Excel."""

import pytest
from pyopenvba.interpreter._objects import MemberSpec
from pyopenvba.interpreter._values import error

from tests.support import DOMRF

CALL = f'BOND_COUPON(""{DOMRF}"",1)'
OPEN, ACTIVATE = "XlbondOpened ActiveWorkbook", "XlbondActivated ActiveWorkbook"


@pytest.fixture
def entered(excel, monkeypatch):
    """The addresses of the cells whose formulas are entered again."""
    members = type(excel.app.application.vba_get("ActiveCell"))._vba_members
    spec, found = members["formula2"], []

    def enter(cell, *value):
        spec.setter(cell, *value)
        found.append(cell.vba_get("Address"))

    watched = MemberSpec(spec.name, spec.kind, spec.getter, enter)
    monkeypatch.setitem(members, "formula2", watched)
    return found


def dialogs(excel):
    return [prompt for _, prompt, *_ in excel.app.interpreter.dialogs]


def test_only_our_links_are_pointed_at_the_addin(excel):
    theirs = r"C:\Users\other\XLSTART\XLBOND.xlam"
    excel.links = [theirs, r"C:\data\rates.xlsx", r"C:\not-xlbond.xlam"]
    excel.macro(OPEN)
    assert excel.relinked == [(theirs, excel.macro("result = ThisWorkbook.FullName"))]


def test_only_our_formulas_are_entered_again(excel):
    sheet = excel.app.sheet()
    sheet.set_value("A2", "_xludf.BOND_NKD( is text")
    excel.macro(
        f'Range("A1").Formula = "=_xludf.{CALL}"\n'
        'Range("A3").Formula = "=_xludf.BOND_OTHER(1)"\n'
        f'Range("B1:B2").FormulaArray = "=_xludf.BOND_COUPON(""{DOMRF}"",C1:C2)"\n{OPEN}'
    )
    assert sheet.formula("A1") == f'=BOND_COUPON("{DOMRF}",1)'
    assert excel.macro('result = Range("B2").FormulaArray') == f'=BOND_COUPON("{DOMRF}",C1:C2)'
    assert sheet.value("A2") == "_xludf.BOND_NKD( is text"
    assert sheet.formula("A3").upper() == "=_XLUDF.BOND_OTHER(1)"


def test_manual_calculation_hides_nothing_and_stays_manual(excel, entered):
    excel.shown = 648219.18  # the value that the file was saved with
    excel.macro(f'Application.Calculation = xlCalculationManual\nRange("C5").Formula = "={CALL}"')
    excel.macro(f"{OPEN}\n{ACTIVATE}\n{ACTIVATE}")
    assert (entered, dialogs(excel)) == (["$C$5"], [])
    assert excel.macro("result = (Application.Calculation = xlCalculationManual)") is True


def test_a_linked_workbook_with_figures_is_left_alone(excel, entered):
    excel.shown, excel.links = 648219.18, [r"C:\XLSTART\xlbond.xlam"]
    excel.macro(f'Range("A1").Formula = "={CALL}"\n{OPEN}')
    assert entered == []


def test_a_failure_on_opening_is_tried_again_on_activation(excel, entered):
    excel.links = error(1004, "still in Protected View")
    excel.macro(f'Range("A1").Formula = "={CALL}"\n{OPEN}')
    assert entered == []
    excel.links = None
    excel.macro(ACTIVATE)
    assert (entered, dialogs(excel)) == (["$A$1"], [])


def test_a_failure_is_reported_once_with_its_place(excel, monkeypatch):
    def refuse(*_):
        raise error(1004, "the sheet is protected")

    excel.macro(f'Range("B7").Formula = "=_xludf.{CALL}"')
    monkeypatch.setattr("pyopenvba.apps.excel._protection.check_range_set", refuse)
    excel.macro(f"ActiveSheet.Protect\n{OPEN}\n{ACTIVATE}\n{ACTIVATE}")
    (said,) = dialogs(excel)
    assert all(words in said for words in ("Снимите защиту", "Unprotect", "Sheet1!B7"))


def test_a_hidden_excel_gets_no_dialog(excel):
    excel.links = error(1004, "refused")
    excel.visible = False
    excel.macro(ACTIVATE)
    assert dialogs(excel) == []
    assert "refused" in excel.macro("result = Application.StatusBar")


def test_a_workbook_with_no_formulas_is_no_failure(excel):
    excel.fill([["BOND_NKD(", 1]])
    excel.macro(ACTIVATE)
    assert dialogs(excel) == []
