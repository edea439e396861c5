"""Where the fish are lost: what becomes of the eggs of 100 spawners at average rates."""

from functools import partial
from typing import NamedTuple

import numpy as np

from model.cycle import engine
from model.cycle.formulas import Formulas, typical_rates
from model.cycle.lifecycle import in_bounds
from model.cycle.resolve import resolve
from model.cycle.stages import HATCHERY, NATURAL, Brood, Fish, Piece, total
from model.population.format import Population
from model.scenario import Scenario
from model.table import NO_TABLE, Table

SPAWNERS = 100


class Stage(NamedTuple):
    label: str
    left: float
    # The share of the stage before that survives to this one. Eggs have no stage before.
    survival: float | None


class Generation(NamedTuple):
    """What becomes of the young of SPAWNERS breeders of one origin, in a typical year."""

    young: list[Stage]
    returning: Stage
    adults: list[Stage]

    @property
    def stages(self) -> list[Stage]:
        return [*self.young, self.returning, *self.adults]

    @property
    def recruits_each(self) -> float:
        return self.returning.left / SPAWNERS

    @property
    def spawners_each(self) -> float:
        return self.stages[-1].left / SPAWNERS


def _one_brood(
    population: Population, rates: Formulas, weight: float, origin: str, left_out: set[str]
) -> tuple[list[float], float]:
    """The fish after each young stage, at return and after each adult stage; and their weight."""
    left: list[float] = []

    def count_young(fish: Fish, brood: Brood) -> Fish:
        at_sea = fish[origin] * (1 - brood.gone.get(origin, 0))
        left.append(float(at_sea.sum() + cycle.due[origin].sum()))
        return fish

    def count_adults(fish: Fish, _: Brood) -> Fish:
        left.append(float(total(fish).sum()))
        return fish

    after: dict[str, list[Piece]] = {stage.key: [count_young] for stage in population.young}
    after |= {stage.key: [count_adults] for stage in population.adults}
    cycle = engine.Cycle(
        population,
        lambda rate: partial(rates, rate),
        population.oldest + 1,
        1,
        instead=dict.fromkeys(left_out),
        after=after,
    )

    def of_origin(count: float) -> Fish:
        return {key: np.full((1, 1), count if key == origin else 0.0) for key in cycle.origins}

    brood, level = cycle.brood(slice(0, 1)), max(population.starting_level, 1)
    brood.counts |= dict.fromkeys(population.adult_counts, np.full((1, 1), level))
    engine.rear(cycle, of_origin(level * weight), brood)
    left.append(back := float(cycle.due[origin].sum()))
    engine.come_home(cycle, of_origin(back), cycle.brood(slice(0, 1)))
    weighed = float(cycle.due[engine.WEIGHT if engine.WEIGHT in cycle.due else origin].sum())
    return [count * SPAWNERS / level for count in left], weighed / back if back else 1.0


def generation(
    scenario: Scenario, table: Table = NO_TABLE, hatchery: bool = False, removals: bool = True
) -> Generation:
    """Without options or actions. Crowding is as it is at the starting number of spawners.

    It is of the river's breeders, or else the `hatchery`'s. Without `removals`, none of their
    young is caught or taken.
    """
    population = resolve(scenario, table)
    rates, origin = typical_rates(population), HATCHERY if hatchery else NATURAL
    verbs = ("release",) if removals else ("release", "catch", "take")
    left_out = {stage.key for stage in population.stages if stage.verb in verbs}
    with in_bounds():
        counts, weight = _one_brood(population, rates, 1, origin, left_out)
        if weight != 1:
            counts, _ = _one_brood(population, rates, weight, origin, left_out)
    labels = [
        *(s.name for s in population.young),
        "Adults return",
        *(s.name for s in population.adults),
    ]
    stages = [
        Stage(label, left, left / before if before else None)
        for label, left, before in zip(labels, counts, [SPAWNERS, *counts], strict=False)
    ]
    returning = stages.pop(len(population.young))._replace(survival=None)
    met = dict(zip((stage.key for stage in population.stages), stages, strict=True))
    young, adults = (
        [met[stage.key] for stage in part if stage.key not in left_out]
        for part in (population.young, population.adults)
    )
    return Generation(young, returning, adults)
