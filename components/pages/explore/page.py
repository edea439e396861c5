"""Explore: what happens if we change this?"""

from typing import Any

from dash import dcc, html

from components.backend.context import Context
from components.backend.tasks import heavy_task, region
from components.pages import workshop
from components.pages.explore.loss_charts import losses
from components.pages.explore.side import side
from components.pages.explore.texts import cards_of
from components.pages.explore.view import PLOTTED, SWITCH_NAMES, SWITCHES, WINDOW
from components.parts import theme
from components.parts.controls import control
from components.parts.views import PREFIX, over_views
from components.parts.widgets import (
    button,
    chart_tools,
    icon_button,
    link,
    live_text,
    menu,
    note,
    panel,
    segment,
    terms_button,
)
from model.choice.verdicts import ranges
from model.outcomes import OUTCOMES, Outcome, series_of


def _span(key: str, kind: str = "") -> Any:
    return live_text(key, kind, html.Span)


def headline(*after: Any, below: Any = None) -> html.Div:
    """`after` follows the answer, on its last line."""
    first = html.Div([live_text("answer", "answer", html.P), *after])
    return html.Div([first, live_text("outlook", "outlook", html.P), below], className="headline")


def _scale_button() -> html.Button:
    return button(_span("other_scale"), "switchScale", kind="when-said")


def live_chart(
    title: Any = None, *controls: Any, switches: Any = None, with_data: bool = False
) -> html.Figure:
    """The chart that the drag path draws. A page with no header names the user's data under it."""
    blank = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}
    graph = dcc.Graph(id="trajectory", figure=blank, config=theme.CONFIG, responsive=True)
    caption = [
        _span("needs", "needs"),
        _span("departures", "departures"),
        _span("key"),
        _span("limits_met"),
        _span("data") if with_data else None,
    ]
    head = [
        title or live_text("series", tag=html.B),
        _span("scale", "hint"),
        _scale_button(),
        *controls,
        chart_tools(switches, button("How to read it", "howToRead")),
    ]
    return html.Figure(
        [
            html.Div(head, className="chart-head"),
            live_text("footing", "footing", html.P, data_when="published"),
            html.Div(graph, className="plot"),
            html.Figcaption(caption),
        ],
        className="chart card live",
    )


def _card(key: str, outcome: Outcome) -> html.Div:
    figures = [_span(f"card.{key}", "value")]
    if key == "collapse_risk":
        figures.append(_span("empty_river", "aside"))
    return html.Div([outcome.label, html.Div(figures), live_text(f"change.{key}", "change")])


def cards(context: Context | None = None) -> html.Div:
    shown = cards_of((context or Context()).scenario)
    terms = {one.label: one.meaning for one in (*shown.values(), OUTCOMES["empty_river_risk"])}
    about = terms_button("These figures", "Each is worked out from all of the futures.", terms)
    return html.Div([*(_card(*one) for one in shown.items()), about], className="cards")


def _plan() -> html.Div:
    """What someone who follows a link needs: whose plan it is, what it changes, and why."""
    parts = [live_text("name", tag=html.B), _span("changes", "changes"), _span("notes", "notes")]
    return html.Div(parts, className="sent")


def _start_and_years(context: Context) -> html.Details:
    file, start, pressed = context.scenario.file, "File's start", "file"
    about = "From the numbers that the population's file starts on."
    if file.readings.has_published_timing:
        start, pressed = "As published", "published"
        about = "The model as its authors ran it, from the runs of 2014-2018."
    starts = [
        segment("From today", "edit", {"edits": {"footing": "today"}}, "today"),
        note("From the latest counts."),
        segment(start, "edit", {"edits": {"footing": "published"}}, pressed),
        note(about),
        html.Hr(),
    ]
    windows = (
        segment(_span(f"window.{key}"), "params", {WINDOW.key: key}, f"window-{key}")
        for key in WINDOW.choices or ()
    )
    return menu(_span("start"), *(starts if file.counts else []), *windows)


def _chart(context: Context) -> html.Figure:
    series = (
        segment(name, "params", {PLOTTED.key: key}, f"series-{key}")
        for key, name in series_of(context.scenario).items()
    )
    return live_chart(
        menu(live_text("series", tag=html.B), *series),
        _start_and_years(context),
        switches=SWITCHES.ticks(context, SWITCH_NAMES, []),
    )


@heavy_task
def view_range(context: Context) -> list[Any]:
    """As a task, it waits for the hand to rest."""
    views, results = over_views(context.scenario, context)
    if not views:
        return []
    levels, risks = ranges(context.scenario, results)
    return [
        link(f"Across {len(views)} views of the evidence", "does-it-hold"),
        f": {levels}, collapse risk {risks}.",
    ]


def layout(context: Context) -> list[Any]:
    keep = [
        control("name", context, "bare", "Plan's name"),
        button("Pin", "pin", kind="primary"),
        region(workshop.pin_chips, "pins scenario data", "open-pin"),
        button("Reset all", "edit", {"edits": {"reset": True}}, "when-changed"),
        icon_button("undo", "Undo", "undo"),
        icon_button("redo", "Redo", "redo"),
    ]
    edits = {"edits": {"action.carry_on": True}}
    carry_on = button(_span("carry_on"), "edit", edits, "when-said")
    stage = [
        headline(
            carry_on, below=html.Div(region(view_range, params=PREFIX), className="view-range")
        ),
        cards(context),
        _plan(),
        _chart(context),
        html.Div(keep, className="keep"),
    ]
    return [
        html.H1("Explore: what happens if we change this?", className="unseen"),
        html.Div([side(context), html.Div(stage, className="stage")], className="explore"),
        html.Div(
            panel("Where the fish are lost", losses, "scenario data narrow"), className="below"
        ),
    ]
