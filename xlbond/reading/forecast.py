"""A forecast path as a table, or as the text of a register's cell."""

from xlbond.calc.indices.series import Forecast
from xlbond.reading.cells import Cell, Rows, Style, filled, is_blank
from xlbond.reading.dates import is_date
from xlbond.reading.entries import read_values
from xlbond.reading.labels import BY_LABEL
from xlbond.reading.numbers import read_rate, settle_column
from xlbond.reading.tables import DATE_HEADINGS, heading
from xlbond.reading.text import words

_DATE = words({"date": f"{DATE_HEADINGS}|from|с даты"})


def read_forecast(rows: Rows, epoch: int) -> Forecast | None:
    """Rows of a rate and a date, in either order. A rate with no date holds at once."""
    style, lines = (
        Style(rows, epoch),
        [[c for c in row if not is_blank(c)] for _, row in filled(rows)],
    )
    if lines and any(heading(cell, _DATE) for cell in lines[0]):
        del lines[0]
    if len(lines) == len(lines[0] if lines else ()) == 1 and isinstance(text := lines[0][0], str):
        lines = [list[Cell](part.split("|")) for part in text.split(";")]
    lines = [line[::-1] if line[1:] and is_date(line[0], style) else line for line in lines]
    rates = settle_column((line[0] for line in lines), read_rate)
    entries = (
        (BY_LABEL["forecast"], [rate, *line[1:]], None)
        for rate, line in zip(rates, lines, strict=True)
    )
    found: Forecast | None = read_values(entries, style).get("forecast")
    return found
