"""The markup of an .xlsb workbook. Records have the names and numbers of [MS-XLSB]."""

import struct
from collections.abc import Iterator

from xlbond.reading.files import grid
from xlbond.reading.files.markup import ERROR_CODES, Markup, per_cent_styles
from xlbond.reading.files.sheet import Span
from xlbond.reading.files.workbook import open_package

_ROW_HDR, _FMT, _XF, _BUNDLE_SH, _MERGE_CELL, _BEGIN_CELL_XFS = 0, 44, 47, 156, 176, 617
_FILLED_CELLS = range(2, 12)
_ERROR_CELLS = (3, 11)
_TWO_NUMBERS = struct.Struct("<II").unpack_from


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(part):
        kind, position = _number(part, position)
        size, position = _number(part, position)
        yield kind, part[position : position + size]
        position += size


def _number(part: bytes, position: int) -> tuple[int, int]:
    """Returns a number that is stored seven bits to a byte, and the position after it."""
    number = 0
    for count in range(4):
        byte = part[position + count]
        number |= (byte & 0x7F) << 7 * count
        if byte < 0x80:
            break
    return number, position + count + 1


def _text(body: bytes) -> str:
    length = int.from_bytes(body[:4], "little")
    return body[4 : 4 + 2 * length].decode("utf-16-le")


def _per_cent_styles(part: bytes) -> set[int]:
    codes = {}
    styles: list[int] = []
    for kind, body in _records(part):
        if kind == _FMT:
            codes[int.from_bytes(body[:2], "little")] = _text(body[2:])
        elif kind == _BEGIN_CELL_XFS:
            styles.clear()  # those before it are named styles, which cells do not point to
        elif kind == _XF:
            styles.append(int.from_bytes(body[2:4], "little"))
    return per_cent_styles(styles, codes)


def markup(data: bytes) -> list[Markup]:
    from defusedxml.ElementTree import fromstring

    with open_package(data) as package:
        has_styles = "xl/styles.bin" in package.namelist()
        styles = _per_cent_styles(package.read("xl/styles.bin") if has_styles else b"")
        links = fromstring(package.read("xl/_rels/workbook.bin.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        records = _records(package.read("xl/workbook.bin"))
        parts = [targets[_text(body[8:])] for kind, body in records if kind == _BUNDLE_SH]
        if len(set(parts)) < len(parts):
            raise grid.damaged()
        return [_sheet(package.read(f"xl/{part.removeprefix('/xl/')}"), styles) for part in parts]


def _sheet(part: bytes, per_cents: set[int]) -> Markup:
    sheet, row = Markup(), 0
    for kind, body in _records(part):
        if kind in _FILLED_CELLS:
            column, style = _TWO_NUMBERS(body)
            sheet.add_cell(row, column, style & 0xFFFFFF in per_cents)
            if kind in _ERROR_CELLS:
                sheet.errors[row, column] = ERROR_CODES.get(body[8], "#N/A")
        elif kind == _ROW_HDR:
            row = _TWO_NUMBERS(body)[0]
            if body[11] & 0x10:
                sheet.hidden_rows.append(row)
        elif kind == _MERGE_CELL:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            sheet.spans.append(Span(top, left, bottom, right))
    return sheet
