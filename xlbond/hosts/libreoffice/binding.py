"""Joins a workbook's BOND_ calls to the extension, in a form that keeps their names when saved.

Calc reads and writes only an extension's programmatic names. But it calculates an external token
that holds the display name too, and saves that token as it is.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import uno

from xlbond.functions.declaration import FUNCTIONS
from xlbond.hosts.libreoffice.names import SPREADSHEET, programmatic

_SPELLINGS = {
    **{programmatic(name): name for name in FUNCTIONS},
    **{name: name for name in FUNCTIONS},
}
_FORMULA_CELLS = 16  # CellFlags.FORMULA
_ODFF, _NATIVE = 0, 2  # FormulaLanguage
_SPECIAL, _UNRECOGNISED, _SPACES = 0, 7, 8  # FormulaMapGroup, and two places in that group


class _Tokens:
    """Rewrites a formula's tokens."""

    def __init__(self, document: Any) -> None:
        mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        special = mapper.getAvailableMappings(_ODFF, _SPECIAL)
        self.external = mapper.OpCodeExternal
        self.unrecognised, self.spaces = (special[n].Token.OpCode for n in (_UNRECOGNISED, _SPACES))
        self.opens, self.closes, self.parts = (
            t.OpCode for t in mapper.getMappings(("(", ")", ";"), _NATIVE)
        )

    def _name(self, token: Any) -> str | None:
        if token.OpCode not in (self.external, self.unrecognised) or not isinstance(
            token.Data, str
        ):
            return None
        return _SPELLINGS.get(token.Data.rpartition("!")[2].upper().removeprefix("_XLUDF."))

    def _arguments(self, tokens: list[Any], opening: int) -> Iterator[list[Any]]:
        """The tokens of each argument of the call whose bracket stands at `opening`."""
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

    def rewrite(self, tokens: Any) -> bool:
        """Whether anything had to change."""
        is_changed, solid = False, [token for token in tokens if token.OpCode != self.spaces]
        for place, token in enumerate(solid):
            if name := self._name(token):
                is_changed |= (token.OpCode, token.Data) != (self.external, name)
                token.OpCode, token.Data = self.external, name
                given = zip(
                    FUNCTIONS[name].arguments, self._arguments(solid, place + 1), strict=False
                )
                for argument, (first, *rest) in ((a, own) for a, own in given if own):
                    is_cell = getattr(first.Data, "typeName", "").endswith(".SingleReference")
                    # Calc passes a blank cell as 0, but a blank range of one cell as empty text.
                    if is_cell and not rest and isinstance(argument.for_zero, Exception):
                        kind = "com.sun.star.sheet.ComplexReference"
                        first.Data, is_changed = (
                            uno.createUnoStruct(kind, first.Data, first.Data),
                            True,
                        )
        return is_changed


def whole_formula(cell: Any) -> Any:
    """The range of a cell's array formula, or else the cell."""
    if not cell.getArrayFormula():
        return cell
    cursor = cell.Spreadsheet.createCursorByRange(cell)
    cursor.collapseToCurrentArray()
    area = cursor.RangeAddress
    return cell.Spreadsheet.getCellRangeByPosition(
        area.StartColumn, area.StartRow, area.EndColumn, area.EndRow
    )


def enter(cell: Any, tokens: Any) -> None:
    if cell.getArrayFormula():
        whole_formula(cell).setArrayTokens(tokens)
    else:
        cell.setTokens(tokens)


@contextmanager
def unnoticed(document: Any) -> Iterator[None]:
    """Changes that leave no undo step and no "modified" mark, even in a read-only workbook."""
    was_modified, could_change = document.isModified(), document.IsChangeReadOnlyEnabled
    document.IsChangeReadOnlyEnabled = True
    document.UndoManager.lock()
    try:
        yield
    finally:
        document.UndoManager.unlock()
        document.IsChangeReadOnlyEnabled = could_change
        if document.isModified() != was_modified:
            document.setModified(was_modified)


def _calling_cells(sheet: Any) -> list[Any]:
    sought = sheet.createSearchDescriptor()
    sought.SearchString = "BOND"
    found = sheet.findAll(sought)
    return list(found.queryContentCells(_FORMULA_CELLS).Cells) if found else []


def bind(document: Any) -> str:
    """Gives the name of a protected sheet whose formulas could not all be joined, if any."""
    tokens, changes, refused = _Tokens(document), [], ""
    for owner in (document, *document.Sheets):
        changes += [
            (None, name, own)
            for name in owner.NamedRanges
            if tokens.rewrite(own := name.getTokens())
        ]
    for sheet in document.Sheets:
        changes += [
            (sheet, cell, own)
            for cell in _calling_cells(sheet)
            if tokens.rewrite(own := cell.getTokens())
        ]
    if changes:
        with unnoticed(document):
            was_automatic = document.isAutomaticCalculationEnabled()
            document.enableAutomaticCalculation(False)
            try:
                for sheet, holder, own in changes:
                    if sheet is None:
                        holder.setTokens(own)
                    elif sheet.isProtected() and holder.getArrayFormula():
                        refused = sheet.Name
                    else:
                        enter(holder, own)
            finally:
                document.enableAutomaticCalculation(was_automatic)
            document.calculateAll()
    return refused


class Binder:
    """A job that Calc starts when a workbook has opened, and before it is saved."""

    def __init__(self, context: Any) -> None:
        self.context = context

    def execute(self, arguments: Any) -> None:
        environment = {each.Name: each.Value for each in arguments}["Environment"]
        document = {each.Name: each.Value for each in environment}.get("Model")
        if document and document.supportsService(SPREADSHEET):
            bind(document)
