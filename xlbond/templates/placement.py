"""The placement of a floater: a buyer's cost, the book of bids and the underwriter's fee."""

from xlbond.locale import say, say_as
from xlbond.templates import look, rules
from xlbond.templates.issue import Issue
from xlbond.templates.page import Column, Page, Workbook
from xlbond.templates.terms import TermsPage

_DAYS, _SPREADS, _BID_ROWS = 10, 9, 40
_BIDS = ((9, 150), (6, 155), (4, 160), (7.5, 160), (10, 165), (5, 170), (8, 180))  # bn, bp


def add_placement(workbook: Workbook, terms: TermsPage, issue: Issue) -> None:
    page = Page(
        workbook,
        say("Placement"),
        say("Placement"),
        look.LEGEND,
        (52, 22, 16, 22, 3, 22, 22, 14),
    )
    page.freeze(3)
    page.print_on_one_page(is_wide=True)
    page.section(5, say("A buyer's cost"), last="D")
    page.ask(
        6,
        say("Bonds bought"),
        100_000,
        look.WHOLE,
        rules.numbers(say("A number of bonds."), 1, kind="integer"),
        "example",
    )
    page.ask(
        7,
        say("Placement price"),
        100,
        look.PRICE,
        rules.numbers(say("Per 100 of the nominal."), 0.01, 1000),
    )
    days = f"B10:B{9 + _DAYS}"
    page.put("A9", say("Working days from the start"), "head")
    for day in range(_DAYS):
        page.put(f"A{10 + day}", day, align="center")
    page.array(
        "B10",
        Column(say("Date"), look.DATE),
        f"BOND_WORKDAY({terms.lookup('start')},A10:A{9 + _DAYS})",
        _DAYS,
    )
    page.array(
        "C10", Column(say("Accrued"), look.MONEY), f"BOND_NKD(Terms,{days},KnownRates)", _DAYS
    )
    cost = f"Terms,{days},B7,B6,KnownRates"
    page.array("D10", Column(say("Cost"), look.MONEY), f"BOND_SETTLEMENT({cost})", _DAYS)

    page.section(21, say("The underwriter's fee"), last="D")
    page.tell(22, say("Bonds placed"), terms.lookup("quantity"), look.WHOLE)
    page.tell(
        23,
        say("Nominal placed"),
        f"B22*BOND_NOMINAL(Terms,{terms.lookup('start')})",
        look.MONEY,
    )
    page.ask(
        24,
        say("Fee rate"),
        0.00025,
        "0.000#%",
        rules.percents(say("A share of the nominal placed.")),
    )
    page.tell(25, say("Fee"), "ROUND(B23*B24,2)", look.MONEY, "answer")

    page.section(5, say("Bids"), first="F")
    columns = (
        Column(say("Investor"), look.TEXT, rules.hinted(say("Who made the bid."))),
        Column(say("Sum"), look.MONEY, rules.numbers(say("The most that the investor will buy."))),
        Column(
            say("Spread"),
            look.RATE,
            rules.numbers(say("The lowest spread accepted."), -0.1, 0.1),
        ),
    )
    bids = [
        (say("Example {number}", number=n), size * 10**9, points / 10**4)
        for n, (size, points) in enumerate(_BIDS, 1)
    ]
    cells = page.inputs("F7", columns, bids, _BID_ROWS, "example")
    sums, spreads = (f"${letter}$7:${letter}${6 + _BID_ROWS}" for letter in "GH")
    _add_demand(page, sums, spreads)
    unpaired = (
        f"OR(COUNT({sums})<>COUNT({spreads}),COUNTA({sums},{spreads})<>COUNT({sums},{spreads}))"
    )
    page.status(
        "A3:H3",
        [
            page.overflow(cells),
            page.f.figure_check(f"SUM(D10:D{9 + _DAYS})", "SETTLEMENT", cost),
            page.f.warning(
                unpaired,
                say("Each bid needs a sum and a spread, as numbers"),
            ),
            page.f.warning(
                "NOT(N(B22)>0)",
                say("Give the quantity in the terms"),
            ),
        ],
    )


def _add_demand(page: Page, sums: str, spreads: str) -> None:
    page.section(27, say("Demand by spread"), last="D")
    page.ask(
        28,
        say("Lowest spread"),
        0.0145,
        look.RATE,
        rules.numbers(say("The table's first row."), -0.1, 0.1),
        "example",
    )
    page.ask(
        29,
        say("Step"),
        0.0005,
        look.RATE,
        rules.numbers(say("The step of the spread."), 0.0001, 0.1),
        "example",
    )
    captions = (say("Spread"), say("Demand"), say("Cover"), say_as("column", "Bids"))
    page.captions("A31", captions)
    for step in range(_SPREADS):
        row = 32 + step
        accepts = f"({spreads}<=A{row}+0.000000001)"  # a sum of steps is not exact in binary
        page.formula(f"A{row}", f"$B$28+{step}*$B$29", "plain", look.RATE, align="center")
        page.formula(f"B{row}", f"SUMPRODUCT({accepts}*{sums})", "plain", look.MONEY)
        page.formula(f"C{row}", f"B{row}/$B$23", "plain", "0%")
        page.formula(f"D{row}", f"SUMPRODUCT({accepts}*({sums}>0))", "plain", look.WHOLE)
    page.shade(f"A32:D{row}", "$C32>=1", bg_color="#EAF5EC")
    remark = say("Green: demand covers the issue. The issuer allots at its discretion.")
    page.put(f"A{row + 1}", remark, "note")
