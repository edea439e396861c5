"""`model.robustness` as 1.0 had it, where a reading unpacks into six values.

At its newer path, `model.search.robustness`, a reading unpacks into eight.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple, Self

from model.lever_kinds import Lever
from model.scenario import Scenario
from model.search import robustness
from model.search.solve import Solution
from model.search.targets import Target
from model.settings.assumptions import Assumptions
from model.table import Table


class _Six(NamedTuple):
    assumptions: Assumptions
    met: bool
    measure: float
    chance_at_goal: float
    solution: Solution
    answer_holds: bool | None


class Reading(_Six):
    """The two values that 1.1 added are reached by their names alone."""

    ceiling: float | None = None
    still_falling: bool = False

    def __new__(
        cls,
        assumptions: Assumptions,
        met: bool,
        measure: float,
        chance_at_goal: float,
        solution: Solution,
        answer_holds: bool | None,
        ceiling: float | None = None,
        still_falling: bool = False,
    ) -> Self:
        six = (assumptions, met, measure, chance_at_goal, solution, answer_holds)
        reading = super().__new__(cls, *six)
        reading.ceiling, reading.still_falling = ceiling, still_falling
        return reading


def under_each_reading(
    scenario: Scenario, table: Table, lever: Lever, target: Target, both_ceilings: bool = False
) -> Iterator[Any]:
    """Only a program written for 1.1 can ask for `both_ceilings`, so that one gets its eight."""
    for reading in robustness.under_each_reading(scenario, table, lever, target, both_ceilings):
        yield reading if both_ceilings else Reading(*reading)
