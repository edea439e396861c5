"""What it takes: combinations of the levers that are on the table."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task, region, task
from components.pages.what_it_takes.solve import (
    hatchery_price,
    target,
    target_controls,
)
from components.parts.fields import lever_edits
from components.parts.params import Amount, Several
from components.parts.widgets import card, columns, edit_button, lead, note, row, table
from model import words
from model.lever_kinds import POINTS, Lever
from model.levers import gains_of, levers_of, moved
from model.outcomes import outcomes_of
from model.search.mix import Mix, Offer, find_mixes
from model.search.targets import Target

ON_TABLE = Several("mix-levers", "Levers on the table")
CEILING = Amount("mix-ceiling", "Most hatchery share, last 10 years (%)")
_MOST_TAKE = 0.3
# Those on the table at first, in a population that has them.
_USUAL = ["fry_to_presmolt", "en_route", "prespawn_river"]


def _choices(context: Context) -> tuple[dict[str, str], list[str]]:
    scenario = context.scenario
    names = {key: lever.label for key, lever in levers_of(scenario).items()}
    return names, _USUAL if names.keys() >= set(_USUAL) else list(gains_of(scenario) or names)[-3:]


def _has_hatchery(context: Context) -> bool:
    return "hatchery_share" in outcomes_of(context.scenario)


def _levers(context: Context) -> list[Lever]:
    return [levers_of(context.scenario)[key] for key in ON_TABLE.read(context, *_choices(context))]


def _boxes(lever: Lever, context: Context) -> tuple[Amount, Amount]:
    """A survival's limit starts at its best year on record."""
    record = lever.record(context.rates)
    if record:
        most = record[1]
    elif lever.key == "hatchery_take" and lever.unit == POINTS:
        most = _MOST_TAKE
    elif lever.either_way:
        most = lever.low
    else:
        most = min(lever.high, 1.5 * lever.value(context.scenario.baseline(), context.rates))
    unit, shown = "points" if lever.unit == POINTS else lever.unit, lever.number(most)
    each = "point" if lever.scale == 100 else "unit"
    return (
        Amount(
            f"mix-limit-{lever.key}",
            "Most achievable" + f" ({unit})" * bool(unit),
            words.exact(shown),
        ),
        Amount(f"mix-cost-{lever.key}", f"Cost per {each}", is_money=True),
    )


@task
def mix_panel(context: Context) -> list[Any]:
    """It shares a page with “Which plan?”."""
    return layout(context)


def layout(context: Context) -> list[Any]:
    recorded = all(lever.record(context.rates) for lever in gains_of(context.scenario).values())
    return [
        card(
            None,
            target_controls(
                context,
                ON_TABLE.control(context, *_choices(context)),
                CEILING.control(context) if _has_hatchery(context) else None,
            ),
            region(offer_boxes, "data", ON_TABLE.key),
            note(
                "Limits on survival start at the best year on record"
                + ("" if recorded else ", or else at half as much again, which is our assumption")
                + ". Costs are optional and yours to give, in any one unit, for each point or "
                "unit of change."
            ),
        ),
        region(mixes, params="target- mix-"),
    ]


@task
def offer_boxes(context: Context) -> html.Div:
    groups = (
        html.Fieldset(
            [
                html.Legend(lever.label),
                row(*(box.control(context) for box in _boxes(lever, context))),
            ]
        )
        for lever in _levers(context)
    )
    return columns(*groups, kind="small")


def _setting(lever: Lever, value: float, context: Context) -> str:
    return lever.text(value) + ", above any year seen" * lever.beats_record(value, context.rates)


def _result(found: list[Mix], offers: list[Offer], goal: Target, context: Context) -> list[Any]:
    wish = goal.text(context.scenario)
    if not found:
        return [
            lead(
                f"No mix was found, within these limits, that is enough to {wish}. Raise a limit "
                "or add a lever."
            )
        ]
    if not found[0].settings:
        return [lead(f"This scenario already meets the target, to {wish}.")]
    costed = offers[0].cost is not None
    rows = [
        [
            f"Mix {number}",
            *(
                _setting(offer.lever, mix.settings[offer.lever.key], context)
                if offer.lever.key in mix.settings
                else "as now"
                for offer in offers
            ),
            words.exact(round(mix.effort, 2)),
            goal.result_text(mix.measure, context.scenario, mix.still_falling)
            + hatchery_price(moved(context.scenario, mix.settings), context),
            words.share(mix.chance_at_goal),
            *[words.share(mix.hatchery_share)] * _has_hatchery(context),
            edit_button("Apply", lever_edits(mix.settings), f"Apply: mix {number}"),
        ]
        for number, mix in enumerate(found, 1)
    ]
    headings = [
        "Mix",
        *(offer.lever.label for offer in offers),
        "Cost" if costed else "Effort",
        "Result",
        "Chance of ending at the goal",
        *["Hatchery share"] * _has_hatchery(context),
    ]
    levers = levers_of(context.scenario)
    best = [
        f"{words.lower_first(levers[k].label)} at {levers[k].text(v)}"
        for k, v in found[0].settings.items()
    ]
    effort = (
        ""
        if costed
        else "Effort adds up the share used of each lever's room: 1 is one lever taken to its "
        "limit. "
    )
    return [
        lead(
            f"The {'cheapest' if costed else 'lightest'} mix found to {wish} has "
            f"{words.listed(best)}."
        ),
        card(
            None,
            table("Mixes", [*headings, html.Span("Apply", className="unseen")], rows, "stacked"),
            note(
                effort + "Each mix meets the target, and no lever in it can come down a step. A "
                "slightly better one may exist."
            ),
        ),
    ]


@heavy_task
def mixes(context: Context) -> Iterator[Update]:
    offers = []
    for lever in _levers(context):
        limit, cost = _boxes(lever, context)
        offers.append(
            Offer(
                lever,
                limit.read(context) / lever.scale,
                None if cost.is_blank(context) else cost.read(context),
            )
        )
    ceiling = (
        None
        if CEILING.is_blank(context) or not _has_hatchery(context)
        else CEILING.read(context) / 100
    )
    goal = target(context)
    shown: list[Mix] = []
    for done, found in find_mixes(context.scenario, context.rates, offers, goal, ceiling):
        fresh = found != shown or done == 1
        yield Update(_result(found, offers, goal, context) if fresh else None, done)
        shown = found
