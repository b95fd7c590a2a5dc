"""Stage 2: gives each row its role.

The shared layout step proposes it. A worksheet function has nobody to ask, so here a row that could
be a bond with a mistyped name stays data and gets an error, where a report's reader passes it over.
"""

import re
from collections.abc import Sequence
from datetime import date

from xlbond.reading.holdings.register.headings import labels_in
from xlbond.reading.holdings.register.kind import TITLE_ROWS, are_words, is_header, names_a_bond
from xlbond.reading.layout.rows import Role, Row, Words, filled_cells, own_roles
from xlbond.reading.terms.identity import Catalogue, code_in, kind_of_code
from xlbond.reading.values.cells import Cell, Rows, is_blank
from xlbond.reading.values.text import is_total

_CAPTION = re.compile(
    r".*:|\W*(?:\d+[.)]\s*)?(?:\w+ ){0,2}(?:облигации|еврооблигации|бумаги|флоатеры|bonds|"
    r"раздел|сч[её]т|портфель|площадка|рынок|отч[её]т|выписка|остатки|позиции|источник|"
    r"section|account|portfolio|report|source)\b|офз\W*$",
    re.IGNORECASE,
)
_SERIES = re.compile(r"\d+[-РP]|[-РP]-?\d|\b\d{5}\b")


def _texts(row: Row) -> list[str]:
    return [
        cell[:200].strip() for cell in row.cells if isinstance(cell, str) and not is_blank(cell)
    ]


def _heads_another_table(rows: Sequence[Row], row: Row) -> bool:
    """Tells whether a row between bonds is a header in words that are not known."""
    cells = filled_cells(row.cells)
    least = 2 if labels_in(cells) else 3
    if len(cells) < least or not are_words(cells) or re.search(r"\d", "".join(cells)):
        return False
    if is_total(cells[0]) or _CAPTION.match(_texts(row)[0]):
        return False
    above = _with_codes(rows[max(0, row.number - 1 - TITLE_ROWS) : row.number - 1])
    below = _with_codes(rows[row.number : row.number + 3])
    # A sub-heading is narrower than the rows under it.
    return bool(above and below) and 4 * len(set(cells)) >= 3 * len(below[0])


def _with_codes(rows: Sequence[Row]) -> list[list[Cell]]:
    return [filled_cells(row.cells) for row in rows if any(map(code_in, row.cells))]


def _is_caption(row: Row, texts: list[str], catalogue: Catalogue) -> bool:
    if row.role is not Role.TITLE and not texts[0].endswith(":"):
        return False
    is_series = _SERIES.search(texts[0]) and ":" not in texts[0]
    is_bond = is_series or any(names_a_bond(text, catalogue) for text in texts)
    return bool(_CAPTION.match(texts[0])) and not is_bond


def _is_prose(row: Row, texts: list[str]) -> bool:
    cells = [cell for cell in filled_cells(row.cells) if not isinstance(cell, date)]
    return row.role is not Role.DATA and are_words(cells) and not re.search(r"\d", "".join(texts))


def _role(rows: Sequence[Row], row: Row, catalogue: Catalogue, *, is_headed: bool) -> Role:
    texts = _texts(row)
    if not texts:
        return Role.BLANK if row.role is Role.BLANK else Role.DATA
    may_head = is_headed and not any(isinstance(cell, int | float) for cell in row.cells)
    if may_head and _opens_table(rows, row):
        return Role.HEADING
    if any(map(is_total, texts[:3])):  # an owner's list may begin with an account and a class
        return Role.DATA if any(map(kind_of_code, texts)) else Role.TOTAL
    if _is_caption(row, texts, catalogue):
        return Role.TITLE
    return Role.NOTE if _is_prose(row, texts) else Role.DATA


def _opens_table(rows: Sequence[Row], row: Row) -> bool:
    if is_header(filled_cells(row.cells)):
        return True
    return row.role is not Role.DATA and _heads_another_table(rows, row)


def row_roles(rows: Rows, header: int, catalogue: Catalogue) -> list[Row]:
    """Returns every row with its role. `header` is the number of the first header's row, or 0."""
    words = Words(lambda text: bool(labels_in([text])), lambda text: names_a_bond(text, catalogue))
    proposed = own_roles(rows, words)
    found = []
    for row in proposed:
        if row.number > header:
            role = _role(proposed, row, catalogue, is_headed=header > 0)
        elif row.number == header:
            role = Role.HEADING
        else:
            role = Role.BLANK if row.role is Role.BLANK else Role.TITLE
        found.append(row if role is row.role else Row(row.number, row.cells, role))
    return found
