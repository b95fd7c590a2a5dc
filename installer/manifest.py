"""The list of shipped files. Setup deletes nothing that is not on it: see nsis/files.nsh."""

import os
import time
from pathlib import Path, PureWindowsPath

NAME = "xlbond-files.txt"
_EDITABLE = ("workbooks", "docs")


def _lines(payload: Path) -> list[str]:
    lines = []
    # In reverse, so that a folder follows all that it holds.
    for path in sorted(payload.rglob("*"), reverse=True):
        name = PureWindowsPath(path.relative_to(payload))
        if path.is_dir():
            lines.append(f"D {name}")
        elif name.parts[0] in _EDITABLE:
            lines.append(f"E {name}")
            if name.suffix == ".xlsx":  # its name where the user's own has taken its place
                lines.append(f"E {name.with_stem(name.stem + ' (new)')}")
        else:
            lines.append(f"F {name}")
    return [*lines, "F uninstall.exe"]  # last, so that a removal cut short can be run again


def write(payload: Path) -> None:
    """Also gives every file the list's own time, by which setup tells an edited one."""
    (payload / NAME).unlink(missing_ok=True)
    text = "".join(f"{line}\r\n" for line in _lines(payload))
    (payload / NAME).write_bytes(f"\ufeff{text}".encode("utf-16-le"))
    moment = int(time.time()) // 2 * 2  # FAT keeps even seconds
    for path in payload.rglob("*"):
        os.utime(path, (moment, moment))
