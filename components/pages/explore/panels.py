"""Explore's assumptions: the start, the readings of the data, the options and the rules."""

from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import attributes, region, task
from components.parts import theme
from components.parts.controls import control
from components.parts.fields import START_FIELDS, fields_of, has_steps
from components.parts.widgets import chart, help_button, note, panel, row, table
from data.glossary import glossary_of
from model import words
from model.cycle.counts import counts_name
from model.settings.options import offered


def _steps(context: Context, rule: str, counted: str, share: str) -> html.Div:
    def box(part: str, index: int) -> html.Div:
        return control(f"{rule}.{part}.{index}", context, "bare")

    first = int(rule == "hatchery_take")
    rows: list[list[Any]] = [["The smallest runs", box("shares", 0)]] * first
    for step in range(len(context.scenario.value(f"{rule}.thresholds"))):
        rows.append([box("thresholds", step), box("shares", step + first)])
    return table(share, [counted, share], rows, "steps")


@task
def rule_steps(context: Context) -> list[Any]:
    return [
        region(take_chart, "scenario"),
        _steps(context, "hatchery_take", "From a river return of", "Take (%)"),
        region(fishery_chart, "scenario"),
        _steps(context, "fishery", "From a locks count of", "Catch (%)"),
    ]


def _step_chart(
    title: str, counted: str, thresholds: tuple[float, ...], shares: tuple[float, ...]
) -> html.Figure:
    x = [0, *thresholds, 1.25 * max(thresholds, default=0) or 1]
    trace = theme.line("Share", x, [*shares, shares[-1]], theme.BLUE)
    trace["line"]["shape"] = "hv"
    y_axis = theme.axis("Share", "share", range=[-0.03, 1.03])
    return chart(
        theme.figure(title, [trace], theme.axis(counted, "fish", nticks=4), y_axis), height=170
    )


@task
def take_chart(context: Context) -> html.Figure:
    rule = context.scenario.hatchery_take
    return _step_chart("Hatchery take", "River return", rule.thresholds, rule.shares)


@task
def fishery_chart(context: Context) -> html.Figure:
    rule = context.scenario.fishery
    shares = tuple(share * rule.open for share in (0, *rule.shares))
    return _step_chart("Fishery", "Locks count", rule.thresholds, shares)


def _explained(title: str, why: str, *controls: Any, when: str | None = None) -> html.Div:
    parts = [row(*controls), help_button(title, why)]
    return html.Div(parts, className="explained", **attributes(data_when=when))


def _heading(text: str) -> html.Div:
    return html.Div(html.H3(text), className="group")


def groups(context: Context) -> dict[str, list[Any]]:
    """Under each heading, the controls that this population has."""
    file, known = context.scenario.file, fields_of(context.scenario)
    readings, terms = file.readings, glossary_of(context.scenario)

    def group(title: str, why: str, *keys: str, when: str | None = None) -> html.Div | None:
        if keys[0] not in known:
            return None
        return _explained(title, why, *(control(key, context) for key in keys), when=when)

    def option(key: str, label: str, why: str) -> html.Div:
        boxes = (control(name, context) for name in known if name.startswith(f"options.{key}"))
        switch = _explained(label, why, control(f"switch.{key}", context))
        return html.Div([switch, row(*boxes)], className="option")

    goal = "A collapse is a 4-year average of breeding adults below the threshold."
    if file.facts.goal_is_msy:
        goal = f"The goal is about the number that gives the largest lasting catch: MSY. {goal}"
    return {
        "The start and the goal": [
            group(
                "The last counted year",
                f"The projection starts on {counts_name(file)} in the "
                f"{words.counted(file.start_up, 'year')} up to this one. Each year's count goes in "
                "on the Data page.",
                "as_of",
                when="today",
            ),
            group(
                "The start",
                "The first five years hold these numbers, by default the 2014-2018 averages. Year "
                "1 is 2020, as in the paper, unless you give another.",
                *START_FIELDS,
                "start_year",
                when="published",
            ),
            group("The goal, and collapse", goal, "goal", "collapse_threshold"),
        ],
        "Reading the data": [
            group(
                "Length of a generation",
                "The authors' program makes each generation a year longer than in nature, which "
                "slows both decline and recovery.",
                "assumptions.timing",
            ),
            group(
                f"{readings.recent_name.capitalize()} years",
                readings.recent_about or "Some rates are drawn from these years alone.",
                "assumptions.adult_years.0",
                "assumptions.adult_years.1",
            ),
            group(
                "Uncertain rates", terms.get("Uncertain rates", ""), "assumptions.uncertain_rates"
            ),
            group(
                "Learning from the counts",
                "The futures favour the measured years that best foretell the counts made since "
                "the last of them. It needs uncertain rates. Evidence shows what it changes.",
                "assumptions.learn_from_counts",
                when="today",
            ),
            group(
                "Pairing",
                readings.pair_about or "Each future takes both from the same measured year.",
                "assumptions.pair_lake_and_ocean",
            ),
        ],
        "What the model leaves out": [
            *(option(key, one.label, one.help) for key, one in offered(file).items()),
            group(
                "Warming",
                "A stress test, not a forecast: each path changes survival year by year. There is "
                "more under Does it hold?",
                "options.warming.path",
            ),
        ],
        "The futures": [
            group(
                "The futures",
                f"More futures steady the numbers and slow the page. Seed: {terms['Seed'].lower()}",
                "years",
                "runs",
                "seed",
            )
        ],
    }


@task
def assumptions(context: Context) -> list[Any]:
    parts: list[Any] = [
        html.H2("Assumptions", className="part"),
        note("These apply to “No action” too, so Reset all leaves them."),
    ]
    for heading, controls in groups(context).items():
        if shown := [one for one in controls if one is not None]:
            parts += [_heading(heading), *shown]
    if has_steps(context.scenario):
        parts.append(panel("Hatchery and fishery steps", rule_steps, "loads"))
    return parts
