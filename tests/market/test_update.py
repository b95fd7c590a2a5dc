import errno
import json
import subprocess
import sys
from datetime import date, timedelta

import pytest
from filelock import FileLock

from tests.support import NA, SOVCOMBANK, TODAY, VALUE, day, fails
from tests.support.server import soap, weekdays
from xlbond.functions import BOND_FIXING, BOND_NKD, BOND_WORKDAY
from xlbond.market import locking, web

NOVEMBER = weekdays(date(2026, 11, 5), date(2026, 11, 20))
KEY_RATE = soap("key_rate", [(d, "14.00" if d.day < 16 else "13.50") for d in NOVEMBER[::-1]])
RUONIA = soap("ruonia", [(d, f"13.{d.day:02}00") for d in NOVEMBER])


def bank(request):
    if "SOAPAction" not in request.headers:
        return 404, ""
    return KEY_RATE if "KeyRate" in request.headers["SOAPAction"] else RUONIA


@pytest.fixture
def load(cli, tmp_path):
    def run(text, *options):
        (path := tmp_path / "rates.csv").write_text(text, encoding="utf-8")
        return cli("update", "--from", path, *options)

    return run


@pytest.fixture
def stored(load, home):
    """A store that must come through the test unchanged."""
    assert load("date,key_rate\n09.11.2026,14\n")[0] == 0
    before = (home / "rates.json").read_bytes()
    yield
    assert (home / "rates.json").read_bytes() == before
    assert not list(home.glob("*.tmp"))


def test_both_rates_are_fetched(server, cli):
    server.answer = bank
    status, output, _ = cli("update")
    assert (status, output.count("through 22.11.2026")) == (0, 2)
    assert BOND_FIXING("key_rate", ["15.11.2026", "16.11.2026"]) == [[0.14, 0.135]]
    assert BOND_FIXING("ruonia", "20.11.2026") == 0.132
    request = server.requests[0]
    assert request.path == "/DailyInfoWebServ/DailyInfo.asmx"
    assert request.headers["SOAPAction"] == '"http://web.cbr.ru/KeyRateXML"'
    assert f"<fromDate>2026-10-07</fromDate><ToDate>{TODAY}</ToDate>" in request.body


def test_recorded_replies_over_the_wire(server, cli, market):
    def recorded(request):
        method = request.headers.get("SOAPAction", "").strip('"').rpartition("/")[2]
        path = market / "samples" / f"cbr_{method}_response.xml"
        return path.read_bytes() if path.exists() else (404, "")

    server.answer = recorded
    assert cli("update")[0] == 0
    assert BOND_FIXING("ruonia", "19.10.2026") == 0.14


def test_a_passing_failure_is_retried(server, cli):
    server.answer = lambda request: (503, "") if len(server.requests) < 3 else bank(request)
    assert cli("update")[0] == 0


def test_the_offices_proxy_is_used(server, cli, monkeypatch):
    server.answer = bank
    monkeypatch.setenv("HTTP_PROXY", server.url)
    assert cli("update", "--index", "ruonia")[0] == 0
    assert [request.target.startswith("http://") for request in server.requests] == [True]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((500, "Server Error"), "error 500"),
        ((403, ""), "error 403"),
        ("", "not a whole reply"),
        (RUONIA[:-200], "not a whole reply"),
        ("<html><body>Технические работы</body></html>", "holds no key rate, RUONIA"),
        (soap("ruonia", []), "holds no key rate, RUONIA"),
        ("<Envelope><Fault><faultstring>busy</faultstring></Fault></Envelope>", "busy"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "not a whole reply"),
        (KEY_RATE, "not of RUONIA"),
        (soap("ruonia", [("2026-11-05", 140)]), "not plausible"),
        (soap("ruonia", [("2026-11-05", 14), ("2026-11-06", 1.4)]), "not plausible"),
        (soap("ruonia", [(TODAY + timedelta(30), 14)]), "in the future"),
        (" " * 5001, "larger than"),
        (None, "no answer"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_bad_second_reply_loses_only_itself(server, cli, monkeypatch, reply, cause):
    monkeypatch.setattr(web, "MAX_REPLY", 5000)
    monkeypatch.setattr(web, "TIMEOUT", 0.5 if reply is None else 15)

    def answer(request):
        if "KeyRate" in request.body:
            return KEY_RATE
        return server.stall(request) if reply is None else reply

    server.answer = answer
    assert cause in cli("update")[2]
    assert BOND_FIXING("key_rate", "16.11.2026") == 0.135
    with fails(NA, "not stored"):
        BOND_FIXING("ruonia", "05.11.2026")


@pytest.mark.parametrize(
    ("name", "index", "when", "rate"),
    [
        ("samples/cbr_KeyRateXML_response.xml", "key_rate", "24.07.2026", 0.1425),
        ("samples/cbr_KeyRate_response.xml", "key_rate", "03.08.2026", 0.14),
        ("samples/cbr_keyrate_table.html", "key_rate", "16.10.2026", 0.14),
        ("samples/cbr_RuoniaXML_response.xml", "ruonia", "16.10.2026", 0.1397),
        ("samples/cbr_Ruonia_response.xml", "ruonia", "11.01.2024", 0.152),
        ("samples/cbr_ruonia_head.xlsx", "ruonia", "09.03.2026", 0.154),
        ("ruonia.csv", "ruonia", "12.01.2010", 0.031),
        ("key_rate.csv", "key_rate", "17.09.2013", 0.055),
    ],
)
def test_saved_files(cli, market, name, index, when, rate):
    options = ["--index", index] if name.endswith(".csv") else []
    assert cli("update", "--from", market / name, *options)[0] == 0
    assert BOND_FIXING(index, when) == rate


def test_the_monthly_workbook_is_refused_by_name(cli, market, stored):
    errors = cli("update", "--from", market / "samples" / "cbr_keyrate_monthly_head.xlsx")[2]
    assert "monthly workbook «Инфляция и ключевая ставка»" in errors


PAGE = "<h1>Ключевая ставка</h1><table><tr><th>Дата<th>Ставка<tr><td>09.11.2026<td>13,25</table>"


def test_a_saved_page(load):
    assert "no whole table" in load(PAGE[:-9])[2]
    assert load(PAGE)[0] == 0
    assert BOND_FIXING("key_rate", "09.11.2026") == 0.1325


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("10.11.2026;14", "--index"),
        ("date;key_rate\n12.11.2026;14", "unknown from 10.11.2026 to 11.11.2026"),
        ("date;key_rate\n06.11.2026;15\n10.11.2026;15", "on 06.11.2026 from 14.00% to 15.00%"),
        ("date;key_rate\n10.11.2026;14,1\n11.11.2026;14,2\n12.11.2026;14,3", "as RUONIA does"),
        ("date;key_rate\n", "no rates"),
        (soap("key_rate", [("2026-11-10", 14), ("2026-11-20", 13)]), "days between are missing"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_doubtful_file_is_reported_and_not_merged(load, stored, text, cause):
    assert cause in load(text)[2]


def test_a_gap_in_ruonia(load):
    assert load("date;ruonia\n01.10.2026;14\n")[0] == 0
    assert "unknown from 02.10.2026" in load("date;ruonia\n05.10.2026;14\n", "--force")[2]
    assert "except 02.09.2026 to 30.09.2026" in load("date;ruonia\n01.09.2026;15\n")[1]
    with fails(NA, "missing"):
        BOND_FIXING("ruonia", "15.09.2026")


def test_own_days_off_and_working_days(load):
    assert load("Дата;День\n10.01.2028;выходной\n15.01.2028;рабочий\n")[0] == 0
    assert BOND_WORKDAY(["10.01.2028", "15.01.2028"]) == [[day("11.01.2028"), day("15.01.2028")]]
    assert load("10.01.2028,working\n")[0] == 0
    assert BOND_WORKDAY("10.01.2028") == day("10.01.2028")


def test_a_full_disk(load, stored, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    assert "No space left" in load("date,key_rate\n10.11.2026,14\n")[2]


def test_a_kill_in_mid_write(load, tmp_path):
    load("date,key_rate\n09.11.2026,14\n")
    (path := tmp_path / "more.csv").write_text("date,key_rate\n10.11.2026,13\n")
    script = (
        "import os, itertools, xlbond.cli; writes = itertools.count();"
        "os.fsync = lambda file: next(writes) and (os.ftruncate(file, 9), os._exit(9));"
        "xlbond.cli.main()"
    )
    assert subprocess.run([sys.executable, "-c", script, "update", "--from", path]).returncode == 9
    assert BOND_NKD(SOVCOMBANK, "16.11.2026") == 0.88
    assert load(path.read_text())[0] == 0


def test_updates_at_once_all_land(tmp_path, home):
    runs = []
    for number in range(1, 5):
        (path := tmp_path / f"{number}.csv").write_text(f"2030-02-0{number},holiday\n")
        runs.append(subprocess.Popen([sys.executable, "-m", "xlbond", "update", "--from", path]))
    assert [run.wait() for run in runs] == [0] * 4
    assert len(json.loads((home / "rates.json").read_text())["days_off"]) == 4


def test_an_update_waits_for_the_lock(load, home, stored, monkeypatch):
    monkeypatch.setattr(locking, "LOCK_WAIT", 0)
    with FileLock(home / "rates.lock"):
        assert "another update is running" in load("date,key_rate\n10.11.2026,14\n")[2]


def test_a_damaged_store_is_named_and_repaired(load, cli, home):
    load("date,key_rate\n09.11.2026,14\n")
    load("date,key_rate\n10.11.2026,14\n")
    (home / "rates.json").write_text('{"format": 1, "key_ra')
    with fails(VALUE, "rates.json", "damaged; press Update rates"):
        BOND_NKD(SOVCOMBANK, "16.11.2026")
    for _, _, errors in (cli("update"), load("date,key_rate\n11.11.2026,14\n")):
        assert ("rates.json" in errors, errors.endswith("(add --repair)\n")) == (True, True)
    assert "through 09.11.2026" in cli("update", "--repair")[1]
    assert (home / "rates.damaged-1.json").read_text().endswith("key_ra")


def test_format_1_opens_and_a_newer_one_is_left_alone(home, cli):
    store = {
        "days_off": ["2028-01-10"],
        "working_days": [],
        "key_rate": {},
        "ruonia": {"2026-10-20": "13.97"},
    }
    (home / "rates.json").write_text(json.dumps({"format": 1, **store}))
    assert (BOND_FIXING("ruonia", "20.10.2026"), BOND_WORKDAY("10.01.2028").day) == (0.1397, 11)
    (home / "rates.json").write_text('{"format": 3}')
    assert "newer xlbond" in cli("update", "--repair")[2]
