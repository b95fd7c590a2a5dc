"""xlwings' real Windows call path, in a process where stand-ins replace pywin32."""

import ctypes
import io
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from typing import NamedTuple
from unittest.mock import MagicMock

MISSING = -2147352572  # how COM passes an omitted argument
ERROR_BASE = -2146828288  # plus Excel's error number


class Variant(NamedTuple):
    kind: int
    value: int


def _pretend_to_be_windows():
    if sys.platform == "win32":
        return
    import asyncio  # noqa: F401 - imported while it can still see the real system

    names = "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone"
    for name in [*names.split(), "win32com"]:
        sys.modules[name] = MagicMock(name=name)
    package = sys.modules["win32com"]
    for name in ("client", "server", "server.dispatcher", "server.policy", "server.util"):
        module = package
        for part in name.split("."):
            module = getattr(module, part)
        sys.modules[f"win32com.{name}"] = module
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(package.client, name, type(name, (), {}))
    package.client.VARIANT = Variant
    package.server.util.unwrap.side_effect = ValueError  # no argument is a wrapped Python object
    sys.modules["pythoncom"].VT_ERROR = 10
    sys.modules["pywintypes"].TimeType = type("TimeType", (), {})
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    ctypes.windll = ctypes.oledll = ctypes.PyDLL = MagicMock()

    import xlwings
    from xlwings import _xlwindows, udfs

    xlwings.engines.add(xlwings.main.Engine(impl=_xlwindows.engine))
    xlwings.engines.active = xlwings.engines["excel"]
    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret


def start():
    return ProcessPoolExecutor(1, get_context("spawn"), _pretend_to_be_windows)


def call_udf(module, function, arguments):
    from xlwings.com_server import XLPython

    return XLPython().CallUDF(module, function, arguments)


def imported_vba(module):
    """What xlwings' own "Import Functions" would write."""
    from xlwings.udfs import generate_vba_wrapper

    target, workbook = io.StringIO(), MagicMock()
    workbook.Name = "Book1.xlsm"
    generate_vba_wrapper(module, import_module(module), target, workbook)
    return target.getvalue()
