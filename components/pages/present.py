"""Present: large type for the projector, stepping through a guided story or the pins."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, attributes, heavy_task, region, task
from components.pages.evidence.hindcast import history_chart
from components.pages.explore.page import cards, headline, live_chart
from components.pages.story import Slide, story
from components.pages.what_it_takes.views import filled_grid
from components.parts import decision, view_grid, wording
from components.parts.action_cards import action_card
from components.parts.comparison import MAX_COMPARED, Comparison
from components.parts.controls import lever_control
from components.parts.costs import costed
from components.parts.kept_decisions import decisions_of
from components.parts.params import Choice, Several
from components.parts.views import ticked_views
from components.parts.widgets import button, link, live_text, row, segment, segments
from data.review import Review
from data.scenarios import read_scenario, title, write_scenario
from model import footing
from model.lever_kinds import Lever
from model.levers import OWN_LEVERS, action_levers, levers_of
from model.scenario import Scenario

DECK = Choice("present-deck", "Step through", {"story": "The story", "pins": "Our pins"})
SHOWN = Several("levers-shown", "Levers shown")
_USUAL = ["fry_to_presmolt", "en_route", "hatchery_take"]
_LARGE_FONT = 17


def _levers(scenario: Scenario) -> dict[str, Lever]:
    of_actions = action_levers(scenario).items()
    return levers_of(scenario) | {key: one for key, one in of_actions if key not in OWN_LEVERS}


def _names(context: Context) -> dict[str, str]:
    return {key: lever.label for key, lever in _levers(context.scenario).items()}


def layout(context: Context) -> html.Div:
    side = [cards(context), html.Aside(region(chosen_levers, "loads", "levers-"), className="card")]
    return html.Div(
        [
            region(slide, "pinList narrow", "present- scale-"),
            html.Div([headline(), live_chart(with_data=True)], className="stage"),
            html.Div(side, className="side"),
            html.Div(region(present_controls, ""), className="tools"),
        ],
        className="present",
    )


@task
def present_controls(context: Context) -> html.Div:
    names = DECK.choices or {}
    return row(
        button("← Back", "step", -1),
        button("Next →", "step", 1, "primary"),
        segments(DECK.label, *(segment(names[key], "deck", key, f"deck-{key}") for key in names)),
        SHOWN.control(context, _names(context), [], "Levers: the slide's own"),
        button("Full screen", "fullScreen"),
        button("Explore this one", "keepSlide"),
        link("Leave", "", kind="button"),
    )


def _in_play(scenario: Scenario) -> list[str]:
    """What the scenario changes, and then the usual levers, as far as there is room."""
    taken = [key for key in scenario.actions.active() if key not in OWN_LEVERS]
    levers = levers_of(scenario)
    changed = [key for key, lever in levers.items() if lever.is_moved(scenario)]
    if len(taken) > 1:
        return changed[:1]
    usual = (key for key in _USUAL if key in levers)
    return list(dict.fromkeys([*taken, *changed, *usual, *levers]))[: len(_USUAL) - len(taken)]


@task
def chosen_levers(context: Context) -> list[Any]:
    levers = levers_of(context.scenario)
    controls = (
        lever_control(levers[key], context)
        if key in levers
        else action_card(context, _levers(context.scenario)[key], True)
        for key in SHOWN.read(context, _names(context), []) or _in_play(context.scenario)
    )
    return [live_text("actions", "taken", html.P), live_text("brood", "brood", html.P), *controls]


def _pinned(scenario: Scenario, workshop: Scenario) -> Slide:
    flag = ""
    if not footing.same_footing(scenario, workshop):
        flag = f"⚠ Unlike the workshop, this was made {wording.made_on(scenario, workshop)}. "
    return Slide(title(scenario), flag + scenario.notes, scenario, compared=True)


def _slides(own: Scenario, context: Context) -> list[Slide]:
    """The user's own scenario is among them. They end on what holds, or on the decision."""
    notes = own.notes or "The scenario that you were working on."
    if DECK.read(context) == "story":
        slides = story(own, context)
        slides += [Slide(title(own), notes, own, compared=True)] * own.has_changes
    else:
        # A run with the Cedar's stages shares its pins' list, but is another population.
        ours = [
            costed(pin.scenario, context)
            for pin in context.pins.kept
            if pin.scenario.population == own.population
        ]
        pins = [_pinned(scenario, own) for scenario in ours]
        hint = " Pin others on Explore, and they will follow here." * (not pins)
        slides = [Slide(title(own), notes + hint, own, compared=not pins), *pins]
        if own in ours:
            slides = pins
    slides.append(Slide("Side by side", "", chart="comparison"))
    if decisions_of(context.model_copy(update={"scenario": own})).latest:
        slides.append(Slide("What we decided, and how it has turned out", "", chart="decision"))
    elif len(ticked_views(context, own)) > 1:
        slides.append(Slide("What holds, whoever is right?", "", chart="views"))
    return slides


def _comparison(slides: list[Slide], own: Scenario, context: Context) -> list[Any]:
    plans = [one.scenario for one in slides if one.compared and one.scenario]
    if all(plan.has_changes for plan in plans):
        plans = [own.baseline(), *plans[-(MAX_COMPARED - 1) :]]
    compared = Comparison.of(context.model_copy(update={"scenario": own}), plans[-MAX_COMPARED:])
    chart = compared.medians(height=470, font=_LARGE_FONT, switchable=True)
    return [compared.conclusion(below=False), *compared.flags(), chart]


def _own(context: Context) -> Scenario:
    """The scenario that the user came with, since a slide may have borrowed its place."""
    home = context.params.get("present-home")
    return context.scenario if home is None else context.data.bound(read_scenario(home))


@heavy_task
def what_holds(context: Context) -> Iterator[Update]:
    at_home = context.model_copy(update={"scenario": _own(context)})
    grid = yield from filled_grid(at_home)
    shown = grid.worth_showing() if grid.is_a_search else grid.rows
    yield Update([view_grid.answer(grid), view_grid.picture(grid, shown, at_home, lambda _: [])])


def _decision(own: Scenario, context: Context) -> list[Any]:
    latest = decisions_of(context.model_copy(update={"scenario": own})).latest
    return decision.on_a_slide(Review(latest, context.data)) if latest else []


@task
def slide(context: Context) -> Update:
    home, own = context.params.get("present-home"), _own(context)
    effects = {}
    if own.population != context.scenario.population or not own.same_population(context.scenario):
        # This tab was presenting another population when a link brought this one.
        own = context.scenario
        effects["home"] = write_scenario(own)
    slides, step = _slides(own, context), context.params.get("present-step")
    index = max(0, min(step, len(slides) - 1)) if isinstance(step, int) else 0
    shown = slides[index]
    # A change to a slide takes its scenario's name away, and the heading then says so.
    is_named = bool(shown.scenario and shown.scenario.name)
    parts: list[Any] = [
        html.Span(f"{index + 1} of {len(slides)}", className="counter"),
        html.H1([shown.title, live_text("changed", "changed", html.Span) if is_named else None]),
        html.P(shown.notes, className="slide-notes", tabIndex=0) if shown.notes else None,
    ]
    if shown.chart == "history":
        parts.append(html.Div(history_chart(context, large=True), className="whole history"))
    if shown.chart == "comparison":
        parts.append(html.Div(_comparison(slides, own, context), className="whole"))
    if shown.chart == "views":
        parts.append(html.Div(region(what_holds, "pins data"), className="whole holding"))
    if shown.chart == "decision":
        parts.append(html.Div(_decision(own, context), className="whole"))
    children = html.Div(parts, **attributes(data_slides=len(slides)))
    if shown.scenario is None or (shown.scenario == own and home is None):
        return Update(children, effects=effects)
    return Update(children, effects=effects | {"slide": write_scenario(shown.scenario)})
