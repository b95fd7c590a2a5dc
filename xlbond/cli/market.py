"""Commands for the catalogue and market data."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from xlbond import clock
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.series import CPI, RATE_INDICES, series_name
from xlbond.calc.units import Day
from xlbond.cli.answer import fail, is_for_button, tell_news, tell_prices
from xlbond.cli.failures import by_cause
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

if TYPE_CHECKING:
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


def _tell_not_updated(failures: Iterable[tuple[Text, BondError]]) -> None:
    for why, names in by_cause(failures):
        tell(say("Not updated: {name}. {why}", name=names, why=why))


class _Refresh:
    """Brings the imported bonds and the last prices up to date, and keeps what there is to say."""

    def __init__(self, today: Day) -> None:
        from xlbond.market.importing.importer import Importer

        self._importer, self._total = Importer(today), 0
        self._importer.rates_asked.update(STORED)  # the update has just done so
        self._news: list[News] = []
        self._failures: list[tuple[Text, BondError]] = []

    def run(self) -> None:
        from xlbond.market.importing.refresh import refresh

        paths = catalogue.imported()
        self._total = len(paths)
        for path in progress(paths, say("Importing")):
            try:
                self._news += refresh(path, self._importer)
            except BondError as error:
                self._failures.append((Plain(path.stem), error))
        self._importer.fetch_quotes()  # shipped and edited sheets take a price too
        self._importer.store_prices()

    def failures(self) -> list[tuple[Text, BondError]]:
        error = self._importer.prices_failure
        if error is None or len(self._failures) == self._total > 0:  # the bonds' cause says it all
            return self._failures
        return [*self._failures, (say("the last prices"), error)]

    def report(self) -> None:
        tell_news(self._news)
        if self._failures:
            line = say(
                "Imported bonds that were not updated, and stay as they were: {failed} of {total}.",
                failed=len(self._failures),
                total=self._total,
            )
            tell(line)
        elif self._total and not self._news:
            tell(say("The imported bonds have not changed."))
        tell_prices(self._importer.prices.values())


def _tell_known_spans(count: int | None = None) -> None:
    for line in list(known_spans(current_market()))[:count]:
        tell(line)


def _report_rates(rates: "Outcome") -> None:
    if rates.saved and (rates.failed or is_for_button()):
        tell(say("Saved: {names}.", names=listed(map(series_name, rates.saved))))
    elif rates.failed:
        tell(say("No rates were saved; the stored ones stay as they were."))
    _tell_known_spans(len(RATE_INDICES) if is_for_button() else None)


def _from_services(index: str | None, today: Day, *, force: bool) -> None:
    """Updates the rates and the bonds. Says first what was not saved, and then what was."""
    from xlbond.market.update import from_services

    rates, bonds = from_services([index] if index else [], today, force=force), _Refresh(today)
    try:
        if not index:
            bonds.run()
    finally:  # what has changed is named even if the user stops the command
        _tell_not_updated((series_name(name), error) for name, error in rates.failed.items())
        _tell_not_updated(bonds.failures())
        _report_rates(rates)
        bonds.report()
    if failure := _final_failure(rates.failed, index):
        fail(failure)


def _final_failure(failed: dict[str, BondError], index: str | None) -> BondError | None:
    """Returns the failure that the command ends with."""
    # A series that this user has never had is no reason to fail.
    needed = (index, *RATE_INDICES, *current_market().others)
    fatal = next((error for name, error in failed.items() if name in needed), None)
    if fatal is None:
        return None
    names = listed(series_name(name) for name, error in failed.items() if str(error) == str(fatal))
    return BondError(fatal.code, say("Not updated: {name}. {why}", name=names, why=fatal.message))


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
    from xlbond.market import update as store

    today = clock.today()
    index = index and _read_series(index)
    if repair:
        kept = store.repair()
        tell(
            say("Repaired. The damaged file is kept as {kept}", kept=kept)
            if kept
            else say("The store is whole.")
        )
    try:
        if source:
            names = [*map(series_name, store.from_file(source, index, today, force=force))]
            if is_for_button():
                tell(say("Saved: {names}.", names=listed(names or [say("days off")])))
        if source or repair:
            _tell_known_spans()
        else:
            _from_services(index, today, force=force)
    except Damaged as error:
        cause = say("the rate store is damaged, and must be set aside first (add --repair)")
        raise invalid(cause, error.where) from None
    if not is_for_button():  # a button recalculates by itself
        tell(say("An open workbook sees changes at its next full recalculation (Ctrl+Alt+F9)."))
