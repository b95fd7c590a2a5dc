"""The command that makes term sheets from Moscow Exchange's schedules."""

import sys
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

import click

from xlbond import templates
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day
from xlbond.cli.language import tell, words, wrote
from xlbond.cli.options import FORCE, PATH
from xlbond.locale import Plain, say, system_language
from xlbond.market import catalogue
from xlbond.market.importing import imported_terms
from xlbond.market.web import ServiceError
from xlbond.reading.delimited import for_excel
from xlbond.reading.term_sheet import given, written
from xlbond.saving import refuse_to_overwrite, save


def _report(terms: Terms) -> None:
    click.echo("\n    ".join([f"{terms.name} {terms.isin}".strip(), *terms.note[1:]]))
    if catalogue.shipped_key(terms.isin):
        click.echo(
            "    " + words(say("xlbond ships this issue, and its ISIN means the shipped terms."))
        )


def _sheet(terms: Terms, out: Path, today: Day) -> bytes:
    if out.suffix.lower() == ".xlsx":
        return templates.issue_workbook(given(terms), today, system_language())
    return for_excel(written(terms))


def _register(names: list[str], out: Path, today: Day) -> bytes:
    if out.suffix.lower() == ".xlsx":
        return templates.portfolio_workbook(
            [{"issue": n, "holding": 1} for n in names], today, system_language()
        )
    return for_excel([["issue", "holding", "price"], *([name, "1", ""] for name in names)])


def _into_catalogue(
    sources: tuple[str, ...], read: Callable[[str], Terms], *, force: bool
) -> tuple[list[str], list[BondError]]:
    """One bond's refusal spares the others. A failure of the service writes nothing."""
    sheets: dict[Path, Terms] = {}
    names, refusals = [], []
    with click.progressbar(
        sources, label=words(say("Importing")), file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        for source in bar:
            try:
                terms = read(source)
                sheets[catalogue.place_for(terms, force=force)] = terms
                names.append(terms.isin)
            except ServiceError:
                raise
            except BondError as error:
                refusals.append(error)
                names.append(Path(source).stem)  # its row shows an error, so no total omits it
    if not sheets:
        raise refusals[0]
    for path, terms in sheets.items():
        save(path, for_excel(written(terms)), overwrite=True)
        _report(terms)
    folder = path.parent
    tell(
        say(
            "These ISINs now work as the `bond` argument. Their term sheets: {folder}",
            folder=folder,
        )
    )
    return list(dict.fromkeys(names)), refusals


@click.command("import")
@click.argument("sources", nargs=-1, required=True, metavar="ISIN_OR_FILE...")
@click.option("--out", type=PATH, help="A .csv or .xlsx file; for several bonds, a register.")
@click.option("--description", type=PATH, help="The bond's saved description, if there is one.")
@FORCE
def import_(
    sources: tuple[str, ...], out: Path | None, description: Path | None, force: bool
) -> None:
    """Make a term sheet from Moscow Exchange's schedule of a bond.

    Give an ISIN, a SECID or a saved bondization reply. Several bonds, or one with no --out, join
    your catalogue, so that formulas and registers can name them by ISIN.
    """
    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise invalid(say("the name must end in .csv or .xlsx"), Plain("--out"))
    if out and not force:
        refuse_to_overwrite(out)
    if description and len(sources) > 1:
        raise invalid(say("it describes one bond; import that bond alone"), Plain("--description"))
    today = date.today().toordinal()
    read = partial(imported_terms, description=description, today=today)
    refusals: list[BondError] = []
    if out and len(sources) == 1:
        terms = read(sources[0])
        save(out, _sheet(terms, out, today), overwrite=force)
        _report(terms)
    else:
        names, refusals = _into_catalogue(sources, read, force=force)
        if out:
            save(out, _register(names, out, today), overwrite=force)
    if out:
        tell(wrote(out))
    for refusal in refusals:
        tell(say("Not imported: {message}", message=refusal.message))
    if refusals:
        raise invalid(
            say(
                "{failed} of {total} bonds were not imported; the first is {first}",
                failed=len(refusals),
                total=len(sources),
                first=refusals[0].message,
            )
        )
