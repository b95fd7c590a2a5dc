"""Keeps two commands, on one desk or two, from changing one file of the data folder at once."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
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


def _acquire(path: Path) -> FileLock:
    lock_path = path.with_suffix(".lock")
    lock = FileLock(lock_path, timeout=LOCK_WAIT)
    try:
        retried(lock.acquire)  # a new lock file, too, is its maker's alone for a moment
    except Timeout:
        raise invalid(say("another update is running; wait for it"), path) from None
    except PermissionError:
        cause = say("you may not use this lock file; delete it while nobody is updating")
        raise invalid(cause, lock_path) from None
    share(lock_path)
    return lock


@contextmanager
def locked(name: str) -> Iterator[Path]:
    require_writable(name)
    path = Path(data_path(name))
    try:
        lock = _acquire(path)
        try:
            yield path
        finally:
            lock.release()
    except OSError as error:
        raise unusable(error, path.parent) from None
