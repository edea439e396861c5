"""Running a population that its file describes whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from model.cycle.draws import Draws
from model.cycle.engine import HATCHERY_RUN, HATCHERY_SHARE, Cycle, run
from model.cycle.formulas import Formulas, FromYear
from model.cycle.lifecycle import History
from model.cycle.stages import Brood, Fish, total
from model.errors import InputError
from model.population.dials import rates_with
from model.population.format import RUN, Population
from model.scenario import Scenario
from model.table import Array

# With no crowding a run can grow without end. It is held here, far beyond what any page shows.
MOST_FISH = 1e18


@contextmanager
def in_bounds() -> Iterator[None]:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            yield
    except FloatingPointError:
        raise InputError(
            "These rates multiply to more than any number can hold. Look for one in the wrong "
            "units, or a crowding power that is too large."
        ) from None


def formulas(population: Population, scenario: Scenario, runs: range) -> Formulas:
    rates = rates_with(population, scenario.levers, scenario.options.warming.path)
    return Formulas(population.named, rates, Draws(scenario.seed, runs, scenario.years))


def _held(fish: Fish, brood: Brood) -> Fish:
    if (count := total(fish)).max() <= MOST_FISH:
        return fish
    kept = MOST_FISH / np.maximum(count, MOST_FISH)
    brood.ledger[HATCHERY_RUN][brood.now] *= kept
    return {origin: number * kept for origin, number in fish.items()}


def lived(population: Population, scenario: Scenario, runs: range) -> tuple[History, Array]:
    """Every future's fish, and apart from them the adults that breed in the river.

    In the history, `spawners` is the headline count, `locks` the run, and `river_return` all that
    breed, in the river or in a hatchery.
    """
    changed = formulas(population, scenario, runs)
    rates: Formulas | FromYear = changed
    if scenario.levers and scenario.first_change > 1:
        usual = formulas(population, scenario.baseline(), runs)
        rates = FromYear(scenario.first_change - 1, usual, changed)
    last = population.adults[-1].key if population.adults else RUN
    keep = (population.charted, last, "take", HATCHERY_SHARE)
    cycle = Cycle(
        population.named,
        lambda rate: partial(rates, rate),
        scenario.years,
        len(runs),
        keep,
        after={RUN: [_held]},
    )
    with in_bounds():
        counts = run(cycle)
    adults, headline, bred = (
        counts[RUN],
        counts[population.charted].copy(),
        counts[last] + counts["take"],
    )
    hatchery = adults * counts[HATCHERY_SHARE] if cycle.tells_apart else counts[HATCHERY_RUN]
    first = slice(population.start_up)
    in_river = counts[last].copy()
    headline[first] = bred[first] = in_river[first] = np.array(population.starting_headline)[
        :, None
    ]
    adults[first] = hatchery[first] = counts["catch"][first] = np.nan
    no_fry = np.broadcast_to(0.0, headline.shape)
    return History(adults, hatchery, counts["catch"], bred, headline, no_fry, no_fry), in_river
