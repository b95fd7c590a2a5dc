"""Coupons, accrued interest, resets and write-downs of Russian bonds, exact to the kopeck.

The public surface is `Bond`, `BondError` and the worksheet functions in `xlbond.functions`.
"""

import os

# The Windows installer packs the bytecode into one file, which Excel's first formula reads much
# sooner than a hundred small ones. So data files are found from `xlbond.__file__` alone.
_PACKED = os.path.join(os.path.dirname(__file__), "__pycache__", "xlbond.zip")
if os.path.exists(_PACKED):
    __path__.insert(0, os.path.join(_PACKED, "xlbond"))

from xlbond._api import Bond  # noqa: E402
from xlbond.calc.errors import BondError  # noqa: E402

__all__ = ["Bond", "BondError"]
__version__ = "0.3.0"
