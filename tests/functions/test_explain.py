import pytest

from tests.support import DOMRF, FIXED, SOVCOMBANK, prose, steps
from tests.support.calls import CALLS
from xlbond.functions import BOND_EXPLAIN

FLOATER = f"issue={SOVCOMBANK}"


def test_a_floater_shows_its_runs():
    working = BOND_EXPLAIN("COUPON", SOVCOMBANK, 1)
    assert steps(working)["26.10.2024 – 03.11.2024"] == "21.00%"
    assert steps(working)["04.11.2024 – 24.11.2024"] == "23.00%"
    assert (steps(working)["unrounded"], steps(working)["result"]) == ("18.4109589", 18.41)


@pytest.mark.parametrize(
    ("bond", "words"),
    [
        (FIXED, "1000.00 × 12.50% × 5 / 365"),
        (f"{FIXED}; accrual=coupon", "62.33 × 5 / 182"),
        (FIXED.replace("rate=12,5%", "coupon=50"), "Reading"),
        (f"{FLOATER}; fixing=in_advance; lag=5|working", "5 working days"),
        (f"{FLOATER}; daily_rounding=2", "daily rounding"),
        (f"{FLOATER}; basis=actual", "observed day's year"),
        (f"{FLOATER}; floor=10%; cap=20%", "5 days at 20.00%"),
        (f"{FLOATER}; index=ruonia; fixing=compounded; forecast=15%", "index growth"),
        (f"{FLOATER}; index=ruonia; forecast=15%", "projected"),
    ],
)
def test_each_rule_explains_itself(bond, words):
    when = "20.01.2025" if bond.startswith("nominal") else "28.01.2025"
    assert words in prose(
        BOND_EXPLAIN("NKD", bond, when, [["09.01.2025", 21]] if "ruonia" in bond else None)
    )


@pytest.mark.parametrize("name", sorted(CALLS.keys() - {"BOND_EXPLAIN"}))
def test_every_function_has_a_working(name):
    working = BOND_EXPLAIN(name, *CALLS[name][0])
    assert (working[0], working[-1][0]) == (["step", "value", "detail"], "result")


def test_a_failure_gives_its_cause():
    assert "known only through 08.11.2026" in BOND_EXPLAIN("nkd", SOVCOMBANK, "16.11.2026")
    assert 'x: "x"' in BOND_EXPLAIN("NKD", [["issue"], [DOMRF], ["x"]], "16.11.2026")


def test_terms_as_read():
    assert steps(BOND_EXPLAIN("TERMS", FIXED.replace("12,5%", "0.125")))["rate"] == "12.50%"
