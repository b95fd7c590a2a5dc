from datetime import date
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from tests.support import (
    DOMRF,
    FIXED,
    NA,
    NUM,
    SBER,
    SOVCOMBANK,
    VALUE,
    codes,
    fails,
    kopecks,
    records,
    serial,
)
from xlbond.functions import (
    BOND_CASHFLOWS,
    BOND_COUPON,
    BOND_FIT,
    BOND_NKD,
    BOND_SCHEDULE,
    BOND_SETTLEMENT,
)

REGISTER = [["issue", "holding"], [DOMRF, 2], [SOVCOMBANK, 100]]


def test_a_result_has_the_shape_of_its_range():
    found = BOND_COUPON(DOMRF, [[1, None], [12, "x"]])
    assert codes(found) == [[648219.18, ""], [NA, VALUE]]
    assert BOND_SETTLEMENT(SOVCOMBANK, date="25.02.2026", price=[[99], [100]]) == [
        [993.9],
        [1003.9],
    ]


def test_a_register_against_a_value_a_row_and_a_column():
    assert BOND_NKD(REGISTER, "17.02.2026") == [[587671.23], [0]]
    assert BOND_COUPON(REGISTER, [[1, 2]]) == [[648219.18, 648219.18], [18.41, 18.90]]
    assert BOND_NKD(REGISTER, [["16.02.2024"], ["25.02.2026"]]) == [[573424.66], [3.90]]
    with fails(VALUE, "2 × 1", "3 × 1"):
        BOND_COUPON(REGISTER, [[1], [2], [3]])


def test_a_schedule_tells_known_from_projected_and_unknown():
    table = BOND_SCHEDULE(SOVCOMBANK)
    assert (
        ", ".join(table[0])
        == "period, start, end, record_date, pay_date, days, nominal, rate, coupon, "
        "principal, status"
    )
    dates = [date(2024, 10, 25), date(2024, 11, 24), date(2024, 11, 22), date(2024, 11, 25)]
    assert table[1] == [1, *dates, 30, 1000, 0.224, 18.41, 0, "known"]
    assert table[36][7:] == ["", "", 1000, "unknown"]
    assert BOND_SCHEDULE(f"issue={SOVCOMBANK}; forecast=last")[36][7:] == [
        0.16,
        13.15,
        1000,
        "projected",
    ]


def test_cashflows_are_rounded_per_bond_and_sorted_by_pay_date():
    rows = records(BOND_CASHFLOWS(REGISTER, "17.02.2026", "06.03.2026"))
    assert [(row["pay_date"].day, row["total"]) for row in rows] == [(17, 1479), (6, 1296438.36)]


def test_a_bad_row_is_never_dropped_from_a_total():
    register = [*REGISTER, ["no such issue", 1], [SBER, None], [FIXED, 10]]
    rows = records(codes(BOND_CASHFLOWS(register, "10.01.2027", "15.01.2027")))
    assert [row["total"] for row in rows] == [VALUE, VALUE, NA, 10623.3]
    assert rows[0]["status"].startswith("no such issue: ")


def test_a_table_is_padded_or_refused():
    assert BOND_FIT([[1.0, 2.0]], 2, 3) == [[1, 2, ""], ["", "", ""]]
    with fails(NUM, "37 rows"):
        BOND_FIT(BOND_SCHEDULE(SOVCOMBANK), 36)


def test_blank_rows_beyond_the_room_are_no_loss():
    assert BOND_FIT([["a"], [""], [None]], 2) == [["a"], [""]]
    with fails(NUM, "3 rows"):
        BOND_FIT([["a"], [""], [0]], 2)


@given(st.lists(st.integers(0, 728), min_size=1, max_size=12), st.sampled_from(["rate", "coupon"]))
def test_a_run_of_days_in_any_order_accrues_as_each_day_does(offsets, accrual):
    rates, start = (Fraction(125, 1000), Fraction(731, 10000)), serial("15.01.2025")
    register = [["nominal", "start", "periods", "period_days", "rate", "accrual"]]
    register += [[1000, start, 4, 182, float(rate), accrual] for rate in rates]

    def accrued(rate, days):
        whole = 1000 * rate * 182 / 365
        return kopecks(
            (Fraction(str(kopecks(whole))) if accrual == "coupon" else whole) * days / 182
        )

    found = BOND_NKD(register, [[start + n for n in offsets]])
    assert found == [[accrued(rate, n % 182) for n in offsets] for rate in rates]
