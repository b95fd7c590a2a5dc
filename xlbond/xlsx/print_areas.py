"""The print areas of a template's tables, which end where the table did when it was made.

No spreadsheet moves a print area by itself, and one that reached a table's last possible row would
print blank pages. So such a sheet has two names of its own, by which its area can be extended.
"""

import re
from xml.sax.saxutils import escape

from openpyxl.utils.cell import absolute_coordinate, quote_sheetname

from xlbond.xlsx.book import Book
from xlbond.xlsx.package import BOOK, pack

AREA = "_xlnm.Print_Area"
LAST_ROW = "PrintedRows"
COLUMNS = "PrintedColumns"  # a text such as "A1:J,K7:N": the area, less each block's last row


def area(sheet: str, blocks: str, last_row: int) -> str:
    """Returns the reference that ends each of these blocks on one row."""
    cells = (absolute_coordinate(f"{block}{last_row}") for block in blocks.split(","))
    return ",".join(f"{quote_sheetname(sheet)}!{each}" for each in cells)


def set_name(parts: dict[str, bytes], sheet: int, name: str, value: object) -> None:
    """Changes a name of the sheet that has this index. A blank value removes the name."""
    opening = f'<definedName(?=[^>]* localSheetId="{sheet}")(?=[^>]* name="{name}")[^>]*>'

    def changed(found: re.Match[str]) -> str:
        return f"{found[1]}{escape(str(value))}</definedName>" if value else ""

    parts[BOOK] = re.sub(f"({opening})[^<]*</definedName>", changed, parts[BOOK].decode()).encode()


def extended(book: Book) -> bytes | None:
    """Returns the workbook with every table printed whole, or None if it is so already."""
    parts = dict(book.parts)
    for index, (name, sheet) in enumerate(book.sheets.items()):
        limit, blocks = (book.names.get((name, each.upper()), "") for each in (LAST_ROW, COLUMNS))
        if limit.isdigit() and blocks and (last := sheet.last_filled_row()) > int(limit):
            set_name(parts, index, AREA, area(name, blocks.strip('"'), last))
            set_name(parts, index, LAST_ROW, last)
            # On as many pages as it takes, or its type would shrink.
            xml = re.sub(rb' fitToHeight="\d+"', b"", parts[book.paths[name]])
            parts[book.paths[name]] = xml.replace(b"<pageSetup ", b'<pageSetup fitToHeight="0" ')
    return None if parts == book.parts else pack(parts)
