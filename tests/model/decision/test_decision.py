import numpy as np
import pytest

from data import bundled
from data.scenarios import read_scenario
from model.cycle.counts import counts_by_year
from model.cycle.learned import later_years
from model.cycle.lifecycle import counts_ahead
from model.decision.afresh import carried_on, with_counts
from model.decision.checks import checks_of, how_little, remarks, standing
from model.decision.forecast import forecast_of
from model.errors import InputError
from model.population import bundled as populations
from model.population.format import read_population
from model.projection import project
from model.scenario import Scenario
from model.table import NO_TABLE
from tests.support import TODAY

TPCF = {key: {} for key in ("truck_adults", "remove_predators", "cool_canal", "gentler_floods")}
PLAN = read_scenario(TODAY | {"actions": TPCF})


@pytest.fixture(scope="module")
def forecast():
    return forecast_of(PLAN, bundled.rates())


def test_check_values(forecast):
    years = {one.year: one for one in forecast.years}
    shown = [years[year] for year in (2032, 2034, 2038, 2042)]
    assert [one.warning for one in shown] == pytest.approx([6100, 6500, 7000, 7300], rel=0.15)
    assert [one.idle_below for one in shown] == pytest.approx([0.25, 0.4, 0.56, 0.65], abs=0.03)
    assert years[2042].false_alarms == pytest.approx(1 / 3, abs=0.03)
    assert years[2027].percentile_of(4_000) == pytest.approx(9, abs=3)
    assert forecast.first_moved == 2030
    assert min(year for year, one in years.items() if one.idle_below > 0.5) in (2036, 2037, 2038)


def test_counts_drawn_from_the_plan_itself_fall_under_the_line_one_year_in_ten(forecast, rates):
    futures = counts_ahead(PLAN.changed({"seed": 99}), rates, range(400))[:25]
    checked = [checks_of(forecast, dict(enumerate(one, 2027))) for one in futures.T]
    assert np.mean([[one.below_warning for one in row] for row in checked]) == pytest.approx(
        0.1, abs=0.025
    )
    percentiles = np.array([[one.percentile for one in row] for row in checked])
    assert np.quantile(percentiles, [0.1, 0.5, 0.9]) == pytest.approx([10, 50, 90], abs=3)


def test_the_sentences_follow_the_counts(forecast):
    def said(*counts):
        checks = checks_of(forecast, dict(enumerate(counts, 2027)))
        return f"{standing(forecast, checks)} {how_little(forecast, checks)}"

    assert said().startswith("No count has come in") and "No count before 2030" in said()
    assert said(*[20_000] * 4).startswith("The run is on track")
    assert said(*[900] * 4).startswith(
        "The run is off track: in 2030 its four-year mean count is 900"
    )
    assert "not to the plan" in said(100) and "not to the plan" not in said(*[900] * 4)
    assert "slow alarm" in said(9_000) and "slow alarm" not in said(*[9_000] * 14)


def test_a_missing_or_corrected_count_is_named_and_loses_nothing(forecast):
    counts = dict(forecast.counts) | dict.fromkeys((2027, *range(2029, 2033)), 8_000.0)
    checks = checks_of(forecast, counts)
    assert [one.running_mean is None for one in checks] == [False, True, True, True, True, False]
    assert [one.percentile is None for one in checks] == [False, True, *[False] * 4]
    assert "no count for 2028" in remarks(forecast, counts)[0]
    assert "cannot be told" in standing(forecast, checks[:3])
    corrected = counts | {2026: 1.0}
    assert checks_of(forecast, corrected) == checks
    assert "2026 has been corrected" in remarks(forecast, corrected)[1]
    assert "ends in 2081" in remarks(forecast, counts | {2082: 5.0})[-1]


def test_a_plan_with_no_counts_to_start_from_is_refused(rates):
    with pytest.raises(InputError, match="from today"):
        forecast_of(Scenario(), rates)


def test_a_run_that_comes_every_second_year_is_checked_in_those_years_alone():
    pink = populations.population("pink").stored()
    year = pink["first_year"] + Scenario.of(read_population(pink)).runs_from(0).start
    counts = [{"of": "run", "years": [year, year + 2], "values": [9e4, 4e4]}]
    plan = Scenario.of(read_population(pink | {"counts": counts})).changed({"as_of": year + 2})
    forecast = forecast_of(plan, NO_TABLE)
    checks = checks_of(forecast, {year + 3: 0, year + 4: 1e4})
    assert f"No run was foretold for {year + 3}" in remarks(forecast, {year + 3: 7})[0]
    assert [(one.year, one.running_mean) for one in checks] == [(year + 4, pytest.approx(2e4))]


STEADY = {
    "name": "Steady",
    "first_year": 2021,
    "rates": {"lake": 0.02, "dam": 0.5},
    "adults": [{"key": "spawners", "survival": "dam"}],
    "young": [{"key": "eggs", "times": 100}, {"key": "smolts", "year": 1, "survival": "lake"}],
    "ages": [{"age": 4, "share": 1}],
    "start": {"natural": [500]},
    "counts": [{"of": "run", "years": [2021, 2022, 2023, 2024], "values": [100, 200, 300, 400]}],
}


@pytest.mark.parametrize("later", [1, 3, 7])
@pytest.mark.parametrize(
    "plan",
    [
        {"actions.own": [{"name": "Nets", "stage": "lake", "effect": 2, "until": 2029}]},
        {"actions.own": [{"name": "Lift", "stage": "dam", "effect": 3, "from": 2026}]},
        {"levers": {"lake": 0.04}, "options.phase_in": {"start": 5, "years": 6}},
    ],
    ids=["ending", "later", "phased in"],
)
def test_afresh_from_the_very_counts_that_it_foretold_a_plan_with_no_luck_is_unchanged(plan, later):
    """That holds only if it keeps its dates, and acts on the broods of the years now counted."""
    scenario = Scenario.of(read_population(STEADY))
    scenario = scenario.changed({"as_of": 2024, "runs": 2, "years": 30} | plan)
    foretold = counts_ahead(scenario, NO_TABLE, range(1))[:, 0]
    counts = counts_by_year(scenario.file, NO_TABLE) | dict(
        enumerate(foretold[:later].tolist(), 2025)
    )
    again = carried_on(*with_counts(scenario, NO_TABLE, counts))
    assert again.as_of == 2024 + later
    np.testing.assert_allclose(counts_ahead(again, NO_TABLE, range(1))[:, 0], foretold[later:])


def test_afresh_the_cedars_counted_years_are_trucked(rates):
    counts = counts_by_year(PLAN.file, rates) | dict.fromkeys((2027, 2028), 8_000.0)
    trucking = read_scenario(TODAY | {"actions": {"truck_adults": {}}, "runs": 5})
    plan, table = with_counts(trucking, rates, counts)
    kept, idle = (project(carried_on(one, table), table) for one in (plan, plan.baseline()))
    is_changed = (kept.series("spawners") != idle.series("spawners")).all(axis=1)
    assert is_changed[:5].tolist() == [False, False, False, True, True]


def test_afresh_neither_learns_from_the_plans_own_years_nor_forgets_an_older_count(rates):
    counts = counts_by_year(PLAN.file, rates) | dict.fromkeys(range(2027, 2035), 20_000.0)
    learning = PLAN.changed({"assumptions.learn_from_counts": True})
    plan, table = with_counts(learning, rates, counts)
    assert later_years(carried_on(plan, table), table) == later_years(learning, rates)
    never = read_scenario(TODAY | {"actions": {"truck_adults": {"while_below": 1}}})
    ahead = (
        counts_ahead(carried_on(one, table), table, range(5))[0]
        for one in (never, never.baseline())
    )
    np.testing.assert_allclose(*ahead)


def test_a_run_with_no_fish_is_never_called_on_track():
    counts = [STEADY["counts"][0] | {"values": [100, 200, 0, 400]}]
    plan = Scenario.of(read_population(STEADY | {"counts": counts})).changed({"as_of": 2024})
    forecast = forecast_of(plan, NO_TABLE)
    said = [standing(forecast, checks_of(forecast, {2025: count})) for count in (0, 50)]
    assert said[0] == "No fish were counted in 2025." and "cannot be told" in said[1]
