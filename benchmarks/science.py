"""The model and the analyses, in one process: `python -m benchmarks.science`."""

import os
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

from benchmarks.drag import move_lake
from benchmarks.report import Measure, seconds, show
from data import bundled
from data.reading.reader import read_table
from data.scenarios import read_scenario
from model.evidence.reconcile import Question, fit_structures
from model.evidence.ricker import BOOTSTRAPS, fit_ricker
from model.levers import LEVERS
from model.scenario import Scenario
from model.search.learning import sources_of_spread
from model.search.plans import Musts, each_plan
from model.search.solve import solve
from model.search.surface import Surface, map_levers
from model.search.targets import Target
from tests.support import SIX, TODAY

LAKE, CANAL = LEVERS["fry_to_presmolt"], LEVERS["en_route"]
MUSTS = Musts(collapse_risk=0.05, hatchery_share=0.5)


def scenario_ms(start: Scenario, new_seed: bool = False) -> float:
    def run(number: int) -> None:
        move_lake(start.changed({"seed": 100 + number}) if new_seed else start)

    return 1000 * seconds(run, 100)


def scenarios() -> Iterator[Measure]:
    baseline, today = Scenario(), read_scenario(TODAY)
    usual, from_today = scenario_ms(baseline), scenario_ms(today)
    yield Measure("From today, as a multiple of the published time", from_today / usual, "x", 2)
    yield Measure("As published, with a new seed", scenario_ms(baseline, new_seed=True), "ms")
    yield Measure("Ten times the futures", scenario_ms(Scenario(runs=10_000)) / usual, "x", 12)


def searches() -> Iterator[Measure]:
    rates, baseline, today = bundled.rates(), Scenario(), read_scenario(TODAY)
    plans = seconds(lambda n: list(each_plan(today.changed({"seed": n}), rates, SIX, MUSTS)), 5)
    yield Measure("All 64 plans", plans, "s")
    # The commit to compare with may be one that has no views.
    if find_spec("model.views"):
        from benchmarks.views import which_plan

        yield from which_plan(MUSTS)
    six = today.with_actions(SIX)
    yield Measure("What to learn first", seconds(lambda _: sources_of_spread(six, rates), 5), "s")
    one_lever = seconds(lambda _: solve(baseline, rates, LAKE, Target()), 7)
    yield Measure("Solve lake survival", one_lever, "s")
    for kind in ("goal", "chance"):
        every = seconds(
            lambda _, kind=kind: [solve(baseline, rates, v, Target(kind)) for v in LEVERS.values()],
            3,
        )
        yield Measure(f"Solve all levers, target '{kind}'", every, "s")

    def pictures() -> Iterator[Surface]:
        steps = map_levers(baseline, rates, LAKE, CANAL, "final_level", Target())
        return (picture for _, picture in steps if picture)

    yield Measure("Map 21 x 21, first picture", seconds(lambda _: next(pictures()), 3), "s")
    yield Measure("Map 21 x 21, whole", seconds(lambda _: list(pictures()), 3), "s")


def fits() -> Iterator[Measure]:
    for count in (1_000, BOOTSTRAPS):
        ricker = seconds(
            lambda _, n=count: fit_ricker(bundled.brood(), 1982, 2002).bootstrap(n), 20
        )
        yield Measure(f"Ricker fit with {count:,} bootstraps", ricker, "s")

    if folder := os.environ.get("CEDAR_REFERENCE_DATA"):
        table = read_table((Path(folder) / "wenatchee_inputs.csv").read_bytes(), "series", "").table
        question = Question(
            (("new_hos", "old_hos"), ("new_nos", "old_nos")),
            ("BON", "IHR", "MCN", "PRO", "RIS"),
            variances={"new_hos": 0.168647, "new_nos": 0.137480},
        )
        fitted = seconds(lambda _: list(fit_structures(table, question, (3,))), 1)
        yield Measure("Wenatchee, structure 3", fitted, "s")
    else:
        print("Wenatchee was not measured: CEDAR_REFERENCE_DATA is not set.", file=sys.stderr)


if __name__ == "__main__":
    show(chain(scenarios(), searches(), fits()))
