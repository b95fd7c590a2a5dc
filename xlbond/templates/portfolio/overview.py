"""The calls of BOND_OVERVIEW, which fills most of a portfolio's tables."""

from collections.abc import Sequence
from typing import NamedTuple

from xlbond.templates.formulas import Check
from xlbond.templates.page import Page


class Overview(NamedTuple):
    """A call's arguments. By default they are for twelve months from the workbook's date."""

    part: str
    date: str = "AsOf"
    to: str = ""
    trades: str = ""
    rates: str = "Rates"
    forecast: str = ""

    def write(
        self,
        page: Page,
        corner: str,
        forms: Sequence[str],
        rows: int,
        by_row: Sequence[Sequence[str]] = (),
    ) -> Check:
        """Writes the table, and returns its check. It pads itself, to save a call of BOND_FIT."""
        given = ["Projection", f'"{self.part}"', self.date, self.to, self.trades, str(rows + 1)]
        given += [self.rates, "", self.forecast] if self.forecast else [self.rates]
        page.fixed_table(corner, forms, page.f.call("OVERVIEW", *given), rows, by_row)
        return page.f.figure_check(page.ref(corner), "OVERVIEW", ",".join(given))


def on_the_day(part: str) -> Overview:
    return Overview(part, to="Horizons")
