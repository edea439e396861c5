"""Summaries for the server: cached, and taking turns when many are asked for at once."""

import threading

from pydantic_core import from_json, to_json

from components.backend.cache import remembered
from components.backend.queueing import (
    Busy,  # noqa: F401 (version 1.0 offered it here)
    place_in,
    turn_at,
)
from components.backend.spare_core import SpareCore
from model.cautions import needs_text
from model.footing import other_ceiling
from model.scenario import Scenario
from model.summary import Summary, summarise
from model.table import Table

# A ceiling that binds in a smaller share of years than this is not what holds a median back.
SELDOM = 0.01
# A projection of more run-years than this takes tens of megabytes, so they go one at a time.
LARGE = 250_000
# So do the small ones, in a line of their own. NumPy gives up Python's lock at every operation, and
# threads that fight over it spend longer switching than working.
_small_turn = threading.Lock()
spare_core = SpareCore()
_lanes = threading.BoundedSemaphore(2)
_large_turn = threading.Lock()
_large_queue = threading.BoundedSemaphore(4)


def _in_turn(
    scenario: Scenario, table: Table, series: str, each_run: bool, chart_only: bool = False
) -> bytes:
    job = (scenario, table, series, each_run)
    if scenario.runs * scenario.years > LARGE:
        with place_in(_large_queue), _large_turn:
            return summarise(*job, chart_only)
    with turn_at(_lanes):
        # The second process has neither a user's own population nor what the counts have taught.
        is_plain = not (scenario.has_own_file or scenario.assumptions.learn_from_counts)
        may_share = is_plain and _small_turn.locked()
        if may_share and (answer := spare_core.ask(to_json((*job, table.locks, chart_only)))):
            return answer
        with _small_turn:
            return summarise(*job, chart_only)


def summary_json(
    scenario: Scenario,
    table: Table,
    series: str = "spawners",
    each_run: bool = False,
    chart_only: bool = False,
) -> bytes:
    """With the defaults, the reply of `POST /api/simulate`."""
    canonical = scenario.model_dump_json(exclude={"name", "notes", "based_on"})
    counts = table.locks.fingerprint if table.locks and scenario.as_of else ""
    wanted = series, each_run, chart_only
    return remembered(
        (canonical, scenario.file.fingerprint, table.fingerprint, counts, str(wanted)),
        lambda: _in_turn(scenario, table, *wanted),
    )


def summary(
    scenario: Scenario,
    table: Table,
    series: str = "spawners",
    each_run: bool = False,
    chart_only: bool = False,
) -> Summary:
    return dict(from_json(summary_json(scenario, table, series, each_run, chart_only)))


def needs_of(scenario: Scenario, table: Table, result: Summary | None = None) -> str:
    """What a plan needs that is out of the ordinary, from cached results."""
    usual = summary(scenario.baseline(), table)
    return needs_text(scenario, table, result or summary(scenario, table), usual)


def with_other_ceiling(scenario: Scenario, table: Table, result: Summary) -> Summary | None:
    """The result with the ceiling on runs switched, where that could decide the goal."""
    at_goal = result["outcomes"]["final_level"] >= scenario.goal
    if scenario.options.run_ceiling:
        matters = not at_goal and result["years_bound"]["run_ceiling"] >= SELDOM * scenario.years
    else:
        matters = at_goal
    return summary(other, table) if matters and (other := other_ceiling(scenario)) else None
