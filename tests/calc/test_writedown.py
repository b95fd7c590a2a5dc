from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import DOMRF, FIXED, NA, NUM, SBER, SOVCOMBANK, VALUE, day, fails, records, steps
from xlbond import functions as f

AMOUNT = 733_333_333.33
WRITTEN = f"issue={DOMRF}; writedown=15.06.2026|{AMOUNT}"


def test_a_write_down_and_what_follows():
    assert f.BOND_WRITEDOWN(DOMRF, AMOUNT, "15.06.2026") == 6333333.33
    assert f.BOND_NKD(WRITTEN, ["14.06.2026", "15.06.2026"]) == [[356164.38, 227826.48]]
    assert f.BOND_COUPON(WRITTEN, [6, 7, 11]) == [[648219.18, 410538.81, 410538.81]]
    assert f.BOND_WRITEDOWN(WRITTEN, 500_000_000) == 3833333.33
    assert records(f.BOND_SCHEDULE(WRITTEN))[-1]["principal"] == 6333333.33


def test_the_notice():
    notice = steps(f.BOND_EXPLAIN("WRITEDOWN", DOMRF, AMOUNT, "12.06.2026"))
    expected = {
        "write-down date": "15.06.2026",
        "total written down": AMOUNT,
        "nominal ended": 3666666.67,
        "nominal left": 6333333.33,
        "interest ended": 131899.55,
        "interest left": 227826.48,
    }
    assert {step: notice[step] for step in expected} == expected


def test_after_a_full_write_down_everything_is_zero():
    bond = f"issue={DOMRF}; writedown=15.06.2026|3e9"
    assert f.BOND_COUPON(bond, [7, 12, 21]) == [[0, 0, 0]]
    assert f.BOND_NKD(bond, "01.01.2030") == f.BOND_NOMINAL(bond, "15.06.2026") == 0


@pytest.mark.parametrize(
    ("rule", "coupon", "paid"),
    [("deferred", 324109.59, "01.10.2026"), ("cancelled", 0, "04.09.2026")],
)
def test_a_coupon_due_in_the_freeze(rule, coupon, paid):
    bond = f"issue={DOMRF}; writedown=01.10.2026|1e9|20.08.2026; frozen_coupon={rule}"
    row = records(f.BOND_SCHEDULE(bond))[6]
    assert (row["coupon"], row["pay_date"]) == (coupon, day(paid))
    assert rule in row["status"]


@pytest.mark.parametrize(
    ("terms", "end"),
    [
        ("writedown=15.04.2031|28e9|01.03.2031", "11.03.2031"),
        ("writedown=15.04.2026|28e9|01.03.2026; called=17.03.2026", "17.03.2026"),
    ],
)
def test_redemption_inside_the_freeze_brings_the_write_down_forward(terms, end):
    last = records(f.BOND_SCHEDULE(f"issue={SBER}; {terms}"))[-1]
    assert (last["pay_date"], last["principal"]) == (day(end), 5_000_000)


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        ((FIXED, 1), VALUE, "quantity"),
        ((SOVCOMBANK, 1), VALUE, "senior"),
        ((DOMRF, -1), VALUE, "negative"),
        ((DOMRF, None), VALUE, "blank"),
        ((DOMRF, 1, "01.01.2040"), NUM, "outside the bond's life"),
    ],
)
def test_bad_write_downs(arguments, code, cause):
    with fails(code, cause):
        f.BOND_WRITEDOWN(*arguments)


def readings(low, count=45, value=1.99):
    return [[f.BOND_WORKDAY("12.01.2026", n), value if n in low else 2.0] for n in range(count)]


def test_six_low_days_in_thirty():
    assert f.BOND_TRIGGER(readings({0, 1, 2, 3, 4, 29})) == day("20.02.2026")
    assert f.BOND_TRIGGER(readings({0, 1, 2, 3, 4, 30, 31}), "5.125%") == day("19.01.2026")
    with fails(NA, "no event A"):
        f.BOND_TRIGGER(readings({0, 1, 2, 3, 4, 30, 31}))


def test_a_missing_reading_that_matters_is_named():
    table = readings({0, 1, 2, 3, 4, 9})
    with fails(NA, "20.01.2026"):
        f.BOND_TRIGGER(table[:6] + table[7:])


def test_tier_one_bears_the_loss_first():
    owed = [["b", "T2", 500], ["a", "AT1", 400], ["c", "Т2", 500], ["d", "t2", 1000]]
    assert [row["written_down"] for row in records(f.BOND_WATERFALL(1000, owed))] == [
        150,
        400,
        150,
        300,
    ]


@given(
    st.integers(0, 10**13),
    st.lists(
        st.tuples(st.sampled_from(["at1", "t2"]), st.integers(0, 10**12)), min_size=1, max_size=8
    ),
)
def test_shares_add_up_and_never_exceed_what_is_owed(amount, owed):
    rows = records(f.BOND_WATERFALL(amount / 100, [["x", tier, debt / 100] for tier, debt in owed]))
    assert sum(round(row["written_down"] * 100) for row in rows) == min(
        amount, sum(d for _, d in owed)
    )
    assert all(0 <= row["written_down"] <= row["owed"] for row in rows)
    if any(row["written_down"] for row in rows if row["tier"] == "t2"):
        assert not any(row["left"] for row in rows if row["tier"] == "at1")


@given(
    st.lists(st.tuples(st.integers(1, 3690), st.integers(0, 3 * 10**10)), min_size=1, max_size=4)
)
def test_write_downs_spare_earlier_payments_and_never_raise_the_nominal(losses):
    start = day("22.01.2021")
    bond = "; ".join(
        [f"issue={SBER}", *(f"writedown={start + timedelta(n)}|{a}" for n, a in losses)]
    )
    first = start + timedelta(min(losses)[0])
    for old, new in zip(
        records(f.BOND_SCHEDULE(SBER)), records(f.BOND_SCHEDULE(bond)), strict=True
    ):
        assert new == old or old["end"] >= first
    (nominals,) = f.BOND_NOMINAL(bond, [start + timedelta(n) for n in range(0, 3700, 37)])
    assert nominals == sorted(nominals, reverse=True)
