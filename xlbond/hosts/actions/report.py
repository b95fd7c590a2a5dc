"""Lists a report's trades or payments in the columns of the sheet that they are pasted into."""

import csv
from collections import defaultdict

from xlbond.functions import headings as h
from xlbond.hosts.actions import job, requests
from xlbond.hosts.actions.books import copy_into
from xlbond.hosts.actions.requests import Steps, words
from xlbond.locale import say
from xlbond.reading.journal.deals import BUY, SELL
from xlbond.saving import scratch

# By their headings in the clean list of the command `read`.
_COLUMNS = {
    "trades": {
        "bond": h.BOND,
        "date": say("Settlement date"),
        "side": say("Side"),
        **{str(each): each for each in (h.QUANTITY, h.PRICE, h.FEES, h.NKD, h.BOOK, h.TRADE_DATE)},
    },
    "payments": {
        str(each): each for each in (h.BOND, h.DATE, h.QUANTITY, h.AMOUNT, h.TAX, h.CURRENCY)
    },
}


def _cells(kind: str, row: dict[str, str]) -> list[str]:
    cells = defaultdict(str, row)
    if kind == "trades":
        cells["side"] = words(SELL if cells["quantity"].startswith("-") else BUY)
        cells["quantity"] = cells["quantity"].lstrip("-")
        cells["fees"] = cells["fees"] and f"{cells['fees']} {cells['currency']}".strip()
    return [cells[name] for name in _COLUMNS[kind]]


def take(kind: str) -> Steps[None]:
    title = say("Take from this report")
    with scratch() as folder:
        copy, clean = (yield from copy_into(folder)), folder / "clean.csv"
        yield from job.run(title, "import", copy)
        said = yield from job.require(title, "read", copy, "--as", kind, "--out", clean)
        with clean.open(encoding="utf-8-sig", newline="") as file:
            rows = [_cells(kind, row) for row in csv.DictReader(file, delimiter=";")]
    # The command prints the table, a blank line, its account of the reading, and the file's name.
    yield requests.report("\n".join(said.partition("\n\n")[2].splitlines()[:-1]))
    yield requests.show([list(map(words, _COLUMNS[kind].values())), *rows])
