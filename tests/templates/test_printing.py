"""What a real LibreOffice prints of each template."""

import re
from io import BytesIO
from itertools import combinations

import pytest
import xlsxwriter

from benchmarks.exchange import load_market
from tests.support import DOMRF, FIXED, ROOT, SOPF, books, day, holdings
from tests.support.printouts import print_all
from xlbond.hosts.recalc.engine import recalculate
from xlbond.hosts.recalc.values import with_values
from xlbond.templates import KINDS, workbook_for
from xlbond.xlsx import print_areas
from xlbond.xlsx.book import Book
from xlbond.xlsx.link import remove_link
from xlbond.xlsx.package import pack

pytestmark = pytest.mark.xdist_group("printing")  # so that the templates are printed once

FOLDERS = {"en": ROOT / "workbooks", "ru": ROOT / "workbooks" / "ru"}
TEMPLATES = [f"{kind}-{language}" for kind in KINDS for language in FOLDERS]
CALCULATED = ("portfolio-ru", "quick-check-ru")  # by the extension, as they are printed
DAY = day("25.02.2026").toordinal()
FEWEST_LINES = 6  # such as a title, a line of help, captions and three rows


def faults(pages):
    found = []
    for number, page in enumerate(pages, 1):
        tests = {
            f"type of {page.smallest_type} points": page.smallest_type < 8,
            "almost no text": len(page.lines) < FEWEST_LINES,
            "###": any("###" in line for line in page.lines),
        }
        found += [f"page {number}, {page.sheet}: {fault}" for fault in tests if tests[fault]]
    return found


def unfit():
    """A sheet for each way to fail. At 72%, type of 11 points is just too small."""
    target = BytesIO()
    with xlsxwriter.Workbook(target) as book:
        names = "Sound", "Scaled", "Footer", "Chart", "Narrow", "Bare"
        sheets = {name: book.add_worksheet(name) for name in names}
        for name, sheet in sheets.items():
            sheet.set_footer(f"&L&{7 if name == 'Footer' else 11}xlbond: &A&R&P / &N")
            sheet.write_column("A1", range(1, 3 if name == "Bare" else 21))
        sheets["Scaled"].set_print_scale(72)
        sheets["Narrow"].write("A1", 10**12, book.add_format({"num_format": "#,##0.00"}))
        chart = book.add_chart({"type": "column"})
        chart.add_series({"values": "=Chart!A1:A5"})
        chart.set_x_axis({"num_font": {"size": 6}})
        sheets["Chart"].insert_chart("B1", chart, {"x_scale": 0.5})
    return target.getvalue()


def as_values(workbook):
    """The stored results in place of the formulas, which spares LibreOffice most of its time."""
    book = Book(workbook)
    parts = book.edited((each, book.sheets[each.sheet].as_constant) for each in book.formulas)
    remove_link(parts)
    return pack(parts)


def committed(template):
    kind, _, language = template.rpartition("-")
    return (FOLDERS[language] / f"{kind}.xlsx").read_bytes()


@pytest.fixture(scope="module")
def printed(libreoffice):
    workbooks = {template: as_values(committed(template)) for template in TEMPLATES}
    workbooks |= {template: committed(template) for template in CALCULATED}
    typed = {"Rates!A5": day("09.11.2026"), "Rates!B5": 13.5, "Bids!A12": "Later", "Bids!B12": 1}
    workbooks["typed"] = books.edited(committed("floater-placement-en"), typed)
    return print_all(libreoffice, workbooks | {"unfit": unfit()})


@pytest.mark.parametrize("template", TEMPLATES)
def test_every_page_of_a_template_is_fit_to_read(printed, template):
    assert len(printed[template]) >= 2
    assert faults(printed[template]) == []


@pytest.mark.parametrize("template", TEMPLATES)
def test_only_a_portfolios_wide_tables_run_over_pages_across(template):
    """Any other sheet would have its lines of text and its chart cut in two."""
    across = [sheet.title for sheet in books.load(committed(template)) if sheet.print_title_cols]
    assert len(across) == (4 if "portfolio" in template else 0), across


def test_each_way_to_be_unfit_is_found(printed):
    found = [re.sub(r"page \d, |(?<=\d\.\d)\d*", "", fault) for fault in faults(printed["unfit"])]
    assert found == [
        "Scaled: type of 7.8 points",
        "Footer: type of 7.0 points",
        "Chart: type of 6.0 points",
        "Narrow: ###",
        "Bare: almost no text",
    ]


def test_an_empty_table_is_not_printed_until_it_is_filled(printed):
    before, after = (
        {page.sheet: page.lines for page in printed[name]}
        for name in ("floater-placement-en", "typed")
    )
    assert "Rates" not in before
    assert "09.11.2026 13.5" in after["Rates"]
    assert [line for line in after["Bids"] if line not in before["Bids"]] == ["Later 1.00"]
    sheets = {page.sheet for page in printed["portfolio-en"]}
    assert not sheets & {"Journal", "Rates", "Exceptions", "Amortised cost"}


def test_a_page_is_upright_unless_its_columns_need_more(printed):
    is_landscape = {page.sheet: page.is_landscape for page in printed["portfolio-ru"]}
    assert (is_landscape["Сводка"], is_landscape["Закрытие месяца"]) == (False, True)


def test_a_table_that_runs_across_repeats_its_first_column(printed):
    figures, notes = (page.lines for page in printed["portfolio-en"] if page.sheet == "Holdings")
    assert any(re.match(r"Example 5,000 1,000.00 98.40", line) for line in figures)
    assert any(re.match(r"Example .*known", line) for line in notes)


@pytest.mark.parametrize("kind", KINDS)
def test_no_colour_is_hidden_by_a_wider_rule(kind):
    """Of overlapping ranges LibreOffice tries the first, where a row's underline always applies."""
    for sheet in books.load(committed(f"{kind}-en")):
        formats = sorted(sheet.conditional_formatting, key=lambda each: each.rules[0].priority)
        for earlier, later in combinations(formats, 2):
            is_underlined = earlier.rules[-1].formula[0].startswith("NOT(IFERROR(LEN(")
            (one,), (other,) = earlier.sqref.ranges, later.sqref.ranges
            is_coloured = any(rule.dxf.fill or rule.dxf.font for rule in later.rules)
            assert one.isdisjoint(other) or not (is_underlined and is_coloured), (sheet, other)


def test_only_filled_rows_of_a_table_are_painted():
    sheet = books.load(committed("floater-placement-en"))["Bids"]
    assert [cell.row for cell in sheet["B"][4:] if cell.fill.patternType] == list(range(5, 12))
    rules = {str(each.sqref): each.rules[0].formula for each in sheet.conditional_formatting}
    del rules["A2:E2"]  # the warning about printing
    assert rules == {"A12:E44": ["COUNTA($A11:$E12)>0"]}


def test_a_row_is_high_enough_for_its_text():
    name = "A bond whose name is so long that it takes three lines of its column"
    rows = [
        ["issue", "holding", "price"],
        [f"{FIXED}; name={name}", 1, 99],
        [f"{FIXED}; name=B", 1, 99],
    ]
    heights = books.load(workbook_for(rows, DAY, "en"))["Holdings"].row_dimensions
    assert (heights[8].height, heights[9].height) == (45, 30)  # two lines are always left


def test_a_sheet_that_was_empty_says_when_it_has_something_to_print():
    data = committed("portfolio-en")
    assert "Check a figure" in books.load(data)["Exceptions"]["A2"].value
    spoilt = recalculate(books.edited(data, {"Register!A6": "no such issue"})).workbook
    assert "Not all of this table" in books.load(spoilt)["Exceptions"]["A2"].value


@pytest.mark.parametrize("template", TEMPLATES)
def test_a_copy_keeps_the_print_areas_that_hold_their_tables(template):
    assert print_areas.extended(Book(committed(template))) is None


def test_a_copy_with_values_prints_the_tables_that_were_filled_later(libreoffice):
    trades = {}
    for row in range(5, 65):  # more than the pages of the Journal and of Month-end held
        trade = (
            "Example",
            day("01.09.2026"),
            "buy",
            1000 + row,
            "99%",
            None,
            None,
            f"Book {row % 5}",
        )
        trades |= {f"Journal!{c}{row}": value for c, value in zip("ABCDEFGH", trade, strict=True)}
    typed = books.edited(committed("portfolio-en"), trades)
    copies = {"ours": typed, "resaved": libreoffice.recalculate(typed)}
    copies = {name: with_values(data, ["A stamp"]).workbook for name, data in copies.items()}
    for pages in print_all(libreoffice, copies).values():
        text = {page.sheet: "" for page in pages}
        for page in pages:
            text[page.sheet] += "\n".join(page.lines)
        assert "1,064" in text["Journal"]
        assert len(re.findall("Example Book [0-4] RUB", text["Amortised cost"])) == 5
        assert "Not all of this table" not in "".join(text.values())
        assert min(page.smallest_type for page in pages) >= 8


def test_figures_that_print_apart_from_their_statuses_say_what_amber_means(printed):
    legends = {page.sheet: page.legend for page in printed["portfolio-en"] if page.legend}
    said = "Amber: assumed, projected or in default. See the status."
    assert legends == {"Holdings": said, "Month-end": said}


def test_a_real_placement_has_nothing_made_up():
    book = books.load(workbook_for(SOPF, DAY, "en"))
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    assert [cell for cell in cells if cell.fill.fgColor.rgb == "FFFCE4D6"] == []
    assert book["Placement"]["A3"].value.startswith("Take care. Type the fee rate")
    bid = {"Bids!B5": 10**9, "Bids!C5": 0.016, "Placement!B24": 0.001}
    data = recalculate(books.edited(workbook_for(SOPF, DAY, "en"), bid)).workbook
    sheet = books.load(data)["Placement"]
    assert [sheet[cell].value for cell in ("A3", "B25", "A32", "B32")] == ["OK", 35e6, 0.016, 1e9]


def test_real_bonds_print_as_well(libreoffice, market, server, cli, set_today, tmp_path):
    set_today("25.02.2026")
    load_market(market)
    rows, server.answer = holdings.draw(market, seed=7)
    (listed := tmp_path / "list.xlsx").write_bytes(books.of_rows(rows))
    cli("import", listed)
    trades = [[code, "buy", "24.02.2026", held, "99.5%"] for code, held, *_ in rows[1:21]]
    journal = [["bond", "side", "date", "quantity", "price"], *trades]
    sources = {"list": rows[:-1], "journal": journal, "tier-2": DOMRF, "placement": SOPF}
    # The month-end is that of the trades.
    made = {name: workbook_for(source, DAY + 10, "ru") for name, source in sources.items()}
    pages = print_all(libreoffice, {name: as_values(data) for name, data in made.items()})
    assert {"Позиции", "Исключения"} <= {page.sheet for page in pages["list"]}
    assert {"Журнал", "Учётная стоимость"} <= {page.sheet for page in pages["journal"]}
    found = [f"{name}, {fault}" for name in pages for fault in faults(pages[name])]
    assert not found, found
