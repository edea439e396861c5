"""The warming stress test, after Crozier et al. 2021."""

from collections.abc import Collection

from model.cycle.warming import warmed_stages
from model.population.parts import in_words
from model.scenario import Scenario
from model.settings.options import warming_paths

PATHS = {
    "none": "No warming",
    "rcp45": "Moderate warming (RCP 4.5)",
    "rcp85": "Strong warming (RCP 8.5)",
    "custom": "Your own path",
}
QUARTILES = {"low": "Cooler quartile", "median": "Median", "high": "Warmer quartile"}


def paths_of(scenario: Scenario) -> dict[str, str]:
    """The names of its population's paths."""
    return {key: PATHS.get(key) or in_words(key) for key in warming_paths(scenario.file)}


def on_path(scenario: Scenario, path: str, quartile: str | None = None) -> Scenario:
    """Only warming by slopes has quartiles."""
    changes = {"options.warming.path": path}
    if quartile and scenario.file.warming:
        changes["options.warming.quartile"] = quartile
    return scenario.changed(changes)


def acted_on(scenario: Scenario) -> dict[str, str]:
    """By key, the name of each stage or driver that the scenario's path of warming moves."""
    file = scenario.file
    if file.warming:
        stages = warmed_stages(scenario).items()
        return {key: one.label or in_words(key) for key, one in stages if one.slope or one.se}
    drivers = file.paths.get(scenario.options.warming.path, ())
    return {key: file.rates[key].label or in_words(key) for key in drivers}


def only(scenario: Scenario, drivers: Collection[str]) -> Scenario:
    """The scenario with its warming acting on these stages or drivers alone."""
    file, path = scenario.file, scenario.options.warming.path
    if file.warming:
        stages = {key: one for key, one in warmed_stages(scenario).items() if key in drivers}
        usual = scenario.changed({"options.warming.slopes": None})
        return usual.with_file(file.replaced(warming=stages))
    trends = {key: trend for key, trend in file.paths[path].items() if key in drivers}
    return scenario.with_file(file.replaced(paths={path: trends}))
