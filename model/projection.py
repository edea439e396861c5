"""Scenario in, projection out. Solving, sweeping, ranking and every page only call `project`."""

from model.cycle.counts import start_up_counts
from model.cycle.lifecycle import lived
from model.cycle.resolve import resolve
from model.futures import BatchedProjection, Projection
from model.scenario import Scenario
from model.table import Table

# Up to this many run-years go through at once. More go in batches, to bound the working memory.
AT_ONCE = 600_000
BATCH = 120_000
# A population with more rates than this always goes in batches.
FEW_RATES = 16


def check_data(scenario: Scenario, table: Table) -> None:
    """Refuse a scenario that the data do not cover, without running it."""
    resolve(scenario, table)
    if scenario.as_of:
        start_up_counts(scenario.file, table, scenario.as_of)


def project(scenario: Scenario, table: Table, by_origin: bool = True) -> Projection:
    """Run a scenario. The table of annual rates brings its locks counts with it.

    It is read only where the population's file names one of its columns. A caller that needs
    neither the hatchery share nor the fry saves time by asking for no counts `by_origin`.
    """
    check_data(scenario, table)

    def batch(runs: range) -> Projection:
        history, in_river, bound = lived(scenario, table, runs, by_origin)
        years_bound = {key: years / len(runs) for key, years in bound.items()}
        return Projection(scenario, history, years_bound, in_river)

    runs, size = range(scenario.runs), BATCH // scenario.years
    at_once = AT_ONCE if len(scenario.file.named.rates) <= FEW_RATES else BATCH
    if scenario.runs * scenario.years <= at_once:
        return batch(runs)
    return BatchedProjection(
        scenario, lambda: (batch(runs[first : first + size]) for first in runs[::size])
    )
