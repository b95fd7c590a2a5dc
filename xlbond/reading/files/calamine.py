"""The sheets of .xls, .xlsb and .ods files, whose values python-calamine reads."""

import io
from typing import Any

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import say
from xlbond.reading.files import grid, ods, xls, xlsb
from xlbond.reading.files.formats import Format
from xlbond.reading.files.markup import Markup
from xlbond.reading.files.sheet import Sheet
from xlbond.reading.values.cells import MAX_ROWS, Cell, error_cell

_MARKUP = {Format.XLS: xls.markup, Format.XLSB: xlsb.markup, Format.ODS: ods.markup}


def read_sheets(data: bytes, kind: Format) -> list[Sheet]:
    try:
        return _read(data, kind)
    except (BondError, KeyboardInterrupt, SystemExit):
        raise
    except ImportError:
        raise invalid(
            say("python-calamine, which reads this format, is not installed; save the file as xlsx")
        ) from None
    except BaseException:  # a damaged file can fail anywhere, and Rust's panic is no Exception
        raise grid.damaged() from None


def _read(data: bytes, kind: Format) -> list[Sheet]:
    # The library takes memory for a sheet's whole rectangle, so the sizes are checked first.
    markups = _MARKUP[kind](data)
    allowance = grid.Allowance()
    for markup in markups:
        if markup.height > MAX_ROWS:
            raise grid.too_large()
        allowance.take(markup.height, markup.height * markup.width)
        for span in markup.spans:
            allowance.take_span(span)

    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about, markup in zip(book.sheets_metadata, markups, strict=True):
        if about.typ == SheetTypeEnum.WorkSheet:
            values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
            is_hidden = about.visible != SheetVisibleEnum.Visible
            rows = _rows(values, markup)
            sheets.append(
                grid.make_sheet(about.name, rows, markup.spans, markup.hidden_rows, is_hidden)
            )
    return sheets


def _rows(values: list[list[Any]], markup: Markup) -> list[list[Cell]]:
    rows = [[None if value == "" else grid.cell_of(value) for value in row] for row in values]
    for row, column in markup.per_cents:
        rows[row][column] = grid.cell_of(rows[row][column], is_per_cent=True)
    allowance = grid.Allowance()
    for (row, column), code in markup.errors.items():
        allowance.put_row(rows, row, {column: error_cell(code)})
    return rows
