"""Which bond a cell names, and whether the names of one bond agree."""

import re
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Protocol

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import say, term_name
from xlbond.reading.terms.entries import Values
from xlbond.reading.values.cells import Cell, tidy
from xlbond.reading.values.text import fold, quote

_CODES = {
    "secid": re.compile(r"su\d{5}rmfs\d"),
    "isin": re.compile(r"[a-z]{2}(?=.*\d.)[a-z0-9]{9}\d"),
    "registration": re.compile(r"[46](?:b02)?\d{7,9}[a-z](?:\d{3}[ps])?|\d{5}rmfs"),
}
_IN_TEXT = re.compile(r"\b(?:RU000[A-Z0-9]{6}|XS\d{9}|SU\d{5}RMFS)\d\b")
_FIGI = re.compile(r"(?:BBG|TCS)[A-Z0-9]{9}", re.IGNORECASE)
_DEFINING = ("nominal", "start", "periods", "period_days", "rate", "spread")


class Catalogue(Protocol):
    def __call__(self, name: str) -> Values:
        """Returns an issue's terms, or raises an error if it is not known."""

    def find(self, name: str) -> Values | None: ...


def kind_of_code(text: str) -> str | None:
    """Returns "isin", "secid" or "registration" if the text is such a code, or else None."""
    if len(text) < 9 or len(text) > 30 or " " in tidy(text):
        return None
    folded = fold(text)
    return next((kind for kind, form in _CODES.items() if form.fullmatch(folded)), None)


def is_figi(text: str) -> bool:
    """Tells whether the text is a FIGI, which may have the shape of an ISIN and is none."""
    return bool(_FIGI.fullmatch(tidy(text)))


def code_in(cell: Cell) -> str | None:
    """Returns the cell if it is a code, or the one code in it, as in «БО-П05 (RU000A109VL8)»."""
    if not isinstance(cell, str) or len(cell) < 9:
        return None
    if kind_of_code(cell):
        return tidy(cell)
    found = set(_IN_TEXT.findall(cell[:300]))
    return found.pop() if len(found) == 1 and "=" not in cell else None


def _are_different(first: str, second: str, catalogue: Catalogue) -> bool:
    def codes(name: str) -> dict[str, str]:
        known = catalogue.find(name) or {}
        found = {kind: fold(known[kind]) for kind in (*_CODES, "name") if kind in known}
        kind = kind_of_code(name)
        return {kind: fold(name)} if kind and not found else found

    a, b = codes(first), codes(second)
    return any(a[kind] != b[kind] for kind in a.keys() & b.keys())


def two_bonds(first: str, second: str) -> BondError:
    return invalid(
        say(
            "{first} and {second} are different bonds; correct one of them",
            first=quote(first),
            second=quote(second),
        )
    )


def refuse_two_bonds(names: Sequence[str], catalogue: Catalogue) -> None:
    for first, second in combinations(names, 2):
        if first != second and _are_different(first, second, catalogue):
            raise two_bonds(first, second)


def refuse_anothers_terms(values: Values, others: Iterable[Values]) -> None:
    """Refuses a new ISIN typed over a filled sheet, which would get the old bond's figures."""
    isin, start = fold(values.get("isin", "")), values.get("start")
    own = list(map(values.get, _DEFINING))
    sources = [other.get("isin") for other in others if list(map(other.get, _DEFINING)) == own]
    if "copied_from" in values:
        source, its_start = values["copied_from"]
        sources = [source] if its_start == start else []
    for source in sources:
        if source and isin and fold(source) != isin:
            raise invalid(
                say(
                    "the terms are still those of {source}; replace them all, or press New "
                    "workbook and give {isin}. If they are right, put {isin} and the start in the "
                    "row `copied_from`",
                    source=source,
                    isin=values["isin"],
                ),
                term_name("isin"),
            )
