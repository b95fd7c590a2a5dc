"""The released xlbond, from this repository's history."""

import io
import shutil
import subprocess
import sys
import zipfile

from tests.support import ROOT, need

COMMIT = "0c1ed50"
KINDS = (
    "amortizing",
    "fixed-coupon",
    "floater-placement",
    "key-rate-floater",
    "portfolio",
    "quick-check",
    "ruonia-floater",
    "subordinated-curve",
    "subordinated-ofz",
)


class Released:
    def __init__(self, folder):
        need(shutil.which("git"), "git is not installed")
        command = ["git", "-C", ROOT, "archive", "--format=zip", COMMIT, "xlbond", "workbooks"]
        done = subprocess.run(command, capture_output=True)
        need(done.returncode == 0, f"this copy's history lacks the released commit {COMMIT}")
        zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(folder)
        self.folder = folder

    def workbook(self, kind):
        return self.folder / "workbooks" / f"{kind}.xlsx"

    def run(self, *arguments):
        command = [sys.executable, "-m", "xlbond", *map(str, arguments)]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout
