"""What every host does around a function: cells in, a rectangle of cells out."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from xlbond.calc.errors import BondError
from xlbond.functions.call import Call
from xlbond.functions.declaration import FUNCTIONS
from xlbond.reading.cells import Cell, is_range


def run(
    name: str,
    values: Sequence[Any],
    epoch: int,
    read_cell: Callable[[Any], Cell],
    write_error: Callable[[BondError], Any],
) -> list[list[Any]]:
    """Calls a function. Numbers and dates come back as floats, errors as the host writes them."""

    def read(value: Any) -> Cell:
        return [read(item) for item in value] if is_range(value) else read_cell(value)

    def write(cell: Cell) -> Any:
        if isinstance(cell, BondError):
            return write_error(cell)
        if isinstance(cell, date):
            return float(cell.toordinal() - epoch)
        return cell if isinstance(cell, str) else float(cell)

    try:
        result = FUNCTIONS[name].evaluate(read(values), Call.in_workbook(epoch))
    except BondError as error:
        result = error
    return [[write(cell) for cell in row] for row in (result if is_range(result) else [[result]])]
