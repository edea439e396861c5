"""The engine on populations' files.

samples/populations has six files in the format's barest form, with no labels. Their credits are in
the bundled files of the same names. population-results.json has what an independent program gave
for them, with the same random numbers.
"""

import json

import numpy as np
import pytest

from data import bundled as tables
from data.population_results import findings
from data.scenarios import no_change
from model.cycle.budget import generation
from model.futures import quantiles
from model.levers import levers_of, moved
from model.population import bundled
from model.population.format import read_population
from model.projection import project
from model.scenario import Scenario
from tests.support import SAMPLES, WILD

RECORDED = json.loads((SAMPLES / "population-results.json").read_text())


def run(file, **changes):
    scenario = Scenario.of(read_population(file)) if isinstance(file, dict) else file
    return project(scenario.changed(changes), tables.rates())


def steady(**parts):
    """The one future of a wild stock with no luck."""
    return run(WILD | parts, runs=1).history


@pytest.mark.parametrize("case", RECORDED)
def test_the_bare_files_and_the_bundled_ones_give_the_recorded_results(case):
    name, path = case.split()
    bare = json.loads((SAMPLES / "populations" / f"{name}.json").read_text())
    for file in (bare, bundled.population(name.removesuffix("_as_published")).stored()):
        result = run(file, **{"options.warming.path": path})
        found = quantiles(result.series("spawners")[9::10][[0, 1, 3, 5]], [0.25, 0.5, 0.75])
        np.testing.assert_allclose(found, RECORDED[case]["headline"], rtol=1e-9)
        assert result.mean_catch == pytest.approx(RECORDED[case]["catch"], rel=1e-9)


def test_the_cedars_file_gives_the_published_baseline(rates):
    plain, ours = run(bundled.population("cedar").stored()), project(Scenario(), rates)
    for key in ("spawners", "locks", "catch", "hatchery_locks"):
        np.testing.assert_allclose(
            getattr(plain.history, key), getattr(ours.history, key), rtol=1e-9
        )


def test_a_wild_stock_gets_nothing_of_the_cedars():
    spawners = steady().spawners[:, 0]
    assert spawners[39] == pytest.approx(38_443, abs=0.5)
    np.testing.assert_allclose(spawners, 1_000 * 1.5 ** (np.arange(60) // 4))


def test_ages_two_to_seven_each_come_home_in_their_year():
    shares = [0.05, 0.1, 0.2, 0.3, 0.25, 0.1]
    ages = [{"age": age, "share": share} for age, share in enumerate(shares, 2)]
    expected = [1_000.0] * 7
    while len(expected) < 60:
        expected.append(1.5 * sum(share * expected[-age] for age, share in enumerate(shares, 2)))
    np.testing.assert_allclose(steady(ages=ages).spawners[:, 0], expected)
    # With a shorter start-up, the broods from before it still return.
    short = steady(ages=ages, start={"natural": 1_000, "years": 2}).spawners[:, 0]
    np.testing.assert_allclose(short[2:55], expected[7:])


@pytest.mark.parametrize(
    ("stage", "share"),
    [
        ({"crowding": "beverton_holt", "size": 3_000}, 0.75),
        ({"loss": 0.15}, 0.85),
        ({"catch": 1, "most": 100}, 0.9),
        ({"catch": 0.05, "most": 100}, 0.95),
        ({"crowding": "ricker", "size": 2_000}, np.exp(-0.5)),
        ({"crowding": "ceiling", "size": 400}, 0.4),
        ({"crowding": "ceiling", "size": 4_000}, 1),
        ({"crowding": "gompertz", "size": 250, "power": -0.5}, 0.5),
        ({"times": {"steps": [[0, 0.2], [1_000, 0.7], [1_001, 0.9]]}}, 0.7),
        ({"times": {"steps": [[1_001, 0.9]]}}, 0),
        ({"times": {"of": "run", "curve": [[0, 1], [4_000, 0]]}}, 0.75),
    ],
)
def test_each_kind_of_stage_by_hand(stage, share):
    young = [{"key": "first"} | stage, *WILD["young"]]
    assert steady(young=young).spawners[4, 0] == pytest.approx(1_500 * share)


def test_a_fishery_above_a_count_and_a_hatchery_account_for_every_fish():
    adults = [{"key": "left", "catch": 0.5, "above": 1_100}, {"key": "river", "take": 0.2}]
    young = [*WILD["young"][:2], WILD["young"][2] | {"hatchery": 0.2}]
    history = steady(adults=adults, young=young)
    assert [
        history.catch[4, 0],
        history.river_return[4, 0],
        history.spawners[4, 0],
    ] == pytest.approx([200, 1_300, 1_040])
    assert history.hatchery_locks[8, 0] == pytest.approx(260 * 3)
    np.testing.assert_allclose(history.locks[4:], (history.catch + history.river_return)[4:])


def test_a_stage_for_one_origin_changes_the_hatchery_share_of_spawners():
    young = [{"key": "added", "release": 1_000}, *WILD["young"]]
    adults = [{"key": "weir", "only": "hatchery", "survival": 0.25}]
    result = run(WILD | {"young": young, "adults": adults}, runs=1)
    assert result.history.spawners[4, 0] == pytest.approx(1_500 + 375)
    assert result.series("hatchery_share")[4, 0] == pytest.approx(0.2)


def test_fishing_at_sea_misses_the_fish_that_have_gone_home():
    young = [*WILD["young"], {"key": "fished", "year": 4, "catch": 0.5}]
    history = steady(young=young, ages=[{"age": 3, "share": 0.4}, {"age": 4, "share": 0.6}])
    assert [history.locks[4, 0], history.catch[4, 0]] == pytest.approx([600 + 450, 450])


def test_central_valley_equals_its_equation_written_out():
    """Friedman et al. 2019, equation 5, with the weather held at its middle."""
    file = bundled.population("central_valley").stored()
    file["rates"] |= {"temperature": 12.0, "flow": 0.5, "predation": -0.2, "ocean_harvest": 0.4}
    river, birds = 1 / (1 + np.exp(-1.448 * 0.5)), 1 / (1 + np.exp(-1.185 * 0.2))
    at_two = (130_000 * 5_401 * 0.4463 * 0.043 + 28.3e6 * 0.403) * river * birds * 0.246 * 0.6
    back = at_two * (0.11 + 0.624 * 0.7 * 0.6 + 0.266 * 0.7 * 0.6 * 0.8 * 0.6)
    assert run(file, runs=1).history.spawners[4, 0] == pytest.approx(back, rel=1e-12)


def test_pink_salmon_are_judged_by_their_odd_years():
    result = run(no_change("pink"))
    median = result.bands()["median"]
    assert not median[::2].any()
    fished = run(no_change("pink"), levers={"harvest": 0.5})
    assert fished.mean_catch == pytest.approx(fished.series("spawners")[3::2].mean())
    assert result.final_level == pytest.approx(median[51::2].mean())
    assert (
        result.collapse_risk == 0 and 0.5 < result.chance_at_goal < 1 and not result.still_falling
    )


WORDS, APART, NOT_TESTED = "agrees in words", "not comparable", "not tested"
STANDINGS = {
    "bear_valley": [WORDS, "holds", "holds", APART, APART, "holds", "holds"],
    "secesh": [WORDS, "holds", "not reproduced", APART],
    "camas": [WORDS, APART],
    "central_valley": [NOT_TESTED] * 4,
    "pink": ["our arithmetic holds"],
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("key", "ours"),
    [
        ("bear_valley", ["under 1%", "88.4%", "86.1%", "96%", "330", "35", "12"]),
        ("secesh", ["under 1%", "76.5%", "73.3%", "94%"]),
        ("camas", ["98%", "87%"]),
        (
            "central_valley",
            [
                "189,000 (9 in 10 futures: 120,000 to 330,000)",
                "×0.67, or ×1.47",
                "×1.60, or ×0.45",
                "–",
            ],
        ),
        ("pink", ["13.7 million"]),
    ],
)
def test_the_published_results(key, ours):
    found = list(findings(key))
    assert [one.ours for one in found] == ours
    assert [one.verdict for one in found] == STANDINGS[key]
    assert all(one.verdict == "holds" or one.explanation for one in found)
    assert all((one.holds is None) == (one.verdict in (APART, NOT_TESTED)) for one in found)


@pytest.mark.parametrize("key", ["cedar", *bundled.OTHERS])
def test_every_lever_runs_at_both_ends_and_is_nothing_where_it_stands(key, rates):
    start = Scenario.of(bundled.population(key)).changed({"runs": 20})
    usual = project(start, rates).series("spawners")
    for name, lever in levers_of(start).items():
        assert lever.low <= lever.value(start, rates) <= lever.high
        ends = [
            project(moved(start, {name: v}), rates).series("spawners")
            for v in (lever.low, lever.high)
        ]
        assert np.isfinite(ends).all() and np.min(ends) >= 0
        assert name == "fishery" or not np.allclose(*ends), name
        nudged = moved(start, {name: lever.value(start, rates) + 1e-12})
        # An exact 100% has no odds, so a moved pool first takes it a little inside.
        np.testing.assert_allclose(
            project(nudged, rates).series("spawners"), usual, rtol=0.2 if key == "cedar" else 1e-6
        )


@pytest.mark.parametrize(
    "rate",
    [
        0.1,
        {"pool": [0.05, 0.15]},
        {"range": [0.05, 0.15]},
        {"link": "logit", "typical": 0.1, "sd": 0.01},
    ],
    ids=str,
)
def test_a_lever_sets_its_rate_and_waits_for_its_year(rate):
    file = WILD | {"young": [*WILD["young"][:2], {"key": "adults", "year": 2, "survival": rate}]}
    first = run(file, runs=4_000, years=10, levers={"adults": 0.2}).series("spawners")[4:8]
    assert first.mean() == pytest.approx(3_000, rel=0.01)
    later = run(file, runs=4_000, years=10, levers={"adults": 0.2}, changes_from=2024)
    assert later.series("spawners")[4:8].mean(axis=1) == pytest.approx(
        [1_500, 1_500, 3_000, 3_000], rel=0.03
    )


def test_a_generation_at_typical_rates():
    file = WILD | {"adults": [{"key": "spawners", "catch": 0.2}]}
    one = generation(Scenario.of(read_population(file)))
    assert [stage.left for stage in one.stages] == pytest.approx([50_000, 1_500, 150, 150, 120])
    assert (one.recruits_each, one.spawners_each) == pytest.approx((1.5, 1.2))


def test_batches_of_runs_change_nothing():
    start = no_change("central_valley").changed({"runs": 2_100})
    few = run(start, runs=100).series("spawners")
    np.testing.assert_array_equal(run(start).series("spawners")[:, :100], few)
