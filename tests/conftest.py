import gc
import os
import socket
import urllib.request

import pytest
from hypothesis import HealthCheck, settings

from tests.support import MARKET, NO_SHARED, SHARED, TODAY, day
from tests.support.office import LibreOffice
from tests.support.released import Released
from tests.support.server import Clock, Replay

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spares the collector all that is imported, on which it would spend a sixth of the time."""
    if os.name != "nt":  # there, a file that awaits the collector cannot be replaced
        gc.freeze()
        gc.set_threshold(50_000)


@pytest.fixture(autouse=True, scope="session")
def _fixed_clock():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("xlbond.clock.today", TODAY.toordinal)
        yield


@pytest.fixture
def set_today(monkeypatch):
    """For a test whose story happens on a certain day."""
    return lambda text: monkeypatch.setattr("xlbond.clock.today", day(text).toordinal)


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """An empty data folder, English, and no way to an outside host."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XLBOND_HOME", str(folder))
    monkeypatch.setenv("XLBOND_LANG", "en")
    for name in ("XLBOND_CBR_URL", "XLBOND_MOEX_URL"):
        monkeypatch.setenv(name, "unset://no-test-server")
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr("httpx._utils.getproxies", urllib.request.getproxies_environment)
    resolve = socket.getaddrinfo

    def loopback_only(host, *rest, **options):
        assert host == "127.0.0.1", f"a test tried to reach {host}"
        return resolve(host, *rest, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    return folder


@pytest.fixture(autouse=True)
def config(tmp_path_factory, monkeypatch):
    """The folder of the user's own settings, which does not exist yet."""
    folder = tmp_path_factory.mktemp("user") / "xlbond"
    monkeypatch.setattr("xlbond.market.home._config_folder", lambda: folder)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(folder.parent))  # for the processes that tests start
    return folder


@pytest.fixture(autouse=True)
def stopwatch(monkeypatch):
    """Services that have not been asked yet, and pauses between requests that take no time."""
    clock = Clock()
    monkeypatch.setattr("xlbond.market.pacing._PACES", {})
    monkeypatch.setattr("xlbond.market.pacing.monotonic", lambda: clock.now)
    monkeypatch.setattr("xlbond.market.pacing.sleep", clock.sleep)
    return clock


@pytest.fixture(scope="session")
def market():
    """Only the absence of all ../shared skips a test. A file missing from it is a failure."""
    if not os.path.lexists(SHARED):
        pytest.skip(NO_SHARED)
    assert MARKET.is_dir(), "../shared is here, and has no market folder"
    return MARKET


@pytest.fixture
def server(monkeypatch):
    with Replay() as replay:
        monkeypatch.setenv("XLBOND_CBR_URL", replay.url)
        monkeypatch.setenv("XLBOND_MOEX_URL", replay.url)
        yield replay


@pytest.fixture(scope="session")
def libreoffice():
    with LibreOffice() as office:
        office.run("install", "libreoffice")
        yield office


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    return Released("0.1", tmp_path_factory.mktemp("released"))


@pytest.fixture(scope="session")
def released_0_2(tmp_path_factory):
    return Released("0.2", tmp_path_factory.mktemp("released"))


@pytest.fixture
def cli(capsys):
    """Runs a command, and gives its status, output and errors."""
    from xlbond.cli import run

    def invoke(*arguments):
        status = run(list(map(str, arguments)))
        output, errors = capsys.readouterr()
        assert errors.count("\n") == bool(status), errors
        return status, output, errors

    return invoke
