"""The controls on an action's card. Their keys are `action.KEY.PART`, and `lever.KEY`."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from components.parts.costs import typed_money
from components.parts.field_kinds import ChoiceField, Field, LeverField, NumberField, SwitchField
from data.reading.numbers import typed_number
from model import actions, words
from model.beliefs import believing
from model.errors import InputError, unknown
from model.lever_kinds import Lever
from model.levers import OWN_LEVERS, action_levers, levers_of
from model.parties import askable
from model.population.dials import dials, scaling
from model.scenario import Scenario
from model.settings.actions import Action, action_path
from model.table import Table
from model.views import failing

# Where a new action starts, in a population that has this lever.
_USUAL_STAGE = "fry_to_presmolt"
_PARTS = {"from": "from", "until": "until", "while_below": "trigger", "cost": "yearly cost"}
EFFECTS = ("low", "middle", "high")


def _changed(scenario: Scenario, key: str, part: str, value: Any) -> Scenario:
    """Typing on a card does not switch it on."""
    actions.kind(scenario, key)
    path = action_path(key)
    on = key in scenario.actions.active()
    return scenario.changed({f"{path}.on": on, f"{path}.{part}": value})


def _tidied(scenario: Scenario, key: str) -> Scenario:
    """One that is off and at its usual settings need not be stored."""
    kind = actions.kinds_in(scenario.file).get(key)
    off = kind and kind.usual.model_dump() | {"on": False}
    if actions.settings(scenario, key).model_dump() == off:
        return scenario.changed({action_path(key): None})
    return scenario


@dataclass(frozen=True)
class Switch(SwitchField):
    action: str

    def shown(self, scenario: Scenario, table: Table) -> list[str]:
        return ["on"] * (self.action in scenario.actions.active())

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        return _tidied(_changed(scenario, self.action, "on", bool(value)), self.action)


class Every(SwitchField):
    """All the actions at once."""

    def shown(self, scenario: Scenario, table: Table) -> list[str]:
        keys = action_levers(scenario).keys()
        return ["on"] if keys and keys <= scenario.actions.active().keys() else []

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        for key in action_levers(scenario):
            scenario = _tidied(_changed(scenario, key, "on", bool(value)), key)
        return scenario


class Size(LeverField):
    def shown(self, scenario: Scenario, table: Table) -> str:
        return words.exact(self.lever.scale * actions.size(scenario, self.lever.key))

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        if isinstance(value, dict):
            return self.lever.moved(scenario, typed_number(value.get("exactly")))
        return self.lever.moved(scenario, float(f"{typed_number(value) / self.lever.scale:.12g}"))


@dataclass(frozen=True)
class Part(NumberField):
    """A year, the trigger, the cost, or one of the three effects."""

    action: str = ""
    part: str = ""

    @property
    def _scale(self) -> int:
        return 100 if self.unit == "%" else 1

    def shown(self, scenario: Scenario, table: Table) -> str:
        one = actions.settings(scenario, self.action)
        if self.part in EFFECTS:
            return words.exact(self._scale * one.effects[EFFECTS.index(self.part)])
        if self.part in ("cost", "while_below"):
            return "" if (value := getattr(one, self.part)) is None else words.exact(value)
        if self.part == "until":
            return str(one.until or "")
        return str(one.start or scenario.year_zero + scenario.first_change)

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        if self.part in EFFECTS:
            effects = list(actions.settings(scenario, self.action).effects)
            effects[EFFECTS.index(self.part)] = self.number(value)
            return _changed(scenario, self.action, "effect", effects)
        read = typed_money if self.part == "cost" else typed_number
        number = read(value) if str("" if value is None else value).strip() else None
        if self.part == "from" and number == scenario.year_zero + scenario.first_change:
            number = None
        return _tidied(_changed(scenario, self.action, self.part, number), self.action)


def own_stages(scenario: Scenario) -> dict[str, str]:
    """The levers that a room's own action can act on: by their odds, or else by setting them."""
    levers, known = levers_of(scenario), dials(scenario.file)
    better = {key: one.label for key, one in levers.items() if scaling(scenario.file, key)}
    others = (key for key in levers if key not in better and known[key].use != "driver")
    return better | {key: f"Set: {levers[key].label}" for key in others}


def _on_stage(scenario: Scenario, stage: str, action: Action | None = None) -> dict[str, Any]:
    """An own action's settings on a lever. One that is set starts at the bottom of its slider."""
    if scaling(scenario.file, stage):
        return {"stage": stage, "to": None, "effect": (action and action.effect) or 1}
    return {"stage": stage, "to": levers_of(scenario)[stage].low, "effect": None, "usual": None}


@dataclass(frozen=True)
class OwnStage(ChoiceField):
    action: str

    def text(self, scenario: Scenario, table: Table) -> str:
        return levers_of(scenario)[self.shown(scenario, table)].label

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        action = actions.settings(scenario, self.action)
        if value == self.shown(scenario, table):
            return scenario
        if not isinstance(value, str) or value not in own_stages(scenario):
            raise unknown("stage", value, own_stages(scenario))
        settings = _on_stage(scenario, value, action).items()
        return scenario.changed({f"{action_path(self.action)}.{k}": v for k, v in settings})


class Add(Field):
    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        own = [one.model_dump() for one in scenario.actions.own]
        if not (stages := own_stages(scenario)):
            raise InputError("This population has no lever for an action to act on.")
        stage = _USUAL_STAGE if _USUAL_STAGE in stages else next(iter(stages))
        new = {"name": f"Our own action {len(own) + 1}"} | _on_stage(scenario, stage)
        return scenario.changed({"actions.own": [*own, new]})


class Remove(Field):
    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        listed = scenario.actions.listed()
        if not isinstance(value, str) or value not in listed.keys() & OWN_LEVERS.keys():
            raise InputError("There is no such action of your own.")
        kept = [one for key, one in listed.items() if key in OWN_LEVERS and key != value]
        return scenario.changed({"actions.own": [one.model_dump() for one in kept]})


class Restore(Field):
    """Gives some actions the effects that they came with."""

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        ours = actions.kinds_in(scenario.file)
        if not isinstance(value, list) or not all(str(key) in ours for key in value):
            raise InputError("Only an action that came with an effect can have it back.")
        for key in value:
            usual = ours[key].usual.effect
            scenario = _tidied(_changed(scenario, key, "effect", usual), key)
        return scenario


class Fails(Field):
    """What if one action is done, and does no good?"""

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        if not isinstance(value, str) or value not in askable(scenario):
            raise InputError("Only an action that has an effect can fail.")
        return believing(scenario, failing(scenario, value, table))


class CarryOn(Field):
    """What is being done now: at its usual size, without a break and for good."""

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        start = scenario.as_of + 1 if scenario.as_of and scenario.changes_from else None
        for key in actions.dropped(scenario):
            kind = actions.kind(scenario, key)
            usual_size = {kind.size: kind.entry.size} if kind.size else {}
            scenario = actions.switched_on(
                scenario, key, usual_size | {"from": start, "until": None}
            )
        return scenario


@lru_cache
def _fields(lever: Lever, unit: str, stages: tuple[tuple[str, str], ...]) -> dict[str, Field]:
    """`unit` is that of its effect, or empty if it has none. Only an own action has `stages`."""
    key = lever.key
    name = OWN_LEVERS[key].label if key in OWN_LEVERS else lever.label
    found: list[Field] = [Switch(f"action.{key}.on", name, key), Size(f"lever.{key}", name, lever)]
    for part, label in _PARTS.items():
        found.append(Part(f"action.{key}.{part}", f"{name}, {label}", action=key, part=part))
    for part in EFFECTS if unit else ():
        label = f"{name}, {part} effect"
        found.append(Part(f"action.{key}.{part}", label, unit, action=key, part=part))
    if key in OWN_LEVERS:
        found.append(Field(f"{action_path(key)}.name", f"{name}, name"))
        found.append(OwnStage(f"{action_path(key)}.stage", f"{name}, stage", stages, key))
    return {field.key: field for field in found}


def _fields_of(lever: Lever, scenario: Scenario) -> dict[str, Field]:
    kind = actions.kinds(scenario).get(lever.key)
    unit = {"divert": "%", "set": ""}.get(kind.entry.verb, "×") if kind else "×"
    stages = tuple(own_stages(scenario).items()) if lever.key in OWN_LEVERS else ()
    return _fields(lever, unit, stages)


_EVERY = Every("action.all", "All")
_BUTTONS = (
    _EVERY,
    Add("action.add", "Add"),
    Remove("action.remove", "Remove"),
    Restore("action.restore", "Restore"),
    Fails("action.fails", "What if it fails?"),
    CarryOn("action.carry_on", "Carry on"),
)


def action_field(key: str, scenario: Scenario | None = None) -> Field | None:
    """An own action's are known even once it is removed, so that a late edit gets a message."""
    scenario = scenario or Scenario()
    for lever in (OWN_LEVERS | action_levers(scenario)).values():
        if key.startswith(
            (f"action.{lever.key}.", f"lever.{lever.key}", action_path(lever.key))
        ) and (found := _fields_of(lever, scenario).get(key)):
            return found
    return next((button for button in _BUTTONS if button.key == key), None)


def action_fields(scenario: Scenario) -> list[Field]:
    levers = action_levers(scenario).values()
    return [_EVERY, *(field for lever in levers for field in _fields_of(lever, scenario).values())]
