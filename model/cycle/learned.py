"""Learning from the counts that came after the last measured survivals.

With uncertain rates, each future weighs the measured years in its own way. Here the weights that
would have foretold the later counts are drawn more often. docs/views.md has the method.
"""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from model.cycle import engine
from model.cycle.counts import counts_by_year
from model.cycle.draws import CANDIDATES, Candidates, Draws, weights_by
from model.cycle.formulas import Formulas
from model.cycle.pools import scenario_pools
from model.cycle.readings import with_tables
from model.cycle.resolve import resolve
from model.population.format import Population
from model.scenario import MAX_RUNS, Scenario
from model.settings.options import BadYears, Options
from model.table import Array, Table

# Each candidate foretells each count about this many times: whole batches of MAX_RUNS futures.
TRIALS = 65
# How far a count may be from the truth, as the SD of its log.
COUNT_ERROR = 0.3
# With fewer candidates that matter, the futures are copies of a handful.
FEWEST_EFFECTIVE = 200
_NO_BEARING = ("seed", "runs", "years", "goal", "collapse_threshold")
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class Learned(Candidates):
    """How well each candidate foretold the counts of some years."""

    years: tuple[int, ...]
    # For each candidate, adding up to 1.
    chances: Array

    @property
    def effective(self) -> float:
        """The number of equally likely candidates that these are worth."""
        return float(1 / np.square(self.chances).sum())

    def chosen(self, draws: Draws) -> NDArray[np.intp]:
        """Steps of the golden ratio spread any number of futures evenly over the chances.

        Unlike equal steps, they leave the first futures as they were when more are asked for.
        """
        offset = np.random.default_rng(draws.seed).random()
        places = (offset + np.array(draws.runs) * _GOLDEN) % 1
        return np.minimum(np.searchsorted(self.chances.cumsum(), places), CANDIDATES - 1)


def last_measured(population: Population, table: Table) -> int | None:
    """The last year in any pool but the shares by age. None if no pool has years."""
    named = with_tables(population, table).named
    pools = (rate for key, rate in named.rates.items() if key not in named.age_rates)
    return max((year for rate in pools for year in rate.years or ()), default=None)


def later_years(scenario: Scenario, table: Table) -> tuple[int, ...]:
    """The counted years after the last measured one whose parents were all counted too.

    They are foretold with no action, so those since an adopted plan began are left out.
    """
    measured = last_measured(scenario.file, table)
    if scenario.as_of is None or measured is None:
        return ()
    counts, ages = counts_by_year(scenario.file, table), resolve(scenario, table).ages
    starts = (scenario.changes_from, *(one.start for one in scenario.actions.active().values()))
    last = min([scenario.as_of, *(start - 1 for start in starts if start)])
    return tuple(
        year
        for year in counts
        if measured < year <= last
        and all(year - age.age in counts for age in ages)
        and any(counts[year - age.age] for age in ages)
    )


def _foretold(population: Population, counts: Array, draws: Draws) -> Array:
    """Each year's count as it follows from the real counts of the years before it."""
    rates = Formulas(population, population.rates, draws, uncertain=Candidates())
    years = len(counts)
    cycle = engine.Cycle(population, lambda rate: partial(rates, rate), years, len(draws.runs))
    cycle.counted, cycle.start_up = counts[:, None], years
    engine.run(cycle)
    cycle.counted, brood = None, cycle.brood(slice(0, years))
    engine.come_home(cycle, engine.arrive(cycle, brood)[0], brood)
    return np.asarray(brood.counts[population.counts[0].of])


@lru_cache(maxsize=16)
def _learned(usual: Scenario, table: Table, years: tuple[int, ...]) -> Learned:
    counted, population = counts_by_year(usual.file, table), resolve(usual, table)
    first = years[0] - population.oldest
    population = population.with_values(first_year=first)
    counts = np.array([counted.get(year, 0.0) for year in range(first, years[-1] + 1)])
    rows = np.array(years) - first
    likelihood = np.zeros((len(years), CANDIDATES))
    for batch in range(TRIALS * CANDIDATES // MAX_RUNS):
        draws = Draws(batch, range(MAX_RUNS), len(counts) + 1, kept=False)
        # One fish is added to each side, since a count can be 0.
        misses = np.log1p(_foretold(population, counts, draws)[rows]) - np.log1p(counts[rows, None])
        fits = np.exp(-0.5 * np.square(misses / COUNT_ERROR))
        likelihood += fits.reshape(len(years), -1, CANDIDATES).sum(axis=1)
    logs = np.log(np.maximum(likelihood, 1e-300)).sum(axis=0)
    chances = np.exp(logs - logs.max())
    return Learned(years, chances / chances.sum())


def learned(scenario: Scenario, table: Table) -> Learned | None:
    """What the later counts say, with no action. None if there are none.

    It is worked out once for a population, its data and a reading of them.
    """
    if not (years := later_years(scenario, table)):
        return None
    # Runs of bad years put a file's pools in order, and a weight belongs to a place in that order.
    is_reordered = scenario.options.bad_years and not scenario.file.readings.ranked
    same_for_all = {key: Scenario.model_fields[key].default for key in _NO_BEARING} | {
        "options": Options(bad_years=BadYears()) if is_reordered else Options(),
        "assumptions": scenario.assumptions.model_copy(update={"learn_from_counts": True}),
    }
    return _learned(scenario.baseline().model_copy(update=same_for_all), table, years)


def weighing(scenario: Scenario, table: Table) -> bool | Learned:
    """How its futures weigh the measured years: alike (False), at random (True), or as learned."""
    if scenario.assumptions.learn_from_counts and (found := learned(scenario, table)):
        return found
    return scenario.assumptions.uncertain_rates


def averages_learned(scenario: Scenario, table: Table) -> dict[str, tuple[float, float]]:
    """Each pool's average as it was measured, and as the later counts weigh its years."""
    found, population, averages = learned(scenario, table), resolve(scenario, table), {}
    for key, pool in scenario_pools(scenario, table).items():
        if found and not pool.uniform and key not in population.age_rates:
            each = weights_by(
                Candidates(), Draws(0, range(CANDIDATES), 1), pool.stream, len(pool.values)
            )
            averages[key] = pool.mean, float(pool.shift(pool.unshifted()) @ each @ found.chances)
    return averages
