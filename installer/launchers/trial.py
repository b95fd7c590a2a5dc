"""Setup runs this in the unpacked copy, before that replaces anything.

It also packs the bytecode that makes Excel's first call quick, since the server writes none.
"""

import importlib
import io
import os
import sys
import traceback
import zipfile
from decimal import Decimal
from pathlib import Path

_SERVER = ("platformdirs", "xlwings.com_server", "xlbond.hosts.excel.server")


def _try() -> None:
    # A folder that does not exist, so that the user's own data cannot fail the trial.
    os.environ["XLBOND_HOME"] = str(Path(sys.prefix, "no-data"))
    import xlbond
    from xlbond.functions import BOND_WORKDAY

    package = Path(xlbond.__file__).parent
    (package / "__pycache__").mkdir(exist_ok=True)
    with zipfile.PyZipFile(f"{package}/__pycache__/xlbond.zip", "w") as packed:
        packed.writepy(str(package))
    for name in _SERVER:
        importlib.import_module(name)
    figures = xlbond.Bond("RU000A109VL8").nkd("25.02.2026"), xlbond.Bond("RU000A105XG2").coupon(1)
    if figures != (Decimal("3.90"), Decimal("648219.18")):
        raise ArithmeticError(f"wrong figures: {figures}")
    BOND_WORKDAY("31.12.2021")  # loads the calendar


if isinstance(sys.stderr, io.TextIOWrapper):
    sys.stderr.reconfigure(encoding="utf-8")
try:
    _try()
except Exception:
    sys.exit(traceback.format_exc()[-700:])  # setup keeps only the start of a long output
