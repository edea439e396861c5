"""Actions in words: what each would do, and what a plan holds."""

from collections.abc import Iterable

import numpy as np
from scipy.special import ndtri

from model import actions, words
from model.cycle.actions import effect_at
from model.cycle.pools import scale_odds, scenario_pools
from model.levers import LEVERS
from model.scenario import Action, Scenario
from model.table import Array, Table

# Equally likely futures, as the normal scores by which each draws an action's effect.
_SCORES = ndtri((np.arange(50) + 0.5) / 50)
# A range whose average is this many times its middle does not act as a slider at that middle does.
LOPSIDED = 1.1


def _rough(share: float) -> str:
    return words.percent(share if share < 0.1 or share > 0.99 else round(share, 2))


def _survivals(scenario: Scenario, key: str, table: Table, effects: Array) -> tuple[float, Array]:
    """The average survival that an action acts on: without it, and under each of these effects."""
    stage = actions.kind(scenario, key).stage
    pool = scenario_pools(scenario, table)[stage or "fry_to_presmolt_hatchery"]
    years = pool.shift(pool.unshifted())[:, None]
    with np.errstate(invalid="ignore"):
        better = scale_odds(years, effects) if stage else np.minimum(years * effects, 1)
    return pool.mean, np.nan_to_num(better, nan=1).mean(axis=0)


def _unlike_a_slider(scenario: Scenario, key: str, table: Table, middle: float) -> str:
    """Why the action gives other spawners than its stage's slider at the same survival."""
    effects = effect_at(actions.settings(scenario, key), _SCORES)
    average = float(_survivals(scenario, key, table, effects)[1].mean())
    if average <= LOPSIDED * middle:
        return ""
    return (
        f" Each future draws from that range, which averages {_rough(average)}, so this is not "
        f"the same as a slider at {_rough(middle)}."
    )


def effect_text(scenario: Scenario, key: str, table: Table) -> str:
    """The middle effect, then the low and the high, on top of the sliders."""
    values, more = np.array(actions.settings(scenario, key).effects), ""
    if key == "truck_adults":
        pools = scenario_pools(scenario, table)
        swimmers = _rough(pools["en_route"].mean * pools["prespawn_hatchery"].mean)
        sentence = f"{{}} live to be spawned{{}}, against {swimmers} that swim."
    elif key == "import_eggs":
        sentence = "Their fry do {} as well as local ones{}."
    else:
        stage = actions.kind(scenario, key).stage
        before, values = _survivals(scenario, key, table, values)
        what = LEVERS[stage].label if stage else "Their lake survival"
        move = "stays" if _rough(before) == _rough(values[1]) else f"{_rough(before)} to"
        sentence = f"{what}: {move} about {{}}{{}}."
        if key in scenario.actions.active():
            more = _unlike_a_slider(scenario, key, table, float(values[1]))
    low, middle, high = map(_rough, values.tolist())
    return sentence.format(middle, "" if low == high else f" (low {low}, high {high})") + more


def _effects(key: str, action: Action) -> list[str]:
    write = words.percent if key == "truck_adults" else lambda e: f"{words.exact(round(e, 2))}×"
    return [*map(write, action.effects)]


def _range_text(key: str, action: Action) -> str:
    low, middle, high = _effects(key, action)
    return middle if low == high else f"{middle} ({low} to {high})"


def _named(scenario: Scenario, key: str) -> str:
    """With its effect where the room chose that, or a reader would take it for the usual one."""
    name = actions.name(scenario, key)
    if actions.has_typed_effect(scenario, key):
        middle = _effects(key, actions.settings(scenario, key))[1]
        return f"{name} (effect {middle}, the room's own assumption)"
    return name


def evidence_text(scenario: Scenario, key: str) -> str:
    """Its card's badge. An effect that the room has typed no longer rests on our evidence."""
    if actions.has_typed_effect(scenario, key):
        return "the room's own"
    return actions.kind(scenario, key).evidence


def basis_text(scenario: Scenario, key: str) -> str:
    if actions.has_typed_effect(scenario, key):
        return "This effect is the room's own assumption."
    caveat = actions.kind(scenario, key).caveat
    return f"The range is our starting assumption, and no expert's. {caveat}".strip()


def restorable(scenario: Scenario, keys: Iterable[str]) -> list[str]:
    """Those of these actions that came with an effect of ours, and now have the room's."""
    return [key for key in keys if key in actions.KINDS and actions.has_typed_effect(scenario, key)]


def typed_effect_text(scenario: Scenario, key: str) -> str:
    kind = actions.KINDS[key]
    theirs, ours = (
        _range_text(key, action) for action in (actions.settings(scenario, key), kind.usual)
    )
    return f"“{kind.name}” has the room's own effect, {theirs}, in place of our {ours}."


def setting_text(scenario: Scenario, key: str) -> str:
    """All that is set for one action."""
    action, kind = actions.settings(scenario, key), actions.kind(scenario, key)
    parts = [
        f"{actions.count_text(actions.size(scenario, key))} {kind.size}" * bool(kind.size),
        words.lower_first(LEVERS[kind.stage].label) if key not in actions.KINDS else "",
        actions.years_text(scenario, key),
        f"effect {_range_text(key, action)}",
        "" if action.cost is None else f"{words.exact(action.cost)} a year",
    ]
    return ", ".join(filter(None, parts))


def plan_text(scenario: Scenario) -> str:
    taken = scenario.actions.active()
    years = {actions.years_text(scenario, key) for key in taken}
    if len(taken) > 2 and len(years) == 1 and scenario.plan_years:
        return f"Actions {years.pop()}: {'; '.join(_named(scenario, k) for k in taken)}."
    parts = [
        f"{_named(scenario, key)}, {actions.years_text(scenario, key)}"
        + " (outside the years projected, so it does nothing)" * (not scenario.years_of(action))
        for key, action in scenario.actions.active().items()
    ]
    return f"Actions: {'; '.join(parts)}." if parts else ""
