import base64
import json
import re

import plotly.graph_objects as go
import pytest

from components.backend.context import Context
from components.backend.tasks import DONE, messages
from components.pages.site import PAGES
from components.parts.comparison import Comparison
from components.parts.conclusion import conclusion
from data.scenarios import read_scenario, to_link, write_scenario
from data.workshop import read_saved
from model.population.format import read_population
from model.scenario import Scenario
from tests.support import AWKWARD, SAMPLES, WILD, parts, run_task, upload, view

CEDAR_WORDS = re.compile(
    r"Cedar(?![\"-])|Lake Washington|Ballard|\blocks\b|Kendall|Seattle|MSY|100,000 spawners", re.I
)
OWN = WILD | {
    "name": AWKWARD[0],
    "headline": "run",
    "rates": {
        "heat": {"label": AWKWARD[2], "sd": 1, "unit": "<b>"},
        "fishery": {"label": "<i>x", "pool": [0.05, 0.15]},
    },
    "young": [
        {"key": "eggs", "label": AWKWARD[0], "times": 500},
        {
            "key": "smolts",
            "label": AWKWARD[0],
            "year": 1,
            "survival": {"link": "logit", "typical": 0.02, "slopes": {"heat": -0.2}},
        },
        {"key": "sea", "year": 2, "survival": "fishery"},
    ],
    "adults": [{"key": "spawners", "take": 0.1}],
    "paths": {"hot_and_dry": {"heat": [[2020, 0], [2050, 3]]}},
}
DATA = {"population": OWN}
START = write_scenario(Scenario.of(read_population(OWN)))


@pytest.mark.parametrize("path", PAGES)
@pytest.mark.parametrize(
    ("scenario", "data"),
    [
        (START | {"levers": {"fishery": 0.2}}, DATA),
        pytest.param({"life_cycle": "pink", "levers": {"harvest": 1}}, {}, marks=pytest.mark.slow),
        pytest.param({"life_cycle": "central_valley"}, {}, marks=pytest.mark.slow),
        pytest.param({"life_cycle": "camas", "levers": {"air": 1}}, {}, marks=pytest.mark.slow),
    ],
    ids=["own", "pink", "central_valley", "camas"],
)
def test_every_page_fills_and_names_nothing_of_the_cedars(path, scenario, data, client):
    scenario = scenario | {"runs": 200 if path.endswith("rank") else 10, "years": 26}
    context = Context(scenario=scenario, data=data, path=path, params={"map-side": "3"})
    reply = view(client, scenario=scenario, data=data)
    shown, waiting = [reply["texts"], reply["figure"]["data"]], ["page"]
    while waiting:
        *lines, last = messages(waiting.pop(), context)
        assert last == DONE, last
        drawn = [content for line in lines if (content := json.loads(line)["children"])][-1:]
        shown += drawn
        for part in parts(drawn):
            waiting += [part["data-task"]] if "data-task" in part else []
            if "figure" in part and "data" in part["figure"]:
                drawn = go.Figure(part["figure"]).update_layout(meta=None).to_json()
                assert not re.search(
                    r"<img|<i>|%\{y}", json.dumps(json.loads(drawn)).replace("%{y:", "")
                )
    # The menu of populations must name it.
    text = json.dumps(shown).replace('"label": "Cedar River sockeye"', "")
    text = re.sub(r'"(series-)?locks\\?"', "", text)  # It is a series' key, which nobody sees.
    assert CEDAR_WORDS.findall(text) == []


@pytest.mark.parametrize(
    ("key", "said"),
    [
        ("bear_valley", "With no action, the run falls to about 340 spawners, and levels off."),
        ("pink", "With no action, the run grows to about 11 million spawners."),
    ],
)
def test_the_answer(key, said, client):
    reply = view(client, scenario={"life_cycle": key})
    assert reply["texts"]["answer"] == said and "we assume" in reply["texts"]["limits"]
    median = next(trace for trace in reply["figure"]["data"] if "median" in trace["name"])
    assert min(median["y"]) > 0 and median["x"][:2] == (
        [2023, 2025] if key == "pink" else [2010, 2011]
    )


def test_the_chart_is_of_spawners_and_a_goal_met_anyway_is_not_a_plans_doing(client):
    fished = WILD | {"goal": 2_000, "adults": [{"key": "fishery", "catch": 0.1}]}
    start = Scenario.of(read_population(fished))
    reply = view(client, scenario=write_scenario(start), data={"population": fished})
    assert reply["texts"]["series"] == "Spawners"
    plans = [start, *(start.changed({"levers.fishery": share}) for share in (0, 0.6))]
    said = conclusion(Comparison.of(Context(scenario=start), plans).shown)
    assert "only" not in said and "With no action it ends there too." in said


def test_a_lever_takes_its_own_units_and_goes_back_exactly(client):
    start = {"life_cycle": "bear_valley"}
    reply = view(
        client, ("lever.sea", "2"), ("lever.open_sea", -0.5), ("lever.dams_up", 101), scenario=start
    )
    assert reply["scenario"]["levers"] == {"sea": 0.02, "open_sea": -0.5}
    assert reply["texts"]["error.lever.dams_up"].endswith("between 0% and 100%.")
    assert (
        reply["texts"]["changes"]
        == "Survival at sea: 1.35% to 2%. Open-sea temperature: 0 °C to −0.5 °C."
    )
    back = view(
        client, ("lever.sea", "1.35"), ("lever.open_sea", "reset"), scenario=reply["scenario"]
    )
    assert "levers" not in back["scenario"]


def test_a_link_to_a_population_that_is_not_here_says_so(client):
    link = to_link(read_scenario(START))
    assert view(client, link_code=link, data=DATA)["notice"] is None
    for data in ({}, {"population": WILD}):
        reply = view(client, link_code=link, data=data)
        assert "not in this browser" in reply["notice"] and "life_cycle" not in reply["scenario"]


def test_an_edited_population_gives_new_numbers_and_a_new_mark(client):
    edited = {"population": OWN | {"young": OWN["young"][:2]}}
    before, after = (
        view(client, scenario=START | {"levers": {"fishery": 0.2}}, data=d) for d in (DATA, edited)
    )
    assert (
        before["texts"]["answer"] != after["texts"]["answer"]
        and before["data_mark"] != after["data_mark"]
    )


def test_each_population_sees_its_own_pins_and_the_workshop_keeps_them_all(client):
    content = (SAMPLES / "workshop-population-2.json").read_bytes()
    saved = read_saved(content).stored()
    assert saved == json.loads(content)
    context = Context(scenario=saved["current"], data=saved["data"], stored_pins=saved["pins"])
    assert [pin.scenario.name for pin in context.pins.kept] == ["Better at sea"] and len(
        context.pins.elsewhere
    ) == 2
    again = next(iter(messages("save_workshop", context)))
    assert (
        len(read_saved(base64.b64decode(json.loads(again)["effects"]["download"]["base64"])).pins)
        == 3
    )
    # It brings no tables, so those in the browser stay.
    tables = {"counts": {"name": "Mine", "years": [2000], "columns": {"spawners": [5]}}}
    opened = run_task(client, "open_saved", upload=upload(content), data=tables)[0]["effects"][
        "workshop"
    ]
    assert (
        opened["data"]["counts"]["name"] == "Mine"
        and "Otter Lake" in opened["preview"]["effect"][0]
    )
