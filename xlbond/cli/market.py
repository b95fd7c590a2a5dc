"""Commands for the catalogue and market data."""

from datetime import date
from pathlib import Path

import click

from xlbond.calc.errors import BondError
from xlbond.calc.indices.series import SHORT_NAMES
from xlbond.calc.units import show_day, show_span
from xlbond.cli.language import tell
from xlbond.cli.options import FORMAT, PATH
from xlbond.cli.output import show
from xlbond.functions.declaration import table
from xlbond.locale import Plain, declared, listed, say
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
        title = "   ".join(filter(None, row))
        tell(listed([title, *map(declared, values.get("note", ()))], "\n    "))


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
        raise error.at(Plain("--index")) from None
    if repair:
        kept = store.repair()
        tell(
            say("Repaired. The damaged file is kept as {kept}", kept=kept)
            if kept
            else say("The store is whole.")
        )
    if source:
        store.from_file(source, index, today, force=force)
    elif not repair:
        store.from_bank(index, today, force=force)
    market = current_market()
    for series in (market.key_rate, market.ruonia):
        states = [say("not stored")]
        if series.days:
            first, last = show_day(series.days[0]), show_day(series.known_through)
            states = [say("known from {first} through {last}", first=first, last=last)]
        states += [say("except {span}", span=show_span(*gap)) for gap in series.gaps]
        tell(listed((SHORT_NAMES[series.index], listed(states)), ": "))
    if any(market.calendar):
        off, working = map(len, market.calendar)
        tell(say("your calendar: {off} days off, {working} working days", off=off, working=working))
    tell(say("An open workbook sees changes at its next full recalculation (Ctrl+Alt+F9)."))
