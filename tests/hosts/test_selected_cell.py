"""Which of the calls seen is the selected cell's, whatever else the host calculates with it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import FIXED, books, serial
from xlbond.functions import BOND_CHECK
from xlbond.hosts import bridge
from xlbond.hosts.actions import DONE, Dialogue
from xlbond.hosts.actions.formula import is_one_call, written_calls
from xlbond.hosts.actions.requests import TOUCH_CELL, ActiveCell
from xlbond.reading.values.cells import EPOCH_1900

# After 90 days, 1000 at 12.5% has earned 30.82, as has 500 at 25%; 1000 at 10% has earned 24.66.
DAY = serial("15.04.2025")
TWIN, LOWER = FIXED.replace("12,5%", "25%").replace("1000", "500"), FIXED.replace("12,5%", "10%")
OWN, SAME_VALUE, OTHER = (("BOND_NKD", bond, DAY) for bond in (FIXED, TWIN, LOWER))
COLUMN = "BOND_NKD", [[FIXED], [TWIN], [LOWER]], DAY
FAILING = "BOND_COUPON", FIXED, 99.0
WORKING, NOT_SURE = "12.50% × 90 / 365", "not clear which BOND_ call"


def started(action, formula, value, calls, row=0):
    dialogue = Dialogue()
    assert dialogue.start(action) == TOUCH_CELL
    for name, *values in calls:
        bridge.run(name, values, EPOCH_1900, lambda cell: cell, str)
    return dialogue, dialogue.resume(ActiveCell(row, 0, formula, value))


def said(*case, **place):
    _, request = started(*case, **place)
    return f"{request.text} {request.detail}"


@given(st.permutations([OWN, OWN, OTHER, FAILING, ("BOND_NOMINAL", FIXED, DAY)]))
def test_the_order_of_the_calls_does_not_matter(calls):
    assert WORKING in said("explain", "=BOND_NKD(A1,B1)", 30.82, calls)


@pytest.mark.parametrize(
    ("formula", "calls"),
    [
        ("=BOND_NKD(A1,BOND_DAY(B1))", [("BOND_DAY", DAY), OWN]),
        ('=IF(A1="","",BOND_NKD(A1,B1))', [OWN]),
        ("=IF(BOND_NKD(A2;B1)>0;BOND_NKD(A1;B1))", [OTHER, OWN]),
        ("=MAX(BOND_NKD(A1,B1),BOND_NKD(A2,B1))", [OWN, OTHER]),
        ("='C:\\a (b)\\xlbond.xlam'!BOND_NKD(A1,B1)", [OWN, OTHER]),
        ("{=BOND_FIT(BOND_NKD(A1:A3;B1);5)}", [COLUMN]),
    ],
)
def test_a_call_that_gives_the_value_is_explained_with_no_remark(formula, calls):
    working = said("explain", formula, 30.82, calls)
    assert WORKING in working
    assert "The cell shows" not in working


@pytest.mark.parametrize("action", ["explain", "prove"])
@pytest.mark.parametrize(
    ("formula", "value", "calls", "cure"),
    [
        ("=BOND_NKD(A1,B1)", 30.82, [OWN, SAME_VALUE], NOT_SURE),
        ("=BOND_NKD(A1,B1)+BOND_NKD(A2,B1)", 55.48, [OWN, OTHER], NOT_SURE),
        ("=BOND_NKD(A2,B1)*0+C1", 30.82, [OTHER, OWN], NOT_SURE),
        ('=IF(C1>0,"paid",BOND_NKD(A1,B1))', "paid", [OTHER], NOT_SURE),
        ("=INDEX(BOND_NKD(A1:A3,B1),2)", 30.82, [COLUMN], NOT_SURE),
        ("=C1", 30.82, [OWN], "calls no BOND_ function"),
        ('="BOND_NKD("&C1', "BOND_NKD(30.82", [OWN], "calls no BOND_ function"),
        ("", "", [OWN], "calls no BOND_ function"),
        ("=BOND_COUPON(A1,1)", None, [OWN], "press Repair formulas"),
    ],
)
def test_a_call_that_may_be_another_is_refused(action, formula, value, calls, cure):
    dialogue, request = started(action, formula, value, calls)
    assert (request.verb, dialogue.resume(None)) == ("tell", DONE)
    assert cure in request.text


def test_a_call_inside_arithmetic_is_explained_with_a_remark_and_not_proved():
    case = "=BOND_NKD(A1,B1)*10", 308.2, [OWN]
    assert WORKING in said("explain", *case)
    assert "The cell shows 308.20" in said("explain", *case)
    assert "308.20, which is not the figure of its BOND_NKD" in said("prove", *case)


@pytest.mark.parametrize(
    ("formula", "value"), [("=BOND_COUPON(A1,99)", None), ('=IFERROR(BOND_COUPON(A1,99),"")', "")]
)
def test_an_error_is_explained_even_if_the_formula_hides_it(formula, value):
    assert "periods 1 to 4" in said("explain", formula, value, [FAILING, OWN])


def test_each_cell_of_an_array_has_its_own_working():
    assert "25.00% × 90" in said("explain", "{=BOND_NKD(A1:A3;B1)}", 30.82, [COLUMN], row=1)
    assert "10.00% × 90" in said("explain", "{=BOND_NKD(A1:A3;B1)}", 24.66, [COLUMN, OWN], row=2)


@pytest.mark.parametrize("typed", ["proof", "proof.", "proof.xlsx"])
def test_a_proof_is_saved_with_its_ending(tmp_path, typed):
    dialogue, request = started("prove", "=BOND_NKD(A1,B1)", 30.82, [OWN, OTHER])
    request = dialogue.resume(f"{tmp_path}/{typed}")
    while request.verb == "wait":
        request = dialogue.resume(None)
    dialogue.stop()
    assert books.named(books.load((tmp_path / "proof.xlsx").read_bytes()), "Result").value == 30.82


@given(st.text("(){},;'[]!BOND_NKD", max_size=20))
def test_text_in_a_formula_is_no_part_of_its_form(text):
    formula = f'=_xludf.bond_nkd("{text}""",T[a)b])'
    assert written_calls(formula) == [("BOND_NKD", ())]
    assert is_one_call(formula)
    assert not is_one_call(f"{formula}*(2)")


def test_the_proof_of_a_check_shows_both_figures(tmp_path):
    call = "BOND_CHECK", FIXED, DAY, 31.16
    dialogue, request = started("prove", "=BOND_CHECK(A1,B1,C1)", BOND_CHECK(*call[1:]), [call])
    request = dialogue.resume(f"{tmp_path}/proof")
    while request.verb == "wait":
        request = dialogue.resume(None)
    dialogue.stop()
    cells = list(books.values((tmp_path / "proof.xlsx").read_bytes()).values())
    assert {30.82, 31.16, 0.34} <= set(cells)
    assert any("one day too many" in str(cell) for cell in cells)
