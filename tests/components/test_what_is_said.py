"""What the pages say of a result is true of it, and leaves out nothing that it rests on."""

import json
import re

import numpy as np
import pytest
from scipy.optimize import brentq

import cedar_sockeye as cs
from components.backend.context import Context
from components.pages import briefing
from components.pages.story import story
from components.pages.workbook import workbook
from components.parts.comparison import Comparison
from components.parts.waiting import waiting_text
from data import bundled
from data.scenarios import read_scenario, write_scenario
from model import actions, footing
from model.cycle.pools import scale_odds
from model.evidence.foresight import foresight
from model.population.format import read_population
from model.projection import project
from model.scenario import Scenario
from model.search.plans import USUAL_MUSTS, Musts, Plans, each_plan
from tests.support import SAMPLES, SIX, TODAY, WILD, median_of, sheets_of, shown, upload, view

CASES = SAMPLES / "cases"
FOUR = {key: {} for key in ("truck_adults", "remove_predators", "cool_canal", "gentler_floods")}
TRUCKED = TODAY | {"actions": {"truck_adults": {}}}


def warmed(scenario, path):
    return scenario | {"options": scenario["options"] | {"warming": {"path": path}}}


def compared(*scenarios):
    read = [read_scenario(scenario) for scenario in scenarios]
    return Comparison.of(Context(scenario=read[-1]), read)


def first_page(*scenarios):
    *_, page = briefing.write(compared(*scenarios), [])
    return page.decode().partition("<main>")[2].partition("<h2>")[0]


def test_a_briefing_says_what_plans_need_before_its_chart_only_if_it_warns_of_that():
    def opens_with_needs(*survivals):
        plans = ({"survival": {"fry_to_presmolt": {"mean": mean}}} for mean in survivals)
        page = first_page(*(TODAY | {"runs": 50} | plan for plan in plans))
        return page.index("What each plan changes") < page.index('class="graph"')

    assert opens_with_needs(0.2, 0.3) and not opens_with_needs(0.031)


def test_no_action_says_that_trucking_stops_and_one_edit_carries_it_on(client):
    texts = view(client, fresh=True)["texts"]
    assert texts["title"] == "No action" and "trucking stops" in texts["answer"]
    assert "about 31 " in texts["answer"] and texts["carry_on"]
    stale = {"changes_from": 2035, "actions": {"truck_adults": {"on": False, "adults": 5}}}
    for start in (TODAY, TODAY | stale):
        reply = view(client, ("action.carry_on", True), scenario=start)
        assert reply["texts"]["changes"] == "Actions: Truck 900 adults, from 2027."
        assert "trucking" not in reply["texts"]["outlook"] + reply["texts"]["carry_on"]
    assert (
        "trucking stopped" in view(client, ("lever.en_route", 50), fresh=True)["texts"]["outlook"]
    )
    assert "trucking stops" in first_page(TODAY, TRUCKED)


@pytest.mark.parametrize("scenario", [{}, TODAY | {"population": "Baker"}, {"life_cycle": "pink"}])
def test_no_trucking_is_spoken_of_where_there_is_none(scenario, client):
    texts = view(client, scenario=scenario)["texts"]
    assert "truck" not in texts["answer"] + texts["outlook"] + texts["carry_on"]


@pytest.mark.parametrize(("path", "said"), [("none", "no warming"), ("rcp45", "moderate warming")])
def test_the_climate_is_named_wherever_a_result_is_given(path, said, client, command, tmp_path):
    scenario = warmed(TODAY | {"actions": FOUR, "runs": 20}, path)
    (file := tmp_path / "plan.json").write_text(json.dumps(scenario))
    reply = view(client, scenario=scenario)
    near = view(client, scenario=scenario, params={"chart-window": "near"})
    places = {
        "Explore": reply["texts"]["answer"] + reply["texts"]["outlook"],
        "its near years": near["texts"]["answer"] + near["texts"]["outlook"],
        "its saved picture": reply["figure"]["layout"]["meta"]["notes"][0],
        "the head of What it takes": reply["texts"]["assumes"],
        "Compare": shown("comparison", scenario),
        "the briefing": first_page(scenario),
        "the workbook": str(sheets_of(workbook(compared(scenario)))["Results"]),
        "simulate": command("simulate", file)[2],
        "solve": command("solve", file, "--lever", "fishery")[2],
        "plans": command("plans", file, "--action", "import_eggs")[2],
        "Python": cs.simulate(scenario).assumes,
    }
    assert [place for place, text in places.items() if said not in text] == []


def test_waiting_is_judged_in_one_last_year_and_a_plan_that_stops_keeps_its_end(rates):
    stopping = read_scenario(TODAY | {"actions": {"truck_adults": {"until": 2036}}})
    five, ten = (footing.put_off(stopping, years) for years in (5, 10))
    assert five.years == ten.years == stopping.years
    assert [five.year_name(five.plan_years[end]) for end in (0, -1)] == ["2032", "2036"]
    assert project(ten, rates).outcomes() == project(stopping.baseline(), rates).outcomes()
    said = waiting_text(stopping, rates)
    assert "by 2081" in said and "stops in 2036" in said and "10 years leave none" in said


def test_a_verb_is_read_against_the_count_on_the_chart(client):
    reply = view(client, ("lever.en_route", 67.6), fresh=True)
    today = next(trace for trace in reply["figure"]["data"] if trace["name"] == "Today")
    assert "falls to about 5,700" in reply["texts"]["answer"] and "6,600" in today["text"][0]
    for without_it in ({"screen_width": 390}, {"params": {"chart-series": "catch"}}):
        assert "6,600" in view(client, fresh=True, **without_it)["texts"]["outlook"]
    later = TODAY | {"actions": {"truck_adults": {"adults": 2_000, "from": 2030}}}
    texts = view(client, scenario=later, params={"chart-window": "near"})["texts"]
    assert "1,700 in 2041" in texts["answer"] and "grows to about 2,900" in texts["outlook"]


@pytest.mark.parametrize(("path", "collapse", "empty"), [("rcp45", 17, 58), ("rcp85", 46, 83)])
def test_an_empty_river_is_given_beside_collapse(path, collapse, empty, client, command_json):
    scenario = warmed(TRUCKED, path)
    outcomes = client.post("/api/simulate", json=scenario).json["outcomes"]
    risks = [100 * outcomes[key] for key in ("collapse_risk", "empty_river_risk")]
    assert risks == pytest.approx([collapse, empty], abs=3)
    said = f"{outcomes['empty_river_risk']:.0%}"
    places = {
        "Explore": view(client, scenario=scenario)["texts"]["empty_river"],
        "Compare": shown("comparison", scenario),
        "the briefing": first_page(scenario),
        "Which plan?": shown("plans", scenario, **{"plans-actions": ["truck_adults"]}),
        "Solve": shown("solutions", scenario, **{"target-kind": "risk", "target-risk": "50"}),
        "Climate": shown("stress_test", scenario, **{"climate-path": path}),
        "Python": " ".join(cs.simulate(scenario).cautions),
    }
    assert [place for place, text in places.items() if said not in text] == []


def test_where_the_two_risks_agree_only_one_is_given(client):
    scenario = TODAY | {"actions": FOUR}
    assert view(client, scenario=scenario)["texts"]["empty_river"] == ""
    assert "empty river is" not in first_page(scenario)


def test_another_populations_river_is_its_own_breeders_whatever_is_charted():
    """Its hatchery keeps 1,500 adults coming back, and leaves 15 of them in the river."""
    taken = WILD | {"headline": "run", "adults": [{"key": "spawners", "take": 0.99}]}
    outcomes = cs.simulate(population=taken, runs=1, years=12).outcomes
    assert (outcomes["collapse_risk"], outcomes["empty_river_risk"]) == (0, 1)


def test_the_musts_say_what_they_test_and_what_the_named_plan_still_does(rates):
    musts = Musts(collapse_risk=0.05, hatchery_share=0.5, fishery_by=2045)
    start = read_scenario(TODAY | {"actions": FOUR})
    found = Plans(list(each_plan(start, rates, ["truck_adults"], musts)), musts)
    fishing = (project(start, rates).history.catch[2045 - 2022] > 0).mean()
    assert found.enough[0].keys == ("truck_adults",) and fishing < 0.25
    assert f"in 2045 itself, {fishing:.0%} of futures" in found.small_print()
    assert "over half until 2047" in found.small_print()
    assert "over half until 2047" in found.enough[0].text("hatchery_share")
    assert "in 2072-2081" in musts.text(start) and "at least one fishery" in musts.text(start)


@pytest.mark.parametrize("dear", ["truck_adults", "rear_longer"])
def test_with_costs_the_cheapest_plan_that_will_do_is_named(dear, rates):
    costs = dict.fromkeys(SIX, 25_000) | {dear: 75_000}
    cards = {key: {"on": False, "cost": cost} for key, cost in costs.items()}
    start = read_scenario(TODAY | {"actions": cards})
    found = Plans(list(each_plan(start, rates, SIX, USUAL_MUSTS)), USUAL_MUSTS)
    assert found.enough[0].cost == 100_000 < found.enough[-1].cost
    assert "cheapest" in found.verdict() and "at 100,000 a year" in found.verdict()
    assert actions.name(start, dear) not in found.verdict()


def test_a_hatchery_share_is_warned_of_only_where_a_plan_raises_it(client):
    better = view(client, scenario=TODAY | {"actions": {"remove_predators": {}}})
    assert better["texts"]["needs"] == "" and better["tones"]["change.hatchery_share"] != "bad"
    assert "▼ from 81%" in better["texts"]["change.hatchery_share"]
    assert "87%, up from 81%" in view(client, scenario=TRUCKED)["texts"]["needs"]


def test_gentler_floods_is_called_a_fit_and_its_caveat_follows_from_the_flows(client):
    texts = view(client, scenario=TODAY | {"actions": {"gentler_floods": {}}})["texts"]
    assert texts["evidence.gentler_floods"] == "fitted here"
    flows = bundled.fry_and_flow()
    peaks, eggs = flows.column("peak_incubation_flow_cfs"), flows.column("egg_to_fry")
    assert f"{(peaks < 2_000).sum()} of {len(peaks)} peaks" in texts["basis.gentler_floods"]
    gains = 1.43 ** (np.clip(peaks - 2_000, 0, 1_000) / 1_000)
    # The same average survival gives one end, and the same average odds the other.
    low = brentq(lambda gain: (scale_odds(eggs, gain) - scale_odds(eggs, gains)).mean(), 1, 2)
    said = float(re.search(r"give about ([\d.]+\d)", texts["basis.gentler_floods"])[1])
    assert low < said < np.exp(np.log(gains).mean()) < low + 0.05


def test_a_card_says_why_it_is_not_its_slider(client):
    def effect(**settings):
        scenario = TODAY | {"actions": {"remove_predators": settings}}
        return view(client, scenario=scenario)["texts"]["effect.remove_predators"]

    assert re.search(r"averages 5\.\d%.*a slider at 4\.2%", effect())
    assert "slider" not in effect(effect=1.4)


def test_all_inside_the_middle_half_is_called_too_wide(rates):
    found = foresight(rates)
    assert found.swings == pytest.approx((0.34, 0.93), abs=0.005) and "too wide" in found.verdict()
    wild = found.bands[1] * np.array([9, 1, 0.1, 1, 9, 1, 0.1, 1])
    counts = rates.locks.model_dump() | {"years": range(2014, 2027)}
    counts["columns"] = {"locks": [*rates.locks.column("locks", np.arange(2014, 2019)), *wild]}
    assert "too wide" not in foresight(rates.with_locks(type(rates)(**counts))).verdict()


@pytest.mark.parametrize(
    ("key", "is_one"), [("pink", True), ("central_valley", True), ("camas", False)]
)
def test_an_illustration_says_so(key, is_one, client, command):
    scenario = {"life_cycle": key, "runs": 20}
    page = first_page(scenario)
    assert ("recovery options" in page) != is_one
    for text in (
        page,
        view(client, scenario=scenario)["texts"]["departures"],
        command("simulate", "baseline", "--population", key, "--runs", 20)[2],
    ):
        assert ("illustration" in text) == is_one


def test_a_typed_effect_is_marked_outlives_reset_in_the_open_and_can_be_restored(client):
    typed = view(client, ("lever.cool_canal", 1.1), scenario=TODAY | {"runs": 20})
    assert "own effect for “Cool the canal”" in typed["texts"]["outlook"]
    assert "own effect for “Cool the canal”" in first_page(typed["scenario"])
    reset = view(client, ("reset", True), scenario=typed["scenario"])
    assert "Cool the canal" in reset["remark"] and reset["texts"]["restore.cool_canal"]
    assert reset["texts"]["evidence.cool_canal"] == "the room's own"
    for task, params in (("plans", {}), ("surface", {"map-up": "cool_canal", "map-side": "3"})):
        assert "in place of our 1.8×" in shown(task, reset["scenario"], **params)
    restored = view(client, ("action.restore", ["cool_canal"]), scenario=reset["scenario"])
    assert "actions" not in restored["scenario"] and not restored["texts"]["restore.cool_canal"]
    assert restored["texts"]["evidence.cool_canal"] == "assumed"


def test_a_poor_count_is_previewed_as_one_and_a_plan_that_would_start_later_is_named():
    def preview(scenario, **more):
        params = {"data-kind": "locks", "preview-mode": "add"} | more
        return shown("preview", scenario, upload=upload("year,locks\n2027,4000"), **params)

    said = preview(TODAY)
    assert re.search(r"4,000 is lower than in 9[01]% of its futures", said)
    before, after = re.search(r"spawners in 2031: ([\d,]+) to ([\d,]+)", said).groups()
    assert int(after.replace(",", "")) < 0.6 * int(before.replace(",", ""))
    assert "too little to show" not in said and "starts in 2027" not in said
    assert re.search("starts in 2027.*start it in 2028", preview(TRUCKED))
    # The later start is not taken for the count's doing.
    assert f"spawners in 2031: {before} to {after}" in preview(TRUCKED)
    assert "start it in" not in preview(TODAY | {"actions": {"truck_adults": {"until": 2027}}})
    assert "start it in 2028" not in preview(TRUCKED, **{"preview-move": []})


def test_an_action_after_the_last_year_says_that_it_does_nothing(command):
    code, _, messages = command("simulate", CASES / "action_after_the_end.json")
    assert code == 0 and "2095, after the last year (2081)" in messages


def test_a_capacity_chosen_now_changes_no_past_year(command_json):
    (reply,) = command_json("simulate", CASES / "capacity_rewrites_the_past.json")
    assert round(reply["spawners"]["median"][0]) == 7_916


def test_two_scenarios_of_one_name_get_two_labels(command):
    _, out, _ = command("simulate", CASES / "same_name_a.json", CASES / "same_name_b.json")
    assert {line.split(",")[0] for line in out.splitlines()[1:]} == {"Plan", "Plan (again)"}


def test_a_counted_year_is_not_the_year_in_which_a_plan_reaches_a_low_goal(client):
    scenario = TODAY | {"actions": FOUR, "goal": 7_000}
    reached = re.search(
        r"reaches 7,000 spawners around (\d+)", view(client, scenario=scenario)["texts"]["answer"]
    )
    assert int(reached[1]) > 2030 and f"around {reached[1]}" in first_page(scenario)
    assert "dwindles" in view(client, scenario={"goal": 10_000})["texts"]["answer"]


def test_a_run_that_all_but_goes_before_it_grows_is_said_to(client):
    late = TODAY | {"actions": {key: {"from": 2060} for key in SIX}}
    said = view(client, scenario=late)["texts"]["answer"]
    assert re.search(r"as low as about \d\d around 206\d, then grows", said)


def test_the_low_point_that_is_told_is_the_lowest_on_the_chart(client):
    reply = view(client, ("lever.fry_to_presmolt", 6.6), scenario=TODAY)
    lowest, year = min(zip(*reversed(median_of(reply["figure"])), strict=True))
    assert f"as low as about {round(lowest, -2):,.0f} around {year}," in reply["texts"]["answer"]


def test_a_plan_gets_no_credit_for_a_kinder_climate():
    page = first_page(warmed(TODAY, "rcp45"), TODAY | {"actions": FOUR, "name": "Four"})
    assert "with no action, and" not in page and "no warming in “Four”" in page


def test_a_wait_that_would_outlast_the_projection_has_no_figures(rates):
    late = read_scenario(TODAY | {"actions": {"truck_adults": {"from": 2076}}})
    assert "would start it after 2081" in waiting_text(late, rates)


def test_the_story_takes_the_rooms_effects_and_dates_its_rates():
    cards = {"cool_canal": {"on": False, "effect": 1.1}, "truck_adults": {"adults": 5}}
    workshop = read_scenario(warmed(TODAY | {"actions": cards}, "rcp45"))
    slides = story(workshop, Context(scenario=workshop))
    every = next(slide.scenario for slide in slides if "every action" in slide.title).actions
    assert (len(every.active()), every.cool_canal.effect, every.truck_adults.adults) == (
        6,
        1.1,
        900,
    )
    assert "before warming" in slides[-1].notes


def test_a_slow_decline_is_not_said_to_level_off(client):
    """It loses 5% in each generation of four years."""
    slow = WILD | {"young": [{"key": "adults", "times": 0.95}]}
    start = write_scenario(Scenario.of(read_population(slow)))
    said = view(client, scenario=start, data={"population": slow})["texts"]["answer"]
    assert "falls to about" in said and "level" not in said


def test_warming_says_what_the_risk_of_an_empty_river_is_a_share_of():
    scenario = TODAY | {"actions": {key: {} for key in SIX}}
    said = shown("stress_test", scenario, **{"climate-path": "rcp85"})
    assert re.search(r"\(still falling\) and the river all but empties in \d+% of futures\.", said)
