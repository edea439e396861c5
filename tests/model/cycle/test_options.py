import numpy as np
import pytest
from scipy.special import logit, ndtri

from cedar_sockeye.legacy.functions import late_to_early
from components.parts.field_kinds import SUGGESTED
from data import bundled, published
from data.scenarios import read_scenario
from model.cycle.draws import Draws, ranks
from model.cycle.options import fitness, next_traits
from model.cycle.warming import degrees_warmer
from model.levers import LEVERS
from model.projection import project, scenario_rates
from model.scenario import Scenario
from model.search import climate
from model.search.solve import solve
from model.search.targets import Target
from model.settings.options import BadYears, HatcheryFitness, Warming
from tests.support import ALL_OPTIONS

RECOVERING = published.scenario("1.5")


def test_options_that_are_off_change_no_number(rates):
    off = read_scenario(
        {"based_on": "1.5", "options": dict.fromkeys(ALL_OPTIONS), "start_year": 2027}
    )
    off = off.changed({"options.warming.slopes.en_route.slope": -3})
    np.testing.assert_array_equal(project(off, rates).history, project(RECOVERING, rates).history)


@pytest.mark.parametrize(
    ("pnob", "phos", "trait", "fit"), [(1, 0.3, 95.548, 0.9138), (0.5, 0.5, 90.455, 0.6609)]
)
def test_fords_equilibria(pnob, phos, trait, fit):
    ford, traits = HatcheryFitness(), (93.1, 92)
    for _ in range(2_000):
        traits = next_traits(*traits, phos, pnob, ford)
    assert (round(traits[0], 3), round(fitness(traits[0], ford), 4)) == (trait, fit)


@pytest.mark.parametrize(("persistence", "synchrony"), [(0.7, 0.2), (0, 0.8), (0.4, 0)])
def test_bad_years_have_the_correlations_asked_for_and_the_same_pools(
    persistence, synchrony, rates
):
    weather = BadYears(persistence=persistence, synchrony=synchrony)
    lake, sea = (
        ndtri(ranks(Draws(1, range(4_000), 60, weather), s))
        for s in ("fry_to_presmolt", "en_route")
    )
    assert np.corrcoef(lake[1:].ravel(), lake[:-1].ravel())[0, 1] == pytest.approx(
        persistence, abs=0.01
    )
    assert np.corrcoef(lake.ravel(), sea.ravel())[0, 1] == pytest.approx(synchrony, abs=0.01)
    drawn = scenario_rates(Scenario().changed({"options.bad_years": weather}), rates, range(4_000))
    values, counts = np.unique(drawn.fry_to_presmolt, return_counts=True)
    assert list(values) == sorted(rates.complete("fry_to_presmolt")[0])
    assert counts / counts.sum() == pytest.approx(0.1, abs=0.005)


def test_a_phase_in_leaves_earlier_years_untouched(rates):
    phased = RECOVERING.changed({"options.phase_in": {"start": 20, "years": 5}})
    fish, usual = (project(one, rates).history.spawners for one in (phased, Scenario()))
    np.testing.assert_array_equal(fish[:19], usual[:19])
    lake, today, full = (
        scenario_rates(one, rates, range(50)).fry_to_presmolt
        for one in (phased, Scenario(), RECOVERING)
    )
    np.testing.assert_array_equal(lake[:19], today[:19])
    np.testing.assert_array_equal(lake[24:], full[24:])
    assert today[19].mean() < lake[19].mean() < lake[23].mean() < full[23].mean()


def test_a_full_hatchery_makes_just_its_capacity(rates):
    result = project(
        RECOVERING.changed({"options.hatchery_capacity": 8e6, "assumptions.timing": "ages_3_to_5"}),
        rates,
    )
    fry = result.history.hatchery_fry[5:]
    assert fry.max() == pytest.approx(8e6)
    assert result.years_bound["hatchery_capacity"] == pytest.approx(
        np.isclose(fry, 8e6, rtol=1e-12).sum() / 1000
    )


def test_warming_follows_its_path_with_one_slope_for_each_run(rates):
    assert degrees_warmer(Warming(path="rcp85"), 2015, 90)[[0, 45, 74, 89]] == pytest.approx(
        [0, 1.6, 2.8, 2.8]
    )
    assert degrees_warmer(Warming(path="rcp45", quartile="high"), None, 41)[-1] == pytest.approx(
        1.4
    )
    assert degrees_warmer(Warming(path="custom", by_2060=3), 2060, 1)[0] == 3
    warm = climate.on_path(Scenario(), "rcp85")
    before, after = (
        scenario_rates(one, rates, range(2_000)).presmolt_to_adult for one in (Scenario(), warm)
    )
    slopes = (logit(after) - logit(before)) / degrees_warmer(warm.options.warming, None, 61)[
        :, None
    ]
    assert np.ptp(slopes, axis=0).max() < 1e-9
    assert (slopes[0].mean(), slopes[0].std()) == pytest.approx((-0.69, 0.30), abs=0.02)


def test_one_stage_at_a_time_shows_where_warming_bites(rates):
    warm = climate.on_path(RECOVERING, "rcp85")
    cases = (
        RECOVERING,
        climate.one_stage(warm, "fry_to_presmolt"),
        climate.one_stage(warm, "presmolt_to_adult"),
        warm,
    )
    none, lake, sea, everything = (late_to_early(project(one, rates))[1] for one in cases)
    assert none == lake > sea > everything


def test_the_solver_works_with_every_option_on(rates):
    start = read_scenario(
        {"options": ALL_OPTIONS, "start_year": 2020, "runs": 200, "based_on": "5.4"}
    )
    found = solve(start, rates, LEVERS["fry_to_presmolt"], Target("stop_decline"))
    assert (
        project(found.lever.moved(start, found.setting), rates).final_level
        >= 12_038
        > project(start, rates).final_level
    )


def test_suggested_values_follow_from_the_tables():
    table = bundled.fry_and_flow()
    odd, even = (
        np.log(table.column("fry_to_adult", np.array(years))).mean()
        for years in ([1991, 1993, 1997, 1999, 2001], range(1992, 2003, 2))
    )
    assert round(np.exp(odd - even), 2) == SUGGESTED["odd_year_factor"]
    assert (
        round(bundled.natural_run().column("escapement").max() / 2, -4)
        == SUGGESTED["river_capacity"]
    )


@pytest.mark.parametrize(("timing", "delay"), [("published", 1), ("ages_3_to_5", 0)])
def test_odd_broods_are_those_of_odd_years_spawners(timing, delay, rates):
    changes = {"start_year": 2020, "options.odd_year_factor": 0, "assumptions.timing": timing}
    lake = scenario_rates(Scenario().changed(changes), rates, range(5)).fry_to_presmolt
    assert lake[2029 - 2020 + delay].max() == 0 < lake[2028 - 2020 + delay].min()


def test_start_up_years_are_never_counted_as_results(rates):
    empty = project(LEVERS["fry_to_presmolt"].moved(Scenario(years=10), 0), rates)
    assert empty.final_level == 0 and late_to_early(empty) is None
    assert not Target("by_year").met(project(Scenario(goal=10_000), rates))
