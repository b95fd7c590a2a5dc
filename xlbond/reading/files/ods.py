"""The markup of an .ods workbook.

Parsing its XML a second time would take several times as long as reading its values. So rows are
found by their tags, and only those with something to tell are read cell by cell.
"""

import re
from html import unescape

from xlbond.reading.files import formats, grid
from xlbond.reading.files.markup import Markup
from xlbond.reading.files.sheet import Span
from xlbond.reading.files.workbook import open_package
from xlbond.reading.values.cells import ERROR_TEXTS, MAX_CELLS

_TABLE = re.compile(rb"<table:table[\s>]")
_ROW = re.compile(rb"<table:table-row(?=[\s>/])")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell")
_ROWS_REPEATED = re.compile(rb"""number-rows-repeated\s*=\s*["'](\d+)""")
_COLUMNS_REPEATED = re.compile(rb"""number-columns-repeated\s*=\s*["'](\d+)""")
_ROWS_SPANNED = re.compile(rb"""number-rows-spanned\s*=\s*["'](\d+)""")
_COLUMNS_SPANNED = re.compile(rb"""number-columns-spanned\s*=\s*["'](\d+)""")
_SPACES = re.compile(rb"""text:c\s*=\s*["'](\d+)""")
_HIDDEN = re.compile(rb"""visibility\s*=\s*["'](?:collapse|filter)""")
_TYPE = re.compile(rb"""value-type\s*=\s*["'](\w+)""")
_PARAGRAPH = re.compile(rb"<text:p>([^<]*)")
_VALUE = b"office:value"
_TELLING = (b"-spanned", b"percentage", b"error", b":formula")


def _count(pattern: re.Pattern[bytes], tag: bytes) -> int:
    found = pattern.search(tag)
    return int(found[1]) if found else 1


def markup(data: bytes) -> list[Markup]:
    with open_package(data) as package:
        if b"spreadsheet" not in package.read("mimetype"):
            raise formats.not_read("OpenDocument (odt, odp)")
        if b"encryption-data" in package.read("META-INF/manifest.xml"):
            raise grid.has_password()
        content = package.read("content.xml")
    if sum(map(int, _SPACES.findall(content))) > MAX_CELLS:
        raise grid.too_large()
    allowance = grid.Allowance()
    return [_sheet(table, allowance) for table in _TABLE.split(content)[1:]]


def _sheet(table: bytes, allowance: grid.Allowance) -> Markup:
    sheet, first = Markup(), 0
    telling = [word for word in _TELLING if word in table]
    for row in _ROW.split(table)[1:]:
        tag = row[: row.find(b">")]
        rows = range(first, first + _count(_ROWS_REPEATED, tag))
        first = rows.stop
        last_value = row.rfind(_VALUE)
        if last_value >= 0:
            width = _width(row, last_value)
            allowance.take(len(rows), len(rows) * width)
            sheet.height, sheet.width = rows.stop, max(sheet.width, width)
            if _HIDDEN.search(tag):
                sheet.hidden_rows += rows
        if any(word in row for word in telling):
            _read_cells(sheet, row, rows)
    return sheet


def _width(row: bytes, last_value: int) -> int:
    """Returns the number of columns up to the last filled cell, or a little more."""
    end = row.find(b">", last_value)
    repeated = _COLUMNS_REPEATED.findall(row, 0, end)
    cells = row.count(b"<table:", 0, end)
    return cells + sum(map(int, repeated)) - len(repeated)


def _read_cells(sheet: Markup, row: bytes, rows: range) -> None:
    first = 0
    for cell in _CELL.split(row)[1:]:
        tag = cell[: cell.find(b">")]
        columns = range(first, first + _count(_COLUMNS_REPEATED, tag))
        first = columns.stop
        if b"-spanned" in tag:
            bottom = rows.start + _count(_ROWS_SPANNED, tag) - 1
            right = columns.start + _count(_COLUMNS_SPANNED, tag) - 1
            if (bottom, right) != (rows.start, columns.start):
                sheet.spans.append(Span(rows.start, columns.start, bottom, right))
        if _VALUE in tag:
            _read_type(sheet, cell, _TYPE.findall(tag), rows, columns)
        elif b":formula" in tag and b"<text:p" not in cell:
            raise grid.uncalculated(rows.start, columns.start)


def _read_type(sheet: Markup, cell: bytes, types: list[bytes], rows: range, columns: range) -> None:
    places = ((row, column) for row in rows for column in columns)
    if b"error" in types:
        shown = _PARAGRAPH.search(cell)
        text = unescape(shown[1].decode()) if shown else ""
        sheet.errors |= dict.fromkeys(places, ERROR_TEXTS.get(text, "#VALUE!"))
    elif b"percentage" in types:
        sheet.per_cents += places
