"""The pieces that every sheet of a template is made of."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple, TypeAlias

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name, xl_rowcol_to_cell

from xlbond.locale import Message, Text, say, say_as
from xlbond.templates import printing, rules, status_line, styles
from xlbond.templates.formulas import CAUTION, OK, Check, is_blank
from xlbond.templates.heights import LINE_HEIGHT
from xlbond.templates.rules import Rule
from xlbond.templates.styles import DATE, GENERAL, LINE, MONEY, RED, TEXT
from xlbond.templates.workbook import Workbook

Constant: TypeAlias = Text | date | float | None

DATE_CAPTION = say_as("column", "Date")  # the readers know a column by its caption
_MONEY_STEPS = (
    say("result"),
    say("nominal"),
    say("interest ended"),
    say("interest left"),
    say("total written down"),
    say("nominal before"),
    say("nominal ended"),
    say("nominal left"),
    say("owed at the event"),
)


class Column(NamedTuple):
    caption: Text
    form: str
    rule: Rule | None = None  # for a column of inputs


def _block(top: int, left: int, rows: int, columns: int) -> str:
    return f"{xl_rowcol_to_cell(top, left)}:{xl_rowcol_to_cell(top + rows - 1, left + columns - 1)}"


class Page:
    """A worksheet. Its title is in row 1 and a line of help in row 2."""

    def __init__(
        self,
        workbook: Workbook,
        name: Message,
        title: Message,
        help: Message,
        widths: Sequence[float],
    ) -> None:
        self.workbook, self.name, self.f = workbook, workbook.words(name), workbook.formulas
        self.sheet = sheet = workbook.book.add_worksheet(self.name)
        self.last_column, self.widths, self.help = len(widths) - 1, widths, help
        self.status_cell: str | None = None
        self.last_checked_column: str | None = None  # None if errors count in every column
        self.examples: list[str] = []  # formulas, each true while one of its examples is in use
        self.arrays: dict[str, str] = {}  # each one's cells, by its corner
        self.waits_while: str | None = None  # a formula; while it holds, new results are blank
        self._request = workbook.request_for_terms
        self.printout = printing.Printout()
        workbook.pages.append(self)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_row(0, 27)
        self.put("A1", title, "title")
        self.freeze(2)

    def print_on_one_page(self) -> None:
        """Asks for one page, which the sheet gets if its type stays large enough."""
        self.printout.wants_one_page = True

    @property
    def printed_widths(self) -> Sequence[float]:
        return self.widths[: self.last_column + 1]

    def across(self, row: int) -> str:
        """Returns the cells of a row that print on the first page across."""
        last = printing.bands(self.printed_widths)[0][-1]
        return _block(row - 1, 0, 1, last + 1) if last else f"A{row}"

    def paragraph(self, row: int, text: Text, style: str = "note") -> None:
        """Writes a text across the page, on as many lines as it needs."""
        self.put(self.across(row), text, style, text_wrap=True)

    def freeze(self, rows: int, columns: int = 0) -> None:
        self.sheet.freeze_panes(rows, columns)
        self.printout.head = rows

    def ref(self, cells: str) -> str:
        """Returns an absolute reference to the cells, for use on any sheet."""
        ends = (xl_rowcol_to_cell(*xl_cell_to_rowcol(end), True, True) for end in cells.split(":"))
        return f"'{self.name}'!{':'.join(ends)}"

    def define(self, name: str, cells: str) -> None:
        self.workbook.book.define_name(name, f"={self.ref(cells)}")

    def put(
        self, cell: str, value: Constant, style: str = "plain", form: str = GENERAL, **extra: Any
    ) -> None:
        """Writes a constant into a cell, or into a range that it merges."""
        if ":" in cell:
            self.sheet.merge_range(cell, "", self.workbook.style(style, form, **extra))
        self._put_at(xl_cell_to_rowcol(cell.partition(":")[0]), value, style, form, extra)

    def _put_at(
        self, at: tuple[int, int], value: Constant, style: str, form: str, extra: dict[str, Any]
    ) -> None:
        """Text stays text, whatever it starts with, and stays so when edited."""
        text = self.workbook.words(value) if isinstance(value, str | Message) else ""
        if text.startswith(("=", "+", "-", "@")):
            extra = {**extra, "quote_prefix": True}
        cell_format = self.workbook.style(style, form, **extra)
        if isinstance(value, date):
            self.sheet.write_datetime(*at, value, cell_format)
        elif isinstance(value, int | float):
            self.sheet.write_number(*at, value, cell_format)
        elif text:
            self.sheet.write_string(*at, text, cell_format)
        else:
            self.sheet.write_blank(*at, None, cell_format)

    def formula(
        self, cell: str, text: str, style: str = "result", form: str = GENERAL, **extra: Any
    ) -> None:
        self.put(cell, None, style, form, **extra)
        cell_format = self.workbook.style(style, form, **extra)
        corner = cell.partition(":")[0]
        self.sheet.write_formula(corner, f"={self._once_terms_are_in(corner, text)}", cell_format)

    def _once_terms_are_in(self, cell: str, text: str) -> str:
        """Returns a formula that shows no figure, and so no error, while a term is missing."""
        if not self._request or cell == "A1" or text.startswith('"'):  # a title or a caption
            return text
        meanwhile = self._request if cell == self.status_cell else '""'
        return f'IF(Lacking="",{text},{meanwhile})'

    def add_series(self, chart: Any, name: str, labels: str, values: str, **options: Any) -> None:
        """Adds to a chart a series whose labels and values are cells of this sheet."""
        cells = {"categories": f"={self.ref(labels)}", "values": f"={self.ref(values)}"}
        chart.add_series({"name": name, **cells, **options})

    def validate(self, cells: str, rule: Rule) -> None:
        self.sheet.data_validation(cells, rule.validation(self.workbook.language))

    def section(self, row: int, caption: Text, columns: int | None = None) -> None:
        """Writes a heading, underlined across so many columns or else the whole sheet."""
        self.put(f"A{row}", caption, "section")
        for column in range(1, columns or len(self.printed_widths)):
            self.put(xl_rowcol_to_cell(row - 1, column), None, "section")

    def ask(
        self, row: int, caption: Text, value: Constant, form: str, rule: Rule, style: str = "input"
    ) -> None:
        """Writes a caption in column A and an input in column B."""
        self.put(f"A{row}", caption, text_wrap=True)
        self.put(f"B{row}", value, style, form, align="right")
        self.validate(f"B{row}", rule)
        if style == "example":
            self.watch_example(f"B{row}", [value])

    def watch_example(self, corner: str, values: Sequence[Constant]) -> None:
        """Keeps the status line amber for as long as a row's cells hold these values."""
        row, left = xl_cell_to_rowcol(corner)
        tests = []
        for column, value in enumerate(values, left):
            cell = self.ref(xl_rowcol_to_cell(row, column))
            if isinstance(value, int | float):
                tests.append(f"{cell}={value!r}")
            elif isinstance(value, str | Message) and value:
                tests.append(f"{cell}={self.f.text(value)}")
        self.examples += [f"AND({','.join(tests)})"] if tests else []

    def ask_by_formula(self, row: int, caption: Text, text: str, form: str, hint: Message) -> None:
        """Writes an input that a formula fills until the user types over it."""
        self.put(f"A{row}", caption)
        self.formula(f"B{row}", text, "input", form, align="right")
        self.validate(f"B{row}", rules.hinted(hint))

    def ask_date(self, row: int, caption: Text, hint: Message) -> None:
        self.ask(row, caption, None, DATE, rules.dates(hint))

    def tell(self, row: int, caption: Text, text: str, form: str, style: str = "result") -> None:
        """Writes a caption in column A and a result in column B."""
        self.put(f"A{row}", caption, bold=style == "answer", text_wrap=True)
        self.formula(f"B{row}", self.unless_waiting(text), style, form)
        if style == "answer":
            self.sheet.set_row(row - 1, 22)

    def captions(self, corner: str, captions: Sequence[Text]) -> None:
        top, left = xl_cell_to_rowcol(corner)
        for index, caption in enumerate(captions):
            self.put(xl_rowcol_to_cell(top, left + index), caption, "head")

    def _captioned(self, corner: str, columns: Sequence[Column]) -> tuple[int, int]:
        top, left = xl_cell_to_rowcol(corner)
        self.captions(xl_rowcol_to_cell(top - 1, left), [column.caption for column in columns])
        return top, left

    def inputs(
        self,
        corner: str,
        columns: Sequence[Column],
        given: Sequence[Sequence[Constant]],
        rows: int,
        style: str = "input",
    ) -> str:
        """Writes a table to type or paste into, and returns its cells without the captions."""
        top, left = self._captioned(corner, columns)
        if style == "example" and given:
            self.watch_example(xl_rowcol_to_cell(top + len(given) - 1, left), given[-1])
        for index, column in enumerate(columns):
            self._input_column((top, left + index), column, [r[index] for r in given], rows, style)
        if rows > len(given):
            self.spare_rows(_block(top + len(given), left, rows - len(given), len(columns)))
        self.printout.inputs = range(top, top + rows)
        self.printout.input_columns = left + len(columns)
        self.printout.has_entries |= bool(given)
        return _block(top, left, rows, len(columns))

    def _input_column(
        self, at: tuple[int, int], column: Column, given: Sequence[Constant], rows: int, style: str
    ) -> None:
        """A column with nothing in it is not coloured, or it would print as an empty grid."""
        (top, left), (_, form, rule) = at, column
        extra: dict[str, Any] = {"text_wrap": True, "indent": 1} if form == TEXT else {}
        if form == DATE or (rule and rule.words):
            extra = {"align": "center"}
        filled = len(given) if any(value not in (None, "") for value in given) else 0
        for row in range(rows):
            value, own_style = (given[row], style) if row < filled else (None, "spare")
            self._put_at((top + row, left), value, own_style, form, extra)
        if rule:
            self.validate(_block(top, left, rows, 1), rule)

    def spare_rows(self, cells: str) -> None:
        """Colours blank rows as inputs one by one, as the row above is filled.

        So no empty grid prints. The cells themselves have the style `spare`.
        """
        (top, left), (_, right) = (xl_cell_to_rowcol(end) for end in cells.split(":"))
        pair = f"${xl_col_to_name(left)}{top}:${xl_col_to_name(right)}{top + 1}"
        self.shade(cells, f"COUNTA({pair})>0", **styles.INPUT)

    def _in_table(self, style: str, form: str) -> Any:
        if form in (
            TEXT,
            styles.RUN_ON,
        ):  # a formula in a cell formatted as text would show as text
            return self.workbook.style(style, align="left", indent=1, text_wrap=form == TEXT)
        # A sum too large for its column gets smaller type, rather than ###.
        align = "center" if form == DATE else "right"
        return self.workbook.style(style, form, align=align, shrink=form == MONEY)

    def leave_lines(self, first: int, rows: int, lines: int = 2) -> None:
        """Leaves room for wrapped text that changes, since calculating makes no row higher."""
        for row in range(first - 1, first - 1 + rows):
            self.sheet.set_row(row, LINE_HEIGHT * lines)

    def unless_waiting(self, text: str) -> str:
        return f'IF({self.waits_while},"",{text})' if self.waits_while else text

    def _array(
        self, corner: str, forms: Sequence[str], text: str, rows: int, style: str, *, headed: bool
    ) -> None:
        top, left = xl_cell_to_rowcol(corner)
        text = self.unless_waiting(text)
        if not text.startswith("IF("):  # else it waits already, and an array must stay short
            text = self._once_terms_are_in(corner, text)
        formats = [self._in_table(style, form) for form in forms]
        first = [self.workbook.style("head")] * len(forms) if headed else formats
        cells = _block(top, left, rows, len(forms))
        # XlsxWriter would write every cell. Calculating makes the rest, like those above them.
        self.sheet.write_array_formula(top, left, top, left, f"{{={text}}}", first[0])
        self.arrays[corner] = cells
        for row in {0, min(1, rows - 1), rows - 1}:
            for index, each in enumerate(formats if row else first):
                if row or index:
                    self.sheet.write_number(top + row, left + index, 0, each)
        body = _block(top + headed, left, rows - headed, len(forms))
        self.underline_rows(body, f"${body.partition(':')[0]}")

    def array(
        self, corner: str, column: Column, text: str, rows: int, style: str = "plain"
    ) -> None:
        """Writes a column of figures from one array formula, under a caption."""
        self._captioned(corner, [column])
        self._array(corner, [column.form], text, rows, style, headed=False)

    def table(self, corner: str, forms: Sequence[str], call: str, rows: int) -> None:
        """Writes a function's table, padded with blanks to so many rows under its own header."""
        fitted = f"BOND_FIT({call},{rows + 1},{len(forms)})"
        self.fixed_table(corner, forms, fitted, rows)

    def fixed_table(
        self,
        corner: str,
        forms: Sequence[str],
        text: str,
        rows: int,
        by_row: Sequence[Sequence[str]] = (),
    ) -> None:
        """Writes a table that always has so many rows. `by_row` gives each row its own formats."""
        self._array(corner, forms, text, rows + 1, "plain", headed=True)
        top, left = xl_cell_to_rowcol(corner)
        for row, own in enumerate(by_row, top + 1):
            for column, form in enumerate(own, left):
                self.sheet.write_number(row, column, 0, self._in_table("plain", form))

    def function_table(
        self, corner: str, forms: Sequence[str], function: str, given: Sequence[str], rows: int
    ) -> Check:
        """Writes the table of a function that takes a language, and returns its check."""
        self.table(corner, forms, self.f.call(function, *given), rows)
        return self.f.table_check(corner, function, ",".join(given))

    def working(self, corner: str, call: str, rows: int) -> None:
        """Writes the table of a call of BOND_EXPLAIN."""
        self.table(corner, (TEXT, GENERAL, TEXT), call, rows)
        first = int(corner[1:]) + 1
        steps = ",".join(self.f.starts(f"$A{first}", step) for step in _MONEY_STEPS)
        self.shade(
            f"B{first}:B{first + rows - 1}", f"OR({steps})", num_format="#,##0.00####", **LINE
        )

    def overflow(self, cells: str) -> Check:
        """Returns a warning of rows typed under a table, which its range would leave out."""
        (_, left), (bottom, right) = (xl_cell_to_rowcol(end) for end in cells.split(":"))
        below = self.ref(_block(bottom + 1, left, 200, right - left + 1))
        text = say(
            "{sheet}: rows under the table are not counted; insert them inside it", sheet=self.name
        )
        return self.f.warning(f"COUNTA({below})>0", text)

    def underline_rows(self, cells: str, key: str) -> None:
        """Draws a line under each row whose `key` cell shows something."""
        self.workbook.last_steps.append(lambda: self.shade(cells, f"NOT({is_blank(key)})", **LINE))

    def shade(self, cells: str, condition: str, **style: Any) -> None:
        rule = {"type": "formula", "criteria": f"={condition}"}
        self.sheet.conditional_format(
            cells, rule | {"format": self.workbook.book.add_format(style)}
        )

    def status(self, cells: str, checks: Sequence[Check], cautions: Sequence[Check] = ()) -> None:
        """Shows the first check that applies in red, or else the first caution in amber."""
        self.status_cell = corner = cells.partition(":")[0]
        self.workbook.last_steps.append(lambda: status_line.write(self, cells, checks, cautions))
        # It needs room for what it may come to say.
        self.sheet.set_row(
            xl_cell_to_rowcol(corner)[0], 32 if sum(self.printed_widths) > 130 else 46
        )
        self.workbook.book.define_name(f"'{self.name}'!Status", f"={self.ref(corner)}")
        anchor, ok = self.ref(corner).partition("!")[2], self.f.text(OK)
        self.shade(cells, f"IFERROR({self.f.starts(anchor, CAUTION)},FALSE)", **styles.CAUTION)
        self.shade(cells, f"IFERROR({anchor}<>{ok},TRUE)", font_color=RED, bg_color="#FDECEA")


def working_page(workbook: Workbook, name: Message, help: Message) -> Page:
    """Returns a sheet for a working alone, whose remarks need a wide column."""
    page = Page(workbook, name, name, help, styles.WORKING_WIDTHS)
    page.freeze(4)
    page.printout.is_optional = True
    return page
