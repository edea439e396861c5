"""What a scenario believes, and not what it does: a reading, warming, and actions' effects."""

from collections.abc import Collection
from typing import Any, NamedTuple

from model import actions
from model.scenario import Scenario
from model.settings.actions import OwnAction, action_path
from model.values import Effect


class Beliefs(NamedTuple):
    learns: bool
    paired: bool
    adult_years: tuple[int, int]
    # A path, and which of the climate models.
    warming: tuple[str, str]
    # By each action's name in the workshop, those that are not the ones that the actions came with.
    effects: tuple[tuple[str, Effect], ...] = ()
    # The warming by 2060 and by 2089, if the path is the room's own.
    degrees: tuple[float, float] | None = None

    def about(self, names: Collection[str]) -> "Beliefs":
        """Less the effects of all other actions."""
        return self._replace(effects=tuple(pair for pair in self.effects if pair[0] in names))


NO_WARMING = ("none", "median")


def with_effects(beliefs: Beliefs, effects: dict[str, Effect], scenario: Scenario) -> Beliefs:
    """With these effects too, for those of the actions that the scenario has."""
    effects, differing = dict(beliefs.effects) | effects, []
    for key, name in actions.workshop_names(scenario).items():
        usual = actions.kind(scenario, key).usual.effect
        if usual is not None and effects.get(name, usual) != usual:
            differing.append((name, effects[name]))
    return beliefs._replace(effects=tuple(differing))


def beliefs_of(scenario: Scenario) -> Beliefs:
    reading, warming = scenario.assumptions, scenario.options.warming
    has_models = warming.path in ("rcp45", "rcp85") and bool(scenario.file.warming)
    beliefs = Beliefs(
        reading.learn_from_counts,
        reading.pair_lake_and_ocean,
        reading.adult_years,
        (warming.path, warming.quartile if has_models else "median"),
        degrees=(warming.by_2060, warming.by_2089) if warming.path == "custom" else None,
    )
    names = actions.workshop_names(scenario).items()
    effects = {name: actions.settings(scenario, key).effect for key, name in names}
    return with_effects(beliefs, effects, scenario)


def _effect_changes(scenario: Scenario, effects: dict[str, Effect]) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for key, name in actions.workshop_names(scenario).items():
        usual, now = actions.kind(scenario, key).usual, actions.settings(scenario, key)
        effect, path = effects.get(name, usual.effect), action_path(key)
        if usual.effect is None or effect == now.effect:
            continue
        is_on = key in scenario.actions.active()
        changes |= {f"{path}.on": is_on, f"{path}.effect": effect}
        if isinstance(now, OwnAction):
            changes[f"{path}.usual"] = None if effect == usual.effect else usual.effect
        elif not is_on and now.model_copy(update={"on": True, "effect": effect}) == usual:
            # One that is off and at its usual settings need not be stored.
            changes[path] = None
    return changes


def believing(scenario: Scenario, beliefs: Beliefs) -> Scenario:
    """The same plan under these beliefs. Actions that are off take their effects too."""
    if beliefs_of(scenario) == beliefs:
        return scenario
    changes: dict[str, Any] = {
        "assumptions.learn_from_counts": beliefs.learns,
        "assumptions.pair_lake_and_ocean": beliefs.paired,
        "assumptions.adult_years": beliefs.adult_years,
        "options.warming.path": beliefs.warming[0],
        "options.warming.quartile": beliefs.warming[1],
    }
    if beliefs.degrees:
        changes["options.warming.by_2060"], changes["options.warming.by_2089"] = beliefs.degrees
    return scenario.changed(changes | _effect_changes(scenario, dict(beliefs.effects)))


def bearing_on(scenario: Scenario, beliefs: Beliefs) -> Beliefs:
    """Those that can move its numbers: less the effects of the actions that it does not take."""
    names = actions.workshop_names(scenario)
    beliefs = with_effects(beliefs, {}, scenario)
    return beliefs.about([names[key] for key in scenario.actions.active()])


def believes_alike(scenario: Scenario, workshop: Scenario) -> bool:
    """Whether a scenario gives the numbers that it would under the workshop's beliefs."""
    return bearing_on(scenario, beliefs_of(scenario)) == bearing_on(scenario, beliefs_of(workshop))
