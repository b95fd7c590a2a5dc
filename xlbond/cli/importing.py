"""The command that makes term sheets from Moscow Exchange's schedules."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import click

from xlbond import clock, templates
from xlbond.calc.doubts import DEFAULTS
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.series import GCURVE, RATE_INDICES
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day
from xlbond.cli.answer import (
    TOLD_IN_FULL,
    by_cause,
    fail,
    grouped,
    is_for_button,
    tell_news,
    tell_prices,
)
from xlbond.cli.formulas import taken
from xlbond.cli.language import progress, tell, words, wrote
from xlbond.cli.options import FORCE, PATH, check_out
from xlbond.hosts.actions.job import QUESTION
from xlbond.locale import Message, Plain, Text, listed, say, system_language
from xlbond.market import catalogue
from xlbond.market.importing import filing
from xlbond.market.importing.floating import note_on_untried
from xlbond.market.importing.importer import Importer, is_file
from xlbond.market.importing.lists import is_known, listed_codes
from xlbond.market.importing.refresh import News, import_bond
from xlbond.market.moex import NotABond, NotListed
from xlbond.market.reports import account_of, report_unless_plain
from xlbond.market.store import current_market
from xlbond.market.web import ServiceError
from xlbond.reading.files.delimited import for_excel
from xlbond.reading.holdings.mentions import calls_xlbond
from xlbond.reading.holdings.questions import Question
from xlbond.reading.holdings.report import Report
from xlbond.reading.terms.identity import code_in
from xlbond.reading.terms.term_sheet import given, written
from xlbond.saving import save

_CONTRADICTED = say("The terms are contradicted by the exchange's quote, so a period is #N/A.")
_INFERRED = say("The floating rule is not from the issue document; check it there.")
_SHIPPED = say("xlbond ships this issue, and its ISIN means the shipped terms.")


def _report(terms: Terms) -> None:
    shipped = [_SHIPPED] if catalogue.shipped_key(terms.isin) else []
    tell(listed([f"{terms.name} {terms.isin}".strip(), *terms.note[1:], *shipped], "\n    "))


def _sheet(terms: Terms, out: Path, today: Day) -> bytes:
    if out.suffix.lower() == ".xlsx":
        return templates.issue_workbook(given(terms), today, system_language())
    return for_excel(written(terms))


def _register(sources: Sequence[str], names: list[str], out: Path, today: Day) -> bytes:
    """Returns a register of the bonds. A workbook made from one list keeps its holdings."""
    if out.suffix.lower() != ".xlsx":
        return for_excel([["issue", "holding", "price"], *([name, "1", ""] for name in names)])
    if len(sources) == 1:
        cells, account = taken(sources[0])
        return templates.workbook_for(cells, today, system_language(), account)
    holdings = [{"issue": name, "holding": 1} for name in names]
    return templates.portfolio_workbook(holdings, today, system_language())


def _listed(path: Path, account: list[Message]) -> list[str] | None:
    """Returns the bonds that a report holds, or else all that a list or a workbook names.

    It adds to `account` how a report was read. A message box has room only for what was left out.
    """
    named = listed_codes(path)
    try:
        found = report_unless_plain(path) if named and not calls_xlbond(path) else None
    except BondError as error:  # the terms of the bonds that it names may be what the reading lacks
        if isinstance(error, Question) and os.environ.get(QUESTION):  # a button can ask at once
            raise
        return named
    if found is None:
        return named
    account += _left_out(found.report) if is_for_button() else account_of(found.report)
    return [holding.bond for holding in found.report.holdings if code_in(holding.bond)]


def _left_out(report: Report) -> Iterator[Message]:
    for why, names in grouped((each.what, each.why) for each in report.left_out):
        yield say("Left out: {what}: {why}.", what=names, why=why)


def _wanted(sources: Sequence[str], account: list[Message]) -> dict[str, bool]:
    """Returns each bond to import, and whether it was a list that named it."""
    wanted: dict[str, bool] = {}
    for source in sources:
        codes = _listed(Path(source), account) if is_file(source) else None
        wanted |= dict.fromkeys([source] if codes is None else codes, codes is not None)
    return wanted


def _doubts(filed: Iterable[Terms]) -> Iterator[tuple[Text, Text]]:
    """Yields each bond that is contradicted by its quote, in default or on an inferred rule."""
    for terms in filed:
        check = checked_bond(terms, current_market()).quote_check
        if check and check.blocked_periods:
            yield Plain(terms.isin), _CONTRADICTED
        if terms.defaulted:
            yield Plain(terms.isin), DEFAULTS[terms.defaulted]
        notes = map(note_on_untried, (*RATE_INDICES, GCURVE))
        if not terms.index and (untried := [note for note in notes if words(note) in terms.note]):
            yield Plain(terms.isin), listed(untried, " ")
        elif terms.is_rule_inferred:
            yield Plain(terms.isin), _INFERRED


class _Batch:
    """Files bonds in the catalogue one by one, and keeps what there is to say of them."""

    def __init__(self, importer: Importer, *, force: bool) -> None:
        self._importer, self._force = importer, force
        self._known = 0
        self._news: list[News] = []
        self.filed: dict[Path, Terms] = {}
        self._failures: list[tuple[str, BondError]] = []

    def run(self, wanted: dict[str, bool]) -> tuple[list[str], list[BondError]]:
        """Files each bond as it comes, and returns all their names and the refusals."""
        try:
            sources = progress(list(wanted), say("Importing"))
            names = [self.add(source, is_listed=wanted[source]) for source in sources]
        except BaseException:  # what was filed is named even if the user stops the command
            self.report()
            raise
        refusals = [
            error.at(name) if isinstance(error, ServiceError) else error
            for name, error in self.failures()
        ]
        if refusals and len(wanted) == 1:
            raise refusals[0]
        if self.filed:
            self._importer.store_prices()
        self.report()
        return list(dict.fromkeys(names)), refusals

    def add(self, source: str, *, is_listed: bool) -> str:
        """Returns the bond's name for a register. What a list names is not fetched twice."""
        name = Path(source).stem  # if it fails, its row shows an error, so no total omits it
        try:
            if is_listed and is_known(source):
                self._known += 1
            elif is_listed and (asset := catalogue.Lookups().other_security(source)):
                raise NotABond(source, asset)
            else:
                path, news = import_bond(source, self._importer, force=self._force)
                self.filed[path], name = filing.read_filed(path), path.stem
                self._news += news
        except BondError as error:
            self._failures.append((name, error))
        return name

    def failures(self) -> Iterator[tuple[Text, BondError]]:
        """Yields each failure. A typo is judged last, as the bond that was meant may follow it."""
        lookups = catalogue.Lookups()
        for name, error in self._failures:
            is_unlisted = isinstance(error, NotListed)
            typo = lookups.why_mistyped(name, is_unlisted=True) if is_unlisted else None
            yield Plain(name), invalid(typo, Plain(name)) if typo else error

    def report(self) -> None:
        """Tells the counts, then each failure with its cure, and last what was saved."""
        if self.filed or self._failures:
            counts = say(
                "Bonds saved in the catalogue: {saved}. Not saved: {failed}.",
                saved=len(self.filed),
                failed=len(self._failures),
            )
            tell(counts)
        if self._known:
            tell(say("Already in the catalogue: {count}.", count=self._known))
        for why, names in by_cause(self.failures()):
            tell(say("Not imported: {names} — {why}", names=names, why=why))
        if error := self._importer.prices_failure:
            tell(say("No last prices were stored. {why}", why=error.message))
        _report_saved(list(self.filed.values()))
        tell_news(self._news)
        tell_prices(self._importer.prices.values())
        if self.filed and not is_for_button():
            line = say(
                "These ISINs now work as the `bond` argument. Their term sheets: {folder}",
                folder=next(iter(self.filed)).parent,
            )
            tell(line)


def _report_saved(filed: Sequence[Terms]) -> None:
    """Gives the notes of a few bonds. Of many, or in a message box, it gives only the doubts."""
    if len(filed) <= TOLD_IN_FULL and not is_for_button():
        for terms in filed:
            _report(terms)
        return
    for doubt, isins in grouped(_doubts(filed)):
        tell(listed((isins, doubt), ". "))
    if 0 < len(filed) <= TOLD_IN_FULL:
        titles = (f"{terms.isin} {terms.short_name}".strip() for terms in filed)
        tell(say("Saved: {names}.", names=listed(titles)))


@click.command("import")
@click.argument("sources", nargs=-1, required=True, metavar="ISIN_OR_FILE...")
@click.option("--out", type=PATH, help="A .csv or .xlsx file; for several bonds, a register.")
@click.option("--description", type=PATH, help="The bond's saved description, if there is one.")
@click.option("--quotes", type=PATH, help="The exchange's saved table of bonds, to check against.")
@FORCE
def import_(
    sources: tuple[str, ...],
    out: Path | None,
    description: Path | None,
    quotes: Path | None,
    force: bool,
) -> None:
    """Make term sheets from Moscow Exchange's schedules, and check them against its quotes.

    Give an ISIN, a SECID, a saved bondization reply, or a list or workbook that names bonds.
    Several bonds, or one with no --out, join your catalogue, so that formulas and registers can
    name them.
    """
    check_out(out, ".csv", ".xlsx", force=force)
    account: list[Message] = []  # of a report; the counts and the failures come before it
    wanted = _wanted(sources, account)
    if description and len(wanted) > 1:
        raise invalid(say("it describes one bond; import that bond alone"), Plain("--description"))
    today = clock.today()
    importer = Importer(today, description, quotes)
    if out and len(sources) == 1 and wanted == {sources[0]: False}:
        terms = importer.receive(sources[0]).first_terms()
        save(out, _sheet(terms, out, today), overwrite=force)
        _report(terms)
        tell(wrote(out))
        return
    names, refusals = _Batch(importer, force=force).run(wanted)
    for line in account:
        tell(line)
    if out:
        save(out, _register(sources, names, out, today), overwrite=force)
        tell(wrote(out))
    if refusals:
        cause = say(
            "{failed} of {total} bonds were not imported; the first is {first}",
            failed=len(refusals),
            total=len(wanted),
            first=refusals[0].message,
        )
        fail(invalid(cause))
