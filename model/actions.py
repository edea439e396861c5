"""A scenario's actions by name: those of its population's file, and the room's own."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from model import words
from model.errors import InputError, unknown
from model.population.format import Population
from model.population.offers import SIZES, ActionEntry
from model.population.parts import in_words
from model.scenario import Scenario
from model.settings.actions import OWN_KEYS, Action, OwnAction, action_path, usual_settings
from model.values import MAX_NAME

_NO_ENTRY = ActionEntry.model_construct()


@dataclass(frozen=True)
class Kind:
    name: str
    # Its settings until the user gives others.
    usual: Action
    evidence: str
    about: str
    # The setting that holds its number of fish or eggs, if it moves any.
    size: str = ""
    # Its name with {} for that number.
    sized: str = ""
    # The first rate whose odds it multiplies, or the lever that it sets.
    stage: str = ""
    # What it does, as a population's file says it.
    entry: ActionEntry = _NO_ENTRY


def _kind(key: str, entry: ActionEntry, usual: Action) -> Kind:
    name, size = entry.label or in_words(key), SIZES.get(entry.verb, "")
    sized = (entry.sized or f"{name}, {{}} {size}") if size else ""
    stage = entry.odds[0] if entry.odds else entry.set or ""
    return Kind(name, usual, entry.evidence, entry.about, size, sized, stage, entry)


@lru_cache(maxsize=16)
def kinds_in(population: Population) -> dict[str, Kind]:
    entries = population.actions.items()
    return {key: _kind(key, entry, usual_settings(entry)) for key, entry in entries}


@lru_cache(maxsize=64)
def _own_kind(action: OwnAction) -> Kind:
    verb: dict[str, Any] = {"odds": (action.stage,)}
    about = "It multiplies the odds of surviving one stage. The effect is the room's own."
    if action.to is not None:
        verb = {"set": action.stage}
        about = "It holds one lever at a value, for its years alone."
    entry = ActionEntry.model_construct(label=action.name, evidence="yours", about=about, **verb)
    as_given = {"effect": action.usual, "usual": None}
    return _kind("", entry, action if action.usual is None else action.model_copy(update=as_given))


def kinds(scenario: Scenario) -> dict[str, Kind]:
    """Those of its population's file, and the scenario's own."""
    own = map(_own_kind, scenario.actions.own)
    return kinds_in(scenario.file) | dict(zip(OWN_KEYS, own, strict=False))


def kind(scenario: Scenario, key: str) -> Kind:
    if found := kinds_in(scenario.file).get(key):
        return found
    if key not in (known := kinds(scenario)):
        raise unknown("action", key, known)
    return known[key]


def workshop_names(scenario: Scenario) -> dict[str, str]:
    """By key, what each action goes by in a workshop's costs and views.

    A room's own goes by its name, since its key is only its place in one scenario.
    """
    names: dict[str, str] = {}
    for key, its in kinds(scenario).items():
        name = f"own-{its.name}" if key in OWN_KEYS else key
        while name in names.values():
            name += "+"
        names[key] = name
    return names


def settings(scenario: Scenario, key: str) -> Action:
    """An action's settings, or those that it would have if switched on."""
    return scenario.actions.listed().get(key) or kind(scenario, key).usual


def has_typed_effect(scenario: Scenario, key: str) -> bool:
    """Whether its effect is the room's own assumption, and not the one that it comes with."""
    action = settings(scenario, key)
    if action.to is not None:
        return False
    return key in OWN_KEYS or action.effect != kind(scenario, key).usual.effect


def dropped(scenario: Scenario) -> dict[str, str]:
    """The actions that are being done now, and that it drops for its first year at least.

    Each has what to call the doing of it, such as "trucking".
    """
    found, taken = {}, scenario.actions.active()
    for key, entry in scenario.file.actions.items():
        if entry.since and entry.since <= (scenario.as_of or 0):
            goes_on = key in taken and scenario.start_up + 1 in scenario.years_of(taken[key])
            if not goes_on or (entry.size and not size(scenario, key)):
                found[key] = entry.doing or f"“{kind(scenario, key).name}”"
    return found


def dropped_text(scenario: Scenario) -> str:
    """What to call all that it drops of what is being done now. Empty if it drops nothing."""
    doings = list(dropped(scenario).values())
    return "work" if len(doings) > 1 else "".join(doings)


def size(scenario: Scenario, key: str) -> float:
    """Its number of fish or eggs, or the value that it sets, or else its middle effect."""
    action, field = settings(scenario, key), kind(scenario, key).size
    if action.to is not None:
        return action.to
    return float(getattr(action, field) if field else action.effects[1])


def count_text(count: float) -> str:
    """A number that the user chose, in millions where that loses nothing."""
    return words.fish(count, 3) if count >= 1e6 and count % 1e4 == 0 else words.exact(count)


def name(scenario: Scenario, key: str) -> str:
    its = kind(scenario, key)
    called = its.sized.replace("{}", count_text(size(scenario, key))) if its.size else its.name
    return called if settings(scenario, key).while_below is None else f"{called} when needed"


def years_text(scenario: Scenario, key: str) -> str:
    action = settings(scenario, key)
    start = scenario.year_zero + scenario.years_of(action).start
    years = f"from {start} to {action.until}" if action.until else f"from {start}"
    if action.while_below is None:
        return years
    return f"{years}, only after a count under {count_text(action.while_below)}"


def switched_on(scenario: Scenario, key: str, changes: dict[str, Any] | None = None) -> Scenario:
    """The scenario with an action on, or a refusal that calls the action by its name."""
    called, path = kind(scenario, key).name, action_path(key)
    settings = {f"{path}.{part}": value for part, value in {"on": True, **(changes or {})}.items()}
    try:
        return scenario.changed(settings)
    except InputError as error:
        raise InputError(error.reason, f"“{called}”") from None


def plan_name(scenario: Scenario) -> str:
    """Its actions, in as many words as a name has room for."""
    keys = list(scenario.actions.active())
    for names in ([name(scenario, key) for key in keys], [kind(scenario, k).name for k in keys]):
        if len(text := " + ".join(names)) <= MAX_NAME:
            return text or "No action"
    return f"{len(keys)} actions"
