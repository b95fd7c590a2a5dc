"""One bond for Python programs. Its methods are the worksheet functions, with Decimal results."""

import os
from collections.abc import Callable, Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

from xlbond.calc.errors import invalid
from xlbond.calc.units import show_day
from xlbond.functions.arguments import ONE_BOND, describe
from xlbond.functions.call import Call
from xlbond.functions.declaration import FUNCTIONS, Function
from xlbond.locale import say
from xlbond.reading.files import read_rows
from xlbond.reading.terms.labels import find_term
from xlbond.reading.terms.term_sheet import unknown_label
from xlbond.reading.values.cells import Cell, is_range


def _cells(value: Any, depth: int = 3) -> Cell:
    """Returns a value as cells would hold it. A mapping gives pairs, and NaN or NaT a blank."""
    if getattr(value, "ndim", None) == 0:  # through text, numpy's float32 keeps its own digits
        value = float(str(value)) if value.dtype.kind in "iuf" else str(value)
    if depth and isinstance(value, Iterable) and not isinstance(value, str | bytes):
        cells = [_cells(each, depth - 1) for each in getattr(value, "items", lambda: value)()]
        return tuple(cells) if isinstance(value, tuple) else cells
    return None if not isinstance(value, int) and str(value) in ("nan", "NaT", "<NA>") else value


def _term_rows(label: Any, value: Any) -> list[list[Cell]]:
    """Returns a term's rows. A tuple is one row, and a repeated term takes a list of them."""
    term, cells = find_term(label), _cells(value)
    if term is None:
        raise unknown_label(label)
    is_several = term.repeats and isinstance(cells, list)
    rows = [row if is_range(row) else [row] for row in (cells if is_several else [cells])]
    # A sheet would take further values for comments, and a key for a value.
    width = len(term.value_types)
    if max(map(len, rows), default=0) > width or (hasattr(value, "items") and width != 2):
        raise invalid(say("the values do not fit; give a tuple, or a list of tuples"), term.name)
    return [[label, *row] for row in rows]


def _result(function: Function, result: Any, heading: str = "") -> Any:
    """Returns a figure as a Decimal, a blank as None, and a table as a list of records."""
    if is_range(result) and function.result.kind != "table":
        raise invalid(say("a Bond gives one figure at a time; for ranges, use xlbond.functions"))
    if is_range(result):
        columns = list(enumerate(result[0]))
        return [{key: _result(function, row[n], key) for n, key in columns} for row in result[1:]]
    if not isinstance(result, float):
        return result or None
    if {heading, function.result.kind} & {"money", *map(str, function.result.money_columns)}:
        return Decimal(f"{result:.2f}")  # exact: an amount has under 16 digits, which a float keeps
    return int(result) if heading in ("period", "days") else Decimal(f"{result:.15g}")


def _without_settings(function: Function) -> Any:
    """Returns a function's signature less `rates` and its other settings."""
    whole = function.__signature__
    own = (whole.parameters[a.python_name] for a in function.arguments if not a.is_setting)
    return whole.replace(parameters=list(own))


class _Method:
    """A worksheet function as a method. Its module is imported only when the method is used."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, bond: object, owner: type) -> Callable[..., Any]:
        function = FUNCTIONS[self.name]

        def method(bond: Bond, /, *values: Any, **named: Any) -> Any:
            return _result(function, function(*bond._arguments(function, values, named)))

        method.__name__, method.__doc__ = function.command, function.__doc__
        vars(method)["__signature__"] = _without_settings(function)
        return method if bond is None else method.__get__(bond)


class Bond:
    """A bond from keywords or a mapping of terms, a catalogue id, or a term sheet or its Path."""

    coupon, nkd, nominal = _Method("BOND_COUPON"), _Method("BOND_NKD"), _Method("BOND_NOMINAL")
    yield_, price, schedule = _Method("BOND_YIELD"), _Method("BOND_PRICE"), _Method("BOND_SCHEDULE")
    reset, writedown = _Method("BOND_RESET"), _Method("BOND_WRITEDOWN")

    def __init__(self, /, terms: Any = None, rates: Any = None, *extra: Any, **named: Any) -> None:
        if terms is None or hasattr(type(terms), "items"):
            labelled = named if terms is None else {**terms, **named}
            terms, named = [row for pair in labelled.items() for row in _term_rows(*pair)], {}
        elif isinstance(terms, os.PathLike):
            terms = read_rows(Path(os.fsdecode(terms)), preferred="Terms")
        if extra or named:
            raise invalid(say("give a term sheet or keywords, not both; an ISIN goes in issue="))
        self._terms, self._settings = _cells(terms), {"rates": _cells(rates) or None}
        bond = ONE_BOND.take(self._terms, Call())  # so that bad terms fail here
        self._facts = describe(bond), bond.terms.currency, show_day(bond.last_period_end)

    def __repr__(self) -> str:
        return "<Bond {}: {}, coupons to {}>".format(*self._facts)

    def _arguments(self, function: Function, values: Any, named: Any) -> list[Cell]:
        try:
            given = _without_settings(function).bind(self._terms, *values, **named).arguments
        except TypeError as error:
            raise invalid(say("{error}; see {usage}", error=error, usage=function.usage)) from None
        return [_cells((given | self._settings).get(a.python_name)) for a in function.arguments]

    def explain(self, /, function: str = "terms", *values: Any, **named: Any) -> Any:
        """The working behind a method's result, as records; or the terms as they were read."""
        from xlbond.functions.explain import BOND_EXPLAIN, explained

        found = explained(str(function))[0] or FUNCTIONS["BOND_SCHEDULE"]  # terms take no values
        cells = self._arguments(found, values, named)
        _result(found, found(*cells))  # raises the error that BOND_EXPLAIN would give as text
        return _result(BOND_EXPLAIN, BOND_EXPLAIN(function, *cells))
