"""A term sheet, as a range or as text, read into terms."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from typing import Any, TypeAlias

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.terms import Terms
from xlbond.locale import Text, in_text, listed, say, term_name
from xlbond.reading.cells import Cell, Rows, Style, is_blank, unreadable
from xlbond.reading.kinds import PERIOD, Shown, read_text
from xlbond.reading.labels import BY_LABEL, TERMS, Term, find_term, nearest_label
from xlbond.reading.numbers import looks_numeric
from xlbond.reading.text import quote, words

Values: TypeAlias = dict[str, Any]  # by label, as the fields of Terms hold them
Catalogue: TypeAlias = Callable[[str], Values]

_HEADINGS = words(
    {"label": "term|terms|parameter|field|параметр|условие|условия|показатель|поле|условие / term"}
)


# A term, its cells, and its row's number if it has a row.
Entry: TypeAlias = tuple[Term, Sequence[Cell], int | None]


def text_rows(text: str) -> list[list[str]]:
    """`label=a|b; label=c` as rows."""
    rows = (part.partition("=") for part in re.split(r"[;\n]", text) if part.strip())
    found = []
    for label, equals, values in rows:
        if not equals:
            raise invalid(
                say("{label} has no `=`; write each term as label=value", label=quote(label))
            )
        found.append([label.strip(), *values.split("|")])
    return found


def unknown_label(cell: Cell, place: Text) -> BondError:
    if not isinstance(cell, str) or is_blank(cell) or cell.startswith("#"):
        return unreadable(
            cell,
            say("it is blank; give a label, such as `nominal`"),
            say("{cell} is not a label; write it like `nominal`", cell=quote(cell)),
        ).at(place)
    return invalid(
        say(
            "{cell} is not a term; the nearest is {term}",
            cell=quote(cell),
            term=nearest_label(cell),
        ),
        place,
    )


def entries(rows: Rows) -> Iterator[Entry]:
    """The labelled rows of a sheet. Titles, headings and blank margins are passed over."""
    margin = 0
    if rows and (not rows[0] or find_term(rows[0][0]) is None):
        columns = (next((i for i, c in enumerate(row[:20]) if find_term(c)), None) for row in rows)
        margin = min((column for column in columns if column is not None), default=0)
    for number, row in enumerate(rows, 1):
        if len(row) <= margin:
            continue
        label, cells = row[margin], row[margin + 1 :]
        if term := (BY_LABEL.get(label) if type(label) is str else None) or find_term(label):
            yield term, cells, number
        elif isinstance(label, BondError) or not (
            all(map(is_blank, cells)) or (isinstance(label, str) and _HEADINGS.get(label))
        ):
            raise unknown_label(label, say("row {number}", number=number))


def _read_entry(term: Term, cells: Sequence[Cell], style: Style) -> Any:
    """The entry's value, or None if its cells are blank."""
    kinds = term.kinds
    for extra in cells[len(kinds) :]:
        # Words beside a value are a comment. A number may be half of a value cut at its comma.
        if extra is not None and (looks_numeric(extra) or isinstance(extra, date)):
            raise invalid(
                say(
                    "{extra} is a value too many; delete it, or move it to its own row",
                    extra=quote(extra),
                )
            )
    if term.build is None:
        is_given = cells and (type(cells[0]) is float or not is_blank(cells[0]))
        return kinds[0].read(cells[0], style) if is_given else None
    values: list[Any] = [None] * len(kinds)
    for place, cell in enumerate(cells[: len(kinds)]):
        if type(cell) is float or (cell is not None and not is_blank(cell)):
            values[place] = kinds[place].read(cell, style)
    if None in values[: term.required]:
        # Periods with no rate beside them are waiting for it.
        if values.count(None) == len(values) or (term.repeats and kinds[-1] is PERIOD):
            return None
        names = listed(kind.title for kind in kinds[: term.required])
        raise invalid(
            say(
                "value {number} is blank; the row needs: {kinds}",
                number=values.index(None) + 1,
                kinds=names,
            )
        )
    return term.build(*values)


def read_values(found: Iterable[Entry], style: Style) -> Values:
    values: Values = {}
    repeated: dict[str, list[Any]] = {}
    for term, cells, place in found:
        label = term.label
        try:
            value = _read_entry(term, cells, style)
            if value is None:
                continue
            if term.repeats:
                repeated.setdefault(label, []).append(value)
            elif values.setdefault(label, value) != value:
                raise invalid(say("it is given twice, with different values; delete one"))
        except BondError as error:
            name = term_name(label)
            raise error.at(
                say("row {place} ({name})", place=place, name=name) if place else name
            ) from None
    for label, rows in repeated.items():
        # Two equal write-downs may both be real; any other repeated row says nothing new.
        is_kept = len(rows) == 1 or label == "writedown"
        values[label] = tuple(rows if is_kept else dict.fromkeys(rows))
    return values


def make_terms(values: Values, catalogue: Catalogue) -> Terms:
    if "issue" in values:
        values = {**catalogue(values["issue"]), **values}
        del values["issue"]
    if "nominal" not in values or "start" not in values:
        missing = [label for label in ("nominal", "start") if label not in values]
        if not values.keys() & {"rate", "index", "coupon", "forecast"}:
            missing.append("rate")
        names = listed(map(in_text, missing), say(" and "))
        cause = (
            say("the term sheet lacks {names}; add them", names=names)
            if missing[1:]
            else say("the term sheet lacks {names}; add it", names=names)
        )
        raise invalid(cause, values.get("name", ""))
    return Terms(**values)


def sheet_values(rows: Rows, epoch: int) -> Values:
    return read_values(entries(rows), Style(rows, epoch))


def cell_values(cell: Cell, epoch: int) -> Values:
    """A bond in one cell: a catalogue id, or a term sheet as text."""
    if is_blank(cell):
        raise invalid(
            say("it is blank; give a term sheet, or a catalogue issue such as RU000A109VL8")
        )
    text = read_text(cell, Style())
    return sheet_values(text_rows(text), epoch) if "=" in text else {"issue": text}


def term_rows(term: Term, value: Any) -> list[list[Any]]:
    """A term's value as the rows of a sheet hold it."""
    rows = [] if value is None else value if term.repeats else [value]
    return [list(row) if term.build else [row] for row in rows]


def given(terms: Terms) -> Values:
    """The terms that differ from their defaults."""
    defaults = Terms._field_defaults
    return {label: v for label, v in terms._asdict().items() if v != defaults.get(label)}


def written(terms: Terms) -> list[list[Shown]]:
    """The terms as rows of text that read back as the same terms."""
    values = given(terms)
    return [
        [term.name, *term.shown(row)]
        for term in sorted(TERMS, key=lambda term: term.label == "note")
        for row in term_rows(term, values.get(term.label))
    ]
