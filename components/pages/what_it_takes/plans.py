"""What it takes: which combinations of actions meet the room's musts."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.results import summary
from components.backend.tasks import Update, heavy_task, region, task
from components.pages.explore.side import NO_ACTIONS, waiting
from components.pages.what_it_takes import mix
from components.parts import musts, view_grid
from components.parts.action_cards import typed_effects_warning
from components.parts.charts.plans import costs_chart
from components.parts.controls import control
from components.parts.kept_decisions import adopt_button
from components.parts.params import Choice
from components.parts.views import PREFIX, ticked_views, view_ticks, workshop_views
from components.parts.widgets import (
    button,
    card,
    chart,
    fold,
    link,
    note,
    on_screen,
    panel,
    row,
    table,
)
from data.scenarios import title, write_scenario
from model import actions, words
from model.cautions import needs_text
from model.choice.grid import Grid, Row
from model.outcomes import OUTCOMES, outcomes_of
from model.scenario import Scenario
from model.search.plans import Plan, Plans, each_plan
from model.views import ON_SCREEN, in_force

_COLUMNS = ("final_level", "collapse_risk", "chance_at_goal", "hatchery_share", "first_fishery")
BEST = Choice("plans-best", "Best for the money, by", {k: OUTCOMES[k].label for k in _COLUMNS})
MOST_SHOWN = 12


def _columns(context: Context) -> dict[str, str]:
    known = outcomes_of(context.scenario)
    keys = _COLUMNS if "first_fishery" in known else (*_COLUMNS, "median_catch")
    return {key: known[key].label for key in keys if key in known}


def layout(context: Context) -> list[Any]:
    if not actions.kinds(context.scenario):
        add = link("Add one on Explore", "")
        return [card(None, note(NO_ACTIONS), add), *mix.layout(context)]
    return [
        card(
            None,
            musts.controls(context),
            region(plan_views, params=PREFIX),
            panel("The actions on the table, and their costs", plan_choices, "loads"),
        ),
        region(plans, params=f"plans- {PREFIX}", answers=True),
        card("The current scenario", region(waiting)),
        panel("Or mix the levers", mix.mix_panel),
    ]


@task
def plan_views(context: Context) -> html.Div:
    return view_ticks(context)


@task
def plan_choices(context: Context) -> list[Any]:
    costs = (
        control(f"action.{key}.cost", context, "", kind.name)
        for key, kind in actions.kinds(context.scenario).items()
    )
    return [
        row(
            musts.ON_TABLE.control(context, *musts.action_choices(context)),
            BEST.control(context, _columns(context)),
        ),
        note(
            "Yearly costs are yours to give, in any one unit, and hold for every plan and pin. "
            "Sizes and years are set on Explore."
        ),
        row(*costs),
    ]


def plan_buttons(name: str, scenario: Scenario, context: Context) -> list[Any]:
    scenario = scenario.changed({"name": "", "notes": ""})
    stored = write_scenario(scenario)
    pin = {"scenario": stored, "title": title(scenario), "data": context.data.mark_for(scenario)}
    return [
        button("Open", "openScenario", stored, name=f"Open: {name}"),
        button("Pin", "pinScenario", pin, name=f"Pin: {name}"),
        adopt_button(name, scenario) if scenario.as_of else None,
    ]


def _needs(plan: Plan, context: Context) -> list[Any]:
    """The hatchery's share has a column of its own."""
    result = summary(plan.scenario, context.rates)
    result["outcomes"]["hatchery_share"] = None
    text = needs_text(plan.scenario, context.rates, result)
    return [html.Div(f"⚠ {text}", className="needs")] if text else []


def _own_years(scenario: Scenario, keys: list[str]) -> str:
    """Years typed on a card count here even while its action is off."""
    dated = [
        f"“{actions.kind(scenario, key).name}” runs {actions.years_text(scenario, key)}"
        for key in keys
        if (action := actions.settings(scenario, key)).start
        or action.until
        or action.while_below is not None
    ]
    return f" {words.listed(dated)}." if dated else ""


def _table(heading: str, shown: list[Plan], found: Plans, context: Context) -> list[Any]:
    costed, misses = any(plan.cost for plan in shown), any(plan.misses for plan in shown)

    def cells(plan: Plan) -> list[Any]:
        missed = html.Td(found.missed(plan) or "nothing", className="words")
        return [
            [plan.name, *_needs(plan, context)],
            *["not given" if plan.cost is None else words.exact(plan.cost)] * costed,
            *(plan.text(key) for key in _columns(context)),
            *[missed] * misses,
            html.Td(plan_buttons(plan.name, plan.scenario, context), className="buttons"),
        ]

    headings = [
        "Plan",
        *["Yearly cost"] * costed,
        *_columns(context).values(),
        *["What it misses"] * misses,
        html.Span("Open or pin", className="unseen"),
    ]
    first, rest = ([*map(cells, part)] for part in (shown[:MOST_SHOWN], shown[MOST_SHOWN:]))
    more = f"{words.counted(len(rest), 'more plan')}"
    return [
        table(heading, headings, first, "stacked"),
        fold(more, table(more, headings, rest, "stacked")) if rest else None,
    ]


def _contributions(found: Plans) -> html.Section:
    none, every = found.every[0], found.every[-1]

    def change(key: str, before: Plan, after: Plan) -> str:
        was, now = before.text(key), after.text(key)
        return f"stays {now}" if was == now else f"{was} → {now}"

    shown = ("final_level", "collapse_risk")
    rows = [["None of them", *map(none.text, shown), "–", "–"]]
    for key in every.keys:
        alone, others = found.with_only([key]), found.with_only([*{*every.keys} - {key}])
        by_itself = (alone.text(outcome) for outcome in shown)
        added = (change(outcome, others, every) for outcome in shown)
        rows.append([actions.name(every.scenario, key), *by_itself, *added])
    headings = [
        f"{when}: {what}"
        for when in ("Alone", "Added to all the rest")
        for what in ("spawners", "risk of collapse")
    ]
    return card(
        "What each action adds",
        table("What each action adds", ["Action", *headings], rows, "stacked"),
        note("Gains in survival multiply, so an action can do little alone and much with others."),
    )


def _by_cost(found: Plans, context: Context) -> list[Any]:
    if not any(plan.cost for plan in found.every):
        return [
            note(
                on_screen(
                    "Give the actions yearly costs, above, to see the best plan at each cost."
                )
            )
        ]
    key, unknown = (
        BEST.read(context, _columns(context)),
        sum(plan.cost is None for plan in found.every),
    )
    best = found.best_by_cost(key)
    left_out = f" {words.counted(unknown, 'plan')} with a cost not given could not be ranked."
    return [
        chart(
            costs_chart(found, best, key),
            "Each dot is a plan. The line joins those that beat every cheaper one. A plan's cost "
            "is that of its costliest year." + left_out * bool(unknown),
            320,
        ),
        card(None, *_table("The best plan at each cost", best, found, context)),
    ]


def _small_print(found: Plans, keys: list[str], context: Context) -> html.P:
    scenario = context.scenario
    also = [f"“{actions.name(scenario, key)}”" for key in found.every[0].scenario.actions.active()]
    if scenario.has_moved_levers:
        also.insert(0, "the levers that you moved")
    each = f" Each plan also has {words.listed(also)}." if also else ""
    return note(
        f"Sizes and years are those on the actions' cards.{_own_years(scenario, keys)}{each}"
    )


def _under_one_view(found: Plans, context: Context) -> list[Any]:
    heading = "Plans in which every action is needed" if found.enough else "The nearest plans"
    said = f"{found.verdict()} {found.small_print()}".strip()
    shown = _table(heading, found.enough or found.nearest, found, context)
    return [
        card(heading, html.P(said), *shown, note(found.musts.text(context.scenario))),
        _contributions(found),
    ]


@heavy_task
def plans(context: Context) -> Iterator[Update]:
    """The answer under the view in force comes first, and stays while the others are worked out."""
    keys, wanted, every = musts.on_table(context), musts.read(context), []
    views, view = ticked_views(context), in_force(context.scenario, workshop_views(context))
    first_part = 1 / len({view, *views})
    for plan in each_plan(context.scenario, context.rates, keys, wanted):
        every.append(plan)
        yield Update(progress=first_part * len(every) / 2 ** len(keys))
    found, rows = Plans(every, wanted), [*map(Row.of, every)]

    def beside(row: Row) -> list[Any]:
        plan = found.with_only(row.keys or ())
        cost = (
            [html.Div(f"{words.exact(plan.cost)} a year", className="known")] if plan.cost else []
        )
        buttons = html.Div(plan_buttons(plan.name, plan.scenario, context), className="buttons")
        return [*cost, *_needs(plan, context), buttons] if plan.keys else []

    def shown(grid: Grid) -> list[Any]:
        telling = grid.worth_showing()[: MOST_SHOWN + 1]
        return [
            view_grid.answer(grid),
            typed_effects_warning(context.scenario, keys) if view.key == ON_SCREEN else None,
            view_grid.picture(grid, telling, context, beside),
            _small_print(found, keys, context),
        ]

    if views != [view]:
        yield Update(shown(Grid(rows, [view], wanted, context.rates)), first_part)
    grid = Grid(rows, views, wanted, context.rates)
    for done in grid.fill():
        yield Update(progress=max(first_part, done))
    alone = fold(f"Every outcome, under “{view.name}” alone", *_under_one_view(found, context))
    yield Update([*shown(grid), alone, *_by_cost(found, context)])
