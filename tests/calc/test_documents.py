"""What makes a Tier 2 bond special, and placement, as the four issue documents set them out."""

from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import (
    DOMRF,
    NA,
    SBER,
    SOPF,
    SOVCOMBANK,
    VALUE,
    codes,
    day,
    fails,
    prose,
    records,
    steps,
)
from xlbond import functions as f

EVENT, WRITTEN = "02.03.2026", "15.05.2026"
PENDING = f"issue={DOMRF}; event={EVENT}"
RECORDED = f"issue={DOMRF}; writedown={WRITTEN}|1e9|{EVENT}"
SBER_01R = "issue=002СУБ-01R; start=18.09.2019; rate=8%|1|20"


def notice(*arguments):
    return steps(f.BOND_EXPLAIN("WRITEDOWN", *arguments))


def dates(*arguments, **named):
    return {what: f"{when:%d.%m.%Y}" for what, when, _ in f.BOND_DATES(*arguments, **named)[1:]}


def warnings(*arguments, **named):
    return " ".join(
        rule for what, _, rule in f.BOND_DATES(*arguments, **named) if what == "warning"
    )


@pytest.mark.parametrize(
    "arguments",
    [
        (DOMRF, 1e9, WRITTEN, EVENT),
        (PENDING, 1e9, WRITTEN),
        (RECORDED, None),
        (RECORDED, None, WRITTEN),
        (RECORDED, 1e9, WRITTEN),
        (f"{PENDING}; writedown={WRITTEN}|1e9", None),
        (f"issue={DOMRF}; writedown={WRITTEN}|1e9", 1e9, WRITTEN, EVENT),
    ],
)
def test_the_notice_counts_a_deferred_coupon(arguments):
    found = notice(*arguments)
    assert (found["interest ended"], found["interest left"]) == (448767.13, 448767.12)
    assert (found["nominal left"], found["coupon 6"]) == (5_000_000, "deferred")


def test_the_notice_counts_a_cancelled_coupon():
    found = notice(SBER, 28e9, WRITTEN, EVENT)
    assert (found["interest ended"], found["coupon 10"]) == (470273.97, "cancelled")


def test_another_amount_on_a_recorded_day_is_a_further_write_down():
    assert f.BOND_WRITEDOWN(RECORDED, 2e8, WRITTEN) == 4_000_000


@pytest.mark.parametrize(
    "arguments", [(DOMRF, 1e9, "27.02.2026", EVENT), (PENDING, 1, "27.02.2026")]
)
def test_a_write_down_before_its_event(arguments):
    with fails(VALUE, "comes after the write-down"):
        f.BOND_WRITEDOWN(*arguments)


def test_an_event_with_no_write_down_yet():
    assert f.BOND_COUPON(PENDING, 5) == 648219.18
    with fails(NA, "withheld", EVENT):
        f.BOND_COUPON(PENDING, 6)
    row = records(f.BOND_SCHEDULE(PENDING))[5]
    assert (row["pay_date"], row["coupon"], row["status"]) == ("", "", "unknown, withheld")
    (flow,) = records(codes(f.BOND_CASHFLOWS(PENDING, "01.04.2026", "30.04.2026")))
    assert (flow["pay_date"], flow["period"], flow["total"]) == (NA, 6, NA)
    assert codes(f.BOND_NKD(PENDING, ["27.03.2026", "01.07.2026"])) == [[74794.52, NA]]
    with fails(NA, "withheld"):
        f.BOND_YIELD(PENDING, "01.02.2026", 99, "03.03.2026")
    assert dates(PENDING)["write-down"] == "03.06.2026"


def test_what_is_owed_includes_interest():
    assert f.BOND_INFO(DOMRF, "owed", "27.03.2026") == 2_014_958_904.00
    assert notice(DOMRF, 1e9, "03.06.2026", "27.03.2026")["owed at the event"] == 2_014_958_904.00
    # Frozen on 02.03, coupon 6 is still owed.
    assert f.BOND_INFO(PENDING, "owed", "27.03.2026") == 2_014_958_904 + 200 * 648_219.18


def test_event_b():
    found = dates(DOMRF, "01.07.2026", "03.07.2026", event="b")
    assert found["report to the Bank of Russia"] == "08.07.2026"
    assert "Bank of Russia publishes" not in found
    assert "before the rescue's funding" in prose(
        f.BOND_DATES(DOMRF, "01.07.2026", "03.07.2026", None, "Б")
    )
    unpublished = f"issue={DOMRF}; event=01.07.2026|b"
    assert not {"report to the Bank of Russia", "write-down"} & dates(unpublished).keys()
    assert "nothing can be counted" in warnings(unpublished)
    assert "funding" in prose(f.BOND_EXPLAIN("WRITEDOWN", unpublished, 1e9, "20.07.2026"))


@pytest.mark.parametrize(("bond", "due"), [(DOMRF, "23.04.2026"), (SBER, "21.04.2026")])
def test_the_notice_to_the_exchange(bond, due):
    assert (
        dates(bond, "27.03.2026", "20.04.2026")["notice to the exchange and the depository"] == due
    )


def test_a_write_down_at_a_maturity_that_is_a_day_off():
    assert dates(SBER_01R, "01.10.2029")["write-down"] == "06.11.2029"
    for when in ("06.11.2029", "20.12.2029"):
        assert notice(SBER_01R, 1e10, when, "01.10.2029")["write-down date"] == "06.11.2029"


def test_nothing_follows_a_full_write_down():
    bond = f"issue={DOMRF}; writedown={WRITTEN}|2e9"
    assert list(dates(bond)) == ["placement starts", "written down"]
    assert records(f.BOND_CASHFLOWS(bond, WRITTEN, "31.12.2033")) == []
    assert f.BOND_INFO(bond, "life", WRITTEN) == "written off"


def test_the_key_rate_fallback_takes_a_forecast_a_table_or_a_rate():
    assert f.BOND_RESET(f"issue={DOMRF}; forecast=10%", "key_rate", "9,62%") == 0.1338
    assert f.BOND_RESET(DOMRF, "key_rate", "9,62%", [["23.08.2028", 10]]) == 0.1338
    bond = f"issue={SBER}; rate=7%; cap=none"
    assert f.BOND_RESET(bond, "key_rate 15.5%", "5,5%") == 0.1712
    assert f.BOND_RESET(bond, "ключевая ставка 10%", "5,5%") == 0.1162
    assert f.BOND_RESET(f"{bond}; R=key_rate|10%; R0=5,5%") == 0.1162


def test_coupons_after_the_fallback():
    bond = f"issue={DOMRF}; reset_benchmark=key_rate; R0=9,62%"
    row = records(f.BOND_SCHEDULE(f"{bond}; forecast=12%"))[11]
    assert (row["coupon"], row["status"].split(",")[0]) == (747945.21, "projected")
    assert steps(f.BOND_EXPLAIN("RESET", f"{bond}; forecast=12%"))["before the cap"] == "15.38%"
    assert f.BOND_COUPON(bond, 12, [["23.08.2028", 10]]) == 667167.12  # 13.38% for 182 days
    with fails(NA, "key rate is known only"):
        f.BOND_COUPON(bond, 12)


@pytest.mark.parametrize("bond", [SBER, f"issue={SBER}; called=17.03.2026"])
def test_lapsed_consent(bond):
    assert "lapses on 01.01.2026" in warnings(bond, consent_date="01.10.2025")
    assert warnings(bond, consent_date="12.01.2026") == ""


def test_a_rate_above_the_cap_stands_with_a_warning():
    for rates, period in (("rate=16%|1|11", 1), ("rate=13%|1|11; rate=16%|12", 12)):
        bond = f"issue={DOMRF}; {rates}"
        assert f.BOND_COUPON(bond, period) == 797808.22
        assert "above the cap" in warnings(bond)
        assert "above the cap" in prose(f.BOND_EXPLAIN("COUPON", bond, period))


def test_the_five_year_bar_is_on_every_call_of_one_issue_alone():
    assert "inside five years" in warnings(f"issue={DOMRF}; called=01.10.2026")
    assert warnings(f"issue={SBER}; called=01.10.2024") == ""
    assert "inside five years" in warnings(
        f"issue={SBER}; capital_date=01.04.2021; called=17.03.2026"
    )


def test_a_bond_with_no_call_lists_no_call_deadlines():
    table = f.BOND_DATES(f"issue={SOVCOMBANK}; called=01.10.2026")
    assert [row[0] for row in table[1:]] == ["placement starts", "called", "nominal paid"]
    assert "holders' demand" in table[2][2]


def test_placement_ends_when_the_document_says():
    assert dates(SOPF)["placement ends"] == "05.11.2025"
    assert dates(SOPF)["proceeds transferred"] == "06.11.2025"
    assert dates(SBER_01R)["placement ends"] == "23.09.2019"


def test_the_petition_and_the_disclosures():
    assert dates(DOMRF)["petition for consent, period 11"] == "18.07.2028"
    assert dates(SBER)["reset: rate disclosed"] == "10.03.2026"
    missed = dates(SBER, "17.03.2026", event="default")
    assert (missed["missed payment disclosed"], missed["default disclosed"]) == (
        "18.03.2026",
        "01.04.2026",
    )


def kopecks_earned(bond, when):
    coupons = [row["coupon"] for row in records(f.BOND_SCHEDULE(bond)) if row["end"] <= when]
    return sum(round(amount * 100) for amount in [*coupons, f.BOND_NKD(bond, when)])


@settings(max_examples=150)
@given(
    st.sampled_from(["deferred", "cancelled"]),
    st.lists(
        st.tuples(st.integers(0, 300), st.integers(0, 400), st.integers(1, 15 * 10**8)),
        min_size=1,
        max_size=3,
    ),
    st.integers(0, 2900),
)
def test_the_notice_ends_what_the_schedule_and_nkd_lose(rule, episodes, first):
    bond, event = f"issue={DOMRF}; rate=13%|1|21; frozen_coupon={rule}", day("10.03.2023")
    event, written = event + timedelta(first), event
    for gap, freeze, amount in episodes:
        event += timedelta(gap)
        written = max(f.BOND_WORKDAY(event + timedelta(freeze)), f.BOND_WORKDAY(written, 1))
        after = f"{bond}; writedown={written}|{amount}|{event}"
        when = min(written, day("26.08.2033"))
        lost = kopecks_earned(bond, when) - kopecks_earned(after, when)
        assert round(notice(bond, amount, written, event)["interest ended"] * 100) == lost
        assert notice(after, None)["interest ended"] == lost / 100
        bond = after
        if when < written:
            break
