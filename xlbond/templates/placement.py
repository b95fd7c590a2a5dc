"""The placement of a floater: a buyer's cost, the bids, their allotment and the fee."""

from xlbond.locale import NOTHING, say, say_as
from xlbond.templates import rules, styles
from xlbond.templates.formulas import OK, Check
from xlbond.templates.issue import ForSummary, Issue
from xlbond.templates.page import DATE_CAPTION, Column, Page
from xlbond.templates.terms import TermsPage
from xlbond.templates.workbook import Workbook

_DAYS, _SPREADS, _BID_ROWS, _ROOM = 10, 9, 40, 100
# Made up: the sum in billions, the spread in basis points, and millions of bonds allotted.
_BIDS = (
    (9, 150, 9),
    (6, 155, 6),
    (4, 160, 4),
    (7.5, 160, 7.5),
    (10, 165, 8.5),
    (5, 170, 0),
    (8, 180, 0),
)


def _add_bids(workbook: Workbook, issue: Issue) -> list[Check]:
    """Adds the sheet that defines `Bids`. It has no formulas, so that rows can be inserted."""
    page = Page(
        workbook, say_as("sheet", "Bids"), say("Bids"), workbook.legend, (30, 22, 12, 18, 14)
    )
    columns = (
        Column(say("Investor"), styles.TEXT, rules.hinted(say("Who made the bid."))),
        Column(
            say("Sum"), styles.MONEY, rules.numbers(say("The most that the investor will buy."))
        ),
        Column(
            say("Spread"), styles.RATE, rules.numbers(say("The lowest spread accepted."), -0.1, 0.1)
        ),
        Column(
            say("Bonds allotted"),
            styles.WHOLE,
            rules.numbers(say("As the issuer decides."), kind="integer"),
        ),
        Column(
            say("Trade date"), styles.DATE, rules.dates(say("If blank, the day placement starts."))
        ),
    )
    has_allotment = issue.values.get("quantity") == 35 * 10**6  # the example fits one issue alone
    bids = []
    for number, (billions, points, millions) in enumerate(_BIDS if issue.is_example else (), 1):
        investor = say("Example {number}", number=number)
        allotment = millions * 10**6 if has_allotment and millions else None
        bids.append((investor, billions * 10**9, points / 10**4, allotment, None))
    cells = page.inputs("A5", columns, bids, _BID_ROWS, "example")
    page.define("Bids", cells)
    page.freeze(4)
    sums, spreads, allotted, days = (page.ref(f"{x}5:{x}{4 + _BID_ROWS}") for x in "BCDE")
    figures = f"{sums},{spreads},{allotted},{days}"
    unpaired = f"OR(COUNT({sums})<>COUNT({spreads}),COUNTA({figures})<>COUNT({figures}))"
    return [
        page.overflow(cells),
        page.f.warning(unpaired, say("Each bid needs a sum and a spread, as numbers")),
        page.f.warning(f"ROWS(Bids)>{_ROOM}", say("The Allotment sheet has room for 100 bids")),
    ]


def _add_cost(page: Page, terms: TermsPage, issue: Issue) -> list[Check]:
    page.section(5, say("A buyer's cost"))
    hint = rules.numbers(say("A number of bonds."), 1, kind="integer")
    bought, style = (100_000, "example") if issue.is_example else (1, "input")
    page.ask(6, say("Bonds bought"), bought, styles.WHOLE, hint, style)
    page.ask(
        7, say("Placement price"), 100, styles.TEXT, rules.hinted(say("Per 100 of the nominal."))
    )
    page.tell(8, say("Placement ends"), 'BOND_INFO(Terms,"placement_end")', styles.DATE)
    page.formula("C8", f"BOND_DAY({terms.lookup('start')})", "plain", ";;;")
    last = 9 + _DAYS
    page.captions("A9", (say("Working days from the start"), DATE_CAPTION))
    # Column E stays empty: LibreOffice prints ### for a hidden number beside the print area.
    page.array("F10", Column(NOTHING, styles.DATE), f"BOND_WORKDAY(C8,G10:G{last})", _DAYS)
    page.sheet.set_column("F:G", None, None, {"hidden": True})
    for day, row in enumerate(range(10, last + 1)):
        page.put(f"G{row}", day)
        page.formula(f"A{row}", f'IF(B{row}="","",G{row})', "plain", align="center")
        trade_day = f'IF(AND(ISNUMBER($B$8),F{row}>N($B$8)),"",F{row})'
        page.formula(f"B{row}", trade_day, "plain", styles.DATE, align="center")
    cost, accrued = f"Terms,B10:B{last},B7,B6,KnownRates", f"BOND_NKD(Terms,B10:B{last},KnownRates)"
    page.array("C10", Column(say("Accrued"), styles.MONEY), accrued, _DAYS)
    page.array("D10", Column(say("Cost"), styles.MONEY), f"BOND_SETTLEMENT({cost})", _DAYS)
    return [page.f.figure_check(f"SUM(D10:D{last})", "SETTLEMENT", cost)]


def _add_allotment(placement: Page) -> tuple[Page, list[Check]]:
    help = say("The issuer's allotment from the Bids sheet, checked against each bid.")
    widths = (32, 26, 13, 21, 21, 36)
    page = Page(placement.workbook, say_as("sheet", "Allotment"), say("Allotment"), help, widths)
    start, end, price = map(placement.ref, ("C8", "B8", "B7"))
    top, last = 11, 10 + _ROOM
    bonds, days = f"B{top}:B{last}", f"C{top}:C{last}"
    page.tell(5, say("Bonds allotted"), f"SUM({bonds})", styles.WHOLE)
    page.tell(6, say("Bonds in the issue"), 'BOND_INFO(Terms,"quantity")', styles.WHOLE)
    page.tell(7, say("The issue's spread"), 'BOND_INFO(Terms,"spread")', styles.RATE)
    page.tell(
        8, say("Proceeds, with accrued interest"), f"SUM(E{top}:E{last})", styles.MONEY, "answer"
    )
    page.define("Proceeds", "B8")
    page.captions(f"A{top - 1}", (say("Investor"), say("Bonds allotted"), say("Trade date")))
    page.put(f"F{top - 1}", say("Against the bid"), "head")
    cost = f"Terms,{days},{price},{bonds},KnownRates"
    clean = f"BOND_SETTLEMENT(Terms,{start},{price},{bonds})"
    page.array(f"D{top}", Column(say("At the placement price"), styles.MONEY), clean, _ROOM)
    page.array(f"E{top}", Column(say("Cost"), styles.MONEY), f"BOND_SETTLEMENT({cost})", _ROOM)
    for number, row in enumerate(range(top, last + 1), 1):
        name, most, spread, allotted, day = (f"INDEX(Bids,{number},{n})" for n in range(1, 6))
        count = f'IF({number}>ROWS(Bids),"",IF(N({allotted})>0,{allotted},""))'
        page.formula(f"B{row}", count, "plain", styles.WHOLE)
        is_outside = f"OR(C{row}<{start},AND(ISNUMBER({end}),C{row}>N({end})))"
        faults = [
            page.f.warning(f"D{row}>N({most})", say("more than the bid")),
            page.f.warning(
                f"N({spread})>$B$7+0.000000001", say("the bid asks for a higher spread")
            ),
            page.f.warning(is_outside, say("the date is outside the placement")),
        ]
        trade_day, verdict = f"IF(ISNUMBER({day}),{day},{start})", page.f.verdict(faults)
        page.formula(f"A{row}", f'IF(B{row}="","",{name}&"")', "plain")
        page.formula(f"C{row}", f'IF(B{row}="","",{trade_day})', "plain", styles.DATE)
        page.formula(f"F{row}", f'IF(B{row}="","",{verdict})', "plain", indent=1, text_wrap=True)
    verdicts, ok = f"F{top}:F{last}", page.f.text(OK)
    page.shade(verdicts, f"F{top}<>{ok}", font_color=styles.RED)
    page.freeze(3)
    return page, [
        page.f.warning("ISERROR(B6)", say("Give the quantity in the terms")),
        page.f.figure_check("B8", "SETTLEMENT", cost),
        page.f.warning("B5>B6", say("More bonds are allotted than the issue has")),
        page.f.warning(
            f"SUMPRODUCT(({verdicts}={ok})*1)<COUNT({bonds})",
            say("An allotment does not fit its bid; see the Allotment sheet"),
        ),
    ]


def _add_fee(page: Page, allotment: Page, issue: Issue) -> None:
    page.section(21, say("The underwriter's fee"))
    allotted, whole = allotment.ref("B5"), allotment.ref("B6")
    page.tell(22, say("Bonds placed"), f"IF({allotted}>0,{allotted},{whole})", styles.WHOLE)
    page.tell(23, say("Nominal placed"), "B22*BOND_NOMINAL(Terms,C8)", styles.MONEY)
    hint = rules.percents(say("A share of the nominal placed."))
    page.ask(24, say("Fee rate"), 0.00025 if issue.is_example else None, "0.000#%", hint)
    page.tell(25, say("Fee"), "ROUND(B23*N(B24),2)", styles.MONEY, "answer")


def _add_effective_cost(page: Page) -> Check:
    """The cost to the issuer is the yield at the net proceeds. It returns that figure's check."""
    top = 34 + _SPREADS  # under the table of demand
    page.section(top, say("The effective cost of the issue"))
    hint = rules.numbers(say("Listing, the depository, ratings and lawyers, for the whole issue."))
    page.ask(top + 1, say("Other costs of the issue"), 0, styles.MONEY, hint)
    gross = "BOND_SETTLEMENT(Terms,C8,B7,B22)"
    page.tell(top + 2, say("Net proceeds"), f"{gross}-B25-N(B{top + 1})", styles.MONEY)
    page.tell(top + 3, say("Net price per 100"), f"100*B{top + 2}/B23", styles.PRICE)
    given = f'Projection,C8,B{top + 3},"nearest",Rates'
    page.tell(
        top + 4, say("Effective cost, a year"), f"BOND_YIELD({given})", styles.YIELD, "answer"
    )
    remark = say(
        "It assumes that every bond is placed on the first day, and that the index follows the "
        "forecast in the Terms."
    )
    page.paragraph(top + 5, remark, "assumption")
    return page.f.figure_check(f"B{top + 4}", "YIELD", given)


def add_placement(terms: TermsPage, issue: Issue) -> ForSummary:
    workbook, widths = terms.workbook, (42, 24, 14, 22)
    page = Page(workbook, say_as("sheet", "Placement"), say("Placement"), workbook.legend, widths)
    page.freeze(3)
    page.print_on_one_page()
    bids = _add_bids(workbook, issue)
    allotment, checks = _add_allotment(page)
    allotment.status("A3:F3", bids + checks)
    passed_on = Check(f"{allotment.ref('A3')}<>{page.f.text(OK)}", allotment.ref("A3"))
    of_cost = _add_effective_cost(page)
    no_fee = page.f.warning(
        'B24=""', say("Type the fee rate. Until then, the cost has no fee in it.")
    )
    page.status("A3:D3", [*_add_cost(page, terms, issue), passed_on, of_cost], [no_fee])
    _add_fee(page, allotment, issue)
    _add_demand(page, f"{allotment.ref('B6')}*$B$23/$B$22", issue)
    return ForSummary()


def _add_demand(page: Page, offered: str, issue: Issue) -> None:
    sums, spreads = "INDEX(Bids,0,2)", "INDEX(Bids,0,3)"
    page.section(27, say("Demand by spread"))
    if issue.is_example:
        hint = rules.numbers(say("The table's first row."), -0.1, 0.1)
        page.ask(28, say("Lowest spread"), 0.0145, styles.RATE, hint, "example")
    else:
        lowest = f'IF(COUNT({spreads})>0,MIN({spreads}),"")'
        retype = say("That of the lowest bid. Type another over the formula.")
        page.ask_by_formula(28, say("Lowest spread"), lowest, styles.RATE, retype)
    hint = rules.numbers(say("The step of the spread."), 0.0001, 0.1)
    page.ask(29, say("Step"), 0.0005, styles.RATE, hint)
    page.waits_while = f"OR(COUNT({spreads})=0,NOT(ISNUMBER($B$28)))"
    captions = (say("Spread"), say("Demand"), say("Cover"), say_as("column", "Bids"))
    page.captions("A31", captions)
    for step in range(_SPREADS):
        row = 32 + step
        accepts = f"({spreads}<=A{row}+0.000000001)"  # a sum of steps is not exact in binary
        figures = (
            (f"$B$28+{step}*$B$29", styles.RATE),
            (f"SUMPRODUCT({accepts}*{sums})", styles.MONEY),
            (f"B{row}/({offered})", "0%"),
            (f"SUMPRODUCT({accepts}*({sums}>0))", styles.WHOLE),
        )
        for letter, (text, form) in zip("ABCD", figures, strict=True):
            page.formula(f"{letter}{row}", page.unless_waiting(text), "plain", form)
    page.shade(f"A32:D{row}", "N($C32)>=1", bg_color="#EAF5EC")
    remark = say("Green: demand covers the issue. The issuer allots at its discretion.")
    asks = say("Type the bids on the Bids sheet, and this table fills in.")
    said = f"IF({page.waits_while},{page.f.text(asks)},{page.f.text(remark)})"
    page.formula(f"A{row + 1}", said, "note")
