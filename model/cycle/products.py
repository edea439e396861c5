"""What one fish becomes through several stages: the product of their rates.

It is worked out for all the years at once, and kept for as long as no lever touches it.
"""

from collections.abc import Callable, Collection, Sequence
from functools import reduce
from itertools import pairwise
from operator import mul
from typing import Any

import numpy as np

from model.cycle.draws import shared, will_come_again
from model.cycle.formulas import in_years
from model.cycle.rates import YearlyRates
from model.cycle.stages import HATCHERY, NATURAL, Brood, Fish, Piece
from model.population.checks import resolved
from model.population.parts import Rate, Stage
from model.table import Array


@shared
def _product(first: Any, second: Any) -> Array:
    return np.atleast_2d(first * second)


def _rate_for(origin: str, stage: Stage) -> Rate:
    if stage.hatchery and origin == HATCHERY:
        return stage.hatchery
    return stage.survival or stage.times or stage.rates()[stage.verb]


def left_of_each(rates: YearlyRates, stages: Sequence[Stage]) -> Callable[[Brood], Any]:
    """What one hatchery fish becomes through some stages, in the years that a brood meets."""
    # By years since spawning, all that happens in that year.
    factors: dict[int, Any] = {}
    triggered = []
    for stage in stages:
        rate = _rate_for(HATCHERY, stage)
        if when_met := rates.triggered(rate):
            triggered.append((stage, when_met))
            continue
        values = rates.series(rate)
        values = 1 - values if stage.loss else values
        so_far = factors.get(stage.year)
        factors[stage.year] = values if so_far is None else _product(so_far, values)

    if len(factors) == 1 and not triggered:
        ((only_year, product),) = factors.items()
        return lambda brood: in_years(product, brood.rows(only_year))

    def left(brood: Brood) -> Any:
        met = [in_years(values, brood.rows(year)) for year, values in factors.items()]
        for stage, when_met in triggered:
            values = when_met(brood, brood.rows(stage.year))
            met.append(1 - values if stage.loss else values)
        return reduce(mul, met) if met else 1.0

    return left


def _only_multiplies(stage: Stage, rates: YearlyRates) -> bool:
    """Whether it meets every fish with rates that no count of fish affects."""
    population, usual = rates.population, stage.survival or stage.times
    if stage.only or not usual:
        return False
    named = (resolved(rate, population.rates)[1] for rate in (usual, stage.hatchery or usual))
    return not any(map(population.is_rule, named))


def _stretches(
    rates: YearlyRates, seen_before: Collection[str], seen_after: Collection[str]
) -> list[list[Stage]]:
    """The young stages, in stretches within a year that only multiply and where no fish is seen."""
    young = rates.population.young
    plain = {stage.key for stage in young if _only_multiplies(stage, rates)}
    stretches = [[stage] for stage in young[:1]]
    for last, stage in pairwise(young):
        is_seen = last.key in seen_after or stage.key in seen_before
        if {last.key, stage.key} <= plain and last.year == stage.year and not is_seen:
            stretches[-1].append(stage)
        else:
            stretches.append([stage])
    return stretches


def _factors(rates: YearlyRates, stages: Sequence[Stage], origin: str) -> list[Any]:
    """The stages' rates, with those that no lever has touched as one."""
    every = [rates.series(_rate_for(origin, stage)) for stage in stages]
    kept = [values for values in every if will_come_again(values)]
    fresh = [values for values in every if not will_come_again(values)]
    return [reduce(_product, kept), *fresh] if kept else fresh


def _through(rates: YearlyRates, stages: Sequence[Stage]) -> Piece:
    origins = (NATURAL, HATCHERY) if rates.population.has_hatchery else (NATURAL,)
    factors = {origin: _factors(rates, stages, origin) for origin in origins}

    def piece(fish: Fish, brood: Brood) -> Fish:
        after = {}
        for origin, count in fish.items():
            for values in factors[origin]:
                count = count * in_years(values, brood.now)
            after[origin] = count
        return after

    return piece


def joined(
    rates: YearlyRates, seen_before: Collection[str], seen_after: Collection[str]
) -> dict[str, Piece | None]:
    """Pieces in place of neighbouring stages, the first of which takes the fish through them all.

    This is a shortcut to the same result, but for its last digit. It passes over no place where
    something else needs the fish: before `seen_before`'s stages, or after `seen_after`'s.
    """
    instead: dict[str, Piece | None] = {}
    for first, *rest in _stretches(rates, seen_before, seen_after):
        if rest:
            instead[first.key] = _through(rates, [first, *rest])
            instead |= dict.fromkeys(stage.key for stage in rest)
    return instead
