"""Has the command `prove` write a proof of a figure that an action has found."""

from typing import Any

from xlbond.calc.bond import Bond
from xlbond.calc.errors import invalid
from xlbond.calc.indices.series import GCURVE, RATE_INDICES
from xlbond.calc.terms import PerBond
from xlbond.calc.units import show_day, show_number, show_rate
from xlbond.functions.arguments import PERIOD_OR_DATE
from xlbond.functions.call import Call
from xlbond.functions.checking import Comparison
from xlbond.hosts.actions.books import write_and_open
from xlbond.hosts.actions.requests import Steps
from xlbond.locale import Message, listed, say
from xlbond.reading.files.delimited import for_excel
from xlbond.reading.terms.term_sheet import written
from xlbond.saving import scratch


def _rates_used(bond: Bond, call: Call) -> list[list[str]]:
    """Returns the column of the cell's own table of rates that its bond follows, if any."""
    needed = bond.terms.needed_index
    for name, rows in call.rates.columns if call.rates and needed else ():
        if name == GCURVE == needed:
            raise invalid(
                say("a proof takes the stored curve; load this one with Rates from a file")
            )
        if name in (needed, None):
            show: Any = show_rate if needed in RATE_INDICES else show_number
            return [["date", str(needed)], *([show_day(day), show(value)] for day, value in rows)]
    return []


def save(
    title: Message, call: Call, bond: Bond, at: int, against: Comparison | None
) -> Steps[None]:
    with scratch() as folder:
        terms, rates = folder / "terms.csv", folder / "rates.csv"
        terms.write_bytes(for_excel(written(bond.terms)))
        arguments: list[object] = ["prove", terms, PERIOD_OR_DATE.show(at)]
        if rows := _rates_used(bond, call):
            rates.write_bytes(for_excel(rows))
            arguments += ["--rates", rates]
        if against:
            # Three decimals could be read back as thousands.
            amount = show_number(against.announced, least=4, most=12)
            mark = " RUB" if isinstance(against.announced, PerBond) else ""
            arguments += [f"--announced={amount}{mark}", f"--holding={against.holding}"]
        name = listed(filter(None, (say("proof"), bond.terms.isin, PERIOD_OR_DATE.show(at))), " ")
        yield from write_and_open(title, name, [*arguments, "--out"])
