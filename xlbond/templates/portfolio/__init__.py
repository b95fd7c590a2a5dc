"""A portfolio that always answers: one row's trouble stays in its row."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from xlbond.calc.errors import BondError
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import KEY_RATE, RUONIA
from xlbond.locale import Message
from xlbond.market.catalogue import Lookups
from xlbond.reading.journal.deals import Deal
from xlbond.templates.portfolio.holdings import add_holdings
from xlbond.templates.portfolio.journal import add_journal
from xlbond.templates.portfolio.month_end import add_month_end
from xlbond.templates.portfolio.payments import add_payments, payment_rows
from xlbond.templates.portfolio.register import Line, add_account, add_register, own_columns
from xlbond.templates.portfolio.scenarios import add_scenarios
from xlbond.templates.portfolio.summary import TITLE, add_exceptions, fill_summary, start_summary
from xlbond.templates.rates import OFFERED_CURRENCIES, add_rates
from xlbond.templates.workbook import Workbook

_ROOM, _SPARE = 50, 10  # rows in all at the least, and blank ones
_SPARE_BOOKS = 5


def _currencies(lines: Sequence[Line]) -> list[str]:
    """Returns the usual currencies and those of the holdings, each of which gets a column."""
    lookups, found = Lookups(), list(OFFERED_CURRENCIES)
    for line in lines:
        with suppress(BondError):
            terms = (lookups.find(line.values.get("issue", "")) or {}) | line.values
            found.append(terms.get("currency", ROUBLE))
    return [code for code in dict.fromkeys(found) if code != ROUBLE]


def build(
    lines: Sequence[Line],
    as_of: date,
    language: str,
    account: Sequence[Message] = (),
    deals: Sequence[Deal] = (),
    *,
    is_example: bool = False,
) -> bytes:
    workbook = Workbook(TITLE, language, is_example=is_example)
    rows, currencies = max(_ROOM, len(lines) + _SPARE), _currencies(lines)
    summary = start_summary(workbook, as_of)
    of_holdings, in_doubt = add_holdings(workbook, rows, own_columns(lines))
    overflow = add_register(workbook, lines, rows, is_example=is_example)
    room = payment_rows([line.values for line in lines], rows - len(lines))
    payments, of_payments = add_payments(workbook, room)
    of_exceptions, exceptions = add_exceptions(workbook, rows)
    books = len({line.values.get("book") for line in lines})
    checks = [overflow, of_holdings, *fill_summary(summary, payments, books=books, rows=rows)]
    summary.status("A3:F3", [*checks, of_exceptions], [exceptions, in_doubt, of_payments])
    traded = len({(deal.names, deal.book) for deal in deals})
    totals = (books + 1 + _SPARE_BOOKS) * len(currencies)
    add_month_end(workbook, rows, traded + totals, add_journal(workbook, deals))
    add_scenarios(workbook, of_payments)
    add_rates(workbook, [KEY_RATE, RUONIA, *currencies])
    if account:
        add_account(workbook, account)
    return workbook.calculated()
