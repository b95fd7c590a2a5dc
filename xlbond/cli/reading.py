"""The command that finds the holdings, the trades or the payments in a report."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import NamedTuple

import click

from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.units import show_day
from xlbond.cli.language import tell, wrote
from xlbond.cli.options import FORCE, FORMAT, PATH, check_out
from xlbond.cli.output import show
from xlbond.functions import headings as h
from xlbond.functions import results
from xlbond.functions.bonds import read_named
from xlbond.functions.call import Call
from xlbond.functions.journal.traded import check_of_accrued, trade_of
from xlbond.locale import ENGLISH, Message, Plain, Text, in_words, listed, say, system_language
from xlbond.market import journals, reports
from xlbond.reading.files.delimited import for_excel
from xlbond.reading.journal.deals import Deal
from xlbond.reading.values.cells import Cell, Rows
from xlbond.saving import save

_OF_A_TRADE = h.BOND, h.DATE, h.QUANTITY, h.PRICE, h.FEES, h.CURRENCY, h.NKD, h.BOOK, h.TRADE_DATE
_HEADINGS = {str(heading): heading for heading in (*_OF_A_TRADE, h.AMOUNT, h.TAX)}


class _Reading(NamedTuple):
    shown: Rows
    clean: Rows  # as `--out` saves it
    account: Iterable[Message]


def _holdings(file: Path, answers: dict[str, str]) -> _Reading:
    report = reports.report_in(file, answers)
    rows = [[e.bond, float(e.holding), e.price, reports.status_of(e)] for e in report.holdings]
    shown: Rows = [[h.BOND, h.HOLDING, h.PRICE, h.STATUS], *rows]
    return _Reading(shown, reports.clean_list(report), reports.account_of(report))


def _source(file: Path, answers: dict[str, str]) -> journals.Source:
    for option in answers.keys() - {"sheet", "table"}:
        raise invalid(
            say("it answers a question about holdings; leave it out"), Plain(f"--{option}")
        )
    return journals.Source.of(file, answers.get("sheet"), answers.get("table"))


def _with_status(clean: journals.Clean, statuses: Iterable[Text]) -> _Reading:
    header, *rows = clean.rows
    body = ([*row, said] for row, said in zip(rows, statuses, strict=True))
    return _Reading([[*map(_HEADINGS.get, header), h.STATUS], *body], *clean)


def _status_of_trade(call: Call, deal: Deal, bond: Bond | BondError) -> Text:
    """Says whether the bond is loaded, and whether the report's НКД is ours."""
    try:
        trade = trade_of(call, deal, bond)
    except BondError as error:
        return error.message
    said: list[Text] = [reports.LOADED if isinstance(bond, Bond) else reports.NOT_LOADED]
    said += (listed(doubt, ": ") for doubt in trade.doubts)
    if isinstance(bond, Bond) and deal.accrued is not None:
        said.append(check_of_accrued(call, deal, bond, trade.day))
    return listed(said, "; ")


def _trades(file: Path, answers: dict[str, str]) -> _Reading:
    clean, deals = journals.trades_of(_source(file, answers))
    call = Call()
    bonds = read_named((deal.names[0] for deal in deals), call)
    return _with_status(clean, (_status_of_trade(call, d, bonds[d.names[0]]) for d in deals))


def _payments(file: Path, answers: dict[str, str]) -> _Reading:
    clean = journals.payments_of(_source(file, answers))
    names = [row[0] for row in clean.rows[1:]]
    bonds = read_named(names, Call())
    loaded = (isinstance(bonds[name], Bond) for name in names)
    return _with_status(clean, (reports.LOADED if each else reports.NOT_LOADED for each in loaded))


_KINDS = {"holdings": _holdings, "trades": _trades, "payments": _payments}


def _as_saved(cell: Cell) -> str:
    """Three decimals could be read back as thousands, so a fraction has two, or at least four."""
    if isinstance(cell, date):
        return show_day(cell.toordinal())
    if isinstance(cell, float):
        places = 2 if round(cell, 2) == cell else 6
        return f"{cell:.{0 if cell.is_integer() else places}f}"
    return cell or ""


@click.command()
@click.argument("file", type=PATH)
@click.option(
    "--as",
    "kind",
    type=click.Choice(list(_KINDS)),
    default="holdings",
    help="What to find: holdings (the default), trades or payments.",
)
@click.option("--sheet", help="Read only this sheet.")
@click.option("--table", help="The numbers of the tables to read, such as 2 or 2,3.")
@click.option("--holding", help="The column of bonds held, by its letter or heading.")
@click.option("--price", help="The column of prices, by its letter or heading.")
@click.option(
    "--unit",
    type=click.Choice(["pieces", "face"]),
    help="Whether quantities are bonds or face amounts.",
)
@click.option(
    "--hidden",
    type=click.Choice(["count", "skip"]),
    help="What to do with hidden or filtered rows.",
)
@click.option("--out", type=PATH, help="Save what was found as a clean list, in this .csv file.")
@FORMAT
@FORCE
def read(
    file: Path, kind: str, out: Path | None, form: str, force: bool, **answers: str | None
) -> None:
    """Find the holdings, the trades or the payments in a broker's report, with no network.

    It says what it took, what proved it and what it left out. Where two readings remain it asks,
    and remembers the answer for reports with the same headings.
    """
    check_out(out, ".csv", force=force)
    given = {name: answer for name, answer in answers.items() if answer}
    shown, clean, account = _KINDS[kind](file, given)
    language = system_language() if form == "table" else ENGLISH
    words = [[in_words(c, language) if isinstance(c, Message) else c for c in row] for row in shown]
    show(words, results.table(h.FEES, h.NKD, h.AMOUNT, h.TAX), form, language)
    if out:
        save(out, for_excel([list(map(_as_saved, row)) for row in clean]), overwrite=force)
    if form == "table":
        click.echo()
        for line in (*account, *([wrote(out)] if out else [])):
            tell(line)
