"""A short log of failures that are xlbond's fault and not the input's. `doctor` shows it."""

import time
import traceback
from contextlib import suppress
from pathlib import Path

from xlbond.calc.errors import FAILURE, BondError
from xlbond.locale import say
from xlbond.market.home import personal_path
from xlbond.saving import save

MAX_LINES = 100
_LONGEST_LINE = 400
_QUIET_SECONDS = 60  # a thousand cells that fail alike write one line

_logged_at: dict[tuple[Path, str, str], float] = {}


def log_path() -> Path:
    return personal_path("failures.log")


def logged() -> list[str]:
    try:
        return log_path().read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return []


def log(action: str, cause: str, source: str) -> None:
    with suppress(Exception):  # a log that cannot be written must not hide the failure itself
        key, now = (log_path(), action, source), time.monotonic()
        if key not in _logged_at or now - _logged_at[key] > _QUIET_SECONDS:
            _logged_at[key] = now
            line = f"{time.strftime('%Y-%m-%d %H:%M:%S')} {action[:40]} ({source}): {cause}"
            lines = [*logged(), " ".join(line.split())[:_LONGEST_LINE], ""][-MAX_LINES - 1 :]
            save(key[0], "\n".join(lines).encode(errors="replace"), overwrite=True)


def failure(action: str, error: Exception) -> BondError:
    """Logs an exception, and returns the error that stands for it."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    cause = traceback.format_exception_only(error)[-1].strip()
    log(action, cause, f"{Path(frame.filename).name}:{frame.lineno}")
    why = say(
        "xlbond itself failed, not the input; press Check the installation ({cause})",
        cause=cause[:150],
    )
    return BondError(FAILURE, why)
