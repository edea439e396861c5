"""Explore: what happens if we change this?"""

from typing import Any

from dash import dcc, html

from components.backend.context import Context
from components.backend.tasks import attributes, heavy_task, region
from components.pages import workshop
from components.pages.explore import panels
from components.pages.explore.action_tab import action_cards
from components.pages.explore.loss_charts import losses
from components.pages.explore.view import PLOTTED, SWITCH_NAMES, SWITCHES, WINDOW, cards_of
from components.parts import theme
from components.parts.controls import control, lever_control, preset_menu
from components.parts.fields import fields_of
from components.parts.params import Choice
from components.parts.views import PREFIX, over_views
from components.parts.widgets import (
    button,
    chart_tools,
    help_button,
    icon_button,
    link,
    live_text,
    note,
    panel,
    segment,
    segments,
)
from model import words
from model.choice.verdicts import all_views, range_text
from model.levers import groups_of, levers_of
from model.outcomes import OUTCOMES, Outcome, series_of

TAB = Choice(
    "explore-tab",
    "What to change",
    {"levers": "Levers", "actions": "Actions", "assumptions": "Assumptions"},
)
_TRACKS = (
    "Each slider is one of the population's rates in a typical year, such as the share of fish "
    "that live through a stage, or a rule that people set. Where years were measured, the blue "
    "stretch of its track runs from the worst to the best. Once you move it, a black tick marks "
    "where it was."
)


def _span(key: str, kind: str = "") -> Any:
    return live_text(key, kind, html.Span)


def headline(*after: Any) -> html.Div:
    """`after` follows the answer, on its last line."""
    first = html.Div([live_text("answer", "answer", html.P), *after])
    return html.Div([first, live_text("outlook", "outlook", html.P)], className="headline")


def live_chart(*controls: Any, switches: Any = None, with_data: bool = False) -> html.Figure:
    """The chart that the drag path draws. A page with no header names the user's data under it."""
    blank = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}
    graph = dcc.Graph(id="trajectory", figure=blank, config=theme.CONFIG, responsive=True)
    caption = [
        _span("needs", "needs"),
        _span("departures", "departures"),
        _span("reading", "reading"),
        _span("limits"),
        _span("data") if with_data else None,
    ]
    return html.Figure(
        [
            html.Div([*controls, chart_tools(switches)], className="chart-head"),
            live_text("footing", "footing", html.P, data_when="published"),
            html.Div(graph, className="plot"),
            html.Figcaption(caption),
        ],
        className="chart card live",
    )


def _card(key: str, outcome: Outcome) -> html.Div:
    label, meaning = outcome.label, outcome.meaning
    figures = [_span(f"card.{key}", "value")]
    if key == "collapse_risk":
        figures.append(_span("empty_river", "aside"))
        meaning += f" Empty river: {words.lower_first(OUTCOMES['empty_river_risk'].meaning)}"
    return html.Div(
        [
            label,
            html.Div(figures),
            live_text(f"change.{key}", "change"),
            help_button(label, meaning),
        ]
    )


def cards(context: Context | None = None) -> html.Div:
    shown = cards_of((context or Context()).scenario)
    return html.Div([_card(*one) for one in shown.items()], className="cards")


def _plan() -> html.Div:
    """What someone who follows a link needs: whose plan it is, what it changes, and why."""
    parts = [live_text("name", tag=html.B), _span("changes", "changes"), _span("notes", "notes")]
    return html.Div(parts, className="sent")


def _chart(context: Context) -> html.Figure:
    file, start, pressed = context.scenario.file, "File's start", "file"
    if file.readings.has_published_timing:
        start, pressed = "As published", "published"
    footings = (
        segment("From today", "edit", {"edits": {"footing": "today"}}, "today"),
        segment(start, "edit", {"edits": {"footing": "published"}}, pressed),
    )
    windows = (
        segment(_span(f"window.{key}"), "params", {WINDOW.key: key}, f"window-{key}")
        for key in WINDOW.choices or ()
    )
    return live_chart(
        PLOTTED.control(context, series_of(context.scenario)),
        segments("Footing", *footings) if file.counts else None,
        segments(WINDOW.label, *windows),
        switches=SWITCHES.ticks(context, SWITCH_NAMES, []),
    )


def _levers(context: Context) -> list[Any]:
    scenario, levers = context.scenario, levers_of(context.scenario)
    beside: dict[str, Any] = {"Growing up": help_button("The sliders", _TRACKS)}
    if "fishery.open" in fields_of(scenario):
        beside["Fishing"] = control("fishery.open", context)
    parts: list[Any] = []
    for group, names in groups_of(scenario).items():
        parts.append(html.Div([html.H2(group), beside.get(group)], className="group"))
        parts += [lever_control(levers[key], context, name) for key, name in names.items()]
    if "preset" in fields_of(scenario):
        parts.append(preset_menu(context))
    return parts or [note("This population's file marks none of its rates as a lever.")]


def _side(context: Context) -> html.Section:
    """The sliders are always there, for outside scripts. The other tabs are filled when shown."""
    contents: dict[str, Any] = {
        "levers": _levers(context),
        "actions": region(action_cards, "ownActions"),
        "assumptions": region(panels.assumptions, "loads"),
    }
    names = dict(TAB.choices or {})
    chosen = TAB.read(context, names)
    when = "today" if context.scenario.file.readings.has_published_timing else None
    tabs = (
        html.Button(
            name,
            type="button",
            **attributes(
                data_action="tab", data_argument=f'"{key}"', aria_pressed=str(key == chosen).lower()
            ),
        )
        for key, name in names.items()
    )
    start = html.Div(control("changes_from", context, "inline"), **attributes(data_when=when))
    return html.Section(
        [
            segments(TAB.label, *tabs),
            html.Div(
                [start, button("Reset all", "edit", {"edits": {"reset": True}})], className="plan"
            ),
            *(
                html.Div(contents[key], hidden=key != chosen, **attributes(data_tab=key))
                for key in names
            ),
        ],
        className="card levers",
        **attributes(aria_label=TAB.label),
    )


@heavy_task
def view_range(context: Context) -> list[Any]:
    """As a task, it waits for the hand to rest."""
    views, results = over_views(context.scenario, context)
    if not views:
        return []
    return [
        link(f"Under {all_views(views)} of the evidence", "what-it-takes/hold"),
        f", it {range_text(context.scenario, results)}.",
    ]


def layout(context: Context) -> list[Any]:
    keep = [
        control("name", context, "bare", "Name this plan"),
        button("Pin", "pin", kind="primary"),
        region(workshop.pin_chips, "pins scenario data", "open-pin"),
        icon_button("undo", "Undo", "undo"),
        icon_button("redo", "Redo", "redo"),
    ]
    edits = {"edits": {"action.carry_on": True}}
    carry_on = button(_span("carry_on"), "edit", edits, "when-said")
    stage = [
        headline(carry_on),
        html.Div(region(view_range, params=PREFIX), className="view-range"),
        cards(context),
        _plan(),
        _chart(context),
        html.Div(keep, className="keep"),
    ]
    return [
        html.H1("Explore: what happens if we change this?", className="unseen"),
        html.Div([html.Div(stage, className="stage"), _side(context)], className="explore"),
        html.Div(
            panel("Where the fish are lost", losses, "scenario data narrow"), className="below"
        ),
    ]
