"""A copy of a workbook that needs no add-in: xlbond's formulas become their values."""

import re
from collections.abc import Sequence
from itertools import count
from xml.sax.saxutils import escape

from xlbond.calc.errors import invalid
from xlbond.functions.declaration import FUNCTIONS
from xlbond.hosts.package import pack
from xlbond.hosts.recalc.book import Book, Formula
from xlbond.hosts.recalc.engine import Outcome, recalculate
from xlbond.hosts.recalc.formulas import Prepared, Unsupported
from xlbond.locale import Plain, say

_BOOK, _LINKS, _TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_OURS = re.compile(r"BOND_[A-Z]+\(|ORG\.XLBOND\.", re.IGNORECASE)


def _calls_xlbond(book: Book, formula: Formula) -> bool:
    """Itself, or through a defined name."""
    try:
        return any(token.function in FUNCTIONS for token in Prepared(book, formula).tokens)
    except Unsupported:
        return bool(_OURS.search(formula.text))


def _drop(parts: dict[str, bytes], name: str) -> None:
    """A part of the package, and what refers to it."""
    for path in [path for path in parts if name in path]:
        del parts[path]
    for index in (_LINKS, _TYPES):
        parts[index] = re.sub(rb"<[^<>]*%b[^<>]*/>" % name.encode(), b"", parts[index])


def _drop_links_to_the_add_in(parts: dict[str, bytes]) -> None:
    """Formulas name links by their places, so they go only if none is the user's own."""
    links = [data for path, data in parts.items() if path.startswith("xl/externalLinks/_rels/")]
    if (
        links
        and all(b"xlbond.xlam" in data.lower() for data in links)
        and b"[1]" not in parts[_BOOK]
    ):
        _drop(parts, "externalLink")
        pattern = rb"<(\w+:|)externalReferences>.*</\1externalReferences>"
        parts[_BOOK] = re.sub(pattern, b"", parts[_BOOK], flags=re.DOTALL)


def _add_stamp(parts: dict[str, bytes], taken: Sequence[str], lines: Sequence[str]) -> None:
    names = {name.lower() for name in taken}
    number = next(
        n
        for n in count(1)
        if f"xlbond {n}".removesuffix(" 1") not in names
        and f"xl/worksheets/xlbond{n}.xml" not in parts
    )
    path, link = f"worksheets/xlbond{number}.xml", f"xlbond{number}"
    rows = "".join(
        f'<row r="{row}"><c r="A{row}" t="inlineStr"><is><t>{escape(line)}</t></is></c></row>'
        for row, line in enumerate(lines, 1)
    )
    parts[f"xl/{path}"] = (
        '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f'<cols><col min="1" max="1" width="90" customWidth="1"/></cols>'
        f"<sheetData>{rows}</sheetData></worksheet>"
    ).encode()
    sheet_id = max(map(int, re.findall(rb'sheetId="(\d+)"', parts[_BOOK])), default=0) + 1
    name = f"xlbond {number}".removesuffix(" 1")
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
    additions = {
        _BOOK: (
            "sheets",
            f'sheet xmlns:r="{_RELATIONS}" name="{name}" sheetId="{sheet_id}" r:id="{link}"',
        ),
        _LINKS: (
            "Relationships",
            f'Relationship Id="{link}" Type="{_RELATIONS}/worksheet" Target="{path}"',
        ),
        _TYPES: ("Types", f'Override PartName="/xl/{path}" ContentType="{kind}"'),
    }
    for part, (parent, element) in additions.items():
        parts[part] = re.sub(
            rf"</(\w+:|){parent}>".encode(), rf"<\1{element}/>\g<0>".encode(), parts[part]
        )


def with_values(workbook: bytes, stamp: Sequence[str]) -> Outcome:
    """The copy, with `stamp` on a sheet of its own. It counts the formulas that were replaced."""
    outcome = recalculate(workbook)
    book, stale = Book(outcome.workbook), {p.cells: p.cause for p in outcome.problems if not p.code}
    ours = [formula for formula in book.formulas if _calls_xlbond(book, formula)]
    for formula in ours:
        if cause := stale.get(place := Plain(f"{formula.sheet}!{formula.cells}")):
            why = say(
                "it cannot be recalculated here ({cause}), so its value may be old; paste it as a "
                "value in a spreadsheet",
                cause=cause,
            )
            raise invalid(why, place)
    parts = book.edited((formula, book.sheets[formula.sheet].as_constant) for formula in ours)
    _drop(parts, "calcChain")  # it would name formulas that are gone
    _drop_links_to_the_add_in(parts)
    _add_stamp(parts, list(book.sheets), stamp)
    return Outcome(
        pack(parts), len(ours), [problem for problem in outcome.problems if problem.code]
    )
