"""A template's workbook: its language, its styles, and its calculation."""

import io
from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

import xlsxwriter

from xlbond.hosts.recalc import why_no_engine
from xlbond.locale import Message, Text, in_words, say
from xlbond.templates import printing
from xlbond.templates.formulas import Formulas
from xlbond.templates.styles import GENERAL, LEGEND, STYLES
from xlbond.xlsx.book import Book
from xlbond.xlsx.link import add_link
from xlbond.xlsx.package import pack, unpack

if TYPE_CHECKING:
    from xlbond.templates.page import Page


class Workbook:
    def __init__(self, title: Message, language: str, *, is_example: bool = False) -> None:
        self.is_example = is_example
        self.legend = LEGEND if is_example else say("Yellow cells: input.")
        self.language, self.formulas = language, Formulas(language)
        self._target = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._target, {"in_memory": True})
        # A fixed date keeps the bytes the same from one build to the next.
        self.book.set_properties(
            {"title": self.words(title), "author": "xlbond", "created": datetime(2026, 1, 1)}
        )
        self.pages: list[Page] = []
        # While terms are missing, the sheets added from now on say this formula and show no figure.
        self.request_for_terms: str | None = None
        self._formats: dict[object, Any] = {}
        # LibreOffice applies only the first conditional format that fits, so plain ones go last.
        self.last_steps: list[Callable[[], None]] = []

    def words(self, text: Text) -> str:
        words = in_words(text, self.language)
        return words.replace("`", "") if isinstance(text, Message) else words

    def style(self, name: str, form: str = GENERAL, **extra: Any) -> Any:
        key = name, form, *extra.items()
        if key not in self._formats:
            properties = {"valign": "vcenter", "num_format": form, **STYLES[name], **extra}
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    @cached_property
    def wrapping_styles(self) -> dict[int, Any]:
        """Returns the styles that wrap their text, by their numbers in the written file."""
        return {each.xf_index: each for each in self._formats.values() if each.text_wrap}

    def _written(self) -> bytes:
        self.book.close()
        parts = unpack(self._target.getvalue())
        for number, page in enumerate(self.pages, 1):
            page.sheet.table.clear()  # its cells are written, and calculating needs the memory
            path = f"xl/worksheets/sheet{number}.xml"
            for ends in page.arrays.items():
                old, new = (f'<f t="array" ref="{cells}"'.encode() for cells in ends)
                parts[path] = parts[path].replace(old, new)
        add_link(parts)
        return pack(parts, is_compressed=False)

    def calculated(self) -> bytes:
        for step in self.last_steps:
            step()
        for page in self.pages:
            printing.prepare(page)
        data = self._written()
        if why_no_engine():  # blank until Excel calculates it; XlsxWriter would leave zeros
            return printing.laid_out(
                unpack(Book(data).without_values()), self.pages, is_calculated=False
            )
        from xlbond.hosts.recalc.engine import recalculate

        return printing.laid_out(recalculate(data).parts, self.pages, is_calculated=True)
