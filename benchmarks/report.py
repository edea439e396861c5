"""Timing, and printing what was measured."""

import json
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple


class Measure(NamedTuple):
    what: str
    value: float
    unit: str = ""
    # A limit that is to hold on any machine. A speed has none: its goal is a ratio to a commit.
    most: float | None = None

    def verdict(self) -> str:
        if self.most is None:
            return ""
        return f"at most {self.most:g}: {'met' if self.value <= self.most else 'MISSED'}"


def seconds(work: Callable[[int], object], repeats: int) -> float:
    """The median time of `work(1)`, `work(2)` and so on, after `work(0)` has warmed up."""
    times = []
    for number in range(repeats + 1):
        start = time.perf_counter()
        work(number)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def show(measures: Iterable[Measure]) -> None:
    """Print each as it comes: for a person or, with --json, for `python -m benchmarks`."""
    for measure in measures:
        what, value, unit, _ = measure
        line = f"{what:<62}{value:>9.3g} {unit:<4}{measure.verdict()}"
        print(json.dumps(measure) if "--json" in sys.argv else line, flush=True)
