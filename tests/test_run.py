"""run.py, with the programs that it starts recorded instead of run."""

import sys
from pathlib import Path

import pytest

import run
from tests.support import ROOT


@pytest.fixture
def started(tmp_path, monkeypatch):
    (tmp_path / "xlbond").mkdir()
    (tmp_path / "pyproject.toml").write_text("")
    python, commands = tmp_path / ".venv" / "python", []

    def call(command, **_):
        commands.append(" ".join(command[command.index("-m") + 1 :]))
        python.parent.mkdir(exist_ok=True)
        python.touch()
        return 0

    for name, value in {"ROOT": tmp_path, "VENV": python.parent, "PYTHON": python}.items():
        monkeypatch.setattr(run, name, value)
    monkeypatch.setattr(run.subprocess, "call", call)
    monkeypatch.chdir(tmp_path)
    return commands


def installs(commands):
    return [command.split()[-1] for command in commands if command.startswith("pip")]


def test_it_installs_again_only_for_new_source_or_extras(started):
    for arguments in (["issues"], ["issues"], ["test"], ["issues"]):
        run.main(arguments)
    assert installs(started) == [".", ".[test]"]
    Path("xlbond/new.py").write_text("")
    run.main(["issues"])
    assert installs(started) == [".", ".[test]", "."]


def test_an_existing_example_is_not_made_anew(started):
    run.main([])
    assert started[-2:] == ["xlbond new floater example.xlsx", "xlbond recalc example.xlsx"]
    Path("example.xlsx").touch()
    run.main([])
    assert started[-2:] == ["xlbond demo", "xlbond recalc example.xlsx"]


def test_a_failed_install_is_tried_again(started, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(run.subprocess, "call", lambda command, **_: int("pip" in command))
        with pytest.raises(SystemExit, match="pip failed"):
            run.main(["issues"])
    run.main(["issues"])
    assert installs(started) == ["."]


def test_the_installer_has_an_extra_that_the_tests_include(started):
    for arguments in (["issues"], ["installer"], ["issues"], ["test"], ["installer"]):
        run.main(arguments)
    assert installs(started) == [".", ".[installer]", ".[test]"]


def test_the_windows_tests_are_prepared_first_and_arguments_go_to_pytest(started):
    run.main(["test", "-k", "nkd"])
    assert started[-2] == "tests.windows.prepare"
    assert started[-1].endswith("--dist=loadgroup -k nkd")


def test_the_installer_takes_paths_from_the_users_folder(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(run, "_set_up", lambda extra: None)
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    monkeypatch.chdir(tmp_path)
    Path("installer.py").write_text("raise SystemExit('a file of the user was run')")
    Path("out").mkdir()
    Path("out/xlbond-setup.exe").touch()
    assert run.main(["installer", "--out", "out"]) == 1
    assert "add --force" in capfd.readouterr().err


def test_a_32_bit_python_for_windows_goes_without_formualizer(started, monkeypatch):
    Path("pyproject.toml").write_bytes((ROOT / "pyproject.toml").read_bytes())
    monkeypatch.setattr(run.sysconfig, "get_platform", lambda: "win32")
    run.main(["issues"])
    dependencies, itself = (command for command in started if command.startswith("pip"))
    assert "xlwings" in dependencies
    assert "formualizer" not in dependencies
    assert itself.endswith("--no-deps .")
