"""The options beyond the paper. Each is a small piece that acts on one stage of the life cycle."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from model.cycle.draws import Draws, normals
from model.cycle.lifecycle import START_UP_YEARS, Parents
from model.cycle.pools import scale_odds
from model.cycle.rates import Rates
from model.scenario import (
    PAPER_START_YEAR,
    EscapementFishery,
    HatcheryFitness,
    PhaseIn,
    Survival,
    Warming,
)
from model.table import Array

# Crowding always costs something, so it is said to bind once it costs this share of the young.
BINDING_LOSS = 0.1

# °C of north-east Pacific warming since 2015, by 2060 and by 2089 (Crozier et al. 2021).
WARMING_YEARS = (2015, 2060, 2089)
WARMING_PATHS = {
    "rcp45": {"low": (0.8, 1.0), "median": (1.1, 1.3), "high": (1.4, 1.7)},
    "rcp85": {"low": (1.2, 2.4), "median": (1.6, 2.8), "high": (2.0, 3.4)},
}
WARMED_RATES = {
    "egg_to_fry": ("egg_to_fry_river",),
    "fry_to_presmolt": ("fry_to_presmolt", "fry_to_presmolt_hatchery"),
    "presmolt_to_adult": ("presmolt_to_adult",),
    "en_route": ("en_route",),
    "prespawn": ("prespawn_river", "prespawn_hatchery"),
}

FITNESS_FLOOR = 0.5
USUAL_AGE = 4


def phased_in(changed: Rates, unchanged: Rates, phase: PhaseIn) -> Rates:
    """Blend from today's survival to the scenario's in equal yearly steps."""
    year = np.arange(1, len(changed.fecundity) + 1)[:, None]
    weight = np.clip((year - phase.start + 1) / (phase.years + 1), 0, 1)
    # Most years are wholly before the change or after it, and need no arithmetic.
    begin, end = phase.start - 1, phase.start - 1 + phase.years
    blended = {}
    for key in Survival.model_fields:
        new, old = getattr(changed, key), getattr(unchanged, key)
        if new is not old:
            part = weight[begin:end]
            between = part * new[begin:end] + (1 - part) * old[begin:end]
            blended[key] = np.concatenate([old[:begin], between, new[end:]])
    return replace(changed, **blended)


def weaker_odd_broods(rates: Rates, factor: float, first_brood: int) -> Rates:
    """The young of odd years' spawners survive `factor` times as well as those of even years.

    The measured years hold both kinds, so even broods gain what odd ones lose.
    """
    odd = (first_brood + np.arange(len(rates.fecundity)))[:, None] % 2 == 1
    scale = np.where(odd, factor, 1.0) * 2 / (1 + factor)
    lake = WARMED_RATES["fry_to_presmolt"]
    return replace(rates, **{key: np.minimum(getattr(rates, key) * scale, 1) for key in lake})


def degrees_warmer(warming: Warming, start_year: int | None, years: int) -> Array:
    """The warming in each year: straight lines between the path's points, then level."""
    points = {"none": (0.0, 0.0), "custom": (warming.by_2060, warming.by_2089)}.get(warming.path)
    points = points or WARMING_PATHS[warming.path][warming.quartile]
    calendar = (start_year or PAPER_START_YEAR) + np.arange(years)
    return np.asarray(np.interp(calendar, WARMING_YEARS, (0, *points)))


def warmed(rates: Rates, warming: Warming, start_year: int | None, draws: Draws) -> Rates:
    """Move each stage's logit survival by its slope, drawn once for each run, times the warming."""
    degrees = degrees_warmer(warming, start_year, draws.years)[:, None]
    once = draws._replace(years=1, bad_years=None)
    changes: dict[str, Array] = {}
    for stage, keys in WARMED_RATES.items():
        estimate = getattr(warming.slopes, stage)
        if estimate.slope or estimate.se:
            slope = estimate.slope + estimate.se * normals(once, f"slope of {stage}")
            factor = np.exp(degrees * slope)
            changes |= {key: scale_odds(getattr(rates, key), factor) for key in keys}
    return replace(rates, **changes)


def surplus_catch(locks: Array, rule: EscapementFishery) -> Array:
    """The escapement-goal fishery: a share of the fish above the trigger."""
    return rule.share * np.maximum(locks - rule.trigger, 0)


@dataclass
class HatcheryCapacity:
    """Cut the take to what fills the hatchery. The fish not taken spawn in the river."""

    capacity: float
    rates: Rates
    delay: int
    bound: Counter[str]
    # The share of the hatchery that is left for the weir's fish, in the years being worked out.
    room: Array | float = 1.0

    def _fry_each(self, now: slice) -> Array:
        hatching = slice(now.start + self.delay, now.stop + self.delay)
        return self.rates.fecundity[hatching] * self.rates.egg_to_fry_hatchery[hatching]

    def admit_first(self, mothers: Array, now: slice) -> Array:
        """The share of these mothers that fits, ahead of the weir's."""
        fullness = mothers * self._fry_each(now) / self.capacity
        self.room = np.maximum(1 - fullness, 0)
        return np.asarray(1 / np.maximum(fullness, 1))

    def __call__(self, take: Array, now: slice) -> Array:
        # The start-up years are past, and no capacity that is chosen now can change them.
        if now.start < START_UP_YEARS:
            return take
        fry_each = self.rates.proportion_female[now] * self.rates.prespawn_hatchery[now]
        fry_each *= self._fry_each(now)
        room = self.room * self.capacity
        over = take * fry_each > room
        self.bound["hatchery_capacity"] += (full := int(np.count_nonzero(over)))
        return np.where(over, room / np.maximum(fry_each, 1e-200), take) if full else take


@dataclass
class RunCeiling:
    """Cut the count at the locks to a ceiling, both origins alike."""

    ceiling: float
    bound: Counter[str]

    def __call__(self, locks: Array, hatchery: Array) -> tuple[Array, Array]:
        self.bound["run_ceiling"] += (over := int(np.count_nonzero(locks > self.ceiling)))
        if not over:
            return locks, hatchery
        cut = np.minimum(locks, self.ceiling)
        return cut, hatchery * (self.ceiling / np.maximum(locks, self.ceiling))


@dataclass
class Crowding:
    """Beverton-Holt survival, 1 / (1 + fish / capacity), in the river or in the lake."""

    key: str
    capacity: float
    bound: Counter[str]

    def _survival(self, fish: Array) -> Array:
        survival = 1 / (1 + fish / self.capacity)
        self.bound[self.key] += int(np.count_nonzero(survival < 1 - BINDING_LOSS))
        return survival

    def in_river(self, fry: Array, parents: Parents, now: slice) -> Array:
        return fry * self._survival(parents.mothers)

    def in_lake(self, natural: Array, hatchery: Array, now: slice) -> tuple[Array, Array]:
        survival = self._survival(natural + hatchery)
        return natural * survival, hatchery * survival


def next_traits(
    natural: Any, hatchery: Any, phos: Any, pnob: Any, ford: HatcheryFitness
) -> tuple[Any, Any]:
    """One generation of Ford's (2002) model, on numbers or arrays."""

    def selected(trait: Any, optimum: float) -> Any:
        pull = ford.trait_variance / (ford.selection_variance + ford.trait_variance)
        return trait + ford.heritability * pull * (optimum - trait)

    return (
        selected((1 - phos) * natural + phos * hatchery, ford.natural_optimum),
        selected(pnob * natural + (1 - pnob) * hatchery, ford.hatchery_optimum),
    )


def fitness(trait: Any, ford: HatcheryFitness) -> Any:
    """Fitness in the wild, before the floor."""
    width = 2 * (ford.selection_variance + ford.trait_variance)
    return np.exp(-((trait - ford.natural_optimum) ** 2) / width)


class Domestication:
    """Hatchery-origin parents leave fewer fry in the river, and pull the wild trait their way."""

    def __init__(self, ford: HatcheryFitness, rates: Rates, delay: int) -> None:
        self.ford, self.rates, self.generation = ford, rates, USUAL_AGE + delay
        self.natural = np.full(rates.fecundity.shape, float(ford.natural_start))
        self.hatchery = np.full(rates.fecundity.shape, float(ford.hatchery_start))
        # Measured survivals already hold the loss to date, so only the change counts.
        self.today = max(FITNESS_FLOOR, fitness(ford.natural_start, ford))

    def __call__(self, fry: Array, parents: Parents, now: slice) -> Array:
        if now.start < START_UP_YEARS:
            return fry
        share = parents.hatchery_share
        effective = self.ford.relative_success * share
        success = 1 - share + effective
        born = slice(now.start - self.generation, now.stop - self.generation)
        phos = effective / np.maximum(success, 1e-300)
        self.natural[now], self.hatchery[now] = next_traits(
            self.natural[born], self.hatchery[born], phos, 1 - share, self.ford
        )
        relative = np.maximum(FITNESS_FLOOR, fitness(self.natural[now], self.ford)) / self.today
        eggs = parents.mothers * self.rates.fecundity[now]
        return np.asarray(np.minimum(fry * success * relative, eggs))
