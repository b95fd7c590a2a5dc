"""What one call of a worksheet function knows besides its arguments."""

from functools import lru_cache

from xlbond.calc.errors import invalid
from xlbond.calc.series import INDEX_NAMES, RUONIA, Market
from xlbond.calc.working import Working
from xlbond.locale import ENGLISH, Text, argument_name, in_words, say
from xlbond.market.store import current_market
from xlbond.reading.cells import EPOCH_1900, Style
from xlbond.reading.rates import RateTable

_PLAIN_STYLE = Style()


class Call:
    # Class-level defaults keep the usual call cheap to make.
    style = _PLAIN_STYLE
    work: Working | None = None
    rates: RateTable | None = None
    language = ENGLISH  # never the machine's, so that a workbook reads the same on every desk
    _market: Market | None = None

    @classmethod
    def in_workbook(cls, epoch: int = EPOCH_1900, work: Working | None = None) -> "Call":
        call = cls()
        call.style, call.work = Style((), epoch), work
        return call

    def words(self, text: Text) -> str:
        return in_words(text, self.language)

    @property
    def market(self) -> Market:
        """The stored market. The store is looked at once a call, and only if it is needed."""
        if self._market is None:
            self._market = current_market()
        return self._market

    def market_for(self, index: str | None, *, mixed: bool = False) -> Market:
        """The market with `rates` laid over it. `mixed` is a register on both indices."""
        if index is None or self.rates is None:
            return self.market
        names = [name for name, _ in self.rates.columns]
        if mixed and None in names:
            raise invalid(
                say(
                    "the register has floaters on both indices; head the column key_rate or ruonia"
                ),
                argument_name("rates"),
            )
        if index in names or None in names:
            return _overlaid(self.market, self.rates, index)
        if mixed:
            return self.market
        raise invalid(
            say("the table is not of {index}; check its header", index=INDEX_NAMES[index]),
            argument_name("rates"),
        )


@lru_cache(maxsize=16)
def _overlaid(market: Market, table: RateTable, index: str) -> Market:
    fixings = next(rows for name, rows in table.columns if name in (index, None))
    series = market.series(index).overlaid(fixings)
    return market._replace(ruonia=series) if index == RUONIA else market._replace(key_rate=series)
