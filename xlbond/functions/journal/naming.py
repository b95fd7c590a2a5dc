"""Finds the bonds that a journal or a list of payments names. Each is one object, however named."""

from collections.abc import Hashable, Iterable

from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError
from xlbond.functions.bonds import read_named
from xlbond.functions.call import Call
from xlbond.reading.values.text import fold

_LABELS = ("isin", "secid", "registration", "name", "short_name")
_SHORTEST = 6  # letters of a name that is sought inside a ledger's words


def _identity(bond: Bond) -> Hashable:
    terms = bond.terms
    return fold(terms.isin) or terms._replace(holding=None, price=None, book="", forecast=None)


class Named:
    """A register's bonds come before the catalogue's, since they may have the user's own terms."""

    def __init__(self, call: Call, held: Iterable[Bond] = ()) -> None:
        self._call = call
        self._bonds: dict[Hashable, Bond] = {}
        self._by_name: dict[str, Bond] = {}
        for bond in held:
            self.one(bond)

    def one(self, bond: Bond) -> Bond:
        """Returns the object that stands for this bond: the first that was seen."""
        first = self._bonds.setdefault(_identity(bond), bond)
        for name in filter(None, (getattr(bond.terms, label) for label in _LABELS)):
            self._by_name.setdefault(fold(name), first)
        return first

    def find(self, names: Iterable[str]) -> dict[str, Bond | BondError]:
        """Returns the bond of each name. One row's terms serve the rows that only name them."""
        distinct = dict.fromkeys(names)
        found = self._read(name for name in distinct if "=" in name)
        plain = [name for name in distinct if "=" not in name]
        found |= {name: self._by_name[fold(name)] for name in plain if fold(name) in self._by_name}
        return found | self._read(name for name in plain if name not in found)

    def _read(self, names: Iterable[str]) -> dict[str, Bond | BondError]:
        found = read_named(names, self._call)
        return {name: self.one(b) if isinstance(b, Bond) else b for name, b in found.items()}

    def inside(self, words: str) -> Bond | None:
        """Returns the one known bond whose name stands in some words, or None."""
        text = fold(words)
        names = [name for name in self._by_name if len(name) >= _SHORTEST and name in text]
        # «БО-П05» is no name of «БО-П051».
        whole = {self._by_name[n] for n in names if not text.partition(n)[2][:1].isdigit()}
        return whole.pop() if len(whole) == 1 else None
