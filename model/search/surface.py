"""An outcome over a grid of two levers, coarse first."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from model.errors import InputError, unknown
from model.lever_kinds import Lever
from model.levers import distinct
from model.outcomes import OUTCOMES
from model.projection import project
from model.scenario import Scenario
from model.search.targets import Target
from model.table import Array, Table

MAX_SIDE = 41


@dataclass(frozen=True)
class Surface:
    """Arrays are shaped (y, x). A cell not yet computed, or undefined, is NaN."""

    x: Array
    y: Array
    outcome: Array
    margin: Array

    def coarse(self, stride: int) -> "Surface":
        keep = _every(len(self.x), stride)
        cells = np.ix_(keep, keep)
        return Surface(self.x[keep], self.y[keep], self.outcome[cells], self.margin[cells])


def _every(side: int, stride: int) -> list[int]:
    return sorted({*range(0, side, stride), side - 1})


def map_levers(
    scenario: Scenario,
    table: Table,
    across: Lever,
    up: Lever,
    outcome: str,
    target: Target,
    side: int = 21,
) -> Iterator[tuple[float, Surface | None]]:
    """The share done, with a picture each time that a finer grid is complete."""
    distinct([across, up])
    target = target.ready(scenario, table)
    if outcome not in OUTCOMES:
        raise unknown("outcome", outcome, OUTCOMES)
    if not 3 <= side <= MAX_SIDE:
        raise InputError(f"The grid must have between 3 and {MAX_SIDE} cells a side.")

    def axis(lever: Lever) -> Array:
        now = lever.value(scenario, table)
        return np.linspace(min(lever.low, now), max(lever.high, now), side).round(
            4 if lever.step >= 1e-3 else 10
        )

    surface = Surface(axis(across), axis(up), *np.full((2, side, side), np.nan))
    for stride in (4, 2, 1):
        for row in _every(side, stride):
            raised = up.moved(scenario, surface.y[row])
            for column in _every(side, stride):
                if np.isnan(surface.margin[row, column]):
                    cell = across.moved(raised, surface.x[column])
                    result = project(cell, table, by_origin=outcome == "hatchery_share")
                    value = getattr(result, outcome)
                    surface.outcome[row, column] = np.nan if value is None else value
                    surface.margin[row, column] = target.margin(target.measure(result), scenario)
                    yield float(np.isfinite(surface.margin).mean()), None
        yield float(np.isfinite(surface.margin).mean()), surface.coarse(stride)
