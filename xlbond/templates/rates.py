"""The place to paste rates that are newer than the stored ones."""

from collections.abc import Sequence

from xlbond.templates import page as look
from xlbond.templates.page import Column, Page, Workbook

_ROWS = 4000  # every working day since 2010
_MARKED_ROWS = 40


def add_rates(
    workbook: Workbook, captions: Sequence[str], given: Sequence[Sequence[object]] = ()
) -> None:
    """Defines `Rates`. A caption that names an index keeps another index from using the column."""
    help = (
        "Вставьте таблицу с cbr.ru под заголовки. / Paste the table from cbr.ru under the captions."
    )
    widths = (14, *[28] * len(captions), 3, 62)
    page = Page(workbook, "Ставки Rates", "Свежие ставки / Newer rates", help, widths)
    # The format is General, since a pasted 14,00 is per cent and would show as 1400%.
    rule = look.numbers("Ставка в процентах годовых, например 14,25.", 0, 100)
    columns = [
        Column("Дата / date", look.DATE, rule=look.dates("Дата, с которой действует ставка."))
    ]
    columns += [Column(caption, look.GENERAL, rule=rule) for caption in captions]
    page.inputs("A5", columns, given, max(_MARKED_ROWS, len(given) + 10))
    page.sheet.set_column(0, 0, widths[0], workbook.style("plain", look.DATE))
    page.define("Rates", f"A4:{'ABC'[len(captions)]}{4 + _ROWS}")
    page.freeze(4)
    letter = "CDE"[len(captions)]
    text = (
        "Здесь можно ничего не вводить: команда xlbond update загружает ставки для всех книг.\n"
        "Подойдут строки на каждый день или только изменения, в любом порядке, до 4000 строк. "
        "Таблица должна продолжать известные ставки без пропуска. Её последняя дата считается "
        "последним известным днём.\n\n"
        "This may stay empty: xlbond update loads rates for every workbook.\n"
        "Give every day or only the changes, in any order, up to 4,000 rows. The table must carry "
        "on from the known rates with no gap. Its last date is the last day known."
    )
    page.put(f"{letter}5:{letter}17", text, "note", text_wrap=True, valign="top")
