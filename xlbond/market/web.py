"""The only code that uses the network."""

import html
import math
import os
import re
import ssl
import time
from collections.abc import Sequence
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from typing import Any, NamedTuple

import httpx
import truststore

from xlbond import __version__
from xlbond.calc.errors import VALUE, BondError, invalid
from xlbond.locale import Message, Numeral, Plain, Text, listed, say
from xlbond.market import trust
from xlbond.market.pacing import Pace, Resting, pace_of

TIMEOUT = 15.0  # seconds of silence
DEADLINE = 120.0  # seconds for a whole reply, however steadily it drips
MAX_REPLY = 20 * 2**20
_PAUSES = (0.5, 2.0)  # seconds before each retry
_PAUSES_WHEN_REFUSED = (5.0, 20.0)
_LONGEST_WAIT = 60.0  # if a service asks for more, the user is told so and not kept waiting
_REFUSALS = (403, 429, 503)
_MAX_REDIRECTS = 6
_TRUST_IT = say(
    "get that root as a file and press Trust a certificate, which needs no administrator"
)
_ASK_IT = say("ask your IT department to add that root to the system's store")


class ServiceError(BondError):
    """The service failed, as distinct from a bond that it does not have."""


class Unreachable(ServiceError):
    """It gave no answer at all, or refuses to, so it is no use asking for anything else."""


class _Passing(Exception):
    """A failure that a retry may cure."""


class _Silence(_Passing):
    """No answer came."""


class _Refusal(_Passing):
    """The service wants fewer requests, and perhaps none for `wait` seconds."""

    def __init__(self, cause: Text, wait: float) -> None:
        super().__init__(cause)
        self.wait = wait


class _Blocked(Exception):
    """A proxy or a certificate is in the way, which no retry will cure."""


class Service(NamedTuple):
    name: Message
    variable: str  # names a mirror
    default_url: str
    offline_cure: Message
    takes_own_root: bool = False  # whether `xlbond trust` applies to it

    @property
    def url(self) -> str:
        return (os.environ.get(self.variable) or self.default_url).rstrip("/")

    def secure_host(self) -> str:
        with suppress(httpx.InvalidURL):
            if host := _secure_host(httpx.URL(self.url)):
                return host
        cause = say("it is not an https address, so it has no certificate; correct it")
        raise invalid(cause, Plain(self.variable))

    def failure(self, cause: Text) -> ServiceError:
        """Returns the error for a failed request. Only the command knows what was saved."""
        why = say("{cause}. {cure}", cause=cause, cure=self.offline_cure)
        return ServiceError(VALUE, why, self.name)

    def request(
        self, method: str, path: str = "", by_hand: Sequence[str] = (), **options: Any
    ) -> bytes | None:
        """Returns the reply's body, or None if there is no such page.

        `by_hand` lists the pages that a user may save in a browser if the service cannot be
        reached.
        """
        pace = pace_of(self.variable)
        try:
            with pace.alone():
                return self._with_retries(pace, method, self.url + path, options)
        except Resting as resting:
            raise Unreachable(VALUE, self.failure(resting.args[0]).why, self.name) from None
        except (_Silence, _Blocked) as stop:
            page = httpx.URL(self.default_url + path, params=options.get("params"))
            why = say(
                "{why}. The pages: {pages}",
                why=self.failure(stop.args[0]).why,
                pages=" ".join(by_hand or [str(page)]),
            )
            raise Unreachable(VALUE, why, self.name) from None

    def _with_retries(
        self, pace: Pace, method: str, url: str, options: dict[str, Any]
    ) -> bytes | None:
        retries = zip(_PAUSES, _PAUSES_WHEN_REFUSED, strict=True)
        while True:
            try:
                body = self._attempt(pace, method, url, options)
            except _Passing as passing:
                pauses = next(retries, None)
                if isinstance(passing, _Refusal):
                    _back_off(pace, passing, pauses[1] if pauses else None)
                elif pauses:
                    pace.pause(pauses[0])
                elif isinstance(passing, _Silence):
                    raise
                else:
                    pace.failed(_stopped(passing.args[0]))
                    raise self.failure(passing.args[0]) from None
            else:
                pace.answered()
                return body

    def _attempt(self, pace: Pace, method: str, url: str, options: dict[str, Any]) -> bytes | None:
        target = None
        try:
            target = httpx.URL(url).copy_merge_params(options.get("params") or {})
            options = {name: value for name, value in options.items() if name != "params"}
            # httpx would follow a redirect of a POST with a GET, which has no question in it.
            for _ in range(_MAX_REDIRECTS):
                with (
                    self._client(target) as client,
                    pace.turn(),
                    client.stream(method, target, **options) as reply,
                ):
                    if reply.next_request is None:
                        return self._body(reply)
                if target.scheme == "https" and reply.next_request.url.scheme != "https":
                    raise self.failure(say("it redirects to an address that is not secure"))
                target = reply.next_request.url
        except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError, ImportError) as error:
            raise self._explained(error, target) from None
        raise self.failure(say("it redirects without end"))

    def _may_use_own_root(self, target: httpx.URL | None) -> bool:
        host = target and _secure_host(target)
        return self.takes_own_root and bool(host) and host == _secure_host(httpx.URL(self.url))

    def _client(self, target: httpx.URL) -> httpx.Client:
        """Returns a client for one address, so that the user's root cannot follow a redirect."""
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        own = trust.current() if self._may_use_own_root(target) else None
        if own and own.host == _secure_host(target):
            context.load_verify_locations(cadata=own.root.der)
        # httpx takes the proxy from the environment or, on Windows, from the system's settings.
        return httpx.Client(
            verify=context, timeout=TIMEOUT, headers={"User-Agent": f"xlbond/{__version__}"}
        )

    def _explained(self, error: Exception, target: httpx.URL | None) -> Exception:
        if isinstance(error, httpx.ProxyError):
            return _Blocked(
                say(
                    "the proxy refused the request ({error}); xlbond can give it only a name and "
                    "a password, in HTTPS_PROXY",
                    error=error,
                )
            )
        if isinstance(error, httpx.TimeoutException):
            timeout = Numeral(f"{TIMEOUT:g}")
            return _Silence(say("it gave no answer in {timeout} s", timeout=timeout))
        if fault := _certificate_fault(error):
            return _Blocked(_untrusted(fault, may_add_root=self._may_use_own_root(target)))
        return _Silence(
            say("it cannot be reached ({error}); check the network and HTTPS_PROXY", error=error)
        )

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
        raise self._error_in(reply, bytes(body))

    def _error_in(self, reply: httpx.Response, body: bytes) -> Exception:
        cause: Text = say("it answered with error {status}", status=reply.status_code)
        if fault := re.search(rb"<faultstring[^<>]*>([^<]{1,400})", body):
            text = " ".join(html.unescape(fault[1].decode("utf-8", "replace")).split())
            cause = listed((cause, Plain(text)), ": ")
        if reply.status_code in _REFUSALS or "Retry-After" in reply.headers:
            return _Refusal(cause, _wait_asked(reply.headers))
        return _Passing(cause) if reply.is_server_error else self.failure(cause)


def _secure_host(url: httpx.URL) -> str | None:
    return url.netloc.decode() if url.scheme == "https" else None


def _stopped(cause: Text) -> Message:
    return say("{cause}, so xlbond stopped asking", cause=cause)


def _back_off(pace: Pace, refusal: _Refusal, pause: float | None) -> None:
    """Waits before a retry or, with no `pause` left, leaves the service alone."""
    pace.slow_down()
    if pause and refusal.wait <= _LONGEST_WAIT:
        pace.pause(max(pause, refusal.wait))
        return
    cause = refusal.args[0]
    if refusal.wait:
        minutes = math.ceil(refusal.wait / 60)
        cause = say("{cause} and asked for a pause of {minutes} min", cause=cause, minutes=minutes)
    pace.rest(_stopped(cause), refusal.wait)
    raise Resting(_stopped(cause))


def _wait_asked(headers: httpx.Headers) -> float:
    """Returns the seconds of Retry-After. If it is a date, that is by the service's clock."""
    asked = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]+)?", asked):
        return float(asked)
    with suppress(ValueError, OverflowError):
        if until := parsedate_tz(asked):
            sent = parsedate_tz(headers.get("Date", ""))
            return max(0.0, mktime_tz(until) - (mktime_tz(sent) if sent else time.time()))
    return 0.0


def _certificate_fault(error: BaseException | None) -> str | None:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return str(getattr(error, "verify_message", error)) if error else None


def _untrusted(fault: str, *, may_add_root: bool) -> Message:
    return say(
        "this computer does not trust its certificate ({fault}), whose root may be the Russian "
        "Trusted Root CA or that of your own proxy; {cure}",
        fault=fault,
        cure=_TRUST_IT if may_add_root else _ASK_IT,
    )
