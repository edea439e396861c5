"""What can be changed on Explore: the main sliders, the actions, and a fold for all the rest."""

from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import attributes, region, task
from components.pages.explore import panels
from components.parts.action_cards import action_card, action_tile
from components.parts.controls import control, lever_control, lever_help, preset_menu
from components.parts.fields import fields_of
from components.parts.typed_gains import HINT
from components.parts.waiting import waiting_text
from components.parts.widgets import button, live_text, note, row, terms_button
from model.cycle.budget import SPAWNERS
from model.levers import action_levers, groups_of, levers_of, main_levers

# The key of the action whose card is open.
OPENED = "explore-action"
NO_ACTIONS = (
    "This population's file has no actions. Add your own: a gain in any survival, or a change of "
    "fishing for some years."
)
_TRACKS = (
    "Each slider is one of the population's rates in a typical year, or a rule that people set. "
    "Where years were measured, the darker stretch of its track runs from the worst to the best. "
    f"Under it is what is left of the young of {SPAWNERS} wild spawners, at average rates and "
    f"before any are caught or taken to a hatchery. It takes {SPAWNERS} to replace them. A box "
    f"takes a number. {HINT}"
)


def _heading(text: str, beside: Any = None) -> html.Div:
    return html.Div([html.H2(text), beside], className="group")


def _add_button() -> html.Button:
    return button("Add your own action", "edit", {"edits": {"action.add": True}})


def _sliders(context: Context, keys: list[str], keyed: str | None = None) -> list[html.Div]:
    levers, groups = levers_of(context.scenario), groups_of(context.scenario)
    names = {key: name for group in groups.values() for key, name in group.items()}
    return [lever_control(levers[key], context, names[key], key == keyed) for key in keys]


def _main(context: Context) -> list[Any]:
    levers, (wild, taken) = levers_of(context.scenario), main_levers(context.scenario)
    if not levers:
        return [note("This population's file marks none of its rates as a lever.")]
    helps = {lever.label: lever_help(lever, context) for lever in levers.values()}
    about = terms_button("The sliders", _TRACKS, helps)
    first_measured = next((key for key in wild if levers[key].record(context.rates)), None)
    return [
        html.Div([live_text("brood", tag=html.H2), about], className="group"),
        *_sliders(context, wild, first_measured),
        *(lever_control(levers[key], context) for key in taken),
    ]


@task
def action_tiles(context: Context) -> list[Any]:
    keys = list(action_levers(context.scenario))
    every = control("action.all", context) if len(keys) > 1 else None
    return [
        _heading("Actions (effects assumed)" if keys else "Actions", every),
        html.Div([action_tile(context, key) for key in keys], className="tiles")
        if keys
        else note(NO_ACTIONS),
        None if context.scenario.file.actions else row(_add_button()),
    ]


@task
def opened_action(context: Context) -> list[Any]:
    levers = action_levers(context.scenario)
    return [
        action_card(context, levers[key]) for key in levers if key == context.params.get(OPENED)
    ]


@task
def waiting(context: Context) -> html.P:
    text = waiting_text(context.scenario, context.rates)
    return html.P([html.B("The cost of waiting. "), text], className="waiting")


@task
def plan_settings(context: Context) -> list[Any]:
    when = "today" if context.scenario.file.readings.has_published_timing else None
    return [
        row(_add_button()) if context.scenario.file.actions else None,
        html.Div(control("changes_from", context, "inline"), **attributes(data_when=when)),
        region(waiting) if action_levers(context.scenario) else None,
        preset_menu(context) if "preset" in fields_of(context.scenario) else None,
    ]


def _more(context: Context) -> html.Details:
    """Its sliders are always mounted, for outside scripts. The rest is filled when it opens."""
    main = [key for keys in main_levers(context.scenario) for key in keys]
    parts: list[Any] = [region(plan_settings, "loads ownActions")]
    for group, names in groups_of(context.scenario).items():
        if keys := [key for key in names if key not in main]:
            can_close = group == "Fishing" and "fishery.open" in fields_of(context.scenario)
            parts.append(_heading(group, control("fishery.open", context) if can_close else None))
            parts += _sliders(context, keys)
    opener = ["More levers, assumptions", live_text("folded", "folded", html.Span)]
    parts.append(region(panels.assumptions, "loads"))
    return html.Details([html.Summary(opener), *parts], className="the-rest")


def side(context: Context) -> html.Section:
    return html.Section(
        [
            *_main(context),
            region(action_tiles, "ownActions"),
            region(opened_action, "ownActions", OPENED),
            _more(context),
        ],
        className="card levers",
        **attributes(aria_label="What to change"),
    )
