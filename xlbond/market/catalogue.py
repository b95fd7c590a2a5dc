"""Issues known by ISIN, registration number or name: those shipped, and those imported."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import xlbond
from xlbond.calc.errors import BondError, invalid
from xlbond.locale import Message, Plain, listed, say
from xlbond.market.home import Stamp, data_path, require_reachable, stamp, unusable
from xlbond.market.listing import OTHERS, PRICES, price_in, read_listing
from xlbond.market.places import read_with
from xlbond.market.typos import Neighbours, has_wrong_check_digit, is_misshapen
from xlbond.reading import files
from xlbond.reading.terms.entries import Values
from xlbond.reading.terms.identity import is_figi, kind_of_code
from xlbond.reading.terms.labels import BY_LABEL
from xlbond.reading.terms.term_sheet import sheet_values
from xlbond.reading.values.cells import EPOCH_1900
from xlbond.reading.values.text import Vocabulary, fold, quote
from xlbond.saving import retried

if TYPE_CHECKING:
    from xlbond.reading.holdings.assets import Asset

_FOLDER = Path(xlbond.__file__).parent / "market/data/issues"
NAMES = "issues/names.json"
_LIKENESS = 0.6  # of a name that is worth offering in place of an unknown one

# Each file's short names. An issuer's name alone is not one, since it has other issues.
_SHORT_NAMES = {
    "domrf-t2": ("ДОМ.РФ СУБ-Т2-1", "СУБ-Т2-1"),
    "sber-01r": ("002СУБ-01R",),
    "sber-02r": ("002СУБ-02R",),
    "sovcombank-p05": ("БО-П05",),
    "sopf-12": ("СОПФ 12",),
}


@cache
def _shipped(key: str) -> Values:
    return read_issue(_FOLDER / f"{key}.csv")


def shipped() -> dict[str, Values]:
    """Returns the shipped issues as a formula gets them, with their last prices."""
    lookups = Lookups()
    return {key: lookups(key) for key in _SHORT_NAMES}


@lru_cache(maxsize=8)  # one refresh of a sheet reads it four times
def _values_in(sheet: bytes) -> Values:
    return sheet_values(files.parse(sheet), EPOCH_1900)


def read_issue(path: Path) -> Values:
    return dict(read_with(path, _values_in))


def _own_names(key: str) -> list[str]:
    """Returns a shipped issue's names from its bare rows, without reading its terms."""
    rows = files.read_rows(_FOLDER / f"{key}.csv")
    return [row[1] for row in rows if row[0] in ("isin", "registration", "name") and row[1]]


@cache
def _names() -> Vocabulary[str]:
    return Vocabulary((key, [key, *short, *_own_names(key)]) for key, short in _SHORT_NAMES.items())


def shipped_key(name: str) -> str | None:
    return _names().get(name)


def sheet_name(isin: str) -> str | None:
    """Returns where in the data folder an ISIN's imported sheet is kept, or None for no ISIN."""
    code = fold(isin).upper()
    return f"issues/{code}.csv" if re.fullmatch(r"[A-Z]{2}[A-Z0-9]{10}", code) else None


@lru_cache(maxsize=2)
def read_names(path: str, version: Stamp) -> dict[str, list[str]]:
    """Returns the ISINs of imported bonds under their other names, folded."""
    try:
        found = json.loads(retried(Path(path).read_bytes)) if version else {}
        return {name: list(map(str, isins)) for name, isins in found.items()}
    except OSError as error:
        raise unusable(error, Path(path).parent) from None
    except (ValueError, TypeError, AttributeError, RecursionError):
        return {}  # it is only an index: `xlbond update` makes it again


def imported() -> list[Path]:
    """Returns the sheets that are filed under an ISIN, and no copy that a user keeps beside."""
    require_reachable()
    return sorted(path for path in Path(data_path("issues")).glob("*.csv") if sheet_name(path.stem))


def loaded_isins() -> set[str]:
    """Returns the ISINs of the shipped issues and of the imported ones."""
    own = (_shipped(key).get("isin") for key in _SHORT_NAMES)
    return {*filter(None, own), *(path.stem for path in imported())}


def _stamp_of(name: str, path: str) -> Stamp:
    try:
        return stamp(path)
    except BondError:
        if name in (PRICES, OTHERS):  # a shipped bond works while the data folder is away
            return None
        raise


class Lookups:
    """Finds issues, and remembers which of the user's files the answers rest on."""

    def __init__(self) -> None:
        self.files: dict[str, tuple[str, Stamp]] = {}  # by their names in the data folder
        self._found: dict[str, Values | None] = {}

    def _look_at(self, name: str) -> tuple[str, Stamp]:
        if name not in self.files:
            path = data_path(name)
            self.files[name] = path, _stamp_of(name, path)
        return self.files[name]

    def _sheet(self, isin: str) -> Values | None:
        if (name := sheet_name(isin)) is None:
            return None
        path, version = self._look_at(name)
        return read_issue(Path(path)) if version else None

    def _isins(self, name: str) -> list[str]:
        return read_names(*self._look_at(NAMES)).get(fold(name), [])

    def find(self, name: str) -> Values | None:
        if key := shipped_key(name):
            return _shipped(key)
        if name not in self._found:
            found = self._sheet(name)
            if found is None and not BY_LABEL.get(name) and len(isins := self._isins(name)) == 1:
                found = self.find(isins[0]) if shipped_key(isins[0]) else self._sheet(isins[0])
            self._found[name] = found
        return self._found[name]

    def _with_price(self, values: Values) -> Values:
        """Adds the stored price, unless the sheet has one of its own that is no older."""
        stored = price_in(read_listing(*self._look_at(PRICES)), values.get("isin", ""))
        own = values.get("last_price")
        if stored is None or (own and own.day >= stored.day):
            return values
        return values | {"last_price": stored}

    def other_security(self, name: str) -> Asset | None:
        """Returns what the exchange called a code on import, if that was a share or a fund."""
        from xlbond.reading.holdings.assets import Asset  # late, for a quick first call

        kinds = {"share": Asset.SHARE, "fund": Asset.FUND}
        return kinds.get(str(read_listing(*self._look_at(OTHERS)).get(fold(name))))

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(loaded_isins())

    def _title(self, isin: str) -> Plain:
        with suppress(BondError):  # a damaged sheet still has its ISIN
            values = self.find(isin) or {}
            if name := values.get("short_name") or values.get("name"):
                return Plain(f"{isin} ({name})")
        return Plain(isin)

    def why_mistyped(self, name: str, *, is_unlisted: bool = False) -> Message | None:
        """Returns what shows an unknown name to be a mistyped ISIN, with the cure, or None.

        Some slips pass the check digit. They show once the exchange has not listed the code.
        """
        near = self._neighbours.of(name)
        if has_wrong_check_digit(name):
            fault = say("its check digit is wrong")
        elif is_misshapen(name) or (near and not kind_of_code(name)):
            fault = say("it is not of an ISIN's form")
        elif near and is_unlisted:
            fault = say("the exchange does not know it")
        else:
            return None
        if not near:
            return say("the ISIN is mistyped ({fault}); correct it", fault=fault)
        return say(
            "the ISIN is mistyped ({fault}); correct it, perhaps to the loaded bond {near}",
            fault=fault,
            near=listed(map(self._title, near[:3]), say(" or ")),
        )

    def _why_unknown(self, name: str) -> Message:
        if len(isins := self._isins(name)) > 1:
            return say(
                "{name} names several bonds: {isins}; give one ISIN",
                name=quote(name),
                isins=listed(isins[:5]),
            )
        if asset := self.other_security(name):
            return say(
                "{name} is {asset}, not a bond, as the exchange lists it; xlbond values only bonds",
                name=quote(name),
                asset=asset.value,
            )
        if why := self.why_mistyped(name):
            return say("{name} is not in the catalogue: {why}", name=quote(name), why=why)
        cure = say("give the bond's ISIN, and press Load bonds")
        if kind_of_code(name) and not is_figi(name):
            cure = say("press Load bonds")
        elif (nearest := _names().nearest(name, _LIKENESS)) and not kind_of_code(nearest):
            # Codes that look alike are of unrelated bonds.
            cure = say(
                "the nearest is {nearest}. For another bond, give its ISIN and press Load bonds",
                nearest=nearest,
            )
        return say("{name} is not in the catalogue; {cure}", name=quote(name), cure=cure)

    def __call__(self, name: str) -> Values:
        if found := self.find(name):
            return self._with_price(found)
        raise invalid(self._why_unknown(name))

    def are_current(self) -> bool:
        return all(
            data_path(name) == path and _stamp_of(name, path) == then
            for name, (path, then) in self.files.items()
        )
