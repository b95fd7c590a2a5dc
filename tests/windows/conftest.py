import sys
from pathlib import Path

import pytest

from tests.support import need
from tests.support.wine import Wine
from tests.windows import prepare

# `native` needs Windows' own Python. Elsewhere, test_on_windows.py runs it under Wine.
collect_ignore_glob = ["test_*.py"] if sys.platform == "win32" else ["native"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """These tests share one profile, so they go to one worker."""
    for item in items:
        if item.path.parent == Path(__file__).parent:
            item.add_marker(pytest.mark.xdist_group("wine"))


@pytest.fixture(scope="session")
def wine():
    with Wine() as profile:
        yield profile


@pytest.fixture(scope="session")
def setup_exe(wine):
    need(prepare.is_current(), "the installer is not built from this source: python run.py test")
    return prepare.SETUP
