"""The portfolio's journal of trades."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from xlbond.calc.errors import BondError
from xlbond.calc.units import show_money
from xlbond.locale import Plain, say, say_as
from xlbond.reading.journal.deals import BUY, SELL, Deal
from xlbond.reading.terms.labels import BY_LABEL
from xlbond.reading.values import value_types
from xlbond.templates import rules, styles
from xlbond.templates.formulas import Check
from xlbond.templates.page import Column, Constant, Page
from xlbond.templates.terms import cell_of
from xlbond.templates.workbook import Workbook

JOURNAL_ROWS, _SPARE = 200, 100
_COLUMNS = (
    Column(say("Bond"), styles.TEXT, rules.hinted(say("Its ISIN, or its name in the Register."))),
    Column(
        say("Settlement date"),
        styles.DATE,
        rules.dates(say("The day on which the bonds changed hands, not that of the deal.")),
    ),
    Column(say("Side"), styles.TEXT, rules.choices(say("A purchase or a sale."), (BUY, SELL))),
    Column(say_as("payments", "Quantity"), styles.WHOLE, rules.hinted(say("How many bonds."))),
    Column(say_as("journal", "Price"), styles.TEXT, rules.hinted(say("Per 100 of the nominal."))),
    Column(
        say("Fees"), styles.MONEY, rules.hinted(say("For the whole trade, in the bond's currency."))
    ),
    Column(
        say_as("journal", "Accrued"),
        styles.MONEY,
        rules.hinted(say("Optional: the НКД that was paid. It is only checked against ours.")),
    ),
    Column(BY_LABEL["book"].name, styles.TEXT, rules.hinted(BY_LABEL["book"].help)),
    Column(
        say("Trade date"),
        styles.DATE,
        rules.dates(
            say("Only if the day of settlement is not known. The next working day is assumed.")
        ),
    ),
)


def _fees(deal: Deal) -> Constant:
    if isinstance(deal.fees, BondError):
        raise deal.fees
    amount, currency = deal.fees
    if amount and currency:
        return Plain(f"{show_money(amount)} {currency}")
    return float(amount / 100) or None


def _row(deal: Deal) -> list[Constant]:
    """A row that cannot be read raises, since a journal without it would give other figures."""
    if deal.fault:
        raise deal.fault
    price = cell_of(value_types.PRICE, deal.price) if isinstance(deal.price, Fraction) else None
    accrued = None if deal.accrued is None else float(deal.accrued / 100)
    side = BUY if deal.quantity > 0 else SELL
    settled, traded = (day and date.fromordinal(day) for day in (deal.settled, deal.traded))
    trade = Plain(deal.names[0]), settled, side, abs(deal.quantity), price, _fees(deal)
    return [*trade, accrued, Plain(deal.book), traded]


def add_journal(workbook: Workbook, deals: Sequence[Deal]) -> Check:
    """Defines `Journal`, and returns the check that no row has been typed under it."""
    help = say(
        "A row for each purchase and sale. Enter what you held before them as purchases, with "
        "their own dates and prices."
    )
    widths = (26, 13, 12, 14, 12, 16, 16, 18, 13)
    page = Page(workbook, say("Journal"), say("Journal of trades"), help, widths)
    rows = max(JOURNAL_ROWS, len(deals) + _SPARE)
    page.inputs("A5", _COLUMNS, list(map(_row, deals)), rows)
    page.define("Journal", f"A4:I{4 + rows}")
    page.freeze(4)
    return page.overflow(f"A5:I{4 + rows}")
