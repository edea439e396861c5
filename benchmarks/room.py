"""A full room against a server on loopback, for three minutes: `python -m benchmarks.room`."""

import contextlib
import gzip
import json
import math
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import Any

import numpy as np

from benchmarks.report import Measure, show
from benchmarks.visitor import MOVES_A_SECOND, Reply, Visitor, ask, new_percent, sends_chart_alone
from data import bundled
from data.scenarios import read_scenario
from model.levers import LEVERS
from model.projection import project
from tests.support import TODAY, dashboard, open_url

# Each person drags for one second in about ten, which comes to three requests a second.
PEOPLE, PAUSE, SECONDS = 30, 9, 20
# A machine's speed drifts, so the room is measured alone and beside heavy work by turns.
ROUNDS = 3
# From opening the page to the first drag: about what the first chart takes to appear.
LOADING_SECONDS = 3
OVERLOAD, OVERLOAD_SECONDS = 3, 10
# The server holds 500 connections, and each page here opens four.
MOST_PAGES, MOST_CALLERS = 100, 400
# One reply in this many is checked against the model, and so is the last of every drag.
CHECK_EVERY = 20
# The status of a request that was given up, since the server had fallen so far behind.
NOT_SENT = -1
_seeds = count()


def arrive(address: str) -> None:
    """The facilitator opens the page, and then the room does, which starts the second process."""
    for _ in range(1 + PEOPLE):
        for path in ("", "_dash-layout"):
            with open_url(address + path) as reply:
                reply.read()
    sends_chart_alone(address)
    ask(address, new_percent())
    time.sleep(LOADING_SECONDS)


def is_right(reply: Reply, percent: float) -> bool:
    """Whether its chart is the model's own for this lake survival."""
    if reply.status != 200:
        return False
    body = reply.body if reply.body.startswith(b"{") else gzip.decompress(reply.body)
    answer = json.loads(body)
    drawn = next(t["y"] for t in answer["figure"]["data"] if "median" in t["name"])
    scenario = LEVERS["fry_to_presmolt"].moved(read_scenario(TODAY), round(percent / 100, 10))
    wanted = project(scenario, bundled.rates()).bands()["median"][-1]
    # The chart alone adds and multiplies in another order.
    return math.isclose(drawn[-1], wanted, rel_tol=0 if "texts" in answer else 1e-12)


def faults(replies: list[Reply]) -> int:
    failed = sum(reply.status not in (200, 503, NOT_SENT) for reply in replies)
    answers = [reply for reply in replies if reply.status == 200]
    return failed + sum(not is_right(reply, reply.percent) for reply in answers[::CHECK_EVERY])


class Room:
    """The same people at the same moments, each time that it is run."""

    def __init__(self, address: str, people: int, pause: float, seconds: float) -> None:
        with ThreadPoolExecutor(people) as pool:
            stays = [pool.submit(Visitor(address, n).stay, seconds, pause) for n in range(people)]
        self.visitors = [stay.result() for stay in stays]
        self.replies = [reply for visitor in self.visitors for reply in visitor.replies]

    def faults(self) -> int:
        endings = [ending for visitor in self.visitors for ending in visitor.endings]
        return faults(self.replies) + sum(not is_right(last, left) for left, last in endings)


def p95(rooms: list[Room]) -> float:
    lags = [lag for room in rooms for visitor in room.visitors for lag in visitor.lags]
    return 1000 * float(np.quantile(lags, 0.95))


def capacity(address: str) -> float:
    """Answers a second, with enough callers to keep the server at work."""
    start = time.perf_counter()
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda _: ask(address, new_percent()), range(900)))
    return sum(reply.status == 200 for reply in replies) / (time.perf_counter() - start)


def flood(address: str, rate: float) -> list[Reply]:
    """Requests that keep coming whatever the server does. Each is timed from when it was due."""

    def ask_at(due: float) -> Reply:
        if time.perf_counter() - start > 2 * OVERLOAD_SECONDS:
            return Reply(0, NOT_SENT, b"", time.perf_counter() - due)
        return ask(address, new_percent())._replace(seconds=time.perf_counter() - due)

    start, asked = time.perf_counter(), []
    with ThreadPoolExecutor(MOST_CALLERS) as pool:
        for number in range(round(rate * OVERLOAD_SECONDS)):
            due = start + number / rate
            time.sleep(max(0, due - time.perf_counter()))
            asked.append(pool.submit(ask_at, due))
    return [request.result() for request in asked]


def heavy_work() -> dict[str, dict[str, Any]]:
    """A map, and a state-space fit of seven simulated series."""
    random_walks = np.random.default_rng(1).normal(0, 0.2, (36, 8)).cumsum(axis=0)
    counts = 1000 * np.exp(random_walks[:, :7] + random_walks[:, 7:])
    columns = {f"s{index}": column.tolist() for index, column in enumerate(counts.T)}
    series = {"name": "simulated", "years": list(range(1987, 2023)), "columns": columns}
    return {
        "surface": {},
        "reconciled": {"data": {"series": series}, "params": {"counts-related": list(columns)[2:]}},
    }


@contextlib.contextmanager
def beside_heavy_work(address: str) -> Iterator[list[bool]]:
    """Keep both workers busy. Gives, for each task that ends, whether it ended well."""
    stop, finished = threading.Event(), list[bool]()

    def keep_busy(name: str, body: dict[str, Any]) -> None:
        while not stop.is_set():
            # A seed of its own, so that no task finds another's answer in the cache.
            seed = next(_seeds)
            with open_url(f"{address}api/task/{name}", body | {"scenario": {"seed": seed}}) as got:
                finished.append(json.loads(got.read().splitlines()[-1]) == {"done": True})

    with ThreadPoolExecutor() as pool:
        jobs = [pool.submit(keep_busy, *job) for job in heavy_work().items()]
        try:
            time.sleep(5)
            yield finished
        finally:
            stop.set()
    for job in jobs:
        job.result()


def measures() -> Iterator[Measure]:
    with dashboard() as (address, _):
        arrive(address)
        most = capacity(address)
        yield Measure("Capacity: mid-drag answers", most, "/s")

        quiet, busy, finished = [], [], []
        for _ in range(ROUNDS):
            quiet.append(Room(address, PEOPLE, PAUSE, SECONDS))
            with beside_heavy_work(address) as ended:
                busy.append(Room(address, PEOPLE, PAUSE, SECONDS))
            finished += ended
        yield Measure(f"Room of {PEOPLE}: p95 from a move to its answer", p95(quiet), "ms")
        yield Measure("The same beside a map and a fit", p95(busy), "ms")
        yield Measure("That, as a multiple of the room alone", p95(busy) / p95(quiet), "x", 2)
        yield Measure("Heavy tasks that ended meanwhile", finished.count(True))

        # Each of these pages drags for half of the time, if the server lets it.
        pages = min(MOST_PAGES, math.ceil(2 * OVERLOAD * most / MOVES_A_SECOND))
        crowd = Room(address, pages, 0.75, OVERLOAD_SECONDS)
        flooded = flood(address, OVERLOAD * most)
        for who, replies in (("pages", crowd.replies), ("a script", flooded)):
            name = f"{OVERLOAD} x capacity from {who}"
            longest = max(reply.seconds for reply in replies)
            yield Measure(f"{name}: longest wait for an answer or “busy”", longest, "s", 2)
            refused = sum(reply.status == 503 for reply in replies) / len(replies)
            yield Measure(f"{name}: told “busy”", 100 * refused, "%")

    wrong = sum(room.faults() for room in (*quiet, *busy, crowd)) + faults(flooded)
    yield Measure("Errors, and wrong charts", wrong + finished.count(False), most=0)


if __name__ == "__main__":
    show(measures())
