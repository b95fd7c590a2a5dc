"""Actions on the active cell. Its arguments are learnt by watching it calculate."""

from xlbond.calc.errors import invalid
from xlbond.calc.units import PeriodNumber, show_day
from xlbond.calc.working import Working
from xlbond.functions import BOND_COUPON, BOND_EXPLAIN, BOND_NKD
from xlbond.functions.arguments import is_day
from xlbond.functions.checking import BOND_CHECK, compare
from xlbond.hosts.actions import proof, requests
from xlbond.hosts.actions.requests import Steps
from xlbond.hosts.actions.selected import ObservedCall, selected_call
from xlbond.locale import RUSSIAN, Numeral, Plain, Text, say, system_language
from xlbond.reading.values.cells import Cell


def _as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        has_two_decimals = round(cell, 2) == cell and not cell.is_integer()
        return requests.words(Numeral(f"{cell:.2f}" if has_two_decimals else f"{cell:.12g}"))
    return show_day(cell.toordinal()) if hasattr(cell, "toordinal") else str(cell)


def _shown(observed: ObservedCall) -> Text:
    value = observed.cell.value
    if value is None:
        return say("an error")
    return Plain(_as_text(value) or '""')


def explain() -> Steps[None]:
    observed = yield from selected_call()
    function = observed.function
    name = function.russian[0] if system_language() == RUSSIAN else function.name
    found = BOND_EXPLAIN.evaluate([name, *observed.values], observed.new_call())
    remarks = []
    if not observed.is_shown:
        remark = say(
            "The cell shows {value}. What follows explains only its {function}, not the rest of "
            "its formula.",
            value=_shown(observed),
            function=function.name,
        )
        remarks.append(requests.words(remark))
    if isinstance(found, str):
        yield requests.tell(Plain("\n\n".join([*remarks, found])))
    else:
        header, *steps = (list(map(_as_text, row)) for row in found)
        yield requests.show([header, *(["", "", remark] for remark in remarks), *steps])


def prove() -> Steps[None]:
    observed = yield from selected_call()
    function, call = observed.function, observed.new_call()
    if function not in (BOND_COUPON, BOND_NKD, BOND_CHECK):
        raise invalid(
            say(
                "only a coupon or an НКД can be proved; select a cell with BOND_COUPON, "
                "BOND_NKD or BOND_CHECK"
            )
        )
    call.work = Working()
    function.evaluate(observed.values, call)
    if not observed.is_shown:
        raise invalid(
            say(
                "the cell shows {value}, which is not the figure of its {function}; put that "
                "function alone in an empty cell, and prove that",
                value=_shown(observed),
                function=function.name,
            )
        )
    bond, at = call.inputs[:2]
    against = None
    if function is BOND_CHECK:
        against = compare(call, *call.inputs)
        at = against.at
    elif function is BOND_COUPON and is_day(at):
        at = PeriodNumber(bond.number_on(at))
    yield from proof.save(say("Prove this cell"), call, bond, at, against)
