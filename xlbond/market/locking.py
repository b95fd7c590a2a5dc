"""Keeps two commands from changing one file of the data folder at once."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from xlbond.calc.errors import invalid, reason
from xlbond.locale import say
from xlbond.market.home import data_path

LOCK_WAIT = 30.0  # seconds


@contextmanager
def locked(name: str) -> Iterator[Path]:
    path = Path(data_path(name))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock"), timeout=LOCK_WAIT):
            yield path
    except Timeout:
        raise invalid(say("another `xlbond update` is running; wait for it"), path) from None
    except OSError as error:
        cause = say(
            "the folder cannot be used ({error}); check it, or set XLBOND_HOME", error=reason(error)
        )
        raise invalid(cause, path.parent) from None
