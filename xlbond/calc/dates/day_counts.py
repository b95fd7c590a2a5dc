"""Day counts: the share of a year from a period's start to a day in it."""

from calendar import isleap
from collections.abc import Sequence
from datetime import date

from xlbond.calc.units import Day, Exact


def year_length(day: Day) -> int:
    return 365 + isleap(date.fromordinal(day).year)


class DayCount:
    __slots__ = ("dates",)

    def __init__(self, dates: Sequence[Day]) -> None:
        self.dates = dates  # the bond's start and coupon dates

    def share(self, start: Day, end: Day) -> Exact:
        raise NotImplementedError

    def shown(self, start: Day, end: Day) -> str:
        return "{} / {}".format(*self.share(start, end))


class Actual365(DayCount):
    """Days over 365, in leap years too."""

    __slots__ = ()

    def share(self, start: Day, end: Day) -> Exact:
        return end - start, 365


DAY_COUNTS: dict[str, type[DayCount]] = {"act/365": Actual365}
