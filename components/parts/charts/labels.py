"""Labels at the ends of lines, in place of a legend."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from components.parts import theme
from components.parts.charts.axes import FLOOR
from model import words
from model.futures import trend
from model.outcomes import beyond_record, spawners_text
from model.scenario import Scenario
from model.summary import Summary

# A trace with this `meta` only explains the others, so a table of the chart's numbers skips it.
DECORATION: dict[str, Any] = {
    "meta": "decoration",
    "hoverinfo": "skip",
    "cliponaxis": False,
    "showlegend": False,
}
_TRENDS = {-1: " ↘", 0: "", 1: " ↗"}
# The height of a label's two lines, and the width of a bold letter, in font sizes.
_TALL, _WIDE = 2.85, 0.56
# The share of a chart's years that is added on the right, for the lines that lead to its labels.
LEAD = 0.025


class Scale(NamedTuple):
    """An axis from the bottom of the chart (height 0) to its `top` (height 1)."""

    top: float
    log: bool = False
    # The bottom of a log axis.
    floor: float = FLOOR

    def height(self, value: float) -> float:
        if self.log:
            return math.log(max(value / self.floor, 1)) / math.log(self.top / self.floor)
        return value / self.top

    def value(self, height: float) -> float:
        if self.log:
            return float(self.floor * (self.top / self.floor) ** height)
        return self.top * height


class Label(NamedTuple):
    height: float
    name: str
    detail: str
    colour: str


class Frame(NamedTuple):
    """The room that a chart has for words."""

    height: int = 360
    font: int = 13
    # The most of a name that is written.
    letters: int = 26

    @classmethod
    def of(cls, narrow: bool, height: int = 360, font: int = 13, letters: int = 26) -> "Frame":
        return cls(height, 11, 13) if narrow else cls(height, font, letters)

    @property
    def narrow(self) -> bool:
        return self.font < 12

    def gap(self, labels: int) -> float:
        return min(_TALL * self.font / (self.height - 3.4 * self.font), 1 / max(labels - 0.5, 1))

    def margin(self, labels: list[Label]) -> float:
        longest = max(max(len(one.name), 0.85 * len(one.detail)) for one in labels)
        return self.font * (1.2 + _WIDE * longest)


def goal_label(goal: float, height: float, narrow: bool, scenario: Scenario | None = None) -> Label:
    """With an arrow if the goal is above the chart."""
    name, population = "↑ Goal" if height > 1 else "Goal", (scenario or Scenario()).file
    is_msy = population.facts.goal_is_msy and goal == population.goal
    size = words.fish(goal, 6) if goal >= 1e6 else words.exact(goal)
    if narrow:
        return Label(height, name + " (MSY)" * is_msy, size, theme.GOAL)
    why = "best yield (MSY)" if is_msy else "your own"
    if goal == population.usual_goal and not is_msy:
        why = "from its file" if population.goal else "the starting level"
    return Label(height, f"{name}: {size}", why, theme.GOAL)


def level_text(scenario: Scenario, result: Summary, narrow: bool) -> str:
    """Where a median ends, as the headline gives it, and which way it is heading."""
    level = result["outcomes"]["final_level"]
    if beyond_record(level, scenario):
        return "past the record"
    text = spawners_text(level, scenario)
    heading = trend(result["spawners"]["median"], scenario=scenario)
    return (text if narrow else words.about(text)) + _TRENDS[heading]


def share_of_goal(scenario: Scenario, level: float) -> str:
    """Tenfold steps flatter a run that is far from the goal, so its label says how far."""
    if not scenario.has_goal or beyond_record(level, scenario):
        return ""
    if (share := level / scenario.goal) < 1:
        return f"{words.share(share)} of goal"
    return "at the goal" if share < 1.05 else f"{float(f'{share:.2g}'):,g}× the goal"


def _apart(heights: list[float], gap: float, fixed: int) -> list[float]:
    """Rising heights, moved `gap` apart. The one at `fixed` gives way only to the chart's edges."""
    placed = [min(max(height, 0), 1) for height in heights]

    def push_up(first: int) -> None:
        for index in range(first + 1, len(placed)):
            placed[index] = max(placed[index], placed[index - 1] + gap)

    def push_down(first: int) -> None:
        for index in range(first - 1, -1, -1):
            placed[index] = min(placed[index], placed[index + 1] - gap)

    push_up(fixed)
    push_down(fixed)
    placed[0] = max(placed[0], gap / 4)
    push_up(0)
    placed[-1] = min(placed[-1], 1 - gap / 4)
    push_down(len(placed) - 1)
    return placed


def leader(x: Sequence[float], y: Sequence[float], colour: str) -> theme.Trace:
    return theme.line("Leader", x, y, theme.faint(colour, 0.6), 1, "2px,2px") | DECORATION


def end_labels(
    labels: list[Label], span: tuple[float, float], scale: Scale, gap: float
) -> list[theme.Trace]:
    """Two lines of text for each label, in the right margin, and a leader to each from its line.

    The first keeps its own height. `span` has the lines' last year and the right end of the axis.
    They are traces and not annotations, since only traces move in the middle of a drag.
    """
    rising = sorted(labels, key=lambda label: label.height)
    heights = _apart([label.height for label in rising], gap, rising.index(labels[0]))
    placed = {label: scale.value(height) for label, height in zip(rising, heights, strict=True)}
    leaders = [
        leader(span, (scale.value(min(max(label.height, 0), 1)), placed[label]), label.colour)
        for label in labels
        if label.colour != theme.GOAL
    ]
    texts = {
        "type": "scatter",
        "name": "Labels",
        "mode": "text",
        "x": [span[1]] * len(rising),
        "y": [placed[label] for label in rising],
        "text": [f"\u2002<b>{theme.safe(one.name)}</b><br>\u2002{one.detail}" for one in rising],
        "textposition": "middle right",
        "textfont": {"color": [label.colour for label in rising]},
    }
    return [*leaders, DECORATION | texts]


def leader_span(first: float, last: float) -> tuple[float, float]:
    return last, last + max(0.5, LEAD * (last - first))
