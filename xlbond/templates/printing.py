"""Lays each sheet out on A4, so that no type prints smaller than 8 points.

A spreadsheet measures columns in the digits of its font. The sizes here are those of DejaVu Sans,
which LibreOffice takes where Calibri is missing; with Calibri the same pages print larger.
A portrait page holds columns that add up to about 100, and a landscape one to about 150. The
columns past that go on pages of their own, beside the first column.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import ceil
from textwrap import wrap
from typing import TYPE_CHECKING, NamedTuple

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name, xl_range_abs

from xlbond.locale import say
from xlbond.templates.styles import TYPE_SIZE
from xlbond.xlsx.package import BOOK, pack, unpack

if TYPE_CHECKING:
    from xlbond.templates.page import Page

_LEAST_SCALE = ceil(100 * 8 / TYPE_SIZE) / 100  # spreadsheets scale by whole per cents
_SIDE, _TOP, _BOTTOM = 0.3, 0.4, 0.6  # margins, in inches
_PAPER = {"portrait": (595, 842), "landscape": (842, 595)}  # in points, as is all below
_DIGIT, _PADDING, LINE_HEIGHT = 7, 5, 15
_LONG = 400  # rows, past which the pages are not counted
_FEWEST_ROWS = 25  # that any page holds
_LIMIT = "PrintedRows"
_OUTGROWN = say("Printing stops before the table does: set the print area and the scaling again.")
_CALCULATED_TEXT = re.compile(r'<c r="(\w+)" s="(\d+)" t="str">(?:<f.*?</f>)?<v>([^<]*)')


@dataclass
class Printout:
    """What a sheet's printing depends on, beside its cells. Rows are counted from 0."""

    head: int = 0  # the frozen rows, which each page repeats
    lines: dict[int, int] = field(default_factory=dict)  # of the constants that wrap, by row
    status_width: float = 0
    wants_one_page: bool = False
    is_optional: bool = False  # it is not printed if there is nothing under its head
    rows: int | None = None  # how many are printed, if the rest only serve them
    inputs: range = range(0)  # the rows of its last table of inputs
    input_columns: int = 0
    has_entries: bool = False


class _Fit(NamedTuple):
    """A way to print a sheet. The least of them is the best."""

    pages: int
    shrinking: float  # past the little that is worth an upright page
    is_landscape: bool
    room: float  # the height that is left on the last page


def lines_of(text: str, width: float) -> int:
    """Returns how many lines a text takes in a cell that wraps it."""
    return sum(len(wrap(line, max(int(width) - 1, 1))) or 1 for line in text.split("\n"))


def _points(widths: Sequence[float]) -> float:
    return sum(width * _DIGIT + _PADDING for width in widths if width)


def _printable(orientation: str) -> tuple[float, float]:
    across, down = _PAPER[orientation]
    return across - 72 * 2 * _SIDE, down - 72 * (_TOP + _BOTTOM)


def bands(widths: Sequence[float]) -> list[range]:
    """Returns the columns of each page across."""
    most, starts = _printable("landscape")[0] / _LEAST_SCALE, [0]
    for column in range(2, len(widths)):
        if _points([widths[0], *widths[max(starts[-1], 1) : column + 1]]) > most:
            starts.append(column)
    return list(map(range, starts, [*starts[1:], len(widths)]))


def _row_count(page: "Page") -> int:
    return page.printout.rows or int(page.sheet.dim_rowmax + 1)


def _ends_with_inputs(page: "Page") -> bool:
    return page.printout.inputs.stop == _row_count(page)


def prepare(page: "Page") -> None:
    """Sets a sheet up for `laid_out`. Its line of help warns of a table that has outgrown it."""
    sheet, rows = page.sheet, _row_count(page)
    page.paragraph(2, page.help)
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    if sheet.hidden:  # with a print area, LibreOffice would print it
        return
    sheet.set_margins(_SIDE, _SIDE, _TOP, _BOTTOM)
    sheet.set_footer(f"&L&{TYPE_SIZE}xlbond: &A&R&{TYPE_SIZE}&P / &N", {"margin": _SIDE})
    sheet.print_area(0, 0, rows - 1, page.last_column)
    if len(bands(page.printed_widths)) > 1:
        sheet.repeat_columns(0)
        sheet.repeat_rows(page.printout.head - 1)
    else:
        sheet.repeat_rows(0, page.printout.head - 1)
    if page.arrays or _ends_with_inputs(page):
        page.workbook.book.define_name(f"'{page.name}'!{_LIMIT}", f"={rows}")
        first = f"$A$3:$A${rows}"
        is_outgrown = f"IFERROR(SUMPRODUCT((ROW({first})>{_LIMIT})*LEN({first})),0)>0"
        help = f"IF({is_outgrown},{page.f.text(_OUTGROWN)},{page.f.text(page.help)})"
        sheet.write_formula("A2", f"={help}", page.workbook.style("note", text_wrap=True))


def _rows(xml: str) -> Iterator[tuple[int, str]]:
    for row in xml.partition("</sheetData>")[0].split('<row r="')[1:]:
        yield int(row.partition('"')[0]), row


def _last_shown_row(page: "Page", xml: str) -> int:
    """Returns the last row that shows a value or a part of a chart."""
    shown = [number for number, row in _rows(xml) if re.search("<v>[^<]", row)]
    charts = [row + ceil(chart.height / 20) + 1 for row, _, chart, *_ in page.sheet.charts]
    return int(max([number for number in shown if number <= _row_count(page)] + charts))


def _heights(page: "Page", xml: str, last: int) -> list[float]:
    """Returns each row's height. One that has none of its own grows with the text that it wraps."""
    heights: list[float] = [LINE_HEIGHT * page.printout.lines.get(row, 1) for row in range(last)]
    widths, wrapping = page.printed_widths, page.workbook.wrapping_styles()
    for number, row in _rows(xml):
        if number > last:
            break
        attributes = row.partition(">")[0]
        for cell, style, text in _CALCULATED_TEXT.findall(row):
            column = xl_cell_to_rowcol(cell)[1]
            if int(style) in wrapping and column < len(widths) and widths[column]:
                needed = LINE_HEIGHT * lines_of(text, widths[column])
                heights[number - 1] = max(heights[number - 1], needed)
        if own := re.search(r' ht="([\d.]+)"', attributes):
            heights[number - 1] = float(own[1])
        if "hidden" in attributes:
            heights[number - 1] = 0
    return heights


def _fits(page: "Page", heights: Sequence[float]) -> Iterator[_Fit]:
    """Yields the best fit in each orientation that can hold the columns."""
    widths = page.printed_widths
    widest = max(_points([widths[n] for n in {0, *band}]) for band in bands(widths))
    head, body = sum(heights[: page.printout.head]), sum(heights[page.printout.head :])
    for orientation in _PAPER:
        across, down = _printable(orientation)
        scale = min(across / widest, 1)
        if scale < _LEAST_SCALE and orientation == "portrait":
            continue
        # A row is never split, so a page may lose one.
        full, tight = (down / each - head - LINE_HEIGHT for each in (scale, _LEAST_SCALE))
        pages = max(ceil(body / full), 1)
        spills_little = page.printout.wants_one_page or body / full % 1 < 0.5
        if pages > 1 and spills_little and body <= (pages - 1) * tight:
            pages -= 1
            scale = down / (body / pages + head + LINE_HEIGHT)
        # Blank rows follow only a last page that surely has something on it.
        is_sure = pages == 1 or body / full - (pages - 1) > 0.15 * pages
        room = max(pages * full - body, 0) if is_sure else 0
        yield _Fit(pages, max(1 - scale, 0.2), orientation == "landscape", room)


def _areas(page: "Page", top: int, bottom: int, columns: int) -> str:
    """Returns the print area. Later pages across start at the captions, under the lines of text."""
    areas = []
    for band in bands(page.printed_widths[:columns]):
        first = max(top, page.printout.head - 1) if band.start else top
        areas.append(f"'{page.name}'!{xl_range_abs(first, band.start, bottom - 1, band[-1])}")
    return ",".join(areas)


def _area(page: "Page", last: int, fit: _Fit) -> tuple[str, int, int]:
    """Returns the print area, the last row that it covers, and its pages down, or 0 for any."""
    printout, rows, columns = page.printout, _row_count(page), page.last_column + 1
    if printout.is_optional and last <= printout.head:  # LibreOffice skips a page of no cells
        return _areas(page, rows + 1, rows + 2, 1), printout.head, 0
    if _ends_with_inputs(page):
        if not printout.has_entries:  # nor does it print these rows until they are filled
            bottom = min(printout.inputs.start + _FEWEST_ROWS, rows)
            return _areas(page, printout.inputs.start, bottom, printout.input_columns), bottom, 0
        if len(bands(page.printed_widths)) == 1:  # whole columns print as far as they are filled
            return f"'{page.name}'!$A:${xl_col_to_name(page.last_column)}", rows, 0
    if _ends_with_inputs(page) or last > _LONG:
        return _areas(page, 0, last, columns), last, 0
    bottom = min(last + int(fit.room / LINE_HEIGHT), max(rows, last))
    return _areas(page, 0, bottom, columns), bottom, fit.pages


def _with_room_for_status(page: "Page", xml: str) -> str:
    """Returns the sheet with its status line high enough for what it says."""
    line = rf'<row [^>]*ht="([\d.]+)"[^>]*><c r="{page.status_cell}".*?<v>([^<]*)'
    if found := re.search(line, xml):
        needed = LINE_HEIGHT * lines_of(found[2], page.printout.status_width) + 1
        return f"{xml[: found.start(1)]}{max(needed, float(found[1]))}{xml[found.end(1) :]}"
    return xml


def laid_out(workbook: bytes, pages: Sequence["Page"], *, is_calculated: bool) -> bytes:
    """Returns the workbook with each sheet's orientation, scale and print area.

    A table is padded with blank results, which would print as empty pages. So its print area ends
    on the last page that shows something.
    """
    parts = unpack(workbook)
    names = parts[BOOK].decode()
    for index, page in enumerate(pages):
        if page.sheet.hidden:
            continue
        path, last = f"xl/worksheets/sheet{index + 1}.xml", _row_count(page)
        xml = parts[path].decode()
        if is_calculated:
            xml, last = _with_room_for_status(page, xml), _last_shown_row(page, xml)
        fit = min(_fits(page, _heights(page, xml, min(last, _LONG))))
        area, bottom, down = _area(page, last, fit)
        orientation = "landscape" if fit.is_landscape else "portrait"
        setup = f'<pageSetup paperSize="9" fitToHeight="{down}" orientation="{orientation}"/>'
        parts[path] = re.sub("<pageSetup [^>]*>", setup, xml).encode()
        for name, value in (("Print_Area", area), (_LIMIT, bottom)):
            names = re.sub(f'({name}" localSheetId="{index}">)[^<]*', rf"\g<1>{value}", names)
    parts[BOOK] = names.encode()
    for path in parts:
        if path.startswith("xl/charts/"):  # a chart is scaled with its sheet
            parts[path] = re.sub(rb' sz="(\d00|1000)"', b' sz="%d00"' % TYPE_SIZE, parts[path])
    return pack(parts)
