"""Runs a command of the installed xlbond beside the spreadsheet, so that it cannot hang it."""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import xlbond
from xlbond.calc.errors import invalid, reason
from xlbond.hosts.actions import asking, requests
from xlbond.hosts.actions.requests import Steps
from xlbond.locale import Message, Plain, listed, say, system_language
from xlbond.saving import scratch

PROGRESS = "XLBOND_PROGRESS"  # names a file in which a command keeps its count
QUESTION = "XLBOND_QUESTION"  # names a file in which a command leaves its question
INSTALLED = "installed.json"  # beside a copy of xlbond that runs in another program's Python

_POLL = 0.1  # seconds
_START = "import sys; sys.path.insert(0, sys.argv.pop(1)); from xlbond.cli import main; main()"


def this_installation() -> list[str]:
    """Returns the paths of the interpreter and of the folder that holds the package."""
    return [sys.executable, str(Path(xlbond.__file__).parents[1])]


def _command() -> list[str]:
    record = Path(xlbond.__file__).with_name(INSTALLED)
    python, folder = json.loads(record.read_bytes()) if record.exists() else this_installation()
    # -E and -P keep the host's own Python, and the current folder, off the path.
    return [python, "-E", "-P", "-c", _START, folder]


def run(title: Message, *arguments: object, typed: str = "") -> Steps[tuple[bool, str]]:
    """Runs a command. Returns whether it succeeded, and all that it printed.

    If it ends with a question about a report, the user is asked, and it runs again.
    `typed` is its standard input.
    """
    while True:
        with scratch() as folder:
            outcome = yield from _run_in(folder, title, arguments, typed)
            if not (folder / "question").exists():
                return outcome
            yield from asking.ask(folder / "question")


def require(title: Message, *arguments: object, typed: str = "") -> Steps[str]:
    """Runs a command, and returns what it printed. If it fails, that is raised."""
    is_done, said = yield from run(title, *arguments, typed=typed)
    if not is_done:
        raise invalid(Plain(said))
    return said


def _run_in(
    folder: Path, title: Message, arguments: Sequence[object], typed: str
) -> Steps[tuple[bool, str]]:
    said, count, keys = folder / "said", folder / "count", folder / "keys"
    count.touch()
    keys.write_text(typed, "ascii")
    own = {PROGRESS: count, QUESTION: folder / "question", "XLBOND_LANG": system_language()}
    try:
        with said.open("wb") as output, keys.open("rb") as source:
            process = subprocess.Popen(
                [*_command(), *map(str, arguments)],
                stdin=source,
                stdout=output,
                stderr=subprocess.STDOUT,
                env=os.environ | {name: str(value) for name, value in own.items()},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    except OSError as error:
        cause = say("xlbond cannot be started ({error}); install it again", error=reason(error))
        raise invalid(cause) from None
    try:
        while process.poll() is None:
            done = count.read_text("ascii")
            yield requests.wait(listed((title, Plain(done)), ": ") if done else title)
            time.sleep(_POLL)
    finally:
        process.kill()  # if the user stopped it. Every file is written whole or not at all.
        process.wait()
    text = said.read_bytes().decode("utf-8", "replace").replace("\ufeff", "")
    return not process.returncode, re.sub(r"(?m)^xlbond: (#\S+ )?|\r", "", text).strip()
