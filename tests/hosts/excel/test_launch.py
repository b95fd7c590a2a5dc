"""What the VBA would start. tests/windows/native/test_link.py starts it."""

import pytest
from pyopenvba.exceptions import VBARuntimeError

from tests.support import DOMRF
from tests.support.vba import NULL


@pytest.fixture
def configure(tmp_path):
    def write(interpreter):
        (path := tmp_path / ".xlbond" / "xlbond.conf").parent.mkdir(exist_ok=True)
        path.write_bytes(f'"INTERPRETER_WIN","{interpreter}"\r\n'.encode("cp1251"))
        return path

    return write


def test_a_config_sheet_does_not_change_the_command_line(excel, configure):
    config = configure(r"C:\xlbond\pythonw.exe")
    before = excel.run("XLPyCommand")
    for name in ("xlbond.conf", "xlwings.conf"):
        excel.macro(
            f'Worksheets.Add.Name = "{name}"\n'
            'Range("A1").Value = "INTERPRETER_WIN": Range("B1").Value = "C:\\other.exe"\n'
            'Range("A2").Value = "PYTHONPATH": Range("B2").Value = "C:\\other"'
        )
    assert len(excel.app.sheets()) == 3
    assert excel.run("XLPyCommand") == before
    assert before.startswith('"C:\\xlbond\\pythonw.exe" -E -P ')
    assert excel.windows.opened == {config}


def test_variables_in_the_config_are_expanded(excel, configure, monkeypatch):
    monkeypatch.setenv("TOOLS", r"D:\tools")
    configure(r"%TOOLS%\100%\%UNSET%\pythonw.exe")
    assert excel.run("XLPyCommand").startswith(r'"D:\tools\100%\%UNSET%\pythonw.exe" ')


def test_a_bare_program_name_is_refused(excel, configure):
    configure("pythonw")
    with pytest.raises(VBARuntimeError, match="INTERPRETER_WIN"):
        excel.run("XLPyCommand")


def test_with_nothing_installed_the_failure_is_not_taken_for_bad_input(excel):
    assert excel.run("BOND_COUPON", DOMRF, 1.0) == NULL
    cause = excel.run("BOND_EXPLAIN", "COUPON", DOMRF, 1.0)
    assert cause.startswith("Нет связи с Python. ")
    assert " / The link to Python failed." in cause
    assert cause.endswith("xlbond64.dll?")
    assert excel.windows.commands == []
