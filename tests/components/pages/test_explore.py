import json
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from components.backend.context import Context
from components.backend.tasks import messages
from components.parts.answer import outlook
from components.parts.fields import every_field
from data.scenarios import read_scenario
from model import words
from model.levers import SURVIVAL_LEVERS
from model.outcomes import SERIES
from model.summary import summary_of
from tests.support import ALL_ACTIONS, ALL_OPTIONS, TODAY, view


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("lever.en_route", "", "Survival from locks to river: The box is empty"),
        ("lever.en_route", "140", "Survival from locks to river: .*between 0% and 100%"),
        ("lever.en_route", "NaN", "not a number"),
        ("hatchery_take.thresholds.1", "30,000", "Step 2: river return: .*25,000 follows 30,000"),
        ("start.river_males", "-99", "Starting males, river: .*at least 0"),
        ("runs", "20,001", "Futures .*at most 20,000"),
        ("assumptions.adult_years.1", "2013", "Adult survival up to: Put the lower"),
        ("changes_from", "2030", "Changes start in: As published, changes start in year 1"),
        (
            "as_of",
            "2030",
            "Last counted year: There is no locks count for 2027, 2028, 2029 and 2030",
        ),
        ("options.phase_in.start", "2019", "Starts in: Choose a year from 2020 to 2079"),
    ],
)
def test_a_bad_edit_is_explained_and_the_good_ones_still_count(key, value, message, client):
    reply = view(client, (key, value), ("goal", "80 000"))
    assert re.search(message, reply["texts"][f"error.{key}"]) and reply["rejected"] == [key]
    assert reply["scenario"] == {"format": 1, "goal": 80_000}


def test_one_edit_can_make_room_for_another(client):
    reply = view(
        client, ("hatchery_take.thresholds.1", "30000"), ("hatchery_take.thresholds.2", "35000")
    )
    assert reply["scenario"]["hatchery_take"]["thresholds"] == [
        5_000,
        30_000,
        35_000,
        40_000,
        50_000,
    ]


@pytest.mark.parametrize("footing", [{"start_year": 2020}, TODAY], ids=["published", "today"])
def test_every_control_shows_what_it_was_given(footing, client):
    start = footing | {"options": ALL_OPTIONS, "actions": ALL_ACTIONS}
    shown = view(client, scenario=start)["fields"]
    for key in (
        one.key for one in every_field(read_scenario(start)) if one.applies(read_scenario(start))
    ):
        again = view(client, (key, shown[key]), scenario=start)
        assert (again["rejected"], again["fields"][key]) == ([], shown[key]), key


def test_typing_todays_value_gives_todays_numbers_but_an_applied_answer_is_exact(client):
    assert view(client, ("lever.fry_to_presmolt", "3.1"))["scenario"] == {"format": 1}
    applied = view(client, ("lever.fry_to_presmolt", {"exactly": 0.031}))["scenario"]
    assert applied["survival"] == {"fry_to_presmolt": {"mean": 0.031}}


def test_the_page_says_when_a_range_makes_readings_alike():
    lines = messages("holds", Context(scenario={"based_on": "5.3", "runs": 50}))
    assert b"Only 4 of these readings" in b"".join(lines)


def test_the_sentence_and_the_cards(client):
    texts = view(
        client, ("preset", "1.5"), ("options.lake_capacity", "1e12"), ("start_year", "2020")
    )["texts"]
    assert (
        texts["answer"]
        == "With these changes from 2020, the run reaches 100,000 spawners around 2047."
    )
    assert texts["change.collapse_risk"] == "▼ from 28% with no action"
    assert texts["departures"] == "With lake capacity (which is reached in under 1% of years)."
    assert texts["note.lever.fry_to_presmolt"] == "⚠ above the best year seen, 6.7%"
    assert (words.fish_beside(99_700, 1e5), words.share(0.999), words.fish(66_432)) == (
        "99,700",
        "over 99%",
        "66,000",
    )


@pytest.mark.parametrize("series", SERIES)
@pytest.mark.parametrize("switches", [[], ["wide", "examples", "log"]])
@pytest.mark.parametrize(
    "edits",
    [
        [("lever.hatchery_take", 100)],
        [("lever.en_route", 0)],
        [("years", 200), *((f"lever.{key}", 100) for key in SURVIVAL_LEVERS)],
    ],
    ids=["full take", "no survival", "all at the top"],
)
@pytest.mark.parametrize("fresh", [False, True], ids=["published", "today"])
def test_every_extreme_gives_a_sound_chart(fresh, series, switches, edits, client):
    figure = view(
        client,
        *edits,
        ("runs", 50),
        fresh=fresh,
        params={"chart-series": series, "chart-switches": switches},
    )["figure"]
    json.dumps(figure, allow_nan=False)
    axis = go.Figure(figure).layout.yaxis
    low, high = (10.0**end if axis.type == "log" else end for end in axis.range)
    assert min(v for trace in figure["data"] for v in [*trace["y"], high] if v is not None) >= low
    assert series != "spawners" or low < 100_000 < high


def bars(client, *edits, **more):
    figure = view(client, *edits, params={"chart-window": "all"}, **more)["figure"]
    return {
        t["name"]: dict(zip(t["x"], t["y"], strict=True))
        for t in figure["data"]
        if t["name"] in ("Counted", "Estimated")
    }


def test_the_past_is_counted_to_2007_and_estimated_after(client):
    counted, estimated = bars(client, fresh=True).values()
    assert list(counted) == list(range(1967, 2008)) and list(estimated) == list(range(2008, 2027))
    assert (counted[1977], counted[2002]) == (421_836, 194_640)
    assert estimated[2010] == pytest.approx(161_400 * 0.592 * (1 - 0.111))
    assert estimated[2026] == pytest.approx(31_300 * 0.3534 * (1 - 0.4))


def test_own_counts_replace_either_and_another_population_has_only_its_own(client):
    own = {"counts": {"name": "x", "years": [2002, 2010], "columns": {"spawners": [5, 6]}}}
    counted, estimated = bars(client, data=own).values()
    assert (counted[2002], counted[2010], 2010 in estimated, len(counted)) == (5, 6, False, 42)
    other = ("population", "Baker"), ("start_year", 2020)
    assert bars(client, *other, data=own) == {"Counted": {2002: 5, 2010: 6}}
    assert "the Cedar's counts" in view(client, other[0], fresh=True)["texts"]["departures"]


@pytest.mark.parametrize(
    ("edits", "words_used"),
    [
        ({"lever.fry_to_presmolt": 16}, "could end at the goal only through runs larger than any"),
        ({"lever.fry_to_presmolt": 16, "switch.run_ceiling": []}, "goal rests on runs larger"),
        ({"lever.fry_to_presmolt": 6, "lever.en_route": 78}, "no warming.$"),
        (
            {"lever.fry_to_presmolt": 6, "lever.en_route": 78, "switch.run_ceiling": []},
            "no warming.$",
        ),
    ],
)
def test_the_answer_says_what_the_goal_rests_on(edits, words_used, client):
    assert re.search(words_used, view(client, *edits.items(), fresh=True)["texts"]["outlook"])


@pytest.mark.parametrize(
    ("edits", "figure", "on_explore", "in_a_briefing"),
    [
        (
            {"lever.fry_to_presmolt": 6, "lever.en_route": 78},
            "hatchery_share",
            "under 50% from around 2039",
            "under half from around 2039.",
        ),
        (
            {"lever.fry_to_presmolt": 6, "fishery.open": []},
            "first_fishery",
            "not allowed",
            "fishery is closed",
        ),
        (
            {},
            "hatchery_share",
            "over 50% limit",
            "no fishery by 2081, and the hatchery share ends over half.",
        ),
    ],
)
def test_fishing_and_the_hatchery_are_told_once(
    edits, figure, on_explore, in_a_briefing, client, rates
):
    reply = view(client, *edits.items(), fresh=True)
    assert on_explore in reply["texts"][f"change.{figure}"]
    assert not re.search("fishery|hatchery", reply["texts"]["outlook"])
    scenario = read_scenario(reply["scenario"])
    assert in_a_briefing in outlook(scenario, summary_of(scenario, rates))


def test_end_labels_keep_apart_and_on_the_chart(client):
    for lake in (3.2, 8, 15, 30, 100):
        figure = view(client, ("lever.fry_to_presmolt", lake), ("lever.en_route", 50), fresh=True)[
            "figure"
        ]
        heights = np.log(np.array(figure["data"][-1]["y"]) / 10) / np.log(
            figure["layout"]["meta"]["top"] / 10
        )
        assert 0 < heights[0] < heights[-1] < 1 and np.diff(heights).min() > 0.1


TRUCKED = TODAY | {"actions": {"truck_adults": {"adults": 2_000}}}


def test_the_near_years_get_their_own_answer_but_not_on_a_slide(client):
    near = {"scenario": TRUCKED, "params": {"chart-window": "near"}}
    reply, whole = view(client, **near), view(client, scenario=TRUCKED)["texts"]["answer"]
    median = next(trace for trace in reply["figure"]["data"] if "median" in trace["name"])
    at = {year: words.fish(count) for year, count in zip(median["x"], median["y"], strict=True)}
    assert (
        f"about {at[2036]} spawners in 2036, and about {at[2041]} in 2041"
        in reply["texts"]["answer"]
    )
    assert re.search(r"about [\d,]+ spawners", whole)[0] in reply["texts"]["outlook"]
    assert view(client, path="present", **near)["texts"]["answer"] == whole


def test_a_later_start_says_what_it_costs_and_a_rare_fishery_says_that_it_is(client):
    later = view(client, ("changes_from", 2030), scenario=TRUCKED)["texts"]
    assert later["outlook"].endswith("Waiting leaves about 1,600 in 2036, in place of about 2,400.")
    many = view(client, ("lever.truck_adults", 10_000), scenario=TRUCKED)["texts"]
    assert many["card.first_fishery"] == "around 2044" and "rare" in many["change.first_fishery"]


@pytest.mark.parametrize(
    "params",
    [{"chart-series": "catch"}, {"chart-series": "locks"}, {"chart-window": "near"}],
    ids=str,
)
def test_in_a_drag_the_axis_stands_still_until_the_median_outgrows_it(params, client):
    def top_and_median(lake, top):
        even = params | {"scale-today": "even"}
        edit = ("lever.fry_to_presmolt", lake)
        figure = view(client, edit, scenario=TODAY, params=even, axis_top=top)["figure"]
        median = next(trace["y"] for trace in figure["data"] if "median" in trace["name"])
        return figure["layout"]["yaxis"]["range"][1], max(median)

    start, _ = top_and_median(3.1, None)
    assert top_and_median(3.3, start)[0] == start
    top, median = top_and_median(25, start)
    assert start < median < top


def test_an_empty_river_is_no_good_news_about_collapse(client):
    reply = view(client, ("lever.hatchery_take", 100), scenario=TODAY)
    texts = reply["texts"]
    assert "no spawners left" in texts["answer"] and "takes every adult" in texts["outlook"]
    assert texts["change.collapse_risk"] == "⚠ but none spawn in the river"
    assert reply["tones"]["change.collapse_risk"] == "bad"


def test_an_effect_that_the_room_chose_goes_with_the_plan(client):
    usual = TODAY | {"actions": {"remove_predators": {}}}
    assert (
        view(client, scenario=usual)["texts"]["changes"] == "Actions: Remove predators, from 2027."
    )
    reply = view(client, ("lever.remove_predators", 2.25), scenario=usual)
    said = "Remove predators (effect 2.25×, the room's own assumption), from 2027"
    assert (
        said in reply["texts"]["changes"] and said in reply["figure"]["layout"]["meta"]["notes"][1]
    )


def test_the_last_year_is_on_the_calendar(client):
    assert view(client, scenario=TODAY)["fields"]["years"] == "2081"
    # Programs written against version 1.0 give a number of years.
    for typed in ("2036", 15):
        reply = view(client, ("years", typed), scenario=TODAY)
        assert (reply["fields"]["years"], reply["scenario"]["years"]) == ("2036", 15)
    refused = view(client, ("years", "2028"), scenario=TODAY)["texts"]["error.years"]
    assert refused == "Last year: Choose a year from 2031 to 2221."


@pytest.mark.parametrize("start", [{}, TODAY, TODAY | {"actions": ALL_ACTIONS}])
@pytest.mark.parametrize("series", SERIES)
def test_the_chart_alone_is_the_chart_of_the_whole_reply(start, series, client):
    asked = {"scenario": start, "params": {"chart-series": series}, "axis_top": 500_000}
    edit = ("lever.fry_to_presmolt", 14)
    alone, whole = (view(client, edit, chart_only=only, **asked) for only in (True, False))
    assert alone.keys() == {"figure", "fields"} and alone["fields"] == {edit[0]: "14"}
    if has_axes := "xaxis" in alone["figure"]["layout"]:
        assert whole["figure"]["layout"]["meta"]["top"] != 500_000
    past = () if has_axes else ("The past", "Counted", "Estimated")
    traces = [trace for trace in whole["figure"]["data"] if trace["name"] not in past]
    for ours, theirs in zip(alone["figure"]["data"], traces, strict=True):
        # Sums are taken in another order where origins are not told apart.
        np.testing.assert_allclose(
            *(np.array(one.pop("y"), float) for one in (ours, theirs)), 1e-12
        )
        assert ours == theirs


@pytest.mark.parametrize(
    ("edit", "shown"),
    [
        (("lever.hatchery_take", 20), {"share.hatchery_take": "70"}),
        (("lever.truck_adults", 2_000), {"lever.truck_adults": "2,000"}),
        (("lever.fry_to_presmolt", 140), {}),
    ],
)
def test_the_chart_alone_comes_with_the_number_beside_the_held_slider(edit, shown, client):
    assert view(client, edit, scenario=TODAY, chart_only=True)["fields"] == shown


@pytest.mark.parametrize(("percent", "is_above"), [(6.7, False), (6.8, True)])
def test_a_survival_that_reads_as_the_best_year_is_not_said_to_be_above_it(
    percent, is_above, client
):
    texts = view(client, ("lever.fry_to_presmolt", percent), scenario=TODAY)["texts"]
    for key in ("note.lever.fry_to_presmolt", "needs"):
        assert ("above the best year seen" in texts[key]) == is_above
