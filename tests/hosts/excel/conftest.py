import pytest

from tests.support.vba import Excel
from xlbond.hosts.excel import addin


@pytest.fixture(scope="session")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlbond.xlam"
    path.write_bytes(addin.build())
    return path


@pytest.fixture
def excel(xlam, monkeypatch, tmp_path):
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    return Excel(xlam, monkeypatch)
