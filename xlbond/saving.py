"""Writes files so that a failure leaves the old content whole, and nothing else behind."""

import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xlbond.calc.errors import invalid, reason
from xlbond.locale import say

_DRAFT_SECONDS = 60  # no write takes so long
_SCRATCH_SECONDS = 86_400
_SCRATCH = "xlbond-scratch-"


def _sweep(folder: Path, name: str, seconds: int) -> None:
    """Removes what a killed process left: whatever has such a name, and is too old to be in use."""
    pattern = re.compile(name)
    with suppress(OSError):
        for path in map(folder.joinpath, filter(pattern.fullmatch, os.listdir(folder))):
            with suppress(OSError):
                if time.time() - path.lstat().st_mtime > seconds:
                    (shutil.rmtree if path.is_dir() else os.unlink)(path)


@contextmanager
def scratch() -> Iterator[Path]:
    """A temporary folder, which may hold a copy of the user's workbook."""
    from tempfile import TemporaryDirectory, gettempdir

    _sweep(Path(gettempdir()), rf"{_SCRATCH}\w{{8}}", _SCRATCH_SECONDS)
    with TemporaryDirectory(prefix=_SCRATCH, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def refuse_to_overwrite(path: Path) -> None:
    if path.exists():
        raise invalid(say("the file exists; choose another name, or add --force"), path)


def save(path: Path, data: bytes, *, overwrite: bool) -> None:
    if not overwrite:
        refuse_to_overwrite(path)
    target = path.resolve()  # a link stays a link
    _sweep(target.parent, rf"\.{re.escape(target.name)}\.[0-9a-f]{{8}}\.tmp", _DRAFT_SECONDS)
    draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise invalid(
            say(
                "it cannot be written ({error}); close it if it is open, and check the folder "
                "and the free space",
                error=reason(error),
            ),
            path,
        ) from None
