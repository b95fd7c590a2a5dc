"""Keeps two commands, on one desk or two, from changing one file of the data folder at once."""

import errno
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from xlbond.calc.errors import invalid, reason
from xlbond.locale import say
from xlbond.market.home import data_path, require_reachable, unusable
from xlbond.saving import retried, share, try_writing

LOCK_WAIT = 30.0  # seconds


def require_writable(name: str) -> None:
    """Fails unless this user may change a file of the data folder."""
    require_reachable()
    path = Path(data_path(name))
    try:
        # Another desk may have just made the folder, and be about to open it to the team.
        retried(lambda: try_writing(path))
    except OSError as error:
        if not isinstance(error, PermissionError) and error.errno != errno.EROFS:
            raise unusable(error, path.parent) from None
        cause = say(
            "you may not write to the data folder ({error}); ask a colleague who may to update "
            "it, or ask IT for the right",
            error=reason(error),
        )
        raise invalid(cause, path.parent) from None


def _acquire(path: Path) -> AbstractContextManager[object]:
    lock_path = path.with_suffix(".lock")
    try:
        # A new lock file, too, is its maker's alone for a moment.
        held = retried(FileLock(lock_path, timeout=LOCK_WAIT).acquire)
    except Timeout:
        raise invalid(say("another update is running; wait for it"), path) from None
    except PermissionError:
        cause = say("you may not use this lock file; delete it while nobody is updating")
        raise invalid(cause, lock_path) from None
    share(lock_path)
    return held


@contextmanager
def locked(name: str) -> Iterator[Path]:
    require_writable(name)
    path = Path(data_path(name))
    try:
        with _acquire(path):
            yield path
    except OSError as error:
        raise unusable(error, path.parent) from None
