"""The `bond` argument in its four forms."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.errors import BondError, or_error
from xlbond.calc.indices.currency import ROUBLE
from xlbond.calc.indices.market import NO_MARKET
from xlbond.calc.quote_check import checked_bond
from xlbond.calc.terms import Terms
from xlbond.calc.working import Step
from xlbond.functions.cache import ContentCache
from xlbond.functions.call import Call
from xlbond.locale import Plain, Text
from xlbond.market.catalogue import Lookups
from xlbond.reading.terms.entries import Values
from xlbond.reading.terms.identity import code_in
from xlbond.reading.terms.term_sheet import cell_values, make_terms, sheet_values
from xlbond.reading.values.cells import Cell, Rows, is_blank

if TYPE_CHECKING:
    from xlbond.reading.holdings.register.trade_dates import TradeDate


class Sheet:
    """One bond's terms, and the bond last resolved from them."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.uses_market = terms.uses_market
        self._last: Bond | None = None

    def bond(self, call: Call) -> Bond:
        market = call.market_for(self.terms.needed_index) if self.uses_market else NO_MARKET
        if call.forecast not in (None, self.terms.forecast) and self.terms.index:
            return checked_bond(self.terms._replace(forecast=call.forecast), market)
        if self._last is None or self._last.market is not market:
            self._last = checked_bond(self.terms, market)
        return self._last


class Holding(NamedTuple):
    """A register's row."""

    place: Text
    name: Text
    bond: Bond | BondError | None  # None for a blank row
    isin: str = ""  # or the code that was given, if its bond is not known
    book: str = ""
    trade_dates: Sequence["TradeDate"] = ()


class Portfolio(NamedTuple):
    holdings: list[Holding]
    height: int
    account: Sequence[Step] = ()

    @property
    def bonds(self) -> list[Bond | BondError]:
        """Returns the bond of each row that is not blank."""
        return [holding.bond for holding in self.holdings if holding.bond]


class _Source:
    """A range as read: one term sheet, or a register of them."""

    def __init__(self, rows: Rows, epoch: int) -> None:
        self.lookups = Lookups()
        self.sheet: Sheet | None = None
        self.register = None
        if len(rows) == 1 and all(map(is_blank, rows[0][1:])):
            values = cell_values(rows[0][0] if rows[0] else None, epoch)
        else:
            # A bond in one cell needs none of this import.
            from xlbond.reading.holdings.register import read_register

            self.register = read_register(rows, epoch, self.lookups)
            if self.register:
                self.sheets = [self._row(values) for _, values in self.register.lines]
                self.trade_dates = self.register.trade_dates(epoch)
                return
            values = sheet_values(rows, epoch)
        self.sheet = Sheet(make_terms(values, self.lookups))

    def _row(self, values: Values | BondError | None) -> Sheet | BondError | None:
        try:
            return Sheet(make_terms(values, self.lookups)) if isinstance(values, dict) else values
        except BondError as error:
            return error.with_traceback(None)

    @cached_property
    def wanted(self) -> frozenset[str]:
        """The series that its bonds need. In a register, a table may be for some other row."""
        sheets = [self.sheet] if self.sheet else self.sheets
        terms = [sheet.terms for sheet in sheets if isinstance(sheet, Sheet)]
        needed = {name for each in terms for name in (each.needed_index, each.currency) if name}
        return frozenset(needed - {ROUBLE} if self.sheet else needed | {ROUBLE})

    def portfolio(self, call: Call) -> Portfolio:
        assert self.register is not None
        holdings: list[Holding] = []
        for (place, values), sheet in zip(self.register.lines, self.sheets, strict=True):
            bond = or_error(sheet.bond, call) if isinstance(sheet, Sheet) else sheet
            bond = bond.at(place) if isinstance(bond, BondError) else bond
            name, isin, book = _name_isin_and_book(sheet, values)
            dates = self.trade_dates.get(len(holdings), ())
            holdings.append(Holding(place, Plain(name) or place, bond, isin, book, dates))
        return Portfolio(holdings, self.register.height, self.register.account)


def _name_isin_and_book(sheet: object, values: object) -> tuple[str, str, str]:
    """Returns a row's name, ISIN and book: from its terms or, failing those, from its cells."""
    if isinstance(sheet, Sheet):
        return sheet.terms.name or sheet.terms.isin, sheet.terms.isin, sheet.terms.book
    if not isinstance(values, dict):
        return "", "", ""
    isin, issue = values.get("isin"), values.get("issue", "")
    return values.get("name") or isin or issue, isin or code_in(issue) or "", values.get("book", "")


SOURCES = ContentCache(_Source)


def _source(value: Cell, call: Call) -> _Source:
    source = SOURCES.get(value, call.context.epoch)
    if source.lookups.files and not source.lookups.are_current():
        source = SOURCES.get(value, call.context.epoch, refresh=True)
    return source


def read_bonds(value: Cell, call: Call) -> Bond | Portfolio:
    source = _source(value, call)
    if call.rates:
        call.wanted = source.wanted
    return source.sheet.bond(call) if source.sheet else source.portfolio(call)


def read_named(names: Iterable[str], call: Call) -> dict[str, Bond | BondError]:
    """Returns the bond of each name or text of terms. They share `rates`, as a register's do."""
    found: dict[str, Bond | BondError] = {}
    sheets: dict[str, Sheet] = {}
    for name in dict.fromkeys(names):
        try:
            source = _source(name, call)
        except BondError as error:
            found[name] = error.with_traceback(None)
        else:
            assert source.sheet is not None
            sheets[name] = source.sheet
            call.wanted |= {ROUBLE, *source.wanted}
    return found | {name: or_error(sheet.bond, call) for name, sheet in sheets.items()}
