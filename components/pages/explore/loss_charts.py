"""Explore: where the fish are lost."""

import math

from dash import html

from components.backend.context import Context
from components.backend.tasks import heavy_task
from components.parts import life, theme
from components.parts.widgets import chart, columns
from model import words
from model.cycle.budget import SPAWNERS, Stage, generation
from model.outcomes import BEYOND_RUN, beyond_record
from model.search.replacement import left_alone


@heavy_task
def losses(context: Context) -> html.Div:
    """With a chart for the hatchery too, if it breeds from the run."""
    if not any(stage.take for stage in context.scenario.file.adults):
        return columns(_wild_chart(context))
    return columns(_loss_chart(context, hatchery=False), _loss_chart(context, hatchery=True))


def _figure(where: str, stages: list[Stage], colour: str, narrow: bool) -> theme.Figure:
    changes = [*map(life.change_text, stages)]
    counts = [stage.left for stage in stages]
    labels = [
        f"{theme.safe(stage.label)}{': ' if narrow else '<br>'}{words.fish(stage.left)}"
        + f" ({change})" * bool(change)
        # Two bars with the same name would be drawn as one.
        + "\u200b" * [one.label for one in stages[:place]].count(stage.label)
        for place, (stage, change) in enumerate(zip(stages, changes, strict=True))
    ]
    trace = theme.bars(
        "Left",
        [max(count, 1.05) for count in counts],
        [],
        theme.faint(colour, 0.75),
        y=labels,
        customdata=counts,
        hoverinfo="skip",
    )
    upright = {"type": "line", "x0": SPAWNERS, "x1": SPAWNERS, "yref": "paper", "y0": 0, "y1": 1}
    figure = theme.figure(
        f"Where the fish are lost: {SPAWNERS} spawners{where}",
        [trace],
        theme.axis("Number left (log scale)", "fish", **theme.log_scale(1, max(*counts, 100))),
        theme.axis("", autorange="reversed"),
        shapes=[
            upright | {"line": {"color": theme.INK, "dash": "dash", "width": 2}, "layer": "below"}
        ],
    )
    return theme.sideways(figure, narrow)


def _wild_chart(context: Context) -> html.Figure:
    population, one = context.scenario.file, generation(context.scenario, context.rates)
    stages = one.stages
    figure = _figure("", stages, theme.BLUE, context.narrow)
    said = life.recruits_text(one, population)
    caption = f"{said} The dashed line is 1 each. {life.caveat(population)}"
    return chart(figure, caption, 80 + 44 * len(stages))


def _loss_chart(context: Context, hatchery: bool) -> html.Figure:
    now, usual = (
        generation(scenario, context.rates, hatchery, removals=False)
        for scenario in (context.scenario, context.scenario.baseline())
    )
    back, before = now.spawners_each, usual.spawners_each
    # The adults that return are those that the last young stage left, unless some never do.
    returning = [] if math.isclose(now.returning.left, now.young[-1].left) else [now.returning]
    stages = [*now.young, *returning, *now.adults]
    figure = _figure(
        f" in the {'hatchery' if hatchery else 'river'}",
        stages,
        theme.HUES[1] if hatchery else theme.BLUE,
        context.narrow,
    )
    first, last = left_alone(context.scenario, context.rates, hatchery)
    end = BEYOND_RUN if beyond_record(last, context.scenario) else words.fish_beside(last, first)
    verdict = "enough to replace itself" if last >= first else "it does not replace itself"
    was = f" ({before:.2f} with no action)" if context.scenario.has_moved_levers else ""
    return chart(
        figure,
        f"At average rates each spawner brings back {back:.2f} adults{was}, before fishing, "
        "actions and the options. The dashed line is 1 each. But a bad year costs more than a good "
        "one gains. With "
        f"{'every fish bred in the hatchery' if hatchery else 'no hatchery'}, the middle future "
        f"goes from {words.fish(first, 3)} to {end}: {verdict}.",
        80 + (46 if context.narrow else 38) * len(stages),
    )
