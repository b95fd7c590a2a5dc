"""Stage 5: reads each row of a table into a bond's values."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import Plain, Text, in_text, say
from xlbond.reading.holdings.register.columns import Table, unit_beside, unit_places
from xlbond.reading.holdings.register.headings import Column, misspelt, resembled, told_by
from xlbond.reading.holdings.register.kind import names_a_bond
from xlbond.reading.holdings.register.position import read_position, refusal_of_money
from xlbond.reading.layout.rows import Row
from xlbond.reading.terms.entries import Entry, Values, read_values
from xlbond.reading.terms.identity import Catalogue, code_in, is_figi, refuse_two_bonds
from xlbond.reading.terms.labels import BY_LABEL, Term
from xlbond.reading.terms.term_sheet import cell_values
from xlbond.reading.values.cells import Cell, ReadContext, is_blank
from xlbond.reading.values.text import quote, row_with
from xlbond.reading.values.units import OTHER, Unit
from xlbond.reading.values.value_types import TEXT, read_text

_LENGTH = {"period_days", "period_months", "coupon_date"}
_END = {"periods", "maturity", "coupon_date"}
_COUPON = {"rate", "index", "coupon", "forecast"}
# A catalogue entry says these by leaving them out.
_SETTLED = {
    *_LENGTH,
    *_END,
    *("first_period_days", "amortization", "amortization_share", "accrual", "fixing", "basis"),
    *("daily_rounding", "lag", "spread", "window", "tenor", "currency", "day_count", "indexation"),
    *("nominal_on", "repayments_known_to", "call", "defaulted", "imported", "quote", "checksum"),
    *("published_coupon", "rival_rule", "rival_day_count", "repayments_assumed_after"),
    *("issue", "isin", "registration"),
}
# Under these a screener has «да», a bare date or a listing level.
_OFTEN_PROSE = ("offer", "call_period", "tier")


_Read: TypeAlias = tuple[Values, list[tuple[Column, str]]]  # with the columns that gave them


class Name(NamedTuple):
    column: Column
    text: str


class RowValues(NamedTuple):
    """What one row gave."""

    row: Row
    place: Text  # what to call it in a message
    values: Values | BondError
    taken: Sequence[tuple[Column, str]] = ()  # each column that was read, with the label it gave


def _entries(column: Column, cell: Cell, beside: Unit | None) -> Iterator[Entry]:
    """Yields a cell's entries. As in text, `|` parts values and `;` parts rows."""
    after = [beside.text] if beside else []
    if beside and beside.measure == OTHER:  # in the next cell it could pass for a comment
        column, after = column._replace(unit=beside), []
    assert column.term is not None
    if isinstance(cell, str) and column.term.value_types[0] is not TEXT:
        for part in cell.split(";"):
            yield column.term, [*part.split("|"), *after], column.unit
    else:
        yield column.term, [cell, *after], column.unit


def _lacks(known: Values, label: str) -> bool:
    if label in ("rate", "index", "coupon"):
        return not known.keys() & _COUPON
    return label in ("name", "forecast") or not (label in known or label in _SETTLED)


def _read(
    table: Table, row: Sequence[Cell], columns: Sequence[Column], context: ReadContext
) -> Values:
    entries: list[Entry] = []
    for column in columns:
        entries += _entries(column, row[column.place], unit_beside(table, column, row)[0])
    return read_values(entries, context)


def _holds_figi(column: Column, text: str) -> bool:
    heading = column.heading.lower()
    return is_figi(text) or ("figi" in heading and "isin" not in heading)


def _spare_figis(table: Table, row: Sequence[Cell], catalogue: Catalogue) -> list[Column]:
    """Returns the columns with a FIGI, if another names the bond. A FIGI looks like an ISIN."""
    texts = [column for column in table.naming if isinstance(row[column.place], str)]
    figis = [column for column in texts if _holds_figi(column, row[column.place])]
    others = (row[column.place] for column in texts if column not in figis)
    return figis if figis and any(names_a_bond(text, catalogue) for text in others) else []


def _place(row: Sequence[Cell], naming: Sequence[Column]) -> Text:
    texts = [row[column.place] for column in naming if isinstance(row[column.place], str)]
    names = [*map(code_in, texts), *(text.strip()[:60] for text in texts)]
    return Plain(next(filter(None, names), "")) or row_with(row)


def _names(table: Table, row: Sequence[Cell], context: ReadContext) -> list[Name]:
    """Returns the row's codes first, and then its other names."""
    cells = [(c, row[c.place]) for c in table.naming if not is_blank(row[c.place])]
    names = [Name(column, code_in(cell) or read_text(cell, context)) for column, cell in cells]
    return sorted(names, key=lambda name: not code_in(name.text))


def _has_own_terms(terms: Sequence[Column], known: Name | None) -> bool:
    labels = {column.label for column in terms}
    if not known and "start" in labels:
        return True
    return {"nominal", "start"} <= labels and all(labels & g for g in (_LENGTH, _END, _COUPON))


def _issue(names: list[Name], known: Name | None, catalogue: Catalogue) -> Name | None:
    """Returns the name under `issue`, unless only another of the row's names is known."""
    issue = next((name for name in names if name.column.label == "issue"), None)
    if issue and (not known or "=" in issue.text or catalogue.find(issue.text)):
        return issue
    return None


def _labelled(columns: Sequence[Column]) -> list[tuple[Column, str]]:
    return [(column, column.label) for column in columns]


def _terms(table: Table, row: Sequence[Cell], catalogue: Catalogue, context: ReadContext) -> _Read:
    """Reads a row as an `issue` with changes, as a bond's own terms, or as a listed bond."""
    terms = [column for column in table.terms if not is_blank(row[column.place])]
    names = _names(table, row, context)
    if not names:
        return _own_terms(table, row, terms, context)
    refuse_two_bonds([name.text for name in names], catalogue)
    known = next((name for name in names if catalogue.find(name.text)), None)
    issue = _issue(names, known, catalogue)
    if issue:
        return _changed_issue(table, row, issue, terms, context)
    if _has_own_terms(terms, known):
        return _own_terms(table, row, terms, context)
    key = known or names[0]
    if not known and "=" in key.text:  # terms under `bond`, as BOND_HOLDINGS gives them
        return _changed_issue(table, row, key, [c for c in terms if c != key.column], context)
    beside = _applicable(table, key, terms, catalogue.find(key.text))
    return _listed_bond(table, row, key, beside, context)


def _changed_issue(
    table: Table, row: Sequence[Cell], issue: Name, terms: Sequence[Column], context: ReadContext
) -> _Read:
    # Only the English label, as documented, can mean the issue's size as well as the holding.
    held = [column for column in table.holding if column.heading != "quantity"]
    changes = [column for column in terms if column.label != "issue" and column not in held]
    _refuse_unread(table, row, is_strict=False)
    values = cell_values(issue.text, context.epoch) | _read(table, row, changes, context)
    return values, _labelled([issue.column, *changes])


def _own_terms(
    table: Table, row: Sequence[Cell], terms: Sequence[Column], context: ReadContext
) -> _Read:
    _refuse_unread(table, row, is_strict=True)
    values = _read(table, row, terms, context)
    _refuse_stray_terms(table, row, terms, values)
    if not values:
        raise invalid(say("the row names no bond; give its `issue`, or its terms"))
    return values, _labelled(terms)


def _applicable(
    table: Table, key: Name, terms: Sequence[Column], known: Values | None
) -> list[Column]:
    """Returns what applies beside an ISIN: one name, the book and what the catalogue lacks."""
    beside = [column for column in terms if column != key.column and column not in table.holding]
    spare_names = [column for column in beside if column.label == "name"][1:]
    labels = {column.label for column in beside}
    wanted = {label for label in labels if _lacks(known, label)} if known else {"name", "book"}
    return [column for column in beside if column.label in wanted and column not in spare_names]


def _listed_bond(
    table: Table, row: Sequence[Cell], key: Name, beside: Sequence[Column], context: ReadContext
) -> _Read:
    taken = [column for column in beside if column.label not in _OFTEN_PROSE]
    values = {"issue": key.text, **_read(table, row, taken, context)}
    for column in beside:
        if column.label in _OFTEN_PROSE:
            with suppress(BondError):
                values |= _read(table, row, [column], context)
                taken.append(column)
    for column in _unknown(table, row):
        if misspelt(column.heading) is BY_LABEL["forecast"]:
            raise _unread(column, BY_LABEL["forecast"])
    return values, [(key.column, "issue"), *_labelled(taken)]


def _unknown(table: Table, row: Sequence[Cell]) -> list[Column]:
    return [
        column for column in table.columns if not column.term and not is_blank(row[column.place])
    ]


def _refuse_unread(table: Table, row: Sequence[Cell], *, is_strict: bool) -> None:
    for column in _unknown(table, row):
        if not column.heading or column in table.coded:
            continue
        term = misspelt(column.heading) or (resembled(column.heading) if is_strict else None)
        if term and term.label != "book":  # a book changes no figure
            raise _unread(column, term)


def _refuse_stray_terms(
    table: Table, row: Sequence[Cell], terms: Sequence[Column], values: Values
) -> None:
    """Refuses a cell under an unknown heading that shows a default to be wrong."""
    unknown = _unknown(table, row)
    if not unknown:
        return
    given = set(values)
    coupons = (*values.get("rate", ()), *values.get("coupon", ()))
    if len(coupons) != 1 or any(label.startswith("reset") for label in given):
        given.add("index")  # announced coupons and resets are called floating too
    for column in unknown:
        cell = row[column.place]
        label = told_by(column.heading, cell) if isinstance(cell, str) else None
        if label and label not in given and column.place not in unit_places(table, row, terms):
            cause = say(
                "{cell} under {column} is not read, but bears on {term}; add that term, "
                "or delete the cell",
                cell=quote(cell),
                column=column.title,
                term=in_text(label),
            )
            raise invalid(cause)


def _unread(column: Column, term: Term) -> BondError:
    return invalid(
        say(
            "the column {column} is not read, but looks like {term}; head it so, or give it a "
            "heading unlike any term",
            column=column.title,
            term=in_text(term.label),
        )
    )


def read_row(table: Table, row: Row, catalogue: Catalogue, context: ReadContext) -> RowValues:
    """Returns a row's values, or its error, which stays in that row."""
    figis = _spare_figis(table, row.cells, catalogue) if table.naming[1:] else []
    cells = list(row.cells)
    for column in figis:
        cells[column.place] = None
    place = _place(cells, table.naming)
    try:
        values, taken = _terms(table, cells, catalogue, context)
        for label, columns in (("holding", table.holding), ("price", table.price)):
            value = read_position(table, label, cells, context)
            if value is not None:
                values[label] = value
                taken += [(column, label) for column in columns]
    except BondError as error:
        return RowValues(row, place, error.with_traceback(None))
    refusal = None if "holding" in values else refusal_of_money(table, cells, values)
    if refusal:
        values["holding"] = refusal
    return RowValues(row, place, values, taken)
