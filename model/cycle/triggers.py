"""Actions that are taken only while the count is low. Rows are years, counted from 0.

With any such action, the engine takes one brood at a time, so that each count is in its ledger
before it is needed.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from model.cycle.counts import counts_by_year
from model.cycle.stages import Brood
from model.scenario import Scenario
from model.table import Array, Table


class Trigger(NamedTuple):
    below: float
    rows: range
    # The key of the count that it goes by, and the first row that has one.
    counted: str
    first_counted: int
    # A year with a run, and how many years it is to the next.
    a_run: int
    every: int
    # The real counts by row, for the rows before that one.
    earlier: Mapping[int, float]

    def _was_low(self, ledger: Mapping[str, Array], row: int) -> Any:
        """A year from before there were any counts is taken to be low."""
        if row < self.first_counted:
            return self.earlier.get(row, 0) < self.below
        return ledger[self.counted][row] < self.below

    def acts(self, brood: Brood, rows: slice) -> Any:
        """For each future, whether it is taken in the year that a brood has reached.

        In the year of spawning it goes by the run before. After that it goes by the parents' run,
        unless a hatchery is looking ahead, and they have not been counted yet.
        """
        if rows.start not in self.rows:
            return False
        spawned = brood.years.start
        if rows.start <= spawned or self.counted not in brood.counts:
            return self._was_low(brood.ledger, spawned - self.every)
        if spawned < self.first_counted:
            return self._was_low(brood.ledger, spawned)
        return brood.counts[self.counted] < self.below

    def years_taken(self, ledger: Mapping[str, Array]) -> float:
        """The years in which it is taken, added up over the futures."""
        futures = ledger[self.counted].shape[1]
        last_runs = (row - 1 - (row - 1 - self.a_run) % self.every for row in self.rows)
        return float(sum(np.mean(self._was_low(ledger, row)) * futures for row in last_runs))


def triggers_of(scenario: Scenario, table: Table) -> dict[str, Trigger]:
    """By its key, for each action that has one and falls within the years."""
    found = {}
    for key, action in scenario.actions.active().items():
        if action.while_below is None or not (years := scenario.years_of(action)):
            continue
        runs = scenario.runs_from(0)
        counts = counts_by_year(scenario.file, table) if scenario.as_of else {}
        found[key] = Trigger(
            action.while_below,
            rows=range(years.start - 1, years.stop - 1),
            counted=scenario.file.counted_at,
            first_counted=0 if scenario.as_of else scenario.start_up,
            a_run=runs.start,
            every=runs.step,
            earlier={year - scenario.year_zero - 1: count for year, count in counts.items()},
        )
    return found


def taken_key(action: str) -> str:
    """Where a projection's `years_bound` has the years in which it is taken."""
    return f"taken.{action}"
