"""Every function as an xlwings UDF, for xlwings' own "Import Functions"."""

from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Any

import xlwings as xw

from xlbond.functions.declaration import FUNCTIONS, Function
from xlbond.hosts.excel import values


def _safe(rows: list[list[Any]]) -> list[list[Any]]:
    """pywin32 cannot send an error value, and xlwings would show an exception as text, which SUM
    skips. So one failed cell makes the result an empty array, which no cell can take for a figure.
    """
    return [] if any(type(cell) is int for row in rows for cell in row) else rows


def _expose(function: Function) -> Callable[..., Any]:
    names = [values.parameter_name(argument) for argument in function.arguments]

    def udf(*cells: Any) -> Any:
        date1904 = any(cells[len(names) :])
        return _safe(values.call(function.name, cells[: len(names)], date1904))

    # xlwings writes its VBA from the name, the docstring and the signature.
    udf.__name__, udf.__doc__, udf.__annotations__ = function.name, function.__doc__, {}
    first, *others = (
        Parameter(name, Parameter.POSITIONAL_OR_KEYWORD) for name in [*names, "date1904"]
    )
    signature = Signature([first, *(other.replace(default=None) for other in others)])
    udf.__signature__ = signature  # type: ignore[attr-defined]
    for name, argument in zip(names, function.arguments, strict=True):
        xw.arg(name, "raw", doc=str(argument.help))(udf)
    xw.arg("date1904", "raw", vba="ThisWorkbook.Date1904")(udf)
    xw.ret("raw")(udf)
    xw.func(category="xlbond")(udf)
    return udf


globals().update({name: _expose(function) for name, function in FUNCTIONS.items()})
