"""Install, doctor and uninstall in a Windows-like profile."""

import sys
from importlib.metadata import version
from unittest.mock import MagicMock

import pytest

from tests.support import books
from xlbond.hosts.excel import doctor, install
from xlbond.hosts.recalc.engine import recalculate

pytestmark = pytest.mark.skipif(
    sys.platform == "win32", reason="the stand-in Python is a shell script"
)


@pytest.fixture
def profile(tmp_path, monkeypatch):
    home = tmp_path / "Users" / "Иван Петров"
    scripts = home / "мои программы" / "Scripts"
    (home / "AppData" / "Microsoft").mkdir(parents=True)
    scripts.mkdir(parents=True)
    python = scripts / "pythonw.exe"
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    for bits in (32, 64):
        (scripts.parent / f"xlwings{bits}-{version('xlwings')}.dll").touch()
    found = install.Profile(home, home / "AppData", python, "cp1251")
    monkeypatch.setattr(install, "current_profile", lambda: found)
    return found


def test_install_twice_then_doctor_then_uninstall(profile, cli):
    before = set(profile.home.rglob("*"))
    assert cli("install")[0] == cli("install", "excel")[0] == 0
    assert profile.addin == profile.appdata / "Microsoft/Excel/XLSTART/xlbond.xlam"
    setting = f'"INTERPRETER_WIN","{profile.interpreter}"\r\n'
    assert (profile.home / ".xlbond/xlbond.conf").read_bytes() == setting.encode("cp1251")
    status, output, _ = cli("doctor")
    assert status == 0
    for subject in ("interpreter", "xlwings", "DLLs", "config", "sample", "add-in"):
        assert f"ok    {subject}:" in output
    assert "RUONIA: not stored" in output
    assert cli("uninstall")[0] == 0
    assert set(profile.home.rglob("*")) == before
    assert "not installed" in cli("uninstall")[1]


def test_uninstall_leaves_other_files(profile, cli):
    cli("install")
    (other := profile.addin.with_name("PERSONAL.XLSB")).touch()
    cli("uninstall")
    assert list(other.parent.iterdir()) == [other]


@pytest.mark.parametrize(
    ("subject", "damage"),
    [
        ("add-in", lambda p: p.addin.write_bytes(b"cut")),
        ("config", lambda p: p.config.unlink()),
        ("interpreter", lambda p: p.interpreter.unlink()),
        ("DLLs", lambda p: next(p.interpreter.parents[1].glob("*.dll")).unlink()),
    ],
)
def test_doctor_gives_a_cure_for_each_failure(profile, cli, subject, damage):
    cli("install")
    damage(profile)
    status, output, _ = cli("doctor")
    assert status == 1
    assert output.partition(f"FAIL  {subject}:")[2].splitlines()[1].strip().startswith("Cure:")


def test_doctor_notices_an_upgraded_xlwings(profile, cli, monkeypatch):
    cli("install")
    monkeypatch.setattr(doctor, "version", lambda name: "9.9")
    assert "FAIL  xlwings: 9.9; the add-in is for" in cli("doctor")[1]


def test_a_path_outside_the_code_page_is_refused(profile, cli, monkeypatch):
    monkeypatch.setattr(install, "current_profile", lambda: profile._replace(code_page="cp1252"))
    assert "plain Latin name" in cli("install")[2]
    assert not profile.addin.exists()


def test_other_systems_are_told_what_to_use(cli):
    assert "xlbond install libreoffice" in cli("install", "excel")[2]


def test_the_samples_for_excel_hold_in_the_headless_engine():
    book = books.make({f"A{n}": formula for n, (formula, _) in enumerate(doctor.SAMPLES, 1)})
    found = list(books.values(recalculate(book).workbook).values())
    assert found == pytest.approx([expected for _, expected in doctor.SAMPLES])


def test_doctor_reports_each_formula_from_excel(profile, cli, monkeypatch):
    app = MagicMock()
    cell = app.return_value.__enter__.return_value.books.add().sheets[0].range.return_value
    cell.api.Value2 = 3.90  # right for two of the samples
    monkeypatch.setattr("xlwings.App", app)
    cli("install")
    status, output, _ = cli("doctor", "--excel")
    assert (status, output.count("ok    Excel:")) == (1, 2)
    assert output.count("FAIL  Excel:") == len(doctor.SAMPLES) - 2
