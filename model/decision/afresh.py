"""An adopted plan, projected again from later counts. It keeps its dates."""

from collections.abc import Mapping

import numpy as np

from model.cycle.counts import last_counted
from model.cycle.lifecycle import counts_ahead
from model.errors import InputError, check
from model.futures import quantiles
from model.population.records import Counted
from model.projection import check_data
from model.scenario import Scenario
from model.table import Array, Table
from model.values import MIN_YEARS

MOST_RUNS = 2_000


def locks_table(counts: Mapping[int, float], column: str) -> Table:
    years = sorted(counts)
    columns = {column: [counts[year] for year in years]}
    return check(Table, {"name": f"Counts to {years[-1]}", "years": years, "columns": columns})


def with_counts(
    scenario: Scenario, table: Table, counts: Mapping[int, float]
) -> tuple[Scenario, Table]:
    """The scenario and the table with these counts, in whichever of the two holds them."""
    file = scenario.file
    if not file.counts:
        raise InputError("This population's file has no counts. Add them to it.")
    first, *others = file.counts
    if first.column:
        return scenario, table.with_locks(locks_table(counts, first.column))
    years = sorted(counts)
    given = {"years": years, "values": [counts[year] for year in years]}
    counted = check(Counted, first.model_dump() | given)
    return scenario.with_file(file.replaced(counts=(counted, *others))), table


def carried_on(plan: Scenario, table: Table) -> Scenario:
    """From the latest counts, to the same last year.

    Its changes then start in years that have been counted, and act on those years' broods. No
    scenario that a user makes may do that, so this one cannot be changed or stored.
    """
    assert plan.as_of is not None
    as_of = max(plan.as_of, last_counted(plan.file, table) or 0)
    later, options = as_of - plan.as_of, plan.options
    if phase := options.phase_in:
        moved = phase.model_copy(update={"start": phase.start - later})
        options = options.model_copy(update={"phase_in": moved})
    changes = {
        "as_of": as_of,
        "start_year": None,
        "changes_from": plan.year_zero + plan.first_change,
        "years": max(plan.years - later, MIN_YEARS, plan.file.fewest_years),
        "options": options,
    }
    return plan.model_copy(update=changes)


def middle_half(scenario: Scenario, table: Table) -> tuple[list[int], Array]:
    """The years ahead that have a run, and the count's quartiles and median in each."""
    check_data(scenario, table)
    rows = range(scenario.years)[scenario.runs_from(scenario.start_up)]
    counts = counts_ahead(scenario, table, range(min(scenario.runs, MOST_RUNS)))
    with_runs = counts[np.array(rows) - scenario.start_up]
    return [scenario.year_zero + row + 1 for row in rows], quantiles(with_runs, [0.25, 0.5, 0.75])
