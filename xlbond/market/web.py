"""The only code that uses the network."""

import os
import ssl
import time
from typing import Any, NamedTuple

import httpx
import truststore

from xlbond import __version__
from xlbond.calc.errors import VALUE, BondError

TIMEOUT = 15.0  # seconds of silence
DEADLINE = 120.0  # seconds for a whole reply, however steadily it drips
PAUSES = (0.5, 2.0)  # before each retry
MAX_REPLY = 20 * 2**20


class ServiceError(BondError):
    """The service failed, as distinct from a bond that it does not have."""


class _Passing(Exception):
    """A failure that a retry may cure."""


class Service(NamedTuple):
    name: str
    variable: str  # names a mirror
    default_url: str
    offline_cure: str

    @property
    def url(self) -> str:
        return (os.environ.get(self.variable) or self.default_url).rstrip("/")

    def failure(self, cause: str) -> ServiceError:
        return ServiceError(VALUE, f"{cause}; nothing was changed. {self.offline_cure}", self.name)

    def request(self, method: str, path: str = "", **options: Any) -> bytes | None:
        """The reply's body, or None if there is no such page."""
        for pause in (*PAUSES, 0):
            try:
                return self._attempt(method, self.url + path, options)
            except _Passing as passing:
                cause = str(passing)
            except httpx.TimeoutException:
                cause = f"it gave no answer in {TIMEOUT:g} seconds"
            except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, ImportError) as error:
                cause = f"it cannot be reached ({error}); check the network and HTTPS_PROXY"
            time.sleep(pause)
        raise self.failure(cause)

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
                raise _Passing(f"it answered with error {status}")
            if status != 200:
                raise self.failure(f"it answered with error {status}")
            body = bytearray()
            for chunk in reply.iter_bytes():
                body += chunk
                if len(body) > MAX_REPLY:
                    raise self.failure("its reply is larger than 20 MB")
                if time.monotonic() > stop:
                    raise self.failure(f"its reply took more than {DEADLINE:g} seconds")
            return bytes(body)
