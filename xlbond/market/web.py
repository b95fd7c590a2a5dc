"""The only code that uses the network."""

import os
import ssl
import time
from typing import Any, NamedTuple

import httpx
import truststore

from xlbond import __version__
from xlbond.calc.errors import VALUE, BondError
from xlbond.locale import Message, Numeral, Text, say

TIMEOUT = 15.0  # seconds of silence
DEADLINE = 120.0  # seconds for a whole reply, however steadily it drips
PAUSES = (0.5, 2.0)  # before each retry
MAX_REPLY = 20 * 2**20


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

    def failure(self, cause: Text, kind: type[ServiceError] = ServiceError) -> ServiceError:
        return kind(
            VALUE,
            say("{cause}; nothing was changed. {cure}", cause=cause, cure=self.offline_cure),
            self.name,
        )

    def request(self, method: str, path: str = "", **options: Any) -> bytes | None:
        """The reply's body, or None if there is no such page."""
        for pause in (*PAUSES, 0):
            kind: type[ServiceError] = Unreachable
            try:
                return self._attempt(method, self.url + path, options)
            except _Passing as passing:
                cause, kind = passing.args[0], ServiceError
            except httpx.TimeoutException:
                cause = say("it gave no answer in {timeout} s", timeout=Numeral(f"{TIMEOUT:g}"))
            except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, ImportError) as error:
                cause = say(
                    "it cannot be reached ({error}); check the network and HTTPS_PROXY", error=error
                )
            time.sleep(pause)
        raise self.failure(cause, kind)

    def _attempt(self, method: str, url: str, options: dict[str, Any]) -> bytes | None:
        # httpx takes the proxy from the environment or, on Windows, from the system's settings.
        client = httpx.Client(
            verify=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
            timeout=TIMEOUT,
            follow_redirects=True,
            headers={"User-Agent": f"xlbond/{__version__}"},
        )
        stop = time.monotonic() + DEADLINE
        with client, client.stream(method, url, **options) as reply:
            status = reply.status_code
            if status == 404:
                return None
            if status >= 500 or status == 429:
                raise _Passing(say("it answered with error {status}", status=status))
            if status != 200:
                raise self.failure(say("it answered with error {status}", status=status))
            body = bytearray()
            for chunk in reply.iter_bytes():
                body += chunk
                if len(body) > MAX_REPLY:
                    raise self.failure(say("its reply is larger than 20 MB"))
                if time.monotonic() > stop:
                    raise self.failure(
                        say(
                            "its reply took more than {deadline} s",
                            deadline=Numeral(f"{DEADLINE:g}"),
                        )
                    )
            return bytes(body)
