"""The one root certificate that a user has chosen to trust, and the one host that it is for."""

import json
import ssl
from pathlib import Path
from typing import NamedTuple

from xlbond.calc.errors import BondError, invalid, reason
from xlbond.locale import say
from xlbond.market.home import config_path
from xlbond.reading.certificates import Root, read_root
from xlbond.saving import save

_FILE = "trusted-root.json"


class Trust(NamedTuple):
    host: str  # with its port, unless that is the usual one
    root: Root


def current() -> Trust | None:
    path = config_path(_FILE)
    try:
        document = json.loads(path.read_bytes())
        return Trust(document["host"], read_root(document["certificate"].encode()))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, TypeError, KeyError, AttributeError, BondError):
        cause = say(
            "the trusted root cannot be read; delete this file, or press Trust a certificate again"
        )
        raise invalid(cause, path) from None


def keep(trust: Trust) -> Path:
    path = config_path(_FILE)
    document = {"host": trust.host, "certificate": ssl.DER_cert_to_PEM_cert(trust.root.der)}
    save(path, json.dumps(document, indent=1).encode(), overwrite=True)
    return path


def remove() -> bool:
    """Says whether there was anything to remove."""
    path = config_path(_FILE)
    try:
        path.unlink()
    except FileNotFoundError:
        return False
    except OSError as error:
        cause = say("it cannot be deleted ({error}); check the folder", error=reason(error))
        raise invalid(cause, path) from None
    return True
