"""The buttons that do what once took a command and its flags."""

import json

import pytest

from tests.support import SOVCOMBANK, books
from tests.support.buttons import pressed
from tests.support.certificates import Issued
from xlbond.functions import BOND_NKD
from xlbond.market import trust

AUTHORITY = Issued("Тестовый корень")
REPORT = [
    ["Сделки за период"],
    ["Дата расчетов", "ISIN", "Вид сделки", "Количество", "Цена", "Комиссия"],
    ["04.02.2026", SOVCOMBANK, "Покупка", 900, 99.5, 12.5],
    ["20.02.2026", SOVCOMBANK, "Продажа", 100, 100],
    [],
    ["Движение денежных средств"],
    ["Дата", "Операция", "Сумма", "Комментарий"],
    ["17.02.2026", "Зачисление", 13311, f"Выплата купона {SOVCOMBANK}"],
]


def test_trades_and_payments_are_taken_from_a_report(tmp_path):
    _, trades = pressed("trades", books.of_rows(REPORT), tmp_path, [])
    assert trades.detail[1:] == [
        [SOVCOMBANK, "04.02.2026", "buy", "900", "99.5", "12.50", "", "", ""],
        [SOVCOMBANK, "20.02.2026", "sell", "100", "100", "0", "", "", ""],
    ]
    told, payments = pressed("payments", books.of_rows(REPORT), tmp_path, [])
    assert payments.detail[1][:4] == [SOVCOMBANK, "17.02.2026", "", "13311"]
    assert told.text
    assert "clean.csv" not in told.text


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_trades_that_were_taken_make_a_portfolio(tmp_path, monkeypatch, language):
    monkeypatch.setenv("XLBOND_LANG", language)
    _, trades = pressed("trades", books.of_rows(REPORT), tmp_path, [])
    assert all(caption.isascii() == (language == "en") for caption in trades.detail[0])
    pressed("portfolio", books.of_rows(trades.detail), tmp_path, [])
    journal = books.load((tmp_path / "book.xlsx").read_bytes())[
        {"en": "Journal", "ru": "Журнал"}[language]
    ]
    assert (journal["A5"].value, journal["D5"].value) == (SOVCOMBANK, 900)


def test_a_file_that_does_not_name_its_series_is_asked_about(tmp_path, home):
    (path := tmp_path / "levels.csv").write_text("01.01.2026;750,12\n01.02.2026;755,3\n")
    _, question, told = pressed("from_file", b"", tmp_path, [str(path), 2])
    assert "--" not in question.text + told.text
    assert told.text.startswith("Saved: the price level")
    assert len(json.loads((home / "rates.json").read_text())["cpi_level"]) == 2


def test_a_doubtful_rate_is_saved_only_if_the_user_says_so(tmp_path):
    (path := tmp_path / "rates.csv").write_text(
        "Дата;Ключевая ставка\n06.11.2026;14\n07.11.2026;40\n20.11.2026;40\n", "utf-8"
    )
    _, question, told = pressed("from_file", b"", tmp_path, [str(path), False])
    assert "not plausible" in question.text
    assert "--force" not in question.text
    assert "not saved" in told.text
    pressed("from_file", b"", tmp_path, [str(path), True])
    assert BOND_NKD(SOVCOMBANK, "20.11.2026") == 6.90  # six days at 40% + 2%


def test_a_certificate_is_trusted_once_confirmed_and_can_be_removed(tmp_path, monkeypatch, config):
    monkeypatch.setenv("XLBOND_MOEX_URL", "https://127.0.0.1:1")
    (path := tmp_path / "root.cer").write_bytes(AUTHORITY.pem)
    _, question = pressed("trust", b"", tmp_path, [str(path), False])
    assert "Тестовый корень" in question.text
    assert trust.current() is None
    pressed("trust", b"", tmp_path, [str(path), True])
    assert trust.current().root.der == AUTHORITY.der
    pressed("trust", b"", tmp_path, [True])
    assert trust.current() is None
    (config / "trusted-root.json").write_text("{")  # its error says to press this button again
    pressed("trust", b"", tmp_path, [str(path), True])
    assert trust.current().root.der == AUTHORITY.der
