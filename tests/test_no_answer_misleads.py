"""Answers that once would have sent a room the wrong way, each with its right value."""

import json
import re

import numpy as np
import pytest

from components.backend.context import Context
from components.backend.tasks import messages
from components.pages import briefing
from components.parts.comparison import Comparison
from components.parts.field_kinds import SUGGESTED
from data import bundled, published
from data.scenarios import read_scenario
from model.cycle.pools import scenario_pools
from model.evidence.drivers import Covariate, fit_drivers
from model.evidence.hindcast import hindcast
from model.evidence.reconcile import Question, fit_structures, rank
from model.evidence.ricker import fit_ricker
from model.levers import LEVERS
from model.projection import project, scenario_rates
from model.scenario import Scenario
from model.search.replacement import left_alone
from model.search.solve import solve
from model.search.targets import Target
from model.table import Table
from tests.support import TODAY, shown, view

LAKE = LEVERS["fry_to_presmolt"]
PAIRED = {"assumptions": {"pair_lake_and_ocean": True}}
HOT = {"options": {"warming": {"path": "rcp85"}}}


def lake_needed(scenario, rates):
    return solve(read_scenario(scenario), rates, LAKE, Target()).setting


@pytest.mark.slow
def test_a_crash_is_no_success(command_json):
    ask = ("solve", "baseline", "--lever", "fry_to_presmolt")
    crash = command_json(*ask, "--set", "options.warming.path=rcp85")
    assert (crash["reachable"], crash["value"], crash["still_falling"]) == (False, None, True)
    assert crash["result"] < 30_000 and command_json(*ask)["still_falling"] is False


@pytest.mark.slow
def test_an_answer_that_is_still_falling_holds_to_the_last_year_and_says_so(rates):
    warm = {"runs": 200, "options": {"warming": {"path": "rcp45"}}, "years": 40}
    found = solve(read_scenario(warm), rates, LAKE, Target("level", spawners=2_000))
    median = project(LAKE.moved(read_scenario(warm), found.setting), rates).bands()["median"]
    assert found.reachable and found.still_falling and median[-1] >= 2_000
    page = shown("solutions", warm, **{"target-kind": "level", "target-spawners": "2000"})
    assert "spawners in 2059, still falling" in page


@pytest.mark.slow
def test_sentences_follow_the_trend(client):
    falling = view(client, scenario=HOT | {"based_on": "1.6", "years": 30})["texts"]["answer"]
    assert re.search("peaks at .*down to about 18,000 in 2040-2049, and is still falling", falling)
    level = view(client, ("lever.truck_adults", 900), fresh=True)["texts"]["answer"]
    assert re.search(r"falls to about 1,[45]00 spawners, and levels off", level)
    assert "18,000, falling" in shown("comparison", HOT | {"based_on": "1.6", "years": 30})
    assert "still falling" in shown("stress_test", {"based_on": "1.6", "years": 30, "runs": 50})


@pytest.mark.parametrize(("key", "level"), [("5.4", 91_000), ("1.5", 75_000)])
def test_a_range_is_paired_by_rank(key, level, rates):
    scenario = read_scenario(PAIRED | {"based_on": key, "runs": 10_000})
    assert project(scenario, rates).final_level == pytest.approx(level, rel=0.02)
    paired, apart = (
        scenario_pools(one, rates)[LAKE.key] for one in (scenario, published.scenario(key))
    )
    assert paired.mean == pytest.approx(apart.mean)


def test_a_phase_in_blends_each_paired_year_with_itself(rates):
    scenario = read_scenario(PAIRED | {"based_on": "1.5", "options": {"phase_in": {}}})
    drawn = scenario_rates(scenario, rates, range(1_000))
    for year in (0, 10, 30):
        pairs = set(
            zip(drawn.fry_to_presmolt[year], drawn.presmolt_to_adult[year].round(9), strict=True)
        )
        assert len(pairs) == 10


@pytest.mark.slow
def test_a_narrow_pass_is_not_plain_green_and_a_mix_shows_its_chance():
    page = shown("holds", {"based_on": "5.4"})
    assert "under 4 of 8 readings" in page and "yes, but unsure" in page
    assert "Chance of ending at the goal" in shown("mixes", {"runs": 50})


def test_the_switch_for_bad_years_is_persistence_alone(client, rates):
    switched = view(client, ("switch.bad_years", ["on"]))
    assert lake_needed(switched["scenario"], rates) == pytest.approx(0.156, abs=0.002)
    stored = {"options": {"bad_years": {}}}
    assert lake_needed(stored, rates) == 0.139
    assert "Synchrony raises" in view(client, scenario=stored)["texts"]["departures"]


@pytest.mark.slow
def test_climates_switch_for_bad_years_leaves_the_scenario_alone(client):
    assert '"field": "switch.bad_years"' not in json.dumps(
        json.loads(next(messages("page", Context(path="climate"))))
    )
    scenario = {"based_on": "1.5", "runs": 50}
    assert shown("stress_test", scenario, **{"climate-bad-years": ["on"]}) != shown(
        "stress_test", scenario
    )


def test_weaker_odd_broods_keep_the_average(rates):
    odd = {"start_year": 2020, "options": {"odd_year_factor": 0.68}}
    assert lake_needed(odd, rates) == 0.144
    scaled, plain = (
        scenario_rates(read_scenario(s), rates, range(3)).fry_to_presmolt for s in (odd, {})
    )
    first, second = (scaled / plain)[:2, 0]
    assert (first / second, first + second) == pytest.approx((0.68, 2))


@pytest.mark.slow
def test_no_figure_beyond_the_record_is_a_finding(command_json):
    ranking = shown("ranking", {"based_on": "1.5", "runs": 20})
    assert "more spawners than any run on record" in ranking and "billion" not in ranking
    compared = Comparison.of(Context(), [published.scenario(key) for key in ("1.5", "1.6", "5.4")])
    *beyond, best = compared._shaded("median_catch")
    assert [cell.children for cell in beyond] == ["more than any catch on record"] * 2
    assert best.children == "260,000"
    outcomes = command_json("simulate", "1.5")[0]["outcomes"]
    assert (round(outcomes["mean_catch"], -5), round(outcomes["median_catch"], -3)) == (25e5, 596e3)


def test_the_suggested_lake_capacity_leaves_the_goal_in_reach(rates):
    assert 1 / (1 + 4.8e6 / SUGGESTED["lake_capacity"]) > 0.9
    assert lake_needed({"options": {"lake_capacity": SUGGESTED["lake_capacity"]}}, rates) == 0.185


def test_replacement_allows_for_good_and_bad_years(rates):
    def ends(lake):
        return left_alone(LAKE.moved(Scenario(), lake), rates, hatchery=False)

    assert np.round(ends(0.07)).tolist() == [12_038, 186]
    assert ends(0.116)[1] < 12_038 <= ends(0.117)[1]
    page = shown("losses", {"survival": {"fry_to_presmolt": {"mean": 0.07}}})
    assert "no hatchery, the middle future goes from 12,000 to 190: it does not replace" in page


def test_the_hindcast_takes_no_prespawn_deaths_off_twice(rates):
    found = hindcast(rates, bundled.fry_and_flow(), bundled.counts())
    eggs = found.spawners[6] * 0.575 * 2_910
    assert found.natural_fry[6] == pytest.approx(eggs * 0.053)
    assert "about 25,000 in 2014-2018, when the counts averaged 12,000" in found.verdict()
    assert "count those deaths twice" in shown("past", {})


@pytest.mark.parametrize(
    ("key", "need"),
    [
        ("1.5", "at 16.5%, above the best year seen (6.7%)"),
        ("6.5", "a hatchery share of 84%"),
        ("5.4", "50 million fry a year from a hatchery built for 34 million"),
    ],
)
def test_a_plans_price_goes_with_it(key, need, client, command):
    scenario = {"based_on": key}
    *_, page = briefing.write(Comparison.of(Context(), [read_scenario(scenario)]), [])
    for place in (
        view(client, scenario=scenario)["texts"]["needs"],
        shown("comparison", scenario),
        page.decode().split("The scenarios side by side")[0],
        command("simulate", key)[2],
    ):
        assert need in place


def test_a_full_hatchery_is_not_asked_for_more_than_it_holds(client):
    assert "fry a year" not in view(client, scenario=TODAY | {"based_on": "5.4"})["texts"]["needs"]


def test_a_what_ifs_interval_allows_for_the_intercept():
    flows = bundled.fry_and_flow()
    chosen = [Covariate("min_spawning_flow_cfs"), Covariate("peak_incubation_flow_cfs")]
    found = fit_drivers(flows, "egg_to_fry", flows, chosen)
    assert np.round(found.what_if(1, -1_000).interval, 3).tolist() == [0.124, 0.200]
    low, high = found.what_if(1, 0).interval
    assert high - low > 0.03


def test_a_band_that_leaves_out_the_trusted_count_says_so(command):
    table = bundled.locks_and_grounds()
    best = rank(list(fit_structures(table, Question((tuple(table.columns),)))))[0]
    assert "in 11 of 36 years" in best.cautions(table)[0] in command("reconcile")[2]
    assert "in 11 of 36 years" in shown("reconciled", {})
    (low, high), counts = best.count_interval(0), table.column("spawning-ground count")
    assert ((low < counts) & (counts < high)).mean() >= 0.9


def test_dropping_2014_at_sea_is_over_half_of_pairings_effect(rates):
    sea = [
        None if y == 2014 else v
        for y, v in zip(rates.years, rates.columns["presmolt_to_adult"], strict=True)
    ]
    without = Table(name="", years=rates.years, columns=rates.columns | {"presmolt_to_adult": sea})
    usual, dropped, paired = (
        lake_needed({}, rates),
        lake_needed({}, without),
        lake_needed(PAIRED, rates),
    )
    assert (usual + paired) / 2 < dropped < paired


def test_the_likely_cause_of_the_ricker_reports_interval():
    resampled = fit_ricker(bundled.brood(), 1982, 2002).bootstrap(productive_only=True)
    assert np.round(resampled.intervals["s_msy"], -3).tolist() == [49_000, 136_000]
    assert "gives 49,200 to 136,000" in shown("report_tables", {})


def test_the_possible_slip_in_table_2_is_flagged_and_unchanged(rates):
    river, hatchery = (
        rates.column(key, np.array([2017, 2018])) for key in ("prespawn_river", "prespawn_hatchery")
    )
    assert river.tolist() == hatchery.tolist() == [0.654, 0.672]
    assert "may be a slip" in shown("table_picker", {})
