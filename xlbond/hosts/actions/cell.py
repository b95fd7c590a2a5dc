"""Actions on the active cell. Its arguments are learnt by watching it calculate."""

from typing import Any, NamedTuple

from xlbond.calc.bond import Bond
from xlbond.calc.errors import invalid
from xlbond.calc.indices.series import GCURVE, RATE_INDICES
from xlbond.calc.units import show_day, show_number, show_rate
from xlbond.calc.working import Working
from xlbond.functions import BOND_COUPON, BOND_EXPLAIN, BOND_NKD
from xlbond.functions.arguments import is_day
from xlbond.functions.call import Call
from xlbond.functions.declaration import FUNCTIONS, Function
from xlbond.hosts import bridge
from xlbond.hosts.actions import requests
from xlbond.hosts.actions.books import write_and_open
from xlbond.hosts.actions.requests import Steps
from xlbond.locale import RUSSIAN, Numeral, Plain, say, system_language
from xlbond.reading.cells import Cell
from xlbond.reading.delimited import for_excel
from xlbond.reading.term_sheet import written
from xlbond.saving import scratch

_HELPERS = ("BOND_FIT", "BOND_EXPLAIN")


class Seen(NamedTuple):
    function: Function
    values: list[Cell]
    call: Call


def _watch() -> Steps[Seen]:
    with bridge.watching() as calls:
        place = yield requests.TOUCH_CELL
    figures = [each for each in calls if each[0] in FUNCTIONS and each[0] not in _HELPERS]
    if not figures:
        raise invalid(
            say(
                "this cell calls no BOND_ function of its own; select one that does. If it shows "
                "#NAME?, press Repair formulas"
            )
        )
    name, values, epoch = figures[-1]  # the outermost call is the last to be made
    call = Call.in_workbook(epoch)
    call.cell = int(place[0]), int(place[1])
    return Seen(FUNCTIONS[name], values, call)


def _as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return requests.words(
            Numeral(
                f"{cell:.12g}" if round(cell, 2) != cell or cell.is_integer() else f"{cell:.2f}"
            )
        )
    return show_day(cell.toordinal()) if hasattr(cell, "toordinal") else str(cell)


def explain() -> Steps[None]:
    function, values, call = yield from _watch()
    name = function.russian[0] if system_language() == RUSSIAN else function.name
    found = BOND_EXPLAIN.evaluate([name, *values], call)
    if isinstance(found, str):
        yield requests.tell(Plain(found))
    else:
        yield requests.show([list(map(_as_text, row)) for row in found])


def _rates_used(bond: Bond, call: Call) -> list[list[str]]:
    """The column of the cell's own table that its bond follows."""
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


def prove() -> Steps[None]:
    function, values, call = yield from _watch()
    if function not in (BOND_COUPON, BOND_NKD):
        raise invalid(
            say("only a coupon or an НКД can be proved; select a cell with BOND_COUPON or BOND_NKD")
        )
    call.work = Working()
    function.evaluate(values, call)
    bond, at = call.inputs
    if function is BOND_COUPON and is_day(at):
        at = bond.number_on(at)
    with scratch() as folder:
        terms, rates = folder / "terms.csv", folder / "rates.csv"
        terms.write_bytes(for_excel(written(bond.terms)))
        arguments: list[object] = ["prove", terms, show_day(at) if is_day(at) else at]
        if rows := _rates_used(bond, call):
            rates.write_bytes(for_excel(rows))
            arguments += ["--rates", rates]
        yield from write_and_open(say("Prove this cell"), say("proof"), [*arguments, "--out"])
