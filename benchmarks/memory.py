"""The server's memory after long use, and at its peak: `python -m benchmarks.memory`."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import psutil

from benchmarks.report import Measure, show
from benchmarks.room import arrive, beside_heavy_work
from benchmarks.visitor import ask, new_percent
from tests.support import dashboard, post

DISTINCT = 20_000
MOST_MB = 500


def megabytes(process: psutil.Process) -> float:
    return float(process.memory_info().rss / 1e6)


def measures() -> Iterator[Measure]:
    with dashboard() as (address, process), ThreadPoolExecutor(2) as pool:
        server = psutil.Process(process.pid)
        arrive(address)
        with beside_heavy_work(address):
            pass
        answered = sum(
            pool.map(lambda _: ask(address, new_percent()).status == 200, range(DISTINCT))
        )
        assert answered == DISTINCT
        yield Measure(f"Server after {DISTINCT:,} scenarios", megabytes(server), "MB", MOST_MB)
        yield Measure("Largest worker", max(map(megabytes, server.children())), "MB", MOST_MB)

        peak, scenario = 0.0, {"runs": 20_000, "years": 200, "based_on": "1.4"}
        largest = pool.submit(post, address + "api/view", {"scenario": scenario})
        while not largest.done():
            peak = max(peak, megabytes(server))
            time.sleep(0.005)
        largest.result()
        yield Measure("Server's peak in 20,000 futures x 200 years", peak, "MB", MOST_MB)


if __name__ == "__main__":
    show(measures())
