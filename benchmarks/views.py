"""What it costs to judge every plan under every view. `science` runs it."""

from collections.abc import Iterator

from benchmarks.report import Measure, seconds
from data import bundled
from data.scenarios import read_scenario
from model.choice.grid import Grid, Row
from model.choice.verdicts import verdict
from model.search.plans import Musts, each_plan
from model.views import views_of
from tests.support import SIX, TODAY


def which_plan(musts: Musts) -> Iterator[Measure]:
    rates, today = bundled.rates(), read_scenario(TODAY)

    def answer(seed: int, how_many_views: int) -> str:
        scenario = today.changed({"seed": seed})
        rows = [Row.of(plan) for plan in each_plan(scenario, rates, SIX, musts)]
        grid = Grid(rows, views_of(scenario, rates)[:how_many_views], musts, rates)
        list(grid.fill())
        return verdict(grid)

    # Each has a seed of its own, so that none finds its draws already made.
    first = seconds(lambda n: answer(200 + n, 1), 5)
    every = seconds(lambda n: answer(300 + n, 6), 3)
    yield Measure("Which plan?, under the view in force", first, "s")
    yield Measure("Under all six views, as a multiple of that", every / first, "x", 6)
