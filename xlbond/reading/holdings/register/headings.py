"""Says what a column of a list is, going by its heading alone."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from xlbond.locale import Text, say
from xlbond.reading.holdings import vocabulary
from xlbond.reading.holdings.vocabulary import Moment
from xlbond.reading.layout.rows import Row
from xlbond.reading.layout.sections import Heading, headings_of
from xlbond.reading.terms.labels import BY_LABEL, LABELS, TERMS, Term, find_term, labelled
from xlbond.reading.values.cells import Cell
from xlbond.reading.values.text import quote, words
from xlbond.reading.values.units import CURRENCY_SIGNS, Unit, with_unit

# Headings that only lists have.
_SYNONYMS = words(
    {
        "holding": "Кол-во|К-во|Кол|Штук|Шт|Остаток|Баланс|Количество ЦБ|Кол-во ЦБ|"
        "Количество бумаг|Кол-во бумаг|Количество ценных бумаг|Кол-во ценных бумаг|Кол-во "
        "облигаций|Число бумаг|"
        "Число облигаций|Остаток ЦБ|Остаток бумаг|Остаток ценных бумаг|В "
        "наличии|Qty|Position|Balance|Units|"
        "Holdings|Bonds held|Number of bonds",
        "price": "Рыночная цена|Цена закрытия|Последняя цена|Цена последняя|Цена последней сделки|"
        "Котировка|Market price|Clean price|Last price|Close price|Close|Last",
        "name": "Бумага|Ценная бумага|ЦБ|Инструмент|Финансовый инструмент|Актив|Название бумаги|"
        "Наименование ЦБ|Наименование бумаги|Наименование ценной бумаги|Краткое наименование|"
        "Bond|Security|Instrument|Shortname",
        "isin": "ISIN ценной бумаги|ISIN ЦБ|ISIN код|SECID|Тикер|Код бумаги|Код ценной бумаги",
    }
)
_BOOK = words({"book": "Портфель|Книга"})  # with no unit: «Портфель, %» is a share of it
_WHEN = re.compile(
    r"\b(?:(?:по состоянию )?на (?:конец|начало|дату|\d)[^,(]*|(?:начало|конец) (?:периода|дня)|"
    r"(?:входящ|исходящ|начальн|конечн|текущ|итогов)\w+|opening|closing|current)",
    re.IGNORECASE,
)
_DESCRIPTIVE = re.compile(
    r"следующ|след\.|ближайш|текущ|последн|доходност|покупк|накоплен|рыночн|стоимост|сумма|"
    r"до погаш|до оферт|осталось|тип\b|вид\b|next|current|last|yield|accrued|market|total|type",
    re.IGNORECASE,
)
_TELLING = {
    "day_count": re.compile(
        r"(?:30e?\+?|act(?:ual)?)\s*/\s*(?:360|act(?:ual)?)\b.*", re.IGNORECASE
    ),
    "index": re.compile(
        r"(?:кс|ключевая ставка|key[ _]rate|ruonia|руониа|плавающ\w+|флоатер|float(?:er|ing))"
        r"(?:\s*(?:\+.*|купон|ставка|rate))?",
        re.IGNORECASE,
    ),
    "currency": re.compile("|".join(CURRENCY_SIGNS.values()), re.IGNORECASE),
}
_OF_ANOTHER = re.compile(
    r"расч[её]т|сч[её]т|цен[аы]|фондир|settle|account|price|fund", re.IGNORECASE
)
IDENTITY = ("issue", "name", "isin", "registration")
_NO_FIGURE = (*IDENTITY, "note", "holding", "price", "book", "quantity", "tier", "copied_from")

EXPLICIT, CLOSING, LIKELY, OPENING = range(4)  # how surely a column is the holding or the price


class Column(NamedTuple):
    place: int
    heading: str
    term: Term | None = None
    unit: Unit | None = None
    rank: int = EXPLICIT

    @property
    def label(self) -> str:
        return self.term.label if self.term else ""

    @property
    def is_count(self) -> bool:
        return self.label in ("holding", "quantity")

    @property
    def title(self) -> Text:
        return (
            quote(self.heading) if self.heading else say("column {number}", number=self.place + 1)
        )


@lru_cache(maxsize=1024)
def _meaning(heading: str) -> tuple[Term, Unit | None, int] | None:
    if found := labelled(heading):
        return *found, LIKELY if found[0].label == "quantity" else EXPLICIT
    if synonym := with_unit(heading, _SYNONYMS.get):
        return BY_LABEL[synonym[0]], synonym[1], LIKELY
    if _BOOK.get(heading) and "%" not in heading:
        return BY_LABEL["book"], None, LIKELY
    bare = _WHEN.sub("", heading).strip()
    meaning = _meaning(bare) if bare != heading else None
    if not meaning or meaning[0].label not in ("holding", "quantity", "price"):
        return None
    term, unit, _ = meaning
    return term if term.label == "price" else BY_LABEL["holding"], unit, _rank(heading)


def _rank(heading: str) -> int:
    ranks = {None: LIKELY, Moment.CLOSING: CLOSING}
    return ranks.get(vocabulary.meaning(heading, vocabulary.MOMENTS), OPENING)


def labels_in(cells: Sequence[Cell]) -> list[str]:
    """Returns the terms that the cells name. «Портфель» is as often a title, and does not count."""
    texts = [cell for cell in cells if isinstance(cell, str) and not _BOOK.get(cell)]
    meanings = [_meaning(text[:200].strip()) for text in texts]
    return [meaning[0].label for meaning in meanings if meaning]


def _column(heading: Heading, pieces: Unit | None) -> Column:
    own, above = heading.texts[0], " ".join(heading.texts[1:])
    meaning = _meaning(heading.text) or _meaning(f"{own} {above}".strip())
    if not meaning and (meaning := _meaning(own)) and _rank(above) == OPENING:
        meaning = *meaning[:2], OPENING
    column = Column(heading.columns.start, heading.text, *meaning or ())
    return column._replace(unit=column.unit or pieces) if column.is_count else column


def columns_of(header: Sequence[Row], width: int, pieces: Unit | None) -> list[Column]:
    """Returns the columns under a header of up to two rows. `pieces` is a title's unit."""
    headed = {each.columns.start: _column(each, pieces) for each in headings_of(header, {})}
    return [headed.get(place, Column(place, "")) for place in range(width)]


def _stems(text: str) -> set[str]:
    return {word[:5] for word in re.findall(r"[^\W\d_]{3,}", text.lower())}


@lru_cache(maxsize=256)
def misspelt(heading: str) -> Term | None:
    """Returns the term that an unread heading nearly is."""
    return LABELS.get(LABELS.nearest(heading, 0.84) or "") or find_term(
        re.split(r"[,(]", heading)[0]
    )


@lru_cache(maxsize=256)
def resembled(heading: str) -> Term | None:
    """Returns the term whose every word an unread heading has, unless it describes the bond."""
    if _DESCRIPTIVE.search(heading):
        return None
    stems = _stems(heading)
    names = (
        ((len(own), len(name)), term)
        for term in TERMS
        if term.label not in _NO_FIGURE
        for name in (term.label, *term.russian.split("|"))
        if (own := _stems(name)) and own <= stems
    )
    return max(names, key=lambda pair: pair[0], default=((0, 0), None))[1]


@lru_cache(maxsize=256)
def told_by(heading: str, cell: str) -> str | None:
    """Returns the term that a cell's text implies: "30/360" implies `day_count`."""
    labels = (label for label, form in _TELLING.items() if form.fullmatch(cell[:60].strip()))
    label = next(labels, None)
    return None if label != "day_count" and _OF_ANOTHER.search(heading) else label
