"""The one exception that xlbond raises."""

import errno
from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

from xlbond.locale import NOTHING, Place, Plain, Text, arranged, say

P = ParamSpec("P")
T = TypeVar("T")

VALUE = "#VALUE!"
NUM = "#NUM!"
NA = "#N/A"
NAME = "#NAME?"
FAILURE = "#NULL!"  # no input gives it, so it tells a failure of the program from a mistake


class BondError(Exception):
    """A figure cannot be given. `code` is the spreadsheet error that stands for it.

    `str()`, `cause` and `place` are in English. `message` can be put into either language.
    """

    missing: Text = NOTHING  # what a term sheet does not say yet, without the cure of adding a row

    def __init__(self, code: str, cause: Text, place: Place = NOTHING) -> None:
        super().__init__(code, cause, place)
        self.code = code
        self.why = cause
        self.where = place

    @property
    def cause(self) -> str:
        """Returns what is wrong and how to mend it, in English."""
        return str(self.why)

    @property
    def place(self) -> str:
        """Returns the argument, row or file at fault, in English, or nothing."""
        return str(self.where)

    @property
    def message(self) -> Text:
        """Returns the place and the cause together, for either language."""
        if not self.where:
            return self.why
        return arranged("{place}: {cause}", place=self.where, cause=self.why)

    def __str__(self) -> str:
        return str(self.message)

    def at(self, place: Place) -> "BondError":
        """Returns the same error, seen from an enclosing place such as a row or an argument."""
        if self.where and self.where != place:
            place = arranged("{outer}, {inner}", outer=place, inner=self.where)
        return BondError(self.code, self.why, place)


class RateNotSet(BondError):
    """The issuer has yet to set a period's rate or spread."""


def invalid(cause: Text, place: Place = NOTHING) -> BondError:
    """Returns #VALUE!, for something that is missing, unreadable or contradictory."""
    return BondError(VALUE, cause, place)


def out_of_range(cause: Text, place: Place = NOTHING) -> BondError:
    """Returns #NUM!, for something outside the bond's life or past a limit."""
    return BondError(NUM, cause, place)


def unknown(cause: Text, place: Place = NOTHING) -> BondError:
    """Returns #N/A, for something that is not known yet."""
    return BondError(NA, cause, place)


def lacking_row(
    missing: Text, cure: Text, place: Place = NOTHING, kind: type[BondError] = BondError
) -> BondError:
    """Returns #N/A for what a new row of the terms would tell. A register has another cure."""
    error = kind(NA, arranged("{missing}; {cure}", missing=missing, cure=cure), place)
    error.missing = missing
    return error


def or_error(compute: Callable[P, T], *given: P.args, **named: P.kwargs) -> T | BondError:
    """Returns what a function gives, or its error, which is to be kept in the value's place."""
    try:
        return compute(*given, **named)
    except BondError as error:
        return error.with_traceback(None)


def or_raise(value: T | BondError) -> T:
    """Returns a value, or raises the error that was kept in its place until it was needed."""
    if isinstance(value, BondError):
        raise value.with_traceback(None)
    return value


def added(amounts: Iterable[int | BondError]) -> int | BondError:
    """Returns a sum, or the first error that stands in an amount's place."""
    total = 0
    for amount in amounts:
        if isinstance(amount, BondError):
            return amount
        total += amount
    return total


_REASONS = {
    errno.ENOENT: say("No such file or directory"),
    errno.EACCES: say("Permission denied"),
    errno.EISDIR: say("Is a directory"),
    errno.ENOTDIR: say("Not a directory"),
    errno.EEXIST: say("File exists"),
    errno.ENOSPC: say("No space left on device"),
    errno.EROFS: say("Read-only file system"),
}


def reason(error: OSError) -> Text:
    """Returns a system error's cause, in the user's language where it is a common one."""
    return _REASONS.get(error.errno or 0, Plain(error.strerror or ""))
