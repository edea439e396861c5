"""A sweep: one outcome against its first lever, coloured by its second."""

from typing import Any

from components.parts import theme
from components.parts.charts.axes import axis_top, count_axis, floored, goal_line
from model import words
from model.lever_kinds import Lever
from model.outcomes import OUTCOMES
from model.search.sweep import Row


def _ticks(lever: Lever) -> str:
    return "~%" if lever.scale == 100 else ",~r"


def swept(rows: list[Row], levers: list[Lever], key: str, goal: float) -> theme.Figure:
    outcome, across = OUTCOMES[key], levers[0]
    values = [row[key] for row in rows]
    trace = theme.points(outcome.label, [row[across.key] for row in rows], values, theme.BLUE)
    if len(levers) > 1:
        bar = {"title": {"text": levers[1].label, "side": "right"}, "tickformat": _ticks(levers[1])}
        trace["marker"] |= {
            "color": [row[levers[1].key] for row in rows],
            "colorscale": theme.SCALE,
            "colorbar": bar,
            "line": {"color": theme.INK, "width": 0.5},
        }
    y_axis = theme.axis(outcome.label, outcome.unit)
    marks: dict[str, Any] = {}
    if key == "final_level":
        # Levels span many powers of ten.
        y_axis = count_axis(outcome.label, axis_top(values, goal), log=True)
        trace, marks = floored(trace), goal_line(goal, log=True)
    title = f"{outcome.label}, by {words.lower_first(across.label)}"
    return theme.figure(
        title, [trace], theme.axis(across.label, tickformat=_ticks(across)), y_axis, **marks
    )
