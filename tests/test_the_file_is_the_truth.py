"""Whatever is changed in cedar.json moves what the dashboard shows."""

import json
import re
import subprocess
import sys

import pytest

from components.pages.explore.view import ViewRequest, view
from model.population import bundled
from model.population.format import read_population
from model.settings import dotted
from tests.support import ROOT, SIX

PATH = ROOT / "model/population/files/cedar.json"
FILE = json.loads(PATH.read_bytes())
ON = ["on"]
# A run that grows through every step of both rules.
GROWING = [("runs", 60), ("lever.fry_to_presmolt", 15), ("options.run_ceiling", 5e6)]
PUBLISHED = [("footing", "published")]


def changes():
    """Each dotted key, a new value for it, and the edits under which that can matter."""
    for key, rate in FILE["rates"].items():
        if "steps" in rate:
            for step, (count, share) in enumerate(rate["steps"]):
                yield f"rates.{key}.steps.{step}.1", share + 0.02, GROWING
                yield f"rates.{key}.steps.{step}.0", 1.1 * count or 1_000, GROWING * bool(count)
        elif "same_as" in rate:
            yield f"rates.{key}.same_as", "presmolt_to_adult", []
        else:
            # Read from a neighbour's column.
            other = {"fecundity": "en_route", "age_3": "age_5", "prespawn_river": "en_route"}
            column = other.get(key, "age_3" if key.startswith("age") else "prespawn_river")
            yield f"rates.{key}.column", column, []
    for key, action in FILE["actions"].items():
        on = [(f"action.{key}.on", ON)]
        yield f"actions.{key}.effect", action["effect"][1], on
        if "size" in action:
            yield f"actions.{key}.size", action["size"] / 2, on
    trucking = [("action.truck_adults.on", ON)]
    yield "actions.truck_adults.most_share", 0.1, trucking
    yield "actions.truck_adults.until", "spawners", trucking
    yield "actions.cool_canal.odds", ["prespawn_river"], [("action.cool_canal.on", ON)]
    for key, option in FILE["options"].items():
        if "suggested" in option:
            on = [*GROWING[:2], (f"switch.{key}", ON)]
            yield f"options.{key}.suggested", option["suggested"] / 10, on
    for key in FILE["warming"]:
        yield f"warming.{key}.slope", -2, [("options.warming.path", "rcp85")]
    yield "readings.late_stage", "presmolts", PUBLISHED
    yield "readings.published_ages", [2009, 2018], PUBLISHED
    yield "readings.recent", ["en_route"], []
    yield "readings.pair", ["en_route", "prespawn_river"], [("assumptions.pair_lake_and_ocean", ON)]
    yield "start.natural", 700, PUBLISHED
    yield "start.hatchery", 200, PUBLISHED
    yield "counts.0.of", "river_return", []
    yield "ages.2.age", 6, []


def lines_on_explore(edits):
    reply = view(ViewRequest(fresh=True, edits=[("runs", 60), *edits]))
    assert reply["rejected"] == []
    return [trace["y"] for trace in reply["figure"]["data"] if "futures" in trace["name"]]


def edit_the_file(monkeypatch, values):
    file = json.loads(PATH.read_bytes())
    for key, value in values.items():
        dotted.assign(file, key, value)
    edited = read_population(file)
    monkeypatch.setattr(bundled, "population", lambda key: edited)


@pytest.mark.parametrize(("key", "value", "edits"), [*changes()], ids=[one[0] for one in changes()])
def test_a_change_to_the_file_moves_the_chart(key, value, edits, monkeypatch):
    before = lines_on_explore(edits)
    edit_the_file(monkeypatch, {})
    assert lines_on_explore(edits) == before
    edit_the_file(monkeypatch, {key: value})
    assert lines_on_explore(edits) != before


def test_a_lever_and_an_action_are_added_in_the_file_alone(monkeypatch):
    action = {"odds": "presmolt_to_adult", "effect": [1, 2, 3], "label": "Haze the seals"}
    edit_the_file(monkeypatch, {"rates.fecundity.lever": True, "actions.haze_seals": action})
    # A seed of its own, since what is kept for other tests' scenarios knows nothing of these.
    seed = ("seed", 24_680)
    before = lines_on_explore([seed])
    assert lines_on_explore([seed, ("lever.fecundity", 4_000)]) != before
    assert lines_on_explore([seed, ("action.haze_seals.on", ON)]) != before
    reply = view(ViewRequest(fresh=True, edits=[seed]))
    assert {"fecundity", "haze_seals", *SIX} <= reply["sliders"].keys()
    assert reply["fields"]["lever.fecundity"].startswith("3,2")


@pytest.mark.slow
def test_a_scenarios_defaults_are_read_from_the_file():
    code = """
import json
from model.population import bundled, format
file = bundled.population("cedar").stored()
file |= {"goal": 7, "years": 33, "readings": file["readings"] | {"recent_years": [2006, 2007]}}
file["rates"]["fishery"]["steps"] = [[9, 0.5]]
bundled.population = lambda key: format.read_population(file)
from model.scenario import Scenario
s = Scenario()
print(json.dumps([s.goal, s.years, s.assumptions.adult_years, s.fishery.thresholds]))
"""
    printed = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True).stdout
    assert json.loads(printed) == [7, 33, [2006, 2007], [9]]


def test_few_places_ask_which_population_this_is():
    """The rest ask what it has."""
    asks = re.compile(
        r"\.(is_cedar|is_renamed|is_of_the_users|cycle)\b(?![.\w]| import)"
        r"|\b(if|not) (\w+\.)*life_cycle\b|life_cycle (is|==|!=|in) |[=!]= CEDAR\b"
    )
    folders = ("cedar_sockeye", "components", "data", "model")
    files = [file for folder in folders for file in (ROOT / folder).rglob("*.py")]
    lines = [
        f"{file.name}: {line.strip()}"
        for file in files
        if "legacy" not in file.parts and file.name != "moved.py"
        for line in file.read_text(encoding="utf-8").splitlines()
        if asks.search(line)
    ]
    assert 0 < len(lines) <= 25, "\n".join(lines)
