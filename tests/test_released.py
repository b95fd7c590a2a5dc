"""What a released version saved gives the figures that it gave."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.support import FIXED, ROOT, SOVCOMBANK, books
from tests.support.office import LibreOffice
from tests.support.released import KINDS, KINDS_0_2
from tests.support.server import bondization, described, iss
from tests.support.vba import Excel
from xlbond.functions import BOND_COUPON, BOND_INFO
from xlbond.hosts.excel import addin
from xlbond.hosts.recalc.engine import recalculate
from xlbond.market.importing import filing
from xlbond.xlsx.book import Book


def assert_same_figures(found, saved):
    figures = {place: v for place, v in books.values(saved).items() if not isinstance(v, str)}
    cells = books.values(found)
    assert len(figures) > 10
    assert {place: cells.get(place) for place in figures} == pytest.approx(figures, rel=1e-12)


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return target


def stale(name, part):
    """Every formula's saved number is wrong, so that only a calculation can put it right."""
    if name == "meta.xml":  # LibreOffice recalculates what another program saved
        return part.replace(b"LibreOffice", b"Other")
    if name == "content.xml":
        return re.sub(rb'(table:formula="[^"]*"[^>]* office:value=")[^"]*', rb"\g<1>-1", part)
    return re.sub(rb"(</f><v>)[-\d.eE]+<", rb"\g<1>-1<", part) if "sheets/" in name else part


@pytest.mark.parametrize("kind", KINDS)
def test_a_workbook_on_a_machine_of_either_language(released, kind, monkeypatch, tmp_path):
    book = rewritten(released.workbook(kind), tmp_path / "book.xlsx", stale).read_bytes()
    assert -1 in books.values(book).values()
    found = []
    for language in ("en", "ru"):
        monkeypatch.setenv("XLBOND_LANG", language)
        found.append(recalculate(book).workbook)
    assert books.values(found[0]) == books.values(found[1])
    assert_same_figures(found[0], released.workbook(kind).read_bytes())


@pytest.mark.parametrize("kind", KINDS_0_2)
@pytest.mark.parametrize("folder", ["", "ru/"])
def test_a_workbook_of_0_2(released_0_2, folder, kind, tmp_path):
    saved = released_0_2.workbook(folder + kind)
    book = rewritten(saved, tmp_path / "book.xlsx", stale).read_bytes()
    assert -1 in books.values(book).values()
    assert_same_figures(recalculate(book).workbook, saved.read_bytes())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("folder", ["workbooks", "workbooks/ru"])
def test_the_defined_names_stay(released, kind, folder):
    old, new = released.workbook(kind), ROOT / folder / f"{kind}.xlsx"
    assert set(books.load(old.read_bytes()).defined_names) <= set(
        books.load(new.read_bytes()).defined_names
    )


@pytest.fixture(params=["released", "released_0_2"])
def release(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize(
    ("version", "options"),
    [("released", []), ("released_0_2", ["--lang=en"]), ("released_0_2", ["--lang=ru"])],
)
def test_a_workbook_with_macros(request, version, options, cli, tmp_path):
    """tests/windows/native/test_link.py runs its macros."""
    saved = tmp_path / "saved.xlsm"
    request.getfixturevalue(version).run("new", "floater", saved, "--macros", *options)
    book = rewritten(saved, tmp_path / "book.xlsm", stale)
    assert -1 in books.values(book.read_bytes()).values()
    assert cli("recalc", book)[0] == 0
    assert_same_figures(book.read_bytes(), saved.read_bytes())
    macros = [zipfile.ZipFile(path).read("xl/vbaProject.bin") for path in (book, saved)]
    assert macros[0] == macros[1]


@contextmanager
def office_of(release):
    """A LibreOffice with a released version's extension."""
    with LibreOffice() as office:
        try:
            office.run("install", "libreoffice", source=release.folder)
        except AssertionError:  # unopkg crashes now and then, and 0.1 tries only once
            office.run("install", "libreoffice", source=release.folder)
        yield office


def saved_as_ods(office, release, kind):
    book = Path(shutil.copy(release.workbook(kind), office.folder / "tmp"))
    office.run("open", book, "--out", book.with_suffix(".ods"), source=release.folder)
    return book.with_suffix(".ods")


def assert_an_ods_gives_its_figures(office, ods, workbook):
    book = rewritten(ods, ods.with_stem("book"), stale)
    assert b'office:value="-1"' in zipfile.ZipFile(book).read("content.xml")
    assert_same_figures(office.convert(book, "xlsx").read_bytes(), workbook.read_bytes())


def test_ods_files_after_the_extension_is_upgraded(released):
    kinds = ("floater-placement", "portfolio", "quick-check", "subordinated-curve")
    with office_of(released) as office:
        saved = {kind: saved_as_ods(office, released, kind) for kind in kinds}
        office.run("install", "libreoffice")
        for kind, ods in saved.items():
            assert_an_ods_gives_its_figures(office, ods, released.workbook(kind))


def test_what_libreoffice_saved_with_the_extension_of_0_2(released_0_2, tmp_path):
    """That extension was the first to save an xlsx with the names that Excel knows."""
    kinds, original = ("ru/portfolio", "ofz-in"), released_0_2.workbook("ru/key-rate-floater")
    with office_of(released_0_2) as office:
        saved = {kind: saved_as_ods(office, released_0_2, kind) for kind in kinds}
        (xlsx := tmp_path / "saved.xlsx").write_bytes(office.recalculate(original.read_bytes()))
        office.run("install", "libreoffice")
        for kind, ods in saved.items():
            assert_an_ods_gives_its_figures(office, ods, released_0_2.workbook(kind))
        assert b"LibreOffice" in zipfile.ZipFile(xlsx).read("docProps/app.xml")
        book = rewritten(xlsx, tmp_path / "book.xlsx", stale).read_bytes()
        assert -1 in books.values(book).values()
        for found in (recalculate(book).workbook, office.recalculate(Book(book).without_values())):
            assert_same_figures(found, original.read_bytes())


def same_output(released, cli, *arguments):
    status, output, _ = cli(*arguments, "--format", "json")
    assert (status, json.loads(output)) == (
        0,
        json.loads(released.run(*arguments, "--format", "json")),
    )
    return json.loads(output)


def test_a_sheet_imported_from_a_reply_of_our_own(release, cli, home, tmp_path):
    start = date(2024, 1, 10)
    ends = [start + timedelta(73 * n) for n in range(1, 5)]
    amounts = {1: 20, 2: 20, 3: 15, 4: 15}  # 10% for a fifth of a year, on 1,000 and then 750
    repaid, rates = {ends[1]: 250, ends[3]: 750}, dict.fromkeys(amounts, 10)
    reply = iss(**bondization(start, ends, amounts, repaid=repaid, rates=rates))
    (tmp_path / "reply.json").write_text(reply, encoding="utf-8")
    release.run("import", tmp_path / "reply.json")
    (imported,) = (home / "issues").glob("*.csv")
    saved = imported.read_bytes()
    assert len(same_output(release, cli, "schedule", imported.stem)) == 5
    assert same_output(release, cli, "coupon", imported.stem, 3) == 15
    assert same_output(release, cli, "nkd", imported, ends[2] + timedelta(10)) == 2.05
    assert imported.read_bytes() == saved
    # It is still taken for unedited, so the same reply may be added to it.
    assert cli("import", tmp_path / "reply.json")[0] == 0
    assert cli("coupon", imported.stem, 3)[1].strip() == "15.00"


@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_sheet_of_0_2_with_a_quote_a_checksum_and_other_names(
    released_0_2, cli, home, tmp_path, monkeypatch, language
):
    start, isin, number = date(2024, 1, 10), "RU000A000001", "4B02-01-65045-D"
    ends = [start + timedelta(73 * n) for n in range(1, 5)]
    reply = bondization(start, ends, {}, rates=dict.fromkeys(range(1, 5), 14.6), regnumber=number)

    def saved_reply(days, accrued):  # 14.6% of 1,000 is 0.40 a day
        quote = {"SECID": isin, "SETTLEDATE": start + timedelta(days), "ACCRUEDINT": accrued}
        text = iss(**reply, **described(SHORTNAME="Тест Р1"), securities=[quote])
        (tmp_path / "reply.json").write_text(text, encoding="utf-8")
        return tmp_path / "reply.json"

    with monkeypatch.context() as patch:
        patch.setenv("XLBOND_LANG", language)  # of the sheet's notes
        released_0_2.run("import", saved_reply(10, 4))
    sheet = home / "issues" / f"{isin}.csv"
    saved = {path: path.read_bytes() for path in (sheet, sheet.with_name("names.json"))}
    assert all(label in saved[sheet] for label in (b"\nquote;", b"\nchecksum;"))
    assert same_output(released_0_2, cli, "nkd", "тест р1", "30.01.2024") == 8
    assert (BOND_COUPON(number, 4), BOND_INFO(isin, "standing")) == (29.2, "confirmed")
    assert {path: path.read_bytes() for path in saved} == saved
    # Its checksum still holds, so a later quote is added to it, and an edit is told.
    (edited := tmp_path / "edited.csv").write_bytes(saved[sheet] + b"tier;senior\r\n")
    assert [filing.is_untouched(filing.read_filed(each)) for each in (sheet, edited)] == [
        True,
        False,
    ]
    assert cli("import", saved_reply(20, 8))[0] == 0
    assert sheet.read_bytes().count(b"\nquote;") == 2


def test_a_term_sheet_and_a_workbook_written_by_import(release, cli, tmp_path):
    start = date(2024, 1, 10)
    ends = [start + timedelta(730 * n) for n in range(1, 5)]
    reply = bondization(start, ends, {}, rates=dict.fromkeys(range(1, 5), 14.6))
    (tmp_path / "reply.json").write_text(iss(**reply), encoding="utf-8")
    for name in ("sheet.csv", "saved.xlsx"):
        release.run("import", tmp_path / "reply.json", "--out", tmp_path / name)
        assert cli("nkd", tmp_path / name, "30.01.2024")[1] == "8.00\n"
    book = rewritten(tmp_path / "saved.xlsx", tmp_path / "book.xlsx", stale).read_bytes()
    assert_same_figures(recalculate(book).workbook, (tmp_path / "saved.xlsx").read_bytes())


def test_a_store_of_0_2_with_each_kind_of_series(released_0_2, cli, home, tmp_path):
    published = tomllib.loads((ROOT / "tests" / "calc" / "published.toml").read_text("utf-8"))
    dollar = [["date", "USD"], ["24.02.2026", 76.7519], ["25.02.2026", 76.6342]]
    for name, rows in (published["series"] | {"USD": dollar}).items():
        (file := tmp_path / f"{name}.csv").write_text(
            "\n".join(",".join(map(str, r)) for r in rows)
        )
        released_0_2.run("update", "--from", file, "--index", name)
    saved = (home / "rates.json").read_bytes()
    assert json.loads(saved)["format"] == 2
    for word in ("index=ruonia", "index=gcurve", "indexation=cpi"):
        bond = next(bond for bond in published["bond"].values() if word in bond["terms"])
        day, nkd = max(bond["nkd"].items())
        assert same_output(released_0_2, cli, "nkd", bond["terms"].replace("\n", ";"), day) == nkd
    assert same_output(released_0_2, cli, "fx", f"{FIXED}; currency=USD", "25.02.2026") == 76.6342
    assert (home / "rates.json").read_bytes() == saved


def test_term_sheets_shipped_and_imported(release, cli, market, home):
    reply = market / "samples" / "iss_bondization_amort_offer.json"
    release.run("import", reply)
    (imported,) = (home / "issues").glob("*.csv")
    shipped = (release.folder / "xlbond" / "market" / "data" / "issues").glob("*.csv")
    # The sheet of 002СУБ-01R waits for a start and a rate.
    for bond in (imported.stem, imported, *(p for p in shipped if p.stem != "sber-01r")):
        assert len(same_output(release, cli, "schedule", bond)) > 5


def test_a_rate_store(release, cli, market, home, tmp_path):
    (tmp_path / "key.csv").write_text("date,key_rate\n09.11.2026,14\n13.11.2026,14\n")
    (tmp_path / "days.csv").write_text("06.03.2028,holiday\n11.03.2028,working\n")
    for file in (tmp_path / "key.csv", tmp_path / "days.csv"):
        release.run("update", "--from", file)
    release.run("update", "--from", market / "ruonia.csv", "--index", "ruonia")
    saved = (home / "rates.json").read_bytes()
    assert json.loads(saved)["format"] == 1
    compounded = (
        "nominal=1000; start=15.01.2025; periods=4; period_days=91; index=ruonia; spread=1%; "
        "lag=7; fixing=compounded"
    )
    assert same_output(release, cli, "nkd", SOVCOMBANK, "20.11.2026") == 2.63
    assert same_output(release, cli, "workday", "06.03.2028") == "2028-03-07"
    assert len(same_output(release, cli, "schedule", compounded)) == 5
    assert (home / "rates.json").read_bytes() == saved


def test_the_config(release, tmp_path, monkeypatch):
    python = r"C:\Иван Петров\xlbond\.venv\Scripts\pythonw.exe"
    write = (
        "import sys; from pathlib import Path; from xlbond.hosts.excel import install; "
        "home = Path(sys.argv[1]); "
        "profile = install.Profile(home, home, Path(sys.argv[2]), 'cp1251'); "
        "profile.config.parent.mkdir(); profile.config.write_bytes(install._config(profile))"
    )
    subprocess.run([sys.executable, "-c", write, tmp_path, python], cwd=release.folder, check=True)
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    (xlam := tmp_path / "xlbond.xlam").write_bytes(addin.build())
    assert Excel(xlam, monkeypatch).run("XLPyCommand").startswith(f'"{python}" ')
