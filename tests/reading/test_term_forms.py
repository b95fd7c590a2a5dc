"""Other ways to write a repayment, a refused coupon, a journal and a table of prices."""

from datetime import date

import pytest

from tests.support import fails
from tests.support.reading import SOVCOM, write_csv, write_xlsx
from xlbond.calc.errors import VALUE
from xlbond.functions import BOND_COUPON, BOND_FIXING, BOND_HOLDINGS, BOND_NKD, BOND_NOMINAL
from xlbond.reading.series.rates import read_rates
from xlbond.reading.values.cells import EPOCH_1900

# Its periods end on 16.04, 16.07 and 15.10.2025, and on 14.01.2026.
BOND = "nominal=1000; start=15.01.2025; periods=4; period_days=91; rate=10%"
SHEET = [part.strip().split("=") for part in BOND.split(";")]


def nominals(bond):
    return [BOND_NOMINAL(bond, day) for day in ("15.07.2025", "16.07.2025", "15.10.2025")]


@pytest.mark.parametrize(
    "rows",
    [
        "amortization=2|250; amortization=3|500",
        "amortization=2|25%; amortization=15.10.2025|500",
        "amortization_share=2|25; amortization_share=3|50",
    ],
)
def test_a_periods_number_stands_for_its_end(rows):
    assert nominals(f"{BOND}; {rows}") == [1000, 750, 250]


def test_a_periods_number_may_be_a_cell_and_must_exist():
    assert nominals([*SHEET, ["Амортизация", 2.0, 250.0]]) == [1000, 750, 750]
    with fails(VALUE, "period 5, but the bond has 4"):
        nominals(f"{BOND}; amortization=5|250")


def test_a_template_keeps_a_periods_number(cli, tmp_path):
    book = tmp_path / "a.xlsx"
    assert cli("new", f"{BOND}; amortization=2|250", book)[0] == 0
    assert cli("nominal", book, "16.07.2025")[1].split() == ["750.00"]


@pytest.mark.parametrize("last", [3, 4])
def test_cells_in_per_cent_format_are_shares_if_they_make_the_whole(last):
    rows = [["amortization", float(period), 0.25] for period in range(1, last + 1)]
    assert nominals([*SHEET, *rows]) == [750, 500, 250]


@pytest.mark.parametrize("parts", [[0.25], [0.5], [0.25, 0.4]])
def test_other_bare_fractions_could_be_kopecks(parts):
    rows = [["amortization", float(period), part] for period, part in enumerate(parts, 1)]
    with fails(VALUE, "could be roubles or a share"):
        nominals([*SHEET, *rows])


@pytest.mark.parametrize("day", ["06.06.2025", date(2025, 6, 6), 45814.0])
def test_a_lone_cancelled_period_may_be_followed_by_its_day(day):
    bond = [*SHEET, ["cancelled", 2.0, day]]
    assert [BOND_COUPON(bond, period) for period in (1, 2, 3)] == [24.93, 0, 24.93]
    assert BOND_NKD(bond, "05.06.2025") == 13.70  # 1000 × 10% × 50 / 365
    assert BOND_NKD(bond, "07.06.2025") == 0


@pytest.mark.parametrize("heading", ["Количество, лот", "Кол-во лотов", "Лоты", "Qty (lots)"])
def test_a_journal_in_lots_is_refused_for_its_lots(cli, tmp_path, heading):
    rows = [["ISIN", "Дата расчетов", heading, "Цена"], [SOVCOM, "14.01.2026", "5", "100"]]
    with fails(VALUE, "counts lots"):
        BOND_HOLDINGS(rows, "27.02.2026")
    path = write_csv(tmp_path / "a.csv", "\n".join(map("|".join, rows)))
    assert "counts lots" in cli("read", path, "--as", "trades")[2]


@pytest.mark.parametrize("caption", ["Расходы", "Values"])
def test_a_journals_fees_are_read_under_any_caption(cli, tmp_path, caption):
    text = f"""
        Сделка||||{caption}|
        ISIN|Дата расчетов|Количество|Цена|Комиссия брокера|Комиссия биржи
        {SOVCOM}|14.01.2026|5|100|12.5|0.75
    """
    path = write_csv(tmp_path / "a.csv", text)
    heading, row = cli("read", path, "--as", "trades", "--format", "csv")[1].splitlines()
    assert dict(zip(heading.split(","), row.split(","), strict=True))["fees"] == "13.25"


def test_the_cpi_heads_price_levels_but_not_inflation_beside_the_key_rate():
    ((name, levels),) = read_rates([["Месяц", "ИПЦ"], ["11.2024", "873,5"]], EPOCH_1900).columns
    assert (name, levels) == ("cpi_level", [(date(2024, 11, 1).toordinal(), 873.5)])
    for inflation in ("8,5%", 100.75):
        rows = [["Дата", "Ключевая ставка", "ИПЦ"], ["28.10.2024", "21%", inflation]]
        assert BOND_FIXING("key_rate", "28.10.2024", rows) == 0.21


def test_a_cover_sheet_of_words_is_passed_over(cli, tmp_path):
    rates = "Дата|Ключевая ставка\n28.10.2024|21.5"
    path = write_xlsx(tmp_path / "a.xlsx", {"Титул": "Ставки\nНа 01.11.2024", "Данные": rates})
    assert cli("fixing", "key_rate", "28.10.2024", path)[1].split() == ["0.215"]
    path = write_xlsx(tmp_path / "b.xlsx", {"Список": "Совкомбанк БО-П05", "Данные": rates})
    assert cli("nkd", path, "27.02.2026")[1].split() == ["4.86"]
