"""What a reply on the drag path says of the controls: each one's value, and the words beside it."""

from typing import Any, NamedTuple

from components.parts.action_words import (
    basis_text,
    effect_text,
    evidence_text,
    restorable,
    taken_text,
)
from components.parts.brood import brood_text, left_after
from components.parts.controls import (
    lever_gain,
    lever_note,
    slider_value,
    todays_values,
    track_marks,
)
from components.parts.fields import every_field, field, fields_of
from model import actions
from model.levers import action_levers, levers_of, main_levers
from model.scenario import Scenario
from model.summary import Summary
from model.table import Table


class Controls(NamedTuple):
    texts: dict[str, str]
    fields: dict[str, Any]
    sliders: dict[str, float]
    # Where today's value and the record lie on each slider's track.
    tracks: dict[str, dict[str, str]]
    # The keys of the levers that are moved, and of the actions that are taken.
    changed: list[str]


def _of_an_action(scenario: Scenario, key: str, table: Table, result: Summary) -> dict[str, str]:
    name, is_on = actions.kind(scenario, key).name, key in scenario.actions.active()
    return {
        f"name.{key}": name,
        f"tile.{key}": actions.name(scenario, key) if is_on else name,
        f"effect.{key}": effect_text(scenario, key, table),
        f"evidence.{key}": evidence_text(scenario, key),
        f"restore.{key}": "Restore our effect" if restorable(scenario, [key]) else "",
        f"taken.{key}": taken_text(scenario, key, result),
        f"basis.{key}": basis_text(scenario, key),
    }


def held_box(scenario: Scenario, table: Table, key: str) -> dict[str, Any]:
    """The number beside the slider that is held, which keeps pace with the chart."""
    if not key.startswith("lever."):
        return {}
    share = key.replace("lever.", "share.", 1)
    box = field(share if share in fields_of(scenario) else key, scenario)
    return {box.key: box.shown(scenario, table)}


def controls_of(scenario: Scenario, table: Table, result: Summary, is_moving: bool) -> Controls:
    """In a drag it has only the levers' own, since a full room cannot wait for all the others."""
    levers, today, active = (
        levers_of(scenario),
        todays_values(scenario, table),
        scenario.actions.active(),
    )
    movable = action_levers(scenario) if active or not is_moving else {}
    if is_moving:
        movable = {key: lever for key, lever in movable.items() if key in active}
        shown = [field(f"lever.{key}", scenario) for key in (*levers, *movable)]
        shown += [one for key, one in fields_of(scenario).items() if key.startswith("share.")]
    else:
        shown = every_field(scenario)
    texts: dict[str, str] = {}
    sliders, tracks = {}, {}
    for key, lever in levers.items():
        texts[f"note.lever.{key}"] = lever_note(lever, scenario, table, today[key])
        texts[f"gain.lever.{key}"] = lever_gain(lever, scenario, table, today[key])
        sliders[key] = slider_value(lever, lever.value(scenario, table))
        if not is_moving:
            tracks[key] = track_marks(lever, table, today[key])
    adults, left = left_after(scenario, table, main_levers(scenario)[0])
    texts["brood"] = brood_text(scenario, adults, result["outcomes"]["final_level"])
    texts |= {f"left.lever.{key}": text for key, text in left.items()}
    for key, lever in movable.items():
        texts |= _of_an_action(scenario, key, table, result)
        sliders[key] = slider_value(lever, actions.size(scenario, key))
    changed = [key for key, lever in levers.items() if lever.is_moved(scenario)]
    fields = {one.key: one.shown(scenario, table) for one in shown}
    return Controls(texts, fields, sliders, tracks, [*changed, *active])
