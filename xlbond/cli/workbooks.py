"""Commands that make, recalculate and open workbooks."""

from pathlib import Path

import click

from xlbond import clock, templates
from xlbond.calc.errors import NA, BondError, invalid
from xlbond.cli.formulas import taken
from xlbond.cli.language import tell, wrote
from xlbond.cli.options import FORCE, LANGUAGE, PATH, check_out
from xlbond.hosts.recalc import require_engine
from xlbond.hosts.template_kinds import KINDS
from xlbond.locale import Message, listed, say, say_count, system_language
from xlbond.market.places import read_with
from xlbond.reading.files import read_bytes
from xlbond.saving import save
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
    check_out(book, force=force)
    today, language = clock.today(), lang or system_language()
    if blank:
        data, account = templates.blank_workbook(source, today, language), list[Message]()
    else:
        cells, account = taken(source)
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

    check_out(out, force=force)
    outcome, target = read_with(book, recalculate), out or book
    workbook = outcome.workbook
    save(target, workbook, overwrite=force or not out)
    tell(
        say_count(
            "Recalculated {n} formula into {path}",
            "Recalculated {n} formulas into {path}",
            outcome.formulas,
            path=target,
        )
    )
    for cells, code, cause in outcome.problems:
        tell(listed((cells, code or say("not recalculated:"), cause), "  "))
    # A formula that was left alone holds an old value, which must not pass for the answer.
    if all(problem.code for problem in outcome.problems):
        for line in answers(workbook):
            tell(line)
    if outcome.problems:
        cells, code, cause = outcome.problems[0]
        what = say("error cells")
        if not code:
            what, code = say("formulas that were not recalculated"), NA
        text = say(
            "the workbook has {what}; the first is {cells}: {cause}",
            what=what,
            cells=cells,
            cause=cause,
        )
        raise BondError(code, text)


@click.command("open")
@click.argument("book", type=PATH)
@click.option("--out", type=PATH, help="Only write this .ods file, and open no window.")
@FORCE
def open_(book: Path, out: Path | None, force: bool) -> None:
    """Open an xlsx workbook in LibreOffice, as an .ods copy beside it whose formulas work."""
    from xlbond.hosts.libreoffice import office

    copy = out or book.with_suffix(".ods")
    check_out(copy, ".ods", force=force or copy == book)
    if copy != book:
        save(copy, office.to_ods(read_bytes(book)), overwrite=force)
        tell(say("Wrote {copy}. From now on, open that file as usual.", copy=copy))
    if not out:
        office.show(copy)
