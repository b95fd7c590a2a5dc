"""One call of every function with a known answer, for each host to make."""

from tests.support import DOMRF, SOPF, SOVCOMBANK, serial

ZERO = "nominal=1000; start=01.01.2025; periods=1; period_days=365; rate=10%"
_READINGS = [[serial(f"{n}.03.2026"), 0.019] for n in (20, 23, 24, 25, 26, 27)]
_DOLLAR = [["date", "USD"], ["24.02.2026", 76.7519]]
_PAID = [["bond", "date", "quantity", "amount"], [SOVCOMBANK, "25.11.2024", 10.0, 184.2]]
_TRADES = [["bond", "date", "quantity", "price"], [SOVCOMBANK, "15.01.2026", 10.0, 100.0]]
_CURVE = [["period", "value"], [1.0, 20.0]]
_OWED = [["a", "at1", 400.0], ["b", "t2", 500.0], ["c", "t2", 1500.0]]

# The arguments, then the row and column of a cell of the result, then its value.
CALLS = {
    "BOND_NKD": ((SOVCOMBANK, serial("25.02.2026")), (0, 0), 3.90),
    "BOND_COUPON": ((DOMRF, 1.0), (0, 0), 648219.18),
    "BOND_RESET": ((DOMRF, 0.11, 0.0962), (0, 0), 0.1438),
    "BOND_WRITEDOWN": ((DOMRF, 733333333.33, serial("15.06.2026")), (0, 0), 6333333.33),
    "BOND_SCHEDULE": ((SOPF,), (2, 8), 44.40),
    "BOND_EXPLAIN": (("COUPON", SOVCOMBANK, 1.0), (1, 1), "Совкомбанк БО-П05"),
    "BOND_INTEREST": ((730.0, 0.1275, "01.01.2025", "02.04.2025"), (0, 0), 23.21),
    "BOND_NOMINAL": ((DOMRF, "17.02.2026"), (0, 0), 10_000_000),
    "BOND_SETTLEMENT": ((SOVCOMBANK, "25.02.2026", 99.0, 10.0), (0, 0), 9939),
    "BOND_WORKDAY": ((serial("31.12.2021"),), (0, 0), serial("10.01.2022")),
    "BOND_FIXING": (("key_rate", "28.10.2024"), (0, 0), 0.21),
    "BOND_DATES": ((DOMRF,), (1, 1), serial("10.03.2023")),
    "BOND_TRIGGER": ((_READINGS,), (0, 0), serial("27.03.2026")),
    "BOND_WATERFALL": ((1000.0, _OWED), (3, 3), 450),
    "BOND_GCURVE": (([["period", "value"], [5.0, 16.348]], 5.0), (0, 0), 0.16348),
    "BOND_YIELD": ((ZERO, "01.01.2025", 88.0), (0, 0), 0.25),
    "BOND_PRICE": ((ZERO, "01.01.2025", 0.25), (0, 0), 88),
    "BOND_DURATION": ((ZERO, "01.01.2025", 88.0), (0, 0), 365),
    "BOND_CHECK": ((SOVCOMBANK, 1.0, 18.41), (0, 0), "OK"),
    "BOND_CASHFLOWS": ((SOVCOMBANK, "01.11.2024", "30.11.2024"), (1, 4), 18.41),
    "BOND_FX": ((f"{ZERO}; currency=USD", "24.02.2026", _DOLLAR), (0, 0), 76.7519),
    "BOND_INCOME": ((SOVCOMBANK, "31.01.2026", "28.02.2026"), (0, 0), 13.72),
    "BOND_ACCRUALS": ((SOVCOMBANK, "31.01.2026", "28.02.2026"), (1, 4), 13.72),
    "BOND_MONTHS": ((SOVCOMBANK, "01.11.2024", "30.11.2024"), (1, 1), 18.41),
    "BOND_RECONCILE": ((_PAID,), (1, 5), 0.1),
    "BOND_RISK": ((ZERO, "01.01.2025", 88.0, "modified_duration"), (0, 0), 0.8),
    "BOND_SPREAD": ((ZERO, "01.01.2025", 88.0, "g", "maturity", _CURVE), (0, 0), 0.05),
    "BOND_POSITIONS": ((SOVCOMBANK, "25.02.2026"), (1, 6), 3.90),
    "BOND_OVERVIEW": ((SOVCOMBANK, "totals", "25.02.2026"), (1, 1), 3.90),
    "BOND_HOLDINGS": ((_TRADES, "31.01.2026"), (1, 2), 10),
    "BOND_MOVEMENTS": ((_TRADES, "31.01.2026", "28.02.2026"), (1, 9), 137.2),
    "BOND_CARRYING": ((ZERO, "01.01.2025", "01.01.2025", 88.0, 1.0), (0, 0), 881),
    "BOND_BOOK": ((_TRADES, "31.01.2026", "28.02.2026"), (1, 5), 137.2),
    "BOND_KNOWN": ((SOPF,), (0, 0), "Rates known: the key rate through 08.11.2026"),
    "BOND_DAY": (("25 февраля 2026",), (0, 0), serial("25.02.2026")),
    "BOND_INFO": ((SOPF, "maturity"), (0, 0), serial("23.02.2028")),
    "BOND_FIT": (([[1.0, 2.0], [3.0, 4.0]], 3.0), (1, 0), 3),
}


def sheet_of_calls():
    """The cells of a sheet whose column A holds each call's answer."""
    cells, free = {}, 1
    for row, (name, (arguments, (i, j), _)) in enumerate(CALLS.items(), 1):
        references = []
        for argument in arguments:
            rows = argument if isinstance(argument, list) else [[argument]]
            for down, line in enumerate(rows):
                cells |= {f"{chr(67 + n)}{free + down}": cell for n, cell in enumerate(line)}
            last = f":{chr(66 + len(rows[0]))}{free + len(rows) - 1}" if rows is argument else ""
            references.append(f"C{free}{last}")
            free += len(rows)
        call = f"{name}({','.join(references)})"
        cells[f"A{row}"] = f"=INDEX({call},{i + 1},{j + 1})" if i else f"={call}"
    return cells
