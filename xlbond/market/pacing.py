"""Decides when a service may next be asked. It may ban an address, and an office shares one."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from time import monotonic, sleep

from xlbond.locale import Text

# Seconds from one reply to the next request: a fifth, and a tick of Windows' coarse clock.
GAP = 0.22
_WIDEST_GAP = 2.0
_REST = 600.0  # seconds for which a service is left alone, unless it asks for longer
_FAILURES_IN_A_ROW = 3  # requests, each with its retries


class Resting(Exception):
    """The service is being left alone. The argument says why."""


class Pace:
    """The requests of all threads to one service, which go one at a time."""

    def __init__(self) -> None:
        self._lock = RLock()
        self._gap = GAP
        self._next = monotonic()
        self._failures = 0
        self._rest: tuple[float, Text] | None = None

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Keeps other threads waiting through a request and its retries."""
        with self._lock:
            if self._rest and monotonic() < self._rest[0]:
                raise Resting(self._rest[1])
            yield

    @contextmanager
    def turn(self) -> Iterator[None]:
        """The gap counts from the reply, so a slow connection cannot bunch requests together."""
        sleep(max(0.0, self._next - monotonic()))
        try:
            yield
        finally:
            self._next = monotonic() + self._gap

    def pause(self, seconds: float) -> None:
        self._next = max(self._next, monotonic() + seconds)

    def slow_down(self) -> None:
        self._gap = min(2 * self._gap, _WIDEST_GAP)

    def rest(self, cause: Text, seconds: float = 0.0) -> None:
        self._rest = (monotonic() + max(seconds, _REST), cause)

    def answered(self) -> None:
        self._failures = 0

    def failed(self, cause: Text) -> None:
        """One bond's page may be broken, but several in a row mean that the service is."""
        self._failures += 1
        if self._failures >= _FAILURES_IN_A_ROW:
            self.rest(cause)


_PACES: dict[str, Pace] = {}


def pace_of(service: str) -> Pace:
    return _PACES.setdefault(service, Pace())  # one step, so two threads get the same one
