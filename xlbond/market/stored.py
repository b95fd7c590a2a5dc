"""The kinds of series that the store holds, each with its form on disk and its checks."""

import re
from collections.abc import Callable
from fractions import Fraction
from math import isfinite
from typing import Any, NamedTuple

from xlbond.calc.indices.curve import Parameters
from xlbond.calc.indices.series import CPI, GCURVE, KEY_RATE, RUONIA
from xlbond.calc.units import PERCENT, Rate, show_number
from xlbond.reading.values.value_types import CURRENCIES


class Stored(NamedTuple):
    parse: Callable[[Any], Any]  # raises ValueError or TypeError if the store is damaged
    write: Callable[[Any], Any]
    since_format: int = 2
    size: Callable[[Any], float] = float  # one number, by which a step or a revision is judged
    largest_step: float | None = None  # between neighbouring rows, as a share
    tolerance: float = 0.0  # within which a row says the same as the stored one


def _rate(text: str) -> Rate:
    match = re.fullmatch(r"(\d+)\.(\d\d)", text)
    hundredths = int(match[1] + match[2]) if match else 0
    if not 0 < hundredths < 20_000:
        raise ValueError(text)
    return hundredths * PERCENT // 100


def _number(text: str) -> Fraction:
    whole, _, decimals = text.partition(".")
    if not (whole + decimals).isdigit() or not int(whole + decimals):
        raise ValueError(text)
    return Fraction(int(whole + decimals), 10 ** len(decimals))


def _curve(written: str | dict[str, str]) -> Any:
    """Returns a curve's parameters, or its yields by term."""
    if isinstance(written, dict):
        return {_number(years): _number(rate) / 100 for years, rate in written.items()}
    b1, b2, b3, t1, *bumps = numbers = list(map(float, written.split()))
    if len(bumps) != 9 or t1 <= 0 or not all(map(isfinite, numbers)):
        raise ValueError(written)
    return Parameters(b1, b2, b3, t1, tuple(bumps))


def _write_curve(curve: Any) -> str | dict[str, str]:
    if isinstance(curve, Parameters):
        return " ".join(map(repr, (*curve[:4], *curve.bumps)))
    return {show_number(years): show_number(rate * 100) for years, rate in curve.items()}


def _five_years(curve: Any) -> float:
    return curve.yield_at(5) if isinstance(curve, Parameters) else float(curve.get(5, 0))


_RATE = Stored(_rate, lambda rate: show_number(Fraction(rate, PERCENT), 2, 2), since_format=1)
# A rate of four decimals for a great many units must come back from the store exactly.
_CURRENCY = Stored(_number, lambda rate: show_number(rate, most=20), largest_step=0.3)
STORED = {
    KEY_RATE: _RATE,
    RUONIA: _RATE,
    GCURVE: Stored(_curve, _write_curve, size=_five_years, tolerance=0.00006),
    CPI: Stored(_number, show_number, largest_step=0.15),
    **dict.fromkeys(sorted(CURRENCIES), _CURRENCY),
}

USUAL_CURRENCIES = ("USD", "EUR", "CNY", "CHF")  # fetched even if no loaded bond needs them
