import pytest

from tests.support import FIXED, NUM, SOPF, SOVCOMBANK, VALUE, day, fails, records
from xlbond.functions import BOND_CHECK, BOND_RECONCILE

HEADER = ["Выпуск", "Дата выплаты", "Количество, шт.", "Сумма, руб."]


@pytest.mark.parametrize("when", ["24.11.2024", "25.11.2024"], ids=["end", "pay date"])
def test_a_coupon_is_recognised_by_its_date(when):
    assert (
        BOND_CHECK(SOVCOMBANK, when, 18.41)
        == "OK. This is coupon 1, of the period that ends on 24.11.2024."
    )
    assert "a 366-day year" in BOND_CHECK(SOVCOMBANK, when, 18.36)


def test_accrued_interest_on_those_dates_is_still_checked():
    assert BOND_CHECK(SOVCOMBANK, ["24.11.2024", "25.11.2024"], [0, 0.63]) == [["OK", "OK"]]
    assert BOND_CHECK(FIXED.replace("15.01", "18.01"), "18.01.2027", 62.33).startswith(
        "OK. This is coupon 4"
    )


@pytest.mark.parametrize(
    ("row", "status", "words"),
    [
        ([SOVCOMBANK, "17.02.2026", 5000, 73_950], "agreed", "Coupon 16."),
        ([SOVCOMBANK, "17.02.2026", 5000, 73_972.60], "differs", "rounded after multiplying"),
        ([SOVCOMBANK, "17.02.2026", 5000, 59_160], "differs", "on 4000 bonds"),
        ([SOVCOMBANK, "25.11.2024", 10, 183.6], "differs", "a 366-day year"),
        ([SOVCOMBANK, "19.02.2026", 1, 14.79], "agreed", "due on 17.02.2026"),
        ([SOPF, "15.04.2026", 1, 44.4], "differs", "No payment"),
        ([FIXED, "13.01.2027", 2, 2124.66], "agreed", "Coupon 4 and principal."),
        (
            [f"issue={SOVCOMBANK}; forecast=14%", "14.12.2026", 1, 13.15],
            "unknown",
            "known only through",
        ),
        (["RU000A000001", "17.02.2026", 1, 1], "unknown", "not in the catalogue"),
    ],
)
def test_a_payment(row, status, words):
    (found,) = records(BOND_RECONCILE([HEADER, row, ["Итого", None, None, row[3]]]))
    assert (found["status"], words in found["detail"]) == (status, True), found


def test_absent_and_repeated_payments():
    paid = [HEADER, *[[SOVCOMBANK, "17.02.2026", 100, 1479]] * 2, [FIXED, "13.01.2027", 2, 124.66]]
    rows = records(
        BOND_RECONCILE(paid[:3], "01.01.2026", "28.02.2026", [["ISIN", "Количество"], [SOPF, 10]])
    )
    assert [(row["date"], row["status"], row["due"]) for row in rows[1:]] == [
        (day("17.02.2026"), "differs", 1479),
        (day("19.01.2026"), "absent", 1492),
        (day("25.02.2026"), "absent", 444),
    ]
    _, principal = records(BOND_RECONCILE([HEADER, paid[3]]))
    assert (principal["status"], principal["difference"]) == ("absent", -2000)


def test_a_row_that_cannot_be_read_is_not_left_out():
    with fails(VALUE, "много", "not a number"):
        BOND_RECONCILE([HEADER, [SOVCOMBANK, "17.02.2026", "много", 1479]])


def test_a_list_of_too_many_payments_is_refused():
    with fails(NUM, "20,000 payments"):
        BOND_RECONCILE([HEADER, *([SOPF, "17.02.2026", n, 1] for n in range(1, 20_002))])
