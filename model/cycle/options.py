"""The options that act on the fish at one stage. rates.py has those that change a rate."""

from collections import Counter
from typing import Any

import numpy as np

from model.cycle.engine import HATCHERY_RUN, TINY
from model.cycle.stages import BOTH, NATURAL, Brood, Fish, Piece, beverton_holt, total
from model.population.format import RUN, Population
from model.settings.options import HatcheryFitness

# Crowding always costs something, so it is said to bind once it costs this share of the young.
BINDING_LOSS = 0.1
FITNESS_FLOOR = 0.5
# With no crowding a run can grow without end. It is held here, far beyond what any page shows.
MOST_FISH = 1e18


def run_ceiling(ceiling: float | None, bound: Counter[str]) -> Piece:
    """The run is cut to a ceiling, both origins alike."""
    most = ceiling or MOST_FISH

    def piece(fish: Fish, brood: Brood) -> Fish:
        count = total(fish)
        over = int(np.count_nonzero(count > most))
        if ceiling:
            bound["run_ceiling"] += over
        if not over:
            return fish
        if HATCHERY_RUN in brood.ledger:
            brood.ledger[HATCHERY_RUN][brood.now] *= most / np.maximum(count, most)
        if BOTH in fish:
            # Exactly the ceiling, which may be one of a rule's thresholds too.
            return {BOTH: np.minimum(count, most)}
        kept = most / np.maximum(count, most)
        return {origin: number * kept for origin, number in fish.items()}

    return piece


def _crowded(count: Any, capacity: float, key: str, bound: Counter[str]) -> Any:
    survival = beverton_holt(count, capacity)
    bound[key] += int(np.count_nonzero(survival < 1 - BINDING_LOSS))
    return survival


def river_capacity(capacity: float, spawners_at: str, bound: Counter[str]) -> Piece:
    """The more wild spawners entered an earlier stage, the fewer of their young survive."""

    def piece(fish: Fish, brood: Brood) -> Fish:
        if spawners_at not in brood.entered:
            return fish
        survival = _crowded(brood.entered[spawners_at][NATURAL], capacity, "river_capacity", bound)
        return fish | {NATURAL: fish[NATURAL] * survival}

    return piece


def lake_capacity(capacity: float, bound: Counter[str]) -> Piece:
    """The more young a stage leaves, of both origins, the fewer of them survive."""

    def piece(fish: Fish, brood: Brood) -> Fish:
        survival = _crowded(total(fish), capacity, "lake_capacity", bound)
        return {origin: count * survival for origin, count in fish.items()}

    return piece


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


def hatchery_fitness(
    ford: HatcheryFitness, stage: str, population: Population, shape: tuple[int, int]
) -> Piece:
    """Hatchery-born parents leave fewer young in the river, and pull the wild trait their way.

    `shape` is the years and the futures.
    """
    generation = population.usual_age
    # Each trait by year, after a generation of its starting value.
    rows = (generation + shape[0], shape[1])
    natural, hatchery = (np.full(rows, float(n)) for n in (ford.natural_start, ford.hatchery_start))
    # Measured survivals already hold the loss to date, so only the change counts.
    today = max(FITNESS_FLOOR, fitness(ford.natural_start, ford))

    def piece(fish: Fish, brood: Brood) -> Fish:
        if brood.now.start < population.start_up:
            return fish
        spawned, parents = brood.rows(), brood.now
        young = slice(parents.start + generation, parents.stop + generation)
        share = brood.ledger[HATCHERY_RUN][spawned] / np.maximum(brood.ledger[RUN][spawned], TINY)
        effective = ford.relative_success * share
        success = 1 - share + effective
        phos = effective / np.maximum(success, TINY)
        natural[young], hatchery[young] = next_traits(
            natural[parents], hatchery[parents], phos, 1 - share, ford
        )
        relative = np.maximum(FITNESS_FLOOR, fitness(natural[young], ford)) / today
        survivors = fish[NATURAL] * success * relative
        return fish | {NATURAL: np.minimum(survivors, brood.entered[stage][NATURAL])}

    return piece
