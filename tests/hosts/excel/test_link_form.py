"""The link to the add-in that a generated workbook carries, and the workbooks that carry none."""

import re
from datetime import timedelta

import pytest
from defusedxml.ElementTree import fromstring
from openpyxl.utils.cell import coordinate_to_tuple
from pyopenvba.formula._r1c1 import from_a1

from tests.support import DOMRF, ROOT, SOVCOMBANK, TODAY, books
from xlbond.xlsx.book import Book
from xlbond.xlsx.link import add_link, remove_link
from xlbond.xlsx.package import pack

TEMPLATES = sorted((ROOT / "workbooks").rglob("*.xlsx"))
each_template = pytest.mark.parametrize(
    "path", TEMPLATES, ids=lambda path: f"{path.parent.name}/{path.stem}"
)


def assert_linked(data):
    """As openpyxl reads it."""
    (link,) = books.load(data)._external_links
    assert (link.file_link.Target, link.file_link.TargetMode) == ("xlbond.xlam", "External")
    assert link.file_link.Type.endswith("/2006/relationships/xlExternalLinkPath/xlStartup")
    text = " ".join(formula.text for formula in Book(data).formulas)
    calls = re.findall(r"(\[1\]!|)(BOND_[A-Z]+)\(", text)
    assert set(calls) == {("[1]!", each.name) for each in link.externalBook.definedNames}
    parts = books.parts(data)
    order = [each.tag.partition("}")[2] for each in fromstring(parts["xl/workbook.xml"])]
    assert order[order.index("sheets") + 1] == "externalReferences"
    assert b'"/xl/externalLinks/externalLink1.xml"' in parts["[Content_Types].xml"]


def assert_not_linked(data):
    for path, part in books.parts(data).items():
        if not path.endswith(".bin"):
            assert not re.search(rb"externalLink|externalReference|\[1\]!", path.encode() + part)


def too_long(data):
    """VBA's FormulaArray takes 255 characters, and is documented to count them in R1C1 form."""
    arrays = [
        (f"{sheet.title}!{cell.coordinate}", cell.coordinate, cell.value.text.replace("[1]!", ""))
        for sheet in books.load(data, values=False)
        for cell in sheet._cells.values()
        if hasattr(cell.value, "ref")
    ]
    assert arrays
    lengths = {
        place: (len(text), len(from_a1(text, *coordinate_to_tuple(corner))))
        for place, corner, text in arrays
    }
    return {place: both for place, both in lengths.items() if max(both) > 255}


@each_template
def test_a_template_is_linked_and_its_arrays_can_be_entered_again(path):
    assert_linked(path.read_bytes())
    assert too_long(path.read_bytes()) == {}


def test_the_r1c1_form_is_what_is_counted():
    formula = f"{{=SUM({','.join(['A1'] * 19)})}}"  # each A1 becomes R[-999]C[-25]
    assert too_long(books.make({"Z1000:Z1001": formula})) == {"Sheet1!Z1000": (62, 271)}


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    "source",
    [
        DOMRF,
        "002СУБ-01R",
        "nominal=1000; start=15.01.2025; periods=1200; period_days=7; rate=7%",
        "a list",
    ],
)
def test_so_is_a_workbook_that_is_made_to_size(cli, tmp_path, source, language):
    if source == "a list":
        rows = [f"W{n},1000,{TODAY - timedelta(n + 1)},2,182,7%,10,100" for n in range(1000)]
        head = "name,nominal,start,periods,period_days,rate,holding,price"
        (source := tmp_path / "list.csv").write_text("\n".join([head, *rows]))
    book = tmp_path / "a.xlsx"
    assert cli("new", source, book, "--lang", language)[0] == 0
    assert_linked(book.read_bytes())
    assert too_long(book.read_bytes()) == {}


def test_a_proof_a_copy_with_values_and_a_workbook_with_macros_have_no_link(cli, tmp_path):
    assert cli("prove", SOVCOMBANK, 1, "--out", tmp_path / "proof.xlsx")[0] == 0
    assert cli("values", TEMPLATES[0], "--out", tmp_path / "values.xlsx")[0] == 0
    assert cli("new", "floater", tmp_path / "macros.xlsm", "--macros")[0] == 0
    for name in ("proof.xlsx", "values.xlsx", "macros.xlsm"):
        assert_not_linked((tmp_path / name).read_bytes())
    # The last day that the shipped rates reach: one day of 1000 at 14% + 2%.
    assert "Accrued on 15.11.2026: 0.44" in cli("recalc", tmp_path / "macros.xlsm")[1]


def test_only_calls_are_linked_and_removing_the_link_undoes_it():
    formula = """BOND_NKD("BOND_NKD(""'",'BOND_NKD(1'!A1)+MY.BOND_NKD(1)+BOND_OTHER(1)-BOND_FX(1)"""
    before = books.parts(books.make({"A1": f"={formula}", "A2": "BOND_NKD(1)"}))
    add_link(parts := dict(before))
    (linked,) = Book(pack(parts)).formulas
    assert linked.text == f"[1]!{formula}".replace("-BOND_FX", "-[1]!BOND_FX")
    remove_link(parts)
    assert parts == before


def test_a_link_of_the_users_own_is_never_removed():
    add_link(parts := books.parts(books.make({"A1": "=BOND_NKD(1)"})))
    path = "xl/externalLinks/_rels/externalLink1.xml.rels"
    parts[path] = parts[path].replace(b"xlbond.xlam", b"not-xlbond.xlam")
    before = dict(parts)
    remove_link(parts)
    assert parts == before
