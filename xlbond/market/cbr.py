"""The Bank of Russia's web service."""

from datetime import date

from xlbond.calc.errors import BondError
from xlbond.calc.indices.series import INDEX_NAMES, KEY_RATE, RUONIA, Fixings
from xlbond.calc.units import Day
from xlbond.locale import say
from xlbond.market.web import Service
from xlbond.reading.cbr import read_soap
from xlbond.reading.delimited import decode

CBR = Service(
    say("the Bank of Russia"),
    "XLBOND_CBR_URL",
    "https://www.cbr.ru",
    say("Try again later, or save the rates in a browser and run `xlbond update --from FILE`"),
)
_PATH = "/DailyInfoWebServ/DailyInfo.asmx"
_METHODS = {KEY_RATE: "KeyRateXML", RUONIA: "RuoniaXML"}


def fetch(index: str, first: Day, last: Day) -> Fixings:
    method = _METHODS[index]
    envelope = (
        '<?xml version="1.0" encoding="utf-8"?>'
        '<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body>'
        f'<{method} xmlns="http://web.cbr.ru/">'
        f"<fromDate>{date.fromordinal(first)}</fromDate><ToDate>{date.fromordinal(last)}</ToDate>"
        f"</{method}></soap:Body></soap:Envelope>"
    )
    headers = {
        "Content-Type": "text/xml; charset=utf-8",
        "SOAPAction": f'"http://web.cbr.ru/{method}"',
    }
    path = "" if CBR.url.endswith(".asmx") else _PATH
    body = CBR.request("POST", path, content=envelope, headers=headers)
    if body is None:
        raise CBR.failure(say("it answered with error 404"))
    try:
        ((found, fixings),) = read_soap(decode(body)).columns
    except BondError as error:
        raise CBR.failure(
            say("its reply on {index} is of no use: {why}", index=INDEX_NAMES[index], why=error.why)
        ) from None
    if found != index:
        raise CBR.failure(say("its reply is not of {index}", index=INDEX_NAMES[index]))
    return fixings
