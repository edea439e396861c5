"""Explore's chart: the counted past, flowing into one scenario's futures."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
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
)
from components.parts.charts.labels import (
    DECORATION,
    Label,
    Scale,
    end_labels,
    goal_label,
    leader,
    leader_span,
    level_text,
    share_of_goal,
)
from components.parts.charts.past import as_dots, past_bars
from components.parts.theme import Figure, Trace
from model import actions, words
from model.outcomes import (
    OUTCOMES,
    series_of,
    spawners_text,
)
from model.scenario import Scenario
from model.summary import Summary
from model.table import Table

NEAR_YEARS = 15
# How many past years each window shows. Twenty-six reach back from today to the last large runs.
YEARS_BACK = {"near": 10, "whole": 26, "all": math.inf}
# Below this height on the chart a line is hard to read, so its values are written along it.
LOW = 0.1


@dataclass(frozen=True)
class Look:
    series: str = "spawners"
    log: bool = False
    wide: bool = False
    examples: bool = False
    # The top of the axis, held still during a drag unless the median outgrows it.
    top: float | None = None
    font: int = 14
    window: str = "whole"
    # The size of the plot in pixels, roughly, by which labels are kept apart.
    height: float = 360
    width: float = 680
    # False where the page names the series above the chart.
    titles_axis: bool = True
    # Whether to leave out the past and the axes while the `top` holds, since the page has them.
    moving_only: bool = False

    @property
    def narrow(self) -> bool:
        return self.font < 12


class _Chart:
    def __init__(
        self, scenario: Scenario, result: Summary, baseline: Summary, look: Look, past: Table | None
    ) -> None:
        self.scenario, self.result, self.baseline, self.look = scenario, result, baseline, look
        self.is_spawners, self.is_share = look.series == "spawners", look.series == "hatchery_share"
        self.shift = scenario.year_zero if scenario.first_year else 0
        # From today the start-up years are in the past, where the counts stand for them.
        begin = scenario.start_up if scenario.as_of else 0
        end = min(scenario.years, begin + NEAR_YEARS if look.window == "near" else scenario.years)
        runs = scenario.runs_from(begin)
        self.shown, self.now = slice(runs.start, end, runs.step), self.shift + begin
        self.years = [year + self.shift for year in result["year"][self.shown]]
        self.bands = {key: band[self.shown] for key, band in result[look.series].items()}
        self.usual = baseline[look.series]["median"][self.shown]
        back = self.now - YEARS_BACK[look.window]
        self.bars = (
            past_bars(past, look.series, back, self.years[-1], look.top is None) if past else []
        )
        self.first = min([self.now + 1, *(bars["x"][0] for bars in self.bars)])
        self.span = leader_span(self.first, self.years[-1])
        self.floor = tenfold_floor(scenario)
        self.top = 1 if self.is_share else self._held(look.top)
        self.scale = Scale(self.top, look.log and not self.is_share, self.floor)

    def y_axis(self) -> dict[str, Any]:
        title = series_of(self.scenario)[self.look.series] if self.look.titles_axis else ""
        if self.is_share:
            return theme.axis(title, "share", type="linear", range=[0, 1])
        if self.scale.log:
            return tenfold_axis(title, self.floor, self.top, self.look.narrow)
        return count_axis(title, self.top) | ({"tickformat": "~s"} if self.look.narrow else {})

    def _held(self, top: float | None) -> float:
        if top is None:
            return self._top()
        if self.look.log:
            top = max(top, 10 * self.floor)
        outgrown = any(value and value > top for value in self.bands["median"])
        return max(top, self._top()) if outgrown else top

    def _top(self) -> float:
        look, goal = self.look, self.scenario.goal
        counted = [count for bars in self.bars for count in bars["y"]]
        highest = [*self.bands["q95" if look.wide else "q75"], *self.usual, *counted]
        if look.log:
            return tenfold_top(highest, 2 * goal if self.is_spawners else 10 * self.floor)
        # The near years are seen up close, even if that leaves the goal above the chart.
        with_goal = self.is_spawners and look.window != "near"
        top = axis_top(highest, 1.5 * goal if with_goal else 10)
        if self.is_spawners:
            return min(top, axis_top(counted, headroom(self.scenario, self.bands["median"], goal)))
        return top

    def text(self, value: float | None) -> str:
        if self.is_share or value is None:
            return words.share(value)
        if self.look.series == "catch":
            return OUTCOMES["median_catch"].text(value, self.scenario)
        if self.look.series == "fry":
            return words.fish(value)
        return spawners_text(value, self.scenario)

    def _hover(self) -> list[str]:
        rows = zip(*(self.bands[key] for key in ("q75", "median", "q25")), self.usual, strict=True)
        sentence = (
            "In <b>{}</b>, a quarter of futures are above {},<br>the middle one has <b>{}</b>,<br>"
            "and a quarter are below {}."
        ) + "<br>With no action, the middle one has {}." * self.scenario.has_changes
        return [
            sentence.format(year, *map(self.text, values)).replace("above more than", "above")
            for year, values in zip(self.years, rows, strict=True)
        ]

    def past(self) -> list[Trace]:
        return as_dots(self.bars, 0.5 * self.look.font) if self.scale.log else self.bars

    def futures(self) -> list[Trace]:
        years, bands, blue = self.years, self.bands, theme.BLUE
        traces: list[Trace] = []
        if self.look.wide:
            traces += theme.band("9 in 10 futures", years, bands["q05"], bands["q95"], blue, 0.09)
        traces += theme.band("Middle half of futures", years, bands["q25"], bands["q75"], blue)
        for number, run in enumerate(self.result["examples"] if self.look.examples else (), 1):
            faint = theme.faint(blue, 0.5)
            traces.append(theme.line(f"Single future {number}", years, run[self.shown], faint, 1))
        traces.append(theme.line("No action", years, self.usual, theme.GREY, 2.5))
        traces.append(theme.line("Middle outcome (median)", years, bands["median"], blue, 3.5))
        for trace in traces:
            # A drag draws every point, so a line that Plotly thinned would twitch at its end.
            trace["line"]["simplify"] = False
            trace["hoverinfo"] = "skip"
        # Nobody hovers in the middle of a drag.
        if self.look.top is None:
            traces[-1] |= {"hovertext": self._hover(), "hoverinfo": "text"}
        return traces

    def _ending(self, result: Summary) -> str:
        """A line's last value, or the level that the headline gives where that is in view."""
        if self.is_spawners and self.shown.stop == self.scenario.years:
            return level_text(self.scenario, result, self.look.narrow)
        text = self.text(result[self.look.series]["median"][self.shown][-1])
        if text.startswith("more than"):
            return "past the record"
        return text if self.look.narrow else f"{words.about(text)} in {self.years[-1]}"

    def level(self) -> float | None:
        """Where the dashed line goes."""
        if self.is_share:
            return self.scenario.file.facts.share_limit
        return self.scenario.goal if self.is_spawners else None

    def labels(self) -> list[Trace]:
        def height(value: float | None) -> float:
            return self.scale.height(value or 0)

        narrow, goal = self.look.narrow, self.scenario.goal
        labels = []
        if self.is_spawners:
            labels.append(goal_label(goal, height(goal), narrow, self.scenario))
        if self.is_share and (limit := self.level()):
            at_most = f"at most {words.percent(limit)}"
            labels.append(Label(limit, "Hatchery plan", at_most, theme.MUTED))
        changed = self.scenario.has_changes
        name = "Your plan" if changed else "No action"
        is_to_the_end = self.is_spawners and self.shown.stop == self.scenario.years
        final = self.result["outcomes"]["final_level"]
        if is_to_the_end and (share := share_of_goal(self.scenario, final)):
            level = level_text(self.scenario, self.result, True)
            name, detail = f"{name}: {level}", share
            if narrow:
                name, detail = (
                    f"{'Plan' if changed else 'No action'}: {level}",
                    share.replace("the ", ""),
                )
        else:
            detail = self._ending(self.result)
        labels.append(Label(min(height(self.bands["median"][-1]), 1), name, detail, theme.BLUE))
        if changed:
            usual = min(height(self.usual[-1]), 1) - 1e-9
            labels.append(Label(usual, "No action", self._ending(self.baseline), theme.MUTED))
        gap = min(0.3, 2.75 * self.look.font / self.look.height)
        *leaders, texts = end_labels(labels, self.span, self.scale, gap)
        if not changed:
            # A new trace has the whole chart redrawn, so No action's leader waits with no length.
            at = self.scale.value(0.5)
            leaders.append(leader((self.span[0],) * 2, (at, at), theme.MUTED))
        return [*leaders, texts]

    def _band_name(self) -> tuple[dict[int, float], list[str]]:
        """Inside the band, on the side of the median that has more room, if either has enough."""
        middle = len(self.years) * 3 // 5
        # The years that the words stretch over, on each side of their middle.
        reach = math.ceil(4.8 * self.look.font / self.look.width * (self.years[-1] - self.first))
        reach //= self.shown.step
        if middle + reach >= len(self.years):
            return {}, []
        near = slice(middle - reach, middle + reach + 1)

        def height(pick: Callable[..., float], key: str) -> float:
            return min(1, self.scale.height(pick(value or 0 for value in self.bands[key][near])))

        edges = pairwise(("q25", "median", "q75"))
        sides = [(height(max, lower), height(min, upper)) for lower, upper in edges]
        if level := self.level():
            # The dashed line would strike the words through.
            at = self.scale.height(level)
            sides = [
                part for low, high in sides for part in ((low, min(high, at)), (max(low, at), high))
            ]
        low, high = max(sides, key=lambda side: side[1] - side[0])
        if self.look.narrow or high - low < 1.4 * self.look.font / self.look.height:
            return {}, []
        return {self.years[middle]: self.scale.value((low + high) / 2)}, ["middle half of futures"]

    def _latest(self) -> tuple[dict[int, float], list[str]]:
        """The last count in words, where they have room."""
        counted = {x: y for bars in self.bars for x, y in zip(bars["x"], bars["y"], strict=True)}
        if self.scenario.as_of not in counted or self.look.narrow:
            return {}, []
        count, height = counted[self.now], self.scale.height
        near = [counted[year] for year in range(self.now - 12, self.now + 1) if year in counted]
        if self.scale.log:
            # Under the dots that the words stretch past.
            under = max(height(min(near)) - 0.03, 0.1)
            said = f"<b>{self.now}: {words.fish(count)}</b>"
            if self.is_spawners and (share := share_of_goal(self.scenario, count)):
                said += f"<br>{share}"
            return {self.now: self.scale.value(under)}, [said]
        if height(max(near[-6:])) - height(count) >= LOW / 2:
            return {}, []
        return {self.now: count}, [f"{words.fish(count)}<br>"]

    def marks(self) -> list[Trace]:
        """Where the band leaves the top, the values of a small run, and the year at the goal."""
        height, median = self.scale.height, dict(zip(self.years, self.bands["median"], strict=True))
        upper = zip(self.years, self.bands["q95" if self.look.wide else "q75"], strict=True)
        over = [year for year, value in upper if value and value > self.top][::3]
        step = (5 if self.look.window == "near" else 10) * (1 + self.look.narrow)
        small = {
            year: value
            for year in range(self.now + step, self.years[-1] - step // 3, step)
            if (value := median.get(year)) and height(value) < LOW and not self.scale.log
        }
        year = self.result["outcomes"]["year_at_goal"]
        reached = {}
        first = self.scenario.runs_from(self.scenario.start_up).start + 1
        is_reached = self.scenario.has_goal and year and year > first
        if self.is_spawners and is_reached and year + self.shift in median:
            reached = {year + self.shift: self.scenario.goal}

        def written(name: str, at: dict[int, float], texts: list[str], **more: Any) -> Trace:
            trace = theme.points(name, at, at.values(), theme.BLUE, text=texts, **DECORATION)
            return trace | {"mode": "markers+text", "textfont": {"color": theme.BLUE}} | more

        ring = {"color": "white", "size": 11, "line": {"color": theme.BLUE, "width": 2.5}}
        tops = [self.scale.value(0.99)] * len(over)
        return [
            theme.points(
                "Above the top", over, tops, theme.BAND_TEXT, "triangle-up", 7, **DECORATION
            ),
            written(
                "Today",
                *self._latest(),
                mode="text",
                textposition="bottom left" if self.scale.log else "top left",
                textfont={"color": theme.INK},
            ),
            written(
                "Band",
                *self._band_name(),
                mode="text",
                textposition="middle center",
                textfont={"color": theme.BAND_TEXT},
            ),
            written("Values", small, [*map(self.text, small.values())], textposition="top center"),
            written(
                "At the goal",
                reached,
                [f"<b>{year}</b>" for year in reached],
                textposition="top left",
                marker=ring,
            ),
        ]

    def events(self) -> dict[int, str]:
        """The years in which actions start and stop, and what to say at each."""
        names: dict[tuple[int, str], list[str]] = {}
        for key, action in self.scenario.actions.active().items():
            if years := self.scenario.years_of(action):
                name = theme.safe(words.shortened(actions.kind(self.scenario, key).name, 24))
                for year, verb in ((years.start, "start"), (years.stop, "stop")):
                    names.setdefault((year + self.shift, verb), []).append(name)
        said: dict[int, list[str]] = {}
        for (year, verb), some in sorted(names.items()):
            many = len(some) > 2 or (self.look.narrow and len(some) > 1)
            who = f"{len(some)} actions" if many else ", ".join(some)
            said.setdefault(year, []).append(f"{verb.title()}: {who}")
        # A plan that only starts at once has the line between the past and the future.
        shown = {year: "; ".join(texts) for year, texts in said.items() if year <= self.years[-1]}
        return {} if [*shown] == [self.now + 1] else shown

    def guides(self) -> dict[str, list[Any]]:
        """The green line, and what parts the past from the future."""
        shapes: list[Any] = []
        notes: list[Any] = []
        if (level := self.level()) and self.scale.height(level) <= 1:
            shapes += theme.level(level, "", colour=theme.MUTED if self.is_share else theme.GOAL)[
                "shapes"
            ]
        if self.scale.log and self.is_spawners:
            strip = nearly_gone(self.scenario, self.floor, self.look.narrow)
            shapes += strip["shapes"]
            notes += strip["annotations"]
        upright = {"yref": "paper", "y0": 0, "y1": 1, "x0": self.now + 0.5, "x1": self.now + 0.5}
        above = {"yref": "paper", "y": 1, "yanchor": "bottom", "showarrow": False}
        above |= {"x": self.now + 0.5, "font": {"color": theme.MUTED}}
        if not self.scenario.as_of:
            shade = {"type": "rect", "fillcolor": "#f1efe9", "line": {"width": 0}, "layer": "below"}
            shapes.append(upright | shade | {"x1": self.now + self.scenario.start_up + 0.5})
        if self.first <= self.now:
            shapes.append(upright | {"type": "line", "line": {"color": theme.INK, "width": 1}})
            behind = "← Past" if self.look.narrow else "← What happened"
            notes.append(above | {"xanchor": "right", "text": f"{behind}\u2002"})
        ahead = "The published model" if self.scenario.is_as_published else "What the model gives"
        ahead = "What could happen" if self.scenario.as_of else ahead
        notes.append(above | {"xanchor": "left", "text": f"\u2002{ahead} →"})
        line = 1.45 * self.look.font / self.look.height
        for place, (year, text) in enumerate(self.events().items()):
            x, top = year - 0.5, 1 - line * (place % 8)
            dotted = {"type": "line", "line": {"color": theme.MUTED, "width": 1.5, "dash": "dot"}}
            shapes.append(upright | dotted | {"x0": x, "x1": x, "y1": top})
            late = x > (self.first + 3 * self.years[-1]) / 4
            label = {"x": x, "y": top, "yanchor": "top", "xanchor": "right" if late else "left"}
            style = {"font": {"color": theme.MUTED}, "bgcolor": "rgba(255,255,255,0.75)"}
            notes.append(above | label | style | {"text": text})
        return {"shapes": shapes, "annotations": notes}


def trajectory(
    title: str,
    scenario: Scenario,
    result: Summary,
    baseline: Summary,
    look: Look,
    counts: Table | None,
) -> Figure:
    """`counts` has the columns of `past.past`, or some of them."""
    chart = _Chart(scenario, result, baseline, look, counts if scenario.first_year else None)
    is_part = look.moving_only and chart.top == look.top
    traces = [*([] if is_part else chart.past()), *chart.futures()]
    if chart.scale.log:
        # The true values go with them, but not in a drag, where they would be half of the reply.
        unused = {"hovertemplate": ""} | ({} if look.top is None else {"customdata": None})
        traces = [floored(trace, chart.floor) | unused for trace in traces]
    *leaders, labels = chart.labels()
    traces = [*leaders, *traces, *chart.marks(), labels]
    if is_part:
        return {"data": traces, "layout": {"meta": {"top": chart.top}}}
    digits = 2 if look.narrow else min(10, max(5, math.log10(chart.top)))
    x_axis = theme.axis("Years from the start", "year")
    if chart.shift:
        del x_axis["title"]
    return theme.figure(
        f"{scenario.population}: {words.lower_first(series_of(scenario)[look.series])}, {title}",
        traces,
        x_axis | {"range": [chart.first - 0.5, chart.span[1]]},
        chart.y_axis() | {"automargin": False},
        hovermode="x",
        hoverdistance=1,
        hoverlabel={"align": "left"},
        barmode="overlay",
        showlegend=False,
        font={"size": look.font},
        margin={
            "l": look.font * ((3.5 if look.titles_axis else 1.6) + 0.66 * digits),
            "r": look.font * (8.8 if look.narrow else 11.2),
            "t": 1.8 * look.font,
            "b": 2.2 * look.font,
        },
        meta={"top": chart.top},
        **chart.guides(),
    )
