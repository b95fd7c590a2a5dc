"""A template's look, and the pieces that every sheet is made of."""

import io
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from xlbond.calc.series import STALE_CURE
from xlbond.hosts.recalc import why_no_engine
from xlbond.hosts.recalc.book import Book

NAVY, BLUE, AMBER, RED, GREY = "#1F3864", "#8FB0D6", "#F2C078", "#B3261E", "#666666"

MONEY, WHOLE, RATE, DATE, PRICE = "#,##0.00", "#,##0", "0.00##%", "dd.mm.yyyy", "0.00##"
YIELD, TEXT, GENERAL = "0.00%", "@", "General"

LINE = {"bottom": 1, "bottom_color": "#D9D9D9"}
PROJECTED = {"italic": True, "font_color": "#9C5700", "bg_color": "#FFF6E5", **LINE}
_EDGE = {"border": 1, "border_color": "#D9D9D9"}
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "section": {
        "bold": True,
        "font_size": 12,
        "font_color": NAVY,
        "bottom": 1,
        "bottom_color": NAVY,
    },
    "note": {"font_color": GREY, "font_size": 10},
    "hint": {"font_color": GREY, "font_size": 9, "text_wrap": True, "indent": 1},
    "head": {
        "bold": True,
        "font_color": "white",
        "bg_color": NAVY,
        "text_wrap": True,
        "align": "center",
    },
    "subhead": {"font_color": "white", "bg_color": NAVY, "font_size": 9, "align": "center"},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9DB", **_EDGE},
    "example": {"font_color": "#0000FF", "bg_color": "#FCE4D6", "italic": True, **_EDGE},
    "result": {"bg_color": "#EEF2F8", "align": "right", **_EDGE},
    "answer": {"bg_color": "#DCE6F4", "bold": True, "font_size": 14, "align": "right", **_EDGE},
    "status": {"text_wrap": True, "font_color": "#1E6B34", "bg_color": "#EAF5EC", "font_size": 10},
}

LEGEND = (
    "Жёлтые ячейки: ввод. Оранжевые: условный пример, замените. / "
    "Yellow cells: input. Orange cells: illustrative, replace them."
)
_MONEY_STEPS = ("result", "nominal", "interest", "total")
OK = "Всё в порядке / OK"
_RUSSIAN_CAUSE = (
    'IF(ERROR.TYPE({0})=5,"Надстройка не подключена / The add-in is not loaded: xlbond install",'
    'IF(ERROR.TYPE({0})=1,"Сбой программы, а не ошибка ввода: ",'
    'IF(ISNA({0}),"Данных пока нет: ",IF(ERROR.TYPE({0})=6,"Вне срока обращения или предела: ",'
    '"Проверьте введённые данные: "))))'
)
_PASTE_RATES = (
    "вставьте свежие ставки на лист «Ставки» или выполните xlbond update / paste newer rates on "
    "the Rates sheet, or run xlbond update"
)
_NO_ROOM = (
    "таблица не помещается, расширьте формулу массива / the table does not fit; enlarge "
    "the array formula"
)


class Check(NamedTuple):
    """A condition under which the status cell shows a message. Both are formulas."""

    condition: str
    message: str


def is_blank(cell: str) -> str:
    """LibreOffice 7.4 finds no text from an add-in equal to any other, so lengths are compared."""
    return f"IFERROR(LEN({cell})=0,FALSE)"


def looked_up(key: str, table: str) -> str:
    """VLOOKUP, for text from the add-in. In cells, LibreOffice finds it only by a wildcard."""
    return f'INDEX({table},MATCH("{key}",INDEX({table},0,1),0),2)'


def warning(condition: str, text: str) -> Check:
    return Check(condition, f'"{text}"')


def figure_check(cell: str, function: str, arguments: str) -> Check:
    cause = f'IFERROR(BOND_EXPLAIN("{function}",{arguments}),"")'
    return Check(f"ISERROR({cell})", f"{_RUSSIAN_CAUSE.format(cell)}&{cause}")


def accrued_check(cell: str, arguments: str) -> Check:
    """A template keeps the forecast out of НКД, so its cure for stale rates is its own."""
    condition, message = figure_check(cell, "NKD", arguments)
    return Check(condition, f'SUBSTITUTE({message},"{STALE_CURE}","{_PASTE_RATES}")')


def table_check(corner: str, function: str, arguments: str) -> Check:
    """If the table itself is sound, then it was BOND_FIT that failed."""
    fails = f"ISERROR(INDEX(BOND_{function}({arguments}),1,1))"
    cause = f'IF({fails},IFERROR(BOND_EXPLAIN("{function}",{arguments}),""),"{_NO_ROOM}")'
    return Check(f"ISERROR({corner})", f"{_RUSSIAN_CAUSE.format(corner)}&{cause}")


class Column(NamedTuple):
    caption: str
    form: str
    width: float = 0
    rule: Mapping[str, Any] = {}  # validation, for a column of inputs


def dates(hint: str) -> dict[str, Any]:
    return numbers(hint, date(1991, 1, 1), date(2199, 12, 31), "date")


def numbers(
    hint: str, least: object = 0, most: object = 10**15, kind: str = "decimal"
) -> dict[str, Any]:
    bounds = {"criteria": "between", "minimum": least, "maximum": most}
    return {"validate": kind, **bounds, "input_message": hint[:255], "error_message": hint[:255]}


def percents(hint: str, least: float = 0) -> dict[str, Any]:
    return numbers(hint, least, 0.4999)


def choices(hint: str, options: Sequence[str]) -> dict[str, Any]:
    """A list to pick from. Other text is let through, since the reader knows Russian names too."""
    return {
        "validate": "list",
        "source": list(options),
        "input_message": hint[:255],
        "show_error": False,
    }


def hinted(hint: str) -> dict[str, Any]:
    return {"validate": "any", "input_message": hint[:255]}


class Workbook:
    def __init__(self, title: str) -> None:
        self._target = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._target, {"in_memory": True})
        # A fixed date keeps the bytes the same from one build to the next.
        self.book.set_properties(
            {"title": title, "author": "xlbond", "created": datetime(2026, 1, 1)}
        )
        self._formats: dict[object, Any] = {}
        # LibreOffice applies only the first conditional format that fits, so plain ones go last.
        self.last_steps: list[Callable[[], None]] = []

    def style(self, name: str, form: str = GENERAL, **extra: Any) -> Any:
        key = name, form, *extra.items()
        if key not in self._formats:
            properties = {"valign": "vcenter", "num_format": form, **_STYLES[name], **extra}
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def calculated(self) -> bytes:
        for step in self.last_steps:
            step()
        self.book.close()
        if why_no_engine():  # blank until Excel calculates it; XlsxWriter would leave zeros
            return Book(self._target.getvalue()).without_values()
        from xlbond.hosts.recalc.engine import recalculate

        return recalculate(self._target.getvalue()).workbook


class Page:
    """A worksheet. Its title is in row 1 and a line of help in row 2."""

    def __init__(
        self, workbook: Workbook, name: str, title: str, help: str, widths: Sequence[float]
    ) -> None:
        self.workbook, self.name = workbook, name
        self.sheet = sheet = workbook.book.add_worksheet(name)
        self.last_column = len(widths) - 1
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        sheet.set_footer("&L&8xlbond: &A&R&8&P / &N")
        sheet.set_row(0, 27)
        self.put("A1", title, "title")
        self.put("A2", help, "note")
        self.freeze(2)

    def print_on_one_page(self, *, is_wide: bool = False) -> None:
        self.sheet.fit_to_pages(1, 1)
        if is_wide:
            self.sheet.set_landscape()

    def freeze(self, rows: int, columns: int = 0) -> None:
        self.sheet.freeze_panes(rows, columns)
        self.sheet.repeat_rows(0, rows - 1)

    def ref(self, cells: str) -> str:
        """An absolute reference, for use on any sheet."""
        ends = (xl_rowcol_to_cell(*xl_cell_to_rowcol(end), True, True) for end in cells.split(":"))
        return f"'{self.name}'!{':'.join(ends)}"

    def define(self, name: str, cells: str) -> None:
        self.workbook.book.define_name(name, f"={self.ref(cells)}")

    def put(
        self, cell: str, value: object, style: str = "plain", form: str = GENERAL, **extra: Any
    ) -> None:
        """A constant. Text stays text, whatever it starts with, and stays so when edited."""
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
            extra["quote_prefix"] = True
        look = self.workbook.style(style, form, **extra)
        if ":" in cell:
            self.sheet.merge_range(cell, "", look)
            cell = cell.partition(":")[0]
        if isinstance(value, date):
            self.sheet.write_datetime(cell, value, look)
        elif isinstance(value, int | float):
            self.sheet.write_number(cell, value, look)
        elif value:
            self.sheet.write_string(cell, value, look)
        else:
            self.sheet.write_blank(cell, None, look)

    def formula(
        self, cell: str, text: str, style: str = "result", form: str = GENERAL, **extra: Any
    ) -> None:
        self.put(cell, None, style, form, **extra)
        look = self.workbook.style(style, form, **extra)
        self.sheet.write_formula(cell.partition(":")[0], f"={text}", look)

    def validate(self, cells: str, rule: Mapping[str, Any]) -> None:
        self.sheet.data_validation(cells, dict(rule))

    def section(self, row: int, caption: str, first: str = "A", last: str = "") -> None:
        start, end = (xl_cell_to_rowcol(f"{letter or 'A'}1")[1] for letter in (first, last))
        for column in range(start, (end if last else self.last_column) + 1):
            self.put(
                xl_rowcol_to_cell(row - 1, column), (column == start and caption) or None, "section"
            )

    def ask(
        self,
        row: int,
        caption: str,
        value: object,
        form: str,
        rule: Mapping[str, Any],
        style: str = "input",
    ) -> None:
        """A caption in column A and an input in column B."""
        self.put(f"A{row}", caption)
        self.put(f"B{row}", value, style, form, align="right")
        self.validate(f"B{row}", rule)

    def tell(self, row: int, caption: str, text: str, form: str, style: str = "result") -> None:
        """A caption in column A and a result in column B."""
        self.put(f"A{row}", caption, bold=style == "answer")
        self.formula(f"B{row}", text, style, form)
        if style == "answer":
            self.sheet.set_row(row - 1, 22)

    def _corner(self, corner: str, columns: Sequence[Column], rows: int) -> tuple[int, int, str]:
        """Writes the captions above `corner`, and gives the body's place."""
        top, left = xl_cell_to_rowcol(corner)
        for place, column in enumerate(columns):
            self.put(xl_rowcol_to_cell(top - 1, left + place), column.caption, "head")
        if lines := max(column.caption.count("\n") for column in columns):
            self.sheet.set_row(top - 1, 15 * lines + 17)
        return top, left, f"{corner}:{xl_rowcol_to_cell(top + rows - 1, left + len(columns) - 1)}"

    def inputs(
        self,
        corner: str,
        columns: Sequence[Column],
        given: Sequence[Sequence[object]],
        rows: int,
        style: str = "input",
    ) -> str:
        """A table to type or paste into. Gives its cells, without the captions."""
        top, left, cells = self._corner(corner, columns, rows)
        for place, column in enumerate(columns):
            extra = {"align": "center"} if column.form == DATE or "source" in column.rule else {}
            for row in range(rows):
                value = given[row][place] if row < len(given) else None
                look = style if row < len(given) else "input"
                self.put(
                    xl_rowcol_to_cell(top + row, left + place), value, look, column.form, **extra
                )
            self.sheet.data_validation(
                top, left + place, top + rows - 1, left + place, dict(column.rule)
            )
        return cells

    def array(
        self, corner: str, columns: Sequence[Column], text: str, rows: int, *, headed: bool = False
    ) -> str:
        """An array formula of fixed size. With `headed`, its first row is a header."""
        top, left, cells = self._corner(corner, columns, rows)

        def look(row: int, form: str) -> Any:
            if headed and not row:
                return self.workbook.style("subhead")
            if form == TEXT:  # a formula in a cell formatted as text would show as text
                return self.workbook.style("plain", align="left", indent=1)
            return self.workbook.style("plain", form, align="center" if form == DATE else "right")

        self.sheet.write_array_formula(cells, f"{{={text}}}", look(0, columns[0].form))
        for row in range(rows):
            for place, column in enumerate(columns):
                if row or place:
                    self.sheet.write_number(top + row, left + place, 0, look(row, column.form))
        first = xl_rowcol_to_cell(top + headed, left)
        self.rule_rows(f"{first}:{cells.partition(':')[2]}", f"${first}")
        return cells

    def table(self, corner: str, columns: Sequence[Column], call: str, rows: int) -> str:
        """A function's table, padded with blanks to so many rows under its header."""
        return self.array(
            corner, columns, f"BOND_FIT({call},{rows + 1},{len(columns)})", rows + 1, headed=True
        )

    def working(self, corner: str, function: str, arguments: str, rows: int) -> None:
        columns = (Column("Шаг", TEXT), Column("Значение", GENERAL), Column("Пояснение", TEXT))
        self.table(corner, columns, f"BOND_EXPLAIN({function},{arguments})", rows)
        first = int(corner[1:]) + 1
        steps = ",".join(f'LEFT($A{first},{len(s)})="{s}"' for s in _MONEY_STEPS)
        self.shade(
            f"B{first}:B{first + rows - 1}", f"OR({steps})", num_format="#,##0.00####", **LINE
        )

    def overflow(self, cells: str) -> Check:
        """Rows typed under a table are outside its range, and would be left out in silence."""
        first, last = (xl_cell_to_rowcol(end) for end in cells.split(":"))
        below = (
            xl_rowcol_to_cell(last[0] + 1, first[1]),
            xl_rowcol_to_cell(last[0] + 200, last[1]),
        )
        text = (
            f"{self.name}: строки под таблицей не учтены, вставьте их внутрь / rows under the "
            "table are not counted; insert them inside it"
        )
        return warning(f"COUNTA({self.ref(':'.join(below))})>0", text)

    def rule_rows(self, cells: str, key: str) -> None:
        """A line under each row that is in use."""
        self.workbook.last_steps.append(lambda: self.shade(cells, f"NOT({is_blank(key)})", **LINE))

    def shade(self, cells: str, condition: str, **look: Any) -> None:
        rule = {"type": "formula", "criteria": f"={condition}"}
        self.sheet.conditional_format(cells, rule | {"format": self.workbook.book.add_format(look)})

    def status(self, cells: str, checks: Sequence[Check]) -> None:
        """The first check that applies, in words."""
        text = f'"{OK}"'
        for condition, message in reversed(checks):
            text = f"IF({condition},{message},{text})"
        self.formula(cells, text, "status")
        corner = cells.partition(":")[0]
        self.sheet.set_row(xl_cell_to_rowcol(corner)[0], 30)
        self.workbook.book.define_name(f"'{self.name}'!Status", f"={self.ref(corner)}")
        anchor = self.ref(corner).partition("!")[2]
        self.shade(cells, f'IFERROR({anchor}<>"{OK}",TRUE)', font_color=RED, bg_color="#FDECEA")
