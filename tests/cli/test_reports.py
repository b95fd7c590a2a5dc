"""Every command and button that takes a list takes a report through the same step."""

import json
from datetime import date, timedelta

import pytest

from tests.support import SOPF, SOVCOMBANK, books
from tests.support.buttons import pressed
from tests.support.server import bondization, described, exchange, iss

HELD, SOLD, SHARE = "RU000A000006", "RU000A000014", "RU0009029540"
START = date(2026, 1, 10)
MARKET = exchange(
    {
        isin: bondization(START, [START + timedelta(730)], {}, isin=isin, rates={1: 14.6})
        for isin in (HELD, SOLD)
    }
)
REPORT = [
    ["Сделки за период"],
    ["Дата сделки", "ISIN", "Вид сделки", "Количество", "Цена"],
    ["03.02.2026", SOLD, "Продажа", 70, 99],
    ["04.02.2026", SOVCOMBANK, "Покупка", 900, 99],
    [],
    ["Остатки ценных бумаг"],
    ["Наименование", "ISIN", "Тип", "Входящий остаток", "Исходящий остаток", "Цена"],
    ["Совкомбанк", SOVCOMBANK, "Облигация", 100, 1000, 99.5],
    ["Новая", HELD, "Облигация", 5, 5, 100],
    ["Проданная", SOLD, "Облигация", 70, 0, 100],
    ["Сбербанк", SHARE, "Акция", 10, 10, 300],
]
TWO_READINGS = [["ISIN", "Количество А", "Количество Б"], [SOVCOMBANK, 11, 22], [SOPF, 33, 44]]


@pytest.fixture
def report(tmp_path, server):
    server.answer = MARKET
    (path := tmp_path / "report.xlsx").write_bytes(books.of_rows(REPORT))
    return path


def register(path):
    rows = books.load(path.read_bytes())["Register"].iter_rows(min_row=5, values_only=True)
    return {row[0]: row[1] for row in rows if row[0]}


def test_only_what_is_held_is_fetched(cli, report, home, server):
    status, output, _ = cli("import", report)
    assert (status, [path.stem for path in (home / "issues").glob("*.csv")]) == (0, [HELD])
    assert not [request for request in server.requests if SOLD in request.path]
    assert "Сбербанк: a share" in output


def test_a_formula_takes_the_closing_balances(cli, report):
    cli("import", report)
    output = cli("info", report, "holding", "--format", "json")[1]
    assert json.loads(output) == [[1000], [5]]
    assert f"{SOVCOMBANK} (1000), {HELD} (5)" in cli("nkd", report, "25.02.2026")[1]


def test_the_new_workbook_says_what_was_read_and_left_out(cli, report, tmp_path):
    book = tmp_path / "book.xlsx"
    assert cli("import", report, "--out", book)[0] == 0
    assert register(book) == {SOVCOMBANK: 1000, HELD: 5}
    said = "\n".join(str(cell.value) for cell in books.load(book.read_bytes())["As read"]["A"])
    for words in ("E «Исходящий остаток»", "Проданная: none is held", "a share", "it lists deals"):
        assert words in said


@pytest.mark.parametrize("language", ["en", "ru"])
def test_loading_a_portfolio_asks_for_nothing_that_its_report_left_out(
    cli, server, tmp_path, monkeypatch, language
):
    server.answer = MARKET
    rows = [["ISIN", "Тип", "Остаток"], [SOVCOMBANK, "Облигация", 9], [SHARE, "Акция", 10]]
    (path := tmp_path / "list.xlsx").write_bytes(books.of_rows(rows))
    monkeypatch.setenv("XLBOND_LANG", language)
    book = tmp_path / "book.xlsx"
    assert cli("new", path, book)[0] == 0
    account = books.load(book.read_bytes())[{"en": "As read", "ru": "Из отчёта"}[language]]
    assert any(SHARE in str(cell.value) for cell in account["A"])
    assert cli("import", book)[0] == 0
    assert not server.requests


def test_a_saved_list_reads_as_the_report_did(cli, report, tmp_path):
    clean = tmp_path / "clean.csv"
    assert cli("read", report, "--out", clean)[0] == 0
    cli("import", clean)
    # 995.00 + 3.90, and 1,000.00 + 46 days at 0.40.
    output = cli("settlement", clean, "25.02.2026", "--format", "json")[1]
    assert json.loads(output) == [[998.90], [1018.40]]
    assert json.loads(cli("info", clean, "holding", "--format", "json")[1]) == [[1000], [5]]
    assert "exists" in cli("read", report, "--out", clean)[2]


def test_a_mistyped_bond_of_a_plain_list_keeps_its_row(cli, tmp_path):
    rows = [["Облигация", "Количество"], [SOVCOMBANK, 1], ["Совкмбанк", 2], [SOPF, 3]]
    (path := tmp_path / "list.xlsx").write_bytes(books.of_rows(rows))
    status, output, errors = cli("nkd", path, "25.02.2026")
    assert (status, len(output.splitlines())) == (1, 3)
    assert "Совкмбанк" in errors


def test_a_plain_list_keeps_its_rows_and_loses_only_its_shares(cli, tmp_path):
    rows = [
        ["ISIN", "Тип", "Количество"],
        [SOVCOMBANK, None, 1],
        [SHARE, "Акция", 2],
        [SOPF, None, 3],
    ]
    (path := tmp_path / "list.xlsx").write_bytes(books.of_rows(rows))
    assert json.loads(cli("info", path, "holding", "--format", "json")[1]) == [[1], [""], [3]]


def test_what_the_exchange_calls_a_share_is_left_out(cli, server, tmp_path):
    share = iss(**described(ISIN=SHARE, GROUP="stock_shares", TYPE="common_share"))
    bare = iss(coupons=[], amortizations=[], offers=[])
    found = iss(securities=[{"secid": "SBER", "isin": SHARE, "group": "stock_shares"}])
    replies = {"/securities.json": found, "/securities/SBER.json": share}
    server.answer = lambda request: replies.get(request.path, bare)
    (path := tmp_path / "list.csv").write_text(f"ISIN;Qty\n{SOVCOMBANK};1\n{SHARE};2")
    assert SHARE in cli("read", path, "--format", "csv")[1]
    cli("import", path)
    assert f"Left out: {SHARE}: a share." in cli("read", path)[1]


def test_a_question_stops_a_workbook_and_not_the_loading(cli, tmp_path):
    (path := tmp_path / "list.xlsx").write_bytes(books.of_rows(TWO_READINGS))
    status, _, errors = cli("new", path, book := tmp_path / "book.xlsx")
    assert (status, book.exists()) == (1, False)
    assert "--holding B" in errors
    assert cli("import", path)[:2] == (0, "Already in the catalogue: 2.\n")


def test_a_button_asks_once(tmp_path):
    data = books.of_rows(TWO_READINGS)
    question, opened = pressed("portfolio", data, tmp_path, [1])
    assert opened.verb == "open"
    assert f"B «Количество А»: {SOVCOMBANK}: 11, {SOPF}: 33" == question.detail[0]
    assert register(tmp_path / "book.xlsx") == {SOVCOMBANK: 22, SOPF: 44}
    assert [request.verb for request in pressed("load", data, tmp_path, [])] == ["tell"]


def test_a_cancelled_question_changes_nothing(tmp_path, home):
    _, told = pressed("portfolio", books.of_rows(TWO_READINGS), tmp_path, [None])
    assert "not answered" in told.text
    assert [*tmp_path.iterdir(), *home.iterdir()] == []


def test_the_portfolio_button_fetches_what_is_held(report, tmp_path, home):
    pressed("portfolio", report.read_bytes(), tmp_path, [])
    assert register(tmp_path / "book.xlsx") == {SOVCOMBANK: 1000, HELD: 5}
    assert [path.stem for path in (home / "issues").glob("*.csv")] == [HELD]
