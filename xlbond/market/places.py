"""Names the file or the bond that an error is about."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from xlbond.calc.errors import BondError
from xlbond.locale import Place
from xlbond.reading.files import read_bytes

T = TypeVar("T")


@contextmanager
def about(place: Place) -> Iterator[None]:
    try:
        yield
    except BondError as error:
        raise error.at(place) from None


def read_with(path: Path, process: Callable[[bytes], T]) -> T:
    """Returns what `process` makes of a file's bytes. An error names the file."""
    data = read_bytes(path)
    with about(path):
        return process(data)
