"""Writes files so that a failure leaves the old content whole."""

import os
import shutil
from pathlib import Path

from xlbond.calc.errors import invalid, reason
from xlbond.locale import say


def refuse_to_overwrite(path: Path) -> None:
    if path.exists():
        raise invalid(say("the file exists; choose another name, or add --force"), path)


def save(path: Path, data: bytes, *, overwrite: bool) -> None:
    if not overwrite:
        refuse_to_overwrite(path)
    target = path.resolve()  # a link stays a link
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
