"""Evaluates a workbook in formualizer, and writes back only the cached values."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import formualizer

from xlbond.calc.errors import NA, BondError, invalid
from xlbond.functions.declaration import FUNCTIONS
from xlbond.hosts import bridge
from xlbond.hosts.recalc import semantics
from xlbond.hosts.recalc.adapt import Adapted
from xlbond.hosts.recalc.dependencies import Dependencies
from xlbond.hosts.recalc.formulas import Prepared, Unsupported
from xlbond.locale import Plain, Text, say
from xlbond.reading.values.cells import EPOCH_1900, EPOCH_1904, Cell, as_rows, error_cell
from xlbond.xlsx.book import Book, Formula, FormulaKind
from xlbond.xlsx.package import pack, remove_element
from xlbond.xlsx.sheet_xml import Value, address

_KINDS = {
    "#N/A": "Na",
    "#VALUE!": "Value",
    "#NUM!": "Num",
    "#DIV/0!": "Div",
    "#REF!": "Ref",
    "#NAME?": "Name",
    "#NULL!": "Null",
}
_CODES = {kind: code for code, kind in _KINDS.items()}
_CIRCULAR = say("it is part of a circular reference")
_NO_CAUSE = say("its formula gives this error, or takes it from another cell")


class Problem(NamedTuple):
    cells: Text
    code: str | None  # None for a formula that was not recalculated
    cause: Text


class Outcome(NamedTuple):
    parts: dict[str, bytes]
    formulas: int
    problems: list[Problem]

    @property
    def workbook(self) -> bytes:
        return pack(self.parts)


class _Errors:
    """The engine carries an error's cause as text, so ours go through it by their English."""

    def __init__(self) -> None:
        self.ours: dict[str, BondError] = {}

    def read(self, cell: Any) -> Cell:
        if not isinstance(cell, dict):
            return cell
        code = _CODES.get(cell.get("kind", ""), "#VALUE!")
        ours = self.ours.get(cell.get("message", ""))
        return BondError(code, ours.message) if ours else error_cell(code)

    def write(self, error: BondError) -> dict[str, str]:
        key = f"xlbond: {error}"
        self.ours[key] = error
        return {"type": "Error", "kind": _KINDS[error.code], "message": key}

    def cached(self, cell: dict[str, Any]) -> BondError:
        """Returns the error to store in a cell, unless it is one that only the engine has."""
        kind = cell.get("kind")
        if kind == "Circ":
            raise Unsupported(_CIRCULAR)
        if kind not in _CODES:
            raise Unsupported(say("the engine stops with the error {kind}", kind=kind))
        if cell.get("message") in self.ours:
            return BondError(_CODES[kind], self.ours[cell["message"]].message)
        if kind == "Name":
            raise Unsupported(say("the engine does not know a name in it"))
        return BondError(_CODES[kind], _NO_CAUSE)


_SHORT = BondError(NA, say("the array formula is larger than its result; wrap it in BOND_FIT"))


def _call(name: str, epoch: int, errors: _Errors, *values: Any) -> Any:
    rows = bridge.run(name, values, epoch, errors.read, errors.write)
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def _cached(cell: Any, errors: _Errors) -> Value:
    """Returns the engine's value as a workbook stores it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, int | float) and math.isfinite(cell):
        return cell if isinstance(cell, bool) else float(cell or 0)
    if isinstance(cell, dict):
        return errors.cached(cell)
    raise Unsupported(say("its result is not a cell value"))


class _Evaluation:
    """Each formula runs inside a function that keeps its result, so nothing spills.

    The other cells of an array are then given their parts of that result as values, so an array
    is calculated before whatever reads it.
    """

    def __init__(self, book: Book) -> None:
        self.book = book
        self.prepared: dict[int, Prepared] = {}
        self.adapted: dict[int, Adapted] = {}
        self.skipped: dict[int, Text] = {}
        self.results: dict[int, Sequence[Sequence[Any]]] = {}
        self._laid_out: dict[int, Sequence[Sequence[Any]]] = {}
        self.held: list[Any] = []
        self.errors = _Errors()
        self._short = self.errors.write(_SHORT)
        for number, formula in enumerate(book.formulas):
            try:
                prepared = Prepared(book, formula)
                is_array = formula.kind is not FormulaKind.PLAIN
                self.adapted[number] = Adapted(prepared.tokens, number, is_array=is_array)
                self.prepared[number] = prepared
            except Unsupported as reason:
                self.skipped[number] = reason.args[0]
        self.dependencies = Dependencies(book.formulas, self.prepared)

    def _keep(self, number: float, result: Any, *sums: Any) -> Any:
        if any(isinstance(cell, dict) for cells in sums for row in as_rows(cells) for cell in row):
            self.skipped[int(number)] = say(
                "the cells that it adds up by a condition hold an error"
            )
        rows = self.results[int(number)] = result if isinstance(result, list) else [[result]]
        return 0.0 if rows[0][0] is None else rows[0][0]

    def _one(self, number: float, function: str, value: Any) -> Any:
        rows = as_rows(value)
        if len(rows) * len(rows[0]) > 1:
            self.skipped[int(number)] = say(
                "the engine cannot apply {name} to an array", name=function
            )
        return rows[0][0]

    def _hold(self, value: Any) -> float:
        self.held.append(value)
        return len(self.held) - 1.0

    def _take(self, number: float, index: float) -> Any:
        if index < 0:
            self.skipped[int(number)] = say("the engine loses the kind of an error inside it")
            return None
        return self.held[int(index)]

    def _block(self, number: int) -> Sequence[Sequence[Any]]:
        """Returns a formula's result in the shape of its cells."""
        formula = self.book.formulas[number]
        rows = semantics.fitted(self.results[number], formula.height, formula.width, self._short)
        return [[0.0 if c is None else c for c in row] if None in row else row for row in rows]

    def _result(self, engine: Any, number: int) -> Sequence[Sequence[Any]]:
        if number not in self.results:
            # The engine gave up before the formula's end, and left the error in its cell.
            formula = self.book.formulas[number]
            self.results[number] = [[engine.get_value(formula.sheet, *formula.first)]]
        return self.results[number]

    def _lay_out(self, engine: Any, number: int) -> bool:
        """Puts an array's result into its other cells. Returns whether that changed them."""
        result = self._result(engine, number)
        if result == self._laid_out.get(number):
            return False
        self._laid_out[number], formula = result, self.book.formulas[number]
        (top, left), block = formula.first, self._block(number)
        for column in self.dependencies.columns_read(formula):  # the rest would only take memory
            below = 1 if column == left else 0  # the corner holds the formula itself
            if cells := [[row[column - left]] for row in block[below:]]:
                engine.set_values_batch(formula.sheet, top + below, column, cells)
        return True

    def _evaluate(self, engine: Any) -> None:
        """A formula goes into the engine only once the arrays that it reads are laid out."""
        formulas = self.book.formulas
        arrays = {n for n in self.prepared if formulas[n].last != formulas[n].first}
        stages, circular = self.dependencies.stages(arrays)
        self.skipped |= dict.fromkeys(circular, _CIRCULAR)
        entered: list[int] = []
        for numbers in stages:
            for number in numbers:
                adapted, formula = self.adapted[number], formulas[number]
                text = f"=XLBOND_KEEP({number},{','.join([adapted.text, *adapted.sums])})"
                engine.set_formula(formula.sheet, *formula.first, text)
            entered += numbers
            engine.evaluate_all()
            for number in arrays.intersection(numbers):
                self._lay_out(engine, number)
        # Only a computed reference, as of OFFSET, can have read an array too early.
        if any(prepared.reads_anything for prepared in self.prepared.values()):
            self._settle(engine, entered, arrays)
        for number in entered:
            self._result(engine, number)

    def _settle(self, engine: Any, entered: list[int], arrays: set[int]) -> None:
        """Calculates again until no array changes. Those that keep changing are circular."""
        for _ in range(len(arrays) + 1):
            engine.evaluate_all()
            changed = [n for n in entered if n in arrays and self._lay_out(engine, n)]
            if not changed:
                return
        self.skipped |= dict.fromkeys(changed, _CIRCULAR)

    def _constants(self) -> bytes:
        """Returns the workbook with no formulas, names or formats."""
        parts = self.book.without_formulas()
        for path in self.book.paths.values():  # with no formats, a date stays its serial
            parts[path] = re.sub(rb'\ss="\d+"(?=[^<>]*>)', b"", parts[path])
        remove_element(parts, "definedNames")
        return pack(parts, is_compressed=False)

    def run(self) -> None:
        epoch = EPOCH_1904 if self.book.date1904 else EPOCH_1900
        functions: dict[str, Callable[..., Any]] = {
            **{name: partial(_call, name, epoch, self.errors) for name in FUNCTIONS},
            "XLBOND_KEEP": self._keep,
            "XLBOND_ONE": self._one,
            "XLBOND_HOLD": self._hold,
            "XLBOND_TAKE": self._take,
            "XLBOND_COMPARE": semantics.compare,
            "XLBOND_JOIN": semantics.join,
            "XLBOND_EACH": partial(semantics.each, self.book.date1904),
        }
        try:
            config = semantics.config(self.book.date1904)
            engine = formualizer.Workbook.from_bytes(self._constants(), config=config)
            for name, function in functions.items():
                engine.register_function(name, function)
            self._evaluate(engine)
        except Exception as error:  # the engine raises several unrelated types
            reason = " ".join(str(error).split())[:200]
            raise invalid(
                say(
                    "the engine cannot run this workbook ({reason}); recalculate it in a "
                    "spreadsheet",
                    reason=reason,
                )
            ) from None

    def values(self, number: int) -> list[list[Value]]:
        formula, rows = self.book.formulas[number], self.results[number]
        size = len(rows), len(rows[0])
        if formula.kind is FormulaKind.DYNAMIC and size != (formula.height, formula.width):
            cause = getattr(self.errors.read(rows[0][0]), "why", say("its result has changed size"))
            raise Unsupported(say("{cause}; only a spreadsheet can move a spill", cause=cause))
        if (
            formula.kind is FormulaKind.PLAIN
            and size != (1, 1)
            and not self.prepared[number].is_ours
        ):
            raise Unsupported(say("it gives a range but is not an array formula"))
        return [[_cached(cell, self.errors) for cell in row] for row in self._block(number)]

    def skip_dependents(self) -> None:
        for number, read in self.dependencies.readers(list(self.skipped)):
            source = self.book.formulas[read]
            self.skipped[number] = say(
                "it depends on {sheet}!{cells}", sheet=source.sheet, cells=source.cells
            )


def _first_and_more(first: Plain, more: int) -> Text:
    return say("{first} and {more} more", first=first, more=more) if more else first


def _error_cells(results: Iterable[tuple[Formula, Sequence[Sequence[Value]]]]) -> list[Problem]:
    """Returns a problem for each formula and cause.

    One typo can spoil hundreds of cells that have no cause of their own, so those share one problem
    for each sheet.
    """
    addresses: dict[tuple[str, str | None, str, Text], list[str]] = {}
    for formula, values in results:
        for row, cells in enumerate(values, formula.first[0]):
            for column, value in enumerate(cells, formula.first[1]):
                if isinstance(value, BondError):
                    cause = value.message
                    group = None if cause == _NO_CAUSE else formula.cells
                    key = formula.sheet, group, value.code, cause
                    addresses.setdefault(key, []).append(address((row, column)))
    return [
        Problem(_first_and_more(Plain(f"{sheet}!{first}"), len(rest)), code, cause)
        for (sheet, _, code, cause), (first, *rest) in addresses.items()
    ]


def recalculate(workbook: bytes) -> Outcome:
    """Returns the workbook with new cached values, and its problems.

    A formula that cannot be evaluated keeps what it had, and so does all that depends on it.
    """
    book = Book(workbook)
    if book.rounds_as_shown:
        raise invalid(
            say("it is set to calculate with precision as displayed; turn that option off")
        )
    evaluation = _Evaluation(book)
    evaluation.run()
    values = {}
    for number in evaluation.prepared.keys() - evaluation.skipped.keys():
        try:
            values[number] = evaluation.values(number)
        except Unsupported as reason:
            evaluation.skipped[number] = reason.args[0]
    evaluation.skip_dependents()

    problems, results = [], []
    for number, formula in enumerate(book.formulas):
        if number in evaluation.skipped:
            problems.append(Problem(Plain(formula.reference), None, evaluation.skipped[number]))
        else:
            results.append((formula, values[number]))
    problems += _error_cells(results)
    problems.sort(key=lambda problem: problem.cause == _NO_CAUSE)
    parts = book.edited((f, book.sheets[f.sheet].with_values(rows)) for f, rows in results)
    return Outcome(parts, len(results), problems)
