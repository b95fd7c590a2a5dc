"""The working behind any other function."""

import re
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from functools import cache

from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.status import KNOWN
from xlbond.calc.units import ONE, show_day, show_rate
from xlbond.calc.working import PASSED_OVER, Working
from xlbond.functions import headings as h
from xlbond.functions import results as gives
from xlbond.functions.bonds import Portfolio, read_bonds
from xlbond.functions.call import Call
from xlbond.functions.declaration import (
    FUNCTIONS,
    Argument,
    Function,
    ZeroOrBlank,
    value,
    worksheet,
)
from xlbond.functions.results import BLANK, wrapped
from xlbond.locale import (
    ENGLISH,
    LANGUAGES,
    NOTHING,
    RUSSIAN,
    Message,
    Plain,
    Text,
    Word,
    argument_name,
    declared,
    in_words,
    listed,
    say,
    say_count,
)
from xlbond.reading.terms.term_sheet import entries, written
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, Rows, as_rows, is_blank
from xlbond.reading.values.text import Vocabulary, quote

_FIGURES = ("money", "number", "rate")  # the kinds of result that have a status
_WIDTH = 110  # longer text continues on the next row, so that a cell never hides it
_ARGUMENTS = [
    Argument(
        f"argument{n}",
        say("That function's argument {n}.", n=n),
        lambda cell, _: cell,
        optional=True,
        for_zero=ZeroOrBlank,
    )
    for n in range(1, 10)
]


_TERMS = Word.of("TERMS", "УСЛОВИЯ")


@cache
def _names(language: str) -> Vocabulary[Function | Word]:
    functions = [function for function in FUNCTIONS.values() if function is not BOND_EXPLAIN]
    named = (
        (f, f.russian if language == RUSSIAN else [f.command.upper(), f.name]) for f in functions
    )
    return Vocabulary([*named, (_TERMS, [in_words(_TERMS, language)])])


def explained(name: str) -> tuple[Function | None, str]:
    """The function that a name stands for, or None for TERMS; and the name's language."""
    for language in LANGUAGES:
        if found := _names(language).get(name):
            return found if isinstance(found, Function) else None, language
    nearest = _names(ENGLISH if name.isascii() else RUSSIAN).nearest(name)
    raise invalid(
        say(
            "{name} is not a function; the nearest is {nearest}", name=quote(name), nearest=nearest
        ),
        argument_name("function"),
    )


def _terms(cell: Cell, call: Call, work: Working) -> None:
    cell = None if cell is ZeroOrBlank else cell
    found = read_bonds(cell, call)
    if isinstance(found, Bond):
        _write_terms(found, call, work)
        passed_over: list[Cell] = []
        if len(rows := as_rows(cell)) > 1:
            list(entries(rows, passed_over))
        for text in passed_over:
            if not is_blank(text):
                work.add(say("text"), PASSED_OVER, Plain(str(text)))
    else:
        _write_register(found, call, work)


def _write_register(found: Portfolio, call: Call, work: Working) -> None:
    bonds = found.bonds
    if len(bonds) == 1 and isinstance(bonds[0], Bond):
        _write_terms(bonds[0], call, work)
    work += found.account
    for holding in found.holdings:
        bond = holding.bond
        faults = (bond.terms.holding, bond.terms.price) if isinstance(bond, Bond) else (bond,)
        for fault in faults:
            if isinstance(fault, BondError):
                work.add(holding.place, Plain(fault.code), fault.message)


def _write_terms(bond: Bond, call: Call, work: Working) -> None:
    for label, first, *others in written(bond.terms):
        if label == "note":
            work.add(label, NOTHING, declared(first))
        else:
            work.add(label, first, Plain(" | ".join(map(call.words, others)).rstrip(" |")))


def _first_failure(function: Function, values: Sequence[Cell], call: Call) -> BondError | None:
    """A range of figures has no one working, but each failed cell in it has a cause."""
    if function.result.kind == "table" or call.cell:
        return None
    rows = as_rows(function.evaluate(values, Call.in_workbook(call.context.epoch)))
    return next((cell for row in rows for cell in row if isinstance(cell, BondError)), None)


def _has_status(function: Function) -> bool:
    return function.result.kind in _FIGURES and function.arguments[0].name == "bond"


def _conclude(function: Function, result: Cell, work: Working) -> None:
    step = say("result")
    if work.doubts:
        work.add_status()
    if isinstance(result, list):
        errors = {str(c): c for row in result for c in row if isinstance(c, BondError)}
        for error in errors.values():
            work.add(say("error"), say("{code} in the table", code=error.code), error.message)
        work.add(step, say_count("{n} row", "{n} rows", len(result) - 1), say("under a header"))
    elif isinstance(result, str):
        gist = re.match(r".*?\d[.,]\d+", result)  # a verdict, as far as the difference
        work.add(step, Plain(gist[0] if gist else result), Plain(result))
    elif isinstance(result, date):
        work.add(step, result, show_day(result.toordinal()))
    else:
        details: list[Text] = []
        if function.result.kind == "rate":
            details.append(show_rate(round(result * ONE)))
        # It takes no row of its own, since workbooks may refer to the rows of a working.
        if not work.doubts and _has_status(function):
            details.append(listed((say("status"), KNOWN), ": "))
        work.add(step, result, listed(details, "; "))


@worksheet(
    gives.table(),
    value(
        "function",
        value_types.TEXT,
        say(
            "A function's name, such as NKD; or TERMS, to see a term sheet as read. A Russian "
            "name gives a Russian answer."
        ),
        ranges=False,
    ),
    *_ARGUMENTS,
    russian="РАСЧЁТ",
)
def BOND_EXPLAIN(call: Call, name: str, *values: Cell) -> Rows | str:
    """The working behind another function's result or, where that call fails, the cause."""
    (function, language), work = explained(name), Working()
    inner = Call.in_workbook(call.context.epoch, work)
    if language == RUSSIAN:
        call.language = language
    inner.cell = call.cell
    inner.language, words = call.language, call.words
    try:
        if function is None:
            _terms(values[0], inner, work)
        elif failure := _first_failure(function, values, call):
            return words(failure.message)
        else:
            _conclude(function, function.evaluate(values, inner), work)
    except BondError as error:
        return words(error.message)
    rows: list[list[Cell]] = [list(map(words, (h.STEP, h.VALUE, h.DETAIL)))]
    for what, figure, detail in work:
        first, *rest = wrapped(words(detail), _WIDTH)
        shown = words(figure) if isinstance(figure, str | Message) else figure
        rows.append(
            [words(what), float(shown) if isinstance(shown, int | Fraction) else shown, first]
        )
        rows += [[BLANK, BLANK, line] for line in rest]
    return rows
