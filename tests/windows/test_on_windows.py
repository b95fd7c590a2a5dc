"""Installs xlbond under Wine, and runs tests on the Python that the installer brought."""

import re
import shutil
from pathlib import Path

import pytest

from tests.support import NO_SHARED, ROOT, SHARED
from tests.windows.prepare import PACKAGES

# xlbond is imported before pytest puts the checkout on the path, so the installed copy is tested.
_PYTEST = (
    "import sys, xlbond; sys.path.append(sys.argv[1]); import pytest; "
    "sys.exit(pytest.main(sys.argv[2:]))"
)
# faulthandler would print the exceptions that COM raises and handles by itself.
_OPTIONS = ["-q", "-ra", "-p", "no:cacheprovider", "-p", "no:faulthandler"]


@pytest.fixture(scope="module")
def python(wine, setup_exe):
    folder = wine.profile / "AppData" / "Local" / "Programs" / "xlbond"
    assert not (folder / "python.exe").exists()
    assert wine.run(setup_exe, "/S").returncode == 0
    yield folder / "python.exe"
    # Run from its own folder, the uninstaller could not be both waited for and deleted.
    uninstaller = Path(shutil.copy(folder / "uninstall.exe", wine.drive))
    assert wine.run(uninstaller, "/S", *f"_?={wine.windows_path(folder)}".split()).returncode == 0


def run_tests(wine, python, tests, selection, **settings):
    paths = [ROOT / "tests" / name for name in tests.split()]
    # Bytecode is written, so only the first of these runs compiles pytest and the packages.
    command = [python, "-c", _PYTEST, PACKAGES, *_OPTIONS, "-k", selection, *paths]
    settings |= {"XLBOND_TEST_SETUP": "1", "PYTHONIOENCODING": "utf-8"}
    done = wine.run(*command, env=settings, timeout=900)
    assert done.returncode == 0, done.stdout
    # Nothing may have been skipped, but for want of ../shared where it really is absent.
    summary = r"^\d+ passed(, \d+ (skipped|deselected|warnings?))* in"
    assert re.search(summary, done.stdout, re.M), done.stdout
    for line in re.findall(r"^SKIPPED .*", done.stdout, re.M):
        assert NO_SHARED in line, line
        assert not SHARED.exists(), line


def test_commands_follow_the_language_of_windows(wine, python):
    assert "каталог" in wine.run(python, "-m", "xlbond", "--help").stdout
    english = wine.run(python, "-m", "xlbond", "--help", env={"XLBOND_LANG": "en"})
    assert "catalogue" in english.stdout


@pytest.mark.parametrize(
    "tests",
    [
        "windows/native/test_link.py",
        "windows/native/test_ribbon.py",
        "windows/native/test_udfs.py",
        "windows/native/test_install.py windows/native/test_output.py hosts/test_failures.py",
        "reading/test_files.py market/test_update.py market/test_import.py cli",
    ],
)
def test_on_windows_python(wine, python, tests):
    run_tests(wine, python, tests, "not memory_cap and not released_macros")


def test_the_released_macros_on_windows_python(released, released_0_2, wine, python, tmp_path):
    released.run("new", "fixed", tmp_path / "released.xlsm", "--macros")
    released_0_2.run("new", "fixed", tmp_path / "released_0_2.xlsm", "--macros")
    settings = {"XLBOND_TEST_RELEASED": wine.windows_path(tmp_path)}
    run_tests(wine, python, "windows/native/test_link.py", "released_macros", **settings)
