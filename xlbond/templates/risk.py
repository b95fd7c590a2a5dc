"""An issue template's sheet of risk and spreads."""

from xlbond.locale import say
from xlbond.templates import styles
from xlbond.templates.formulas import Check
from xlbond.templates.page import Page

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
    page = Page(summary.workbook, say("Risk"), say("Risk and spreads"), help, (45, 24, 94))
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
            cause = f'IFERROR({page.f.explain(function, arguments)},"")'
            why = f'IF(OR(ISNUMBER(B{row}),{price}=""),"",{cause})'
            page.formula(f"C{row}", why, "note", indent=1, shrink=True)
        else:
            page.tell(row, caption, f'IF({price}="","",{call})', form)
            checks.append(page.f.figure_check(f"B{row}", function, arguments))
    if is_floater:
        remark = say(
            "The coupons are held still, so for a floater this is the risk of its spread, not of "
            "rates."
        )
        page.put("C5", remark, "note", indent=1)
    no_price = page.f.warning(f'{price}=""', say("Type a price on the first sheet."))
    page.examples += summary.examples
    page.status("A3:C3", [checks[0], checks[3], checks[-1]], [no_price, caution])
    page.freeze(3)
