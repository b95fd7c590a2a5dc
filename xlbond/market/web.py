"""The only code that uses the network."""

import html
import os
import re
import ssl
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import httpx
import truststore

from xlbond import __version__
from xlbond.calc.errors import VALUE, BondError
from xlbond.locale import Message, Numeral, Plain, Text, listed, say

TIMEOUT = 15.0  # seconds of silence
DEADLINE = 120.0  # seconds for a whole reply, however steadily it drips
PAUSES = (0.5, 2.0)  # before each retry
GAP = 0.05  # before every request, so that a long list does not flood the service
MAX_REPLY = 20 * 2**20
_MAX_REDIRECTS = 6
_UNTRUSTED = say(
    "this computer does not trust its certificate; ask your IT department to add its root "
    "(perhaps the Russian Trusted Root CA, or that of your own proxy) to the system's store"
)


class ServiceError(BondError):
    """The service failed, as distinct from a bond that it does not have."""


class Unreachable(ServiceError):
    """It gave no answer at all, so it is no use asking for anything else."""


class _Passing(Exception):
    """A failure that a retry may cure."""


class Service(NamedTuple):
    name: Message
    variable: str  # names a mirror
    default_url: str
    offline_cure: Message

    @property
    def url(self) -> str:
        return (os.environ.get(self.variable) or self.default_url).rstrip("/")

    def failure(self, cause: Text) -> ServiceError:
        return ServiceError(
            VALUE,
            say("{cause}; nothing was changed. {cure}", cause=cause, cure=self.offline_cure),
            self.name,
        )

    def request(
        self, method: str, path: str = "", by_hand: Sequence[str] = (), **options: Any
    ) -> bytes | None:
        """The reply's body, or None if there is no such page. A user may save `by_hand`."""
        for pause in (*PAUSES, 0):
            kind: type[ServiceError] = Unreachable
            try:
                return self._attempt(method, self.url + path, options)
            except _Passing as passing:
                cause, kind = passing.args[0], ServiceError
            except httpx.ProxyError as error:
                cause = say(
                    "the proxy refused the request ({error}); xlbond can give it only a name and "
                    "a password, in HTTPS_PROXY",
                    error=error,
                )
                break
            except httpx.TimeoutException:
                cause = say("it gave no answer in {timeout} s", timeout=Numeral(f"{TIMEOUT:g}"))
            except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, ImportError) as error:
                if _is_untrusted(error):
                    cause = _UNTRUSTED
                    break
                cause = say(
                    "it cannot be reached ({error}); check the network and HTTPS_PROXY", error=error
                )
            time.sleep(pause)
        if kind is Unreachable:
            pages = by_hand or [
                str(httpx.URL(self.default_url + path, params=options.get("params")))
            ]
            why = self.failure(cause).why
            raise Unreachable(
                VALUE, say("{why}. The pages: {pages}", why=why, pages=" ".join(pages)), self.name
            )
        raise self.failure(cause)

    def _attempt(self, method: str, url: str, options: dict[str, Any]) -> bytes | None:
        # httpx takes the proxy from the environment or, on Windows, from the system's settings.
        client = httpx.Client(
            verify=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
            timeout=TIMEOUT,
            headers={"User-Agent": f"xlbond/{__version__}"},
        )
        time.sleep(GAP)
        with client:
            # httpx would follow a redirect of a POST with a GET, which has no question in it.
            for _ in range(_MAX_REDIRECTS):
                with client.stream(method, url, **options) as reply:
                    if reply.next_request is None:
                        return self._body(reply)
                    target = reply.next_request.url
                if url.startswith("https:") and target.scheme != "https":
                    raise self.failure(say("it redirects to an address that is not secure"))
                url, options = str(target), {k: v for k, v in options.items() if k != "params"}
        raise self.failure(say("it redirects without end"))

    def _body(self, reply: httpx.Response) -> bytes | None:
        status, stop = reply.status_code, time.monotonic() + DEADLINE
        if status == 404:
            return None
        if status == 407:
            raise httpx.ProxyError("407")
        body = bytearray()
        for chunk in reply.iter_bytes():
            body += chunk
            if len(body) > MAX_REPLY:
                raise self.failure(say("its reply is larger than 20 MB"))
            if time.monotonic() > stop:
                raise self.failure(
                    say("its reply took more than {deadline} s", deadline=Numeral(f"{DEADLINE:g}"))
                )
        if status == 200:
            return bytes(body)
        cause = say("it answered with error {status}", status=status)
        if fault := re.search(rb"<faultstring[^<>]*>([^<]{1,400})", body):
            text = " ".join(html.unescape(fault[1].decode("utf-8", "replace")).split())
            cause = listed((cause, Plain(text)), ": ")
        raise _Passing(cause) if status >= 500 or status == 429 else self.failure(cause)


def _is_untrusted(error: BaseException | None) -> bool:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None
