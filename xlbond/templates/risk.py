"""An issue template's sheet of risk and spreads."""

from xlbond.locale import Message, say
from xlbond.templates import styles
from xlbond.templates.formulas import Check
from xlbond.templates.page import Page

_NO_CURVE = say("No curve for this date: press Update rates.")
_MEASURES = (
    (say("Modified duration, years"), "modified_duration", "0.0000"),
    (say("DV01 per bond"), "dv01", "#,##0.0000"),
    (say("Convexity"), "convexity", "0.0000"),
    (say("Current yield"), "current_yield", styles.YIELD),
    (say("Simple yield"), "simple_yield", styles.YIELD),
)


def add_risk(
    summary: Page, rates: str, caution: Check, *, is_floater: bool, on_curve: bool
) -> None:
    help = say("At the date, price and horizon of the first sheet, with the forecast.")
    page = Page(summary.workbook, say("Risk"), say("Risk and spreads"), help, (36, 14, 50))
    price, to = summary.ref("B17"), summary.ref("B18")
    at_price = f"Projection,AsOf,{price}"
    of_spread = f"{to}{rates and ',' + rates}"
    rows = [(caption, "RISK", f'"{name}",{to}{rates}', form) for caption, name, form in _MEASURES]
    rows += [(say("Discount margin"), "SPREAD", f'"margin",{of_spread}', styles.YIELD)] * is_floater
    checks = []
    for row, (caption, function, rest, form) in enumerate(rows, 5):
        page.tell(row, caption, f'IF({price}="","",BOND_{function}({at_price},{rest}))', form)
        checks.append(page.f.figure_check(f"B{row}", function, f"{at_price},{rest}"))
    # These have no check, since the curve is not shipped and few users need it.
    for caption, kind in [(say("G-spread"), "g"), (say("Z-spread"), "z")] * on_curve:
        row += 1
        spread = f'BOND_SPREAD({at_price},"{kind}",{of_spread})'
        page.tell(row, caption, f'IFERROR({spread},"—")', styles.YIELD)
        _remark(page, row, f"AND(ISNUMBER(B5),NOT(ISNUMBER(B{row})))", _NO_CURVE)
    page.tell(row + 2, say("As of"), "OnDay", styles.DATE)
    page.tell(row + 3, say("Price per 100"), f'IF({price}="","",{price})', styles.GENERAL)
    for is_example in summary.examples:
        _remark(page, row + 3, is_example, say("An example: type yours on the first sheet."))
    if is_floater:
        remark = say(
            "The coupons are held still, so for a floater this is the risk of its spread, not of "
            "rates."
        )
        page.put("C5:C7", remark, "note", align="left", indent=1, text_wrap=True, valign="top")
    no_price = page.f.warning(f'{price}=""', say("Type a price on the first sheet."))
    page.examples += summary.examples
    page.status("A3:C3", [checks[0], checks[3], checks[-1]], [no_price, caution])
    page.freeze(3)


def _remark(page: Page, row: int, condition: str, text: Message) -> None:
    page.formula(f"C{row}", page.f.remark(condition, text), "assumption", indent=1)
