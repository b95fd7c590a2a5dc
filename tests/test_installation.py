"""The package works when installed elsewhere, with no checkout at hand."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, SOVCOMBANK, need

PIP = [sys.executable, "-m", "pip"]
OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_elsewhere(tmp_path, source):
    copy, site = tmp_path / "copy", tmp_path / "site"
    shutil.copytree(ROOT / "xlbond", copy / "xlbond")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "-w", tmp_path, copy], check=True)
        origin = next(tmp_path.glob("*.whl"))
    else:
        need(shutil.which("git"), "git is not installed")
        git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for command in (["init", "-q"], ["add", "."], ["commit", "-q", "--no-gpg-sign", "-m", "x"]):
            subprocess.run([*git, *command], check=True)
        origin = f"git+{copy.as_uri()}"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, origin], check=True)

    def run(*command):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    xlbond = next(site.glob("*/xlbond*") if os.name == "nt" else site.glob("bin/xlbond"))
    assert run(sys.executable, "-c", "import xlbond; print(xlbond.__file__)").startswith(str(site))
    assert run(xlbond, "nkd", SOVCOMBANK, "25.02.2026") == "3.90"
    assert run(xlbond, "install", "excel", "--out", "built").endswith("xlbond.xlam")
