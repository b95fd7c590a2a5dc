"""Puts the add-in and its config into a Windows profile, and takes them out."""

import json
import locale
import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from xlbond.calc.errors import invalid
from xlbond.saving import save

_SETTING = re.compile(r'^"INTERPRETER_WIN","([^"]*)"', re.MULTILINE)


class Profile(NamedTuple):
    home: Path
    appdata: Path
    interpreter: Path
    code_page: str  # VBA reads the config, and xlwings' DLL starts Python, in this encoding

    @property
    def addin(self) -> Path:
        return self.appdata / "Microsoft" / "Excel" / "XLSTART" / "xlbond.xlam"

    @property
    def config(self) -> Path:
        return self.home / ".xlbond" / "xlbond.conf"

    @property
    def receipt(self) -> Path:
        """Lists the folders that installing made."""
        return self.config.with_name("installed.json")


def current_profile() -> Profile | None:
    """None on a system that has no Excel functions."""
    if sys.platform != "win32":
        return None
    windowless = Path(sys.executable).with_name("pythonw.exe")
    interpreter = windowless if windowless.exists() else Path(sys.executable)
    return Profile(
        Path(os.environ["USERPROFILE"]),
        Path(os.environ["APPDATA"]),
        interpreter,
        locale.getencoding(),
    )


def _short_path(path: Path) -> str:
    """The 8.3 name, where Windows keeps one."""
    with suppress(Exception):  # pywin32 has an error type of its own, and is absent elsewhere
        import win32api

        return str(win32api.GetShortPathName(str(path)))
    return str(path)


def _config(profile: Profile) -> bytes:
    for path in (str(profile.interpreter), _short_path(profile.interpreter)):
        # Windows would expand %NAME%, and the DLL $(NAME).
        if not re.search(r"%.*%|\$\(", path):
            with suppress(UnicodeEncodeError):
                return f'"INTERPRETER_WIN","{path}"\r\n'.encode(profile.code_page)
    raise invalid(
        "Excel cannot start Python from this path in the system's code page "
        f"({profile.code_page}); "
        "move xlbond to a folder with a plain Latin name, such as C:\\xlbond, and install again",
        str(profile.interpreter),
    )


def configured_interpreter(profile: Profile) -> Path | None:
    try:
        setting = _SETTING.search(profile.config.read_text(encoding=profile.code_page))
    except (OSError, UnicodeError):
        return None
    return Path(os.path.expandvars(setting[1])) if setting else None


def _made_folders(profile: Profile) -> set[Path]:
    try:
        listed = set(map(Path, json.loads(profile.receipt.read_bytes())))
    except (OSError, ValueError, TypeError):
        listed = set()
    return listed & {*profile.addin.parents, profile.config.parent}


def install(profile: Profile) -> list[Path]:
    from xlbond.hosts.excel.addin import build

    files = {profile.addin: build(), profile.config: _config(profile)}
    new = {folder for path in files for folder in path.parents if not folder.exists()}
    folders = sorted(map(str, new | _made_folders(profile)))
    save(profile.receipt, json.dumps(folders).encode(), overwrite=True)
    for path, data in files.items():
        save(path, data, overwrite=True)
    return list(files)


def uninstall(profile: Profile) -> list[Path]:
    folders = _made_folders(profile)
    present = [path for path in (profile.addin, profile.config, profile.receipt) if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise invalid(
                f"it cannot be removed ({error.strerror}); close Excel first", str(path)
            ) from None
    for folder in sorted(folders, reverse=True):
        with suppress(OSError):  # somebody else has put a file there since
            folder.rmdir()
    return present
