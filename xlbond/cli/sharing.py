"""Commands that make workbooks for people who have no add-in."""

from pathlib import Path

import click

from xlbond import __version__, clock
from xlbond.calc.errors import invalid
from xlbond.calc.units import show_day
from xlbond.cli.formulas import cells_of
from xlbond.cli.language import tell, words, wrote
from xlbond.cli.options import FORCE, LANGUAGE, PATH, check_out
from xlbond.functions.arguments import ONE_BOND, PERIOD_OR_DATE, RATES
from xlbond.functions.call import Call
from xlbond.functions.checking import compare
from xlbond.hosts.recalc import require_engine
from xlbond.locale import Plain, listed, say, say_count, system_language
from xlbond.market.places import read_with
from xlbond.market.spans import known_spans
from xlbond.market.store import current_market
from xlbond.reading.values.value_types import AMOUNT, QUANTITY
from xlbond.saving import save


@click.command()
@click.argument("bond")
@click.argument("at")
@click.option("--out", type=PATH, required=True, help="The .xlsx file to write.")
@click.option("--rates", help="A table of rates that wins over the stored ones.")
@click.option("--announced", help="Another party's figure, to show beside the result.")
@click.option("--holding", default="1", help="How many bonds that figure is for.")
@LANGUAGE
@FORCE
def prove(
    bond: str,
    at: str,
    out: Path,
    rates: str | None,
    announced: str | None,
    holding: str,
    lang: str | None,
    force: bool,
) -> None:
    """Write a page of ordinary formulas that rebuilds a coupon (AT a period) or НКД (a date)."""
    from xlbond.templates import proof

    check_out(out, ".xlsx", force=force)
    call = Call()
    call.rates = RATES.take(cells_of(rates), call)
    found = ONE_BOND.take(cells_of(bond), call)
    when, against = PERIOD_OR_DATE.read(at, call.context), None
    if announced:
        amount, count = AMOUNT.read(announced, call.context), QUANTITY.read(holding, call.context)
        against = compare(call, found, when, amount, count)
        when = against.at
    data = proof.build(found, when, lang or system_language(), against)
    save(out, data, overwrite=force)
    tell(wrote(out))


@click.command()
@click.argument("book", type=PATH)
@click.option("--out", type=PATH, required=True, help="The copy to write.")
@FORCE
def values(book: Path, out: Path, force: bool) -> None:
    """Write a recalculated copy of a workbook in which the BOND_ formulas have become values."""
    require_engine()
    from xlbond.hosts.recalc.values import with_values

    if out.suffix.lower() != book.suffix.lower() or out.resolve() == book.resolve():
        raise invalid(
            say("give another name, with the same ending as the workbook's"), Plain("--out")
        )
    check_out(out, force=force)
    stamp = [
        say(
            "The BOND_ formulas of {book} became values on {day}, by xlbond {version}. They do "
            "not follow the inputs.",
            book=book.name,
            day=show_day(clock.today()),
            version=__version__,
        ),
        say("Rates stored at that time, apart from any in the workbook itself:"),
        *known_spans(current_market()),
    ]
    outcome = read_with(book, lambda data: with_values(data, list(map(words, stamp))))
    save(out, outcome.workbook, overwrite=force)
    tell(
        say_count(
            "{n} formula became values in {path}",
            "{n} formulas became values in {path}",
            outcome.formulas,
            path=out,
        )
    )
    for problem in outcome.problems:
        tell(listed(problem, "  "))
