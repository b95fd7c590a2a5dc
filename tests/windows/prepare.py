"""Builds the installer and fetches pytest for Windows, so that no test needs a package index."""

import hashlib
import shutil
import sys

from tests.support import ROOT
from tests.support.wine import missing_tools

FOLDER = ROOT / "build" / "windows-tests"
SETUP = ROOT / "dist" / "xlbond-setup.exe"
PACKAGES = FOLDER / "packages"
_TEST_TOOLS = ("pytest>=8", "hypothesis>=6.100")
_RECEIPT = FOLDER / "built-from.txt"


def _fingerprint():
    digest = hashlib.sha256()
    folders = ("xlbond", "installer", "workbooks", "docs")
    inside = (path for folder in folders for path in (ROOT / folder).rglob("*"))
    for path in sorted([ROOT / "pyproject.toml", *ROOT.glob("*.md"), *inside]):
        if path.is_file() and path.suffix != ".pyc":
            digest.update(path.relative_to(ROOT).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def is_current():
    return SETUP.exists() and _RECEIPT.exists() and _RECEIPT.read_text() == _fingerprint()


def main():
    """With --before-wine it builds though Wine is missing, as it is while CI installs it."""
    can_test = "--before-wine" in sys.argv or not missing_tools()
    if sys.platform == "win32" or not can_test or is_current():
        return
    from installer.build import build
    from installer.pins import SERIES, for_windows
    from installer.tools import uv

    fingerprint = _fingerprint()
    shutil.rmtree(FOLDER, ignore_errors=True)
    SETUP.unlink(missing_ok=True)
    build(SETUP.parent)
    cure = "pytest was not fetched for Windows; check the network"
    uv("install", *for_windows(SERIES), f"--target={PACKAGES}", *_TEST_TOOLS, cure=cure)
    _RECEIPT.write_text(fingerprint)


if __name__ == "__main__":
    main()
