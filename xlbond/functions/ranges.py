"""Ranges in, ranges out."""

from collections.abc import Callable, Sequence
from itertools import repeat
from typing import Any, NamedTuple

from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.functions.bonds import Portfolio

MAX_RESULT = 2_000_000
_SMALL_RESULT = 10_000

BLANK = ""  # a host would show None as 0


class Hole:
    """A blank cell in a range of values, as distinct from an argument left out."""


class Grid(NamedTuple):
    """An argument that is a range. Each cell is a value, a Hole or a BondError."""

    rows: Sequence[Sequence[Any]]
    name: str
    portfolio: Portfolio | None = None

    @classmethod
    def of(cls, portfolio: Portfolio) -> "Grid":
        return cls([[holding.bond or Hole] for holding in portfolio.holdings], "bond", portfolio)


def require_size(cells: int) -> None:
    if cells > MAX_RESULT:
        raise out_of_range("a result may have up to 2,000,000 cells; ask for less at a time")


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
    heights, widths = {len(g.rows) for g in grids}, {len(g.rows[0]) for g in grids}
    if len(heights - {1}) > 1 or len(widths - {1}) > 1:
        sizes = " and ".join(f"`{g.name}` is {len(g.rows)} × {len(g.rows[0])}" for g in grids)
        raise invalid(f"{sizes}; give ranges of one size, or a column against a row")
    require_size(max(heights) * max(widths))
    return max(heights), max(widths)


def spread(
    compute: Callable[..., Any], show: Callable[[Any], Any], values: list[Any]
) -> list[list[Any]]:
    """`compute` on every cell. A single value, row or column repeats to fit the others."""
    portfolio = next((v.portfolio for v in values if isinstance(v, Grid) and v.portfolio), None)
    if portfolio:
        values = [_beside(v, portfolio) if isinstance(v, Grid) else v for v in values]
    height, width = _shape([value for value in values if isinstance(value, Grid)])
    # In a large result, cells with one cause share one error, which saves most of the memory.
    shared: dict[str, BondError] | None = {} if height * width > _SMALL_RESULT else None
    are_clean = [not isinstance(v, Grid) or len(v.rows) > 1 or _is_clean(v.rows[0]) for v in values]
    result = []
    for number in range(height):
        lines = [
            value.rows[number if len(value.rows) > 1 else 0]
            if isinstance(value, Grid)
            else (value,)
            for value in values
        ]
        clean = all(are_clean) and all(
            _is_clean(line)
            for line, v in zip(lines, values, strict=True)
            if isinstance(v, Grid) and len(v.rows) > 1
        )
        place = (
            portfolio.holdings[min(number, len(portfolio.holdings) - 1)].place if portfolio else ""
        )
        row = []
        for cells in zip(
            *(line if len(line) == width else repeat(line[0], width) for line in lines), strict=True
        ):
            if not clean and (absent := _absent(cells)) is not None:
                row.append(absent)
                continue
            try:
                row.append(show(compute(*cells)))
            except BondError as error:
                if shared is not None:
                    row.append(shared.setdefault(error.cause, BondError(error.code, error.cause)))
                else:
                    row.append(error.at(place) if place else error.with_traceback(None))
        result.append(row)
    return result


def _is_clean(cells: Sequence[Any]) -> bool:
    return not any(cell is Hole or isinstance(cell, BondError) for cell in cells)


def _absent(cells: Sequence[Any]) -> BondError | str | None:
    """What stands in for a result whose inputs are not all there. A bad input outranks a blank."""
    if cells[0] is Hole:
        return BLANK
    for cell in cells:
        if isinstance(cell, BondError):
            return cell
    return BLANK if any(cell is Hole for cell in cells) else None
