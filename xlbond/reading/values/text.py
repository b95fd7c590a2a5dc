"""Matches words however they were typed."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cached_property, lru_cache
from typing import Generic, TypeVar

from xlbond.calc.units import show_day
from xlbond.locale import Message, Text, Word, say
from xlbond.reading.values.cells import as_text

T = TypeVar("T")

_LOOK_ALIKES = str.maketrans("аветёкмнорсух", "abetekmhopcyx")
_NOT_A_LETTER = re.compile(r"[\W_]+")
_TOTAL = re.compile(
    r"\W*(?:итог[ои]?|итогов(?:ая|ый|ое|ые)|всего|подытог|общий итог|(?:grand |sub-?)?totals?)\b|"
    r".*\s(?:итого?|total)\W*$|(?:в целом )?по (?:выпуску|бумаге|эмитенту)\W*$",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def _fold(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).casefold().translate(_LOOK_ALIKES)
    return _NOT_A_LETTER.sub("", plain)


def fold(text: str) -> str:
    """Returns the text without case, spacing, punctuation or the difference between Т and T."""
    return _fold(text[:200])


def is_total(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.match(cell[:200].strip()))


def quote(value: object) -> Text:
    """Returns a user's value in quotation marks, short and on one line, for a message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return say("the number")
    text = " ".join(as_text(value)[:200].split())
    text = text if len(text) <= 40 else text[:39] + "…"
    return Word.of(f'"{text}"', f"«{text.replace('.', ',') if isinstance(value, float) else text}»")


def row_with(row: Iterable[object]) -> Message:
    """Names a row by its first cells, since its number in the range is not that on the sheet."""
    cells = [as_shown(cell) for cell in row if cell is not None and cell != ""][:3]
    return say("the row {cells}", cells=quote("; ".join(cells)))


def as_shown(cell: object) -> str:
    """Returns a cell as a sheet shows it, on one line."""
    if isinstance(cell, date):
        return show_day(cell.toordinal())
    return " ".join(as_text(getattr(cell, "code", cell))[:300].split())


class Vocabulary(Generic[T]):
    """Things that each go by several names."""

    def __init__(self, entries: Iterable[tuple[T, Iterable[str]]]) -> None:
        self._given = list(entries)

    @cached_property
    def _entries(self) -> dict[str, tuple[str, T]]:
        """Folded at first use: a command needs few of the vocabularies."""
        return {fold(name): (name, value) for value, names in self._given for name in names}

    def get(self, text: str) -> T | None:
        entry = self._entries.get(fold(text))
        return None if entry is None else entry[1]

    def nearest(self, text: str, likeness: float = 0.0) -> str | None:
        from difflib import get_close_matches

        matches = get_close_matches(fold(text), self._entries, n=1, cutoff=likeness)
        return self._entries[matches[0]][0] if matches else None


def words(names: Mapping[str, str]) -> Vocabulary[str]:
    """Returns a vocabulary of words, each given with its other names, which `|` separates."""
    return Vocabulary(
        (word, [word, *filter(None, others.split("|"))]) for word, others in names.items()
    )
