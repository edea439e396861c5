"""What is left of a brood after each survival's slider, which shows where the fish are lost."""

from functools import lru_cache

from model import actions, words
from model.cycle.budget import SPAWNERS, generation
from model.gains import living_with
from model.levers import levers_of
from model.population.dials import scaling
from model.population.format import Population
from model.scenario import Scenario
from model.table import Table


def _with_actions(scenario: Scenario, table: Table) -> tuple[Scenario, set[str]]:
    """With each survival where an action's middle effect puts it, and the keys of those."""
    levers, helped = levers_of(scenario), set()
    for key, action in scenario.actions.active().items():
        kind = actions.kind(scenario, key)
        is_a_survival = kind.stage in levers and scaling(scenario.file, kind.stage) == "odds"
        if kind.entry.odds and is_a_survival and scenario.years_of(action):
            better = living_with(scenario, key, table, action.effects[1])
            scenario = levers[kind.stage].moved(scenario, better)
            helped.add(kind.stage)
    return scenario, helped


@lru_cache(maxsize=16)
def _stage_names(population: Population) -> dict[str, str]:
    """By the key of the rate that each stage applies to wild fish."""
    stages = (s for s in population.named.stages if s.only != "hatchery" and not s.crowding)
    return {stage.rates()[stage.verb].same_as or "": stage.name for stage in stages}


def left_after(scenario: Scenario, table: Table, keys: list[str]) -> tuple[float, dict[str, str]]:
    """The adults that a brood leaves at average rates, and what is left after each lever.

    A lever that does not carry the brood a stage further has an empty text.
    """
    scenario, helped = _with_actions(scenario, table)
    stages = generation(scenario, table, removals=False).stages
    places = {stage.label: place for place, stage in enumerate(stages)}
    said, reached = dict.fromkeys(keys, ""), -1
    for key in keys:
        place = places.get(_stage_names(scenario.file).get(key, ""), -1)
        if place <= reached:
            continue
        stage, reached = stages[place], place
        said[key] = f"{words.fish(stage.left)} {words.lower_first(stage.label)}"
        if key in helped:
            said[key] += ", with the action"
    return stages[-1].left, said


def brood_text(scenario: Scenario, left: float, level: float) -> str:
    """It is given as the reason only where nothing is done, and the run ends short of its goal."""
    file = scenario.file
    is_fished = any(stage.catch for stage in file.stages) and not file.fishes_only_large_runs
    when = " before fishing" if is_fished else ""
    if left < 0.98 * SPAWNERS and level < scenario.goal and not scenario.has_changes:
        return f"Why: {SPAWNERS} spawners produce only {words.fish(left)}{when}"
    wild = " wild" if file.has_hatchery else ""
    return f"{SPAWNERS}{wild} spawners produce {words.fish(left)}{when}"
