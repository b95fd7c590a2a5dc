"""Tables of the key rate and RUONIA."""

from xlbond.calc.calendar import Calendar
from xlbond.calc.errors import invalid
from xlbond.calc.series import KEY_RATE, RUONIA, Fixings, has_ruonia
from xlbond.calc.units import show_day
from xlbond.locale import say
from xlbond.reading.cells import Rows, filled
from xlbond.reading.numbers import read_rate
from xlbond.reading.tables import DATE_HEADINGS, Table, dated_pairs, find_table, headers
from xlbond.reading.text import words

_HEADINGS = words(
    {
        "date": DATE_HEADINGS,
        "rate": "ставка|значение|value|ставка годовых",
        KEY_RATE: "КС|ключевая ставка|ключевая ставка Банка России",
        RUONIA: "ruo|РУОНИА|ставка RUONIA|RUONIA rate",
        "inflation": "инфляция",
    }
)


class RateTable:
    """A user's fixings, under their index where the header names it and under None where not."""

    def __init__(self, columns: tuple[tuple[str | None, Fixings], ...]) -> None:
        self.columns = columns


def _fixings(table: Table, name: str, *, is_sparse: bool) -> Fixings:
    dates, rates = table.dates(), table.read_optional(name, read_rate)
    found = table.keyed(dates, rates)
    first, last = min(found, default=0), max(found, default=0)
    for position, (day, rate) in enumerate(zip(dates, rates, strict=True)):
        if rate == 0:
            raise invalid(
                say("the rate is 0%, as a link to a blank cell reads; correct it"),
                table.place(position),
            )
        if (
            day not in found
            and not is_sparse
            and first < day < last
            and has_ruonia(day, Calendar())
        ):
            raise invalid(
                say("{day} has no rate; add it, or delete the row", day=show_day(day)),
                table.place(position),
            )
    return tuple(sorted(found.items()))


def read_rates(rows: Rows, epoch: int) -> RateTable | None:
    """The table, or None if it has no rows yet."""
    if not any(filled(rows)):
        return None
    named: list[str] = []
    for _, columns in headers(rows, _HEADINGS):
        if "inflation" in columns:
            raise invalid(
                say(
                    "this is the Bank of Russia's monthly workbook «Инфляция и ключевая ставка», "
                    "which has no days; use the daily table on the page «Ключевая ставка Банка "
                    "России»"
                )
            )
        if "date" in columns:
            named = [name for name in (KEY_RATE, RUONIA) if name in columns] or ["rate"]
            break
    table = find_table(rows, epoch, _HEADINGS, "date", *named) if named else None
    if table is None:
        table, named = dated_pairs(rows, epoch, "rate"), ["rate"]
    found = [(name, _fixings(table, name, is_sparse=len(named) > 1)) for name in named]
    given = tuple((None if name == "rate" else name, rates) for name, rates in found if rates)
    return RateTable(given) if given else None
