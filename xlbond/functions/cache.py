"""Remembers what was read from a range, by the range's content."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from xlbond.reading.cells import Rows

T = TypeVar("T")

MAX_ENTRIES = 2048
MAX_CELLS = 1_000_000


class ContentCache(Generic[T]):
    """Bounded in entries and in cells: when either is full, it starts afresh."""

    def __init__(self, read: Callable[[Rows, int], T]) -> None:
        self._read = read
        self._entries: dict[Any, tuple[T, list[tuple[int, int, type]]]] = {}
        self._cells = 0

    def __len__(self) -> int:
        return len(self._entries)

    def get(self, rows: Rows, epoch: int, *, refresh: bool = False) -> T:
        key = (epoch, *map(tuple, rows))
        try:
            entry = self._entries.get(key)
        except TypeError:  # a cell that is no cell value; the reader will name it
            return self._read(rows, epoch)
        if entry is not None and not refresh:
            for row, column, kind in entry[1]:
                if type(rows[row][column]) is not kind:
                    break
            else:
                return entry[0]
        value = self._read(rows, epoch)
        cells = sum(map(len, rows))
        if cells <= MAX_CELLS:
            if len(self._entries) >= MAX_ENTRIES or self._cells + cells > MAX_CELLS:
                self._entries, self._cells = {}, 0
            self._entries[key] = (value, _units(rows))
            self._cells += cells
        return value


def _units(rows: Rows) -> list[tuple[int, int, type]]:
    """Where 0 and 1 stand. As keys they equal FALSE and TRUE, which are not numbers."""
    return [
        (i, j, type(cell))
        for i, row in enumerate(rows)
        if 1 in row or 0 in row
        for j, cell in enumerate(row)
        if cell in (0, 1)
    ]
