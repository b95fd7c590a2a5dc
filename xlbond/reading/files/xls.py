"""The markup of an .xls workbook. Records have the names and numbers of [MS-XLS]."""

import io
import struct
from collections.abc import Iterator

from xlbond.reading.files import formats, grid
from xlbond.reading.files.markup import ERROR_CODES, Markup, per_cent_styles
from xlbond.reading.files.sheet import Span

_BOF, _EOF, _FILE_PASS, _BOUND_SHEET, _FORMAT, _XF = 0x809, 0x0A, 0x2F, 0x85, 0x41E, 0xE0
_DIMENSIONS, _ROW, _MERGE_CELLS = 0x200, 0x208, 0xE5
_FORMULA, _MUL_RK, _BOOL_ERR = 0x06, 0xBD, 0x205
_CELLS = {_FORMULA, _BOOL_ERR, 0x203, 0x27E, 0xFD, 0x204, 0xD6}  # and two of numbers, three of text
_BIFF8 = b"\x00\x06"
_HEADER = struct.Struct("<HH").unpack_from
_CELL = struct.Struct("<HHH").unpack_from  # a row, a column and a style


def _stream(data: bytes) -> bytes:
    from olefile import OleFileIO

    with OleFileIO(io.BytesIO(data)) as file:
        if file.exists("EncryptedPackage"):
            raise grid.has_password()
        if file.exists("WordDocument"):
            raise formats.not_read("Word (doc)")
        for name in ("Workbook", "Book"):
            if file.exists(name):
                if file.get_size(name) > len(data):
                    raise grid.damaged()
                return bytes(file.openstream(name).read())
    raise formats.not_read("OLE")


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """Yields the records from a BOF to its EOF, without those of charts inside."""
    depth = 0
    while True:
        kind, size = _HEADER(stream, position)
        position += 4 + size
        if kind == _BOF:
            depth += 1
        elif kind == _EOF:
            depth -= 1
            if depth < 1:
                return
        elif depth == 1:
            yield kind, stream[position - size : position]


def _format_code(body: bytes, is_biff8: bool) -> str:
    if not is_biff8:
        return body[3:].decode("latin-1")
    return body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1", "replace")


def markup(data: bytes) -> list[Markup]:
    stream = _stream(data)
    is_biff8 = stream[4:6] == _BIFF8
    codes, styles, starts = {}, [], []
    for kind, body in _records(stream, 0):
        if kind == _FILE_PASS:
            raise grid.has_password()
        if kind == _FORMAT:
            codes[_HEADER(body)[0]] = _format_code(body, is_biff8)
        elif kind == _XF:
            styles.append(_HEADER(body)[1])
        elif kind == _BOUND_SHEET:
            starts.append(int.from_bytes(body[:4], "little"))
    if len(set(starts)) < len(starts):
        raise grid.damaged()
    per_cents = per_cent_styles(styles, codes)
    return [_sheet(stream, start, per_cents) for start in starts]


def _sheet(stream: bytes, start: int, per_cents: set[int]) -> Markup:
    sheet = Markup()
    for kind, body in _records(stream, start):
        if kind == _MUL_RK:  # several numbers, each after its style
            row, first, _ = _CELL(body)
            for column, (style,) in enumerate(struct.iter_unpack("<H4x", body[4:-2]), first):
                sheet.add_cell(row, column, style in per_cents)
        elif kind in _CELLS:
            row, column, style = _CELL(body)
            sheet.add_cell(row, column, style in per_cents)
            if kind == _BOOL_ERR and body[7]:
                sheet.errors[row, column] = ERROR_CODES.get(body[6], "#N/A")
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                sheet.errors[row, column] = ERROR_CODES.get(body[8], "#N/A")
        else:
            _read_layout(sheet, kind, body)
    return sheet


def _read_layout(sheet: Markup, kind: int, body: bytes) -> None:
    if kind == _ROW and body[12] & 0x20:
        sheet.hidden_rows.append(_HEADER(body)[0])
    elif kind == _MERGE_CELLS:
        for top, bottom, left, right in struct.iter_unpack("<4H", body[2:]):
            sheet.spans.append(Span(top, left, bottom, right))
    elif kind == _DIMENSIONS and len(body) >= 14:
        top, bottom, left, right = struct.unpack_from("<IIHH", body)
        if max(top, bottom) > 2**16 or max(left, right) > 2**8 + 1:  # more than the format holds
            raise grid.too_large()
