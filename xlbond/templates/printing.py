"""Lays each sheet out on A4, so that no type prints smaller than 8 points.

A spreadsheet measures columns in the digits of its font. The sizes here are those of DejaVu Sans,
which LibreOffice takes where Calibri is missing; with Calibri the same pages print larger.
A portrait page holds columns that add up to about 100, and a landscape one to about 148. The
columns past that go on pages of their own, beside the first column.
"""

import re
from collections.abc import Iterator, Sequence
from math import ceil
from textwrap import wrap
from typing import TYPE_CHECKING, NamedTuple

from xlsxwriter.utility import xl_cell_to_rowcol, xl_range_abs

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
_LIMIT = "PrintedRows"
_OUTGROWN = say("Printing stops before the table does: set the print area and the scaling again.")
_CALCULATED_TEXT = re.compile(r'<c r="(\w+)" s="(\d+)" t="str">(?:<f.*?</f>)?<v>([^<]*)')


class _Fit(NamedTuple):
    """A way to print a sheet. The least of them is the best."""

    pages: int
    shrinking: float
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


def prepare(page: "Page") -> None:
    """Sets a sheet up for `laid_out`. Its line of help warns of a table that has outgrown it."""
    sheet, rows = page.sheet, page.sheet.dim_rowmax + 1
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    if sheet.hidden:  # with a print area, LibreOffice would print it
        return
    sheet.set_margins(_SIDE, _SIDE, _TOP, _BOTTOM)
    sheet.set_footer(f"&L&{TYPE_SIZE}xlbond: &A&R&{TYPE_SIZE}&P / &N", {"margin": _SIDE})
    sheet.print_area(0, 0, rows - 1, page.last_column)
    if len(bands(page.printed_widths)) > 1:
        sheet.repeat_columns(0)
        sheet.repeat_rows(page.frozen_rows - 1)
    else:
        sheet.repeat_rows(0, page.frozen_rows - 1)
    if page.arrays or page.list_cells:
        page.workbook.book.define_name(f"'{page.name}'!{_LIMIT}", f"={rows}")
        is_outgrown = f"IFERROR(LEN(INDEX($A$3:$A${rows},{_LIMIT}-1)),0)>0"
        help = f"IF({is_outgrown},{page.f.text(_OUTGROWN)},{page.f.text(page.help)})"
        sheet.write_formula("A2", f"={help}", page.workbook.style("note", text_wrap=True))


def _rows(xml: str) -> Iterator[tuple[int, str]]:
    for row in xml.partition("</sheetData>")[0].split('<row r="')[1:]:
        yield int(row.partition('"')[0]), row


def _last_shown_row(page: "Page", xml: str) -> int:
    """Returns the last row that shows a value or a part of a chart."""
    shown = [number for number, row in _rows(xml) if re.search("<v>[^<]", row)]
    charts = [row + ceil(chart.height / 20) + 1 for row, _, chart, *_ in page.sheet.charts]
    return max(shown + charts)


def _heights(page: "Page", xml: str, last: int) -> list[float]:
    """Returns each row's height. One that has none of its own grows with the text that it wraps."""
    heights: list[float] = [LINE_HEIGHT * page.lines.get(row, 1) for row in range(last)]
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
    head, body = sum(heights[: page.frozen_rows]), sum(heights[page.frozen_rows :])
    for orientation in _PAPER:
        across, down = _printable(orientation)
        scale = min(across / widest, 1)
        if scale < _LEAST_SCALE and orientation == "portrait":
            continue
        # A row is never split, so a page may lose one.
        full, tight = (down / each - head - LINE_HEIGHT for each in (scale, _LEAST_SCALE))
        pages = max(ceil(body / full), 1)
        spills_little = page.wants_one_page or body / full % 1 < 0.5
        if pages > 1 and spills_little and body <= (pages - 1) * tight:
            pages -= 1
            scale = down / (body / pages + head + LINE_HEIGHT)
        # Blank rows follow only a last page that surely has something on it.
        is_sure = pages == 1 or body / full - (pages - 1) > 0.15 * pages
        room = max(pages * full - body, 0) if is_sure else 0
        yield _Fit(pages, 1 - scale, orientation == "landscape", room)


def _areas(page: "Page", top: int, bottom: int, columns: int) -> str:
    """Returns the print area. Later pages across start at the captions, under the lines of text."""
    areas = []
    for band in bands(page.printed_widths[:columns]):
        first = max(top, page.frozen_rows - 1) if band.start else top
        areas.append(f"'{page.name}'!{xl_range_abs(first, band.start, bottom - 1, band[-1])}")
    return ",".join(areas)


def _layout(page: "Page", xml: str, *, is_calculated: bool) -> tuple[_Fit, str, int]:
    """Returns a sheet's fit, its print area, and the last row of that. No pages means any number."""
    rows, columns = page.sheet.dim_rowmax + 1, page.last_column + 1
    last = _last_shown_row(page, xml) if is_calculated else rows
    fit = min(_fits(page, _heights(page, xml, min(last, _LONG))))
    bottom = min(last + int(fit.room / LINE_HEIGHT), max(rows, last))
    if cells := page.list_cells:
        if not page.has_entries:  # LibreOffice prints no page while these rows are empty
            bottom = min(cells.top + 25, rows)
            return fit._replace(pages=0), _areas(page, cells.top, bottom, cells.right + 1), bottom
        if len(bands(page.printed_widths)) == 1:  # whole columns print as far as they are filled
            whole = re.sub(r"\$\d+", "", xl_range_abs(0, 0, rows, page.last_column))
            return fit._replace(pages=0), f"'{page.name}'!{whole}", rows
        return fit._replace(pages=0), _areas(page, 0, last, columns), last
    if last > _LONG:
        return fit._replace(pages=0), _areas(page, 0, last, columns), last
    return fit, _areas(page, 0, bottom, columns), bottom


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
        path = f"xl/worksheets/sheet{index + 1}.xml"
        xml = parts[path].decode()
        fit, area, bottom = _layout(page, xml, is_calculated=is_calculated)
        orientation = "landscape" if fit.is_landscape else "portrait"
        setup = f'<pageSetup paperSize="9" fitToHeight="{fit.pages}" orientation="{orientation}"/>'
        parts[path] = re.sub("<pageSetup [^>]*>", setup, xml).encode()
        for name, value in (("Print_Area", area), (_LIMIT, bottom)):
            names = re.sub(f'({name}" localSheetId="{index}">)[^<]*', rf"\g<1>{value}", names)
    parts[BOOK] = names.encode()
    for path in parts:
        if path.startswith("xl/charts/"):  # a chart is scaled with its sheet
            parts[path] = re.sub(rb' sz="(\d00|1000)"', b' sz="%d00"' % TYPE_SIZE, parts[path])
    return pack(parts)
