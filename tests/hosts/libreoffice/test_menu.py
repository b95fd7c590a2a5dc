"""From a list of ISINs to saved figures, through the menu of a real LibreOffice."""

import zipfile
from datetime import date, timedelta

import pytest

from tests.support import FIXED, SOVCOMBANK, books
from tests.support.server import bondization, exchange, soap, weekdays
from tests.support.window import Window, until
from xlbond.xlsx.book import Book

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
    with Window(libreoffice, tmp_path, book) as window:
        window.focus("list.xlsx")
        assert not server.requests
        for action in ("load", "update"):
            window.choose(action)
            window.dismiss()
            window.focus("list.xlsx")
        window.keys("Right", "Down")
        window.choose("explain")
        window.focus("Untitled")
        window.keys("ctrl+s")
        window.focus("^Save")
        window.enter(f"{tmp_path / 'working'}")
        until(lambda: zipfile.is_zipfile(tmp_path / "working.ods"))
        window.focus("list.xlsx")
        window.choose("prove")
        window.focus("^Prove")
        window.enter(f"{tmp_path / 'proved.xlsx'}")
        window.focus("proved.xlsx")
        window.focus("list.xlsx")
        window.choose("figure")
        window.focus("^Check a figure")
        window.fill_in(ISIN, "20.11.2026", "44", "10")
        window.focus("^xlbond$")
        window.keys("alt+y")
        window.focus("^Check a figure")
        window.enter(f"{tmp_path / 'checked'}")
        window.focus("checked.xlsx")
        window.focus("list.xlsx")
        window.choose("new-quick-check")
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
    checked = books.values((tmp_path / "checked.xlsx").read_bytes()).values()
    assert {40, 44} <= set(checked)


def test_a_question_about_a_report_is_asked_in_a_dialog(libreoffice, tmp_path):
    rows = [["ISIN", "Количество А", "Количество Б"], [SOVCOMBANK, 11, 22]]
    (report := tmp_path / "report.xlsx").write_bytes(books.of_rows(rows))
    with Window(libreoffice, tmp_path, report) as window:
        window.focus("report.xlsx")
        window.choose("portfolio")
        window.focus("^xlbond$")
        window.keys("alt+c")  # the second choice starts with its column's letter
        window.shoot()
        window.keys("Return")
        window.focus("^Portfolio from")
        window.enter(f"{tmp_path / 'made'}")
        window.focus("made.xlsx")
        window.select("$'As read'.A1")
        window.shoot()
    made = books.values((tmp_path / "made.xlsx").read_bytes())
    assert made["Register", "B5"] == 22
    assert "C «Количество Б»" in made["As read", "A4"]


# On 15.04.2025, 90 days have run: 1000 × 12.5% × 90 / 365 = 30.82, and at 10% it is 24.66.
# The twin, 500 at 25%, has 30.82 too. TODAY() makes a formula volatile, and changes no figure.
DAY = "DATE(2025,4,15)+0*TODAY()"
CROWDED = {
    "A1": FIXED,
    "A2": FIXED.replace("12,5%", "25%").replace("1000", "500"),
    "A3": FIXED.replace("12,5%", "10%"),
    **{f"B{row}": f"=BOND_NKD(A{row},{DAY})" for row in (1, 2, 3)},
    "C1": "=BOND_NKD(A3,DATE(2025,4,15)+0*B1)",
    "C2": f'=IF(LEN(A2)>0,BOND_NKD(A2,BOND_DAY({DAY})),"")',
    "C3": f"=BOND_NKD(A1,{DAY})*10",
    "D1:D3": f"{{=BOND_NKD(A1:A3,{DAY})}}",
    "E1": "=B3",
    "E2": f"=BOND_NKD(A3,{DAY})",
}


class Crowded:
    """A workbook in which every BOND_ formula is calculated again at any change."""

    def __init__(self, window, folder):
        self.window, self.folder = window, folder

    def press(self, action, address, *keys):
        self.window.focus("crowded.xlsx")
        self.window.select(address)
        if keys:
            self.window.keys(*keys)
        self.window.choose(action)

    def explained(self, address):
        self.press("explain", address)
        self.window.focus("Untitled")
        self.window.keys("ctrl+s")
        self.window.focus("^Save")
        self.window.enter(str(path := self.folder / f"working-{address}.ods"))
        until(lambda: zipfile.is_zipfile(path) and not self.window.find("Untitled"))
        return zipfile.ZipFile(path).read("content.xml").decode()

    def proved(self, address, *keys):
        """The proof's result, and which of the bonds' nominals it holds."""
        self.press("prove", address, *keys)
        self.window.focus("^Prove")
        self.window.enter(str(self.folder / (name := f"proof-{address[:2]}")))
        self.window.focus(f"{name}.xlsx")
        data = (self.folder / f"{name}.xlsx").read_bytes()
        nominals = {500, 1000} & set(books.values(data).values())
        return books.named(books.load(data), "Result").value, *nominals


@pytest.fixture
def crowded(libreoffice, tmp_path, request):
    book = books.load(books.make(CROWDED), values=False)
    book.create_sheet("Empty", 0)  # each sheet has a cursor of its own
    book.active = 1
    book.calculation.calcMode = getattr(request, "param", "auto")
    (path := tmp_path / "crowded.xlsx").write_bytes(books.saved(book))
    with Window(libreoffice, tmp_path, path) as window:
        yield Crowded(window, tmp_path)


def test_explain_and_prove_take_the_selected_cell_among_volatile_ones(crowded):
    assert crowded.proved("B1") == (30.82, 1000)
    assert "12.50% × 90 / 365" in crowded.explained("B1")
    assert crowded.proved("C1") == (24.66, 1000)
    assert crowded.proved("C2") == (30.82, 500)
    # Enter moves the cursor down inside the selection.
    assert crowded.proved("D1:D3", "Return") == (30.82, 500)
    assert "The cell shows 308.20" in crowded.explained("C3")
    for action, address in (("prove", "C3"), ("explain", "E1")):
        crowded.press(action, address)
        crowded.window.dismiss()


@pytest.mark.parametrize("crowded", ["manual"], indirect=True)
def test_a_cell_is_explained_while_calculation_is_manual(crowded):
    assert "25.00% × 90 / 365" in crowded.explained("B2")
