"""The limits on waiting, by which a server past its capacity says "busy" and does not fall behind.

A page that is told so asks again a moment later, for whatever it wants by then.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from flask import g, has_request_context

# The requests for quick work that may be in hand at once. Each holds one of the server's threads.
PLACES = 48
# The seconds that one request may spend waiting behind others, in all.
PATIENCE = 1.0
_places = threading.BoundedSemaphore(PLACES)


class Busy(Exception):
    def __init__(self) -> None:
        super().__init__(
            "The server is busy with other people's calculations. Please wait a moment."
        )


@contextmanager
def place_in(queue: threading.Semaphore | None = None) -> Iterator[None]:
    """Hold a place, by default among the quick requests. With none free, refuse at once."""
    queue = queue or _places
    if not queue.acquire(blocking=False):
        raise Busy
    try:
        yield
    finally:
        queue.release()


@contextmanager
def turn_at(lanes: threading.Semaphore) -> Iterator[None]:
    """Wait for a lane, for what is left of the request's patience. A script waits for good."""
    if has_request_context():
        start, left = time.monotonic(), g.get("patience", PATIENCE)
        if not lanes.acquire(timeout=max(left, 0)):
            raise Busy
        g.patience = left - (time.monotonic() - start)
    else:
        lanes.acquire()
    try:
        yield
    finally:
        lanes.release()
