"""Lays each sheet out on A4, so that no type prints smaller than 8 points.

A spreadsheet measures columns in the digits of its font. The sizes here are those of DejaVu Sans,
which LibreOffice takes where Calibri is missing; with Calibri the same pages print larger.
A portrait page holds columns that add up to about 100, and a landscape one to about 149. The
columns past that go on pages of their own, beside the first column. LibreOffice does not shrink a
page of one column, so that must fit as it is: 78 upright, or 113 with the first one.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from xlsxwriter.utility import xl_col_to_name

from xlbond.locale import NOTHING, Text, say
from xlbond.templates.heights import LINE_HEIGHT, Row, fitted
from xlbond.templates.styles import CAUTION, TYPE_SIZE
from xlbond.xlsx.package import pack
from xlbond.xlsx.print_areas import AREA, COLUMNS, LAST_ROW, area, set_name

if TYPE_CHECKING:
    from xlbond.templates.page import Page

_LEAST_SCALE = 0.74  # of 11 points. At 73%, LibreOffice rounds them down to 7.99
_LITTLE = 0.2  # shrinking
_SIDE, _TOP, _BOTTOM = 0.25, 0.4, 0.6  # margins, in inches
_PORTRAIT, _LANDSCAPE, _NAMES = 0, 1, ("portrait", "landscape")
_PAPER = (594, 840), (840, 594)  # in points, as is all below, and rounded down
_DIGIT, _PADDING = 7, 5
_LAST_PAGE = 6 * LINE_HEIGHT  # the least that is left to a last page
_LONG = 2000  # rows, past which the pages are not counted
_FEWEST_ROWS = 25  # that any page holds
_PAGE_SETUP = re.compile(rb'bottom="[\d.]+"( header[^>]*>)<pageSetup [^>]*>')
_OUTGROWN = say("Not all of this table will print. Press Save a copy with values, and print that.")


@dataclass
class Printout:
    """What a sheet's printing depends on, beside its cells. Rows are counted from 0."""

    head: int = 0  # the frozen rows, which each page repeats
    captions: int | None = None  # a row further down that each page repeats instead
    legend: Text = NOTHING  # at the foot of each page
    wants_one_page: bool = False
    is_optional: bool = False  # it is not printed if there is nothing under its head
    rows: int | None = None  # how many are printed, if the rest only serve them
    inputs: range = range(0)  # the rows of its last table of inputs
    input_columns: int = 0
    has_entries: bool = False


class _Fit(NamedTuple):
    """A way to print a sheet. The least of them is the best."""

    pages: int
    shrinking: float  # a little is worth an upright page
    orientation: int
    room: float  # the height that is left on the last page
    margin: float  # added at the foot of each page, in inches


def _points(widths: Sequence[float]) -> float:
    return sum(width * _DIGIT + _PADDING for width in widths if width)


def _printable(orientation: int) -> tuple[float, float]:
    across, down = _PAPER[orientation]
    return across - 72 * 2 * _SIDE, down - 72 * (_TOP + _BOTTOM)


def bands(widths: Sequence[float]) -> list[range]:
    """Returns the columns of each page across."""
    most, starts = _printable(_LANDSCAPE)[0] / _LEAST_SCALE, [0]
    for column in range(2, len(widths)):
        if _points([widths[0], *widths[max(starts[-1], 1) : column + 1]]) > most:
            starts.append(column)
    return list(map(range, starts, [*starts[1:], len(widths)]))


def _row_count(page: "Page") -> int:
    return page.printout.rows or int(page.sheet.dim_rowmax + 1)


def _ends_with_inputs(page: "Page") -> bool:
    return page.printout.inputs.stop == _row_count(page)


def _runs_across(page: "Page") -> bool:
    return len(bands(page.printed_widths)) > 1


def _repeated(page: "Page") -> range:
    """A sheet that runs across repeats only its captions, since lines of text would be cut."""
    head, captions = page.printout.head, page.printout.captions
    if captions:
        return range(captions, captions + 1)
    return range(head - 1 if _runs_across(page) else 0, head)


def prepare(page: "Page") -> None:
    """Sets a sheet up for `laid_out`. Its line of help warns of a table that has outgrown it."""
    sheet, rows = page.sheet, _row_count(page)
    page.paragraph(2, page.help)
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    if sheet.hidden:  # with a print area, LibreOffice would print it
        return
    sheet.set_margins(_SIDE, _SIDE, _TOP, _BOTTOM)
    legend = page.workbook.words(page.printout.legend)
    footer = f"&L&{TYPE_SIZE}xlbond: &A&C&{TYPE_SIZE}{legend}&R&{TYPE_SIZE}&P / &N"
    sheet.set_footer(footer, {"margin": 0.3})
    sheet.print_area(0, 0, rows - 1, page.last_column)
    sheet.repeat_rows(_repeated(page)[0], _repeated(page)[-1])
    if _runs_across(page):
        sheet.repeat_columns(0)
    if not page.printout.rows and (page.arrays or _ends_with_inputs(page)):
        blocks = _blocks(page, 0, page.last_column + 1)
        page.workbook.book.define_name(f"'{page.name}'!{COLUMNS}", f'="{blocks}"')
        page.workbook.book.define_name(f"'{page.name}'!{LAST_ROW}", f"={rows}")
        is_outgrown = f"IFERROR(LEN(INDEX($A$3:$A${rows},{LAST_ROW}-1)),0)>0"
        help = f"IF({is_outgrown},{page.f.text(_OUTGROWN)},{page.f.text(page.help)})"
        sheet.write_formula("A2", f"={help}", page.workbook.style("note", text_wrap=True))
        page.shade(page.across(2), page.f.starts("$A$2", _OUTGROWN), **CAUTION)


def _last_shown_row(page: "Page", rows: dict[int, Row]) -> int:
    """Returns the last row that shows a value or a part of a chart."""
    shown = [n for n, row in rows.items() if row.shows_something and n <= _row_count(page)]
    charts = [top + ceil(chart.height / 20) + 1 for top, _, chart, *_ in page.sheet.charts]
    return int(max(shown + charts))


def _paged(heights: Sequence[float], repeated: float, down: float) -> list[float]:
    """Returns how much of each page the rows fill."""
    pages = [0.0]
    for height in heights:
        if pages[-1] + height > down:
            pages.append(repeated)
        pages[-1] += height
    return pages


def _fit(page: "Page", heights: Sequence[float], orientation: int, widest: float) -> _Fit:
    """Shrinks a sheet to do without a last page that has little on it, or else moves rows to it."""
    across, down = _printable(orientation)
    rows = _repeated(page)
    scale, repeated = min(across / widest, 1), sum(heights[rows.start : rows.stop])
    pages, margin = _paged(heights, repeated, down / scale), 0.0
    is_short = page.printout.wants_one_page or pages[-1] < down / scale / 2
    if is_short and len(_paged(heights, repeated, down / _LEAST_SCALE)) < len(pages):
        scale = max(down * (len(pages) - 1) / sum(pages), _LEAST_SCALE)
        return _Fit(len(pages) - 1, max(1 - scale, _LITTLE), orientation, 0, 0)
    least = sum(heights[: page.printout.head]) + _LAST_PAGE
    while pages[1:] and pages[-1] < least and margin < down / 4:
        margin += LINE_HEIGHT
        pages = _paged(heights, repeated, (down - margin) / scale)
    room = (down - margin) / scale - pages[-1]
    return _Fit(len(pages), max(1 - scale, _LITTLE), orientation, room, margin / 72)


def _best_fit(page: "Page", heights: Sequence[float]) -> _Fit:
    widths = page.printed_widths
    widest = max(_points([widths[n] for n in {0, *band}]) for band in bands(widths))
    is_narrow = widest * _LEAST_SCALE <= _printable(_PORTRAIT)[0]
    orientations = (_PORTRAIT, _LANDSCAPE) if is_narrow else (_LANDSCAPE,)
    return min(_fit(page, heights, each, widest) for each in orientations)


def _blocks(page: "Page", top: int, columns: int) -> str:
    """Returns where each page across starts, and its last column.

    Later ones start at the captions, under the lines of text.
    """
    blocks = []
    for band in bands(page.printed_widths[:columns]):
        first = max(top, page.printout.head - 1) if band.start else top
        blocks.append(f"{xl_col_to_name(band.start)}{first + 1}:{xl_col_to_name(band[-1])}")
    return ",".join(blocks)


def _areas(page: "Page", top: int, bottom: int, columns: int) -> str:
    return area(page.name, _blocks(page, top, columns), bottom)


def _area(page: "Page", last: int, fit: _Fit, spare_height: float) -> tuple[str, int, int]:
    """Returns the print area, the last row that it covers, and its pages down, or 0 for any."""
    printout, rows, columns = page.printout, _row_count(page), page.last_column + 1
    if printout.is_optional and last <= printout.head:  # LibreOffice skips a page of no cells
        return _areas(page, rows + 1, rows + 2, 1), printout.head, 0
    if _ends_with_inputs(page):
        if not printout.has_entries:  # nor does it print these rows until they are filled
            bottom = min(printout.inputs.start + _FEWEST_ROWS, rows)
            return _areas(page, printout.inputs.start, bottom, printout.input_columns), bottom, 0
        if not _runs_across(page):  # with no area, a sheet prints as far as it is filled
            return "", rows, 0
    if last > _LONG:
        return _areas(page, 0, last, columns), last, 0
    spare = 0 if _ends_with_inputs(page) else int(fit.room / spare_height)
    bottom = min(last + spare, max(rows, last))
    return _areas(page, 0, bottom, columns), bottom, fit.pages


def laid_out(parts: dict[str, bytes], pages: Sequence["Page"], *, is_calculated: bool) -> bytes:
    """Returns the workbook with each sheet's orientation, scale and print area.

    A table is padded with blank results, which would print as empty pages. So its print area ends
    on the last page that shows something.
    """
    strings = re.findall("<si><t[^>]*>([^<]*)", parts["xl/sharedStrings.xml"].decode())
    for index, page in enumerate(pages):
        if page.sheet.hidden:
            continue
        path = f"xl/worksheets/sheet{index + 1}.xml"
        parts[path], rows = fitted(page, parts[path], strings)
        last = _last_shown_row(page, rows) if is_calculated else _row_count(page)
        fit = _best_fit(page, [rows.get(n, Row()).height for n in range(1, min(last, _LONG) + 1)])
        cells, bottom, down = _area(
            page, last, fit, rows.get(last + 1, Row()).height or LINE_HEIGHT
        )
        setup = f'paperSize="9" fitToHeight="{down}" orientation="{_NAMES[fit.orientation]}"'
        margins = f'bottom="{_BOTTOM + fit.margin:.2f}"\\1<pageSetup {setup}/>'
        parts[path] = _PAGE_SETUP.sub(margins.encode(), parts[path])
        set_name(parts, index, AREA, cells)
        set_name(parts, index, LAST_ROW, bottom)
    for path in parts:
        if path.startswith("xl/charts/"):  # a chart is scaled with its sheet
            parts[path] = re.sub(rb' sz="(\d00|1000)"', b' sz="%d00"' % TYPE_SIZE, parts[path])
    return pack(parts)
