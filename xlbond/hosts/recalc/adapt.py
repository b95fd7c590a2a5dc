"""Steers a formula around the places where formualizer and Excel give different answers.

The engine applies a one-value function to only the first cell of an array, compares all 17 digits
of a number, and knows the case of Latin letters only. Those steps go to `semantics` instead.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlbond.functions.declaration import FUNCTIONS
from xlbond.hosts.recalc.formulas import Token, Unsupported
from xlbond.locale import say


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_TESTS = _names("ISBLANK ISERR ISERROR ISLOGICAL ISNA ISNONTEXT ISNUMBER ISTEXT")
_CORRECTED = _TESTS | _names("CONCATENATE INT LOWER PROPER SEARCH UPPER")
_CELL_BY_CELL = _names(
    "ABS DATE DAY EXACT EXP FIND LEFT LEN LN MID MOD MONTH NOT POWER RIGHT ROUND ROUNDDOWN "
    "ROUNDUP SIGN SQRT SUBSTITUTE TEXT TRIM TRUNC VALUE WEEKDAY YEAR"
)
_TELL_ERRORS_APART = _names("ERROR.TYPE IFNA ISERR ISNA")
_BRANCHES = _names("IF IFERROR IFNA")
_GIVE_ARRAYS = _names(
    "CHOOSE FILTER INDEX INDIRECT MMULT OFFSET SEQUENCE SORT TRANSPOSE UNIQUE XLOOKUP"
)
_FORCE_ARRAYS = _names("INDEX LOOKUP MMULT SUMPRODUCT")
_ALL, _EVEN, _ODD = range(255), range(0, 255, 2), range(1, 255, 2)

# The arguments that may be arrays. Any other must turn out to be one value.
_TAKE_ARRAYS: dict[str, Sequence[int]] = {
    **dict.fromkeys(
        _names(
            "AND AVERAGE COLUMNS CONCAT CORREL COUNT COUNTA COUNTBLANK MAX MEDIAN MIN MMULT OR "
            "PRODUCT ROWS STDEV STDEV.P STDEV.S SUM SUMPRODUCT SUMSQ TRANSPOSE"
        ),
        _ALL,
    ),
    **dict.fromkeys(_names("CHOOSE LOOKUP NPV SUBTOTAL XNPV"), _ALL[1:]),
    **dict.fromkeys(_names("HLOOKUP MATCH RANK RANK.EQ VLOOKUP XMATCH"), (1,)),
    **dict.fromkeys(_names("INDEX IRR LARGE OFFSET SMALL SORT UNIQUE"), (0,)),
    **dict.fromkeys(_names("AVERAGEIF COUNTIF COUNTIFS SUMIF"), _EVEN),
    **dict.fromkeys(_names("AVERAGEIFS MAXIFS MINIFS SUMIFS"), (0, *_ODD)),
    **dict.fromkeys(_names("NETWORKDAYS TEXTJOIN WORKDAY"), _ALL[2:]),
    **dict.fromkeys(_names("FILTER XIRR"), (0, 1)),
    "XLOOKUP": (1, 2),
}
# These pass over an error in the cells that they add up, where Excel gives the error.
_SKIP_ERRORS = _names("AVERAGEIF AVERAGEIFS MAXIFS MINIFS SUMIF SUMIFS")
_COMPARISONS = _names("= <> < > <= >=")


class _Piece(NamedTuple):
    text: str
    may_be_array: bool = False
    is_range: bool = False  # a reference to several cells, as written


class Adapted:
    """`text` is for the engine. If a cell in `sums` holds an error, the result cannot be used."""

    def __init__(self, tokens: Sequence[Token], number: int, *, is_array: bool) -> None:
        self.number = number
        self.sums: list[str] = []
        self.text = self._expression(tokens, is_array).text

    def _expression(self, tokens: Sequence[Token], lifts: bool) -> _Piece:
        """`lifts` says that Excel works on whole arrays here."""
        top = list(_outermost(tokens))
        for operators, helper in ((_COMPARISONS, "COMPARE"), ({"&"}, "JOIN")):
            places = [p for p in top if tokens[p].kind == "OpInfix" and tokens[p].text in operators]
            if places:
                sides = tokens[: places[-1]], tokens[places[-1] + 1 :]
                left, right = (_operand(self._expression(side, lifts), lifts) for side in sides)
                text = f'XLBOND_{helper}("{tokens[places[-1]].text}",{left.text},{right.text})'
                return _Piece(text, left.may_be_array or right.may_be_array)
        pieces = [
            self._atom(tokens[a:b], lifts) for a, b in zip(top, [*top[1:], None], strict=False)
        ]
        solid = [piece for piece in pieces if piece.text.strip()]
        if len(solid) == 1:
            return solid[0]
        if any(
            tokens[place].kind.startswith("Op") and tokens[place].kind != "Operand" for place in top
        ):
            pieces = [_operand(piece, lifts) for piece in pieces]
        return _Piece("".join(p.text for p in pieces), any(p.may_be_array for p in pieces))

    def _atom(self, tokens: Sequence[Token], lifts: bool) -> _Piece:
        first = tokens[0]
        if first.kind == "Array":
            return _Piece("".join(token.text for token in tokens), True)
        if first.subkind != "Open":
            is_range = first.subkind == "Range" and bool(re.search(r"[:\[]", first.text))
            return _Piece(first.text, is_range or first.text.startswith("_xlpm."), is_range)
        name = first.function
        lifts |= name in _FORCE_ARRAYS
        arguments = [self._expression(part, lifts) for part in _arguments(tokens[1:-1])]
        if name is None:
            inner = ",".join(argument.text for argument in arguments)
            return arguments[0]._replace(text=f"({inner})")
        return self._call(first.text, name, arguments, lifts)

    def _call(self, opening: str, name: str, arguments: list[_Piece], lifts: bool) -> _Piece:
        if name in _TELL_ERRORS_APART and "(" in arguments[0].text:
            # On some errors the engine gives up every enclosing call, as far as an IFERROR.
            held = f"XLBOND_TAKE({self.number},IFERROR(XLBOND_HOLD({arguments[0].text}),-1))"
            arguments[0] = arguments[0]._replace(text=held)
        texts = [argument.text for argument in arguments]
        has_array = any(argument.may_be_array for argument in arguments)
        plain = f"{opening}{','.join(texts)})"
        if name in FUNCTIONS:
            return _Piece(plain, has_array or FUNCTIONS[name].result.kind == "table")
        if name in _CORRECTED or (has_array and name in _CELL_BY_CELL):
            listed = ",".join(_operand(argument, lifts).text or "0" for argument in arguments)
            text = f'XLBOND_{"JOIN" if name == "CONCATENATE" else "EACH"}("{name}",{listed})'
            return _Piece(f"IFERROR({text},{name}(1/0))" if name in _TESTS else text, has_array)
        if name in ("ROW", "COLUMN") and has_array:
            raise Unsupported(say("the engine cannot apply {name} to an array", name=name))
        if name in _BRANCHES:
            _operand(arguments[0], lifts)
            return _Piece(plain, has_array)
        if name in _SKIP_ERRORS:
            self.sums.append(texts[2] if name.endswith("IF") and texts[2:] else texts[0])
        for place, argument in enumerate(arguments):
            if argument.may_be_array and place not in _TAKE_ARRAYS.get(name, ()):
                texts[place] = f'XLBOND_ONE({self.number},"{name}",{argument.text})'
        return _Piece(f"{opening}{','.join(texts)})", name in _GIVE_ARRAYS)


def _operand(piece: _Piece, lifts: bool) -> _Piece:
    if piece.is_range and not lifts:
        raise Unsupported(
            say("it uses {text} as one value but is not an array formula", text=piece.text)
        )
    return piece


def _outermost(tokens: Sequence[Token]) -> Iterator[int]:
    """Where each token or bracketed group starts."""
    depth = 0
    for place, token in enumerate(tokens):
        if not depth:
            yield place
        depth += (token.subkind == "Open") - (token.subkind == "Close")


def _arguments(tokens: Sequence[Token]) -> Iterator[Sequence[Token]]:
    commas = [place for place in _outermost(tokens) if tokens[place].text == ","]
    for before, after in zip([-1, *commas], [*commas, len(tokens)], strict=True):
        yield tokens[before + 1 : after]
