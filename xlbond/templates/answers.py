"""What a calculated template says, for a user with no spreadsheet at hand."""

from datetime import date

from xlbond.calc.errors import BondError
from xlbond.calc.units import show_day
from xlbond.reading.workbook import named_cells
from xlbond.templates.page import OK


def answers(workbook: bytes) -> list[str]:
    """Each status cell that warns, and the accrued interest. Other workbooks say nothing."""
    try:
        cells = named_cells(workbook, ("Status", "AsOf", "Accrued"))
    except BondError:  # the engine reads some files that this reader does not
        return []
    lines = [
        f"{sheet}: {value}"
        for name, sheet, value in cells
        if name == "Status" and isinstance(value, str) and value != OK
    ]
    found = {name: value for name, _, value in cells}
    day, accrued = found.get("AsOf"), found.get("Accrued")
    if isinstance(day, date) and isinstance(accrued, int | float):
        lines.append(f"Accrued on {show_day(day.toordinal())}: {accrued:.2f}")
    return lines
