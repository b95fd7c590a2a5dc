"""The working behind any other function."""

from collections.abc import Sequence
from datetime import date
from textwrap import wrap

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.units import ONE, show_day, show_rate
from xlbond.calc.working import Working
from xlbond.functions import declaration as gives
from xlbond.functions.arguments import ONE_BOND
from xlbond.functions.call import Call
from xlbond.functions.declaration import (
    FUNCTIONS,
    Argument,
    Function,
    ZeroOrBlank,
    value,
    worksheet,
)
from xlbond.functions.ranges import BLANK
from xlbond.reading import kinds
from xlbond.reading.cells import Cell, Rows, as_rows
from xlbond.reading.term_sheet import written
from xlbond.reading.text import Vocabulary, quote

_WIDTH = 110  # longer text continues on the next row, so that a cell never hides it
_ARGUMENTS = [
    Argument(
        f"argument{n}",
        f"That function's argument {n}.",
        lambda cell, _: cell,
        optional=True,
        for_zero=ZeroOrBlank,
    )
    for n in range(1, 8)
]


def explained(name: str) -> Function | None:
    """The function that a name stands for; None for TERMS."""
    names = Vocabulary(
        (f, (f.command.upper(), f.name)) for f in FUNCTIONS.values() if f is not BOND_EXPLAIN
    )
    function = names.get(name)
    if function is None and name.upper() not in ("TERMS", "УСЛОВИЯ"):
        raise invalid(
            f"{quote(name)} is not a function; the nearest is {names.nearest(name)}", "function"
        )
    return function


def _terms(bond: Cell, call: Call, work: Working) -> None:
    for label, first, *others in written(
        ONE_BOND.take(None if bond is ZeroOrBlank else bond, call).terms
    ):
        if label == "note":
            work.add(label, BLANK, first)
        else:
            work.add(label, first, " | ".join(others).rstrip(" |"))


def _first_failure(function: Function, values: Sequence[Cell], call: Call) -> BondError | None:
    """A range of figures has no one working, but each failed cell in it has a cause."""
    if function.result.kind == "table":
        return None
    rows = as_rows(function.evaluate(values, Call.in_workbook(call.style.epoch)))
    return next((cell for row in rows for cell in row if isinstance(cell, BondError)), None)


def _conclude(function: Function, result: Cell, work: Working) -> None:
    if isinstance(result, list):
        for error in {
            str(c): c for row in result for c in row if isinstance(c, BondError)
        }.values():
            work.add("error", error.code + " in the table", str(error))
        work.add("result", f"{len(result) - 1} rows", "under a header")
    elif isinstance(result, str):
        work.add("result", result.partition(" from ")[0], result)
    elif isinstance(result, date):
        work.add("result", result, show_day(result.toordinal()))
    else:
        work.add(
            "result",
            result,
            show_rate(round(result * ONE)) if function.result.kind == "rate" else "",
        )


@worksheet(
    gives.table(),
    value(
        "function",
        kinds.TEXT,
        "A function's name, such as NKD; or TERMS, to see a term sheet as read.",
        ranges=False,
    ),
    *_ARGUMENTS,
)
def BOND_EXPLAIN(call: Call, name: str, *values: Cell) -> Rows | str:
    """The working behind another function's result or, where that call fails, the cause."""
    function, work = explained(name), Working()
    inner = Call.in_workbook(call.style.epoch, work)
    try:
        if function is None:
            _terms(values[0], inner, work)
        elif failure := _first_failure(function, values, call):
            return str(failure)
        else:
            _conclude(function, function.evaluate(values, inner), work)
    except BondError as error:
        return str(error)
    rows: list[list[Cell]] = [["step", "value", "detail"]]
    for what, figure, detail in work:
        first, *rest = wrap(detail, _WIDTH) or [BLANK]
        rows.append([what, float(figure) if isinstance(figure, int) else figure, first])
        rows += [[BLANK, BLANK, line] for line in rest]
    return rows
