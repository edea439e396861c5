"""Timing, and printing a figure beside its goal."""

import statistics
import time
from collections.abc import Callable


def seconds(work: Callable[[int], object], repeats: int) -> float:
    """The median time of `work(1)`, `work(2)` and so on, after `work(0)` has warmed up."""
    times = []
    for number in range(repeats + 1):
        start = time.perf_counter()
        work(number)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def show(
    what: str, value: float, unit: str, most: float | None = None, least: float | None = None
) -> None:
    verdict = ""
    if most is not None:
        verdict = f"goal at most {most:g}: {'met' if value <= most else 'MISSED'}"
    if least is not None:
        verdict = f"goal at least {least:g}: {'met' if value >= least else 'MISSED'}"
    print(f"{what:<58}{value:>9.3g} {unit:<4}{verdict}", flush=True)
