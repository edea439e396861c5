"""Actions, counts and options on small made-up populations, with results worked by hand."""

import numpy as np
import pytest

from data.scenarios import read_scenario, write_scenario
from model import footing
from model.errors import InputError
from model.evidence.past import past_of
from model.population.format import read_population
from model.projection import project
from model.refit import within
from model.scenario import Scenario
from model.search.learning import sources_of_spread
from model.settings.options import offered
from model.table import NO_TABLE
from tests.support import WILD

# 1,000 spawners leave 1,500. A fifth are caught, and half of the rest get past a dam.
FISHED = WILD | {
    "rates": {"harvest": 0.2, "dam": 0.5},
    "adults": [{"key": "fished", "catch": "harvest"}, {"key": "spawners", "survival": "dam"}],
}
RUN_COUNTS = {"of": "run", "years": [2021, 2022, 2023, 2024], "values": [100, 200, 300, 400]}
# Half of the run is taken, and each leaves 3 adults where a wild spawner leaves 1.5.
REARED = WILD | {
    "adults": [{"key": "spawners", "take": 0.5}],
    "young": [
        {"key": "eggs", "times": 500},
        {"key": "smolts", "year": 1, "survival": 0.03, "hatchery": 0.06},
        {"key": "adults", "year": 2, "survival": 0.1},
    ],
}


def start(file, **more):
    return Scenario.of(read_population(file | more)).changed({"runs": 2, "years": 20})


def series(scenario, key="spawners"):
    return project(scenario, NO_TABLE).series(key)[:, 0]


def test_an_own_action_multiplies_the_odds_of_any_survival_in_its_years_alone():
    own = {"name": "Ladder", "stage": "dam", "effect": 3, "from": 2025, "until": 2026}
    spawners = series(start(FISHED).changed({"actions.own": [own]}))
    assert spawners[4:8] == pytest.approx([600, 900, 900, 600])


@pytest.mark.parametrize(
    ("stage", "expected"),
    [({"loss": 0.5}, 1500 * 0.75), ({"times": 2}, 1500 * 6), ({"survival": 0.5}, 1500 * 0.75)],
)
def test_a_loss_and_an_amount_can_be_improved_too(stage, expected):
    scenario = start(WILD, adults=[{"key": "home"} | stage])
    own = {"name": "Better", "stage": "home", "effect": 3}
    assert series(scenario.changed({"actions.own": [own]}))[4] == pytest.approx(expected)


def test_a_fishery_can_be_closed_for_five_years_by_the_file_or_by_the_room():
    years = {"from": 2025, "until": 2029}
    scenario = start(FISHED, actions={"close": {"set": "harvest", "to": 0}})
    by_file = scenario.changed({"actions.close": years})
    own = {"name": "Close", "stage": "harvest", "to": 0} | years
    catch, run = series(by_file, "catch"), series(by_file, "locks")
    assert (catch / run)[4:12] == pytest.approx([0.2, 0, 0, 0, 0, 0, 0.2, 0.2])
    assert series(scenario.changed({"actions.own": [own]})) == pytest.approx(series(by_file))


def test_closing_the_cedars_fishery_stops_its_catch_under_either_rule(rates):
    own = {"name": "Close", "stage": "fishery", "to": -0.45, "from": 2060, "until": 2064}
    for options in ({}, {"escapement_fishery": {}}):
        settings = {"based_on": "1.6", "runs": 50, "options": options, "actions": {"own": [own]}}
        caught = project(read_scenario(settings), rates).series("catch").sum(axis=1)
        assert (caught[39:46] > 0).tolist() == [True, *[False] * 5, True]


def test_diverted_adults_can_rejoin_the_river():
    truck = {"divert": "fished", "until": "spawners", "size": 200, "effect": 0.9}
    scenario = start(FISHED, actions={"truck": truck})
    assert series(scenario.changed({"actions.truck": {}}))[4] == pytest.approx(500 + 180)
    everyone = scenario.changed({"actions.truck.adults": 1e6})
    assert series(everyone)[4] == pytest.approx(1200 * 0.9)


def test_diverted_adults_breed_in_the_hatchery_and_count_against_a_collapse():
    truck = {"divert": "run", "until": "smolts", "size": 100, "effect": 0.5}
    scenario = start(REARED, actions={"truck": truck}).changed({"actions.truck": {}})
    assert series(scenario)[4] == pytest.approx(700)
    assert series(scenario, "river_return")[4] == pytest.approx(1500)
    assert series(scenario, "locks")[8] == pytest.approx(700 * 1.5 + 700 * 3 + 100 * 500 * 0.05)


def test_young_can_be_added_and_boosted_in_a_wild_stock():
    actions = {
        "stock": {"add": "smolts", "size": 100_000, "effect": 0.5},
        "barge": {"boost": "adults", "size": 5_000, "effect": 2},
    }
    scenario = start(WILD, actions=actions)
    assert series(scenario.changed({"actions.stock": {}}))[4] == pytest.approx(1500 + 150)
    assert series(scenario.changed({"actions.barge": {}}))[4] == pytest.approx(1500 + 500)


def test_a_full_hatchery_leaves_the_rest_in_the_river():
    option = {"hatchery_capacity": {"stage": "smolts", "suggested": 3_000}}
    scenario = start(REARED, options=option).changed({"options.hatchery_capacity": 3_000})
    assert series(scenario)[4] == pytest.approx(1500 - 100)


def test_from_today_starts_on_counts_of_the_run_and_estimates_the_spawners():
    scenario = footing.opening(start(FISHED, counts=[RUN_COUNTS]), NO_TABLE)
    assert (scenario.as_of, scenario.first_year) == (2024, 2021)
    assert series(scenario)[:8] == pytest.approx([40, 80, 120, 160, 24, 48, 72, 96])
    assert past_of(scenario, NO_TABLE).columns["estimated"] == pytest.approx([40, 80, 120, 160])


def test_from_today_on_counts_of_spawners_passes_no_stage_twice():
    counts = [RUN_COUNTS | {"of": "spawners"}]
    scenario = footing.opening(start(FISHED, counts=counts), NO_TABLE)
    assert series(scenario)[:8] == pytest.approx([100, 200, 300, 400, 60, 120, 180, 240])
    assert np.isnan(series(scenario, "locks")[:4]).all()
    assert past_of(scenario, NO_TABLE).columns["spawners"] == (100, 200, 300, 400)


def test_a_counted_start_is_shared_between_origins_where_a_stage_tells_them_apart():
    adults = [{"key": "spawners", "take": 0.5, "only": "hatchery"}]
    counts = [RUN_COUNTS | {"hatchery_share": 0.4}]
    scenario = footing.opening(start(REARED, adults=adults, counts=counts), NO_TABLE)
    assert series(scenario)[0] == pytest.approx(80)
    assert series(scenario, "locks")[4] == pytest.approx(80 * 1.5 + 20 * 3)


def test_a_run_of_every_second_year_starts_from_its_last_count():
    counts = [{"of": "run", "years": [2023, 2025], "values": [900, 700]}]
    file = WILD | {"ages": [{"age": 2, "share": 1}], "start": {"natural": [0, 1_000]}}
    scenario = footing.opening(start(file, counts=counts), NO_TABLE)
    assert scenario.as_of == 2025 and series(scenario)[1:4] == pytest.approx([700, 0, 1050])
    assert project(scenario, NO_TABLE).starting_level == 700
    earlier = footing.moved_on(scenario, 2024)
    assert series(earlier)[earlier.runs_from(0)][:2] == pytest.approx([900, 1350])


def test_a_gap_in_the_counts_is_named():
    counts = [RUN_COUNTS | {"years": [2020, 2021, 2023, 2024]}]
    with pytest.raises(InputError, match="no count for 2022"):
        footing.from_today(start(FISHED, counts=counts), NO_TABLE)


def test_each_population_is_offered_the_options_that_suit_it():
    assert list(offered(read_population(WILD))) == ["phase_in", "run_ceiling"]
    scenario = start(FISHED, goal=1_000)
    assert series(scenario.changed({"options.run_ceiling": 1_000}))[4] == pytest.approx(400)
    surplus = scenario.changed({"options.escapement_fishery": {}})
    assert series(surplus, "catch")[4] == pytest.approx(250)
    phased = scenario.changed({"levers.dam": 0.8, "options.phase_in": {"start": 5, "years": 2}})
    assert series(phased)[4:8] == pytest.approx([720, 840, 960, 960])


def test_what_to_learn_names_a_formulas_error_and_an_own_effect(rates):
    own = [{"name": "Spill", "stage": "dams_down", "effect": [1, 2, 8]}]
    scenario = read_scenario({"life_cycle": "bear_valley", "actions": {"own": own}})
    shares = {source.name: source.share for source in sources_of_spread(scenario, rates)}
    assert shares["Spill"] > 0.1 and shares["Parr for each spawner"] > 0


def test_a_scenario_keeps_all_that_an_edited_file_still_allows():
    actions = {"close": {"set": "harvest", "to": 0}}
    own = [{"name": name, "stage": name, "effect": 2} for name in ("dam", "smolts")]
    before = footing.opening(start(FISHED, actions=actions, counts=[RUN_COUNTS]), NO_TABLE)
    before = before.changed({"actions.close": {}, "actions.own": own, "levers.eggs": 600})
    stored = write_scenario(before)
    assert stored["format"] == 3 and within(read_scenario(stored), before.file) == before
    after = within(read_scenario(stored), read_population(WILD))
    assert [action.name for action in after.actions.active().values()] == ["smolts"]
    assert after.as_of is None and dict(after.levers) == {"eggs": 600}


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ({"actions": {"a": {"odds": "dams", "effect": 2}}}, 'actions.a.odds: .*Did you mean "dam"'),
        ({"actions": {"a": {"odds": "harvest", "effect": 2}}}, "actions.a.odds: Unknown survival"),
        ({"actions": {"a": {"odds": "dam"}}}, "actions.a.effect: This action needs"),
        ({"actions": {"a": {"odds": "dam", "effect": [3, 2, 1]}}}, "a.effect: .*out of order"),
        ({"actions": {"a": {"odds": "dam", "add": "eggs"}}}, "actions.a.add: .*exactly one"),
        ({"actions": {"a": {"set": "harvest", "to": 20}}}, "actions.a.to: .*from 0 to 1"),
        ({"actions": {"dam": {"odds": "dam", "effect": 2}}}, "actions.dam: .*taken"),
        ({"actions": {"a": {"boost": "eggs", "size": 1, "effect": 2}}}, "a.boost: Only a surv"),
        (
            {"actions": {"a": {"divert": "spawners", "until": "fished", "size": 1, "effect": 1}}},
            "actions.a.until: Unknown later stage",
        ),
        ({"counts": [RUN_COUNTS | {"of": "weir"}]}, "counts.0.of: Unknown count"),
        ({"counts": [RUN_COUNTS | {"values": [1, 2, 3, -4]}]}, "counts.0.values.3: .*at least 0"),
        ({"counts": [RUN_COUNTS | {"years": [2021] * 4}]}, "counts.0.years.1: .*must rise"),
        ({"counts": [RUN_COUNTS | {"of": "spawners"}], "headline": "run"}, "Chart a later one"),
        ({"options": {"hatchery_fitness": {"stage": "smolts"}}}, "No stage takes or releases"),
        ({"options": {"lake_capacity": {"stage": "smolts"}}}, "lake_capacity.suggested: Give"),
        ({"readings": {"pair": ["dam", "harvest"]}}, "readings.pair: Unknown rate with yearly"),
        ({"format": 3, "novelty": 1}, "newer version"),
    ],
)
def test_a_bad_entry_is_named_by_its_key(parts, said):
    with pytest.raises(InputError, match=said):
        read_population(FISHED | parts)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"actions.truck_adults": {}}, "actions: Unknown key"),
        ({"actions.close.effect": 2}, "actions.close.effect: This action has no such"),
        ({"actions.close.to": 2}, "actions.close.to: .*from 0 to 1"),
        ({"actions.own": [{"name": "A", "stage": "harvest", "effect": 2}]}, "not a survival"),
        ({"actions.own": [{"name": "A", "stage": "dam", "effect": 2, "to": 1}]}, "no such"),
        ({"as_of": 2024}, "no counts to start from"),
    ],
)
def test_a_scenario_is_held_to_its_populations_file(settings, said):
    with pytest.raises(InputError, match=said):
        start(FISHED, actions={"close": {"set": "harvest", "to": 0}}).changed(settings)
