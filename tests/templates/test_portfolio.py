"""A real list always gives totals, with what they cover and the exceptions by name."""

import re
import shutil
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal

import pytest

from benchmarks.exchange import load_market
from tests.support import FIXED, SOVCOMBANK, books, day, holdings
from xlbond import BondError
from xlbond.functions import (
    BOND_CASHFLOWS,
    BOND_FX,
    BOND_INCOME,
    BOND_INFO,
    BOND_NKD,
    BOND_SETTLEMENT,
    BOND_YIELD,
)
from xlbond.hosts import bridge
from xlbond.hosts.recalc.engine import recalculate
from xlbond.templates import workbook_for

DAY = "25.02.2026"


@pytest.fixture
def made(market, server, cli, set_today, tmp_path):
    """Loads a drawn list, and gives its rows and its workbook."""

    def make(seed, language="en"):
        set_today(DAY)
        load_market(market)
        rows, server.answer = holdings.draw(market, seed)
        (listed := tmp_path / "list.xlsx").write_bytes(books.of_rows(rows))
        cli("import", listed)
        status, _, errors = cli("new", listed, tmp_path / "book.xlsx", "--lang", language)
        assert not status, errors
        return rows[1:], (tmp_path / "book.xlsx").read_bytes()

    return make


def in_roubles(amount, code):
    exact = Decimal(str(amount)) * Decimal(str(BOND_FX(code, DAY)))
    return exact.quantize(Decimal("0.01"), ROUND_HALF_UP)


def single_calls(rows, figure):
    """Returns a figure for each holding that has it."""
    found = {}
    for code, held, price, *_ in rows:
        with suppress(BondError):
            found[code] = figure(code, held, price)
    return found


def is_counted(code):
    with suppress(BondError):
        return BOND_INFO(code, "life", DAY) == "outstanding"
    return True


def error_cells(book):
    cells = ((sheet.title, cell) for sheet in book for row in sheet.iter_rows() for cell in row)
    return {(title, cell.coordinate) for title, cell in cells if cell.data_type == "e"}


@pytest.mark.parametrize("seed", range(5))
def test_the_totals_of_a_drawn_list_are_the_sums_of_single_calls(made, seed):
    listed, data = made(seed)
    *listed, share = listed
    book, rows = books.load(data), [row for row in listed if is_counted(row[0])]
    assert f"Left out: {share[0]}: a share." in [cell.value for cell in book["As read"]["A"]]
    summary = book["Summary"]
    assert error_cells(book) == {("Holdings", books.named(book, "Accrued").coordinate)}

    accrued = single_calls(
        rows, lambda code, held, _: in_roubles(Decimal(str(BOND_NKD(code, DAY))) * held, code)
    )
    named = [books.named(book, name).value for name in ("AccruedCovered", "Covered", "Positions")]
    assert named == [float(sum(accrued.values())), len(accrued), len(rows)]
    assert [cell.value for cell in summary["B7:C7"][0]] == [
        named[0],
        f"{len(accrued)} of {len(rows)}",
    ]
    assert len(accrued) > 30

    shown = {row[1]: row for row in book["Holdings"].iter_rows(min_row=8, values_only=True)}
    priced = [[code, held, price or shown[code][5]] for code, held, price, *_ in rows]
    priced = [row for row in priced if row[2] and row[0] in accrued]
    values = single_calls(
        priced,
        lambda code, held, price: in_roubles(BOND_SETTLEMENT(code, DAY, f"{price}%", held), code),
    )
    assert summary["B8"].value == float(sum(values.values()))

    yields = single_calls(
        priced, lambda code, _, price: BOND_YIELD(with_forecast(code), DAY, f"{price}%", "nearest")
    )
    yields = {
        code: each
        for code, each in yields.items()
        if not re.search("is real|Not in the mean", shown[code][13] or "")
    }
    weighted = sum(each * float(values[code]) for code, each in yields.items())
    assert summary["B10"].value == pytest.approx(weighted / float(sum(map(values.get, yields))))

    exceptions = str(list(book["Exceptions"].values))
    assert [row[0] for row in rows if row[0] not in values and row[0] not in exceptions] == []
    assert [row[14] for row in shown.values() if row[1]] == [row[4] for row in listed]


def with_forecast(code):
    return f"issue={code}; forecast=last"


def test_payments_and_month_end_add_up_what_is_known(made):
    rows, data = made(0)
    book = books.load(data)
    paid = Decimal(0)
    for code, held, *_ in rows:
        with suppress(BondError):
            _, *flows = BOND_CASHFLOWS(f"{with_forecast(code)}; holding={held}", DAY, "31.01.2027")
            paid += sum(
                Decimal(str(x)) for flow in flows for x in flow[4:6] if isinstance(x, float)
            )
    assert book["Summary"]["E29"].value == float(paid) > 0

    def income(code, held, _):
        if BOND_INFO(code, "currency") != "RUB":
            return 0
        return Decimal(str(BOND_INCOME(code, "31.12.2025", "31.01.2026"))) * held

    total = next(
        row for row in book["Month-end"].iter_rows(min_row=8, values_only=True) if row[2] == "RUB"
    )
    assert total[0] == "Total of all books"
    assert total[9] == float(sum(single_calls(rows, income).values())) > 0
    assert " of " in total[11]


@pytest.mark.parametrize(("seed", "language"), [(1, "ru"), (2, "en")])
def test_recalc_a_copy_with_values_and_libreoffice_agree(
    made, libreoffice, home, cli, tmp_path, seed, language
):
    _, data = made(seed, language)
    assert cli("values", tmp_path / "book.xlsx", "--out", tmp_path / "values.xlsx")[0] == 0
    copied = books.values((tmp_path / "values.xlsx").read_bytes())
    assert {place: v for place, v in copied.items() if place[0] != "xlbond"} == books.values(data)
    folder = libreoffice.folder / "data"
    shutil.copytree(home, folder, dirs_exist_ok=True)
    try:
        for path in (folder, *folder.rglob("*")):
            path.chmod(0o777)
        books.assert_same_values(data, libreoffice.recalculate(data))
    finally:
        shutil.rmtree(folder)  # other tests share this LibreOffice, and expect it empty
        folder.mkdir()


@pytest.mark.parametrize("size", [2, 300])
@pytest.mark.parametrize("has_journal", [False, True])
def test_the_workbook_calls_python_at_most_twenty_times(size, has_journal, monkeypatch):
    rows = [["issue", "holding", "price"], *([FIXED, n + 1, 99] for n in range(size)), ["?", 1, 1]]
    if has_journal:
        rows = [["bond", "side", "date", "quantity"], *[[FIXED, "buy", "20.01.2026", 5]] * size]
    data, calls, run = workbook_for(rows, day(DAY).toordinal(), "en"), [], bridge.run
    monkeypatch.setattr(bridge, "run", lambda name, *rest: calls.append(name) or run(name, *rest))
    recalculate(data)
    assert "BOND_POSITIONS" in calls
    assert len(calls) <= 20, calls


def test_a_cell_that_cannot_be_read_is_left_blank_and_named():
    rows = [["ISIN", "Количество", "Цена"], [SOVCOMBANK, 10, 100], ["RU000A10DBE2", "много", 100]]
    book = books.load(workbook_for(rows, day(DAY).toordinal(), "en"))
    assert [book["Summary"][cell].value for cell in ("B7", "C7")] == [39, "1 of 2"]
    assert "много" in book["As read"]["A4"].value
    assert "`holding` is blank" in book["Summary"]["A3"].value
