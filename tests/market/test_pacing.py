"""How often the services are asked, and what is said when they stop answering."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import TODAY, VALUE, fails
from tests.support.server import bondization, exchange, soap
from xlbond.cli import run
from xlbond.functions import BOND_COUPON, BOND_FIXING
from xlbond.market import moex
from xlbond.market.cbr import CBR
from xlbond.market.moex import MOEX
from xlbond.market.pacing import Pace
from xlbond.market.web import Unreachable

CODES = [f"RU000A{number:06}" for number in range(40)]
ENDS = [TODAY + timedelta(73), TODAY + timedelta(146)]
AMOUNTS, RATES = {1: 29.2, 2: 29.2}, {1: 14.6, 2: 14.6}
BONDS = exchange({code: bondization(TODAY, ENDS, AMOUNTS, code, rates=RATES) for code in CODES})


@pytest.fixture
def serve(server, stopwatch):
    """Sets the server's answer, and gives the list of the moments at which it is asked."""

    def start(answer):
        moments = []
        server.answer = lambda request: moments.append(stopwatch.now) or answer(request)
        return moments

    return start


def gaps(moments):
    return [later - earlier for earlier, later in pairwise(moments)]


def is_five_a_second(moments):
    return all(sixth - first > 1 for first, sixth in zip(moments, moments[5:], strict=False))


def test_threads_and_redirects_share_five_requests_a_second(serve):
    moments = serve(lambda request: "ok" if request.path == "/moved" else (302, "", "/moved"))
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda _: MOEX.request("GET", "/a"), range(16))) == [b"ok"] * 16
    assert len(moments) == 32
    assert is_five_a_second(moments)
    assert moments[-1] < 8  # and not many fewer


def test_no_delays_on_the_way_can_bunch_requests(stopwatch):
    @given(st.lists(st.tuples(*[st.floats(0, 1)] * 3), min_size=6))
    def check(delays):
        pace, arrivals = Pace(), []
        for idle, connecting, replying in delays:
            stopwatch.sleep(idle)
            with pace.turn():
                stopwatch.sleep(connecting)
                arrivals.append(stopwatch.now)
                stopwatch.sleep(replying)
        assert is_five_a_second(arrivals)

    check()


@pytest.mark.parametrize(
    ("status", "headers", "wait"),
    [
        (429, {}, 5),
        (403, {}, 5),
        (503, {}, 5),
        (500, {}, 0.5),
        (429, {"Retry-After": "42"}, 42),
        (500, {"Retry-After": "42"}, 42),
        (429, {"Retry-After": "0"}, 5),
        (429, {"Retry-After": "-1"}, 5),
        (429, {"Retry-After": "soon"}, 5),
        (429, {"Retry-After": "Mon, 01 Jan 2001 00:00:00 GMT"}, 5),
        (
            503,
            {
                "Date": "Tue, 01 Dec 2026 09:59:50 GMT",
                "Retry-After": "Tue, 01 Dec 2026 10:00:20 GMT",
            },
            30,
        ),
    ],
)
def test_a_refusal_is_waited_out(serve, status, headers, wait):
    moments = serve(lambda request: (status, "", headers) if len(moments) == 1 else "ok")
    assert MOEX.request("GET", "/a") == b"ok"
    assert gaps(moments) == [wait]


def test_requests_are_fewer_after_a_refusal(serve):
    moments = serve(lambda request: (429, "") if len(moments) == 3 else "ok")
    for _ in range(4):
        MOEX.request("GET", "/a")
    before, *_, after = gaps(moments)
    assert after == pytest.approx(2 * before)


def test_a_long_pause_is_kept_without_waiting_and_spares_the_other_service(serve, stopwatch):
    moments = serve(lambda request: (429, "", {"Retry-After": "3600"}) if not moments[1:] else "ok")
    for _ in range(2):
        with pytest.raises(Unreachable, match="429 and asked for a pause of 60 min"):
            MOEX.request("GET", "/a")
        stopwatch.sleep(1800)
    assert moments == [0]
    assert MOEX.request("GET", "/a") == b"ok"
    serve(lambda request: (403, "") if request.path == "/a" else "ok")
    with pytest.raises(Unreachable):
        MOEX.request("GET", "/a")
    assert CBR.request("GET", "/b") == b"ok"


@pytest.mark.parametrize(("status", "tries"), [(429, 3), (403, 3), (503, 3), (500, 9)])
def test_a_list_stops_when_refused_and_resumes_later(
    serve, server, cli, stopwatch, tmp_path, status, tries
):
    def is_late(request):
        return any(code in request.path for code in CODES[2:])

    (path := tmp_path / "list.csv").write_text("\n".join(CODES))
    moments = serve(lambda request: (status, "") if is_late(request) else BONDS(request))
    _, output, errors = cli("import", path)
    assert sum(map(is_late, server.requests)) == tries
    assert "Bonds saved in the catalogue: 2. Not saved: 38." in output
    assert (
        f"{CODES[38]}, {CODES[39]} — Moscow Exchange: it answered with error {status}, so" in output
    )
    assert "38 of 40 bonds were not imported" in errors
    assert "nothing was changed" not in output + errors
    assert BOND_COUPON(CODES[1], 1) == 29.2
    with fails(VALUE, "not in the catalogue"):
        BOND_COUPON(CODES[2], 1)
    assert is_five_a_second(moments)

    stopwatch.sleep(600)
    serve(BONDS)
    status, output, _ = cli("import", path)
    assert (status, "Already in the catalogue: 2." in output) == (0, True)


def test_an_import_that_is_stopped_names_what_it_saved(server, monkeypatch, capsys):
    def until_the_second(code, fetch=moex.fetch):
        if code == CODES[1]:
            raise KeyboardInterrupt
        return fetch(code)

    server.answer = BONDS
    monkeypatch.setattr(moex, "fetch", until_the_second)
    assert run(["import", *CODES[:3]]) == 130
    output = capsys.readouterr().out
    assert [code in output for code in CODES[:3]] == [True, False, False]


def test_an_update_names_what_it_saved_and_what_it_did_not(server, cli, home):
    server.answer = BONDS
    assert cli("import", *CODES[:5])[0] == 0
    sheets = {path: path.read_bytes() for path in (home / "issues").glob("*.csv")}
    key_rate = soap("key_rate", [("2026-11-09", "13.50")])
    server.answer = lambda request: key_rate if "KeyRate" in request.body else (429, "")
    server.requests.clear()
    status, output, errors = cli("update")
    assert (status, len(server.requests)) == (1, 1 + 3 + 3)
    assert "Saved: the key rate.\n" in output
    assert "Not updated: RUONIA, the USD rate, the EUR rate, the CNY rate, the CHF rate." in errors
    assert "Not updated: the zero-coupon curve. Moscow Exchange" in output
    assert f"Not updated: {', '.join(CODES[:5])}. Moscow Exchange" in output
    assert "stay as they were: 5 of 5" in output
    assert "nothing was changed" not in output + errors
    assert BOND_FIXING("key_rate", "09.11.2026") == 0.135
    assert {path: path.read_bytes() for path in sheets} == sheets


def test_a_series_that_came_and_was_refused_is_not_called_saved(server, cli, home):
    server.answer = lambda request: soap("ruonia", [("2026-11-05", 140)])
    _, output, errors = cli("update", "--index", "ruonia")
    assert "No rates were saved" in output
    assert "Not updated: RUONIA." in errors
    assert not (home / "rates.json").exists()
