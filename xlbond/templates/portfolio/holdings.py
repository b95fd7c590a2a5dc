"""The portfolio's sheet of positions, with the named totals of its НКД."""

from collections.abc import Sequence

from xlbond.calc.status import PROJECTED, UNKNOWN
from xlbond.locale import say
from xlbond.templates import styles
from xlbond.templates.cautions import counted, is_doubtful
from xlbond.templates.formulas import Check
from xlbond.templates.page import Column, Page
from xlbond.templates.workbook import Workbook

_FORMS = (
    *(styles.TEXT, styles.TEXT, styles.TEXT, styles.WHOLE, styles.MONEY, styles.PRICE),
    *(styles.MONEY, styles.MONEY, styles.YIELD, styles.WHOLE, styles.MONEY, styles.DATE),
    *(styles.TEXT, styles.TEXT),
)
_WIDTHS = (26, 16, 15, 10, 13, 9, 15, 18, 14, 11, 12, 13, 13, 86)
_NAMES = {"Positions": "D3", "Covered": "D4", "AccruedCovered": "G4", "Accrued": "G5"}
_HEAD = 7


def add_holdings(workbook: Workbook, rows: int, own: Sequence[Column]) -> tuple[Check, Check]:
    """Returns the check of the table, and the caution on holdings that are in doubt."""
    help = say("НКД, value and DV01 are of the whole holding, in roubles. Edit the Register.")
    page = Page(workbook, say("Holdings"), say("Holdings"), help, [*_WIDTHS, *[18] * len(own)])
    page.last_column = len(_WIDTHS) - 1  # the own columns are printed with the Register
    first, last = _HEAD + 1, _HEAD + rows
    given = "Projection", "AsOf", "Horizons", "Rates"
    page.table(f"A{_HEAD}", _FORMS, page.f.call("POSITIONS", *given), rows)
    check = page.f.table_check(page.ref(f"A{_HEAD}"), "POSITIONS", ",".join(given))
    if own:
        forms = [column.form for column in own]
        page.fixed_table(f"O{_HEAD}", forms, 'IF(LEN(OwnColumns)=0,"",OwnColumns)', rows)
    accrued, statuses = f"G{first}:G{last}", f"M{first}:M{last}"
    page.put("A3", say("Holdings that are outstanding or unknown"))
    page.formula("D3", f"D4+SUMPRODUCT(({page.f.starts(statuses, UNKNOWN)})*1)", form=styles.WHOLE)
    page.put("A4", say("Those that have НКД, and their НКД"))
    page.formula("D4", f"COUNT({accrued})", form=styles.WHOLE)
    page.formula("G4", f"ROUND(SUM({accrued}),2)", form=styles.MONEY)
    page.put("A5", say("The НКД of all, which is an error unless every holding has it"))
    page.formula("G5", "IF(D4=D3,G4,NA())", form=styles.MONEY)
    for name, cell in _NAMES.items():
        page.define(name, cell)
    body, status = f"A{first}:N{last}", f"$M{first}"
    # Where ranges overlap, LibreOffice takes the first that was given, so the narrow one leads.
    is_projected = f"AND({page.f.starts(status, PROJECTED)},NOT({is_doubtful(page.f, status)}))"
    page.shade(f"I{first}:K{last}", is_projected, **styles.PROJECTED)
    page.shade(body, page.f.starts(status, UNKNOWN), font_color=styles.RED, **styles.LINE)
    page.shade(body, is_doubtful(page.f, status), **styles.DOUBTFUL)
    page.freeze(_HEAD, 1)
    page.printout.legend = styles.AMBER_MEANS  # the statuses print on other pages
    page.leave_lines(first, rows)
    what = say("Holdings in the totals that are assumed or in default:")
    return check, counted(page.f, what, page.ref(statuses))
