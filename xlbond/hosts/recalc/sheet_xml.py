"""A worksheet's cells, edited as text so that everything else keeps its bytes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import unescape
from typing import NamedTuple, TypeAlias
from xml.sax.saxutils import escape

from openpyxl.utils.cell import column_index_from_string, get_column_letter

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import say

Place: TypeAlias = tuple[int, int]  # row and column, from 1
Value: TypeAlias = float | str | bool | BondError
# A cell's new XML, from its offset in a block, and its stored attributes and content.
Writer: TypeAlias = Callable[[int, int, str, str], str]

_DATA = re.compile(r"<(\w+:|)sheetData>(.*)</\1sheetData>", re.DOTALL)
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_TYPE = re.compile(r"""\s(?:t|vm)=(?:"[^"]*"|'[^']*')""")
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def _elements(tag: str, text: str) -> Iterator[re.Match[str]]:
    """Matches whose groups are an element's attributes and its content."""
    return re.finditer(rf"<{tag}(\s[^>]*?|)(?:/>|>(.*?)</{tag}>)", text, re.DOTALL)


def _attributes(text: str) -> dict[str, str]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(text)}


def address(place: Place) -> str:
    return f"{get_column_letter(place[1])}{place[0]}"


class FormulaElement(NamedTuple):
    text: str
    attributes: dict[str, str]
    is_dynamic: bool


class SheetXml:
    """Rows are kept as text, and split into cells one at a time."""

    def __init__(self, xml: str) -> None:
        data = _DATA.search(xml)
        self.prefix = x = data[1] if data else ""
        self._head, self._tail = (xml[: data.start(2)], xml[data.end(2) :]) if data else (xml, "")
        column = r"""(?:(?=[^>]*?\sr\s*=\s*["']([A-Za-z]+)))?"""
        self._cell = re.compile(rf"(<{x}c{column}(\s[^>]*?|)(?:/>|>(.*?)</{x}c>))", re.DOTALL)
        self._formula = re.compile(rf"<{x}f(\s[^>]*?|)(?:/>|>(.*?)</{x}f>)", re.DOTALL)
        self._rows: dict[int, tuple[str, str]] = {}  # attributes and content
        number = 0
        for row in _elements(f"{x}row", data[2] if data else ""):
            number = int(_attributes(row[1]).get("r", number + 1))
            self._rows[number] = row[1], self._rows.get(number, ("", ""))[1] + (row[2] or "")

    def _cells(self, number: int) -> dict[int, tuple[str, str, str]]:
        """By column: the whole element, its attributes and its content."""
        cells, column = {}, 0
        stored = self._rows[number][1] if number in self._rows else ""
        for whole, letters, attributes, content in self._cell.findall(stored):
            column = column_index_from_string(letters) if letters else column + 1
            if column in cells:
                cause = say(
                    "cell {stated} is stored twice; open the workbook and save it again",
                    stated=address((number, column)),
                )
                raise invalid(cause)
            cells[column] = whole, attributes, content
        return cells

    def formulas(self) -> Iterator[tuple[Place, FormulaElement]]:
        for number in self._rows:
            for column, (_, attributes, content) in self._cells(number).items():
                if "f" in content and (found := self._formula.search(content)):
                    text, is_dynamic = unescape(found[2] or ""), "cm" in _attributes(attributes)
                    yield (number, column), FormulaElement(text, _attributes(found[1]), is_dynamic)

    def _element(self, attributes: str, kind: str, content: str) -> str:
        kept = _TYPE.sub("", attributes) if "t=" in attributes or "m=" in attributes else attributes
        typed = f' t="{kind}"' if kind else ""
        return f"<{self.prefix}c{kept}{typed}>{content}</{self.prefix}c>"

    def with_values(self, rows: Sequence[Sequence[Value]]) -> Writer:
        """Each cell keeps its formula, and gets a new cached value."""
        x = self.prefix

        def write(row: int, column: int, attributes: str, content: str) -> str:
            value = rows[row][column]
            if isinstance(value, float):
                kind, text = "", repr(value).removesuffix(".0")
            elif isinstance(value, str):
                kind, text = "str", value and _escaped(value)
            elif isinstance(value, BondError):
                kind, text = "e", value.code
            else:
                kind, text = "b", str(int(value))
            formula = None if row or column else self._formula.search(content)
            kept = formula[0] if formula else ""
            return self._element(attributes, kind, f"{kept}<{x}v>{text}</{x}v>")

        return write

    def as_constant(self, row: int, column: int, attributes: str, content: str) -> str:
        """The cell with its cached value alone."""
        x = self.prefix
        value = next(_elements(f"{x}v", content), None)
        kind, text = _attributes(attributes).get("t", ""), (value and value[2]) or ""
        inner = f"<{x}v>{text}</{x}v>"
        if kind == "str":
            kind, inner = "inlineStr", f'<{x}is><{x}t xml:space="preserve">{text}</{x}t></{x}is>'
        return self._element(re.sub(r"""\scm=("[^"]*"|'[^']*')""", "", attributes), kind, inner)

    def with_formula(self, text: str | None, array: str | None = None) -> Writer:
        """The first cell gets another formula, or none. No cell keeps a cached value."""
        kind = f' t="array" ref="{array}"' if array else ""
        formula = "" if text is None else f"<{self.prefix}f{kind}>{escape(text)}</{self.prefix}f>"
        return lambda row, column, attributes, _: self._element(
            attributes, "", "" if row or column else formula
        )

    def rewritten(self, blocks: Iterable[tuple[Place, Place, Writer]]) -> bytes:
        """The sheet, with the cells between each pair of corners written anew."""
        by_row = defaultdict(list)
        for (top, left), (bottom, right), write in blocks:
            block = top, range(left, right + 1), write
            for number in range(top, bottom + 1):
                by_row[number].append(block)
        tag, body = f"{self.prefix}row", [self._head.encode()]
        for number in sorted(self._rows.keys() | by_row.keys()):
            attributes, content = self._rows.get(number, (f' r="{number}"', ""))
            if number in by_row:
                cells = self._cells(number)
                xml = {column: cell[0] for column, cell in cells.items()}
                for top, columns, write in by_row[number]:
                    for offset, column in enumerate(columns):
                        _, own, old = cells.get(column) or _absent((number, column))
                        xml[column] = write(number - top, offset, own, old)
                content = "".join([xml[column] for column in sorted(xml)])
            row = f"<{tag}{attributes}>{content}</{tag}>" if content else f"<{tag}{attributes}/>"
            body.append(row.encode())
        return b"".join([*body, self._tail.encode()])


def _absent(place: Place) -> tuple[str, str, str]:
    return "", f' r="{address(place)}"', ""


def _escaped(text: str) -> str:
    return escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
