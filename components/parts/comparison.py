"""Several scenarios side by side: the parts that Compare, the briefing and the workbook share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from dash import html

from components.backend.context import Context
from components.backend.results import needs_of, summary, with_other_ceiling
from components.parts import theme, widgets, wording
from components.parts.answer import ceiling_text, latest_count
from components.parts.charts.axes import axis_top
from components.parts.charts.labels import Frame
from components.parts.charts.overlay import Shown, collapse_chart, overlay
from components.parts.charts.past import past_key
from components.parts.conclusion import caveat, conclusion, premises
from components.parts.costs import costed
from components.parts.scale import HINT, is_tenfold, scale_button
from components.parts.views import over_views
from components.parts.widgets import card, chart, columns, note, table, warning
from data.corrections import correction
from data.scenarios import title
from model import footing, words
from model.choice.verdicts import ranges
from model.cycle.counts import count_name
from model.errors import InputError
from model.futures import win_share
from model.outcomes import (
    BEYOND_RUN,
    OUTCOMES,
    Outcome,
    dated,
    is_beyond_record,
    outcomes_of,
    score,
)
from model.scenario import Scenario
from model.search.musts import yearly_cost
from model.summary import outcome_text, trajectory_table

MAX_COMPARED = 8
NO_COST = "not given"
_DECIDING = ("final_level", "chance_at_goal", "collapse_risk", "hatchery_share")


def _cost_text(scenario: Scenario) -> str:
    """A slider says what would happen, and not how it is done, so it has no cost."""
    if not (taken := scenario.actions.active()):
        return "not known" if scenario.has_changes else "none"
    if not (priced := [key for key, action in taken.items() if action.cost is not None]):
        return NO_COST
    cost = words.exact(yearly_cost(scenario.with_actions(priced)) or 0)
    is_whole = len(priced) == len(taken) and not scenario.has_moved_levers
    return cost if is_whole else f"at least {cost}"


def _in_place_of(text: str) -> str:
    return "." if text in wording.ABSENT else f", in place of {text}."


@dataclass(frozen=True)
class Comparison:
    context: Context
    shown: list[Shown]
    # The scenarios that were pinned while other rates were in use.
    other_data: list[str]

    @classmethod
    def of(
        cls, context: Context, scenarios: list[Scenario], other_data: Sequence[str] = ()
    ) -> "Comparison":
        if not 1 <= len(scenarios) <= MAX_COMPARED:
            raise InputError(
                f"Choose between 1 and {MAX_COMPARED} scenarios, not {len(scenarios)}."
            )
        if not all(one.same_population(scenarios[0]) for one in scenarios):
            raise InputError("These scenarios are of different populations. Compare one at a time.")
        shown: list[Shown] = []
        for asked, name in zip(scenarios, words.told_apart(map(title, scenarios)), strict=True):
            scenario = costed(footing.fitted(asked, context.rates), context)
            result = summary(scenario, context.rates, each_run=True)
            ceiling = ceiling_text(
                scenario, result, with_other_ceiling(scenario, context.rates, result)
            )
            needs = (needs_of(scenario, context.rates, result) + ceiling).strip()
            greys = sum(other.colour == theme.GREY for other in shown)
            colour, symbol = theme.HUES[len(shown) - greys], theme.SYMBOLS[len(shown) - greys]
            if not scenario.has_changes and not greys:
                colour, symbol = theme.GREY, "circle-open"
            today = latest_count(scenario, context.data.past(scenario)) if scenario.as_of else None
            shown.append(
                Shown(name, scenario, result, colour, symbol=symbol, needs=needs, today=today)
            )
        return cls(context, shown, list(other_data))

    @property
    def names(self) -> list[str]:
        return [one.name for one in self.shown]

    @property
    def goal(self) -> float:
        return self.context.scenario.goal

    @property
    def measures(self) -> dict[str, Outcome]:
        return outcomes_of(self.shown[0].scenario)

    def settings(self) -> list[wording.Setting]:
        return wording.settings([one.scenario for one in self.shown], self.context.rates)

    def flags(self, footings: bool = True) -> list[Any]:
        """Without `footings`, the caller names those made on another footing or other data."""
        scenarios = [one.scenario for one in self.shown]
        if not footings:
            scenarios = [footing.brought_over(one, self.context.scenario) for one in scenarios]
        differing = [
            words.lower_first(one.label)
            for one in wording.settings(scenarios, self.context.rates)
            if one.differs and not one.is_lever
        ]
        flags = []
        if differing:
            flags.append(
                "These scenarios differ in their assumptions, not only in their levers: "
                f"{words.listed(differing)}."
            )
        if any(one.scenario.goal != self.goal for one in self.shown):
            flags.append(
                "The goal line is the current scenario's. In the table, each is judged against "
                "its own goal."
            )
        if self.other_data and footings:
            flags.append(
                f"Pinned with other data: {words.listed(self.other_data)}. All are shown here with "
                "the data now in use, so their numbers have changed since."
            )
        for one in self.shown:
            if notice := correction(one.scenario):
                flags.append(f"“{one.name}”: {notice}")
        return [warning(text) for text in flags]

    def conclusion(self, below: bool = True) -> html.Div:
        """`below` is whether `plans` follows it on the page."""
        said = caveat(self.shown, "See below." if below else "Each one's slide says what.")
        parts = [
            html.P(conclusion(self.shown)),
            html.P(premises(self.shown), className="assumes"),
            html.P(said, className="needs") if said else None,
        ]
        return html.Div(parts, className="lead")

    def _frame(self, height: int, font: int = 13, letters: int = 26) -> Frame:
        return Frame.of(self.context.narrow, height, font, letters)

    def medians(
        self,
        log: bool | None = None,
        tools: Any = None,
        height: int = 390,
        font: int = 13,
        switchable: bool = False,
    ) -> html.Figure:
        """On the workshop's scale, unless `log` is given. `switchable` adds its button."""
        first = self.shown[0].scenario
        past = self.context.data.past(first) if first.as_of else None
        log = is_tenfold(self.context, first) if log is None else log
        title = "The middle future of each scenario"
        frame = self._frame(height, font, 34 if switchable else 26)
        figure = overlay(title, self.shown, self.goal, log=log, past=past, frame=frame)
        # What a saved picture needs in order to stand alone.
        figure["layout"]["meta"]["notes"] = [premises(self.shown)]
        caption = [
            "Half of a scenario's futures are above its line, and half below.",
            HINT if log else "",
            past_key(figure["data"], f"the {count_name(first.file)}" if past else ""),
        ]
        beside = scale_button(self.context, first) if switchable else None
        return chart(figure, " ".join(filter(None, caption)), height, tools=tools, beside=beside)

    def small_multiples(self) -> html.Div:
        top = axis_top(
            (v for one in self.shown for v in one.result["spawners"]["q75"]), 1.2 * self.goal
        )
        frame = Frame.of(True, 200)
        charts = (
            chart(
                overlay(
                    one.name,
                    [replace(one, name="Middle future", needs="")],
                    one.scenario.goal,
                    True,
                    top,
                    is_tenfold(self.context, self.shown[0].scenario),
                    frame=frame,
                ),
                "The band holds the middle half of futures.",
                frame.height,
            )
            for one in self.shown
        )
        return columns(*charts, kind="small")

    def _named(self, one: Shown) -> list[Any]:
        """With its line's colour, since a chart may have room for only part of a name."""
        return [html.Span(className="swatch", style={"background": one.colour}), one.name]

    def _shaded(self, key: str) -> list[html.Td]:
        texts = [outcome_text(key, one.scenario, one.result) for one in self.shown]
        scores = [score(key, one.result["outcomes"][key], one.scenario) for one in self.shown]
        # Those that read the same are shaded the same.
        ranked = {text: merit for text, merit in zip(texts, scores, strict=True) if merit > -np.inf}
        order = sorted(ranked, key=ranked.__getitem__)
        worst = int(OUTCOMES[key].unit == "year" and len(ranked) < len(set(texts)))
        cells = []
        for text in texts:
            rank = (
                (order.index(text) + worst) / max(1, len(order) - 1 + worst) if text in order else 0
            )
            style = {"background": theme.faint(theme.BLUE, round(0.26 * rank, 3))}
            cells.append(html.Td(html.B(text) if rank == 1 else text, style=style))
        return cells

    def _outcome_table(
        self, title: str, keys: list[str], more: dict[str, list[str]]
    ) -> html.Section:
        """Each plan's cost and these outcomes, and then `more` columns by their headings."""
        costs = [_cost_text(one.scenario) for one in self.shown]
        names, outcomes = map(self._named, self.shown), [self.measures[key] for key in keys]
        rows = zip(names, costs, *map(self._shaded, keys), *more.values(), strict=True)
        headings = [[one.label, widgets.help_button(one.label, one.meaning)] for one in outcomes]
        said: list[Any] = ["Darker is better, and the best is in bold."]
        levels = (outcome_text("final_level", one.scenario, one.result) for one in self.shown)
        if any(BEYOND_RUN in level for level in levels):
            said.append(" A figure beyond the record is not a finding, and is not ranked.")
        if any(one.scenario.actions.active() for one in self.shown):
            said.append(
                " A cost is the room's own figure for a plan's actions, in its dearest year."
            )
        if any(cost.startswith((NO_COST, "at least")) for cost in costs):
            said.append(widgets.on_screen(" Type an action's cost on its card, on Explore."))
        shown = table(
            title, ["Scenario", "Yearly cost", *headings, *more], rows, "stacked decision"
        )
        return card(title, shown, note(said))

    def decision_table(self, title: str = "Decision table") -> html.Section:
        # The mean catch is left to the API and the exports, since a few huge futures decide it.
        # The risk of an empty river stands beside that of collapse, wherever the two part.
        left_out = ("mean_catch", "empty_river_risk")
        return self._outcome_table(title, [key for key in self.measures if key not in left_out], {})

    def short_table(self) -> html.Section:
        """The outcomes that decide most, and each plan's range over the views."""
        keys = [key for key in _DECIDING if key in self.measures]
        spans = [*map(self._under_the_views, self.shown)]
        more = {"Range over the views": spans} if any(spans) else {}
        return self._outcome_table("Decision table", keys, more)

    def _under_the_views(self, one: Shown) -> str:
        views, results = over_views(one.scenario, self.context)
        if not views:
            return ""
        levels, risks = ranges(one.scenario, results)
        return f"{levels}; collapse {risks}"

    def plans(self) -> html.Section:
        listed = [one for one in self.shown if one.scenario.has_changes] or self.shown[:1]
        rows: list[list[Any]] = [
            [
                self._named(one),
                wording.changes_text(one.scenario, self.context.rates) or "Nothing.",
                html.Td(f"⚠ {one.needs}", className="needs") if one.needs else "–",
            ]
            for one in listed
        ]
        headings = ["Plan", "What it changes", "What it needs"]
        title = "What each plan changes, and needs"
        return card(title, table(title, headings, rows, "words stacked plans"))

    def differences(self) -> html.Section:
        settings, items = self.settings(), []
        for index, name in enumerate(self.names[1:], 1):
            changes = [
                html.Dd([f"{label}: ", html.B(texts[index]), _in_place_of(texts[0])])
                for label, texts, _ in settings
                if texts[index] != texts[0] and not {texts[index], texts[0]} <= wording.ABSENT
            ]
            items += [html.Dt(name), *(changes or [html.Dd("The same settings.")])]
        content = (
            html.Dl(items, className="differences") if items else note("Add a second scenario.")
        )
        return card(f"How each differs from “{self.names[0]}”", content)

    def trade_off(
        self, across: str = "hatchery_share", up: str = "final_level", height: int = 360
    ) -> html.Figure:
        across = across if across in self.measures else "collapse_risk"

        def drawn(key: str, one: Shown) -> float | None:
            value = one.result["outcomes"][key]
            return (
                None
                if is_beyond_record(key, value, one.scenario)
                else dated(key, value, one.scenario)
            )

        traces = [
            theme.points(
                one.name,
                [drawn(across, one)],
                [drawn(up, one)],
                one.colour,
                one.symbol,
                15,
                cliponaxis=False,
            )
            for one in self.shown
        ]
        limits = {"final_level": (self.goal, "Goal")}
        if (share := self.context.scenario.file.facts.share_limit) is not None:
            limits["hatchery_share"] = (share, f"{words.percent(share)} limit")
        colour = theme.GOAL if up == "final_level" else theme.MUTED
        marks: dict[str, Any] = (
            theme.level(*limits[up], colour=colour) if up in limits else {"shapes": []}
        )
        if across in limits:
            value, label = limits[across]
            upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "x0": value, "x1": value}
            dotted = {"color": theme.MUTED, "dash": "dot", "width": 2}
            # Named in the legend, since a scenario's marker may fall anywhere beside the line.
            marks["shapes"].append(upright | {"line": dotted, "name": label, "showlegend": True})
        x, y = (
            theme.axis(self.measures[key].label, OUTCOMES[key].unit)
            | ({} if OUTCOMES[key].unit == "year" else {"rangemode": "tozero"})
            for key in (across, up)
        )
        missing = [
            one.name for one in self.shown if None in (drawn(key, one) for key in (across, up))
        ]
        caption = "Each marker is a scenario." + (
            f" Undefined or beyond the record, so not drawn: {words.listed(missing)}."
            if missing
            else ""
        )
        if self.context.narrow:
            # On a phone the legend may take a line for each scenario.
            height += 20 * len(self.shown)
        return chart(
            theme.figure(
                "What is gained, and at what price", traces, x, y, showlegend=True, **marks
            ),
            caption,
            height,
        )

    def collapse(self, height: int = 360) -> html.Figure:
        return chart(
            collapse_chart(self.shown, self._frame(height, letters=26)),
            "The share of futures that have fallen below the collapse threshold by each year. Fish "
            "that breed in a hatchery count too.",
            height,
        )

    def head_to_head(self) -> html.Section:
        def cell(a: Shown, b: Shown) -> str:
            futures = {(s.seed, s.years, s.first_year) for s in (a.scenario, b.scenario)}
            if a is b or len(futures) > 1:
                return "–"
            return words.share(
                win_share(np.array(a.result["run_levels"]), np.array(b.result["run_levels"]))
            )

        rows = [[a.name, *(cell(a, b) for b in self.shown)] for a in self.shown]
        return card(
            "How often one beats another",
            table("Head to head", ["This scenario ends higher than…", *self.names], rows),
            note(
                "Scenarios meet the same good and bad years, so each future is a fair race. "
                "Those with different seeds or years cannot be raced."
            ),
        )

    def trajectories(self) -> list[Sequence[Any]]:
        return list(trajectory_table([(one.name, one.scenario, one.result) for one in self.shown]))

    def outcomes(self) -> list[Sequence[Any]]:
        """Years are by the calendar."""
        return [
            ("scenario", *OUTCOMES),
            *(
                (one.name, *(dated(k, v, one.scenario) for k, v in one.result["outcomes"].items()))
                for one in self.shown
            ),
        ]
