"""The parts from which 1.1 built the Cedar still give its recorded fish, put together as it did."""

from collections import Counter
from functools import partial

import numpy as np
import pytest

from data.scenarios import read_scenario
from model.cycle import actions, budget, counts, lifecycle, options, pools
from model.cycle import rates as drawing
from model.cycle.draws import Draws
from model.evidence import past
from model.scenario import Actions, Scenario
from tests.cedar_sockeye.legacy.test_values import old
from tests.histories import RECORDED
from tests.support import SAMPLES

RUNS = range(2)


def drawn(scenario, table):
    chosen = scenario.options
    draws = Draws(scenario.seed, RUNS, scenario.years + 1, chosen.bad_years)
    rates, today = (
        drawing.draw_rates(pools.scenario_pools(one, table), draws, True)
        for one in (scenario, scenario.baseline())
    )
    rates = options.phased_in(rates, today, chosen.phase_in)
    rates = options.weaker_odd_broods(rates, chosen.odd_year_factor, scenario.first_year)
    rates = options.warmed(rates, chosen.warming, scenario.first_year, draws)
    return actions.with_better_odds(rates, scenario, RUNS)


def test_every_option_and_action_as_a_piece_of_its_own(rates):
    scenario = read_scenario(RECORDED["all actions and options"] | {"runs": 2})
    chosen, plan, bound = scenario.options, scenario.actions, Counter()
    by_year, taken = drawn(scenario, rates), actions.taken(scenario, RUNS)
    steps = partial(lifecycle.fishery_catch, rule=scenario.fishery)
    hatchery = options.HatcheryCapacity(chosen.hatchery_capacity, by_year, 0, bound)

    def take(adults, _):
        return lifecycle.hatchery_take(adults, scenario.hatchery_take)

    rules = lifecycle.Rules(
        partial(options.surplus_catch, rule=chosen.escapement_fishery),
        take,
        delay=0,
        on_take=[hatchery],
        on_river_fry=[
            options.Domestication(chosen.hatchery_fitness, by_year, 0),
            options.Crowding("river", chosen.river_capacity, bound).in_river,
        ],
        on_presmolts=[options.Crowding("lake", chosen.lake_capacity, bound).in_lake],
        on_run=[options.RunCeiling(chosen.run_ceiling, bound)],
        earlier=lifecycle.Earlier(5, steps, take),
        truck=actions.Trucking(plan.truck_adults.adults, taken["truck_adults"], by_year, hatchery),
        more_fry=actions.ImportedEggs(1e6, taken["import_eggs"], by_year, chosen.hatchery_capacity),
        rear=actions.LongerRearing(1e6, taken["rear_longer"], by_year),
    )
    start = lifecycle.Counted(counts.starting_counts(rates, 2026)[:, None])
    with np.load(SAMPLES / "histories.npz") as recorded:
        history = lifecycle.live(by_year, rules, start, scenario.years)
        np.testing.assert_allclose(history, recorded["all actions and options"], rtol=1e-9)


def test_live_as_published_and_a_file_by_itself(rates):
    scenario, pink = Scenario(runs=2), read_scenario({"life_cycle": "pink"})
    rules = lifecycle.Rules(
        partial(lifecycle.fishery_catch, rule=scenario.fishery),
        lambda adults, _: lifecycle.hatchery_take(adults, scenario.hatchery_take),
        delay=1,
    )
    by_year = old("model.projection.scenario_rates")(scenario, rates, RUNS)
    history = lifecycle.live(by_year, rules, lifecycle.StartUp(12_038, 3_860, 7_028, 2_066), 60)
    with np.load(SAMPLES / "histories.npz") as recorded:
        np.testing.assert_allclose(history, recorded["baseline"], rtol=1e-9)
        history = old("model.cycle.from_file.history")(pink.cycle, pink, RUNS)
        np.testing.assert_allclose(history, recorded["pink"], rtol=1e-9)


def test_the_tables_by_themselves(rates):
    assert counts.latest_start(rates) == 2026 and not counts.can_start(rates, 2011)
    assert counts.locks_by_year(rates)[2026] == counts.starting_counts(rates, 2026)[-1]
    usual = Scenario()
    before = past.past(rates, (), usual.assumptions, usual.hatchery_take)
    assert before.columns["estimated"][-1] == pytest.approx(6_600, rel=0.01)
    assert budget.budget(usual, rates, False)[-1].left == pytest.approx(
        100 * budget.generation(usual, rates, removals=False).spawners_each
    )


def test_the_six_classes_and_the_constants():
    truck = old("model.scenario.TruckAdults")(until=2040)
    assert (truck.adults, truck.effects) == (900, (0.8, 0.95, 0.99))
    assert (
        read_scenario({"actions": {"truck_adults": {"until": 2040}}}).actions.truck_adults == truck
    )
    assert Scenario(actions=Actions(truck_adults=truck)).value("actions.truck_adults.adults") == 900
    values = {
        "model.scenario.RECORD_RUN": 680_000,
        "model.scenario.HATCHERY_FRY": 34_000_000,
        "model.scenario.PAPER_START_YEAR": 2020,
        "model.pools.PUBLISHED_AGE_YEARS": (2005, 2008),
        "model.pools.HATCHERY_RATES": ("egg_to_fry_hatchery", "prespawn_hatchery"),
        "model.cycle.actions.MOST_TRUCKED": 0.5,
    }
    assert {path: old(path) for path in values} == values
    assert old("components.fields.SUGGESTED")["lake_capacity"] == 48e6
    assert old("model.actions.KINDS")["cool_canal"].stage == "en_route"
    assert old("model.options.WARMED_RATES")["fry_to_presmolt"][1] == "fry_to_presmolt_hatchery"
