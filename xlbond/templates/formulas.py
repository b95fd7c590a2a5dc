"""Formulas that hold words, or that ask a function for them, in a template's language."""

from collections.abc import Sequence
from typing import NamedTuple

from xlbond.calc.indices.series import STALE_CURE
from xlbond.functions.declaration import FUNCTIONS
from xlbond.locale import ENGLISH, RUSSIAN, Text, arranged, in_words, say, say_as

OK = say_as("template", "OK")
CAUTION = say("Take care. ")  # it opens an amber status line
_LONGEST_TEXT = 255  # that Excel takes in a formula
_PAST_A_LIMIT = 6  # the ERROR.TYPE of #NUM!
NOT_LOADED = say("The add-in is not loaded; press Repair formulas, or install xlbond. ")
BAD_INPUT = say("Check the input: ")
_BY_ERROR_TYPE = {
    1: say("The program failed, not the input: "),
    5: NOT_LOADED,
    _PAST_A_LIMIT: say("Outside the bond's life, or past a limit: "),
    7: say("Cannot be calculated: "),
}
_PASTE_RATES = say("press Update rates on the xlbond tab, or paste newer ones on the Rates sheet")
_NO_ROOM = say("the table does not fit; enlarge the array formula")


class Check(NamedTuple):
    """A condition under which the status cell shows a message. Both are formulas."""

    condition: str
    message: str


def is_blank(cell: str) -> str:
    """Returns a formula that tests whether a cell shows nothing.

    LibreOffice 7.4 finds no text from an add-in equal to any other, so lengths are compared.
    """
    return f"IFERROR(LEN({cell})=0,FALSE)"


def first_of(checks: Sequence[Check], otherwise: str) -> str:
    """Returns a formula for the message of the first check that applies."""
    for condition, message in reversed(checks):
        otherwise = f"IF({condition},{message},{otherwise})"
    return otherwise


class Formulas:
    """A function is named by its command, such as NKD. Its arguments are a formula's text."""

    def __init__(self, language: str) -> None:
        self.language = language

    def text(self, text: Text) -> str:
        words = in_words(text, self.language)
        starts = range(0, len(words) or 1, _LONGEST_TEXT)
        pieces = (words[start : start + _LONGEST_TEXT].replace('"', '""') for start in starts)
        return "&".join(f'"{piece}"' for piece in pieces)

    def starts(self, cell: str, text: Text) -> str:
        return f"LEFT({cell},{len(in_words(text, self.language))})={self.text(text)}"

    def row_of(self, key: Text, table: str, column: int = 1, *, is_in_cells: bool = False) -> str:
        """Returns a MATCH for the add-in's text. In cells, LibreOffice needs a wildcard."""
        sought = self.text(arranged("{key}*", key=key) if is_in_cells else key)
        return f"MATCH({sought},INDEX({table},0,{column}),0)"

    def looked_up(
        self, key: Text, table: str, column: int = 2, *, is_in_cells: bool = False
    ) -> str:
        """Returns a VLOOKUP for the add-in's text."""
        return f"INDEX({table},{self.row_of(key, table, is_in_cells=is_in_cells)},{column})"

    def name(self, function: str) -> str:
        """Returns the name by which BOND_EXPLAIN answers in this language."""
        if self.language != RUSSIAN:
            return function
        return "УСЛОВИЯ" if function == "TERMS" else FUNCTIONS[f"BOND_{function}"].russian[0]

    def explain(self, function: str, arguments: str) -> str:
        return f'BOND_EXPLAIN("{self.name(function)}",{arguments})'

    def cause(self, function: str, arguments: str) -> str:
        """Returns a formula for why a call fails, which is blank if even that is not known."""
        return f'IFERROR({self.explain(function, arguments)},"")'

    def call(self, function: str, *arguments: str) -> str:
        """Returns a call of a function that takes a language."""
        if self.language != ENGLISH:
            names = [each.name for each in FUNCTIONS[f"BOND_{function}"].arguments]
            index = names.index("language")
            padded = [*arguments, *[""] * (index - len(arguments))]
            arguments = (*padded[:index], f'"{self.language}"', *padded[index + 1 :])
        return f"BOND_{function}({','.join(arguments)})"

    def warning(self, condition: str, text: Text) -> Check:
        return Check(condition, self.text(text))

    def remark(self, condition: str, text: Text) -> str:
        """Returns a formula that shows a text while a condition holds."""
        return f'IF({condition},{self.text(text)},"")'

    def verdict(self, checks: list[Check]) -> str:
        """Returns a formula for the message of the first check that applies, or else OK."""
        return first_of(checks, self.text(OK))

    def _failure(self, cell: str, cause: str) -> Check:
        kind = self.text(BAD_INPUT)
        for number, text in _BY_ERROR_TYPE.items():
            kind = f"IF(ERROR.TYPE({cell})={number},{self.text(text)},{kind})"
        return Check(f"ISERROR({cell})", f"{kind}&{cause}")

    def figure_check(self, cell: str, function: str, arguments: str) -> Check:
        return self._failure(cell, self.cause(function, arguments))

    def accrued_check(self, cell: str, arguments: str) -> Check:
        """Returns the check of an НКД, which does not advise a forecast: `Terms` leaves it out."""
        condition, message = self.figure_check(cell, "NKD", arguments)
        old, new = self.text(STALE_CURE), self.text(_PASTE_RATES)
        return Check(condition, f"SUBSTITUTE({message},{old},{new})")

    def table_check(self, corner: str, function: str, arguments: str) -> Check:
        """Returns the check of a table. It lacks room if only BOND_FIT fails, and with #NUM!."""
        fails = f"ISERROR(INDEX(BOND_{function}({arguments}),1,1))"
        cause = self.cause(function, arguments)
        has_other_cause = f"OR({fails},ERROR.TYPE({corner})<>{_PAST_A_LIMIT})"
        return self._failure(corner, f"IF({has_other_cause},{cause},{self.text(_NO_ROOM)})")
