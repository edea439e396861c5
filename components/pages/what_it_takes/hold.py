"""What it takes: whether an answer holds under other readings of the data, and other limits."""

from collections.abc import Iterator
from typing import Any

from dash import html

from components.backend.context import Context
from components.backend.tasks import Update, heavy_task, region, task
from components.pages.what_it_takes.solve import (
    LEVER_NAMES,
    movable,
    movable_names,
    target,
    target_controls,
)
from components.parts.params import Choice
from components.parts.widgets import card, fold, lead, note, table, warning
from model import words
from model.cycle.assumptions import readings
from model.futures import chance_error
from model.lever_kinds import Lever
from model.scenario import Scenario
from model.search.robustness import Reading, ceilings, under_each_reading
from model.search.solve import Solution
from model.search.targets import Target
from model.settings.assumptions import Assumptions
from model.settings.cedar import FILE

# A median at the goal with a lower chance than this is not far from the toss of a coin.
CLEAR_PASS = 2 / 3
LEVER = Choice("hold-lever", "Lever to solve for", LEVER_NAMES, "fry_to_presmolt")


def has_readings(context: Context) -> bool:
    return len(readings(context.scenario, context.rates)) > 1


@task
def hold_panel(context: Context) -> list[Any]:
    """It is on the page of views."""
    return hold_layout(context)


def hold_layout(context: Context) -> list[Any]:
    return [
        card(None, target_controls(context, LEVER.control(context, movable_names(context)))),
        region(holds, params="target- hold-"),
    ]


def _yes_or_no(met: bool, detail: str, narrowly: bool) -> html.Td:
    if met and narrowly:
        return html.Td(f"yes, but unsure{detail}", className="doubt")
    return html.Td(("yes" if met else "no") + detail, className="good" if met else "poor")


def _narrow(one: Reading, goal: Target) -> bool:
    return one.still_falling or (goal.kind == "goal" and one.chance_at_goal < CLEAR_PASS)


def _limit(ceiling: float | None) -> str:
    if ceiling is None:
        return "with no limit on runs"
    is_record = ceiling == FILE.facts.record_run
    return f"with runs held to {'the record' if is_record else words.exact(ceiling)}"


def _read_as(assumptions: Assumptions, scenario: Scenario) -> dict[str, str]:
    """Under the heading of each way in which its file can be read, the one that these take."""
    offered, texts = scenario.file.readings, {}
    if offered.has_published_timing:
        texts["Generation"] = "A year too long" if assumptions.delay else "True ages"
    if offered.pair:
        paired = "paired" if assumptions.pair_lake_and_ocean else "apart"
        texts[offered.pair_name.capitalize()] = paired
    if offered.recent:
        years = "-".join(map(str, assumptions.adult_years))
        texts[f"{offered.recent_name.capitalize()} years"] = years
    return texts


def _row(one: Reading, goal: Target, scenario: Scenario) -> list[Any]:
    own = (one.assumptions, one.ceiling) == (scenario.assumptions, scenario.options.run_ceiling)
    first, *others = _read_as(one.assumptions, scenario).values()
    return [
        f"{first} (in use)" if own else first,
        *others,
        _yes_or_no(
            one.met,
            f": {goal.result_text(one.measure, scenario, one.still_falling)}",
            _narrow(one, goal),
        ),
        words.share(one.chance_at_goal),
        one.solution.text(),
        {None: "–", True: "yes", False: "no"}[one.answer_holds],
    ]


def _sentence(groups: list[list[Reading]], goal: Target, scenario: Scenario) -> str:
    """Of the scenario's own limit on runs. `_more` has the rest."""
    what = f"meets the target, to {goal.text(scenario)},"
    passes = [one for one in groups[0] if one.met]
    sentence = (
        f"This scenario {'reaches the goal' if goal.kind == 'goal' else what} under "
        f"{len(passes)} of {len(groups[0])} readings of the data."
    )
    if not (narrow := sum(_narrow(one, goal) for one in passes)):
        return sentence
    if narrow == len(passes):
        return f"{sentence} Even there it is not sure."
    return f"{sentence} Under {narrow} of those it is not sure."


def _more(groups: list[list[Reading]], solved: Solution | None) -> str:
    (first, *others), said = groups, []
    if solved:
        said.append(
            f"With {words.lower_first(solved.lever.label)} at {solved.text()}, it would pass "
            f"{sum(bool(one.answer_holds) for one in first)} of the {len(first)} readings."
        )
    for group in others:
        said.append(
            f"{'Both counts are' if solved else 'That is'} {_limit(first[0].ceiling)}. "
            f"{_limit(group[0].ceiling).capitalize()}, the scenario as it stands passes "
            f"{sum(one.met for one in group)} of the {len(group)}."
        )
    return " ".join(said)


def _tables(
    groups: list[list[Reading]], goal: Target, lever: Lever, scenario: Scenario, solved: str
) -> Iterator[Any]:
    headings = [
        *_read_as(scenario.assumptions, scenario),
        "Meets the target",
        "Chance of ending at the goal",
        f"{lever.label} needed",
        solved,
    ]
    for group in groups:
        title = f"Readings of the data, {_limit(group[0].ceiling)}"
        rows = [_row(one, goal, scenario) for one in group]
        drawn = table(title, headings, rows, "stacked")
        yield card(title, drawn) if group is groups[0] else fold(title, card(None, drawn))


@heavy_task
def holds(context: Context) -> Iterator[Update]:
    if not has_readings(context):
        yield Update(note("This population's file has only one reading of its data."))
        return
    goal, scenario = target(context), context.scenario
    lever = movable(context)[LEVER.read(context, movable_names(context))]
    size, found = len(readings(scenario, context.rates)), []
    for reading in under_each_reading(scenario, context.rates, lever, goal, both_ceilings=True):
        found.append(reading)
        yield Update(progress=len(found) / size / len(ceilings(scenario)))
    groups = [found[first : first + size] for first in range(0, len(found), size)]
    own = next((one.solution for one in groups[0] if one.assumptions == scenario.assumptions), None)
    solved = own if own and own.reachable and not own.already_met else None
    distinct = len({(one.measure, one.chance_at_goal, one.solution.measure) for one in groups[0]})
    alike = warning(
        f"Only {distinct} of these readings give different results. Where a scenario sets a "
        "survival's range, the measured years no longer matter for it, so their agreement proves "
        "less."
    )
    heading = f"With {solved.text()}, it holds" if solved else "The solved value holds"
    yield Update(
        [
            lead(_sentence(groups, goal, scenario)),
            html.P(_more(groups, solved)),
            alike if distinct < size else None,
            *_tables(groups, goal, lever, scenario, heading),
            note(
                "The data can be read in several defensible ways, and each row is one of them. "
                "“Unsure” is a chance under 2 in 3, or a run that is still falling. Chances are "
                f"from {scenario.runs:,} futures to {scenario.year_name(scenario.years)}, and "
                f"could move by up to {100 * chance_error(0.5, scenario.runs):.0f} points with "
                "another set of them (their Monte Carlo error)."
            ),
        ]
    )
