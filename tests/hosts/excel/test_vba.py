"""The built file's VBA, through xlwings' call path, into the functions."""

import pytest

from tests.support import DOMRF, SOVCOMBANK, com, serial
from tests.support.calls import CALLS

DIV0, VALUE, NUM, NA = (com.ERROR_BASE + number for number in (2007, 2015, 2036, 2042))


@pytest.mark.parametrize("name", CALLS)
def test_every_function_in_one_call(excel, name):
    arguments, (row, column), expected = CALLS[name]
    result = excel.run(name, *arguments)
    assert (result[row][column] if row else result) == pytest.approx(expected)
    assert excel.harness.calls == 1


def test_each_kind_of_error(excel):
    assert excel.run("BOND_NKD", "no such issue", "25.02.2026") == VALUE
    assert excel.run("BOND_COUPON", DOMRF, 99.0) == NUM
    assert excel.run("BOND_COUPON", DOMRF, 12.0) == NA
    assert excel.macro(f'result = BOND_NKD("{DOMRF}", CVErr(xlErrDiv0))') == DIV0


def test_errors_and_blanks_inside_arrays(excel):
    assert excel.run("BOND_COUPON", DOMRF, [[1.0, 12.0, None]]) == (648219.18, NA, "")
    assert excel.run("BOND_COUPON", DOMRF, [[1.0], [99.0]]) == ((648219.18,), (NUM,))


def test_ranges(excel):
    rows = [("nominal", 1000), ("start", serial("15.01.2025")), ("periods", 4)]
    for number, (label, value) in enumerate([*rows, ("period_days", 182), ("rate", 0.125)], 1):
        excel.app.sheet().set_value(f"A{number}", label)
        excel.app.sheet().set_value(f"B{number}", value)
    assert excel.macro('result = BOND_COUPON(Range("A1:B5"), Range("B3"))') == 62.33
    assert excel.macro('result = BOND_COUPON(Range("A:B"), 1)') == 62.33
    assert excel.macro('result = BOND_COUPON(Range("A1:B4,A5:B5"), 1)') == VALUE


def test_blank_and_omitted_arguments_take_their_defaults(excel):
    call = f'result = BOND_SETTLEMENT("{SOVCOMBANK}", "25.02.2026", '
    assert excel.macro(call + ", 2)") == 2007.80
    assert excel.macro(call + 'Range("Z1"), Range("Z2"))') == 1003.90


def test_the_1904_system(excel):
    excel.date1904 = True
    assert excel.run("BOND_NKD", SOVCOMBANK, serial("25.02.2026") - 1462) == 3.90
    assert excel.run("BOND_WORKDAY", "31.12.2021") == serial("10.01.2022") - 1462


def test_a_dead_server_is_restarted_once(excel):
    excel.harness.deaths = 1
    assert excel.run("BOND_COUPON", DOMRF, 1.0) == 648219.18
    assert (len(excel.harness.commands), excel.harness.kills) == (2, 1)
    excel.harness.deaths, excel.harness.calls = 4, 0
    assert excel.run("BOND_COUPON", DOMRF, 1.0) == VALUE
    assert excel.harness.calls == 2
    assert "xlbond doctor" in excel.run("BOND_EXPLAIN", "COUPON", DOMRF, 1.0)


def test_a_config_sheet_does_not_change_the_command_line(excel):
    before = excel.run("XLPyCommand")
    for name in ("xlbond.conf", "xlwings.conf"):
        excel.macro(
            f'Worksheets.Add.Name = "{name}"\n'
            'Range("A1").Value = "INTERPRETER_WIN": Range("B1").Value = "C:\\other.exe"\n'
            'Range("A2").Value = "PYTHONPATH": Range("B2").Value = "C:\\other"'
        )
    assert len(excel.app.sheets()) == 3
    assert excel.run("XLPyCommand") == before
    assert before.startswith(f'"{excel.harness.interpreter}" -E -P ')
    assert excel.harness.files == {"the user's file"}


def test_a_bare_program_name_starts_nothing(excel):
    excel.harness.interpreter = "pythonw"
    assert excel.run("BOND_COUPON", DOMRF, 1.0) == VALUE
    assert excel.harness.commands == []


def test_opening_points_only_our_links_at_the_addin(excel):
    theirs = r"C:\Users\other\XLSTART\XLBOND.xlam"
    excel.links = [theirs, r"C:\data\rates.xlsx", r"C:\not-xlbond.xlam"]
    excel.macro("XlbondRepairBook ActiveWorkbook")
    assert excel.relinked == [(theirs, excel.macro("result = ThisWorkbook.FullName"))]


def test_opening_reenters_only_our_unresolved_formulas(excel):
    sheet = excel.app.sheet()
    sheet.set_value("A2", "_xludf.BOND_NKD( is text")
    excel.macro(
        f'Range("A1").Formula = "=_xludf.BOND_COUPON(""{DOMRF}"",1)"\n'
        'Range("A3").Formula = "=_xludf.BOND_OTHER(1)"\n'
        f'Range("B1:B2").FormulaArray = "=_xludf.BOND_COUPON(""{DOMRF}"",C1:C2)"\n'
        "XlbondRepairBook ActiveWorkbook"
    )
    assert sheet.formula("A1") == f'=BOND_COUPON("{DOMRF}",1)'
    assert excel.macro('result = Range("B2").FormulaArray') == f'=BOND_COUPON("{DOMRF}",C1:C2)'
    assert sheet.value("A2") == "_xludf.BOND_NKD( is text"
    assert sheet.formula("A3").upper() == "=_XLUDF.BOND_OTHER(1)"
