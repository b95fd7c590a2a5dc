"""Lays out the folder that setup installs."""

import shutil
from pathlib import Path

from installer import licences, manual, runtime
from installer.interpreter import Interpreter
from installer.packages import install_pinned
from installer.pruning import prune
from installer.tools import HERE, ROOT, BuildError, pip

_SITE = "Lib\\site-packages"
_TEST_MARK = """\
This is a TEST BUILD of xlbond. Its Python is a private person's repack, not python.org's own.
Do not give it to users. docs\\it.html says how to build a release.

Это ТЕСТОВАЯ СБОРКА xlbond. Python в ней перепакован частным лицом, а не взят с python.org.
Не передавайте её пользователям. Как собрать выпуск, сказано в docs\\it.html.
"""


def _write(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\r\n")


def _python(python: Interpreter, folder: Path) -> None:
    for name, data in python.files.items():
        (folder / name).write_bytes(data)
    # With this file Python ignores PYTHONPATH, the registry and the user's own packages.
    search = [f"{python.stem}.zip", ".", _SITE, f"{_SITE}\\win32", f"{_SITE}\\win32\\lib"]
    _write(folder / f"{python.stem}._pth", "\n".join(search) + "\n")
    if python.is_test_copy:
        _write(folder / "TEST-BUILD.txt", _TEST_MARK)


def _packages(python: Interpreter, folder: Path, site: Path, scratch: Path) -> None:
    pip("wheel", "--no-deps", "--wheel-dir", scratch, ROOT)
    (wheel,) = scratch.glob("xlbond-*.whl")
    install_pinned(wheel, site, ".".join(map(str, python.version)))
    # Saved workbooks load xlwings' DLLs from beside Python, and pywin32 finds its own there.
    for pattern in ("xlwings32-*.dll", "xlwings64-*.dll", "pywin32_system32/*.dll"):
        found = list(site.glob(pattern))
        if not found:
            raise BuildError(f"the wheels no longer hold {pattern}; mend installer/payload.py")
        for path in found:
            path.rename(folder / path.name)
    prune(site)


def _own_files(folder: Path) -> None:
    litter = shutil.ignore_patterns("~$*", ".*")
    shutil.copytree(
        ROOT / "workbooks", folder / "workbooks", ignore=litter, copy_function=shutil.copyfile
    )
    manual.build(ROOT, folder)
    (folder / "launchers").mkdir()
    for path in (HERE / "launchers").glob("*.*"):
        place = folder if path.name == "xlbond.cmd" else folder / "launchers"
        _write(place / path.name, path.read_text(encoding="utf-8"))


def lay_out(python: Interpreter, nsis_licence: Path, scratch: Path) -> Path:
    folder = scratch / "payload"
    site = folder / "Lib" / "site-packages"
    site.mkdir(parents=True)
    _python(python, folder)
    _packages(python, folder, site, scratch)
    runtime.check(folder)
    _own_files(folder)
    others = {python.name: folder / "LICENSE.txt", "NSIS": nsis_licence}
    licences.gather(site, others, folder / "licences")
    return folder
