"""Does it hold? A scenario under every combination of the switchable assumptions."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from model.cycle.assumptions import readings
from model.footing import other_ceiling
from model.lever_kinds import Lever
from model.projection import project
from model.scenario import Scenario
from model.search.solve import Solution, solve
from model.search.targets import Target
from model.settings.assumptions import Assumptions
from model.table import Table


class Reading(NamedTuple):
    assumptions: Assumptions
    met: bool
    measure: float
    chance_at_goal: float
    solution: Solution
    # Whether the value solved under the scenario's own assumptions meets the target here too.
    answer_holds: bool | None
    ceiling: float | None = None
    still_falling: bool = False


def ceilings(scenario: Scenario) -> list[Scenario]:
    """The scenario as it is, and with its ceiling on runs taken off or put on."""
    return [scenario, *filter(None, [other_ceiling(scenario)])]


def under_each_reading(
    scenario: Scenario, table: Table, lever: Lever, target: Target, both_ceilings: bool = False
) -> Iterator[Reading]:
    target = target.ready(scenario, table)
    answer = solve(scenario, table, lever, target)
    starts = ceilings(scenario) if both_ceilings else [scenario]
    for start, assumptions in product(starts, readings(scenario, table)):
        other = start.model_copy(update={"assumptions": assumptions})
        result, holds = project(other, table), None
        if answer.reachable and not answer.already_met:
            holds = target.met(project(lever.moved(other, answer.setting), table))
        yield Reading(
            assumptions,
            target.met(result),
            target.measure(result),
            result.chance_at_goal,
            answer if other == scenario else solve(other, table, lever, target),
            holds,
            other.options.run_ceiling,
            result.still_falling,
        )
