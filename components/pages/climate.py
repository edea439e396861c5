"""Climate: does the plan survive warming and runs of bad years?"""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.results import summary
from components.backend.tasks import Update, heavy_task, region, task
from components.parts import theme
from components.parts.charts.labels import Frame
from components.parts.charts.overlay import Shown, collapse_chart, overlay
from components.parts.controls import control
from components.parts.fields import fields_of, lever_edits
from components.parts.params import Choice, Tick
from components.parts.scale import is_tenfold
from components.parts.widgets import (
    card,
    chart,
    columns,
    edit_button,
    lead,
    note,
    panel,
    row,
    table,
    warning,
)
from model import words
from model.cycle.warming import WARMING_PATHS
from model.errors import InputError
from model.levers import gains_of, groups_of
from model.outcomes import beyond_record, outcomes_of, risk_text, river_parts, spawners_text
from model.scenario import Scenario
from model.search import climate
from model.search.solve import Solution, searching
from model.search.targets import HALF, Target
from model.settings.options import Warming, offered
from model.summary import Summary, outcome_text

PATH = "climate"
_WARM = {key: name for key, name in climate.PATHS.items() if key != "none"}
FOCUS = Choice("climate-path", "Path to look into", _WARM, "rcp85")
LEVER = Choice("climate-lever", "Survival to make up for it", default="fry_to_presmolt")
BAD_YEARS = Tick("climate-bad-years", "Add runs of bad years, here only")
STRESS_TEST = "This is a stress test, not a forecast."
# A smaller risk of collapse is left to the chart.
WORTH_SAYING = 0.1
# With this risk of collapse and no warming, how soon a run goes says more than how many are left.
LOST_ANYWAY = 0.25
_OUTCOMES = ("final_level", "chance_at_goal", "collapse_risk")
_BY_WHEN = "Half collapse by"
_COLOURS = {"none": theme.BLUE, "rcp45": theme.HUES[1], "rcp85": theme.RED, "custom": theme.HUES[3]}
_SHORT = {"none": "No warming", "rcp45": "Moderate", "rcp85": "Strong", "custom": "Your own"}


def _paths(context: Context) -> dict[str, str]:
    return {key: name for key, name in climate.paths_of(context.scenario).items() if key != "none"}


def _gains(context: Context) -> tuple[dict[str, str], str | None]:
    """Without the usual lever, it starts on the last survival before the fish come home."""
    levers, scenario = gains_of(context.scenario), context.scenario
    young = [key for key in groups_of(scenario).get("Growing up", ()) if key in levers]
    usual = young[-1] if young and LEVER.default not in levers else None
    return {key: one.label for key, one in levers.items()}, usual


def _short(path: str, scenario: Scenario) -> str:
    return _SHORT.get(path) or climate.paths_of(scenario)[path]


def layout(context: Context) -> list[Any]:
    has_slopes = any(".slopes." in key for key in fields_of(context.scenario))
    if not _paths(context):
        return [
            html.P("This population's file has no climate paths, so there is nothing to test here.")
        ]
    picker = [
        FOCUS.control(context, _paths(context)),
        BAD_YEARS.control(context) if "bad_years" in offered(context.scenario.file) else None,
    ]
    return [
        html.Div(picker, className="row picker"),
        region(stress_test, "scenario data narrow", f"{FOCUS.key} {BAD_YEARS.key} scale-"),
        card(
            "What the goal takes under warming",
            row(LEVER.control(context, *_gains(context))),
            region(goal_under_warming, params=f"{LEVER.key} {BAD_YEARS.key} {FOCUS.key}"),
        ),
        panel("How warming acts on each stage, and a path of your own", warming_settings, "loads")
        if has_slopes
        else None,
    ]


@task
def under_warming(context: Context) -> list[Any]:
    return layout(context)


def warming_panel(context: Context) -> html.Details | None:
    if not _paths(context):
        return None
    return panel("Does the plan survive warming?", under_warming, asked_for=context.path == PATH)


@task
def warming_settings(context: Context) -> list[Any]:
    def box(stage: str, part: str) -> html.Div:
        return control(f"options.warming.slopes.{stage}.{part}", context, "bare")

    def controls(*keys: str) -> html.Div:
        return row(*(control(f"options.warming.{key}", context) for key in keys))

    slopes = [
        [stage.label, box(key, "slope"), box(key, "se"), stage.basis]
        for key, stage in context.scenario.file.warming.items()
    ]
    headings = ["Stage", "Slope (logits per °C)", "Standard error", "Basis of the default"]
    return [
        table("Slopes", headings, slopes, "words slopes stacked"),
        note(
            "A slope of −0.69 halves the odds of surviving for each degree. Each future draws its "
            "own slope from the estimate and its error."
        ),
        controls("by_2060", "by_2089"),
        note(
            "The slopes and your own path are kept with the current scenario. The two below put "
            "warming into it, for every other page."
        ),
        controls("path", "quartile"),
    ]


def _half_collapsed(scenario: Scenario, result: Summary) -> str | None:
    """The year by which half of the futures have collapsed, if there is one."""
    shares = enumerate(result["collapse_by_year"], 1)
    return next((scenario.year_name(year) for year, share in shares if share >= HALF), None)


def _collapses(cases: dict[str, Scenario], context: Context) -> tuple[theme.Trace, Any, str]:
    """Ratios of a run that is gone say nothing, so this gives the risk, and by when."""
    results = [summary(case, context.rates) for case in cases.values()]
    risks = [result["outcomes"]["collapse_risk"] for result in results]
    years = map(_half_collapsed, cases.values(), results)
    texts = [
        risk_text(result["outcomes"]) + f", half by {year}" * bool(year)
        for result, year in zip(results, years, strict=True)
    ]
    written = {"text": texts, "textposition": "auto", "textangle": 0, "hoverinfo": "skip"}
    trace = theme.bars("Risk of collapse", risks, list(cases), theme.RED, **written)
    return trace, theme.axis("Risk of collapse", "share", range=[0, 1]), ""


def _shrinks(cases: dict[str, Scenario], context: Context) -> tuple[theme.Trace, Any, str]:
    """The first case has no warming."""
    calm, *levels = (
        summary(case, context.rates)["outcomes"]["final_level"] for case in cases.values()
    )
    losses = [1 - level / calm for level in levels]
    texts = [f"{words.share(abs(loss))} {'fewer' if loss >= 0 else 'more'}" for loss in losses]
    written = {"text": texts, "textposition": "auto", "textangle": 0, "hoverinfo": "skip"}
    trace = theme.bars(
        "Lost to warming", [max(loss, 0) for loss in losses], list(cases)[1:], theme.RED, **written
    )
    caption = " Each bar is how much lower the middle future ends than with no warming."
    return trace, theme.axis("Lost to warming", "share", range=[0, 1]), caption


def _one_at_a_time(warm: Scenario) -> dict[str, Scenario]:
    names = climate.acted_on(warm).items()
    cases = {f"{name} only": climate.only(warm, [key]) for key, name in names}
    return cases | {"All stages" if warm.file.warming else "All of them": warm}


def _where_it_bites(warm: Scenario, context: Context) -> Any:
    cases = {"No warming": climate.on_path(warm, "none")} | _one_at_a_time(warm)
    calm = summary(cases["No warming"], context.rates)
    is_lost = (
        calm["outcomes"]["collapse_risk"] >= LOST_ANYWAY or calm["outcomes"]["final_level"] < 1
    )
    trace, x_axis, caption = (_collapses if is_lost else _shrinks)(cases, context)
    title = f"Where it bites: {words.lower_first(_paths(context)[warm.options.warming.path])}"
    figure = theme.figure(title, [trace], x_axis, theme.axis("", autorange="reversed"))
    how = "Warming is applied to one stage at a time. Those with no slope are left out."
    how = "The path is applied to one driver at a time." if warm.file.paths else how
    return chart(theme.sideways(figure, context.narrow), how + caption, max(330, 44 * len(cases)))


def _outcomes(scenario: Scenario, paths: list[str], context: Context) -> html.Section:
    rows, outcomes = [], outcomes_of(scenario)
    for path in paths:
        has_models = path in WARMING_PATHS and bool(scenario.file.warming)
        for quartile in climate.QUARTILES if has_models else (None,):
            case = climate.on_path(scenario, path, quartile)
            result, name = summary(case, context.rates), _short(path, scenario)
            name += f", +{WARMING_PATHS[path][quartile][1]}\u00a0°C" if quartile else ""
            cells = {outcomes[key].label: outcome_text(key, case, result) for key in _OUTCOMES}
            if year := _half_collapsed(case, result):
                cells |= {outcomes["final_level"].label: "–", _BY_WHEN: year}
            rows.append((name, cells))
    # A column that would say the same nothing in every row is left out.
    headings = [
        heading
        for heading in (*(outcomes[key].label for key in _OUTCOMES), _BY_WHEN)
        if any(cells.get(heading, "–") not in ("–", "0%") for _, cells in rows)
    ]
    body = [[name, *(cells.get(heading, "–") for heading in headings)] for name, cells in rows]
    if scenario.file.paths:
        return card("On each path", table("Outcomes by path", ["Path", *headings], body, "stacked"))
    return card(
        "Across the climate models",
        table("Outcomes by path", ["Warming by 2089", *headings], body, "stacked"),
        note(
            "Each path has the cooler quarter, the middle and the warmer quarter of the models. "
            f"Warming counts from 2015. The last year is {scenario.year_zero + scenario.years}."
        ),
    )


def _shown(path: str, case: Scenario, context: Context) -> Shown:
    result = summary(case, context.rates)
    year = _half_collapsed(case, result)
    ending = "" if year is None else f"half collapse by {year}"
    spare = [hue for hue in theme.HUES if hue not in (theme.BLUE, theme.HUES[1], theme.RED)] + [
        theme.GREY
    ]
    colour = _COLOURS.get(path) or spare[list(_paths(context)).index(path)]
    return Shown(_short(path, case), case, result, colour, ending=ending)


def _fate(one: Shown) -> str:
    outcomes = one.result["outcomes"]
    level, risk = outcomes["final_level"], outcomes["collapse_risk"]
    if year := _half_collapsed(one.scenario, one.result):
        return f"half of the futures collapse by {year}"
    if level < 1:
        return "no spawners are left in the river"
    text = words.about(spawners_text(level, one.scenario))
    text += f" {one.scenario.noun}" * (not beyond_record(level, one.scenario))
    said = [f"the run ends at {text}{' (still falling)' * one.result['still_falling']}"]
    if risk >= WORTH_SAYING:
        said.append(f"{words.share(risk)} of futures collapse")
    if river_parts(outcomes):
        empty = words.share(outcomes["empty_river_risk"])
        said.append(f"the river all but empties in {empty} of futures")
    return words.listed(said)


def _adds_bad_years(context: Context) -> bool:
    return BAD_YEARS.read(context) and "bad_years" in offered(context.scenario.file)


def _cases(context: Context) -> dict[str, Scenario]:
    """The current scenario on each path. The user's own is among them once it has been touched."""
    scenario = context.scenario
    if not _paths(context):
        raise InputError("This population's file has no climate paths.")
    if _adds_bad_years(context) and not scenario.options.bad_years:
        suggested = offered(scenario.file)["bad_years"].suggested
        scenario = scenario.changed({"options.bad_years": suggested})
    warming, default = scenario.options.warming, Warming()
    own = "custom" in (FOCUS.read(context), warming.path)
    own |= (warming.by_2060, warming.by_2089) != (default.by_2060, default.by_2089)
    paths = [path for path in climate.paths_of(scenario) if own or path != "custom"]
    return {path: climate.on_path(scenario, path, "median") for path in paths}


@heavy_task
def stress_test(context: Context) -> Iterator[Update]:
    cases, focus = _cases(context), FOCUS.read(context, _paths(context))
    shown = {path: _shown(path, case, context) for path, case in cases.items()}
    lines, frame = list(shown.values()), Frame.of(context.narrow, 330)
    goal, log = context.scenario.goal, is_tenfold(context, context.scenario)
    bands = overlay("Spawners under warming", lines, goal, True, log=log, frame=frame)
    warm = words.lower_first(_paths(context)[focus])
    parts = [
        lead(f"With no warming, {_fate(shown['none'])}. With {warm}, {_fate(shown[focus])}."),
        columns(
            chart(bands, "Lines are the middle future, and bands hold half of them.", frame.height),
            chart(
                collapse_chart(lines, frame),
                "The share of futures that have collapsed by each year.",
                frame.height,
            ),
        ),
        warning(f"{STRESS_TEST} {context.scenario.file.facts.about_warming}".strip()),
        note("The current scenario has runs of bad years already.")
        if context.scenario.options.bad_years
        else None,
    ]
    yield Update(parts, 0.3)
    bites = _where_it_bites(cases[focus], context)
    yield Update([*parts, columns(bites, _outcomes(cases["none"], list(cases), context))])


def _needed(path: str, found: Solution, without: Solution, context: Context) -> list[Any]:
    name, lever = climate.paths_of(context.scenario)[path], found.lever
    if not found.reachable:
        return [name, found.text(), "–", ""]
    edits: dict[str, Any] = {"options.warming.path": path}
    if context.scenario.file.warming:
        edits["options.warming.quartile"] = "median"
    if _adds_bad_years(context):
        edits["switch.bad_years"] = ["on"]
    needed = (
        lever.text(found.setting)
        + " or less" * found.already_met
        + ", above any year seen" * lever.beats_record(found.setting, context.rates)
        + ", though the run is still falling" * found.still_falling
    )
    more = f"{lever.scale * (found.setting - without.setting):+,.1f}" + " points" * (
        lever.scale == 100
    )
    return [
        name,
        needed,
        more if without.reachable and path != "none" else "–",
        edit_button("Apply", edits | lever_edits({lever.key: found.setting}), f"Apply: {name}"),
    ]


@heavy_task
def goal_under_warming(context: Context) -> Iterator[Update]:
    cases, levers = _cases(context), gains_of(context.scenario)
    if not levers:
        raise InputError("This population has no survival among its levers.")
    lever = levers[LEVER.read(context, *_gains(context))]
    worst, _ = lever.record(context.rates) or (lever.low, lever.high)
    found: dict[str, Solution] = {}
    for done, (path, case) in enumerate(cases.items()):
        # From the bottom of the record, so that a scenario already at the goal shows its margin.
        start = lever.moved(case, min(lever.value(case, context.rates), worst))
        for best in searching(start, context.rates, lever, Target()):
            found[path] = best
            yield Update(progress=done / len(cases))
    rows = [_needed(path, one, found["none"], context) for path, one in found.items()]
    apply = html.Span("Apply", className="unseen")
    headings = ["Path", f"{lever.label} needed", "More than with no warming", apply]
    yield Update(table("Survival needed", headings, rows, "stacked"))
