import numpy as np
import pytest

from data import bundled, published
from data.scenarios import read_scenario
from model import footing
from model.cycle.draws import Draws, weights
from model.cycle.pools import scenario_pools
from model.errors import InputError
from model.futures import trend
from model.projection import project, scenario_rates
from model.scenario import Scenario
from model.table import Table
from tests.support import TODAY, assert_check_values

LAKE = {"survival.fry_to_presmolt.mean": 0.142}
BOTH = {"survival.fry_to_presmolt.mean": 0.06, "survival.en_route.mean": 0.78}
UNLIMITED = {"options.run_ceiling": None}
START = read_scenario(TODAY)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, (34, 0, 0.49, 0.81, 940)),
        ({"assumptions.uncertain_rates": False}, (45, 0, 0.43, 0.82, 980)),
        (LAKE, (70_000, 0.14, 0, 0.25, 22_500)),
        (LAKE | UNLIMITED, (101_000, 0.50, 0, 0.21, 22_600)),
        (BOTH, (126_000, 0.54, 0, 0.23, 38_000)),
        (BOTH | UNLIMITED, (167_000, 0.62, 0, 0.20, 38_000)),
    ],
    ids=str,
)
def test_the_values_of_a_model_written_apart(changes, expected, rates):
    assert_check_values(START.changed(changes), rates, expected)


def test_from_today_is_five_settings_and_as_published_takes_them_off(rates):
    assert footing.from_today(Scenario(), rates) == START
    plan = published.scenario("5.4").changed({"options.lake_capacity": 9e6, "goal": 5e4})
    assert footing.as_published(footing.from_today(plan, rates)) == plan


def test_the_start_up_years_hold_the_counts_and_have_no_hatchery_share(rates):
    result = project(START.changed({"options.run_ceiling": 1_000}), rates)
    assert (result.history.locks[:5].T == [43_400, 23_900, 23_200, 17_900, 31_300]).all()
    assert result.history.locks[5:].max() == 1_000
    assert np.isnan(result.series("hatchery_share")[:5]).all()
    assert np.ptp(result.history.spawners[0]) > 0


@pytest.mark.parametrize("year", [2027, 2028, 2029, 2030, 2081])
def test_nothing_changes_before_its_year(year, rates):
    changes = BOTH | {"hatchery_take.shares": [0.9] * 6, "fishery.thresholds.0": 0}
    plan = START.changed(
        changes | {"changes_from": year, "runs": 50, "options.hatchery_capacity": None}
    )
    changed, usual = (project(one, rates).history for one in (plan, plan.baseline()))
    first = year - 2022
    for after, before in zip(changed, usual, strict=True):
        np.testing.assert_array_equal(after[:first], before[:first])
    assert (changed.catch[first] > 0).all()
    np.testing.assert_allclose(changed.spawners[first], 0.1 * changed.river_return[first])


def test_weights_are_flat_dirichlet_and_depend_on_the_run_alone():
    drawn = weights(Draws(1, range(20_000), 60), "en_route", 5)
    np.testing.assert_allclose(drawn.sum(axis=0), 1)
    np.testing.assert_allclose(drawn.mean(axis=1), 1 / 5, atol=0.005)
    np.testing.assert_allclose(drawn.var(axis=1), 4 / (25 * 6), rtol=0.05)
    np.testing.assert_array_equal(weights(Draws(1, range(7, 9), 10), "en_route", 5), drawn[:, 7:9])


def test_uncertain_rates_keep_each_mean_and_widen_what_a_future_can_average(rates):
    plan = START.changed(BOTH | {"years": 200})
    unsure, sure = (
        scenario_rates(plan.changed({"assumptions.uncertain_rates": on}), rates, range(2_000))
        for on in (True, False)
    )
    for key in ("en_route", "presmolt_to_adult", "fecundity"):
        wide, narrow = (getattr(drawn, key)[5:].mean(axis=0) for drawn in (unsure, sure))
        assert wide.mean() == pytest.approx(scenario_pools(plan, rates)[key].mean, rel=0.02)
        assert wide.std() > 2.5 * narrow.std()
    np.testing.assert_array_equal(unsure.age_4, sure.age_4)
    measured = set(map(tuple, rates.complete("fecundity", "egg_to_fry_river").T))
    assert set(zip(unsure.fecundity[0], unsure.egg_to_fry_river[0], strict=True)) <= measured


def test_the_ceiling_says_how_often_it_binds(rates):
    result = project(START.changed(BOTH), rates)
    at_ceiling = (result.history.locks == 680_000).sum(axis=0).mean()
    assert result.years_bound["run_ceiling"] == pytest.approx(at_ceiling) and at_ceiling > 5


def test_first_fishery_and_the_last_year_over_half(rates):
    result = project(START.changed(BOTH | {"runs": 201}), rates)
    firsts = [next((t + 1 for t in range(5, 60) if run[t]), 99) for run in result.history.catch.T]
    assert result.first_fishery == np.median(firsts)
    assert project(START, rates).first_fishery is None
    for one in (result, project(START.changed({"runs": 201}), rates)):
        over = [
            t + 1 for t, share in enumerate(one.bands("hatchery_share")["median"]) if share > 0.5
        ]
        assert one.last_year_over_half == max(over, default=None)


def test_next_years_count_moves_no_old_scenario(rates):
    old = bundled.locks()
    counts = {"locks": (*old.columns["locks"], 90_000)}
    later = rates.with_locks(Table(name="", years=(*old.years, 2027), columns=counts))
    assert project(START, later).outcomes() == project(START, rates).outcomes()
    assert footing.from_today(Scenario(), later).as_of == 2027
    for year, kept in ((2027, None), (2030, 2030)):
        assert footing.moved_on(START.changed({"changes_from": year}), 2027).changes_from == kept


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"as_of": 2028}, "as_of: .*no locks count for 2027 and 2028.*start from 2026"),
        ({"as_of": 2011}, "no locks count for 2007,"),
        ({"as_of": 26}, "at least 1800"),
        ({"as_of": 2026, "changes_from": 2026}, "changes_from: .*from 2027 to 2081"),
        ({"as_of": 2026, "changes_from": 2082}, "from 2027 to 2081"),
        ({"changes_from": 2030}, "Start from today"),
        ({"as_of": 2026, "start_year": 2030}, "start_year: .*year 1 is 2022"),
        ({"options": {"run_ceiling": 0}}, "run_ceiling: .*at least 1"),
    ],
)
def test_nonsense_is_refused_by_name(settings, message, rates):
    with pytest.raises(InputError, match=message):
        project(read_scenario(settings), rates)


def test_a_plan_is_brought_over_with_its_own_levers_and_options():
    plan = published.scenario("5.4").changed({"options.odd_year_factor": 0.7, "start_year": 2030})
    workshop = START.changed({"assumptions.adult_years": [2005, 2018]})
    over = footing.brought_over(plan, workshop)
    assert footing.same_footing(over, workshop) and not footing.same_footing(plan, workshop)
    assert (over.survival, over.options.odd_year_factor) == (plan.survival, 0.7)
    assert over.options.run_ceiling == 680_000
    back = footing.brought_over(over, Scenario())
    assert footing.same_footing(back, Scenario()) and back.options == plan.options


@pytest.mark.parametrize(("growth", "expected"), [(1.03, 1), (1.005, 0), (0.995, 0), (0.97, -1)])
def test_trend(growth, expected):
    assert trend(1_000 * growth ** np.arange(60)) == expected
    assert trend(0.1 * growth ** np.arange(60)) == 0
