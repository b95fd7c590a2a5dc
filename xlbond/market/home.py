"""The data folder, and the folder of the user's own settings."""

import json
import os
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeAlias

from xlbond.calc.errors import BondError, invalid, reason
from xlbond.locale import say
from xlbond.saving import retried, save, team_folder

Stamp: TypeAlias = tuple[int, int, int] | None

_LAST_USED = "data-folder.json"


@cache
def _default_folder() -> str:
    from platformdirs import user_data_dir

    return user_data_dir("xlbond", appauthor=False)


def data_path(name: str) -> str:
    """A path in the data folder. It is text, since this runs on every call for a floater."""
    return f"{team_folder() or _default_folder()}{os.sep}{name}"


def _config_folder() -> Path:
    from platformdirs import user_config_path

    # On Windows, the folder that does not roam is the data folder itself.
    return user_config_path("xlbond", appauthor=False, roaming=True)


def config_path(name: str) -> Path:
    """A path that is this user's alone. XLBOND_HOME does not move it, since that may be shared."""
    return _config_folder() / name


def personal_path(name: str) -> Path:
    """A path in the data folder, or among the user's settings if that folder may be shared."""
    return config_path(name) if team_folder() else Path(data_path(name))


def read_entries(path: Path) -> dict[str, Any]:
    """Returns the entries of a JSON file that can be made again. A damaged one has none."""
    try:
        found = json.loads(retried(path.read_bytes))
    except (OSError, ValueError, RecursionError):
        return {}
    return found if isinstance(found, dict) else {}


def _last_used() -> dict[str, Any]:
    return read_entries(config_path(_LAST_USED))


def _record(folder: str, *, is_mount: bool) -> dict[str, object]:
    return {"folder": os.path.abspath(folder), "is_mount": is_mount}


def remember_folder() -> None:
    """Notes that the team's folder holds data, so that it is never taken for a new, empty one."""
    if folder := team_folder():
        record = _record(folder, is_mount=os.path.ismount(folder))
        if record != _last_used():
            with suppress(BondError):  # figures do not depend on the user's settings being writable
                save(config_path(_LAST_USED), json.dumps(record).encode(), overwrite=True)


def _gone(folder: str) -> BondError:
    cause = say(
        "the data folder cannot be reached; connect the share, or check XLBOND_HOME. To start "
        "afresh instead, delete {record}",
        record=config_path(_LAST_USED),
    )
    return invalid(cause, Path(folder))


@lru_cache(maxsize=1)
def _require_mounted(folder: str, device: int) -> None:
    """A share that is not mounted leaves an empty folder in its place, on another device."""
    was_mount = _last_used() == _record(folder, is_mount=True)
    if was_mount and not os.path.ismount(folder) and not os.listdir(folder):
        raise _gone(folder)


def require_reachable() -> None:
    """Fails if the team's folder is out of reach. One that is yet to be made counts as empty."""
    folder = team_folder()
    if not folder:
        return
    try:
        _require_mounted(folder, os.stat(folder).st_dev)
    except FileNotFoundError:
        if _last_used() in (_record(folder, is_mount=True), _record(folder, is_mount=False)):
            raise _gone(folder) from None
        if not os.path.isdir(Path(folder).absolute().parent):
            cause = say(
                "the data folder cannot be reached; connect the share, check XLBOND_HOME, or "
                "make the folder"
            )
            raise invalid(cause, Path(folder)) from None
    except OSError as error:
        raise unusable(error, Path(folder)) from None


def unusable(error: OSError, path: Path) -> BondError:
    cause = say(
        "the folder cannot be used ({error}); check it, or set XLBOND_HOME", error=reason(error)
    )
    return invalid(cause, path)


def stamp(path: str) -> Stamp:
    """Something that changes whenever the file does; None if there is no file.

    A file that is out of reach is an error, since a figure made without it could differ.
    """
    try:
        status = os.stat(path)
    except FileNotFoundError:
        require_reachable()
        return None
    except OSError as error:
        raise unusable(error, Path(path).parent) from None
    return status.st_mtime_ns, status.st_size, status.st_ino
