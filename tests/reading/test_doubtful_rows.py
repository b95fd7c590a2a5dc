"""Rows that only look like holdings, trades or payments. Each is read rightly, or refused."""

import json

import pytest

from tests.support import VALUE, codes, records
from tests.support.reading import (
    OFZ,
    SOPF,
    SOVCOM,
    cells_of,
    held,
    rows_read,
    write_csv,
    write_xlsx,
)
from xlbond import BondError
from xlbond.functions import BOND_BOOK, BOND_HOLDINGS, BOND_INFO, BOND_NKD
from xlbond.reading.journal.journal import read_journal
from xlbond.reading.journal.payments import read_payments
from xlbond.reading.values.cells import EPOCH_1900


def typed(text):
    """A table whose rows are parted by " / ", with @A, @B and @C for three bonds."""
    return text.replace(" / ", "\n").replace("@A", SOVCOM).replace("@B", SOPF).replace("@C", OFZ)


def cells(text):
    return [[cell or None for cell in row] for row in cells_of(typed(text))]


@pytest.fixture
def report(tmp_path):
    return lambda text: write_csv(tmp_path / "report.csv", typed(text))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ISIN|Количество|Цена|Дата / @A|100|99|10.02.2026 / @A|40|98|12.02.2026", "D «Дата» to"),
        ("ISIN|Количество|Дата / @A|100|10.02.2026 / @B|40|10.02.2026", "may be deals"),
        ("ISIN|Количество|Дата поставки / @A|100|10.02.2026", "may be deals"),
        ("ISIN|Количество|Время / @A|100|10:15:00", "may be deals"),
        ("Портфель / Дата|ISIN|Кол-во / 30.01.26|@B|1 / 27.02.26|@B|2", "old balances"),
        ("Дата|ISIN|Остаток / 31.01.2026|@B|100 / 28.02.2026|@A|140", "old balances"),
        ("Номер сделки|ISIN|Количество / 123|@A|100 / 124|@A|40", "lists deals"),
        ("ISIN|Количество|B/S / @A|100|B / @A|40|S", "lists deals"),
        ("ISIN|Количество|Тип / @A|100|Купля / @A|40|Продажа", "lists deals"),
        ("ISIN|Количество|Статус / @A|100|Куплено / @A|40|Продано", "lists deals"),
        ("ISIN|Количество|На дату / @A|100|31.01.2026 / @A|140|28.02.2026", "several dates"),
        ("Месяц|ISIN|Остаток / январь|@A|100 / февраль|@A|140", "several dates"),
        ("Дата|ISIN|Остаток на конец / 31.01.2026|@A|100 / 28.02.2026|@A|140", "several dates"),
        ("ISIN|Количество|Дата продажи / @A|100|20.02.2026 / @A|40|", "row 2 has a sale"),
        ("ISIN|Количество|Продано / @B|40|0 / @A|100|30", "row 3 has a sale in column C"),
        ("Бумага|ISIN|Количество / С|@A|140 / Что||Заявлено / Д|@B|7", "row 3 may head"),
        ("Бумага|ISIN|Количество / С|@A|140 / Что|Где|Дано / 1|2|3 / Д|@B|7", "row 3 may head"),
        ("ISIN|Количество / @A|140 / Итого|140 / Лимиты / @A|7", "row 4 may head"),
        ("ISIN|Количество|Цена / @A|10|99 / @A|20|98 / @A|30|", "row 4 repeats"),
        ("ISIN|Количество|Дата покупки / @A|10|10.02.2026 / @A|10|", "row 3 repeats"),
        ("ISIN|Место хранения|Количество / @A|НРД|100 / |СПБ|40", "row 3 has a quantity"),
        ("ISIN|Место хранения|Количество / @A|НРД|100 / |СПБ|100", "row 3 has a quantity"),
        ("ISIN|Количество|Цена / @A|100|99 / |40|98", "row 3 has a quantity"),
        ("ISIN|Количество|Ед. изм. / @A|200000|руб.", "cell B2"),
        ("ISIN|Количество|Ед. изм. / @A|20|лот", "cell B2"),
        ("ISIN|Количество / @A|200 000 руб.", "cell B2"),
        ("ISIN|Количество / @A|140 / Лимиты / @A|7", "row 3 may head"),
        ("Бумага|ISIN|Количество / СОПФ ДОМ.РФ 12|@A|140", 'row 2: "СОПФ ДОМ.РФ 12" and'),
        ("Бумага|ISIN|Количество / Совкомбанк БО-П05|@C|140", "are different bonds"),
        ("ISIN|Количество / @A|140 / @B|30 / Итого|140", "total in row 4 is not the sum"),
        ("ISIN|Количество / @A|140 / @B|30 / Всего:|30", "total in row 4 is not the sum"),
        ("ISIN|Количество / @A|1 / Итого|1 / @B|3 / Итого по счету|5", "total in row 5"),
        ("ISIN|Количество сделок|Цена / @A|25|99", "no quantities"),
    ],
)
def test_a_report_is_refused_with_the_cause_and_the_place(cli, report, text, cause):
    status, output, errors = cli("read", report(text))
    assert status != 0, output
    assert cause in errors
    assert "table 1" in errors


@pytest.mark.parametrize(
    "text",
    [
        "ISIN|Количество|Дата покупки / @A|100|10.02.2026 / @A|40|12.02.2026 / @B|30|12.02.2026",
        "ISIN|Количество|Дата продажи / @A|140| / @B|30|-",
        "ISIN|Количество|На дату / @A|140|28.02.2026 / @B|30|28.02.2026",
        "ISIN|Количество|Рекомендация / @A|140|Продажа / @B|30|Покупка",
        "ISIN|Количество / @A|140 / @B|30 / Заявки / @A|7",
        "ISIN|Количество / @A|140 / @B|30 / Проданные / @C|7",
        "ISIN|Количество / @A|140 / @B|30 / Поручения клиента / ISIN|Количество / @C|7",
        "ISIN|Количество / Сбербанк / @A|100 / ВТБ / @A|40 / @B|30",
        "ISIN|Количество / @A|100 / @B|30 / В пути / @A|40",
        "ISIN|Количество / @A|100 / Счет 2 / @A|40 / @B|30",
        "ISIN|Количество / Удерживаемые до погашения / @A|140 / Для продажи / @B|30",
        "ISIN|Количество / Через прочий совокупный доход / @A|140 / Субординированный заем / @B|30",
        "Бумага|ISIN|Количество / Совком|@A|140 / По выпуску|@A|140 / СОПФ|@B|30",
        "ISIN|Место хранения|Количество / @A|НРД|100 / @A|СПБ|40 / @A||140 / @B|НРД|30",
        "ISIN|Количество|Стоимость / @A|100|1 / @A|40|1 / |140|2 / @B|30|1 / |170|3",
        "ISIN|Количество|Ед. изм. / @A|0,14|тыс. шт. / @B|30|шт.",
        "ISIN|Количество|Цена|Ед. изм. / @A|0,14|99|тыс. шт. / @B|30|995|руб.",
        "ISIN|Количество, тыс. шт. / @A|0,14 / @B|30 шт.",
        "ISIN|Количество, тыс. шт. / @A|0,14 / @B|0,03 / Итого|0,17",
        "ISIN|Количество / @A|140 / Итого|140 / @B|30 / Итого|30 / Всего|170",
        "ISIN|Количество / @A|140 / @B|30 / Итого|2",
        "Счет 1 / ISIN|Количество / @A|140 / Счет 2 / ISIN|Количество / @B|30 / Итого|170",
        "ISIN|Тип|Количество / @A||140 / RU0009029540|Акция|7 / @B||30 / Итого||177",
        "Бумага|ISIN|Количество / Совкомбанк БО-П05|@A|140 / БО-П05|@B|30",
        "ISIN|Количество|Дата исполнения оферты / @A|140|10.02.2027 / @B|30|12.02.2027",
    ],
)
def test_a_report_gives_what_is_held(cli, report, text):
    assert held(cli, report(text)) == {SOVCOM: 140, SOPF: 30}


def test_a_titles_thousands_hold_for_the_proof_too(cli, report):
    path = report("Остатки, тыс. шт. / ISIN|На начало|Приход|Расход|На конец / @A|1|2|0|3")
    assert rows_read(cli, path) == {SOVCOM: (3000, "", "loaded")}


@pytest.mark.parametrize(
    ("heading", "cell", "price"),
    [("Цена", "120 руб.", "120 RUB"), ("Грязная цена", "101", ""), ("Цена оферты", "100", "")],
)
def test_a_price_is_clean_and_keeps_its_unit(cli, report, heading, cell, price):
    assert rows_read(cli, report(f"ISIN|Количество|{heading} / @A|2|{cell}"))[SOVCOM][1] == price


@pytest.mark.parametrize(
    ("text", "holdings"),
    [
        ("ISIN|Количество|Дата / @A|100|10.02.2026 / @A|40|12.02.2026", [100, 40]),
        ("ISIN|Количество / @A|100 / @A|100 / @A|200", [100, 100, 200]),
        ("ISIN|Депо|Количество / @A|НРД|100 / @A|СПБ|40 / @A||140 / @B|НРД|3", [100, 40, "", 3]),
        ("ISIN|Количество / @A|140 / Проданные / @B|5", [140]),
    ],
)
def test_a_plain_list_keeps_its_lots_and_loses_its_totals(cli, report, text, holdings):
    output = cli("info", report(text), "holding", "--format", "json")[1]
    assert json.loads(output) == [[each] for each in holdings]


def test_a_plain_lists_doubtful_row_stops_only_what_needs_its_holding(cli, report):
    path = report("ISIN|Место хранения|Количество / @A|НРД|10 / @A||10")
    status, output, _ = cli("nkd", path, "27.02.2026", "--format", "json")
    assert (status, json.loads(output)) == (0, [[4.86], [4.86]])
    status, output, errors = cli("info", path, "holding")
    assert (status, "row 3 repeats" in errors, "Held:" in output) == (1, True, False)


@pytest.mark.parametrize(
    "text",
    [
        "ISIN|Количество / @A|140 / Заявки / @A|7",
        "ISIN|Количество|На дату / @A|100|31.01.2026 / @A|140|28.02.2026",
    ],
)
def test_a_formula_never_adds_up_orders_or_two_days(text):
    found = codes(BOND_INFO(cells(text), "holding"))
    assert (found[0], found[-1]) == ([VALUE], [VALUE])


HEADED = "Дата|ISIN|Количество"
BOUGHT, SOLD = "10.02.2026|@A|100", "12.02.2026|@A|40"


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADED}|Тип / {BOUGHT}|Приход / {SOLD}|Расход",
        f"{HEADED}|Тип / {BOUGHT}|Поступление / {SOLD}|Выбытие",
        f"{HEADED}|Что / {BOUGHT}|Купил / {SOLD}|Продал",
        f"{HEADED} / Сделки покупки / {BOUGHT} / Сделки продажи / {SOLD}",
        f"{HEADED} / Купленные / {BOUGHT} / Проданные / Февраль / {SOLD}",
        f"Отчет по РЕПО и займам / Клиент: Ромашка / {HEADED}|Вид / {BOUGHT}|B / {SOLD}|S",
        f"{HEADED}|Категория / 10.02.2026|@A|60|П",
        f"{HEADED}|Рейтинг / 10.02.2026|@A|50|B / 10.02.2026|@A|10|AA",
        f"{HEADED}|Ед. изм. / 10.02.2026|@A|0,06|тыс. шт.",
        "Время сделки|Дата сделки|ISIN|Количество / 10:15:00|10.02.2026|@A|60",
        "Дата|Код клиента|Бумага|Количество / 10.02.2026|K123|Совкомбанк БО-П05|60",
    ],
)
def test_a_journal_leaves_what_was_bought_less_what_was_sold(cli, report, text):
    assert BOND_HOLDINGS(cells(text), "28.02.2026")[1][2] == 60
    output = cli("read", report(text), "--as", "trades", "--format", "csv")[1]
    assert sum(int(line.split(",")[2]) for line in output.splitlines()[1:]) == 60


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEADED} / {BOUGHT} / Сделки РЕПО / Московская биржа / {SOLD}", "a repo"),
        (f"{HEADED}|Статус / {BOUGHT}| / {SOLD}|Сторно", "cancelled"),
        (f"{HEADED}|Знак / {BOUGHT}|+ / {SOLD}|-", "not marked"),
        (f"{HEADED}|Операция / {BOUGHT}|Покупка / 28.02.2026|@A|100|Остаток", "a balance after"),
    ],
)
def test_a_row_that_is_no_purchase_is_not_counted_as_one(text, cause):
    assert cause in str(BOND_HOLDINGS(cells(text), "28.02.2026")[1][2])


def test_a_title_of_sales_and_a_second_heading_are_heeded():
    (deal,) = read_journal(cells(f"Продажи / {HEADED} / {SOLD}"), EPOCH_1900).deals
    assert deal.quantity == -40
    turned = f"{HEADED}|Цена / {BOUGHT}|99 / Дата|ISIN|Цена|Количество / {SOLD}|50"
    with pytest.raises(BondError, match="heads another table"):
        read_journal(cells(turned), EPOCH_1900)


def purchases(headings, fees):
    """100 bonds at 99% cost 99,000.00, with НКД of 11.34 each on 10.02.2026."""
    rows = cells(f"{HEADED}|Цена|{headings} / {BOUGHT}|99|{fees}")
    return records(BOND_BOOK(rows, "31.01.2026", "28.02.2026"))[1]


@pytest.mark.parametrize(
    ("headings", "fees"),
    [
        ("Комиссия|Комиссия брокера|Комиссия биржи", "12|10|2"),
        ("Комиссия брокера с НДС|Комиссия биржи без НДС", "10|2"),
        ("Ком. брокера|Комис. биржи|Депозитарная комиссия", "7|2|3"),
        ("Затраты по сделке", "12"),
        ("Комиссия|Затраты", "12|100146"),
        ("Комиссия брокера|Комиссия биржи|Итоговая комиссия", "10|2|12"),
        ("Комиссия (в т.ч. НДС 20%)", "12"),
    ],
)
def test_every_fee_counts_once(headings, fees):
    assert purchases(headings, fees)["purchases"] == 99_000 + 1134 + 12


@pytest.mark.parametrize(
    ("headings", "fees", "cause"),
    [
        ("Комиссия, %", "0,05", "a sum for the whole trade"),
        ("Комиссия за 1 бумагу", "0,5", "a sum for the whole trade"),
        ("Комиссия|Валюта комиссии|Сбор|Валюта комиссии", "10|RUB|2|USD", "two currencies"),
    ],
)
def test_a_fee_that_is_no_plain_sum_is_refused(headings, fees, cause):
    assert cause in purchases(headings, fees)["status"]


@pytest.mark.parametrize(
    "text",
    [
        "Дата|ISIN|Сумма / 17.02.2026|@A|1479 / 17.02.2026|Итого|1479",
        "Дата|ISIN|Сумма|Статус / 17.02.2026|@A|1479|Получено / 18.02.2026|@B|9|Не получено",
        "Дата|ISIN|Сумма|Операция / 17.02.2026|@A|1479|Возврат номинала",
        "Дата|Описание|Приход / 17.02.2026|Купон @A|1479 / 18.02.2026|Доход по депозиту|9",
    ],
)
def test_only_money_received_on_a_bond_is_a_payment(text):
    (paid,) = read_payments(cells(text), EPOCH_1900).paid
    assert (paid.name, paid.amount.amount) == (SOVCOM, 147_900)


def holdings_in(cli, path):
    status, output, errors = cli("info", path, "holding", "--format", "json")
    assert status == 0, errors
    return [held for (held,) in json.loads(output) if held != ""]


@pytest.mark.parametrize(
    "second",
    [
        "Заметки / сверить с депозитарием",
        "ISIN|Эмитент|Рейтинг / @A|Совкомбанк|AA",
        "Дата|ISIN|Сумма / 17.02.2026|@A|147,9",
    ],
)
@pytest.mark.parametrize(
    "text",
    [
        "ISIN|Количество|Дата / @A|10|10.02.2026 / @A|20|11.02.2026 / @A|30|12.02.2026 / @B|5",
        "Учет сделок / ISIN|Количество|Дата покупки / @A|10|10.02.2026 / @A|20 / @A|30 / @B|5",
        "ISIN|Количество|Месяц / @A|10|январь / @A|20|февраль / @A|30|март / @B|5|март",
        "ISIN|Количество|Брокер / @A|10|Сбер / @A|20|ВТБ / @A|30| / @B|5|",
        "ISIN|Количество|Залог / @A|10|да / @A|20|да / @A|30| / @B|5|",
        "Бумага|ISIN|Количество / Совком|@A|10 / Совком|@A|20 / |@A|30 / СОПФ|@B|5",
        "ISIN|Количество / @A|10 / Докуплено в феврале / @A|20 / @A|30 / @B|5",
        "Сбербанк / ISIN|Количество / @A|10 / Итого|10 / ВТБ / @A|20 / @A|30 / @B|5 / Итого|55",
        "ISIN|Количество / Свободные / @A|10 / @A|20 / В РЕПО / @A|30 / Погашенные / @B|5",
        "ISIN|Куплено|Продано|Количество / @A|30|20|10 / @A|20|0|20 / @A|30||30 / @B|5||5",
        "ISIN|Количество|К продаже / @A|10|10 / @A|20| / @A|30| / @B|5|",
        "ISIN|Количество|Дата возможной продажи / @A|10|20.12.2026 / @A|20 / @A|30 / @B|5",
        "ISIN|Количество / @A|10 / @A|20 / @A|30 / @B|5 / Итого|2",
    ],
)
def test_an_owners_list_keeps_every_lot_as_version_0_2_did(cli, tmp_path, text, second):
    path = write_xlsx(tmp_path / "list.xlsx", {"Лист1": typed(text), "Лист2": typed(second)})
    assert holdings_in(cli, path) == [10, 20, 30, 5]


@pytest.mark.parametrize(
    ("text", "holdings"),
    [
        ("ISIN|Количество|Цена / @A|10|99 / @A|10| / @B|5|", [10, 10, 5]),
        ("ISIN|Количество|Дата продажи / @A|0|20.02.2026 / @B|20|", [0, 20]),
        ("ISIN|Количество / @A|10 / Продано / Февраль / @B|20 / Купленные / @B|3", [10, 3]),
    ],
)
def test_a_blank_or_a_sale_costs_no_lot_that_is_held(cli, report, text, holdings):
    assert holdings_in(cli, report(text)) == holdings


def test_a_lot_that_may_be_a_total_is_not_dropped(cli, report):
    path = report("ISIN|Количество|Портфель / @A|10|Торговый / @A|20|Торговый / @A|30|")
    assert "row 4 repeats" in cli("info", path, "holding")[2]


def test_an_archive_is_not_added_to_the_list(cli, tmp_path):
    sheets = {"Лист1": "ISIN|Количество / @A|10", "Архив": "ISIN|Количество / @B|5"}
    path = write_xlsx(tmp_path / "list.xlsx", {name: typed(text) for name, text in sheets.items()})
    assert holdings_in(cli, path) == [10]


@pytest.mark.parametrize("title", ["Проданные", "Продажи", "Проданные / Февраль", "Заявки"])
def test_a_formula_counts_no_lot_that_is_listed_as_sold(title):
    rows = cells(f"ISIN|Количество / {title} / @B|5 / Действующие / @A|140")
    *_, (sold,), _, (kept,) = BOND_INFO(rows, "holding")
    assert kept == 140
    assert f"{SOPF}: it is listed as sold or ordered" in str(sold)
    assert BOND_NKD(rows, "27.02.2026")[-3] == [0.94]


def test_a_formula_reads_a_list_of_nothing_but_orders():
    assert BOND_INFO(cells("Заявка на покупку / ISIN|Количество / @A|10"), "holding") == [[10]]


@pytest.mark.parametrize(
    ("headings", "outright", "repo"),
    [
        ("Ставка РЕПО", "", "16,5"),
        ("Ставка РЕПО, %", "0", "16,5"),
        ("Срок РЕПО", "-", "7"),
        ("РЕПО", "нет", "да"),
        ("Дата 2-й части", "", "19.02.2026"),
        ("Сумма сделки (для РЕПО по первой части)|Repo rate", "99000|", "39600|16%"),
    ],
)
def test_a_deal_with_a_repo_column_filled_in_is_no_trade(cli, report, headings, outright, repo):
    text = f"{HEADED}|{headings} / {BOUGHT}|{outright} / {SOLD}|{repo}"
    assert "a repo" in str(BOND_HOLDINGS(cells(text), "28.02.2026")[1][2])
    assert traded(cli, report(text)) == [100]


@pytest.mark.parametrize("heading", ["Комментарий", "Примечание", "Описание"])
@pytest.mark.parametrize("comment", ["Продажа", "частичная продажа", "продали часть", "sold"])
def test_a_sale_that_only_a_comment_marks_is_no_purchase(heading, comment):
    rows = cells(f"{HEADED}|{heading} / {BOUGHT}|для продажи / {SOLD}|{comment}")
    error = str(BOND_HOLDINGS(rows, "28.02.2026")[1][2])
    assert all(words in error for words in ("12.02.2026", "tells of a sale", "a minus"))
    rows[2][2] = "-40"
    assert BOND_HOLDINGS(rows, "28.02.2026")[1][2] == 60


def traded(cli, path):
    status, output, errors = cli("read", path, "--as", "trades", "--format", "csv")
    assert status == 0, errors
    return [int(line.split(",")[2]) for line in output.splitlines()[1:]]


DEAL = f"{HEADED}|Цена / {BOUGHT}|99"
LEDGER = "Денежные средства, счет 40702 / Дата|Описание|Сумма / 10.02.2026|Комиссия|5"
TWICE = f"Заключенные сделки / {DEAL} / Исполненные сделки / {DEAL}"


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (f"Сделки по счету № 1 / {DEAL} / Сделки по счету № 2 / {DEAL}", 2),
        (f"Сделки / {HEADED}|Счет / {BOUGHT}|ИИС / Сделки / {HEADED}|Счет / {BOUGHT}|Основной", 2),
        (f"Договор 7/А / {TWICE}", 1),
        (f"Счет 1 / Сделки / {DEAL} / {LEDGER} / Исполненные сделки / {DEAL}", 1),
        (f"Счет 1 / {TWICE} / Счет 2 / {TWICE}", 2),
        (
            f"Сделки / {HEADED}|Цена|Счет / {BOUGHT}|99|1 / Исполненные сделки / {DEAL}",
            1,
        ),
    ],
)
def test_equal_deals_count_once_in_each_account(cli, report, text, count):
    assert traded(cli, report(text)) == [100] * count


def test_equal_deals_that_nothing_tells_apart_are_refused(cli, report):
    path = report(f"Сделки в Сбербанке / {DEAL} / Сделки в ВТБ / {DEAL}")
    status, _, errors = cli("read", path, "--as", "trades")
    assert (status, "10.02.2026" in errors, "a column «Счёт»" in errors) == (1, True, True)


def test_equal_coupons_of_two_accounts_both_count(cli, report):
    paid = "Дата|ISIN|Сумма / 17.02.2026|@A|1479"
    ledger = "Дата|Описание|Приход / 17.02.2026|Купон @A|1479 / 17.02.2026|Купон @A|1479"
    coupons = f"Купоны по счету 1 / {paid} / Купоны по счету 2 / {paid}"
    path = report(f"{coupons} / Денежные средства, счет 40702 / {ledger}")
    assert cli("read", path, "--as", "payments", "--format", "csv")[1].count("1479") == 2


def entered(heading, *marks):
    rows = "".join(f" / 17.02.2026|@A|1479|{mark}" for mark in marks)
    found = read_payments(cells(f"Дата|ISIN|Сумма|{heading}{rows}"), EPOCH_1900)
    return [paid.amount.amount / 100 for paid in found.paid]


@pytest.mark.parametrize(
    ("heading", "credit", "debit"),
    [
        ("Дт/Кт", "Кт", "Дт"),
        ("Д/К", "К", "Д"),
        ("Дебет/Кредит", "Кредит", "Дебет"),
        ("Dr/Cr", "", "Dr"),
    ],
)
def test_a_debit_is_a_reversal(heading, credit, debit):
    assert entered(heading, credit, debit, credit) == [1479, -1479, 1479]


@pytest.mark.parametrize("mark", ["Дт", "51/76"])
def test_an_owners_ledger_debits_what_it_receives(mark):
    assert entered("Дт/Кт", mark, mark) == [1479, 1479]


@pytest.mark.parametrize(
    ("marks", "cause"),
    [(["Дт"], "debits exceed"), (["Дт", "Дт", "Кт"], "debits exceed"), (["Кт", "?"], "choices")],
)
def test_debits_that_could_be_either_are_refused(marks, cause):
    with pytest.raises(BondError, match=f"Дт/Кт.*{cause}"):
        entered("Дт/Кт", *marks)
