"""Coupons, accrued interest, resets and write-downs of Russian bonds, exact to the kopeck.

The public surface is `Bond`, `BondError` and the worksheet functions in `xlbond.functions`.
"""

from xlbond._api import Bond
from xlbond.calc.errors import BondError

__all__ = ["Bond", "BondError"]
__version__ = "0.3.0"
