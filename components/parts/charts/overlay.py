"""Several scenarios on one chart, each named at the end of its line."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from components.parts import theme
from components.parts.charts.axes import (
    axis_top,
    count_axis,
    floored,
    headroom,
    nearly_gone,
    tenfold_axis,
    tenfold_floor,
    tenfold_top,
    year_axis,
)
from components.parts.charts.labels import (
    DECORATION,
    Frame,
    Label,
    Scale,
    end_labels,
    goal_label,
    leader_span,
    level_text,
    share_of_goal,
)
from components.parts.charts.past import as_dots, past_bars
from components.parts.theme import Figure, Trace
from model import words
from model.outcomes import series_of, spawners_text
from model.scenario import Scenario
from model.summary import Summary
from model.table import Table

# How many past years are shown on an even scale, and in tenfold steps, which have room for more.
YEARS_BACK, TENFOLD_YEARS_BACK = 10, 27
# Lines that all keep below this share of the goal are seen up close, with the goal off the top.
SMALL = 0.3
# The margin has no room for more names, so they then go in a legend.
MOST_LABELLED = 8


@dataclass(frozen=True)
class Shown:
    """A scenario among others, with its own colour and marker."""

    name: str
    scenario: Scenario
    result: Summary
    colour: str
    dash: str = "solid"
    symbol: str = "circle"
    # What it needs, or what its reaching the goal rests on. Its label then carries a warning sign.
    needs: str = ""
    # What to write under its name, in place of the level at which it ends.
    ending: str = ""
    # The spawners of the last counted year, from which it is said to grow or to fall.
    today: float | None = None

    @property
    def ahead(self) -> slice:
        """From today the start-up years are in the past."""
        return self.scenario.runs_from(self.scenario.start_up if self.scenario.as_of else 0)

    @property
    def median(self) -> list[float]:
        return list(self.result["spawners"]["median"])

    def years(self, shift: int) -> list[int]:
        """On its own calendar, if the chart has one."""
        start = self.scenario.year_zero * bool(shift)
        return [year + start for year in self.result["year"][self.ahead]]

    def band(self, shift: int, **more: Any) -> list[Trace]:
        low, high = (self.result["spawners"][key][self.ahead] for key in ("q25", "q75"))
        return theme.band(self.name, self.years(shift), low, high, self.colour, 0.14, **more)

    def line(self, shift: int, values: list[float] | None = None, **more: Any) -> Trace:
        drawn = (self.median if values is None else values)[self.ahead]
        return theme.line(self.name, self.years(shift), drawn, self.colour, 2.8, self.dash, **more)

    def label(self, height: float, detail: str, frame: Frame) -> Label:
        name = "⚠ " * bool(self.needs) + words.shortened(self.name, frame.letters)
        return Label(height, name, detail, self.colour)


def _hover(lines: list[Trace], says: Callable[[int, float], str], scale: Scale) -> Trace:
    """One sentence for each year, which names the lines from high to low."""
    found: dict[int, list[tuple[float, str]]] = {}
    for place, line in enumerate(lines):
        for year, value in zip(line["x"], line["y"], strict=True):
            found.setdefault(year, []).append(
                (value, f"<b>{line['name']}</b> {says(place, value)}")
            )
    years = sorted(found)
    texts = [
        f"In {year},<br>" + ",<br>".join(text for _, text in sorted(found[year])[::-1]) + "."
        for year in years
    ]
    heights = [scale.value(min(1, scale.height(max(found[year])[0]))) for year in years]
    unseen = theme.points("Hover", years, heights, "rgba(0,0,0,0)", **DECORATION)
    return unseen | {"hovertext": texts, "hoverinfo": "text"}


def _figure(
    title: str,
    traces: list[Trace],
    labels: list[Label],
    axes: tuple[dict[str, Any], dict[str, Any]],
    scale: Scale,
    frame: Frame,
    **layout: Any,
) -> Figure:
    years = [year for trace in traces for year in trace["x"]]
    (x_axis, y_axis), span = axes, leader_span(min(years), max(years))
    if frame.narrow:
        y_axis = y_axis | {"title": {"text": ""}}
    if x_axis["title"]["text"] == "Year":
        x_axis = {key: value for key, value in x_axis.items() if key != "title"}
    return theme.figure(
        title,
        [*traces, *end_labels(labels, span, scale, frame.gap(len(labels)))],
        x_axis | {"range": [min(years) - 0.5, span[1]]},
        y_axis,
        hovermode="x",
        hoverdistance=1,
        hoverlabel={"align": "left"},
        barmode="overlay",
        showlegend=len(labels) == 1 and len(traces) > MOST_LABELLED,
        font={"size": frame.font},
        margin={"l": 10, "r": frame.margin(labels), "t": frame.font, "b": 2.4 * frame.font},
        **layout,
    )


def _over_the_top(traces: list[Trace], scale: Scale) -> list[Trace]:
    """Arrows where a line or a band leaves the chart."""
    marks = []
    for trace in traces:
        cells = zip(trace["x"], trace["y"], strict=True)
        if over := [year for year, value in cells if scale.height(value) > 1][::3]:
            at, colour = [scale.value(0.99)] * len(over), trace["line"]["color"]
            marks.append(
                theme.points("Above the top", over, at, colour, "triangle-up", 7, **DECORATION)
            )
    return marks


def _ending(one: Shown, log: bool, frame: Frame) -> str:
    final = one.result["outcomes"]["final_level"]
    share = share_of_goal(one.scenario, final) if log and not frame.narrow else ""
    level = level_text(one.scenario, one.result, frame.narrow or bool(share))
    return f"{level}, {share}" if share else level


def overlay(
    title: str,
    shown: list[Shown],
    goal: float,
    bands: bool = False,
    top: float | None = None,
    log: bool = False,
    past: Table | None = None,
    frame: Frame = Frame(),  # noqa: B008 (it is a tuple)
) -> Figure:
    """Several scenarios' medians. `past` has the columns of `past.past`."""
    shift, x_axis = year_axis([one.scenario for one in shown])
    lines = [one.line(shift, hoverinfo="skip") for one in shown]
    traces = [t for one in shown if bands for t in one.band(shift, hoverinfo="skip")] + lines
    now = min(line["x"][0] for line in lines) - 1
    back = TENFOLD_YEARS_BACK if log else YEARS_BACK
    counts = past_bars(past, "spawners", now - back + 1, now) if past and shift else []
    values = [value for trace in (*traces, *counts) for value in trace["y"]]
    first, medians = shown[0].scenario, (value for line in lines for value in line["y"])
    name = series_of(first)["spawners"]
    if log:
        scale = Scale(tenfold_top([top] if top else values, 2 * goal), True, tenfold_floor(first))
        y_axis = tenfold_axis(name, scale.floor, scale.top, frame.narrow)
    else:
        top = top or axis_top(values, 1.2 * goal if max(values) > SMALL * goal else 10)
        scale = Scale(min(top, headroom(first, medians, goal)))
        y_axis = count_axis(name, scale.top) | ({"tickformat": "~s"} if frame.narrow else {})
    labels = [goal_label(goal, scale.height(goal), frame.narrow, first)] + [
        one.label(
            min(1, scale.height(one.median[one.ahead][-1])),
            one.ending or _ending(one, log, frame),
            frame,
        )
        for one in shown
        if len(shown) <= MOST_LABELLED
    ]

    def says(place: int, value: float) -> str:
        return f"has {words.about(spawners_text(value, shown[place].scenario))}"

    extras = [*_over_the_top(traces, scale), _hover(lines, says, scale)]
    drawn = [*counts, *traces]
    marks: dict[str, list[Any]] = {"shapes": []}
    if log:
        drawn = [*as_dots(counts, 0.45 * frame.font), *traces]
        drawn = [floored(trace, scale.floor) | {"hovertemplate": ""} for trace in drawn]
        marks = nearly_gone(first, scale.floor, frame.narrow)
    if scale.height(goal) <= 1:
        marks["shapes"] += theme.level(goal, "")["shapes"]
    return _figure(title, drawn + extras, labels, (x_axis, y_axis), scale, frame, **marks)


def collapse_chart(shown: list[Shown], frame: Frame = Frame()) -> Figure:  # noqa: B008
    shift, x_axis = year_axis([one.scenario for one in shown])
    lines = [one.line(shift, one.result["collapse_by_year"], hoverinfo="skip") for one in shown]
    scale = Scale(min(1, axis_top((value for line in lines for value in line["y"]), 0.1)))
    span = [-scale.top / 50, scale.top * 1.02]
    labels = [
        one.label(scale.height(line["y"][-1]), words.share(line["y"][-1]), frame)
        for one, line in zip(shown, lines, strict=True)
    ]
    return _figure(
        "Risk of collapse over time",
        [*lines, _hover(lines, lambda _, share: f"has collapsed in {words.share(share)}", scale)],
        labels,
        (x_axis, theme.axis("Futures that have collapsed", "share", range=span)),
        scale,
        frame,
    )
