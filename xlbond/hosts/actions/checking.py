"""The action that checks another party's figure, for one bond or for a holding."""

from collections.abc import Sequence

from xlbond import clock
from xlbond.calc.errors import NA, BondError
from xlbond.calc.units import show_day
from xlbond.functions.arguments import ONE_BOND, PERIOD_OR_DATE
from xlbond.functions.call import Call
from xlbond.functions.checking import Comparison, compare
from xlbond.hosts.actions import books, data, proof, requests
from xlbond.hosts.actions.requests import Steps
from xlbond.locale import Message, listed, say
from xlbond.market.places import about
from xlbond.reading.values.value_types import AMOUNT, QUANTITY

_TITLE = say("Check a figure")
_AT = say("The date of the НКД or of the payment, or the coupon's number")
_ANNOUNCED = say("The other party's figure")
_HOLDING = say("How many bonds that figure is for")
_CAPTIONS = books.BOND_FIELD, _AT, _ANNOUNCED, _HOLDING
_UPDATE = say("Update the rates now, and check again?")
_PROVE = say("Save a proof, with both figures, to send to the other party?")


def _compared(typed: Sequence[str]) -> Comparison:
    call, values = Call(), []
    bond = ONE_BOND.take(typed[0], call)
    for caption, kind, text in zip(
        _CAPTIONS[1:], (PERIOD_OR_DATE, AMOUNT, QUANTITY), typed[1:], strict=True
    ):
        with about(caption):
            values.append(kind.read(text, call.context))
    return compare(call, bond, *values)


def _with_data(typed: Sequence[str]) -> Steps[Comparison | None]:
    """Compares the figures, after loading the bond and, if the user agrees, newer rates."""
    yield from books.load_if_new(_TITLE, typed[0].strip())
    try:
        return _compared(typed)
    except BondError as error:
        if error.code != NA:
            raise
        question: Message = listed((error.message, _UPDATE), "\n\n")
    if not (yield requests.confirm(question)):
        return None
    yield from data.update()
    return _compared(typed)


def check_figure() -> Steps[None]:
    typed, found = ["", show_day(clock.today()), "", "1"], None
    while not found:
        # After a mistake the form comes back as it was filled in.
        typed = yield requests.fill_in(_TITLE, zip(_CAPTIONS, typed, strict=True))
        if not typed:
            return
        try:
            found = yield from _with_data(typed)
        except BondError as error:
            yield requests.report(requests.words(error.message))
    verdict = listed(found.lines(), "\n")
    if not found.ours:  # there is no working to show
        yield requests.tell(verdict)
    elif (yield requests.confirm(listed((verdict, _PROVE), "\n\n"))):
        yield from proof.save(_TITLE, Call(), found.bond, found.at, found)
