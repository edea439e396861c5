"""What one move of a slider costs the server: `python -m benchmarks.drag`.

A shared machine changes speed by a third from one second to the next, which hides a difference of
a tenth. So with --on-call this stays alive, and measures the next case for each line it reads.
"""

import json
import sys
from collections.abc import Callable
from functools import partial
from itertools import count, cycle

from app import server
from benchmarks.report import Measure, seconds, show
from data import bundled
from data.scenarios import no_change, read_scenario
from model.levers import LEVERS, levers_of
from model.projection import project
from model.scenario import Scenario
from model.summary import summary_of
from tests.support import ALL_OPTIONS, SIX, TODAY

_moves = count()


def somewhere(low: float, high: float) -> float:
    """A value that no cache has met. Steps of the golden ratio spread evenly and never repeat."""
    return low + (high - low) * (next(_moves) * 0.6180339887498949 % 1)


def move_lake(start: Scenario) -> None:
    scenario = LEVERS["fry_to_presmolt"].moved(start, somewhere(0.03, 0.13))
    result = project(scenario, bundled.rates())
    result.bands()
    result.outcomes()


def move_sea(start: Scenario) -> None:
    summary_of(levers_of(start)["sea"].moved(start, somewhere(0.01, 0.02)), bundled.rates())


def cases() -> dict[str, Callable[[], None]]:
    today, client = read_scenario(TODAY), server.test_client()
    everything = read_scenario({"options": ALL_OPTIONS, "start_year": 2020})

    def simulate() -> None:
        body = {"survival": {"fry_to_presmolt": {"mean": somewhere(0.03, 0.13)}}}
        assert client.post("/api/simulate", json=body).status_code == 200

    def reply(**more: bool) -> None:
        edits = [["lever.fry_to_presmolt", somewhere(3, 13)]]
        body = {"scenario": TODAY, "edits": edits, "axis_top": 500_000} | more
        assert client.post("/api/view", json=body).status_code == 200

    # An older commit sends its words with every reply.
    can_wait = client.post("/api/view", json={"chart_only": True}).status_code == 200

    return {
        "New scenario, 1,000 futures x 60 years, bands and outcomes": partial(
            move_lake, Scenario()
        ),
        "The same from today": partial(move_lake, today),
        "From today, with all six actions": partial(move_lake, today.with_actions(SIX)),
        "Every option on": partial(move_lake, everything),
        "Bear Valley Chinook, from its file": partial(move_sea, no_change("bear_valley")),
        "POST /api/simulate, uncached (in process)": simulate,
        "A reply in mid-drag with its words, from today (in process)": reply,
        "The same with the chart alone": partial(reply, chart_only=True) if can_wait else reply,
    }


def timed(what: str, work: Callable[[], None], repeats: int) -> Measure:
    return Measure(what, 1000 * seconds(lambda _: work(), repeats), "ms")


if __name__ == "__main__":
    if "--on-call" in sys.argv:
        for _, (what, work) in zip(sys.stdin, cycle(cases().items())):
            print(json.dumps(timed(what, work, 5)), flush=True)
    else:
        show(timed(what, work, 200) for what, work in cases().items())
