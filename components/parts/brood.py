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
    stages = (stage for stage in population.named.stages if stage.only != "hatchery")
    return {stage.rates()[stage.verb].same_as or "": stage.name for stage in stages}


def left_after(scenario: Scenario, table: Table, keys: list[str]) -> dict[str, str]:
    """For those of these levers that carry the brood a stage further, at average rates."""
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
        elif stage is stages[-1] and stage.left < 0.98 * SPAWNERS:
            said[key] += ": too few"
    return said
