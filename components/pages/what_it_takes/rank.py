"""What it takes: which stage matters most."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task, region, task
from components.parts import theme
from components.parts.params import Amount
from components.parts.widgets import card, chart, columns, lead, row
from model import words
from model.errors import InputError
from model.lever_kinds import Lever
from model.outcomes import beyond_record, outcomes_of, spawners_text
from model.projection import project
from model.scenario import Scenario
from model.search.sensitivity import Indices, Swing, rank_stages, tornado

GAIN = Amount("rank-gain", "Proportional gain (%)", "10")
_LONGER = (
    "The longer the bar, the more the run would change if that stage's record became its average."
)
_ROOM = "What sets them apart is how much room each has to improve."
_CROWDED = "Crowding takes back part of a gain that comes before it."
_THE_SEA = (
    "The sea's range is the widest, but it is largely beyond local control, and errors in "
    "counting young fish widen it."
)


@task
def rank_panel(context: Context) -> list[Any]:
    """It shares a page with “What should we learn first?”."""
    return layout(context)


def layout(context: Context) -> list[Any]:
    return [
        card(None, row(GAIN.control(context))),
        region(ranking, "scenario data narrow", "rank-"),
    ]


def _tornado(
    title: str,
    swings: list[Swing],
    now: float,
    ends: tuple[str, str],
    caption: str,
    log: bool,
    context: Context,
) -> html.Figure:
    scenario = context.scenario

    def drawn(level: float) -> float:
        if beyond_record(level, scenario):
            return scenario.file.facts.record_run or level
        return max(level, 1 if log else 0)

    centre, labels = drawn(now), [swing.lever.label for swing in swings]
    traces = [
        theme.bars(
            name,
            [drawn(swing.levels[end]) - centre for swing in swings],
            labels,
            colour,
            base=centre,
            customdata=[spawners_text(swing.levels[end], scenario) for swing in swings],
            hovertext=[
                theme.safe(
                    f"{s.lever.text(s.settings[end])}: {spawners_text(s.levels[end], scenario)}"
                )
                for s in swings
            ],
            hoverinfo="text",
        )
        for end, (name, colour) in enumerate(zip(ends, (theme.HUES[1], theme.BLUE), strict=True))
    ]
    levels = [level for swing in swings for level in swing.levels]
    most = max(10, *map(drawn, levels))
    if beyond_record(max(levels), scenario):
        caption += " Bars stop at the largest run on record."
    scale = theme.log_scale(1, most) | {"dtick": 2} if log else {"nticks": 5}
    x_axis = theme.axis(
        outcomes_of(scenario)["final_level"].label + " (log scale)" * log, "fish", **scale
    )
    y_axis = theme.axis("", autorange="reversed")
    figure = theme.figure(title, traces, x_axis, y_axis, barmode="overlay")
    return chart(theme.sideways(figure, context.narrow), caption, 360 + 120 * context.narrow)


def _sobol(stages: list[Lever], indices: Indices, narrow: bool) -> html.Figure:
    order = indices.total.argsort()[::-1]
    labels = [stages[index].label for index in order]
    traces = [
        theme.bars(
            "On its own", indices.first[order].clip(0), labels, theme.faint(theme.BLUE, 0.45)
        ),
        theme.bars("With its interactions", indices.total[order], labels, theme.BLUE),
    ]
    x_axis = theme.axis("Share of the variation explained", "share")
    y_axis = theme.axis("", autorange="reversed")
    return chart(
        theme.sideways(theme.figure("All stages varied together", traces, x_axis, y_axis), narrow),
        "Each stage's average is set anywhere between its worst and best year, all at once, so "
        "this chart ignores where you put the survival sliders. The "
        f"bars are Sobol indices of the logarithm of spawners at the end, from {indices.samples} "
        "samples; gaps of a few points are within their noise.",
        360 + 120 * narrow,
    )


def _sentence(recorded: list[Swing], now: float, scenario: Scenario) -> str:
    """Stages that would pass the record are named together, since none of them can be ranked."""
    against = f"against {words.about(spawners_text(now, scenario))} now"
    beyond = [f"“{s.lever.label}”" for s in recorded if beyond_record(s.levels[1], scenario)]
    if beyond:
        return (
            f"If its best year became its average, {words.listed(beyond)} would "
            f"{'each ' * (len(beyond) > 1)}give more spawners than any run on record, {against}."
        )
    most = max(recorded, key=lambda swing: swing.levels[1])
    return (
        f"If its best year became its average, “{most.lever.label}” would do the most: "
        f"{words.about(spawners_text(most.levels[1], scenario))} {scenario.noun} at the "
        f"end, {against}."
    )


def _by_gain(equal: list[Swing], now: float, size: str, scenario: Scenario) -> str:
    """Those that would read the same are named together."""
    best = spawners_text(max(swing.levels[1] for swing in equal), scenario)
    names = [f"“{s.lever.label}”" for s in equal if spawners_text(s.levels[1], scenario) == best]
    return (
        f"A gain of {size} does the most in {words.listed(names)}: {words.about(best)} "
        f"{scenario.noun} at the end, against {words.about(spawners_text(now, scenario))} now."
    )


@heavy_task
def ranking(context: Context) -> Iterator[Update]:
    scenario, table, gain = context.scenario, context.rates, GAIN.read(context) / 100
    if not 0 < gain <= 1:
        raise InputError("The value must be above 0% and at most 100%.", GAIN.label)
    now, size = project(scenario, table).final_level, words.percent(gain)
    equal, recorded = tornado(scenario, table, gain), tornado(scenario, table, None)
    if not equal:
        raise InputError("This population has no survival among its levers, so none can be ranked.")
    charts = [
        _tornado(
            f"The same {size} gain in each survival",
            equal,
            now,
            (f"{size} lower", f"{size} higher"),
            "Stages that every fish passes through matter about equally, since survivals multiply. "
            + (_CROWDED if any(stage.crowding for stage in scenario.file.stages) else _ROOM),
            log=False,
            context=context,
        )
    ]
    if recorded:
        caption = _LONGER
        title, ends = "Each survival at its worst and best year", ("Worst year", "Best year")
        if recorded[0].lever.key == "presmolt_to_adult":
            caption += f" {_THE_SEA}"
        charts.append(_tornado(title, recorded, now, ends, caption, log=True, context=context))
    tornadoes = columns(*charts)
    sentence = lead(
        _sentence(recorded, now, scenario) if recorded else _by_gain(equal, now, size, scenario)
    )
    if len(recorded) < max(2, len(equal)):
        # Varying them all together needs a record for each.
        yield Update([sentence, tornadoes])
        return
    yield Update([sentence, tornadoes], 0)
    for done, stages, indices in rank_stages(scenario, table):
        yield Update(
            [sentence, tornadoes, _sobol(stages, indices, context.narrow)] if indices else None,
            done,
        )
