"""What a Russian reader gets, and what no machine's language may change."""

import pickle

import pytest

from tests.support import DOMRF, FIXED, SOPF, SOVCOMBANK, english_words, prose, records, steps
from tests.support.calls import CALLS
from xlbond import BondError, functions
from xlbond.calc.dates.calendar import Lag
from xlbond.cli import MODULES
from xlbond.functions import (
    BOND_CASHFLOWS,
    BOND_CHECK,
    BOND_DATES,
    BOND_EXPLAIN,
    BOND_NKD,
    BOND_SCHEDULE,
    BOND_WATERFALL,
    BOND_YIELD,
)
from xlbond.locale import Message, Numeral, system_language


@pytest.fixture
def russian(monkeypatch):
    monkeypatch.setenv("XLBOND_LANG", "ru")


@pytest.mark.parametrize(
    ("days", "words"),
    [
        (1, "рабочий день"),
        (2, "рабочих дня"),
        (5, "рабочих дней"),
        (11, "рабочих дней"),
        (21, "рабочий день"),
    ],
)
def test_plurals(days, words):
    assert Lag(days, "working").length.words("ru") == f"{days} {words}"


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        ("1000.50", "1 000,50"),
        ("-648219.18", "-648 219,18"),
        ("0.12345%", "0,12345%"),
        ("999", "999"),
    ],
)
def test_numbers(english, expected):
    assert Numeral(english).russian == expected


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"LANG": "ru_RU.UTF-8"}, "ru"),
        ({"LANG": "ru_RU.UTF-8", "LC_ALL": "C"}, "en"),
        ({"LANG": "ru_RU.UTF-8", "XLBOND_LANG": "en"}, "en"),
        ({"LANG": "de_DE.UTF-8"}, "en"),
        ({"XLBOND_LANG": "RU"}, "ru"),
    ],
)
def test_the_systems_language(monkeypatch, settings, expected):
    monkeypatch.setattr("sys.platform", "linux")
    for name in ("XLBOND_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, settings.get(name, ""))
    assert system_language() == expected


@pytest.mark.parametrize("name", sorted(CALLS.keys() - {"BOND_EXPLAIN"}))
def test_the_working_is_in_the_language_that_it_is_asked_in(name, monkeypatch):
    function, arguments = getattr(functions, name), CALLS[name][0]
    english = BOND_EXPLAIN(name, *arguments)
    found = BOND_EXPLAIN(function.russian[0], *arguments)
    assert english_words(prose(found)) == set()
    assert [row[1] for row in found if isinstance(row[1], float)] == [
        row[1] for row in english if isinstance(row[1], float)
    ]
    result = function(*arguments)
    monkeypatch.setenv("XLBOND_LANG", "ru")
    assert (BOND_EXPLAIN(name, *arguments), function(*arguments)) == (english, result)


def test_a_russian_working():
    working = BOND_EXPLAIN("купон", SOVCOMBANK, 1)
    assert steps(working)["результат"] == 18.41
    assert all(
        words in prose(working) for words in ("9 дней", "21 день", "23,00%", "7 календарных дней")
    )
    assert "10 000 000,00 × 13,00% × 182 / 365" in prose(BOND_EXPLAIN("КУПОН", DOMRF, 1))


def test_the_terms_in_russian_read_back_as_the_same_bond():
    rows = BOND_EXPLAIN("УСЛОВИЯ", SOVCOMBANK)[1:]
    assert english_words(prose(rows)) == set()
    assert steps([[], *rows])["Индекс"] == "ключевая ставка"
    assert BOND_NKD([row for row in rows if row[1]], "25.02.2026") == 3.90


def test_an_error_names_terms_by_their_russian_labels():
    cause = BOND_EXPLAIN("НКД", f"{FIXED}; spread=2%", "01.02.2025")
    assert "«Спред»" in cause
    assert "«Индекс»" in cause
    assert english_words(cause) == set()


def test_tables_and_verdicts_take_a_language():
    assert records(BOND_SCHEDULE(SOPF, None, "ru"))[0]["Статус"] == "известен"
    assert records(BOND_SCHEDULE(SOPF, language="en"))[0]["status"] == "known"
    assert BOND_CHECK(SOVCOMBANK, 1, 18.41, None, "ru") == "OK"
    assert "+0,11" in BOND_CHECK(SOVCOMBANK, 1, 18.52, None, "русский")
    tables = (
        [[BOND_CHECK(SOVCOMBANK, 1, 18.52, language="ru")]],
        BOND_DATES(DOMRF, "27.03.2026", None, "01.06.2028", language="ru"),
        BOND_WATERFALL(100, [["А", "добавочный", 400]], "ru"),
        [row[-1:] for row in BOND_CASHFLOWS([["isin"], [SOPF], ["нет"]], 46000, 47000, None, "ru")],
    )
    assert english_words(" ".join(map(prose, tables))) == set()
    assert "en, ru" in BOND_EXPLAIN("SCHEDULE", SOPF, None, "de")


@pytest.mark.parametrize(("word", "english"), [("погашение", "maturity"), ("оферта", "offer")])
def test_russian_words_as_arguments(word, english):
    bond = f"{FIXED}; offer=14.01.2026|100"
    assert BOND_YIELD(bond, "01.02.2025", 99, word) == BOND_YIELD(bond, "01.02.2025", 99, english)


def test_a_call_that_succeeds_puts_nothing_into_words(monkeypatch):
    monkeypatch.setattr(Message, "words", None)
    assert BOND_NKD(SOVCOMBANK, "25.02.2026") == 3.90
    assert functions.BOND_RESET(DOMRF, 0.11, 0.0962) == 0.1438


def test_an_error_keeps_its_english_and_survives_pickling():
    ((error,),) = BOND_NKD(FIXED, [["01.01.2000"]])
    assert (error.place, error.cause[:30]) == ("01.01.2000", "the date is outside the bond's")
    assert pickle.loads(pickle.dumps(error)).message.words("ru") == error.message.words("ru")
    assert str(BondError("#N/A", "cause", "place")) == "place: cause"


@pytest.mark.parametrize(
    "arguments",
    [
        ["nkd", SOVCOMBANK, "25.02.2026"],
        ["reset", DOMRF, "11%", "9,62%"],
        ["check", SOVCOMBANK, "1", "18,41"],
        ["check", SOVCOMBANK, "1", "18,52", "--format", "json"],
        ["schedule", SOPF, "--format", "csv"],
        ["explain", "nkd", SOPF, "17.02.2026", "--format", "csv"],
        ["cashflows", SOPF, "01.01.2026", "31.12.2027", "--format", "json"],
        ["issues", "--format", "json"],
    ],
)
def test_what_programs_read_is_the_same_in_both(cli, monkeypatch, arguments):
    english = cli(*arguments)[:2]
    monkeypatch.setenv("XLBOND_LANG", "ru")
    assert cli(*arguments)[:2] == english


@pytest.mark.parametrize(
    "arguments",
    [
        ["schedule", DOMRF],
        ["explain", "nkd", SOPF, "17.02.2026"],
        ["issues"],
        ["demo"],
        ["doctor"],
        ["nkd", SOVCOMBANK, "16.11.2026"],
        ["nkd", "нет.csv", "16.11.2026"],
        ["нкд2"],
        ["new"],
        ["new", "а", "б", "в"],
        ["recalc", "--книга"],
        ["recalc", "книга.xlsx", "--out"],
        ["nkd", "--format", "х"],
    ],
)
def test_commands_speak_russian(cli, russian, arguments):
    _, output, errors = cli(*arguments)
    assert english_words(output + errors) <= {"recalc"}
    assert any(letter in output + errors for letter in "аеио")


@pytest.mark.parametrize("command", ["", *MODULES, "nkd", "dates"])
def test_help_speaks_russian(cli, russian, command):
    output = cli(*filter(None, [command, "--help"]))[1]
    assert output.startswith("Использование:")
    assert not {"Show", "Options", "the", "and", "file"} & english_words(output)
