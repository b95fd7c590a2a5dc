"""Carries the Reset sheet's benchmark to the schedule, as a `forecast` row for each reset."""

from xlbond.calc.capital.reset import LATEST
from xlbond.locale import say
from xlbond.templates import styles
from xlbond.templates.formulas import Check
from xlbond.templates.issue import PERIODS, Issue
from xlbond.templates.page import DATE_CAPTION, Column, Page
from xlbond.templates.schedule import SCHEDULE_FORMS
from xlbond.templates.terms import RESET_ROWS, TermsPage

_TOP = 5


def add_reset_path(terms: TermsPage, issue: Issue, benchmark: str, pricing: str) -> Check:
    """Each reset keeps its own spread. Returns the caution on one that has no figure of its own."""
    help = say("A helper sheet: there is nothing to type.")
    page = Page(terms.workbook, say("Resets"), say("Resets"), help, (14,) * 4)
    page.sheet.hide()
    page.captions(f"A{_TOP - 1}", (say("Period"), DATE_CAPTION))
    last, periods = _TOP + RESET_ROWS - 1, max(PERIODS, issue.period_count)
    page.table(f"E{_TOP - 1}", SCHEDULE_FORMS, page.f.call("SCHEDULE", "Terms"), periods)
    for letter, each in (("C", benchmark), ("D", f'"{LATEST}"')):
        rates = f'IFERROR(BOND_RESET(Terms,{each},{pricing},,A{_TOP}:A{last}),"")'
        page.array(f"{letter}{_TOP}", Column(say("Rate"), styles.RATE), rates, RESET_ROWS)
    first, every = (
        f"IFERROR(N({terms.lookup(label)}),0)" for label in ("reset_period", "reset_every")
    )
    # Beside `reset_benchmark` = key_rate, a forecast would be taken for the key rate.
    on_key_rate = f"ISTEXT({terms.lookup('reset_benchmark')})"
    for index, row in enumerate(range(_TOP, last + 1)):
        period = f"{first}+{index}*{every}"
        count = f"COUNT($E${_TOP}:$E${_TOP + periods})"
        is_there = f"AND({period}<={count},OR({index}=0,{every}>0))"
        page.formula(f"A{row}", f'IFERROR(IF({is_there},{period},""),"")', "plain")
        start = f'IF(ISNUMBER(A{row}),INDEX($F${_TOP}:$F${_TOP + periods},A{row}),"")'
        page.formula(f"B{row}", start, "plain", styles.DATE)
        # A table of market data may lack a later reset's day.
        own, on_latest, to = page.ref(f"C{row}"), page.ref(f"D{row}"), terms.forecast_row + index
        rate = f"IF(ISNUMBER({own}),{own},{on_latest})"
        is_used = f"AND(ISNUMBER({rate}),NOT({on_key_rate}))"
        terms.formula(f"B{to}", f'IF({is_used},{rate},"")', form=styles.RATE)
        if index:
            since = f'IF(ISNUMBER(B{to}),{page.ref(f"B{row}")},"")'
            terms.formula(f"C{to}", since, form=styles.DATE)
    numbers = page.ref(f"A{_TOP}:A{last}")
    found = terms.ref(f"B{terms.forecast_row}:B{terms.last_row}")
    listed = page.ref(f"E{_TOP}:E{_TOP + periods}")
    has_more = f"AND({every}>0,{first}+{RESET_ROWS}*{every}<=COUNT({listed}))"
    lacking = f"AND(COUNT({found})>0,OR(COUNT({found})<COUNT({numbers}),{has_more}))"
    said = say("Some later resets have no R, so the schedule projects the rate before them.")
    return page.f.warning(lacking, said)
