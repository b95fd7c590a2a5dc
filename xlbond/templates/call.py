"""Call or keep: what a subordinated bond costs its issuer after a call date."""

from xlbond.locale import Text, say
from xlbond.reading.terms.labels import BY_LABEL
from xlbond.templates import rules, styles
from xlbond.templates.formulas import Check
from xlbond.templates.issue import ForSummary, Issue
from xlbond.templates.page import DATE_CAPTION, Column, Page
from xlbond.templates.reset import NO_NEW_RATE
from xlbond.templates.terms import TermsPage

_YEARS, _YEARS_TOP = 11, 24


def _tell(page: Page, row: int, caption: Text, text: str, form: str, style: str = "result") -> None:
    """Writes a figure, or a question mark while it is not known. The status line says why."""
    page.tell(row, caption, f'IFERROR({text},"?")', form, style)


def _add_dates(page: Page, issue: Issue) -> None:
    next_call = 'IFERROR(BOND_INFO(Terms,"next_call",AsOf),"")'
    retype = say("The next call. Type another over the formula.")
    page.ask_by_formula(5, say("Call date"), next_call, styles.DATE, retype)
    page.formula("B4", 'IFERROR(BOND_DAY(B5),"")', "plain", ";;;")
    is_a_call = 'BOND_INFO(Terms,"next_call",B4-1)=B4'
    decision = f'IF({is_a_call},BOND_INFO(Terms,"call_decision",B4-1),"?")'
    _tell(page, 6, say("The last day to decide"), decision, styles.DATE, "answer")
    page.put(
        "C6:C8", say("Consent must come first: see the Deadlines sheet."), "hint", valign="top"
    )
    hint = rules.percents(say("The coupon rate at which you could place a new issue today."))
    rate, style = (0.18, "example") if issue.is_example else (None, "input")
    page.ask(7, say("The rate of a new issue"), rate, styles.RATE, hint, style)
    page.tell(8, say("Bonds counted"), 'IFERROR(BOND_INFO(Terms,"quantity"),1)', styles.WHOLE)


def _add_comparison(page: Page) -> None:
    page.section(10, say("If the issue is kept"), columns=2)
    years = 'B8*BOND_INFO(Projection,"capital_years",B5)'
    _tell(page, 11, say("Capital counted after the call, rouble-years"), years, styles.WHOLE)
    _tell(page, 12, say("Coupons for it"), "ROUND(B11*B13,2)", styles.MONEY)
    cost = 'BOND_INFO(Projection,"keep_cost",B5)'
    _tell(page, 13, say("Break-even rate: coupons per rouble-year"), cost, styles.YIELD, "answer")
    remark = say("To maturity or, for a perpetual, to its next call.")
    page.put("C11:C13", remark, "hint", valign="top")
    page.section(15, say("If it is called and replaced"), columns=2)
    new = "IF(ISNUMBER(B7),ROUND(B11*B7,2),NA())"
    _tell(page, 16, say("Coupons for the same capital"), new, styles.MONEY)
    _tell(page, 17, say("Saved by calling"), "B12-B16", styles.MONEY)
    call, keep = map(page.f.text, (say("call"), say("keep")))
    verdict = f'IF(ISNUMBER(B17),IF(B17>0,{call},{keep}),"?")'
    page.tell(18, say("It is cheaper to"), verdict, styles.GENERAL, "answer")
    remark = say(
        "The new issue is taken to count in full, and to cost nothing to place. Nothing is "
        "discounted. In its last five years Tier 2 loses a twentieth each quarter, by the Bank "
        "of Russia's older wording."
    )
    page.paragraph(20, remark, "assumption")


def _add_capital_by_year(page: Page) -> None:
    page.section(_YEARS_TOP - 2, say("The capital that counts each year"), columns=2)
    first, last = _YEARS_TOP, _YEARS_TOP + _YEARS - 1
    page.captions(f"A{first - 1}", [DATE_CAPTION])
    for year in range(_YEARS):
        day = f"DATE(YEAR(OnDay)+{year + 1},1,1)"
        page.formula(f"A{first + year}", day, "plain", styles.DATE, align="center")
    capital = f'IFERROR(B8*BOND_INFO(Terms,"capital",A{first}:A{last}),"")'
    page.array(f"B{first}", Column(say("Capital"), styles.MONEY), capital, _YEARS)


def add_call(terms: TermsPage, issue: Issue) -> ForSummary:
    title = say("Call or keep")
    page = Page(terms.workbook, title, title, terms.workbook.legend, (47, 23, 33))
    page.freeze(3)
    page.print_on_one_page()
    _add_dates(page, issue)
    _add_comparison(page)
    _add_capital_by_year(page)
    f, working = page.f, page.f.explain("INFO", 'Projection,"keep_cost",B5')
    status_row = f.row_of(say("status"), working)  # only a figure in doubt has one
    unknown = f.text(say("The cost of keeping needs the new rate of the Reset sheet: "))
    no_call = say(
        "No call is ahead. Type a date, or fill in the row “{row}” of the Terms sheet.",
        row=BY_LABEL["call_period"].name,
    )
    in_doubt = say("The coupons after the call are projected or assumed: see the Schedule.")
    cautions = [
        f.warning("LEN(B5)=0", no_call),
        f.warning(f"COUNT(B13,{terms.ref(f'B{terms.forecast_row}')})=0", NO_NEW_RATE),
        Check("NOT(ISNUMBER(B13))", f'{unknown}&IFERROR({working},"")'),
        f.warning("NOT(ISNUMBER(B7))", say("Type the rate of a new issue.")),
        f.warning(
            "NOT(ISNUMBER(B6))", say("This is no scheduled call, so it has no day to decide.")
        ),
        f.warning(f"ISNUMBER({status_row})", in_doubt),
    ]
    page.status("A3:C3", [], cautions)
    return ForSummary()
