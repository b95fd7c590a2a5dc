"""The add-in object. It runs in LibreOffice's own Python."""

from collections.abc import Callable
from datetime import date
from typing import Any

from xlbond.functions.declaration import FUNCTIONS, Argument, ZeroOrBlank
from xlbond.hosts import bridge
from xlbond.hosts.libreoffice import carrying
from xlbond.hosts.libreoffice.names import CARRIERS, METHODS, SERVICE
from xlbond.locale import argument_name, say, system_language

_BY_METHOD = {method: FUNCTIONS[name] for name, method in METHODS.items()}
_ALL_METHODS = METHODS | CARRIERS
_NAMES = {method: name for name, method in _ALL_METHODS.items()}
_CARRIER_HELP = say("xlbond uses this by itself; do not enter it.")


def _given(value: Any) -> Any:
    """Calc passes a blank cell as 0. In a range of one cell, a 0 is a true one."""
    match value:
        case ((cell,),):
            return None if cell == "" else cell
    return ZeroOrBlank if value == 0 else value


def _method(name: str) -> Callable[..., Any]:
    def call(self: object, document: Any, *values: Any) -> Any:
        zero = document.NullDate
        epoch = date(zero.Year, zero.Month, zero.Day).toordinal()
        first, is_nested = carrying.unmarked(values[0])
        given = [_given(carrying.with_errors(value)) for value in (first, *values[1:])]
        write_error = carrying.as_text if is_nested else carrying.as_number
        return tuple(map(tuple, bridge.run(name, given, epoch, lambda cell: cell, write_error)))

    return call


def _argument(method: str, position: int) -> Argument | None:
    """Position 0 is the document, which Calc passes itself."""
    if not position or method not in _BY_METHOD:
        return None
    return _BY_METHOD[method].arguments[position - 1]


class AddIn:
    """Calc's XAddIn, XServiceName and XLocalizable, and a method for each function."""

    locale: Any = None
    readRange = staticmethod(carrying.read_range)
    markNested = staticmethod(carrying.mark_nested)

    def __init__(self, context: Any) -> None:
        self.context = context

    def getServiceName(self) -> str:
        return SERVICE

    def setLocale(self, locale: Any) -> None:
        self.locale = locale

    def getLocale(self) -> Any:
        return self.locale

    def getProgrammaticFuntionName(self, display_name: str) -> str:  # the interface's spelling
        return _ALL_METHODS.get(display_name, "")

    def getDisplayFunctionName(self, method: str) -> str:
        return _NAMES.get(method, "")

    def getFunctionDescription(self, method: str) -> str:
        text = _BY_METHOD[method].help if method in _BY_METHOD else _CARRIER_HELP
        return text.words(system_language())

    def getDisplayArgumentName(self, method: str, position: int) -> str:
        argument = _argument(method, position)
        return argument_name(argument.name).words(system_language()) if argument else ""

    def getArgumentDescription(self, method: str, position: int) -> str:
        argument = _argument(method, position)
        return argument.help.words(system_language()) if argument else ""

    def getProgrammaticCategoryName(self, method: str) -> str:
        return "Add-In"

    getDisplayCategoryName = getProgrammaticCategoryName


for _name, _method_name in METHODS.items():
    setattr(AddIn, _method_name, _method(_name))
