import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data import published
from data.scenarios import read_scenario
from data.validation import Comparison, compare_with_paper
from model.cycle.budget import budget
from model.cycle.lifecycle import fishery_catch, hatchery_take
from model.cycle.pools import observed_pools, scenario_pools
from model.levers import LEVERS, SURVIVAL_LEVERS, moved
from model.outcomes import SERIES
from model.projection import project, scenario_rates
from model.scenario import Scenario
from model.settings.assumptions import Assumptions
from model.settings.cedar import Fishery, HatcheryTake
from model.table import Table
from tests.histories import CASES, GROWING, RECORDED, history_of
from tests.reference_model import one_run
from tests.support import ALL_OPTIONS, ROOT, SAMPLES


@pytest.mark.parametrize("name", RECORDED)
def test_no_recorded_history_has_moved(name, rates):
    with np.load(SAMPLES / "histories.npz") as recorded:
        np.testing.assert_allclose(history_of(RECORDED[name], rates), recorded[name], rtol=1e-9)


@pytest.mark.parametrize("name", RECORDED)
def test_leaving_origins_out_changes_no_other_count(name, rates):
    scenario = read_scenario(RECORDED[name] | {"runs": 5})
    whole, quick = project(scenario, rates), project(scenario, rates, by_origin=False)
    for key, counts in quick.history._asdict().items():
        is_by_origin = key in ("hatchery_locks", "river_fry", "hatchery_fry")
        wanted = np.nan if is_by_origin else getattr(whole.history, key)
        np.testing.assert_allclose(counts, wanted, rtol=1e-9)
    assert quick.hatchery_share is None and quick.years_bound == whole.years_bound


@pytest.mark.parametrize("settings", CASES.values(), ids=CASES)
def test_equals_the_plain_version_and_conserves_fish(settings, rates):
    scenario = read_scenario(settings | {"runs": 3})
    history = project(scenario, rates).history
    for run in range(3):
        for t, year in enumerate(one_run(scenario, rates, run)):
            fast = {key: series[t, run] for key, series in history._asdict().items()}
            fast["take"] = fast["river_return"] - fast["spawners"]
            for key in year.keys() & fast.keys():
                assert fast[key] == pytest.approx(year[key], rel=1e-8, abs=1e-9), (key, t)
            if t >= 5:
                accounted = fast["catch"] + year["deaths"] + year["take"] + fast["spawners"]
                assert accounted == pytest.approx(fast["locks"], rel=1e-8)


def test_a_case_worked_by_hand():
    values = {
        "proportion_female": 0.5, "fecundity": 3000, "egg_to_fry_river": 0.2, "egg_to_fry_hatchery": 0.9,
        "fry_to_presmolt": 0.05, "presmolt_to_adult": 0.1, "en_route": 0.5, "prespawn_river": 0.8,
        "prespawn_hatchery": 0.6, "age_3": 0, "age_4": 0.5, "age_5": 0,
    }  # fmt: skip
    table = Table(name="", years=(2008, 2014), columns={key: (v, v) for key, v in values.items()})
    scenario = Scenario().changed(
        {"start.river_females": 1000, "start.hatchery_females": 100, "runs": 1}
    )
    # 870,000 fry give 4,350 adults; half reach the river, and half of those are taken.
    # Their 435 river and 326.25 hatchery mothers give 1,141,875 fry, and so 5,709.375 adults.
    for timing, second_generation in (("ages_3_to_5", 9), ("published", 10)):
        result = project(scenario.changed({"assumptions.timing": timing}), table)
        assert result.history.spawners[5:second_generation, 0] == pytest.approx(1087.5)
        assert result.history.locks[second_generation, 0] == pytest.approx(5709.375)
        assert result.series("hatchery_share")[5, 0] == pytest.approx(270 / 870)
    assert budget(scenario, table, hatchery=False)[-1].left == pytest.approx(60)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_holds_every_published_result_that_has_a_tolerance(seed):
    found = list(compare_with_paper(10_000, seed))
    assert [one for one in found if one.holds is False] == []
    assert [sum(one.holds is value for one in found) for value in (True, None)] == [17, 4]
    assert all(one.explanation for one in found if one.holds is None)


def test_a_result_outside_its_tolerance_fails():
    assert Comparison("1.4", "final_level", 100, 116, "15%", "").holds is False
    assert Comparison("1.5", "year_at_goal", 27, 30, "2 years", "").holds is False
    assert Comparison("1.5", "year_at_goal", 27, None, "2 years", "").holds is False


def test_results_are_those_on_record(rates):
    """Links and files must keep giving these. `python -m tests.record_results` rewrites them."""
    for key, outcomes in json.loads((SAMPLES / "results.json").read_text()).items():
        found = project(published.scenario(key), rates).outcomes()
        now, then = (np.array([one[k] for k in outcomes], dtype=float) for one in (found, outcomes))
        np.testing.assert_allclose(now, then, rtol=1e-9)


@pytest.mark.parametrize(
    ("rule", "function", "shares"),
    [
        (HatcheryTake(), hatchery_take, (0.5, 0.4, 0.3, 0.2, 0.1, 0.05)),
        (Fishery(), fishery_catch, (0, 0.15, 0.25, 0.35, 0.4, 0.45)),
    ],
)
def test_a_count_on_a_threshold_is_in_the_higher_step(rule, function, shares):
    for step, threshold in enumerate(rule.thresholds):
        for count, share in zip(
            (threshold - 1, threshold, threshold + 1),
            (shares[step], *[shares[step + 1]] * 2),
            strict=True,
        ):
            assert function(np.array([[float(count)]]), rule)[0, 0] == pytest.approx(count * share)


def test_pools_hold_the_right_years(rates):
    pools = observed_pools(rates, Assumptions())
    sizes = {
        "fecundity": 18,
        "fry_to_presmolt": 10,
        "presmolt_to_adult": 11,
        "en_route": 5,
        "age_4": 3,
    }
    assert {key: len(pools[key].values) for key in sizes} == sizes
    assert (0.885, 3368) in zip(
        pools["egg_to_fry_river"].values, pools["fecundity"].values, strict=True
    )
    paired = scenario_rates(
        Scenario().changed({"assumptions.pair_lake_and_ocean": True}), rates, range(50)
    )
    pairs = set(zip(paired.fry_to_presmolt.ravel(), paired.presmolt_to_adult.ravel(), strict=True))
    assert pairs == set(zip(*rates.complete("fry_to_presmolt", "presmolt_to_adult"), strict=True))


@given(
    st.sampled_from(list(SURVIVAL_LEVERS)),
    st.floats(0, 1),
    st.sampled_from([None, (0, 1), (1, 1), (0.2, 0.3)]),
)
def test_any_pool_reaches_any_mean(rates, key, mean, span):
    pool = scenario_pools(
        Scenario().changed({f"survival.{key}": {"mean": mean, "range": span}}), rates
    )[key]
    values = pool.shift(pool.unshifted())
    assert values.mean() == pytest.approx(mean, abs=1e-9)
    assert 0 <= values.min() <= values.max() <= 1


@pytest.mark.parametrize("key", LEVERS)
def test_setting_a_lever_where_it_is_changes_almost_nothing(key, rates):
    same = LEVERS[key].moved(Scenario(), LEVERS[key].value(Scenario(), rates))
    assert project(same, rates).final_level == pytest.approx(
        project(Scenario(), rates).final_level, rel=0.001
    )


def test_more_runs_or_years_leave_the_earlier_ones_alone(rates):
    small = read_scenario(GROWING | {"options": ALL_OPTIONS, "runs": 2_100, "years": 31})
    large = small.changed({"runs": 9_000, "years": 70})
    np.testing.assert_allclose(
        project(large, rates).history.spawners[:31, :2_100],
        project(small, rates).history.spawners,
        rtol=1e-12,
    )
    assert (
        project(small.changed({"seed": 2}), rates).final_level != project(small, rates).final_level
    )


@pytest.mark.parametrize("key", SURVIVAL_LEVERS)
def test_better_survival_gives_more_spawners(key, rates):
    now = LEVERS[key].value(Scenario(), rates)
    low, same, high = (
        project(LEVERS[key].moved(Scenario(), now * x), rates).final_level for x in (0.95, 1, 1.05)
    )
    assert low < same < high


@pytest.mark.parametrize(
    ("change", "outcome", "rises"),
    [
        ({"fishery.open": False}, "final_level", True),
        ({"fishery.shares.0": 0.4}, "final_level", False),
        ({"fishery.thresholds.0": 100_000}, "fishery_years", True),
        ({"hatchery_take.shares.5": 0.3}, "hatchery_share", True),
        ({"hatchery_take.thresholds.4": 150_000}, "hatchery_share", True),
        ({"assumptions.pair_lake_and_ocean": True}, "final_level", False),
        ({"assumptions.adult_years.0": 2005}, "final_level", True),
        ({"assumptions.timing": "ages_3_to_5"}, "final_level", True),
        ({"goal": 50_000}, "chance_at_goal", True),
        ({"collapse_threshold": 10_000}, "collapse_risk", True),
        ({"start.river_females": 70_000}, "mean_catch", True),
        ({"start.hatchery_females": 0}, "mean_catch", False),
        ({"options.lake_capacity": 4.8e6}, "final_level", False),
        ({"options.river_capacity": 50_000}, "final_level", False),
        ({"options.hatchery_capacity": 2e6}, "hatchery_share", False),
        ({"options.odd_year_factor": 0.68}, "final_level", False),
        ({"options.hatchery_fitness.relative_success": 0.1}, "final_level", False),
        ({"options.escapement_fishery": {}}, "fishery_years", False),
        ({"options.phase_in": {"years": 40}}, "fishery_years", False),
        ({"options.bad_years": {"persistence": 0.9}}, "collapse_risk", True),
        ({"options.warming.path": "rcp45"}, "final_level", False),
    ],
)
def test_each_setting_moves_an_outcome_the_expected_way(change, outcome, rises, rates):
    start = read_scenario(GROWING)
    before, after = (
        getattr(project(one, rates), outcome) for one in (start, start.changed(change))
    )
    assert after > before if rises else after < before


def test_the_take_slider_makes_the_papers_versions(rates):
    take = LEVERS["hatchery_take"]
    for number in range(1, 7):
        version = published.scenario(f"4.{number}")
        assert take.moved(Scenario(), number / 10).hatchery_take == version.hatchery_take
        assert take.value(version, rates) == pytest.approx(number / 10)
    assert take.moved(take.moved(Scenario(), 1), 0) == Scenario()
    own = Scenario().changed({"hatchery_take": {"thresholds": [9_000], "shares": [0.3, 0.2]}})
    raised = take.moved(own, 0.2)
    assert take.value(raised, rates) == pytest.approx(0.2, abs=1e-5)
    assert np.diff(raised.hatchery_take.shares) == pytest.approx(-0.1)


EXTREMES = [{key: end} for key, lever in LEVERS.items() for end in lever.limits]
EXTREMES += [dict.fromkeys(SURVIVAL_LEVERS, value) for value in (0.0, 1.0)]


@pytest.mark.parametrize("options", [{}, ALL_OPTIONS], ids=["plain", "all options"])
@pytest.mark.parametrize("settings", EXTREMES, ids=str)
def test_extremes_are_finite_and_not_negative(settings, options, rates):
    start = read_scenario({"years": 200, "runs": 30, "options": options, "start_year": 2020})
    result = project(moved(start, settings), rates)
    for series in result.history:
        assert np.isfinite(series[5:]).all() and series[5:].min() >= 0
    assert all(value is None or 0 <= value < np.inf for value in result.outcomes().values())


def test_a_full_take_leaves_no_spawners_and_no_hatchery_share(rates):
    result = project(LEVERS["hatchery_take"].moved(Scenario(), 1), rates)
    assert (result.final_level, result.hatchery_share, result.year_at_goal) == (0, None, None)
    assert result.history.river_return[-1].min() > 0


def test_outcomes_follow_their_definitions(rates):
    result = project(
        read_scenario(
            {
                "based_on": "1.5",
                "runs": 200,
                "collapse_threshold": 30_000,
                "start": {"river_males": 40_000},
            }
        ),
        rates,
    )
    history = result.history
    median = np.median(history.spawners, axis=1)
    means = np.array([history.river_return[t - 3 : t + 1].mean(axis=0) for t in range(3, 60)])
    in_river = np.array([history.spawners[t - 3 : t + 1].mean(axis=0) for t in range(3, 60)])
    expected = {
        "empty_river_risk": (in_river.min(axis=0) < 30_000).mean(),
        "final_level": median[-10:].mean(),
        "year_at_goal": next(t + 1 for t in range(60) if median[t] >= 1e5),
        "chance_at_goal": (history.spawners[-10:].prod(axis=0) ** 0.1 >= 1e5).mean(),
        "collapse_risk": (means.min(axis=0) < 30_000).mean(),
        "hatchery_share": np.median(history.hatchery_locks / history.locks, axis=1)[-10:].mean(),
        "fishery_years": (history.locks[5:] >= 200_000).mean(),
        "mean_catch": history.catch[5:].mean(),
        "median_catch": np.median(history.catch[5:].mean(axis=0)),
        "first_fishery": next(
            t for t in range(6, 61) if history.catch[5:t].any(axis=0).mean() >= 0.5
        ),
    }
    assert 0 < expected["collapse_risk"] < 1
    assert result.outcomes() == pytest.approx(expected)
    assert result.collapse_by_year[20] == (means[:18].min(axis=0) < 30_000).mean()
    np.testing.assert_allclose(
        list(result.bands().values()),
        np.quantile(history.spawners, [0.05, 0.25, 0.5, 0.75, 0.95], axis=1),
    )


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        (
            "import model, pkgutil; [__import__(m.name) for m in "
            "pkgutil.walk_packages(model.__path__, 'model.')]",
            "dash flask plotly data components",
        ),
        ("import app", "statsmodels scipy.stats"),
    ],
)
@pytest.mark.slow
def test_imports_run_one_way_and_explore_loads_no_statistics(code, unwanted):
    check = f"{code}; import sys; print(sorted(set({unwanted.split()}) & set(sys.modules)))"
    assert (
        subprocess.check_output([sys.executable, "-c", check], cwd=ROOT, text=True).strip() == "[]"
    )


def test_batches_give_the_same_results_as_one_pass(rates, monkeypatch):
    scenario = read_scenario(
        GROWING
        | {"options": ALL_OPTIONS, "runs": 4_500, "actions": {"truck_adults": {"until": 2030}}}
    )
    whole = project(scenario, rates)
    monkeypatch.setattr("model.projection.AT_ONCE", 0)
    batched = project(scenario, rates)
    assert type(batched) is not type(whole) and 0 < whole.collapse_risk < 1
    np.testing.assert_allclose(
        *(np.array(list(one.outcomes().values()), dtype=float) for one in (batched, whole))
    )
    assert batched.hatchery_fry == pytest.approx(whole.hatchery_fry)
    assert batched.last_year_over_half == whole.last_year_over_half
    np.testing.assert_allclose(batched.fishery_by_year, whole.fishery_by_year)
    assert batched.years_bound == pytest.approx(whole.years_bound)
    assert batched.hatchery_share_in(slice(20, 30)) == pytest.approx(
        whole.hatchery_share_in(slice(20, 30))
    )
    for key in SERIES:
        np.testing.assert_allclose(batched.series(key), whole.series(key))
