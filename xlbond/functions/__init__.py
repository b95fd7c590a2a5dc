"""The worksheet functions, under their worksheet names.

An argument is what a cell or a range would hold, with None for a blank. A result is a float, text,
a date or a list of rows. A failure raises `xlbond.BondError`; in a range, the failed cell holds it.
"""

from typing import TYPE_CHECKING

from xlbond.functions.declaration import FUNCTIONS, Function

if TYPE_CHECKING:
    from xlbond.functions.checking import BOND_CHECK
    from xlbond.functions.currency import BOND_FX
    from xlbond.functions.explain import BOND_EXPLAIN
    from xlbond.functions.facts import BOND_DAY, BOND_INFO
    from xlbond.functions.interest import (
        BOND_COUPON,
        BOND_FIXING,
        BOND_INTEREST,
        BOND_NKD,
        BOND_NOMINAL,
        BOND_WORKDAY,
    )
    from xlbond.functions.journal import BOND_BOOK, BOND_HOLDINGS, BOND_MOVEMENTS
    from xlbond.functions.known import BOND_KNOWN
    from xlbond.functions.months import BOND_ACCRUALS, BOND_MONTHS
    from xlbond.functions.overview import BOND_OVERVIEW
    from xlbond.functions.positions import BOND_POSITIONS
    from xlbond.functions.reconciling import BOND_RECONCILE
    from xlbond.functions.schedules import BOND_CASHFLOWS, BOND_FIT, BOND_SCHEDULE
    from xlbond.functions.subordinated import (
        BOND_DATES,
        BOND_GCURVE,
        BOND_RESET,
        BOND_TRIGGER,
        BOND_WATERFALL,
        BOND_WRITEDOWN,
    )
    from xlbond.functions.trades import BOND_INCOME, BOND_SETTLEMENT
    from xlbond.functions.valuation import (
        BOND_CARRYING,
        BOND_DURATION,
        BOND_PRICE,
        BOND_RISK,
        BOND_SPREAD,
        BOND_YIELD,
    )

__all__ = [
    "BOND_ACCRUALS",
    "BOND_BOOK",
    "BOND_CARRYING",
    "BOND_CASHFLOWS",
    "BOND_CHECK",
    "BOND_COUPON",
    "BOND_DATES",
    "BOND_DAY",
    "BOND_DURATION",
    "BOND_EXPLAIN",
    "BOND_FIT",
    "BOND_FIXING",
    "BOND_FX",
    "BOND_GCURVE",
    "BOND_HOLDINGS",
    "BOND_INCOME",
    "BOND_INFO",
    "BOND_INTEREST",
    "BOND_KNOWN",
    "BOND_MONTHS",
    "BOND_MOVEMENTS",
    "BOND_NKD",
    "BOND_NOMINAL",
    "BOND_OVERVIEW",
    "BOND_POSITIONS",
    "BOND_PRICE",
    "BOND_RECONCILE",
    "BOND_RESET",
    "BOND_RISK",
    "BOND_SCHEDULE",
    "BOND_SETTLEMENT",
    "BOND_SPREAD",
    "BOND_TRIGGER",
    "BOND_WATERFALL",
    "BOND_WORKDAY",
    "BOND_WRITEDOWN",
    "BOND_YIELD",
]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Function:
        """Each function's module is imported at its first use."""
        if name not in __all__:
            raise AttributeError(name)
        return globals().setdefault(name, FUNCTIONS[name])


def __dir__() -> list[str]:
    return __all__
