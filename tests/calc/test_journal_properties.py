"""What holds for any journal, on made-up bonds of every kind and on real ones."""

import random
from datetime import timedelta
from decimal import Decimal

import pytest

from benchmarks.exchange import load_market, read_cases, sheet_of
from tests.support import FIXED, day, records
from tests.support.journals import SIGNED, draw
from xlbond import BondError
from xlbond.functions import (
    BOND_BOOK,
    BOND_CARRYING,
    BOND_INCOME,
    BOND_MOVEMENTS,
    BOND_NKD,
    BOND_NOMINAL,
    BOND_SCHEDULE,
)

SHORT = "nominal=1000; start=15.01.2025; periods=4; period_days=91"
TIER_2 = f"{SHORT}; rate=12%; quantity=1000; tier=t2"
KINDS = {
    "fixed": FIXED,
    "discount": f"{SHORT}; rate=0%",
    "amortizing": f"{SHORT}; rate=18%; amortization=16.04.2025|250; amortization=15.10.2025|500",
    "offer": f"{SHORT}; rate=9%|1|2; rate=21%|3|4; offer=21.07.2025|100",
    "floater": f"{SHORT}; index=key_rate; spread=2%; lag=7",
    "30/360": "nominal=1000; start=31.01.2025; periods=4; period_months=3; rate=7%; "
    "day_count=30/360",
    "called": f"{SHORT}; rate=12%; call_period=2; called=15.10.2025",
    "reset": f"{TIER_2}; reset_period=3; reset_formula=curve_spread; cap=none; "
    "reset_benchmark=14%; pricing_benchmark=9%",
    "cancelled": f"{TIER_2}; cancelled=2|3|02.06.2025",
    "written down": f"{TIER_2}; writedown=02.06.2025|300000",
    "frozen": f"{TIER_2}; writedown=28.07.2025|300000|01.07.2025; frozen_coupon=deferred",
}
FLOWS = ("purchases", "income", "coupons", "principal", "sales", "result")
ONE_DAY = timedelta(1)


def exact(figure):
    return Decimal(str(figure))


def totals(function, rows, first, last):
    total = records(function([SIGNED, *rows], first, last))[0]
    for cell in total.values():
        if isinstance(cell, BondError) and cell is not total.get("closing_rub"):
            raise cell
    return {name: exact(cell) for name, cell in total.items() if isinstance(cell, float)}


def cash(bond, rows, schedule):
    """Cash in less cash out, from the single figures and the schedule."""
    net = Decimal(0)
    for _, when, quantity, price, fees in rows:
        each = exact(BOND_NOMINAL(bond, when)) * exact(price) / 100 + exact(BOND_NKD(bond, when))
        whole = (abs(quantity) * each).quantize(Decimal("0.01"), "ROUND_HALF_UP")
        net -= (whole if quantity > 0 else -whole) + exact(fees)
    for period in schedule:
        held = sum(row[2] for row in rows if row[1] < period["end"])
        net += held and held * (exact(period["coupon"]) + exact(period["principal"]))
    return net


def check_spans(rows, chance, first, last):
    middle = first + timedelta(chance.randint(0, (last - first).days))
    for function, names, opening, closing in (
        (
            BOND_MOVEMENTS,
            ("nkd_paid", "nkd_received", "coupons", "income"),
            "opening_nkd",
            "closing_nkd",
        ),
        (BOND_BOOK, FLOWS, "opening", "closing"),
    ):
        spans = (first, middle), (middle, last), (first, last)
        early, late, whole = (totals(function, rows, *span) for span in spans)
        assert early[closing] == late[opening]
        assert [early[name] + late[name] for name in names] == [whole[name] for name in names]


def check_splitting(rows, chance, first, last):
    index = chance.choice([n for n, row in enumerate(rows) if abs(row[2]) > 1])
    bond, when, quantity, price, fees = rows[index]
    parts = [[bond, when, part, price, fees] for part in (quantity // 2, quantity - quantity // 2)]
    split = [*rows[:index], *parts, *rows[index + 1 :]]
    assert totals(BOND_MOVEMENTS, split, first, last) == totals(BOND_MOVEMENTS, rows, first, last)


def check_whole_life(bond, rows, schedule):
    life = totals(BOND_BOOK, rows, schedule[0]["start"] - ONE_DAY, schedule[-1]["end"])
    assert (life["opening"], life["closing"]) == (0, 0)
    assert life["income"] + life["result"] == cash(bond, rows, schedule)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_a_random_journal(kind, seed):
    bond, chance = KINDS[kind], random.Random(f"{kind}{seed}")
    schedule = records(BOND_SCHEDULE(bond))
    first, last = schedule[0]["start"], schedule[-1]["end"]
    rows = draw(chance, bond, first, last - ONE_DAY)
    check_spans(rows, chance, first - ONE_DAY, last + ONE_DAY)
    check_splitting(rows, chance, first - ONE_DAY, last)
    check_whole_life(bond, rows, schedule)


@pytest.mark.parametrize("kind", KINDS)
def test_the_carrying_amount_starts_at_cost_and_ends_at_the_redemption(kind):
    bond, bought = KINDS[kind], day("03.02.2025")
    final = records(BOND_SCHEDULE(bond))[-1]
    days = [bought, final["end"] - ONE_DAY, final["end"]]
    ((cost, eve, after),) = BOND_CARRYING(bond, days, bought, 97, 1.5)
    assert exact(cost) == 970 + exact(BOND_NKD(bond, bought)) + Decimal("1.5")
    assert eve == pytest.approx(final["coupon"] + final["principal"], rel=0.001)
    assert after == 0


def test_journals_over_real_bonds(market):
    load_market(market)
    chance, outcomes = random.Random(27), []
    for case in chance.sample(read_cases(market), 150):
        try:
            sheet = sheet_of(case)
        except BondError:  # import refuses it
            continue
        rows_of_terms = (row for row in sheet if row[0] not in ("note", "name", "checksum"))
        bond = "; ".join(f"{label}={'|'.join(values)}" for label, *values in rows_of_terms)
        schedule = records(BOND_SCHEDULE(bond))
        first, last = max(schedule[0]["start"], day("01.12.2025")), day("16.02.2026")
        if first > last or schedule[-1]["end"] <= last:
            continue
        rows = draw(chance, bond, first, last)
        try:
            check_spans(rows, chance, first - ONE_DAY, last)
            check_splitting(rows, chance, first - ONE_DAY, last)
        except BondError as error:
            days = [*(row[1] for row in rows), last]
            (singles,) = BOND_INCOME(bond, days[0], days[1:])
            has_none = any(isinstance(cell, BondError) for cell in singles)
            outcomes.append(error.code if has_none else str(error))
            continue
        is_listed = all("" not in (p["coupon"], p["principal"]) for p in schedule)
        if is_listed and "maturity=none" not in bond:
            check_whole_life(bond, rows, schedule)
        outcomes.append("whole life" if is_listed else "spans")
    assert set(outcomes) <= {"whole life", "spans", "#N/A"}
    assert min(outcomes.count("whole life"), outcomes.count("spans")) > 30
