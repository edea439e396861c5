"""What happens when the hatchery is full."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from model.cycle.products import left_of_each
from model.cycle.rates import YearlyRates
from model.cycle.stages import Brood, Fish, Piece
from model.table import Array


class Capacity:
    """The most young that the hatchery can hold after one stage.

    It fills with the young of diverted adults first, then with those of its own take, and last
    with added eggs.
    """

    def __init__(self, most: float, stage: str, rates: YearlyRates, bound: Counter[str]) -> None:
        self.most, self.stage, self.rates, self.bound = most, stage, rates, bound
        self.stages = rates.population.in_hatchery(stage)

    def admitting(self, after: str) -> Callable[[Array, Brood], Array]:
        """For breeders that enter after a stage: the share that fits. They take up their room."""
        keys = [stage.key for stage in self.stages]
        young_each = left_of_each(
            self.rates, self.stages[keys.index(after) + 1 :] if after in keys else []
        )

        def share(breeders: Array, brood: Brood) -> Array:
            needed = breeders * young_each(brood) / self.most
            free, brood.room = brood.room, np.maximum(brood.room - needed, 0)
            return np.where(needed > free, free / np.maximum(needed, 1e-300), 1.0)

        return share

    def limited(self, take: Piece) -> Piece:
        """A stage's take, cut to what fills the hatchery. The fish not taken go on."""
        start_up, each = self.rates.population.start_up, left_of_each(self.rates, self.stages)

        def piece(fish: Fish, brood: Brood) -> Fish:
            before, left = brood.counts["take"], take(fish, brood)
            # The start-up years are past, and no capacity that is chosen now can change them.
            if brood.now.start < start_up:
                return left
            taken, room = brood.counts["take"], brood.room * self.most
            young_each = each(brood) if brood.weight is None else each(brood) * brood.weight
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
