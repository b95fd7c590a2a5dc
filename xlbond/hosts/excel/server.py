"""What the add-in's VBA calls. Saved workbooks name this module and `evaluate`."""

from collections.abc import Callable
from typing import Any

import xlwings as xw

from xlbond.hosts import failures
from xlbond.hosts.excel.values import call


def _raw(*names: str) -> Callable[[Callable[..., Any]], Any]:
    """Keeps what xlwings' converters would lose: errors, blanks and a range's shape."""

    def expose(function: Callable[..., Any]) -> Any:
        for name in names:
            xw.arg(name, "raw")(function)
        return xw.ret("raw")(function)

    return expose


@_raw("name", "date1904", "values")
def evaluate(name: Any, date1904: Any, *values: Any) -> Any:
    # Every number leaves as a float, so the VBA knows an integer for an error number.
    return call(name, values, bool(date1904))


@_raw("name", "description")
def report(name: Any, description: Any) -> Any:
    """Logs a call that failed on its way to `evaluate`, or back."""
    last_line = str(description).strip().rpartition("\n")[2]
    failures.log(str(name), last_line, "on the link to Excel")
    return [[True]]


@_raw("move", "given")
def act(move: Any, given: Any) -> Any:
    """One step of a ribbon's action."""
    from xlbond.hosts.excel import ribbon

    return [ribbon.step(str(move), given)]
