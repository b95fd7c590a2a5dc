"""Ranges in, ranges out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, repeat
from typing import Any, NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, invalid, or_raise, out_of_range
from xlbond.functions.bonds import Portfolio
from xlbond.functions.results import BLANK, each_in_roubles
from xlbond.locale import argument_name, listed, say
from xlbond.reading.values.cells import Cell, ReadContext, Rows, is_blank

MAX_RESULT = 2_000_000
_SMALL_RESULT = 10_000


class Hole:
    """A blank cell in a range of values, as distinct from an argument left out."""


class Grid(NamedTuple):
    """An argument that is a range. Each cell is a value, a Hole or a BondError."""

    rows: Sequence[Sequence[Any]]
    name: str
    portfolio: Portfolio | None = None
    is_whole: bool = False  # every cell is known to be a value

    def at(self, row: int, column: int) -> Any:
        """What stands behind one cell of a result. A single row or column repeats."""
        rows = self.rows if len(self.rows) > 1 else [self.rows[0]] * (row + 1)
        cells = rows[row] if row < len(rows) else [Hole]
        return cells[0] if len(cells) == 1 else cells[column] if column < len(cells) else Hole

    def for_working(self, cell: tuple[int, int] | None) -> Any:
        """Returns the one value whose working is wanted: that of `cell`, or the only one."""
        item = self.at(*cell or (0, 0))
        is_several = len(self.rows) * len(self.rows[0]) > 1 and not cell
        if is_several or item is Hole:
            cause = say("the working is of one figure; pass one value")
            raise invalid(cause, argument_name(self.name))
        return or_raise(item)

    @classmethod
    def of(cls, portfolio: Portfolio) -> "Grid":
        bonds = [holding.bond or Hole for holding in portfolio.holdings]
        is_whole = all(type(bond) is Bond for bond in bonds)
        return cls([[bond] for bond in bonds], "bond", portfolio, is_whole)


def require_size(cells: int) -> None:
    if cells > MAX_RESULT:
        raise out_of_range(say("a result may have up to 2,000,000 cells; ask for less at a time"))


def read_grid(name: str, read: Callable[[Cell, ReadContext], Any], rows: Rows, epoch: int) -> Grid:
    width, context = max(map(len, rows)), ReadContext(rows, epoch)
    require_size(len(rows) * width)
    found, is_whole = [], True
    for row in rows:
        line: list[Any] = []
        for cell in row if len(row) == width else [*row, *[None] * (width - len(row))]:
            try:
                if is_blank(cell):
                    line.append(Hole)
                    is_whole = False
                else:
                    line.append(read(cell, context))
            except BondError as error:
                line.append(error.at(argument_name(name)))
                is_whole = False
        found.append(line)
    return Grid(found, name, None, is_whole)


def _beside(grid: Grid, portfolio: Portfolio) -> Grid:
    """A column beside a register, less the rows where the register has run out."""
    count = len(portfolio.holdings)
    spare = all(cell is Hole for row in grid.rows[count:] for cell in row)
    return (
        grid._replace(rows=grid.rows[:count])
        if spare or len(grid.rows) == portfolio.height
        else grid
    )


def _shape(grids: Sequence[Grid]) -> tuple[int, int]:
    if len(grids) == 1:
        return len(grids[0].rows), len(grids[0].rows[0])
    heights, widths = {len(g.rows) for g in grids}, {len(g.rows[0]) for g in grids}
    if len(heights - {1}) > 1 or len(widths - {1}) > 1:
        sizes = listed(
            (
                say(
                    "`{name}` is {rows} × {columns}",
                    name=argument_name(g.name),
                    rows=len(g.rows),
                    columns=len(g.rows[0]),
                )
                for g in grids
            ),
            say(" and "),
        )
        raise invalid(
            say("{sizes}; give ranges of one size, or a column against a row", sizes=sizes)
        )
    require_size(max(heights) * max(widths))
    return max(heights), max(widths)


def _cells(value: Any, height: int, width: int) -> Iterable[Any]:
    """Row by row. A single value, row or column repeats to fit the others."""
    if type(value) is not Grid:
        return repeat(value, height * width)
    rows = value.rows if len(value.rows) > 1 else [value.rows[0]] * height
    if len(rows[0]) < width:
        return chain.from_iterable(repeat(row[0], width) for row in rows)
    return chain.from_iterable(rows)


def broadcast(
    compute: Callable[..., Any], show: Callable[[Any], Any], values: list[Any], takes_runs: bool
) -> list[list[Any]]:
    """`compute` on every cell of the ranges among its arguments, of which the first is the call.

    With `takes_runs`, its last argument is a list of values, and it gives a list of kopecks.
    """
    portfolio = _grids(values)[0].portfolio  # the bond comes first
    if portfolio:
        values = [_beside(v, portfolio) if type(v) is Grid else v for v in values]
    grids = _grids(values)
    height, width = _shape(grids)
    if takes_runs and _is_run(values[-1], grids):
        with suppress(BondError):  # or else each cell is a run of its own, and fails by itself
            return _by_runs(compute, values, height, width)
    compute = partial(_run_of_one, compute) if takes_runs else compute
    arguments = [_cells(value, height, width) for value in values]
    results = map(partial(_unless_absent, compute, show), *arguments)
    return _in_rows(_with_errors(results, height, width, portfolio), width)


def _grids(values: list[Any]) -> list[Grid]:
    return [value for value in values if type(value) is Grid]


def _by_runs(
    compute: Callable[..., Any], values: list[Any], height: int, width: int
) -> list[list[Any]]:
    """Asks each bond once for the whole of the last range."""
    run = list(chain.from_iterable(values[-1].rows))
    if len(_grids(values)) == 1:
        return _in_rows(each_in_roubles(compute(*values[:-1], run)), width)
    others = (_cells(value, height, 1) for value in values[:-1])
    return list(map(each_in_roubles, map(compute, *others, repeat(run))))


def _is_run(last: Any, grids: list[Grid]) -> bool:
    """Whether the last argument is the only range, or a row against columns, and all are whole."""
    for grid in grids:
        if not grid.is_whole or not (grid is last or len(grid.rows[0]) == len(grids[-1].rows) == 1):
            return False
    return grids[-1] is last


def _run_of_one(compute: Callable[..., Any], *cells: Any) -> Any:
    return compute(*cells[:-1], [cells[-1]])[0]


def _in_rows(flat: list[Any], width: int) -> list[list[Any]]:
    if width == 1:
        return [[cell] for cell in flat]
    return [flat[start : start + width] for start in range(0, len(flat), width)]


def _with_errors(
    results: Iterator[Any], height: int, width: int, portfolio: Portfolio | None
) -> list[Any]:
    # In a large result, cells with one cause share one error, which saves most of the memory.
    shared: dict[str, BondError] | None = {} if height * width > _SMALL_RESULT else None
    flat: list[Any] = []
    while len(flat) < height * width:
        try:
            flat.extend(results)  # after a failed cell, this goes on with the next
        except BondError as error:
            if shared is not None:
                flat.append(shared.setdefault(error.cause, BondError(error.code, error.why)))
            elif portfolio:
                holdings = portfolio.holdings
                flat.append(error.at(holdings[min(len(flat) // width, len(holdings) - 1)].place))
            else:
                flat.append(error.with_traceback(None))
    return flat


def _unless_absent(compute: Callable[..., Any], show: Callable[[Any], Any], *cells: Any) -> Any:
    """A blank bond gives a blank. Otherwise a bad input outranks a blank one."""
    if cells[1] is Hole:
        return BLANK
    for cell in cells:
        if isinstance(cell, BondError):
            return cell
    return BLANK if any(cell is Hole for cell in cells) else show(compute(*cells))
