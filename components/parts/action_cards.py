"""An action's tile, and the card that opens from it."""

from collections.abc import Iterable
from typing import Any

from dash import dcc, html

from components.backend.context import Context
from components.backend.tasks import attributes
from components.parts.action_fields import EFFECTS
from components.parts.action_words import restorable, typed_effect_text
from components.parts.controls import control, error_line, track
from components.parts.fields import field
from components.parts.widgets import (
    TextBox,
    button,
    edit_button,
    fold,
    labelled,
    live_text,
    note,
    row,
)
from model import actions
from model.cycle.counts import count_name
from model.lever_kinds import Lever
from model.scenario import Scenario
from model.settings.actions import OWN_KEYS, action_path

_RANGE = (
    "Each future draws its own effect: one in ten is below the low one, and one in ten above the "
    "high one."
)


def _box(context: Context, key: str, label: str, hint: str | None = None) -> html.Div:
    """Only the end of its label is seen, since the card gives the rest."""
    one = field(key, context.scenario)
    whole = [html.Span(one.label.rsplit(", ", 1)[0] + ", ", className="unseen"), label]
    box = TextBox({"field": key}, one.shown(context.scenario, context.rates), placeholder=hint)
    return labelled(whole, box, "", error_line(key))


def action_tile(context: Context, key: str) -> html.Div:
    """Its tick, and its name, from which its card opens. The name is live, to give its size."""
    on, name = f"action.{key}.on", actions.kind(context.scenario, key).name
    label = (
        [live_text(f"name.{key}", "unseen", html.Span)]
        if key in OWN_KEYS
        else html.Span(name, className="unseen")
    )
    value = field(on, context.scenario).shown(context.scenario, context.rates)
    options: Any = [{"value": "on", "label": label}]
    return html.Div(
        [
            html.Div(
                dcc.Checklist(options, value, id={"field": on}), className="ticks", title=name
            ),
            button(live_text(f"tile.{key}", tag=html.Span), "openAction", key),
            error_line(on),
        ],
        key=key,
        className="tile",
        **attributes(data_lever=key),
    )


def _effects(context: Context, key: str) -> html.Details:
    unit = "%" if actions.settings(context.scenario, key).moves_adults else "×"
    boxes = (_box(context, f"action.{key}.{part}", f"{part.title()} ({unit})") for part in EFFECTS)
    return fold("Type your own range", row(*boxes), note(_RANGE))


def _trigger_label(scenario: Scenario) -> str:
    counted = count_name(scenario.file) if scenario.file.counts else "run"
    return f"Only when the last {counted} was under"


def _restore(key: str, name: str) -> html.Button:
    """It has words, and so is seen, only while the effect is the room's own."""
    label = live_text(f"restore.{key}", tag=html.Span)
    edits = {"edits": {"action.restore": [key]}}
    return button(label, "edit", edits, "restore when-said", f"Restore our effect: {name}")


def _fails(key: str, name: str) -> html.Button:
    edits = {"edits": {"action.fails": key}}
    return button("What if it fails?", "edit", edits, "restore", f"What if it fails: {name}")


def _own(context: Context, key: str) -> html.Div:
    path = action_path(key)
    return row(
        control(f"{path}.name", context, "bare widest", "Its name"),
        button("Remove", "edit", {"edits": {"action.remove": key}}),
        control(f"{path}.stage", context),
    )


def action_card(context: Context, lever: Lever, brief: bool = False) -> html.Div:
    """A `brief` one has only its slider and its effect. Moving the slider takes the action."""
    key, scenario = lever.key, context.scenario
    kind, size = actions.kind(scenario, key), f"lever.{key}"
    sized, has_effect = field(size, scenario), kind.entry.verb != "set"
    box = TextBox({"field": size}, sized.shown(scenario, context.rates))
    body = [
        _own(context, key) if key in OWN_KEYS and not brief else None,
        html.Div(
            [
                track(lever, actions.size(scenario, key)),
                labelled(f"{sized.label} ({lever.unit})", box, "bare"),
                html.Span(lever.unit.partition(" ")[0]),
            ],
            className="size",
        ),
        error_line(size),
    ]
    details = [
        row(
            _box(context, f"action.{key}.from", "From"),
            _box(context, f"action.{key}.until", "Until", "for good"),
            _box(context, f"action.{key}.cost", "Yearly cost", "optional"),
        ),
        row(_box(context, f"action.{key}.while_below", _trigger_label(scenario), "every year")),
        live_text(f"taken.{key}", "how-often", html.P),
        live_text(f"basis.{key}", "note", html.P),
        fold("The evidence", note(kind.about)) if kind.about else None,
        _effects(context, key) if has_effect else None,
        _fails(key, kind.name) if has_effect else None,
    ]
    head = [
        live_text(f"name.{key}", tag=html.H3),
        live_text(f"evidence.{key}", "evidence", html.Span, title="How good the evidence is"),
    ]
    return html.Div(
        [
            html.Div(head, className="action-head"),
            *body,
            live_text(f"effect.{key}", "effect", html.P),
            None if key in OWN_KEYS else _restore(key, kind.name),
            *([] if brief else details),
        ],
        key=key,
        className="action",
        **attributes(data_lever=key, data_label=f"{sized.label}, slider"),
    )


def typed_effects_warning(scenario: Scenario, keys: Iterable[str]) -> html.Div | None:
    """For a page that tries actions that are off, whose typed effects nobody would think of."""
    typed = restorable(scenario, keys)
    if not typed:
        return None
    text = " ".join(typed_effect_text(scenario, key) for key in typed)
    restore = edit_button("Restore ours", {"action.restore": typed}, go=None)
    return html.Div([f"{text} ", restore], className="warning")
