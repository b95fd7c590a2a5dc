"""Numbers and money as people type them."""

import re
from collections.abc import Container
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.terms import BarePrice, PerBond
from xlbond.calc.units import Kopecks
from xlbond.locale import say
from xlbond.reading.values import units
from xlbond.reading.values.cells import Cell, FileNumber, ReadContext, squeeze, tidy, unreadable
from xlbond.reading.values.text import quote
from xlbond.reading.values.units import Measured, Unit, bare, unit_of

Ratio: TypeAlias = tuple[int, int]  # numerator and denominator; cheaper than a Fraction

MAX_NOMINAL = 10**12
FAR_ABOVE_PAR = 150  # per 100; an amortized bond's price in roubles may look like such a price
_LARGEST = Decimal(10**18)
_NO_TRAPS = Context(traps=[])  # so that an exponent beyond all bounds reads as NaN

_MINUS = str.maketrans("−–—‑", "----")
_PLAIN = re.compile(r"[-+]?(?=\.?[0-9])[0-9]*(?:\.[0-9]*)?(?:e[-+]?[0-9]+)?")
_SPACED = re.compile(r"(?<![\d.,])\d{1,3}(?:[\s'’]\d{3})+(?!\d)")
_SPLIT_DIGITS = re.compile(r"\d[\s'’]+\d")
_LONE_GROUP = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_NUMBER_THEN_UNIT = re.compile(r"([₽$€¥£]|rub|)([-+]?[\d.,]*\d\.?(?:e[-+]?\d+)?)(.*)")
_ROUBLES_AND_KOPECKS = re.compile(r"(\d+)(?:руб(?:\.|л[а-я]+)?|р\.?)(\d\d?)(?:к\.?|коп[а-я.]*)")
_ROUBLES, PIECES = (units.MONEY, units.MULTIPLE), (units.PIECES, units.MULTIPLE)
# Days with no qualifier agree with working days, and with calendar days.
_SAME_DAYS = ({units.DAYS, units.WORKING_DAYS}, {units.DAYS, units.CALENDAR_DAYS})


def _exact(digits: str) -> Ratio:
    """Returns the value of text such as -12.5 or 1e3, and refuses one of an absurd size."""
    number = Decimal(digits, _NO_TRAPS)
    power = number.as_tuple().exponent  # a letter, if the number is not finite
    if (
        len(digits) > 60
        or isinstance(power, str)
        or abs(power) > 60
        or number.copy_abs() > _LARGEST
    ):
        raise out_of_range(say("the number is too large, too small or not finite; check it"))
    return number.as_integer_ratio()


def _compact(text: str) -> str:
    """Returns the text without spaces, or "" if those in a number do not group its thousands."""
    text = _SPACED.sub(lambda match: re.sub(r"\D", "", match[0]), tidy(text[:200]))
    return "" if _SPLIT_DIGITS.search(text) else squeeze(text).lower().translate(_MINUS)


def _from_text(text: str, context: ReadContext | None) -> Ratio | None:
    """Returns the value of a typed number, or None if the text is not one.

    `context` is None for a value that is never in the thousands, so that 12,125 has decimals.
    """
    if lone := _LONE_GROUP.fullmatch(text):
        if context and not context.decimal_mark:
            raise invalid(
                say(
                    "{cell} could be thousands or decimals; write {whole}, or a number with other "
                    "than three decimals",
                    cell=quote(text),
                    whole=text.replace(lone[1], ""),
                )
            )
        if context and context.decimal_mark != lone[1]:
            text = text.replace(lone[1], "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    return _exact(text) if _PLAIN.fullmatch(text) else None


def _from_number(cell: Cell) -> Ratio | None:
    """Returns the exact value of a numeric cell, or None for any other cell."""
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e15:
            return int(cell), 1
        return _exact(f"{cell:.15g}")  # a spreadsheet keeps 15 digits; the rest is binary noise
    return _exact(str(Decimal(cell))) if looks_numeric(cell) else None


def _split_unit(cell: Cell) -> tuple[Cell, Unit | None]:
    """Returns a cell's number, as it is or as text without spaces, and the unit found with it."""
    if isinstance(cell, Measured):
        number, own = _split_unit(cell.cell)
        return number, _agreed_unit(cell, number, own)
    if not isinstance(cell, str):
        return cell, None
    text = _compact(cell)
    if both := _ROUBLES_AND_KOPECKS.fullmatch(text):
        text = f"{both[1]}.{both[2]:0>2}₽"
    match = _NUMBER_THEN_UNIT.fullmatch(text)
    if match and bool(match[1]) != bool(match[3]) and (unit := unit_of(match[1] or match[3])):
        return match[2], unit
    return text, None


def _agreed_unit(cell: Measured, number: Cell, own: Unit | None) -> Unit:
    """Returns the unit that holds for a cell, which may have its own as well as its label's."""
    given = cell.unit
    if own and own.measure != given.measure and {own.measure, given.measure} not in _SAME_DAYS:
        cause = say(
            "{cell} is marked as {unit} too; keep one unit",
            cell=quote(cell),
            unit=quote(given.text),
        )
        raise invalid(cause)
    # A live cell of 12.5% holds 0.125, whatever its heading says.
    is_live = not isinstance(number, str | FileNumber)
    if is_live and cell.is_in_label and given.measure == units.SHARE and given.size == 1:
        return given._replace(is_ambiguous=True)
    return own if own and own.measure != units.DAYS else given


def measure_of(cell: Cell) -> str | None:
    """Returns what the unit in a cell or its label measures, or None if there is no unit."""
    unit = _split_unit(cell)[1]
    return unit.measure if unit else None


def as_money(cell: Cell) -> Cell:
    """Returns an amount in a named currency as plain money, which is the bond's own."""
    number, unit = _split_unit(cell)
    assert unit is not None
    return Measured(number, unit._replace(measure=units.MONEY), is_in_label=False)


def with_its_unit(
    cell: Cell, context: ReadContext | None, measures: Container[str]
) -> tuple[Ratio | None, Unit | None]:
    """Returns a cell's number, or None, and its unit, which must be of one of these measures."""
    number, unit = _split_unit(cell)
    if unit and unit.measure not in measures:
        raise invalid(
            say(
                "{cell} is given in {unit}, which does not fit here; correct the value or its unit",
                cell=quote(cell),
                unit=quote(unit.text),
            )
        )
    if isinstance(number, str):
        return _from_text(number, None if unit and unit.measure == units.SHARE else context), unit
    return _from_number(number), unit


def _ratio(cell: Cell, context: ReadContext | None, measures: Container[str] = ()) -> Ratio:
    """Returns a cell's number times the size of its unit: «5 тыс. руб.» is 5000."""
    ratio, unit = with_its_unit(cell, context, measures)
    if ratio is None:
        raise unreadable(
            bare(cell),
            say("it is blank; give a number, such as 1000 or 912,50"),
            say("{cell} is not a number; write it like 1000 or 912,50", cell=quote(cell)),
        )
    return (ratio[0] * unit.size.numerator, ratio[1] * unit.size.denominator) if unit else ratio


def looks_numeric(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(re.fullmatch(r"[-+]?[\d.,]*\d[\d.,e+-]*%?", _compact(cell)))
    return isinstance(cell, (float, int, Decimal)) and not isinstance(cell, bool)


def has_sign(cell: Cell) -> bool:
    """Returns whether a number has a sign. A live cell keeps a plus only if it is text."""
    if isinstance(cell, str):
        return _compact(cell).startswith(("+", "-"))
    return looks_numeric(cell) and read_number(cell, None) < 0


def looks_like_rate(cell: Cell) -> bool:
    number, unit = _split_unit(cell)
    return looks_numeric(number) and (unit is None or unit.measure == units.SHARE)


def read_number(cell: Cell, context: ReadContext | None) -> Fraction:
    return Fraction(*_ratio(cell, context))


def read_amount(cell: Cell, context: ReadContext) -> Fraction:
    """Returns an amount in roubles, unrounded."""
    amount = Fraction(*_ratio(cell, context, _ROUBLES))
    if amount < 0:
        raise invalid(say("{cell} is negative; give an amount of 0 or more", cell=quote(cell)))
    return amount


class Sum(NamedTuple):
    """Money with a sign, in kopecks or cents."""

    amount: Fraction
    currency: str | None  # None if nothing says


def read_sum(cell: Cell, context: ReadContext) -> Sum:
    """Returns a sum in whatever currency the cell or its label names."""
    measure = measure_of(cell)
    amount = Fraction(*_ratio(cell, context, (*_ROUBLES, *units.CURRENCY_SIGNS))) * 100
    if measure == units.MONEY:
        return Sum(amount, ROUBLE)
    return Sum(amount, measure if measure in units.CURRENCY_SIGNS else None)


def read_money(cell: Cell, context: ReadContext) -> Kopecks:
    """Returns an amount per bond in kopecks, and refuses one that splits a kopeck."""
    numerator, denominator = _ratio(cell, context, _ROUBLES)
    kopecks, rest = divmod(numerator * 100, denominator)
    if rest or kopecks < 0:
        raise invalid(
            say("{cell} is negative or splits a kopeck; give roubles and kopecks", cell=quote(cell))
        )
    if kopecks > MAX_NOMINAL * 100:
        raise out_of_range(say("an amount per bond may be up to 10¹² roubles; check it"))
    return kopecks


def read_nominal(cell: Cell, context: ReadContext) -> Kopecks:
    nominal = read_money(cell, context)
    if not nominal:
        raise invalid(say("it is 0; give the nominal of one bond, such as 1000"))
    return nominal


def read_face(cell: Cell, context: ReadContext) -> Kopecks | Fraction:
    """Returns a bond's nominal in kopecks. That of a dollar sovereign may split a cent."""
    try:
        return read_nominal(cell, context)
    except BondError:
        cents = Fraction(*_ratio(cell, context, _ROUBLES)) * 100
        if 0 < cents < 100 and cents.denominator in (2, 4, 5, 10, 20):
            return cents
        raise


def is_unclear_price(price: Fraction) -> bool:
    """Returns whether a bare number is more likely a cell in per cent format, or roubles."""
    top, bottom = price.as_integer_ratio()  # comparing Fractions is slow
    return 3 * bottom <= 10 * top <= 15 * bottom or top > 400 * bottom


def read_price(cell: Cell, context: ReadContext) -> Fraction:
    """Returns a price per 100 of the nominal, or a PerBond if it is marked as roubles."""
    measure = measure_of(cell)
    if measure == units.MONEY:
        price = read_amount(cell, context)
        if price:
            return PerBond(price)
    else:
        price = Fraction(*_ratio(cell, None, (units.SHARE,)))
    without_label = cell.cell if isinstance(cell, Measured) and cell.is_in_label else cell
    if is_unclear_price(price) and not measure_of(without_label):
        raise invalid(
            say(
                "{cell} could be per 100 of the nominal, a share of it, or roubles; write it as "
                "text with its unit, such as '99,5% or '995 руб.",
                cell=quote(cell),
            )
        )
    if not 0 < price.numerator <= 1000 * price.denominator:
        raise out_of_range(
            say("{cell} is not a price per 100; give one such as 99,37", cell=quote(cell))
        )
    return BarePrice(price) if measure is None and price > FAR_ABOVE_PAR else price


def read_integer(cell: Cell, context: ReadContext, measures: Container[str] = PIECES) -> int:
    numerator, denominator = _ratio(cell, context, measures)
    if numerator % denominator:
        raise invalid(say("{cell} is not a whole number; correct it", cell=quote(cell)))
    return numerator // denominator
