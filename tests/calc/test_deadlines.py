from tests.support import DOMRF, FIXED, NUM, SBER, SOVCOMBANK, VALUE, day, fails, records
from xlbond.functions import BOND_DATES, BOND_INFO, BOND_NKD, BOND_SCHEDULE, BOND_SETTLEMENT


def dates(*arguments):
    return {what: f"{when:%d.%m.%Y}" for what, when, _ in BOND_DATES(*arguments)[1:]}


def test_after_event_a():
    found = dates(DOMRF, "27.03.2026", "20.04.2026")
    assert found["report to the Bank of Russia"] == "01.04.2026"
    assert found["Bank of Russia publishes"] == "20.04.2026"
    assert found["write-down"] == "03.06.2026"


def test_one_document_says_by_and_the_other_on():
    for bond, word in ((DOMRF, "by"), (SBER, "on")):
        rules = {row["what"]: row["rule"] for row in records(BOND_DATES(bond, "27.03.2026"))}
        assert rules["write-down"].startswith(f"{word} the 30th")


def test_the_reset_and_the_calls():
    found = dates(DOMRF)
    assert [found[f"reset: {what}"] for what in ("market data", "rate set", "rate disclosed")] == [
        "22.08.2028",
        "23.08.2028",
        "24.08.2028",
    ]
    assert (found["call decision, period 11"], found["call, period 11"]) == (
        "18.08.2028",
        "01.09.2028",
    )
    assert all("provisional" in row[2] for row in BOND_DATES(DOMRF) if row[0] == "reset: rate set")
    assert dates(SBER)["reset: rate set"] == "10.03.2026"
    assert [what for what in dates(SBER) if what.startswith("call,")] == ["call, period 10"]


def test_no_scheduled_call_within_five_years_of_inclusion_in_capital():
    found = dates(f"issue={DOMRF}; capital_date=01.10.2023")
    assert "call, period 11" not in found
    assert "call, period 12" in found


def test_a_regulatory_call_and_its_consent():
    for bond, decision in ((DOMRF, "17.09.2026"), (SBER, "11.09.2026")):
        found = dates(f"issue={bond}; called=01.10.2026", None, None, "31.08.2026")
        assert found["regulatory or tax call decision"] == decision
        assert found["consent to a call expires"] == "30.11.2026"


def test_a_call_pays_the_nominal_and_the_coupon_or_nkd():
    for when, interest in (("06.03.2026", 648219.18), ("17.02.2026", 587671.23)):
        bond = f"issue={DOMRF}; called={when}"
        last = records(BOND_SCHEDULE(bond))[-1]
        assert (last["end"], last["coupon"], last["principal"]) == (day(when), interest, 10**7)
        with fails(NUM):
            BOND_NKD(bond, "07.03.2026")


def test_a_buyer_pays_a_sum_rounded_once():
    assert BOND_SETTLEMENT(SOVCOMBANK, "25.02.2026", 99.9995, 3) == 3011.69  # 3 × 1003.895


def test_a_senior_bond_has_no_event():
    with fails(VALUE, "senior"):
        BOND_DATES(SOVCOMBANK, "27.03.2026")


def test_a_call_that_is_given_by_its_date_is_listed():
    bond = f"{FIXED}; call=16.07.2025; call=01.03.2026"  # the end of period 1, and inside period 3
    found = dates(bond)
    assert (found["call decision, period 1"], found["call, period 1"]) == (
        "02.07.2025",
        "16.07.2025",
    )
    assert (found["call decision, period 3"], found["call, period 3"]) == (
        "15.02.2026",
        "01.03.2026",
    )
    assert BOND_INFO(bond, "call_decision", "01.02.2026") == day("15.02.2026")


def test_no_offer_or_call_is_listed_after_a_call_that_was_made():
    found = dates(f"{FIXED}; called=16.07.2025; offer=14.01.2026|100; call=15.07.2026")
    assert found["called"] == "16.07.2025"
    assert not {"offer", "call, period 3"} & found.keys()
