"""The pools that rates are drawn from, and the drawing of them."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import expit, logit

from model.cycle.draws import Draws, Weighing, ranks, shared, weights_by
from model.cycle.resolve import resolve
from model.population.checks import resolved
from model.population.dials import typical
from model.population.parts import Rate
from model.scenario import Scenario
from model.table import Array, Table

# An exact 0 or 1 has no logit, so a shift first moves it this far inside.
EDGE = 1e-3
_MIDPOINTS = (np.arange(1024) + 0.5) / 1024


def scale_odds(survival: Array, factor: float | Array) -> Array:
    """Multiply the odds by `factor`: a shift of ln(factor) on the logit scale."""
    scaled = survival * factor
    return scaled / (scaled + (1 - survival))


def _inside(values: Array) -> Array:
    return np.where(values < 1e-12, EDGE, np.where(values > 1 - 1e-12, 1 - EDGE, values))


@dataclass(frozen=True)
class Pool:
    """Equally likely values, or an even spread between two. Pools on one stream share a year."""

    stream: str
    values: tuple[float, ...]
    uniform: bool = False
    target: float | None = None

    def unshifted(self) -> Array:
        """Equally likely values that stand for the pool before any shift."""
        if self.uniform:
            return self.values[0] + (self.values[1] - self.values[0]) * _MIDPOINTS
        return np.array(self.values)

    def shift(self, values: Array) -> Array:
        """Values from the unshifted pool, moved so that the pool's average is the target."""
        if self.target is None:
            return values
        if self.target < 1e-12 or self.target > 1 - 1e-12:
            return np.full_like(values, self.target)
        at_edge = min(self.values) < 1e-12 or max(self.values) > 1 - 1e-12
        return scale_odds(_inside(values) if at_edge else values, _odds_factor(self))

    @property
    def mean(self) -> float:
        return sum(self.values) / len(self.values) if self.target is None else self.target


@lru_cache(maxsize=256)
def _odds_factor(pool: Pool) -> float:
    values, target = _inside(pool.unshifted()), pool.mean
    logits, total = logit(values), target * len(values)
    # It lies between the shifts that take the best year and the worst to the target.
    least, most = logit(target) - logits.max() - 0.01, logit(target) - logits.min() + 0.01
    shift = brentq(lambda by: expit(logits + by).sum() - total, least, most, xtol=1e-13)
    return math.exp(shift)


def pool_of(key: str, rate: Rate) -> Pool | None:
    """None for a rate that is not drawn from measured years or from a range."""
    sample = rate.pool or rate.range
    return Pool(rate.draw or key, sample, bool(rate.range), rate.average) if sample else None


def scenario_pools(scenario: Scenario, table: Table) -> dict[str, Pool]:
    """The pool of every rate that has one, under a scenario."""
    rates = resolve(scenario, table).rates.items()
    return {key: pool for key, rate in rates if (pool := pool_of(key, rate))}


@shared
def _positions(draws: Draws, stream: str, size: int, uncertain: Weighing) -> NDArray[np.uint16]:
    rank = ranks(draws, stream)
    if not uncertain:
        return np.minimum(rank * size, size - 1).astype(np.uint16)
    # Each measured year takes up its weight's share of the ranks, in place of an equal one.
    positions = np.zeros(rank.shape, np.uint16)
    for edge in weights_by(uncertain, draws, stream, size).cumsum(axis=0)[:-1]:
        positions += rank >= edge
    return positions


def _drawn(pool: Pool, draws: Draws, uncertain: Weighing) -> Array:
    if pool.uniform:
        low, high = pool.values
        return pool.shift(low + (high - low) * ranks(draws, pool.stream))
    positions = _positions(draws, pool.stream, len(pool.values), uncertain)
    return pool.shift(pool.unshifted()).take(positions)


_kept = shared(_drawn)


def drawn(pool: Pool, draws: Draws, uncertain: Weighing = False) -> Array:
    """One value for each future and year. See `Weighing` for `uncertain`."""
    # A slider seldom gives the same value twice, so shifted pools are not worth keeping.
    return (_kept if pool.target is None else _drawn)(pool, draws, uncertain)


def usual_years(scenario: Scenario, table: Table, key: str) -> Array:
    """Equally likely values of a rate under a scenario. One with no pool has its typical year."""
    population = resolve(scenario, table)
    key, rate = resolved(population.rates[key], population.rates, key)
    if pool := pool_of(key, rate):
        return pool.shift(pool.unshifted())
    return np.array([typical(rate, population)])
