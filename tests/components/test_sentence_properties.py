"""Two rules that hold for every scenario: nothing done, nothing gained; and verbs fit numbers."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.backend.context import Context
from components.parts.comparison import Comparison
from components.parts.conclusion import conclusion
from components.parts.waiting import waiting_text
from data.scenarios import read_scenario, write_scenario
from model.levers import levers_of, moved
from tests.support import SIX, TODAY, view

pytestmark = pytest.mark.slow
OPTIONS = [{}, {"warming": {"path": "rcp45"}}, {"lake_capacity": 5e6}, {"hatchery_fitness": {}}]
# Each is switched on, and moves no fish.
IDLE = [
    {"truck_adults": {"adults": 0}},
    {"truck_adults": {"from": 2200}},
    {"import_eggs": {"eggs": 0, "until": 2030}},
    {"rear_longer": {"fry": 0}},
    {"rear_longer": {"effect": 1, "from": 2029}},
    {"remove_predators": {"effect": 1}, "cool_canal": {"effect": 1, "until": 2029}},
    {"own": [{"name": "Talk", "stage": "presmolt_to_adult", "effect": 1}]},
]


@st.composite
def starts(draw):
    """No action, on either footing."""
    footing = draw(st.sampled_from([TODAY, TODAY, {}]))
    options = footing.get("options", {}) | draw(st.sampled_from(OPTIONS))
    sizes = {
        "runs": 50,
        "years": draw(st.sampled_from([10, 25, 60])),
        "seed": draw(st.integers(0, 9)),
    }
    return read_scenario(footing | sizes | {"options": options})


@settings(max_examples=150)
@given(starts(), st.sampled_from(IDLE))
def test_a_change_that_does_nothing_reports_no_gain_loss_or_cost(client, rates, usual, idle):
    plan = usual.overlaid({"actions": idle})
    reply, before = (view(client, scenario=write_scenario(one)) for one in (plan, usual))
    texts, unchanged = reply["texts"], before["texts"]
    for key in (key for key in texts if key.startswith("card.")):
        line = key.replace("card.", "change.")
        assert texts[key] == unchanged[key] and not set("▲▼") & set(texts[line])
        assert reply["tones"][line] == before["tones"][line]
    assert texts["answer"].partition("the run")[2] == unchanged["answer"].partition("the run")[2]
    assert "It needs" not in texts["needs"] and "Waiting" not in texts["outlook"]
    assert not re.search("goes from|becomes|shorter", waiting_text(plan, rates))
    said = conclusion(Comparison.of(Context(scenario=usual), [usual, plan]).shown)
    pairs = re.findall(r"is ([^.]+?) with no action, and ([^.]+?) with this plan", said)
    assert pairs and all(without == with_it for without, with_it in pairs)


@st.composite
def plans(draw):
    """Most are near the level at which the run holds, where a verb is most easily wrong."""
    if draw(st.integers(0, 4)) == 0:
        key = draw(st.sampled_from(["bear_valley", "central_valley", "pink"]))
        start = read_scenario({"life_cycle": key, "runs": 50, "seed": draw(st.integers(0, 9))})
        lever = draw(st.sampled_from(list(levers_of(start).values())))
        return moved(
            start, {lever.key: lever.low + draw(st.floats(0, 1)) * (lever.high - lever.low)}
        )
    changes = {
        "survival.en_route.mean": draw(st.none() | st.integers(30, 80).map(lambda n: n / 100)),
        "survival.fry_to_presmolt.mean": draw(st.sampled_from([None, None, 0.04, 0.06])),
    }
    for key in draw(st.sets(st.sampled_from(SIX), max_size=2)):
        years = {"from": draw(st.sampled_from([None, 2030, 2045]))}
        changes[f"actions.{key}"] = years | {"until": draw(st.sampled_from([None, 2050]))}
    changes["goal"] = draw(st.sampled_from([100_000, 100_000, 7_000]))
    return draw(starts()).changed(changes)


COUNT = r"(under 1|about [\d,.]+(?: million| billion)?)"
VERBS = {"grows to": 1, "peaks at": 1, "falls to": -1, "dwindles to": -1, "is down to": -1}
VERBS["is as low as"] = -1


def number(text):
    if text == "under 1":
        return 0
    digits, *size = text.removeprefix("about ").rstrip(",.").replace(",", "").split()
    return float(digits) * {"million": 1e6, "billion": 1e9}.get("".join(size), 1)


def test_every_verb_of_direction_agrees_with_the_two_numbers_that_the_reader_sees(client):
    seen = set()

    @settings(max_examples=400)
    @given(plans(), st.sampled_from(["whole", "near"]))
    def check(plan, window):
        reply = view(client, scenario=write_scenario(plan), params={"chart-window": window})
        answer, outlook = reply["texts"]["answer"], reply["texts"]["outlook"]
        if window == "near":
            before, told = re.findall(COUNT, answer)[-1:], outlook
        else:
            before, told = re.findall(f"from {COUNT}", outlook), answer
            today = next(trace for trace in reply["figure"]["data"] if trace["name"] == "Today")
            drawn = [
                f"about {count}"
                for text in today["text"]
                for count in re.findall(r"([\d,]+)<", text)
            ]
            assert not (before and drawn) or before == drawn
            before = before or drawn
            assert before or "from under 1" in outlook
        if not before:
            return
        last = number(before[0])
        for verb, count in re.findall(f"(reaches|{'|'.join(VERBS)}) ({COUNT[1:-1]}|[\\d,]+)", told):
            if verb in VERBS:
                assert (number(count) - last) * VERBS[verb] > 0, f"{answer} {outlook}"
                seen.add(verb)
            last = number(count)

    check()
    assert seen == set(VERBS)
