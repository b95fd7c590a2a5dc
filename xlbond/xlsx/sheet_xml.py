"""A worksheet's cells, edited as text so that everything else keeps its bytes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from html import unescape
from typing import NamedTuple, TypeAlias
from xml.sax.saxutils import escape

from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple, get_column_letter

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import say

Position: TypeAlias = tuple[int, int]  # row and column, from 1
Value: TypeAlias = float | str | bool | BondError
# A cell's new XML, from its offset in a block, and its stored attributes and content.
Writer: TypeAlias = Callable[[int, int, str, str], str]

_DATA = re.compile(r"<(\w+:|)sheetData>(.*)</\1sheetData>", re.DOTALL)
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_TYPE = re.compile(r"""\s(?:t|vm)=(?:"[^"]*"|'[^']*')""")
_NAMED = re.compile(r' r="([A-Z]+)')
_STYLE = re.compile(r' s="\d+"|$')
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def _attributes(text: str) -> dict[str, str]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(text)}


def _as_code(letter: re.Match[str]) -> str:
    return f"_x{ord(letter[0]):04X}_"


@lru_cache(maxsize=4096)  # a table repeats its names and statuses
def _escaped(text: str) -> str:
    return escape(_UNWRITABLE.sub(_as_code, text))


def address(position: Position) -> str:
    return f"{get_column_letter(position[1])}{position[0]}"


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
        # The whole element, its attributes, its column if that comes first, and its content.
        cell = rf'(<{x}c((?: r="([A-Z]+)|\s)[^>]*|/?)(?:(?<=/)>|>(.*?)</{x}c>))'
        self._cell = re.compile(cell, re.DOTALL)
        self._formula = re.compile(rf"<{x}f(\s[^>]*?|)(?:/>|>(.*?)</{x}f>)", re.DOTALL)
        self._rows: dict[int, tuple[str, str]] = {}  # attributes and content
        number, pieces = 0, re.split(rf"<{x}row(\s[^>]*|/?)>", data[2] if data else "")
        for attributes, rest in zip(pieces[1::2], pieces[2::2], strict=True):
            number = int(_attributes(attributes).get("r", number + 1))
            content = self._rows.get(number, ("", ""))[1] + rest.rpartition(f"</{x}row>")[0]
            self._rows[number] = attributes.removesuffix("/"), content

    def _cells(self, number: int) -> dict[int, tuple[str, str, str]]:
        """Returns a row's cells by column: each one's whole element, attributes and content."""
        cells, column = {}, 0
        stored = self._rows[number][1] if number in self._rows else ""
        for whole, attributes, letters, content in self._cell.findall(stored):
            if letters:
                column = column_index_from_string(letters)
            elif stated := _attributes(attributes).get("r"):
                column = coordinate_to_tuple(stated)[1]
            else:  # it follows its neighbour, which may be about to go
                column += 1
                stated = f' r="{address((number, column))}"'
                tag = f"<{self.prefix}c"
                whole, attributes = whole.replace(tag, tag + stated, 1), stated + attributes
            if column in cells:
                cause = say(
                    "cell {stated} is stored twice; open the workbook and save it again",
                    stated=address((number, column)),
                )
                raise invalid(cause)
            cells[column] = whole, attributes.removesuffix("/"), content
        return cells

    def formulas(self) -> Iterator[tuple[Position, FormulaElement]]:
        for number, (_, stored) in self._rows.items():
            names = _NAMED.findall(stored)
            if f"<{self.prefix}f" not in stored and names and len(set(names)) == len(names):
                continue  # most rows hold constants or parts of arrays, each once
            for column, (_, attributes, content) in self._cells(number).items():
                if "f" in content and (found := self._formula.search(content)):
                    text, is_dynamic = unescape(found[2] or ""), "cm" in _attributes(attributes)
                    yield (number, column), FormulaElement(text, _attributes(found[1]), is_dynamic)

    def last_filled_row(self) -> int:
        """Returns the last row that shows a value, or 0. A formula's empty text is no value."""
        value = re.compile(rf"<{self.prefix}[vt](?:\s[^>]*)?(?<!/)>[^<]")
        return max((n for n, (_, cells) in self._rows.items() if value.search(cells)), default=0)

    def _element(self, attributes: str, kind: str, content: str) -> str:
        typed = f' t="{kind}"' if kind else ""
        if "t=" in attributes or "vm=" in attributes:
            attributes = _TYPE.sub("", attributes)
        return f"<{self.prefix}c{attributes}{typed}>{content}</{self.prefix}c>"

    def with_values(self, rows: Sequence[Sequence[Value]]) -> Writer:
        """Returns a writer that keeps a block's formula, and gives its cells new cached values."""
        x = self.prefix

        def write(row: int, column: int, attributes: str, content: str) -> str:
            value = rows[row][column]
            if isinstance(value, float):
                kind, text = "", repr(value).removesuffix(".0")
            elif isinstance(value, str):
                kind, text = "str", _escaped(value)
            elif isinstance(value, BondError):
                kind, text = "e", value.code
            else:
                kind, text = "b", str(int(value))
            formula = None if row or column else self._formula.search(content)
            kept = formula[0] if formula else ""
            return self._element(attributes, kind, f"{kept}<{x}v>{text}</{x}v>")

        return write

    def as_constant(self, row: int, column: int, attributes: str, content: str) -> str:
        """Returns a cell's XML with its cached value and no formula. This method is a Writer."""
        x = self.prefix
        value = re.search(rf"<{x}v(?:\s[^>]*?|)(?:/>|>(.*?)</{x}v>)", content, re.DOTALL)
        kind, text = _attributes(attributes).get("t", ""), (value and value[1]) or ""
        inner = f"<{x}v>{text}</{x}v>"
        if kind == "str":
            kind, inner = "inlineStr", f'<{x}is><{x}t xml:space="preserve">{text}</{x}t></{x}is>'
        return self._element(re.sub(r"""\scm=("[^"]*"|'[^']*')""", "", attributes), kind, inner)

    def with_formula(self, text: str, array: str | None) -> Writer:
        """Returns a writer that gives a block another formula, and clears its cached values."""
        kind = f' t="array" ref="{array}"' if array else ""
        formula = f"<{self.prefix}f{kind}>{escape(text)}</{self.prefix}f>"
        return lambda row, column, attributes, _: self._element(
            attributes, "", "" if row or column else formula
        )

    def rewritten(self, blocks: Iterable[tuple[Position, Position, Writer]]) -> bytes:
        """Returns the sheet's XML, with the cells between each pair of corners written anew.

        A cell that the file lacks takes the style of the last one above it that was written.
        """
        by_row = defaultdict(list)
        for (top, left), (bottom, right), write in blocks:
            for number in range(top, bottom + 1):
                by_row[number].append((range(left, right + 1), number - top, write))
        tag, body = f"{self.prefix}row", [self._head.encode()]
        above: dict[int, str] = {}
        for number in sorted(self._rows.keys() | by_row.keys()):
            attributes, content = self._rows.get(number, (f' r="{number}"', ""))
            if number in by_row:
                content = self._rewritten_row(number, by_row[number], above)
            row = f"<{tag}{attributes}>{content}</{tag}>" if content else f"<{tag}{attributes}/>"
            body.append(row.encode())
        return b"".join([*body, self._tail.encode()])

    def without(self, blocks: Sequence[tuple[Position, Position]]) -> bytes:
        """Returns the sheet's XML with no cells between each pair of corners."""
        tag, body = f"{self.prefix}row", [self._head.encode()]
        by_row: dict[int, set[int]] = defaultdict(set)
        for (top, left), (bottom, right) in blocks:
            for number in self._rows.keys() & range(top, bottom + 1):
                by_row[number].update(range(left, right + 1))
        for number, (attributes, content) in sorted(self._rows.items()):
            if number in by_row:
                content = self._row_without(number, by_row[number])
            body.append(f"<{tag}{attributes}>{content}</{tag}>".encode())
        return b"".join([*body, self._tail.encode()])

    def _row_without(self, number: int, columns: set[int]) -> str:
        stored = self._rows[number][1]
        names = _NAMED.findall(stored)
        are_all_named = len(names) == stored.count(f"<{self.prefix}c")
        if are_all_named and columns.issuperset(map(column_index_from_string, names)):
            return ""  # most rows of a large array hold nothing else
        cells = sorted(self._cells(number).items())
        return "".join(cell[0] for column, cell in cells if column not in columns)

    def _rewritten_row(
        self, number: int, blocks: Iterable[tuple[range, int, Writer]], above: dict[int, str]
    ) -> str:
        """Returns a row's cells as XML. A block is its columns, this row's offset and its writer.

        `above` keeps, by column, the style of the last stored cell that was written.
        """
        cells = self._cells(number)
        xml = {column: cell[0] for column, cell in cells.items()}
        for columns, row_offset, write in blocks:
            for offset, column in enumerate(columns):
                if column in cells:
                    _, attributes, content = cells[column]
                    above[column] = _STYLE.findall(attributes)[0]
                else:
                    letter, style = get_column_letter(column), above.get(column, "")
                    attributes, content = f' r="{letter}{number}"{style}', ""
                xml[column] = write(row_offset, offset, attributes, content)
        return "".join(xml[column] for column in sorted(xml))
