"""The extension in a real LibreOffice."""

from datetime import date

import pytest

from tests.support import DOMRF, SOVCOMBANK, books, serial
from tests.support.calls import CALLS, sheet_of_calls
from tests.support.office import LibreOffice
from xlbond.hosts.recalc.engine import recalculate


def column(data):
    return [value for (_, address), value in books.values(data).items() if address[0] == "A"]


@pytest.mark.parametrize("as_ods", [False, True])
def test_every_function_and_the_file_that_it_saves(libreoffice, as_ods):
    saved = libreoffice.recalculate(books.make(sheet_of_calls()), as_ods=as_ods)
    expected = pytest.approx([value for *_, value in CALLS.values()])
    assert column(saved) == expected
    outcome = recalculate(saved)
    assert (column(outcome.workbook), outcome.problems) == (expected, [])


def test_errors_blanks_and_zeros(libreoffice):
    cells = {
        "A1:A3": f'{{=BOND_COUPON("{DOMRF}",B1:B3)}}',
        "A4": '=BOND_NKD("no such issue",46078)',
        "A5": f'=BOND_NKD("{DOMRF}",1/0)',
        "A6": f'=BOND_RESET("{DOMRF}",Z1,0.0962)',
        "A7": f'=BOND_SETTLEMENT("{SOVCOMBANK}",46078,,2)',
        "A8": f'=BOND_WRITEDOWN("{DOMRF}",Z1)',
        "A9": f'=BOND_WRITEDOWN("{DOMRF}","0")',
        "A10": f'=BOND_WRITEDOWN("{DOMRF}",B4)',
        "B4": 0,
        "B1": 1,
        "B2": 12,
        "B3": 99,
    }
    expected = [648219.18, "#N/A", "#NUM!", "#VALUE!", "#DIV/0!", "#N/A", 2007.8, "#VALUE!", 10**7]
    expected += [10**7]
    assert column(libreoffice.recalculate(books.make(cells))) == expected


def test_the_catalogue_works_in_libreoffices_own_python(libreoffice):
    cells = {"A1": f'=BOND_EXPLAIN("НКД","{SOVCOMBANK}","16.11.2026")'}
    (cause,) = column(libreoffice.recalculate(books.make(cells)))
    assert cause.startswith("ключевая ставка")


def test_the_1904_system(libreoffice):
    cells = {
        "A1": f'=BOND_NKD("{SOVCOMBANK}",B1)',
        "A2": '=BOND_WORKDAY("31.12.2021")',
        "B1": date(2026, 2, 25),
    }
    found = column(libreoffice.recalculate(books.make(cells, date_1904=True)))
    assert found == [3.9, serial("10.01.2022") - 1462]


def test_install_again_and_uninstall():
    with LibreOffice() as office:
        office.run("install", "libreoffice")
        office.run("install", "libreoffice")
        assert "the extension is installed" in office.run("doctor")
        assert "Removed" in office.run("uninstall")
        assert "not installed" in office.run("doctor")


def test_too_old_a_python_is_refused_at_install(cli, tmp_path, monkeypatch):
    (program := tmp_path / "soffice").touch(0o755)
    (tmp_path / "libpyuno.so").write_bytes(b"\0libpython3.9.so.1.0\0")
    monkeypatch.setattr("xlbond.hosts.libreoffice.office.find", lambda name: str(program))
    assert "Python 3.9, and xlbond needs 3.11" in cli("install", "libreoffice")[2]
