import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic_core import to_json

from components.backend import queueing, results
from components.backend.cache import BoundedCache
from components.backend.spare_core import SpareCore
from data import bundled, published
from model import summary
from model.scenario import Scenario
from tests.support import run_task, upload, view, wait_until

RATES = (bundled.FOLDER / "cedar_annual_rates.csv").read_text()


@pytest.mark.slow
def test_the_cache_tells_scenarios_and_data_apart(client, monkeypatch):
    calls, project = [], summary.project
    monkeypatch.setattr(summary, "project", lambda *a, **k: calls.append(1) or project(*a, **k))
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_warmed_spare_core_takes_the_first_job_that_it_is_offered(rates):
    spare, job = SpareCore(), (Scenario(), rates, "spawners", False)
    for _ in range(2):
        spare.warm()
        wait_until(lambda: not spare._turn.locked())
    assert spare.ask(to_json(job)) == results.summarise(*job)
    spare.process.kill()


@pytest.mark.slow
def test_many_people_at_once_each_get_their_own_answer(client, rates):
    def ask(seed):
        """As a page does, ask again if a slow computer says that it is busy."""
        own = client.application.test_client()
        replies = (own.post("/api/simulate", json={"seed": seed}) for _ in range(60))
        return next(reply.data for reply in replies if reply.status_code != 503)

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


@pytest.mark.parametrize("route", ["/api/simulate", "/api/view", "/api/task/comparison"])
@pytest.mark.parametrize("full", [(queueing, "_places"), (results, "_lanes")], ids=lambda x: x[1])
def test_with_no_place_or_no_turn_in_time_the_server_says_busy(route, full, client, monkeypatch):
    unseen = {"seed": 6_000 + len(route), "runs": len(full[1])}
    body = unseen if route == "/api/simulate" else {"scenario": unseen}
    monkeypatch.setattr(*full, free := threading.Semaphore(0))
    monkeypatch.setattr(queueing, "PATIENCE", 0.01)
    refused = client.post(route, json=body)
    assert (refused.status_code, refused.json["busy"]) == (503, True)
    assert client.get("/healthz").status_code == 200
    free.release()
    # Twice, to see that the one place is given back.
    assert [client.post(route, json=body).status_code for _ in range(2)] == [200, 200]
