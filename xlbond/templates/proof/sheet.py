"""The page of a proof, and arithmetic in whole numbers that is exact on ties."""

from collections.abc import Iterable, Sequence
from datetime import date
from math import gcd

from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from xlbond.calc.errors import invalid
from xlbond.calc.units import ONE, Day, Rate
from xlbond.locale import NOTHING, Message, Text, say
from xlbond.templates import styles
from xlbond.templates.page import Constant, Page
from xlbond.templates.workbook import Workbook

# Whole numbers stay exact to 2⁵³, and a spreadsheet's INT looks at only 15 digits of a quotient.
_SAFE, _EXACT = 10**14, 2**53
_BLOCKS, _BLOCK_ROWS, _WIDTH = 2, 20, 5  # days stand in blocks, side by side
_SCALES = (10**6, 10**5, 10**4, 10**7, 10**8, 10**9, 10**10)  # in order of preference


def half_up(numerator: str, denominator: str) -> str:
    return f"SIGN({numerator})*INT((2*ABS({numerator})+{denominator})/(2*{denominator}))"


def share(amount: str, value: int, parts: str, scale: int, whole: object) -> str:
    """Returns a formula for amount × parts / (scale × whole), rounded half up.

    `value` is what `amount` comes to. Cancelling it against the scale keeps a large one exact.
    """
    common = gcd(value, scale)
    return half_up(f"{amount}/{common}*{parts}", f"({scale // common}*{whole})")


def scale_for(rates: Iterable[Rate], amount: int, weight: int, whole: int) -> int:
    """Returns the parts of 1 in which to count rates: enough for these, and more while exact.

    The figure is amount × rate × weight / whole.
    """
    rates = list(rates)
    fitting = [s for s in _SCALES if all(rate * s % ONE == 0 for rate in rates)]

    def size(scale: int) -> int:
        parts = 2 * max(map(abs, rates)) * scale // ONE * weight
        return max(2 * amount // gcd(amount, scale) * parts, whole * scale, amount)

    scale = next((s for s in fitting if size(s) < _SAFE), min(fitting, default=0))
    if not scale or size(scale) >= _EXACT:
        raise invalid(
            say(
                "its figures have more digits than a spreadsheet keeps; press Explain this cell "
                "for its working"
            )
        )
    return scale


class Sheet:
    """Lines of a caption, a value and a remark, and under them a table of days."""

    def __init__(self, workbook: Workbook, title: Message, help: Message) -> None:
        widths = ([11, 11, 8, 8, 11, 1] * _BLOCKS)[:-1]
        self.page = Page(workbook, say("Proof"), title, help, widths)
        self.row = 5
        self.has_table = False
        self.last = xl_col_to_name(len(widths) - 1)

    def section(self, caption: Text) -> None:
        self.page.section(self.row + 1, caption)
        self.row += 2

    def _line(self, caption: Text, remark: Text) -> str:
        row, self.row = self.row, self.row + 1
        self.page.put(f"A{row}", caption)
        if remark:
            self.page.put(f"G{row}:{self.last}{row}", remark, "note", text_wrap=True)
        return f"D{row}:E{row}"

    def given(self, caption: Text, value: Constant, form: str, remark: Text = NOTHING) -> str:
        self.page.put(self._line(caption, remark), value, "input", form, align="right")
        return f"$D${self.row - 1}"

    def given_day(self, caption: Text, day: Day, remark: Text = NOTHING) -> str:
        return self.given(caption, date.fromordinal(day), styles.DATE, remark)

    def given_rate(self, caption: Text, rate: Rate, remark: Text = NOTHING) -> str:
        return self.given(caption, rate / ONE, styles.RATE, remark)

    def worked(self, caption: Text, formula: str, form: str, remark: Text = NOTHING) -> str:
        self.page.formula(self._line(caption, remark), formula, form=form)
        return f"$D${self.row - 1}"

    def counted(self, caption: Text, formula: str, remark: Text = NOTHING) -> str:
        return self.worked(caption, formula, styles.WHOLE, remark)

    def paragraph(self, text: Text, condition: str) -> None:
        """Writes a text across the page, for as long as a formula is true."""
        page, row, self.row = self.page, self.row, self.row + 1
        formula = page.f.remark(f"IFERROR({condition},FALSE)", text)
        page.formula(f"A{row}:{self.last}{row}", formula, "plain", bold=True, text_wrap=True)

    def table(
        self, caption: Text, lines_to_come: int, captions: Sequence[Text], count: int
    ) -> tuple[list[list[str]], list[list[str]]]:
        """Adds a table below the lines to come. Returns its cells by row, and ranges by column."""
        top = self.row + lines_to_come + 2
        self.page.section(top - 1, caption)
        blocks = min(-(-count // _BLOCK_ROWS), _BLOCKS)
        height = -(-count // blocks)
        cells = []
        for index in range(count):
            block, row = divmod(index, height)
            left = block * (_WIDTH + 1)
            if not row:
                self.page.captions(xl_rowcol_to_cell(top - 1, left), captions)
            cells.append([xl_rowcol_to_cell(top + row, left + n) for n in range(len(captions))])
        self.page.sheet.set_row(top - 1, 32)
        self.page.printout.captions = top - 1
        runs = [cells[first : first + height] for first in range(0, count, height)]
        self.has_table = True
        return cells, [[f"{run[0][n]}:{run[-1][n]}" for run in runs] for n in range(len(captions))]
