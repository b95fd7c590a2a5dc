"""The module for xlwings' own "Import Functions", through the real server."""

import io
from importlib import import_module
from types import SimpleNamespace

import pytest
from pyopenvba.interpreter._parse import parse_module
from pyopenvba.interpreter._values import MISSING

from tests.support import DOMRF, SOVCOMBANK, serial
from tests.support.calls import CALLS
from tests.support.vba import DIV0, from_vba, to_vba
from xlbond import functions

MODULE = "xlbond.hosts.excel.udfs"


@pytest.fixture
def call(excel):
    excel.run("RenewCommand")
    server = excel.run("XLPy")

    def run(name, *arguments, date1904=False):
        omitted = [MISSING] * (len(getattr(functions, name).arguments) - len(arguments))
        values = to_vba([None] * (len(arguments) + len(omitted) + 1))
        values.items[:] = [*map(to_vba, arguments), *omitted, date1904]
        return from_vba(server.vba_get("CallUDF", [MODULE, name, values]))

    yield run
    excel.run("KillPy")


def test_every_function_blanks_and_the_1904_system(call):
    for name, (arguments, (row, column), expected) in CALLS.items():
        result = call(name, *arguments)
        assert (result[row][column] if row else result) == pytest.approx(expected), name
    assert call("BOND_COUPON", SOVCOMBANK, [[1.0], [None], [2.0]]) == [[18.41], [""], [18.90]]
    found = call("BOND_WORKDAY", serial("31.12.2021") - 1462, date1904=True)
    assert found == serial("10.01.2022") - 1462


def test_a_failure_leaves_nothing_that_a_sum_could_skip(call):
    assert call("BOND_NKD", DOMRF, DIV0) == []
    assert call("BOND_COUPON", DOMRF, [[1.0, 12.0]]) == []
    assert "is not set" in call("BOND_EXPLAIN", "COUPON", DOMRF, 12.0)


def test_xlwings_writes_valid_vba_from_it():
    from xlwings.udfs import generate_vba_wrapper

    target = io.StringIO()
    generate_vba_wrapper(MODULE, import_module(MODULE), target, SimpleNamespace(Name="Book.xlsm"))
    assert "Function BOND_NKD(bond, Optional date_, Optional rates)" in target.getvalue()
    assert target.getvalue().count("End Function") == len(CALLS)
    assert parse_module(target.getvalue())
