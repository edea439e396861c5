"""The smallest move of one lever that meets a target.

The step rules make responses jumpy, and more take can mean fewer river spawners, so a bisection
could miss the answer. The settings are tried in turn instead, nearest first. The only ones passed
over are a few steps of survival between two settings that both give under a third of the spawners
wanted.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from model.lever_kinds import Lever
from model.projection import project
from model.scenario import Scenario
from model.search.targets import Target
from model.table import Table

STRIDE = 5
FAR_SHORT = 1 / 3
# With fewer runs, the median itself can leap.
STEADY_RUNS = 200


@dataclass(frozen=True)
class Solution:
    lever: Lever
    current: float
    # The setting that meets the target or, if none does, the one that comes closest.
    setting: float
    measure: float
    reachable: bool
    # Whether the median is still falling at the end, with that setting.
    still_falling: bool = False
    chance_at_goal: float | None = None

    @property
    def already_met(self) -> bool:
        return self.reachable and self.setting == self.current

    def text(self) -> str:
        if self.already_met:
            return "no change needed"
        return self.lever.text(self.setting) if self.reachable else "not reachable by this alone"

    def result_text(self, target: Target, scenario: Scenario) -> str:
        return target.result_text(self.measure, scenario, self.still_falling, self.chance_at_goal)


def searching(scenario: Scenario, table: Table, lever: Lever, target: Target) -> Iterator[Solution]:
    """The best setting so far, after each one tried. The last is the answer."""
    target = target.ready(scenario, table)
    current = lever.value(scenario, table)
    settings = [current, *lever.candidates(current)]
    may_stride = target.counts_fish and scenario.runs >= STEADY_RUNS and not lever.either_way

    @cache
    def tried(index: int) -> Solution:
        moved = lever.moved(scenario, settings[index]) if index else scenario
        result = project(moved, table, by_origin=False)
        measure = target.measure(result)
        found = (measure, target.margin(measure, scenario) >= 0)
        ending = (result.still_falling, result.chance_at_goal)
        return Solution(lever, current, settings[index], *found, *ending)

    def far_short(index: int) -> bool:
        return tried(index).measure < FAR_SHORT * target.level(scenario)

    best, index = None, 0
    while index < len(settings) and not (best and best.reachable):
        margin = target.margin(tried(index).measure, scenario)
        if best is None or margin > target.margin(best.measure, scenario):
            best = tried(index)
        yield best
        ahead = index + STRIDE
        skip = may_stride and ahead < len(settings) and far_short(index) and far_short(ahead)
        index = ahead if skip else index + 1


def solve(scenario: Scenario, table: Table, lever: Lever, target: Target) -> Solution:
    *_, answer = searching(scenario, table, lever, target)
    return answer
