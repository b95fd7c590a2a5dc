"""A root certificate, in PEM or DER. Python's own TLS library takes it apart."""

import base64
import hashlib
import re
import ssl
from datetime import date
from typing import Any, NamedTuple

from xlbond.calc.errors import invalid
from xlbond.calc.units import Day, show_day
from xlbond.locale import Plain, Text, say

_PEM = re.compile(rb"-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----")


class Root(NamedTuple):
    der: bytes
    name: str
    last_day: Day

    def fingerprint(self, algorithm: str) -> str:
        return hashlib.new(algorithm, self.der).digest().hex(":").upper()

    def lines(self) -> list[Text]:
        """Returns what a user compares before trusting it. Windows shows the SHA-1."""
        return [
            say("Root certificate: {name}", name=self.name),
            say("Valid through {day}", day=show_day(self.last_day)),
            Plain(f"SHA-256: {self.fingerprint('sha256')}"),
            Plain(f"SHA-1: {self.fingerprint('sha1')}"),
        ]


def _name(parts: Any) -> str:
    """Returns a name with its most particular part first, and nothing that steers a terminal."""
    text = ", ".join(value for part in reversed(parts) for _, value in part)
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _authorities(data: bytes) -> list[tuple[bytes, Any]]:
    """Returns each certificate that may sign others, with its fields."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        # With its zero bytes gone, a file that Notepad saved as UTF-16 reads like any other.
        blocks = _PEM.findall(data.replace(b"\0", b""))
        for der in [base64.b64decode(block) for block in blocks] or [data]:
            context.load_verify_locations(cadata=der)
    except (ssl.SSLError, ValueError):
        raise invalid(
            say(
                "it is not a whole certificate in PEM or DER; give the .cer, .crt or .pem file, "
                "unpacked if it came in an archive"
            )
        ) from None
    return list(zip(context.get_ca_certs(binary_form=True), context.get_ca_certs(), strict=True))


def read_root(data: bytes) -> Root:
    """Returns the file's only root. It may come with the certificates that it has signed."""
    found = _authorities(data)
    if not found:
        raise invalid(say("it is a site's own certificate; give the root that it comes from"))
    roots = [(der, fields) for der, fields in found if fields["subject"] == fields["issuer"]]
    if not roots:
        issuer = _name(found[-1][1]["issuer"])
        raise invalid(say("it is not a root; give that of its issuer, {issuer}", issuer=issuer))
    if len(roots) > 1:
        raise invalid(say("it holds several roots; give a file with the exchange's alone"))
    der, fields = roots[0]
    seconds = int(ssl.cert_time_to_seconds(fields["notAfter"]))
    return Root(der, _name(fields["subject"]), date(1970, 1, 1).toordinal() + seconds // 86_400)
