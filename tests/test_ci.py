""".ci/run, with the programs that it starts recorded instead of run."""

import os
import shutil
import subprocess

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it is a script for Debian")
_STAND_IN = """#!/bin/sh
echo "${0##*/} $*" >> log
case "${0##*/} $*" in *"$FAILING"*) exit 3;; esac
"""


def run_ci(folder, failing):
    programs = folder / ".venv" / "bin"
    programs.mkdir(parents=True)
    shutil.copytree(ROOT / ".ci", folder / ".ci")
    for name in ("apt-get", "sudo", "python3", "python", "ruff", "mypy"):
        (programs / name).write_text(_STAND_IN)
        (programs / name).chmod(0o755)
    settings = {"PATH": f"{programs}:/usr/bin:/bin", "FAILING": failing}
    status = subprocess.run(["sh", folder / ".ci" / "run"], env=settings).returncode
    return status, (folder / "log").read_text().splitlines()


def test_the_tests_come_last(tmp_path):
    status, started = run_ci(tmp_path, "nothing")
    assert (status, started[-1]) == (0, "python3 run.py test")


@pytest.mark.parametrize(
    "step", ["wine64", "python3 run.py", "pip", "prepare", "ruff check", "mypy"]
)
def test_a_failure_of_any_step_fails_the_run_even_in_the_background(tmp_path, step):
    status, started = run_ci(tmp_path, step)
    assert (status, "python3 run.py test" in started) == (3, False)
