import pytest

from tests.support import NA, SOVCOMBANK, VALUE, fails, read_csv
from xlbond.functions import BOND_COUPON, BOND_FIXING


def test_the_shipped_key_rate_has_every_decision(market):
    _, *rows = read_csv(market / "key_rate.csv")
    found = BOND_FIXING("key_rate", [when for when, _ in rows])
    assert found == [pytest.approx([float(rate) / 100 for _, rate in rows])]


def test_a_series_is_known_through_the_days_off_that_follow():
    assert BOND_FIXING("key_rate", "08.11.2026") == 0.14
    for when in ("09.11.2026", "16.09.2013"):
        with fails(NA, "known only"):
            BOND_FIXING("key_rate", when)
    with fails(NA, "not stored"):
        BOND_FIXING("ruonia", "01.10.2026")


def test_a_table_wins_only_within_its_span():
    table = [["06.11.2024", "30%"], ["05.11.2024", "25.005%"]]
    found = BOND_FIXING("key_rate", ["04.11.2024", "05.11.2024", "06.11.2024", "07.11.2024"], table)
    assert found == [[0.21, 0.2501, 0.30, 0.21]]


def test_a_gap_before_a_table_is_not_filled():
    with fails(NA, "missing from 09.11.2026 to 30.11.2026"):
        BOND_FIXING("key_rate", "20.11.2026", [["01.12.2026", 13]])


def test_five_silent_days_of_ruonia_are_bridged_and_six_are_a_hole():
    assert BOND_FIXING("ruonia", "06.02.2026", [["30.01.2026", 15], ["09.02.2026", 16]]) == 0.15
    with fails(NA, "missing from 02.02.2026"):
        BOND_FIXING("ruonia", "06.02.2026", [["30.01.2026", 15], ["10.02.2026", 16]])


def test_a_table_of_the_other_index_is_refused():
    with fails(VALUE, "of RUONIA", "needs the key rate"):
        BOND_COUPON(SOVCOMBANK, 1, [["date", "RUONIA"], ["01.11.2024", 20]])
