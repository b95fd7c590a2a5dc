"""Tells a mistyped ISIN, and finds the ISINs that it may stand for."""

import re
from collections import defaultdict
from collections.abc import Iterable

from xlbond.reading.terms.identity import is_figi, kind_of_code
from xlbond.reading.values.text import fold

_NEARLY_AN_ISIN = re.compile(r"(?=.*\d)[A-Z0-9]{11,13}")
_BEGINS_AS_AN_ISIN = re.compile(r"(?:RU[0O]{2}|XS\d{4})[A-Z0-9]{3,10}")


def has_wrong_check_digit(name: str) -> bool:
    """Tells whether a name has the shape of an ISIN, and cannot be one."""
    from xlbond.reading.holdings.codes import has_right_check_digit  # late, for a quick first call

    is_shaped = kind_of_code(name) == "isin" and not is_figi(name)
    code = fold(name).upper()
    return is_shaped and code.isascii() and not has_right_check_digit(code)


def is_misshapen(name: str) -> bool:
    """Tells whether a name begins as an ISIN does, and is not of its form."""
    return not kind_of_code(name) and bool(_BEGINS_AS_AN_ISIN.fullmatch(fold(name).upper()))


def _shortened(code: str) -> set[str]:
    """Returns the code, and the code less each of its characters."""
    return {code, *(code[:at] + code[at + 1 :] for at in range(len(code)))}


def _is_one_slip(typed: str, isin: str) -> bool:
    """Tells whether one character is wrong, lost or added, or two neighbours are swapped."""
    if len(typed) != len(isin):
        return typed in _shortened(isin) or isin in _shortened(typed)
    wrong = [at for at in range(len(isin)) if typed[at] != isin[at]]
    if len(wrong) == 2:
        first = wrong[0]
        return typed[first : first + 2] == isin[first : first + 2][::-1]
    return len(wrong) == 1


class Neighbours:
    """Finds the ISINs that are one slip from a code, without comparing it with them all."""

    def __init__(self, isins: Iterable[str]) -> None:
        self._by_shortened: dict[str, set[str]] = defaultdict(set)
        for isin in isins:
            for short in _shortened(isin):
                self._by_shortened[short].add(isin)

    def of(self, name: str) -> list[str]:
        code = fold(name).upper()
        if not _NEARLY_AN_ISIN.fullmatch(code):
            return []
        near = {isin for short in _shortened(code) for isin in self._by_shortened.get(short, ())}
        return sorted(isin for isin in near if _is_one_slip(code, isin))
