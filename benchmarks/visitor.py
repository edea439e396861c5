"""A page without a browser: it asks the server what assets/modules/transport.js would, and when."""

import json
import random
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from http.client import HTTPConnection
from itertools import count
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlsplit

from tests.support import TODAY, post

MOVES_A_SECOND = 30
MOST_IN_FLIGHT = 4
WORDS_EVERY_SECONDS = 0.2
REST_SECONDS = 0.25
BUSY_SECONDS = (1.5, 2.5)
GIVE_UP_SECONDS = 60
_numbers = count()
_thread = threading.local()


class Reply(NamedTuple):
    # The lake survival that was asked for, in percent.
    percent: float
    status: int
    body: bytes
    seconds: float


def new_percent() -> float:
    """A lake survival that nobody has asked for, so that no cache holds its answer."""
    return round(3.2 + next(_numbers) / 10_000, 4)


@cache
def sends_chart_alone(address: str) -> bool:
    """An older commit sends its words with every reply."""
    try:
        return "texts" not in post(address + "api/view", {"chart_only": True})
    except HTTPError:
        return False


def ask(address: str, percent: float, dragging: bool = True, chart_only: bool = False) -> Reply:
    """One request of the drag path, on a connection that this thread keeps open."""
    body = {"scenario": TODAY, "edits": [["lever.fry_to_presmolt", percent]]}
    if dragging:
        body["axis_top"] = 200_000
    if chart_only:
        body["chart_only"] = True
    headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
    start = time.perf_counter()
    # As a browser does, try once more if the server has closed an idle connection.
    for _ in range(2):
        if getattr(_thread, "address", None) != address:
            _thread.connection = HTTPConnection(urlsplit(address).netloc, timeout=GIVE_UP_SECONDS)
            _thread.address = address
        try:
            _thread.connection.request("POST", "/api/view", json.dumps(body).encode(), headers)
            with _thread.connection.getresponse() as reply:
                return Reply(percent, reply.status, reply.read(), time.perf_counter() - start)
        except OSError:
            _thread.address = None
    return Reply(percent, 0, b"", time.perf_counter() - start)


class Visitor:
    """In a drag it sends only the latest value, in at most four requests at a time."""

    def __init__(self, address: str, seed: int) -> None:
        self.address, self.chance = address, random.Random(seed)
        self.percent, self.dragging = new_percent(), False
        self._last_worded = 0.0
        self.replies: list[Reply] = []
        # For each request: from the oldest move that it carries until its answer, "busy" included.
        self.lags: list[float] = []
        # For each drag: where the thumb was left, and the reply that the page ended on.
        self.endings: list[tuple[float, Reply]] = []
        self._pool = ThreadPoolExecutor(MOST_IN_FLIGHT)

    def _can_words_wait(self) -> bool:
        now = time.perf_counter()
        if self.dragging and now < self._last_worded + WORDS_EVERY_SECONDS:
            return sends_chart_alone(self.address)
        self._last_worded = now
        return False

    def _send(self, since: float) -> Reply:
        while True:
            reply = ask(self.address, self.percent, self.dragging, self._can_words_wait())
            self.replies.append(reply)
            if reply.status != 503 or time.perf_counter() - since > GIVE_UP_SECONDS:
                self.lags.append(time.perf_counter() - since)
                return reply
            time.sleep(random.uniform(*BUSY_SECONDS))

    def drag(self, seconds: float) -> None:
        self.dragging, start = True, time.perf_counter()
        flying: list[Future[Reply]] = []
        oldest_unsent = None
        for move in range(round(seconds * MOVES_A_SECOND)):
            moved_at = start + move / MOVES_A_SECOND
            time.sleep(max(0, moved_at - time.perf_counter()))
            self.percent, oldest_unsent = new_percent(), oldest_unsent or moved_at
            flying = [request for request in flying if not request.done()]
            if len(flying) < MOST_IN_FLIGHT:
                flying.append(self._pool.submit(self._send, oldest_unsent))
                oldest_unsent = None
        # One whole reply when the hand lets go, and another once it has rested.
        self.dragging, oldest_unsent = False, oldest_unsent or time.perf_counter()
        wait(flying)
        self._pool.submit(self._send, oldest_unsent).result()
        time.sleep(REST_SECONDS)
        last = self._pool.submit(self._send, time.perf_counter()).result()
        self.endings.append((self.percent, last))

    def stay(self, seconds: float, pause: float) -> "Visitor":
        """Drag for a second at a time, with pauses of this length on average."""
        end = time.perf_counter() + seconds
        rest = self.chance.uniform(0, pause + 1)
        with self._pool:
            while time.perf_counter() + rest < end:
                time.sleep(rest)
                self.drag(1)
                rest = self.chance.uniform(0.5 * pause, 1.5 * pause)
        return self
