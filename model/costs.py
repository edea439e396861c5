"""What the actions cost each year. A workshop has one list of costs, for all of its plans."""

from collections.abc import Mapping

from model import actions
from model.scenario import Scenario
from model.settings.actions import action_path


def _names(scenario: Scenario) -> dict[str, str]:
    """By key, what each action goes by in the list. Any but the Cedar's has its population too."""
    prefix = f"{scenario.population}/" if scenario.life_cycle else ""
    return {key: prefix + name for key, name in actions.workshop_names(scenario).items()}


def costs_of(scenario: Scenario) -> dict[str, float | None]:
    """The list that a scenario holds, with None for an action that has no cost."""
    if not scenario.is_bound:
        return {}
    return {name: actions.settings(scenario, key).cost for key, name in _names(scenario).items()}


def with_costs(scenario: Scenario, costs: Mapping[str, float]) -> Scenario:
    """The scenario with these costs. Where the list has none, it keeps its own."""
    if not (costs and scenario.is_bound):
        return scenario
    changes: dict[str, object] = {}
    for key, name in _names(scenario).items():
        if name in costs and costs[name] != actions.settings(scenario, key).cost:
            changes[f"{action_path(key)}.cost"] = costs[name]
            changes[f"{action_path(key)}.on"] = key in scenario.actions.active()
    return scenario.changed(changes) if changes else scenario
