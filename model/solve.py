"""The smallest move of one lever that meets a target.

The step rules make responses jumpy, and more take can mean fewer river spawners, so a bisection
could miss the answer. Every setting is tried instead, nearest first, until one meets the target.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from model.levers import Lever
from model.projection import project
from model.scenario import Scenario
from model.table import Table
from model.targets import Target


@dataclass(frozen=True)
class Solution:
    lever: Lever
    current: float
    # The setting that meets the target or, if none does, the one that comes closest.
    setting: float
    measure: float
    reachable: bool

    @property
    def already_met(self) -> bool:
        return self.reachable and self.setting == self.current

    def text(self) -> str:
        if self.already_met:
            return "no change needed"
        return self.lever.text(self.setting) if self.reachable else "not reachable by this alone"


def searching(scenario: Scenario, table: Table, lever: Lever, target: Target) -> Iterator[Solution]:
    """The best setting so far, after each one tried. The last is the answer."""
    target.check(scenario)
    current = lever.value(scenario, table)
    best, best_margin = None, 0.0
    for setting in (current, *lever.candidates(current)):
        tried = scenario if setting == current else lever.moved(scenario, setting)
        measure = target.measure(project(tried, table))
        margin = target.margin(measure, scenario)
        if best is None or margin > best_margin:
            best, best_margin = Solution(lever, current, setting, measure, margin >= 0), margin
        yield best
        if best.reachable:
            return


def solve(scenario: Scenario, table: Table, lever: Lever, target: Target) -> Solution:
    *_, answer = searching(scenario, table, lever, target)
    return answer
