"""The axes and the goal line that charts of projections share."""

import math
from collections.abc import Iterable
from typing import Any

from components.parts import theme
from components.parts.theme import Trace
from model import words
from model.outcomes import outcomes_of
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


def tenfold_floor(scenario: Scenario) -> float:
    """The bottom of an axis in tenfold steps, which leaves room under the edge of collapse."""
    lowest = min(scenario.collapse_threshold, scenario.goal) / 5
    return 10.0 ** math.floor(math.log10(max(lowest, FLOOR)))


def tenfold_top(values: Iterable[float | None], least: float) -> float:
    """The top of such an axis: 5 times a power of ten, so that it all but never moves."""
    most = max([least, *(value for value in values if value)])
    return 5 * 10.0 ** math.ceil(math.log10(most / 5) - 1e-9)


def _tick(power: int, short: bool) -> str:
    if power > 11:
        return f"10<sup>{power}</sup>"
    if short or power > 6:
        return f"{10 ** (power % 3)}{('', 'k', 'M', 'B')[power // 3]}"
    return words.exact(10**power)


def tenfold_axis(title: str, floor: float, top: float, short: bool = False) -> dict[str, Any]:
    """All that is at the floor or under it is drawn on it, and its tick says so."""
    low, high = round(math.log10(floor)), math.log10(top)
    powers = range(low, math.floor(high) + 1, math.ceil(max(high - low, 1) / 9))
    first, *rest = (_tick(power, short) for power in powers)
    ticks = {"tickvals": [10.0**power for power in powers], "ticktext": [f"≤{first}", *rest]}
    return theme.axis(title, "fish", type="log", range=[low, high], **ticks)


def nearly_gone(scenario: Scenario, floor: float, short: bool) -> dict[str, list[Any]]:
    """The strip under the collapse threshold, as layout keys. Only tenfold steps can show it."""
    threshold = scenario.collapse_threshold
    if threshold < 2 * floor:
        return {"shapes": [], "annotations": []}
    strip = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": floor, "y1": threshold}
    label = {"xref": "paper", "x": 0, "xanchor": "left", "xshift": 4, "showarrow": False}
    label |= {"y": math.log10(floor * threshold) / 2, "font": {"color": theme.RED}}
    # It has the name of the risk that it marks. A collapse also counts those that a hatchery takes.
    name = "Empty river" if "empty_river_risk" in outcomes_of(scenario) else "Collapse"
    text = name if short else f"{name}: under {words.exact(threshold)}"
    return {
        "shapes": [strip | {"fillcolor": theme.DANGER, "line": {"width": 0}, "layer": "below"}],
        "annotations": [label | {"text": text}],
    }


def count_axis(title: str, top: float, log: bool = False) -> dict[str, Any]:
    if log:
        return tenfold_axis(title, FLOOR, tenfold_top([top], 10))
    axis = theme.axis(title, "fish", type="linear", range=[0, top])
    return axis | ({"tickformat": "", "exponentformat": "B"} if top > 1e9 else {})


def floored(trace: Trace, floor: float = FLOOR) -> Trace:
    """The trace clamped for a log axis, with its true values on hover."""
    drawn = [value if value is None or value > floor else floor for value in trace["y"]]
    return trace | {"y": drawn, "customdata": trace["y"], "hovertemplate": "%{customdata:,.0f}"}
