"""What an action asks of its spreadsheet. The host does it, and sends back any answer.

An action is a generator of these, so that its logic is in one place and each host stays thin.
"""

import re
from collections.abc import Generator, Iterable
from typing import Any, NamedTuple, TypeAlias, TypeVar

from xlbond.locale import Text, in_words, system_language

T = TypeVar("T")

LONGEST_MESSAGE = 900  # Excel cuts a message at about 1,000 letters
# A cure that only a command's user can follow stands in brackets.
_ABOUT_A_COMMAND = re.compile(r" *\([^()]*(?:--\w|`xlbond )[^()]*\)")


class Request(NamedTuple):
    verb: str
    text: str = ""
    detail: Any = ""


class ActiveCell(NamedTuple):
    """The active cell, just calculated."""

    row: int  # inside its array, from 0
    column: int
    formula: str  # with English names
    value: float | str | None  # None for an error


Steps: TypeAlias = Generator[Request, Any, T]

RECALCULATE = Request("recalculate")
REPAIR = Request("repair")  # answers with what went wrong, or with nothing
BOOK_PATH = Request("path")  # answers with the workbook's file, or its name if it has none
# Calculates the active cell again, and answers with an ActiveCell. The host holds back all other
# calculation until the action has taken that answer.
TOUCH_CELL = Request("touch")


def words(text: Text) -> str:
    return in_words(text, system_language())


def tell(text: Text) -> Request:
    return Request("tell", words(text))


def confirm(question: Text) -> Request:
    return Request("confirm", words(question))


def fill_in(heading: Text, fields: Iterable[tuple[Text, str]]) -> Request:
    """Asks for a text under each caption, and offers one. It answers with them, or with None."""
    return Request("form", words(heading), [(words(caption), text) for caption, text in fields])


def choose(question: Text, choices: Iterable[Text]) -> Request:
    """Asks for one of a list, with none preferred. It answers with the index, or with None."""
    return Request("choose", words(question), list(map(words, choices)))


def pick_file(title: Text) -> Request:
    return Request("pick", words(title))


def name_file(title: Text, suggested: str) -> Request:
    """Asks for a file to write. The dialog lists those that end as the suggested name does."""
    return Request("name", words(title), suggested)


def wait(progress: Text) -> Request:
    """Shows progress, and lets the user work meanwhile."""
    return Request("wait", words(progress))


def save_copy(path: object) -> Request:
    return Request("copy", str(path))


def open_book(path: object) -> Request:
    return Request("open", str(path))


def show(rows: list[list[str]]) -> Request:
    """Shows rows of text in a new workbook."""
    return Request("show", "", rows)


def without_commands(said: str) -> str:
    return _ABOUT_A_COMMAND.sub("", said)


def report(said: str) -> Request:
    """Shows a text in a message box or, if it is too long for one, in a new workbook."""
    said = without_commands(said)
    if len(said) > LONGEST_MESSAGE:
        return show([[line] for line in said.splitlines()])
    return Request("tell", said[:1].upper() + said[1:])
