"""Which stage matters most: one at a time, and all together by Sobol's indices."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from model.lever_kinds import Lever
from model.levers import gains_of, moved
from model.projection import project
from model.scenario import Scenario
from model.table import Array, Table

SAMPLES = 256


class Swing(NamedTuple):
    lever: Lever
    settings: tuple[float, float]
    levels: tuple[float, float]


def _stages(scenario: Scenario) -> list[Lever]:
    """A rate that follows another is a stage apart only once it has been moved."""
    followers, gains = scenario.file.followers, gains_of(scenario).values()
    return [lever for lever in gains if lever.key not in followers or lever.is_moved(scenario)]


def _record(lever: Lever, table: Table) -> tuple[float, float]:
    return lever.record(table) or lever.limits


def tornado(scenario: Scenario, table: Table, gain: float | None) -> list[Swing]:
    """The final level with each survival down and up by `gain`, or at its worst and best year."""
    swings = []
    for lever in _stages(scenario):
        now = lever.value(scenario, table)
        if gain is None and not lever.record(table):
            continue
        low, high = (
            _record(lever, table)
            if gain is None
            else (max(lever.limits[0], now * (1 - gain)), min(lever.limits[1], now * (1 + gain)))
        )
        lower, upper = (project(lever.moved(scenario, v), table).final_level for v in (low, high))
        swings.append(Swing(lever, (low, high), (lower, upper)))
    return sorted(swings, key=lambda swing: -abs(swing.levels[1] - swing.levels[0]))


class Indices(NamedTuple):
    """The share of the variance that each input explains alone, and with its interactions."""

    first: Array
    total: Array
    samples: int


def sobol(
    function: Callable[[Array], float], bounds: Array, samples: int, seed: int
) -> Iterator[tuple[float, Indices | None]]:
    """The share done, with estimates at each power of two from 32 samples on."""
    from scipy.stats import qmc, sobol_indices

    inputs = len(bounds)
    unit = qmc.Sobol(2 * inputs, rng=seed).random(samples).reshape(samples, 2, inputs)
    points = bounds[:, 0] + unit * (bounds[:, 1] - bounds[:, 0])
    values = np.empty((inputs + 2, 1, samples))
    for done, (a, b) in enumerate(points, 1):
        crossed = np.where(np.eye(inputs, dtype=bool), b, a)
        values[:, 0, done - 1] = [function(point) for point in (a, b, *crossed)]
        estimate = None
        if done >= 32 and done.bit_count() == 1:
            so_far = values[..., :done].copy()
            with np.errstate(invalid="ignore", divide="ignore"):
                found = sobol_indices(
                    func={"f_A": so_far[0], "f_B": so_far[1], "f_AB": so_far[2:]}, n=done
                )
            estimate = Indices(found.first_order, found.total_order, done)
        yield done / samples, estimate


def rank_stages(
    scenario: Scenario, table: Table, samples: int = SAMPLES
) -> Iterator[tuple[float, list[Lever], Indices | None]]:
    """Sobol's indices of the log final level, with each stage's average anywhere in its record."""
    stages = _stages(scenario)

    def log_level(point: Array) -> float:
        settings = {lever.key: float(value) for lever, value in zip(stages, point, strict=True)}
        # Logs, since levels span many powers of ten and the largest would decide everything.
        result = project(moved(scenario, settings), table, by_origin=False)
        return float(np.log1p(result.final_level))

    bounds = np.array([_record(lever, table) for lever in stages])
    for done, indices in sobol(log_level, bounds, samples, scenario.seed):
        yield done, stages, indices
