"""Which of the bonds that a file names are still to be fetched."""

from pathlib import Path

from xlbond.calc.errors import BondError, invalid
from xlbond.locale import say
from xlbond.market.catalogue import Lookups
from xlbond.market.places import about
from xlbond.reading import files
from xlbond.reading.files.delimited import decode
from xlbond.reading.holdings.mentions import codes_in
from xlbond.reading.holdings.register import require_few
from xlbond.reading.services.iss import is_reply


def listed_codes(path: Path) -> list[str] | None:
    """None if the file is a reply of the exchange, and not a list."""
    data = files.read_bytes(path)
    with about(path):
        if not files.is_workbook(data) and is_reply(decode(data)):
            return None
        codes = codes_in(data)
        require_few(len(codes))
        if codes:
            return codes
        raise invalid(
            say(
                "it is no reply of the exchange, and names no ISIN, SECID or registration number; "
                "check the file"
            )
        )


def is_known(code: str) -> bool:
    try:
        return Lookups().find(code) is not None
    except BondError:  # its sheet is there but damaged, which a formula will say
        return True
