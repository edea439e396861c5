"""Explore's Actions tab."""

from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import region, task
from components.parts.action_cards import action_card
from components.parts.waiting import waiting_text
from components.parts.widgets import button, link, note, row
from model.levers import action_levers

NO_ACTIONS = (
    "This population's file has no actions. Add your own: a gain in any survival, or a change of "
    "fishing for some years."
)


@task
def action_cards(context: Context) -> list[Any]:
    return [
        *(action_card(context, lever) for lever in action_levers(context.scenario).values()),
        None if action_levers(context.scenario) else note(NO_ACTIONS),
        row(
            button("Add your own", "edit", {"edits": {"action.add": True}}),
            link("Which plan?", "what-it-takes/mix", kind="button"),
        ),
        region(waiting),
    ]


@task
def waiting(context: Context) -> html.P:
    text = waiting_text(context.scenario, context.rates)
    return html.P([html.B("The cost of waiting. "), text], className="waiting")
