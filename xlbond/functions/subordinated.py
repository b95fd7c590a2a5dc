"""The reset, the write-down and the deadlines of a subordinated bond."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date
from fractions import Fraction
from typing import Any

from xlbond.calc.bond import Bond
from xlbond.calc.capital import notice, writedown
from xlbond.calc.capital.benchmarks import Benchmark
from xlbond.calc.capital.deadlines import deadlines
from xlbond.calc.capital.ofz import Trading
from xlbond.calc.capital.reset import LATEST, Reset
from xlbond.calc.errors import BondError, out_of_range
from xlbond.calc.indices.curve import Curves, Parameters
from xlbond.calc.indices.series import KEY_RATE
from xlbond.calc.units import PERCENT, Day, Kopecks, Rate, show_money, show_number
from xlbond.calc.working import Interpretation
from xlbond.functions import headings as h
from xlbond.functions import results as gives
from xlbond.functions.arguments import BOND, LANGUAGE, ONE_BOND, RATES, optional_day, table_argument
from xlbond.functions.call import Call
from xlbond.functions.declaration import Argument, value, worksheet
from xlbond.functions.results import roubles
from xlbond.locale import NOTHING, Message, Numeral, Plain, Text, listed, say, say_as
from xlbond.reading.series.benchmarks import read_curves, read_market_table
from xlbond.reading.series.capital import read_instruments, read_ratios, read_total
from xlbond.reading.values import value_types
from xlbond.reading.values.cells import Cell, ReadContext, Rows, as_rows, is_range
from xlbond.reading.values.numbers import read_number
from xlbond.reading.values.value_types import ValueType

_LATEST = value_types.choice({LATEST: "последняя|последняя кривая"})


def _read_r_or_latest(cell: Cell, context: ReadContext) -> Any:
    with suppress(BondError):
        return _LATEST.read(cell, context)
    return value_types.RESET_BENCHMARK.read(cell, context)


_R_OR_LATEST = value_types.RESET_BENCHMARK._replace(
    read=_read_r_or_latest,
    show=lambda found: (_LATEST if found == LATEST else value_types.RESET_BENCHMARK).show(found),
)


def _benchmark(name: str, kind: ValueType, help: Message) -> Argument:
    """A rate, a range of rates, or a market table to find the rate in."""
    as_rate = value(name, kind, help, None)
    as_table = table_argument(name, read_market_table, help)

    def take(cell: Cell, call: Call) -> Any:
        rows = as_rows(cell)
        is_table = len(rows) > 1 and max(map(len, rows)) > 1
        if is_range(cell) and len(rows) * max(map(len, rows)) == 1:
            cell = rows[0][0]
        return (as_table if is_table else as_rate).take(cell, call)

    def show(found: Any) -> Text:
        tables = {Curves: say("a curve table"), Trading: say("an OFZ trading table")}
        return tables.get(type(found)) or kind.show(found)

    return as_rate._replace(take=take, show=show)


@worksheet(
    gives.RATE,
    BOND,
    _benchmark(
        "benchmark",
        _R_OR_LATEST,
        say(
            "R: a rate, a curve or OFZ trading table, key_rate, key_rate 15.5%, or latest, to "
            "assume the last stored curve. The term sheet's if left out."
        ),
    ),
    _benchmark(
        "pricing_benchmark",
        value_types.BENCHMARK,
        say("R0: a rate, a curve table or an OFZ trading table. The term sheet's if left out."),
    ),
    RATES._replace(
        help=say("A (date, rate) table of the key rate, for a reset that falls back on it.")
    ),
    value(
        "period",
        value_types.PERIOD,
        say("A period whose rate the reset sets. The first reset if left out."),
        None,
    ),
    russian="ПЕРЕСМОТР",
)
def BOND_RESET(
    call: Call,
    bond: Bond,
    at_reset: Benchmark | str | None,
    at_pricing: Benchmark | None,
    period: int | None,
) -> Rate:
    """The coupon rate after the reset."""
    market, number = call.market_for(KEY_RATE), period and bond.period(period).number
    return Reset(bond.terms, bond.dates, market, number).rate(at_reset, at_pricing, call.work)


@worksheet(
    gives.MONEY,
    BOND,
    value(
        "amount",
        value_types.AMOUNT,
        say("Roubles written off the whole issue. Leave it blank for a recorded write-down."),
        None,
        zero_matters=True,
    )._replace(optional=False),
    value(
        "date",
        value_types.DATE,
        say("The write-down date. If left out, it follows all recorded write-downs."),
        None,
    ),
    value(
        "event_date",
        value_types.DATE,
        say(
            "The date of its event, so that the notice counts frozen coupons. The term `event` if "
            "left out."
        ),
        None,
    ),
    russian="СПИСАНИЕ",
)
def BOND_WRITEDOWN(
    call: Call, bond: Bond, amount: Fraction | None, day: Day | None, event: Day | None
) -> Kopecks:
    """The nominal left per bond after a write-down."""
    return notice.write_down(call.on_calendar(bond), amount, day, event, call.work)


@worksheet(
    gives.table(),
    ONE_BOND,
    optional_day("event_date", say("The date of the event. The term `event` if left out.")),
    optional_day("published", say("The day the Bank of Russia published the event.")),
    optional_day("consent_date", say("The day its consent to a call was received.")),
    value(
        "event",
        value_types.choice({"a": "А", "b": "Б", "default": "дефолт"}),
        say("a (the default) or b; or default, for a payment missed on that date."),
        None,
        ranges=False,
    ),
    LANGUAGE,
    russian="СРОКИ|ДАТЫ",
)
def BOND_DATES(
    call: Call,
    bond: Bond,
    event: Day | None,
    published: Day | None,
    consent: Day | None,
    kind: str | None,
) -> Rows:
    """Reset, call and write-down deadlines, and the rule behind each."""
    found = deadlines(call.on_calendar(bond), event, kind, published, consent)
    if call.work is not None:
        terms = bond.terms
        if terms.event_notice:
            call.work.rely_on(Interpretation.NEXT_DAY)
        if terms.consent_months:
            call.work.rely_on(Interpretation.PETITION)
        if terms.reset_disclosure_days == 0:
            call.work.rely_on(Interpretation.RESET_DISCLOSURE)
    rows = ([what, date.fromordinal(day), rule] for what, day, rule in found)
    return call.in_words([[h.WHAT, h.DATE, h.RULE], *rows])


@worksheet(
    gives.DATE,
    table_argument(
        "ratios", read_ratios, say("A (date, N1.1) table with a row for each operating day.")
    ),
    value(
        "threshold",
        value_types.BENCHMARK,
        say("2% if left out; 5.125% for Additional Tier 1."),
        2 * PERCENT,
    ),
    russian="СОБЫТИЕ",
)
def BOND_TRIGGER(call: Call, ratios: Mapping[Day, Rate], threshold: Rate) -> Day:
    """The date of event A: the sixth of any 30 operating days with N1.1 below the threshold."""
    return writedown.trigger(ratios, threshold, call.market.calendar, call.work)


@worksheet(
    gives.table(h.OWED, h.WRITTEN_DOWN, h.LEFT),
    value(
        "amount",
        value_types.ValueType(value_types.ROUBLES, read_total, show_money),
        say("Roubles to be written down in all."),
        ranges=False,
        zero_matters=True,
    ),
    table_argument(
        "instruments", read_instruments, say("Rows of name, tier (at1 or t2) and roubles owed.")
    ),
    LANGUAGE,
    russian="ОЧЕРЁДНОСТЬ",
)
def BOND_WATERFALL(call: Call, amount: Kopecks, instruments: list[writedown.Instrument]) -> Rows:
    """Shares an amount among subordinated instruments: Tier 1 first, then pro rata."""
    shares = writedown.waterfall(amount, instruments, call.work)
    rows = (
        [name, call.words(value_types.TIER.show(tier)), *map(roubles, (owed, share, owed - share))]
        for (name, tier, owed), share in zip(instruments, shares, strict=True)
    )
    return call.in_words([[h.NAME, h.TIER, h.OWED, h.WRITTEN_DOWN, h.LEFT], *rows])


def _figures(numbers: Iterable[float]) -> Message:
    return listed((Numeral(number) for number in numbers), "; ")


def _read_years(cell: Cell, context: ReadContext) -> Fraction:
    years = read_number(cell, None)
    if not 0 < years <= 100:
        raise out_of_range(say("the term must be above 0 and up to 100 years"))
    return years


@worksheet(
    gives.YIELD,
    table_argument(
        "parameters",
        read_curves,
        say("The exchange's curve parameters, B1 to G9, or its published yields."),
    ),
    value(
        "years",
        value_types.ValueType(say_as("kind", "years"), _read_years, show_number),
        say("The term in years."),
    ),
    value(
        "date",
        value_types.DATE,
        say("The trading day. It is needed if the table holds several."),
        None,
    ),
    russian="КРИВАЯ|КБД",
)
def BOND_GCURVE(call: Call, curves: Curves, years: Fraction, day: Day | None) -> Fraction:
    """The yield of Moscow Exchange's zero-coupon curve."""
    found = curves.yield_at(years, day)
    if call.work is not None:
        curve = curves.days[day] if day else next(iter(curves.days.values()))
        if isinstance(curve, Parameters):
            call.work.add(Plain("B1, B2, B3, T1"), NOTHING, _figures(curve[:4]))
            call.work.add(say("G1 to G9"), NOTHING, _figures(curve.bumps))
            call.work.formula(say("e^(G(t) / 10000) − 1, with the exchange's G(t)"))
        else:
            call.work.add(say("source"), say("published yield"))
    return found
