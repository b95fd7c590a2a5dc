"""The place to paste rates that are newer than the stored ones."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_col_to_name

from xlbond.calc.indices.series import CPI, KEY_RATE, RATE_INDICES, RUONIA
from xlbond.locale import Plain, Text, say, say_as
from xlbond.reading.series.rates import KNOWN_ONLY
from xlbond.templates import rules, styles
from xlbond.templates.page import DATE_CAPTION, Column, Constant, Page
from xlbond.templates.workbook import Workbook

_ROWS = 4000  # every working day since 2010
_MARKED_ROWS = 40
_CAPTIONS: dict[str, Text] = {
    KEY_RATE: say_as("column", "Key rate"),
    RUONIA: Plain("RUONIA"),
    CPI: say_as("column", "Price level"),
}
_DAY = Column(
    DATE_CAPTION, styles.DATE, rules.dates(say("The day from which the rate is in force."))
)
OFFERED_CURRENCIES = ("USD", "EUR", "CNY")  # which have a column before any bond needs one
_PER_CENT = rules.numbers(say("Per cent a year, such as 14.25."), 0, 100)
_LEVEL = rules.hinted(
    say("Roubles for one unit of a currency, or the month's consumer price index.")
)
_KNOWN_ONLY = say(
    "{mark} go into accrued interest. A row dated over a week ahead is an assumption.",
    mark=KNOWN_ONLY,
)


def _column(series: str) -> Column:
    """The format is General, since a pasted 14,00 is per cent and would show as 1400%."""
    rule = _PER_CENT if series in RATE_INDICES else _LEVEL
    return Column(_CAPTIONS.get(series, Plain(series)), styles.GENERAL, rule)


def add_rates(
    workbook: Workbook, indices: Sequence[str], given: Sequence[Sequence[Constant]] = ()
) -> None:
    """Defines `Rates` and `KnownRates`. A caption keeps another index from using its column."""
    help = say("Paste the table from cbr.ru under the captions.")
    widths = (14, *[22 if len(indices) < 3 else 14] * len(indices), 3, 52)
    page = Page(workbook, say("Rates"), say("Newer rates"), help, widths)
    columns = [_DAY, *map(_column, indices)]
    page.inputs("A5", columns, given, max(_MARKED_ROWS, len(given) + 10))
    page.sheet.set_column(0, 0, widths[0], workbook.style("plain", styles.DATE))
    page.define("Rates", f"A4:{xl_col_to_name(len(indices))}{4 + _ROWS}")
    page.define("KnownRates", f"A3:{xl_col_to_name(len(indices))}{4 + _ROWS}")
    page.put("A3", _KNOWN_ONLY, "note")
    page.freeze(4)
    letter = xl_col_to_name(len(indices) + 2)
    text = say(
        "This may stay empty: Update rates on the xlbond tab loads them for every workbook. Give "
        "every day or only the changes, in any order, up to 4,000 rows. The table must carry on "
        "from the known rates with no gap. Its last date is the last day known."
    )
    page.put(f"{letter}5:{letter}17", text, "note", text_wrap=True, valign="top")
