"""What VBA does for a Declare and for a late-bound call, with real VARIANTs. Windows only.

pywin32 will not do here: it cannot send an error value, and hides the types that come back.
"""

import ctypes
from ctypes import POINTER, byref, c_int32, c_uint16, c_uint32, c_void_p, c_wchar_p

from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import (
    EMPTY,
    MISSING,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
    error,
)

I2, I4, R8, DATE, BSTR, DISPATCH, ERROR, BOOL, VARIANT, ARRAY = 2, 3, 5, 7, 8, 9, 10, 11, 12, 0x2000
_CELL_ERROR, _OMITTED, _RAISED = (code - 2**32 for code in (0x800A0000, 0x80020004, 0x80020009))
_NO_INTERFACE = (c_uint32 * 4)()
_METHOD_OR_GET = 3

ole = ctypes.WinDLL("oleaut32")
for _name in ("SysAllocStringLen", "SafeArrayCreate"):
    getattr(ole, _name).restype = c_void_p


class _Value(ctypes.Union):
    _fields_ = (
        ("short", ctypes.c_int16),
        ("long", c_int32),
        ("double", ctypes.c_double),
        ("pointer", c_void_p),
        ("room", c_void_p * 2),
    )


class Variant(ctypes.Structure):
    _anonymous_ = ("value",)
    _fields_ = (("vt", c_uint16), ("reserved", c_uint16 * 3), ("value", _Value))


class _Parameters(ctypes.Structure):
    _fields_ = (("values", c_void_p), ("ids", c_void_p), ("count", c_uint32), ("named", c_uint32))


class _Exception(ctypes.Structure):
    _fields_ = (
        ("code", c_uint32),
        *((name, c_wchar_p) for name in ("source", "description", "help")),
        ("rest", c_void_p * 4),
    )


def _items(array, count):
    """A SAFEARRAY's cells, which lie column by column as a VBAArray's do."""
    data = c_void_p()
    assert ole.SafeArrayAccessData(array, byref(data)) == ole.SafeArrayUnaccessData(array) == 0
    return (Variant * count).from_address(data.value) if count else []


def variant(value):
    match value:
        case VBAArray():
            limits = [n for low, high in value.bounds for n in (high - low + 1, low)]
            bounds = (c_int32 * len(limits))(*limits)
            array = c_void_p(ole.SafeArrayCreate(VARIANT, value.dimensions, bounds))
            _items(array, len(value.items))[:] = list(map(variant, value.items))
            return Variant(ARRAY | VARIANT, pointer=array)
        case Dispatch():
            value._method(1)  # a reference for VariantClear to release
            return Variant(DISPATCH, pointer=value.pointer)
        case bool():
            return Variant(BOOL, short=-value)
        case VBAInt() if value.kind == "Integer":
            return Variant(I2, short=value)
        case int():
            return Variant(I4, long=value)
        case float():
            return Variant(R8, double=value)
        case VBADate():
            return Variant(DATE, double=value.serial)
        case str():
            length = len(value.encode("utf-16-le")) // 2
            return Variant(BSTR, pointer=ole.SysAllocStringLen(c_wchar_p(value), length))
        case VBAErrorValue():
            return Variant(ERROR, long=_CELL_ERROR + value.number)
    return {id(MISSING): Variant(ERROR, long=_OMITTED), id(EMPTY): Variant()}[id(value)]


def _bounds(array, dimension):
    low, high = c_int32(), c_int32()
    ole.SafeArrayGetLBound(array, dimension, byref(low))
    ole.SafeArrayGetUBound(array, dimension, byref(high))
    return low.value, high.value


def vba(found):
    if found.vt == ARRAY | VARIANT:
        array = c_void_p(found.pointer)
        bounds = [_bounds(array, n + 1) for n in range(ole.SafeArrayGetDim(array))]
        count = 1
        for low, high in bounds:
            count *= high - low + 1
        return VBAArray(bounds, items=list(map(vba, _items(array, count))))
    return {
        0: lambda: EMPTY,
        I4: lambda: VBAInt(found.long, "Long"),
        R8: lambda: found.double,
        BOOL: lambda: bool(found.short),
        BSTR: lambda: ctypes.wstring_at(found.pointer) if found.pointer else "",
        ERROR: lambda: VBAErrorValue(found.long - _CELL_ERROR),
        DISPATCH: lambda: Dispatch(found.pointer),
    }[found.vt]()


class Dispatch(VBAObject):
    """An object in another process. `calls` has each method's name and arguments."""

    def __init__(self, pointer):
        self.pointer, self.calls = c_void_p(pointer), []

    def _method(self, slot, *arguments):
        table = ctypes.cast(self.pointer, POINTER(POINTER(c_void_p)))[0]
        prototype = ctypes.WINFUNCTYPE(c_int32, *[c_void_p] * (len(arguments) + 1))
        return prototype(table[slot])(self.pointer, *arguments)

    def vba_get(self, name, args=(), named=None):
        self.calls.append((name, args))
        number, result, raised = c_int32(), Variant(), _Exception()
        status = self._method(5, _NO_INTERFACE, byref(c_wchar_p(name)), 1, 0, byref(number))
        values = (Variant * len(args))(*map(variant, reversed(args)))
        given = _Parameters(ctypes.addressof(values), None, len(args), 0)
        rest = _METHOD_OR_GET, byref(given), byref(result), byref(raised), None
        status = status or self._method(6, number.value, _NO_INTERFACE, 0, *rest)
        for value in values:
            ole.VariantClear(byref(value))
        if status:
            raise error(status, raised.description if status == _RAISED else f"COM: {status}")
        return vba(result)


def load_library(path):
    kernel = ctypes.WinDLL("kernel32")
    kernel.LoadLibraryA.restype = c_void_p
    return bool(kernel.LoadLibraryA(path.encode("mbcs", "replace")))


def activate(library, command, mode):
    """XLPyDLLActivateAuto. A Declare finds its DLL by name among those already loaded."""
    ctypes.WinDLL("ole32").CoInitialize(None)
    result = Variant()
    function = ctypes.WinDLL(library).XLPyDLLActivateAuto
    return function(byref(result), command.encode("mbcs", "replace"), mode), vba(result)
