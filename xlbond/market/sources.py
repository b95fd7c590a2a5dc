"""Which service gives each series, and which days it is asked for."""

from collections.abc import Iterable
from datetime import date
from functools import cache

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.market import Dated, Market
from xlbond.calc.indices.series import CPI, GCURVE, RATE_INDICES, RUONIA, Series
from xlbond.calc.units import Day
from xlbond.locale import say
from xlbond.market import cbr, moex
from xlbond.market.stored import USUAL_CURRENCIES
from xlbond.market.web import Service, Unreachable

USUAL = (*RATE_INDICES, *USUAL_CURRENCIES, GCURVE)

_FIRST_RUONIA = date(2010, 1, 11).toordinal()
_FIRST_CURRENCY = date(2022, 7, 1).toordinal()  # before the first yuan and substitute bonds
_OVERLAP = 30  # days asked for again, so that a revised rate is noticed
_CURVE_DAYS = 400  # enough for the current period of any floater on the curve
_CURVE_REQUESTS = 30  # in one update, unless the curve is asked for by name


def service_of(name: str) -> Service:
    return moex.MOEX if name == GCURVE else cbr.CBR


def _first_needed(series: Series) -> Day:
    if series.index == RUONIA and (not series.days or series.days[0] > _FIRST_RUONIA):
        return _FIRST_RUONIA
    return min([series.confirmed, *(first for first, _ in series.gaps)]) - _OVERLAP


class Fetcher:
    """Gets the series of one update."""

    def __init__(self, market: Market, today: Day, *, is_asked: bool) -> None:
        self._market, self._today, self._is_asked = market, today, is_asked
        # A day's table has some fifty currencies, and is asked for once for all of them.
        self._daily_table = cache(cbr.fetch_daily_table)

    def fetch_each(self, names: Iterable[str]) -> tuple[dict[str, Dated], dict[str, BondError]]:
        """Returns the rows that came, and the failures. A silent service is asked only once."""
        fetched, failed = {}, dict[str, BondError]()
        down: dict[Service, BondError] = {}
        for name in dict.fromkeys(names):
            service = service_of(name)
            try:
                if service in down:
                    raise down[service]
                if rows := self._fetch(name):
                    fetched[name] = rows
            except BondError as error:
                failed[name] = error
                if isinstance(error, Unreachable):
                    down[service] = error
        return fetched, failed

    def _fetch(self, name: str) -> Dated:
        if name in RATE_INDICES:
            return cbr.fetch_rate(name, _first_needed(self._market.series(name)), self._today)
        if name == CPI:
            raise invalid(say("no service gives price levels; add --from FILE"))
        return self._curves() if name == GCURVE else self._currency(name)

    def _curves(self) -> Dated:
        stored, today = self._market.others.get(GCURVE, {}), self._today
        # Today's curve moves until the close.
        days = self._market.calendar.between(today - _CURVE_DAYS, today - 1)
        missing = [day for day in reversed(days) if day not in stored]
        found = dict(moex.fetch_curves(missing if self._is_asked else missing[:_CURVE_REQUESTS]))
        return sorted(row for row in found.items() if row[0] < today)

    def _currency(self, code: str) -> Dated:
        stored = self._market.others.get(code, {})
        is_whole = stored and min(stored) <= _FIRST_CURRENCY + 7
        first = max(stored) - _OVERLAP if is_whole else _FIRST_CURRENCY
        return cbr.fetch_currency(code, first, self._today + 1, self._daily_table)
