"""What it takes: any two levers against any outcome."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task, region, task
from components.pages.what_it_takes.solve import (
    LEVER_NAMES,
    movable,
    movable_names,
    target,
)
from components.parts import theme
from components.parts.action_cards import typed_effects_warning
from components.parts.params import Amount, Choice
from components.parts.widgets import chart, lead, on_screen, row
from model import words
from model.errors import InputError
from model.lever_kinds import Lever
from model.outcomes import OUTCOMES, dated, outcomes_of
from model.scenario import Scenario
from model.search.surface import Surface, map_levers
from model.search.targets import Target

PATH = "what-it-takes/map"
ACROSS = Choice("map-across", "Across", LEVER_NAMES, "fry_to_presmolt")
UP = Choice("map-up", "Up", LEVER_NAMES, "en_route")
OUTCOME = Choice("map-outcome", "Colour", {key: outcome.label for key, outcome in OUTCOMES.items()})
SIDE = Amount("map-side", "Cells a side", "21")


def _axes(context: Context) -> list[tuple[Choice, dict[str, str], str | None]]:
    """Each axis's choices and default. A population without the usual two starts on its first."""
    names = movable_names(context)
    usual = [None, None] if names.keys() >= {ACROSS.default, UP.default} else [*names, None, None]
    return [(ACROSS, names, usual[0]), (UP, names, usual[1])]


def _outcomes(context: Context) -> dict[str, str]:
    return {key: outcome.label for key, outcome in outcomes_of(context.scenario).items()}


@task
def map_panel(context: Context) -> list[Any]:
    """It is of the target that its page has."""
    controls = [axis.control(context, names, usual) for axis, names, usual in _axes(context)]
    controls += [OUTCOME.control(context, _outcomes(context)), SIDE.control(context)]
    return [row(*controls), region(surface, params="target- map-")]


def _colours(found: Surface, key: str, scenario: Scenario) -> dict[str, Any]:
    outcome = outcomes_of(scenario)[key]
    bar: dict[str, Any] = {"title": {"text": outcome.label, "side": "right"}, "thickness": 14}
    values = found.outcome
    if outcome.unit == "fish":
        # Counts span many powers of ten, and far above the goal one is as good as another.
        top = int(np.ceil(np.log10(scenario.goal))) + 1
        values = np.log10(np.clip(values, 1, 10.0**top))
        ticks = [words.fish(10.0**power) + "+" * (power == top) for power in range(top + 1)]
        bar |= {"tickvals": list(range(top + 1)), "ticktext": ticks}
    elif outcome.unit == "share":
        bar["tickformat"] = ".0%"
    else:
        values, bar["tickformat"] = values + (dated(key, 0, scenario) or 0), "d"
    return {"z": [theme.listed(row) for row in values], "colorbar": bar, "colorscale": theme.SCALE}


def _drawn(
    found: Surface, levers: tuple[Lever, Lever], key: str, goal: Target, context: Context
) -> list[Any]:
    scenario, outcome = context.scenario, outcomes_of(context.scenario)[key]
    grid = {
        "x": theme.listed((levers[0].scale * found.x).round(6)),
        "y": theme.listed((levers[1].scale * found.y).round(6)),
    }
    heat = (
        grid
        | _colours(found, key, scenario)
        | {
            "type": "heatmap",
            "text": [
                [outcome.text(value, scenario) for value in theme.listed(row)]
                for row in found.outcome
            ],
            "hovertemplate": "%{x:,.4~r} across, %{y:,.4~r} up: %{text}<extra></extra>",
        }
    )
    met, size = found.margin >= 0, max(goal.level(scenario), 0.05)
    contour = grid | {
        "type": "contour",
        "name": "Edge of the target",
        # Squashed, so that one huge neighbour does not drag the line onto the cell that fails.
        "z": (np.tanh(found.margin / size) + 1e-9).tolist(),
        "contours": {"start": 0, "end": 0, "size": 1, "coloring": "none"},
        "line": {"color": theme.INK, "width": 3},
        "hoverinfo": "skip",
        "showscale": False,
        "showlegend": True,
    }
    here = [[lever.scale * lever.value(scenario, context.rates)] for lever in levers]
    marker = theme.points(
        "Current scenario", here[0], here[1], theme.INK, "star", 18, hoverinfo="skip"
    )
    marker["marker"]["line"] = {"color": "white", "width": 1.5}
    x, y = (theme.axis(v.label + f" ({v.unit})" * bool(v.unit)) for v in levers)
    figure = theme.figure(
        f"{outcome.label}, by {words.lower_first(levers[0].label)} and "
        f"{words.lower_first(levers[1].label)}",
        [heat, contour, marker] if 0 < met.sum() < met.size else [heat, marker],
        x,
        y,
        meta={
            "levers": [f"lever.{lever.key}" for lever in levers],
            "scales": [lever.scale for lever in levers],
        },
        showlegend=True,
    )
    answer = f"{met.sum()} of these {met.size} combinations are enough to {goal.text(scenario)}."
    caption = "The line parts the combinations that meet the target from those that do not. "
    seen = [lever.record(context.rates) for lever in levers]
    if any(seen):
        across, up = (record[1] if record else np.inf for record in seen)
        within = (met & (found.x <= across) & (found.y <= up)[:, None]).sum()
        answer += (
            f" Of those, {within or 'none'} would need no more than the best years seen."
            * bool(met.any() and all(seen))
        )
        caption += "Dotted lines mark the best year on record. "
        figure["layout"]["shapes"] = [
            {"type": "line", f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1}
            | dict.fromkeys((f"{own}0", f"{own}1"), lever.scale * record[1])
            | {"line": {"color": theme.RED, "width": 2, "dash": "dot"}}
            for (own, other), lever, record in zip(
                (("x", "y"), ("y", "x")), levers, seen, strict=True
            )
            if record and record[1] <= lever.high
        ]
    return [
        lead(answer),
        typed_effects_warning(scenario, [lever.key for lever in levers]),
        chart(figure, [caption, on_screen("Click a cell to load it.")], 480, "map"),
    ]


@heavy_task
def surface(context: Context) -> Iterator[Update]:
    if len(movable(context)) < 2:
        raise InputError("A map needs two levers, and this population has fewer.")
    across, up = (
        movable(context)[axis.read(context, names, usual)] for axis, names, usual in _axes(context)
    )
    levers = across, up
    key, goal = OUTCOME.read(context, _outcomes(context)), target(context)
    for done, found in map_levers(
        context.scenario, context.rates, *levers, key, goal, SIDE.whole(context)
    ):
        yield Update(_drawn(found, levers, key, goal, context) if found else None, done)
