"""Keeps a further sheet of an issue calm until the issue's terms are typed."""

from xlbond.locale import say
from xlbond.templates.formulas import Check
from xlbond.templates.page import Page

NO_TERMS = "$K$1=1"  # on the sheet that waits


def wait_for_terms(page: Page) -> Check:
    """Blanks the sheet's results while the terms give no bond. Returns the caution that says so."""
    page.formula("K1", 'IF(ISERROR(BOND_INFO(Terms,"currency")),1,0)', "plain", ";;;")
    page.waits_while = f"{page.ref('K1')}=1"
    asks = say("Fill in the Terms sheet first. The Summary sheet says what it still lacks.")
    return page.f.warning(page.waits_while, asks)
