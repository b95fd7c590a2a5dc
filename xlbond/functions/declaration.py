"""How a worksheet function is declared. Every host, the commands and the manual derive from it."""

import keyword
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from importlib import import_module
from itertools import zip_longest
from typing import Any, NamedTuple

from xlbond.calc.errors import BondError, invalid
from xlbond.functions.cache import ContentCache
from xlbond.functions.call import Call
from xlbond.functions.ranges import Grid, broadcast, read_grid
from xlbond.functions.results import Result
from xlbond.locale import Message, Text, argument_name, declared, say, say_count
from xlbond.reading.values.cells import Cell, as_rows, is_blank, is_range
from xlbond.reading.values.value_types import ValueType


class ZeroOrBlank:
    """What a host passes when it cannot tell a 0 from a blank cell."""


class Argument(NamedTuple):
    name: str
    help: Message
    take: Callable[[Cell, Call], Any]  # from a cell or a range to what the function computes on
    optional: bool = False
    show: Callable[[Any], Text] | None = None
    for_zero: Cell = None  # what a ZeroOrBlank is taken for
    is_setting: bool = False  # it goes into the Call under its name, and not to the function

    @property
    def python_name(self) -> str:
        return f"{self.name}_" if keyword.iskeyword(self.name) else self.name

    def read(self, cell: Cell, call: Call) -> Any:
        """Returns what the function computes on. An error names this argument as its place."""
        try:
            return self.take(self.for_zero if cell is ZeroOrBlank else cell, call)
        except BondError as error:
            raise error.at(argument_name(self.name)) from None


_REQUIRED = object()
_CANNOT_TELL = invalid(
    say('LibreOffice passes a blank cell and 0 alike; for zero, pass the text "0"')
)


def value(
    name: str,
    kind: ValueType,
    help: Message,
    default: Any = _REQUIRED,
    *,
    ranges: bool = True,
    zero_matters: bool = False,
) -> Argument:
    """An argument of one value. Given a range, the function gives a result for each cell.

    `zero_matters` says that a 0 here means something other than a blank.
    """
    read, optional = kind.read, default is not _REQUIRED

    grids = ContentCache(partial(read_grid, name, read))

    def take(cell: Cell, call: Call) -> Any:
        if is_range(cell):
            if ranges and cell and (cell[0] not in ([], ()) or any(cell)):
                return grids.get(cell, call.context.epoch)
            cells = [each for row in as_rows(cell) for each in row]
            if len(cells) > 1:
                raise invalid(say("it takes one value; pass one cell, not a range"))
            cell = cells[0] if cells else None
        return default if optional and is_blank(cell) else read(cell, call.context)

    for_zero = _CANNOT_TELL if zero_matters else None
    return Argument(name, help, take, optional, kind.show, for_zero)


class Function:
    """A worksheet function. From Python, it takes and gives cell values."""

    def __init__(
        self,
        compute: Callable[..., Any],
        result: Result,
        arguments: Sequence[Argument],
        russian: str,
        takes_runs: bool,
    ) -> None:
        self.name = self.__name__ = compute.__name__
        self.__doc__ = " ".join((compute.__doc__ or "").split())
        self.help = declared(self.__doc__)
        self.russian = russian.split("|")  # the names by which BOND_EXPLAIN answers in Russian
        self.compute = compute
        self.result = result
        self.arguments = arguments
        # Settings come late in a formula, but the bond cannot be resolved without them.
        self._passed = [(n, each) for n, each in enumerate(arguments) if not each.is_setting]
        self._before_settings = sum(n == index for n, (index, _) in enumerate(self._passed))
        self._takes_runs = takes_runs

    @property
    def command(self) -> str:
        return self.name.removeprefix("BOND_").lower()

    @property
    def usage(self) -> str:
        names = (f"[{a.name}]" if a.optional else a.name for a in self.arguments)
        return f"{self.name}({', '.join(names)})"

    @property
    def __signature__(self) -> Any:
        from inspect import Parameter, Signature

        kind, required = Parameter.POSITIONAL_OR_KEYWORD, Parameter.empty
        defaults = {a.python_name: None if a.optional else required for a in self.arguments}
        return Signature([Parameter(name, kind, default=each) for name, each in defaults.items()])

    def __repr__(self) -> str:
        return f"<{self.usage}>"

    def __call__(self, *values: Cell, **named: Cell) -> Any:
        if named:
            bound = self.__signature__.bind(*values, **named)
            bound.apply_defaults()
            values = bound.args
        return self.evaluate(values, Call())

    def evaluate(self, values: Sequence[Cell], call: Call) -> Any:
        """Returns the result for these cell values: one value, or rows if any is a range."""
        if len(values) > self._before_settings:
            self._take_settings(values, call)
        taken = [
            argument.read(values[index] if index < len(values) else None, call)
            for index, argument in self._passed
        ]
        if call.work is not None:
            taken = call.inputs = self._note_inputs(taken, call)
        elif Grid in map(type, taken):
            return broadcast(self.compute, self.result.show, [call, *taken], self._takes_runs)
        if self._takes_runs:
            *others, last = taken
            return self.result.show(self.compute(call, *others, [last])[0])
        return self.result.show(self.compute(call, *taken))

    def _take_settings(self, values: Sequence[Cell], call: Call) -> None:
        for argument, cell in zip_longest(self.arguments, values):
            if (argument and not argument.is_setting) or cell is ZeroOrBlank or is_blank(cell):
                continue
            if argument is None:
                cause = say("there are too many arguments; the form is {usage}", usage=self.usage)
                raise invalid(cause)
            if setting := argument.read(cell, call):
                setattr(call, argument.name, setting)

    def _note_inputs(self, taken: list[Any], call: Call) -> list[Any]:
        assert call.work is not None
        single = []
        for (_, argument), given in zip(self._passed, taken, strict=True):
            item = given.for_working(call.cell) if isinstance(given, Grid) else given
            if argument.show and item is not None:
                call.work.add(argument_name(argument.name), argument.show(item), say("as read"))
            single.append(item)
        if call.rates:
            size = sum(len(rows) for _, rows in call.rates.columns)
            call.work.add(
                argument_name("rates"), say_count("{n} row", "{n} rows", size), say("as read")
            )
        return single


class _Functions(Mapping[str, Function]):
    """Imports no more modules than it takes to find a function, so that a first call is quick."""

    _MODULES = (
        "interest",
        "explain",
        "schedules",
        "trades",
        "facts",
        "valuation",
        "subordinated",
        "checking",
        "currency",
        "known",
        "positions",
        "journal",
        "months",
        "reconciling",
        "overview",
    )

    def __init__(self) -> None:
        self.declared: dict[str, Function] = {}

    def __getitem__(self, name: str) -> Function:
        if name not in self.declared and str(name).startswith("BOND_"):
            for module in self._MODULES:
                import_module(f"xlbond.functions.{module}")
                if name in self.declared:
                    break
        return self.declared[name]

    def __iter__(self) -> Iterator[str]:
        for module in self._MODULES:
            import_module(f"xlbond.functions.{module}")
        return iter(sorted(self.declared))

    def __len__(self) -> int:
        return len(list(iter(self)))


FUNCTIONS = _Functions()


def worksheet(
    result: Result, *arguments: Argument, russian: str, takes_runs: bool = False
) -> Callable[[Callable[..., Any]], Function]:
    """Declares a worksheet function. Its name and help are those of the decorated function."""

    def declare(compute: Callable[..., Any]) -> Function:
        function = Function(compute, result, arguments, russian, takes_runs)
        FUNCTIONS.declared[function.name] = function
        return function

    return declare
