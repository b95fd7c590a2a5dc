"""What one call of a worksheet function knows besides its arguments."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from xlbond import clock
from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.currency import ROUBLE, Currency
from xlbond.calc.indices.market import NO_MARKET, Market
from xlbond.calc.indices.series import RATE_INDICES, Forecast, Series, series_name
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.units import Day, show_day, show_rate
from xlbond.calc.working import Working
from xlbond.locale import ENGLISH, Message, Text, argument_name, in_words, say
from xlbond.reading.values.cells import EPOCH_1900, ReadContext, Rows

if TYPE_CHECKING:
    from xlbond.reading.series.rates import RateTable

_PLAIN_CONTEXT = ReadContext()
_AHEAD = 7  # days: a decision is announced before it takes effect, but not by more


class Call:
    context = _PLAIN_CONTEXT
    work: Working | None = None
    rates: "RateTable | None" = None
    language = ENGLISH  # never the machine's, so that a workbook reads the same on every desk
    cell: tuple[int, int] | None = None  # which figure of a range the working is wanted for
    inputs: Sequence[Any] = ()  # that figure's arguments, once its working is written
    forecast: Forecast | None = None  # for every floater, in place of its own
    wanted: frozenset[str] = frozenset()  # the series that its bonds need
    _market: Market | None = None

    @classmethod
    def in_workbook(cls, epoch: int = EPOCH_1900, work: Working | None = None) -> "Call":
        call = cls()
        call.context, call.work = ReadContext((), epoch), work
        return call

    def words(self, text: Text) -> str:
        return in_words(text, self.language)

    def in_words(self, rows: Rows) -> Rows:
        """Returns a table with its messages put into the call's language."""
        return [[self.words(c) if isinstance(c, Message) else c for c in row] for row in rows]

    @property
    def market(self) -> Market:
        """The stored market. The store is looked at once a call, and only if it is needed."""
        if self._market is None:
            from xlbond.market import store

            self._market = store.current_market()
        return self._market

    def on_calendar(self, bond: Bond) -> Bond:
        """A bond whose coupons need no market is kept without the user's own days off."""
        return bond if bond.terms.uses_market else checked_bond(bond.terms, self.market)

    def market_for(self, index: str | None) -> Market:
        """The market with `rates` laid over it."""
        if index is None or self.rates is None:
            return self.market
        names = [name for name, _ in self.rates.columns]
        wanted = self.wanted
        rates_wanted = wanted.intersection(RATE_INDICES)
        if len(rates_wanted) > 1 and None in names:
            raise invalid(
                say(
                    "the register has floaters on both indices; head the column key_rate or ruonia"
                ),
                argument_name("rates"),
            )
        if index in names or (None in names and index in RATE_INDICES):
            return self._with_rates(index)
        is_for_another = rates_wanted if None in names else wanted.intersection(names)
        if is_for_another or index in self.rates.headed:
            return self.market
        if None not in names and len(wanted) > 1 and index not in RATE_INDICES:
            return self.market
        raise _not_its_table(names, index)

    def _with_rates(self, index: str) -> Market:
        """With the column of `rates` that is headed so, or else its only one."""
        market = _overlaid(self.market, self.rates, index, clock.today() + _AHEAD)
        if (
            self.work is not None
            and index in RATE_INDICES
            and (remark := departure(market.series(index)))
        ):
            self.work.add(say("official rate"), say("overridden"), remark)
        return market

    def currency_of(self, bond: Bond) -> Currency:
        code = bond.terms.currency
        if code == ROUBLE:
            return NO_MARKET.currency(code)
        return self.market_for(code).currency(code)


def _not_its_table(names: list[str | None], index: str) -> BondError:
    if None in names:
        cause = say(
            "this table does not say what it holds, and the bond needs {index}; head the "
            "column {name}",
            index=series_name(index),
            name=index,
        )
    else:
        cause = say(
            "this table is of {other}, and the bond needs {index}; check its header",
            index=series_name(index),
            other=series_name(names[0] or index),
        )
    return invalid(cause, argument_name("rates"))


def departure(series: Series) -> Message | None:
    if series.departure is None:
        return None
    day, official = series.departure
    return say(
        "Your table of rates gives {rate} on {day}, where the official rate is {official}.",
        rate=show_rate(series.on(day)),
        day=show_day(day),
        official=show_rate(official),
    )


@lru_cache(maxsize=16)
def _overlaid(market: Market, table: "RateTable", index: str, last_firm: Day) -> Market:
    fixings = next(rows for name, rows in table.columns if name in (index, None))
    if table.is_known_only:
        fixings = [row for row in fixings if row[0] <= last_firm]
    if index not in RATE_INDICES and any(day > last_firm for day, _ in fixings):
        cause = say(
            "{name} is dated ahead, and only a rate can be assumed; delete such rows",
            name=series_name(index),
        )
        raise invalid(cause, argument_name("rates"))
    return market.with_table(index, fixings, last_firm)
