"""What `xlbond read` asks, doubts and leaves out."""

import json

import openpyxl
import pytest

from tests.support import NO_SHARED, SHARED
from tests.support.reading import (
    APPLE,
    EUROBOND,
    OFZ,
    SBER,
    SOPF,
    SOVCOM,
    held,
    rows_read,
    write_csv,
    write_xlsx,
)

REPORTS = SHARED / "inputs" / "reports"
RIGHT = json.loads((REPORTS / "right.json").read_bytes()) if REPORTS.is_dir() else {}
# The reports that are asked about or refused, and the words that must show why.
ASKED = {
    "two-months.xlsx": ["--table 1", "--table 2"],
    "filtered-rows.xlsx": ["--hidden count", "--hidden skip"],
    "web-page-footnotes.xls": ["B2", "not a clear number"],
}


@pytest.fixture
def report(tmp_path):
    return lambda text: write_csv(tmp_path / "report.csv", text)


def question(cli, path, *options):
    status, output, errors = cli("read", path, *options)
    assert status != 0, output
    return errors


@pytest.mark.skipif(not RIGHT, reason=NO_SHARED)
@pytest.mark.parametrize("name", RIGHT)
def test_a_shared_report_gives_what_is_right(cli, name):
    right, path = RIGHT[name], REPORTS / name
    if name in ASKED and cli("read", path)[0]:
        assert right["may_ask"]
        errors = question(cli, path)
        assert all(words in errors for words in ASKED[name]), errors
        return
    assert held(cli, path) == right["holdings"]
    if right.get("proved"):
        output = cli("read", path)[1]
        assert "Proved" in output
        assert "Not proved" not in output


def test_two_columns_are_asked_about_once(cli, report):
    text = "ISIN|Количество|Остаток\n{}|{}|{}"
    errors = question(cli, report(text.format(SOVCOM, 100, 140)))
    assert all(words in errors for words in ("--holding B", ": 100", "--holding C", ": 140"))
    assert held(cli, report(text.format(SOVCOM, 100, 140)), "--holding", "C") == {SOVCOM: 140}
    assert held(cli, report(text.format(SOPF, 5, 8))) == {SOPF: 8}
    assert "--holding" in question(cli, report(f"ISIN|Позиция|Остаток\n{SOPF}|5|8"))


def test_parts_with_no_whole_may_be_added_up(cli, report):
    path = report(f"ISIN|Свободно|Заблокировано\n{SOVCOM}|100|40\n{SOPF}||30")
    assert "--holding B+C" in question(cli, path)
    assert held(cli, path, "--holding", "B+C") == held(cli, path) == {SOVCOM: 140, SOPF: 30}


def test_two_lists_side_by_side_are_refused(cli, report):
    path = report(f"ISIN|Количество||ISIN|Количество\n{SOVCOM}|30||{SOPF}|30")
    assert "side by side" in question(cli, path)


def test_a_summary_is_not_added_to_its_one_account(cli, report):
    table = f"ISIN|Количество\n{SOVCOM}|140"
    assert "--table" in question(cli, report(f"Договор 15\n{table}\nСубсчет 1\n{table}"))


def test_the_value_chooses_between_two_columns(cli, report):
    path = report(f"ISIN|Количество|Количество|Цена|Стоимость\n{SOVCOM}|100|140|100.2|140280")
    assert held(cli, path) == {SOVCOM: 140}


def test_a_value_that_fits_another_column_is_asked_about(cli, report):
    path = report(f"ISIN|На начало|На конец|Цена|Стоимость\n{SOVCOM}|140|100|100.2|140280")
    errors = question(cli, path)
    assert "--holding B" in errors
    assert "--holding C" in errors


def test_two_months_are_asked_about_once(cli, tmp_path):
    def book(first, second):
        months = {"Январь": first, "Февраль": second}
        sheets = {name: f"ISIN|Количество\n{SOVCOM}|{count}" for name, count in months.items()}
        return write_xlsx(tmp_path / "months.xlsx", sheets)

    errors = question(cli, book(100, 140))
    assert all(words in errors for words in ("--table 1 ", "--table 2 ", "--table 1,2", ": 240"))
    assert held(cli, book(100, 140), "--sheet", "Январь") == {SOVCOM: 100}
    assert held(cli, book(100, 140), "--table", "2") == {SOVCOM: 140}
    assert held(cli, book(7, 9)) == {SOVCOM: 9}


def test_an_untitled_table_with_other_bonds_is_not_dropped(cli, report):
    path = report(
        f"Портфель\nISIN|Количество\n{SOVCOM}|140\nПрочее\nБумага|Код|Штук\nСОПФ|{SOPF}|30"
    )
    assert "--table 1,2" in question(cli, path)
    assert held(cli, path, "--table", "1,2") == {SOVCOM: 140, SOPF: 30}


def test_rows_of_bonds_under_no_heading_are_named(cli, tmp_path):
    sheets = {"А": f"ISIN|Количество\n{SOVCOM}|140", "Б": f"СОПФ|{SOPF}|НРД|30"}
    output = cli("read", write_xlsx(tmp_path / "two.xlsx", sheets))[1]
    assert "rows under no heading" in output


@pytest.mark.parametrize(("answer", "right"), [("count", {SOPF: 30}), ("skip", {})])
def test_hidden_rows_are_asked_about_once(cli, tmp_path, answer, right):
    text = f"ISIN|Количество\n{SOPF}|30\n{SOVCOM}|140"
    path = write_xlsx(tmp_path / "filtered.xlsx", {"Лист1": text}, hidden_rows=[1])
    assert SOPF in question(cli, path)
    assert held(cli, path, "--hidden", answer) == held(cli, path) == right | {SOVCOM: 140}


@pytest.mark.parametrize(("answer", "right"), [("face", 140), ("pieces", 140_000)])
def test_a_unit_that_nothing_proves_is_asked_about_once(cli, report, answer, right):
    path = report(f"ISIN|Количество / номинал\n{SOVCOM}|140000")
    assert "--unit face" in question(cli, path)
    assert held(cli, path, "--unit", answer) == held(cli, path) == {SOVCOM: right}


@pytest.mark.parametrize("totals", ["Цена|Стоимость\n{}|100.2|140280", "НКД\n{}|680.40"])
def test_a_total_exposes_a_face_amount(cli, report, totals):
    path = report("Остатки на 27.02.2026\nISIN|Количество|" + totals.format(f"{SOVCOM}|140000"))
    assert held(cli, path) == {SOVCOM: 140}


def test_an_answer_about_the_unit_leaves_a_proved_row_alone(cli, report):
    path = report(f"ISIN|Количество|Цена|Стоимость\n{SOVCOM}|2000|100|2000000\n{SOPF}|30000")
    assert held(cli, path, "--unit", "face") == {SOVCOM: 2000, SOPF: 30}


def test_holdings_from_a_hidden_sheet_say_so(cli, tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"А": "Отчет", "Б": f"ISIN|Количество\n{SOPF}|30"})
    book = openpyxl.load_workbook(path)
    book["Б"].sheet_state = "hidden"
    book.save(path)
    assert "hidden" in rows_read(cli, path)[SOPF][2]


def test_a_face_amount_of_an_unknown_nominal_is_refused(cli, report):
    path = report(f"ISIN|Количество|Цена|Стоимость\n{EUROBOND}|200000|90|180000")
    assert "face amount" in question(cli, path)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (f"ISIN|Количество|Цена|Стоимость\n{SOVCOM}|140|100|150000", "value = "),
        (f"Остатки на 27.02.2026\nISIN|Количество|НКД\n{SOVCOM}|140|729", "НКД = "),
        (f"ISIN|На начало|Приход|Расход|На конец\n{SOVCOM}|100|50|0|140", "turnover"),
        (f"ISIN|Количество\n{EUROBOND}|200000", "face amount"),
        (f"ISIN|Количество\n{SOPF}|10\n{SOPF}|20\n{SOPF}|30", "may be a total"),
        (f"ISIN|Количество|\n{SOPF}||10", "under no heading"),
    ],
)
def test_a_doubtful_holding_says_so(cli, report, text, doubt):
    ((_, _, status),) = rows_read(cli, report(text)).values()
    assert "check it" in status
    assert doubt in status


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Бумага|ISIN|Количество\nС|{SOPF}|10\nЧто|Где|Заявлено\nС|{SOPF}|7", "row 3 may head"),
        (f"ISIN|Количество\n{SOPF}|10\nЧто|Заявлено\n{SOVCOM}|7", "row 3 may head"),
        (f"ISIN|Место хранения|Количество\n{SOPF}|НРД|10\n{SOPF}||10", "row 3 repeats"),
        (f"Дата|ISIN|Остаток\n30.01.2026|{SOPF}|1\n27.02.2026|{SOPF}|2", "on several dates"),
        (f"Дата|ISIN|Количество\n30.01.2026|{SOPF}|1\n27.02.2026|{SOPF}|2", "may be deals"),
        (f"Дата|ISIN|Количество\n27.02.2026|{SOPF}|1\n27.02.2026|{SOVCOM}|2", "may be deals"),
    ],
)
def test_rows_that_may_not_be_balances_are_never_added_up(cli, report, text, cause):
    assert cause in question(cli, report(text))


def test_a_bare_total_over_one_row_is_known_by_the_tables_other_totals(cli, report):
    path = report(f"""
        ISIN|Место хранения|Количество
        {SOPF}|НРД|10
        {SOPF}||10
        {SOVCOM}|НРД|100
        {SOVCOM}|СПБ|40
        {SOVCOM}||140
    """)
    assert held(cli, path) == {SOPF: 10, SOVCOM: 140}


def test_a_refused_list_of_face_amounts_is_not_read_as_bonds_instead(cli, report):
    path = report(
        f"ISIN|Место хранения|Количество|Цена|Стоимость\n{SOVCOM}|НРД|10000|100|10000\n"
        f"{SOVCOM}||10000|100|10000"
    )
    status, _, errors = cli("nkd", path, "27.02.2026")
    assert (status, "row 3 repeats" in errors) == (1, True)


def test_as_many_bonds_in_transit_are_no_total(cli, report):
    path = report(f"ISIN|Раздел|Количество\n{SOPF}||10\n{SOPF}|в пути|10")
    assert held(cli, path) == {SOPF: 20}


def test_dated_rows_are_holdings_once_the_user_says_so(cli, report):
    path = report(f"Дата|ISIN|Количество\n27.02.2026|{SOVCOM}|100")
    assert cli("nkd", path, "27.02.2026")[1].split() == ["4.86"]  # a plain list needs no word
    assert held(cli, path, "--holding", "C") == held(cli, path) == {SOVCOM: 100}


def test_a_closing_price_under_the_periods_start_is_not_the_last(cli, report):
    path = report(f"""
        |На начало периода||На конец периода|
        ISIN|Количество|Цена закрытия|Количество|Цена закрытия
        {SOVCOM}|100|99.5|140|100.2
    """)
    assert rows_read(cli, path) == {SOVCOM: (140, "100.2", "loaded")}


def test_a_users_own_remarks_and_groups_drop_nothing(cli, report):
    path = report(f"""
        Бумага|ISIN|Количество|Примечание
        Купонные, с погашением в 2027 году
        Совком|{SOVCOM}|70|покупка
        Совком|{SOVCOM}|70|
        СОПФ (в т.ч. 5 в залоге)|{SOPF}|30|
    """)
    assert held(cli, path) == {SOVCOM: 140, SOPF: 30}


def test_a_wrong_check_digit_is_named(cli, report):
    rows = rows_read(cli, report(f"ISIN|Количество\nRU000A109VL7|140\n{OFZ}|30"))
    assert "check digit" in rows["RU000A109VL7"][2]
    assert rows[OFZ][2] == "not loaded"


def test_shares_funds_cash_and_shorts_are_left_out_by_name(cli, report):
    path = report(f"""
        Бумага|ISIN|Количество
        Сбербанк ао|{SBER}|10
        Apple ORD SHS|{APPLE}|2
        БПИФ Облигации|RU000A1014L8|900
        Рубль||1500.25
        СОПФ 12|{SOPF}|-15
        Россельхозбанк АО|{OFZ}|30
    """)
    assert held(cli, path) == {OFZ: 30}
    output = cli("read", path)[1]
    for line in (
        "ао: a share",
        "SHS: a share",
        "Облигации: a fund",
        "Рубль: cash",
        "short position of 15",
    ):
        assert line in output


@pytest.mark.parametrize("price", ["1002", "около 99", "#Н/Д"])
def test_an_unclear_price_is_blank_and_stops_nothing(cli, report, price):
    rows = rows_read(cli, report(f"ISIN|Количество|Цена\n{SOVCOM}|140|{price}\n{SOPF}|30|99.9"))
    assert rows[SOVCOM][:2] == (140, "")
    assert "no price" in rows[SOVCOM][2]
    assert rows[SOPF] == (30, "99.9", "loaded")


def test_a_row_of_units_belongs_to_the_heading(cli, report):
    path = report(f"ISIN|Количество|Цена\n-|тыс. шт.|-\n{SOVCOM}|1.4|100.2")
    assert rows_read(cli, path) == {SOVCOM: (1400, "100.2", "loaded")}


def test_one_of_several_prices_is_chosen_once(cli, report):
    path = report(f"ISIN|Количество|Цена биржи|Цена брокера\n{SOVCOM}|140|100.2|99.5")
    assert rows_read(cli, path)[SOVCOM][1] == ""
    assert rows_read(cli, path, "--price", "D") == rows_read(cli, path)
    assert rows_read(cli, path)[SOVCOM] == (140, "99.5", "loaded")


def test_a_portfolio_that_was_sold_is_empty(cli, report):
    path = report(f"ISIN|Входящий остаток|Исходящий остаток\n{SOVCOM}|100|0")
    assert held(cli, path) == {}
    assert "none is held at the end" in cli("read", path)[1]


def test_deals_alone_are_not_holdings(cli, report):
    path = report(f"Дата сделки|ISIN|Количество|Цена\n10.02.2026|{SOVCOM}|40|100")
    assert "lists deals" in question(cli, path)
