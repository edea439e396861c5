"""Scenario in, projection out. Solving, sweeping, ranking and every page only call `project`."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from model.cycle import actions, from_file, options
from model.cycle.counts import starting_counts
from model.cycle.draws import Draws
from model.cycle.lifecycle import (
    Counted,
    Earlier,
    Rules,
    StartUp,
    fishery_catch,
    hatchery_take,
    live,
)
from model.cycle.pools import scenario_pools
from model.cycle.rates import Rates, draw_rates
from model.outcomes import BatchedProjection, Projection
from model.scenario import PhaseIn, Scenario
from model.table import Array, Table

# Up to this many run-years go through at once. More go in batches, to bound the working memory.
AT_ONCE = 600_000
BATCH = 120_000


def scenario_rates(scenario: Scenario, table: Table, runs: range) -> Rates:
    """The rates of some of a scenario's runs, with a year to spare for the last eggs to hatch."""
    chosen = scenario.options
    draws = Draws(scenario.seed, runs, scenario.years + 1, chosen.bad_years)
    uncertain = scenario.assumptions.uncertain_rates
    rates = draw_rates(scenario_pools(scenario, table), draws, uncertain)
    if chosen.phase_in or scenario.as_of:
        today = draw_rates(scenario_pools(scenario.baseline(), table), draws, uncertain)
        phase = chosen.phase_in or PhaseIn(start=1, years=0)
        phase = PhaseIn(start=max(phase.start, scenario.first_change), years=phase.years)
        rates = options.phased_in(rates, today, phase)
    if chosen.odd_year_factor is not None:
        first_brood = scenario.year_zero + 1 - scenario.assumptions.delay
        rates = options.weaker_odd_broods(rates, chosen.odd_year_factor, first_brood)
    if chosen.is_on("warming"):
        rates = options.warmed(rates, chosen.warming, scenario.first_year, draws)
    return actions.with_better_odds(rates, scenario, runs)


def _steps(scenario: Scenario) -> tuple[Callable[[Array], Array], Callable[[Array, slice], Array]]:
    """The fishery's rule and the hatchery's."""
    return (
        partial(fishery_catch, rule=scenario.fishery),
        lambda river_return, _: hatchery_take(river_return, scenario.hatchery_take),
    )


def _rules(scenario: Scenario, rates: Rates, runs: range, bound: Counter[str]) -> Rules:
    chosen = scenario.options
    rules = Rules(*_steps(scenario), delay=scenario.assumptions.delay)
    if scenario.as_of:
        rules.earlier = Earlier(scenario.first_change - 1, *_steps(scenario.baseline()))
    if ceiling := chosen.run_ceiling:
        rules.on_run.append(options.RunCeiling(ceiling, bound))
    if chosen.escapement_fishery and scenario.fishery.open:
        rules.catch = partial(options.surplus_catch, rule=chosen.escapement_fishery)
    hatchery = None
    if capacity := chosen.hatchery_capacity:
        hatchery = options.HatcheryCapacity(capacity, rates, rules.delay, bound)
        rules.on_take.append(hatchery)
    plan, taken = scenario.actions, actions.taken(scenario, runs)
    if plan.truck_adults and (how := taken.get("truck_adults")):
        rules.truck = actions.Trucking(plan.truck_adults.adults, how, rates, hatchery)
    if plan.import_eggs and (how := taken.get("import_eggs")):
        rules.more_fry = actions.ImportedEggs(plan.import_eggs.eggs, how, rates, capacity)
    if plan.rear_longer and (how := taken.get("rear_longer")):
        rules.rear = actions.LongerRearing(plan.rear_longer.fry, how, rates)
    if chosen.hatchery_fitness:
        rules.on_river_fry.append(
            options.Domestication(chosen.hatchery_fitness, rates, rules.delay)
        )
    if capacity := chosen.river_capacity:
        rules.on_river_fry.append(options.Crowding("river_capacity", capacity, bound).in_river)
    if capacity := chosen.lake_capacity:
        rules.on_presmolts.append(options.Crowding("lake_capacity", capacity, bound).in_lake)
    return rules


def _start(scenario: Scenario, table: Table) -> StartUp | Counted:
    if scenario.as_of:
        return Counted(starting_counts(table, scenario.as_of)[:, None])
    fish = scenario.start
    # As in the authors' program, the start-up females all breed.
    return StartUp(
        spawners=fish.spawners,
        take=fish.hatchery_females + fish.hatchery_males,
        river_mothers=fish.river_females,
        hatchery_mothers=fish.hatchery_females,
    )


def check_data(scenario: Scenario, table: Table) -> None:
    """Refuse a scenario that the data do not cover, without running it."""
    if scenario.cycle is None:
        scenario_pools(scenario, table)
        _start(scenario, table)


def project(scenario: Scenario, table: Table) -> Projection:
    """Run a scenario on a table of annual rates, which brings its locks counts with it.

    A population with a file has its rates there, and makes no use of the table.
    """
    check_data(scenario, table)
    population = scenario.cycle

    def batch(runs: range) -> Projection:
        if population:
            history, in_river = from_file.lived(population, scenario, runs)
            return Projection(scenario, history, {}, in_river)
        bound: Counter[str] = Counter()
        rates = scenario_rates(scenario, table, runs)
        rules = _rules(scenario, rates, runs, bound)
        history = live(rates, rules, _start(scenario, table), scenario.years)
        return Projection(scenario, history, {key: n / len(runs) for key, n in bound.items()})

    runs, size = range(scenario.runs), BATCH // scenario.years
    # A file may have many more rates than the Cedar.
    if scenario.runs * scenario.years <= (BATCH if population else AT_ONCE):
        return batch(runs)
    return BatchedProjection(
        scenario, lambda: (batch(runs[first : first + size]) for first in runs[::size])
    )
