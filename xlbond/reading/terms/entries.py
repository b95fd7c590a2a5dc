"""A term's cells read into its value, each with the unit that was written for it."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache
from typing import Any, TypeAlias

from xlbond.calc.dates.grid import MAX_PERIODS
from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.units import PERCENT
from xlbond.locale import listed, say, term_name
from xlbond.reading.terms.labels import BY_LABEL, BY_MEASURE, Term
from xlbond.reading.values import units
from xlbond.reading.values.cells import Cell, ReadContext, cell_at, first_column, is_blank
from xlbond.reading.values.dates import is_date
from xlbond.reading.values.numbers import as_money, looks_numeric, measure_of
from xlbond.reading.values.text import quote
from xlbond.reading.values.units import Measured, Unit, unit_beside
from xlbond.reading.values.value_types import DAY_UNIT, PERIOD

Values: TypeAlias = dict[str, Any]  # by label, as the fields of Terms hold them
Entry: TypeAlias = tuple[Term, Sequence[Cell], Unit | None]  # with the unit in its label
_Part: TypeAlias = tuple[Term, Sequence[Cell]]

REPAYMENTS = ("amortization", "amortization_share")
_POSITION = ("holding", "price")  # few functions need them, so their errors wait
_AMOUNTS = ("nominal", "coupon", "amortization", "nominal_on")  # their unit names the currency
_IN_ROUBLES = BY_LABEL["currency"]._replace(label="in roubles")
_TWICE = say("it is given twice, with different values; delete one")
_FLOATING = re.compile(r"([^\W\d][^-+−–\d]*?)\s*([-+−–]\s*\d.*)")


def _attach_units(row: list[Cell], index: int, in_label: Unit | None) -> None:
    """Gives the quantity at `index` the unit that stands after it, and that of its label."""
    # The unit may follow blank cells, or stand in a column of units after the periods.
    for later in range(index + 1, len(row)):
        if beside := unit_beside(row[later]):
            row[index] = Measured(row[index], beside, is_in_label=False)
            if later == index + 1:
                del row[later]
            else:
                row[later] = None
            break
    if in_label:
        row[index] = Measured(row[index], in_label)


def _with_units(term: Term, cells: Sequence[Cell], unit: Unit | None) -> list[_Part]:
    """Returns the terms that an entry stands for, with its unit attached to its quantity."""
    row = list(cells)
    index = first_column(term.value_types, lambda value_type: value_type.is_quantity)
    measure = None
    if index is not None and not is_blank(cell_at(row, index)):
        _attach_units(row, index, unit)
        measure = measure_of(row[index])
    if term.label == "coupon" and is_blank(cell_at(row, 2)):
        row[2:3] = row[1:2]  # a coupon's lone period does not run on, as a rate's would
    if index is None or measure is None:
        return [(term, row)]
    return _by_measure(term, row, index, measure)


def _by_measure(term: Term, row: list[Cell], index: int, measure: str) -> list[_Part]:
    """Returns the terms that a row stands for, given what its quantity at `index` measures.

    A coupon in per cent is a rate, and a nominal in dollars also gives the currency.
    """
    if term.value_types[-1] is DAY_UNIT and measure in (units.WORKING_DAYS, units.CALENDAR_DAYS):
        word = cell_at(row, 1)
        if not is_blank(word) and DAY_UNIT.read(word, ReadContext()) != measure:
            raise invalid(_TWICE)
        row[1:2] = [measure]
    term = BY_LABEL.get(BY_MEASURE.get((term.label, measure), ""), term)
    if term.label in _AMOUNTS and measure in units.CURRENCY_SIGNS:
        row[index] = as_money(row[index])
        return [(term, row), (BY_LABEL["currency"], [measure])]
    if term.label in _AMOUNTS and measure == units.MONEY:
        return [(term, row), (_IN_ROUBLES, [ROUBLE])]
    return [(term, row)]


def _parts(term: Term, cells: Sequence[Cell], unit: Unit | None) -> list[_Part]:
    """Returns the terms that an entry gives, each with its cells: «КС + 2%» gives two."""
    if unit is None and str not in map(type, cells):  # only text holds a unit or a formula
        return [(term, cells)]
    first = cell_at(cells, 0)
    if term.label in ("rate", "coupon", "index", "spread") and type(first) is str:
        match = _FLOATING.fullmatch(first[:100].strip())
        if match:
            spread = _with_units(BY_LABEL["spread"], [match[2], *cells[1:]], unit)
            return [(BY_LABEL["index"], [match[1]]), *spread]
    return _with_units(term, cells, unit)


def _read_value(term: Term, cells: Sequence[Cell], context: ReadContext) -> Any:
    """Returns a term's value from its cells, or None if they are blank."""
    value_types = term.value_types
    for extra in cells[len(value_types) :]:
        # Words beside a value are a comment. A number may be half of a value cut at its comma.
        if extra is not None and (looks_numeric(extra) or isinstance(extra, date)):
            cause = say(
                "{extra} is a value too many; delete it, or move it to its own row",
                extra=quote(extra),
            )
            raise invalid(cause)
    if term.build is None:
        return value_types[0].read(cells[0], context) if cells and not is_blank(cells[0]) else None
    values: list[Any] = [None] * len(value_types)
    for index, cell in enumerate(cells[: len(value_types)]):
        if not is_blank(cell):
            values[index] = value_types[index].read(cell, context)
    if None not in values[: term.required]:
        return term.build(*values)
    # Periods with no rate beside them are waiting for it.
    if values.count(None) == len(values) or (term.repeats and value_types[-1] is PERIOD):
        return None
    cause = say(
        "value {number} is blank; the row needs: {kinds}",
        number=values.index(None) + 1,
        kinds=listed(value_type.title for value_type in value_types[: term.required]),
    )
    raise invalid(cause)


@lru_cache(maxsize=4096)
def _read_number(label: str, number: float, epoch: int) -> list[tuple[Term, Any]]:
    """Returns a term with the value of a lone number, which reads the same in any sheet."""
    term = BY_LABEL[label]
    return [(term, _read_value(term, [number], ReadContext((), epoch)))]


def _read_entry(
    term: Term, row: Sequence[Cell], unit: Unit | None, context: ReadContext
) -> list[tuple[Term, Any]]:
    """Returns each term that an entry gives, with its value."""
    if unit is None and row and type(row[0]) is float and row.count(None) == len(row) - 1:
        return _read_number(term.label, row[0], context.epoch)
    if term.label == "cancelled" and is_date(cell_at(row, 1), context):
        row = [row[0], None, *row[1:]]  # one period, and the day of its refusal
    return [(each, _read_value(each, cells, context)) for each, cells in _parts(term, row, unit)]


def _is_repayment_in_money(term: Term, row: Sequence[Cell], unit: Unit | None) -> bool:
    parts = _parts(term, row, unit)
    return any(each.label == "amortization" and measure_of(cell_at(c, 1)) for each, c in parts)


def require_few(rows: Sequence[object]) -> None:
    """Refuses too many rows, since every period is compared with each row of a path or event."""
    if len(rows) > MAX_PERIODS:
        raise out_of_range(say("it may have up to 1,200 rows; keep those that change something"))


def _add(values: Values, term: Term, value: Any) -> None:
    """Adds a term's value. The rows of a term that repeats are gathered in a list."""
    if term.repeats:
        values.setdefault(term.label, []).append(value)
        if term.label in ("forecast", "event"):
            require_few(values[term.label])
    elif values.setdefault(term.label, value) != value:
        raise invalid(_TWICE)


def _settle_small_repayments(values: Values) -> None:
    """Takes bare repayments under 1 as shares, since a cell that shows 25% holds 0.25.

    Only their sum can tell them from kopecks: it is the whole nominal, or all but the last part.
    """
    parts = [kopecks for _, kopecks in values.get("amortization", ())]
    if values.get("nominal", 1000) <= 100 or not 0 < max(parts, default=0) < 100:
        return
    if len(parts) < 2 or sum(parts) not in (100, 100 - parts[-1]):
        cause = say(
            "each is under 1, so it could be roubles or a share; write it as text with its "
            "unit, such as '25% or '0,25 руб."
        )
        raise invalid(cause, term_name("amortization"))
    shares = [(day, part * PERCENT) for day, part in values.pop("amortization")]
    values.setdefault("amortization_share", []).extend(shares)


def _refuse_two_currencies(values: Values) -> None:
    if values.pop(_IN_ROUBLES.label, None) and values.get("currency", ROUBLE) != ROUBLE:
        cause = say(
            "an amount is marked as roubles, and the bond is in {currency}; correct one of them",
            currency=values["currency"],
        )
        raise invalid(cause, term_name("currency"))


def read_values(found: Iterable[Entry], context: ReadContext) -> Values:
    """Returns the values of a bond's entries by label, as the fields of Terms hold them."""
    values: Values = {}
    repayments_have_unit = False
    for entry_term, row, unit in found:
        try:
            for term, value in _read_entry(entry_term, row, unit, context):
                if value is not None:
                    _add(values, term, value)
            if entry_term.label in REPAYMENTS:
                repayments_have_unit |= _is_repayment_in_money(entry_term, row, unit)
        except BondError as error:
            label = entry_term.label
            if label not in _POSITION:
                raise error.at(term_name(label)) from None
            values[label] = error.at(term_name(label))
    if not repayments_have_unit:
        _settle_small_repayments(values)
    _refuse_two_currencies(values)
    for label, rows in values.items():
        if isinstance(rows, list):
            # Two equal write-downs may both be real; any other repeated row says nothing new.
            values[label] = tuple(rows if label == "writedown" else dict.fromkeys(rows))
    return values
