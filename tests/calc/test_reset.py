import json
from datetime import timedelta
from math import sqrt

import pytest

from tests.support import DOMRF, NA, SBER, VALUE, day, fails, prose, read_csv, steps
from xlbond.functions import BOND_COUPON, BOND_EXPLAIN, BOND_GCURVE, BOND_RESET, BOND_WORKDAY

# The first issue, on the dates of its sister.
OFZ = "issue=002СУБ-01R; start=22.01.2021; rate=7%; cap=none; rate_decimals=6"
CURVE = f"issue={DOMRF}; cap=none; rate_decimals=6"
SETTING = {OFZ: day("10.03.2026"), CURVE: day("23.08.2028")}


@pytest.mark.parametrize(
    ("bond", "r0", "r", "rate", "period", "coupon"),
    [
        (f"issue={DOMRF}", "9.62%", "11%", 0.1438, 12, 717030.14),
        (f"issue={DOMRF}", "9.62%", "16.35%", 0.15, 21, 747945.21),
        (f"issue={DOMRF}; cap=none", "9.62%", "16.35%", 0.1973, 12, 983797.26),
        (f"issue={SBER}; rate=7%", "5.5%", "12%", 0.1319, 11, 657693.15),
        (f"issue={SBER}; rate=7%; cap=none", "5.5%", "key_rate", 0.1712, 11, 853654.79),
    ],
)
def test_the_formulas(bond, r0, r, rate, period, coupon):
    assert BOND_RESET(bond, r, r0) == rate
    assert BOND_COUPON(f"{bond}; pricing_benchmark={r0}; reset_benchmark={r}", period) == coupon


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        ((DOMRF,), NA, "not set"),
        ((DOMRF, "", 0.0962), NA, "not set"),
        ((DOMRF, [[None, None], [None, None]], 0.0962), NA, "not set"),
        ((DOMRF, 0, 0.0962), VALUE, "blank cell"),
        ((DOMRF, 0.11), VALUE, "R0"),
        ((DOMRF, "key_rate", 0.0962), NA, "key rate is known only"),
        (("RU000A109VL8", 0.11, 0.09), VALUE, "no reset"),
        (
            (
                "nominal=1000; start=01.01.2020; periods=4; period_days=182; rate=9%; "
                "reset_period=3; reset_formula=curve_spread",
                0.11,
                0.09,
            ),
            VALUE,
            "`cap`",
        ),
    ],
)
def test_what_is_missing_is_named(arguments, code, cause):
    with fails(code, cause):
        BOND_RESET(*arguments)


def test_the_curve_gives_every_published_yield(market):
    header, *rows = read_csv(market / "gcurve.csv")
    dates = [[row[0]] for row in rows]
    found = BOND_GCURVE([header, *rows], [[1, 5, 10]], dates)
    assert [[f"{y * 100:.2f}" for y in row] for row in found] == [
        [f"{float(y):.2f}" for y in row[-3:]] for row in rows
    ]


def test_the_exchanges_own_files(market, cli):
    samples = market / "samples"
    for name in ("iss_zcyc_2026-10-20.json", "iss_zcyc_full_intraday.json"):
        reply = json.loads((samples / name).read_text(encoding="utf-8"))["yearyields"]
        published = next(row[-1] for row in reply["data"] if row[-2] == 5)
        assert float(cli("gcurve", samples / name, 5)[1]) == pytest.approx(
            published / 100, abs=1e-6
        )
    archive = samples / "moex_zcyc_params_archive_head.csv"
    assert round(float(cli("gcurve", archive, 5, "06.01.2014")[1]), 4) == 0.0721
    assert "#N/A" in cli("gcurve", samples / "iss_zcyc_empty.json", 5)[2]
    assert "10.03.2026" in cli("reset", SBER, samples / "iss_history_26238.json", "5.5%")[2]


def test_both_benchmarks_come_from_the_right_days_of_the_curve():
    yields = {"03.03.2023": 9.615, "06.03.2023": 1.5, "22.08.2028": 11.004, "23.08.2028": 20}
    table = [["tradedate", "period", "value"], *([when, 5, y] for when, y in yields.items())]
    bond = f"issue={DOMRF}; pricing_date=06.03.2023"
    assert BOND_RESET(bond, table, table) == 0.1438
    with fails(NA, "22.08.2028"):
        BOND_RESET(bond, [row for row in table if row[0] != "22.08.2028"], table)


def trading(bond, bonds, count=21):
    """Each bond is a code, days left, a daily turnover, a yield and perhaps one heavy day."""
    setting = SETTING[bond]
    rows = [["TRADEDATE", "SECID", "VALUE", "YIELDATWAP", "MATDATE"]]
    data = 1 if bond == CURVE else 0
    for back in range(count + 1):
        when = BOND_WORKDAY(setting, -back)
        for code, left, turnover, percent, *heavy in bonds:
            traded = 10**12 if back in heavy else turnover
            rows.append(
                [when, code, traded, percent if back == data else 50, setting + timedelta(left)]
            )
    return rows


def traps(least, most):
    return [
        ("SU29006RMFS2", 1825, 10**9, 30),  # a floater
        ("SU52002RMFS1", 1825, 10**9, 30),  # a linker
        ("SU26001RMFS0", least * 365 - 1, 10**9, 30),
        ("SU26002RMFS0", most * 365 + 1, 10**9, 30),
    ]


HEAVY_OUTSIDE_THE_WINDOW = [("SU26003RMFS0", 1825, 1, 30, 0), ("SU26004RMFS0", 1825, 2, 30, 21)]
ELIGIBLE = [
    ("SU26010RMFS0", 1460, 900, 11),
    ("SU25011RMFS0", 2190, 800, 12),
    ("SU26012RMFS0", 1800, 700, 14.5),
]


def sber(mean):
    return pytest.approx(2 * (sqrt(1 + mean + 1.035**2 - 1 - 0.055) - 1), abs=1e-8)


def nominal(effective):
    return 2 * (sqrt(1 + effective) - 1)


@pytest.mark.parametrize(
    ("bonds", "expected"),
    [
        (ELIGIBLE + HEAVY_OUTSIDE_THE_WINDOW, sber(0.125)),
        (ELIGIBLE[:2], sber(0.115)),
        (ELIGIBLE[:1], sber(0.11)),
        ([], pytest.approx(0.155 + 1.035**2 - 1 - 0.055)),
    ],
)
def test_the_mean_of_three_ofz(bonds, expected):
    assert BOND_RESET(OFZ, trading(OFZ, bonds + traps(4, 6)), 0.055) == expected


@pytest.mark.parametrize(
    ("bonds", "r"),
    [
        (ELIGIBLE + HEAVY_OUTSIDE_THE_WINDOW, (nominal(0.11) + nominal(0.12)) / 2),
        (ELIGIBLE[:1], nominal(0.11)),
        (
            [("SU26010RMFS0", 1095, 9, 10), ("SU26011RMFS0", 1460, 8, 11)],
            2 * nominal(0.11) - nominal(0.10),
        ),
    ],
)
def test_the_line_through_two_ofz(bonds, r):
    found = BOND_RESET(CURVE, trading(CURVE, bonds + traps(3, 7)), 0.0962)
    assert found == pytest.approx(r + 0.13 - 0.0962, abs=1e-8)


def test_with_no_eligible_ofz_the_curve_formula_needs_the_key_rate():
    with fails(NA, "key rate"):
        BOND_RESET(CURVE, trading(CURVE, traps(3, 7)), 0.0962)


def test_heavy_trading_on_the_twentieth_day_counts():
    bonds = [*ELIGIBLE, ("SU26020RMFS0", 1825, 1, 16, 20)]
    assert BOND_RESET(OFZ, trading(OFZ, bonds), 0.055) == sber(0.13)


@pytest.mark.parametrize("code", ["OFZ26010", "ОФЗ 26010", "SU2601RMFS0"])
def test_a_mistyped_code_is_not_taken_for_an_ineligible_bond(code):
    with fails(VALUE, "SECID", "SU26238RMFS4"):
        BOND_RESET(OFZ, trading(OFZ, [*ELIGIBLE, (code, 1825, 10**9, 30)]), "5.5%")


def test_a_short_table_never_steps_to_the_key_rate():
    with fails(NA, "19 trading days"):
        BOND_RESET(OFZ, trading(OFZ, traps(4, 6), count=19), 0.055)
    with fails(NA, "10.03.2026"):
        BOND_RESET(OFZ, [row for row in trading(OFZ, ELIGIBLE) if row[0] != SETTING[OFZ]], 0.055)


def test_r0_is_found_the_same_way_on_the_pricing_date():
    table = trading(OFZ, ELIGIBLE)
    assert BOND_RESET(f"{OFZ}; pricing_date=10.03.2026", table, table) == 0.07


def test_the_working_says_why_each_ofz_was_left_out():
    table = trading(OFZ, ELIGIBLE + HEAVY_OUTSIDE_THE_WINDOW + traps(4, 6))
    working = BOND_EXPLAIN("RESET", SBER, table, 0.03)
    found = steps(working)
    assert (found["setting date"], found["SU26010RMFS0"]) == ("10.03.2026", "chosen")
    assert (found["before the cap"], found["after the cap"]) == ("15.98%", "15.00%")
    for words in ("not a fixed-coupon OFZ", "outside 4 to 6 years", "traded less", "Reading"):
        assert words in prose(working)
