"""The rates of a population's file, drawn for every run and year."""

from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy.special import expit

from model.cycle.draws import Draws, Weighing, normals, persistent, shared
from model.cycle.pools import Pool, drawn, pool_of
from model.cycle.stages import Brood, Fish, Values, step_share, stepped, total
from model.population.checks import LIMITS, resolved
from model.population.dials import typical
from model.population.format import Population
from model.population.parts import LARGEST, Rate, along, rate_named
from model.table import Array

_MOST_LOG = np.log(LARGEST)


@shared
def _persistent(draws: Draws, stream: str, persistence: float) -> Array:
    return persistent(normals(draws, stream), persistence)


def in_years(values: Any, years: slice) -> Any:
    """Some years of a rate, which may be the same in them all."""
    return values[years] if isinstance(values, np.ndarray) and len(values) > 1 else values


@dataclass
class Formulas:
    """Called by the engine for a stage's rate. `population` has every rate named."""

    population: Population
    rates: dict[str, Rate]
    draws: Draws
    _series: dict[str, Any] = field(default_factory=dict)
    # Whether each future weighs the measured years in its own way.
    uncertain: Weighing = False
    # Each pool's values, which others with the same draws and weighing may share.
    pools: dict[Pool, Array] = field(default_factory=dict)

    def __call__(self, given: Rate, brood: Brood, fish: Fish) -> Any:
        key, rate = resolved(given, self.rates)
        if rate.curve and rate.of in brood.counts:
            return along(rate.curve, brood.counts[rate.of])
        if rate.steps:
            count = (brood.counts[rate.of] if rate.of else total(fish)) + np.zeros_like(total(fish))
            return np.minimum(self._stepped(rate, count, brood, fish), self._limits(key)[1])
        return in_years(self.series(given), brood.now)

    def rule(self, key: str) -> Values:
        """A rate that depends on a count of fish, ready to be asked many times."""
        rate = self.rates[key]
        if not rate.steps or rate.of or any(step.value is None for _, step in rate.steps):
            return partial(self, rate_named(key))
        most = self._limits(key)[1]
        steps = [(count, min(step.value or 0.0, most)) for count, step in rate.steps]
        # Below the first threshold it is 0, unless that threshold is 0 itself.
        first, below = steps[0][0], 0.0 if steps[0][0] else steps.pop(0)[1]
        share_of = stepped([count for count, _ in steps], [below, *(share for _, share in steps)])

        def values(brood: Brood, fish: Fish) -> Any:
            count = total(fish)
            if first and count.max() < first:
                return 0.0
            return share_of(count)

        return values

    def _limits(self, key: str) -> tuple[float, float]:
        return LIMITS[self.population.uses.get(key, "driver")]

    def _stepped(self, rate: Rate, count: Array, brood: Brood, fish: Fish) -> Array:
        """Below the first threshold it is 0."""
        thresholds, choices = zip(*rate.steps or (), strict=True)
        if all(choice.value is not None for choice in choices):
            return step_share(count, thresholds, [0, *(choice.value for choice in choices)])
        values = np.zeros_like(count)
        for threshold, choice in zip(thresholds, choices, strict=True):
            values = np.where(count >= threshold, self(choice, brood, fish), values)
        return values

    def series(self, given: Rate) -> Any:
        """One that no count of fish affects: a number, or shaped (years or 1, runs or 1)."""
        key, rate = resolved(given, self.rates)
        if rate.value is not None:
            return rate.value
        if key not in self._series:
            self._series[key] = self._drawn(key, rate)
        return self._series[key]

    def _drawn(self, key: str, rate: Rate) -> Any:
        if pool := pool_of(key, rate):
            return self._from_pool(pool, is_age=key in self.population.age_rates)
        if rate.curve:
            return along(rate.curve, self.series(rate_named(rate.of or "")))
        values = self._linear(rate, rate.draw or key)
        if rate.link:
            return expit(values) if rate.link == "logit" else np.exp(np.minimum(values, _MOST_LOG))
        # The rare year far out in the tail of a normal spread is held to what is possible.
        return np.clip(values, *self._limits(key))

    def _from_pool(self, pool: Pool, is_age: bool) -> Array:
        # An age mix is neither good nor bad, so it takes no part in runs of bad years.
        if is_age:
            return drawn(pool, self.draws._replace(bad_years=None))
        if (values := self.pools.get(pool)) is None:
            values = self.pools[pool] = drawn(pool, self.draws, self.uncertain)
        return values

    def _linear(self, rate: Rate, stream: str) -> Any:
        values: Any = rate.centre
        draws = self.draws._replace(bad_years=None)
        if rate.se:
            values = values + rate.se * normals(draws._replace(years=1), f"{stream} se")
        if rate.sd:
            values = values + rate.sd * _persistent(draws, stream, rate.persistence or 0.0)
        if rate.trend:
            calendar = self.population.first_year + np.arange(self.draws.years)
            values = values + along(rate.trend, calendar)[:, None]
        for driver, slope in (rate.slopes or {}).items():
            values = values + self.series(slope) * self.series(rate_named(driver))
        return values


@lru_cache(maxsize=256)
def _fixed_at(value: float) -> Rate:
    return Rate.model_construct(value=value)


def typical_rates(population: Population) -> Formulas:
    """Each rate of a resolved population at its typical value. Rules stay rules."""
    rates = {
        key: rate
        if rate.same_as or population.is_rule(rate)
        else _fixed_at(typical(rate, population))
        for key, rate in population.rates.items()
    }
    return Formulas(population, rates, Draws(0, range(1), 1))
