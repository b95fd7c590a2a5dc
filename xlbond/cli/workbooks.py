"""Commands that make, recalculate and open workbooks."""

from pathlib import Path

import click

from xlbond import clock, templates
from xlbond.calc.errors import BondError, invalid, unknown
from xlbond.cli.failures import from_file
from xlbond.cli.formulas import bonds_of
from xlbond.cli.language import tell, wrote
from xlbond.cli.options import FORCE, LANGUAGE, PATH
from xlbond.hosts.recalc import require_engine
from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import Message, Plain, Text, listed, say, say_count, system_language
from xlbond.reading.files import read_bytes
from xlbond.saving import refuse_to_overwrite, save
from xlbond.templates.answers import answers


@click.command(epilog=f"KIND: {', '.join(KINDS)}.")
@click.argument("source", metavar="KIND_OR_ISSUE")
@click.argument("book", type=PATH)
@click.option("--macros", is_flag=True, help="Write an .xlsm that needs no link to the add-in.")
@click.option("--blank", is_flag=True, help="Leave out the example, to type a new issue.")
@LANGUAGE
@FORCE
def new(source: str, book: Path, macros: bool, blank: bool, lang: str | None, force: bool) -> None:
    """Write a filled template for a kind of bond, a catalogue issue, a term sheet or a register."""
    if macros and book.suffix.lower() == ".xlsx":
        book = book.with_suffix(".xlsm")
    if book.suffix.lower() != (".xlsm" if macros else ".xlsx"):
        raise invalid(say("the name must end in .xlsx or, with --macros, in .xlsm"), book)
    if not force:
        refuse_to_overwrite(book)
    today, language = clock.today(), lang or system_language()
    if blank:
        data, account = templates.blank_workbook(source, today, language), list[Message]()
    else:
        cells, account = bonds_of(source)
        data = templates.workbook_for(cells, today, language, account)
    if macros:
        from xlbond.hosts.excel.addin import embed

        data = embed(data)
    save(book, data, overwrite=force)
    for line in (*account, wrote(book)):
        tell(line)


@click.command()
@click.argument("book", type=PATH)
@click.option("--out", type=PATH, help="Write here, and leave BOOK as it is.")
@FORCE
def recalc(book: Path, out: Path | None, force: bool) -> None:
    """Recalculate a workbook with no office suite, and list its error cells."""
    require_engine()
    from xlbond.hosts.recalc.engine import recalculate

    if out and not force:
        refuse_to_overwrite(out)
    outcome = from_file(book, recalculate)
    save(out or book, outcome.workbook, overwrite=force or not out)
    tell(
        say_count(
            "Recalculated {n} formula into {path}",
            "Recalculated {n} formulas into {path}",
            outcome.formulas,
            path=out or book,
        )
    )
    for cells, code, cause in outcome.problems:
        tell(listed((cells, code or say("not recalculated:"), cause), "  "))
    # A formula that was left alone holds an old value, which must not pass for the answer.
    if all(problem.code for problem in outcome.problems):
        for line in answers(outcome.workbook):
            tell(line)
    if outcome.problems:
        raise _first_problem(*outcome.problems[0])


def _first_problem(cells: Text, code: str | None, cause: Text) -> BondError:
    """Returns the error with which `recalc` ends."""
    if code:
        text = say(
            "the workbook has error cells; the first is {cells}: {cause}", cells=cells, cause=cause
        )
        return BondError(code, text)
    return unknown(
        say(
            "the workbook has formulas that were not recalculated; the first is {cells}: {cause}",
            cells=cells,
            cause=cause,
        )
    )


@click.command("open")
@click.argument("book", type=PATH)
@click.option("--out", type=PATH, help="Only write this .ods file, and open no window.")
@FORCE
def open_(book: Path, out: Path | None, force: bool) -> None:
    """Open an xlsx workbook in LibreOffice, as an .ods copy beside it whose formulas work."""
    from xlbond.hosts.libreoffice import office

    copy = out or book.with_suffix(".ods")
    if copy.suffix.lower() != ".ods":
        raise invalid(say("the name must end in .ods"), Plain("--out"))
    if copy != book:
        if not force:
            refuse_to_overwrite(copy)
        save(copy, office.to_ods(read_bytes(book)), overwrite=force)
        tell(say("Wrote {copy}. From now on, open that file as usual.", copy=copy))
    if not out:
        office.show(copy)
