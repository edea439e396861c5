"""Does it hold? A scenario under every combination of the switchable assumptions."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from model.errors import InputError
from model.levers import Lever
from model.pools import ADULT_RATES, observed_pools
from model.projection import project
from model.scenario import Assumptions, Scenario
from model.solve import Solution, solve
from model.table import Table
from model.targets import Target


class Reading(NamedTuple):
    assumptions: Assumptions
    met: bool
    measure: float
    chance_at_goal: float
    solution: Solution
    # Whether the value solved under the scenario's own assumptions meets the target here too.
    answer_holds: bool | None


def readings(scenario: Scenario, table: Table) -> list[Assumptions]:
    """Each combination that the data allow: the adult years in use against the other span."""
    measured = np.any([~np.isnan(table.column(key)) for key in ADULT_RATES], axis=0)
    years = np.array(table.years)[measured]
    every_year, own = (int(years[0]), int(years[-1])), scenario.assumptions.adult_years
    spans = dict.fromkeys([Assumptions().adult_years if own == every_year else own, every_year])
    possible = []
    for timing, paired, span in product(("published", "ages_3_to_5"), (False, True), spans):
        one = Assumptions.model_validate(
            {"timing": timing, "pair_lake_and_ocean": paired, "adult_years": span}
        )
        try:
            observed_pools(table, one)
        except InputError:
            continue
        possible.append(one)
    return possible


def fitted_to(scenario: Scenario, table: Table) -> Scenario:
    """The scenario, with the nearest assumptions that the data allow if they rule out its own."""
    own = scenario.assumptions
    try:
        observed_pools(table, own)
    except InputError:
        possible = readings(scenario, table)
        if not possible:
            raise
        nearest = max(possible, key=lambda other: len(set(other) & set(own)))
        return scenario.model_copy(update={"assumptions": nearest})
    return scenario


def under_each_reading(
    scenario: Scenario, table: Table, lever: Lever, target: Target
) -> Iterator[Reading]:
    answer = solve(scenario, table, lever, target)
    for assumptions in readings(scenario, table):
        other = scenario.model_copy(update={"assumptions": assumptions})
        result = project(other, table)
        holds = None
        if answer.reachable and not answer.already_met:
            holds = target.met(project(lever.moved(other, answer.setting), table))
        yield Reading(
            assumptions,
            target.met(result),
            target.measure(result),
            result.chance_at_goal,
            answer if other == scenario else solve(other, table, lever, target),
            holds,
        )
