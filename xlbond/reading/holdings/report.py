"""Finds the holdings in a whole report, and gives an account of how it was read."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, islice, starmap
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.units import Day
from xlbond.locale import NOTHING, Plain, say
from xlbond.reading.files.sheet import Sheet
from xlbond.reading.files.workbook import no_such_sheet
from xlbond.reading.holdings import vocabulary
from xlbond.reading.holdings.balances import Balances, Holding, read_balances
from xlbond.reading.holdings.columns import days_in
from xlbond.reading.holdings.directory import Directory
from xlbond.reading.holdings.positions import Context, LeftOut, sample, seen_in
from xlbond.reading.holdings.questions import Answers, Choice, Question
from xlbond.reading.holdings.register import require_few
from xlbond.reading.holdings.report_tables import Table, names_bonds, tables_of
from xlbond.reading.holdings.totals import Catalogue
from xlbond.reading.holdings.vocabulary import Moment, Subject, plain
from xlbond.reading.values.text import fold

_CLOSING_DAY = re.compile(r"\b(?:по|на|to|as of)\s+\d|\d\s*[-–—]\s*\d\d\.")


class Report(NamedTuple):
    holdings: list[Holding]  # one for each bond and book
    taken: list[Balances]
    left_out: list[LeftOut]  # securities, and then whole tables
    day: Day | None  # its closing date, if it says

    def accepted(self) -> "Report":
        """Returns the report, or raises for its first row that cannot be counted."""
        for each in self.taken:
            for cause in each.refusals.values():
                raise invalid(cause, each.table.place)
        return self


class NoHoldings(BondError):
    """The file has no table of balances with a bond in it."""


def closing_day(sheets: Sequence[Sheet]) -> Day | None:
    """Returns the end of the period that the top of a report names."""
    top = (cell for sheet in sheets for row in islice(sheet.rows, 15) for cell in row)
    periods = (
        cell for cell in top if type(cell) is str and _CLOSING_DAY.search(cell[:300].lower())
    )
    return next((max(days) for days in map(days_in, periods) if days), None)


def _label(table: Table) -> str:
    captions = table.section.headings[0].texts[1:] if table.columns else ()
    return plain(" ".join((table.section.sheet.name, table.title, *captions)))


def _account(table: Table) -> set[str]:
    """Returns the parts of a table's titles that name an account, a market or a currency."""
    parts = (table.section.sheet.name, *table.title.split(" / "), *table.headings[:1])
    return {plain(part) for part in parts if vocabulary.ACCOUNT.search(plain(part))}


class _Part(NamedTuple):
    """A table that may be part of the portfolio, with what it is compared by."""

    balances: Balances
    held: dict[str, int]
    table: Table
    layout: object
    period: set[str]
    account: set[str]


def _part(balances: Balances) -> _Part:
    table, counts = balances.table, Counter[str]()
    for holding in balances.holdings:
        counts[holding.bond] += holding.holding
    held = {bond: count for bond, count in counts.items() if count}
    period = {found[0] for found in vocabulary.PERIOD.finditer(_label(table))}
    return _Part(balances, held, table, table.layout, period, _account(table))


def _are_accounts(one: _Part, other: _Part) -> bool:
    """Tells whether each of two tables names an account of its own, and neither sums up."""
    is_summary = any(vocabulary.SUMMARY.search(_label(part.table)) for part in (one, other))
    are_named = bool(one.account - other.account and other.account - one.account)
    return are_named and not is_summary and one.held != other.held


def _add_up(one: _Part, other: _Part) -> bool:
    """Tells whether two tables are parts of one portfolio, such as two accounts."""
    if one.period and other.period and one.period != other.period:
        return False
    is_alike = one.layout == other.layout
    if one.held.keys().isdisjoint(other.held):
        return is_alike or (one.table.is_named_so and other.table.is_named_so)
    return is_alike and _are_accounts(one, other)


def _repeats(other: _Part, main: _Part) -> bool:
    """Tells whether a table with other headings only says again what the main one says."""
    is_elsewhere = other.account and main.account and other.account != main.account
    is_within = bool(other.held) and other.held.items() <= main.held.items()
    return is_within and other.layout != main.layout and not is_elsewhere


def _is_outranked(part: _Part, titled: list[_Part]) -> bool:
    """Tells whether an untitled table has only bonds that tables titled as balances have too."""
    if not titled or part.balances.quantity.moment is Moment.CLOSING:
        return False
    bonds = {holding.bond for each in titled for holding in each.balances.holdings}
    return part.held.keys() <= bonds and all(part.layout != each.layout for each in titled)


def _distinct(parts: list[_Part]) -> list[_Part]:
    """Returns the tables less those that another outranks: by its title, or by saying more."""
    titled = [part for part in parts if part.table.is_named_so and part.balances.holdings]
    kept: list[_Part] = []
    for part in sorted(parts, key=lambda part: (-len(part.held), part.balances.price is None)):
        if not _is_outranked(part, titled) and not any(_repeats(part, main) for main in kept):
            kept.append(part)
    return sorted(kept, key=lambda part: part.table.number)


def _answered(found: list[Balances], answer: str) -> list[Balances]:
    chosen = [each for each in found if answer == "all" or each.table.is_among(answer)]
    if not chosen:
        known = ", ".join(str(each.table.number) for each in found)
        raise invalid(
            say("the tables of balances are {known}; give one of them", known=known),
            Plain("--table"),
        )
    return chosen


def _together(parts: Iterable[_Part]) -> Counter[str]:
    together: Counter[str] = Counter()
    for part in parts:
        together.update(part.held)
    return together


def _summary(parts: list[_Part]) -> list[_Part]:
    """Returns the table that is the exact sum of two or more others of the same day."""
    if len(parts) < 3 or len({frozenset(part.period) for part in parts if part.period}) > 1:
        return []
    together = _together(parts)
    return [p for p in parts if together == Counter({b: 2 * n for b, n in p.held.items()})][:1]


def _which_tables(parts: list[_Part], key: Sequence[str]) -> Question:
    choices = [
        Choice(str(part.table.number), part.table.place, sample(list(part.held.items())))
        for part in parts
    ]
    together = _together(parts)
    numbers = ",".join(choice.answer for choice in choices)
    choices.append(Choice(numbers, say("all of them, added up"), sample(list(together.items()))))
    return Question(say("Several tables could be the holdings."), "table", choices, key)


def _are_one_portfolio(parts: list[_Part]) -> bool:
    has_hidden = any(part.table.section.sheet.is_hidden for part in parts)
    return len(parts) < 2 or (not has_hidden and all(starmap(_add_up, combinations(parts, 2))))


def _remembered_by(part: _Part) -> tuple[str, ...]:
    """An answer is a table's number, so that is part of its key, in letters, as digits are not."""
    return part.table.section.sheet.name, "n" * part.table.number, *part.table.headings


def _chosen(found: list[Balances], answers: Answers) -> list[Balances]:
    """Returns the tables that add up to the portfolio. Where that is not clear, it asks."""
    kept = _distinct(list(map(_part, found)))
    parts = [part for part in kept if part.held]
    key = list(chain.from_iterable(map(_remembered_by, parts)))
    if answer := answers.to("table", key):
        return _answered(found, answer)
    summary = _summary(parts)
    if not summary and not _are_one_portfolio(parts):
        raise _which_tables(parts, key)
    return [part.balances for part in summary or kept]


def _added_up(rows: list[Holding]) -> Holding:
    """Returns one row for the rows of a bond. Different prices leave the price blank."""
    prices = {row.price for row in rows if row.price and row.holding}
    notes = [row.note for row in rows if row.note]
    if len(prices) > 1:
        notes.append(say("no price: its rows give different ones"))
    return rows[0]._replace(
        holding=sum(row.holding for row in rows),
        price=min(prices) if len(prices) == 1 else "",
        note=notes[0] if notes else NOTHING,
    )


def _merged(holdings: Iterable[Holding], left_out: list[LeftOut]) -> Iterator[Holding]:
    """Yields one row for each bond and book that is held."""
    by_bond: dict[tuple[str, str], list[Holding]] = {}
    for holding in holdings:
        by_bond.setdefault((holding.bond, holding.book), []).append(holding)
    for rows in by_bond.values():
        holding = _added_up(rows) if len(rows) > 1 else rows[0]
        if holding.holding > 0:
            yield holding
        elif holding.holding:
            why = say("it is a short position of {count}", count=-holding.holding)
            left_out.append(LeftOut(holding.name, why))
        else:
            left_out.append(LeftOut(holding.name, holding.note or say("none is held at the end")))


def on_sheet(tables: list[Table], sheets: Sequence[Sheet], name: str | None) -> list[Table]:
    if name is None:
        return tables
    if not any(fold(sheet.name) == fold(name) for sheet in sheets):
        raise no_such_sheet(name, [sheet.name for sheet in sheets]).at(Plain("--sheet"))
    return [table for table in tables if fold(table.section.sheet.name) == fold(name)]


def _no_holdings(tables: Sequence[Table], left_out: Sequence[LeftOut]) -> BondError:
    others = [table for table in tables if table.subject is not Subject.BALANCES]
    cause = say(
        "no bonds were found among its balances{seen}; give a report or a list with ISINs and "
        "quantities, headed ISIN and «Остаток»",
        seen=seen_in([*left_out[:3], *_passed_over(others, ())]),
    )
    return NoHoldings("#VALUE!", cause)


def _all_balances(tables: list[Table], context: Context) -> list[Balances]:
    """Reads the tables of balances, and any other that the user has named."""
    named = context.answers.given.get("table", "")
    headed = (table for table in tables if table.columns)
    wanted = (t for t in headed if t.subject is Subject.BALANCES or t.is_among(named))
    return list(filter(None, (read_balances(table, context) for table in wanted)))


def _passed_over(tables: Sequence[Table], taken: Sequence[Balances]) -> Iterator[LeftOut]:
    numbers = {each.table.number for each in taken}
    for table in tables:
        if table.number in numbers or not names_bonds(table):
            continue
        if table.subject is Subject.BALANCES:
            yield LeftOut(table.place, say("the holdings are read from another table"))
        else:
            yield LeftOut(table.place, say("it lists {subject}", subject=table.subject.value))


def read_report(
    sheets: Sequence[Sheet],
    catalogue: Catalogue,
    answers: Answers,
    tables: list[Table] | None = None,
) -> Report:
    """Returns the bonds held at the end of a report. Two readings raise a Question."""
    tables = list(tables_of(sheets)) if tables is None else tables
    context = Context(Directory(tables), catalogue, closing_day(sheets), answers)
    found = _all_balances(on_sheet(tables, sheets, answers.given.get("sheet")), context)
    if not any(each.holdings for each in found):
        raise _no_holdings(tables, list(chain.from_iterable(each.left_out for each in found)))
    taken = _chosen(found, answers)
    left_out = list(chain.from_iterable(each.left_out for each in taken))
    holdings = list(_merged(chain.from_iterable(each.holdings for each in taken), left_out))
    require_few(len(holdings))
    left_out += _passed_over(tables, taken)
    return Report(holdings, [each for each in taken if each.holdings], left_out, context.day)
