"""A fault of xlbond's own, or of its engine, is told from a bad input and stops nothing else."""

import subprocess
import sys

import pytest

from tests.support import DOMRF, SOVCOMBANK, books, day
from xlbond.functions import BOND_COUPON
from xlbond.hosts import failures
from xlbond.hosts.excel.values import call
from xlbond.hosts.recalc.engine import recalculate
from xlbond.templates import example_workbook


@pytest.fixture
def broken(monkeypatch):
    monkeypatch.setattr("xlbond.calc.bond.Bond.coupons", lambda *_: 1 / 0)
    monkeypatch.setattr("xlbond.calc.bond.Bond.accrued", lambda *_: 1 / 0)


def test_an_exception_is_an_error_of_its_own_and_one_line_in_the_log(broken, cli):
    assert [call(BOND_COUPON.name, [DOMRF, 1.0], False) for _ in range(50)] == [[[2000]]] * 50
    (line,) = failures.logged()
    assert all(word in line for word in ("BOND_COUPON", "ZeroDivisionError", "test_failures.py"))
    assert "not the input" in call("BOND_EXPLAIN", ["COUPON", DOMRF, 1.0], False)[0][0]
    assert "ZeroDivisionError" in cli("coupon", DOMRF, 1)[2]


def test_a_template_does_not_blame_the_input(request):
    template = example_workbook("fixed-coupon")
    request.getfixturevalue("broken")
    status = books.load(recalculate(template).workbook).worksheets[0]["A3"].value
    assert "not the input" in status
    assert "Check the input" not in status


def test_the_log_is_bounded_and_doctor_shows_its_end(cli):
    for number in range(failures.MAX_LINES + 20):
        failures.log(f"call {number}", "cause\n" * 500, "here")
    assert len(failures.logged()) == failures.MAX_LINES
    assert failures.log_path().stat().st_size < 50_000
    output = cli("doctor")[1]
    assert f"call {number} " in output
    assert "call 50 " not in output


def test_doctor_begins_with_its_verdict(cli, set_today, tmp_path, home):
    def verdict():
        return cli("doctor")[1].splitlines()[0]

    cure = "press Update rates or, with no network, Rates from a file."
    assert verdict() == f"2 things need attention; for the first (key rate), {cure}"
    set_today("06.11.2026")
    assert verdict() == f"1 thing needs attention (RUONIA): {cure}"
    (rates := tmp_path / "rates.csv").write_text("date;ruonia\n05.11.2026;14\n")
    cli("update", "--from", rates)
    assert verdict() == "All is well."
    failures.log("a call", "a cause", "here")
    (home / "rates.json").write_text("{")
    assert verdict() == "2 things need attention; for the first (rates), press Update rates."


def test_a_log_that_cannot_be_written_changes_nothing(broken):
    failures.log_path().mkdir(parents=True)
    assert call(BOND_COUPON.name, [DOMRF, 1.0], False) == [[2000]]


def test_the_log_stays_out_of_a_folder_that_may_be_shared(broken, home, config):
    call(BOND_COUPON.name, [DOMRF, 1.0], False)
    assert "ZeroDivisionError" in (config / "failures.log").read_text()
    assert not list(home.iterdir())


def test_with_no_engine_only_recalculating_is_refused(tmp_path):
    def xlbond(*arguments):
        code = "import sys; sys.modules['formualizer'] = None; from xlbond.cli import main; main()"
        command = [sys.executable, "-c", code, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
        assert "Traceback" not in done.stderr
        return done.stdout + done.stderr

    assert xlbond("nkd", SOVCOMBANK, "25.02.2026") == "3.90\n"
    assert "recalc" in xlbond("--help")
    assert "note  recalc: the calculation engine" in xlbond("doctor")
    assert "Wrote" in xlbond("install", "excel", "--out", tmp_path)
    book = tmp_path / "book.xlsx"
    assert "Wrote" in xlbond("new", "floater", book)
    assert books.named(books.load(book.read_bytes()), "Accrued").value is None
    dated = books.edited(book.read_bytes(), {"AsOf": day("25.02.2026")})
    assert books.named(books.load(recalculate(dated).workbook), "Accrued").value == 3.9
    assert "cannot be loaded" in xlbond("recalc", book)
