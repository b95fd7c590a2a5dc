"""Moscow Exchange's information service (ISS)."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from xlbond.calc.errors import BondError, invalid
from xlbond.calc.indices.series import GCURVE
from xlbond.calc.units import Day
from xlbond.locale import Plain, say
from xlbond.market.web import Service
from xlbond.reading.bondization import BLOCKS, Reply, stated_total
from xlbond.reading.cells import EPOCH_1900
from xlbond.reading.delimited import decode
from xlbond.reading.iss import Block, as_table, read_blocks
from xlbond.reading.other_series import curve_rows
from xlbond.reading.text import fold, quote

MOEX = Service(
    say("Moscow Exchange"),
    "XLBOND_MOEX_URL",
    "https://iss.moex.com/iss",
    say("Try again later, or save the bondization reply in a browser and import that file"),
)
_MAX_PAGES = 100
_CODE = re.compile(r"[A-Z]{2}[A-Z0-9]{8,14}")


def _get(path: str, **query: str | int) -> Reply | None:
    body = MOEX.request("GET", path, params={"iss.meta": "off", **query})
    try:
        return None if body is None else read_blocks(decode(body))
    except BondError as error:
        raise MOEX.failure(say("its reply is of no use: {why}", why=error.why)) from None


def _schedule(secid: str) -> Reply:
    """Every page. One `start` moves all the blocks, and the service may ignore `limit`."""
    whole: Reply = {name: [] for name in BLOCKS}
    start = total = 0
    for _ in range(_MAX_PAGES):
        page = _get(f"/securities/{secid}/bondization.json", limit="unlimited", start=start)
        if page is None and start:
            raise MOEX.failure(say("it answered with error 404 at row {start}", start=start))
        page = page or {}
        total = max(total, stated_total(page))
        new = {n: [row for row in page.get(n, []) if row not in whole[n]] for n in BLOCKS}
        if not any(new.values()):
            break
        for name, rows in new.items():
            whole[name] += rows
        start += max(len(page.get(name, [])) for name in BLOCKS)
    if len(whole["coupons"]) < total:
        raise MOEX.failure(
            say("it gave {count} of {total} coupons", count=len(whole["coupons"]), total=total)
        )
    return whole


def _secid(isin: str) -> str | None:
    """An OFZ's schedule is kept under its SECID alone."""
    found: Block = (_get("/securities.json", q=isin) or {}).get("securities", [])
    codes = (str(row.get("secid")) for row in found if row.get("isin") == isin)
    return next((code for code in codes if code != isin and _CODE.fullmatch(code)), None)


def fetch(name: str) -> Reply:
    """A bond's whole schedule, with its description if it has one."""
    code = fold(name).upper()
    if not re.fullmatch(r"\s*\w+\s*", name) or not _CODE.fullmatch(code):
        raise invalid(say("{name} is not a file, an ISIN or a SECID; check it", name=quote(name)))
    reply = _schedule(code)
    if not reply["coupons"] and (secid := _secid(code)):
        code, reply = secid, _schedule(secid)
    if not reply["coupons"]:
        raise invalid(say("Moscow Exchange lists no coupons for it; check the code"), Plain(code))
    return {**reply, "description": (_get(f"/securities/{code}.json") or {}).get("description", [])}


def fetch_curves(days: Iterable[Day]) -> Iterator[tuple[Day, Any]]:
    """One request for each day. A day with no curve gives none, or an earlier day's."""
    for day in days:
        reply = _get(
            "/engines/stock/zcyc.json", date=str(date.fromordinal(day)), **{"iss.only": "params"}
        )
        if reply is None:
            raise MOEX.failure(say("it answered with error 404"))
        yield from curve_rows(as_table(reply.get("params", [])), EPOCH_1900).get(GCURVE, ())
