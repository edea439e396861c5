"""The hatchery: what its breeders leave, and what happens when it is full."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from model.cycle.formulas import in_years
from model.cycle.rates import YearlyRates
from model.cycle.stages import Brood, Fish, Piece
from model.population.parts import Stage
from model.table import Array


def left_of_each(rates: YearlyRates, stages: Sequence[Stage], brood: Brood) -> Any:
    """What one hatchery fish becomes through some stages, in the years that this brood meets."""
    left: Any = 1.0
    for stage in stages:
        rate = stage.hatchery or stage.survival or stage.loss or stage.times
        assert rate
        values = in_years(rates.series(rate), brood.rows(stage.year))
        left = left * (1 - values if stage.loss else values)
    return left


class Capacity:
    """The most young that the hatchery can hold after one stage.

    It fills with the young of diverted adults first, then with those of its own take, and last
    with added eggs.
    """

    def __init__(self, most: float, stage: str, rates: YearlyRates, bound: Counter[str]) -> None:
        self.most, self.stage, self.rates, self.bound = most, stage, rates, bound
        self.stages = rates.population.in_hatchery(stage)

    def admitted(self, breeders: Array, after: str, brood: Brood) -> Array:
        """The share that fits of some fish that enter after a stage. They take up their room."""
        keys = [stage.key for stage in self.stages]
        onward = self.stages[keys.index(after) + 1 :] if after in keys else []
        needed = breeders * left_of_each(self.rates, onward, brood) / self.most
        free, brood.room = brood.room, np.maximum(brood.room - needed, 0)
        return np.where(needed > free, free / np.maximum(needed, 1e-300), 1.0)

    def limited(self, take: Piece) -> Piece:
        """A stage's take, cut to what fills the hatchery. The fish not taken go on."""
        start_up = self.rates.population.start_up

        def piece(fish: Fish, brood: Brood) -> Fish:
            before, left = brood.counts["take"], take(fish, brood)
            # The start-up years are past, and no capacity that is chosen now can change them.
            if brood.now.start < start_up:
                return left
            taken, room = brood.counts["take"], brood.room * self.most
            young_each = left_of_each(self.rates, self.stages, brood) * brood.weight
            is_over = taken * young_each > room
            self.bound["hatchery_capacity"] += (full := int(np.count_nonzero(is_over)))
            if not full:
                return left
            brood.counts["take"] = np.where(is_over, room / np.maximum(young_each, 1e-200), taken)
            given_back = (taken - brood.counts["take"]) / np.maximum(taken - before, 1e-300)
            return {key: count + (fish[key] - count) * given_back for key, count in left.items()}

        return piece

    def room_for(self, added: Array, held: Array) -> Array:
        """As many of the `added` young as fit beside those that it holds."""
        return np.asarray(np.minimum(added, np.maximum(self.most - held, 0)))
