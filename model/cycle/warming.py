"""How much warmer each year is, and what that does to the odds of surviving."""

from collections.abc import Iterator

import numpy as np

from model.cycle.draws import Draws, normals, shared
from model.population.offers import Warmed
from model.scenario import Scenario
from model.settings import cedar
from model.settings.options import Warming
from model.table import Array

# °C of north-east Pacific warming since 2015, by 2060 and by 2089 (Crozier et al. 2021).
WARMING_YEARS = (2015, 2060, 2089)
WARMING_PATHS = {
    "rcp45": {"low": (0.8, 1.0), "median": (1.1, 1.3), "high": (1.4, 1.7)},
    "rcp85": {"low": (1.2, 2.4), "median": (1.6, 2.8), "high": (2.0, 3.4)},
}


def degrees_warmer(warming: Warming, start_year: int | None, years: int) -> Array:
    """The warming in each year: straight lines between the path's points, then level."""
    points = {"none": (0.0, 0.0), "custom": (warming.by_2060, warming.by_2089)}.get(warming.path)
    points = points or WARMING_PATHS[warming.path][warming.quartile]
    calendar = (start_year or cedar.FILE.first_year) + np.arange(years)
    return np.asarray(np.interp(calendar, WARMING_YEARS, (0, *points)))


def warmed_stages(scenario: Scenario) -> dict[str, Warmed]:
    """Those of its population's file, with any slopes that the scenario has changed."""
    stages = dict(scenario.file.warming)
    for key, slope in scenario.options.warming.slopes:
        if slope != getattr(cedar.USUAL_SLOPES, key):
            stages[key] = stages[key].model_copy(update=dict(slope))
    return stages


def slope_scores(seed: int, runs: range, stage: str) -> Array:
    """Each future's one normal score for the error in a stage's slope."""
    return np.asarray(normals(Draws(seed, runs, 1), f"slope of {stage}")[0])


@shared
def _factor(draws: Draws, degrees: tuple[float, ...], key: str, stage: Warmed) -> Array:
    slope = stage.slope + stage.se * slope_scores(draws.seed, draws.runs, key)
    return np.exp(np.array(degrees)[:, None] * slope)


def warming_factors(scenario: Scenario, draws: Draws) -> Iterator[tuple[tuple[str, ...], Array]]:
    """Some rates, and what their odds are multiplied by: exp(each future's slope × the warming)."""
    if not (scenario.options.is_on("warming") and scenario.file.warming):
        return
    degrees = degrees_warmer(scenario.options.warming, scenario.year_zero + 1, draws.years)
    for key, stage in warmed_stages(scenario).items():
        if stage.slope or stage.se:
            yield stage.rates, _factor(draws, tuple(degrees.tolist()), key, stage)
