"""Commands for the catalogue and market data."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from xlbond import clock
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.series import CPI, RATE_INDICES, series_name
from xlbond.calc.units import Day
from xlbond.cli.answer import by_cause, fail, is_for_button, tell_news, tell_prices
from xlbond.cli.language import progress, tell
from xlbond.cli.options import FORMAT, PATH
from xlbond.cli.output import show
from xlbond.functions.results import table
from xlbond.locale import Plain, Text, declared, listed, say
from xlbond.market import catalogue
from xlbond.market.spans import known_spans
from xlbond.market.store import Damaged, current_market
from xlbond.market.stored import STORED
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import ReadContext
from xlbond.reading.values.text import fold

if TYPE_CHECKING:  # `issues` needs no client, so only `update` imports these
    from xlbond.market.importing.refresh import News
    from xlbond.market.update import Outcome


@click.command()
@FORMAT
def issues(form: str) -> None:
    """List the catalogue: the shipped issues, and those imported."""
    lookups = catalogue.Lookups()
    found = [*catalogue.shipped().values(), *(lookups(path.stem) for path in catalogue.imported())]
    labels = ["name", "isin", "registration"]
    rows = [[values.get(label, "") for label in labels] for values in found]
    if form != "table":
        notes = (" ".join(values.get("note", ())) for values in found)
        full = [[*row, note] for row, note in zip(rows, notes, strict=True)]
        show([[*labels, "note"], *full], table(), form)
        return
    for row, values in zip(rows, found, strict=True):
        title = "   ".join(filter(None, row))
        tell(listed([title, *map(declared, values.get("note", ()))], "\n    "))


def _read_series(text: str) -> str:
    if (code := value_types.currency_named(text)) in value_types.CURRENCIES:
        return str(code)
    if fold(text) in map(fold, (CPI, "cpi", "ИПЦ")):
        return CPI
    try:
        return str(value_types.FOLLOWED.read(text, ReadContext()))
    except BondError:
        cause = say("the choices are key_rate, ruonia, gcurve, cpi_level and a currency's code")
        raise invalid(cause, Plain("--index")) from None


def _report_rates(rates: "Outcome") -> None:
    if rates.saved and (rates.failed or is_for_button()):
        tell(say("Saved: {names}.", names=listed(map(series_name, rates.saved))))
    elif rates.failed:
        tell(say("No rates were saved; the stored ones stay as they were."))
    spans = list(known_spans(current_market()))
    tell(listed(spans[: len(RATE_INDICES)] if is_for_button() else spans, "\n"))


def _report_bonds(news: list["News"], failed: int, total: int) -> None:
    tell_news(news)
    if failed:
        line = say(
            "Imported bonds that were not updated, and stay as they were: {failed} of {total}.",
            failed=failed,
            total=total,
        )
        tell(line)
    elif total and not news:
        tell(say("The imported bonds have not changed."))


def _from_services(index: str | None, today: Day, *, force: bool) -> None:
    """Updates the rates, the bonds and the prices. Says first what was not saved, then what was."""
    from xlbond.market.importing.importer import Importer
    from xlbond.market.importing.refresh import refresh
    from xlbond.market.update import from_services

    rates, importer = from_services([index] if index else [], today, force=force), Importer(today)
    importer.rates_asked.update(STORED)
    paths = [] if index else catalogue.imported()
    news: list[News] = []
    failures: list[tuple[Text, BondError]] = []
    try:
        for path in progress(paths, say("Importing")):
            try:
                news += refresh(path, importer)
            except BondError as error:
                failures.append((Plain(path.stem), error))
        if not index:
            importer.fetch_quotes()  # shipped and edited sheets take a price too
            importer.store_prices()
    finally:  # what has changed is named even if the user stops the command
        failed = len(failures)
        if importer.prices_failure and not failed == len(paths) > 0:  # or the bonds' cause says all
            failures.append((say("the last prices"), importer.prices_failure))
        of_rates = ((series_name(name), error) for name, error in rates.failed.items())
        for why, names in (*by_cause(of_rates), *by_cause(failures)):
            tell(say("Not updated: {name}. {why}", name=names, why=why))
        _report_rates(rates)
        _report_bonds(news, failed, len(paths))
        tell_prices(importer.prices.values())
    _fail_if_needed(rates.failed, index)


def _fail_if_needed(failed: dict[str, BondError], index: str | None) -> None:
    """Ends the command with a failure, unless that is of a series that this user has never had."""
    needed = (index, *RATE_INDICES, *current_market().others)
    if fatal := next((error for name, error in failed.items() if name in needed), None):
        names = listed(series_name(name) for name in failed if str(failed[name]) == str(fatal))
        cause = say("Not updated: {name}. {why}", name=names, why=fatal.message)
        fail(BondError(fatal.code, cause))


@click.command()
@click.option("--from", "source", type=PATH, help="A saved page, reply, workbook or CSV.")
@click.option(
    "--index",
    help="key_rate, ruonia, gcurve, cpi_level or a currency's code: only that one, or which one "
    "the file holds.",
)
@click.option("--force", is_flag=True, help="Accept a changed past rate or an unlikely step.")
@click.option("--repair", is_flag=True, help="Put the previous store in place of a damaged one.")
def update(source: Path | None, index: str | None, force: bool, repair: bool) -> None:
    """Get the key rate, RUONIA, currencies, the curve and imported bonds, or a series from a file.

    A file may instead list your own days off and working days, as rows of a date and the word
    holiday or working.
    """
    from xlbond.market.update import from_file
    from xlbond.market.update import repair as repair_store

    today = clock.today()
    index = index and _read_series(index)
    if repair:
        kept = repair_store()
        tell(
            say("Repaired. The damaged file is kept as {kept}", kept=kept)
            if kept
            else say("The store is whole.")
        )
    try:
        if source:
            names = [*map(series_name, from_file(source, index, today, force=force))]
            if is_for_button():
                tell(say("Saved: {names}.", names=listed(names or [say("days off")])))
        if source or repair:
            tell(listed(known_spans(current_market()), "\n"))
        else:
            _from_services(index, today, force=force)
    except Damaged as error:
        cause = say("the rate store is damaged, and must be set aside first (add --repair)")
        raise invalid(cause, error.where) from None
    if not is_for_button():  # a button recalculates by itself
        tell(say("An open workbook sees changes at its next full recalculation (Ctrl+Alt+F9)."))
