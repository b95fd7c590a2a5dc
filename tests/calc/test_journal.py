"""A month with trades: holdings, interest and amortised cost."""

import pytest

from tests.support import (
    FIXED,
    NA,
    NUM,
    SOPF,
    SOVCOMBANK,
    VALUE,
    fails,
    prose,
    read_csv,
    read_jsonl,
    records,
    steps,
)
from tests.support.journals import FEBRUARY, HEADINGS, OF_G, OF_SOVCOMBANK, SIGNED, G
from xlbond.functions import (
    BOND_ACCRUALS,
    BOND_BOOK,
    BOND_CARRYING,
    BOND_EXPLAIN,
    BOND_HOLDINGS,
    BOND_MOVEMENTS,
    BOND_NKD,
)

YEAR = "nominal=1000; start=01.01.2025; periods=1; period_days=365; rate=10%"


def picked(row, names):
    return [row[name] for name in names.split()]


def test_the_income_of_a_month_with_a_purchase_and_a_sale():
    total, row = records(BOND_MOVEMENTS(OF_SOVCOMBANK, *FEBRUARY))
    names = "opening_nkd nkd_paid nkd_received coupons closing_nkd income status"
    expected = [32_050, 22_680, 4440, 103_530, 21_360, 74_600, "known"]
    assert picked(total, names) == picked(row, names) == expected
    assert picked(row, "opening_holding closing_holding") == [5000, 4000]


@pytest.mark.parametrize(
    ("when", "side", "coupons"),
    [("16.02.2026", 1, 11), ("17.02.2026", 1, 10), ("16.02.2026", -1, 9), ("17.02.2026", -1, 10)],
)
def test_a_coupon_goes_to_the_bonds_held_the_day_before(when, side, coupons):
    rows = [SIGNED, [SOVCOMBANK, "15.01.2026", 10, 100], [SOVCOMBANK, when, side, 100]]
    assert records(BOND_MOVEMENTS(rows, *FEBRUARY))[1]["coupons"] == round(14.79 * coupons, 2)


def test_holdings_are_a_register_that_other_functions_read():
    journal = [*OF_SOVCOMBANK, *OF_G[1:], ["Совкомбанк БО-П05", "24.02.2026", "Покупка", 1, 100]]
    assert BOND_HOLDINGS(journal, "19.02.2026")[1:] == [[SOVCOMBANK, "", 7000]]
    register = BOND_HOLDINGS(journal, "16.03.2026")
    assert register == [["bond", "book", "holding"], [SOVCOMBANK, "", 4001], [G, "", 100]]
    assert BOND_NKD(register, "16.03.2026")[1] == [24.66]
    assert BOND_HOLDINGS(journal, "11.01.2029")[1:] == []  # both are redeemed


def test_books_are_kept_apart_and_each_has_its_total():
    rows = [
        ["bond", "date", "quantity", "book"],
        [SOVCOMBANK, "15.01.2026", 10, "A"],
        [SOVCOMBANK, "15.01.2026", 1, "B"],
        [SOVCOMBANK, "20.02.2026", -5, "B"],
    ]
    of_a, of_b, a, b = records(BOND_MOVEMENTS(rows, *FEBRUARY))
    assert picked(of_a, "bond book income") == ["Total", "A", 137.2] == ["Total", "A", a["income"]]
    assert (of_b["income"].code, of_b["status"]) == (VALUE, "unknown")
    assert "5 bonds are sold on 20.02.2026, and 1 are held" in b["status"]


def test_a_sale_may_stand_before_the_same_days_purchase():
    rows = [SIGNED, [G, "16.03.2026", -4, 99], [G, "16.03.2026", 10, 98]]
    assert records(BOND_BOOK(rows, "15.03.2026", "16.03.2026"))[1]["result"] == 40


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ([SOPF, "10.02.2026", "Покупка", "много", 100], "not a number"),
        ([SOPF, None, "Покупка", 5, 100], "no date"),
        ([SOPF, "10.02.2026", None, 5, 100], "not marked as a purchase or a sale"),
        ([SOPF, "10.02.2026", "Покупка", -5, 100], "purchase with a minus"),
        ([SOPF, "10.02.2026", "Покупка (РЕПО ч.1)", 5, 100], "repo"),
        ([SOPF, "10.02.2026", "Погашение", 5, 100], "come from the bond's terms"),
        ([SOPF, "10.02.2020", "Покупка", 5, 100], "outside the bond's life"),
        ([None, "10.02.2026", "Покупка", 5, 100], "names no bond"),
        (["RU000A000001", "10.02.2026", "Покупка", 5, 100], "not in the catalogue"),
    ],
)
def test_a_bad_row_spoils_its_own_bond_and_the_total(row, words):
    total, sound, bad = records(BOND_MOVEMENTS([*OF_SOVCOMBANK, row], *FEBRUARY))
    assert (total["status"], sound["income"]) == ("unknown", 74_600)
    assert words in bad["status"]
    assert words in str(bad["income"])


@pytest.mark.parametrize(
    "rows",
    [
        [["Выпуск", "Дата", "Покупка", "Продажа"], [G, "16.03.2026", 7], [G, "17.03.2026", 0, 2]],
        [["bond", "date", "side", "qty"], [G, "16.03.2026", "B", 7], [G, "17.03.2026", "S", -2]],
        [
            ["Сделки за март"],
            ["Дата сделки", "Дата расчетов", "Бумага", "Вид", "Кол-во, шт."],
            ["Площадка: фондовый рынок"],
            ["13.03.2026", "16.03.2026", G, "Входящий остаток", "7"],
            ["16.03.2026", "17.03.2026", G, "продажа", "2"],
            ["17.03.2026", "18.03.2026", G, "продажа", "1"],
            ["Итого", None, None, None, 10],
        ],
    ],
)
def test_headings_as_people_write_them(rows):
    assert BOND_HOLDINGS(rows, "17.03.2026")[1:] == [[G, "", 5]]


def test_what_is_no_journal_is_refused():
    with fails(VALUE, "not a journal"):
        BOND_HOLDINGS([["ISIN", "Количество"], [SOPF, 1]], "17.03.2026")
    with fails(VALUE, "one trade in a row"):
        BOND_HOLDINGS([["ISIN", "Количество", "Дата покупки", "Дата продажи"]], "17.03.2026")
    with fails(NUM, "100,000 trades"):
        BOND_HOLDINGS([SIGNED, *[[SOPF, 46_000.0, 1.0]] * 100_001], "17.03.2026")
    with fails(NUM, "swap the dates"):
        BOND_BOOK(OF_G, "30.09.2026", "30.06.2026")


def test_a_trade_date_alone_is_an_assumption_unless_its_nkd_shows_the_day():
    rows = [["ISIN", "Дата сделки", "Количество", "НКД"], [SOVCOMBANK, "09.02.2026", 2000, None]]
    row = records(BOND_MOVEMENTS(rows, *FEBRUARY))[1]
    assert (row["nkd_paid"], row["status"][:7]) == (22_680, "assumed")
    assert BOND_HOLDINGS(rows, "09.02.2026")[1][2].code == NA
    rows[1][1::2] = "10.02.2026", 22_680
    assert picked(records(BOND_MOVEMENTS(rows, *FEBRUARY))[1], "nkd_paid status") == [
        22_680,
        "known",
    ]


@pytest.mark.parametrize(("stated", "is_ours"), [(22_680, True), (11.34, True), (21_700, False)])
def test_the_nkd_of_a_trade_is_checked_against_ours(stated, is_ours):
    rows = [[*HEADINGS, "НКД"], [*OF_SOVCOMBANK[2], stated]]
    row = records(BOND_MOVEMENTS(rows, *FEBRUARY))[1]
    slip = "known; НКД differs on 10.02.2026: the trade has 21700.00, and ours is 22680.00"
    assert picked(row, "nkd_paid status") == [22_680, "known" if is_ours else slip]


@pytest.mark.parametrize(
    ("heading", "cell", "is_refused"),
    [
        ("Дата покупки", "10.02.2026", True),
        ("Дата покупки", "10.03.2026", True),
        ("Дата продажи", "28.02.2026", True),
        ("purchase date", "15.01.2026, 10.02.2026", True),
        ("Дата покупки", "31.01.2026", False),
        ("Дата продажи", "01.03.2026", False),
        ("Дата продажи", None, False),
        ("Дата", "28.02.2026", False),
    ],
)
def test_accruals_refuse_a_holding_that_changed_in_the_span(heading, cell, is_refused):
    rows = [["ISIN", "Количество", heading], [SOVCOMBANK, 100, cell], [SOVCOMBANK, 10, None]]
    total, row, other = records(BOND_ACCRUALS(rows, *FEBRUARY))
    assert other["income"] == 137.2
    if is_refused:
        assert (total["income"].code, row["income"].code) == (VALUE, VALUE)
        assert "BOND_MOVEMENTS" in row["status"]
    else:
        assert picked(row, "income status") == [1372, "known"]


def test_accruals_say_so_of_a_date_that_may_be_a_trades():
    rows = [["ISIN", "Количество", "Дата покупки"], [SOVCOMBANK, 100, "разные"]]
    assert picked(records(BOND_ACCRUALS(rows, *FEBRUARY))[1], "income status") == [1372, "assumed"]


def test_amortised_cost_by_the_effective_rate():
    days = ["16.03.2026", "31.03.2026", "30.06.2026", "16.07.2026", "31.12.2026", "11.01.2029"]
    found = BOND_CARRYING(G, days, "16.03.2026", 97.5, 0.5)
    assert found == [[1000.16, 1006.54, 1046.12, 978.45, 1050.66, 0]]
    working = steps(BOND_EXPLAIN("CARRYING", G, "31.03.2026", "16.03.2026", 97.5, 0.5))
    assert (working["cost"], working["method"]) == (1000.16, "effective interest")
    assert working["effective rate"].startswith("16.7307")
    with fails(NUM, "before the purchase"):
        BOND_CARRYING(G, "15.03.2026", "16.03.2026", 97.5)


def test_a_floaters_discount_runs_off_in_a_straight_line():
    given = SOVCOMBANK, "28.02.2026", "10.02.2026", 99
    assert BOND_CARRYING(*given) == 995.64
    assert "straight line the bond is a floater" in prose(BOND_EXPLAIN("CARRYING", *given))
    assert "589 of 607 days" in prose(BOND_EXPLAIN("CARRYING", *given))


def test_unknown_flows_take_a_straight_line_in_step_with_the_nominal():
    terms = (
        "nominal=1000; start=01.01.2025; periods=4; period_days=100; rate=0%|1|2; "
        "amortization=11.04.2025|400; forecast=9%"
    )
    assert BOND_CARRYING(terms, "11.04.2025", "01.01.2025", 90) == 600 - 60 * 300 / 400


def test_past_its_horizon_a_bond_is_carried_at_its_nominal_and_nkd():
    terms = f"{G}; offer=16.07.2026|100"
    assert BOND_CARRYING(terms, "26.07.2026", "16.03.2026", 97.5) == 1004.11
    assert BOND_CARRYING(terms, "16.07.2026", "16.03.2026", 97.5, 0.5, "maturity") == 978.45


def test_lots_are_sold_oldest_first():
    names = (
        "opening purchases coupons principal sales income result closing closing_rub revaluation"
    )
    expected = [158_521.5, 0, 11_218.5, 0, 121_808.4, 4981.1, 722.2, 31_197.9, 31_197.9, 0]
    total, row = records(BOND_BOOK(OF_G, "30.06.2026", "30.09.2026"))
    assert picked(total, names) == picked(row, names) == expected


def test_only_amortised_cost_needs_a_price():
    rows = [SIGNED, [SOVCOMBANK, "15.01.2026", 10]]
    assert records(BOND_MOVEMENTS(rows, *FEBRUARY))[1]["income"] == 137.2
    assert "needs one price" in records(BOND_BOOK(rows, *FEBRUARY))[1]["status"]


def test_each_movement_takes_its_own_days_rate_and_the_rest_is_revaluation():
    terms = f"{YEAR.replace('10%', '0%')}; currency=USD"
    rates = [["date", "USD"], ["03.03.2025", 80], ["05.03.2025", 90], ["07.03.2025", 100]]
    rows = [
        ["bond", "date", "quantity", "price", "Комиссия, руб."],
        [terms, "03.03.2025", 3, 100, 0],
        [terms, "05.03.2025", -1, 101, 180],
    ]
    row = records(BOND_BOOK(rows, "01.03.2025", "07.03.2025", rates))[1]
    assert picked(row, "sales result closing closing_rub") == [1008, 8, 2000, 200_000]
    assert row["revaluation"] == 1000 * (90 - 80) + 2000 * (100 - 80)
    row = records(BOND_BOOK(rows[:2], "01.03.2025", "20.03.2025", rates))[1]
    assert (row["closing"], row["closing_rub"].code) == (3000, NA)


def test_a_write_down_is_a_loss_of_its_own_day_and_changes_no_earlier_amount():
    sound = f"{FIXED}; quantity=100; tier=t2"
    hit = f"{sound}; writedown=16.07.2025|40000"
    before = "30.06.2025", "15.01.2025", 98
    assert BOND_CARRYING(hit, *before) == BOND_CARRYING(sound, *before)
    row = records(BOND_BOOK([SIGNED, [hit, "15.01.2025", 10, 98]], "30.06.2025", "16.07.2025"))[1]
    whole = BOND_CARRYING(sound, "16.07.2025", "15.01.2025", 98)
    assert row["result"] == pytest.approx(-4 * whole, abs=0.06)
    assert row["closing"] == pytest.approx(6 * whole, abs=0.06)


def test_with_no_fees_the_effective_rate_is_the_exchanges_yield(market):
    ruonia, checked = read_csv(market / "ruonia.csv"), 0
    for case in read_jsonl(market / "cases.jsonl"):
        terms = [*case["terms"], ["offer_accrued", "none"]]
        rates = ruonia if "ruonia" in case["kind"] else None
        for when, price, to, percent, _ in case["yields"]:
            working = steps(BOND_EXPLAIN("CARRYING", terms, when, when, price, None, to, rates))
            rate = float(working["effective rate"].rstrip("%"))
            assert rate == pytest.approx(percent, abs=0.00011), case["id"]
            checked += 1
    assert checked == 476


@pytest.mark.parametrize(
    ("heading", "bought", "sold"),
    [
        ("Buy/Sell", "B", "S"),
        ("Action", "BOT", "SLD"),
        ("Сторона", "Пок.", "Прод."),
        ("Тип", "К", "П"),
    ],
)
def test_sides_are_known_by_their_words_under_any_heading(heading, bought, sold):
    rows = [["bond", "date", heading, "quantity"], [G, "16.03.2026", bought, 7]]
    rows += [[G, "17.03.2026", sold, 2]]
    assert BOND_HOLDINGS(rows, "17.03.2026")[1][2] == 5
    assert BOND_HOLDINGS([*rows, [G, "17.03.2026", "?", 1]], "17.03.2026")[1][2].code == VALUE


def test_a_comment_gives_no_side_and_a_status_may_cancel():
    rows = [["bond", "date", "quantity", "Комментарий", "Статус"]]
    rows += [[G, "16.03.2026", 7, "Продажа в марте", "Исполнена"]]
    assert BOND_HOLDINGS(rows, "17.03.2026")[1][2] == 7
    for state in ("Отклонена", "Сделка отменена", "Не исполнена"):
        held = BOND_HOLDINGS([*rows, [G, "16.03.2026", 1, None, state]], "17.03.2026")[1][2]
        assert "cancelled or not executed" in str(held)


@pytest.mark.parametrize(
    "columns",
    [
        {"Комиссия": 500, "Сумма с комиссией": 2_003_180, "Total incl. fees": 2_003_180},
        {"Commission": 500, "Commission rate": 0.05, "Amount net of commission": 2_002_680},
        {"Комиссия брокера (в т.ч. НДС)": 500},
        {"Комиссия без НДС": 400, "Комиссия с НДС": 500},
        {"Вознаграждение брокера": 400, "Биржевой сбор": 100},
        {"Комиссия брокера всего": 400, "Комиссия биржи": 100},
        {"Комиссия брокера": 400, "Комиссия биржи": 100, "Комиссия, всего": 500},
    ],
)
def test_only_fees_are_added_to_the_cost_and_each_once(columns):
    rows = [[*HEADINGS[:5], *columns], [*OF_SOVCOMBANK[2][:5], *columns.values()]]
    assert records(BOND_BOOK(rows, *FEBRUARY))[1]["purchases"] == 2_003_180


@pytest.mark.parametrize("other", ["Дата исполнения оферты", "Дата оплаты купона", "Дата"])
def test_another_date_is_not_taken_for_the_trades(other):
    rows = [
        ["ISIN", other, "Дата покупки", "Количество"],
        [SOVCOMBANK, "17.02.2026", "15.01.2026", 5000],
    ]
    assert records(BOND_MOVEMENTS(rows, *FEBRUARY))[1]["income"] == 68_600


def test_accruals_doubt_a_deal_that_may_have_settled_in_the_span():
    rows = [
        ["ISIN", "Количество", "Дата сделки"],
        *([SOVCOMBANK, 1, f"{n}.01.2026"] for n in (29, 30)),
    ]
    assert [row["status"] for row in records(BOND_ACCRUALS(rows, *FEBRUARY))[1:]] == [
        "known",
        "assumed",
    ]


def test_accruals_and_movements_name_the_earliest_rate_that_is_missing():
    bond = "nominal=1000; start=01.01.2025; periods=5; period_days=73; rate=10%|1|1"
    trades = [["bond", "date", "quantity", "price"], [bond, "01.01.2025", 1, 100]]
    for function, bonds in ((BOND_ACCRUALS, bond), (BOND_MOVEMENTS, trades)):
        row = records(function(bonds, "31.01.2025", "30.09.2025"))[1]
        assert "period 2: its rate is not set" in row["status"]


def test_a_holding_of_no_bonds_needs_no_rate_and_spoils_no_total():
    unset = "nominal=1000; start=01.01.2025; periods=5; period_days=146; rate=10%|1|1"
    rows = [["issue", "holding"], [unset, 0], [SOVCOMBANK, 10]]
    total, row, _ = records(BOND_ACCRUALS(rows, *FEBRUARY))
    assert picked(row, "income status") == [0, "known"]
    assert picked(total, "income status") == [137.2, "known"]
