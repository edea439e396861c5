import numpy as np
import pytest

from data.scenarios import read_scenario, write_scenario
from model import footing
from model.beliefs import beliefs_of, believing
from model.cautions import thin_learning
from model.cycle.learned import averages_learned, learned
from model.errors import InputError
from model.parties import Answer, Party, effect_of, in_fish, pooled, question, stretched
from model.projection import project
from model.table import Table
from model.views import chosen, failing, in_force, views_of
from tests.support import AWKWARD, TODAY

LETTERS = {
    "T": "truck_adults",
    "E": "import_eggs",
    "P": "remove_predators",
    "C": "cool_canal",
    "F": "gentler_floods",
}
PLANS = ("", "T", "TE", "TPC", "TPCF")
# Ending spawners, and the risk of collapse and the hatchery share in percent. See docs/views.md.
CHECK_VALUES = {
    "assumed": [(33, 50, 81), (1450, 0, 88), (2070, 0, 86), (21_000, 0, 55), (29_000, 0, 41)],
    "counts": [(185, 28, 80), (2350, 0, 84), None, (33_000, 0, 44), (53_000, 0, 32)],
    "paired": [(1, 78, 82), (655, 0, 92), (1040, 0, 91), (8200, 0, 71), (12_000, 0, 60)],
    "longer_record": [(5150, 4, 71), (8700, 0, 70), (12e3, 0, 69), (72e3, 0, 35), (98e3, 0, 26)],
    "warming": [(0, 98, 81), (54, 17, 99), (160, 0, 99), (440, 6, 95), (470, 6, 94)],
    "actions_low": [(33, 50, 81), (1240, 0, 88), (1560, 0, 87), (1240, 0, 88), (1360, 0, 85)],
}
LEARNING = TODAY | {"assumptions": TODAY["assumptions"] | {"learn_from_counts": True}}


def by_key(scenario, rates, *more):
    return {view.key: view for view in views_of(scenario, rates, *more)}


@pytest.mark.parametrize("key", CHECK_VALUES)
def test_check_values(key, rates):
    start = read_scenario(TODAY | {"runs": 10_000})
    start = believing(start, by_key(start, rates)[key].beliefs)
    for letters, expected in zip(PLANS, CHECK_VALUES[key], strict=True):
        if expected:
            result = project(start.with_actions([LETTERS[letter] for letter in letters]), rates)
            # The values are whole fish.
            assert result.final_level == pytest.approx(expected[0], rel=0.15, abs=0.5)
            shares = [100 * result.collapse_risk, 100 * result.hatchery_share]
            assert shares == pytest.approx(expected[1:], abs=3)


@pytest.mark.parametrize(
    ("settings", "keys"),
    [
        (TODAY, list(CHECK_VALUES)),
        ({}, [key for key in CHECK_VALUES if key != "counts"]),
        ({"life_cycle": "bear_valley"}, ["assumed", "warming"]),
        ({"life_cycle": "pink"}, ["assumed"]),
        (TODAY | {"options": {"warming": {"path": "rcp85"}}}, [*CHECK_VALUES, "current"]),
    ],
)
def test_a_population_has_the_views_that_its_file_allows(settings, keys, rates):
    assert list(by_key(read_scenario(settings), rates)) == keys


def test_each_view_differs_from_the_first_in_one_way_and_leaves_the_plan_alone(rates):
    own = [{"name": AWKWARD[0], "stage": "en_route", "effect": [1.1, 1.5, 2]}]
    plan = {"truck_adults": {"adults": 300, "until": 2040, "cost": 5}, "own": own}
    scenario = read_scenario(TODAY | {"actions": plan, "based_on": "1.2"})
    usual, *others = views_of(scenario, rates)
    for view in others:
        assert sum(a != b for a, b in zip(view.beliefs, usual.beliefs, strict=True)) == 1
        under = read_scenario(write_scenario(believing(scenario, view.beliefs)))
        assert in_force(under, views_of(under, rates)).key == view.key
        assert list(under.actions.active()) == ["truck_adults", "own_1"]
        assert believing(under, usual.beliefs) == scenario


def test_an_action_switched_on_later_has_the_effect_of_the_view_in_force(rates):
    scenario = read_scenario(TODAY)
    low = believing(scenario, by_key(scenario, rates)["actions_low"].beliefs)
    assert not low.has_changes and low.with_actions(["rear_longer"]).actions.rear_longer.effect == 1


@pytest.mark.parametrize("key", ["remove_predators", "rear_longer", "import_eggs"])
def test_an_action_that_fails_leaves_the_run_as_it_was(key, rates):
    plan = read_scenario(TODAY | {"runs": 50, "actions": {key: {}}})
    failed = believing(plan, failing(plan, key, rates))
    assert in_force(failed, views_of(failed, rates)).name.endswith("” fails")
    with_it, without = (project(one, rates).series("spawners") for one in (failed, plan.baseline()))
    np.testing.assert_allclose(with_it, without, rtol=1e-9)


def test_trucked_fish_that_fail_live_no_better_than_swimmers(rates):
    plan = read_scenario(TODAY | {"actions": {"truck_adults": {}}})
    assert dict(failing(plan, "truck_adults", rates).effects) == {"truck_adults": 0.232}


def test_a_pin_under_another_view_is_flagged_only_if_that_moves_its_numbers(rates):
    workshop = read_scenario(TODAY | {"actions": {"cool_canal": {"effect": 3, "on": False}}})
    trucks, cools = (
        read_scenario(TODAY | {"actions": {key: {}}}) for key in LETTERS.values() if key[0] in "tc"
    )
    assert footing.same_footing(trucks, workshop) and not footing.same_footing(cools, workshop)
    assert footing.brought_over(cools, workshop).actions.cool_canal.effect == 3
    warm = workshop.changed({"options.warming.path": "rcp45"})
    assert not footing.same_footing(trucks, warm)
    assert beliefs_of(footing.brought_over(trucks, warm)) == beliefs_of(warm)


def test_views_are_chosen_by_key_or_by_a_partys_name(rates):
    views = views_of(read_scenario({}), rates, [Party(name="Tribe", effects={})])
    assert [view.key for view in chosen(views, ["Tribe", "paired"])] == ["party-Tribe", "paired"]
    with pytest.raises(InputError, match='Did you mean "paired"'):
        chosen(views, ["pair"])


def made_up_counts(rates, sea):
    """The real counts to 2018, and then those of the middle future with this survival at sea."""
    settings = {"as_of": 2018, "runs": 300, "years": 13, "changes_from": 2019}
    truth = read_scenario(TODAY | settings | {"survival": {"presmolt_to_adult": {"mean": sea}}})
    # The broods of 2014-2018 meet that survival too.
    truth = truth.model_copy(update={"changes_from": 2014})
    later = project(truth, rates).bands("locks")["median"][5:]
    counts = dict(zip(rates.locks.years, rates.locks.columns["locks"], strict=True))
    counts |= dict(zip(range(2019, 2027), later.tolist(), strict=True))
    return rates.with_locks(
        Table(name="Made up", years=[*counts], columns={"locks": [*counts.values()]})
    )


@pytest.mark.slow
def test_learning_moves_toward_a_shift_planted_in_the_counts(rates):
    scenario = read_scenario(LEARNING)
    (measured, poorer), (_, better) = (
        averages_learned(scenario, made_up_counts(rates, sea))["presmolt_to_adult"]
        for sea in (0.05, 0.35)
    )
    assert 0.05 < poorer < 0.9 * measured and 1.1 * measured < better < 0.35


def test_learning_changes_nothing_when_there_are_no_later_counts(rates):
    plain, learning = (
        read_scenario(one | {"as_of": 2018, "runs": 50}) for one in (TODAY, LEARNING)
    )
    assert learned(learning, rates) is None and "counts" not in by_key(plain, rates)
    np.testing.assert_array_equal(project(learning, rates).history, project(plain, rates).history)


def test_what_is_learned_is_worked_out_once_and_more_futures_leave_the_first_alone(rates):
    few = read_scenario(LEARNING | {"runs": 20})
    other = few.changed({"runs": 60, "goal": 5, "actions.truck_adults": {}, "seed": 4})
    assert learned(few, rates) is learned(other, rates)
    assert learned(few, rates).effective == pytest.approx(1_500, rel=0.15)
    first, more = (
        project(one, rates).series("spawners") for one in (few, few.changed({"runs": 60}))
    )
    np.testing.assert_array_equal(first, more[:, :20])
    assert thin_learning(few, rates) == ""


@pytest.mark.slow
def test_counts_that_no_measured_year_explains_are_warned_of(rates):
    assert "unsteady" in thin_learning(read_scenario(LEARNING), made_up_counts(rates, 0.004))


@pytest.mark.parametrize("without", [{"as_of": None}, {"assumptions.uncertain_rates": False}])
def test_learning_needs_counts_and_uncertain_rates(without):
    with pytest.raises(InputError, match="needs a start from today"):
        read_scenario(LEARNING).changed(without)
    assert not footing.as_published(read_scenario(LEARNING)).assumptions.learn_from_counts


@pytest.mark.parametrize(
    ("key", "fish", "effect"),
    [
        ("cool_canal", 50, 1.871),
        ("remove_predators", 6, 2.037),
        ("truck_adults", 90, 0.9),
        ("import_eggs", 120, 1.2),
    ],
)
def test_fish_become_an_effect_and_back_wherever_the_sliders_are(key, fish, effect, rates):
    scenario = read_scenario(TODAY | {"based_on": "5.4"})
    found = effect_of(Answer(fish, fish, fish, 80), scenario, key, rates)
    assert found == pytest.approx(effect, abs=5e-4)
    assert in_fish(found, scenario, key, rates) == pytest.approx([fish] * 3, rel=1e-5)


def test_ranges_are_stretched_and_pooled_as_distributions(rates):
    assert stretched((1, 2, 4), 50) == pytest.approx((0.660, 2, 6.063), abs=5e-4)
    assert stretched((1, 2, 4), 80) == (1, 2, 4)
    assert pooled([(0.5, 1, 2), (2, 4, 8)]) == pytest.approx((0.634, 2, 6.310), abs=5e-4)
    assert pooled([(0.8, 0.9, 0.95)] * 2, is_share=True) == pytest.approx(
        (0.8, 0.9, 0.95), abs=1e-4
    )
    assert "of 100 fish, 35 now live" in question(read_scenario(TODAY), "cool_canal", rates)
    parties = [Party(name=n, effects={"cool_canal": e}) for n, e in (("A", 1), ("B", 4))]
    view = by_key(read_scenario(TODAY), rates, parties, True)["pooled"]
    assert dict(view.beliefs.effects) == {"cool_canal": (1, 2, 4)}


def test_an_answer_means_the_same_whichever_view_is_in_force(rates):
    start, answer = read_scenario(TODAY), Answer(40, 60, 50, 80)
    for key in ("cool_canal", "truck_adults"):
        found = set()
        for view in views_of(start, rates):
            scenario = believing(start, view.beliefs)
            effect = effect_of(answer, scenario, key, rates)
            fish = tuple(in_fish(effect, scenario, key, rates))
            found.add((question(scenario, key, rates), effect, fish))
        assert len(found) == 1


def test_a_rooms_own_degrees_of_warming_are_a_belief(rates):
    mild, hot = (
        read_scenario(TODAY | {"options": {"warming": {"path": "custom", "by_2060": degrees}}})
        for degrees in (0.2, 4)
    )
    assert not footing.same_footing(mild, hot)
    assert footing.brought_over(mild, hot).options.warming == hot.options.warming


def test_two_views_together_are_named_as_both(rates):
    start = read_scenario(TODAY)
    low = chosen(views_of(start, rates), ["actions_low"])[0].beliefs
    both = believing(start, low._replace(paired=True))
    name = in_force(both, views_of(both, rates)).name
    assert name == "Lake and sea paired and actions disappoint"
