"""What the Python API returns. Each result has `outcomes`, `to_frame()` and `figure()`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from cedar_sockeye import loading
from components.parts import theme
from components.parts.charts import trajectory
from components.parts.charts.needs import needs
from components.parts.charts.overlay import Shown, overlay
from components.parts.charts.plans import costs_chart, risks_chart
from components.parts.charts.recruits import recruits
from components.parts.charts.swept import swept
from data import bundled
from data.count_gaps import late_gap
from data.dataset import Dataset
from data.from_broods import population_of
from model import words
from model.assumed import assumed_text
from model.cautions import needs_text
from model.choice.disagreement import disagreement_text
from model.choice.grid import Grid, Row
from model.choice.verdicts import small_print, verdict
from model.errors import InputError, unknown
from model.evidence.ricker import Ricker, fit_beverton_holt
from model.outcomes import BEYOND_RUN, OUTCOMES, beyond_record, risk_text, river_parts
from model.population.format import Population
from model.scenario import Scenario
from model.search import sweep as sweeps
from model.search.plans import Plan, Plans
from model.search.solve import Solution
from model.search.targets import Target
from model.summary import Summary, summary_of, trajectory_table
from model.table import Table

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Rows = Iterator[Sequence[Any]]


class Result:
    def rows(self) -> Rows:
        """The command's table, headings first."""
        raise NotImplementedError

    def to_frame(self) -> pd.DataFrame:
        """The command's table, in pandas."""
        headings, *rows = self.rows()
        return pd.DataFrame(rows, columns=list(headings))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: see .outcomes, .to_frame() and .figure()>"


def drawn(figure: theme.Figure) -> "Figure":
    """A page heads a chart with its title, but a notebook needs that inside the picture."""
    from plotly.graph_objects import Figure

    title = theme.safe(figure["layout"]["meta"]["title"])
    # Programs find a scenario's line by its place or its mode, so the labels' leaders stay out.
    traces = [trace for trace in figure["data"] if trace["name"] != "Leader"]
    return Figure(figure | {"data": traces}).update_layout(
        title={"text": title, "x": 0.01}, margin={"t": 100}
    )


@dataclass(repr=False)
class Simulation(Result):
    names: list[str]
    scenarios: list[Scenario]
    rates: Table
    # For each scenario, what `POST /api/simulate` would reply.
    replies: list[Summary]

    @classmethod
    def of(cls, named: list[tuple[str, Scenario]], rates: Table) -> "Simulation":
        names = words.told_apart(name for name, _ in named)
        scenarios = [scenario for _, scenario in named]
        return cls(names, scenarios, rates, [summary_of(one, rates) for one in scenarios])

    @property
    def outcomes(self) -> dict[str, Any]:
        """Each outcome by its key, with None for undefined. For several scenarios, by name."""
        if len(self.replies) == 1:
            return dict(self.replies[0]["outcomes"])
        return {n: reply["outcomes"] for n, reply in zip(self.names, self.replies, strict=True)}

    @property
    def assumes(self) -> str:
        """The climate, and any effect that is not ours, in a sentence."""
        return assumed_text(self.scenarios)

    @property
    def cautions(self) -> list[str]:
        """What each plan needs that is out of the ordinary, and where it is still falling."""
        found = []
        for name, scenario, reply in zip(self.names, self.scenarios, self.replies, strict=True):
            level, parts = (
                reply["outcomes"]["final_level"],
                [needs_text(scenario, self.rates, reply)],
            )
            if scenario.has_changes and reply["still_falling"]:
                parts.append("The median is still falling at the end.")
            if scenario.has_changes and river_parts(reply["outcomes"]):
                parts.append(f"The risk of collapse is {risk_text(reply['outcomes'])}.")
            if beyond_record(level, scenario):
                parts.append(f"It ends at {BEYOND_RUN}, which is not a finding.")
            if text := " ".join(filter(None, parts)):
                found.append(f"{name}: {text}")
        return found

    def rows(self) -> Rows:
        return trajectory_table(list(zip(self.names, self.scenarios, self.replies, strict=True)))

    def figure(self) -> "Figure":
        """Explore's chart for one scenario, and each median for several."""
        first = self.scenarios[0]
        if len(self.scenarios) == 1:
            usual, look = summary_of(first.baseline(), self.rates), trajectory.Look()
            own = None if self.rates.locks is bundled.locks() else self.rates.locks
            past = Dataset(rates=self.rates, locks=own).past(first)
            return drawn(
                trajectory.trajectory(self.names[0], first, self.replies[0], usual, look, past)
            )
        shown = [
            Shown(*one, theme.HUES[place % len(theme.HUES)])
            for place, one in enumerate(zip(self.names, self.scenarios, self.replies, strict=True))
        ]
        return drawn(overlay("The middle outcome of each scenario", shown, first.goal))


@dataclass(repr=False)
class Solutions(Result):
    scenario: Scenario
    rates: Table
    target: Target
    found: list[Solution]

    @property
    def replies(self) -> list[dict[str, Any]]:
        """For each lever, what `solve --json` writes."""
        return [
            {
                "reachable": one.reachable,
                "value": one.setting if one.reachable else None,
                "lever": one.lever.key,
                "current": one.current,
                "already_met": one.already_met,
                "best_setting": one.setting,
                "result": one.measure,
                "still_falling": one.still_falling,
                "chance_at_goal": one.chance_at_goal,
                "target": self.target.text(self.scenario),
            }
            for one in self.found
        ]

    @property
    def outcomes(self) -> dict[str, Any]:
        """The answer for one lever. For several, by lever."""
        replies = self.replies
        return replies[0] if len(replies) == 1 else {one["lever"]: one for one in replies}

    def rows(self) -> Rows:
        keys = ["lever", *(key for key in self.replies[0] if key != "lever")]
        yield keys
        yield from ([one[key] for key in keys] for one in self.replies)

    def figure(self) -> "Figure":
        """For each lever, where it is, its record and what is needed."""
        title = f"What it takes to {self.target.text(self.scenario)}"
        return drawn(needs(title, self.found, self.rates))


@dataclass(repr=False)
class Sweep(Result):
    scenario: Scenario
    rates: Table
    spans: list[sweeps.Span]
    sample: int | None
    workers: int
    total: int

    def stream(self) -> Iterator[sweeps.Row]:
        """Each point's levers and outcomes as it is worked out, with none kept in memory."""
        _, points = sweeps.plan(self.scenario, self.spans, self.sample)
        return sweeps.sweep(self.scenario, self.rates, points, self.workers)

    @cached_property
    def outcomes(self) -> list[sweeps.Row]:
        """Each point's levers and outcomes."""
        return list(self.stream())

    @property
    def headings(self) -> list[str]:
        return [*(span.lever.key for span in self.spans), *OUTCOMES]

    def rows(self) -> Rows:
        yield self.headings
        yield from (list(row.values()) for row in self.outcomes)

    def figure(self, outcome: str = "final_level") -> "Figure":
        """An outcome against the first lever, coloured by the second."""
        if outcome not in OUTCOMES:
            raise unknown("outcome", outcome, OUTCOMES)
        levers = [span.lever for span in self.spans]
        return drawn(swept(self.outcomes, levers, outcome, self.scenario.goal))


@dataclass(repr=False)
class Combinations(Result):
    found: Plans
    # The same plans under some views, if any were asked for.
    grid: Grid | None = None

    def _under_views(self, row: Row, grid: Grid) -> dict[str, Any]:
        """Its outcomes and what it misses stay those under the scenario's own view."""
        return {
            "meets": grid.count(row) == len(grid.views),
            "nothing_to_spare": row in grid.enough,
            "nearest": not grid.enough and row is grid.nearest,
            "views": {view.key: grid.verdict(row, view) for view in grid.views},
        }

    def _reply(self, plan: Plan) -> dict[str, Any]:
        found = self.found
        return {
            "plan": plan.name,
            "actions": list(plan.keys),
            "meets": not plan.misses,
            "nothing_to_spare": any(plan is one for one in found.enough),
            "nearest": not found.enough and any(plan is one for one in found.nearest),
            "best_at_its_cost": any(plan is one for one in self._best),
            "still_falling": plan.still_falling,
            "cost": plan.cost,
            "misses": found.missed(plan),
        } | plan.outcomes

    @cached_property
    def _best(self) -> list[Plan]:
        costed = any(plan.cost for plan in self.found.every)
        return self.found.best_by_cost() if costed else []

    @property
    def outcomes(self) -> dict[str, Any]:
        """What `plans --json` writes."""
        reply: dict[str, Any] = {
            "answer": f"{self.found.verdict()} {self.found.small_print()}".strip(),
            "assumes": assumed_text([self.found.every[-1].scenario]),
            "musts": self.found.musts.model_dump(exclude_none=True),
            "plans": [self._reply(plan) for plan in self.found.every],
        }
        if grid := self.grid:
            reply["answer"] = f"{verdict(grid)} {small_print(grid)}".strip()
            reply["views"] = {view.key: view.name for view in grid.views}
            for plan, row in zip(reply["plans"], grid.rows, strict=True):
                plan |= self._under_views(row, grid)
            if len(parties := [view for view in grid.views if view.is_a_partys]) > 1:
                reply["disagreement"] = disagreement_text(replace(grid, views=parties))
        return reply

    def rows(self) -> Rows:
        """Each view has a column."""
        replies = self.outcomes["plans"]
        for reply in replies:
            reply["actions"] = " ".join(reply["actions"])
            reply |= reply.pop("views", {})
        yield list(replies[0])
        yield from (list(reply.values()) for reply in replies)

    def figure(self) -> "Figure":
        """Each plan's spawners, against its cost if costs are given, and otherwise its risk."""
        if self._best:
            return drawn(costs_chart(self.found, self._best, "final_level"))
        return drawn(risks_chart(self.found))


@dataclass(repr=False)
class ReferencePoints(Result):
    fit: Ricker
    estimates: dict[str, Any]
    intervals: dict[str, Any]
    # The brood table, with the years that were not fitted too.
    table: Table | None = None

    @classmethod
    def of(cls, fit: Ricker, table: Table | None = None) -> "ReferencePoints":
        resampled = fit.bootstrap()
        checks = {
            "s_msy_beverton_holt": fit_beverton_holt(fit).s_msy,
            "bootstraps_without_s_msy": resampled.without,
        }
        return cls(fit, fit.summary() | checks, resampled.intervals if fit.has_msy else {}, table)

    def population(self, name: str | None = None, age: int | None = None) -> Population:
        """The fit as a population, to give as `population=`. Its `about` says what is assumed.

        Every fish returns at `age`: by default 4, or 2 if the table has only odd or even years.
        """
        if self.table is None:
            raise InputError("This fit has no brood table with it. Make it with msy().")
        population = population_of(self.fit, self.table, name, loading.plain(age))
        if caution := late_gap(population):
            loading.notify(caution)
        return population

    @property
    def outcomes(self) -> dict[str, Any]:
        """What `msy --json` writes."""
        return self.estimates | {"intervals_90": self.intervals}

    def rows(self) -> Rows:
        yield "measure", "estimate", "low_90", "high_90"
        for key, value in self.estimates.items():
            yield key, value, *self.intervals.get(key, (None, None))

    def figure(self) -> "Figure":
        """The broods, with the fitted curves."""
        return drawn(recruits(self.fit))
