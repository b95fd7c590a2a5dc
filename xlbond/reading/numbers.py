"""Numbers, money and rates as people type them."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.units import BASIS_POINT, ONE, PERCENT, Kopecks, Rate, half_up
from xlbond.locale import Numeral, say
from xlbond.reading.cells import Cell, Style, is_blank, squeeze, tidy, unreadable
from xlbond.reading.text import quote

Ratio: TypeAlias = tuple[int, int]  # numerator and denominator; cheaper than a Fraction

MAX_NOMINAL = 10**12
_LARGEST = 10**18

_MINUS = str.maketrans("−–—‑", "----")
_PLAIN = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:e([-+]?[0-9]+))?")
_SPACED = re.compile(r"(?<![\d.,])\d{1,3}(?:[\s'’]\d{3})+(?!\d)")
_SPLIT_DIGITS = re.compile(r"\d[\s'’]+\d")
_LONE_GROUP = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_UNIT = re.compile(
    r"^(?:₽|rub)|(?:руб(?:\.|л[а-я]+)?|р\.?|₽|rub|rur|шт\.?|дн(?:\.|ей|я)?|день|days?)$"
)
_RATE_UNIT = re.compile(r"(?:(%(?:годовых|год\.?|p\.?a\.?)?|годовых|п\.?п\.?)|(bps?|б\.?п\.?))$")


def _too_large() -> BondError:
    return out_of_range(say("the number is too large, too small or not finite; check it"))


def _plain(text: str) -> Ratio | None:
    match = _PLAIN.fullmatch(text)
    if not match:
        return None
    sign, whole, places, exponent = match.groups("")
    if len(text) > 60 or abs(power := int(exponent or 0) - len(places)) > 60:
        raise _too_large()
    digits = int(sign + whole + places)
    numerator, denominator = (digits * 10**power, 1) if power >= 0 else (digits, 10**-power)
    if abs(numerator) > _LARGEST * denominator:
        raise _too_large()
    return numerator, denominator


def _compact(text: str) -> str:
    """The text without spaces. Those inside a number may only group its thousands."""
    text = _SPACED.sub(lambda match: re.sub(r"\D", "", match[0]), tidy(text[:200]))
    return "" if _SPLIT_DIGITS.search(text) else squeeze(text).lower().translate(_MINUS)


def _from_text(text: str, style: Style | None) -> Ratio | None:
    """`style` is None for a value that is never in the thousands, so 12,125 has decimals."""
    if lone := _LONE_GROUP.fullmatch(text):
        if style and not style.decimal_mark:
            raise invalid(
                say(
                    "{cell} could be thousands or decimals; write {whole}, or a number with other "
                    "than three decimals",
                    cell=quote(text),
                    whole=text.replace(lone[1], ""),
                )
            )
        if style and style.decimal_mark != lone[1]:
            text = text.replace(lone[1], "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    return _plain(text.replace(",", "."))


def _from_number(cell: Cell) -> Ratio | None:
    if type(cell) is float:
        if cell.is_integer() and -1e15 < cell < 1e15:
            return int(cell), 1
        if 1e-4 <= cell < 1e14:  # written with no exponent, as nearly every rate and price is
            whole, _, places = f"{cell:.15g}".partition(".")
            return int(whole + places), 10 ** len(places)
    if isinstance(cell, bool) or not isinstance(cell, float | int | Decimal):
        return None
    if isinstance(cell, int):
        if abs(cell) > _LARGEST:
            raise _too_large()
        return cell, 1
    # A spreadsheet keeps 15 digits; the rest of a float is binary noise.
    ratio = _plain(f"{cell:.15g}" if isinstance(cell, float) else str(cell).lower())
    if ratio is None:
        raise _too_large()
    return ratio


def _ratio(cell: Cell, style: Style | None) -> Ratio:
    if isinstance(cell, str):
        ratio = _from_text(_UNIT.sub("", _compact(cell)), style)
    else:
        ratio = _from_number(cell)
    if ratio is None:
        raise unreadable(
            cell,
            say("it is blank; give a number, such as 1000 or 912,50"),
            say("{cell} is not a number; write it like 1000 or 912,50", cell=quote(cell)),
        )
    return ratio


def looks_numeric(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(re.fullmatch(r"[-+]?[\d.,]*\d[\d.,e+-]*%?", _compact(cell)))
    return isinstance(cell, float | int | Decimal) and not isinstance(cell, bool)


def looks_like_rate(cell: Cell) -> bool:
    return looks_numeric(_RATE_UNIT.sub("", _compact(cell)) if isinstance(cell, str) else cell)


def read_number(cell: Cell, style: Style | None) -> Fraction:
    return Fraction(*_ratio(cell, style))


def read_amount(cell: Cell, style: Style) -> Fraction:
    """Roubles, kept unrounded."""
    amount = read_number(cell, style)
    if amount < 0:
        raise invalid(say("{cell} is negative; give an amount of 0 or more", cell=quote(cell)))
    return amount


def read_money(cell: Cell, style: Style) -> Kopecks:
    if type(cell) is float and cell.is_integer() and 0.0 <= cell <= 1e9:
        return int(cell) * 100
    numerator, denominator = _ratio(cell, style)
    kopecks, rest = divmod(numerator * 100, denominator)
    if rest or kopecks < 0:
        raise invalid(
            say("{cell} is negative or splits a kopeck; give roubles and kopecks", cell=quote(cell))
        )
    if kopecks > MAX_NOMINAL * 100:
        raise out_of_range(say("an amount per bond may be up to 10¹² roubles; check it"))
    return kopecks


def read_nominal(cell: Cell, style: Style) -> Kopecks:
    nominal = read_money(cell, style)
    if not nominal:
        raise invalid(say("it is 0; give the nominal of one bond, such as 1000"))
    return nominal


def read_price(cell: Cell, style: Style) -> Fraction:
    """A price per 100 of the nominal, with or without a per cent sign."""
    price = read_number(tidy(cell).removesuffix("%") if isinstance(cell, str) else cell, None)
    if not 0 < price <= 1000:
        raise out_of_range(
            say("{cell} is not a price per 100; give one such as 99,37", cell=quote(cell))
        )
    return price


def read_integer(cell: Cell, style: Style) -> int:
    if type(cell) is float and cell.is_integer() and abs(cell) < 1e15:
        return int(cell)
    numerator, denominator = _ratio(cell, style)
    if numerator % denominator:
        raise invalid(say("{cell} is not a whole number; correct it", cell=quote(cell)))
    return numerator // denominator


def integer(least: int, most: int) -> Callable[[Cell, Style], int]:
    def read(cell: Cell, style: Style) -> int:
        number = read_integer(cell, style)
        if not least <= number <= most:
            error = invalid if number < least else out_of_range
            raise error(
                say(
                    "{number} is out of bounds; give a whole number from {least} to {most}",
                    number=number,
                    least=least,
                    most=Numeral(f"{most:,}"),
                )
            )
        return number

    return read


def _rate_parts(cell: Cell) -> tuple[Ratio, int | None]:
    """A rate's number, and the size of its unit if one was written."""
    unit = None
    if isinstance(cell, str):
        text = _compact(cell)
        if match := _RATE_UNIT.search(text):
            text, unit = text[: match.start()], PERCENT if match[1] else BASIS_POINT
        ratio = _from_text(text, None)
    else:
        ratio = _from_number(cell)
    if ratio is None:
        raise unreadable(
            cell,
            say("it is blank; give a rate, such as 13% or 165 bp"),
            say("{cell} is not a rate; write it like 13% or 165 bp", cell=quote(cell)),
        )
    return ratio, unit


class RateKind:
    """Reads one kind of rate. A bare number is per cent from 1 up, and a fraction below."""

    def __init__(self, doubtful: Callable[[float], bool], least: int, most: int) -> None:
        self.doubtful = doubtful  # a bare number that could be either
        self.least, self.most = least, most  # per cent

    def __call__(self, cell: Cell, style: Style) -> Rate:
        (numerator, denominator), unit = _rate_parts(cell)
        if unit is None:
            size = abs(numerator / denominator)
            if self.doubtful(size):
                raise invalid(
                    say(
                        "{cell} could mean {small}% or {large}%; write it as text with its sign, "
                        "such as '{small}%",
                        cell=quote(cell),
                        small=Numeral(f"{size:g}"),
                        large=Numeral(f"{size * 100:g}"),
                    )
                )
            unit = PERCENT if size >= 1 else ONE
        rate = half_up(numerator * unit, denominator)
        if not self.least * PERCENT <= rate <= self.most * PERCENT:
            raise invalid(
                say(
                    "{cell} reads as {rate}%; give a rate from {least}% to {most}%, with % or bp "
                    "after it",
                    cell=quote(cell),
                    rate=Numeral(f"{rate / PERCENT:g}"),
                    least=self.least,
                    most=Numeral(f"{self.most:,}"),
                )
            )
        return rate


read_rate = RateKind(lambda size: 0.5 <= size < 1, 0, 200)
read_yield = RateKind(read_rate.doubtful, -100, 1_000_000)
read_ratio = RateKind(read_rate.doubtful, -100, 200)
read_spread = RateKind(lambda size: 0.1 < size < 1, -49, 49)
read_share = RateKind(lambda size: size == 1, 0, 100)


def _bare_size(cell: Cell) -> float:
    try:
        (numerator, denominator), unit = _rate_parts(cell)
    except BondError:
        return 0
    return 0 if unit else abs(numerator / denominator)


def settle_column(cells: Iterable[Cell], kind: RateKind) -> list[Cell]:
    """A column of rates judged as a whole: beside bare per cents, 0.75 is 0.75% too."""
    column = list(cells)
    sizes = [0 if is_blank(cell) else _bare_size(cell) for cell in column]
    neighbour = next((size for size in sizes if size >= 1), 0)
    for place, (cell, size) in enumerate(zip(column, sizes, strict=True)):
        if size >= 1:
            neighbour = size
        elif size and neighbour:
            column[place] = f"{cell:.15g}%" if isinstance(cell, float) else f"{cell}%"
            if not kind.doubtful(size) and neighbour > 20 * size:
                column[place] = invalid(
                    say(
                        "{cell} looks like a fraction in a column of per cents; write the whole "
                        "column one way, or with % signs",
                        cell=quote(cell),
                    )
                )
    return column
