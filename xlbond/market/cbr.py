"""The Bank of Russia's web service."""

from collections.abc import Callable
from datetime import date

from xlbond.calc.errors import BondError
from xlbond.calc.indices.market import Dated
from xlbond.calc.indices.series import KEY_RATE, RUONIA, series_name
from xlbond.calc.units import Day
from xlbond.locale import say
from xlbond.market.web import Service
from xlbond.reading.files.delimited import decode
from xlbond.reading.services.cbr import CURRENCY_IDS, read_soap

CBR = Service(
    say("the Bank of Russia"),
    "XLBOND_CBR_URL",
    "https://www.cbr.ru",
    say("Try again later, or save the rates in a browser and press Rates from a file"),
)
_PATH = "/DailyInfoWebServ/DailyInfo.asmx"
_HISTORY = "/scripts/XML_dynamic.asp"
_DAYS_ONE_BY_ONE = 14
_PAGES = {
    "KeyRateXML": "/hd_base/KeyRate/",
    "RuoniaXML": "/hd_base/ruonia/dynamics/",
    "GetCursOnDateXML": "/scripts/XML_daily.asp",
}
_METHODS = {KEY_RATE: "KeyRateXML", RUONIA: "RuoniaXML"}

DailyTable = Callable[[Day], bytes | None]


def _soap(method: str, arguments: str) -> bytes | None:
    envelope = (
        '<?xml version="1.0" encoding="utf-8"?>'
        '<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body>'
        f'<{method} xmlns="http://web.cbr.ru/">{arguments}</{method}></soap:Body></soap:Envelope>'
    )
    headers = {
        "Content-Type": "text/xml; charset=utf-8",
        "SOAPAction": f'"http://web.cbr.ru/{method}"',
    }
    path = "" if CBR.url.endswith(".asmx") else _PATH
    return CBR.request(
        "POST", path, [CBR.default_url + _PAGES[method]], content=envelope, headers=headers
    )


def _rows(name: str, body: bytes | None) -> Dated:
    if body is None:
        raise CBR.failure(say("it answered with error 404"))
    try:
        found = dict(read_soap(decode(body), name).columns)
    except BondError as error:
        raise CBR.failure(
            say("its reply on {index} is of no use: {why}", index=series_name(name), why=error.why)
        ) from None
    if name not in found:
        raise CBR.failure(say("its reply is not of {index}", index=series_name(name)))
    return found[name]


def fetch_rate(index: str, first: Day, last: Day) -> Dated:
    span = (
        f"<fromDate>{date.fromordinal(first)}</fromDate><ToDate>{date.fromordinal(last)}</ToDate>"
    )
    return _rows(index, _soap(_METHODS[index], span))


def fetch_daily_table(day: Day) -> bytes | None:
    """Returns the reply with every currency's rate on one day."""
    return _soap("GetCursOnDateXML", f"<On_date>{date.fromordinal(day)}</On_date>")


def fetch_currency(code: str, first: Day, last: Day, daily_table: DailyTable) -> Dated:
    """Returns a currency's history from one request or, failing that, its latest days."""
    if code in CURRENCY_IDS:
        since, until = (f"{date.fromordinal(day):%d/%m/%Y}" for day in (first, last))
        query = {"date_req1": since, "date_req2": until, "VAL_NM_RQ": CURRENCY_IDS[code]}
        # A mirror may be named by the web service's own address.
        if not CBR.url.endswith(".asmx") and (body := CBR.request("GET", _HISTORY, params=query)):
            return _rows(code, body)
    found: dict[Day, object] = {}
    for day in range(max(first, last - _DAYS_ONE_BY_ONE), last + 1):
        found.update(_rows(code, daily_table(day)))
    return sorted(found.items())
