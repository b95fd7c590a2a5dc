"""Check a figure, from its form to the proof."""

from datetime import date, timedelta

import pytest

from tests.support import FIXED, SOVCOMBANK, books
from tests.support.buttons import pressed
from tests.support.server import bondization, exchange, soap, weekdays
from xlbond.functions import BOND_FIXING
from xlbond.hosts.recalc.engine import recalculate

ISIN, START = "RU000A000001", date(2026, 11, 10)


@pytest.fixture
def check(tmp_path):
    return lambda *answers: pressed("figure", b"", tmp_path, answers)


def proof_in(folder):
    """The proof's cells, by the caption that stands first in their row."""
    rows = books.load((folder / "book.xlsx").read_bytes()).active.iter_rows(values_only=True)
    return {row[0]: row[3] for row in rows}


# FIXED has earned 1000 × 12.5% × 90 / 365 = 30.8219 on 15.04.2025, and pays 62.33 for 182 days.
@pytest.mark.parametrize(
    ("at", "figure", "count", "said"),
    [
        ("15.04.2025", "30,82", "1", "The figures agree."),
        ("15.04.2025", "30 820,00", "1 000", "30.82 × 1000 = 30820.00 RUB"),
        ("15.04.2025", "30821.92", "1000", "+1.92 from 30820.00. The НКД was rounded after"),
        ("15.04.2025", "27738", "1000", "It is the НКД on 900 bonds."),
        (
            "15.04.2025",
            "31160",
            "1000",
            "Per bond: Differs by +0.34 from 30.82. Reproduced by: one",
        ),
        ("15.04.2025", "3082", "1", "giving the total for 100 bonds"),
        ("16.07.2025", "6233", "100", "Coupon 1, 15.01.2025 to 16.07.2025"),
        ("4", "1062.33", "1", "adding the repayment of 1000.00"),
    ],
)
def test_the_verdict(check, at, figure, count, said):
    _, verdict = check([FIXED, at, figure, count], False)
    assert said in verdict.text


def test_the_verdict_and_the_proof_are_in_the_users_language(check, tmp_path, monkeypatch):
    monkeypatch.setenv("XLBOND_LANG", "ru")
    form, verdict, _ = check([SOVCOMBANK, "1", "1852", "100"], True)
    assert [text for _, text in form.detail][2:] == ["", "1"]
    assert "18,41 × 100 = 1 841,00" in verdict.text.replace("\xa0", " ")
    cells = proof_in(tmp_path)
    assert [cells[name] for name in ("Наш расчёт", "Сумма контрагента", "Разница")] == [
        1841,
        1852,
        11,
    ]
    assert any("лаг 5" in str(caption) for caption in cells)


def test_a_proof_drops_its_verdict_once_a_figure_is_changed(check, tmp_path):
    check([SOVCOMBANK, "1", "18.52", "1"], True)
    book = books.load((tmp_path / "book.xlsx").read_bytes(), values=False)
    assert any("a 5-day lag" in str(caption) for caption in proof_in(tmp_path))
    next(c for row in book.active.rows for c in row if c.value == 18.52).value = 18.41
    (tmp_path / "book.xlsx").write_bytes(recalculate(books.saved(book)).workbook)
    assert proof_in(tmp_path)["Difference"] == 0
    assert not any("a 5-day lag" in str(caption) for caption in proof_in(tmp_path))


def test_a_figure_with_three_decimals_reaches_the_proof_as_it_is(check, tmp_path):
    check([FIXED, "15.04.2025", "30,8220", "1"], True)
    assert proof_in(tmp_path)["The other party's figure"] == 30.822


def test_a_mistake_names_its_field_and_the_form_comes_back_filled_in(check):
    typed = [SOVCOMBANK, "1", "много", "1"]
    _, told, again = check(typed, None)
    assert told.text.startswith("The other party's figure: ")
    assert [text for _, text in again.detail] == typed


def test_no_proof_is_offered_where_nothing_has_accrued(check):
    assert check([FIXED, "15.01.2025", "0", "1"])[-1].verb == "tell"


def test_a_bond_is_loaded_if_need_be(check, server):
    server.answer = exchange(
        {ISIN: bondization(START, [START + timedelta(73)], {}, rates={1: 14.6})}
    )
    _, verdict = check([f" {ISIN.lower()} ", "20.11.2026", "4", "1"], False)  # 10 days at 0.40
    assert "The figures agree." in verdict.text


def test_ruonia_is_fetched_with_a_bond_that_may_float(check, server):
    days = weekdays(date(2026, 11, 2), date(2026, 11, 20))
    bonds = exchange({ISIN: bondization(START, [START + timedelta(73)], {1: 29.2})})
    server.answer = lambda request: (
        soap("ruonia", [(day, "13.90") for day in days]) if request.body else bonds(request)
    )
    check([ISIN, "20.11.2026", "4", "1"], False)
    assert "Ruonia" in server.requests[-1].body
    assert BOND_FIXING("ruonia", "19.11.2026") == 0.139


def test_missing_rates_are_fetched_only_if_the_user_agrees(check, server):
    days = weekdays(date(2026, 11, 2), date(2026, 11, 20))
    server.answer = lambda request: (
        soap("key_rate", [(day, "14.00") for day in days])
        if "KeyRate" in request.body
        else (404, "")
    )
    typed = [SOVCOMBANK, "20.11.2026", "2.63", "1"]  # six days at 14% + 2%
    assert "Update the rates now" in check(typed, False, None)[1].text
    assert not server.requests
    assert "The figures agree." in check(typed, True, False)[-1].text
