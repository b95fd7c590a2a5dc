"""The tables of a saved web page."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import say
from xlbond.reading.files import grid
from xlbond.reading.files.sheet import Sheet, Span
from xlbond.reading.values.cells import MAX_ROWS, Cell

_MAX_DEPTH = 100
_BREAKS = {"br", "p", "div", "li", "hr", "caption", "center", *(f"h{n}" for n in range(1, 7))}
_GROUPS = {"thead", "tbody", "tfoot"}
_NOT_SHOWN = {"script", "style", "xml"}
_SPACES = str.maketrans("\n\r\t", "   ")
_RAISED = str.maketrans("0123456789\n\r\t", "⁰¹²³⁴⁵⁶⁷⁸⁹   ")
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:collapse|hidden)", re.I)

_Attributes = list[tuple[str, str | None]]


@dataclass(slots=True)
class _Row:
    is_hidden: bool
    texts: dict[int, str] = field(default_factory=dict)  # by column
    nested: "list[_Table | str]" = field(default_factory=list)  # and the text between them


@dataclass
class _Table:
    is_hidden: bool
    caption: str = ""  # with any other text that is in no cell
    rows: list[_Row] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    covered_until: dict[int, int] = field(default_factory=dict)  # a span's last row, by column
    next_column: int = 0
    open_column: int | None = None
    is_row_open: bool = False
    is_group_hidden: bool = False
    has_table_in_cell: bool = False


def _lines(text: str) -> list[str]:
    lines = (" ".join(line.split()) for line in text.split("\n"))
    return [line for line in lines if line]


def _cells(row: _Row) -> dict[int, Cell]:
    shown = {column: "\n".join(_lines(text)) for column, text in row.texts.items()}
    return {column: text for column, text in shown.items() if text}


def _hides(attrs: _Attributes) -> bool:
    stated = dict(attrs)
    return "hidden" in stated or bool(_HIDING_STYLE.search(stated.get("style") or ""))


def _count(text: str | None) -> int:
    digits = re.match(r"\s*(\d{1,9})", text) if text else None
    return max(int(digits[1]), 1) if digits else 1


def _damaged() -> BondError:
    return invalid(say("the page is damaged; save it again"))


def no_table() -> BondError:
    return invalid(say("the web page has no whole table; save it again, or save it as xlsx"))


class _Page(HTMLParser):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.blocks: list[_Table | str] = []
        self.closed: list[_Table] = []
        self.open: list[_Table] = []
        self.title = ""
        self._allowance = grid.Allowance()
        self._in_title = self._is_skipping = False
        self._characters = _SPACES
        try:
            self.feed(text)
        except AssertionError:  # how the parser reports a broken declaration
            raise _damaged() from None

    def handle_starttag(self, tag: str, attrs: _Attributes) -> None:
        self._in_title = tag in ("title", "h1")
        if tag in ("td", "th") and self.open:
            self._start_cell(self.open[-1], attrs)
        elif tag == "tr" and self.open:
            self._start_row(self.open[-1], attrs)
        elif tag == "table":
            self._start_table(attrs)
        elif tag in _GROUPS and self.open:
            self.open[-1].is_group_hidden = _hides(attrs)
        else:
            self._mark_text(tag, is_start=True)

    def handle_endtag(self, tag: str) -> None:
        self._in_title = False
        if tag in ("td", "th", "tr") and self.open:
            table = self.open[-1]
            table.open_column = None
            table.is_row_open &= tag != "tr"
        elif tag == "table" and self.open:
            self._end_table()
        elif tag in ("body", "html"):
            while self.open:
                self._end_table()
        else:
            self._mark_text(tag, is_start=False)

    def handle_data(self, data: str) -> None:
        if self._in_title:
            self.title += f" {data}"
        if not self._is_skipping:
            self._write(data.translate(self._characters))

    def _mark_text(self, tag: str, is_start: bool) -> None:
        if tag in _BREAKS or tag == "title":
            self._write("\n")
        elif tag == "sup":  # a footnote's mark must not become a digit of the number before it
            self._characters = _RAISED if is_start else _SPACES
        elif tag in _NOT_SHOWN:
            self._is_skipping = is_start

    def _write(self, text: str) -> None:
        if not self.open:
            _append_text(self.blocks, text)
            return
        table = self.open[-1]
        if table.open_column is None:
            if not text.isspace():
                table.caption += f"{text} "
        elif table.has_table_in_cell:
            _append_text(table.rows[-1].nested, text)
        else:
            table.rows[-1].texts[table.open_column] += text

    def _start_table(self, attrs: _Attributes) -> None:
        if len(self.open) >= _MAX_DEPTH:
            raise _damaged()
        if self.open and self.open[-1].open_column is None:
            self._end_table()  # as a browser does with a table that is in no cell
        table = _Table(_hides(attrs))
        if self.open:
            row = self.open[-1].rows[-1]
            table.is_hidden |= row.is_hidden
            row.nested.append(table)
        else:
            self.blocks.append(table)
        self.open.append(table)

    def _end_table(self) -> None:
        table = self.open.pop()
        self.closed.append(table)
        if not self.open:
            return
        outer = self.open[-1]
        if len(table.rows) == 1 and len(table.rows[0].texts) == 1 and not table.rows[0].nested:
            outer.rows[-1].nested.pop()  # a table of one cell only frames its text
            self._write("\n".join(["", table.caption, *table.rows[0].texts.values(), ""]))
        else:
            outer.has_table_in_cell = True

    def _start_row(self, table: _Table, attrs: _Attributes) -> None:
        if len(table.rows) >= MAX_ROWS:
            raise grid.too_large()
        self._allowance.take(1, 0)
        table.rows.append(_Row(table.is_hidden or table.is_group_hidden or _hides(attrs)))
        table.next_column, table.open_column, table.is_row_open = 0, None, True

    def _start_cell(self, table: _Table, attrs: _Attributes) -> None:
        if not table.is_row_open:
            self._start_row(table, [])
        row, column = len(table.rows) - 1, table.next_column
        while table.covered_until.get(column, -1) >= row:
            column += 1
        height, width = (_count(dict(attrs).get(name)) for name in ("rowspan", "colspan"))
        if height * width > 1:
            self._add_span(table, Span(row, column, row + height - 1, column + width - 1))
        table.rows[row].texts[column] = ""
        table.open_column, table.next_column = column, column + width
        table.has_table_in_cell, self._characters = False, _SPACES

    def _add_span(self, table: _Table, span: Span) -> None:
        if span.last_column >= grid.MAX_COLUMNS:
            raise grid.too_large()
        table.spans.append(self._allowance.take_span(span))
        if span.last_row > span.first_row:
            columns = range(span.first_column, span.last_column + 1)
            table.covered_until |= dict.fromkeys(columns, span.last_row)


def _append_text(blocks: list[_Table | str], text: str) -> None:
    """Adds text to the line that is being written."""
    if blocks and isinstance(blocks[-1], str) and not blocks[-1].endswith("\n"):
        blocks[-1] += text
    else:
        blocks.append(text)


class _Layout:
    """Sets a page's tables and paragraphs one under another."""

    def __init__(self) -> None:
        self.rows: list[list[Cell]] = []
        self.spans: list[Span] = []
        self.hidden: list[int] = []
        self._allowance = grid.Allowance()
        self._next_row = 0

    def add(self, blocks: list[_Table | str]) -> None:
        for block in blocks:
            if isinstance(block, str):
                for line in _lines(block):
                    self._add_row({0: line})
            else:
                self.add([block.caption])
                self._add_table(block)
                self._leave_blank_row()

    def _add_row(self, cells: dict[int, Cell]) -> None:
        self._allowance.put_row(self.rows, self._next_row, cells)
        self._next_row += 1

    def _leave_blank_row(self) -> None:
        if self.rows and self._next_row == len(self.rows):
            self._next_row += 1

    def _add_table(self, table: _Table) -> None:
        places = []
        last_rows: list[int] = []  # how far down a span from each row may reach
        for row in table.rows:
            places.append(self._next_row)
            cells = _cells(row)
            if row.is_hidden:
                self.hidden.append(self._next_row)
            if cells or not row.nested:
                self._add_row(cells)
            if row.nested or row is table.rows[-1]:
                last_rows += [self._next_row - 1] * (len(places) - len(last_rows))
            if row.nested:
                self._leave_blank_row()
                self.add(row.nested)
        for top, left, bottom, right in table.spans:
            last_row = min(places[top] + bottom - top, last_rows[top])
            if last_row >= places[top]:
                self.spans.append(Span(places[top], left, last_row, right))


def read_page(text: str) -> Sheet:
    """Returns all of a page's tables in order, with the text between them as rows of one cell."""
    page = _Page(text)
    if page.open or not page.closed:  # a page that was cut short may have lost rows
        raise no_table()
    layout = _Layout()
    layout.add(page.blocks)
    return grid.make_sheet("", layout.rows, layout.spans, layout.hidden)


def largest_table(text: str) -> list[list[Cell]]:
    """Returns the largest whole table's rows under the page's title, or no rows."""
    page = _Page(text)
    table_rows = max((table.rows for table in page.closed), key=len, default=[])
    rows: list[list[Cell]] = []
    allowance = grid.Allowance()
    for index, row in enumerate(table_rows):
        allowance.put_row(rows, index, dict.fromkeys(row.texts) | _cells(row))
    return rows and [[page.title.strip()], *rows]
