"""The one function that the add-in's VBA calls."""

from typing import Any

import xlwings as xw

from xlbond.hosts.excel.values import call


def _evaluate(name: Any, date1904: Any, *values: Any) -> Any:
    # Every number leaves as a float, so the VBA knows an integer for an error number.
    return call(name, values, bool(date1904), int)


# "raw" keeps what xlwings' converters would lose: errors, blanks and a range's shape.
evaluate = xw.ret("raw")(_evaluate)
for _name in ("name", "date1904", "values"):
    evaluate = xw.arg(_name, "raw")(evaluate)
