"""Actions in words: what each would do, and what a plan holds."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy.special import ndtri

from model import actions, words
from model.cycle.effects import effect_at
from model.cycle.triggers import taken_key
from model.gains import acted_on, averages, rate_label, without_help
from model.levers import levers_of
from model.population.dials import dials, scaling
from model.scenario import Scenario
from model.settings.actions import OWN_KEYS, Action
from model.summary import Summary
from model.table import Table

# Equally likely futures, as the normal scores by which each draws an action's effect.
_SCORES = ndtri((np.arange(50) + 0.5) / 50)
# A range whose average is this many times its middle does not act as a slider at that middle does.
LOPSIDED = 1.1
Write = Callable[[float], str]


def _rough(share: float) -> str:
    return words.percent(share if share < 0.1 or share > 0.99 else round(share, 2))


def _amount(amount: float) -> str:
    return words.fish(amount, 3) if amount >= 100 else f"{amount:.3g}"


def _unlike_a_slider(
    scenario: Scenario, key: str, table: Table, middle: float, write: Write
) -> str:
    """Why the action gives other spawners than its stage's slider at the same survival."""
    effects = effect_at(actions.settings(scenario, key), _SCORES)
    average = float(averages(scenario, key, table, effects)[1].mean())
    if average <= LOPSIDED * middle:
        return ""
    return (
        f" Each future draws from that range, which averages {write(average)}, so this is not "
        f"the same as a slider at {write(middle)}."
    )


def _set_text(scenario: Scenario, key: str, table: Table) -> str:
    lever, to = levers_of(scenario)[actions.kind(scenario, key).stage], actions.size(scenario, key)
    if dials(scenario.file)[lever.key].is_catch and to <= min(lever.low, 0):
        return f"{lever.label}: none in its years."
    now = lever.text(lever.value(scenario, table))
    return f"{lever.label}: {lever.text(to)} in its years, in place of {now}."


def effect_text(scenario: Scenario, key: str, table: Table) -> str:
    """The middle effect, then the low and the high, on top of the sliders."""
    entry = actions.kind(scenario, key).entry
    values = np.array(actions.settings(scenario, key).effects)

    def ends(write: Write = _rough) -> str:
        low, high = write(float(values[0])), write(float(values[2]))
        return "" if low == high else f" (low {low}, high {high})"

    if entry.set:
        return _set_text(scenario, key, table)
    if entry.divert:
        to_hatchery = scenario.file.stage(entry.until or "") in scenario.file.young
        live = "live to be spawned" if to_hatchery else "live"
        swimmers = _rough(without_help(scenario, key, table))
        return f"{_rough(float(values[1]))} {live}{ends()}, against {swimmers} that swim."
    if entry.add:
        return f"Their fry do {_rough(float(values[1]))} as well as local ones{ends()}."
    rate = acted_on(scenario, key)
    write = _rough if scaling(scenario.file, rate) != "times" else _amount
    before, values = averages(scenario, key, table, values)
    middle = float(values[1])
    what = "Their survival" if entry.boost else rate_label(scenario, rate)
    move = "stays" if write(before) == write(middle) else f"{write(before)} to"
    text = f"{what}: {move} about {write(middle)}{ends(write)}."
    if key in scenario.actions.active():
        text += _unlike_a_slider(scenario, key, table, middle, write)
    return text


def taken_text(scenario: Scenario, key: str, result: Summary) -> str:
    """How often a trigger lets an action be taken, and what that does to its cost."""
    action = actions.settings(scenario, key)
    if (years := result["years_bound"].get(taken_key(key))) is None:
        return ""
    share = years / len(scenario.years_of(action))
    said = f"It is taken in {words.share(share)} of its years, over all the futures."
    if not action.cost or share == 1:
        return said
    average = words.exact(float(f"{share * action.cost:.2g}"))
    return f"{said} That costs about {average} a year on average, not {words.exact(action.cost)}."


def _effects(action: Action) -> list[str]:
    write = words.percent if action.moves_adults else lambda e: f"{words.exact(round(e, 2))}×"
    return [*map(write, action.effects)]


def range_text(action: Action) -> str:
    low, middle, high = _effects(action)
    return middle if low == high else f"{middle} ({low} to {high})"


def _named(scenario: Scenario, key: str) -> str:
    """With its effect where the room chose that, or a reader would take it for the usual one."""
    name = actions.name(scenario, key)
    if actions.has_typed_effect(scenario, key):
        middle = _effects(actions.settings(scenario, key))[1]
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
    entry = actions.kind(scenario, key).entry
    if entry.set:
        return entry.caveat
    whose = "our starting assumption, and no expert's"
    if scenario.has_own_file:
        whose = "from the population's file"
    return f"The range is {whose}. {entry.caveat}".strip()


def restorable(scenario: Scenario, keys: Iterable[str]) -> list[str]:
    """Those of these actions that came with an effect of ours, and now have the room's."""
    return [
        key
        for key in keys
        if key in scenario.file.actions and actions.has_typed_effect(scenario, key)
    ]


def typed_effect_text(scenario: Scenario, key: str) -> str:
    kind = actions.kind(scenario, key)
    theirs, ours = range_text(actions.settings(scenario, key)), range_text(kind.usual)
    return f"“{kind.name}” has the room's own effect, {theirs}, in place of our {ours}."


def setting_text(scenario: Scenario, key: str) -> str:
    """All that is set for one action."""
    action, kind = actions.settings(scenario, key), actions.kind(scenario, key)
    parts = []
    if kind.size:
        parts.append(f"{actions.count_text(actions.size(scenario, key))} {kind.size}")
    if key in OWN_KEYS or action.to is not None:
        parts.append(words.lower_first(rate_label(scenario, kind.stage)))
    if action.to is not None:
        parts[-1] += f" at {levers_of(scenario)[kind.stage].text(action.to)}"
    parts.append(actions.years_text(scenario, key))
    if action.to is None:
        parts.append(f"effect {range_text(action)}")
    if action.cost is not None:
        parts.append(f"{words.exact(action.cost)} a year")
    return ", ".join(parts)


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
