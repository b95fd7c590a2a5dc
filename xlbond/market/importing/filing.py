"""Puts imported terms into the user's catalogue, and never over the user's own edits."""

import json
from datetime import date
from hashlib import sha256
from itertools import count, filterfalse
from pathlib import Path

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.terms import Terms
from xlbond.calc.units import Day
from xlbond.locale import say
from xlbond.market.catalogue import NAMES, Lookups, read_issue, read_names, sheet_name
from xlbond.market.home import data_path, stamp
from xlbond.reading.files import read_bytes
from xlbond.reading.files.delimited import for_excel
from xlbond.reading.terms.term_sheet import given, make_terms, written
from xlbond.reading.values.text import fold
from xlbond.saving import save

# The terms that record an import and its evidence, and do not change the bond.
_OF_THE_IMPORT = {"note", "imported", "quote", "checksum", "secid", "short_name", "rule_source"}
_OF_THE_IMPORT |= {"published_coupon", "rival_rule", "rival_day_count", "repayments_assumed_after"}


def read_filed(path: Path) -> Terms:
    return make_terms(read_issue(path), Lookups())


def _checksum(terms: Terms) -> str:
    rows = written(terms._replace(checksum=""))
    text = "\n".join(" ".join(" ".join(row).split()) for row in rows)
    return "x" + sha256(text.encode()).hexdigest()[:16]  # a letter first keeps it text in Excel


def changes(old: Terms, new: Terms) -> list[str]:
    before, after = given(old), given(new)
    labels = (label for label in Terms._fields if label not in _OF_THE_IMPORT)
    return [label for label in labels if before.get(label) != after.get(label)]


def index_names(terms: Terms) -> None:
    """Lets a bond be found by its other names. The caller holds the lock on NAMES."""
    path = data_path(NAMES)
    old = read_names(path, stamp(path))
    own = map(fold, (terms.secid, terms.registration, terms.short_name, terms.name))
    names = old | {name: sorted({*old.get(name, []), terms.isin}) for name in own if name}
    if names != old:
        save(Path(path), json.dumps(names).encode(), overwrite=True)


def adds_anything(old: Terms, new: Terms) -> bool:
    """Tells whether two sheets differ in more than their notes and the day of the import."""
    undated = {"note": (), "imported": None, "checksum": ""}
    return written(old._replace(**undated)) != written(new._replace(**undated))  # type: ignore[arg-type]


def path_for(isin: str) -> Path:
    name = sheet_name(isin)
    if name is None:
        raise invalid(say("the reply gives no ISIN to file it under; import it alone, with --out"))
    return Path(data_path(name))


def readable(path: Path) -> Terms | None:
    try:
        return read_filed(path)
    except BondError:
        return None


def is_untouched(terms: Terms) -> bool:
    """Tells whether a sheet is as import wrote it. One with no checksum may have been edited."""
    return terms.checksum == _checksum(terms)


def keep_copy(path: Path, today: Day) -> Path:
    """Copies a sheet into the folder `earlier` beside it, under a name that is not taken."""
    stem = f"{path.stem}-{date.fromordinal(today)}"
    names = (f"{stem}-{number}.csv" for number in count(1))
    kept = next(filterfalse(Path.exists, map(path.with_name("earlier").joinpath, names)))
    save(kept, read_bytes(path), overwrite=False)
    return kept


def write(terms: Terms) -> None:
    """Writes a bond's sheet into the catalogue. The caller holds the lock on NAMES."""
    # Names first: if this is stopped here, the bond is still missing, and is fetched again.
    index_names(terms)
    rows = written(terms._replace(checksum=_checksum(terms)))
    save(path_for(terms.isin), for_excel(rows), overwrite=True)
