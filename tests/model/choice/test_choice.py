import numpy as np
import pytest

from data.scenarios import read_scenario
from model.choice.disagreement import disagreement, disagreement_text
from model.choice.grid import Grid, Row
from model.choice.verdicts import small_print, verdict
from model.choice.worth import value_of_knowing, worth_of_learning
from model.errors import InputError
from model.parties import Party
from model.projection import project
from model.search.musts import Measured, Musts
from model.search.plans import each_plan
from model.views import chosen, views_of
from tests.support import SIX, TODAY

USUAL = Musts(collapse_risk=0.05, hatchery_share=0.5)
NO_COLLAPSE = Musts(collapse_risk=0.05)


def searched(rates, musts, keys=SIX, views=("all",), parties=(), **settings):
    scenario = read_scenario(TODAY | settings)
    rows = [*map(Row.of, each_plan(scenario, rates, keys, musts))]
    return Grid(rows, chosen(views_of(scenario, rates, parties), views), musts, rates)


@pytest.mark.parametrize(
    ("gap", "said"), [(-0.029, "holds"), (-0.027, "close"), (0.027, "close"), (0.029, "misses")]
)
def test_too_close_is_within_two_standard_errors_of_what_another_seed_would_give(gap, said):
    assert Measured(0.5, gap, 0.01).verdict == said


def test_the_error_of_a_hatchery_share_is_how_far_it_moves_with_the_seed(rates):
    plan = read_scenario(TODAY).with_actions(["truck_adults", "remove_predators", "cool_canal"])
    results = [project(plan.changed({"seed": seed}), rates) for seed in range(40)]
    spread = np.std([result.hatchery_share for result in results], ddof=1)
    assert np.mean([r.hatchery_share_error for r in results]) == pytest.approx(spread, rel=0.25)


@pytest.mark.slow
def test_the_honest_answer_for_the_cedar(rates):
    grid = searched(rates, USUAL)
    assert grid.holding() == [] and grid.holding("collapse_risk")[0].keys == (
        "truck_adults",
        "import_eggs",
    )
    assert [view.key for view in grid.in_the_way("hatchery_share")] == [
        "paired",
        "warming",
        "actions_low",
    ]
    assert (len(grid.nearest.keys), grid.count(grid.nearest)) == (4, 3)
    said = verdict(grid)
    assert "“Truck adults + Bring in eggs” holds off collapse" in said
    assert (
        "hatchery share" in said and "“Moderate warming”" in said and "“Longer record”" not in said
    )
    assert "all but empty" in small_print(grid)
    assert {grid.rows[0], grid.nearest} <= set(grid.worth_showing())


def test_the_smallest_plan_that_holds_or_with_costs_the_cheapest(rates):
    keys, views = ["truck_adults", "import_eggs", "cool_canal"], ["assumed", "paired"]
    grid = searched(rates, NO_COLLAPSE, keys, views)
    assert [row.keys for row in grid.enough] == [("truck_adults",), ("import_eggs",)]
    assert "one of the smallest" in verdict(grid)
    costs = {key: {"on": False, "cost": cost} for key, cost in zip(keys, (9, 4, 1), strict=True)}
    said = verdict(searched(rates, NO_COLLAPSE, keys, views, actions=costs))
    assert said.startswith("“Bring in eggs” meets") and "at 4 a year, and is the cheapest" in said


@pytest.mark.slow
def test_no_verdict_goes_from_holds_to_misses_over_20_seeds(rates):
    """These plans have a must near its limit under one view or another."""
    keys = ["truck_adults", "remove_predators", "cool_canal"]
    seen = {}
    for seed in range(20):
        grid = searched(rates, USUAL, keys, seed=seed)
        for row in grid.rows:
            for view in grid.views:
                for must in (None, *grid.must_keys):
                    seen.setdefault((row.keys, view.key, must), set()).add(
                        grid.verdict(row, view, must)
                    )
    assert not [cell for cell, verdicts in seen.items() if {"holds", "misses"} <= verdicts]
    assert sum(len(verdicts) > 1 for verdicts in seen.values()) >= 3


def between(rates, musts, keys, **effects):
    parties = [Party(name=name, effects=given) for name, given in effects.items()]
    return searched(rates, musts, keys, effects, parties, runs=400)


def test_a_disagreement_that_changes_the_choice_names_the_action_that_it_turns_on(rates):
    hopeful = {"remove_predators": (4, 5, 6), "gentler_floods": 1.3}
    doubtful = {"remove_predators": (0.9, 1, 1.1), "gentler_floods": 1.4}
    keys = ["remove_predators", "gentler_floods", "truck_adults"]
    grid = between(rates, USUAL, keys, Hopeful=hopeful, Doubtful=doubtful)
    assert disagreement(grid).turns_on == ("Remove predators",)
    said = disagreement_text(grid)
    assert "If “Hopeful” is right, “Remove predators” is enough" in said
    assert "If “Doubtful” is right, no plan" in said

    grid = between(rates, NO_COLLAPSE, keys, Hopeful=hopeful, Doubtful=doubtful)
    assert [row.keys for row in disagreement(grid).agreed] == [("truck_adults",)]
    assert "does not change the choice" in disagreement_text(grid)
    grid = between(rates, USUAL, keys, A=doubtful, B={"remove_predators": 1.1})
    assert "no plan clearly meets" in disagreement_text(grid)


def test_the_value_of_knowing_in_cases_with_known_answers():
    known, other, noise = np.random.default_rng(0).normal(size=(3, 20_000))
    results = np.column_stack([noise, noise + known])
    gain, switches = value_of_knowing(results, [known])
    assert (gain, switches) == pytest.approx((1 / np.sqrt(2 * np.pi), 0.5), abs=0.02)
    assert value_of_knowing(results, [other])[0] < 0.01
    # What moves every plan alike changes no choice, however much of the spread it is.
    assert value_of_knowing(np.column_stack([known, known + 1]), [known])[0] == pytest.approx(0)


def test_what_is_worth_learning_for_one_action_added_to_trucking(rates):
    start = read_scenario(TODAY | {"runs": 10_000})
    plans = [start.with_actions(["truck_adults", key]) for key in SIX[1:]]
    gains = {one.name: one.gain for one in worth_of_learning(plans, rates).worths}
    expected = {
        "Remove predators": 0.46,
        "Cool the canal": 0.34,
        "Rear fry longer": 0.23,
        "Survival at sea": 0.01,
    }
    assert {name: gains[name] for name in expected} == pytest.approx(expected, abs=0.03)


def own(name, effect=(1, 1.5, 4), **more):
    return {"name": name, "stage": "fry_to_presmolt", "effect": effect} | more


def with_own(*actions):
    return read_scenario(TODAY | {"actions": {"own": actions}})


def test_what_an_own_action_is_worth_does_not_depend_on_its_place_in_a_pin(rates):
    def effects(*plans):
        worths = worth_of_learning(plans, rates).worths
        return {one.name: one.gain for one in worths if one.kind == "effect"}

    rivals = effects(with_own(own("Lights")), with_own(own("Nets")))
    assert rivals.keys() == {"Lights", "Nets"} and min(rivals.values()) > 0.3
    twins = effects(with_own(own("Nets")), with_own(own("Lights", on=False), own("Nets")))
    assert twins == {"Nets": pytest.approx(0)}
    with pytest.raises(InputError, match="9 actions of your own"):
        effects(with_own(*(own(f"Net {n}") for n in range(8))), with_own(own("Lights")))


def test_an_action_that_only_a_pin_has_disappoints_too(rates):
    views = chosen(views_of(read_scenario(TODAY), rates), ["actions_low"])
    rows = [Row("Ranged", with_own(own("Nets"))), Row("Low", with_own(own("Nets", 1)))]
    grid = Grid(rows, views, USUAL, rates)
    assert grid.cell(rows[0], views[0]) == grid.cell(rows[1], views[0])


def pinned(rates, musts, **settings):
    scenario = read_scenario(TODAY | settings)
    return Grid([Row("A pin", scenario)], views_of(scenario, rates)[:1], musts, rates)


@pytest.mark.parametrize("year", [1900, 2020, 2100])
def test_a_fishery_outside_the_years_is_refused_for_pins_too(year, rates):
    with pytest.raises(InputError, match="between 2027 and 2081"):
        verdict(pinned(rates, Musts(fishery_by=year)))


def test_a_verdict_says_no_more_than_its_musts_test(rates):
    lax = verdict(pinned(rates, Musts(collapse_risk=0.7, hatchery_share=0.5)))
    assert "keeps the risk of collapse to 70%" in lax and "holds off" not in lax
    safe = {"survival": {"fry_to_presmolt": {"mean": 0.2}}}
    assert "must of 0%. Ease it." in small_print(pinned(rates, Musts(collapse_risk=0), **safe))
    assert "more futures" in small_print(pinned(rates, NO_COLLAPSE, runs=100, **safe))
    assert small_print(pinned(rates, NO_COLLAPSE, **safe)) == ""
    assert "has no cost here" in small_print(pinned(rates, Musts(budget=0), **safe))


def test_a_close_call_is_no_disagreement_and_a_plan_with_no_cost_is_not_passed_over(rates):
    parties = [Party(name=name, effects={"cool_canal": x}) for name, x in (("A", 1.8), ("B", 1.9))]

    def said(risk, keys, **settings):
        musts = Musts(collapse_risk=risk)
        return disagreement_text(searched(rates, musts, keys, "AB", parties, runs=200, **settings))

    assert said(0.2, ["cool_canal"]).startswith("It is too close to call")
    costs = {key: {"on": False, "cost": 5} for key in ("remove_predators", "cool_canal")}
    costed = said(0.15, [*costs, "truck_adults"], actions=costs)
    assert "cheapest plans that meet every must, of those with a cost" in costed
