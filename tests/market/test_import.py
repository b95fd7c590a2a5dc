from datetime import date, timedelta

import pytest

from tests.support import NA, SOVCOMBANK, books, codes, day, fails, records
from tests.support.server import bondization, exchange, iss
from xlbond import Bond
from xlbond.functions import BOND_COUPON, BOND_SCHEDULE
from xlbond.market import web
from xlbond.reading.files import read_rows

ISIN, START = "RU000A000001", date(2025, 1, 15)
ENDS = [START + timedelta(30 * n) for n in range(1, 37)]


def fixed(**changes):
    every = range(1, 37)
    return bondization(
        START, ENDS, dict.fromkeys(every, 9.86), rates=dict.fromkeys(every, 12), **changes
    )


def test_36_coupons_served_20_to_a_page(server, cli, tmp_path):
    server.answer = exchange({ISIN: fixed()})
    assert cli("import", ISIN, "--out", tmp_path / "a.csv")[0] == 0
    rows = records(BOND_SCHEDULE(read_rows(tmp_path / "a.csv")))
    assert [(row["end"], row["coupon"]) for row in rows] == [(end, 9.86) for end in ENDS]
    assert "--force" in cli("import", ISIN, "--out", tmp_path / "a.csv")[2]


@pytest.mark.parametrize(
    ("second_page", "cause"),
    [
        ((500, ""), "error 500"),
        ((404, ""), "error 404"),
        ("<html>Service unavailable</html>", "not a whole reply"),
        (iss(coupons=[]), "cut short"),
        (None, "no answer"),
    ],
)
def test_a_failed_second_page_changes_nothing(
    server, cli, tmp_path, home, monkeypatch, second_page, cause
):
    monkeypatch.setattr(web, "TIMEOUT", 0.5 if second_page is None else 15)
    whole = exchange({ISIN: fixed()})

    def answer(request):
        if request.query.get("start", "0") == "0":
            return whole(request)
        return second_page or server.stall(request)

    server.answer = answer
    (out := tmp_path / "a.csv").write_text("old")
    assert cause in cli("import", ISIN, "--out", out, "--force")[2]
    assert (out.read_text(), list(home.iterdir())) == ("old", [])


def test_an_ofz_is_found_by_its_isin_and_accrues_as_one(server, cli):
    server.answer = exchange({"SU26001RMFS0": fixed(secid="SU26001RMFS0")})
    assert cli("import", ISIN)[0] == 0
    assert str(Bond(ISIN).nkd(START + timedelta(22))) == "7.23"
    assert "accrual" in cli("explain", "terms", ISIN)[1]


def test_a_name_never_reaches_the_url(server, cli):
    assert "not a file, an ISIN or a SECID" in cli("import", f"{ISIN}/x?y")[2]
    assert not server.requests


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_several_bonds_give_a_register(server, cli, tmp_path, suffix):
    other, foreign = "RU000A000002", "RU000A000003"
    bonds = {ISIN: fixed(), other: fixed(isin=other), foreign: fixed(isin=foreign, faceunit="XYZ")}
    server.answer = exchange(bonds)
    out = tmp_path / f"register{suffix}"
    assert "1 of 3 bonds" in cli("import", *bonds, "--out", out)[2]
    register = read_rows(out, "Register" if suffix == ".xlsx" else None)
    assert codes(BOND_COUPON(register, 36)) == [[9.86], [9.86], ["#VALUE!"]]
    assert other in cli("issues")[1]


def test_an_edited_sheet_is_not_overwritten_unasked(server, cli, home):
    server.answer = exchange({ISIN: fixed()})
    assert cli("import", ISIN)[0] == cli("import", ISIN)[0] == 0
    with (home / "issues" / f"{ISIN}.csv").open("a") as sheet:
        sheet.write("tier;senior\n")
    assert "--force" in cli("import", ISIN)[2]


def test_a_workbook(cli, tmp_path):
    (source := tmp_path / "reply.json").write_text(iss(**fixed(name="=1+1")))
    assert cli("import", source, "--out", tmp_path / "a.xlsx")[0] == 0
    book = books.load((tmp_path / "a.xlsx").read_bytes())
    assert (book.active["A1"].value, books.sheet(book, "Schedule")["I41"].value) == ("=1+1", 9.86)


def test_amortizations_and_offers(imported):
    reply = bondization(
        START, ENDS[:4], {1: 9.86, 2: 5.92, 3: 0}, repaid={ENDS[0]: 400, ENDS[3]: 600}
    )
    offer = {"offerdate": ENDS[1] + timedelta(3), "price": 100, "offertype": "Оферта"}
    reply["offers"] = [offer, offer | {"offerdate": "0000-00-00"}, offer | {"offerdate": ENDS[3]}]
    rows, said = imported(reply)
    assert [row[1:3] for row in rows if row[0] == "offer"] == [["19.03.2025", "100"]]
    assert "An offer lacks its date" in said
    schedule = records(BOND_SCHEDULE(rows))
    assert [(row["nominal"], row["coupon"]) for row in schedule] == [
        (1000, 9.86),
        (600, 5.92),
        (600, ""),
        (600, ""),
    ]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (fixed(faceunit="XYZ"), "not a currency"),
        (fixed() | {"coupons.cursor": [{"INDEX": 20, "TOTAL": 56}]}, "first coupons are cut"),
        (fixed() | {"amortizations.cursor": [{"INDEX": 0, "TOTAL": 21}]}, "cut short"),
        (fixed(repaid={ENDS[-1] + timedelta(45): 1000}), "cut short"),
        (fixed() | {"coupons": fixed()["coupons"][::2]}, "does not start where"),
    ],
)
def test_what_cannot_be_represented_is_refused(imported, reply, cause):
    rows, said = imported(reply)
    assert rows is None
    assert cause in said


def test_the_recorded_replies(imported, market, cli):
    rows, _ = imported(market / "samples" / "iss_bondization_26207_with_cursor.json")
    assert BOND_COUPON(rows, "03.02.2027") == 40.64

    rows, said = imported(market / "samples" / "iss_bondization_amort_offer.json")
    assert "cut short" in said
    assert codes(BOND_COUPON(rows, [1, 5, 20, 21])) == [[17.33, 15.16, 8.66, NA]]
    assert records(BOND_SCHEDULE(rows))[-1]["end"] == day("17.02.2028")

    floater = market / "samples" / "iss_bondization_29025_default_page.json"
    rows, said = imported(floater)
    assert "Rules on RUONIA could not be tried, as it is not stored" in said
    assert codes(BOND_COUPON(rows, [11, 12])) == [[36.71, NA]]
    cli("update", "--from", market / "ruonia.csv", "--index", "ruonia")
    rows, said = imported(floater)
    assert (
        "ruonia + 0.00%, daily, lag 7 calendar days, basis actual. It reproduces 11 of 11" in said
    )


def test_the_recorded_description_and_search(server, cli, market):
    cli("update", "--from", market / "ruonia.csv", "--index", "ruonia")
    ends = [date(2025, 3, 4), date(2025, 6, 4), date(2025, 9, 4)]
    terms = (
        "nominal=1000; start=04.12.2024; periods=3; period_months=3; index=ruonia; spread=0; lag=7"
    )
    first = BOND_COUPON(f"{terms}; fixing=compounded", 1)
    bonds = {"SU29026RMFS0": bondization(date(2024, 12, 4), ends, {1: first}, isin="RU000A10A7D2")}
    bonds["SU26238RMFS4"] = fixed(isin="RU000A1038V6")
    recorded = {
        "/securities.json": "iss_securities_search.json",
        "/securities/SU29026RMFS0.json": "iss_description_29026.json",
    }
    server.answer = lambda request: (
        (market / "samples" / recorded[request.path]).read_bytes()
        if request.path in recorded
        else exchange(bonds)(request)
    )
    assert "ruonia + 0.00%, compounded" in cli("import", "SU29026RMFS0")[1]
    assert cli("import", "RU000A1038V6")[0] == 0


def floater(amounts, count=36):
    start = day("25.10.2024")
    return bondization(
        start, [start + timedelta(30 * n) for n in range(1, count + 1)], dict(enumerate(amounts, 1))
    )


def coupons(terms, count):
    return BOND_COUPON(f"issue={SOVCOMBANK}; {terms}", list(range(1, count + 1)))[0]


def test_a_rule_is_inferred_and_marked_as_such(imported):
    rows, said = imported(floater(coupons("", 15)))
    assert BOND_COUPON(rows, 16) == 14.79
    notes = " ".join(row[1] for row in rows if row[0] == "note")
    for words in ("key_rate + 2.00%, daily, lag 7 calendar days", "15 of 15", "Confirm it"):
        assert words in said
        assert words in notes


def test_rules_that_fit_as_well_are_listed(imported):
    assert (
        "Fits as well: key_rate + 2.00%, in_advance"
        in imported(floater(coupons("fixing=in_advance", 9)))[1]
    )


@pytest.mark.parametrize(
    "terms", ["spread=3%|1|6; spread=2%|7", "cap=21%", "floor=19%", "rate=25%|1|2", "coupon=19|3"]
)
def test_steps_bounds_an_opening_rate_and_one_odd_coupon(imported, terms):
    *shown, hidden = coupons(terms, 18)
    rows, _ = imported(floater(shown))
    assert BOND_COUPON(rows, list(range(1, 19))) == [[*shown, hidden]]


def test_a_repeated_rate_in_future_rows_is_not_taken_as_published(imported, set_today):
    set_today("01.12.2025")  # in period 14
    shown = coupons("fixing=in_advance", 14)
    rows, _ = imported(floater(shown + shown[-1:] * 22))
    assert BOND_COUPON(rows, 18) == coupons("fixing=in_advance", 18)[-1]
    with fails(NA):
        BOND_COUPON(rows, 36)


def test_a_spread_stops_at_the_next_offer(imported):
    reply = floater(coupons("", 10)) | {"offers": [{"offerdate": "2025-10-23", "price": 100}]}
    assert codes(BOND_COUPON(imported(reply)[0], [12, 13])) == [[coupons("", 12)[-1], NA]]


def test_where_nothing_fits_the_future_is_unknown(imported):
    amounts = [12.31, 17.9, 9.44, 15.02, 11.7, 19.33, 8.15, 14.6]
    rows, said = imported(floater(amounts))
    assert "No floating rule fits" in said
    assert codes(BOND_COUPON(rows, list(range(1, 10)))) == [[*amounts, NA]]
