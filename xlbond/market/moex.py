"""Moscow Exchange's information service (ISS)."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from xlbond.calc.errors import VALUE, BondError, invalid
from xlbond.calc.indices.series import GCURVE
from xlbond.calc.units import Day
from xlbond.locale import Plain, say
from xlbond.market.web import Service
from xlbond.reading.files.delimited import decode
from xlbond.reading.holdings.assets import Asset
from xlbond.reading.series.other_series import curve_rows
from xlbond.reading.services.bondization import BLOCKS, Reply, stated_total
from xlbond.reading.services.iss import Block, as_table, read_blocks
from xlbond.reading.terms.identity import kind_of_code
from xlbond.reading.values.cells import EPOCH_1900
from xlbond.reading.values.text import fold, quote

MOEX = Service(
    say("Moscow Exchange"),
    "XLBOND_MOEX_URL",
    "https://iss.moex.com/iss",
    say("Try again later, or save the reply in a browser and give that file to xlbond"),
    takes_own_root=True,
)
_QUOTES = "/engines/stock/markets/bonds/securities.json"
_MAX_PAGES = 100
_CODE = re.compile(r"[A-Z]{2}[A-Z0-9]{8,14}")
_GROUPS = {
    **dict.fromkeys(("stock_shares", "stock_foreign_shares", "stock_dr"), Asset.SHARE),
    **dict.fromkeys(("stock_ppif", "stock_etf"), Asset.FUND),
}


class NotListed(BondError):
    """The exchange knows no security by a code."""


class NotABond(BondError):
    """The exchange lists a code as a share or a fund."""

    def __init__(self, code: str, asset: Asset) -> None:
        cause = say("it is {asset}, not a bond, and is left out", asset=asset.value)
        super().__init__(VALUE, cause, Plain(code))
        self.asset = asset


def _get(path: str, by_hand: Sequence[str] = (), **query: str | int) -> Reply | None:
    body = MOEX.request(
        "GET",
        path,
        [MOEX.default_url + page for page in by_hand],
        params={"iss.meta": "off", **query},
    )
    try:
        return None if body is None else read_blocks(decode(body))
    except BondError as error:
        raise MOEX.failure(say("its reply is of no use: {why}", why=error.why)) from None


def _schedule_page(secid: str, start: int) -> Reply:
    """Returns a schedule's rows from `start` on, or no blocks if the bond is not listed."""
    path = f"/securities/{secid}/bondization.json"
    by_hand = (f"{path}?limit=unlimited", f"/securities/{secid}.json", _QUOTES)
    page = _get(path, by_hand, limit="unlimited", start=start)
    if page is None and start:
        raise MOEX.failure(say("it answered with error 404 at row {start}", start=start))
    if page and not start and "amortizations" not in page:
        raise MOEX.failure(say("its reply lacks the block of repayments"))
    return page or {}


def _schedule(secid: str) -> Reply:
    """Returns every page. One `start` moves all the blocks, and `limit` may be ignored."""
    whole: Reply = {name: [] for name in BLOCKS}
    start = total = 0
    for _ in range(_MAX_PAGES):
        page = _schedule_page(secid, start)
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


def _search(code: str) -> Block:
    """Returns the securities that have an ISIN or a registration number."""
    found: Block = (_get("/securities.json", q=code) or {}).get("securities", [])
    return [
        row for row in found if fold(code) in (fold(str(row.get(k))) for k in ("isin", "regnumber"))
    ]


def _searched_schedule(code: str) -> tuple[str, Reply]:
    """Returns the SECID that a bond's schedule is kept under, and the schedule."""
    rows = _search(code)
    for row in rows:
        if asset := _GROUPS.get(str(row.get("group"))):
            raise NotABond(code, asset)
    codes = (str(row.get("secid")) for row in rows if row.get("secid") != code)
    secid = next(filter(_CODE.fullmatch, codes), None)
    if secid and any((reply := _schedule(secid)).values()):
        return secid, reply
    cause = say("Moscow Exchange lists no coupons for it; check the code")
    raise invalid(cause, Plain(secid or code)) if rows else NotListed(VALUE, cause, Plain(code))


def fetch(name: str) -> Reply:
    """Returns a bond's whole schedule, with its description if it has one."""
    is_number = kind_of_code(name) == "registration"
    code = name.strip() if is_number else fold(name).upper()
    if not is_number and (not re.fullmatch(r"\s*\w+\s*", name) or not _CODE.fullmatch(code)):
        raise invalid(say("{name} is not a file, an ISIN or a SECID; check it", name=quote(name)))
    reply = {} if is_number else _schedule(code)
    if not any(reply.values()):
        code, reply = _searched_schedule(code)
    return {**reply, "description": (_get(f"/securities/{code}.json") or {}).get("description", [])}


def fetch_quotes() -> Block:
    """Returns every traded bond's НКД, from one request."""
    return (_get(_QUOTES, (), **{"iss.only": "securities"}) or {}).get("securities", [])


def fetch_curves(days: Iterable[Day]) -> Iterator[tuple[Day, Any]]:
    """Yields a curve for each day asked. A day with no curve gives none, or an earlier day's."""
    for day in days:
        query = {"date": str(date.fromordinal(day)), "iss.only": "params"}
        reply = _get("/engines/stock/zcyc.json", (), **query)
        if reply is None:
            raise MOEX.failure(say("it answered with error 404"))
        yield from curve_rows(as_table(reply.get("params", [])), EPOCH_1900).get(GCURVE, ())
