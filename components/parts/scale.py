"""The scale of the charts of spawners: tenfold steps or even ones, as the workshop chooses."""

from dash import html

from components.backend.context import Context
from components.parts.widgets import button
from model.scenario import Scenario

HINT = "Each gridline is ten times the one below."


def _key(scenario: Scenario) -> str:
    """A projection from today and one as published each remember their own."""
    return "scale-today" if scenario.as_of else "scale-other"


def is_tenfold(context: Context, scenario: Scenario) -> bool:
    """Unless the room has chosen, only from today, where an even scale would hide most plans."""
    if (chosen := context.params.get(_key(scenario))) in ("tenfold", "even"):
        return bool(chosen == "tenfold")
    # Versions 1.0 and 1.1 stored the choice as one of these ticks.
    switches = context.params.get("chart-switches")
    was_ticked = context.params.get("compare-log") or (
        isinstance(switches, list) and "log" in switches
    )
    return bool(scenario.as_of or was_ticked)


def other_scale(context: Context, scenario: Scenario) -> tuple[str, dict[str, str]]:
    """The name of the scale that is not in use, and the choice that brings it."""
    if is_tenfold(context, scenario):
        return "Even scale", {_key(scenario): "even"}
    return "Tenfold scale", {_key(scenario): "tenfold"}


def scale_button(context: Context, scenario: Scenario) -> html.Button:
    name, choice = other_scale(context, scenario)
    return button(name, "params", choice)
