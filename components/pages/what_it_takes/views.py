"""Does it hold? The room's plans, under every view."""

from collections.abc import Generator, Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task, region, task
from components.pages import climate
from components.pages.what_it_takes import hold, parties
from components.pages.what_it_takes.plans import plan_buttons
from components.parts import musts, view_grid
from components.parts.comparison import MAX_COMPARED
from components.parts.costs import costed
from components.parts.views import PREFIX, ticked_views, view_ticks, workshop_views
from components.parts.widgets import card, edit_button, fold, menu, note, panel, row
from data.scenarios import title
from model import actions, footing, words
from model.choice.grid import Grid, Row
from model.parties import askable
from model.scenario import Scenario
from model.search.plans import each_plan

# What the answers depend on, among the page's own controls.
PARAMS = f"plans- {PREFIX}"


def layout(context: Context) -> list[Any]:
    return [
        region(plans_and_views, "scenario data pins", PARAMS, answers=True),
        card(
            "The musts, and the views", musts.controls(context), region(view_choices, params=PREFIX)
        ),
        *parties.layout(),
        climate.warming_panel(context),
        panel("What a lever would need, under each reading of the data", hold.hold_panel, "loads")
        if hold.has_readings(context)
        else None,
    ]


@task
def view_choices(context: Context) -> list[Any]:
    failures = [
        edit_button(name, {"action.fails": key}, f"What if it fails: {name}", go=None)
        for key, name in askable(context.scenario).items()
    ]
    return [
        view_ticks(context),
        row(menu("What if an action fails?", *failures)) if failures else None,
    ]


def own_plans(context: Context) -> list[Scenario]:
    """The latest pins and the current scenario, each once, on the workshop's footing."""
    workshop = context.scenario
    pins = [
        pin.scenario for pin in context.pins.kept if pin.scenario.population == workshop.population
    ]
    plans: dict[Any, Scenario] = {}
    for scenario in (*pins[-MAX_COMPARED:], workshop):
        plan = costed(footing.brought_over(scenario, workshop), context)
        if plan.has_changes:
            idle = {"actions": None, "name": "", "notes": "", "based_on": "baseline"}
            what = (plan.model_copy(update=idle), tuple(plan.actions.active().items()))
            plans.setdefault(what, plan)
    return list(plans.values())


def filled_grid(context: Context) -> Generator[Update, None, Grid]:
    """With no plan of the room's to try, it looks through every combination of the actions."""
    wanted, views, plans = musts.read(context), ticked_views(context), own_plans(context)
    if plans or not actions.kinds(context.scenario):
        plans = [context.scenario.baseline(), *plans]
        rows = [*map(Row, words.told_apart(map(title, plans)), plans)]
    else:
        rows = []
        for plan in each_plan(context.scenario, context.rates, musts.on_table(context), wanted):
            rows.append(Row.of(plan))
            yield Update(progress=0)
    grid = Grid(rows, views, wanted, context.rates)
    yield from (Update(progress=done) for done in grid.fill())
    return grid


@heavy_task
def plans_and_views(context: Context) -> Iterator[Update]:
    grid = yield from filled_grid(context)
    hint = note(
        f"Nothing is pinned yet, so these are the telling ones among all {len(grid.rows)} "
        "combinations of the actions. Pin plans, and they take their place."
    )
    shown = grid.worth_showing() if grid.is_a_search else grid.rows

    def beside(plan: Row) -> list[Any]:
        buttons = plan_buttons(plan.name, plan.scenario, context) if plan.keys else []
        return [html.Div(buttons, className="buttons")] if buttons else []

    abouts = [
        part
        for view in workshop_views(context)
        for part in (html.Dt(view.name), html.Dd(view.about))
    ]
    yield Update(
        [
            view_grid.answer(grid),
            view_grid.picture(grid, shown, context, beside),
            hint if grid.is_a_search else None,
            fold("What each view believes, and what speaks for it", card(None, html.Dl(abouts))),
        ]
    )
