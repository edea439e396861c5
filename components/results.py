"""Projections as plain, cached summaries: what the pages, the API and the exports show."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pydantic_core import from_json, to_json

from components.cache import remembered
from model.outcomes import QUANTILES, Projection
from model.projection import project
from model.scenario import Scenario
from model.table import Array, Table

Summary = dict[str, Any]

# A projection of more run-years than this takes tens of megabytes, so they go one at a time.
LARGE = 250_000
# So do the small ones, in a line of their own. NumPy gives up Python's lock at every operation, and
# threads that fight over it spend longer switching than working.
_small_turn = threading.Lock()
_large_turn = threading.Lock()
_large_queue = threading.BoundedSemaphore(4)


class Busy(Exception):
    def __init__(self) -> None:
        super().__init__(
            "The server is busy with other people's calculations. Please wait a moment."
        )


@contextmanager
def _turn(scenario: Scenario) -> Iterator[None]:
    if scenario.runs * scenario.years <= LARGE:
        with _small_turn:
            yield
        return
    if not _large_queue.acquire(blocking=False):
        raise Busy
    try:
        with _large_turn:
            yield
    finally:
        _large_queue.release()


def listed(values: Array) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]


def _summarise(projection: Projection, series: str, each_run: bool) -> Summary:
    summary = {
        "year": list(range(1, projection.scenario.years + 1)),
        series: {key: listed(band) for key, band in projection.bands(series).items()},
        "outcomes": projection.outcomes(),
        "collapse_by_year": listed(projection.collapse_by_year),
        "years_bound": projection.years_bound,
    }
    if each_run:
        summary["run_levels"] = listed(projection.run_levels)
        summary["examples"] = [listed(run) for run in projection.series(series)[:, :5].T]
    return summary


def summary_json(
    scenario: Scenario, table: Table, series: str = "spawners", each_run: bool = False
) -> bytes:
    """With the defaults, the reply of `POST /api/simulate`."""

    def compute() -> bytes:
        with _turn(scenario):
            found = _summarise(project(scenario, table), series, each_run)
        return to_json(found)

    canonical = scenario.model_dump_json(exclude={"name", "notes", "based_on", "population"})
    return remembered((canonical, table.fingerprint, series, str(each_run)), compute)


def summary(
    scenario: Scenario, table: Table, series: str = "spawners", each_run: bool = False
) -> Summary:
    return dict(from_json(summary_json(scenario, table, series, each_run)))


def trajectory_rows(name: str, result: dict[str, Any]) -> list[Sequence[Any]]:
    bands = (result["spawners"][key] for key in QUANTILES)
    return [(name, *values) for values in zip(result["year"], *bands, strict=True)]


TRAJECTORY_HEADINGS = ("scenario", "year", *QUANTILES)
