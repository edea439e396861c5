"""What it takes: which combinations of actions meet the room's musts."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.results import summary
from components.backend.tasks import Update, heavy_task, region, task
from components.pages.explore.action_tab import NO_ACTIONS, waiting
from components.pages.what_it_takes import mix
from components.parts.action_cards import typed_effects_warning
from components.parts.charts.plans import costs_chart
from components.parts.controls import control
from components.parts.params import Amount, Choice, Several
from components.parts.widgets import (
    button,
    card,
    chart,
    fold,
    lead,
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
from model.errors import InputError, check
from model.outcomes import OUTCOMES, outcomes_of
from model.scenario import Scenario
from model.search.plans import MAX_ACTIONS, Musts, Plan, Plans, each_plan, usual_musts

ON_TABLE = Several("plans-actions", f"Actions on the table, up to {MAX_ACTIONS}")
_SHARES = {
    "collapse_risk": "Most risk of collapse (%)",
    "chance_at_goal": "Least chance at goal (%)",
    "hatchery_share": "Most hatchery share, last 10 years (%)",
}
_OTHERS = {"fishery_by": "A first fishery by", "budget": "Yearly budget"}
MUSTS = {
    key: Amount(f"plans-{key}", label, is_money=key == "budget")
    for key, label in (_SHARES | _OTHERS).items()
}
_COLUMNS = ("final_level", "collapse_risk", "chance_at_goal", "hatchery_share", "first_fishery")
BEST = Choice("plans-best", "Best for the money, by", {k: OUTCOMES[k].label for k in _COLUMNS})
MOST_SHOWN = 12


def _choices(context: Context) -> tuple[dict[str, str], list[str]]:
    names = {key: actions.name(context.scenario, key) for key in actions.kinds(context.scenario)}
    return names, list(names)[:MAX_ACTIONS]


def _boxes(context: Context) -> dict[str, tuple[Amount, str]]:
    """The musts that its population can be held to, each with what its box starts with."""
    usual, known = usual_musts(context.scenario), outcomes_of(context.scenario)
    known_musts = {*known, "budget", *(["fishery_by"] if "first_fishery" in known else [])}
    return {
        key: (box, "" if (value := getattr(usual, key)) is None else words.exact(100 * value))
        for key, box in MUSTS.items()
        if key in known_musts
    }


def _columns(context: Context) -> dict[str, str]:
    known = outcomes_of(context.scenario)
    keys = _COLUMNS if "first_fishery" in known else (*_COLUMNS, "median_catch")
    return {key: known[key].label for key in keys if key in known}


def _musts(context: Context) -> Musts:
    given = {}
    for key, (box, usual) in _boxes(context).items():
        if not box.is_blank(context, usual):
            value = box.read(context, usual)
            if key in _SHARES and not 0 <= value <= 100:
                raise InputError("The value must be between 0% and 100%.", box.label)
            given[key] = value / 100 if key in _SHARES else value
    try:
        return check(Musts, given)
    except InputError as error:
        raise InputError(error.reason, MUSTS[error.field].label) from None


def layout(context: Context) -> list[Any]:
    if not actions.kinds(context.scenario):
        add = link("Go to Explore, and its Actions tab", "")
        return [card(None, note(NO_ACTIONS), add), *mix.layout(context)]
    return [
        card(
            None,
            row(*(box.control(context, usual) for box, usual in _boxes(context).values())),
            panel("The actions on the table, and their costs", plan_choices, "loads"),
        ),
        region(plans, params="plans-", answers=True),
        card(None, region(waiting)),
        panel("Or mix the levers", mix.mix_panel),
    ]


@task
def plan_choices(context: Context) -> list[Any]:
    costs = (
        control(f"action.{key}.cost", context, "", kind.name)
        for key, kind in actions.kinds(context.scenario).items()
    )
    return [
        row(
            ON_TABLE.control(context, *_choices(context)), BEST.control(context, _columns(context))
        ),
        note(
            "Yearly costs are yours to give, in any one unit, and hold for every plan and pin. "
            "Sizes and years are set on Explore."
        ),
        row(*costs),
    ]


def _buttons(plan: Plan, context: Context) -> list[Any]:
    scenario = plan.scenario.changed({"name": "", "notes": ""})
    stored = write_scenario(scenario)
    pin = {"scenario": stored, "title": title(scenario), "data": context.data.mark_for(scenario)}
    return [
        button("Open", "openScenario", stored, name=f"Open: {plan.name}"),
        button("Pin", "pinScenario", pin, name=f"Pin: {plan.name}"),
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
        if (action := actions.settings(scenario, key)).start or action.until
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
            html.Td(_buttons(plan, context), className="buttons"),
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


@heavy_task
def plans(context: Context) -> Iterator[Update]:
    keys, musts, every = ON_TABLE.read(context, *_choices(context)), _musts(context), []
    for plan in each_plan(context.scenario, context.rates, keys, musts):
        every.append(plan)
        yield Update(progress=len(every) / 2 ** len(keys))
    found = Plans(every, musts)
    heading = "Plans in which every action is needed" if found.enough else "The nearest plans"
    kept = [
        "the levers that you moved" * context.scenario.has_moved_levers,
        *(f"“{actions.name(every[0].scenario, k)}”" for k in every[0].scenario.actions.active()),
    ]
    also = words.listed([part for part in kept if part])
    yield Update(
        [
            lead(f"{found.verdict()} {found.small_print()}".strip()),
            typed_effects_warning(context.scenario, keys),
            card(
                heading,
                *_table(heading, found.enough or found.nearest, found, context),
                note(
                    musts.text(context.scenario)
                    + " Every plan rests on the assumed effects on the actions' cards."
                    + _own_years(context.scenario, keys)
                    + f" Each also has {also}." * bool(also)
                ),
            ),
            _contributions(found),
            *_by_cost(found, context),
        ]
    )
