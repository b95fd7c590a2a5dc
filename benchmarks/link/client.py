"""client.py CALLS FOLDER...: times calls into the installed add-in's Python. Windows only.

The add-in's own VBA starts the server. pywin32 then makes the calls, since the VBA interpreter's
time would hide theirs.
"""

import json
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from typing import Any

from xlbond.hosts.excel import install  # before the checkout is on the path

sys.path += sys.argv[2:]

import pytest
import pythoncom

from tests.support.vba import Excel

_STARTS, _ROUNDS = 9, 21
_NKD = ["BOND_NKD", False, "RU000A109VL8", 46078.0]


class Server:
    def __init__(self, excel: Excel) -> None:
        excel.run("RenewCommand")  # so that it is a new process
        started = time.perf_counter()
        pointer = excel.run("XLPy").pointer.value
        self.start_seconds = time.perf_counter() - started
        self._object = pythoncom.ObjectFromAddress(pointer, pythoncom.IID_IDispatch)
        self._send("Exec", f"import sys; sys.path.append({str(Path(__file__).parent)!r})")

    def _send(self, method: str, *values: Any) -> Any:
        """Late-bound, as VBA does it: the name is looked up each time."""
        number = self._object.GetIDsOfNames(method)
        return self._object.Invoke(number, 0, pythoncom.DISPATCH_METHOD, True, *values)

    def evaluate(self, call: Sequence[Any]) -> Any:
        return self._send("CallUDF", "xlbond.hosts.excel.server", "evaluate", call)

    def do_nothing(self, _: Sequence[Any]) -> Any:
        return self._send("CallUDF", "nothing", "nothing", _NKD[2:])


def _timed(send: Callable[[Any], Any], calls: Sequence[Any]) -> float:
    started = time.perf_counter()
    for call in calls:
        send(call)
    return time.perf_counter() - started


def _report(work: str, times: Sequence[tuple[float, float]]) -> None:
    ours, least = map(median, zip(*times, strict=True))
    ratio = median(a / b for a, b in times)
    print(f"| {work} | {ours * 1e3:,.1f} ms | {least * 1e3:,.1f} ms | {ratio:.2f}× |")


def _first_call(excel: Excel) -> tuple[float, float]:
    server = Server(excel)
    least = server.start_seconds + _timed(server.do_nothing, [_NKD])
    ours = least + _timed(server.evaluate, [_NKD])
    excel.run("KillPy")
    return ours, least


def main(excel: Excel) -> None:
    print("| Through the link | xlbond | Doing nothing | Ratio |\n|---|---|---|---|")
    _report("The first call, with Python's start", [_first_call(excel) for _ in range(_STARTS)])
    server, template = Server(excel), json.loads(Path(sys.argv[1]).read_text())
    null = 2000  # the number of #NULL!, which stands for xlbond's own failure
    if server.evaluate(_NKD) != 3.90 or null in map(server.evaluate, template):
        raise SystemExit("a call through the link failed")
    month = [[*_NKD[:3], 46078.0 + n] for n in range(30)]
    for work, calls, count in (
        ("One НКД", month, len(month)),
        (f"The floater template's {len(template)} calls", template, 1),
    ):
        rounds = [
            (_timed(server.evaluate, calls) / count, _timed(server.do_nothing, calls) / count)
            for _ in range(_ROUNDS)
        ]
        _report(work, rounds)
    excel.run("KillPy")


if __name__ == "__main__":
    profile = install.current_profile()
    if not (profile and profile.addin.exists()):
        raise SystemExit("The link to Excel is not timed: run `python run.py install` first")
    with pytest.MonkeyPatch.context() as patch:
        main(Excel(profile.addin, patch))
