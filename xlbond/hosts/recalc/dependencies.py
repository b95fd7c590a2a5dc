"""Which formulas read which, as far as their references tell. A formula is known by its number."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, takewhile

from xlbond.hosts.recalc.formulas import Area, Prepared
from xlbond.xlsx.book import Formula

_TALL = 1000  # rows, from which an array's unread columns are worth leaving out


class Dependencies:
    def __init__(self, formulas: Sequence[Formula], prepared: Mapping[int, Prepared]) -> None:
        self._prepared = prepared
        # By sheet and column: each formula's last row, first row and number, from the top down.
        self._columns: dict[str, dict[int, list[tuple[int, int, int]]]] = defaultdict(dict)
        for number, formula in sorted(enumerate(formulas), key=lambda pair: pair[1].first):
            (top, left), (bottom, right) = formula.first, formula.last
            for column in range(left, right + 1):
                self._columns[formula.sheet].setdefault(column, []).append((bottom, top, number))

    def _within(self, area: Area) -> Iterator[int]:
        for column, found in self._columns[area.sheet].items():
            if area.left <= column <= area.right:
                below = map(found.__getitem__, range(bisect_left(found, (area.top,)), len(found)))
                yield from (each[2] for each in takewhile(lambda f: f[1] <= area.bottom, below))

    @cached_property
    def _read_by(self) -> dict[int | Area, list[int | Area]]:
        """Returns the areas that hold each formula, and the formulas that read each area."""
        read_by: dict[int | Area, list[int | Area]] = defaultdict(list)
        for number, prepared in self._prepared.items():
            for area in dict.fromkeys(prepared.areas):
                for source in () if area in read_by else self._within(area):
                    read_by[source].append(area)
                read_by[area].append(number)
        return read_by

    def columns_read(self, formula: Formula) -> Sequence[int]:
        """Returns the columns of an array formula that other formulas may need."""
        columns = range(formula.first[1], formula.last[1] + 1)
        readers = self._prepared.values()
        if formula.height < _TALL or any(each.reads_anything for each in readers):
            return columns
        areas = {area for each in readers for area in each.areas if area.meets(formula)}
        return [column for column in columns if any(a.left <= column <= a.right for a in areas)]

    def stages(self, arrays: Collection[int]) -> tuple[list[list[int]], list[int]]:
        """Returns the formulas in stages, and then those that rest on a circular reference.

        A formula's stage is later than that of each of the `arrays` that it rests on.
        """
        circular = len(arrays) + 1  # only a circle makes a chain longer than there are arrays
        stages: dict[int | Area, int] = {}
        queue: deque[int | Area] = deque(arrays)
        while queue:
            node = queue.popleft()
            later = min(stages.get(node, 0) + (node in arrays), circular)
            for reader in self._read_by[node]:
                if stages.get(reader, 0) < later:
                    stages[reader] = later
                    queue.append(reader)
        by_stage: list[list[int]] = [[] for _ in range(circular + 1)]
        for number in self._prepared:
            by_stage[stages.get(number, 0)].append(number)
        return list(filter(None, by_stage[:circular])), by_stage[circular]

    def readers(self, numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
        """Yields each other formula that rests on one of these, with a formula that it reads."""
        queue = list(numbers)
        seen: set[int | Area] = set(queue)
        unbounded = [number for number, each in self._prepared.items() if each.reads_anything]
        while queue:
            source = queue.pop()
            areas = [area for area in self._read_by[source] if area not in seen]
            seen.update(areas)
            for reader in chain(unbounded, *map(self._read_by.__getitem__, areas)):
                if isinstance(reader, int) and reader not in seen:
                    seen.add(reader)
                    queue.append(reader)
                    yield reader, source
            unbounded = []
