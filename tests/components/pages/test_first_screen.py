"""What Explore's first screen says, and what can be typed into it."""

import pytest

from components.backend.context import Context
from components.pages import briefing, site
from components.parts.comparison import Comparison
from data.scenarios import no_change, read_scenario, write_scenario
from model.levers import main_levers
from tests.support import TODAY, view

CANAL, LAKE = "lever.en_route", "lever.fry_to_presmolt"


@pytest.mark.parametrize(
    ("key", "typed", "shown"),
    [
        (CANAL, "halve the deaths", "67.7"),
        (CANAL, " Half  deaths", "67.7"),
        (CANAL, "cut deaths by 30%", "54.7"),
        (CANAL, "deaths cut 100", "100"),
        (LAKE, "2x", "6.13"),
        (LAKE, "× 0.5", "1.53"),
        (LAKE, "double", "6.13"),
    ],
)
def test_a_survival_can_be_typed_as_a_change_from_todays(key, typed, shown, client):
    reply = view(client, (key, 9), (key, typed), scenario=TODAY)
    assert (reply["rejected"], reply["fields"][key]) == ([], shown)


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        (CANAL, "cut deaths 120%", "100% at most"),
        (CANAL, "4x", "today's 35.3% at most"),
        (CANAL, "fewer deaths", "“halve the deaths”"),
        ("share.hatchery_take", "halve the deaths", "not a number"),
        ("share.hatchery_take", "101", "between 0% and 100%"),
        ("share.fishery", "90", "between 0% and 65%"),
    ],
)
def test_words_and_shares_that_cannot_be_met_say_why(key, typed, message, client):
    reply = view(client, (key, typed), scenario=TODAY)
    assert message in reply["texts"][f"error.{key}"]
    assert reply["scenario"] == view(client, scenario=TODAY)["scenario"]


@pytest.mark.parametrize(("share", "points"), [("0", -50), ("50", 0), ("62.5", 12.5), ("100", 50)])
@pytest.mark.parametrize("before", [0, 80])
def test_the_take_is_typed_as_the_share_of_a_small_run(before, share, points, client):
    reply = view(
        client, ("lever.hatchery_take", before), ("share.hatchery_take", share), scenario=TODAY
    )
    assert read_scenario(reply["scenario"]).hatchery_take.shares[0] == float(share) / 100
    assert reply["fields"]["share.hatchery_take"] == share
    if (before, share) != (80, "100"):
        assert reply["sliders"]["hatchery_take"] == points


def left(reply):
    return [
        text.split()[0] for key, text in reply["texts"].items() if key.startswith("left.") and text
    ]


def test_what_is_left_of_a_brood_follows_the_sliders_and_the_actions(client):
    usual = view(client, scenario=TODAY)
    # 30,000 fry x 3.1% x 13.9% x 35.3%
    assert left(usual) == ["30,000", "910", "130", "45"]
    assert usual["texts"]["brood"] == "Why: 100 spawners produce only 45"
    doubled = view(client, (LAKE, "2x"), scenario=TODAY, axis_top=500_000)
    assert left(doubled) == ["30,000", "1,800", "250", "89"]
    assert doubled["texts"]["brood"] == "100 wild spawners produce 89"
    netted = view(client, ("action.remove_predators.on", ["on"]), scenario=TODAY)["texts"]
    assert netted[f"left.{LAKE}"] == "1,300 leave the lake, with the action"


@pytest.mark.parametrize("name", ["bear_valley", "central_valley", "pink"])
def test_any_population_has_a_few_main_sliders_and_a_brood(name, client):
    wild, taken = main_levers(no_change(name))
    assert 1 <= len(wild) <= 6 and len(taken) <= 1
    said = view(client, scenario=write_scenario(no_change(name)))["texts"]["brood"]
    assert "spawners produce" in said and (name != "central_valley" or "before fishing" in said)


@pytest.mark.parametrize(
    ("scenario", "params", "kind"),
    [
        (TODAY, {}, "log"),
        (TODAY, {"scale-today": "even", "compare-log": ["on"]}, "linear"),
        (TODAY, {"scale-today": {"a": 1}, "scale-other": "even"}, "log"),
        ({}, {"scale-today": "tenfold"}, "linear"),
        ({}, {"chart-switches": ["log"]}, "log"),
    ],
)
def test_each_start_has_its_own_scale(scenario, params, kind, client):
    figure = view(client, scenario=scenario, params=params)["figure"]
    assert figure["layout"]["yaxis"]["type"] == kind
    assert any(trace["type"] == "bar" for trace in figure["data"]) == (kind == "linear")


@pytest.mark.parametrize(
    ("edits", "label"),
    [
        ([], "No action: 31 ↘</b><br>\u2002under 1% of goal"),
        ([(CANAL, 67.6)], "Your plan: 5,700</b><br>\u20026% of goal"),
        ([(CANAL, 78), (LAKE, 6)], "Your plan: 130,000</b><br>\u20021.3× the goal"),
    ],
)
def test_the_lines_label_gives_its_share_of_the_goal(edits, label, client):
    assert label in "".join(view(client, *edits, scenario=TODAY)["figure"]["data"][-1]["text"])


def test_the_last_count_gives_its_share_of_the_goal(client):
    def label(**params):
        traces = view(client, scenario=TODAY, params=params)["figure"]["data"]
        return next(trace["text"][0] for trace in traces if trace["name"] == "Today")

    assert label() == "<b>2026: 6,600</b><br>7% of goal"
    # The goal is of spawners, and not of the run at the locks.
    assert "goal" not in label(**{"chart-series": "locks"})


@pytest.mark.parametrize(
    ("scenario", "name"),
    [(TODAY, "Empty river"), (write_scenario(no_change("bear_valley")), "Collapse")],
)
def test_the_red_strip_has_the_name_of_the_risk_that_it_marks(scenario, name, client):
    scales = {"scale-today": "tenfold", "scale-other": "tenfold"}
    notes = view(client, scenario=scenario, params=scales)["figure"]["layout"]["annotations"]
    assert notes[0]["text"] == f"{name}: under 50"


def test_compare_gives_each_plans_cost_as_far_as_it_is_known():
    trucks, nets = {"truck_adults": {"cost": 100}}, {"remove_predators": {}}
    lake = {"survival": {"fry_to_presmolt": {"mean": 0.06}}}
    plans = [
        {},
        {"actions": trucks},
        {"actions": nets},
        {"actions": trucks | nets},
        lake,
        lake | {"actions": trucks},
    ]
    scenarios = [read_scenario(TODAY | {"runs": 20} | plan) for plan in plans]
    table = Comparison.of(Context(scenario=scenarios[0]), scenarios).decision_table().children[1]
    costs = [row.children[1].children for row in table.children.children[1].children]
    assert costs == ["none", "100", "not given", "at least 100", "not known", "at least 100"]


def test_a_briefing_calls_the_current_scenario_by_its_pins_name():
    plan = TODAY | {"runs": 20, "years": 15, "actions": {"truck_adults": {}}}
    pin = {"id": "a", "order": 1, "scenario": plan | {"name": "By road"}}
    context = Context(scenario=plan, stored_pins=[pin])
    *_, page = briefing.write(Comparison.of(context, [context.pins.kept[0].scenario]), ["rank"])
    assert "(from “By road”)" in page.decode() and "from “Truck 900" not in page.decode()


@pytest.mark.parametrize(
    "path",
    [
        "compare",
        "what-it-takes",
        "what-it-takes/mix",
        "what-it-takes/map",
        "what-it-takes/rank",
        "what-it-takes/hold",
        "climate",
        "evidence",
        "evidence/hindcast",
        "evidence/goal",
        "evidence/drivers",
        "evidence/counts",
        "data",
    ],
)
def test_every_released_address_has_a_page_and_a_place_in_the_menu(path):
    assert "no page at this address" not in str(site.page(Context(path=path)))
    assert site.section_of(path) in site.MAIN_MENU
