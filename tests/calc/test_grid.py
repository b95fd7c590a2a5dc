import pytest

from tests.support import DOMRF, FIXED, NUM, SOVCOMBANK, VALUE, day, fails, records
from xlbond.functions import BOND_COUPON, BOND_NKD, BOND_SCHEDULE

BARE = "nominal=1000; start=31.01.2024; rate=10%"


@pytest.mark.parametrize(
    ("terms", "ends"),
    [
        ("periods=3; period_months=1", "29.02.2024 31.03.2024 30.04.2024"),
        ("period_months=3; maturity=01.06.2024", "30.04.2024 01.06.2024"),
        ("periods=2; period_days=30; first_period_days=5", "05.02.2024 06.03.2024"),
        ("period_days=30; maturity=45", "01.03.2024 16.03.2024"),
        ("period_days=30; maturity=60; periods=2", "01.03.2024 31.03.2024"),
        ("coupon_date=01.06.2024; coupon_date=01.03.2024", "01.03.2024 01.06.2024"),
    ],
)
def test_period_ends(terms, ends):
    found = [row["end"] for row in records(BOND_SCHEDULE(f"{BARE}; {terms}"))]
    assert found == list(map(day, ends.split()))


@pytest.mark.parametrize(
    ("bond", "code", "cause"),
    [
        (f"{BARE}; periods=2", VALUE, "period_days"),
        (f"{BARE}; period_days=30", VALUE, "`periods` or `maturity`"),
        (f"{BARE}; periods=1201; period_days=1", NUM, "1,200"),
        (f"{BARE}; periods=101; period_days=365", NUM, "100 years"),
        (f"{BARE}; period_days=1; maturity=36000", NUM, "1,200"),
        (f"{FIXED}; maturity=01.01.2026", VALUE, "`periods` is 4"),
        (f"{FIXED}; period_months=6", VALUE, "not both"),
        (f"{FIXED}; rate=13%|2|3", VALUE, "two rows cover period 2"),
        (f"{FIXED}; nominal=500", VALUE, "twice"),
        (f"{FIXED}; spread=1%", VALUE, "add `index`"),
        (f"{FIXED}; index=key_rate; spread=1%", VALUE, "needs `lag`"),
        (f"{FIXED}; amortization=17.07.2025|100", VALUE, "nearest is 16.07.2025"),
        (f"{FIXED}; amortization=16.07.2025|1001", VALUE, "more than the nominal"),
        (f"{FIXED}; offer=01.01.2030|100", NUM, "outside the bond's life"),
        (f"issue={SOVCOMBANK}; floor=20%; cap=10%", VALUE, "above `cap`"),
        (f"issue={SOVCOMBANK}; fixing=compounded", VALUE, "only RUONIA"),
        ("002СУБ-01R", VALUE, "`start` and `rate`"),
    ],
)
def test_terms_that_make_no_bond(bond, code, cause):
    with fails(code, cause):
        BOND_COUPON(bond, 1)


@pytest.mark.parametrize(
    ("function", "at"),
    [
        (BOND_NKD, "09.03.2023"),
        (BOND_NKD, "27.08.2033"),
        (BOND_COUPON, 0),
        (BOND_COUPON, 22),
        (BOND_COUPON, "10.03.2023"),
    ],
)
def test_outside_the_life(function, at):
    with fails(NUM):
        function(DOMRF, at)
