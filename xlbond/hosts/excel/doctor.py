"""Checks an Excel installation, and tries the real Excel."""

import re
import subprocess
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from pyopenvba import ExcelFile

from xlbond.hosts.excel.addin import modules
from xlbond.hosts.excel.install import Profile, configured_interpreter
from xlbond.hosts.health import Finding

_REINSTALL = "close Excel and run `xlbond install`"
_PROBE = "import xlwings, xlbond.hosts.excel.server; print(xlwings.__version__)"

# Each answer is a figure that Moscow Exchange published, or follows from the issue documents.
SAMPLES: tuple[tuple[str, float], ...] = (
    ('=BOND_NKD("RU000A109VL8",DATE(2026,2,25))', 3.90),
    ('=BOND_COUPON("RU000A105XG2",1)', 648219.18),
    ('=BOND_NKD("Совкомбанк БО-П05","25.02.2026")', 3.90),
    ('=BOND_RESET("RU000A105XG2",11%,9.62%)', 0.1438),
    ('=BOND_WRITEDOWN("RU000A105XG2",733333333.33)', 6333333.33),
    ('=SUM(BOND_COUPON("RU000A109VL8",{1;2}))', 37.31),
    ("=BOND_WORKDAY(DATE(2021,12,31))-DATE(2022,1,10)", 0),
    ('=BOND_SETTLEMENT("RU000A109VL8","25.02.2026",,2)', 2007.80),
    ('=ERROR.TYPE(BOND_NKD("no such issue","25.02.2026"))', 3),
    ('=ERROR.TYPE(INDEX(BOND_COUPON("RU000A105XG2",{1;99}),2,1))', 6),
    ('=ERROR.TYPE(BOND_COUPON("RU000A105XG2",12))', 7),
    ('=ERROR.TYPE(BOND_NKD("RU000A105XG2",1/0))', 2),
)


def _check_addin(profile: Profile) -> Iterator[Finding]:
    try:
        with ExcelFile(profile.addin) as book:
            installed = {name: " ".join(text.split()) for name, text in book.vba_modules().items()}
    except Exception:  # missing, locked, or damaged anywhere in its container
        yield Finding("add-in", f"{profile.addin} is missing or unreadable", _REINSTALL)
        return
    built_for = re.search(r'XLWINGS_VERSION As String = "([^"]*)"', installed.get("xlwings", ""))
    found, present = built_for[1] if built_for else "another version", version("xlwings")
    yield Finding(
        "xlwings", f"{present}; the add-in is for {found}", "" if found == present else _REINSTALL
    )
    current = modules(is_addin=True).items()
    if all(" ".join(text.split()) in installed.get(name, "") for name, text in current):
        yield Finding("add-in", str(profile.addin))
    else:
        yield Finding("add-in", "it was built by another version", _REINSTALL)


def _check_interpreter(interpreter: Path) -> Finding:
    try:
        probe = subprocess.run(
            [interpreter, "-E", "-P", "-B", "-c", _PROBE],
            capture_output=True,
            timeout=120,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired):
        return Finding("interpreter", f"{interpreter} does not start", _REINSTALL)
    if probe.stdout.decode(errors="replace").strip() != version("xlwings"):
        return Finding(
            "interpreter", f"{interpreter} lacks xlbond, or has another xlwings", _REINSTALL
        )
    return Finding("interpreter", str(interpreter))


def check_dlls(interpreter: Path) -> Finding:
    names = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    folders = interpreter.parents[:2]
    missing = [name for name in names if not any((folder / name).exists() for folder in folders)]
    if not missing:
        return Finding("DLLs", "beside Python")
    return Finding(
        "DLLs",
        f"{' and '.join(missing)} must be in {interpreter.parent} or the folder above",
        "install xlbond in a virtual environment, not with --user; check the antivirus quarantine",
    )


def check_installation(profile: Profile) -> Iterator[Finding]:
    yield from _check_addin(profile)
    interpreter = configured_interpreter(profile)
    if interpreter is None or not interpreter.is_absolute():
        yield Finding("config", f"{profile.config} is missing or names no Python", _REINSTALL)
        return
    yield Finding("config", str(profile.config))
    yield _check_interpreter(interpreter)
    yield check_dlls(interpreter)


def check_in_excel(profile: Profile) -> Iterator[Finding]:
    """Enters each sample into a new workbook, in an Excel of its own."""
    import xlwings as xw

    cure = "see Troubleshooting in docs/install.md"
    try:
        with xw.App(visible=False) as app:
            app.books.open(str(profile.addin))  # an automated Excel skips XLSTART
            sheet = app.books.add().sheets[0]
            for row, (formula, expected) in enumerate(SAMPLES, 1):
                cell = sheet.range((row, 1))
                cell.formula = formula
                app.calculate()
                found = cell.api.Value2
                is_right = isinstance(found, float) and abs(found - expected) < 1e-7
                shown = found if isinstance(found, float) else cell.api.Text
                yield Finding(
                    "Excel",
                    f"{formula} gives {shown}",
                    "" if is_right else f"expected {expected}; {cure}",
                )
    except Exception as error:  # COM has many error types, and each means the same here
        yield Finding("Excel", f"it could not be driven: {error}", cure)
