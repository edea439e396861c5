import numpy as np
import pytest

from data import bundled
from data.scenarios import from_link, read_scenario, title, to_link, write_scenario
from model import footing
from model.cycle.effects import effect_at, effect_scores
from model.errors import InputError
from model.evidence.drivers import Covariate, fit_drivers
from model.levers import ACTION_LEVERS, lever
from model.projection import project, scenario_rates
from model.scenario import GentlerFloods, RearLonger, TruckAdults
from model.search.solve import solve
from model.search.targets import Target
from tests.support import ALL_ACTIONS, SIX, TODAY, assert_check_values

START = read_scenario(TODAY)
OWN = {"name": "Shade", "stage": "en_route", "effect": 2}


def plan(actions, **more):
    return read_scenario(TODAY | {"actions": actions} | more)


@pytest.mark.parametrize(
    ("actions", "expected"),
    [
        ({"truck_adults": {}}, (1_460, 0, 0.002, 0.88, 1_700)),
        ({"truck_adults": {"until": 2036}}, (64, 0, 0.43, 0.80, 1_700)),
        ({"rear_longer": {}}, (2_290, 0, 0.135, 0.83, 3_200)),
        ({"import_eggs": {}}, (875, 0, 0.004, 0.86, 1_370)),
        ({"remove_predators": {}}, (1_300, 0.01, 0.22, 0.74, 2_150)),
        ({"cool_canal": {}}, (1_060, 0.025, 0.22, 0.75, None)),
        ({"gentler_floods": {}}, (57, 0, 0.45, 0.76, 1_050)),
        ({key: {} for key in SIX}, (53_000, 0.27, 0, 0.41, 26_000)),
    ],
    ids=str,
)
@pytest.mark.slow
def test_the_values_of_a_model_written_apart(actions, expected, rates):
    assert_check_values(plan(actions), rates, expected)


def test_the_canals_median_in_2036_sits_on_a_step_of_the_take(rates):
    """The other model has 2,500, and ours has 3,047 with this seed and 2,481 with seed 3.

    The take drops from 50% to 40% at 5,000 adults, so no future has between 2,500 and 3,000 spawners,
    and the median falls on either side by chance. The share of futures below is what can be held.
    """
    spawners = project(plan({"cool_canal": {}}, runs=20_000), rates).series("spawners")[2036 - 2022]
    assert not ((spawners > 2_500) & (spawners < 3_000)).any()
    assert (spawners <= 2_500).mean() == pytest.approx(0.5, abs=0.025)


@pytest.mark.parametrize("start", [TODAY, {"based_on": "5.4"}], ids=["today", "published"])
@pytest.mark.parametrize(
    "actions",
    [
        {"truck_adults": {"adults": 0}, "rear_longer": {"fry": 0}, "import_eggs": {"eggs": 0}},
        {key: {"effect": 1} for key in ("rear_longer", *SIX[3:])},
        {"own": [OWN | {"effect": [1, 1, 1]}]},
        {key: {"from": 2082} for key in SIX},
        {key: {"on": False} for key in SIX},
    ],
    ids=["size 0", "multiplier 1", "own multiplier 1", "after the horizon", "off"],
)
def test_an_action_that_does_nothing_changes_no_number(start, actions, rates):
    idle, usual = (
        project(read_scenario(start | more), rates).history for more in ({"actions": actions}, {})
    )
    np.testing.assert_array_equal(idle, usual)


@pytest.mark.parametrize("action", [TruckAdults(), RearLonger()])
def test_effects_are_the_10th_50th_and_90th_percentile(action):
    drawn = effect_at(action, effect_scores(1, range(20_000), "any"))
    assert np.quantile(drawn, [0.1, 0.5, 0.9]) == pytest.approx(action.effect, rel=0.04)


def test_trucked_fish_fill_the_hatchery_first_and_the_rest_stay_in_the_run(rates):
    scenario = plan(
        {"truck_adults": {"adults": 1e6, "effect": 0.9}, "import_eggs": {"effect": 1}},
        options={"hatchery_capacity": 3e6},
        survival={"fry_to_presmolt": {"mean": 0.2}},
        runs=200,
    )
    run, rate = project(scenario, rates).history, scenario_rates(scenario, rates, range(200))
    fry_each = (0.9 * rate.proportion_female * rate.fecundity * rate.egg_to_fry_hatchery)[5:-1]
    uncaught, trucked = (run.locks - run.catch)[5:], 3e6 / fry_each
    full = trucked < uncaught / 2
    assert 0.5 < full.mean() < 1 and run.hatchery_fry[5:].max() == pytest.approx(3e6)
    np.testing.assert_allclose((run.river_return - run.spawners)[5:][full], trucked[full])
    np.testing.assert_allclose(
        run.spawners[5:][full], ((uncaught - trucked) * rate.en_route[5:-1])[full]
    )


def test_an_action_keeps_to_its_years(rates):
    scenario = plan({"cool_canal": {"from": 2030, "until": 2032}})
    with_it, without = (scenario_rates(s, rates, range(50)).en_route for s in (scenario, START))
    assert [2022 + t for t in np.flatnonzero((with_it != without).any(axis=1))] == [
        2030,
        2031,
        2032,
    ]


def test_the_floods_effect_is_the_fitted_one():
    flows = bundled.fry_and_flow()
    chosen = [Covariate("min_spawning_flow_cfs"), Covariate("peak_incubation_flow_cfs")]
    effect = fit_drivers(flows, "egg_to_fry", flows, chosen).effect(1)
    ours = np.exp(-1_000 * (effect.slope + np.array([1.2816, 0, -1.2816]) * effect.se))
    assert ours == pytest.approx(GentlerFloods().effect, abs=0.02)


@pytest.mark.parametrize(
    ("actions", "message"),
    [
        (
            {"truck_adults": {"from": 2040, "until": 2030}},
            "until: .*end in 2030, before it starts in 2040",
        ),
        ({"truck_adults": {"until": 2020}}, "before it starts in 2027"),
        ({"truck_adults": {"from": 2021}}, "from: .*Choose 2027 or later"),
        ({"truck_adults": {"adults": -5}}, "adults: .*at least 0"),
        ({"truck_adults": {"effect": 95}}, "effect: .*cannot pass 100%"),
        ({"truck_adults": {"effect": [0.8, 0.9, 1]}}, "must end below"),
        ({"truck_adults": {"cost": -1}}, "cost: .*at least 0"),
        ({"cool_canal": {"effect": [2, 1, 3]}}, "effect: The effects are out of order"),
        ({"cool_canal": {"effect": [0, 1, 3]}}, "above 0"),
        ({"cool_canal": {"effect": [1, 3]}}, "one number, or three"),
        ({"cool_canal": {"effect": "big"}}, "one number, or three"),
        ({"cool_canal": {"effect": float("nan")}}, "from 0 to 1,000"),
        ({"cool_canal": {"start": 2030}}, 'Unknown key "start".*from'),
        ({"truck": {}}, 'Did you mean "truck_adults"'),
        ({"own": [OWN] * 9}, "takes 8 actions of your own"),
        ({"own": [OWN | {"stage": "lake"}]}, "own.0.stage: Unknown stage"),
        ({"own": [OWN | {"name": " "}]}, "Give the action a name"),
        ({"own": [{"name": "x", "stage": "en_route"}]}, "own.0.effect: This is needed"),
    ],
)
def test_nonsense_gets_a_plain_message(actions, message):
    with pytest.raises(InputError, match=message):
        plan(actions)


@pytest.mark.parametrize("effect", [0, 1_000, [0.001, 1, 1_000]])
@pytest.mark.parametrize("survival", [0, 1])
def test_extreme_effects_give_finite_fish(effect, survival, rates):
    actions = {key: {"effect": effect} for key in SIX[1:]} | {"own": [OWN | {"effect": effect}] * 8}
    means = {key: {"mean": survival} for key in ("en_route", "fry_to_presmolt")}
    spawners = project(plan(actions, survival=means, runs=200), rates).history.spawners
    assert np.isfinite(spawners).all() and spawners.min() >= 0


def test_actions_travel_in_links_and_name_the_scenario():
    scenario = plan(ALL_ACTIONS)
    assert from_link(to_link(scenario)) == scenario and title(scenario) == "8 actions"
    assert write_scenario(read_scenario({"actions": {"cool_canal": {}}}))["format"] == 2
    assert title(scenario.with_actions(["truck_adults"])) == "Truck 4,000 adults"
    assert title(scenario.with_actions([])) == "No action"


def test_a_multipliers_slider_takes_its_range_with_it(rates):
    predators = ACTION_LEVERS["remove_predators"]
    assert predators.value(START, rates) == 1
    assert predators.moved(START, 1.8).actions.remove_predators.effect == (1, 1.8, 5.6)
    nothing = predators.moved(START, 1)
    assert nothing.actions.remove_predators.effect == 1
    assert predators.moved(nothing, 1.4).actions.remove_predators.effect == (1, 1.4, 3.3)
    assert lever("own_1").moved(plan({"own": [OWN]}), 3).actions.own[0].effect == 3
    with pytest.raises(InputError, match="Unknown action"):
        lever("own_1").moved(START, 3)


def test_how_many_adults_hold_5000_spawners(rates):
    truck, target = ACTION_LEVERS["truck_adults"], Target("level", spawners=5_000)
    found = solve(START, rates, truck, target)
    levels = [project(truck.moved(START, found.setting - n), rates).final_level for n in (100, 0)]
    assert found.reachable and levels[0] < 5_000 <= levels[1]


def test_waiting_and_a_new_count_move_an_actions_years():
    scenario = plan({"truck_adults": {"from": 2027, "until": 2040}, "cool_canal": {"until": 2027}})
    later = footing.put_off(scenario, 5)
    assert [later.years_of(one) for one in later.actions.active().values()] == [range(11, 20)]
    next_year = footing.moved_on(scenario, 2027)
    assert list(next_year.actions.active()) == ["truck_adults"]
    assert next_year.years_of(next_year.actions.truck_adults) == range(6, 19)


def test_waiting_does_not_flatter_a_plan_that_stops(rates):
    scenario = plan({"truck_adults": {"adults": 2_000, "until": 2050}, "remove_predators": {}})
    risks = [project(footing.put_off(scenario, n), rates).collapse_risk for n in (0, 5, 10)]
    assert risks == sorted(set(risks))
