"""Makes each row high enough for the text that it wraps.

LibreOffice does not do that as it opens a workbook, and no spreadsheet does it for merged cells.
"""

import re
from functools import lru_cache
from html import unescape
from textwrap import wrap
from typing import TYPE_CHECKING, NamedTuple

from xlsxwriter.utility import xl_cell_to_rowcol

if TYPE_CHECKING:
    from xlbond.templates.page import Page

LINE_HEIGHT = 15  # points
_BOLD = 1.13  # how much wider its letters are
_ROW = re.compile(rb'<row r="(\d+)"([^>]*?)(?:/>|>(.*?)</row>)', re.DOTALL)
_TEXT = re.compile(r'<c r="(\w+)" s="(\d+)" t="(s|str)">(?:<f.*?</f>)?<v>([^<]+)', re.DOTALL)


class Row(NamedTuple):
    height: float = LINE_HEIGHT
    shows_something: bool = False


@lru_cache(maxsize=4096)  # a table repeats its names and statuses
def _lines(text: str, letters: int) -> int:
    return sum(len(wrap(line, max(letters, 1))) or 1 for line in unescape(text).split("\n"))


def _needed(page: "Page", cells: str, strings: list[str]) -> float:
    """Returns the height that a row's cells need. Those merged with other rows ask for none."""
    lines = 1
    for cell, number, kind, value in _TEXT.findall(cells):
        if style := page.workbook.wrapping_styles.get(int(number)):
            at = top, left = xl_cell_to_rowcol(cell)
            _, _, bottom, right = next((m for m in page.sheet.merge if m[:2] == [*at]), at * 2)
            if bottom == top and left < len(page.widths):
                letters = sum(page.widths[left : right + 1]) / (_BOLD if style.bold else 1)
                text = strings[int(value)] if kind == "s" else value
                lines = max(lines, _lines(text, int(letters) - style.indent))
    return LINE_HEIGHT * lines


def fitted(page: "Page", xml: bytes, strings: list[str]) -> tuple[bytes, dict[int, Row]]:
    """Returns a sheet with its rows' heights, and its rows by their numbers from 1."""
    rows = {}

    def fit(found: re.Match[bytes]) -> bytes:
        number, attributes, cells = int(found[1]), found[2].decode(), (found[3] or b"").decode()
        own = re.search(r' ht="([\d.]+)"', attributes)
        least = float(own[1]) if own else LINE_HEIGHT
        height = max(least, _needed(page, cells, strings))
        rows[number] = Row(
            0 if "hidden" in attributes else height, bool(re.search("<v>[^<]", cells))
        )
        if height == least:
            return found[0]
        attributes = re.sub(r' (ht|customHeight)="[^"]*"', "", attributes)
        return (
            f'<row r="{number}"{attributes} ht="{height}" customHeight="1">{cells}</row>'.encode()
        )

    return _ROW.sub(fit, xml), rows
