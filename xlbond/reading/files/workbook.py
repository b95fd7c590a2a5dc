"""The cells of an xlsx file."""

import io
import warnings
import zipfile
from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import Any

from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.locale import say
from xlbond.reading.files import grid
from xlbond.reading.files.sheet import Sheet, Span
from xlbond.reading.values.cells import MAX_ROWS, Cell, error_cell, filled

MAX_UNPACKED = 500 * 2**20
_FORMULA = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}f"
_EVERYWHERE = Span(0, 0, 2**20, 2**14)


def open_package(data: bytes) -> zipfile.ZipFile:
    """Returns the file as a zip archive. Reading never goes past the sizes checked here."""
    try:
        package = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise invalid(
            say("it is damaged or is not an xlsx workbook; save it again as xlsx")
        ) from None
    if sum(part.file_size for part in package.infolist()) > MAX_UNPACKED:
        raise out_of_range(
            say("the workbook unpacks to more than 500 MB; save only the sheet needed")
        )
    return package


class _Book:
    """An open workbook. Its rows come from openpyxl's parser, which alone gives merged cells and
    hidden rows in one pass, and does not pad a row out to its last formatted cell."""

    def __init__(self, data: bytes) -> None:
        from openpyxl import load_workbook
        from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE

        book: Any = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        self.book = book
        self.allowance = grid.Allowance()
        codes = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        self._per_cent_styles = {
            number
            for number, style in enumerate(book._cell_styles)
            if grid.is_per_cent_format(codes.get(style.numFmtId, ""))
        }

    @contextmanager
    def parser(self, name: str, *, values: bool = True) -> Iterator[Any]:
        from openpyxl.worksheet._reader import WorkSheetParser

        class Parser(WorkSheetParser):
            def parse_cell(self, element: Any) -> Any:
                cell: Any = super().parse_cell(element)
                if cell["value"] is None and cell["data_type"] == "n":
                    cell["is_uncalculated"] = element.find(_FORMULA) is not None
                return cell

        book, sheet = self.book, self.book[name]
        with sheet._get_source() as source:
            formats = book._date_formats, book._timedelta_formats
            yield Parser(source, sheet._shared_strings, values, book.epoch, *formats)

    def _value(self, cell: dict[str, Any]) -> Cell:
        if cell["data_type"] == "e":
            return error_cell(cell["value"])
        return grid.cell_of(cell["value"], cell["style_id"] in self._per_cent_styles)

    def _rows(self, parser: Any, area: Span) -> list[list[Cell]]:
        top, left, bottom, right = area
        rows: list[list[Cell]] = []
        for number, cells in parser.parse():
            if number - 1 > bottom:
                break
            if number - 1 < top:
                continue
            found = {}
            for cell in cells:
                column = cell["column"] - 1
                if not left <= column <= right:
                    continue
                if cell["value"] is not None:
                    found[column - left] = self._value(cell)
                elif cell.get("is_uncalculated"):
                    raise grid.uncalculated(number - 1, column)
            if number - top <= MAX_ROWS or any(filled([list(found.values())])):
                self.allowance.put_row(rows, number - 1 - top, found)
        return rows

    def rows(self, name: str, area: Span = _EVERYWHERE) -> list[list[Cell]]:
        with self.parser(name) as parser:
            return self._rows(parser, area)

    def range(self, name: str, reference: str) -> list[list[Cell]]:
        area = _span(reference)
        rows = self.rows(name, area)
        if area.last_column == _EVERYWHERE.last_column:
            return rows
        width = area.last_column - area.first_column + 1
        self.allowance.take(0, width * len(rows) - sum(map(len, rows)))
        return [row + [None] * (width - len(row)) for row in rows]

    def cell(self, name: str, reference: str) -> Cell:
        """Returns one cell's saved value, or None if it has none."""
        row, column, *_ = _span(reference)
        with self.parser(name) as parser:
            rows = (cells for number, cells in parser.parse() if number == row + 1)
            cells: list[dict[str, Any]] = next(rows, [])
        saved = (cell for cell in cells if cell["value"] is not None)
        return next((self._value(cell) for cell in saved if cell["column"] == column + 1), None)

    def sheet(self, name: str) -> Sheet:
        with self.parser(name) as parser:
            rows = self._rows(parser, _EVERYWHERE)
        merged = parser.merged_cells.mergeCell if parser.merged_cells else ()
        spans = [self.allowance.take_span(_span(cells.ref)) for cells in merged]
        hidden = (
            int(number) - 1
            for number, row in parser.row_dimensions.items()
            if row.get("hidden") in ("1", "true") or row.get("ht") == "0"
        )
        return grid.make_sheet(name, rows, spans, hidden, self.book[name].sheet_state != "visible")


def _span(reference: str) -> Span:
    from openpyxl.utils.cell import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return Span(
        (top or 1) - 1,
        (left or 1) - 1,
        bottom - 1 if bottom else _EVERYWHERE.last_row,
        right - 1 if right else _EVERYWHERE.last_column,
    )


def no_such_sheet(name: str, names: list[str]) -> BondError:
    return invalid(
        say(
            "it has no sheet or range {name}; its sheets are {sheetnames}",
            name=name,
            sheetnames=", ".join(names),
        )
    )


@contextmanager
def _parsing(data: bytes) -> Iterator[None]:
    open_package(data).close()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except BondError:
        raise
    except Exception as error:  # a damaged part can fail anywhere inside the parser
        raise invalid(
            say(
                "it is damaged or is not an xlsx workbook ({__name__}); save it again as xlsx",
                __name__=type(error).__name__,
            )
        ) from None


def read_sheets(data: bytes) -> list[Sheet]:
    with _parsing(data):
        opened = _Book(data)
        return [opened.sheet(sheet.title) for sheet in opened.book.worksheets]


def read_sheet(
    data: bytes, name: str | None = None, preferred: str | None = None
) -> list[list[Cell]]:
    """Returns the named sheet or range, or `preferred`, or the first sheet with a table."""
    with _parsing(data):
        opened = _Book(data)
        if name and name in opened.book.sheetnames:
            return opened.rows(name)
        defined = opened.book.defined_names.get(name or preferred)
        if defined is not None:
            return opened.range(*next(defined.destinations))
        if name:
            raise no_such_sheet(name, opened.book.sheetnames)
        shown = (each.title for each in opened.book.worksheets if each.sheet_state == "visible")
        return grid.first_table(map(opened.rows, shown))


def named_cells(data: bytes, names: Container[str]) -> list[tuple[str, str, Cell]]:
    """Returns the name, sheet and value of each single cell that has one of these names."""
    with _parsing(data):
        opened = _Book(data)
        return [
            (name, sheet, opened.cell(sheet, cell))
            for scope in (opened.book, *opened.book.worksheets)
            for name, defined in scope.defined_names.items()
            if name in names
            for sheet, cell in defined.destinations
            if ":" not in cell
        ]


def every_text(data: bytes, skipped: Container[str] = ()) -> list[str]:
    """Returns each text and formula once, of every sheet but those named."""
    found: dict[str, None] = {}
    with _parsing(data):
        opened = _Book(data)
        for sheet in (each for each in opened.book.worksheets if each.title not in skipped):
            with opened.parser(sheet.title, values=False) as parser:
                for _, cells in parser.parse():
                    opened.allowance.take(0, len(cells) + 1)
                    texts = (getattr(cell["value"], "text", cell["value"]) for cell in cells)
                    found |= dict.fromkeys(text for text in texts if isinstance(text, str))
    return list(found)
