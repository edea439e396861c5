"""The controls on an action's card. Their keys are `action.KEY.PART`, and `lever.KEY`."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from components.parts.costs import typed_money
from components.parts.field_kinds import ChoiceField, Field, LeverField, NumberField, SwitchField
from data.reading.numbers import typed_number
from model import actions, words
from model.errors import InputError
from model.levers import ACTION_LEVERS, OWN_LEVERS, SURVIVAL_LEVERS
from model.scenario import Scenario, TruckAdults, action_path
from model.table import Table

EFFECTS = ("low", "middle", "high")
_LEVERS = ACTION_LEVERS | OWN_LEVERS


def _changed(scenario: Scenario, key: str, part: str, value: Any) -> Scenario:
    """Typing on a card does not switch it on."""
    actions.kind(scenario, key)
    path = action_path(key)
    on = key in scenario.actions.active()
    return scenario.changed({f"{path}.on": on, f"{path}.{part}": value})


def _tidied(scenario: Scenario, key: str) -> Scenario:
    """One that is off and at its usual settings need not be stored."""
    kind = actions.KINDS.get(key)
    if kind and actions.settings(scenario, key) == kind.usual.model_copy(update={"on": False}):
        return scenario.changed({action_path(key): None})
    return scenario


@dataclass(frozen=True)
class Switch(SwitchField):
    action: str

    def shown(self, scenario: Scenario, table: Table) -> list[str]:
        return ["on"] * (self.action in scenario.actions.active())

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        return _tidied(_changed(scenario, self.action, "on", bool(value)), self.action)


class Size(LeverField):
    def shown(self, scenario: Scenario, table: Table) -> str:
        return words.exact(actions.size(scenario, self.lever.key))

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        typed = value.get("exactly") if isinstance(value, dict) else value
        return self.lever.moved(scenario, typed_number(typed))


@dataclass(frozen=True)
class Part(NumberField):
    """A year, the cost, or one of the three effects."""

    action: str = ""
    part: str = ""

    @property
    def _scale(self) -> int:
        return 100 if self.unit == "%" else 1

    def shown(self, scenario: Scenario, table: Table) -> str:
        one = actions.settings(scenario, self.action)
        if self.part in EFFECTS:
            return words.exact(self._scale * one.effects[EFFECTS.index(self.part)])
        if self.part == "cost":
            return "" if one.cost is None else words.exact(one.cost)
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


class Add(Field):
    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        own = [one.model_dump() for one in scenario.actions.own]
        new = {"name": f"Our own action {len(own) + 1}", "stage": "fry_to_presmolt", "effect": 1}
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
        if not isinstance(value, list) or not all(str(key) in actions.KINDS for key in value):
            raise InputError("Only an action that came with an effect can have it back.")
        for key in value:
            usual = actions.KINDS[key].usual.effect
            scenario = _tidied(_changed(scenario, key, "effect", usual), key)
        return scenario


class CarryOn(Field):
    """Trucking as it is being done now: at its usual size, without a break and for good."""

    def edited(self, scenario: Scenario, value: Any, table: Table) -> Scenario:
        start = scenario.as_of + 1 if scenario.as_of and scenario.changes_from else None
        as_now = {"adults": TruckAdults().adults, "from": start, "until": None}
        return actions.switched_on(scenario, "truck_adults", as_now)


@lru_cache
def _fields(key: str) -> dict[str, Field]:
    name, unit = _LEVERS[key].label, "%" if key == "truck_adults" else "×"
    labels = {"from": "from", "until": "until", "cost": "yearly cost"}
    labels |= {part: f"{part} effect" for part in EFFECTS}
    found: list[Field] = [
        Switch(f"action.{key}.on", name, key),
        Size(f"lever.{key}", name, _LEVERS[key]),
    ]
    for part, label in labels.items():
        shown_in = unit * (part in EFFECTS)
        found.append(
            Part(f"action.{key}.{part}", f"{name}, {label}", shown_in, action=key, part=part)
        )
    if key in OWN_LEVERS:
        stages = tuple((stage, lever.label) for stage, lever in SURVIVAL_LEVERS.items())
        found.append(Field(f"{action_path(key)}.name", f"{name}, name"))
        found.append(ChoiceField(f"{action_path(key)}.stage", f"{name}, stage", stages))
    return {field.key: field for field in found}


_ALL = {key: field for action in _LEVERS for key, field in _fields(action).items()}
_BUTTONS = (
    Add("action.add", "Add"),
    Remove("action.remove", "Remove"),
    Restore("action.restore", "Restore"),
    CarryOn("action.carry_on", "Carry on trucking"),
)
_ALL |= {field.key: field for field in _BUTTONS}


def action_field(key: str) -> Field | None:
    return _ALL.get(key)


def action_fields(scenario: Scenario) -> list[Field]:
    return [field for key in actions.kinds(scenario) for field in _fields(key).values()]
