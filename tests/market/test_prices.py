"""Last prices, mistyped ISINs, shares in a list, and the answers of the two buttons."""

import json
import random
import re
import string
from datetime import timedelta
from fractions import Fraction

import pytest

from tests.market.test_lists import ENDS, START, bonds
from tests.market.test_refresh import floater
from tests.support import NA, TODAY, VALUE, books, fails
from tests.support.server import bondization, exchange, iss, soap
from xlbond.calc.errors import BondError
from xlbond.functions import BOND_COUPON, BOND_INFO, BOND_NKD, BOND_YIELD
from xlbond.hosts.actions import data
from xlbond.market.catalogue import Lookups
from xlbond.market.importing import filing
from xlbond.market.typos import Neighbours
from xlbond.reading.holdings.assets import Asset
from xlbond.reading.holdings.register import read_register
from xlbond.reading.services.iss import read_blocks
from xlbond.reading.services.prices import last_prices
from xlbond.reading.terms.term_sheet import cell_values, make_terms, sheet_values, written
from xlbond.reading.values.cells import EPOCH_1900

FIRST, SECOND = bonds(2)
SHIPPED, SHARE, FUND, SOUND = "RU000A109VL8", "RU0009029540", "RU000A101X76", "RU000A1038V6"
YESTERDAY = TODAY - timedelta(1)


def terms_of(bond):
    return make_terms(cell_values(bond, EPOCH_1900), Lookups())


def dated(price, day=YESTERDAY):
    return day.toordinal(), Fraction(price)


def priced(count, price, day=YESTERDAY):
    """The exchange, with one price for the made-up bonds and for a shipped one."""
    market = bonds(count)
    for bond in market.values():
        bond["securities"][0] |= {"PREVPRICE": price, "PREVDATE": day}
    rows = market[FIRST]["securities"]
    rows.append(rows[0] | {"SECID": SHIPPED})
    answer = exchange(market)
    others = {SHARE: ("SBER", "stock_shares"), FUND: (FUND, "stock_ppif")}

    def with_others(request):
        if (code := request.query.get("q")) in others:
            secid, group = others[code]
            return iss(securities=[{"secid": secid, "isin": code, "group": group}])
        return answer(request)

    return with_others


def list_of(tmp_path, *codes):
    path = tmp_path / "list.csv"
    path.write_text("ISIN;Quantity\n" + "".join(f"{code};10\n" for code in codes))
    return path


def test_the_recorded_reply_gives_its_last_deal(market):
    text = (market / "samples" / "iss_quotes_amortizing_offer_gtlk_1p16.json").read_text("utf-8")
    found = last_prices(read_blocks(text)["securities"], {"RU000A101GD3"}, TODAY.toordinal())
    assert found == {"RU000A101GD3": dated("91.37", TODAY.replace(2026, 6, 23))}


def test_a_main_board_in_the_bonds_currency_is_preferred():
    common = {"isin": FIRST, "faceunit": "USD", "prevdate": str(YESTERDAY)}
    boards = [("SPOB", "USD", 99), ("TQCB", "SUR", 98), ("TQOD", "USD", 97), ("TQDU", "USD", None)]
    rows = [common | {"boardid": b, "currencyid": c, "prevprice": p} for b, c, p in boards]
    for table in (rows, rows[::-1]):
        assert last_prices(table, {FIRST}, TODAY.toordinal()) == {FIRST: dated(97)}


@pytest.mark.parametrize("price", ["99.37", "0.95", "1.234", "850"])
def test_import_prices_every_loaded_bond_from_one_request(server, cli, price):
    server.answer = priced(2, float(price))
    assert (
        f"Last prices stored: 3; the latest is of {YESTERDAY:%d.%m.%Y}."
        in cli("import", FIRST, SECOND)[1]
    )
    assert sum("/engines/" in request.path for request in server.requests) == 1
    for name in (FIRST, "Тест Р1", SHIPPED, "БО-П05"):
        terms = terms_of(name)
        assert terms.last_price == dated(price)
        rows = [list(map(str, row)) for row in written(terms)]
        assert sheet_values(rows, EPOCH_1900)["last_price"] == dated(price)


@pytest.mark.parametrize(
    ("price", "day", "expected"),
    [
        (101.5, TODAY, dated("101.5", TODAY)),
        (101.5, YESTERDAY, dated("101.5")),
        (101.5, TODAY - timedelta(2), dated(99)),
        (101.5, TODAY + timedelta(1), dated(99)),
        *((101.5, day, dated(99)) for day in (None, "0000-00-00")),
        *((price, TODAY, dated(99)) for price in (None, 0, -5, "n/a")),
    ],
)
def test_update_takes_only_a_newer_price_and_changes_no_sheet(
    server, cli, home, price, day, expected
):
    server.answer = priced(1, 99)
    cli("import", FIRST)
    before = (sheet := home / "issues" / f"{FIRST}.csv").read_bytes()
    server.answer = priced(1, price, day)
    assert "The imported bonds have not changed." in cli("update")[1]
    assert terms_of(FIRST).last_price == terms_of(SHIPPED).last_price == expected
    assert sheet.read_bytes() == before
    assert filing.is_untouched(filing.read_filed(sheet))


def test_a_price_changes_no_released_function(server, cli, tmp_path):
    def answers():
        with pytest.raises(BondError) as refusal:
            BOND_YIELD(SHIPPED, "25.02.2026")
        return str(refusal.value), BOND_INFO(SHIPPED, "source")

    before = answers()
    server.answer = priced(1, 99)
    cli("update")
    assert terms_of(SHIPPED).last_price == dated(99)
    assert answers() == before
    cli("import", FIRST)
    assert cli("new", FIRST, tmp_path / "book.xlsx")[0] == 0
    assert books.load((tmp_path / "book.xlsx").read_bytes()).active["A3"].value == "OK"


def test_a_sheets_own_price_holds_until_a_later_one(server, cli, home):
    server.answer = priced(1, 99)
    cli("import", FIRST)
    with (home / "issues" / f"{FIRST}.csv").open("ab") as sheet:
        sheet.write(f"last_price;{YESTERDAY:%d.%m.%Y};95\r\n".encode())
    assert terms_of(FIRST).last_price == dated(95)
    server.answer = priced(1, 98, TODAY)
    cli("update")
    assert terms_of(FIRST).last_price == dated(98, TODAY)


@pytest.mark.parametrize("text", ["{", "[]", json.dumps({SHIPPED: ["2026-11-30", 5, 6]})])
def test_damaged_prices_stop_no_figure_and_are_written_afresh(server, cli, home, text):
    (home / "issues").mkdir()
    (home / "issues" / "prices.json").write_text(text)
    assert terms_of(SHIPPED).last_price is None
    server.answer = priced(1, 99)
    cli("update")
    assert terms_of(SHIPPED).last_price == dated(99)


@pytest.mark.parametrize("heading", ["Last price", "LAST_PRICE", "Последняя цена"])
def test_a_lists_last_price_is_still_its_price(heading):
    rows = [["ISIN", "Quantity", heading], [SHIPPED, 10.0, 99.5]]
    [(_, values)] = read_register(rows, EPOCH_1900, Lookups()).lines
    assert values["price"] == Fraction("99.5")


def error_of(name):
    with pytest.raises(BondError) as caught:
        BOND_COUPON(name, 1)
    return str(caught.value)


@pytest.mark.parametrize(
    "typo", ["RU000A109VL7", "RU000A019VL8", "ru000a108vl8", "RU00A109VL8", "RU000A109VLB"]
)
def test_a_mistyped_isin_names_the_bond_that_was_meant(typo):
    assert "is mistyped" in error_of(typo)
    assert f"the loaded bond {SHIPPED} (" in error_of(typo)


def test_no_unrelated_bond_is_offered():
    assert "mistyped (its check digit is wrong); correct it" in error_of("RU000A1038V7")
    for name in (SOUND, "SU26238RMFS4", "4B02-01-65045-D"):
        assert error_of(name).endswith("catalogue; press Load bonds")
    assert "give the bond's ISIN" in error_of("Газпром капитал")
    assert "the nearest is СОПФ 12" in error_of("СОПФ 13")


@pytest.mark.parametrize(
    "typo", ["RU000A1038V", "RU000A1038V66", "RU000A1038VB", "RU000A 1038V7", "XS019175435"]
)
def test_a_misshapen_isin_is_mistyped_and_is_offered_no_bond(typo):
    assert error_of(typo).endswith("(it is not of an ISIN's form); correct it")


def test_no_slip_in_an_isin_brings_an_unrelated_name():
    draw = random.Random(29)
    for _ in range(300):
        at, letter = draw.randrange(12), draw.choice(["", "-7", *string.digits, *"ABОЖ"])
        said = error_of(SOUND[:at] + letter + SOUND[at + draw.randrange(2) :])
        assert ("nearest" in said, "loaded bond" in said) == (False, False), said
    for digit in "012345789":
        assert "its check digit is wrong" in error_of(SOUND[:-1] + digit)


def test_neighbours_are_exactly_one_slip_away():
    draw, neighbours = random.Random(26), Neighbours([SOUND])
    for _ in range(300):
        at, letter = draw.randrange(11), draw.choice(string.ascii_uppercase)
        swapped = SOUND[:at] + SOUND[at + 1] + SOUND[at] + SOUND[at + 2 :]
        for typo in {SOUND[:at] + letter + SOUND[at + 1 :], swapped} - {SOUND}:
            assert neighbours.of(typo) == [SOUND]
    assert neighbours.of("RU000A0381V6") == neighbours.of("RU000A1039V7") == []


def test_a_list_with_a_typo_a_share_and_a_fund_loses_no_bond(server, cli, tmp_path):
    server.answer, typo = priced(2, 99), "RU000B000001"
    path = list_of(tmp_path, typo, SHARE, FUND, SOUND, FIRST, SECOND)
    status, output, _ = cli("import", path)
    assert status == 1
    assert output.splitlines()[:5] == [
        "Bonds saved in the catalogue: 2. Not saved: 4.",
        f"Not imported: {typo} — the ISIN is mistyped (its check digit is wrong); correct it, "
        f"perhaps to the loaded bond {SECOND} (Тест Р1)",
        f"Not imported: {SHARE} — it is a share, not a bond, and is left out",
        f"Not imported: {FUND} — it is a fund, not a bond, and is left out",
        f"Not imported: {SOUND} — Moscow Exchange lists no coupons for it; check the code",
    ]
    assert BOND_NKD(FIRST, TODAY) == BOND_NKD(SECOND, TODAY) == 4
    assert list(map(Lookups().other_security, (SHARE, FUND, SOUND))) == [
        Asset.SHARE,
        Asset.FUND,
        None,
    ]
    with fails(VALUE, "is a share, not a bond"):
        BOND_NKD(SHARE, TODAY)
    server.requests.clear()
    assert f"Left out: {SHARE}: a share" in cli("import", path)[1]
    assert not any(SHARE in request.target for request in server.requests)


def test_a_slip_that_passes_the_check_digit_shows_on_import(server, cli):
    server.answer = priced(1, 99)
    assert "press Load bonds" in error_of("RU000A190VL8")
    errors = cli("import", "RU000A190VL8")[2]
    assert f"does not know it); correct it, perhaps to the loaded bond {SHIPPED}" in errors


def test_of_many_saved_bonds_only_the_doubtful_are_named(server, cli):
    market = bonds(11)
    market[FIRST]["securities"][0]["ACCRUEDINT"] = 7.77
    market[SECOND]["description"].append({"name": "HASDEFAULT", "value": "1"})
    server.answer = exchange(market)
    count, contradicted, defaulted, _ = cli("import", *market)[1].splitlines()
    assert contradicted.startswith(f"{FIRST}. The terms are contradicted")
    assert defaulted.startswith(f"{SECOND}. The exchange records a default")
    assert count == "Bonds saved in the catalogue: 11. Not saved: 0."


def test_many_routine_changes_are_counted(server, cli):
    market = bonds(11)
    server.answer = exchange(market)
    cli("import", *market)
    for bond in market.values():
        bond["offers"] = [{"offerdate": ENDS[2], "price": 100}]
    output = cli("update")[1]
    assert "Bonds with new terms or a new standing: 11." in output
    assert FIRST not in output


def test_update_fetches_the_currency_of_an_imported_bond(server, cli):
    market = {FIRST: bondization(START, ENDS, {1: 10}, FIRST, faceunit="AED")}
    server.answer = exchange(market)
    cli("import", FIRST)
    assert "the AED rate" in cli("update")[1]


def press(action, book=None):
    """Serves a button's requests, and returns those that the user sees."""
    steps, seen, answer = action(), [], None
    while True:
        try:
            request = steps.send(answer)
        except StopIteration:
            return seen
        answer = {"path": "book.xlsx", "confirm": True}.get(request.verb)
        if request.verb == "copy":
            with open(request.text, "wb") as copy:
                copy.write(book)
        if request.verb in ("tell", "show", "confirm"):
            seen.append(request)


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_buttons_answer_for_forty_bonds_in_a_message_box(
    server, in_this_process, monkeypatch, language
):
    monkeypatch.setenv("XLBOND_LANG", language)
    codes = [*bonds(38), "RU000A109VL7", SHARE]
    book = books.make({f"A{row}": code for row, code in enumerate(codes, 1)})
    server.answer = priced(38, 99)
    [loaded] = press(data.load_bonds, book)
    count, first, second, _ = loaded.text.splitlines()
    assert loaded.verb == "tell"
    assert ("RU000A109VL7" in first, SHARE in second, ": 38." in count) == (True, True, True)

    whole, key_rate = priced(38, 98, TODAY), soap("key_rate", [("2026-11-09", "13.50")])

    def answer(request):
        if "KeyRate" in request.body:
            return key_rate
        return (404, "") if SECOND in request.path else whole(request)

    server.answer = answer
    [updated] = press(data.update)
    assert updated.verb == "tell"
    assert updated.text.index(SECOND) < updated.text.index("17.09.2013")


@pytest.mark.parametrize("language", ["en", "ru"])
def test_load_bonds_is_brief_about_a_floater_and_about_how_a_report_was_read(
    server, in_this_process, monkeypatch, language
):
    monkeypatch.setenv("XLBOND_LANG", language)
    server.answer = exchange(floater("", "20.03.2025"))
    shares = [[f"RU00090295{n:02}", "Акция обыкновенная", 5] for n in range(40)]
    rows = [["ISIN", "Вид ЦБ", "Количество"], *shares, [SECOND, "Облигация", 10]]
    [loaded] = press(data.load_bonds, books.of_rows([*rows, [SOUND, "Облигация", 10]]))
    count, failure, inferred, saved, left_out = loaded.text.splitlines()
    assert (loaded.verb, re.findall(r"\d+", count)) == ("tell", ["1", "1"])
    assert (SOUND in failure, SECOND in inferred, f"{SECOND} Тест" in saved) == (True, True, True)
    assert "RU0009029500" in left_out


def test_update_rates_offers_to_repair_a_damaged_store(server, in_this_process, home):
    (home / "rates.json").write_text("{")
    server.answer = lambda request: (404, "")
    asked, told = press(data.update)
    assert (asked.verb, "Repaired." in str(told)) == ("confirm", True)
    assert BOND_NKD(SHIPPED, "25.02.2026") == 3.9
    with fails(NA, "press Update rates"):
        BOND_NKD(SHIPPED, "25.02.2027")
