"""Commands for the catalogue and market data."""

import sys
from datetime import date
from pathlib import Path

import click

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.series import INDEX_NAMES
from xlbond.calc.terms import Terms
from xlbond.calc.units import show_day
from xlbond.cli.output import FORMATS, render
from xlbond.functions.declaration import table
from xlbond.market import catalogue
from xlbond.market.store import current_market
from xlbond.reading import delimited, files, kinds
from xlbond.reading.cells import Style
from xlbond.reading.iss import read_blocks
from xlbond.reading.term_sheet import given, make_terms, written
from xlbond.saving import refuse_to_overwrite, save

_PATH = click.Path(path_type=Path)


@click.command()
@click.option("--format", "form", type=click.Choice(FORMATS), default="table")
def issues(form: str) -> None:
    """List the catalogue: the shipped issues, and those imported."""
    lookups = catalogue.Lookups()
    found = [*catalogue.shipped().values(), *(lookups(path.stem) for path in catalogue.imported())]
    labels = ["name", "isin", "registration"]
    rows = [[values.get(label, "") for label in labels] for values in found]
    if form != "table":
        notes = (" ".join(values.get("note", ())) for values in found)
        full = [[*row, note] for row, note in zip(rows, notes, strict=True)]
        click.echo(render([[*labels, "note"], *full], table(), form))
        return
    for row, values in zip(rows, found, strict=True):
        click.echo("\n    ".join(["   ".join(filter(None, row)), *values.get("note", ())]))


@click.command()
@click.option("--from", "source", type=_PATH, help="A saved page, reply, workbook or CSV.")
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


def _imported(source: str, description: Path | None) -> Terms:
    from xlbond.market import importing, moex
    from xlbond.reading.bondization import read_schedule

    is_saved = Path(source).suffix != "" or Path(source).is_file()
    reply = {} if is_saved else moex.fetch(source)
    for path in filter(None, (description, Path(source) if is_saved else None)):
        data = files.read_bytes(path)
        try:
            reply |= read_blocks(delimited.decode(data))
        except BondError as error:
            raise error.at(str(path)) from None
    try:
        today = date.today().toordinal()
        return importing.terms_of(read_schedule(reply), current_market(), today, is_saved=is_saved)
    except BondError as error:
        raise error.at(source) from None


def _csv(rows: list[list[str]]) -> bytes:
    """As Russian Excel opens it with a double click."""
    return delimited.render(rows, ";").encode("utf-8-sig")


def _sheet_path(terms: Terms, *, force: bool) -> Path:
    place = catalogue.imported_path(terms.isin)
    if place is None:
        raise invalid("the reply gives no ISIN to file it under; import it alone, with --out")
    path = Path(place)
    if not force and path.exists():
        lookups = catalogue.Lookups()
        old = make_terms(catalogue.read_issue(path), lookups)
        if old._replace(note=()) != terms._replace(note=()):
            raise invalid("it holds other terms; to replace them, add --force", str(path))
    return path


def _report(terms: Terms) -> None:
    click.echo("\n    ".join([f"{terms.name} {terms.isin}".strip(), *terms.note[1:]]))
    if catalogue.shipped_key(terms.isin):
        click.echo("    xlbond ships this issue, and its ISIN means the shipped terms.")


def _import_one(terms: Terms, out: Path, *, force: bool) -> None:
    if out.suffix.lower() == ".xlsx":
        from xlbond.templates import issue_workbook

        save(out, issue_workbook(given(terms), date.today().toordinal()), overwrite=force)
    else:
        save(out, _csv(written(terms)), overwrite=force)
    _report(terms)


def _import_to_catalogue(
    sources: tuple[str, ...], description: Path | None, out: Path | None, *, force: bool
) -> list[BondError]:
    """One bond's refusal spares the others. A failure of the service writes nothing."""
    from xlbond.market.web import ServiceError

    sheets: dict[Path, Terms] = {}
    names, refusals = [], []
    with click.progressbar(
        sources, label="Importing", file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        for source in bar:
            try:
                terms = _imported(source, description)
                sheets[_sheet_path(terms, force=force)] = terms
                names.append(terms.isin)
            except ServiceError:
                raise
            except BondError as error:
                refusals.append(error)
                names.append(Path(source).stem)  # its row shows an error, so no total omits it
    if not sheets:
        raise refusals[0]
    for path, terms in sheets.items():
        save(path, _csv(written(terms)), overwrite=True)
        _report(terms)
    click.echo(
        f"These ISINs now work as the `bond` argument. Their term sheets are in {path.parent}"
    )
    register = [["issue", "holding", "price"], *([name, "1", ""] for name in dict.fromkeys(names))]
    if out and out.suffix.lower() == ".xlsx":
        from xlbond.templates import portfolio_workbook

        holdings = [{"issue": name, "holding": 1} for name, *_ in register[1:]]
        save(out, portfolio_workbook(holdings, date.today().toordinal()), overwrite=force)
    elif out:
        save(out, _csv(register), overwrite=force)
    return refusals


@click.command("import")
@click.argument("sources", nargs=-1, required=True, metavar="ISIN_OR_FILE...")
@click.option("--out", type=_PATH, help="A .csv or .xlsx file; for several bonds, a register.")
@click.option("--description", type=_PATH, help="The bond's saved description, if there is one.")
@click.option("--force", is_flag=True, help="Overwrite existing files.")
def import_(
    sources: tuple[str, ...], out: Path | None, description: Path | None, force: bool
) -> None:
    """Make a term sheet from Moscow Exchange's schedule of a bond.

    Give an ISIN, a SECID or a saved bondization reply. Several bonds, or one with no --out, join
    your catalogue, so that formulas and registers can name them by ISIN.
    """
    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise invalid("the name must end in .csv or .xlsx", "--out")
    if out and not force:
        refuse_to_overwrite(out)
    if description and len(sources) > 1:
        raise invalid("it describes one bond; import that bond alone", "--description")
    refusals = []
    if out and len(sources) == 1:
        _import_one(_imported(sources[0], description), out, force=force)
    else:
        refusals = _import_to_catalogue(sources, description, out, force=force)
    if out:
        click.echo(f"Wrote {out}")
    for refusal in refusals:
        click.echo(f"Not imported: {refusal}")
    if refusals:
        raise invalid(
            f"{len(refusals)} of {len(sources)} bonds were not imported; the first is {refusals[0]}"
        )
