"""Explore's chart: the counted past, flowing into one scenario's futures."""

import math
from dataclasses import dataclass
from typing import Any

from components.parts import theme
from components.parts.charts.axes import axis_top, count_axis, floored, headroom
from components.parts.charts.labels import (
    DECORATION,
    Label,
    Scale,
    end_labels,
    goal_label,
    level_text,
)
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
_PAST = {
    "spawners": (
        ("spawners", "Counted", theme.COUNTED, "{} spawners were counted"),
        ("estimated", "Estimated", theme.ESTIMATED, "about {}, estimated from an earlier count"),
    ),
    "locks": (("locks", "Counted", theme.COUNTED, "{} returning adults were counted"),),
}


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
    # The height of the plot in pixels, roughly, by which labels are kept apart.
    height: float = 360

    @property
    def narrow(self) -> bool:
        return self.font < 12


def past_bars(
    past: Table, series: str, first: float, last: float, hovers: bool = True
) -> list[Trace]:
    """Counts in dark bars, and estimates in pale ones so that nobody takes them for counts."""
    traces = []
    for key, name, colour, sentence in _PAST.get(series, ()):
        cells = zip(past.years, past.columns.get(key, ()), strict=False)
        seen = {year: n for year, n in cells if n is not None and first <= year <= last}
        write = words.fish if key == "estimated" else words.exact
        hover = [f"In {year}, {sentence.format(write(n))}." for year, n in seen.items() if hovers]
        bars = {"type": "bar", "name": name, "x": [*seen], "y": [*seen.values()], "width": 0.76}
        style = {"marker": {"color": colour}, "hovertext": hover, "hoverinfo": "text"}
        traces += [bars | style] * bool(seen)
    return traces


class _Chart:
    def __init__(
        self, scenario: Scenario, result: Summary, baseline: Summary, look: Look, past: Table | None
    ) -> None:
        self.scenario, self.result, self.baseline, self.look = scenario, result, baseline, look
        self.is_spawners, self.is_share = look.series == "spawners", look.series == "hatchery_share"
        self.shift = scenario.year_zero if scenario.first_year else 0
        # From today the start-up years are in the past, where the bars stand for them.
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
        self.top = 1 if self.is_share else self._held(look.top)
        log = look.log and not self.is_share
        self.y_axis = count_axis(series_of(scenario)[look.series], self.top, log)
        if self.is_share:
            self.y_axis = theme.axis(
                series_of(scenario)[look.series], "share", type="linear", range=[0, 1]
            )
        self.scale = Scale(10.0 ** self.y_axis["range"][1] if log else self.top, log)

    def _held(self, top: float | None) -> float:
        if top is None:
            return self._top()
        outgrown = any(value and value > top for value in self.bands["median"])
        return max(top, self._top()) if outgrown else top

    def _top(self) -> float:
        look, goal = self.look, self.scenario.goal
        counted = [count for bars in self.bars for count in bars["y"]]
        highest = [*self.bands["q95" if look.wide else "q75"], *self.usual, *counted]
        # The near years are seen up close, even if that leaves the goal above the chart.
        with_goal = self.is_spawners and (look.window != "near" or look.log)
        top = axis_top(highest, 1.5 * goal if with_goal else 10)
        if self.is_spawners and not look.log:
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

    def futures(self) -> list[Trace]:
        years, bands, red = self.years, self.bands, theme.RED
        traces: list[Trace] = []
        if self.look.wide:
            traces += theme.band("9 in 10 futures", years, bands["q05"], bands["q95"], red, 0.09)
        traces += theme.band("Middle half of futures", years, bands["q25"], bands["q75"], red)
        for number, run in enumerate(self.result["examples"] if self.look.examples else (), 1):
            faint = theme.faint(red, 0.5)
            traces.append(theme.line(f"Single future {number}", years, run[self.shown], faint, 1))
        traces.append(theme.line("No action", years, self.usual, theme.GREY, 2.5))
        traces.append(theme.line("Middle outcome (median)", years, bands["median"], red, 3.5))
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

    def labels(self) -> Trace:
        def height(value: float | None) -> float:
            return self.scale.height(value or 0)

        narrow, goal = self.look.narrow, self.scenario.goal
        labels = []
        if self.is_spawners:
            labels.append(goal_label(goal, height(goal), narrow, self.scenario))
        if self.is_share and (limit := self.level()):
            at_most = f"at most {words.percent(limit)}"
            labels.append(Label(limit, "Hatchery plan", at_most, theme.MUTED))
        middle, upper = (height(self.bands[key][-1]) for key in ("median", "q75"))
        changed = self.scenario.has_changes
        name = "Your plan" if changed else "No action"
        labels.append(Label(min(middle, 1), name, self._ending(self.result), theme.RED))
        if changed:
            usual = self._ending(self.baseline)
            labels.append(Label(height(self.usual[-1]) - 1e-9, "No action", usual, theme.MUTED))
        gap = min(0.24, 2.75 * self.look.font / self.look.height)
        # The band is named only where there is room, since the caption explains it too.
        lower = height(self.bands["q25"][-1])
        for edge in () if narrow else (min(upper, 1), lower):
            inside = edge + math.copysign(gap / 3, middle - edge)
            if lower < inside < upper and all(abs(inside - one.height) > gap for one in labels):
                labels.append(Label(inside, "Half of futures", "fall in the band", theme.BAND_TEXT))
                break
        return end_labels(labels, self.years[-1] + 0.5, self.scale, gap)

    def marks(self) -> list[Trace]:
        """Where the band leaves the top, the values of a small run, and the year at the goal."""
        height, median = self.scale.height, dict(zip(self.years, self.bands["median"], strict=True))
        upper = zip(self.years, self.bands["q95" if self.look.wide else "q75"], strict=True)
        over = [year for year, value in upper if value and height(value) > 1][::3]
        step = (5 if self.look.window == "near" else 10) * (1 + self.look.narrow)
        small = {
            year: value
            for year in range(self.now + step, self.years[-1] - step // 3, step)
            if (value := median.get(year)) and height(value) < LOW and not self.scale.log
        }
        counted = {x: y for bars in self.bars for x, y in zip(bars["x"], bars["y"], strict=True)}
        # On a phone the latest count has no room between its neighbours.
        has_latest = self.scenario.as_of in counted and not self.look.narrow
        if has_latest:
            # Nor has it beside taller bars.
            tallest = max(counted.get(self.now - back, 0) for back in range(6))
            has_latest = height(tallest) - height(counted[self.now]) < LOW / 2
        latest = {self.now: counted[self.now]} if has_latest else {}
        year = self.result["outcomes"]["year_at_goal"]
        reached = {}
        first = self.scenario.runs_from(self.scenario.start_up).start + 1
        is_reached = self.scenario.has_goal and year and year > first
        if self.is_spawners and is_reached and year + self.shift in median:
            reached = {year + self.shift: self.scenario.goal}

        def written(name: str, at: dict[int, float], texts: list[str], **more: Any) -> Trace:
            trace = theme.points(name, at, at.values(), theme.RED, text=texts, **DECORATION)
            return trace | {"mode": "markers+text", "textfont": {"color": theme.RED}} | more

        ring = {"color": "white", "size": 11, "line": {"color": theme.RED, "width": 2.5}}
        tops = [self.scale.value(0.99)] * len(over)
        return [
            theme.points(
                "Above the top", over, tops, theme.BAND_TEXT, "triangle-up", 7, **DECORATION
            ),
            written(
                "Today",
                latest,
                [f"{words.fish(count)}<br>" for count in latest.values()],
                mode="text",
                textposition="top left",
                textfont={"color": theme.INK},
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
        return {year: "; ".join(texts) for year, texts in said.items() if year <= self.years[-1]}

    def guides(self) -> dict[str, list[Any]]:
        """The green line, and what parts the past from the future."""
        shapes: list[Any] = []
        notes: list[Any] = []
        if (level := self.level()) and self.scale.height(level) <= 1:
            shapes += theme.level(level, "", colour=theme.MUTED if self.is_share else theme.GOAL)[
                "shapes"
            ]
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
            dotted = {"type": "line", "line": {"color": theme.BLUE, "width": 1.5, "dash": "dot"}}
            shapes.append(upright | dotted | {"x0": x, "x1": x, "y1": top})
            late = x > (self.first + 3 * self.years[-1]) / 4
            label = {"x": x, "y": top, "yanchor": "top", "xanchor": "right" if late else "left"}
            style = {"font": {"color": theme.BLUE}, "bgcolor": "rgba(255,255,255,0.75)"}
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
    traces = [*chart.bars, *chart.futures()]
    if chart.scale.log:
        traces = [floored(trace) | {"hovertemplate": ""} for trace in traces]
    y_axis, digits = chart.y_axis | {"automargin": False}, min(10, max(5, math.log10(chart.top)))
    if look.narrow and not chart.is_share:
        y_axis, digits = y_axis | {"tickformat": "~s"}, 1
    x_axis = theme.axis("Years from the start", "year")
    if chart.shift:
        del x_axis["title"]
    return theme.figure(
        f"{scenario.population}: {words.lower_first(series_of(scenario)[look.series])}, {title}",
        [*traces, *chart.marks(), chart.labels()],
        x_axis | {"range": [chart.first - 0.5, chart.years[-1] + 0.5]},
        y_axis,
        hovermode="x",
        hoverdistance=1,
        hoverlabel={"align": "left"},
        barmode="overlay",
        showlegend=False,
        font={"size": look.font},
        margin={
            "l": look.font * (4 + 0.55 * digits),
            "r": look.font * (7.6 if look.narrow else 11.4),
            "t": 1.8 * look.font,
            "b": 2.2 * look.font,
        },
        meta={"top": chart.top},
        **chart.guides(),
    )
