"""What an input cell takes, and the hint that it shows."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from xlbond.locale import Message, Word, in_words, say

_LONGEST_HINT = 255
# LibreOffice adds its own sign to what is typed, and "9.62%%" is text.
_ONE_SIGN = say("Type a number of per cent under 50, such as 9.62. The cell adds the sign itself.")


class Rule(NamedTuple):
    hint: Message
    options: Mapping[str, Any]
    words: Sequence[Word] = ()
    refusal: Message | None = None  # if the hint does not say why an entry is refused

    def validation(self, language: str) -> dict[str, Any]:
        """Returns the rule as XlsxWriter takes it."""
        hint = self.hint.words(language).replace("`", "")[:_LONGEST_HINT]
        source = {"source": [in_words(word, language) for word in self.words]} if self.words else {}
        refusal = self.refusal.words(language) if self.refusal else hint
        return {"input_message": hint, "error_message": refusal, **self.options, **source}


def numbers(
    hint: Message, least: object = 0, most: object = 10**15, kind: str = "decimal", **options: str
) -> Rule:
    bounds = {"criteria": "between", "minimum": least, "maximum": most}
    return Rule(hint, {"validate": kind, **bounds, **options})


def dates(hint: Message) -> Rule:
    return numbers(hint, date(1991, 1, 1), date(2199, 12, 31), "date")


def percents(hint: Message, least: float = 0) -> Rule:
    return numbers(hint, least, 0.4999)._replace(refusal=_ONE_SIGN)


def choices(hint: Message, words: Sequence[Word]) -> Rule:
    """Returns a list to pick from. Other text passes, since the reader knows other names too."""
    return Rule(hint, {"validate": "list", "show_error": False}, words)


def hinted(hint: Message) -> Rule:
    return Rule(hint, {"validate": "any"})
