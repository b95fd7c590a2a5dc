import pytest

from tests.support import DOMRF, FIXED, SOVCOMBANK
from xlbond.functions import BOND_CHECK


@pytest.mark.parametrize(
    ("bond", "at", "announced", "words"),
    [
        (SOVCOMBANK, 1, 18.52, ["+0.11", "a 5-day lag"]),
        (SOVCOMBANK, 1, 18.45, ["daily rounding"]),
        (SOVCOMBANK, 1, 18.36, ["-0.05", "an 8-day lag", "a 366-day year"]),
        (SOVCOMBANK, 1, 17.26, ["in-advance"]),
        (SOVCOMBANK, 2, 17.26, ["a spread of 0.00%"]),
        (SOVCOMBANK, 1, 30, ["No single slip", "36.50%"]),
        # 1000 × 16% × 30 / 365 is 13.15, which is 15.9992% if it is worked back.
        ("nominal=1000; start=01.03.2025; periods=1; period_days=30; rate=16%", 1, 15, ["16.00%"]),
        (DOMRF, "17.02.2026", 591232.88, ["one day too many"]),
        (f"{FIXED}; amortization=16.07.2025|400", 2, 62.33, ["old nominal of 1000.00"]),
    ],
)
def test_a_slip_is_named(bond, at, announced, words):
    verdict = BOND_CHECK(bond, at, announced)
    assert all(word in verdict for word in words), verdict


def test_agreement():
    assert BOND_CHECK(SOVCOMBANK, [1, "25.02.2026"], ["18,41", 3.9]) == [["OK", "OK"]]
