"""A copy of a workbook that needs no add-in: xlbond's formulas become their values."""

import re
from collections.abc import Sequence
from itertools import count, starmap
from textwrap import wrap
from xml.sax.saxutils import escape

from xlbond.calc.errors import invalid
from xlbond.functions.declaration import FUNCTIONS
from xlbond.hosts.recalc.engine import Outcome, Problem, recalculate
from xlbond.hosts.recalc.formulas import Prepared, Unsupported
from xlbond.locale import Plain, Text, say
from xlbond.xlsx import print_areas
from xlbond.xlsx.book import Book, Formula
from xlbond.xlsx.link import remove_link
from xlbond.xlsx.package import BOOK, OFFICE_RELATIONS, add_part, append, drop
from xlbond.xlsx.sheet_xml import Writer

_OURS = re.compile(r"BOND_[A-Z]+\(|ORG\.XLBOND\.", re.IGNORECASE)
_ZERO = re.compile(r"<(\w+:)?v>0</(\w+:)?v>")


def _calls_xlbond(book: Book, formula: Formula) -> bool:
    """Returns whether a formula calls a BOND_ function, itself or through a defined name."""
    try:
        return any(token.function in FUNCTIONS for token in Prepared(book, formula).tokens)
    except Unsupported:
        return bool(_OURS.search(formula.text))


def _add_stamp(parts: dict[str, bytes], taken: Sequence[str], lines: Sequence[str]) -> None:
    names = {name.lower() for name in taken}
    for number in count(1):
        name, link = f"xlbond {number}".removesuffix(" 1"), f"xlbond{number}"
        if name not in names and f"xl/worksheets/{link}.xml" not in parts:
            break
    rows = "".join(
        f'<row r="{row}"><c r="A{row}" t="inlineStr"><is><t>{escape(line)}</t></is></c></row>'
        for row, line in enumerate((part for line in lines for part in wrap(line, 90)), 1)
    )
    xml = (
        '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f'<cols><col min="1" max="1" width="90" customWidth="1"/></cols>'
        f"<sheetData>{rows}</sheetData>"
        '<pageSetup paperSize="9" orientation="landscape"/></worksheet>'
    )
    sheet_id = max(map(int, re.findall(rb'sheetId="(\d+)"', parts[BOOK])), default=0) + 1
    sheet = f'sheet xmlns:r="{OFFICE_RELATIONS}" name="{name}" sheetId="{sheet_id}" r:id="{link}"'
    append(parts, BOOK, "sheets", sheet)
    add_part(parts, f"worksheets/{link}.xml", "worksheet", link, xml)


def _not_recalculated(book: Book, problems: Sequence[Problem]) -> dict[Formula, Text]:
    causes = {problem.cells: problem.cause for problem in problems if not problem.code}
    places = ((formula, Plain(formula.reference)) for formula in book.formulas)
    return {formula: causes[place] for formula, place in places if place in causes}


def _without_value(book: Book, formula: Formula) -> Writer:
    """Returns a writer that keeps a formula but not its old value, which may no longer be true."""
    write = book.sheets[formula.sheet].with_values([[0.0] * formula.width] * formula.height)
    return lambda *cell: _ZERO.sub("", write(*cell))


def _left_to_a_spreadsheet(formula: Formula, cause: Text) -> Problem:
    why = say("it has no value until a spreadsheet opens the copy: {cause}", cause=cause)
    return Problem(Plain(formula.reference), None, why)


def with_values(workbook: bytes, stamp: Sequence[str]) -> Outcome:
    """Returns the copy, with `stamp` on a new sheet, and counts the formulas that were replaced."""
    outcome = recalculate(workbook)
    book = Book(outcome.workbook)
    if whole := print_areas.extended(book):
        outcome = recalculate(whole)  # so that no sheet still warns of its print area
        book = Book(outcome.workbook)
    stale = _not_recalculated(book, outcome.problems)
    ours = [formula for formula in book.formulas if _calls_xlbond(book, formula)]
    for formula in ours:
        if cause := stale.get(formula):
            why = say(
                "it cannot be recalculated here ({cause}), so its value may be old; paste it as a "
                "value in a spreadsheet",
                cause=cause,
            )
            raise invalid(why, Plain(formula.reference))
    edits: list[tuple[Formula, Writer]] = [(f, book.sheets[f.sheet].as_constant) for f in ours]
    parts = book.edited([*edits, *((f, _without_value(book, f)) for f in stale)])
    drop(parts, "calcChain")  # it would name formulas that are gone
    remove_link(parts)
    _add_stamp(parts, list(book.sheets), stamp)
    error_cells = [problem for problem in outcome.problems if problem.code]
    notes = starmap(_left_to_a_spreadsheet, stale.items())
    return Outcome(parts, len(ours), [*error_cells, *notes])
