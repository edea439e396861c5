"""The hatchery: what its breeders leave, and what happens when it is full."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import reduce
from operator import mul
from typing import Any

import numpy as np

from model.cycle.draws import shared
from model.cycle.formulas import in_years
from model.cycle.rates import YearlyRates
from model.cycle.stages import Brood, Fish, Piece
from model.population.parts import Stage
from model.table import Array


@shared
def _product(first: Any, second: Any) -> Array:
    return np.atleast_2d(first * second)


def left_of_each(rates: YearlyRates, stages: Sequence[Stage]) -> Callable[[Brood], Any]:
    """What one hatchery fish becomes through some stages, in the years that a brood meets."""
    # By years since spawning, all that happens in that year.
    factors: dict[int, Any] = {}
    triggered = []
    for stage in stages:
        rate = stage.hatchery or stage.rates()[stage.verb]
        if when_met := rates.triggered(rate):
            triggered.append((stage, when_met))
            continue
        values = rates.series(rate)
        values = 1 - values if stage.loss else values
        so_far = factors.get(stage.year)
        factors[stage.year] = values if so_far is None else _product(so_far, values)

    def left(brood: Brood) -> Any:
        met = [in_years(values, brood.rows(year)) for year, values in factors.items()]
        for stage, when_met in triggered:
            values = when_met(brood, brood.rows(stage.year))
            met.append(1 - values if stage.loss else values)
        return reduce(mul, met) if met else 1.0

    return left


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
