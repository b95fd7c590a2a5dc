"""A file, read as its sheets or as the one range that it stands for."""

from pathlib import Path

from xlbond.calc.errors import BondError, invalid, out_of_range, reason, unknown
from xlbond.locale import say
from xlbond.reading.files import delimited, formats
from xlbond.reading.files.formats import Format
from xlbond.reading.files.sheet import Sheet
from xlbond.reading.values.cells import Cell

TERMS = "Terms"
MAX_FILE = 50 * 2**20
_SMALL_FILE = 2**17


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # `read` sets aside all the memory that it is asked for, which can take 0.1 s.
            data = file.read(_SMALL_FILE)
            if len(data) == _SMALL_FILE:
                data += file.read(MAX_FILE + 1 - _SMALL_FILE)
    except OSError as error:
        raise invalid(
            say("it cannot be read ({error}); check the path", error=reason(error)), path
        ) from None
    if len(data) > MAX_FILE:
        raise out_of_range(say("a file may be up to 50 MB; save only the table needed"), path)
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith((formats.ZIP, formats.OLE))


def read_sheets(data: bytes) -> list[Sheet]:
    """Returns every sheet of a file, whose content tells its format.

    A row ends at its last filled cell or later, so rows differ in length. A blank cell is None.
    """
    from xlbond.reading.files import calamine, web_page, workbook, xml_records, xml_spreadsheet

    match kind := formats.format_of(data):
        case Format.XLSX:
            return workbook.read_sheets(data)
        case Format.XLS | Format.XLSB | Format.ODS:
            return calamine.read_sheets(data, kind)
        case Format.XML_SPREADSHEET:
            return xml_spreadsheet.read_sheets(formats.decode_markup(data))
        case Format.XML_RECORDS:
            return [xml_records.read_sheet(formats.decode_markup(data))]
        case Format.WEB_PAGE:
            return [web_page.read_page(formats.decode_markup(data))]
        case Format.CSV:
            return [Sheet("", delimited.parse(delimited.decode(data)))]
        case Format.JSON:
            raise invalid(say("it is JSON, not a table; save the table as xlsx or CSV"))


def sheets_in(path: Path) -> list[Sheet]:
    data = read_bytes(path)
    try:
        return read_sheets(data)
    except BondError as error:
        raise error.at(path) from None


def has_terms(path: Path) -> bool:
    """Tells whether a file is a workbook with a sheet or a range that is named Terms."""
    from xlbond.reading.files import workbook

    data = read_bytes(path)
    try:
        return formats.format_of(data) is Format.XLSX and bool(workbook.read_sheet(data, TERMS))
    except BondError:
        return False


def parse(data: bytes, part: str | None = None, preferred: str | None = None) -> list[list[Cell]]:
    """Returns the rows of the one table that a file stands for."""
    kind = formats.format_of(data)
    if kind is Format.CSV:  # as every term sheet is, which should not wait for the other readers
        return delimited.parse(delimited.decode(data))
    from xlbond.reading.files import web_page, workbook

    if kind is Format.XLSX:
        return workbook.read_sheet(data, part, preferred)
    if kind is Format.JSON:
        return _iss_rows(delimited.decode(data), part)
    if kind is Format.WEB_PAGE:
        if rows := web_page.largest_table(formats.decode_markup(data)):
            return rows
        raise web_page.no_table()
    return _chosen_rows(read_sheets(data), part)


def _chosen_rows(sheets: list[Sheet], part: str | None) -> list[list[Cell]]:
    from xlbond.reading.files import grid, workbook

    if part:
        named = {sheet.name: sheet.rows for sheet in sheets}
        if part not in named:
            raise workbook.no_such_sheet(part, list(named))
        return named[part]
    return grid.first_table(sheet.rows for sheet in sheets if not sheet.is_hidden)


def _iss_rows(text: str, part: str | None) -> list[list[Cell]]:
    from xlbond.reading.services.iss import as_table, read_blocks

    blocks = read_blocks(text)
    wanted = [part] if part else ["params", "yearyields", "history"]
    names = [name for name in wanted if name in blocks]
    if not names:
        raise invalid(
            say("the reply holds no curve or trading history; for a schedule, press Load bonds")
        )
    block = blocks[names[0]]
    if not block:
        raise unknown(
            say("the reply has no rows, as on a day with no trading; download another day")
        )
    return as_table(block)


def read_rows(
    path: Path, part: str | None = None, preferred: str | None = None
) -> list[list[Cell]]:
    """Returns a file's rows: of the sheet or range `part`, or of `preferred` if it exists."""
    data = read_bytes(path)
    try:
        return parse(data, part, preferred)
    except BondError as error:
        raise error.at(path) from None
