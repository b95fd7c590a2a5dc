"""Rewrites the tokens of one formula for `binding.py`. It runs in LibreOffice's own Python."""

from collections.abc import Iterator
from functools import cached_property
from itertools import dropwhile, pairwise
from typing import Any

import uno

from xlbond.functions.declaration import FUNCTIONS
from xlbond.hosts.libreoffice.links import links_only_elsewhere
from xlbond.hosts.libreoffice.names import CARRIERS, MARK_NESTED, READ_RANGE, SPELLINGS

_ODFF, _NATIVE = 0, 2  # FormulaLanguage
_SPECIAL = 0  # FormulaMapGroup
_MISSING, _UNRECOGNISED, _SPACES = 6, 7, 8  # entries of that group
_SHEET_IS_RELATIVE = 16  # ReferenceFlags


class Tokens:
    """Rewrites a formula's tokens."""

    def __init__(self, document: Any) -> None:
        self.url, self._document = document.URL, document
        mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        special = mapper.getAvailableMappings(_ODFF, _SPECIAL)
        self.external = mapper.OpCodeExternal
        self.unrecognised, self.spaces = (special[n].Token.OpCode for n in (_UNRECOGNISED, _SPACES))
        self.missing = special[_MISSING].Token.OpCode
        self.opens, self.closes, self.parts = (
            t.OpCode for t in mapper.getMappings(("(", ")", ";"), _NATIVE)
        )

    @cached_property
    def _links_only_elsewhere(self) -> bool:
        return links_only_elsewhere(self.url)

    def _called(self, token: Any, following: Any) -> str | None:
        """Returns the BOND_ function that a token calls. With no bracket, it is a user's name."""
        is_unknown = token.OpCode in (self.external, self.unrecognised)
        if not (is_unknown and isinstance(token.Data, str) and following.OpCode == self.opens):
            return None
        link, _, spelling = token.Data.rpartition("!")
        name = SPELLINGS.get(spelling.upper().removeprefix("_XLUDF."))
        return None if name and link and self._links_only_elsewhere else name

    def _arguments(self, tokens: list[Any], opening: int) -> Iterator[list[Any]]:
        """Yields the tokens of each argument of the call whose bracket stands at `opening`."""
        depth, argument = 0, list[Any]()
        for token in tokens[opening + 1 :]:
            if not depth and token.OpCode in (self.parts, self.closes):
                yield argument
                if token.OpCode == self.closes:
                    return
                argument = []
            else:
                depth += (token.OpCode == self.opens) - (token.OpCode == self.closes)
                argument.append(token)

    def _widen_blanks(self, name: str, tokens: list[Any], opening: int) -> bool:
        """Turns a cell into a range of one cell where 0 is refused. Returns whether it did.

        Calc passes a blank cell as 0, but a blank range of one cell as empty text.
        """
        is_changed = False
        given = zip(FUNCTIONS[name].arguments, self._arguments(tokens, opening), strict=False)
        for argument, own in given:
            if len(own) != 1 or not isinstance(argument.for_zero, Exception):
                continue
            cell = own[0].Data
            if _kind(cell) == "SingleReference":
                own[0].Data = uno.createUnoStruct("com.sun.star.sheet.ComplexReference", cell, cell)
                is_changed = True
        return is_changed

    def rewrite(self, tokens: Any) -> bool:
        """Joins each BOND_ call among the tokens. Returns whether any had to change."""
        is_changed, unspaced = False, [token for token in tokens if token.OpCode != self.spaces]
        for index, (token, following) in enumerate(pairwise(unspaced)):
            if name := self._called(token, following):
                is_changed |= (token.OpCode, token.Data) != (self.external, name)
                token.OpCode, token.Data = self.external, name
                is_changed |= self._widen_blanks(name, unspaced, index + 1)
        return is_changed

    @cached_property
    def _named_ranges(self) -> set[tuple[int, int]]:
        """Returns the sheet and index of each name of several cells. The workbook's sheet is -1."""
        owners = enumerate((self._document, *self._document.Sheets), -1)
        return {
            (sheet, name.TokenIndex)
            for sheet, owner in owners
            for name in owner.NamedRanges
            if [_is_range(token.Data) for token in name.getTokens()] == [True]
        }

    def _is_cells(self, argument: list[Any]) -> bool:
        if len(argument) != 1:
            return False
        data = argument[0].Data
        if _kind(data) == "NameToken":
            return (data.Sheet, data.Index) in self._named_ranges
        return _is_range(data)

    def _is_ours(self, token: Any) -> bool:
        return bool(token.OpCode == self.external and token.Data in FUNCTIONS)

    def explains(self, tokens: list[Any]) -> bool:
        return any(self._is_ours(token) and token.Data == "BOND_EXPLAIN" for token in tokens)

    def _closing(self, tokens: list[Any], opening: int) -> int:
        """Returns the place of the bracket that closes the one at `opening`, or the end."""
        return opening + max(1, sum(len(own) + 1 for own in self._arguments(tokens, opening)))

    def _trimmed(self, tokens: list[Any]) -> list[Any]:
        return list(dropwhile(lambda token: token.OpCode == self.spaces, tokens))

    def _is_one_call(self, tokens: list[Any]) -> bool:
        is_call = len(tokens) > 2 and tokens[1].OpCode == self.opens
        return is_call and self._closing(tokens, 1) == len(tokens) - 1

    def _without_carriers(self, argument: list[Any]) -> list[Any]:
        """A carrier that was saved and opened again is spaces before plain brackets."""
        while self._is_one_call(argument) and self._may_carry(argument[0]):
            argument = argument[2:-1]
        return argument

    def _may_carry(self, token: Any) -> bool:
        is_carrier = token.OpCode == self.external and token.Data in CARRIERS
        return bool(is_carrier or token.OpCode == self.spaces)

    def _through(self, carrier: str, argument: list[Any]) -> list[Any]:
        return [_token(self.external, carrier), _token(self.opens), *argument, _token(self.closes)]

    def _carried_argument(self, argument: list[Any], *, is_marked: bool) -> list[Any]:
        bare = self._without_carriers(argument)
        core = self._trimmed(bare)
        if self._is_cells(core):
            carried = self._through(READ_RANGE, bare)
        else:
            is_call = self._is_one_call(core) and self._is_ours(core[0])
            carried = self.carried(bare if is_marked else argument, is_nested=is_call)
        is_given = any(token.OpCode != self.missing for token in core)
        return self._through(MARK_NESTED, carried) if is_marked and is_given else carried

    def carried(self, tokens: list[Any], *, is_nested: bool = False) -> list[Any]:
        """Returns joined tokens in which ranges and nested calls go through `carrying.py`."""
        result, place = [], 0
        while place < len(tokens):
            result.append(tokens[place])
            following = [token.OpCode for token in tokens[place + 1 : place + 2]]
            is_call = self._is_ours(tokens[place]) and following == [self.opens]
            place += 1
            if not is_call:
                continue
            for number, argument in enumerate(self._arguments(tokens, place)):
                own = self._carried_argument(argument, is_marked=is_nested and not number)
                result += [tokens[place], *own]  # after the bracket or the separator
                place += len(argument) + 1
        return result


def _token(code: int, data: str | None = None) -> Any:
    return uno.createUnoStruct("com.sun.star.sheet.FormulaToken", code, data)


def _kind(data: Any) -> str:
    return str(getattr(data, "typeName", "")).rpartition(".")[2]


def _is_range(data: Any) -> bool:
    """Returns whether a token's data is several cells of one sheet."""
    if _kind(data) != "ComplexReference":
        return False
    first, last = data.Reference1, data.Reference2
    cells = {(end.Column, end.RelativeColumn, end.Row, end.RelativeRow) for end in (first, last)}
    sheet = "RelativeSheet" if first.Flags & last.Flags & _SHEET_IS_RELATIVE else "Sheet"
    return len(cells) == 2 and bool(getattr(first, sheet) == getattr(last, sheet))
