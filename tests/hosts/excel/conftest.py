import pytest

from tests.support import com
from tests.support.vba import Excel
from xlbond.hosts.excel import addin


@pytest.fixture(scope="session")
def python(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XLBOND_HOME", str(tmp_path_factory.mktemp("server")))
        process = com.start()
        process.submit(int).result()
    with process:
        yield process


@pytest.fixture(scope="session")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlbond.xlam"
    path.write_bytes(addin.build())
    return path


@pytest.fixture
def excel(xlam, python, monkeypatch):
    return Excel(xlam, python, monkeypatch)
