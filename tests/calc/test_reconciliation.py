import pytest

from tests.support import FIXED, NUM, SHARED, SOPF, SOVCOMBANK, VALUE, day, fails, records
from tests.support.journals import OF_G, OF_SOVCOMBANK
from xlbond.functions import BOND_CHECK, BOND_EXPLAIN, BOND_RECONCILE
from xlbond.reading.files import read_rows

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


def against(holdings, *rows, header=HEADER, rates=None):
    found = records(BOND_RECONCILE([header, *rows], None, None, holdings, rates))
    return [(row["status"], row["difference"]) for row in found], " ".join(
        r["detail"] for r in found
    )


def holding(*counts):
    return [["ISIN", "Количество"], *([SOVCOMBANK, count] for count in counts)]


def on(count, when="17.02.2026", sign=1):
    return [SOVCOMBANK, when, count, sign * round(14.79 * count, 2)]


@pytest.mark.parametrize(
    ("count", "difference", "words"),
    [(4000, -14_790, "short by 14790.00"), (8000, 44_370, "over by 44370.00")],
)
def test_a_coupon_is_checked_against_what_was_held(count, difference, words):
    found, said = against(holding(5000), on(count))
    assert (found, words in said) == ([("differs", difference)], True)


@pytest.mark.parametrize("held", [(3000, 2000), (5000,)])
def test_the_rows_of_one_coupon_add_up(held):
    assert against(holding(*held), on(3000), on(2000))[0] == [("agreed", 0)] * 2
    assert against(holding(*held), on(2500), on(2500))[0] == [("agreed", 0)] * 2
    assert against(holding(*held), on(3000))[0] == [("differs", -29_580)]
    assert against(holding(*held), on(5000), on(5000))[0] == [("agreed", 0), ("differs", 73_950)]
    parts = [[SOVCOMBANK, "17.02.2026", None, amount] for amount in (50_000, 23_950)]
    assert against(holding(*held), *parts)[0] == [("agreed", 0)] * 2


def test_the_register_may_be_a_journal():
    assert against(OF_SOVCOMBANK, on(7000))[0] == [("agreed", 0)]
    assert against(OF_SOVCOMBANK, on(4000))[0] == [("differs", -44_370)]
    bought_later = [OF_SOVCOMBANK[0], OF_SOVCOMBANK[2]]
    (absent,) = records(BOND_RECONCILE([HEADER], "01.01.2026", "28.02.2026", bought_later))
    assert (absent["date"], absent["due"]) == (day("17.02.2026"), 29_580)
    oversold = [OF_SOVCOMBANK[0], OF_SOVCOMBANK[3]]
    found, said = against(oversold, on(7000))
    assert (found, "are sold" in said) == ([("unknown", "")] * 2, True)


DOLLARS = "nominal=1000; currency=USD; start=15.01.2025; periods=2; period_days=365; rate=4%"


@pytest.mark.parametrize(
    ("heading", "amount", "status"),
    [
        ("Сумма, руб.", 4000, "differs"),
        ("Сумма, руб.", 314_284.40, "agreed"),
        ("Сумма, руб.", 314_284, "agreed"),  # 3,142.84 on each bond
        ("Сумма", 4000, "agreed"),
        ("Сумма, USD", 4000, "agreed"),
        ("Сумма, EUR", 4000, "unknown"),
    ],
)
def test_a_payment_is_checked_in_its_own_currency(heading, amount, status):
    rates, row = [["date", "USD"], ["15.01.2026", 78.5711]], [DOLLARS, "15.01.2026", 100, amount]
    for held in (None, [["issue", "holding"], [DOLLARS, 100]]):
        found, _ = against(held, row, header=[*HEADER[:3], heading], rates=rates)
        assert [word for word, _ in found] == [status]


def test_dates_out_of_order_are_an_error():
    with fails(NUM, "swap the dates"):
        BOND_RECONCILE([HEADER, on(1)], "28.02.2026", "01.01.2026")


def test_two_deferred_coupons_are_paid_on_one_day():
    terms = (
        "nominal=1000; start=01.01.2025; periods=12; period_days=30; rate=36.5%; quantity=10; "
        "tier=t2; writedown=10.04.2025|5000|25.02.2025; frozen_coupon=deferred"
    )
    one, both = ([terms, "10.04.2025", 10, amount] for amount in (150, 300))
    for held in (None, [["issue", "holding"], [terms, 10]]):
        assert against(held, one, one)[0] == [("agreed", 0)] * 2
        assert against(held, both)[0] == [("agreed", 0)]
        assert against(held, one)[0] == [("agreed", 0), ("absent", -150)]


@pytest.mark.parametrize(
    ("note", "amount", "status"),
    [
        ("НДФЛ = 192 руб", 1287, "agreed"),
        ("Купон 16, удержан налог 13% 192,00", 1287, "agreed"),
        ("НДФЛ = 192 руб", 1479, "agreed"),
        ("НДФЛ = 190 руб", 1287, "differs"),
        ("Налог не удержан, платёж 192", 1287, "differs"),
    ],
)
def test_a_payment_net_of_tax(note, amount, status):
    row = [SOVCOMBANK, "17.02.2026", 100, amount, note]
    ((found, _),), said = against(None, row, header=[*HEADER, "Примечание"])
    assert (found, "net of 192.00" in said) == (status, (status, amount) == ("agreed", 1287))


@pytest.mark.parametrize("again", ["18.02.2026", "06.03.2026"])
def test_a_payment_that_is_reversed_and_made_again_is_agreed_once(again):
    rows = on(100), on(100, "18.02.2026", -1), on(100, again)
    for held in (None, holding(100)):
        assert [word for word, _ in against(held, *rows)[0]] == ["reversed", "reversed", "agreed"]
        assert [word for word, _ in against(held, *rows[:2])[0]][2:] == ["absent"]


LEDGER = [
    ["Дата", "Операция", "Зачислено", "Списано", "Комментарий"],
    ["17.02.2026", "Выплата купона", 1479, None, "Совкомбанк БО-П05, купон 16"],
    ["17.02.2026", "НДФЛ", None, 192, f"с купона {SOVCOMBANK}"],
    ["18.02.2026", "Ввод денежных средств", 50_000, None, None],
    ["19.02.2026", "Выплата купона", 77, None, "неизвестный выпуск"],
]


def test_a_cash_ledger_is_read_as_it_comes():
    found = records(BOND_RECONCILE(LEDGER, None, None, holding(100)))
    assert [(row["holding"], row["status"]) for row in found] == [(100, "agreed"), ("", "unknown")]
    working = BOND_EXPLAIN("RECONCILE", LEDGER, None, None, holding(100))
    assert [row[1] for row in working].count("passed over") == 2


@pytest.mark.parametrize(
    ("name", "held"), [("cash-ledger.xlsx", 100), ("net-of-tax.csv", 100), ("coupon-table.xlsx", 8)]
)
def test_payments_as_brokers_list_them(market, name, held):
    rows = read_rows(SHARED / "inputs" / "payments" / name)
    (found,) = records(BOND_RECONCILE(rows, None, None, holding(held)))
    assert (found["status"], found["due"]) == ("agreed", round(14.79 * held, 2))


@pytest.mark.parametrize(
    "heading", ["Дата", "Дата торгов", "Дата расчета", "Дата последней сделки"]
)
def test_a_list_with_its_day_of_valuation_is_no_journal(heading):
    held = [["ISIN", heading, "Количество", "Цена"], [SOVCOMBANK, "28.02.2026", 5000, 100]]
    assert against(held, on(5000))[0] == [("agreed", 0)]


def test_a_bond_that_the_journal_lacks_was_not_held():
    assert against(OF_G, on(5000))[0] == [("differs", 73_950)]


def test_a_right_total_on_a_wrong_quantity_is_remarked():
    found, said = against(holding(5000), [SOVCOMBANK, "17.02.2026", 4000, 73_950])
    assert (found, "not for its quantity" in said) == ([("agreed", 0)], True)


def test_a_ledger_may_give_the_direction_in_words():
    operations = ("Зачисление", "Списание (сторно)", "Taxable coupon", "Зачисление по сделке")
    rows = ([SOVCOMBANK, "17.02.2026", words, 1479, 643] for words in operations)
    found, _ = against(holding(100), *rows, header=["ISIN", "Дата", "Операция", "Сумма", "Валюта"])
    assert [word for word, _ in found] == ["reversed", "reversed", "agreed"]


def test_an_absent_payment_in_a_currency_says_so():
    register = [["issue", "holding"], [DOLLARS, 10]]
    paid = [HEADER, [SOVCOMBANK, "17.02.2026", 100, 1479]]
    rows = records(BOND_RECONCILE(paid, "01.01.2026", "28.02.2026", register))
    assert (400, "Coupon 1. The amount is in USD.") in [(r["due"], r["detail"]) for r in rows]


def test_what_is_due_on_an_assumption_says_so_whether_it_is_agreed_or_absent():
    bond = f"{FIXED}; repayments_assumed_after=01.02.2025"
    paid = [HEADER, [bond, "16.07.2025", 1, 62.33], [bond, "15.07.2026", 1, 62.33]]
    rows = records(BOND_RECONCILE(paid))
    found = [(row["status"], "status is assumed" in row["detail"]) for row in rows]
    assert found == [("agreed", False), ("agreed", True), ("absent", True)]


def test_holdings_with_no_date_may_stand_beside_dated_trades():
    held = [
        ["Выпуск", "В портфеле", "Дата расчётов"],
        [SOVCOMBANK, 100, None],
        [SOPF, 10, None],
        [SOVCOMBANK, -40, "10.02.2026"],
    ]
    rows = records(BOND_RECONCILE([HEADER], "01.01.2026", "28.02.2026", held))
    assert [(row["date"], row["due"]) for row in rows] == [
        (day("19.01.2026"), 1492),  # 14.92 × 100
        (day("17.02.2026"), 887.40),  # 14.79 × 60
        (day("25.02.2026"), 444),
    ]
    held[2][1] = -10  # a sale needs its date
    *_, unknown = records(BOND_RECONCILE([HEADER], "01.01.2026", "28.02.2026", held))
    assert "it has no date" in unknown["detail"]
