"""Checks an Excel installation."""

import re
import subprocess
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from pyopenvba import ExcelFile

from xlbond.calc.errors import BondError
from xlbond.hosts.excel.addin import modules
from xlbond.hosts.excel.install import Profile, configured_interpreter, xlwings_dll
from xlbond.hosts.health import Finding
from xlbond.locale import LANGUAGES, NOTHING, Plain, say

_REINSTALL = say("close Excel and run the installer again (or `xlbond install`)")
_PROBE = "import xlwings, xlbond.hosts.excel.server; print(xlwings.__version__)"


def _check_addin(profile: Profile) -> Iterator[Finding]:
    try:
        with ExcelFile(profile.addin) as book:
            installed = {name: " ".join(text.split()) for name, text in book.vba_modules().items()}
    except Exception:  # missing, locked, or damaged anywhere in its container
        detail = say("{addin} is missing or unreadable", addin=profile.addin)
        yield Finding(say("add-in"), detail, _REINSTALL)
        return
    built_for = re.search(r'XLWINGS_VERSION As String = "([^"]*)"', installed.get("xlwings", ""))
    found, present = built_for[1] if built_for else say("another version"), version("xlwings")
    yield Finding(
        Plain("xlwings"),
        say("{present}; the add-in is for {found}", present=present, found=found),
        NOTHING if found == present else _REINSTALL,
    )
    versions = (modules(language, is_addin=True).items() for language in LANGUAGES)
    if any(
        all(" ".join(text.split()) in installed.get(name, "") for name, text in current)
        for current in versions
    ):
        yield Finding(say("add-in"), Plain(str(profile.addin)))
    else:
        yield Finding(say("add-in"), say("it was built by another version"), _REINSTALL)


def _check_interpreter(interpreter: Path) -> Finding:
    try:
        probe = subprocess.run(
            [interpreter, "-E", "-P", "-B", "-c", _PROBE],
            capture_output=True,
            timeout=120,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired):
        fault = say("{interpreter} does not start", interpreter=interpreter)
    else:
        if probe.stdout.decode(errors="replace").strip() == version("xlwings"):
            return Finding(say("interpreter"), Plain(str(interpreter)))
        fault = say("{interpreter} lacks xlbond, or has another xlwings", interpreter=interpreter)
    return Finding(say("interpreter"), fault, _REINSTALL)


def _check_dlls(profile: Profile, interpreter: Path) -> Finding:
    for bits, copy in profile.dlls.items():
        try:
            original = xlwings_dll(interpreter, bits)
        except BondError as error:
            return Finding(say("DLLs"), say("xlwings{bits} is missing", bits=bits), error.message)
        if not copy.is_file() or copy.read_bytes() != original.read_bytes():
            return Finding(
                say("DLLs"), say("{copy} is missing or out of date", copy=copy), _REINSTALL
            )
    return Finding(say("DLLs"), Plain(str(profile.config.parent)))


def check_installation(profile: Profile) -> Iterator[Finding]:
    yield from _check_addin(profile)
    interpreter = configured_interpreter(profile)
    if interpreter is None or not interpreter.is_absolute():
        detail = say("{config} is missing or names no Python", config=profile.config)
        yield Finding(say("config"), detail, _REINSTALL)
        return
    yield Finding(say("config"), Plain(str(profile.config)))
    yield _check_interpreter(interpreter)
    yield _check_dlls(profile, interpreter)
