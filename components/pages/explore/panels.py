"""Explore's Assumptions tab: the start, the readings of the data, the options and the rules."""

from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import attributes, region, task
from components.parts import theme
from components.parts.controls import control
from components.parts.field_kinds import OPTION_NAMES
from components.parts.fields import FIELDS, START_FIELDS
from components.parts.widgets import chart, help_button, note, panel, row, table
from data.glossary import GLOSSARY

_OPTIONS = {
    "phase_in": "Survival changes start in a chosen year and grow in equal steps. The suggestion, "
    "ten years from the end of the start-up, is an example and not an estimate.",
    "hatchery_capacity": "The take is cut to what fills the hatchery, "
    "and the rest spawn in the river. 34 million fry was the planned capacity.",
    "run_ceiling": "The count at the locks is cut to this. 680,000 is the largest return from one "
    "brood on record (McPherson and Woodey 2009). It is our assumption: a bound from experience, "
    "not a measured capacity.",
    "lake_capacity": "The more young there are in the lake, the fewer survive. This is a limit "
    "that their number approaches and never reaches: at half of it, half have been lost to "
    "crowding. It is not known. The lake averaged 4.8 million from the 1967-1969 broods, so it "
    "must be well above that. We assume 48 million, at which that many would have lost a tenth. "
    "Try less, to see what tighter crowding would do.",
    "river_capacity": "The more females spawn, the fewer eggs survive. There is no Cedar estimate: "
    "210,000 is half of the largest escapement on record (1977).",
    "odd_year_factor": "Odd-year broods have survived 0.68 times as well as even ones from fry to "
    "adult (1991-2002 without 1995; McPherson and Woodey 2009). Where they are lost is not known, "
    "and we put it in the lake. The measured years hold both kinds, so even broods gain what odd "
    "ones lose, and the average stays.",
    "escapement_fishery": "In place of the steps, catch a share of the fish above a locks count. "
    "350,000 has been the trigger; the share is an example.",
    "hatchery_fitness": "Hatchery-born fish leave fewer young in the river (80% in the All-H "
    "Analyzer), and interbreeding changes the wild fish over generations (the trait model "
    "of Ford 2002; its values are not measured on the Cedar).",
    "bad_years": "With persistence, bad years follow each other without becoming more common. 0.5 "
    "is an example, not an estimate. Synchrony makes all stages good or bad in the same year. That "
    "is no pure harm: it raises the average return, since the good years multiply, and can make "
    "the goal look easier. It starts at 0.",
}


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
    trace = theme.line("Share", x, [*shares, shares[-1]], theme.RED)
    trace["line"]["shape"] = "hv"
    y_axis = theme.axis("Share", "share", range=[-0.03, 1.03])
    return chart(
        theme.figure(title, [trace], theme.axis(counted, "fish", nticks=4), y_axis), height=170
    )


@task
def take_chart(context: Context) -> html.Figure:
    rule = context.scenario.hatchery_take
    return _step_chart("Hatchery take", "Adults reaching the river", rule.thresholds, rule.shares)


@task
def fishery_chart(context: Context) -> html.Figure:
    rule = context.scenario.fishery
    shares = tuple(share * rule.open for share in (0, *rule.shares))
    return _step_chart("Fishery", "Adults at the locks", rule.thresholds, shares)


def _explained(title: str, why: str, *controls: Any, when: str | None = None) -> html.Div:
    parts = [row(*controls), help_button(title, why)]
    return html.Div(parts, className="explained", **attributes(data_when=when))


def _heading(text: str) -> html.Div:
    return html.Div(html.H2(text), className="group")


@task
def assumptions(context: Context) -> list[Any]:
    def group(title: str, why: str, *keys: str, when: str | None = None) -> html.Div:
        return _explained(title, why, *(control(key, context) for key in keys), when=when)

    futures = [
        _heading("The futures"),
        group(
            "The futures",
            f"More futures steady the numbers and slow the page. Seed: {GLOSSARY['Seed'].lower()}",
            "years",
            "runs",
            "seed",
        ),
    ]
    if population := context.scenario.cycle:
        collapse = "A collapse is a 4-year average of breeding adults below the threshold."
        warming = "A stress test, not a forecast: each path moves the drivers year by year."
        return [
            note("These apply to “No action” too. All else is in the population's file, on Data."),
            _heading("The goal and the climate" if population.paths else "The goal"),
            group("The goal, and collapse", collapse, "goal", "collapse_threshold"),
            group("Climate path", warming, "options.warming.path") if population.paths else None,
            *futures,
        ]
    return [
        note("These apply to “No action” too, so Reset all leaves them."),
        _heading("The start and the goal"),
        group(
            "The last counted year",
            "The projection starts on the counts at the locks in the five years up to this one. "
            "Each autumn's count goes in on the Data page.",
            "as_of",
            when="today",
        ),
        group(
            "The start",
            "The first five years hold these numbers, by default the 2014-2018 averages. Year 1 "
            "is 2020, as in the paper, unless you give another.",
            *START_FIELDS,
            "start_year",
            when="published",
        ),
        group(
            "The goal, and collapse",
            "The goal is about the number that gives the largest lasting catch, which is called "
            "MSY. A collapse is a 4-year average return below the threshold.",
            "goal",
            "collapse_threshold",
        ),
        _heading("Reading the data"),
        group(
            "Length of a generation",
            "The authors' program makes each generation a year longer than in nature, which slows "
            "both decline and recovery.",
            "assumptions.timing",
        ),
        group(
            "Adult years",
            "2014-2018 were warm years, hard on adults. Starting in 2005 takes in the cooler ones, "
            "and about halves the lake survival that the goal needs.",
            "assumptions.adult_years.0",
            "assumptions.adult_years.1",
        ),
        group("Uncertain rates", GLOSSARY["Uncertain rates"], "assumptions.uncertain_rates"),
        group(
            "Pairing",
            "A miscount of young fish raises one of these survivals and lowers the other, so "
            "drawing them from different years flatters the run. Pairing also drops 2014's high "
            "survival at sea, which has no lake value to go with it, and that is over half of its "
            "effect. A range is paired by rank.",
            "assumptions.pair_lake_and_ocean",
        ),
        *realism(context),
        *futures,
        panel("Hatchery and fishery steps", rule_steps, "loads"),
    ]


def realism(context: Context) -> list[Any]:
    def option(key: str, why: str) -> html.Div:
        boxes = (control(name, context) for name in FIELDS if name.startswith(f"options.{key}"))
        switch = _explained(OPTION_NAMES[key], why, control(f"switch.{key}", context))
        return html.Div([switch, row(*boxes)], className="option")

    return [
        _heading("What the paper leaves out"),
        *(option(key, why) for key, why in _OPTIONS.items()),
        _explained(
            "Warming",
            "A stress test, not a forecast: a warmer ocean lowers survival, along the paths in "
            "Crozier and others 2021. The Climate page has the slopes.",
            control("options.warming.path", context),
        ),
    ]
