"""A term sheet, as a range or as text, read into terms."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from xlbond.calc.dates.grid import coupon_dates
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.terms import FROM_DOCUMENT, FloatingRule, Terms
from xlbond.calc.units import Day
from xlbond.locale import Plain, in_text, listed, say, term_name
from xlbond.reading.terms.entries import REPAYMENTS, Entry, Values, read_values
from xlbond.reading.terms.identity import Catalogue, refuse_anothers_terms
from xlbond.reading.terms.labels import TERMS, Term, labelled_in_sheet, nearest_label
from xlbond.reading.values.cells import Cell, ReadContext, Rows, first_column, is_blank, unreadable
from xlbond.reading.values.text import quote, words
from xlbond.reading.values.units import unit_beside
from xlbond.reading.values.value_types import PeriodEnd, Shown, read_text

_HEADINGS = words(
    {"label": "term|terms|parameter|field|параметр|условие|условия|показатель|поле|условие / term"}
)
_BESIDE_THE_TERMS = {
    "issue",
    "name",
    "note",
    "holding",
    "book",
    "price",
    "last_price",
    "forecast",
    "quantity",
    "offer",
    "tier",
    "offer_accrued",
    "rule_source",
}
_OF_THE_RULE = {*FloatingRule._fields, "spread", "lag"}


def text_rows(text: str) -> list[list[str]]:
    """Returns the rows of a term sheet that is written as `label=a|b; label=c`."""
    rows = (part.partition("=") for part in re.split(r"[;\n]", text) if part.strip())
    found = []
    for label, equals, values in rows:
        if not equals:
            raise invalid(
                say("{label} has no `=`; write each term as label=value", label=quote(label))
            )
        found.append([label.strip(), *values.split("|")])
    return found


def unknown_label(cell: Cell, after: Term | None = None) -> BondError:
    if isinstance(cell, str) and not is_blank(cell) and not cell.startswith("#"):
        cause = say(
            "{cell} is not a term; the nearest is {term}",
            cell=quote(cell),
            term=nearest_label(cell),
        )
        return invalid(cause)
    place = (
        say("the row after {name}", name=term_name(after.label)) if after else say("the first row")
    )
    return unreadable(
        cell,
        say("it is blank; give a label, such as `nominal`"),
        say("{cell} is not a label; write it like `nominal`", cell=quote(cell)),
    ).at(place)


def _label_column(rows: Rows) -> int:
    """Returns the index of the column of labels, which may have a margin to its left."""
    if rows and rows[0] and labelled_in_sheet(rows[0][0]):
        return 0
    columns = (first_column(row[:20], labelled_in_sheet) for row in rows)
    return min((column for column in columns if column is not None), default=0)


def _is_title(label: Cell, cells: Sequence[Cell]) -> bool:
    """Returns whether a row with no known label is a title or the sheet's header."""
    is_header = isinstance(label, str) and bool(_HEADINGS.get(label))
    return not isinstance(label, BondError) and (is_header or all(map(is_blank, cells)))


def entries(rows: Rows, passed_over: list[Cell] | None = None) -> Iterator[Entry]:
    """Yields the labelled rows of a sheet. Titles, comments and margins go to `passed_over`."""
    margin, term = _label_column(rows), None
    for row in rows:
        label, cells = row[margin] if len(row) > margin else None, row[margin + 1 :]
        if found := labelled_in_sheet(label):
            term, unit = found
            yield term, cells, unit
            if passed_over is not None:
                comments = (c for c in cells[len(term.value_types) :] if not unit_beside(c))
                passed_over += [*row[:margin], *comments]
        elif not _is_title(label, cells):
            raise unknown_label(label, term)
        elif passed_over is not None:
            passed_over += row[: margin + 1]


def _lacking(values: Values) -> BondError:
    """Returns the error for a sheet that lacks its nominal or its start."""
    missing = [label for label in ("nominal", "start") if label not in values]
    if not values.keys() & {"rate", "index", "coupon", "forecast"}:
        missing.append("rate")
    names = listed(map(in_text, missing), say(" and "))
    several = say("the term sheet lacks {names}; add them", names=names)
    one = say("the term sheet lacks {names}; add it", names=names)
    return invalid(several if missing[1:] else one, values.get("name", ""))


def _over_issue(values: Values, base: Values) -> Values:
    """Returns a catalogue issue's values, overridden by those of the sheet that names it."""
    changed = {label for label, value in values.items() if base.get(label) != value}
    outdated = set()
    if changed - _BESIDE_THE_TERMS:  # they are no longer the terms that were quoted
        outdated.add("quote")
    if changed & _OF_THE_RULE:
        outdated |= {"rival_rule", "rule_source"}
    if "isin" in changed:
        outdated.add("last_price")
    if "day_count" in values:
        outdated.add("rival_day_count")
    kept = {label: value for label, value in base.items() if label not in outdated}
    if {"spread", "lag"} <= values.keys():  # whoever gives both has read them somewhere
        kept["rule_source"] = FROM_DOCUMENT
    values = kept | values
    del values["issue"]
    refuse_anothers_terms(values, [base])
    return values


def _on_dates(rows: Rows, dates: Sequence[Day], label: str) -> Any:
    """Returns repayments with the end of a period in place of its number."""
    by_number = {PeriodEnd(number): day for number, day in enumerate(dates)}
    for day, _ in rows:
        if isinstance(day, PeriodEnd) and day not in by_number:
            cause = say(
                "it names period {first}, but the bond has {count}; correct it",
                first=day.number,
                count=len(dates) - 1,
            )
            raise invalid(cause, term_name(label))
    return tuple((by_number.get(day, day), amount) for day, amount in rows)


def make_terms(values: Values, catalogue: Catalogue) -> Terms:
    """Returns a sheet's terms, laid over those of the catalogue issue that it names, if any."""
    if "issue" in values:
        values = _over_issue(values, catalogue(values["issue"]))
    elif "isin" in values:
        known_as = (values[label] for label in ("name", "registration") if label in values)
        refuse_anothers_terms(values, filter(None, map(catalogue.find, known_as)))
    if "nominal" not in values or "start" not in values:
        raise _lacking(values)
    terms = Terms(**values)
    for label in REPAYMENTS:
        if label in values and any(isinstance(day, PeriodEnd) for day, _ in values[label]):
            terms = terms._replace(**{label: _on_dates(values[label], coupon_dates(terms), label)})
    return terms


def sheet_values(rows: Rows, epoch: int) -> Values:
    return read_values(entries(rows), ReadContext(rows, epoch))


def cell_values(cell: Cell, epoch: int) -> Values:
    """Returns the values of a bond in one cell: a catalogue id, or a term sheet as text."""
    if is_blank(cell):
        raise invalid(
            say("it is blank; give a term sheet, or a catalogue issue such as RU000A109VL8")
        )
    text = read_text(cell, ReadContext())
    return sheet_values(text_rows(text), epoch) if "=" in text else {"issue": text}


def term_rows(term: Term, value: Any) -> list[list[Any]]:
    """Returns a term's value as the rows of a sheet hold it."""
    if value is None:
        return []
    rows = value if term.repeats else [value]
    return [term.split(row) if term.build else [row] for row in rows]


def given(terms: Terms) -> Values:
    """Returns the terms that differ from their defaults."""
    defaults = Terms._field_defaults
    return {
        label: v
        for label, v in terms._asdict().items()
        if v != defaults.get(label) and not isinstance(v, BondError)
    }


def written(terms: Terms) -> list[list[Shown]]:
    """Returns the terms as rows of text that read back as the same terms."""
    values = given(terms)
    rows: list[list[Shown]] = [
        [term.name, *term.shown(row)]
        for term in sorted(TERMS, key=lambda term: term.label == "note")
        for row in term_rows(term, values.get(term.label))
    ]
    for row in rows if terms.currency != ROUBLE else ():
        if row[0] == "amortization":  # a small one is shown with its unit
            row[2] = Plain(row[2].replace(ROUBLE, terms.currency))
    return rows
