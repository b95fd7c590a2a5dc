"""A worksheet's cells, edited as text so that everything else keeps its bytes."""

import re
from collections.abc import Iterator, Mapping
from html import unescape
from typing import NamedTuple, TypeAlias
from xml.sax.saxutils import escape

from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import say

Place: TypeAlias = tuple[int, int]  # row and column, from 1
Value: TypeAlias = float | str | bool | BondError

_DATA = re.compile(r"<(\w+:|)sheetData>(.*)</\1sheetData>", re.DOTALL)
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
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
    def __init__(self, xml: str) -> None:
        data = _DATA.search(xml)
        self.prefix = data[1] if data else ""
        self._head, self._tail = (xml[: data.start(2)], xml[data.end(2) :]) if data else (xml, "")
        self._rows: dict[int, str] = {}
        self._cells: dict[Place, tuple[str, str, str]] = {}  # whole, attributes, content
        number = 0
        for row in _elements(f"{self.prefix}row", data[2] if data else ""):
            number, column = int(_attributes(row[1]).get("r", number + 1)), 0
            self._rows[number] = row[1]
            for cell in _elements(f"{self.prefix}c", row[2] or ""):
                stated = _attributes(cell[1]).get("r")
                column = coordinate_to_tuple(stated)[1] if stated else column + 1
                if (number, column) in self._cells:
                    raise invalid(
                        say(
                            "cell {stated} is stored twice; open the workbook and save it again",
                            stated=stated,
                        )
                    )
                self._cells[number, column] = cell[0], cell[1], cell[2] or ""

    def _formula(self, place: Place) -> re.Match[str] | None:
        content = self._cells[place][2] if place in self._cells else ""
        # Most cells of a large sheet are parts of arrays, with no formula of their own.
        return next(_elements(f"{self.prefix}f", content), None) if "f" in content else None

    def formulas(self) -> Iterator[tuple[Place, FormulaElement]]:
        for place, (_, attributes, _) in self._cells.items():
            if found := self._formula(place):
                is_dynamic = "cm" in _attributes(attributes)
                yield (
                    place,
                    FormulaElement(unescape(found[2] or ""), _attributes(found[1]), is_dynamic),
                )

    def _cell(self, place: Place, kind: str, content: str) -> str:
        kept = self._cells[place][1] if place in self._cells else f' r="{address(place)}"'
        kept = re.sub(r"""\s(t|vm)=("[^"]*"|'[^']*')""", "", kept)
        typed = f' t="{kind}"' if kind else ""
        return f"<{self.prefix}c{kept}{typed}>{content}</{self.prefix}c>"

    def with_value(self, place: Place, value: Value) -> str:
        """The cell with its formula as it is and a new cached value."""
        if isinstance(value, BondError):
            kind, text = "e", value.code
        elif isinstance(value, str):
            kind, text = "str", escape(_UNWRITABLE.sub(lambda m: f"_x{ord(m[0]):04X}_", value))
        elif isinstance(value, bool):
            kind, text = "b", str(int(value))
        else:
            kind, text = "", repr(value).removesuffix(".0")
        formula = self._formula(place)
        return self._cell(
            place, kind, f"{formula[0] if formula else ''}<{self.prefix}v>{text}</{self.prefix}v>"
        )

    def as_constant(self, place: Place) -> str:
        """The cell with its cached value alone."""
        _, attributes, content = self._cells[place]
        value = next(_elements(f"{self.prefix}v", content), None)
        kind, text, x = (
            _attributes(attributes).get("t", ""),
            (value and value[2]) or "",
            self.prefix,
        )
        inner = f"<{x}v>{text}</{x}v>"
        if kind == "str":
            kind, inner = "inlineStr", f'<{x}is><{x}t xml:space="preserve">{text}</{x}t></{x}is>'
        return re.sub(r"""\scm=("[^"]*"|'[^']*')""", "", self._cell(place, kind, inner), count=1)

    def with_formula(self, place: Place, text: str | None, array: str | None = None) -> str:
        """The cell with another formula, or none, and no cached value."""
        kind = f' t="array" ref="{array}"' if array else ""
        return self._cell(
            place,
            "",
            "" if text is None else f"<{self.prefix}f{kind}>{escape(text)}</{self.prefix}f>",
        )

    def render(self, changed: Mapping[Place, str]) -> str:
        rows: dict[int, list[str]] = {number: [] for number in self._rows}
        for place in sorted({*self._cells, *changed}):
            rows.setdefault(place[0], []).append(changed.get(place) or self._cells[place][0])
        tag = f"{self.prefix}row"
        body = []
        for number, cells in sorted(rows.items()):
            attributes = self._rows.get(number, f' r="{number}"')
            body.append(
                f"<{tag}{attributes}>{''.join(cells)}</{tag}>" if cells else f"<{tag}{attributes}/>"
            )
        return f"{self._head}{''.join(body)}{self._tail}"
