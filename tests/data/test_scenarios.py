import base64
import json
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from data import published
from data.dataset import Dataset
from data.scenarios import from_link, read_scenario, title, to_link, write_scenario
from data.workshop import Pin, read_saved
from model.errors import InputError, check
from model.projection import project
from tests.support import ALL_OPTIONS, AWKWARD, SAMPLES


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"survival": {"en_route": {"mean": 1.2}}}, "survival.en_route.mean: .*at most 1"),
        ({"survival": {"en_route": {"mean": float("nan")}}}, "en_route.mean: .*finite"),
        ({"survival": {"en_route": {"mean": True}}}, "en_route.mean: .*number"),
        ({"survival": {"en_route": {"range": [0.5, 0.2]}}}, "en_route.range: Put the lower"),
        ({"survival": {"enroute": {}}}, 'survival: Unknown key "enroute". Did you mean "en_route"'),
        ({"gaol": 5}, 'Did you mean "goal"'),
        ({"goal": None}, "goal: .*empty"),
        (
            {"hatchery_take": {"thresholds": [5, 4, 6, 7, 8]}},
            "hatchery_take.thresholds: .*4 follows 5",
        ),
        ({"hatchery_take": {"shares": [0.5]}}, "hatchery_take.shares: .*need 6"),
        ({"start": {"river_females": -1}}, "start.river_females: .*at least 0"),
        ({"runs": 20_001}, "runs: .*at most 20,000"),
        ({"years": 201}, "years: .*at most 200"),
        ({"years": 60.5}, "years: .*whole"),
        ({"start_year": 19}, "start_year: .*at least 1800"),
        ({"based_on": "9.9"}, "based_on: Unknown published scenario"),
        ({"format": 99, "novelty": 1}, "newer version"),
        ({"name": "a\x00"}, "name: .*control"),
        ({"options": {"lake_capacity": 0}}, "options.lake_capacity: .*at least 1"),
        ({"options": {"hatchery_capacity": -5}}, "options.hatchery_capacity"),
        ({"options": {"bad_years": {"synchrony": 1.5}}}, "bad_years.synchrony"),
        ({"options": {"bad_years": {"persistence": 1}}}, "bad_years.persistence"),
        ({"options": {"phase_in": {"start": 61}}}, "phase_in.start: .*after the last year"),
        ({"options": {"odd_year_factor": 0.5}}, "odd_year_factor: .*calendar"),
        (
            {"assumptions": {"adult_years": [2005, 2010]}},
            "adult_years: No year in 2005-2010 .*prespawn_river",
        ),
        ([], "JSON object"),
    ],
)
def test_bad_input_names_its_field(settings, message, rates):
    with pytest.raises(InputError, match=message):
        project(read_scenario(settings), rates)


def test_keys_lie_over_the_published_version_and_null_removes():
    scenario = read_scenario(
        {"based_on": "5.3", "survival": {"fry_to_presmolt": {"mean": 0.08}, "en_route": None}}
    )
    assert (scenario.survival.fry_to_presmolt.range, scenario.survival.fry_to_presmolt.mean) == (
        (0.03, 0.07),
        0.08,
    )
    assert scenario.survival.en_route.range is None
    assert title(scenario) == "5.3, adjusted"
    assert len(published.scenarios()) == 40


@given(
    st.sampled_from(list(published.scenarios())),
    st.sets(st.sampled_from(list(ALL_OPTIONS))),
    st.sampled_from(AWKWARD) | st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=80),
    st.floats(0, 1),
)
def test_files_and_links_give_the_same_scenario_back(based_on, options, name, mean):
    scenario = read_scenario(
        {"based_on": based_on, "name": name, "notes": name, "start_year": 2030}
        | {"options": {key: ALL_OPTIONS[key] for key in options}}
        | {"survival": {"en_route": {"mean": mean, "range": None}}}
    )
    assert from_link(to_link(scenario)) == scenario
    assert read_saved(json.dumps(write_scenario(scenario)).encode()) == scenario


def test_a_damaged_link_is_refused():
    code = to_link(published.scenario("5.4"))
    bomb = "1." + base64.urlsafe_b64encode(zlib.compress(b" " * 4_000_000 + b"{}", 9)).decode()
    for damaged in (
        *(code[:cut] for cut in range(len(code))),
        code[:20] + "AA" + code[22:],
        bomb,
        "1.🐟",
    ):
        with pytest.raises(InputError, match="damaged"):
            from_link(damaged)
    with pytest.raises(InputError, match="newer version"):
        from_link("99" + code[1:])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((SAMPLES / "workshop-1.json").read_bytes()[:300], "cut short"),
        (b'{"type": "FeatureCollection"}', "not a workshop"),
        (b'{"kind": "cedar-sockeye-workshop", "format": 99, "more": 1}', "newer version"),
        (b"[" * 100_000, "not JSON"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x81", "not text"),
        ('{"name": "Ризо"}'.encode("cp1251"), "Save it as UTF-8"),
    ],
    ids=["truncated", "foreign", "newer", "nested", "binary", "code page"],
)
def test_a_bad_file_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_saved(content)


def test_every_stored_format_still_opens(rates):
    scenario = read_saved((SAMPLES / "scenario-1.json").read_bytes())
    assert (scenario.name, scenario.options.lake_capacity, scenario.survival.en_route.range) == (
        "sxʷaʔs 🐟",
        4.8e6,
        (0.4, 0.7),
    )
    assert from_link((SAMPLES / "link-1.txt").read_text().strip().removeprefix("?s=")) == scenario
    stored = json.loads((SAMPLES / "browser-storage-1.json").read_bytes())
    workshop = read_saved((SAMPLES / "workshop-1.json").read_bytes())
    assert workshop.current == scenario == workshop.pins[0].scenario
    assert [check(Pin, stored[f"cedar-sockeye.pin.{pin.id}"]) for pin in workshop.pins] == list(
        workshop.pins
    )
    assert check(Dataset, stored["cedar-sockeye.data"]) == workshop.data
    assert workshop.data.mark == workshop.pins[0].data != ""
    assert workshop.data.rates.fingerprint == rates.fingerprint
    assert workshop.stored() == json.loads((SAMPLES / "workshop-1.json").read_bytes())


def test_format_2_still_opens():
    scenario = read_saved((SAMPLES / "scenario-2.json").read_bytes())
    assert (scenario.as_of, scenario.changes_from, scenario.options.run_ceiling) == (
        2027,
        2030,
        68e4,
    )
    assert list(scenario.actions.active()) == ["truck_adults", "own_1"]
    assert (scenario.actions.truck_adults.start, scenario.actions.cool_canal.cost) == (2031, 9)
    assert from_link((SAMPLES / "link-2.txt").read_text().strip().removeprefix("?s=")) == scenario
    stored = json.loads((SAMPLES / "browser-storage-2.json").read_bytes())
    workshop = read_saved((SAMPLES / "workshop-2.json").read_bytes())
    assert workshop.current == scenario == check(Pin, stored["cedar-sockeye.pin.b2"]).scenario
    assert check(Dataset, stored["cedar-sockeye.data"]) == workshop.data
    assert workshop.pins[0].data == workshop.data.mark_for(scenario) != ""
    assert project(scenario, workshop.data.table("rates")).history.locks[4, 0] == 52_400
    assert workshop.stored() == json.loads((SAMPLES / "workshop-2.json").read_bytes())


def test_format_3_opens(rates):
    scenario = read_saved((SAMPLES / "scenario-3.json").read_bytes())
    assert from_link((SAMPLES / "link-3.txt").read_text().strip()) == scenario
    assert write_scenario(scenario) == json.loads((SAMPLES / "scenario-3.json").read_bytes())
    assert (project(scenario, rates).series("catch")[5:12:2, 0] > 0).tolist() == [0, 0, 0, 1]
    workshop = read_saved((SAMPLES / "workshop-3.json").read_bytes())
    assert workshop.stored() == json.loads((SAMPLES / "workshop-3.json").read_bytes())
    lights, learned = (pin.scenario for pin in workshop.pins)
    assert (lights.actions.own[0].effect, lights.actions.own[0].usual) == (1.05, (1.05, 1.1, 1.3))
    assert learned.assumptions.learn_from_counts and len(workshop.choices) == 3


@pytest.mark.parametrize(
    ("settings", "version"),
    [
        ({"based_on": "1.4", "format": 2}, 1),
        ({"as_of": 2026}, 2),
        ({"assumptions": {"uncertain_rates": True}}, 2),
        ({"options": {"run_ceiling": 5}}, 2),
        ({"life_cycle": "camas", "options": {"warming": {"path": "rcp45"}}}, 2),
        ({"life_cycle": "pink", "options": {"run_ceiling": 5}}, 3),
        ({"actions": {"own": [{"name": "Close", "stage": "fishery", "to": -0.45}]}}, 3),
    ],
)
def test_a_scenario_is_written_in_the_oldest_format_that_holds_it(settings, version):
    scenario = read_scenario(settings)
    assert write_scenario(scenario)["format"] == int(to_link(scenario)[0]) == version
