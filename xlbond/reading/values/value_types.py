"""The types of value that terms and arguments take: how each is read and shown."""

import re
from collections.abc import Callable, Container, Mapping
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from xlbond.calc.dates.calendar import Lag
from xlbond.calc.dates.day_counts import DAY_COUNTS
from xlbond.calc.dates.grid import MAX_LIFE, MAX_PERIODS
from xlbond.calc.errors import BondError, invalid, out_of_range
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.series import GCURVE, KEY_RATE, RUONIA, Shift
from xlbond.calc.terms import BarePrice, DayNumber, KeyRate, PerBond, Window
from xlbond.calc.units import Day, Rate, show_day, show_money, show_number, show_rate
from xlbond.locale import LANGUAGES, Numeral, Plain, Text, Word, arranged, listed, say, say_as
from xlbond.reading.values import numbers, per_cents, units
from xlbond.reading.values.cells import (
    ERROR_TEXTS,
    Cell,
    ReadContext,
    is_blank,
    is_range,
    tidy,
    unreadable,
)
from xlbond.reading.values.dates import is_count, read_date
from xlbond.reading.values.text import quote, words

Shown: TypeAlias = Plain | Numeral | Word  # reads back as the same value, in either language


_PERPETUAL = words({"none": "нет|бессрочная|бессрочно|бессрочные|perpetual"})
_OR, _NUMBER = say(" or "), say_as("kind", "number")
_RATE, ROUBLES = say_as("kind", "rate"), say_as("kind", "roubles")


def _as_typed(value: object) -> Plain:
    return Plain(str(value))


_DATELIKE = re.compile(r"\d\d?[\s./-]|\d{4}(?:-|[./]\d\d?[./])")


class ValueType(NamedTuple):
    title: Text
    read: Callable[[Cell, ReadContext], Any]
    show: Callable[[Any], Shown] = _as_typed
    choices: tuple[Word, ...] = ()
    is_quantity: bool = False  # a unit in the label or the next cell belongs to it

    @property
    def name(self) -> str:
        return str(self.title)

    def or_comment(self) -> "ValueType":
        """Returns this type for a second value, where sheets of version 0.1 may have a comment."""

        def read(cell: Cell, context: ReadContext) -> Any:
            if not isinstance(cell, str) or cell in ERROR_TEXTS:
                return self.read(cell, context)
            text = re.sub(r"^\s*(?:с|from)\s+", "", cell)
            try:
                return self.read(text, context)
            except BondError:
                if numbers.looks_like_rate(text) or _DATELIKE.match(text):
                    raise
                return None

        return self._replace(read=read)

    def or_word(self, other: "ValueType") -> "ValueType":
        """Returns a type that takes this one, or one of a choice of words."""

        def read(cell: Cell, context: ReadContext) -> Any:
            word = units.bare(cell)
            if isinstance(word, str) and not any(map(str.isdigit, word[:100])):
                return other.read(word, context)
            return self.read(cell, context)

        def show(value: Any) -> Shown:
            return (other if isinstance(value, str) else self).show(value)

        return ValueType(listed((self.title, other.title), _OR), read, show, (), self.is_quantity)


def choice(names: Mapping[str, str]) -> ValueType:
    """Returns a type that takes one of a few words.

    Each word comes with its other names, which `|` separates. The first of those is its Russian.
    """
    vocabulary = words(names)
    shown = {name: Word.of(name, others.split("|")[0] or name) for name, others in names.items()}

    def read(cell: Cell, context: ReadContext) -> str:
        text = "" if is_blank(cell) else read_text(cell, context)
        word = vocabulary.get(text)
        if word is None:
            choices = listed(shown.values())
            if not text:
                raise invalid(say("it is blank; the choices are {choices}", choices=choices))
            cause = say(
                "{cell} is not known here; the choices are {choices}",
                cell=quote(cell),
                choices=choices,
            )
            raise invalid(cause)
        return word

    return ValueType(
        listed((arranged("`{word}`", word=word) for word in shown.values()), _OR),
        read,
        shown.__getitem__,
        tuple(shown.values()),
    )


def quantity(
    title: Text, read: Callable[[Cell, ReadContext], Any], show: Callable[[Any], Shown] = _as_typed
) -> ValueType:
    return ValueType(title, read, show, is_quantity=True)


def count(
    least: int, most: int, title: Text = _NUMBER, measures: Container[str] = numbers.PIECES
) -> ValueType:
    """Returns the type of whole numbers from `least` to `most`."""

    def read(cell: Cell, context: ReadContext) -> int:
        number = numbers.read_integer(cell, context, measures)
        if least <= number <= most:
            return number
        cause = say(
            "{number} is out of bounds; give a whole number from {least} to {most}",
            number=number,
            least=least,
            most=Numeral(f"{most:,}"),
        )
        raise invalid(cause) if number < least else out_of_range(cause)

    return quantity(title, read)


def read_text(cell: Cell, context: ReadContext) -> str:
    if isinstance(cell, str) and cell.strip() not in ERROR_TEXTS:
        return tidy(cell)
    if isinstance(cell, str | BondError) or is_range(cell) or cell is None:
        raise unreadable(
            cell,
            say("it is blank; give text, such as БО-П05"),
            say("{cell} is not text; write it like БО-П05", cell=quote(cell)),
        )
    return show_day(cell.toordinal()) if isinstance(cell, date) else str(quote(cell)).strip('"')


def _read_maturity(cell: Cell, context: ReadContext) -> Any:
    word = units.bare(cell)
    if isinstance(word, str) and _PERPETUAL.get(word):
        return "none"
    is_length = numbers.measure_of(cell) or is_count(cell, MAX_LIFE + 1)
    return DayNumber(DAYS.read(cell, context)) if is_length else read_date(cell, context)


def _show_maturity(maturity: Day | DayNumber | str) -> Shown:
    if isinstance(maturity, DayNumber):
        return _as_typed(maturity.days)
    return NONE.show(maturity) if isinstance(maturity, str) else show_day(maturity)


class PeriodEnd(NamedTuple):
    """A coupon date given by its period's number, until all the terms are known."""

    number: int


def _read_coupon_day(cell: Cell, context: ReadContext) -> Day | PeriodEnd:
    is_number = is_count(cell, MAX_PERIODS + 1)
    return PeriodEnd(PERIOD.read(cell, context)) if is_number else read_date(cell, context)


def _show_coupon_day(day: Day | PeriodEnd) -> Shown:
    return _as_typed(day.number) if isinstance(day, PeriodEnd) else show_day(day)


def _in_roubles(amount: Fraction) -> Word:
    is_whole_kopecks = (amount * 100).denominator == 1
    number = show_number(amount, 2, 2) if is_whole_kopecks else show_number(amount, 4)
    return Word.of(f"{number} RUB", f"{number.russian} руб.")


def _show_price(price: Fraction) -> Shown:
    if isinstance(price, PerBond):
        return _in_roubles(price)
    is_high = price > numbers.FAR_ABOVE_PAR and not isinstance(price, BarePrice)
    return Numeral(show_number(price) + "%" * (is_high or numbers.is_unclear_price(price)))


def _read_marked_amount(cell: Cell, context: ReadContext) -> Fraction:
    """Returns an amount in the bond's currency, or a PerBond if it is marked as roubles."""
    amount = numbers.read_amount(cell, context)
    return PerBond(amount) if numbers.measure_of(cell) == units.MONEY else amount


def _read_rate_or_shift(cell: Cell, context: ReadContext) -> Rate | Shift:
    if numbers.has_sign(units.bare(cell)):
        return Shift(per_cents.read_spread(cell, context))
    return per_cents.read_rate(cell, context)


def _show_rate_or_shift(assumed: Rate | Shift) -> Numeral:
    if isinstance(assumed, Shift):
        return Numeral(("+" if assumed.by >= 0 else "") + show_rate(assumed.by))
    return show_rate(assumed)


def _read_benchmark(cell: Cell, context: ReadContext) -> Rate:
    rate = per_cents.read_rate(cell, context)
    if not rate:
        raise invalid(
            say("it is 0%, which is how a link to a blank cell reads; give the benchmark")
        )
    return rate


NONE = choice({"none": "нет|no|без ограничения"})
TEXT = ValueType(say_as("kind", "text"), read_text)
DATE = ValueType(say_as("kind", "date"), read_date, show_day)
RATE = quantity(_RATE, per_cents.read_rate, show_rate)
FORECAST = quantity(_RATE, _read_rate_or_shift, _show_rate_or_shift).or_word(
    choice({"last": "последняя|последнее"})
)
YIELD = quantity(_RATE, per_cents.read_yield, show_rate)
SPREAD = quantity(_RATE, per_cents.read_spread, show_rate)
SHARE = quantity(say_as("kind", "share"), per_cents.read_share, show_rate)
BENCHMARK = quantity(_RATE, _read_benchmark, show_rate)
NOMINAL = quantity(ROUBLES, numbers.read_nominal, show_money)
FACE = NOMINAL._replace(read=numbers.read_face)
MONEY = quantity(ROUBLES, numbers.read_money, show_money)
AMOUNT = quantity(ROUBLES, _read_marked_amount, lambda amount: show_number(amount, 2))
PRICE = quantity(say_as("kind", "price"), numbers.read_price, _show_price)
REPAYMENT = MONEY._replace(
    show=lambda amount: show_money(amount) if amount >= 100 else _in_roubles(Fraction(amount, 100))
)
QUOTED = AMOUNT._replace(
    show=lambda amount: _in_roubles(amount) if isinstance(amount, PerBond) else AMOUNT.show(amount)
)
DAYS = count(1, MAX_LIFE, measures=(units.DAYS, units.CALENDAR_DAYS))
MONTHS = count(1, 1200, measures=(units.MONTHS,))
DECIMALS = count(0, 10, say_as("kind", "decimals"))
HOLDING = count(0, 10**12)
PERIOD = count(1, MAX_PERIODS, say_as("kind", "period"))
QUANTITY = count(1, 10**12)
LAG_DAYS = count(
    0, 366, say_as("kind", "days"), (units.DAYS, units.CALENDAR_DAYS, units.WORKING_DAYS)
)
WORKING_DAYS = count(0, 366, LAG_DAYS.title, (units.DAYS, units.WORKING_DAYS))
MATURITY = quantity(say_as("kind", "date or day number"), _read_maturity, _show_maturity)
COUPON_DAY = ValueType(say_as("kind", "date or period"), _read_coupon_day, _show_coupon_day)

_KEY_RATE_NAMES = "ключевая ставка|КС|ключевая|ключевая ставка Банка России|ключевая ставка ЦБ"
ON_KEY_RATE = choice({KEY_RATE: _KEY_RATE_NAMES})
_RATES = {KEY_RATE: _KEY_RATE_NAMES, RUONIA: "RUONIA|РУОНИА|РУОНИЯ"}
INDEX = choice(_RATES)
CURVE_NAMES = "КБД|кривая|G-кривая|кривая бескупонной доходности|zcyc"
FOLLOWED = choice({**_RATES, GCURVE: CURVE_NAMES})
DAY_UNIT = choice({"calendar": "календарные|календарных", "working": "рабочие|рабочих|business"})
TIER = choice(
    {
        "at1": "добавочный|добавочный капитал|t1|1|tier 1|additional tier 1",
        "t2": "дополнительный|дополнительный капитал|2|tier 2",
        "senior": "старший|старшая|несубординированная",
    }
)


def _read_benchmark_or_key_rate(cell: Cell, context: ReadContext) -> Rate | KeyRate:
    word = units.bare(cell)
    match = _WORD_THEN_RATE.fullmatch(tidy(word[:100])) if isinstance(word, str) else None
    if not match or word.strip() in ERROR_TEXTS:
        return _read_benchmark(cell, context)
    ON_KEY_RATE.read(match[1], context)
    return KeyRate(_read_benchmark(match[2], context) if match[2] else None)


def _show_benchmark(found: Rate | KeyRate) -> Shown:
    if isinstance(found, int):
        return show_rate(found)
    word = ON_KEY_RATE.choices[0]
    if found.by_hand is None:
        return word
    rate = show_rate(found.by_hand)
    return Word.of(f"{word} {rate}", f"{word.russian} {rate.russian}")


_WORD_THEN_RATE = re.compile(r"([^\W\d][^\d+−–-]*?)[\s:=]*(\d.*)?")
RESET_BENCHMARK = BENCHMARK.or_word(ON_KEY_RATE)._replace(
    read=_read_benchmark_or_key_rate, show=_show_benchmark
)
EVENT = choice({"a": "А|событие А", "b": "Б|событие Б"})


def _read_placement_end(cell: Cell, context: ReadContext) -> Any:
    measure = numbers.measure_of(cell)
    if measure == units.WORKING_DAYS:
        return Lag(WORKING_DAYS.read(cell, context), "working")
    if measure or is_count(cell, 367):
        raise invalid(say("give a date, or working days with their unit, such as 3 working days"))
    return read_date(cell, context)


def _show_placement_end(end: Day | Lag) -> Shown:
    return Word.of(*map(end.length.words, LANGUAGES)) if isinstance(end, Lag) else show_day(end)


PLACEMENT_END = quantity(
    say_as("kind", "date or working days"), _read_placement_end, _show_placement_end
)

_DAY_COUNT_NAMES = {
    "act/365": "|actual/365|act/365F|факт/365",
    "act/360": "|actual/360|факт/360",
    "act/act": "|actual/actual|факт/факт",
    "act/act_icma": "|actual/actual ICMA",
}
DAY_COUNT = choice({name: _DAY_COUNT_NAMES.get(name, "") for name in DAY_COUNTS})

# The currencies that the Bank of Russia quotes.
_CODES = (
    "AED AMD AUD AZN BDT BGN BHD BOB BRL BYN CAD CHF CNY CUP CZK DKK DZD EGP ETB EUR GBP GEL HKD "
    "HUF IDR INR IRR JPY KGS KRW KZT MDL MMK MNT NGN NOK NZD OMR PLN QAR RON RSD SAR SEK SGD THB "
    "TJS TMT TRY UAH USD UZS VND XDR ZAR"
)
CURRENCIES = frozenset(_CODES.split())


def currency_named(text: str) -> str | None:
    """Returns the code of the currency that a code, a sign or a word names, or None."""
    unit = units.unit_of(text)
    code = unit.measure if unit and unit.size == 1 else text.strip().upper()
    if code == units.MONEY:
        return ROUBLE
    return code if code in CURRENCIES else None


def _read_currency(cell: Cell, context: ReadContext) -> str:
    code = currency_named(read_text(cell, context))
    if code is None:
        raise invalid(
            say(
                "{cell} is not a currency; give its code, such as RUB, USD or CNY", cell=quote(cell)
            )
        )
    return code


def _read_window(cell: Cell, context: ReadContext) -> Window:
    if numbers.measure_of(cell) == units.MONTHS:
        return Window(months=count(1, 120, measures=(units.MONTHS,)).read(cell, context))
    if numbers.measure_of(cell) is None:
        raise invalid(say("give it with its unit, such as 6 months; or give period"))
    return Window(
        days=count(1, 3660, measures=(units.DAYS, units.CALENDAR_DAYS)).read(cell, context)
    )


def _show_window(window: Window) -> Word:
    if window.months:
        return Word.of(f"{window.months} months", f"{window.months} мес.")
    return Word.of(f"{window.days} days", f"{window.days} дн.")


def _read_tenor(cell: Cell, context: ReadContext) -> Fraction:
    if numbers.measure_of(cell):
        years = Fraction(MONTHS.read(cell, context), 12)
    else:
        years = numbers.read_number(cell, None)
    if not 0 < years <= 30:
        raise invalid(say("give the term on the curve in years, up to 30"))
    return years


CURRENCY = ValueType(say_as("kind", "currency code"), _read_currency)
WINDOW = quantity(say_as("kind", "length"), _read_window, _show_window).or_word(
    choice({"period": "период|купонный период"})
)
TENOR = quantity(say_as("kind", "years"), _read_tenor, show_number)
