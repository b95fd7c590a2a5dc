"""What the rest of a file says of a security that the balances only name."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain

from xlbond.reading.holdings import codes, vocabulary
from xlbond.reading.holdings.assets import Asset
from xlbond.reading.holdings.report_tables import Table
from xlbond.reading.holdings.securities import Security, asset_by_name, securities_of, texts_of
from xlbond.reading.holdings.totals import figure
from xlbond.reading.holdings.vocabulary import Content, Subject
from xlbond.reading.values.text import fold


def _names(security: Security) -> Iterator[str]:
    """Yields what else than a code a security is known by, the surest first."""
    yield from filter(None, map(codes.registration_in, texts_of(security.row.cells)))
    for name in security.names:
        yield vocabulary.IN_TRANSIT.sub("", name)


def _by_names(securities: Iterable[Security]) -> dict[str, Security | None]:
    """Returns the securities by their names. One that several share stands for none."""
    found: dict[str, Security | None] = {}
    for security in securities:
        for key in filter(None, map(fold, _names(security))):
            known = found.setdefault(key, security)
            if known and known.code != security.code:
                found[key] = None
    return found


class Directory:
    """The file's directory. For a name that is not there, the deals may give the code."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self._tables = tables
        self._listed: list[Security] = []
        self._by_code: dict[str, Security] = {}  # by each code in its row
        self.nominals: dict[str, float | None] = {}
        for table in tables:
            if table.subject is Subject.DIRECTORY:
                self._add(table)

    def _add(self, table: Table) -> None:
        nominal = next((c for c in table.columns if c.content is Content.NOMINAL), None)
        for security in securities_of(table):
            if security.code:
                self._listed.append(security)
                in_row = chain(*map(codes.codes_in, texts_of(security.row.cells)))
                self._by_code |= dict.fromkeys([security.code, *in_row], security)
                self.nominals[security.code] = figure(nominal, security.row)

    @cached_property
    def _by_name(self) -> dict[str, Security | None]:
        tables = (t for t in self._tables if t.subject in (Subject.DEALS, Subject.MOVEMENTS))
        dealt = (security for table in tables for security in securities_of(table) if security.code)
        return _by_names(dealt) | _by_names(self._listed)

    def _entry(self, security: Security) -> Security | None:
        if security.code:
            return self._by_code.get(security.code)
        if security.asset and security.asset is not Asset.BOND:
            return None  # a share may have the name of its issuer's bond
        return next(filter(None, (self._by_name.get(fold(n)) for n in _names(security))), None)

    def completed(self, security: Security) -> Security:
        """Returns the security with the ISIN and the kind that the directory or its name give."""
        entry = self._entry(security) or security
        is_isin = security.code and not codes.is_secid(security.code)
        code = security.code if is_isin else entry.code
        asset = security.asset or entry.asset
        if asset is None and security.group is not Asset.BOND:
            asset = asset_by_name(security.names + entry.names)
        group = security.group or entry.group
        return Security(security.row, code, security.names, asset, group, security.under)
