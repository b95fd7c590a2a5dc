"""Issues known by ISIN, registration number or name: those shipped, and those imported."""

import re
from functools import cache
from pathlib import Path

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.terms import Terms
from xlbond.locale import say
from xlbond.market.home import Stamp, data_path, stamp
from xlbond.reading.cells import EPOCH_1900
from xlbond.reading.entries import Values
from xlbond.reading.files import read_rows
from xlbond.reading.term_sheet import make_terms, sheet_values
from xlbond.reading.text import Vocabulary, fold, quote

_FOLDER = Path(__file__).parent / "data" / "issues"

# Each file's short names. An issuer's name alone is not one, since it has other issues.
_SHORT_NAMES = {
    "domrf-t2": ("ДОМ.РФ СУБ-Т2-1", "СУБ-Т2-1"),
    "sber-01r": ("002СУБ-01R",),
    "sber-02r": ("002СУБ-02R",),
    "sovcombank-p05": ("БО-П05",),
    "sopf-12": ("СОПФ 12",),
}


@cache
def shipped() -> dict[str, Values]:
    return {key: read_issue(_FOLDER / f"{key}.csv") for key in _SHORT_NAMES}


def read_issue(path: Path) -> Values:
    rows = read_rows(path)
    try:
        return sheet_values(rows, EPOCH_1900)
    except BondError as error:
        raise error.at(path) from None


@cache
def _names() -> Vocabulary[str]:
    return Vocabulary(
        (
            key,
            [
                key,
                *_SHORT_NAMES[key],
                *filter(None, map(values.get, ("isin", "registration", "name"))),
            ],
        )
        for key, values in shipped().items()
    )


def shipped_key(name: str) -> str | None:
    return _names().get(name)


def imported_path(isin: str) -> str | None:
    """Where the imported term sheet of an ISIN is kept; None if this is no ISIN."""
    code = fold(isin).upper()
    return data_path(f"issues/{code}.csv") if re.fullmatch(r"[A-Z]{2}[A-Z0-9]{10}", code) else None


def place_for(terms: Terms, *, force: bool) -> Path:
    """Where to keep imported terms. Other terms that are there may be the user's corrections."""
    place = imported_path(terms.isin)
    if place is None:
        raise invalid(say("the reply gives no ISIN to file it under; import it alone, with --out"))
    path = Path(place)
    if not force and path.exists():
        old = make_terms(read_issue(path), Lookups())
        if old._replace(note=()) != terms._replace(note=()):
            raise invalid(say("it holds other terms; to replace them, add --force"), path)
    return path


def imported() -> list[Path]:
    return sorted(Path(data_path("issues")).glob("*.csv"))


class Lookups:
    """Finds issues, and remembers which of the user's files the answers rest on."""

    def __init__(self) -> None:
        self.files: list[tuple[str, str, Stamp]] = []
        self._found: dict[str, Values | None] = {}

    def find(self, name: str) -> Values | None:
        if key := shipped_key(name):
            return shipped()[key]
        if name not in self._found and (path := imported_path(name)):
            self.files.append((name, path, found := stamp(path)))
            self._found[name] = read_issue(Path(path)) if found else None
        return self._found.get(name)

    def __call__(self, name: str) -> Values:
        if found := self.find(name):
            return found
        raise invalid(
            say(
                "{name} is not in the catalogue; the nearest is {nearest}. See `xlbond issues`, or "
                "make a term sheet with `xlbond import`",
                name=quote(name),
                nearest=_names().nearest(name),
            )
        )

    def are_current(self) -> bool:
        return all(
            imported_path(name) == path and stamp(path) == then for name, path, then in self.files
        )
