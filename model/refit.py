"""A stored scenario, fitted to a population's file that may have been edited since."""

from contextlib import suppress
from typing import Any

from model.errors import InputError
from model.population.format import Population
from model.scenario import Scenario

# What a file can rule out, in the order in which each is tried again.
_ONE_BY_ONE = ("as_of", "assumptions", "changes_from", "levers", "options", "actions")


def _each_setting(settings: dict[str, Any]) -> list[tuple[str, Any]]:
    found = []
    for key in _ONE_BY_ONE:
        parts = settings[key].items() if isinstance(settings[key], dict) else None
        found += [(key, settings[key])] if parts is None else [(f"{key}.{k}", v) for k, v in parts]
    return found


def within(scenario: Scenario, file: Population) -> Scenario:
    """The scenario on this file, less each setting that the file no longer allows."""
    with suppress(InputError):
        return scenario.with_file(file)
    bare = {key: Scenario.model_fields[key].default for key in _ONE_BY_ONE}
    bare["years"] = max(scenario.years, file.fewest_years)
    kept = scenario.model_copy(update=bare).with_file(file)
    for key, value in _each_setting(scenario.model_dump(mode="json")):
        for one in value if key == "actions.own" else [value]:
            with suppress(InputError):
                own = [action.model_dump() for action in kept.actions.own]
                kept = kept.changed({key: [*own, one] if key == "actions.own" else one})
    return kept
