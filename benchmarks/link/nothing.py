"""The least that an xlwings function of a bond and a date can cost."""

import xlwings as xw


def nothing(bond: object, date: object) -> float:
    return 0.0


nothing.__annotations__ = {}  # xlwings would take them for converters
xw.func(nothing)
