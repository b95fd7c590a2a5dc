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
    rows = [(caption, "RISK", f'"{name}",{to}{rates}', form) for caption, name, form in _MEASURES]
    spreads = [(say("Discount margin"), "margin")] * is_floater
    spreads += [(say("G-spread"), "g"), (say("Z-spread"), "z")] * on_curve
    rows += [
        (caption, "SPREAD", f'"{kind}",{to}{rates and "," + rates}', styles.YIELD)
        for caption, kind in spreads
    ]
    checks = []
    for row, (caption, function, rest, form) in enumerate(rows, 5):
        arguments = f"Projection,AsOf,{price},{rest}"
        call = f"BOND_{function}({arguments})"
        if rest.startswith(('"g"', '"z"')):  # the curve is not shipped, and few users need it
            page.tell(row, caption, f'IFERROR({call},"—")', form)
            _remark(page, row, f"AND(ISNUMBER(B5),NOT(ISNUMBER(B{row})))", _NO_CURVE)
        else:
            page.tell(row, caption, f'IF({price}="","",{call})', form)
            checks.append(page.f.figure_check(f"B{row}", function, arguments))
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
    page.formula(f"C{row}", f'IF({condition},{page.f.text(text)},"")', "assumption", indent=1)
