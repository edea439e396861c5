import numpy as np
import pytest

from data.scenarios import from_link, read_scenario, to_link, write_scenario
from model.cycle.triggers import taken_key
from model.population.format import read_population
from model.projection import project
from model.scenario import Scenario
from model.search.musts import Musts
from model.search.sparing import STEPS, earliest_stop, meets, sparing
from model.table import NO_TABLE
from tests.model.population.test_any_population import FISHED, RUN_COUNTS
from tests.reference_model import one_run
from tests.support import ALL_OPTIONS, SIX, TODAY

OWN = [
    {"name": "Tanks", "stage": "egg_to_fry_hatchery", "effect": [0.5, 2, 4]},
    {"name": "Ponds", "stage": "prespawn_hatchery", "effect": 3},
]
CLOSED = {"name": "Closed", "stage": "fishery", "to": -0.45}
HELD = {"name": "Held", "stage": "fry_to_presmolt", "to": 0.12}
STARTS = {
    "today": TODAY | {"options": {"hatchery_capacity": 3e6}},
    "published": {"options": ALL_OPTIONS, "start_year": 2020},
}


def taking(start, trigger, own=OWN, keys=SIX, runs=30):
    given = {} if trigger is None else {"while_below": trigger}
    actions = dict.fromkeys(keys, given) | {"own": [one | given for one in own]}
    return read_scenario(start | {"actions": actions, "runs": runs})


@pytest.mark.parametrize("start", STARTS.values(), ids=STARTS)
@pytest.mark.parametrize("own", [OWN, [CLOSED, HELD]], ids=["odds", "set"])
def test_a_trigger_above_any_run_is_the_plain_action_and_one_of_0_is_none(start, own, rates):
    def history(scenario):
        return np.array(project(scenario, rates).history)

    start = start | {"options": start["options"] | {"run_ceiling": 680_000}}
    plain, none = history(taking(start, None, own)), history(taking(start, None, [], []))
    np.testing.assert_allclose(history(taking(start, 1e9, own)), plain, rtol=1e-9)
    np.testing.assert_allclose(history(taking(start, 0, own)), none, rtol=1e-9)
    assert not np.allclose(plain, none, equal_nan=True)


@pytest.mark.parametrize("start", STARTS.values(), ids=STARTS)
def test_the_plain_version_agrees_on_triggers(start, rates):
    scenario = taking(start, 15_000, runs=4)
    result = project(scenario, rates)
    assert 10 < result.years_bound[taken_key("truck_adults")] < 45
    for run in range(4):
        for t, year in enumerate(one_run(scenario, rates, run)):
            for key in year.keys() & result.history._fields:
                ours = getattr(result.history, key)[t, run]
                assert ours == pytest.approx(year[key], rel=1e-8, abs=1e-9), (key, t)


@pytest.mark.parametrize(
    ("others", "level", "risk", "share"),
    [
        ([], 1_060, 0.002, 0.57),
        (["remove_predators", "cool_canal", "gentler_floods"], 23_500, 0, 0.23),
    ],
)
def test_check_values(others, level, risk, share, rates):
    actions = {"truck_adults": {"while_below": 10_000}} | {key: {} for key in others}
    result = project(read_scenario(TODAY | {"actions": actions, "runs": 10_000}), rates)
    assert result.final_level == pytest.approx(level, rel=0.15)
    taken = result.years_bound[taken_key("truck_adults")] / 55
    assert (result.collapse_risk, taken) == pytest.approx((risk, share), abs=0.03)


@pytest.mark.parametrize("counted", ["run", "spawners"])
def test_any_population_can_close_its_fishery_after_a_low_count(counted):
    file = read_population(FISHED | {"counts": [RUN_COUNTS | {"of": counted}]})
    closed = {"name": "Closed", "stage": "harvest", "to": 0, "while_below": 150}
    settings = {"as_of": 2024, "runs": 2, "years": 14, "actions.own": [closed]}
    result = project(Scenario.of(file).changed(settings), NO_TABLE)
    counts = result.series("locks" if counted == "run" else "spawners")[3:-1, 0]
    is_closed = result.series("catch")[4:, 0] == 0
    np.testing.assert_array_equal(is_closed, counts < 150)
    assert 0 < is_closed.sum() == result.years_bound[taken_key("own_1")] < 10


def test_a_trigger_is_stored_in_format_3():
    scenario = taking(TODAY, 10_000, [], ["truck_adults"])
    assert write_scenario(scenario)["format"] == 3 and from_link(to_link(scenario)) == scenario


def test_the_lowest_trigger_is_found_and_trucking_alone_can_never_stop(rates):
    scenario, musts = taking(TODAY, None, [], ["truck_adults"], 300), Musts(collapse_risk=0.05)
    found = sparing(scenario, rates, "truck_adults", musts)

    def does(part, value):
        return meets(scenario.changed({f"actions.truck_adults.{part}": value}), rates, musts)

    lower = max(s * 10**p for p in range(7) for s in STEPS if s * 10**p < found.trigger)
    assert does("while_below", found.trigger) and not does("while_below", lower)
    assert found.stop is None and 0 < found.share < 1
    assert does("until", found.seeming_stop) and not does("until", found.seeming_stop - 1)


def test_a_bridge_can_stop_once_a_later_gain_has_come_and_one_not_needed_is_called_so(rates):
    later = TODAY | {"changes_from": 2050, "survival": {"fry_to_presmolt": {"mean": 0.12}}}
    actions = {"truck_adults": {"from": 2027}, "gentler_floods": {}}
    scenario = read_scenario(later | {"actions": actions, "runs": 300})
    musts = Musts(collapse_risk=0.05)
    stop = sparing(scenario, rates, "truck_adults", musts).stop
    assert 2027 < stop < 2055
    assert meets(scenario.changed({"actions.truck_adults.until": stop}), rates, musts)
    assert not sparing(scenario, rates, "gentler_floods", musts).is_needed


def test_a_stop_that_cannot_be_followed_far_enough_is_no_answer(rates):
    scenario = taking(TODAY | {"years": 200}, None, [], ["truck_adults"], 20)
    late = scenario.changed({"actions.truck_adults.from": 2205})
    assert earliest_stop(late, rates, "truck_adults", Musts()) == (None, 2205)
