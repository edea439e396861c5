"""Many settings of the levers, on all cores and in bounded memory."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from model.errors import InputError
from model.lever_kinds import Lever
from model.levers import distinct, moved
from model.processes import Child, Gone, Pipe
from model.projection import project
from model.scenario import Scenario
from model.table import Table

MAX_POINTS = 1_000_000
_BATCH = 25

Point = dict[str, float]
Row = dict[str, float | None]


class Span(NamedTuple):
    lever: Lever
    low: float
    high: float
    points: int


def plan(scenario: Scenario, spans: list[Span], sample: int | None) -> tuple[int, Iterator[Point]]:
    """How many points there are, and the points: a full grid, or a seeded uniform sample."""
    distinct([span.lever for span in spans])
    for span in spans:
        moved(moved(scenario, {span.lever.key: span.low}), {span.lever.key: span.high})
        if span.low > span.high or span.points < 1:
            raise InputError("Put the lower value first, and ask for at least 1.", span.lever.key)
    total = math.prod(span.points for span in spans) if sample is None else sample
    if not 1 <= total <= MAX_POINTS:
        raise InputError(f"A sweep takes 1 to {MAX_POINTS:,} points, not {total:,}. Ask for fewer.")
    values: Iterator[tuple[float, ...]]
    if sample is None:
        values = product(*(np.linspace(span.low, span.high, span.points) for span in spans))
    else:
        random = np.random.default_rng(scenario.seed)
        values = (tuple(random.uniform(s.low, s.high) for s in spans) for _ in range(sample))
    keys = [span.lever.key for span in spans]
    return total, (
        {k: round(float(v), 10) for k, v in zip(keys, row, strict=True)} for row in values
    )


def _rows(scenario: Scenario, table: Table, points: list[Point]) -> list[Row]:
    return [{**point, **project(moved(scenario, point), table).outcomes()} for point in points]


def work(parent: Pipe) -> None:
    """A child's part in a sweep: rows for each batch of points, or the error that it raised."""
    for job in parent:
        try:
            parent.send(_rows(*job))
        except InputError as error:
            parent.send(error)


def _answer(child: Child) -> list[Row]:
    rows: list[Row] | InputError = child.receive()
    if isinstance(rows, InputError):
        raise rows
    return rows


def sweep(scenario: Scenario, table: Table, points: Iterator[Point], workers: int) -> Iterator[Row]:
    """A row of settings and outcomes for each point, in order, whatever the number of workers."""
    if workers < 1:
        raise InputError("Ask for at least 1.", "workers")
    children: list[Child] = []
    # Those that hold a batch, oldest first. Each holds one at most, so no pipe can fill.
    busy: deque[Child] = deque()
    try:
        while batch := list(islice(points, _BATCH)):
            if len(children) < workers:
                children.append(child := Child(f"{__name__}:work"))
                done = []
            else:
                done = _answer(child := busy.popleft())
            child.send((scenario, table, batch))
            busy.append(child)
            yield from done
        while busy:
            yield from _answer(busy.popleft())
    except Gone:
        raise InputError(
            "A worker process stopped, perhaps for lack of memory. Use fewer workers or runs."
        ) from None
    finally:
        for child in children:
            child.end()
