"""Currencies, the curve and price levels in the store."""

import json
import re
from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.support import DOMRF, NA, TODAY, fails, read_csv
from tests.support.server import iss, soap, weekdays
from xlbond.functions import BOND_COUPON, BOND_FIXING, BOND_FX, BOND_RESET

DOLLAR = "nominal=100; currency=USD; start=05.06.2025; periods=99; period_days=30; rate=8%"
FLAT = {"B1": 1000, "B2": 0, "B3": 0, "T1": 1} | {f"G{n}": 0 for n in range(1, 10)}


def history(own, units, value):
    days = weekdays(TODAY - timedelta(20), TODAY)
    rows = "".join(
        f'<Record Date="{day + timedelta(1):%d.%m.%Y}" Id="{own}"><Nominal>{units}</Nominal>'
        f"<Value>{value}</Value></Record>"
        for day in days
    )
    text = f'<?xml version="1.0" encoding="windows-1251"?><ValCurs name="Курс">{rows}</ValCurs>'
    return text.encode("cp1251")


def services(request):
    if request.path.endswith("zcyc.json"):
        return iss(params=[{"tradedate": request.query["date"], "tradetime": "18:50:00", **FLAT}])
    if own := request.query.get("VAL_NM_RQ"):
        return history(own, *((10, "112,345") if own == "R01375" else (1, "80,1234")))
    index = "key_rate" if "KeyRate" in request.body else "ruonia"
    return soap(
        index, [(day, "14.00") for day in weekdays(date(2026, 11, 2), TODAY - timedelta(1))]
    )


def test_update_fetches_currencies_and_the_curve(server, cli):
    server.answer = services
    status, output, _ = cli("update")
    assert status == 0
    assert "the zero-coupon curve: stored" in output
    assert (BOND_FX(DOLLAR, TODAY), BOND_FX(DOLLAR.replace("USD", "CNY"), TODAY)) == (
        80.1234,
        11.2345,
    )
    floater = f"nominal=1000; start={TODAY}; periods=1; period_days=365; index=gcurve; tenor=5; "
    # e^0.1 − 1 is 10.52%.
    assert BOND_COUPON(f"{floater}spread=1%; lag=7; fixing=in_advance", 1) == 115.2
    asked = {request.query.get("date") for request in server.requests} - {None}
    server.requests.clear()
    cli("update")
    assert not asked & {request.query.get("date") for request in server.requests}


def test_one_source_failing_keeps_the_others_data(server, cli):
    server.answer = lambda r: (500, "") if "Ruonia" in r.body or "zcyc" in r.path else services(r)
    status, output, errors = cli("update")
    assert (status, "error 500" in errors) == (1, True)
    assert "Not updated: the zero-coupon curve" in output
    assert BOND_FX(DOLLAR, TODAY) == 80.1234
    assert BOND_FIXING("key_rate", TODAY - timedelta(5)) == 0.14


def test_with_no_history_page_the_latest_days_are_asked_one_by_one(server, cli):
    def answer(request):
        if "GetCursOnDate" not in request.body:
            return 404, ""
        when = request.body.partition("<On_date>")[2][:10].replace("-", "")
        row = "<Vnom>100</Vnom><Vcurs>52.1234</Vcurs><VchCode>JPY</VchCode>"
        data = (
            f'<ValuteData OnDate="{when}"><ValuteCursOnDate>{row}</ValuteCursOnDate></ValuteData>'
        )
        return f"<Envelope>{data}</Envelope>"

    server.answer = answer
    assert cli("update", "--index", "jpy")[0] == 0
    assert BOND_FX(DOLLAR.replace("USD", "JPY"), TODAY) == 0.521234


def test_the_dollar_from_a_file_gives_the_rates_that_the_exchange_used(market, cli):
    assert "--index" in cli("update", "--from", market / "usd.csv")[2]
    assert cli("update", "--from", market / "usd.csv", "--index", "USD")[0] == 0
    implied = [row for row in read_csv(market / "fx_implied.csv") if row[0] == "USD"]
    assert [BOND_FX(DOLLAR, row[1]) for row in implied] == [float(row[3]) for row in implied] != []


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,USD\n2026-02-25,77\n", "it changes the USD rate"),
        ("date,USD\n2026-02-26,11.1\n", "jumps"),
        ("date,USD\n2099-02-26,77\n", "future"),
        ("date,USD\n2026-02-26,0\n", "not plausible"),
        ("date,EUR\n2026-02-26,90\n", "not of the USD rate"),
    ],
)
def test_a_doubtful_table_changes_nothing(cli, home, tmp_path, text, words):
    file = tmp_path / "usd.csv"
    file.write_text("nominal;data;curs;cdx\n1;25.02.2026;76,6342;Доллар США\n", encoding="utf-8")
    assert cli("update", "--from", file)[0] == 0
    before = (home / "rates.json").read_bytes()
    file.write_text(text)
    assert words in cli("update", "--from", file, "--index", "USD")[2]
    assert (home / "rates.json").read_bytes() == before


def test_a_store_of_format_1_opens_whole_and_grows_into_format_2(cli, home, market, tmp_path):
    old = {
        "format": 1,
        "days_off": ["2027-03-01"],
        "working_days": [],
        "key_rate": {},
        "ruonia": {"2026-02-24": "15.21"},
    }
    (home / "rates.json").write_text(json.dumps(old))
    assert BOND_FIXING("ruonia", "24.02.2026") == 0.1521
    assert cli("update", "--from", market / "samples" / "iss_zcyc_2026-10-20.json")[0] == 0
    new = json.loads((home / "rates.json").read_text())
    assert list(new.pop("gcurve")) == ["2026-10-20"]
    assert new == old | {"format": 2}


def test_a_reset_finds_both_benchmarks_on_the_stored_curve(cli, tmp_path):
    terms = (
        "nominal=1000; start=10.03.2023; periods=4; period_days=182; rate=13%; cap=none; "
        "reset_period=3; reset_formula=curve_spread; pricing_date=03.03.2023"
    )
    with fails(NA, "not set"):
        BOND_RESET(terms)
    file = tmp_path / "curve.csv"
    file.write_text("date,5\n02.03.2023,9.62\n27.02.2024,12.00\n")
    assert cli("update", "--from", file, "--index", "gcurve")[0] == 0
    assert (BOND_RESET(terms), BOND_COUPON(terms, 3)) == (0.1538, 76.69)
    with fails(NA, "not set"):
        BOND_RESET(DOMRF)


def daily(when, **rates):
    rows = "".join(
        f"<Valute><CharCode>{code}</CharCode><Nominal>{units}</Nominal><Value>{value}</Value></Valute>"
        for code, (units, value) in rates.items()
    )
    return f'<ValCurs Date="{when}">{rows}</ValCurs>'


def stored_rates(home, when):
    document = json.loads((home / "rates.json").read_text())
    return {name: Decimal(rows[when]) for name, rows in document.items() if name.isupper()}


def test_the_banks_present_table_gives_its_own_rates_for_one_unit(cli, home, market):
    path = market / "samples" / "cbr_XML_daily_2026.xml"
    published = re.findall(
        r"<CharCode>(\w+)<.*?<VunitRate>(.*?)<", path.read_text(encoding="cp1251")
    )
    assert cli("update", "--from", path)[0] == cli("update", "--from", path)[0] == 0
    assert stored_rates(home, "2026-04-25") == {
        code: Decimal(rate.replace(",", ".")) for code, rate in published
    }
    assert BOND_FX(DOLLAR.replace("USD", "IRR"), "25.04.2026") == 0.0000539256


@pytest.mark.parametrize("zeros", range(10))
@pytest.mark.parametrize("form", ["table", "column", "heading", "grouped heading"])
def test_a_rate_for_any_number_of_units_is_stored_exactly(cli, home, tmp_path, zeros, form):
    units = 10**zeros
    text = {
        "table": daily("25.04.2026", IRR=(units, "53,9256")),
        "column": f"Дата;Единиц;Курс\n25.04.2026;{units};53,9256",
        "heading": f"Дата;Курс, за {units} единиц\n25.04.2026;53,9256",
        "grouped heading": f"Дата;Курс, за {units:_} единиц\n25.04.2026;53,9256".replace("_", " "),
    }[form]
    (file := tmp_path / "rates.txt").write_text(text, encoding="utf-8")
    assert cli("update", "--from", file, "--index", "IRR")[0] == 0
    assert stored_rates(home, "2026-04-25") == {"IRR": Decimal("53.9256") / units}


@pytest.mark.parametrize("units", ["1 млн единиц", "1000 тыс. единиц", "1,000,000 units"])
def test_a_million_units_in_a_heading(cli, home, tmp_path, units):
    file = tmp_path / "rates.csv"
    file.write_text(f"Дата;Курс, за {units}\n25.04.2026;53,9256", encoding="utf-8")
    assert cli("update", "--from", file, "--index", "IRR")[0] == 0
    assert stored_rates(home, "2026-04-25") == {"IRR": Decimal("0.0000539256")}


def test_a_currency_spelt_in_two_ways_keeps_all_its_rows(cli, home, tmp_path):
    file = tmp_path / "rates.csv"
    rows = "Дата;Курс;Валюта\n23.04.2026;75,1;usd\n24.04.2026;75,2;Доллар США\n"
    file.write_text(rows, encoding="utf-8")
    assert cli("update", "--from", file)[0] == 0
    stored = json.loads((home / "rates.json").read_text())["USD"]
    assert stored == {"2026-04-23": "75.1", "2026-04-24": "75.2"}


@pytest.mark.parametrize("row", [(0, "53,9256"), (10**10, "53,9256"), (10**9, "0,0000001")])
def test_a_faulty_row_is_named_and_spares_a_currency_asked_for_alone(cli, home, tmp_path, row):
    (file := tmp_path / "daily.xml").write_text(daily("25.04.2026", IRR=row, JPY=(100, "47,2636")))
    errors = cli("update", "--from", file)[2]
    assert ("IRR" in errors, "not plausible" in errors) == (True, True)
    assert cli("update", "--from", file, "--index", "JPY")[0] == 0
    assert stored_rates(home, "2026-04-25") == {"JPY": Decimal("0.472636")}


def test_a_days_table_is_asked_for_once_for_all_its_currencies(server, cli, tmp_path):
    rates = {"JPY": (100, "47,2636"), "IRR": (10**6, "53,9256"), "KZT": (100, "16,3172")}
    (file := tmp_path / "daily.xml").write_text(daily("25.04.2026", **rates))
    assert cli("update", "--from", file)[0] == 0

    def answer(request):
        when = request.body.partition("<On_date>")[2][:10]
        return daily(when, **rates) if when else services(request)

    server.answer = answer
    assert cli("update")[0] == 0
    asked = [request.body for request in server.requests if "<On_date>" in request.body]
    assert len(asked) == len(set(asked)) == 15
    assert BOND_FX(DOLLAR.replace("USD", "KZT"), TODAY) == 0.163172


@pytest.mark.parametrize(
    "heading",
    [
        "Месяц;ИПЦ",
        "Дата;Уровень цен",
        "Период;ИПЦ, 2000=100",
        "Месяц;Индекс потребительских цен (2000 г. = 100)",
        "Индекс потребительских цен к среднему уровню 2000 года\n\nМесяц;Значение",
        "ИПЦ",
        "Month;CPI",
    ],
)
def test_price_levels_are_known_by_their_heading(cli, home, tmp_path, heading):
    (file := tmp_path / "цены.csv").write_text(
        f"{heading}\n10.2025;905,1\n11.2025;908,9\n", "cp1251"
    )
    assert cli("update", "--from", file)[::2] == (0, "")
    stored = json.loads((home / "rates.json").read_text())["cpi_level"]
    assert stored == {"2025-10-01": "905.1", "2025-11-01": "908.9"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Месяц;ИПЦ\n10.2025;100,5\n11.2025;100,42", "monthly changes"),
        ("Месяц;ИПЦ, % г/г\n10.2025;7,7\n11.2025;6,6", "monthly changes"),
        ("Месяц;ИПЦ\n10.2025;9О5,1\nИПЦ;\n11.2025;908,9", "9О5,1"),
        ("Месяц;ИПЦ\n", "no rates"),
    ],
)
def test_what_is_no_table_of_price_levels_is_refused(cli, home, tmp_path, text, cause):
    (file := tmp_path / "цены.csv").write_text(text, "utf-8")
    assert cause in cli("update", "--from", file)[2]
    assert not (home / "rates.json").exists()


def test_a_title_that_mentions_prices_does_not_rename_a_column(cli, tmp_path):
    (file := tmp_path / "a.csv").write_text("К отчёту об ИПЦ\nДата;КС\n09.11.2026;14", "utf-8")
    assert cli("update", "--from", file)[0] == 0
    assert BOND_FIXING("key_rate", "09.11.2026") == 0.14


def test_price_levels_may_stand_in_any_column(cli, home, tmp_path):
    (file := tmp_path / "a.csv").write_text(
        "№;ИПЦ;Период;Источник\n1;905,1;10.2025;Росстат", "utf-8"
    )
    assert cli("update", "--from", file)[0] == 0
    assert json.loads((home / "rates.json").read_text())["cpi_level"] == {"2025-10-01": "905.1"}
