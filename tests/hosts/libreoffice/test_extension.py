"""The extension in a real LibreOffice."""

import re
import shutil
import subprocess
import zipfile
from contextlib import suppress
from datetime import date

import pytest

from tests.support import DOMRF, ROOT, SOVCOMBANK, books, need, serial
from tests.support.calls import CALLS, sheet_of_calls
from tests.support.office import LibreOffice
from tests.support.window import Window, until
from xlbond.functions import BOND_SCHEDULE
from xlbond.hosts.recalc.engine import recalculate
from xlbond.xlsx.book import Book
from xlbond.xlsx.link import add_link
from xlbond.xlsx.package import pack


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


def calling_another_addin():
    add_link(parts := books.parts(books.make({"A1": "=BOND_PRICE(1)", "A2": "=A1+1"})))
    path = "xl/externalLinks/_rels/externalLink1.xml.rels"
    parts[path] = parts[path].replace(b"xlbond.xlam", b"other.xlam")
    return pack(parts)


def test_workbooks_that_do_not_call_xlbond_are_saved_as_if_it_were_not_installed(libreoffice):
    def contents(data):
        return {path: xml for path, xml in books.parts(data).items() if path.startswith("xl/")}

    theirs = [books.of_somebody_else(is_protected=each) for each in (False, True)]
    with LibreOffice() as plain:
        for data in (*theirs, calling_another_addin()):
            assert contents(libreoffice.recalculate(data)) == contents(plain.recalculate(data))
    assert column(libreoffice.recalculate(theirs[0])) == [985_000, 80, 7, 10, 5, 3940, 16]


def test_a_name_of_the_users_own_works_beside_a_call(libreoffice):
    book = books.load(books.of_somebody_else(), values=False)
    book.active["A7"] = f'=BOND_NKD("{SOVCOMBANK}","25.02.2026")+Bond_Price'
    found = column(libreoffice.recalculate(books.saved(book)))
    assert found == [985_000, 80, 7, 10, 5, 3940, 102.4, 16]


def has_warning_bar(window):
    """By the yellow of the bar, in a picture of the screen."""
    need(shutil.which("import"), "ImageMagick is not installed")
    command = ["import", "-window", "root", "-depth", "8", "rgb:-"]
    screen = subprocess.run(command, env=window.env, check=True, capture_output=True).stdout
    return bytes.fromhex("FEEFB3") * 300 in screen


def test_somebody_elses_workbook_opens_and_closes_with_no_question(libreoffice, tmp_path):
    (book := tmp_path / "book.xlsx").write_bytes(data := books.of_somebody_else(is_protected=True))
    with Window(libreoffice, tmp_path, book) as window:
        window.focus("book.xlsx")
        assert not has_warning_bar(window)
        window.keys("ctrl+q")  # which would ask first, if the workbook were marked as changed
        until(lambda: window.office.poll() is not None)
    assert book.read_bytes() == data


def test_a_template_opens_with_no_warning_about_its_link(libreoffice, tmp_path):
    book = shutil.copy(ROOT / "workbooks/ru/key-rate-floater.xlsx", tmp_path / "book.xlsx")
    with Window(libreoffice, tmp_path, book) as window:
        window.focus("book.xlsx")
        until(lambda: not has_warning_bar(window), 10)
        window.keys("ctrl+s")  # which a dialog would swallow
        until(lambda: b"vbProcedure" in saved_index(book))


def saved_index(book):
    with suppress(zipfile.BadZipFile, OSError):  # it is being written
        return books.parts(book.read_bytes())["xl/workbook.xml"]
    return b""


@pytest.mark.parametrize("other", ["add-in", "web service"])
def test_a_warning_about_any_other_link_stays(libreoffice, tmp_path, other):
    add_link(
        parts := books.parts(books.make({"A1": "=BOND_NKD(1)", "A2": '=_xlfn.WEBSERVICE("")'}))
    )
    data = calling_another_addin() if other == "add-in" else pack(parts)
    (book := tmp_path / "book.xlsx").write_bytes(data)
    with Window(libreoffice, tmp_path, book) as window:
        window.focus("book.xlsx")
        assert has_warning_bar(window)


def test_an_ods_copy_has_no_link(libreoffice):
    data = Book((ROOT / "workbooks/key-rate-floater.xlsx").read_bytes()).without_values()
    (book := libreoffice.folder / "tmp" / "linked.xlsx").write_bytes(data)
    libreoffice.run("open", book, "--out", copy := book.with_suffix(".ods"))
    for ods in (copy, libreoffice.convert(book, "ods")):
        content = books.parts(ods.read_bytes())["content.xml"]
        assert b'office:value="3.9"' in content
        assert not any(trace in content for trace in (b"xlbond.xlam", b"[1]!", b"table-source"))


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


def test_install_while_another_python_is_first_on_path(monkeypatch):
    """LibreOffice would take this Python's library, which is of no use to it, for its own."""
    with LibreOffice(keeps_path=True) as office:
        other = office.folder / "tmp" / "python"
        for minor in range(11, 20):
            (library := other / "lib" / f"python3.{minor}" / "lib-dynload").mkdir(parents=True)
            library.with_name("os.py").touch()
        (other / "bin").mkdir()
        (other / "bin" / "python3").touch(0o755)
        monkeypatch.setenv("PATH", str(other / "bin"), prepend=":")
        office.run("install", "libreoffice")
        assert "the extension is installed" in office.run("doctor")


def test_a_schedule_typed_as_the_russian_guide_says(libreoffice, tmp_path):
    guide = (ROOT / "docs/ru/guide.md").read_text("utf-8")
    formula, keys = re.search(r"`(=BOND_SCHEDULE.*?)`[^`]*?\*\*(.*?)\*\*", guide).groups()
    (book := tmp_path / "book.xlsx").write_bytes(books.make({}))
    with Window(libreoffice, tmp_path, book) as window:
        window.focus("book.xlsx")
        window.type(formula)
        window.keys(keys.lower().replace("enter", "Return"), "ctrl+s")
        until(lambda: b"vbProcedure" in saved_index(book))
    table = BOND_SCHEDULE(SOVCOMBANK, None, "ru")
    (array,) = Book(book.read_bytes()).formulas
    assert (array.height, array.width) == (len(table), len(table[0]))
    assert [cell.value for cell in books.load(book.read_bytes()).active[1]] == table[0]
