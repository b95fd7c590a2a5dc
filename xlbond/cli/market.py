"""Commands for the catalogue and market data."""

from datetime import date
from pathlib import Path

import click

from xlbond.calc.errors import BondError
from xlbond.calc.series import INDEX_NAMES
from xlbond.calc.units import show_day
from xlbond.cli.options import FORMAT, PATH
from xlbond.cli.output import show
from xlbond.functions.declaration import table
from xlbond.market import catalogue
from xlbond.market.store import current_market
from xlbond.reading import kinds
from xlbond.reading.cells import Style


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
        click.echo("\n    ".join(["   ".join(filter(None, row)), *values.get("note", ())]))


@click.command()
@click.option("--from", "source", type=PATH, help="A saved page, reply, workbook or CSV.")
@click.option("--index", help="key_rate or ruonia: only that one, or which one the file holds.")
@click.option("--force", is_flag=True, help="Accept a changed past rate or an unlikely step.")
@click.option("--repair", is_flag=True, help="Put the previous store in place of a damaged one.")
def update(source: Path | None, index: str | None, force: bool, repair: bool) -> None:
    """Get the key rate and RUONIA from the Bank of Russia, or from a file.

    A file may instead list your own days off and working days, as rows of a date and the word
    holiday or working.
    """
    from xlbond.market import update as store

    today = date.today().toordinal()
    try:
        index = index and kinds.INDEX.read(index, Style())
    except BondError as error:
        raise error.at("--index") from None
    if repair:
        kept = store.repair()
        click.echo(
            f"Repaired. The damaged file is kept as {kept}" if kept else "The store is whole."
        )
    if source:
        store.from_file(source, index, today, force=force)
    elif not repair:
        store.from_bank(index, today, force=force)
    market = current_market()
    for series in (market.key_rate, market.ruonia):
        state = "not stored"
        if series.days:
            state = (
                f"known from {show_day(series.days[0])} through {show_day(series.known_through)}"
            )
        holes = "".join(f", except {show_day(a)} to {show_day(b)}" for a, b in series.gaps)
        click.echo(f"{INDEX_NAMES[series.index].removeprefix('the ')}: {state}{holes}")
    if any(market.calendar):
        click.echo("your calendar: {} days off, {} working days".format(*map(len, market.calendar)))
    click.echo("An open workbook sees changes at its next full recalculation (Ctrl+Alt+F9).")
