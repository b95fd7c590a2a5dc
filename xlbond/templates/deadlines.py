"""A subordinated bond's deadlines, and the warnings among them."""

from xlbond.calc.status import WARNING
from xlbond.locale import say, say_as
from xlbond.reading.values import value_types
from xlbond.templates import rules, styles
from xlbond.templates.formulas import Check
from xlbond.templates.issue import PERIODS, ForSummary, Issue
from xlbond.templates.page import Page
from xlbond.templates.terms import TermsPage

DATE_FORMS = (styles.TEXT, styles.DATE, styles.TEXT)


def add_deadlines(terms: TermsPage, issue: Issue) -> ForSummary:
    help = say("A date is provisional until a decree fixes that year's days off.")
    page = Page(terms.workbook, say_as("sheet", "Deadlines"), say("Deadlines"), help, (50, 14, 89))
    page.ask_date(5, say("The event's date"), say("If the event has happened."))
    page.ask_date(6, say("Published on"), say("The day the event was published."))
    page.ask_date(7, say("Consent to a call"), say("Consent lasts 3 months."))
    hint = say("A: Н1.1 fell below its threshold. B: a rescue plan was approved.")
    events = rules.choices(hint, value_types.EVENT.choices)
    page.ask(8, say("Kind of event"), None, styles.GENERAL, events)
    rows = 5 * max(issue.period_count, PERIODS // 4) + 30
    given = "Terms", "B5", "B6", "B7", "B8"
    table = page.function_table("A10", DATE_FORMS, "DATES", given, rows)
    page.shade(
        f"A11:C{10 + rows}", page.f.starts("$A11", WARNING), font_color=styles.RED, **styles.LINE
    )
    first = page.f.looked_up(WARNING, page.ref(f"A11:C{10 + rows}"), column=3, is_in_cells=True)
    warned = Check(f"NOT(ISERROR({first}))", first)
    page.status("A3:C3", [table, warned])
    page.freeze(3)
    return ForSummary([warned])
