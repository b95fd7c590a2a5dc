"""Brings imported bonds up to date. A refresh only adds evidence."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.errors import VALUE, BondError, invalid
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day, Kopecks, show_day, show_money
from xlbond.locale import Message, Plain, Text, listed, say, say_count, term_name
from xlbond.market.catalogue import NAMES
from xlbond.market.importing import filing
from xlbond.market.importing.candidates import Candidate, Choice, day_of, is_stopgap
from xlbond.market.importing.comparison import Change, contradicted_periods, past_changes
from xlbond.market.importing.earlier import why_poorer, with_earlier_evidence
from xlbond.market.importing.importer import Importer, Received, is_file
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


def _checked(terms: Terms) -> Bond:
    return checked_bond(terms, current_market())


def _refreshed(old: Terms, received: Received) -> Terms | None:
    """Returns a sheet's terms with a new reply added, or None if that would change its past.

    A past figure may change only in a period that the exchange's numbers contradict, where they
    refute the rule and another accounts for them all, or where a rule replaces a stopgap.
    """
    (source, schedule, today), bond = received, _checked(old)
    if why := why_poorer(schedule, bond):
        raise invalid(say("{why}, so the sheet stays as it was", why=why))
    as_of = max(day_of(schedule, today), old.as_of or 0)
    schedule = with_earlier_evidence(_without_idle_quote(schedule, bond), bond)
    choice = Choice(schedule, bond.market, today, as_of, is_saved=is_file(source))
    contradicted = contradicted_periods(bond, choice)

    def is_allowed(candidate: Candidate) -> bool:
        is_better = candidate.is_whole and bool(contradicted)
        if is_stopgap(old) and candidate.terms.index:
            is_better = candidate.is_whole or not old.index
        if is_better and choice.gives_quotes(candidate.terms):
            return True
        if not choice.is_sound(candidate.terms):
            return False
        new = _checked(candidate.terms._replace(quote=choice.quotes))
        return all(change.period in contradicted for change in past_changes(bond, new, today))

    chosen = choice.best_after(old, is_allowed)
    if not is_allowed(chosen):
        return None
    new = choice.finished(chosen)
    if is_stopgap(new) and not old.rule_source:  # 0.2 did not mark one, so it is seen only now
        return _refreshed(new, received) or new
    return new


def _amount(figure: Kopecks | None) -> Text:
    return say("not known") if figure is None else show_money(figure)


def _shown(change: Change) -> Message:
    return say(
        "{what} on {day} was {old} and is now {new}",
        what=change.what,
        day=show_day(change.day),
        old=show_money(change.old),
        new=_amount(change.new),
    )


def _is_month_end(day: Day) -> bool:
    return show_day(day + 1).startswith("01.")


def _told_changes(isin: str, changes: Sequence[Change]) -> Iterator[Message]:
    """Yields a line for each period: its first change, and any at a month's end or of a coupon."""
    for _, found in groupby(changes, lambda change: (change.period, change.what)):
        first, *others = found
        named = [first, *(change for change in others if _is_month_end(change.day))]
        shown = map(_shown, named)
        line = say(
            "{isin}: a past figure has changed: {changes}.", isin=isin, changes=listed(shown, "; ")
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


def _kept(path: Path, today: Day) -> News:
    copy = filing.keep_copy(path, today)
    line = say("{isin}: the earlier sheet is kept as {path}", isin=path.stem, path=copy)
    return News(path.stem, line)


def _news(path: Path, old: Bond, new: Bond, today: Day) -> Iterator[News]:
    """Yields what has changed in a sheet, and keeps a copy of it if a past figure has."""
    isin, before, after = path.stem, old.quote_check, new.quote_check
    if labels := filing.changes(old.terms, new.terms):
        line = say("{isin}: changed {terms}.", isin=isin, terms=listed(map(term_name, labels)))
        yield News(isin, line, is_routine="defaulted" not in labels)
    if after and (before is None or before.word is not after.word):
        line = say("{isin}: now {standing}.", isin=isin, standing=after.word)
        yield News(isin, line, is_routine=not after.blocked_periods)
    if changes := list(past_changes(old, new, today)):
        yield from (News(isin, line) for line in _told_changes(isin, changes))
        yield _kept(path, today)


def _difference(old: Terms, new: Terms, today: Day) -> Message:
    """Returns what would change if a sheet were replaced."""
    labels = listed(map(term_name, filing.changes(old, new) or ["note"]))
    changes = list(past_changes(_checked(old), _checked(new), today))
    if not changes:
        return say("The exchange's terms differ in {terms}, and in no past figure.", terms=labels)
    latest = max(changes, key=lambda change: change.day)
    return say(
        "The exchange's terms differ in {terms}. Past figures that would change: {count}; the "
        "latest is {what} on {day}, from {old} to {new}.",
        terms=labels,
        count=len(changes),
        what=latest.what,
        day=show_day(latest.day),
        old=show_money(latest.old),
        new=_amount(latest.new),
    )


def _gives_quote(terms: Terms, schedule: Schedule) -> bool:
    check = _checked(terms).quote_check
    return check is not None and all(quote.day in check.confirmed_days for quote in schedule.quotes)


def _offer_of_better(terms: Terms, received: Received) -> Iterator[News]:
    """Yields an offer to replace a floater's sheet, if only a new one gives the latest quote."""
    if terms.index and not _gives_quote(terms, received.schedule):
        afresh = received.first_terms()
        if _gives_quote(afresh, received.schedule):
            offer = Replaceable(terms.isin, _OUTDONE, _difference(terms, afresh, received.today))
            yield News(terms.isin, offer.message)


def _add_to_sheet(path: Path, received: Received) -> list[News]:
    """Adds a reply to a filed sheet, and returns what there is to say. It needs the lock."""
    isin, today = path.stem, received.today
    try:
        old = filing.read_filed(path)
    except BondError as error:
        raise Replaceable(isin, _DAMAGED, error.message) from None
    if old.isin != isin or not filing.is_untouched(old):
        afresh = received.first_terms()
        if old.checksum and not filing.changes(old, afresh):
            return [News(isin, say("{isin}: left as it is, with your edits.", isin=isin))]
        raise Replaceable(isin, _EDITED, _difference(old, afresh, today))
    new = _refreshed(old, received)
    if new is None:
        raise Replaceable(isin, _PAST, _difference(old, received.first_terms(), today))
    news = list(_offer_of_better(new, received))
    if filing.adds_anything(old, new):
        news[:0] = _news(path, _checked(old), _checked(new), today)
        filing.write(new)  # last, so that a failure means that the sheet is as it was
    return news


def refresh(path: Path, importer: Importer) -> list[News]:
    """Returns what there is to say of one sheet. A bond redeemed when last seen is left alone."""
    code, old = path.stem, filing.readable(path)
    if old and old.isin == code:
        with locked(NAMES):
            filing.index_names(old)
        if Bond(old, current_market()).is_redeemed_by(old.imported or 0):
            return []
        code = old.secid or code
    received = importer.receive(code)
    try:
        with locked(NAMES):  # the sheet is read again, as another desk may have just refreshed it
            return _add_to_sheet(path, received)
    except Replaceable as refusal:
        return [News(path.stem, refusal.message)]


def _is_unedited_of_0_1(path: Path, received: Received) -> bool:
    """Tells whether a sheet has no checksum, and holds just what the reply gives."""
    old = filing.readable(path)
    if old is None or old.checksum or old.rule_source:
        return False
    return not filing.changes(old, received.first_terms())


def import_bond(source: str, importer: Importer, *, force: bool) -> tuple[Path, list[News]]:
    """Files a bond in the catalogue. One that is there already is refreshed, unless forced."""
    received = importer.receive(source)
    path = filing.path_for(received.schedule.identity.get("isin", ""))
    with locked(NAMES):
        if path.exists() and not (force or _is_unedited_of_0_1(path, received)):
            return path, _add_to_sheet(path, received)
        terms = received.first_terms()
        news = [_kept(path, received.today)] if path.exists() else []
        filing.write(terms)
    return path, news
