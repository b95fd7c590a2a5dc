"""The Bank of Russia's SOAP replies and saved pages, as rate tables."""

import re
from typing import Any

from xlbond.calc.errors import invalid
from xlbond.calc.indices.series import KEY_RATE, RUONIA
from xlbond.locale import say
from xlbond.reading.files.web_page import largest_table
from xlbond.reading.series.rates import RateTable, read_rates
from xlbond.reading.services.iss import xml_root
from xlbond.reading.values.cells import EPOCH_1900
from xlbond.reading.values.text import fold, quote
from xlbond.reading.values.value_types import CURRENCIES

# A row's element, then its date's and its rate's.
_ROWS = {KEY_RATE: ("KR", "DT", "Rate"), RUONIA: ("ro", "D0", "ruo")}


# The Bank of Russia's own codes, by which it gives a currency's history.
CURRENCY_IDS = {"USD": "R01235", "EUR": "R01239", "CNY": "R01375", "CHF": "R01775", "GBP": "R01035"}


def _history_rows(root: Any) -> list[list[Any]]:
    codes = {own: code for code, own in CURRENCY_IDS.items()}
    rows = []
    for row in root.iterfind("Record"):
        code = codes.get(row.get("Id"), row.get("Id"))
        rows.append([row.get("Date"), code, row.findtext("Nominal"), row.findtext("Value")])
    return rows


def _daily_rows(root: Any) -> list[list[Any]]:
    dated = next((each.get("OnDate") for each in root.iter() if each.get("OnDate")), "")
    day = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", dated)[:10] or root.get("Date")
    rows = []
    for tag, *fields in (
        ("ValuteCursOnDate", "VchCode", "Vnom", "Vcurs"),
        ("Valute", "CharCode", "Nominal", "Value"),
    ):
        for row in root.iterfind(f".//{{*}}{tag}"):
            code, *figures = (row.findtext(f"{{*}}{field}", "").strip() for field in fields)
            rows += [[day, code, *figures]] if code in CURRENCIES else []
    return rows


def _currencies(root: Any, wanted: str | None) -> RateTable | None:
    """Returns one currency's history, or every currency on one day, or None.

    Where one currency of a day's table is wanted, another's faulty row cannot spoil it.
    """
    rows = _history_rows(root) + _daily_rows(root)
    rows = [row for row in rows if row[1] == wanted] or rows
    return read_rates([["date", "currency", "units", "value"], *rows], EPOCH_1900) if rows else None


def read_soap(text: str, wanted: str | None = None) -> RateTable:
    root = xml_root(text)
    if fault := root.findtext(".//{*}faultstring"):
        raise invalid(say("it reports the fault {fault}; try again later", fault=quote(fault)))
    for index, (row, day, rate) in _ROWS.items():
        rows = [
            # The time and its zone are dropped: in UTC, the date would be the day before.
            [found.findtext(f"{{*}}{day}", "")[:10], found.findtext(f"{{*}}{rate}", "") + "%"]
            for found in root.iterfind(f".//{{*}}{row}")
        ]
        if table := read_rates([["date", index], *rows], EPOCH_1900):
            return table
    if table := _currencies(root, wanted):
        return table
    raise invalid(say("it holds no key rate, RUONIA or currency; download it again"))


def read_page(text: str) -> RateTable:
    table = read_rates(largest_table(text), EPOCH_1900)
    if table is None:
        raise invalid(say("the page has no whole table of rates; save it again, as HTML"))
    (index, fixings), *others = table.columns
    # The key rate's column is headed only «Ставка», but the page says which rate it is.
    names_key_rate = fold("ключевая ставка") in "".join(map(fold, text.split()))
    if index is None and not others and names_key_rate:
        return RateTable(((KEY_RATE, fixings),))
    return table


def read_markup(text: str, wanted: str | None = None) -> RateTable:
    is_reply = re.search("Envelope|<ValCurs", text[:500])
    return read_soap(text, wanted) if is_reply else read_page(text)
