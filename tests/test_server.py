import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import plotly.graph_objects as go
import pytest
from pydantic_core import to_json

from components import results, routes
from components.cache import BoundedCache
from components.comparison import Comparison
from components.context import Context
from components.fields import FIELDS
from components.pages.site import PAGES
from components.spare_core import SpareCore
from components.tasks import DONE, messages
from components.workers import Workers
from data import bundled, published
from model import words
from model.levers import SURVIVAL_LEVERS
from model.outcomes import OUTCOMES, SERIES
from model.scenario import Scenario
from tests.support import ALL_OPTIONS, run_task, upload, wait_until

RATES = (bundled.FOLDER / "cedar_annual_rates.csv").read_text()


def view(client, *edits, **more):
    reply = client.post("/api/view", json={"edits": edits, **more})
    assert reply.status_code == 200, reply.text
    return reply.json


def test_the_public_api(client):
    reply = client.post("/api/simulate", json={}).json
    assert reply["year"] == list(range(1, 61)) and list(reply["outcomes"]) == list(OUTCOMES)
    assert list(reply["spawners"]) == ["q05", "q25", "median", "q75", "q95"]
    assert reply["outcomes"]["year_at_goal"] is None and reply["spawners"]["median"][0] == 12_038
    assert client.get("/healthz").status_code == 200
    bad = client.post("/api/simulate", json={"runs": 0})
    assert bad.status_code == 400 and bad.json["error"].startswith("runs:")
    large = client.post("/api/simulate", data=" " * 100_000)
    assert large.status_code == 413 and "64 KB" in large.json["error"]


def test_the_cache_tells_scenarios_and_data_apart(client, monkeypatch):
    calls, project = [], results.project
    monkeypatch.setattr(results, "project", lambda *given: calls.append(1) or project(*given))
    for scenario in ({"seed": 777}, {"name": "same", "seed": 777.0}, {"seed": 778}):
        client.post("/api/simulate", json=scenario)
    assert len(calls) == 2
    own = run_task(client, "apply_table", upload=upload(RATES.replace("0.0363", "0.3")))[0][
        "effects"
    ]["data"]["data"]
    answers = [
        view(client, scenario={"seed": 777}, data=data)["texts"]["answer"] for data in ({}, own, {})
    ]
    assert answers[0] == answers[2] != answers[1]


def test_the_cache_is_bounded_in_bytes():
    cache = BoundedCache(size=100_000)
    for number in range(1_000):
        cache.set(str(number), b"x" * 1_000)
    assert (
        cache.get("999")
        and cache.get("0") is None
        and sum(map(len, cache.memory.values())) <= 100_000
    )


def test_headers(client):
    page = client.get("/")
    policy = page.headers["Content-Security-Policy"]
    assert (
        "default-src 'self'" in policy
        and "unsafe" not in policy.split("script-src")[1].split(";")[0]
    )
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    for source in ("/assets/style.css", "/_dash-component-suites/dash/dcc/dash_core_components"):
        url = page.text[page.text.index(source) :].split('"')[0]
        reply = client.get(url, headers={"Accept-Encoding": "gzip, deflate, br"})
        assert "max-age=31536000" in reply.headers["Cache-Control"]
    assert reply.headers["Content-Encoding"] == "br"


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
        ("switch.odd_year_factor", ["on"], "calendar"),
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


def test_every_control_shows_what_it_was_given(client):
    start = {"start_year": 2020, "options": ALL_OPTIONS}
    shown = view(client, scenario=start)["fields"]
    for key in FIELDS:
        again = view(client, (key, shown[key]), scenario=start)
        assert (again["rejected"], again["fields"][key]) == ([], shown[key]), key


def test_typing_todays_value_gives_todays_numbers_but_an_applied_answer_is_exact(client):
    assert view(client, ("lever.fry_to_presmolt", "3.1"))["scenario"] == {"format": 1}
    applied = view(client, ("lever.fry_to_presmolt", {"exactly": 0.031}))["scenario"]
    assert applied["survival"] == {"fry_to_presmolt": {"mean": 0.031}}


def test_the_page_says_when_a_range_overrides_an_assumption(client):
    texts = view(client, ("preset", "1.4"), ("assumptions.pair_lake_and_ocean", ["on"]))["texts"]
    assert "Pairing has no effect" in texts["departures"]
    lines = messages("holds", Context(scenario={"based_on": "5.3", "runs": 50}))
    assert b"Only 2 of these readings" in b"".join(lines)


def test_the_sentence_and_the_cards(client):
    texts = view(
        client, ("preset", "1.5"), ("options.lake_capacity", "1e12"), ("start_year", "2020")
    )["texts"]
    assert texts["answer"].startswith(
        "In the middle outcome the run reaches 100,000 spawners in 2047; 7 in 10"
    )
    assert texts["change.collapse_risk"] == "▼ 28 points vs baseline"
    assert texts["departures"] == "With lake capacity (binds in under 1 of 60 years)."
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
def test_every_extreme_gives_a_sound_chart(series, switches, edits, client):
    figure = view(
        client, *edits, ("runs", 50), params={"chart-series": series, "chart-switches": switches}
    )["figure"]
    json.dumps(figure, allow_nan=False)
    axis = go.Figure(figure).layout.yaxis
    low, high = (10.0**end if axis.type == "log" else end for end in axis.range)
    assert min(v for trace in figure["data"] for v in [*trace["y"], high] if v is not None) >= low
    assert series != "spawners" or low < 100_000 < high


def test_counts_are_drawn_once_there_is_a_calendar(client):
    names = [
        [trace["name"] for trace in view(client, *edits)["figure"]["data"]]
        for edits in ((), [("start_year", 2020)])
    ]
    assert "Counted" not in names[0] and "Counted" in names[1]


def parts(node):
    if isinstance(node, dict):
        yield node
    for child in (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    ):
        yield from parts(child)


ODD_SCENARIOS = [{"lever.hatchery_take": 100}, {"lever.en_route": 0}, {"preset": "1.6"}]


@pytest.mark.parametrize(
    ("path", "edits"),
    [
        (path, edits)
        for path in PAGES
        for edits in ([{}] if path == "evidence" else [{}, *ODD_SCENARIOS])
    ],
    ids=str,
)
def test_every_page_fills_with_valid_figures(path, edits, client):
    scenario = view(client, *edits.items(), ("runs", 20), ("years", 20))["scenario"]
    context, waiting, done = (
        Context(scenario=scenario, path=path, params={"map-side": "5"}),
        ["page"],
        0,
    )
    while waiting:
        *lines, last = messages(waiting.pop(), context)
        assert last == DONE, last
        done += 1
        for part in parts(
            [content for line in lines if (content := json.loads(line)["children"])][-1:]
        ):
            waiting += [part["data-task"]] if "data-task" in part else []
            if "figure" in part:
                go.Figure(part["figure"])
    assert done > 1 or path == "glossary"


def test_comparisons_flag_other_assumptions_and_other_data():
    def flags(*scenarios, other_data=()):
        return " ".join(
            flag.children for flag in Comparison.of(Context(), list(scenarios), other_data).flags()
        )

    assert flags(Scenario(), published.scenario("5.4")) == ""
    assert "length of a generation" in flags(
        Scenario(), Scenario().changed({"assumptions.timing": "ages_3_to_5"})
    )
    assert "lake capacity" in flags(Scenario(), Scenario().changed({"options.lake_capacity": 5e6}))
    assert "other annual rates: A" in flags(Scenario(), other_data=["A"])


def test_at_most_eight_are_compared(client):
    assert (
        "between 1 and 8"
        in run_task(
            client, "comparison", params={"compare-chosen": list(published.scenarios())[:9]}
        )[0]["error"]
    )


def test_rates_with_nothing_in_the_sampling_years_are_refused_until_the_years_fit(client):
    other = upload(RATES.replace("\n20", "\n19"))
    assert "No year in 2014-2018" in run_task(client, "apply_table", upload=other)[-1]["error"]
    applied = run_task(
        client, "apply_table", upload=other, params={"preview-from": "1914", "preview-to": "1918"}
    )[-2]["effects"]["data"]
    assert applied["scenario"]["assumptions"] == {
        "timing": "ages_3_to_5",
        "adult_years": [1914, 1918],
    }
    assert "do not cover" in view(client, data=applied["data"])["notice"]


def test_heavy_work_beyond_the_queue_is_told_to_wait(client, monkeypatch):
    monkeypatch.setattr(routes, "workers", Workers(count=1, waiting=1))
    monkeypatch.setattr(routes.workers, "run", lambda job: iter([b"\n", DONE]))
    ask = lambda: client.post("/api/task/ranking", json={"scenario": {"seed": 5}})  # noqa: E731
    routes.workers.places.acquire()
    with ask():
        refused = ask()
        assert client.post("/api/simulate", json={}).status_code == 200
    assert refused.status_code == 503 and "busy" in refused.json["error"]
    with ask() as again:
        assert again.status_code == 200


def test_the_spare_core_gives_the_same_answer_and_is_replaced_when_it_dies(rates):
    spare, job = SpareCore(), (published.scenario("5.4"), rates, "hatchery_share", True)
    for _ in range(2):
        assert spare.ask(to_json(job)) is None
        wait_until(lambda: spare.ask(to_json(job)) == results.summarise(*job))
        assert (
            spare.ask(
                to_json((Scenario().changed({"assumptions.adult_years": [1900, 1901]}), *job[1:]))
            )
            is None
        )
        spare.process.kill()
        spare.process.wait()


def test_many_people_at_once_each_get_their_own_answer(client, rates):
    def ask(seed):
        return client.application.test_client().post("/api/simulate", json={"seed": seed}).data

    seeds = range(1_000, 1_200)
    with ThreadPoolExecutor(30) as pool:
        answers = list(pool.map(ask, seeds))
    assert answers == [
        results.summarise(Scenario(seed=seed), rates, "spawners", False) for seed in seeds
    ]


def test_large_scenarios_queue_and_small_ones_do_not(client, monkeypatch):
    monkeypatch.setattr(results, "_large_queue", threading.Semaphore(0))
    assert client.post("/api/simulate", json={"runs": 20_000, "seed": 9}).status_code == 503
    assert client.post("/api/simulate", json={"seed": 9}).status_code == 200


def test_a_worker_gives_way_when_abandoned_and_is_replaced_when_it_dies():
    workers, quick = Workers(count=1), json.dumps(["reference_points", {}]).encode()
    slow = workers.run(
        json.dumps(
            ["surface", {"scenario": {"runs": 5_000}, "params": {"map-side": "41"}}]
        ).encode()
    )
    assert next(line for line in slow if line.strip()).startswith(b'{"children"')
    slow.close()
    lines = [line for line in workers.run(quick) if line.strip()]
    assert len(lines) == 2 and b"83,000" in lines[0]
    process = workers._idle.queue[0].process
    process.kill()
    process.wait()
    assert list(workers.run(quick))[-1] == DONE
    workers._idle.queue[0].process.kill()
