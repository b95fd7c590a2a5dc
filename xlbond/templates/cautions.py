"""Formulas that pass on the statuses of the calculation. None of them works a status out."""

from xlbond.calc.status import ASSUMED, IN_DEFAULT
from xlbond.locale import Message, Text, arranged, say
from xlbond.templates.formulas import Check, Formulas, first_of
from xlbond.templates.page import Page

DOUBTFUL = say("Assumed or in default")
_LINES = 3  # of a cause, which a working wraps


def is_doubtful(f: Formulas, statuses: str) -> str:
    """Returns a formula that tests each cell for a status of assumed or in default."""
    found = (f"ISNUMBER(FIND({f.text(word)},{statuses}))" for word in (ASSUMED, IN_DEFAULT))
    return f"({'+'.join(found)}>0)"


def counted(f: Formulas, what: Message, statuses: str, among: str = "1") -> Check:
    """Returns a caution that says how many of the statuses are assumed or in default."""
    count = f"SUMPRODUCT({is_doubtful(f, statuses)}*{among})"
    return Check(f"{count}>0", f'{f.text(what)}&" "&{count}')


def row_of_assumption(f: Formulas, working: str, *, is_in_cells: bool = False) -> str:
    """Returns a formula for the row in which a working names an assumption, or else 0."""
    return f"IFERROR({f.row_of(ASSUMED, working, 2, is_in_cells=is_in_cells)},0)"


def cause_in(working: str, row: str) -> str:
    """Returns a formula for the remark in a row of a working, with the lines that continue it."""
    rest = '""'
    for line in reversed(range(1, _LINES)):
        step, remark = (f"INDEX({working},{row}+{line},{column})" for column in (1, 3))
        rest = f'IF(LEN({step})=0," "&{remark}&{rest},"")'
    return f"INDEX({working},{row},3)&{rest}"


def with_cause(f: Formulas, figure: Text, status: str, cause: str) -> str:
    """Returns a formula for a figure's name, its status and the cause of that."""
    return f'{f.text(arranged("{figure} — ", figure=figure))}&{status}&": "&{cause}'


def add_first(page: Page, cautions: list[Check]) -> Check:
    """Writes the first caution that applies into the hidden column E, for any sheet to show."""
    page.formula("E3", first_of(cautions, '""'), "plain")
    page.sheet.set_column("E:E", None, None, {"hidden": True})
    return Check(f"LEN({page.ref('E3')})>0", page.ref("E3"))
