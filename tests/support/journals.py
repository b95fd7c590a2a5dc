"""Journals of trades: the worked examples, and random ones over any bond."""

from datetime import timedelta

from tests.support import SOVCOMBANK

G = "nominal=1000; start=15.01.2026; periods=6; period_days=182; rate=15%"
HEADINGS = ["ISIN", "Дата расчетов", "Вид сделки", "Количество", "Цена", "Комиссия"]
FEBRUARY = "31.01.2026", "28.02.2026"
OF_SOVCOMBANK = [
    HEADINGS,
    [SOVCOMBANK, "15.01.2026", "Покупка", 5000, 100, None],
    [SOVCOMBANK, "10.02.2026", "Покупка", 2000, 99, None],
    [SOVCOMBANK, "20.02.2026", "Продажа", 3000, 100, None],
]
OF_G = [
    HEADINGS,
    [G, "16.03.2026", "Покупка", 100, 97.5, 50],
    [G, "18.05.2026", "Покупка", 50, 101, None],
    [G, "15.09.2026", "Продажа", 120, 99, None],
]
SIGNED = ["bond", "date", "quantity", "price", "fees"]


def draw(chance, bond, first, last, count=6):
    """Returns rows of `SIGNED` from `first` to `last`, which never sell more than is held."""
    rows, held = [], 0
    for offset in sorted(chance.randint(0, (last - first).days) for _ in range(count)):
        is_sale = held and chance.random() < 0.4
        quantity = -chance.randint(1, held) if is_sale else chance.randint(2, 900)
        price, fees = chance.randrange(9500, 10300) / 100, chance.randrange(5000) / 100
        rows.append([bond, first + timedelta(offset), quantity, price, fees])
        held += quantity
    return rows
