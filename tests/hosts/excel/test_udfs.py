"""The module for xlwings' own "Import Functions", through the real call_udf."""

from datetime import UTC, datetime

import pytest

from tests.support import DOMRF, SOVCOMBANK, com, serial
from tests.support.calls import CALLS
from xlbond import functions

MODULE = "xlbond.hosts.excel.udfs"


@pytest.fixture
def call(python):
    def run(name, *arguments, date1904=False):
        omitted = [com.MISSING] * (len(getattr(functions, name).arguments) - len(arguments))
        return python.submit(com.call_udf, MODULE, name, (*arguments, *omitted, date1904)).result()

    return run


def error(number):
    return com.Variant(10, com.ERROR_BASE + number)


def test_the_shared_calls_cover_every_function():
    assert sorted(CALLS) == functions.__all__


@pytest.mark.parametrize("name", CALLS)
def test_every_function(call, name):
    arguments, (row, column), expected = CALLS[name]
    result = call(name, *arguments)
    assert (result[row][column] if row else result) == pytest.approx(expected)


@pytest.mark.parametrize("when", [46078.0, datetime(2026, 2, 25, tzinfo=UTC), "25.02.2026"])
def test_a_date_in_each_form(call, when):
    assert call("BOND_NKD", SOVCOMBANK, when) == 3.90


def test_a_row_stays_a_row_and_a_column_a_column(call):
    assert call("BOND_COUPON", SOVCOMBANK, ((1.0, 2.0),)) == [18.41, 18.90]
    assert call("BOND_COUPON", SOVCOMBANK, ((1.0,), (None,), (2.0,))) == [[18.41], [""], [18.90]]


def test_a_blank_takes_the_default(call):
    assert call("BOND_SETTLEMENT", SOVCOMBANK, "25.02.2026", None, None, None) == 1003.90


def test_errors_are_true_errors(call):
    assert call("BOND_NKD", DOMRF, com.ERROR_BASE + 2007) == error(2007)
    assert call("BOND_COUPON", DOMRF, ((1.0, 12.0, 99.0),)) == [648219.18, error(2042), error(2036)]


def test_the_1904_system(call):
    found = call("BOND_WORKDAY", serial("31.12.2021") - 1462, date1904=True)
    assert found == serial("10.01.2022") - 1462


def test_xlwings_writes_valid_vba_from_it(python):
    from pyopenvba.interpreter._parse import parse_module

    source = python.submit(com.imported_vba, MODULE).result()
    assert "Function BOND_NKD(bond, Optional date_, Optional rates)" in source
    assert source.count("End Function") == len(CALLS)
    assert parse_module(source)
