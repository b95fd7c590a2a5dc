"""The installed add-in's VBA, through xlwings' real DLL and COM server, into the functions."""

import os
import re
import signal
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest
from pyopenvba.interpreter._values import VBADate

from tests.support import DOMRF, ROOT, SOVCOMBANK, serial
from tests.support.calls import CALLS
from tests.support.vba import DIV0, NA, NAME, NULL, NUM, VALUE, from_vba
from xlbond import functions
from xlbond.hosts import failures


def python(excel, expression):
    """Evaluates something inside the server."""
    server = excel.run("XLPy")
    excel.windows.commands.pop()
    return server.vba_get("Eval", [expression]), server


def server_pid(excel):
    found, server = python(excel, "__import__('os').getpid()")
    return from_vba(server.vba_get("Var", [found]))


def as_cells(result):
    """A function's result in Python, as the VBA should hand it to Excel."""
    if isinstance(result, list):
        return list(map(as_cells, result))
    return float((result - date(1899, 12, 30)).days) if isinstance(result, date) else result


def test_the_formulas_of_the_readme(excel):
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    formulas = re.findall(r"^\| `=(.+?)` \|", text, re.M)
    found = [excel.macro(f"result = {formula.replace('%', ' / 100')}") for formula in formulas]
    assert found == [3.90, 648219.18, 0.1438, 6333333.33]


@pytest.mark.parametrize("name", functions.__all__)
def test_every_function_whole_and_in_one_call(excel, name):
    arguments, (row, column), expected = CALLS[name]
    result = excel.run(name, *arguments)
    assert (result[row][column] if row else result) == pytest.approx(expected)
    assert result == as_cells(getattr(functions, name)(*arguments))
    assert [call for call, _ in excel.windows.servers[0].calls] == ["CallUDF"]


def test_each_kind_of_error(excel):
    assert excel.run("BOND_NKD", "no such issue", "25.02.2026") == VALUE
    assert excel.run("BOND_COUPON", DOMRF, 99.0) == NUM
    assert excel.run("BOND_COUPON", DOMRF, 12.0) == NA
    assert excel.run("BOND_NKD", DOMRF, DIV0) == DIV0


def test_errors_and_blanks_inside_arrays(excel):
    assert excel.run("BOND_COUPON", DOMRF, [[1.0, 12.0, None, DIV0]]) == [648219.18, NA, "", DIV0]
    assert excel.run("BOND_COUPON", DOMRF, [[1.0], [99.0]]) == [[648219.18], [NUM]]


@pytest.mark.parametrize("when", ["46078#", "46078&", "DateSerial(2026, 2, 25)", '"25.02.2026"'])
def test_a_date_in_each_form(excel, when):
    assert excel.macro(f'result = BOND_NKD("Совкомбанк БО-П05", {when})') == 3.90


def test_ranges(excel):
    start = serial("15.01.2025")
    excel.fill(
        [("nominal", 1000), ("start", start), ("periods", 4), ("period_days", 182), ("rate", 0.125)]
    )
    assert excel.macro('result = BOND_COUPON(Range("A1:B5"), Range("B3"))') == 62.33
    assert excel.macro('result = BOND_COUPON(Range("A:B"), 1)') == 62.33
    assert excel.macro('result = BOND_COUPON(Range("A1:B4,A5:B5"), 1)') == VALUE


def test_blank_rows_do_not_travel_and_the_result_keeps_its_size(excel):
    excel.fill([("date", "key_rate"), (serial("09.11.2026"), 12.0), (serial("10.11.2026"), 11.0)])
    excel.app.sheet().set_value("F4001", "the interpreter cuts ranges at the last used row")
    assert excel.macro('result = BOND_FIXING("key_rate", Range("A3"), Range("A1:B4001"))') == 0.11
    *_, (height, rows) = from_vba(excel.windows.servers[0].calls[0][1][2])
    assert (height, len(rows)) == (4001, 3)
    found = excel.macro('result = BOND_FIXING("key_rate", Range("A2:A6"), Range("A1:B9"))')
    assert found == [[0.12], [0.11], [""], [""], [""]]
    assert excel.macro(f'result = BOND_NKD("{SOVCOMBANK}", 46078, Range("D1:E99"))') == 3.90


def test_blank_and_omitted_arguments_take_their_defaults(excel):
    call = f'result = BOND_SETTLEMENT("{SOVCOMBANK}", "25.02.2026", '
    assert excel.macro(call + ", 2)") == 2007.80
    assert excel.macro(call + 'Range("Z1"), Range("Z2"))') == 1003.90


def test_the_1904_system(excel):
    excel.date1904 = True
    assert excel.run("BOND_NKD", SOVCOMBANK, serial("25.02.2026") - 1462) == 3.90
    assert excel.run("BOND_WORKDAY", "31.12.2021") == serial("10.01.2022") - 1462


def test_an_unknown_function_is_an_error_with_no_restart(excel):
    before = server_pid(excel)
    assert excel.run("XlbondRun", "BOND_NO_SUCH", [1.0]) == NAME
    assert (server_pid(excel), len(excel.windows.commands)) == (before, 1)
    assert "BOND_NO_SUCH" in failures.logged()[-1]


def test_an_exception_in_a_function_or_on_the_way_restarts_nothing(excel):
    before = server_pid(excel)
    function = "__import__('xlbond.functions').functions.BOND_NOMINAL"
    python(excel, f"vars({function}).update(evaluate=lambda *_: 1 / 0)")
    try:
        assert excel.run("BOND_NOMINAL", DOMRF, 46078.0) == NULL
    finally:
        python(excel, f"vars({function}).pop('evaluate')")
    assert "ZeroDivisionError" in failures.logged()[-1]
    (unreadable := VBADate(0)).serial = 1e12  # pywin32 fails on it before xlbond is called
    assert excel.run("BOND_NKD", DOMRF, unreadable) == NULL
    assert "BOND_NKD" in failures.logged()[-1]
    assert excel.run("BOND_COUPON", DOMRF, 1.0) == 648219.18
    assert (server_pid(excel), len(excel.windows.commands)) == (before, 1)


def test_a_workbook_with_macros_names_no_version_of_xlwings(start_excel, cli, tmp_path):
    assert cli("new", "fixed", tmp_path / "book.xlsm", "--macros")[0] == 0
    excel = start_excel(tmp_path / "book.xlsm")
    assert excel.run("BOND_COUPON", DOMRF, 1.0) == 648219.18
    assert excel.windows.library == "xlbond64.dll"


@pytest.mark.parametrize(
    ("version", "library"), [("released", "xlwings64-0.37.8.dll"), ("released_0_2", "xlbond64.dll")]
)
def test_a_workbook_with_the_released_macros(start_excel, request, tmp_path, version, library):
    path = Path(os.environ.get("XLBOND_TEST_RELEASED", tmp_path), f"{version}.xlsm")
    if "XLBOND_TEST_RELEASED" not in os.environ:  # there is no git under Wine
        request.getfixturevalue(version).run("new", "fixed", path, "--macros")
    excel = start_excel(path)
    assert excel.run("BOND_NKD", SOVCOMBANK, "25.02.2026") == 3.90
    assert excel.run("BOND_COUPON", DOMRF, [[1.0, 12.0]]) == [648219.18, NA]
    assert excel.windows.library == library


def test_a_killed_server_is_back_by_the_next_call(start_excel):
    excel = start_excel()
    for _ in range(2):
        assert excel.run("BOND_COUPON", DOMRF, 1.0) == 648219.18
        os.kill(killed := server_pid(excel), signal.SIGTERM)
        assert excel.run("BOND_COUPON", DOMRF, 1.0) == 648219.18
        assert server_pid(excel) != killed
    # A workbook opened later begins with the first command, whose server is dead.
    assert start_excel().run("BOND_COUPON", DOMRF, 1.0) == 648219.18


def test_a_python_that_does_not_start_is_not_tried_for_every_cell(excel, profile, installed):
    profile.config.parent.mkdir()
    profile.config.write_text('"INTERPRETER_WIN","C:\\absent\\pythonw.exe"\n')
    profile.dlls[64].write_bytes(installed[0].dlls[64].read_bytes())
    assert [excel.run("BOND_COUPON", DOMRF, 1.0) for _ in range(20)] == [NULL] * 20
    assert len(excel.windows.commands) == 2
    profile.config.write_bytes(installed[0].config.read_bytes())
    excel.app.interpreter.clock = lambda: datetime.now() + timedelta(seconds=11)
    assert excel.run("BOND_COUPON", DOMRF, 1.0) == 648219.18


@pytest.fixture(autouse=True)
def config():
    """The server logs its failures in the profile's real settings, so the tests look there too."""
