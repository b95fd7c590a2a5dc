"""The question that is asked where two readings of a report remain, and the answers to it."""

from collections.abc import Mapping, Sequence
from hashlib import sha256
from typing import NamedTuple

from xlbond.calc.errors import VALUE, BondError
from xlbond.locale import Message, Text, listed, say
from xlbond.reading.values.text import fold


class Choice(NamedTuple):
    answer: str  # as its option takes it
    meaning: Text
    sample: str  # what the first rows would be read as


class Question(BondError):
    """Two or more readings remain. It shows them all, and recommends none."""

    def __init__(
        self, about: Message, option: str, choices: Sequence[Choice], headings: Sequence[str]
    ) -> None:
        self.about, self.choices, self.key = about, choices, key_of(option, headings)
        shown = (
            say(
                "--{option} {answer} for {meaning}, giving {sample}",
                option=option,
                answer=c.answer,
                meaning=c.meaning,
                sample=c.sample or say("no bonds"),
            )
            for c in choices
        )
        cause = say(
            "{about} Answer once with `xlbond read FILE` and {choices}",
            about=about,
            choices=listed(shown, say("; or ")),
        )
        super().__init__(VALUE, cause)


class Answers:
    """Answers given now, by option, and earlier ones, by the headings that they were asked of."""

    def __init__(self, given: Mapping[str, str] = {}, remembered: Mapping[str, str] = {}) -> None:
        self.given, self.remembered = given, remembered
        self.used: dict[str, str] = {}  # the given ones that applied, to be remembered

    def to(self, option: str, headings: Sequence[str]) -> str | None:
        """Returns the answer for a table with these headings, or None if there is none."""
        key = key_of(option, headings)
        if option in self.given:
            self.used[key] = self.given[option]
        return self.used.get(key) or self.remembered.get(key)


def key_of(option: str, headings: Sequence[str]) -> str:
    """Returns what an answer is remembered by. Dates in headings change from report to report."""
    words = ("".join(sign for sign in fold(text) if not sign.isdigit()) for text in headings)
    return f"{option}:{sha256('|'.join(words).encode()).hexdigest()[:20]}"
