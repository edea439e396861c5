"""The claims that the words make, under every pair of settings, on seeded futures.

Most wrong answers come from two settings that are each right alone.
"""

import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.parts import answer
from components.parts.fields import apply_edits
from data.scenarios import write_scenario
from model.projection import project
from model.scenario import Scenario
from model.summary import summary_of
from tests.support import median_of, view

ON = ["on"]
# Each as the page sends it.
SETTINGS = {
    "today": ("footing", "today"),
    "true ages": ("assumptions.timing", "ages_3_to_5"),
    "paired": ("assumptions.pair_lake_and_ocean", ON),
    "uncertain": ("assumptions.uncertain_rates", ON),
    "cool years": ("assumptions.adult_years.0", 2005),
    "phase-in": ("switch.phase_in", ON),
    "hatchery capacity": ("options.hatchery_capacity", 3e6),
    "ceiling": ("options.run_ceiling", 250_000),
    "lake capacity": ("switch.lake_capacity", ON),
    "river capacity": ("switch.river_capacity", ON),
    "odd years": ("switch.odd_year_factor", ON),
    "escapement fishery": ("switch.escapement_fishery", ON),
    "closed": ("fishery.open", []),
    "more catch": ("lever.fishery", 10),
    "no take": ("lever.hatchery_take", -50),
    "fitness": ("switch.hatchery_fitness", ON),
    "bad years": ("switch.bad_years", ON),
    "warming": ("options.warming.path", "rcp85"),
    "trucking": ("lever.truck_adults", 2_000),
    "eggs": ("lever.import_eggs", 2e6),
    "rearing": ("lever.rear_longer", 2e6),
    "predators": ("lever.remove_predators", 2),
}
HARMS = [
    "lake capacity",
    "river capacity",
    "fitness",
    "warming",
    "ceiling",
    "more catch",
    "bad years",
]
# A footing has some settings on already, and two of them set the same thing.
SAME = [{"today", "true ages"}, {"today", "uncertain"}]
PAIRS = [pair for pair in combinations(SETTINGS, 2) if set(pair) not in SAME]


def built(names, rates, start="baseline", **sizes):
    edits = [("preset", start), *(SETTINGS[name] for name in SETTINGS if name in names)]
    scenario, errors = apply_edits(Scenario(**sizes), edits, rates)
    assert errors == {}
    return scenario


def number(text):
    return float(text.replace(",", ""))


@pytest.mark.slow
@settings(max_examples=500)
@given(
    st.sampled_from(PAIRS),
    st.sampled_from(["baseline", "1.2", "1.4", "1.6", "4.6", "5.4", "6.5"]),
    st.sampled_from([10, 25, 60]),
    st.integers(0, 5),
)
def test_the_sentence_agrees_with_its_chart(client, rates, pair, start, years, seed):
    scenario = built(pair, rates, start, runs=100, years=years, seed=seed)
    reply = view(client, scenario=write_scenario(scenario))
    said, outlook = reply["texts"]["answer"], answer.outlook(scenario, summary_of(scenario, rates))
    dates, median = (
        np.array(part[0 if scenario.as_of else 5 :]) for part in median_of(reply["figure"])
    )
    end, span = median[-10:].mean(), min(10, len(median) // 2)
    late, before = median[-span:].mean(), median[-2 * span : -span].mean()

    reached = re.search(r"reaches 100,000 spawners around (\d+)", said)
    assert bool(reached) == (median.max() >= 1e5)
    if reached:
        assert int(reached[1]) == dates[np.argmax(median >= 1e5)]
    if level := re.search(r"(?:to|settles at|ends at|averages|has) about ([\d,]+)", said):
        assert number(level[1]) == pytest.approx(end, rel=0.05, abs=0.5)
    if peak := re.search(r"peaks at about ([\d,]+) spawners around (\d+)", said):
        assert number(peak[1]) == pytest.approx(median.max(), rel=0.05)
        assert int(peak[2]) == dates[median.argmax()]
    if end >= 1:
        assert ("falling" in said) == (late * 1.15 < before), said
    if "rising" in said:
        assert late > 1.15 * before
    if re.search("levels off|settles|ends at", said):
        assert late == pytest.approx(before, rel=0.15)
    assert ("no spawners left" in said) == (end < 1 and not reached)
    assert ("ends over half" in outlook) == ("over" in reply["texts"]["change.hatchery_share"])
    if fishing := re.search(r"(?:start|come) around (\d+)", outlook):
        assert f"around {fishing[1]}" == reply["texts"]["card.first_fishery"]
    assert not re.search("million|billion|nan|None", said + outlook)


@pytest.mark.slow
@pytest.mark.parametrize("start", ["baseline", "1.4"])
def test_a_setting_that_is_on_does_something_or_the_page_says_why_not(start, client, rates):
    silent = []
    for pair in PAIRS:
        both = built(pair, rates, start, runs=100)
        spawners = project(both, rates).history.spawners
        for name, other in (pair, pair[::-1]):
            if np.array_equal(
                spawners, project(built([other], rates, start, runs=100), rates).history.spawners
            ):
                texts = view(client, scenario=write_scenario(both))["texts"]
                words = " ".join(
                    texts[key] for key in ("departures", "limits", "note.lever.fishery", "outlook")
                )
                if (
                    not re.search("does nothing|never binds|never fills|replaced by", words)
                    and name != "closed"
                ):
                    silent.append((name, other))
    assert silent == []


@pytest.mark.slow
@pytest.mark.parametrize("harm", HARMS)
def test_a_harm_does_not_help_unless_the_page_says_why(harm, client, rates):
    """Within the noise of 1,000 futures. Bad years widen the spread, so they are judged by the low end."""
    helped = []
    for other in SETTINGS.keys() - {harm}:
        without, harmed = (
            project(built(names, rates, "1.4"), rates) for names in ([other], [other, harm])
        )
        levels = [
            one.bands()["q25"][-10:].mean() if harm == "bad years" else one.final_level
            for one in (without, harmed)
        ]
        if levels[1] > 1.03 * levels[0] or harmed.collapse_risk < without.collapse_risk - 0.01:
            said = view(client, scenario=write_scenario(harmed.scenario))["texts"]["departures"]
            helped += [(other, levels)] * ("can help" not in said)
    assert helped == []
