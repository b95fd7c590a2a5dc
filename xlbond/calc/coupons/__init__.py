"""The coupon rules, one to a file."""

from xlbond.calc.coupons.averaged import Averaged
from xlbond.calc.coupons.compounded import Compounded
from xlbond.calc.coupons.daily import Daily
from xlbond.calc.coupons.floating import Floating
from xlbond.calc.coupons.in_advance import InAdvance

FIXINGS: dict[str, type[Floating]] = {
    "daily": Daily,
    "in_advance": InAdvance,
    "average_in_advance": Averaged,
    "compounded": Compounded,
}
