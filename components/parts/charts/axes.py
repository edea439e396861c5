"""The axes and the goal line that charts of projections share."""

import math
from collections.abc import Iterable
from typing import Any

from components.parts import theme
from components.parts.theme import Trace
from model import words
from model.scenario import Scenario

# A log axis has no zero, so smaller values are drawn here.
FLOOR = 1
# A linear axis stops at this many times the goal, so that the goal stays clear of the bottom.
HEADROOM = 4
_TOPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)


# The goal that the co-managers took from the estimates of MSY. A user's own may be anything.
MSY_GOAL = Scenario().goal


def year_axis(scenarios: list[Scenario]) -> tuple[int, dict[str, Any]]:
    """What to add to the first one's model years, and the axis: the calendar if each has one."""
    if all(scenario.first_year for scenario in scenarios):
        return scenarios[0].year_zero, theme.axis("Year", "year")
    return 0, theme.axis("Years from the start", "year")


def goal_line(goal: float, log: bool = False, font: int = 13) -> dict[str, Any]:
    """The line, with its label in the right margin, as layout keys."""
    marks = theme.level(goal, "", log)
    text = f"<b>Goal{' (MSY)' * (goal == MSY_GOAL)}</b><br>{words.exact(goal)}"
    beside = {"x": 1, "yanchor": "middle", "align": "left", "xshift": 4, "text": text}
    return marks | {"annotations": [marks["annotations"][0] | beside], "margin": {"r": 6.6 * font}}


def axis_top(values: Iterable[float | None], least: float) -> float:
    """A round number above the values. There are few of them, so the axis seldom moves."""
    most = max([least, *(1.02 * value for value in values if value)])
    size = 10.0 ** math.floor(math.log10(most))
    return next(top * size for top in _TOPS if top * size >= most * (1 - 1e-9))


def headroom(scenario: Scenario, medians: Iterable[float], goal: float) -> float:
    """The most that a linear axis shows. With no record run, a goal may be far below the run."""
    if scenario.file.facts.record_run:
        return HEADROOM * goal
    return max([HEADROOM * goal, *(1.5 * median for median in medians)])


def count_axis(title: str, top: float, log: bool = False) -> dict[str, Any]:
    if log:
        title = f"{title} (log scale; under {FLOOR} drawn at {FLOOR})"
        return theme.axis(title, "fish", **theme.log_scale(FLOOR, top))
    axis = theme.axis(title, "fish", type="linear", range=[0, top])
    return axis | ({"tickformat": "", "exponentformat": "B"} if top > 1e9 else {})


def floored(trace: Trace) -> Trace:
    """The trace clamped for a log axis, with its true values on hover."""
    drawn = [value if value is None else max(value, FLOOR) for value in trace["y"]]
    return trace | {"y": drawn, "customdata": trace["y"], "hovertemplate": "%{customdata:,.0f}"}
