"""The workshop's views: those of the population's file, and the parties' among its choices."""

from collections.abc import Iterable, Sequence
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.results import summary
from components.parts.params import Several, Tick
from model.beliefs import Beliefs, believing
from model.errors import InputError, check
from model.parties import MAX_PARTIES, Party, askable
from model.scenario import Scenario
from model.summary import Summary
from model.views import ON_SCREEN, View, views_of

# The start of the key of every choice about views. The browser sends these on the drag path too.
PREFIX = "views-"
TICKED = Several(f"{PREFIX}ticked", "Views that a plan must hold under")
POOL = Tick(f"{PREFIX}pooled", "Pool these")
_PARTY = f"{PREFIX}of-"


def party_key(name: str, scenario: Scenario) -> str:
    """Each party is a choice of its own, so that two workshop files can be joined."""
    return f"{_PARTY}{scenario.population}/{name.casefold()[:90]}"


def parties_of(context: Context) -> list[Party]:
    """Those of the population in use, by name. One that is damaged is passed over."""
    found = []
    for key, stored in sorted(context.params.items()):
        if key.startswith(party_key("", context.scenario)):
            try:
                found.append(check(Party, stored))
            except InputError:
                continue
    return found[:MAX_PARTIES]


def as_choices(parties: Iterable[Party], context: Context) -> dict[str, Any]:
    """The choices that add these answers to the workshop's, and tick their views."""
    held = {party.name.casefold(): party for party in parties_of(context)}
    choices: dict[str, Any] = {}
    ticked = context.params.get(TICKED.key)
    for party in parties:
        if before := held.get(party.name.casefold()):
            party = before.model_copy(update={"effects": before.effects | party.effects})
        elif isinstance(ticked, list):
            choices[TICKED.key] = ticked = [*ticked, f"party-{party.name}"]
        choices[party_key(party.name, context.scenario)] = party.model_dump(mode="json")
    return choices


def workshop_views(context: Context, scenario: Scenario | None = None) -> list[View]:
    """By default, those of the current scenario."""
    scenario = scenario or context.scenario
    return views_of(scenario, context.rates, parties_of(context), POOL.read(context))


def has_rivals(context: Context, scenario: Scenario) -> bool:
    """Whether there is more than one view, or an action on which the parties could give theirs."""
    return bool(askable(scenario)) or len(workshop_views(context, scenario)) > 1


def _tickable(views: Sequence[View]) -> tuple[dict[str, str], list[str]]:
    names = {view.key: view.name for view in views if view.key != ON_SCREEN}
    return names, list(names)


def ticked_views(context: Context, scenario: Scenario | None = None) -> list[View]:
    """Settings in force that are no named view always count. With none ticked, all do."""
    views = workshop_views(context, scenario)
    keys = TICKED.read(context, *_tickable(views)) or _tickable(views)[1]
    return [view for view in views if view.key in (*keys, ON_SCREEN)]


def view_ticks(context: Context) -> html.Div:
    ticks = TICKED.ticks(context, *_tickable(workshop_views(context)))
    return html.Div([html.Div(TICKED.label, className="known"), ticks])


def as_edits(beliefs: Beliefs) -> dict[str, Any]:
    """The edit that puts them in force."""
    return {"view": beliefs._asdict() | {"effects": dict(beliefs.effects)}}


def over_views(scenario: Scenario, context: Context) -> tuple[list[View], list[Summary]]:
    """The views that are ticked, and a plan's result under each. One view alone has no range."""
    if len(views := ticked_views(context, scenario)) < 2:
        return [], []
    return views, [summary(believing(scenario, view.beliefs), context.rates) for view in views]
