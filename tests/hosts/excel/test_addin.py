import re
import subprocess
import sys
import zipfile
from importlib.metadata import distribution, requires, version

import pytest
from defusedxml.ElementTree import fromstring
from oletools.olevba import VBA_Parser

from tests.support import ROOT, VALUE, books, fails
from xlbond.functions.declaration import FUNCTIONS
from xlbond.hosts.excel.runtime import installed_source, runtime


@pytest.fixture(params=["xlam", "xlsm"])
def built(request, cli, tmp_path):
    if request.param == "xlam":
        assert cli("install", "excel", "--out", tmp_path)[0] == 0
        return tmp_path / "xlbond.xlam"
    assert cli("new", "fixed", tmp_path / "book.xlsm", "--macros")[0] == 0
    return tmp_path / "book.xlsm"


def macros(path):
    return {name: code for _, _, name, code in VBA_Parser(str(path)).extract_macros()}


def test_the_vba_lints_with_no_errors(built):
    command = [sys.executable, "-m", "pyvbaanalysis", "--fail-level", "error", built]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_oletools_reads_back_every_function_with_its_help(built):
    code = macros(built)
    assert "BSD 3-clause" in code["xlwings.bas"]
    for name, function in FUNCTIONS.items():
        assert f"Public Function {name}(" in code["XlbondFunctions.bas"]
        assert f'{name}.VB_Description = "{function.help}"' in code["XlbondFunctions.bas"]
    root = fromstring(zipfile.ZipFile(built).read("xl/workbook.xml"))
    assert root.find(".//{*}functionGroup").get("name") == "xlbond"
    helps = {
        e.get("name"): [a.text for a in e[0]]
        for e in root.find("{*}extLst").iterfind(".//{*}definedName")
    }
    assert helps == {name: [str(a.help) for a in f.arguments] for name, f in FUNCTIONS.items()}
    assert max(len(text) for texts in helps.values() for text in texts) <= 255


def test_the_help_is_in_the_systems_language(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("XLBOND_LANG", "ru")
    cli("install", "excel", "--out", tmp_path)
    code = macros(tmp_path / "xlbond.xlam")["XlbondFunctions.bas"]
    descriptions = re.findall(r'VB_Description = "(.*)"', code)
    root = fromstring(zipfile.ZipFile(tmp_path / "xlbond.xlam").read("xl/workbook.xml"))
    helps = [each.text for each in root.iterfind(".//{*}argumentDescription")]
    assert len(descriptions) == len(FUNCTIONS) < len(helps)
    assert all(re.search("[а-я]", text) and len(text) <= 255 for text in descriptions + helps)


def test_nothing_that_starts_python_looks_at_a_workbook(built):
    code = macros(built)
    launching = re.sub(r"(?m)^\s*'.*", "", code["xlwings.bas"] + code["XlbondLaunch.bas"])
    assert not re.search(r"Workbook|Sheets|CurDir|PYTHONPATH|cmd\.exe|prepare_sys_path", launching)


def test_the_vba_has_no_shell_no_find_and_no_branch_for_a_mac(built):
    code = "".join(macros(built).values())
    assert not re.search(r"WScript|CreateObject|\.Find|#If Mac|xlwings(32|64)", code)


def test_the_addin_repairs_on_opening_and_on_activation(xlam):
    code = " ".join(macros(xlam)["ThisWorkbook.cls"].split())
    assert "host_WorkbookOpen(ByVal Wb As Workbook) XlbondOpened Wb" in code
    assert "host_WorkbookActivate(ByVal Wb As Workbook) XlbondActivated Wb" in code


@pytest.mark.skipif(sys.platform == "win32", reason="Excel runs the functions here")
def test_other_systems_are_told_what_to_use(cli):
    assert "xlbond install libreoffice" in cli("install", "excel")[2]


def test_the_xlsm_keeps_its_values(cli, tmp_path, set_today):
    set_today("17.02.2026")
    cli("new", "fixed", tmp_path / "book.xlsm", "--macros")
    assert books.named(books.load((tmp_path / "book.xlsm").read_bytes()), "Accrued").value == 46.03


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Function XLPy(", "Function Renamed("),
        ("XLPyCommand, 1)", "XLPyCommand, 2)"),
        ('Environ("USERPROFILE")', "ActiveWorkbook.Path"),
    ],
)
def test_a_changed_runtime_fails_the_build(old, new):
    with fails(VALUE, "xlwings has changed"):
        runtime(installed_source().replace(old, new))


def test_xlwings_is_pinned_to_the_version_under_test():
    udfs = distribution("xlwings").locate_file("xlwings/udfs.py").read_text(encoding="utf-8")
    assert "if xl_workbook:" in udfs  # with no workbook, no embedded code is loaded
    pin = next(line for line in requires("xlbond") if line.startswith("xlwings"))
    assert f">={version('xlwings')}" in pin
    assert "<" in pin


def test_the_runtime_is_not_committed():
    assert not any("Zoomer" in path.read_text() for path in (ROOT / "xlbond").rglob("*.bas"))
