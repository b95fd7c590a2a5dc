"""Names the file or the bond that an error is about."""

from collections.abc import Iterator
from contextlib import contextmanager

from xlbond.calc.errors import BondError
from xlbond.locale import Place


@contextmanager
def about(place: Place) -> Iterator[None]:
    try:
        yield
    except BondError as error:
        raise error.at(place) from None
