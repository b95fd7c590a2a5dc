"""Tells which file, or which of several things, failed."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from xlbond.calc.errors import BondError
from xlbond.cli.answer import named
from xlbond.locale import Text
from xlbond.market.places import about
from xlbond.reading.files import read_bytes

T = TypeVar("T")


def from_file(path: Path, process: Callable[[bytes], T]) -> T:
    """Returns what `process` makes of a file's bytes. An error names the file."""
    data = read_bytes(path)
    with about(path):
        return process(data)


def grouped(reasons: Iterable[tuple[Text | str, Text]]) -> Iterator[tuple[Text, Text]]:
    """Returns each reason with the names that share it, so that forty like ones take a line."""
    groups: dict[str, tuple[Text, dict[Text | str, None]]] = {}
    for name, why in reasons:
        groups.setdefault(str(why), (why, {}))[1][name] = None
    return ((why, named(list(names))) for why, names in groups.values())


def by_cause(failures: Iterable[tuple[Text, BondError]]) -> Iterator[tuple[Text, Text]]:
    """Returns each cause of failure with the names that share it."""
    return grouped(
        (name, error.why if error.place == str(name) else error.message) for name, error in failures
    )
