"""Gets bonds' terms from the exchange or from saved replies."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.terms import LastPrice, Terms
from xlbond.calc.units import Day
from xlbond.locale import Plain, say
from xlbond.market import catalogue, listing, moex, update
from xlbond.market.importing.candidates import terms_of
from xlbond.market.importing.floating import lacking_indices
from xlbond.market.places import about, read_with
from xlbond.market.store import current_market
from xlbond.market.web import Unreachable
from xlbond.reading.files.delimited import decode
from xlbond.reading.services.bondization import Reply, Schedule, read_schedule
from xlbond.reading.services.iss import Block, read_blocks
from xlbond.reading.services.prices import last_prices
from xlbond.reading.values.text import fold

_PATIENCE = 3  # bonds in a row for which the exchange gives no answer at all


def is_file(source: str) -> bool:
    return Path(source).suffix != "" or Path(source).is_file()


def _saved(path: Path) -> Reply:
    return read_with(path, lambda data: read_blocks(decode(data)))


class Received(NamedTuple):
    """A bond's schedule, with the code or the file that it came from."""

    source: str
    schedule: Schedule
    today: Day

    def first_terms(self) -> Terms:
        """Returns the terms that the schedule alone gives."""
        source, schedule, today = self
        with about(Plain(source)):
            return terms_of(schedule, current_market(), today, is_saved=is_file(source))


class Importer:
    def __init__(
        self, today: Day, description: Path | None = None, quotes: Path | None = None
    ) -> None:
        self.today = today
        self._saved = _saved(description) if description else {}
        self._silences: list[Unreachable] = []
        self.rates_asked: set[str] = set()  # each is asked for once, whether it comes or not
        self._quotes: Block | None = None  # until the exchange is asked
        self._quotes_in_files: Block = []
        self.prices: dict[str, LastPrice] = {}  # those that were stored
        self.prices_failure: BondError | None = None
        if quotes:
            block = _saved(quotes).get("securities")
            if not block or "accruedint" not in block[0]:
                raise invalid(
                    say("it has no block securities with ACCRUEDINT; check the file"), quotes
                )
            self._saved["securities"] = block

    def fetch_quotes(self) -> Block:
        """Returns the table of all bonds, asked for once. Without it a bond is unconfirmed."""
        if self._quotes is None:
            try:
                self._quotes = moex.fetch_quotes()
            except BondError as error:
                self._quotes, self.prices_failure = [], error
        return self._quotes

    def store_prices(self) -> None:
        """Stores the prices of all loaded bonds from the quotes seen so far."""
        table = [*self._saved.get("securities", []), *self._quotes_in_files, *(self._quotes or [])]
        try:
            found = last_prices(table, catalogue.loaded_isins(), self.today)
            self.prices = listing.store_prices(found)
        except BondError as error:
            self.prices_failure = error

    def _fetched(self, code: str) -> Reply:
        if len(self._silences) >= _PATIENCE:
            raise self._silences[0]
        try:
            reply = moex.fetch(code)
        except Unreachable as error:
            self._silences.append(error)
            raise
        except moex.NotABond as error:
            with suppress(BondError):  # what it is matters more than that it cannot be noted
                listing.store_other(fold(code), error.asset.name.lower())
            raise
        self._silences.clear()
        return reply | {"securities": self._saved.get("securities") or self.fetch_quotes()}

    def receive(self, source: str) -> Received:
        """Returns the schedule of a bond named by its code, or by the path of a saved reply."""
        if is_file(source):
            own = _saved(Path(source))
            self._quotes_in_files += own.get("securities", [])
            reply = self._saved | own
        else:
            reply = self._fetched(source) | self._saved
        with about(Plain(source)):
            schedule = read_schedule(reply)
        if not is_file(source):
            self._store_rates_for(schedule)
        return Received(source, schedule, self.today)

    def _store_rates_for(self, schedule: Schedule) -> None:
        """Brings up to date the rates that a bond may follow, before its rule is inferred."""
        rates = {row.rate for row in schedule.coupons}
        if len(rates) == 1 and all(rates) and not schedule.description.floats:
            return
        lacking = lacking_indices(schedule.description, current_market(), self.today)
        names = [name for name in lacking if name not in self.rates_asked]
        self.rates_asked.update(names)
        if names:
            with suppress(BondError):  # the bond's note then says what could not be tried
                update.from_services(names, self.today)
