"""Every label of a term sheet, declared once. The reader, templates and manual derive from it."""

from functools import lru_cache

from xlbond.locale import Word, say
from xlbond.locale.message import RUSSIAN_LABELS
from xlbond.reading.terms.labels.bond import OF_A_BOND
from xlbond.reading.terms.labels.capital import OF_CAPITAL
from xlbond.reading.terms.labels.imported import OF_AN_IMPORT
from xlbond.reading.terms.labels.term import Term as Term
from xlbond.reading.terms.labels.term import one, pair
from xlbond.reading.values import units
from xlbond.reading.values import value_types as types
from xlbond.reading.values.text import Vocabulary
from xlbond.reading.values.units import Unit, with_unit

TERMS = (
    *OF_A_BOND,
    *OF_CAPITAL,
    *OF_AN_IMPORT,
    one(
        "checksum",
        "Контрольная сумма",
        types.TEXT,
        say("By this, Update rates tells an imported sheet that you have edited, and leaves it."),
    ),
    Term(
        "copied_from",
        "Условия взяты у выпуска",
        (types.TEXT, types.DATE),
        say(
            "The ISIN and the start that a template was filled with. Another ISIN with that start "
            "is refused."
        ),
        required=2,
        build=pair,
    ),
    one(
        "holding",
        "В портфеле|Позиция|Количество в портфеле",
        types.HOLDING,
        say("In a register: bonds held."),
    ),
    one(
        "price",
        "Цена|Чистая цена",
        types.PRICE,
        say(
            "In a register: the bond's price, without НКД. 99,5 or 99,5% is per "
            "100; 995 руб. is per bond."
        ),
    ),
    one(
        "book",
        "Учётный портфель",
        types.TEXT,
        say("In a register: the accounting portfolio that the holding belongs to."),
    ),
)

BY_LABEL = {term.label: term for term in TERMS}
RUSSIAN_LABELS.update({term.label: term.name.russian for term in TERMS})
# The templates of version 0.1 have both names in one cell.
LABELS = Vocabulary(
    (term, (term.label, f"{term.name.russian} / {term.label}", *term.russian.split("|")))
    for term in TERMS
    if term.label != "last_price"
)
# Over a list's column, «Last price» is the holding's `price`. Only a term sheet has the dated one.
_OF_A_SHEET = Vocabulary([(BY_LABEL["last_price"], ("last_price", BY_LABEL["last_price"].russian))])

# A term given in such a unit is another term.
BY_MEASURE = {
    ("coupon", units.SHARE): "rate",
    ("amortization", units.SHARE): "amortization_share",
    ("amortization_share", units.MONEY): "amortization",
    ("period_days", units.MONTHS): "period_months",
    ("period_months", units.DAYS): "period_days",
    ("period_months", units.CALENDAR_DAYS): "period_days",
}


@lru_cache(maxsize=1024)
def _labelled(text: str) -> tuple[Term, Unit | None] | None:
    return with_unit(text, LABELS.get)


def labelled(cell: object) -> tuple[Term, Unit | None] | None:
    """Returns the term that a label names and the unit that it gives, or None."""
    return _labelled(cell[:200]) if isinstance(cell, str) else None


def labelled_in_sheet(cell: object) -> tuple[Term, Unit | None] | None:
    """Returns what a term sheet's label names. It may be a term that no list has."""
    if found := labelled(cell):
        return found
    return with_unit(cell[:200], _OF_A_SHEET.get) if isinstance(cell, str) else None


def find_term(cell: object) -> Term | None:
    found = labelled(cell)
    return found[0] if found else None


def nearest_label(text: str) -> Word:
    spelling = LABELS.nearest(text) or ""
    term = LABELS.get(spelling)
    assert term is not None
    return Word.of(f"`{spelling}`", f"«{term.name.russian}»")
