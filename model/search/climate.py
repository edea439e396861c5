"""The warming stress test, after Crozier et al. 2021."""

from collections.abc import Collection

from model.population.bundled import OWN
from model.population.parts import in_words
from model.scenario import Scenario, Slopes

PATHS = {
    "none": "No warming",
    "rcp45": "Moderate warming (RCP 4.5)",
    "rcp85": "Strong warming (RCP 8.5)",
    "custom": "Your own path",
}
QUARTILES = {"low": "Cooler quartile", "median": "Median", "high": "Warmer quartile"}

# Each stage's name, and the basis of its default slope.
STAGES = {
    "egg_to_fry": ("Eggs in the river", "No evidence here, so no effect is assumed."),
    "fry_to_presmolt": ("Survival in the lake", "No evidence here, so no effect is assumed."),
    "presmolt_to_adult": (
        "Survival at sea",
        "Borrowed from Chinook: tagged, transported Snake River fish against winter sea "
        "temperature, 2000-2015. The Cedar's own 11 years show no effect (+0.5 ± 0.6).",
    ),
    "en_route": (
        "Locks to river",
        "The Cedar's 13 years against summer coastal sea temperature. It could well be zero.",
    ),
    "prespawn": (
        "Living to spawn",
        "The Cedar hatchery's 12 years against summer coastal sea temperature, used for the river "
        "too. It rests largely on the drop in 2014, and the default adult years are already warm.",
    ),
}


def paths_of(scenario: Scenario) -> dict[str, str]:
    """The names of its population's paths."""
    if scenario.cycle is None:
        return PATHS
    return {key: PATHS.get(key) or in_words(key) for key in ("none", *scenario.cycle.paths)}


def on_path(scenario: Scenario, path: str, quartile: str | None = None) -> Scenario:
    changes = {"options.warming.path": path}
    return scenario.changed(
        changes
        | ({"options.warming.quartile": quartile} if quartile and not scenario.cycle else {})
    )


def one_stage(scenario: Scenario, stage: str) -> Scenario:
    """The scenario with warming acting on this stage alone."""
    others = (key for key in Slopes.model_fields if key != stage)
    return scenario.changed(
        {f"options.warming.slopes.{key}": {"slope": 0, "se": 0} for key in others}
    )


def only(scenario: Scenario, drivers: Collection[str]) -> Scenario:
    """A population with a file, with its path acting on these rates alone."""
    population, path = scenario.cycle, scenario.options.warming.path
    assert population
    trends = {key: trend for key, trend in population.paths[path].items() if key in drivers}
    own = scenario.model_copy(update={"life_cycle": OWN})
    return own.bound_to(population.replaced(paths={path: trends}))
