"""A message is a template and its values. It becomes words only when somebody reads it."""

import os
import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, NewType, TypeAlias

import xlbond
from xlbond.locale.language import ENGLISH

if TYPE_CHECKING:
    from gettext import NullTranslations

DOMAIN, FOLDER = "xlbond", os.path.join(os.path.dirname(xlbond.__file__), "locale")

# Each term's Russian label. reading/labels.py declares them, and fills this in.
RUSSIAN_LABELS: dict[str, str] = {}

# What reads the same in every language: a date, a code, a formula, a user's own text.
Plain = NewType("Plain", str)
NOTHING = Plain("")


class Numeral(str):
    """A number written as 1000.50, which a Russian reader gets as 1 000,50."""

    __slots__ = ()

    @property
    def russian(self) -> str:
        whole, point, rest = self.replace(",", "").partition(".")
        grouped = re.sub(r"(?<=\d)(?=(?:\d{3})+(?!\d))", " ", whole)
        return f"{grouped},{rest}" if point else grouped


class Word(str):
    """A word that users type. Its Russian is declared beside it, since readers must know both."""

    russian: str

    @classmethod
    def of(cls, english: str, russian: str) -> "Word":
        word = cls(english)
        word.russian = russian
        return word


@cache
def _catalogue(language: str) -> "NullTranslations":
    import gettext

    return gettext.translation(DOMAIN, FOLDER, [language], fallback=language == ENGLISH)


def _with_russian_labels(template: str) -> str:
    def named(match: re.Match[str]) -> str:
        return f"«{RUSSIAN_LABELS[match[1]]}»" if match[1] in RUSSIAN_LABELS else match[0]

    return re.sub(r"`(\w+)`", named, template)


class Message:
    """`str()` gives it in English."""

    __slots__ = ("template", "values")

    def __init__(self, template: str, values: Mapping[str, object]) -> None:
        self.template = template
        self.values = values

    def _translated(self, language: str) -> str:
        return self.template if language == ENGLISH else _catalogue(language).gettext(self.template)

    def words(self, language: str) -> str:
        template = self._translated(language)
        if language != ENGLISH and "`" in template:
            template = _with_russian_labels(template)
        if not self.values:
            return template
        return template.format_map({k: in_words(v, language) for k, v in self.values.items()})

    def __str__(self) -> str:
        return self.words(ENGLISH)

    def __repr__(self) -> str:
        return f"<message {str(self)!r}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Message):
            return NotImplemented
        return (self.template, self.values) == (other.template, other.values)

    def __hash__(self) -> int:
        return hash((self.template, *self.values.values()))


class _InContext(Message):
    __slots__ = ("context",)
    context: str

    def _translated(self, language: str) -> str:
        if language == ENGLISH:
            return self.template
        return _catalogue(language).pgettext(self.context, self.template)


class _Counted(Message):
    __slots__ = ("count", "plural")
    count: int
    plural: str

    def _translated(self, language: str) -> str:
        if language == ENGLISH:
            return self.template if self.count == 1 else self.plural
        return _catalogue(language).ngettext(self.template, self.plural, abs(self.count))


class _Arranged(Message):
    __slots__ = ()

    def _translated(self, language: str) -> str:
        return self.template


Text: TypeAlias = Message | Plain | Numeral | Word
Place: TypeAlias = Text | os.PathLike[str]


def say(template: str, /, **values: object) -> Message:
    """A whole sentence or caption. In Russian, a `label` in it becomes the term's Russian name."""
    return Message(template, values)


def say_as(context: str, template: str, /, **values: object) -> Message:
    """The same, for English words that have another translation elsewhere."""
    message = _InContext(template, values)
    message.context = context
    return message


def say_count(one: str, many: str, n: int, /, **values: object) -> Message:
    """A sentence whose words agree with the number `{n}`."""
    message = _Counted(one, {"n": n, **values})
    message.count, message.plural = n, many
    return message


def declared(text: str) -> Message:
    """A docstring or a shipped note. The catalogue's builder finds these in the declarations."""
    return Message(text, {})


def arranged(layout: str, /, **values: object) -> Message:
    """Values among signs, with no words of its own to translate."""
    return _Arranged(layout, values)


def listed(items: Iterable[object], separator: object = ", ") -> Message:
    values = {f"item{place}": item for place, item in enumerate(items)}
    layout = "{between}".join(f"{{{name}}}" for name in values)
    return _Arranged(layout, {"between": separator, **values})


def term_name(label: str) -> Word:
    return Word.of(label, f"«{RUSSIAN_LABELS[label]}»")


def in_text(label: str) -> Word:
    """A term as a sentence names it."""
    return Word.of(f"`{label}`", term_name(label).russian)


def argument_name(name: str) -> Message:
    return say_as("argument", name)


def in_words(value: object, language: str) -> str:
    if isinstance(value, Message):
        return value.words(language)
    if language == ENGLISH:
        return str(value)
    if isinstance(value, Numeral | Word):
        return value.russian
    # Years, periods and row numbers are not grouped.
    return Numeral(value).russian if type(value) is int and value > 9999 else str(value)
