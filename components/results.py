"""Projections as plain, cached summaries: what the pages, the API and the exports show."""

import threading
from collections.abc import Sequence
from typing import Any

from pydantic_core import from_json, to_json

from components.cache import remembered
from components.spare_core import SpareCore
from components.theme import listed
from model.outcomes import QUANTILES
from model.projection import project
from model.scenario import Scenario
from model.table import Table

Summary = dict[str, Any]

# A projection of more run-years than this takes tens of megabytes, so they go one at a time.
LARGE = 250_000
# So do the small ones, in a line of their own. NumPy gives up Python's lock at every operation, and
# threads that fight over it spend longer switching than working.
_small_turn = threading.Lock()
spare_core = SpareCore()
_lanes = threading.BoundedSemaphore(2)
_large_turn = threading.Lock()
_large_queue = threading.BoundedSemaphore(4)


class Busy(Exception):
    def __init__(self) -> None:
        super().__init__(
            "The server is busy with other people's calculations. Please wait a moment."
        )


def summarise(scenario: Scenario, table: Table, series: str, each_run: bool) -> bytes:
    projection = project(scenario, table)
    summary = {
        "year": list(range(1, scenario.years + 1)),
        series: {key: listed(band) for key, band in projection.bands(series).items()},
        "outcomes": projection.outcomes(),
        "collapse_by_year": listed(projection.collapse_by_year),
        "years_bound": projection.years_bound,
    }
    if each_run:
        summary["run_levels"] = listed(projection.run_levels)
        summary["examples"] = [listed(run) for run in projection.series(series)[:, :5].T]
    return to_json(summary)


def _in_turn(scenario: Scenario, table: Table, series: str, each_run: bool) -> bytes:
    job = (scenario, table, series, each_run)
    if scenario.runs * scenario.years > LARGE:
        if not _large_queue.acquire(blocking=False):
            raise Busy
        try:
            with _large_turn:
                return summarise(*job)
        finally:
            _large_queue.release()
    with _lanes:
        if _small_turn.locked() and (answer := spare_core.ask(to_json(job))):
            return answer
        with _small_turn:
            return summarise(*job)


def summary_json(
    scenario: Scenario, table: Table, series: str = "spawners", each_run: bool = False
) -> bytes:
    """With the defaults, the reply of `POST /api/simulate`."""

    canonical = scenario.model_dump_json(exclude={"name", "notes", "based_on", "population"})
    return remembered(
        (canonical, table.fingerprint, series, str(each_run)),
        lambda: _in_turn(scenario, table, series, each_run),
    )


def summary(
    scenario: Scenario, table: Table, series: str = "spawners", each_run: bool = False
) -> Summary:
    return dict(from_json(summary_json(scenario, table, series, each_run)))


def trajectory_rows(name: str, result: Summary) -> list[Sequence[Any]]:
    bands = (result["spawners"][key] for key in QUANTILES)
    return [(name, *values) for values in zip(result["year"], *bands, strict=True)]


TRAJECTORY_HEADINGS = ("scenario", "year", *QUANTILES)
