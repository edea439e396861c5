"""Malformed, huge and deeply nested input at every route and reader: a refusal, never a fault."""

import copy
import json
from collections import Counter
from itertools import islice
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.backend.context import Context
from components.backend.tasks import TASKS, messages
from components.parts.fields import every_field
from components.parts.params import Amount, Param
from data import bundled
from data.export import table_rows, workbook
from data.reading.kinds import KINDS
from data.reading.numbers import typed_number
from data.reading.reader import read_table
from data.scenarios import from_link, read_scenario
from data.workshop import read_saved
from model.errors import InputError
from tests.support import ALL_ACTIONS, ALL_OPTIONS, SAMPLES, upload

ODD = [0, -1, 1, 0.5, 1e-300, 1e308, 10**400, "", "0", "1e999", "-0", "100", "\ud800", "a" * 500]
ODD += [True, None, [], {}]
VALUES = st.recursive(
    st.sampled_from(ODD) | st.floats() | st.integers() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3)
    ),
    max_leaves=5,
)
SCENARIO = read_scenario(
    {
        "options": ALL_OPTIONS,
        "as_of": 2026,
        "changes_from": 2030,
        "actions": ALL_ACTIONS,
        "runs": 5,
        "years": 20,
    }
).model_dump(mode="json")
WORKSHOP = json.loads((SAMPLES / "workshop-1.json").read_bytes())
ROUTES = ["/api/simulate", "/api/view", *(f"/api/task/{name}" for name in TASKS)]


@st.composite
def damaged(draw, sound):
    """A sound document with one value, at any depth, replaced."""
    node = document = copy.deepcopy(sound)
    while True:
        key = draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (isinstance(node[key], dict | list) and node[key] and draw(st.integers(0, 5))):
            node[key] = draw(VALUES)
            return document
        node = node[key]


@st.composite
def spliced(draw, content):
    start = draw(st.integers(0, len(content)))
    patch = draw(
        st.binary(max_size=6)
        | st.sampled_from([b'"', b",", b"\n", b"%", b"e999", b"-", b"9" * 400])
    )
    return content[:start] + patch + content[start + draw(st.sampled_from([0, 1, 20, 10**6])) :]


def answered(reply):
    """True for an answer, and False for a refusal in words. Anything else fails."""
    assert reply.status_code in (200, 400, 413), reply.text
    assert reply.status_code == 200 or reply.json["error"]
    return reply.status_code == 200


def accepted(read, *given):
    try:
        read(*given)
    except InputError:
        return False
    return True


def some_pass_and_some_are_refused(examples, strategy, passes):
    """Much damage is harmless, so a reader that refuses everything fails, as does a blind one."""
    seen = Counter()

    @settings(max_examples=examples)
    @given(strategy)
    def attempt(value):
        seen[passes(value)] += 1

    attempt()
    assert min(seen[True], seen[False]) >= examples / 50, seen


@pytest.mark.slow
def test_damaged_scenarios(client):
    def passes(scenario):
        direct = answered(client.post("/api/simulate", data=json.dumps(scenario)))
        on_page = answered(client.post("/api/view", data=json.dumps({"scenario": scenario})))
        # The page also fits a scenario to the data, so it takes all that the API does.
        assert on_page or not direct
        return direct

    assert passes(SCENARIO)
    some_pass_and_some_are_refused(600, damaged(SCENARIO), passes)


@pytest.mark.slow
def test_any_value_in_any_control(client):
    fields = [one.key for one in every_field(read_scenario(SCENARIO))]
    others = ["action.add", "action.remove", "action.own_5.on", "lever.own_5", "nothing"]
    others += ["actions.own.4.name", "fishery.shares.7", "hatchery_take.thresholds.0"]

    def passes(edit):
        reply = client.post("/api/view", data=json.dumps({"scenario": SCENARIO, "edits": [edit]}))
        if not answered(reply):
            return False
        assert all(reply.json["texts"][f"error.{key}"] for key in reply.json["rejected"])
        return not reply.json["rejected"]

    some_pass_and_some_are_refused(600, st.tuples(st.sampled_from(fields + others), VALUES), passes)


@pytest.mark.slow
def test_damaged_requests_to_quick_tasks(client):
    sound = {"scenario": {"runs": 5}, "data": WORKSHOP["data"], "stored_pins": WORKSHOP["pins"]}
    sound |= {"address": "http://a/", "upload": upload("{}")}
    quick = st.sampled_from([name for name, task in TASKS.items() if not task.heavy])

    def passes(request):
        body, name = request
        answered(client.post("/api/view", data=json.dumps(body)))
        return answered(client.post(f"/api/task/{name}", data=json.dumps(body)))

    some_pass_and_some_are_refused(400, st.tuples(damaged(sound), quick), passes)


def declared_params():
    """Whether each page control is typed in, by its key."""
    import gc

    from components.pages import site  # noqa: F401

    found = (one for one in gc.get_objects() if isinstance(one, Param))
    made_as_needed = ["goal-from-cedar", "mix-limit-en_route", "drivers-lag-min_spawning_flow_cfs"]
    made_as_needed += ["drivers-change-peak_incubation_flow_cfs", "present-step", "present-home"]
    return {one.key: isinstance(one, Amount) for one in found} | dict.fromkeys(made_as_needed, True)


PARAMS = declared_params()

READERS = {
    "target": ["solutions", "holds"], "hold": ["holds"], "mix": ["mixes", "offer_boxes"], "map": ["surface"], "rank": ["ranking"], "plans": ["plans"],
    "climate": ["stress_test"], "goal": ["reference_points"], "drivers": ["driver_fit", "driver_boxes"], "counts": ["reconciled"],
    "data": ["table_chart", "preview"], "preview": ["preview"], "compare": ["comparison"], "present": ["slide"],
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("group", sorted({key.split("-")[0] for key in PARAMS}))
def test_any_value_in_any_page_control(group, short_ranking):
    rates, chance = upload((bundled.FOLDER / "cedar_annual_rates.csv").read_text()), Random(1)

    def last_lines(changes, whole):
        params = {"target-kind": "by_year", "target-year": "10", "map-side": "3"}
        params |= {"hold-lever": "fishery"} | changes
        context = Context(scenario={"runs": 2, "years": 10}, params=params, upload=rates)
        for name in READERS.get(group, ["page"]):
            *_, last = islice(messages(name, context), None if whole else 1)
            yield json.loads(last)

    assert all(line == {"done": True} for line in last_lines({}, whole=True))
    for key in sorted(key for key in PARAMS if key.split("-")[0] == group):
        kinds = {"target-chance": "chance", "target-risk": "risk", "target-spawners": "level"}
        kind = {"target-kind": kinds.get(key, "by_year")}
        for value in chance.sample([*ODD, float("nan"), [[]], [1, "a"], {"a": None}], 8):
            # A task reads its controls as it starts. Only a number can change what it then does.
            is_number = PARAMS[key] and accepted(typed_number, value)
            for line in last_lines(kind | {key: value}, whole=is_number):
                assert not is_number or line.keys() & {"done", "error"}
                assert line.get("error") != "", (key, value)


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"nul",
        b"\xff\xfe\x00",
        b"[" * 30_000,
        b'{"a":' * 500 + b"1" + b"}" * 500,
        b"9" * 30_000,
        b" " * (11 * 2**20),
    ],
    ids=["empty", "cut", "binary", "open", "deep", "long number", "huge"],
)
@pytest.mark.slow
def test_every_route_refuses_rubbish(body, client):
    for route in ROUTES:
        reply = client.post(route, data=body)
        assert reply.status_code in (400, 413) and reply.json["error"], route
    assert client.post("/_dash-update-component", data=body).status_code == 404


@pytest.mark.parametrize(
    "path",
    [
        "_dash-component-suites/os/x.js",
        "_dash-component-suites/dash/x.js",
        "assets/../app.py",
        "assets/none.js",
    ],
)
def test_files_that_are_not_there(path, client):
    assert client.get("/" + path).status_code == 404


@pytest.mark.slow
def test_damaged_workshop_files():
    def passes(content):
        if opens := accepted(read_saved, content):
            assert read_saved(content).format == 1
        return opens

    sound = json.dumps(WORKSHOP).encode()
    files = damaged(WORKSHOP).map(lambda document: json.dumps(document).encode()) | spliced(sound)
    assert passes(sound)
    some_pass_and_some_are_refused(400, files, passes)


def test_damaged_links(client):
    def passes(code):
        opens = answered(client.post("/api/view", json={"link_code": code}))
        assert opens == accepted(from_link, code)
        assert not opens or from_link(code).name == "sxʷaʔs 🐟"
        return opens

    sound = (SAMPLES / "link-1.txt").read_bytes()[3:].strip()
    codes = st.text() | spliced(sound).map(lambda code: code.decode("latin-1"))
    assert passes(sound.decode())
    some_pass_and_some_are_refused(100, codes, passes)


TABLES = [
    *(
        Path(bundled.FOLDER / name).read_bytes()
        for name in ("cedar_annual_rates.csv", "cedar_fry_and_flow.csv")
    ),
    workbook({"a": table_rows(bundled.brood())}),
]


@pytest.mark.slow
def test_damaged_tables():
    def passes(file):
        if reads := accepted(read_table, *file, "file"):
            assert read_table(*file, "file").table.years
        return reads

    contents = st.one_of(*map(spliced, TABLES), st.binary())
    some_pass_and_some_are_refused(800, st.tuples(contents, st.sampled_from(list(KINDS))), passes)
