"""Tabs and controls that the pages have since folded into others."""

from typing import Any

from components.backend.context import Context
from components.backend.tasks import region, task
from components.pages.explore.side import waiting
from components.pages.what_it_takes.lever_map import map_panel
from components.pages.what_it_takes.solve import target_controls
from components.parts.action_cards import action_card
from components.parts.params import Choice, Tick
from model.levers import action_levers

LOG = Tick("compare-log", "Log scale")
TAB = Choice(
    "explore-tab",
    "What to change",
    {"levers": "Levers", "actions": "Actions", "assumptions": "Assumptions"},
)


@task
def action_cards(context: Context) -> list[Any]:
    """Every action's card, one under another."""
    levers = action_levers(context.scenario).values()
    return [*(action_card(context, lever) for lever in levers), region(waiting)]


def map_layout(context: Context) -> list[Any]:
    """The map as a page of its own."""
    return [target_controls(context), *map_panel(context)]
