"""One row's trouble stays in its row, and each total says what it covers."""

import pytest

from tests.support import FIXED, SOVCOMBANK, day, records
from xlbond.functions import BOND_OVERVIEW, BOND_POSITIONS

# One coupon of 100 after 365 days. Bought at par on its first day, it yields 10% for 365 days.
YEAR = "name=Year; nominal=1000; start=15.04.2025; periods=1; period_days=365; rate=10%"
DAY = "15.04.2025"  # FIXED has then run for 90 days at 12.5%: 30.82
REGISTER = [
    ["issue", "holding", "price", "book"],
    [YEAR, 110, 100, "A"],
    [f"{FIXED}; name=Unpriced", 10, None, "A"],
    ["RU000A109VL9", 5, 100, "B"],
    [f"{YEAR}; defaulted=yes".replace("Year", "Bad"), 11, 100, "B"],
    [YEAR.replace("2025", "2020"), 1, 100, "B"],
]


def test_each_row_has_all_that_can_be_had():
    year, unpriced, typo, bad, old = records(BOND_POSITIONS(REGISTER, DAY))
    figures = [year[key] for key in ("nominal", "price", "nkd", "value", "yield", "duration")]
    assert figures == pytest.approx([1000, 100, 0, 110_000, 0.10, 365])
    assert year["dv01"] == 10  # 110,000 × 1 / 1.1 / 10,000
    assert (year["next_date"], year["status"], year["note"]) == (day("15.04.2026"), "known", "")
    assert (unpriced["nkd"], unpriced["value"], unpriced["status"]) == (308.20, "", "known")
    assert "type one in the register" in unpriced["note"]
    assert (typo["isin"], typo["book"], typo["nkd"], typo["status"]) == (
        "RU000A109VL9",
        "B",
        "",
        "unknown",
    )
    assert SOVCOMBANK in typo["note"]
    assert (bad["status"], old["status"], old["value"]) == ("in default", "redeemed", "")


@pytest.mark.parametrize(
    ("priced_on", "status"), [("14.04.2025", "known"), ("14.03.2025", "assumed")]
)
def test_the_exchanges_price_stands_in_with_its_date(priced_on, status):
    (row,) = records(BOND_POSITIONS(f"{FIXED}; holding=10; last_price={priced_on}|99", DAY))
    assert (row["value"], row["status"]) == (9900 + 308.20, status)
    assert priced_on in row["note"]


def test_nkd_is_never_projected():
    (row,) = records(BOND_POSITIONS(f"issue={SOVCOMBANK}; forecast=last; price=100", "01.02.2027"))
    assert (row["nkd"], row["status"]) == ("", "unknown")
    assert "Update rates" in row["note"]


def test_a_cure_names_a_button_where_the_register_has_no_such_row():
    bond = f"{FIXED}; price=100; imported=01.04.2025; repayments_known_to=01.04.2025"
    (row,) = records(BOND_POSITIONS(bond, DAY, None, None, "ru"))
    cure = "; нажмите «Обновить ставки», когда у биржи появятся новые данные"
    assert row["Примечание"].endswith(cure)
    month = BOND_OVERVIEW(bond, "movements", "30.06.2025", "31.07.2025", language="ru")
    assert month[-1][-1].endswith(cure)


def test_a_past_coupon_that_the_exchange_lacks_asks_for_no_forecast_at_month_end():
    bond = f"{FIXED}|2|4; imported=01.04.2025"  # the first period has no rate
    month = BOND_OVERVIEW(bond, "movements", "28.02.2025", "31.03.2025")
    assert month[-1][-1] == (
        "unknown: period 1: its rate is not set; press Update rates once the exchange has newer "
        "data"
    )


def test_each_row_may_have_its_own_horizon():
    rows = [REGISTER[0], REGISTER[1], REGISTER[1], REGISTER[1]]
    sold, held, wrong = records(BOND_POSITIONS(rows, DAY, [["27.06.2025"], [None], ["soon"]]))
    assert sold["yield"] == pytest.approx(1.02**5 - 1)  # 73 days earn 20.00
    assert (held["yield"], wrong["yield"], wrong["value"]) == (pytest.approx(0.1), "", 110_000)


def test_the_totals_say_what_they_cover_and_what_is_in_doubt():
    _, accrued, value, _, mean, real, _ = BOND_OVERVIEW(REGISTER, "totals", DAY)
    assert accrued[1:] == [308.20, "3 of 4", 0, 0, 0]
    assert value[1:] == [121_000, "2 of 4", 0, 0, 11_000]
    assert mean[1:] == [pytest.approx(0.1), "2 of 4", 0, 0, pytest.approx(1 / 11)]
    assert real[1] == ""
    split = {row[0]: row[1:3] for row in BOND_OVERVIEW(REGISTER, "split", DAY)}
    assert (split["Book: A"], split["Book: B"]) == ([110_000, "1 of 2"], [11_000, "1 of 2"])
    names = [row[0] for row in BOND_OVERVIEW(REGISTER, "exceptions", DAY)[1:] if row[0]]
    assert names == ["RU000A109VL9", "Unpriced"]
    notes = " ".join(note for _, note in BOND_OVERVIEW(REGISTER, "exceptions", DAY))
    assert "Nominal held: 10000.00 roubles" in notes


def test_the_months_add_up_what_is_known():
    *_, april, total = BOND_OVERVIEW(REGISTER, "months", "01.04.2026", "30.04.2026")
    assert april[1:] == total[1:] == [11_000, 1100, 121_000, 133_100, "4 of 5", 0, 0, 12_100]


@pytest.mark.parametrize(("today", "names"), [("14.01.2026", []), ("15.01.2026", ["Year", "Bad"])])
def test_events_are_those_of_ninety_days(today, names):
    assert [row[3] for row in BOND_OVERVIEW(REGISTER, "events", today)[1:]] == names


def test_an_absurd_yield_is_left_out_of_the_mean_and_named():
    """FIXED is redeemed on 13.01.2027. At 90 a day before, it yields 1.1 to the power of 365."""
    longer = FIXED.replace("periods=4", "periods=8")
    register = [["issue", "holding", "price"], [FIXED, 10, 90], [longer, 10, 100]]
    totals = BOND_OVERVIEW(register, "totals", "12.01.2027")
    _, mean, coverage, *_ = next(row for row in totals if "ield" in row[0])
    assert mean == pytest.approx(0.129, abs=0.001)  # 12.5% twice a year
    assert coverage == "1 of 2; 52% of value"  # 1,062 of 2,024 a bond, with НКД
    assert "over 1,000%" in BOND_POSITIONS(register, "12.01.2027")[1][-1]


def test_nkd_is_not_accrued_on_a_projected_nominal():
    bond = (
        "nominal=1000; start=15.01.2025; periods=5; period_days=73; rate=10%; price=100; "
        "amortization=29.03.2025|100; repayments_known_to=01.04.2025; forecast=last"
    )
    (before,) = records(BOND_POSITIONS(bond, "09.06.2025"))
    assert (before["nominal"], before["nkd"]) == (900, 17.75)  # 900 × 10% × 72 / 365
    for today in ("10.06.2025", "30.06.2025"):
        (row,) = records(BOND_POSITIONS(bond, today))
        assert (row["nominal"], row["nkd"], row["status"]) == ("", "", "unknown")
        assert "the repayment of 10.06.2025 is not known" in row["note"]


@pytest.mark.parametrize(("tier", "kind"), [("t2", "subordinated"), ("senior", "fixed coupon")])
def test_capital_is_subordinated_with_or_without_a_reset(tier, kind):
    groups = [row[0] for row in BOND_OVERVIEW(f"{YEAR}; tier={tier}; price=100", "split", DAY)]
    assert f"Kind: {kind}" in groups


@pytest.mark.parametrize("forecast", ["", "; forecast=last"])
def test_a_rival_rule_that_agrees_only_on_a_forecast_confirms_nothing(forecast):
    bond = (
        "nominal=1000; start=05.11.2026; periods=2; period_days=30; index=key_rate; spread=1%; "
        f"lag=7; rule_source=published_figures; rival_rule=key_rate / daily|1%|[5]{forecast}"
    )
    # The key rate is known through 08.11.2026, which a lag of 5 days passes on the 14th.
    rows = (records(BOND_POSITIONS(bond, today))[0] for today in ("13.11.2026", "14.11.2026"))
    assert [row["status"] for row in rows] == ["known", "assumed"]
