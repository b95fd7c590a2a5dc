"""Brings imported bonds up to date. A refresh only adds evidence."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.errors import VALUE, BondError, invalid
from xlbond.calc.indices.market import Market
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day, show_day, show_money
from xlbond.locale import Message, Plain, Text, listed, say, say_count, term_name
from xlbond.market.catalogue import NAMES
from xlbond.market.importing import filing
from xlbond.market.importing.candidates import Candidate, choice_for, day_of, is_stopgap
from xlbond.market.importing.comparison import Change, contradicted_periods, past_changes
from xlbond.market.importing.earlier import why_poorer, with_earlier_evidence
from xlbond.market.importing.importer import Importer, is_file
from xlbond.market.locking import locked
from xlbond.market.store import current_market
from xlbond.reading.services.bondization import Schedule

_EDITED = say("left as it is, since you may have edited it")
_DAMAGED = say("left as it is, since it cannot be read")
_PAST = say(
    "left as it is, since the exchange's new data would change past figures that it does not "
    "contradict"
)
_OUTDONE = say("its sheet does not give the exchange's latest НКД, and a new one would")


class Refreshed(NamedTuple):
    terms: Terms
    changes: list[Change]  # of past figures


class News(NamedTuple):
    """A line about a sheet. A routine one needs nobody's attention, and may be only counted."""

    isin: str
    line: Text
    is_routine: bool = False


class Replaceable(BondError):
    """A sheet can only be replaced whole, which is for its user to decide."""

    def __init__(self, isin: str, why: Message, difference: Text) -> None:
        cause = say(
            "{why}. {difference} (to replace it, run `xlbond import {isin} --force`)",
            why=why,
            difference=difference,
            isin=isin,
        )
        super().__init__(VALUE, cause, Plain(isin))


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
) -> Refreshed | None:
    """Returns a sheet's terms with a new reply added, and the past figures that this changes.

    A past figure changes only in a period that the exchange's numbers contradict, or where they
    refute the rule and another accounts for them all, or where a rule replaces a stopgap.
    If any other would change, it returns None.
    """
    bond = checked_bond(old, market)
    if why := why_poorer(schedule, bond):
        raise invalid(say("{why}, so the sheet stays as it was", why=why))
    as_of = max(day_of(schedule, today), old.as_of or 0)
    schedule = with_earlier_evidence(_without_idle_quote(schedule, bond), bond)
    choice, notes = choice_for(schedule, market, today, as_of, is_saved=is_saved)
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
        return None
    new = choice.finished(chosen, notes, today)
    return Refreshed(new, list(changes_of(new)))


def _in_words(change: Change) -> dict[str, Text]:
    new = say("not known") if change.new is None else show_money(change.new)
    return {
        "what": change.what,
        "day": show_day(change.day),
        "old": show_money(change.old),
        "new": new,
    }


def _shown(change: Change) -> Message:
    return say("{what} on {day} was {old} and is now {new}", **_in_words(change))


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


def _kept(path: Path, today: Day) -> News:
    copy = filing.keep_copy(path, today)
    line = say("{isin}: the earlier sheet is kept as {path}", isin=path.stem, path=copy)
    return News(path.stem, line)


def _saved(path: Path, old: Terms, new: Refreshed, today: Day) -> list[News]:
    """Writes refreshed terms, if they add anything, and returns what there is to say of them."""
    if not filing.adds_anything(old, new.terms):
        return []
    news = list(_news(old, new, current_market()))
    if new.changes:
        news.append(_kept(path, today))
    filing.write(new.terms)  # last, so that a failure means that the sheet is as it was
    return news


def _difference(old: Terms, new: Terms, today: Day) -> Message:
    """Returns what would change if a sheet were replaced."""
    labels = listed(map(term_name, filing.changes(old, new) or ["note"]))
    before, after = (checked_bond(terms, current_market()) for terms in (old, new))
    changes = list(past_changes(before, after, today))
    if not changes:
        return say("The exchange's terms differ in {terms}, and in no past figure.", terms=labels)
    latest = max(changes, key=lambda change: change.day)
    return say(
        "The exchange's terms differ in {terms}. Past figures that would change: {count}; the "
        "latest is {what} on {day}, from {old} to {new}.",
        terms=labels,
        count=len(changes),
        **_in_words(latest),
    )


def _gives(terms: Terms, day: Day) -> bool:
    check = checked_bond(terms, current_market()).quote_check
    return check is not None and day in check.confirmed_days


def _offer_of_better(
    terms: Terms, source: str, schedule: Schedule, importer: Importer
) -> Iterator[News]:
    """Yields an offer to replace a floater's sheet, if only a new one gives the latest quote."""
    if terms.index and schedule.quoted and not _gives(terms, schedule.quoted.quote.day):
        afresh = importer.first_terms(source, schedule)
        if _gives(afresh, schedule.quoted.quote.day):
            difference = _difference(terms, afresh, importer.today)
            yield News(terms.isin, Replaceable(terms.isin, _OUTDONE, difference).message)


def _add_to_sheet(path: Path, source: str, schedule: Schedule, importer: Importer) -> list[News]:
    """Adds a reply to a filed sheet, and returns what there is to say. It needs the lock."""
    isin, market, today = path.stem, current_market(), importer.today
    try:
        old = filing.read_filed(path)
    except BondError as error:
        raise Replaceable(isin, _DAMAGED, error.message) from None
    is_edited = old.isin != isin or not filing.is_refreshable(path)
    new = None if is_edited else refreshed(old, schedule, market, today, is_saved=is_file(source))
    if new is None:
        afresh = importer.first_terms(source, schedule)
        if is_edited and old.checksum and not filing.changes(old, afresh):
            return [News(isin, say("{isin}: left as it is, with your edits.", isin=isin))]
        raise Replaceable(isin, _EDITED if is_edited else _PAST, _difference(old, afresh, today))
    offer = list(_offer_of_better(new.terms, source, schedule, importer))
    return [*_saved(path, old, new, today), *offer]


def refresh(path: Path, importer: Importer) -> list[News]:
    """Returns what there is to say of one sheet. A bond redeemed when last seen is left alone."""
    source = path.stem
    with suppress(BondError):  # a damaged sheet is named below
        old = filing.read_filed(path)
        with locked(NAMES):
            filing.index_names(old)
        if Bond(old, current_market()).is_redeemed_by(old.imported or 0):
            return []
        source = old.secid if old.secid and old.isin == source else source
    schedule = importer.schedule(source)
    try:
        with locked(NAMES):  # the sheet is read again, as another desk may have just refreshed it
            return _add_to_sheet(path, source, schedule, importer)
    except Replaceable as refusal:
        return [News(path.stem, refusal.message)]


def import_bond(source: str, importer: Importer, *, force: bool) -> tuple[Path, list[News]]:
    """Files a bond in the catalogue. One that is there already is refreshed, unless forced."""
    schedule = importer.schedule(source)
    path = filing.path_for(schedule.identity.get("isin", ""))
    with locked(NAMES):
        if not force and filing.is_refreshable(path):
            return path, _add_to_sheet(path, source, schedule, importer)
        terms = importer.first_terms(source, schedule)
        if path.exists() and not (force or filing.is_same_with_no_checksum(path, terms)):
            return path, _add_to_sheet(path, source, schedule, importer)
        news = [_kept(path, importer.today)] if path.exists() else []
        filing.write(terms)
    return path, news
