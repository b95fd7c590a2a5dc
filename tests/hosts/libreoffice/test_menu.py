"""From a list of ISINs to saved figures, through the menu of a real LibreOffice."""

import zipfile
from datetime import date, timedelta

from tests.support import SOVCOMBANK, books
from tests.support.server import bondization, exchange, soap, weekdays
from tests.support.window import Window, until
from xlbond.hosts.actions import ACTIONS
from xlbond.hosts.recalc.book import Book

ISIN, START = "RU000A000001", date(2026, 11, 10)
MARKET = exchange({ISIN: bondization(START, [START + timedelta(73)], {}, rates={1: 14.6})})


def services(request):
    if "Curs" in request.body:
        return 404, ""
    if "DailyInfo" not in request.path:
        return MARKET(request)
    index = "key_rate" if "KeyRate" in request.body else "ruonia"
    return soap(index, [(day, "14.00") for day in weekdays(date(2026, 11, 2), date(2026, 11, 20))])


def test_load_update_explain_prove_and_save(libreoffice, server, tmp_path):
    server.answer = services
    cells = {"A1": ISIN, "A2": SOVCOMBANK, "B1:B2": '{=BOND_NKD(A1:A2,"20.11.2026")}'}
    (book := tmp_path / "list.xlsx").write_bytes(data := books.make(cells))
    place = list(ACTIONS).index
    with Window(libreoffice, tmp_path, book) as window:
        window.focus("list.xlsx")
        assert not server.requests
        for action in ("load", "update"):
            window.choose(place(action))
            window.dismiss()
            window.focus("list.xlsx")
        window.keys("Right", "Down")
        window.choose(place("explain"))
        window.focus("Untitled")
        window.keys("ctrl+s")
        window.focus("^Save")
        window.enter(f"{tmp_path / 'working'}")
        until(lambda: zipfile.is_zipfile(tmp_path / "working.ods"))
        window.focus("list.xlsx")
        window.choose(place("prove"))
        window.focus("^Prove")
        window.enter(f"{tmp_path / 'proved.xlsx'}")
        window.focus("proved.xlsx")
        window.focus("list.xlsx")
        window.choose(place("new"))
        window.focus("^xlbond$")
        window.enter("fixed")
        window.focus("^New workbook")
        window.enter(f"{tmp_path / 'made'}")
        window.focus("made.xlsx")
        window.focus("list.xlsx")
        window.keys("ctrl+s")
        until(lambda: book.read_bytes() != data and not list(tmp_path.glob("*.tmp")))
        window.focus("list.xlsx")
    # 10 days at 0.40; six days at 14% + 2%.
    saved = books.values(book.read_bytes())
    assert (saved["Sheet1", "B1"], saved["Sheet1", "B2"]) == (4, 2.63)
    assert Book(book.read_bytes()).formulas[0].text.startswith("BOND_NKD(")
    working = zipfile.ZipFile(tmp_path / "working.ods").read("content.xml").decode()
    assert "6 days at 16.00% / 365 = 2.63" in working
    assert books.named(books.load((tmp_path / "proved.xlsx").read_bytes()), "Result").value == 2.63
