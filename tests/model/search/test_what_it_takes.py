import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data import published
from model.errors import InputError
from model.futures import chance_error, win_share
from model.levers import LEVERS, moved
from model.projection import project
from model.scenario import Scenario
from model.search.mix import Offer, find_mixes
from model.search.robustness import under_each_reading
from model.search.sensitivity import rank_stages, sobol, tornado
from model.search.solve import solve
from model.search.surface import map_levers
from model.search.targets import TARGETS, Target

LAKE, CANAL, TAKE = (LEVERS[key] for key in ("fry_to_presmolt", "en_route", "hatchery_take"))
SMALL = Scenario(runs=200)


def meets(scenario, settings, target, rates):
    return target.met(project(moved(scenario, settings), rates))


@pytest.mark.parametrize("kind", TARGETS)
@pytest.mark.parametrize("lever", LEVERS.values(), ids=LEVERS)
def test_an_answer_meets_the_target_and_nothing_smaller_does(lever, kind, rates):
    found = solve(SMALL, rates, lever, Target(kind))
    candidates = lever.candidates(found.current)
    if found.reachable:
        assert meets(SMALL, {lever.key: found.setting}, Target(kind), rates)
        candidates = candidates[: candidates.index(found.setting)]
    assert not any(meets(SMALL, {lever.key: value}, Target(kind), rates) for value in candidates)


@settings(max_examples=25)
@given(
    st.sampled_from(list(LEVERS)[:8]),
    st.sampled_from(list(published.scenarios())),
    st.floats(2, 5.5),
    st.floats(0, 1),
)
def test_the_stride_finds_what_a_full_scan_finds(rates, key, based_on, log_goal, catch):
    changes = {"runs": 200, "years": 30, "goal": 10**log_goal, "fishery.shares": [catch] * 5}
    start, lever = published.scenario(based_on).changed(changes), LEVERS[key]
    found = solve(start, rates, lever, Target())
    if not found.already_met:
        first = next(
            (v for v in lever.candidates(found.current) if meets(start, {key: v}, Target(), rates)),
            None,
        )
        assert first == (found.setting if found.reachable else None)


def test_the_baseline_needs_about_14_percent_in_the_lake_and_the_canal_cannot_do_it(rates):
    assert round(solve(Scenario(), rates, LAKE, Target()).setting, 2) == 0.14
    canal = solve(Scenario(), rates, CANAL, Target())
    assert (canal.reachable, canal.setting) == (False, 0.99)


def test_a_response_that_rises_and_then_falls(rates):
    start = SMALL.changed({"goal": 300})
    found = solve(start, rates, TAKE, Target())
    assert found.reachable and 0 < found.setting < 0.5
    assert not any(
        meets(start, {TAKE.key: value}, Target(), rates) for value in (found.setting - 0.01, 0.9, 1)
    )


def test_a_target_already_met_or_impossible(rates):
    assert solve(published.scenario("1.6"), rates, CANAL, Target()).already_met
    assert not solve(SMALL, rates, CANAL, Target("by_year", year=3)).reachable
    for target in (
        Target("by_year", year=61),
        Target("chance", chance=1.5),
        Target("risk", risk=-1),
    ):
        with pytest.raises(InputError, match="must be"):
            solve(SMALL, rates, LAKE, target)


def mixes(offers, rates, ceiling=None):
    return list(find_mixes(SMALL, rates, offers, Target(), ceiling))[-1][1]


def test_mixes_are_distinct_minimal_and_near_the_true_cheapest(rates):
    found = mixes([Offer(LAKE, 0.1, 10), Offer(CANAL, 0.9, 1)], rates)
    assert len(found) > 1 and [mix.effort for mix in found] == sorted(mix.effort for mix in found)
    for mix in found:
        assert meets(SMALL, mix.settings, Target(), rates)
        for key, value in mix.settings.items():
            assert not meets(
                SMALL, mix.settings | {key: round(value - LEVERS[key].step, 6)}, Target(), rates
            )
    costs = []
    for canal in np.arange(0.5, 0.905, 0.02):
        lake = solve(CANAL.moved(SMALL, canal), rates, LAKE, Target())
        costs.append(
            1000 * (lake.setting - lake.current) + 100 * (canal - CANAL.value(SMALL, rates))
        )
    assert found[0].effort <= 1.02 * min(costs)


def test_costs_and_the_ceiling_steer_the_mix(rates):
    dear, cheap = (
        mixes([Offer(LAKE, 0.12, cost), Offer(CANAL, 0.9, 1)], rates)[0] for cost in (100, 1)
    )
    assert dear.settings[LAKE.key] < cheap.settings[LAKE.key]
    offers = [Offer(LAKE, 0.2, 10), Offer(TAKE, 0.5, 0.01)]
    assert mixes(offers, rates)[0].hatchery_share > 0.4
    assert max(mix.hatchery_share for mix in mixes(offers, rates, ceiling=0.4)) <= 0.4
    assert mixes([Offer(CANAL, 0.5)], rates) == []


@pytest.mark.parametrize(
    ("offers", "message"),
    [
        ([Offer(LAKE, 0.1), Offer(LAKE, 0.2)], "twice"),
        ([Offer(LAKE, 0.01)], "no room"),
        ([Offer(LAKE, 0.1, 1), Offer(CANAL, 0.9)], "every lever"),
        ([Offer(LAKE, 1.5)], "between 0% and 100%"),
        ([], "between 1 and"),
    ],
)
def test_bad_offers(offers, message, rates):
    with pytest.raises(InputError, match=message):
        mixes(offers, rates)


def test_the_map_is_coarse_first_and_each_cell_is_the_models(rates):
    pictures = [
        one for _, one in map_levers(SMALL, rates, LAKE, TAKE, "final_level", Target(), 9) if one
    ]
    assert [one.outcome.shape for one in pictures] == [(3, 3), (5, 5), (9, 9)]
    last = pictures[-1]
    level = project(moved(SMALL, {LAKE.key: last.x[3], TAKE.key: last.y[5]}), rates).final_level
    assert (last.outcome[5, 3], last.margin[5, 3]) == (level, level - 1e5)
    for up, side, message in ((LAKE, 9, "twice"), (TAKE, 42, "between 3 and 41")):
        with pytest.raises(InputError, match=message):
            next(map_levers(SMALL, rates, LAKE, up, "final_level", Target(), side))


def test_sobol_gives_the_known_indices_of_the_ishigami_function():
    def ishigami(x):
        return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])

    _, indices = list(sobol(ishigami, np.array([[-np.pi, np.pi]] * 3), 4096, seed=1))[-1]
    assert indices.first == pytest.approx([0.3139, 0.4424, 0], abs=0.02)
    assert indices.total == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.02)


def test_rankings_put_the_narrow_stages_last(rates):
    _, stages, indices = list(rank_stages(SMALL, rates, 64))[-1]
    assert (
        stages[indices.total.argmax()].key
        == tornado(SMALL, rates, None)[0].lever.key
        == "presmolt_to_adult"
    )
    assert indices.total[stages.index(LEVERS["prespawn_river"])] < 0.01
    swing = next(one for one in tornado(SMALL, rates, 0.1) if one.lever == CANAL)
    assert swing.settings == pytest.approx((0.9 * 0.3534, 1.1 * 0.3534))


def test_each_reading_of_the_data(rates):
    found = list(under_each_reading(Scenario(), rates, LAKE, Target()))
    assert len({one.assumptions for one in found}) == 8 and not any(one.met for one in found)
    assert [one.answer_holds for one in found] == [
        one.solution.setting <= found[0].solution.setting for one in found
    ]
    assert round(found[1].solution.setting, 2) == 0.07


def test_chances_carry_their_error_and_ties_are_no_wins():
    assert chance_error(0.5, 1000) == pytest.approx(0.0309, abs=1e-4)
    assert chance_error(0, 1000) > 0
    assert win_share(np.array([1, 2, 3, 0]), np.array([0, 2, 4, 0, 9])) == 0.25
