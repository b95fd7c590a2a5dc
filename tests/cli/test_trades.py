"""Trades and payments from a whole report."""

import csv
import io

import pytest

from tests.support import SHARED, SOPF, SOVCOMBANK, books
from tests.support.holdings import SHARE

DEALS = ["Номер сделки", "Дата заключения", "Дата расчетов", "Наименование", "Вид сделки"]
DEALS += ["Количество, шт.", "Цена, %", "НКД", "Комиссия брокера", "Комиссия биржи", "Статус"]
BOUGHT = [1, "09.02.2026", "10.02.2026", "Выпуск А", "Покупка", 2000, 99, 22_680, 10, 2.5, None]
REPORT = [
    ["Сделки, заключенные в отчетном периоде"],
    DEALS,
    BOUGHT,
    [2, "19.02.2026", "20.02.2026", "Выпуск А", "Продажа", 500, 100.125, 700, 3, None, None],
    [3, "19.02.2026", "20.02.2026", "Выпуск А", "Продажа", 9, 100, None, None, None, "Отменена"],
    [4, "19.02.2026", "20.02.2026", "Сбербанк ао", "Покупка", 10, 310.5, None, 1, None, None],
    [5, "19.02.2026", "20.02.2026", "Выпуск А", "РЕПО 1 часть", 7, 100, None, None, None, None],
    [],
    ["Сделки, исполненные в отчетном периоде"],
    DEALS,
    BOUGHT,
    [],
    ["Движение денежных средств"],
    ["Дата", "Операция", "Сумма зачисления", "Сумма списания", "Примечание"],
    ["17.02.2026", "Погашение купона", 25_735, None, f"{SOVCOMBANK}, НДФЛ = 3 845 руб"],
    ["10.02.2026", "Покупка/Продажа", None, 2_002_680, None],
    [],
    ["Справочник ценных бумаг"],
    ["Наименование", "ISIN", "Тип"],
    ["Выпуск А", SOVCOMBANK, "Облигация"],
    ["Выпуск Б", SOPF, "Облигация"],
    ["Сбербанк ао", SHARE, "Акция"],
]


@pytest.fixture
def report(tmp_path):
    (path := tmp_path / "report.xlsx").write_bytes(books.of_rows(REPORT))
    return path


def table(cli, *arguments):
    status, output, errors = cli(*arguments, "--format", "csv")
    assert not status, errors
    return list(csv.DictReader(io.StringIO(output)))


def test_each_trade_in_a_bond_is_read_once_and_its_nkd_checked(cli, report):
    bought, sold = table(cli, "read", report, "--as", "trades")
    assert list(bought.values()) == [
        *(SOVCOMBANK, "2026-02-10", "2000", "99", "12.50", "22680.00", "loaded; НКД agrees")
    ]
    assert (sold["quantity"], sold["price"]) == ("-500", "100.125")
    assert "the trade has 700.00, and ours is 740.00" in sold["status"]
    said = cli("read", report, "--as", "trades")[1]
    for words in ("cancelled", "a share", "repo", "another table has it too", "«Дата расчетов»"):
        assert words in said


def test_the_saved_lists_and_the_report_give_the_same_figures(cli, report, tmp_path):
    trades, payments = tmp_path / "trades.csv", tmp_path / "payments.csv"
    cli("read", report, "--as", "trades", "--out", trades)
    cli("read", report, "--as", "payments", "--out", payments)
    for source in (report, trades):
        total = table(cli, "book", source, "31.01.2026", "28.02.2026")[0]
        assert (total["purchases"], total["sales"]) == ("2002692.50", "501362.00")
    for source in (report, payments):
        (row,) = table(cli, "reconcile", source, "--register", trades)
        assert (row["status"], row["due"]) == ("agreed", "29580.00")
    assert cli("read", report, "--as", "trades", "--out", trades)[0] == 1


def test_a_bonds_trade_that_cannot_be_read_stops_the_reading(cli, tmp_path):
    rows = [[*BOUGHT[:5], "много", *BOUGHT[6:]] if row is BOUGHT else row for row in REPORT]
    (path := tmp_path / "bad.xlsx").write_bytes(books.of_rows(rows))
    status, _, errors = cli("read", path, "--as", "trades")
    assert (status, "table 1" in errors, "много" in errors) == (1, True, True)


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("deals-table-largest.html", ("2026-02-25", "10")),
        ("control-totals.xlsx", ("2026-02-20", "40")),
    ],
)
def test_trades_as_brokers_list_them(market, cli, name, first):
    rows = table(cli, "read", SHARED / "inputs" / "reports" / name, "--as", "trades")
    assert (rows[0]["date"], rows[0]["quantity"]) == first
    assert {(row["bond"], row["status"]) for row in rows} == {(SOVCOMBANK, "loaded; НКД agrees")}


def test_a_report_serves_as_a_register_too(market, cli):
    report = SHARED / "inputs" / "reports" / "whole-report.xlsx"
    rows = table(cli, "cashflows", report, "01.02.2026", "28.02.2026")
    assert [row["coupon"] for row in rows] == ["2070.60", "1332.00"]
