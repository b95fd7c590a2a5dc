"""Brings imported bonds up to date. A refresh only adds evidence."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.errors import invalid
from xlbond.calc.indices.market import Market
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day, show_day, show_money
from xlbond.locale import Message, listed, say, say_count, term_name
from xlbond.market.catalogue import NAMES
from xlbond.market.importing import filing
from xlbond.market.importing.candidates import Candidate, choice_for, is_stopgap
from xlbond.market.importing.comparison import Change, contradicted_periods, past_changes
from xlbond.market.importing.earlier import why_poorer, with_earlier_evidence
from xlbond.market.importing.importer import Importer, is_file
from xlbond.market.locking import locked
from xlbond.market.store import current_market
from xlbond.reading.services.bondization import Schedule


class Refreshed(NamedTuple):
    terms: Terms
    changes: list[Change]  # of past figures


class News(NamedTuple):
    """A line about a sheet. A routine one needs nobody's attention, and may be only counted."""

    isin: str
    line: Message
    is_routine: bool = False


def _without_idle_quote(schedule: Schedule, old: Bond) -> Schedule:
    """A quote on a coupon date says nothing, unless its nominal is not the sheet's."""
    quote = schedule.quoted.quote if schedule.quoted else None
    if quote is None or quote.day not in old.dates or not old.terms.quote:
        return schedule
    check = checked_bond(old.terms._replace(quote=(quote,)), old.market).quote_check
    # Where the nominal is known only as far as it is quoted, a later day is news in itself.
    is_open = any((old.terms.indexation, old.terms.nominal_on, old.terms.repayments_known_to))
    is_news = (is_open and quote.day > (old.terms.as_of or 0)) or (check and check.blocked_periods)
    return schedule if is_news else schedule._replace(quoted=None)


def refreshed(
    old: Terms, schedule: Schedule, market: Market, today: Day, *, is_saved: bool
) -> Refreshed:
    """Returns a sheet's terms with a new reply added, and the past figures that this changes.

    A past figure changes only in a period that the exchange's numbers contradict, or where they
    refute the rule and another accounts for them all, or where a rule replaces a stopgap.
    """
    bond = checked_bond(old, market)
    if why := why_poorer(schedule, bond):
        raise invalid(say("{why}, so the sheet stays as it was", why=why))
    schedule = with_earlier_evidence(_without_idle_quote(schedule, bond), bond)
    choice, notes = choice_for(schedule, market, today, is_saved=is_saved)
    contradicted = contradicted_periods(bond, choice)

    def changes_of(terms: Terms) -> Iterator[Change]:
        return past_changes(bond, checked_bond(terms._replace(quote=choice.quotes), market), today)

    def is_allowed(candidate: Candidate) -> bool:
        is_better = candidate.is_whole and bool(contradicted)
        if is_stopgap(old) and candidate.terms.index:
            is_better = candidate.is_whole or not old.index
        if is_better and choice.gives_quotes(candidate.terms):
            return True
        return choice.is_sound(candidate.terms) and all(
            change.period in contradicted for change in changes_of(candidate.terms)
        )

    chosen = choice.best_after(old, is_allowed)
    if not is_allowed(chosen):
        why = say("the exchange's new data would change past figures that it does not contradict")
        raise invalid(say("{why}, so the sheet stays as it was", why=why))
    new = choice.finished(chosen, notes, today)
    return Refreshed(new, list(changes_of(new)))


def _shown(change: Change) -> Message:
    return say(
        "{what} on {day} was {old} and is now {new}",
        what=change.what,
        day=show_day(change.day),
        old=show_money(change.old),
        new=say("not known") if change.new is None else show_money(change.new),
    )


def _is_month_end(day: Day) -> bool:
    return show_day(day + 1).startswith("01.")


def _told_changes(isin: str, changes: Sequence[Change]) -> Iterator[Message]:
    """Yields a line for each period: its first change, and any at a month's end or of a coupon."""
    for _, found in groupby(changes, lambda change: (change.period, change.what)):
        first, *others = found
        named = [first, *(change for change in others if _is_month_end(change.day))]
        line = say(
            "{isin}: a past figure has changed: {changes}.",
            isin=isin,
            changes=listed(map(_shown, named), "; "),
        )
        if others:
            more = say_count(
                "In all, {n} day through {last} has changed.",
                "In all, {n} days through {last} have changed.",
                len(others) + 1,
                last=show_day(others[-1].day),
            )
            line = listed((line, more), " ")
        yield line


def _news(old: Terms, new: Refreshed, market: Market) -> Iterator[News]:
    isin = old.isin
    if labels := filing.changes(old, new.terms):
        line = say("{isin}: changed {terms}.", isin=isin, terms=listed(map(term_name, labels)))
        yield News(isin, line, is_routine="defaulted" not in labels)
    before, after = (checked_bond(terms, market).quote_check for terms in (old, new.terms))
    if after and (before is None or before.word is not after.word):
        line = say("{isin}: now {standing}.", isin=isin, standing=after.word)
        yield News(isin, line, is_routine=not after.blocked_periods)
    yield from (News(isin, line) for line in _told_changes(isin, new.changes))


def add_to_sheet(path: Path, schedule: Schedule, today: Day, *, is_saved: bool) -> list[News]:
    """Adds a reply to a filed sheet, and returns what there is to say. It needs the lock."""
    old, market = filing.read_filed(path), current_market()
    if not filing.is_untouched(old):
        return [_left_alone(old)]
    new = refreshed(old, schedule, market, today, is_saved=is_saved)
    if not filing.adds_anything(old, new.terms):
        return []
    news = list(_news(old, new, market))
    if new.changes:
        kept = filing.keep_copy(path, today)
        line = say("{isin}: the earlier sheet is kept as {path}", isin=old.isin, path=kept)
        news.append(News(old.isin, line))
    filing.write(new.terms)  # last, so that a failure means that the sheet is as it was
    return news


def _left_alone(terms: Terms) -> News:
    line = say(
        "{isin}: left as it is, since you may have edited it (to replace it, run `xlbond "
        "import {isin} --force`).",
        isin=terms.isin,
    )
    return News(terms.isin, line)


def refresh(path: Path, importer: Importer) -> list[News]:
    """Returns what there is to say of one sheet. A bond redeemed when last seen is left alone."""
    old = filing.read_filed(path)
    with locked(NAMES):
        filing.index_names(old)
    if not filing.is_untouched(old):
        return [_left_alone(old)]
    if Bond(old, current_market()).is_redeemed_by(old.imported or 0):
        return []
    schedule = importer.schedule(old.secid or old.isin)
    with locked(NAMES):  # the sheet is read again, as another desk may have just refreshed it
        return add_to_sheet(path, schedule, importer.today, is_saved=False)


def import_bond(source: str, importer: Importer, *, force: bool) -> tuple[Path, list[News]]:
    """Files a bond in the catalogue. One that is there already is refreshed, unless forced."""
    schedule, is_saved = importer.schedule(source), is_file(source)
    path = filing.path_for(schedule.identity.get("isin", ""))
    with locked(NAMES):
        if not force and filing.is_refreshable(path):
            return path, add_to_sheet(path, schedule, importer.today, is_saved=is_saved)
        filing.replace(importer.first_terms(source, schedule), force=force)
    return path, []
