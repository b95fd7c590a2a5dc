"""The sheets of an Excel 2003 XML spreadsheet."""

import io
from datetime import datetime
from xml.etree.ElementTree import Element, ParseError

from xlbond.calc.errors import BondError
from xlbond.reading.files import grid
from xlbond.reading.files.sheet import Sheet, Span
from xlbond.reading.values.cells import MAX_ROWS, Cell, error_cell

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_VISIBLE = ".//{urn:schemas-microsoft-com:office:excel}Visible"


def _attributes(element: Element) -> dict[str, str]:
    """Returns the attributes without their prefix, which some programs leave out."""
    return {name.removeprefix(_SS): value for name, value in element.items()}


class _Book:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._allowance = grid.Allowance()
        self._is_per_cent: dict[str | None, bool] = {}  # by style
        self._start_sheet()

    def _start_sheet(self) -> None:
        self._rows: list[list[Cell]] = []
        self._spans: list[Span] = []
        self._hidden: list[int] = []
        self._column_styles: dict[int, str | None] = {}
        self._next_row = self._next_styled_column = 0

    def add_style(self, element: Element) -> None:
        style = _attributes(element)
        number_format = element.find(f"{_SS}NumberFormat")
        if number_format is None:
            is_per_cent = self._is_per_cent.get(style.get("Parent"), False)
        else:
            code = _attributes(number_format).get("Format", "")
            is_per_cent = code == "Percent" or grid.is_per_cent_format(code)
        self._is_per_cent[style.get("ID", "")] = is_per_cent

    def add_column(self, element: Element) -> None:
        column = _attributes(element)
        first = int(column.get("Index", self._next_styled_column + 1)) - 1
        self._next_styled_column = first + int(column.get("Span", 0)) + 1
        columns = range(max(first, 0), min(self._next_styled_column, grid.MAX_COLUMNS))
        self._allowance.take(0, len(columns))
        self._column_styles |= dict.fromkeys(columns, column.get("StyleID"))

    def add_row(self, element: Element) -> None:
        row = _attributes(element)
        index = int(row.get("Index", self._next_row + 1)) - 1
        self._next_row = index + int(row.get("Span", 0)) + 1
        if row.get("Hidden") == "1" and index < MAX_ROWS:
            self._hidden.append(index)  # the further rows of a Span are empty
        cells, column = {}, 0
        for child in element:
            cell = _attributes(child)
            column = int(cell.get("Index", column + 1)) - 1
            style = cell.get("StyleID") or row.get("StyleID") or self._column_styles.get(column)
            data = child.find(f"{_SS}Data")
            if data is not None:
                cells[column] = _value(data, self._is_per_cent.get(style, False))
            elif "Formula" in cell:
                raise grid.uncalculated(index, column)
            column += self._width(cell, index, column)
        self._allowance.put_row(self._rows, index, cells)

    def _width(self, cell: dict[str, str], row: int, column: int) -> int:
        """Returns how many columns a cell takes, and keeps its span."""
        across, down = int(cell.get("MergeAcross", 0)), int(cell.get("MergeDown", 0))
        if across or down:
            span = Span(row, column, row + down, column + across)
            self._spans.append(self._allowance.take_span(span))
        return across + 1

    def end_sheet(self, element: Element) -> None:
        name = _attributes(element).get("Name", "")
        is_hidden = "Hidden" in element.findtext(_VISIBLE, "")
        self.sheets.append(grid.make_sheet(name, self._rows, self._spans, self._hidden, is_hidden))
        self._start_sheet()


def _value(data: Element, is_per_cent: bool) -> Cell:
    kind, text = data.get(f"{_SS}Type") or data.get("Type"), "".join(data.itertext())
    if not text:
        return None
    try:
        if kind == "Number":
            return grid.cell_of(float(text), is_per_cent)
        if kind == "DateTime":
            return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text  # a report's generator may give "1 000,5" the type of a number
    if kind == "Boolean":
        return text == "1"
    return error_cell(text) if kind == "Error" else text


def read_sheets(text: str) -> list[Sheet]:
    from defusedxml.ElementTree import iterparse

    book = _Book()
    readers = {
        f"{_SS}Style": book.add_style,
        f"{_SS}Column": book.add_column,
        f"{_SS}Row": book.add_row,
        f"{_SS}Worksheet": book.end_sheet,
    }
    try:
        for _, element in iterparse(io.StringIO(text.lstrip())):
            if element.tag in readers:
                readers[element.tag](element)
                element.clear()
    except BondError:
        raise
    except (ParseError, ValueError):
        raise grid.damaged() from None
    if not book.sheets:
        raise grid.damaged()
    return book.sheets
