"""Remembers what was read from a range, by the range's content."""

import marshal
import pickle
from collections.abc import Callable
from typing import Generic, TypeVar

from xlbond.reading.cells import Cell, Rows, as_rows, is_range

T = TypeVar("T")

MAX_ENTRIES = 2048
MAX_BYTES = 8 * 2**20  # of ranges' content
_SMALL = 200  # rows
_NUMBERS = (int, float)


class ContentCache(Generic[T]):
    """Bounded in entries and in size: when either is full, it starts afresh."""

    def __init__(self, read: Callable[[Rows, int], T]) -> None:
        self._read = read
        self._entries: dict[tuple[bytes, int], T] = {}
        self._size = 0
        self._previous: tuple[bytes, int] | None = None
        self._latest: tuple[Cell, int, list[tuple[int, int, type]], T] | None = None

    def __len__(self) -> int:
        return len(self._entries)

    def get(self, value: Cell, epoch: int, refresh: bool = False) -> T:
        # Neighbouring formulas share a range, and comparing it is quicker than making its key.
        if self._latest and not refresh:
            copy, its_epoch, units, found = self._latest
            try:
                if value == copy and epoch == its_epoch:
                    for row, column, kind in units:
                        if type(value[row][column]) is not kind:
                            break
                    else:
                        return found
            except (ArithmeticError, ValueError):  # a cell that refuses to be compared
                pass
        return self._by_key(value, epoch, refresh)

    def _remember(self, value: Cell, epoch: int, found: T) -> None:
        if type(value) is str:
            self._latest = value, epoch, [], found
        elif is_range(value) and len(value) <= _SMALL and all(map(is_range, value)):
            # 0 and 1 equal FALSE and TRUE, which are not numbers.
            units = [
                (i, j, type(cell))
                for i, row in enumerate(value)
                for j, cell in enumerate(row)
                if isinstance(cell, _NUMBERS) and cell in (0, 1)
            ]
            copy = [row[:] for row in value]
            self._latest = copy if isinstance(value, list) else tuple(copy), epoch, units, found

    def _by_key(self, value: Cell, epoch: int, refresh: bool) -> T:
        # Bytes tell 1 from TRUE, as a tuple would not, and they are far quicker to hash.
        try:
            key = marshal.dumps(value, 2), epoch
        except ValueError:  # it holds dates or errors
            try:
                key = pickle.dumps(value), epoch
            except (pickle.PickleError, TypeError, AttributeError, RecursionError):
                return self._read(as_rows(value), epoch)
        if not refresh and key in self._entries:
            if key == self._previous:
                self._remember(value, epoch, self._entries[key])
            self._previous = key
            return self._entries[key]
        self._latest = None
        found = self._read(as_rows(value), epoch)
        size = len(key[0])
        if size <= MAX_BYTES:
            if len(self._entries) >= MAX_ENTRIES or self._size + size > MAX_BYTES:
                self._entries, self._size = {}, 0
            self._entries[key] = found
            self._size += size
        return found
