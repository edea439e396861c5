"""The options and actions that a `Rules` object took; see cedar_rules.py."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cedar_sockeye.legacy.cedar_facts import MOST_TRUCKED, START_UP_YEARS, USUAL_AGE
from cedar_sockeye.legacy.cedar_rates import Rates
from cedar_sockeye.legacy.cedar_rules import Parents, mothers
from model.cycle.actions import moving_actions
from model.cycle.options import BINDING_LOSS, FITNESS_FLOOR, fitness, next_traits
from model.scenario import Scenario
from model.settings.options import EscapementFishery, HatcheryFitness
from model.table import Array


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


class Taken(NamedTuple):
    """An action as the runs meet it."""

    # A column with 1 in each year that it is taken, and 0 in the others.
    during: Array
    # One for each run.
    effect: Array


def taken(scenario: Scenario, runs: range) -> dict[str, Taken]:
    """The actions that move a number of fish or eggs."""
    found = {}
    for action in moving_actions(scenario, runs):
        years, during = scenario.years_of(scenario.actions.active()[action.key]), action.number * 0
        during[years.start - 1 : years.stop - 1] = 1
        found[action.key] = Taken(during, action.effect)
    return found


@dataclass
class Trucking:
    """Adults go from the locks straight to the hatchery, where they have first call on its room."""

    adults: float
    taken: Taken
    rates: Rates
    hatchery: HatcheryCapacity | None

    def __call__(self, uncaught: Array, now: slice) -> tuple[Array, Array]:
        """The adults trucked, and the mothers among them."""
        trucked = np.minimum(self.adults * self.taken.during[now], MOST_TRUCKED * uncaught)
        spawned = mothers(trucked, self.rates.proportion_female[now], self.taken.effect)
        fits = self.hatchery.admit_first(spawned, now) if self.hatchery else 1
        return trucked * fits, spawned * fits


@dataclass
class ImportedEggs:
    """They fill what room the hatchery has left, and count as `effect` of a local fry each."""

    eggs: float
    taken: Taken
    rates: Rates
    capacity: float | None

    def __call__(self, fry: Array, now: slice) -> Array:
        hatched = self.eggs * self.taken.during[now] * self.rates.egg_to_fry_hatchery[now]
        if self.capacity:
            hatched = np.minimum(hatched, np.maximum(self.capacity - fry, 0))
        return np.asarray(fry + hatched * self.taken.effect)


@dataclass
class LongerRearing:
    """Up to `fry` of the hatchery's have their lake survival multiplied."""

    fry: float
    taken: Taken
    rates: Rates

    def __call__(self, presmolts: Array, fry: Array, now: slice) -> Array:
        usual = self.rates.fry_to_presmolt_hatchery[now]
        reared = np.minimum(fry, self.fry * self.taken.during[now])
        return np.asarray(presmolts + reared * (np.minimum(usual * self.taken.effect, 1) - usual))
